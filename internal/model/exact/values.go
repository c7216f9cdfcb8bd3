package exact

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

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

// A valuer finds the values of constant expressions.
type valuer struct {
	meter  *budget.Meter
	st     *structure.Structure
	values map[string]*ast.Expr // of parameters and totals
	inline func(*ast.Expr) *ast.Expr
	known  map[string]interval.Interval
}

const valueBits = 128

func newValuer(meter *budget.Meter, st *structure.Structure) *valuer {
	v := &valuer{meter: meter, st: st, values: map[string]*ast.Expr{}, inline: st.Model.Inliner(), known: map[string]interval.Interval{}}
	for _, c := range st.Conserved {
		v.values[c.Name] = c.Value(st.Model)
	}
	for _, p := range st.Model.Parameters {
		v.values[p.Name] = p.Value
	}
	return v
}

// enclose bounds e, in which a compartment stands for its initial value.
func (v *valuer) enclose(e *ast.Expr) (interval.Interval, error) {
	return interval.Eval(v.meter, e, v.leaf, valueBits)
}

func (v *valuer) leaf(node *ast.Expr) (interval.Interval, bool) {
	if node.Op() != ast.OpName && node.Op() != ast.OpInitial {
		return interval.Interval{}, false
	}
	x, ok := v.known[node.Name()]
	if meaning := v.meaning(node.Name()); !ok && meaning != nil {
		var err error
		if x, err = v.enclose(meaning); err == nil {
			v.known[node.Name()], ok = x, true
		}
	}
	return x, ok
}

// Holds decides a condition at the model's values, as [System.Value] evaluates an expression.
func (s *System) Holds(condition *ast.Expr) (holds, known bool) {
	holds, err := interval.Holds(s.values.meter, s.Field.Inline(condition), s.values.leaf, valueBits)
	return holds, err == nil
}

func (v *valuer) meaning(name string) *ast.Expr {
	if value, ok := v.values[name]; ok {
		return value
	}
	i, isCompartment := v.st.Index(name)
	if !isCompartment {
		return v.st.Definitions[name]
	}
	compartments := v.st.Model.Compartments
	if compartments[i].Initial == nil && slices.ContainsFunc(compartments, func(c ast.Compartment) bool { return c.Initial != nil }) {
		return ast.Int(0)
	}
	return compartments[i].Initial
}

func (v *valuer) number(e *ast.Expr) (Number, bool) {
	x, err := v.enclose(e)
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

// Value returns e, an expression in the model's names and the system's symbols, at the model's
// values. A compartment stands for its initial value. It returns false if there is no value.
func (s *System) Value(e *ast.Expr) (Number, bool) { return s.values.number(s.Field.Inline(e)) }

// Sample returns the sample at the model's values, and false if some are missing. It then has
// values at random in their place.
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

// A Rounding says on which side of an irrational constant its stand-in lies.
type Rounding bool

// The roundings.
const (
	Down Rounding = false
	Up   Rounding = true
)

// errNoValue is the cause of AtValues's error.
var errNoValue = errors.New("no value")

// AtValues returns the system with numbers in place of all parameters but those in keep, which
// then have any real value. Irrational constants are rounded, at about 24 digits.
func AtValues(meter *budget.Meter, st *structure.Structure, rounding Rounding, keep ...string) (*System, error) {
	missing := slices.DeleteFunc(Missing(st), func(name string) bool { return slices.Contains(keep, name) })
	if len(missing) > 0 {
		return nil, fmt.Errorf("%w for %s", errNoValue, strings.Join(missing, ", "))
	}
	s := newSystem(meter, st)
	numbers := map[string]*ast.Expr{}
	s.fold = func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(structure.WithoutDelays(e), func(node *ast.Expr) *ast.Expr { return s.foldNode(node, numbers, rounding) })
	}
	for _, p := range st.Model.Parameters {
		if p.Value == nil || slices.Contains(keep, p.Name) {
			s.declare(p.Name, ast.Range{})
		} else {
			numbers[p.Name] = s.fold(p.Value)
		}
	}
	for _, d := range st.Model.Definitions {
		if value := s.fold(d.Expr); value.Op() == ast.OpNumber {
			numbers[d.Name] = value
		}
	}
	for _, c := range st.Conserved {
		if start := c.Value(st.Model); start != nil && !slices.Contains(keep, c.Name) {
			total, err := s.Reader(nil).Read(s.fold(s.values.inline(start)))
			if err != nil {
				return nil, fmt.Errorf("%w for %s: %w", errNoValue, c.Name, err)
			}
			s.constants[c.Name] = total
		}
	}
	s.finish()
	return s, nil
}

// roundingBits keeps the polynomials in rounded constants small, and still far finer than a float64.
const roundingBits = 80

func (s *System) foldNode(node *ast.Expr, numbers map[string]*ast.Expr, rounding Rounding) *ast.Expr {
	if value, ok := numbers[node.Name()]; ok && node.Op() == ast.OpName {
		return value
	}
	if node.Op() == ast.OpIf {
		if holds, err := interval.Holds(s.Field.Meter, node.Arg(0), nil, valueBits); err == nil && holds {
			return node.Arg(1)
		} else if err == nil {
			return node.Arg(2)
		}
	}
	isNumber := func(e *ast.Expr) bool { return e.Op() == ast.OpNumber }
	if op := node.Op(); op != ast.OpPi && (len(node.Args()) == 0 || op.IsCondition() || !all(node.Args(), isNumber)) {
		return node
	}
	x, err := interval.Eval(s.Field.Meter, node, nil, valueBits)
	switch {
	case err != nil:
		return node
	case x.IsExact():
		return ast.Number(x.Lo)
	}
	s.Approximate = true
	mode, end := big.ToNegativeInf, x.Lo
	if rounding == Up {
		mode, end = big.ToPositiveInf, x.Hi
	}
	rounded, _ := new(big.Float).SetPrec(roundingBits).SetMode(mode).SetRat(end).Rat(nil)
	return ast.Number(rounded)
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// HasValue reports whether x has a value at the model's values and initial values.
func (s *System) HasValue(x poly.Frac) bool {
	return all(x.Vars(), func(v poly.Var) bool {
		_, ok := s.Value(field.Ref(v))
		return ok
	})
}
