package field

import (
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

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

func (f *Field) opaqueKey(op ast.Op, args ...poly.Frac) string {
	key := []string{op.String()}
	for _, arg := range args {
		key = append(key, f.Expand(arg).Key())
	}
	return strings.Join(key, "\x00|")
}

func (f *Field) opaque(op ast.Op, args ...poly.Frac) poly.Frac {
	return f.intern(f.opaqueKey(op, args...), func() Symbol {
		written := make([]*ast.Expr, len(args))
		for i, arg := range args {
			written[i] = f.Write(arg)
		}
		return Symbol{Kind: Opaque, Op: op, Args: args, Expr: ast.New(op, written...), Range: f.rangeOf(op, args)}
	})
}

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

// exp returns a product of powers, one for each term of x.
func (f *Field) exp(x poly.Frac) poly.Frac {
	product := Int(1)
	for _, term := range x.Num().Terms() {
		part := f.Quo(poly.FromTerms([]poly.Term{term}), x.Den())
		n := 1
		if c := part.Num().Terms()[0].Coef; c.CmpAbs(big.NewInt(maxExponent)) <= 0 && !part.Num().IsConst() {
			n = int(new(big.Int).Abs(c).Int64())
			part = f.Over(part, Int(int64(n)))
		}
		product = f.Times(product, f.Raise(f.expOfTerm(part), n))
	}
	return product
}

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

// ln returns a sum, with a term for each factor of x that cannot be negative.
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
	for i, n := range []*big.Int{new(big.Int).Abs(number.Num()), number.Denom()} {
		for _, prime := range smallFactors(n) {
			add(prime.Poly.Frac(), prime.Exp*(1-2*i))
		}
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

// smallFactors splits the positive n into powers of primes below 1000 and what is left.
func smallFactors(n *big.Int) []poly.Factor {
	var factors []poly.Factor
	n = new(big.Int).Set(n)
	quotient, remainder := new(big.Int), new(big.Int)
	for p := int64(2); p < 1000 && n.BitLen() > 1; p++ {
		count := 0
		for ; ; count++ {
			if quotient.QuoRem(n, big.NewInt(p), remainder); remainder.Sign() != 0 {
				break
			}
			n.Set(quotient)
		}
		if count > 0 {
			factors = append(factors, poly.Factor{Poly: poly.Int(p), Exp: count})
		}
	}
	if root := new(big.Int).Sqrt(n); n.BitLen() > 1 && new(big.Int).Mul(root, root).Cmp(n) == 0 {
		return append(factors, poly.Factor{Poly: poly.Const(root), Exp: 2})
	} else if n.BitLen() > 1 {
		return append(factors, poly.Factor{Poly: poly.Const(n), Exp: 1})
	}
	return factors
}

// Sqrt returns the root of x with the squares of positive factors taken out, or false if x is negative.
func (f *Field) Sqrt(x poly.Frac) (poly.Frac, bool) {
	if x.IsZero() || f.SignOf(x) == Negative {
		return x, x.IsZero()
	}
	number, factors := f.signedFactors(x)
	f.Meter.Spend(budget.Work(number.Num().BitLen()+number.Denom().BitLen()) * budget.Microsecond)
	outside, inside := poly.Const(number.Denom()).Frac().Inv(), poly.Int(int64(number.Sign()))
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
			// A negative power of p is an even one, times p^2 or p^3 under the root.
			quarter := factor.Exp >> 2
			outside = f.Times(outside, f.Raise(factor.Poly.Frac(), 2*quarter))
			inside = f.Mul(inside, f.Pow(factor.Poly, factor.Exp-4*quarter))
		}
	}
	if inside.Equal(poly.Int(1)) {
		return outside, true
	}
	return f.Times(outside, f.squareRoot(inside, func() *ast.Expr { return ast.New(ast.OpSqrt, f.Write(inside.Frac())) })), true
}

// maxSquare is the most terms of a formula that ExactRoot tries to factor.
const maxSquare = 60

// ExactRoot returns the root of x, if x is the square of a short formula that is never negative.
func (f *Field) ExactRoot(x poly.Frac) (poly.Frac, bool) {
	if x.Len() > maxSquare {
		return x, false
	}
	if x = f.Expand(x); x.IsZero() || x.Len() > maxSquare {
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
