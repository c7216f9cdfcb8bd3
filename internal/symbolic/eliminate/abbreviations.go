package eliminate

// Abbreviations such as k = a + b keep the equations short, but factoring treats them as independent
// symbols, and so may miss a factor: x^2 - k*x + a*b looks irreducible. This file brings them in, finds
// out whether they hide something in a result, and if so writes them out again.

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// abbreviated returns the numerator of e, with the coefficients of each of its factors shortened.
func (s *solver) abbreviated(e poly.Frac) poly.Poly {
	f := s.field
	p := s.withoutHiddenZeros(e.Num())
	if s.problem.Abbreviate == nil || p.IsZero() {
		return p
	}
	product := poly.Int(1)
	for _, factor := range s.factors(p) {
		var sum poly.Frac
		for _, group := range factor.Collect(s.isUnknown) {
			coefficient := s.problem.Abbreviate(group.Coef.Frac())
			sum = f.Plus(sum, f.Times(coefficient, field.Monomial(group.Powers).Frac()))
		}
		product = f.Mul(product, sum.Num())
	}
	return product
}

const (
	// specialisations is how many sets of numbers are tried, since an unlucky one may add a factor.
	specialisations = 3
	// numberRange is large enough to make that rare, and small enough to keep the coefficients short.
	numberRange = 10007
)

// staysIrreducible reports whether the solution's polynomial is proved to stay irreducible, and prime
// to the conditions, once abbreviations are written out. It puts numbers in place of the parameters,
// which is far cheaper, and which any factor would survive.
func (s *solver) staysIrreducible(solution Solution, nonZero []poly.Poly) bool {
	f, root := s.field, solution.Root
	isAbbreviated := func(p poly.Poly) bool { return f.Holds(p.Frac(), field.Alias) }
	if !slices.ContainsFunc(nonZero, isAbbreviated) && !isAbbreviated(solution.Minimal) {
		return true
	}
	for seed := range uint64(specialisations) {
		numbers := s.numbers(seed, root)
		minimal := f.Specialize(solution.Minimal, numbers).Num()
		_, factors := f.Factor(minimal)
		if len(factors) != 1 || factors[0].Poly.Degree(root) != solution.Minimal.Degree(root) {
			continue
		}
		vanishes := func(p poly.Poly) bool {
			return f.PseudoRem(f.Specialize(p, numbers).Num(), minimal, root).IsZero()
		}
		if !slices.ContainsFunc(nonZero, vanishes) {
			return true
		}
	}
	return false
}

// numbers gives each variable but keep a whole number, or the value that follows for an abbreviation.
func (s *solver) numbers(seed uint64, keep poly.Var) func(poly.Var) *big.Rat {
	known := map[poly.Var]*big.Rat{keep: nil}
	var value func(poly.Var) *big.Rat
	value = func(v poly.Var) *big.Rat {
		if x, ok := known[v]; ok {
			return x
		}
		x := big.NewRat(int64(2+field.Scramble(seed<<32+uint64(v))%numberRange), 1)
		if symbol := s.field.Symbol(v); symbol.Kind == field.Alias {
			if den := symbol.Def.Den().EvalRat(value); den.Sign() != 0 {
				x.Quo(symbol.Def.Num().EvalRat(value), den)
			}
		}
		known[v] = x
		return x
	}
	return value
}

// expanded returns b with its abbreviations written out.
func (s *solver) expanded(b branch) branch {
	expand := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			polys[i] = s.field.Expand(p.Frac()).Num()
		}
		return polys
	}
	b.equations = expand(b.equations)
	b.nonZero = expand(b.nonZero)
	b.nonNegative = nil
	b.isExpanded = true
	return b
}
