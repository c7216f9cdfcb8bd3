// Package threshold says how a reproduction number answers to each parameter, and how fast an
// infection grows at first.
package threshold

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/system"
	"epic/internal/arith"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Quantity is a formula, a value, or both.
type Quantity struct {
	Formula *ast.Expr
	Value   *system.Number
}

// A Lever is a parameter, a conserved total or a free compartment that a reproduction number
// depends on. All that is said about it holds the others fixed.
type Lever struct {
	Name string
	// Elasticity is (p/R)*dR/dp.
	Elasticity Quantity
	// Critical are the places in its range where the number crosses 1, in rising order.
	Critical []Crossing
	// Complete says that there are no other such places.
	Complete bool
}

// A Crossing is a value of a lever at which a reproduction number is 1.
type Crossing struct {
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
	*system.System
	strain reproduction.Strain
	// symbols are all that the number is made of, with the parameters of the initial values.
	symbols []poly.Var
	// follows gives the free compartments and totals in terms of the parameters.
	follows system.Point
	base    *field.Sample // nil without values
}

// formulaWork is the most that is spent on the formulas of one lever.
const formulaWork = 3 * budget.Millisecond

// Levers returns those of a strain's number, in the order of the parameters.
func Levers(s *system.System, strain reproduction.Strain) []Lever {
	f := s.Field
	st := study{System: s, strain: strain, follows: system.Point{}}
	own := []poly.Var{strain.Symbol}
	if !strain.Closed {
		own = varsOf(strain.F, strain.V)
	}
	own = f.Closure(own)
	st.symbols = st.follow(own)
	if computable(s, st.symbols) {
		st.base, _ = s.Sample()
	} else if !strain.Closed {
		return nil
	}
	inFamily := slices.ContainsFunc(own, func(v poly.Var) bool { return slices.Contains(s.States, v) })
	var levers []Lever
	for _, p := range st.symbols {
		// A total cannot change while the compartments that it holds stay as they are.
		isTotal := slices.Contains(own, p) && slices.ContainsFunc(s.Totals, field.Of(p).Equal)
		if f.Symbol(p).Kind != field.Plain || inFamily && isTotal {
			continue
		}
		lever := Lever{Name: f.Symbol(p).Name, Elasticity: st.elasticity(p)}
		lever.Critical, lever.Complete = st.critical(p)
		if formula := lever.Elasticity.Formula; formula == nil || !formula.IsInt(0) {
			levers = append(levers, lever)
		}
	}
	return levers
}

func varsOf(matrices ...system.Matrix) []poly.Var {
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
		if v, ok := field.AsVar(st.Totals[k]); ok && !c.IsParameter {
			note(v, c.Start(st.Model))
		}
	}
	return f.Closure(symbols)
}

// computable reports whether a sample at the model's values gives the symbols their true values.
func computable(s *system.System, symbols []poly.Var) bool {
	known := []ast.Op{ast.OpPi, ast.OpExp, ast.OpLn, ast.OpPow, ast.OpMin, ast.OpMax}
	return !slices.ContainsFunc(symbols, func(v poly.Var) bool {
		symbol := s.Field.Symbol(v)
		return symbol.Kind == field.Opaque && !slices.Contains(known, symbol.Op) || symbol.Kind == field.Plain && !s.HasValue(field.Of(v))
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
	st.Field.Meter.Spend(eigenWork(n))
	return reproduction.Radius(n, st.strain.F.At(sample), st.strain.V.At(sample))
}

// eigenWork is the work to find the eigenvalues of a matrix of n rows.
func eigenWork(n int) budget.Work { return budget.Work(n * n * (500 + 6*n)) }

// quantity publishes a formula, with its value if it has one.
func quantity(s *system.System, formula *ast.Expr) Quantity {
	q := Quantity{Formula: s.Field.Publish(formula)}
	if value, ok := s.Value(formula); ok {
		q.Value = &value
	}
	return q
}

// approximately returns a quantity without a formula. It has no value either if x is not a number.
func approximately(x float64) Quantity {
	if !arith.Finite(x) {
		return Quantity{}
	}
	return Quantity{Value: &system.Number{Float: x}}
}
