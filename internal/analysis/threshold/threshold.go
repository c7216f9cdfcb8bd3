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

// A Sensitivity is how a reproduction number R depends on p, which is a parameter, a conserved total or a
// free compartment. All that it says holds the others fixed.
type Sensitivity struct {
	Name string
	// Elasticity is (p/R)*dR/dp.
	Elasticity Quantity
	// Critical are the places in the range of p where R crosses 1, in rising order.
	Critical []CriticalValue
	// Complete says that there are no other such places.
	Complete bool
}

// A CriticalValue is a value of a parameter at which a reproduction number crosses 1.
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
	system *exact.System
	field  *field.Field
	number *reproduction.Number
	strain reproduction.Strain
	// hasMatrices says that the strain's F and V show all that it depends on. If not, the disease-free
	// state has no formula, and is found afresh for each value.
	hasMatrices bool
	// hasFormula says that, besides, the number itself has a formula.
	hasFormula bool
	// starts gives the free compartments and totals whose initial value is a formula, as S(0) = (1 - v)*N.
	// They change with the parameters in it.
	starts exact.Point
	values *field.Sample // the model's, or nil if it lacks some
}

// formulaWork is the most that is spent on one formula for one parameter. There may be dozens of those.
const formulaWork = 3 * budget.Millisecond

// Sensitivities returns those of a strain's number, in the order of the parameters. A parameter that
// makes no difference to it is left out.
func Sensitivities(n *reproduction.Number, strain reproduction.Strain) []Sensitivity {
	s, f := n.System, n.System.Field
	st := study{system: s, field: f, number: n, strain: strain, starts: exact.Point{}}
	st.hasMatrices = n.F != nil && len(n.Implicit) == 0
	st.hasFormula = st.hasMatrices && strain.Closed
	own := f.Closure(st.ownSymbols())
	symbols := st.findStarts(own)
	if isComputable(s, symbols) && (st.hasMatrices || n.Valued) {
		st.values, _ = s.Sample()
	} else if !st.hasFormula {
		return nil
	}
	// The size of a population cannot change while the compartments that it holds stay as they are.
	var tiedSizes []string
	if slices.ContainsFunc(own, func(v poly.Var) bool { return slices.Contains(s.States, v) }) {
		tiedSizes = st.populationSizes(own)
	}
	var found []Sensitivity
	for _, p := range symbols {
		name := f.Symbol(p).Name
		if f.Symbol(p).Kind != field.Plain || slices.Contains(tiedSizes, name) {
			continue
		}
		sensitivity := Sensitivity{Name: name, Elasticity: st.elasticity(p)}
		if st.isAlwaysZero(sensitivity.Elasticity) {
			continue
		}
		sensitivity.Critical, sensitivity.Complete = st.criticalValues(p)
		found = append(found, sensitivity)
	}
	return found
}

// isAlwaysZero reports whether an elasticity shows that its parameter makes no difference. Without the
// matrices every parameter is tried, and then a value of zero has to do.
func (st *study) isAlwaysZero(q Quantity) bool {
	if q.Formula != nil && q.Formula.IsInt(0) {
		return true
	}
	return !st.hasMatrices && q.Value != nil && q.Value.Float == 0
}

// ownSymbols returns those that the number is written in, or all parameters of the rates if that hides some.
func (st *study) ownSymbols() []poly.Var {
	switch {
	case st.hasFormula:
		return []poly.Var{st.strain.Symbol}
	case st.hasMatrices:
		return varsOf(st.strain.F, st.strain.V)
	}
	var symbols []poly.Var
	for _, name := range st.number.Reading.Structure.RateParameters() {
		v, _ := st.field.Lookup(name) // every parameter is a symbol
		symbols = append(symbols, v)
	}
	return symbols
}

// populationSizes returns the names among the symbols that are the size of a population.
func (st *study) populationSizes(symbols []poly.Var) []string {
	var names []string
	for _, c := range st.system.Conserved {
		names = append(names, c.Name)
	}
	for _, p := range st.system.Populations() {
		if p.Size != nil && p.Size.Op() == ast.OpName {
			names = append(names, p.Size.Name())
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		v, ok := st.field.Lookup(name)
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

// findStarts fills in starts for the given symbols, and returns those together with the symbols of their starts.
func (st *study) findStarts(symbols []poly.Var) []poly.Var {
	s, f, r := st.system, st.field, st.system.Reader(nil)
	note := func(v poly.Var, initial *ast.Expr) {
		if initial == nil || !slices.Contains(symbols, v) {
			return
		}
		x, err := r.Read(initial)
		if err == nil && len(x.Vars()) > 0 && !slices.Contains(f.Closure(x.Vars()), v) {
			st.starts[v] = x
			symbols = append(symbols, x.Vars()...)
		}
	}
	for i, v := range s.States {
		note(v, s.Model.Compartments[i].Initial)
	}
	for k, c := range s.Conserved {
		if v, ok := field.AsVar(s.Totals[k]); ok && !c.IsParameter() {
			note(v, c.Start(s.Model))
		}
	}
	return f.Closure(symbols)
}

// isComputable reports whether a sample at the model's values gives the symbols their true values. It does
// not for a parameter without a value, or for an if.
func isComputable(s *exact.System, symbols []poly.Var) bool {
	return !slices.ContainsFunc(symbols, func(v poly.Var) bool {
		symbol := s.Field.Symbol(v)
		if symbol.Kind == field.Plain {
			return !s.HasValue(field.Of(v))
		}
		return symbol.Kind == field.Opaque && symbol.Op == ast.OpIf
	})
}

// dependsOn reports whether v changes with p.
func (st *study) dependsOn(v, p poly.Var) bool {
	return slices.ContainsFunc(st.field.Closure([]poly.Var{v}), func(u poly.Var) bool {
		start, hasStart := st.starts[u]
		return u == p || hasStart && slices.Contains(st.field.Closure(start.Vars()), p)
	})
}

// numberAt returns the reproduction number at the model's values, with x in place of p.
func (st *study) numberAt(p poly.Var, x float64) float64 {
	if !st.hasMatrices {
		return st.number.With(st.strain, st.field.Symbol(p).Name, x)
	}
	var sample *field.Sample
	sample = st.field.At(func(v poly.Var) float64 {
		if v == p {
			return x
		}
		if start, ok := st.starts[v]; ok {
			return sample.Of(start)
		}
		return st.values.Var(v)
	})
	if st.hasFormula {
		return sample.Var(st.strain.Symbol)
	}
	n := len(st.strain.F)
	st.field.Meter.Spend(reproduction.EigenWork(n))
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
