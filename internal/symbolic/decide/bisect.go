package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// Limits on bisection: the pieces that are looked at, and the halvings of one.
const (
	maxPieces   = 1500
	maxHalvings = 90
	boundBits   = 160
)

// bisect settles a failure in one variable that holds functions such as exp, whose roots algebra
// cannot give. Lemmas exclude the tails, and bounds on ever smaller pieces what lies between.
func (s *search) bisect() (w *Witness, proved bool) {
	if len(s.vars) != 1 || len(s.opaqueIn(s.failure)) == 0 || s.variable(s.vars[0]).Whole {
		return nil, false
	}
	r := s.variable(s.vars[0]).Range
	lo, belowExcluded := s.cut(r.Lo, -1)
	hi, aboveExcluded := s.cut(r.Hi, 1)
	proved = belowExcluded && aboveExcluded
	type piece struct {
		interval.Interval
		halvings int
	}
	pending := []piece{{interval.Interval{Lo: lo, Hi: hi}, 0}}
	for count := 0; len(pending) > 0 && lo.Cmp(hi) <= 0; count++ {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch t := s.failure.truth(s.signsOn(p.Interval)); {
		case t == no:
		case count > maxPieces:
			return nil, false
		case t == yes || p.halvings == maxHalvings:
			if w, proved = s.witnessIn(p.Interval), false; w != nil {
				return w, false
			}
		default:
			mid := p.Mid()
			upper, lower := piece{interval.Interval{Lo: mid, Hi: p.Hi}, p.halvings + 1}, piece{interval.Interval{Lo: p.Lo, Hi: mid}, p.halvings + 1}
			pending = append(pending, pick(mid.Sign() > 0, []piece{upper, lower}, []piece{lower, upper})...) // small values first
		}
	}
	return nil, proved
}

// cut returns where to end on one side, and whether the failure is excluded beyond that.
func (s *search) cut(end *big.Rat, side int) (at *big.Rat, excluded bool) {
	for _, size := range []int64{10, 1000, 1e6} {
		if at = big.NewRat(int64(side)*size, 1); end != nil {
			at.Sub(end, at.Inv(at))
		}
		beyond := s.is(s.Minus(field.Of(s.vars[0]), poly.Rat(at)), field.SignsOf(side))
		if s.excluded(allOf(s.failure, beyond), 4*budget.Millisecond) {
			return at, true
		}
	}
	return pick(end != nil, end, at), end != nil
}

// signsOn bounds quantities over a piece. One that may be undefined there may have any sign.
func (s *search) signsOn(x interval.Interval) func(*quantity) field.Signs {
	leaf := func(e *ast.Expr) (interval.Interval, bool) { return x, e.Op() == ast.OpName }
	return func(q *quantity) field.Signs {
		y, err := interval.Eval(s.Meter, s.expr(q.Frac()), leaf, boundBits)
		if err != nil {
			return field.AnySign
		}
		return field.SignsIn(ast.Range{Lo: y.Lo, Hi: y.Hi})
	}
}

// witnessIn returns a value in a piece at which the claim fails. That may be the root of an
// equation, which exists if a continuous quantity changes sign, and is then known only by digits.
func (s *search) witnessIn(x interval.Interval) *Witness {
	v := s.vars[0]
	p := s.pointAt([]float64{0})
	p.values[v] = x.Mid()
	if w := s.confirm(p); w != nil || !s.variable(v).Range.Contains(x.Lo) || !s.variable(v).Range.Contains(x.Hi) {
		return w
	}
	atoms, _ := s.failure.conjuncts()
	for _, a := range atoms {
		steps := slices.ContainsFunc(s.opaqueIn(a), func(w poly.Var) bool { return operator.Jumps(s.Symbol(w).Op) })
		_, err := interval.Eval(s.Meter, s.expr(a.quantity.Frac()), func(e *ast.Expr) (interval.Interval, bool) { return x, e.Op() == ast.OpName }, boundBits)
		if a.signs != field.Zero || steps || err != nil ||
			s.signsOn(interval.Exact(x.Lo))(a.quantity).Times(s.signsOn(interval.Exact(x.Hi))(a.quantity)) != field.Negative {
			continue
		}
		// All else must hold on the whole piece. The goal fails near the root too, unless it is the equation that fails it.
		rest, isGiven := s.failure.under([]*formula{a}), slices.Contains(s.given.quantities(), a.quantity)
		if ev := s.at(p); rest.truth(s.signsOn(x)) == yes && ev.isDefined(s.Goal) == yes && (!isGiven || ev.holds(s.Goal) == no) {
			return &Witness{ev: ev, rounded: s.Symbol(v).Name}
		}
	}
	return nil
}
