package eliminate

// Any order of elimination gives the same solutions, but the order decides how many cases arise and how
// long the formulas grow. This file makes all the choices of an equation and an unknown to work on next.

import (
	"cmp"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A pivot is an equation, by its index, and one of its unknowns.
type pivot struct {
	equation int
	unknown  poly.Var
}

// A pivotCost ranks the equations a*x + c = 0 as ways to find x. The fields count in their order, and
// in each lower is better. One that asks "whether" is 0 or 1.
type pivotCost struct {
	coupled      int // whether the equation has other unknowns
	lateness     int // that of x
	mayVanish    int // whether a may be zero, which makes a second case
	manyUnknowns int // whether the equation has more than two
	degree       int // that of the equation in all unknowns
	unknownSigns int // 2 if the sign of a is not plain, and 1 if only that of c is not
	terms        int // those of the equation
	leadTerms    int // those of a
	notFirst     int // whether x is missing from the problem's First
	position     int // lower for an unknown that was declared later
}

func (c pivotCost) less(d pivotCost) bool {
	return cmp.Or(
		c.coupled-d.coupled,
		c.lateness-d.lateness,
		c.mayVanish-d.mayVanish,
		c.manyUnknowns-d.manyUnknowns,
		c.degree-d.degree,
		c.unknownSigns-d.unknownSigns,
		c.terms-d.terms,
		c.leadTerms-d.leadTerms,
		c.notFirst-d.notFirst,
		c.position-d.position,
	) < 0
}

// An equation is far longer than one of n terms if it has more than farLongerFactor*n + farLongerMargin.
const (
	farLongerFactor = 20
	farLongerMargin = 100
)

// outclasses reports whether a rival, of which only the fields that are cheap to find are set, is
// not worth a closer look: it ranks lower already, or is far longer than a pivot that makes no second case.
func (c pivotCost) outclasses(rival pivotCost) bool {
	ranksLower := cmp.Or(rival.coupled-c.coupled, rival.lateness-c.lateness) > 0
	isFarLonger := rival.terms > farLongerFactor*c.terms+farLongerMargin
	return ranksLower || isFarLonger && c.mayVanish == 0 && c.lateness <= rival.lateness
}

// bestPivot returns the linear pivot of the lowest cost, if there is one that should be used now.
func (s *solver) bestPivot(b branch) (best pivot, found bool) {
	var lowest pivotCost
	for i, e := range b.equations {
		unknowns := s.unknownsOf(e)
		for _, v := range unknowns {
			cost := pivotCost{
				coupled:      oneIf(len(unknowns) > 1),
				lateness:     s.lateness[v],
				manyUnknowns: oneIf(len(unknowns) > 2),
				terms:        e.Len(),
				notFirst:     oneIf(!slices.Contains(s.problem.First, v)),
				position:     -int(v),
			}
			if e.Degree(v) != 1 || found && lowest.outclasses(cost) {
				continue
			}
			k := e.Coeffs(v)
			leadHasAnySign := s.sign(b, k[1]) == field.AnySign
			cost.mayVanish = oneIf(!s.isNonZero(b, k[1]))
			cost.unknownSigns = oneIf(leadHasAnySign) + oneIf(leadHasAnySign || s.sign(b, k[0]) == field.AnySign)
			cost.degree = s.totalDegree(e)
			cost.leadTerms = k[1].Len()
			if !found || cost.less(lowest) {
				best, lowest, found = pivot{equation: i, unknown: v}, cost, true
			}
		}
	}
	// To solve for a primitive element in terms of other unknowns would undo it.
	undoesPrimitive := lowest.coupled == 1 && lowest.lateness > late
	return best, found && !undoesPrimitive
}

func oneIf(set bool) int {
	if set {
		return 1
	}
	return 0
}

// totalDegree returns that of p in the unknowns.
func (s *solver) totalDegree(p poly.Poly) int {
	highest := 0
	for _, term := range p.Terms() {
		degree := 0
		for _, power := range term.Powers {
			if s.isUnknown(power.Var) {
				degree += int(power.Exp)
			}
		}
		highest = max(highest, degree)
	}
	return highest
}

// bestDivisor returns an unknown that several equations share, and the one of them to divide the others
// by. It prefers an early unknown, then a low degree, then a short equation.
func (s *solver) bestDivisor(b branch) (best pivot, found bool) {
	var lowest []int
	for _, v := range b.unsolved {
		var holders []int
		for i, e := range b.equations {
			if e.Has(v) {
				holders = append(holders, i)
			}
		}
		if len(holders) < 2 {
			continue
		}
		for _, i := range holders {
			cost := []int{s.lateness[v], b.equations[i].Degree(v), b.equations[i].Len()}
			if !found || slices.Compare(cost, lowest) < 0 {
				best, lowest, found = pivot{equation: i, unknown: v}, cost, true
			}
		}
	}
	return best, found
}

// firstBranch returns the problem as a branch. It first removes the unknowns that a linear equation
// gives as a sum of positive terms, as each stage of an illness follows from those before it. That
// leaves long coefficients in few equations, and so is the moment to abbreviate.
func (s *solver) firstBranch() branch {
	f := s.field
	b := branch{unsolved: slices.Clone(s.problem.Unknowns), nonZero: s.problem.NonZero}
	equations := slices.Clone(s.problem.Equations)
	for {
		p, found := s.positivePivot(b, equations)
		if !found {
			break
		}
		b = s.substitute(b, p.unknown, Isolate(f, equations[p.equation].Num(), p.unknown))
		value := b.steps[len(b.steps)-1].Value
		equations = slices.Delete(equations, p.equation, p.equation+1)
		for j, e := range equations {
			substituted, isDefined := f.SubstFrac(e, p.unknown, value)
			if !isDefined {
				return b.withNonZero(poly.Poly{}) // which is a contradiction
			}
			equations[j] = substituted
		}
	}
	for _, e := range equations {
		b.equations = append(b.equations, s.abbreviated(e))
	}
	b.nonZero = slices.Clone(b.nonZero)
	for i, p := range b.nonZero {
		b.nonZero[i] = s.abbreviated(p.Frac())
	}
	b.nonNegative = nil
	return b
}

// positivePivot returns an equation that is linear in all its unknowns, and gives one of them a value that
// is plainly not negative. It prefers few unknowns, and then the one that was declared last.
func (s *solver) positivePivot(b branch, equations []poly.Frac) (best pivot, found bool) {
	fewest := 0
	for i, e := range equations {
		if s.totalDegree(e.Num()) != 1 || s.totalDegree(e.Den()) != 0 {
			continue
		}
		unknowns := s.unknownsOf(e.Num())
		for _, v := range unknowns {
			k := e.Num().Coeffs(v)
			isPositive := s.sign(b, k[0]).Times(s.sign(b, k[1])).Within(field.NonPositive)
			mustWait := s.lateness[v] > 0 && len(unknowns) > 1
			if !isPositive || mustWait || s.field.IsZero(k[1]) {
				continue
			}
			isBetter := len(unknowns) < fewest || len(unknowns) == fewest && v > best.unknown
			if !found || isBetter {
				best, fewest, found = pivot{equation: i, unknown: v}, len(unknowns), true
			}
		}
	}
	return best, found
}
