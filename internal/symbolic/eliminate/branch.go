package eliminate

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A branch is one case of a problem, part of the way to its solution. Branches share their slices.
type branch struct {
	equations []poly.Poly
	nonZero   []poly.Poly
	// nonNegative are known from the ranges of the unknowns that were removed.
	nonNegative []poly.Frac
	steps       []Step
	open        []poly.Var // the unknowns without a step
	mixtures    int
	plain       bool // whether abbreviations are written out, and must stay so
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

// substitute adds the step v = value. The denominator of value must be known not to be zero.
func (s *solver) substitute(b branch, v poly.Var, value poly.Frac) branch {
	if !b.plain {
		value = s.Tidy(value)
	}
	put := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			if p.Has(v) {
				polys[i] = s.SubstCleared(p, v, value.Num(), value.Den())
			}
		}
		return polys
	}
	b.equations, b.nonZero = put(b.equations), put(b.nonZero)
	var bounds []poly.Frac
	for _, x := range b.nonNegative {
		// A long one is unlikely to have a plain sign, and knowing it is only a help.
		if x.Len()*value.Len() <= 200 {
			if x, ok := s.SubstFrac(x, v, value); ok {
				bounds = append(bounds, x)
			}
		}
	}
	if s.VarSigns(v).Within(field.NonNegative) {
		bounds = append(bounds, value)
	}
	b.nonNegative = bounds
	b.steps = append(slices.Clip(b.steps), Step{v, value})
	b.open = slices.DeleteFunc(slices.Clone(b.open), func(w poly.Var) bool { return w == v })
	return b
}

// groups writes p as a polynomial in the unknowns.
func (s *solver) groups(p poly.Poly) []poly.Group {
	s.Meter.Spend(budget.Work(p.Len()) * 2 * budget.Microsecond)
	return p.Collect(s.isUnknown)
}

// clean drops the terms of p whose coefficient is zero behind its abbreviations.
func (s *solver) clean(p poly.Poly) poly.Poly {
	for _, group := range s.groups(p) {
		if group.Coef.Len() > 1 && s.IsZero(group.Coef) {
			p = s.Sub(p, s.Mul(group.Coef, field.Monomial(group.Powers)))
		}
	}
	return p
}

// factors returns the distinct irreducible factors of p that hold an unknown.
func (s *solver) factors(p poly.Poly) []poly.Poly {
	// The common factor of the coefficients is cheap to find, and would be dear to factor.
	var common poly.Poly
	groups := s.groups(p)
	slices.SortFunc(groups, func(a, b poly.Group) int { return a.Coef.Len() - b.Coef.Len() })
	for _, group := range groups {
		if common = s.GCD(common, group.Coef); common.IsConst() {
			break
		}
	}
	if !common.IsConst() {
		p, _ = s.Divide(p, common)
	}
	_, all := s.Factor(p)
	factors := make([]poly.Poly, len(all))
	for i, factor := range all {
		factors[i] = factor.Poly
	}
	return factors
}

// sign returns the signs that p can have on the branch, for generic parameters.
func (s *solver) sign(b branch, p poly.Poly) field.Signs {
	sum := field.Zero
	for _, group := range s.groups(p) {
		term := s.Sign(group.Coef) &^ field.Zero
		for _, power := range group.Powers {
			signs := s.VarSigns(power.Var)
			if slices.ContainsFunc(b.nonZero, poly.Variable(power.Var).Equal) {
				signs &^= field.Zero
			}
			term = term.Times(signs.Pow(int(power.Exp)))
		}
		if sum = sum.Plus(term); sum == field.AnySign {
			break
		}
	}
	return sum
}

func (s *solver) isNonZeroFactor(b branch, factor poly.Poly) bool {
	return slices.ContainsFunc(b.nonZero, factor.Equal) || s.sign(b, factor)&field.Zero == 0
}

func (s *solver) isNonZero(b branch, p poly.Poly) bool {
	return !slices.ContainsFunc(s.factors(p), func(factor poly.Poly) bool { return !s.isNonZeroFactor(b, factor) })
}

// normalise takes the factors that cannot vanish out of the equations, and sorts them by length.
// It returns false if the branch has no solution in the ranges.
func (s *solver) normalise(b branch) (branch, bool) {
	pending, conditions := slices.Clone(b.equations), b.nonZero
	b.equations, b.nonZero = nil, nil
	for _, p := range conditions {
		if p = s.clean(p); p.IsZero() {
			return b, false
		}
		for _, factor := range s.factors(p) {
			if !slices.ContainsFunc(b.nonZero, factor.Equal) {
				b.nonZero = append(b.nonZero, factor)
			}
		}
	}
	for _, x := range b.nonNegative {
		switch s.sign(b, x.Num()).Times(s.sign(b, x.Den()) &^ field.Zero) {
		case field.Negative:
			return b, false
		case field.NonPositive:
			pending = append(pending, x.Num())
		default:
		}
	}
	for i := 0; i < len(pending); i++ {
		p := s.clean(pending[i])
		if p.IsZero() {
			continue
		}
		factors := slices.DeleteFunc(s.factors(p), func(factor poly.Poly) bool { return s.isNonZeroFactor(b, factor) })
		if len(factors) == 0 {
			return b, false
		}
		if groups := s.groups(factors[0]); len(factors) == 1 && len(groups) > 1 && s.sign(b, factors[0]) != field.AnySign {
			// A sum of terms of one sign is zero only if each is.
			for _, group := range groups {
				pending = append(pending, field.Monomial(group.Powers))
			}
			continue
		}
		p = poly.Int(1)
		for _, factor := range factors {
			p = s.Mul(p, factor)
		}
		if !slices.ContainsFunc(b.equations, p.Equal) {
			b.equations = append(b.equations, p)
		}
	}
	slices.SortStableFunc(b.equations, func(p, q poly.Poly) int { return p.Len() - q.Len() })
	return b, true
}

// surelyIrreducible reports whether the solution's polynomial stays irreducible, and prime to the
// conditions, once abbreviations are written out. Numbers in their place keep that work small:
// a factor would survive them.
func (s *solver) surelyIrreducible(solution Solution, nonZero []poly.Poly) bool {
	all := slices.Concat(nonZero, []poly.Poly{solution.Minimal})
	if !slices.ContainsFunc(all, func(p poly.Poly) bool { return s.Holds(p.Frac(), field.Alias) }) {
		return true
	}
	for attempt := range uint64(3) {
		numbers := s.numbers(attempt, solution.Root)
		minimal := s.Specialize(solution.Minimal, numbers).Num()
		_, factors := s.Factor(minimal)
		if len(factors) != 1 || factors[0].Poly.Degree(solution.Root) != solution.Minimal.Degree(solution.Root) {
			continue
		}
		if !slices.ContainsFunc(nonZero, func(p poly.Poly) bool {
			return s.PseudoRem(s.Specialize(p, numbers).Num(), minimal, solution.Root).IsZero()
		}) {
			return true
		}
	}
	return false
}

// expanded returns b with its abbreviations written out.
func (s *solver) expanded(b branch) branch {
	expand := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			polys[i] = s.Expand(p.Frac()).Num()
		}
		return polys
	}
	b.equations, b.nonZero, b.nonNegative, b.plain = expand(b.equations), expand(b.nonZero), nil, true
	return b
}

// numbers gives each variable but keep a whole number, or the value that follows for an abbreviation.
func (s *solver) numbers(seed uint64, keep poly.Var) func(poly.Var) *big.Rat {
	known := map[poly.Var]*big.Rat{keep: nil}
	var value func(poly.Var) *big.Rat
	value = func(v poly.Var) *big.Rat {
		x, ok := known[v]
		if ok {
			return x
		}
		x = big.NewRat(int64(2+field.Scramble(seed<<32+uint64(v))%10007), 1)
		if symbol := s.Symbol(v); symbol.Kind == field.Alias {
			if den := symbol.Def.Den().EvalRat(value); den.Sign() != 0 {
				x.Quo(symbol.Def.Num().EvalRat(value), den)
			}
		}
		known[v] = x
		return x
	}
	return value
}
