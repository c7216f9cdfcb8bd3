package eliminate

// A branch is one case of a problem. This file keeps what is known on it: which polynomials are zero,
// which are not, and what the ranges of the unknowns say about their signs.

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A branch is one case of a problem, part of the way to its solution. Branches share their slices, so
// none is changed in place.
type branch struct {
	equations []poly.Poly
	nonZero   []poly.Poly
	// nonNegative are known from the ranges of the unknowns that were removed.
	nonNegative []poly.Frac
	steps       []Step
	unsolved    []poly.Var // the unknowns without a step
	primitives  int        // how many primitive elements were brought in
	isExpanded  bool       // whether abbreviations are written out, and must stay so
}

func (b branch) without(i int) branch {
	b.equations = slices.Delete(slices.Clone(b.equations), i, i+1)
	return b
}

func (b branch) withEquations(equations ...poly.Poly) branch {
	b.equations = slices.Concat(b.equations, equations)
	return b
}

func (b branch) withNonZero(polys ...poly.Poly) branch {
	b.nonZero = slices.Concat(b.nonZero, polys)
	return b
}

// maxBoundTerms limits the estimated length of what is kept as not negative. A long one is unlikely to
// have a plain sign, and knowing it only saves work.
const maxBoundTerms = 200

// substitute adds the step v = value. The denominator of value must be known not to be zero.
func (s *solver) substitute(b branch, v poly.Var, value poly.Frac) branch {
	f := s.field
	if !b.isExpanded {
		value = f.Tidy(value)
	}
	put := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			if p.Has(v) {
				polys[i] = f.SubstCleared(p, v, value.Num(), value.Den())
			}
		}
		return polys
	}
	b.equations = put(b.equations)
	b.nonZero = put(b.nonZero)
	var bounds []poly.Frac
	for _, x := range b.nonNegative {
		if x.Len()*value.Len() > maxBoundTerms {
			continue
		}
		if bound, ok := f.SubstFrac(x, v, value); ok {
			bounds = append(bounds, bound)
		}
	}
	if f.VarSigns(v).Within(field.NonNegative) {
		bounds = append(bounds, value)
	}
	b.nonNegative = bounds
	b.steps = append(slices.Clip(b.steps), Step{Var: v, Value: value})
	b.unsolved = withoutVar(b.unsolved, v)
	return b
}

// collectWork is what it costs for each term to collect a polynomial by its unknowns.
const collectWork = 2 * budget.Microsecond

// groups writes p as a polynomial in the unknowns, whose coefficients hold the parameters.
func (s *solver) groups(p poly.Poly) []poly.Group {
	s.field.Meter.Spend(budget.Work(p.Len()) * collectWork)
	return p.Collect(s.isUnknown)
}

// withoutHiddenZeros drops the terms of p whose coefficient is zero once its abbreviations are written out.
func (s *solver) withoutHiddenZeros(p poly.Poly) poly.Poly {
	f := s.field
	for _, group := range s.groups(p) {
		if group.Coef.Len() > 1 && f.IsZero(group.Coef) {
			p = f.Sub(p, f.Mul(group.Coef, field.Monomial(group.Powers)))
		}
	}
	return p
}

// factors returns the distinct irreducible factors of p that hold an unknown.
func (s *solver) factors(p poly.Poly) []poly.Poly {
	f := s.field
	// The common factor of the coefficients is cheap to find, and would be dear to factor.
	var common poly.Poly
	groups := s.groups(p)
	slices.SortFunc(groups, func(a, b poly.Group) int { return a.Coef.Len() - b.Coef.Len() })
	for _, group := range groups {
		common = f.GCD(common, group.Coef)
		if common.IsConst() {
			break
		}
	}
	if !common.IsConst() {
		p, _ = f.Divide(p, common)
	}
	_, all := f.Factor(p)
	factors := make([]poly.Poly, len(all))
	for i, factor := range all {
		factors[i] = factor.Poly
	}
	return factors
}

// sign returns the signs that p can have on the branch, judged term by term, for generic parameters.
func (s *solver) sign(b branch, p poly.Poly) field.Signs {
	sum := field.Zero
	for _, group := range s.groups(p) {
		term := s.field.Sign(group.Coef) &^ field.Zero
		for _, power := range group.Powers {
			signs := s.field.VarSigns(power.Var)
			if slices.ContainsFunc(b.nonZero, poly.Variable(power.Var).Equal) {
				signs &^= field.Zero
			}
			term = term.Times(signs.Pow(int(power.Exp)))
		}
		sum = sum.Plus(term)
		if sum == field.AnySign {
			break
		}
	}
	return sum
}

// mayVanish returns a test of whether an irreducible polynomial can be zero on the branch.
func (s *solver) mayVanish(b branch) func(factor poly.Poly) bool {
	return func(factor poly.Poly) bool {
		return !slices.ContainsFunc(b.nonZero, factor.Equal) && s.sign(b, factor)&field.Zero != 0
	}
}

func (s *solver) isNonZero(b branch, p poly.Poly) bool {
	return !slices.ContainsFunc(s.factors(p), s.mayVanish(b))
}

// normalise leaves a branch with irreducible conditions, and with equations that have no factor that
// cannot vanish, sorted by length. It returns false if the branch has no solution in the ranges.
func (s *solver) normalise(b branch) (branch, bool) {
	var possible bool
	b.nonZero, possible = s.distinctFactors(b.nonZero)
	if !possible {
		return b, false
	}
	equations := slices.Clone(b.equations)
	for _, x := range b.nonNegative {
		signs := s.sign(b, x.Num()).Times(s.sign(b, x.Den()) &^ field.Zero)
		if signs == field.Negative {
			return b, false
		}
		if signs == field.NonPositive {
			equations = append(equations, x.Num()) // it is neither negative nor positive
		}
	}
	b.equations, possible = s.reducedEquations(b, equations)
	return b, possible
}

// distinctFactors returns the factors of polynomials that must not be zero, and false if one is zero.
func (s *solver) distinctFactors(nonZero []poly.Poly) ([]poly.Poly, bool) {
	var distinct []poly.Poly
	for _, p := range nonZero {
		p = s.withoutHiddenZeros(p)
		if p.IsZero() {
			return nil, false
		}
		for _, factor := range s.factors(p) {
			if !slices.ContainsFunc(distinct, factor.Equal) {
				distinct = append(distinct, factor)
			}
		}
	}
	return distinct, true
}

// reducedEquations keeps of each equation the factors that can vanish, and returns false if one has none.
func (s *solver) reducedEquations(b branch, pending []poly.Poly) ([]poly.Poly, bool) {
	var equations []poly.Poly
	mayVanish := s.mayVanish(b)
	for i := 0; i < len(pending); i++ {
		p := s.withoutHiddenZeros(pending[i])
		if p.IsZero() {
			continue
		}
		factors := slices.DeleteFunc(s.factors(p), func(factor poly.Poly) bool { return !mayVanish(factor) })
		if len(factors) == 0 {
			return nil, false
		}
		terms := s.groups(factors[0])
		if len(factors) == 1 && len(terms) > 1 && s.sign(b, factors[0]) != field.AnySign {
			// A sum of terms of one sign is zero only if each is.
			for _, term := range terms {
				pending = append(pending, field.Monomial(term.Powers))
			}
			continue
		}
		product := poly.Int(1)
		for _, factor := range factors {
			product = s.field.Mul(product, factor)
		}
		if !slices.ContainsFunc(equations, product.Equal) {
			equations = append(equations, product)
		}
	}
	slices.SortStableFunc(equations, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	return equations, true
}
