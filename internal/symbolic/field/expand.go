package field

import (
	"slices"

	"epic/internal/symbolic/poly"
)

// This file takes account of what abbreviations and roots stand for. Writing them out is dear, so each
// symbol also has a residue modulo a 61-bit prime: a random one, or for an abbreviation that of its
// definition. A formula whose residue is not 0 is not zero, and only the others need to be written out.
// A root has no residue that fits its quadratic, so formulas with roots are always written out.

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
			next, defined := f.SubstFrac(x, v, value)
			if !defined {
				return next, false
			}
			x = next
		}
	}
	return x, !f.IsZero(x.Den())
}
