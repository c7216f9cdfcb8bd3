// Package solution solves a model in closed form where it is linear or logistic. Each formula is
// put back into the equations before it is returned.
package solution

import (
	"maps"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/report/notation"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Solution gives compartments as functions of t, from the initial values.
type Solution struct {
	// Formulas are in the parameters, t and published abbreviations; nil where none was found.
	Formulas []*ast.Expr
	// IsLogistic marks the compartments whose own equation was not linear.
	IsLogistic map[int]bool
	// Conditions on the parameters say when the formulas hold. They do at the model's values.
	Conditions []*ast.Expr
	// Until is when, at the model's values, a formula blows up or its base runs out; or +Inf.
	Until float64
	// Gap is why a linear compartment may have no formula.
	Gap error
}

// Limits on the search.
const (
	maxNonlinear = 12 // compartments of a model that is not linear
	maxSpecial   = 12 // parameters that are fixed because their values are special
)

// A solver is one attempt, with some parameters fixed and some compartments empty.
type solver struct {
	*notation.Notation
	f      *field.Field
	fixed  exact.Point
	sample *field.Sample // at the model's values
	empty  []int
	t      poly.Var
	start  []poly.Frac
	rates  []poly.Frac
	// found has its formulas and conditions unpublished.
	found Solution
	// special is a factor that the formulas would divide by, and that is zero at the model's values.
	special poly.Poly
}

// Find solves the model with the given compartments empty from the start. It returns nil if it
// found nothing that changes with time.
func Find(n *notation.Notation, empty []int) *Solution {
	m := n.Model
	if m.Discrete || n.Delayed || len(m.Events) > 0 || len(n.States) > maxNonlinear && slices.ContainsFunc(n.Changes, n.IsNonlinear) {
		return nil
	}
	fixed := exact.Point{}
	sample, _ := n.Sample()
	for range maxSpecial {
		s := &solver{Notation: n, f: n.Field, fixed: fixed, sample: sample, empty: empty}
		s.found = Solution{Formulas: make([]*ast.Expr, len(n.States)), IsLogistic: map[int]bool{}, Until: math.Inf(1)}
		if !s.read() {
			return nil
		}
		if s.special.IsZero() {
			s.solveScalars()
		}
		if s.special.IsZero() {
			// What is left is for publishing the formulas found so far.
			s.found.Gap = s.f.Meter.Try(s.f.Meter.Left()/8*7, s.solveLinear)
		}
		if s.special.IsZero() {
			return s.publish()
		}
		if !s.fix() {
			return nil
		}
	}
	return nil
}

// reader reads the model with the parameters fixed, the given compartments replaced, and the totals
// written out.
func (s *solver) reader(at exact.Point) *field.Reader {
	r := s.PlainReader(s.fixed)
	for _, c := range s.Conserved {
		if !c.IsParameter() && s.start != nil {
			var total poly.Frac
			for i, weight := range c.Weights {
				total = s.f.Plus(total, s.f.Times(poly.Const(weight).Frac(), s.start[i]))
			}
			r.Values[c.Name] = total
		}
	}
	for v, x := range at {
		r.Values[s.f.Symbol(v).Name] = x
	}
	return r
}

// read sets the initial values and the rates, in which what starts empty and stays so is 0.
func (s *solver) read() bool {
	r := s.reader(nil)
	t, _ := r.Read(ast.New(ast.OpTime)) // a leaf always has a symbol
	s.t, _ = field.AsVar(t)
	var err error
	if s.start, err = s.Start(r); err != nil {
		return false
	}
	for _, i := range s.empty {
		s.start[i] = poly.Frac{}
	}
	idle := slices.DeleteFunc(s.All(), func(i int) bool { return !s.start[i].IsZero() })
	for count := -1; count != len(idle); {
		zeros := exact.Point{}
		for _, i := range idle {
			zeros[s.States[i]] = poly.Frac{}
		}
		r, s.rates = s.reader(zeros), make([]poly.Frac, len(s.States))
		for i, change := range s.Changes {
			if s.rates[i], err = r.Read(s.Fold(change)); err != nil {
				return false
			}
		}
		count = len(idle)
		idle = slices.DeleteFunc(idle, func(i int) bool { return !s.rates[i].IsZero() })
	}
	for _, i := range idle {
		s.found.Formulas[i] = ast.Int(0)
	}
	// A term that the values switch off, as a perfect drug does infection, may leave a simpler model.
	for _, rate := range s.rates {
		for _, group := range rate.Num().Collect(s.f.IsVarying) {
			if len(group.Powers) > 0 {
				s.isSpecial(group.Coef)
			}
		}
	}
	return !slices.ContainsFunc(s.empty, func(i int) bool { return !slices.Contains(idle, i) })
}

// write returns x with time as the language has it.
func (s *solver) write(x poly.Frac) *ast.Expr {
	return ast.Substitute(s.f.Write(x), map[string]*ast.Expr{"t": ast.New(ast.OpTime)})
}

// of returns the function op of rate*t.
func (s *solver) of(op ast.Op, rate poly.Frac) *ast.Expr {
	if rate.IsZero() && op == ast.OpExp {
		return ast.Int(1)
	}
	return ast.New(op, s.write(s.f.Times(rate, field.Of(s.t))))
}

func (s *solver) publish() *Solution {
	out := s.found
	if !slices.ContainsFunc(out.Formulas, func(e *ast.Expr) bool { return e != nil && ast.Has(e, ast.OpTime) }) {
		return nil
	}
	for i, e := range out.Formulas {
		if e != nil {
			out.Formulas[i] = s.f.Publish(e)
		}
	}
	var equalities []*ast.Expr
	for _, v := range slices.Sorted(maps.Keys(s.fixed)) {
		equalities = append(equalities, ast.New(ast.OpEq, ast.Name(s.f.Symbol(v).Name), s.f.Write(s.fixed[v])))
	}
	out.Conditions = append(equalities, out.Conditions...)
	for k, condition := range out.Conditions {
		out.Conditions[k] = s.f.Publish(condition)
	}
	return &out
}
