package field

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// residue gives v a value modulo poly.Prime that agrees with what an alias stands for.
func (f *Field) residue(v poly.Var) uint64 {
	if s := f.symbols[v]; s.Kind == Alias {
		return f.Residue(s.Def)
	}
	return Scramble(uint64(v)) % poly.Prime
}

// Scramble returns a number that looks random: one round of SplitMix64 (Steele, Lea and Flood 2014).
func Scramble(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Residue returns a fingerprint of x that is the same however x is abbreviated.
func (f *Field) Residue(x poly.Frac) uint64 {
	at := func(v poly.Var) uint64 { return f.residues[v] }
	return poly.MulMod(x.Num().EvalMod(at), poly.InvMod(x.Den().EvalMod(at)))
}

// IsZero reports whether p is zero once its abbreviations and roots are taken into account.
// True is a proof. False is one if the roots and opaque symbols in p are unrelated.
func (f *Field) IsZero(p poly.Poly) bool {
	if p.IsZero() {
		return true
	}
	if p.EvalMod(func(v poly.Var) uint64 { return f.residues[v] }) != 0 && !f.Holds(p.Frac(), Root) {
		return false
	}
	return f.Reduce(f.Expand(p.Frac())).IsZero()
}

// Same reports whether x and y are the same function, in the sense of IsZero.
func (f *Field) Same(x, y poly.Frac) bool {
	if x.Equal(y) {
		return true
	}
	if f.Residue(x) != f.Residue(y) && !f.Holds(x, Root) && !f.Holds(y, Root) {
		return false
	}
	return f.IsZero(f.Minus(x, y).Num())
}

// Expand writes out all abbreviations in x.
func (f *Field) Expand(x poly.Frac) poly.Frac {
	for _, v := range slices.Backward(x.Vars()) {
		if f.symbols[v].Kind != Alias {
			continue
		}
		def, ok := f.expanded[v]
		if !ok {
			def = f.Expand(f.symbols[v].Def)
			f.expanded[v] = def
		}
		if y, ok := f.SubstFrac(x, v, def); ok {
			x = y
		}
	}
	return x
}

// ExpandIf writes out the abbreviations that open accepts, wherever they come to stand in x.
func (f *Field) ExpandIf(x poly.Frac, open func(poly.Var) bool) poly.Frac {
	for _, v := range slices.Backward(f.Closure(x.Vars())) {
		if f.symbols[v].Kind == Alias && x.Has(v) && open(v) {
			if y, ok := f.SubstFrac(x, v, f.symbols[v].Def); ok {
				x = y
			}
		}
	}
	return x
}

// Reduce takes the squares of roots out of x, which must be free of abbreviations.
func (f *Field) Reduce(x poly.Frac) poly.Frac {
	for _, v := range slices.Backward(f.Closure(x.Vars())) {
		if f.symbols[v].Kind == Root && (x.Num().Degree(v) > 1 || x.Den().Degree(v) > 1) {
			minimal := f.Expand(f.symbols[v].Minimal.Frac()).Num()
			if den := f.Remainder(x.Den(), minimal, v); !den.IsZero() {
				x = f.Over(f.Remainder(x.Num(), minimal, v), den)
			}
		}
	}
	return x
}

// Remainder returns the value of p where modulus is zero, with a lower degree in v than that.
func (f *Field) Remainder(p, modulus poly.Poly, v poly.Var) poly.Frac {
	n := modulus.Degree(v)
	lead := modulus.Coeffs(v)[n]
	scale := poly.Int(1)
	for p.Degree(v) >= n {
		d := p.Degree(v)
		top := f.Mul(p.Coeffs(v)[d], f.Pow(poly.Variable(v), d-n))
		p = f.Sub(f.Mul(p, lead), f.Mul(top, modulus))
		scale = f.Mul(scale, lead)
	}
	return f.Quo(p, scale)
}

// Substitute puts values in place of variables, one after another from the lowest, and reports
// whether the denominator stayed clear of zero. It does not look into what symbols stand for.
func (f *Field) Substitute(x poly.Frac, values map[poly.Var]poly.Frac) (poly.Frac, bool) {
	for _, v := range x.Vars() {
		if value, ok := values[v]; ok {
			if x, ok = f.SubstFrac(x, v, value); !ok {
				return x, false
			}
		}
	}
	return x, !f.IsZero(x.Den())
}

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
	// An attempt that runs out leaves the form that it had reached.
	_ = f.Meter.Try(20*budget.Millisecond, func() {
		best = f.Over(f.tidyProduct(x.Num()), f.tidyProduct(x.Den()))
	})
	return best
}

func (f *Field) tidyProduct(p poly.Poly) poly.Frac {
	content, factors := f.Factor(p)
	product := poly.Const(content).Frac()
	for _, factor := range factors {
		product = f.Times(product, f.Raise(f.tidySum(factor.Poly), factor.Exp))
	}
	return product
}

// maxTidyTerms is the longest sum in which Tidy looks for cancellations.
const maxTidyTerms = 60

func (f *Field) tidySum(p poly.Poly) poly.Frac {
	best := f.Contract(p.Frac())
	if p.Len() == 1 || p.Len() > maxTidyTerms {
		return best
	}
	isSum := func(v poly.Var) bool {
		s := f.symbols[v]
		return s.Kind == Alias && s.Def.Den().IsConst() && s.Def.Num().TotalDegree() <= 2 && s.Def.Len() <= 8
	}
	weight := f.Weight(best)
	try := func(x poly.Frac) bool {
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
			if isSum(v) && best.Has(v) {
				x, ok := f.SubstFrac(best, v, f.symbols[v].Def)
				improved = ok && try(x) || improved
			}
		}
	}
	if best.Len() <= 8 {
		try(f.ExpandIf(best, isSum))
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

// Weight estimates how long x is when it is written in factors.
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

func (f *Field) symbolWeight(v poly.Var) int {
	if s := f.symbols[v]; s.Kind == Alias && s.Name == "" && s.Stem == "" {
		return 3*s.Def.Num().Len() - 2
	}
	return 2
}
