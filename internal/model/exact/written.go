package exact

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A differentiator takes derivatives as a person would: term by term, with the definitions that
// hold compartments left standing as names.
type differentiator struct {
	*System
	reader *field.Reader
	slopes map[slope]poly.Frac
	// fixedTotals takes a definition that is a conserved sum for a constant.
	fixedTotals bool
}

type slope struct {
	definition  string
	compartment int
}

// WrittenJacobian returns the Jacobian of the rates, or of the map in discrete time, for a reader.
// Delayed values count as present ones.
func (s *System) WrittenJacobian() ([][]*ast.Expr, error) {
	f := s.Field
	d := differentiator{s, s.Reader(nil), map[slope]poly.Frac{}, false}
	for _, def := range s.Model.Definitions {
		if !s.IsConstant(def.Expr) || ast.Has(def.Expr, ast.OpTime) {
			// A symbol without a name is written as Expr, and leaves the name to the definition.
			d.reader.Values[def.Name] = field.Of(f.Declare(field.Symbol{Expr: ast.Name(def.Name), Varies: true, Range: field.Positive.Range()}))
		}
	}
	jacobian := make([][]*ast.Expr, len(s.terms))
	for i, terms := range s.terms {
		jacobian[i] = slices.Repeat([]*ast.Expr{ast.Int(0)}, len(s.terms))
		if s.Model.Discrete {
			terms = withOwn(terms, s.Model.Compartments[i].Name)
		}
		for _, j := range s.Uses(structure.Sum(terms)) {
			entry, err := d.entry(terms, j)
			if err != nil {
				return nil, err
			}
			jacobian[i][j] = f.Publish(entry)
		}
	}
	return jacobian, nil
}

// withOwn turns the terms of a compartment's change into those of its next value.
func withOwn(terms []structure.Term, name string) []structure.Term {
	if k := slices.IndexFunc(terms, func(t structure.Term) bool { return isAlone(t, name, true) }); k >= 0 {
		return slices.Delete(slices.Clone(terms), k, k+1)
	}
	return slices.Concat([]structure.Term{{Expr: ast.Name(name)}}, terms)
}

func (d differentiator) entry(terms []structure.Term, j int) (*ast.Expr, error) {
	f := d.Field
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
		if total = f.Plus(total, x); !x.IsZero() {
			apart = field.Join(apart, f.Write(x))
		}
	}
	if total.Len() <= 24 {
		if together := f.Write(f.Tidy(total)); field.Size(together)+2 < field.Size(apart) {
			return together, nil
		}
	}
	return apart, nil
}

// derivative applies the chain rule through the definitions.
func (d differentiator) derivative(e *ast.Expr, j int) (poly.Frac, error) {
	f := d.Field
	var sum poly.Frac
	for _, name := range ast.Names(e) {
		inner := field.Int(1)
		if name != d.Model.Compartments[j].Name {
			var err error
			if inner, err = d.slope(name, j); err != nil {
				return sum, err
			}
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

// slope returns the derivative of a definition. That of q = u/v is (u' - q*v')/v.
func (d differentiator) slope(name string, j int) (poly.Frac, error) {
	f, def := d.Field, d.definitions[name]
	x, known := d.slopes[slope{name, j}]
	_, isTotal := d.constants[name]
	if known || def == nil || d.IsConstant(def) || isTotal && d.fixedTotals {
		return x, nil
	}
	x, err := d.derivative(def, j)
	if err == nil && def.Op() == ast.OpDiv && !d.IsConstant(def.Arg(1)) {
		// The quotient's own derivative was read, so those of its parts can be.
		du, _ := d.derivative(def.Arg(0), j)
		dv, _ := d.derivative(def.Arg(1), j)
		v, _ := d.reader.Read(def.Arg(1))
		x = f.Over(f.Minus(du, f.Times(d.reader.Values[name], dv)), v)
	}
	d.slopes[slope{name, j}] = x
	return x, err
}

// OpenJacobian returns the Jacobian of all compartments with only some of them fixed. The
// definitions that hold others stay whole, as abbreviations. It also returns the reader that it used.
func (s *System) OpenJacobian(fixed Point) (matrix.Matrix, *field.Reader, error) {
	f := s.Field
	d := differentiator{s, s.Reader(fixed), map[slope]poly.Frac{}, true}
	for _, def := range s.Model.Definitions {
		if _, isTotal := d.reader.Values[def.Name]; isTotal || s.IsConstant(def.Expr) {
			continue
		}
		x, err := d.reader.Read(s.definitions[def.Name])
		if err != nil {
			continue // only an error if a rate needs it
		}
		if f.Varies(x) && x.Len() > 2 {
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
