package field

import (
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/poly"
)

// This file applies functions to quotients. A value that is no quotient becomes an opaque symbol, and the
// same value must always become the same symbol, or the algebra could not cancel it. So each function is
// first brought to a normal form by its laws: exp of a sum is a product, ln of a product is a sum, and
// min, max and abs disappear where the signs of their arguments decide them.

// maxExponent is the largest whole power that is multiplied out.
const maxExponent = 1000

// Apply returns a function or OpPow of args in a normal form, so that exp(a + b) and
// exp(a)*exp(b) come out alike. It returns false where the value is surely not a real number.
func (f *Field) Apply(op ast.Op, args ...poly.Frac) (poly.Frac, bool) {
	x := args[0]
	switch op {
	case ast.OpPow:
		return f.power(x, args[1])
	case ast.OpSqrt:
		return f.Sqrt(x)
	case ast.OpExp:
		return f.exp(x), true
	case ast.OpLn:
		return f.ln(x)
	case ast.OpLog10:
		ten, _ := f.ln(Int(10))
		ln, ok := f.ln(x)
		return f.Over(ln, ten), ok
	case ast.OpAbs:
		return f.abs(x), true
	case ast.OpMin, ast.OpMax:
		for _, y := range args[1:] {
			x = f.extreme(op, x, y)
		}
		return x, true
	case ast.OpFloor, ast.OpCeil:
		return f.round(op, x), true
	case ast.OpMod:
		if args[1].IsZero() {
			return x, false
		}
		return f.Minus(x, f.Times(args[1], f.round(ast.OpFloor, f.Over(x, args[1])))), true
	default:
	}
	if value := operator.Of(op).AtZero; value != nil && x.IsZero() {
		return poly.Rat(value), true
	}
	return f.opaque(op, x), true
}

// intern returns the symbol with the given key, which describe gives if it is new.
func (f *Field) intern(key string, describe func() Symbol) poly.Frac {
	v, ok := f.byKey[key]
	if !ok {
		s := describe()
		s.Varies = s.Varies || slices.ContainsFunc(s.Args, f.Varies)
		v = f.Declare(s)
		f.byKey[key] = v
	}
	return Of(v)
}

// opaqueKey identifies a function of some arguments, however those are abbreviated.
func (f *Field) opaqueKey(op ast.Op, args ...poly.Frac) string {
	key := []string{op.String()}
	for _, arg := range args {
		key = append(key, f.Expand(arg).Key())
	}
	return strings.Join(key, "\x00|")
}

// opaque returns the symbol for a function of some arguments, as they are.
func (f *Field) opaque(op ast.Op, args ...poly.Frac) poly.Frac {
	return f.intern(f.opaqueKey(op, args...), func() Symbol {
		written := make([]*ast.Expr, len(args))
		for i, arg := range args {
			written[i] = f.Write(arg)
		}
		return Symbol{Kind: Opaque, Op: op, Args: args, Expr: ast.New(op, written...), Range: f.rangeOf(op, args)}
	})
}

// rangeOf returns the range of a function, as far as the signs of its arguments narrow it.
func (f *Field) rangeOf(op ast.Op, args []poly.Frac) ast.Range {
	one := big.NewRat(1, 1)
	switch op {
	case ast.OpPi:
		return ast.Range{Lo: big.NewRat(314159, 100000), Hi: big.NewRat(314160, 100000), LoOpen: true, HiOpen: true}
	case ast.OpExp:
		r, s := Positive.Range(), f.SignOf(args[0])
		if s.Within(NonNegative) {
			r.Lo, r.LoOpen = one, s == Positive
		} else if s.Within(NonPositive) {
			r.Hi, r.HiOpen = one, s == Negative
		}
		return r
	case ast.OpLn:
		return f.SignOf(f.Minus(args[0], Int(1))).Range()
	case ast.OpPow:
		if s := f.SignOf(args[0]); s.Within(NonNegative) {
			return (s | Positive).Range()
		}
	case ast.OpMin, ast.OpMax:
		return (f.SignOf(args[0]) | f.SignOf(args[1])).Range()
	default:
	}
	row := operator.Of(op)
	if row.KeepsSign && row.Range == (ast.Range{}) {
		return f.SignOf(args[0]).Range()
	}
	return row.Range
}

// power multiplies out whole powers, and writes halves with a square root. Any other power is opaque.
func (f *Field) power(base, exponent poly.Frac) (poly.Frac, bool) {
	n, constant := exponent.Rat()
	switch {
	case base.IsZero() && constant && n.Sign() == 0:
		return Int(1), true
	case base.IsZero():
		return base, f.SignOf(exponent) == Positive
	case base.Equal(Int(1)):
		return base, true
	case !constant || n.Num().CmpAbs(big.NewInt(maxExponent)) > 0:
		return f.opaque(ast.OpPow, base, exponent), true
	case n.IsInt():
		return f.Raise(base, int(n.Num().Int64())), true
	case n.Denom().Cmp(big.NewInt(2)) == 0:
		root, ok := f.Sqrt(base)
		if !ok {
			return root, false
		}
		return f.Raise(root, int(n.Num().Int64())), true
	}
	return f.opaque(ast.OpPow, base, exponent), true
}

// exp returns a product with one power for each term of x: exp(a + 2*b) is exp(a)*exp(b)^2.
func (f *Field) exp(x poly.Frac) poly.Frac {
	product := Int(1)
	for _, term := range x.Num().Terms() {
		part := f.Quo(poly.FromTerms([]poly.Term{term}), x.Den())
		n := 1
		coef := part.Num().Terms()[0].Coef
		if coef.CmpAbs(big.NewInt(maxExponent)) <= 0 && !part.Num().IsConst() {
			n = int(new(big.Int).Abs(coef).Int64())
			part = f.Over(part, Int(int64(n)))
		}
		product = f.Times(product, f.Raise(f.expOfTerm(part), n))
	}
	return product
}

// expOfTerm uses exp(ln(a)) = a, and exp(-x) = 1/exp(x) if the latter already has a symbol.
func (f *Field) expOfTerm(x poly.Frac) poly.Frac {
	if v, ok := AsVar(x); ok && f.symbols[v].Op == ast.OpLn {
		return f.symbols[v].Args[0]
	}
	if v, ok := AsVar(x.Neg()); ok && f.symbols[v].Op == ast.OpLn {
		return f.symbols[v].Args[0].Inv()
	}
	if v, ok := f.byKey[f.opaqueKey(ast.OpExp, x.Neg())]; ok {
		return Of(v).Inv()
	}
	return f.opaque(ast.OpExp, x)
}

// A signedFactor is a factor with a negative exponent if it stands below the line.
type signedFactor struct {
	poly.Factor
	signs Signs
}

// signedFactors splits x into a number and factors, none of which is known to be negative.
func (f *Field) signedFactors(x poly.Frac) (*big.Rat, []signedFactor) {
	above, factors := f.Factor(x.Num())
	below, divisors := f.Factor(x.Den())
	number := new(big.Rat).SetFrac(above, below)
	var all []signedFactor
	for i, factor := range slices.Concat(factors, divisors) {
		s := f.Sign(factor.Poly)
		if i >= len(factors) {
			factor.Exp = -factor.Exp
		}
		if s.Within(NonPositive) {
			factor.Poly, s = factor.Poly.Neg(), s.Neg()
			if factor.Exp%2 != 0 {
				number.Neg(number)
			}
		}
		all = append(all, signedFactor{factor, s})
	}
	return number, all
}

// ln returns a sum, with a term for each small prime and each factor of x that cannot be negative. The
// other factors stay together, since only their product is known to be positive.
func (f *Field) ln(x poly.Frac) (poly.Frac, bool) {
	if f.SignOf(x).Within(NonPositive) {
		return x, false
	}
	number, factors := f.signedFactors(x)
	var sum poly.Frac
	add := func(arg poly.Frac, times int) {
		term := poly.Frac{}
		if v, ok := AsVar(arg); ok && f.symbols[v].Op == ast.OpExp {
			term = f.symbols[v].Args[0]
		} else if !arg.Equal(Int(1)) {
			term = f.opaque(ast.OpLn, arg)
		}
		sum = f.Plus(sum, f.Times(Int(int64(times)), term))
	}
	for _, prime := range smallFactors(new(big.Int).Abs(number.Num())) {
		add(prime.Poly.Frac(), prime.Exp)
	}
	for _, prime := range smallFactors(number.Denom()) {
		add(prime.Poly.Frac(), -prime.Exp)
	}
	rest := Int(int64(number.Sign()))
	for _, factor := range factors {
		if factor.signs.Within(NonNegative) {
			add(factor.Poly.Frac(), factor.Exp)
		} else {
			rest = f.Times(rest, f.Raise(factor.Poly.Frac(), factor.Exp))
		}
	}
	add(rest, 1)
	return sum, true
}

// maxTrialDivisor bounds the primes that are split off a number. The numbers of models are short decimals.
const maxTrialDivisor = 1000

// smallFactors splits the positive n into powers of small primes and what is left, as a square if it is one.
func smallFactors(n *big.Int) []poly.Factor {
	var factors []poly.Factor
	n = new(big.Int).Set(n)
	quotient, remainder := new(big.Int), new(big.Int)
	for p := int64(2); p < maxTrialDivisor && n.BitLen() > 1; p++ {
		count := 0
		for {
			quotient.QuoRem(n, big.NewInt(p), remainder)
			if remainder.Sign() != 0 {
				break
			}
			n.Set(quotient)
			count++
		}
		if count > 0 {
			factors = append(factors, poly.Factor{Poly: poly.Int(p), Exp: count})
		}
	}
	if n.BitLen() <= 1 {
		return factors
	}
	if root := new(big.Int).Sqrt(n); new(big.Int).Mul(root, root).Cmp(n) == 0 {
		return append(factors, poly.Factor{Poly: poly.Const(root), Exp: 2})
	}
	return append(factors, poly.Factor{Poly: poly.Const(n), Exp: 1})
}

// extreme returns the min or max of two values. Both orders of them share one symbol.
func (f *Field) extreme(op ast.Op, x, y poly.Frac) poly.Frac {
	s := f.SignOf(f.Minus(x, y))
	if op == ast.OpMin {
		s = s.Neg()
	}
	switch {
	case s.Within(NonNegative):
		return x
	case s.Within(NonPositive):
		return y
	}
	if v, ok := f.byKey[f.opaqueKey(op, y, x)]; ok {
		return Of(v)
	}
	return f.opaque(op, x, y)
}

// round returns the floor or ceiling of x.
func (f *Field) round(op ast.Op, x poly.Frac) poly.Frac {
	n, ok := x.Rat()
	if !ok {
		return f.opaque(op, x)
	}
	whole := new(big.Int).Div(n.Num(), n.Denom()) // rounds down, as the denominator is positive
	if op == ast.OpCeil && !n.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return poly.Const(whole).Frac()
}
