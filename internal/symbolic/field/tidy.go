package field

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file chooses which abbreviations a formula should use. It is a greedy search: each factor tries
// writing out one abbreviation at a time, and keeps the change if that makes it shorter.

// tidyWork bounds the work of Tidy, which only makes a formula nicer.
const tidyWork = 20 * budget.Millisecond

// Tidy returns x with those abbreviations written out that hide a cancellation, as in
// (mu + gamma) - gamma, and with factors abbreviated that have a symbol.
func (f *Field) Tidy(x poly.Frac) poly.Frac {
	if x.IsZero() || f.IsZero(x.Num()) {
		return poly.Frac{}
	}
	if x.Num().Len() == 1 && x.Den().Len() == 1 {
		return x
	}
	best := x
	// An attempt that runs out leaves x as it is.
	_ = f.Meter.Try(tidyWork, func() {
		best = f.Over(f.tidyProduct(x.Num()), f.tidyProduct(x.Den()))
	})
	return best
}

// tidyProduct tidies each irreducible factor of p.
func (f *Field) tidyProduct(p poly.Poly) poly.Frac {
	content, factors := f.Factor(p)
	product := poly.Const(content).Frac()
	for _, factor := range factors {
		product = f.Times(product, f.Raise(f.tidySum(factor.Poly), factor.Exp))
	}
	return product
}

// maxTidyTerms is the longest sum in which Tidy looks for cancellations.
const (
	// maxTidyTerms is the longest sum in which Tidy looks for cancellations.
	maxTidyTerms = 60
	// shortSumTerms is the longest formula that counts as short, and so is cheap to write out.
	shortSumTerms = 8
)

// isShortSum reports whether v abbreviates a few terms of low degree, such as a sum of rates.
func (f *Field) isShortSum(v poly.Var) bool {
	s := f.symbols[v]
	if s.Kind != Alias || !s.Def.Den().IsConst() {
		return false
	}
	return s.Def.Num().TotalDegree() <= 2 && s.Def.Len() <= shortSumTerms
}

// tidySum returns the lightest form of an irreducible polynomial that the search finds.
func (f *Field) tidySum(p poly.Poly) poly.Frac {
	best := f.Contract(p.Frac())
	if p.Len() == 1 || p.Len() > maxTidyTerms {
		return best
	}
	weight := f.Weight(best)
	keepIfLighter := func(x poly.Frac) bool {
		if x.Num().Len() > 2*p.Len() {
			return false
		}
		x = f.Contract(x)
		w := f.Weight(x)
		if w >= weight {
			return false
		}
		best, weight = x, w
		return true
	}
	for improved := true; improved; {
		improved = false
		for _, v := range slices.Backward(best.Vars()) {
			if !f.isShortSum(v) || !best.Has(v) {
				continue
			}
			if x, ok := f.SubstFrac(best, v, f.symbols[v].Def); ok && keepIfLighter(x) {
				improved = true
			}
		}
	}
	// Some cancellations show only when several abbreviations are written out together.
	if best.Len() <= shortSumTerms {
		keepIfLighter(f.ExpandIf(best, f.isShortSum))
	}
	return best
}

// Contract puts symbols in place of the factors of x that they abbreviate.
func (f *Field) Contract(x poly.Frac) poly.Frac {
	contract := func(p poly.Poly) poly.Poly {
		if p.Len() == 1 {
			return p
		}
		content, factors := f.Factor(p)
		factors = slices.Clone(factors)
		changed := false
		for i, factor := range factors {
			if factor.Poly.Len() == 1 {
				continue
			}
			if v, ok := f.Abbreviation(factor.Poly.Frac()); ok && !f.symbols[v].Varies {
				factors[i].Poly, changed = poly.Variable(v), true
			} else if v, ok := f.Abbreviation(factor.Poly.Neg().Frac()); ok && !f.symbols[v].Varies {
				factors[i].Poly, changed = poly.Variable(v).Neg(), true
			}
		}
		if !changed {
			return p
		}
		return f.Product(content, factors)
	}
	if x.IsZero() {
		return x
	}
	return f.Quo(contract(x.Num()), contract(x.Den()))
}

// Weight estimates how long x is when it is written in factors: 2 for each symbol, and 1 for each sign between terms.
func (f *Field) Weight(x poly.Frac) int {
	weight := 0
	for _, p := range []poly.Poly{x.Num(), x.Den()} {
		_, factors := f.Factor(p)
		for _, factor := range factors {
			for _, term := range factor.Poly.Terms() {
				weight++
				for _, power := range term.Powers {
					weight += f.symbolWeight(power.Var)
				}
			}
			weight--
		}
	}
	return weight
}

// symbolWeight counts a name as 2. An abbreviation without one counts as its terms and the signs between them.
func (f *Field) symbolWeight(v poly.Var) int {
	if s := f.symbols[v]; s.Kind == Alias && s.isAnonymous() {
		return 3*s.Def.Num().Len() - 2
	}
	return 2
}
