package solve

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A pivot is an equation and an unknown in which it is linear.
type pivot struct {
	equation int
	unknown  poly.Var
}

// bestPivot prefers a coefficient that cannot vanish, then a value whose sign is plain, then a short one.
func (s *solver) bestPivot(b branch) (pivot, bool) {
	var best pivot
	var lowest []int
	for i, e := range b.equations {
		unknowns := s.unknownsOf(e)
		for _, v := range unknowns {
			if e.Degree(v) != 1 {
				continue
			}
			if lowest != nil && slices.Compare([]int{flag(len(unknowns) > 1), s.last[v]}, lowest[:2]) > 0 ||
				lowest != nil && lowest[2] == 0 && lowest[1] <= s.last[v] && e.Len() > 20*lowest[6]+100 {
				continue
			}
			k := e.Coeffs(v)
			lead := s.sign(b, k[1])
			cost := []int{
				flag(len(unknowns) > 1),
				s.last[v],
				flag(!s.isNonZero(b, k[1])),
				flag(len(unknowns) > 2),
				degreeIn(e, s.isUnknown),
				flag(lead == field.AnySign) + flag(lead == field.AnySign || s.sign(b, k[0]) == field.AnySign),
				e.Len(),
				k[1].Len(),
				flag(!slices.Contains(s.problem.First, v)),
				-int(v),
			}
			if lowest == nil || slices.Compare(cost, lowest) < 0 {
				best, lowest = pivot{i, v}, cost
			}
		}
	}
	// An unknown that is to come last waits while degrees can be lowered in the others.
	if lowest != nil && lowest[0] == 1 && lowest[1] > 1 {
		return best, false
	}
	return best, lowest != nil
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
