package decide

// This file settles a failure in one variable that holds functions such as exp, whose roots algebra
// cannot give. Lemmas exclude the tails of the range, and interval arithmetic on ever smaller parts
// judges what lies between.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

const (
	// maxIntervals is the most that are looked at.
	maxIntervals = 1500
	// maxHalvings makes an interval of length 1e6 short enough to give a root to 20 digits.
	maxHalvings = 90
	// bisectionBits keeps the rounding far below the length of the shortest interval.
	bisectionBits = 160
	// tailEffort bounds one attempt to exclude a tail.
	tailEffort = 4 * budget.Millisecond
)

// bisect returns a witness, or reports whether it has proved that there is none.
func (s *search) bisect() (w *Witness, proved bool) {
	if len(s.vars) != 1 || len(s.solver.functionsOf(s.failure)) == 0 || s.solver.variable(s.vars[0]).Whole {
		return nil, false
	}
	r := s.solver.variable(s.vars[0]).Range
	lo, belowExcluded := s.cutTail(r.Lo, -1)
	hi, aboveExcluded := s.cutTail(r.Hi, 1)
	proved = belowExcluded && aboveExcluded
	if lo.Cmp(hi) > 0 {
		return nil, proved
	}
	type part struct {
		span     interval.Interval
		halvings int
	}
	stack := []part{{span: interval.Interval{Lo: lo, Hi: hi}}}
	for count := 0; len(stack) > 0; count++ {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch fails := s.failure.truth(s.signsOn(p.span)); {
		case fails == no:
		case count > maxIntervals:
			return nil, false
		case fails == yes || p.halvings == maxHalvings:
			if w := s.witnessIn(p.span); w != nil {
				return w, false
			}
			proved = false
		default:
			// The half that is nearer to 0 goes on top, so that a small counterexample is found first.
			mid := p.span.Mid()
			near, far := interval.Interval{Lo: p.span.Lo, Hi: mid}, interval.Interval{Lo: mid, Hi: p.span.Hi}
			if mid.Sign() <= 0 {
				near, far = far, near
			}
			stack = append(stack, part{far, p.halvings + 1}, part{near, p.halvings + 1})
		}
	}
	return nil, proved
}

// cutTail returns where to stop on one side of the range, and whether the failure is excluded beyond
// that. The side is -1 or 1, and its end is nil if it has none. It tries ever larger numbers, or ones
// ever nearer to the end, where a function such as ln may have a pole.
func (s *search) cutTail(end *big.Rat, side int) (cut *big.Rat, excluded bool) {
	for _, size := range []int64{10, 1000, 1e6} {
		cut = big.NewRat(int64(side)*size, 1)
		if end != nil {
			cut.Sub(end, cut.Inv(cut))
		}
		beyond := s.solver.hasSign(s.solver.field.Minus(field.Of(s.vars[0]), poly.Rat(cut)), field.SignsOf(side))
		if s.solver.excluded(allOf(s.failure, beyond), tailEffort) {
			return cut, true
		}
	}
	if end != nil {
		return end, true
	}
	return cut, false
}

// boundOn bounds a quantity while the variable is in x.
func (s *search) boundOn(x interval.Interval, q *quantity) (interval.Interval, error) {
	leaf := func(e *ast.Expr) (interval.Interval, bool) { return x, e.Op() == ast.OpName }
	return interval.Eval(s.solver.meter, s.solver.expr(q.poly.Frac()), leaf, bisectionBits)
}

// signsOn gives the signs of quantities while the variable is in x. One that may be undefined may have any sign.
func (s *search) signsOn(x interval.Interval) func(*quantity) field.Signs {
	return func(q *quantity) field.Signs {
		y, err := s.boundOn(x, q)
		if err != nil {
			return field.AnySign
		}
		return signsIn(y)
	}
}

// witnessIn returns a value in x at which the goal fails. That is the middle, or else the root of an
// equation of the failure, which is then known only to the digits that the ends of x share.
func (s *search) witnessIn(x interval.Interval) *Witness {
	v := s.vars[0]
	middle := s.pointAt([]float64{0})
	middle.values[v] = x.Mid()
	if w := s.confirm(middle); w != nil {
		return w
	}
	if r := s.solver.variable(v).Range; !r.Contains(x.Lo) || !r.Contains(x.Hi) {
		return nil
	}
	goal := s.solver.problem.Goal
	atoms, _ := s.failure.conjuncts()
	for _, a := range atoms {
		if !s.hasRootIn(x, a) {
			continue
		}
		// All else must hold on the whole of x.
		ev := s.compiler.at(middle)
		if s.failure.assuming([]*formula{a}).truth(s.signsOn(x)) != yes || ev.isDefined(goal) != yes {
			continue
		}
		// The goal fails near the root too, unless it is the equation itself that makes it fail.
		isGiven := slices.Contains(s.given.quantities(), a.quantity)
		if !isGiven || ev.holds(goal) == no {
			return &Witness{ev: ev, inexact: s.solver.name(v)}
		}
	}
	return nil
}

// hasRootIn reports whether an atom is an equation that the intermediate value theorem gives a root in x.
func (s *search) hasRootIn(x interval.Interval, atom *formula) bool {
	_, err := s.boundOn(x, atom.quantity)
	isContinuous := err == nil && !slices.ContainsFunc(s.solver.functionsOf(atom), s.solver.isStep)
	if !atom.isEquation() || !isContinuous {
		return false
	}
	atLo := s.signsOn(interval.Exact(x.Lo))(atom.quantity)
	atHi := s.signsOn(interval.Exact(x.Hi))(atom.quantity)
	return atLo.Times(atHi) == field.Negative
}
