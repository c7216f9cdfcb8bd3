package exact

// With its definitions written out, a Jacobian is long and hides its signs. This file takes derivatives
// as a person would: a definition that holds compartments, such as N = S + I + R, stays a name, and the
// chain rule goes through it.

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// WrittenJacobian returns the Jacobian of the rates, or of the map in discrete time, as published
// formulas. Delayed values count as present ones.
func (s *System) WrittenJacobian() ([][]*ast.Expr, error) {
	f := s.Field
	d := differentiator{system: s, reader: s.Reader(nil), known: map[partial]poly.Frac{}}
	for _, def := range s.Model.Definitions {
		if !s.IsConstant(def.Expr) || ast.Has(def.Expr, ast.OpTime) {
			// A symbol without a name is written as Expr, and leaves the name to the definition.
			symbol := field.Symbol{Expr: ast.Name(def.Name), Varies: true, Range: field.Positive.Range()}
			d.reader.Values[def.Name] = field.Of(f.Declare(symbol))
		}
	}
	jacobian := make([][]*ast.Expr, len(s.terms))
	for i, terms := range s.terms {
		jacobian[i] = slices.Repeat([]*ast.Expr{ast.Int(0)}, len(s.terms))
		if s.Model.Discrete {
			terms = nextValueTerms(terms, s.Model.Compartments[i].Name)
		}
		for _, j := range s.Uses(structure.Sum(terms)) {
			entry, err := d.writeEntry(terms, j)
			if err != nil {
				return nil, err
			}
			jacobian[i][j] = f.Publish(entry)
		}
	}
	return jacobian, nil
}

// nextValueTerms turns the terms of a compartment's change in one step into those of its next value.
func nextValueTerms(terms []structure.Term, name string) []structure.Term {
	if k := slices.IndexFunc(terms, func(t structure.Term) bool { return isBare(t, name) && t.Negative }); k >= 0 {
		return slices.Delete(slices.Clone(terms), k, k+1)
	}
	return slices.Concat([]structure.Term{{Expr: ast.Name(name)}}, terms)
}

// OpenJacobian returns the Jacobian of all compartments with only some of them fixed. The definitions
// that hold others stay whole, as abbreviations. It also returns the reader that it used.
func (s *System) OpenJacobian(fixed Point) (matrix.Matrix, *field.Reader, error) {
	f := s.Field
	d := differentiator{system: s, reader: s.Reader(fixed), known: map[partial]poly.Frac{}, fixedTotals: true}
	for _, def := range s.Model.Definitions {
		if _, isTotal := d.reader.Values[def.Name]; isTotal || s.IsConstant(def.Expr) {
			continue
		}
		x, err := d.reader.Read(s.definitions[def.Name])
		if err != nil {
			continue // it is only an error if a rate needs it
		}
		isMonomial := x.Len() <= 2 // one term above and one below
		if f.Varies(x) && !isMonomial {
			x = field.Of(f.Rename(x, field.Symbol{Expr: ast.Name(def.Name)}))
		}
		d.reader.Values[def.Name] = x
	}
	jacobian := matrix.NewMatrix(len(s.terms))
	for i := range s.terms {
		change := s.Change(i)
		for _, j := range s.Uses(change) {
			x, err := d.derivative(change, j)
			if err != nil {
				return nil, nil, err
			}
			if !f.IsZero(x.Num()) {
				jacobian[i][j] = x
			}
		}
	}
	return jacobian, d.reader, nil
}

// A differentiator takes derivatives by compartments, and remembers those of the definitions.
type differentiator struct {
	system *System
	reader *field.Reader
	known  map[partial]poly.Frac
	// fixedTotals takes a definition that is a conserved sum for a constant.
	fixedTotals bool
}

// A partial names the derivative of a definition by a compartment.
type partial struct {
	definition  string
	compartment int
}

const (
	// maxJoinedTerms is the most terms of an entry that is also tried as one fraction.
	maxJoinedTerms = 24
	// joinGain is by how much that must be shorter, since apart the terms match those of the model.
	joinGain = 2
)

// writeEntry writes the derivative of a sum of terms by compartment j: term by term, unless it is
// shorter as one fraction.
func (d differentiator) writeEntry(terms []structure.Term, j int) (*ast.Expr, error) {
	f := d.system.Field
	apart := ast.Int(0)
	var total poly.Frac
	for _, t := range terms {
		x, err := d.derivative(t.Expr, j)
		if err != nil {
			return nil, err
		}
		if t.Negative {
			x = x.Neg()
		}
		total = f.Plus(total, x)
		if !x.IsZero() {
			apart = field.Join(apart, f.Write(x))
		}
	}
	if total.Len() <= maxJoinedTerms {
		if joined := f.Write(f.Tidy(total)); field.Size(joined)+joinGain < field.Size(apart) {
			return joined, nil
		}
	}
	return apart, nil
}

// derivative returns that of e by compartment j: the sum of de/dname * dname/dx_j over the names in e.
func (d differentiator) derivative(e *ast.Expr, j int) (poly.Frac, error) {
	f := d.system.Field
	var sum poly.Frac
	for _, name := range ast.Names(e) {
		inner, err := d.ofName(name, j)
		if err != nil {
			return sum, err
		}
		if inner.IsZero() {
			continue
		}
		outer, err := d.reader.Read(diff.Diff(e, name))
		if err != nil {
			return sum, err
		}
		sum = f.Plus(sum, f.Times(outer, inner))
	}
	return sum, nil
}

// ofName returns the derivative of a name by compartment j. That of a definition q = u/v is written
// (u' - q*v')/v, which keeps the name q.
func (d differentiator) ofName(name string, j int) (poly.Frac, error) {
	s, f := d.system, d.system.Field
	if name == s.Model.Compartments[j].Name {
		return field.Int(1), nil
	}
	key := partial{definition: name, compartment: j}
	if x, ok := d.known[key]; ok {
		return x, nil
	}
	def := s.definitions[name]
	_, isTotal := s.totals[name]
	if def == nil || s.IsConstant(def) || isTotal && d.fixedTotals {
		return poly.Frac{}, nil
	}
	x, err := d.derivative(def, j)
	if err == nil && def.Op() == ast.OpDiv && !s.IsConstant(def.Arg(1)) {
		// The quotient's own derivative was read, so those of its parts can be.
		du, _ := d.derivative(def.Arg(0), j)
		dv, _ := d.derivative(def.Arg(1), j)
		v, _ := d.reader.Read(def.Arg(1))
		x = f.Over(f.Minus(du, f.Times(d.reader.Values[name], dv)), v)
	}
	d.known[key] = x
	return x, err
}
