package field

import (
	"math/big"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file makes the symbols of the kind Root. Unlike an opaque symbol, each has a known quadratic, by
// which [Field.Reduce] can remove its square. Square roots are such symbols, and so is abs(p), as the
// root of p^2.

// Sqrt returns the root of x with the squares of positive factors taken out, or false if x is negative.
func (f *Field) Sqrt(x poly.Frac) (poly.Frac, bool) {
	if x.IsZero() || f.SignOf(x) == Negative {
		return x, x.IsZero()
	}
	number, factors := f.signedFactors(x)
	f.Meter.Spend(budget.Work(number.Num().BitLen()+number.Denom().BitLen()) * budget.Microsecond)
	// The result is outside*sqrt(inside). For the number, sqrt(a/b) = sqrt(a*b)/b.
	outside := poly.Const(number.Denom()).Frac().Inv()
	inside := poly.Int(int64(number.Sign()))
	whole := new(big.Int).Mul(number.Num(), number.Denom())
	for _, prime := range smallFactors(whole.Abs(whole)) {
		factors = append(factors, signedFactor{prime, Positive})
	}
	for _, factor := range factors {
		half, odd := factor.Exp>>1, factor.Exp&1
		switch {
		case factor.signs.Within(NonNegative):
			outside = f.Times(outside, f.Raise(factor.Poly.Frac(), half))
			inside = f.Mul(inside, f.Pow(factor.Poly, odd))
		case factor.Exp > 0:
			inside = f.Mul(inside, f.Pow(factor.Poly, factor.Exp))
		default:
			// The sign of p is unknown, so only p^4 can leave the root, as p^2. Enough of those leave for
			// the power that stays not to be negative.
			quarter := factor.Exp >> 2
			outside = f.Times(outside, f.Raise(factor.Poly.Frac(), 2*quarter))
			inside = f.Mul(inside, f.Pow(factor.Poly, factor.Exp-4*quarter))
		}
	}
	if inside.Equal(poly.Int(1)) {
		return outside, true
	}
	write := func() *ast.Expr { return ast.New(ast.OpSqrt, f.Write(inside.Frac())) }
	return f.Times(outside, f.squareRoot(inside, write)), true
}

// maxSquare is the most terms of a formula that ExactRoot tries to factor.
const maxSquare = 60

// ExactRoot returns the root of x, if x is the square of a short formula that is never negative.
func (f *Field) ExactRoot(x poly.Frac) (poly.Frac, bool) {
	if x.Len() > maxSquare {
		return x, false
	}
	x = f.Expand(x)
	if x.IsZero() || x.Len() > maxSquare {
		return x, x.IsZero()
	}
	number, factors := f.signedFactors(x)
	if number.Sign() < 0 {
		return x, false
	}
	content := new(big.Rat).SetFrac(new(big.Int).Sqrt(number.Num()), new(big.Int).Sqrt(number.Denom()))
	if new(big.Rat).Mul(content, content).Cmp(number) != 0 {
		return x, false
	}
	root := poly.Rat(content)
	for _, factor := range factors {
		if factor.Exp%2 != 0 || !factor.signs.Within(NonNegative) {
			return x, false
		}
		root = f.Times(root, f.Raise(factor.Poly.Frac(), factor.Exp/2))
	}
	return root, true
}

// squareRoot returns the symbol z with z^2 = p. If it is new, write gives its formula.
func (f *Field) squareRoot(p poly.Poly, write func() *ast.Expr) poly.Frac {
	return f.intern(f.opaqueKey(ast.OpSqrt, p.Frac()), func() Symbol {
		s := Symbol{Kind: Root, Op: ast.OpSqrt, Args: []poly.Frac{p.Frac()}, Expr: write()}
		s.Range = (f.Sign(p) & NonNegative).Range()
		s.Minimal = f.Sub(f.Pow(poly.Variable(poly.Var(f.Len())), 2), p)
		return s
	})
}

// LargerRoot returns a symbol for the larger root of k[2]*z^2 + k[1]*z + k[0], where k[2] is
// positive. If it is new, describe gives its name, formula and range.
func (f *Field) LargerRoot(k []poly.Poly, describe func() Symbol) poly.Var {
	v, _ := AsVar(f.intern(f.opaqueKey(ast.OpList, f.Quo(k[0], k[2]), f.Quo(k[1], k[2])), func() Symbol {
		s := describe()
		s.Kind, s.Minimal = Root, f.FromCoeffs(poly.Var(f.Len()), k)
		s.Varies = f.Varies(f.Quo(k[0], k[2])) || f.Varies(f.Quo(k[1], k[2]))
		return s
	}))
	return v
}

// abs returns |x|, with a symbol for its numerator or denominator only if the sign of that is open.
func (f *Field) abs(x poly.Frac) poly.Frac {
	switch s := f.SignOf(x); {
	case s.Within(NonNegative):
		return x
	case s.Within(NonPositive):
		return x.Neg()
	}
	abs := func(p poly.Poly) poly.Frac {
		if s := f.Sign(p); s.Within(NonNegative) || s.Within(NonPositive) {
			return f.abs(p.Frac())
		}
		return f.squareRoot(f.Mul(p, p), func() *ast.Expr { return ast.New(ast.OpAbs, f.Write(p.Frac())) })
	}
	return f.Over(abs(x.Num()), abs(x.Den()))
}
