package exact

// This file gives formulas their values at the model's parameters. It computes with intervals, so a value
// is exact where that is possible, and a condition is decided only where rounding cannot have decided it.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// A Number is a value, with its exact form if that is known.
type Number struct {
	Float float64
	Exact *ast.Expr
}

// Value returns e, an expression in the model's names and the system's symbols, at the model's
// values. A compartment stands for its initial value. It returns false if there is no value.
func (s *System) Value(e *ast.Expr) (Number, bool) { return s.values.number(s.Field.Inline(e)) }

// Holds decides a condition at the model's values, as [System.Value] evaluates an expression.
func (s *System) Holds(condition *ast.Expr) (holds, known bool) {
	holds, err := interval.Holds(s.values.meter, s.Field.Inline(condition), s.values.leaf, valueBits)
	return holds, err == nil
}

// HasValue reports whether x has a value at the model's values and initial values.
func (s *System) HasValue(x poly.Frac) bool {
	return all(x.Vars(), func(v poly.Var) bool {
		_, ok := s.Value(field.Ref(v))
		return ok
	})
}

// Sample returns the symbols' values in floating point, and false if some are missing. The sample then
// has values at random in their place.
func (s *System) Sample() (*field.Sample, bool) {
	f := s.Field
	sample := f.At(func(v poly.Var) float64 {
		if n, ok := s.values.number(ast.Name(f.Symbol(v).Name)); ok {
			return n.Float
		}
		return field.Draw(f.Symbol(v).Range, v, 0)
	})
	for v := range poly.Var(f.Len()) {
		// A sample alone knows only the commonest functions.
		if symbol := f.Symbol(v); symbol.Kind == field.Opaque && !symbol.Varies {
			if n, ok := s.Value(field.Ref(v)); ok {
				sample.Set(v, n.Float)
			}
		}
	}
	return sample, len(Missing(s.Structure)) == 0
}

// Missing returns the parameters and totals that the equilibria depend on and that have no value.
func Missing(st *structure.Structure) []string {
	m := st.Model
	needed := slices.Clone(st.Changes)
	var totals []string
	for _, c := range st.Conserved {
		if start := c.Value(m); start != nil {
			needed = append(needed, start)
		} else {
			totals = append(totals, c.Name)
		}
	}
	used := ast.Names(m.Inliner()(ast.New(ast.OpList, needed...)))
	var missing []string
	for _, p := range m.Parameters {
		if p.Value == nil && slices.Contains(used, p.Name) {
			missing = append(missing, p.Name)
		}
	}
	return append(missing, totals...)
}

// valueBits is the precision of the intervals. It leaves a float64 right after 20 digits have cancelled.
const valueBits = 128

// An evaluator finds the values of expressions in the model's names.
type evaluator struct {
	meter     *budget.Meter
	structure *structure.Structure
	given     map[string]*ast.Expr // the values of parameters and totals, or nil for one without
	known     map[string]interval.Interval
}

func newEvaluator(meter *budget.Meter, st *structure.Structure) *evaluator {
	v := &evaluator{meter: meter, structure: st, given: map[string]*ast.Expr{}, known: map[string]interval.Interval{}}
	for _, c := range st.Conserved {
		v.given[c.Name] = c.Value(st.Model)
	}
	for _, p := range st.Model.Parameters {
		v.given[p.Name] = p.Value
	}
	return v
}

func (v *evaluator) number(e *ast.Expr) (Number, bool) {
	x, err := interval.Eval(v.meter, e, v.leaf, valueBits)
	if err != nil {
		return Number{}, false
	}
	var n Number
	n.Float, _ = x.Mid().Float64()
	if x.IsExact() {
		n.Exact = ast.Number(x.Lo)
	}
	return n, !math.IsInf(n.Float, 0)
}

// leaf returns the value of a name or an initial value, and remembers it.
func (v *evaluator) leaf(node *ast.Expr) (interval.Interval, bool) {
	if node.Op() != ast.OpName && node.Op() != ast.OpInitial {
		return interval.Interval{}, false
	}
	if x, ok := v.known[node.Name()]; ok {
		return x, true
	}
	meaning := v.meaning(node.Name())
	if meaning == nil {
		return interval.Interval{}, false
	}
	x, err := interval.Eval(v.meter, meaning, v.leaf, valueBits)
	if err == nil {
		v.known[node.Name()] = x
	}
	return x, err == nil
}

// meaning returns what a name stands for, or nil. A compartment stands for its initial value, which is 0
// if the model gives only others one.
func (v *evaluator) meaning(name string) *ast.Expr {
	if value, ok := v.given[name]; ok {
		return value
	}
	i, isCompartment := v.structure.Index(name)
	if !isCompartment {
		return v.structure.Definitions[name]
	}
	compartments := v.structure.Model.Compartments
	hasInitial := func(c ast.Compartment) bool { return c.Initial != nil }
	if !hasInitial(compartments[i]) && slices.ContainsFunc(compartments, hasInitial) {
		return ast.Int(0)
	}
	return compartments[i].Initial
}
