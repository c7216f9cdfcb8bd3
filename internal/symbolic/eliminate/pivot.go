package eliminate

import (
	"cmp"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A pivot is an equation and an unknown in which it is linear.
type pivot struct {
	equation int
	unknown  poly.Var
}

// A pivotCost ranks pivots by its fields, in their order. Lower is better.
type pivotCost struct {
	coupled    int // whether the equation has other unknowns
	lateness   int
	mayVanish  int // whether the coefficient may be zero
	crowded    int // whether the equation has more than two unknowns
	degree     int
	vagueSigns int
	terms      int
	leadTerms  int
	notFirst   int
	earliness  int
}

func (c pivotCost) less(d pivotCost) bool {
	return cmp.Or(c.coupled-d.coupled, c.lateness-d.lateness, c.mayVanish-d.mayVanish, c.crowded-d.crowded, c.degree-d.degree,
		c.vagueSigns-d.vagueSigns, c.terms-d.terms, c.leadTerms-d.leadTerms, c.notFirst-d.notFirst, c.earliness-d.earliness) < 0
}

// outclasses reports whether a rival, of which only the fields that are cheap to find are set, is
// not worth a closer look: it ranks lower already, or is far longer than a safe pivot.
func (c pivotCost) outclasses(rival pivotCost) bool {
	return cmp.Or(rival.coupled-c.coupled, rival.lateness-c.lateness) > 0 ||
		c.mayVanish == 0 && c.lateness <= rival.lateness && rival.terms > 20*c.terms+100
}

// bestPivot prefers a coefficient that cannot vanish, then a value whose sign is plain, then a short one.
func (s *solver) bestPivot(b branch) (best pivot, found bool) {
	var lowest pivotCost
	for i, e := range b.equations {
		unknowns := s.unknownsOf(e)
		for _, v := range unknowns {
			cost := pivotCost{
				coupled: flag(len(unknowns) > 1), lateness: s.last[v], crowded: flag(len(unknowns) > 2),
				terms: e.Len(), notFirst: flag(!slices.Contains(s.problem.First, v)), earliness: -int(v),
			}
			if e.Degree(v) != 1 || found && lowest.outclasses(cost) {
				continue
			}
			k := e.Coeffs(v)
			vagueLead := s.sign(b, k[1]) == field.AnySign
			cost.mayVanish = flag(!s.isNonZero(b, k[1]))
			cost.vagueSigns = flag(vagueLead) + flag(vagueLead || s.sign(b, k[0]) == field.AnySign)
			cost.degree, cost.leadTerms = degreeIn(e, s.isUnknown), k[1].Len()
			if !found || cost.less(lowest) {
				best, lowest, found = pivot{i, v}, cost, true
			}
		}
	}
	// A mixture of two unknowns waits while degrees can be lowered in the others.
	waits := lowest.coupled == 1 && lowest.lateness > 1
	return best, found && !waits
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

// degreeIn returns the total degree of p in the variables that main accepts.
func degreeIn(p poly.Poly, main func(poly.Var) bool) int {
	highest := 0
	for _, term := range p.Terms() {
		degree := 0
		for _, power := range term.Powers {
			if main(power.Var) {
				degree += int(power.Exp)
			}
		}
		highest = max(highest, degree)
	}
	return highest
}

// linearPart starts a branch. It first removes the unknowns that a linear equation gives as a sum
// of positive terms, as each stage of an illness follows from those before it. That leaves long
// coefficients in few equations, and so is the moment to abbreviate.
func (s *solver) linearPart(b branch) branch {
	equations := slices.Clone(s.problem.Equations)
	for {
		i, v, ok := s.stage(b, equations)
		if !ok {
			break
		}
		k := equations[i].Num().Coeffs(v)
		equations = slices.Delete(equations, i, i+1)
		b = s.substitute(b, v, s.Quo(k[0].Neg(), k[1]))
		for j, e := range equations {
			if equations[j], ok = s.SubstFrac(e, v, b.steps[len(b.steps)-1].Value); !ok {
				return b.withNonZero(poly.Poly{})
			}
		}
	}
	for _, e := range equations {
		b.equations = append(b.equations, s.abbreviated(e))
	}
	b.nonZero = slices.Clone(b.nonZero)
	for i, q := range b.nonZero {
		b.nonZero[i] = s.abbreviated(q.Frac())
	}
	b.nonNegative = nil
	return b
}

func (s *solver) stage(b branch, equations []poly.Frac) (equation int, unknown poly.Var, ok bool) {
	shortest := 0
	for i, e := range equations {
		if degreeIn(e.Num(), s.isUnknown) != 1 || degreeIn(e.Den(), s.isUnknown) != 0 {
			continue
		}
		unknowns := s.unknownsOf(e.Num())
		for _, v := range unknowns {
			k := e.Num().Coeffs(v)
			positive := s.sign(b, k[0]).Times(s.sign(b, k[1])).Within(field.NonPositive)
			if !positive || s.last[v] > 0 && len(unknowns) > 1 || s.IsZero(k[1]) {
				continue
			}
			if length := len(unknowns); !ok || length < shortest || length == shortest && v > unknown {
				equation, unknown, shortest, ok = i, v, length, true
			}
		}
	}
	return equation, unknown, ok
}

// abbreviated returns the numerator of e, with the coefficients of each of its factors shortened.
func (s *solver) abbreviated(e poly.Frac) poly.Poly {
	p := s.clean(e.Num())
	if s.problem.Abbreviate == nil || p.IsZero() {
		return p
	}
	product := poly.Int(1)
	for _, factor := range s.factors(p) {
		var sum poly.Frac
		for _, group := range factor.Collect(s.isUnknown) {
			sum = s.Plus(sum, s.Times(s.problem.Abbreviate(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
		}
		product = s.Mul(product, sum.Num())
	}
	return product
}
