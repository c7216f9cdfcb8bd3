// Package threshold says how a reproduction number answers to each parameter, and how fast an
// infection grows at first.
package threshold

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A Quantity is a formula, a value, or both.
type Quantity struct {
	Formula *ast.Expr
	Value   *exact.Number
}

// A Sensitivity is a parameter, a conserved total or a free compartment that a reproduction number
// depends on. All that is said about it holds the others fixed.
type Sensitivity struct {
	Name string
	// Elasticity is (p/R)*dR/dp.
	Elasticity Quantity
	// Critical are the places in its range where the number crosses 1, in rising order.
	Critical []CriticalValue
	// Complete says that there are no other such places.
	Complete bool
}

// A CriticalValue is a value of a lever at which a reproduction number is 1.
type CriticalValue struct {
	Quantity
	// Safe is the side on which the number is below 1.
	Safe Side
}

// A Side is one side of a critical value.
type Side int

// The sides.
const (
	Below   Side = -1
	Unknown Side = 0
	Above   Side = 1
)

// A study is the work on one strain's number.
type study struct {
	*exact.System
	number *reproduction.Number
	strain reproduction.Strain
	// inFormulas says that the strain's matrices show all that it depends on. If not, each value is found afresh.
	inFormulas bool
	// symbols are all that the number is made of, with the parameters of the initial values.
	symbols []poly.Var
	// follows gives the free compartments and totals in terms of the parameters.
	follows exact.Point
	base    *field.Sample // nil without values
}

// formulaWork is the most that is spent on the formulas of one lever.
const formulaWork = 3 * budget.Millisecond

// Sensitivities returns those of a strain's number, in the order of the parameters.
func Sensitivities(n *reproduction.Number, strain reproduction.Strain) []Sensitivity {
	s, f := n.System, n.System.Field
	st := study{System: s, number: n, strain: strain, follows: exact.Point{}, inFormulas: n.F != nil && len(n.Implicit) == 0}
	st.strain.Closed = strain.Closed && st.inFormulas
	own := f.Closure(st.ownSymbols())
	st.symbols = st.follow(own)
	if computable(s, st.symbols) && (st.inFormulas || n.Valued) {
		st.base, _ = s.Sample()
	} else if !st.strain.Closed {
		return nil
	}
	var sizes []string
	if slices.ContainsFunc(own, func(v poly.Var) bool { return slices.Contains(s.States, v) }) {
		sizes = st.sizes(own)
	}
	var levers []Sensitivity
	for _, p := range st.symbols {
		if f.Symbol(p).Kind != field.Plain || slices.Contains(sizes, f.Symbol(p).Name) {
			continue
		}
		lever := Sensitivity{Name: f.Symbol(p).Name, Elasticity: st.elasticity(p)}
		if q := lever.Elasticity; q.Formula != nil && q.Formula.IsInt(0) || !st.inFormulas && q.Value != nil && q.Value.Float == 0 {
			continue
		}
		lever.Critical, lever.Complete = st.critical(p)
		levers = append(levers, lever)
	}
	return levers
}

// ownSymbols returns those that the number is written in, or all parameters of the rates if that hides some.
func (st *study) ownSymbols() []poly.Var {
	switch {
	case st.strain.Closed:
		return []poly.Var{st.strain.Symbol}
	case st.inFormulas:
		return varsOf(st.strain.F, st.strain.V)
	}
	var symbols []poly.Var
	for _, name := range st.number.Reading.Structure.RateParameters() {
		v, _ := st.Field.Lookup(name) // every parameter is a symbol
		symbols = append(symbols, v)
	}
	return symbols
}

// sizes returns the names among the symbols that are the size of a population. None can change while
// the compartments that it holds stay as they are.
func (st *study) sizes(symbols []poly.Var) []string {
	var names []string
	for _, c := range st.Conserved {
		names = append(names, c.Name)
	}
	for _, p := range st.Populations() {
		if p.Size != nil && p.Size.Op() == ast.OpName {
			names = append(names, p.Size.Name())
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		v, ok := st.Field.Lookup(name)
		return !ok || !slices.Contains(symbols, v)
	})
}

func varsOf(matrices ...matrix.Matrix) []poly.Var {
	var vars []poly.Var
	for _, row := range slices.Concat(matrices...) {
		for _, x := range row {
			if !x.IsZero() {
				vars = append(vars, x.Vars()...)
			}
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// follow notes which of the symbols start at a formula, as in S(0) = (1 - v)*N, and returns the
// symbols with those of the formulas.
func (st *study) follow(symbols []poly.Var) []poly.Var {
	f, r := st.Field, st.Reader(nil)
	note := func(v poly.Var, start *ast.Expr) {
		if start == nil || !slices.Contains(symbols, v) {
			return
		}
		if x, err := r.Read(start); err == nil && len(x.Vars()) > 0 && !slices.Contains(f.Closure(x.Vars()), v) {
			st.follows[v], symbols = x, append(symbols, x.Vars()...)
		}
	}
	for i, v := range st.States {
		note(v, st.Model.Compartments[i].Initial)
	}
	for k, c := range st.Conserved {
		if v, ok := field.AsVar(st.Totals[k]); ok && !c.IsParameter() {
			note(v, c.Start(st.Model))
		}
	}
	return f.Closure(symbols)
}

// computable reports whether a sample at the model's values gives the symbols their true values.
func computable(s *exact.System, symbols []poly.Var) bool {
	return !slices.ContainsFunc(symbols, func(v poly.Var) bool {
		symbol := s.Field.Symbol(v)
		return symbol.Kind == field.Opaque && symbol.Op == ast.OpIf || symbol.Kind == field.Plain && !s.HasValue(field.Of(v))
	})
}

// dependsOn reports whether v changes with p.
func (st *study) dependsOn(v, p poly.Var) bool {
	return slices.ContainsFunc(st.Field.Closure([]poly.Var{v}), func(u poly.Var) bool {
		start, follows := st.follows[u]
		return u == p || follows && slices.Contains(st.Field.Closure(start.Vars()), p)
	})
}

// at returns the number with x in place of p.
func (st *study) at(p poly.Var, x float64) float64 {
	if !st.inFormulas {
		return st.number.With(st.strain, st.Field.Symbol(p).Name, x)
	}
	var sample *field.Sample
	sample = st.Field.At(func(v poly.Var) float64 {
		if v == p {
			return x
		}
		if start, ok := st.follows[v]; ok {
			return sample.Of(start)
		}
		return st.base.Var(v)
	})
	if st.strain.Closed {
		return sample.Var(st.strain.Symbol)
	}
	n := len(st.strain.F)
	st.Field.Meter.Spend(reproduction.EigenWork(n))
	return reproduction.Radius(n, st.strain.F.At(sample), st.strain.V.At(sample))
}

// quantity publishes a formula, with its value if it has one.
func quantity(s *exact.System, formula *ast.Expr) Quantity {
	q := Quantity{Formula: s.Field.Publish(formula)}
	if value, ok := s.Value(formula); ok {
		q.Value = &value
	}
	return q
}

// approximately returns a quantity without a formula. It has no value either if x is not a number.
func approximately(x float64) Quantity {
	if !operator.Finite(x) {
		return Quantity{}
	}
	return Quantity{Value: &exact.Number{Float: x}}
}
