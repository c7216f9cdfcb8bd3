package solution

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A pair is the roots of an irreducible quadratic: first and second if they are real, and else
// first ± i*second.
type pair struct {
	isReal        bool
	first, second poly.Frac
	discriminant  poly.Frac
}

// invert returns the function with the transform x, as the sum of the residues of x*exp(z*t). It is
// nil if a pole is the root of a cubic, or if poles meet at the model's values.
func (l *linear) invert(x poly.Frac, block matrix.Matrix) *ast.Expr {
	f := l.f
	_, poles := f.Factor(x.Den())
	poles = slices.DeleteFunc(slices.Clone(poles), func(p poly.Factor) bool { return !p.Poly.Has(l.z) })
	for k, pole := range poles {
		if pole.Poly.Degree(l.z) > 2 {
			return nil
		}
		for _, other := range poles[:k] {
			if !l.divisor(f.Resultant(pole.Poly, other.Poly, l.z).Frac()) {
				return nil
			}
		}
	}
	var modes []*ast.Expr
	for _, pole := range poles {
		k := pole.Poly.Coeffs(l.z)
		monic := f.Quo(pole.Poly, k[len(k)-1])
		regular := f.Times(x, f.Raise(monic, pole.Exp))
		if len(k) == 2 {
			modes = append(modes, l.realMode(regular, f.Quo(k[0].Neg(), k[1]), pole.Exp))
			continue
		}
		p := l.pairOf(f.Quo(k[1], k[2]), f.Quo(k[0], k[2]), block)
		switch {
		case p == nil:
			return nil
		case p.isReal:
			modes = append(modes, l.realMode(l.without(regular, p.second, pole.Exp), p.first, pole.Exp))
			modes = append(modes, ast.Neg(l.realMode(l.without(regular.Neg(), p.first, pole.Exp), p.second, pole.Exp)))
		default:
			modes = append(modes, l.wave(regular, p, pole.Exp))
		}
	}
	sum := ast.Int(0)
	if k := slices.IndexFunc(modes, func(e *ast.Expr) bool { return e.Op() != ast.OpNeg }); k > 0 {
		sum = modes[k]
		modes = slices.Delete(modes, k, k+1)
	}
	for _, mode := range modes {
		sum = field.Join(sum, mode)
	}
	return sum
}

// without returns x over (z - root)^order.
func (l *linear) without(x, root poly.Frac, order int) poly.Frac {
	return l.f.Over(x, l.f.Raise(l.f.Minus(field.Of(l.z), root), order))
}

// residue returns the coefficient of each power of t in the residue of regular*exp(z*t)/(z - root)^order.
func (l *linear) residue(regular, root poly.Frac, order int) []poly.Frac {
	f, k := l.f, make([]poly.Frac, order)
	for n := range order {
		if n > 0 {
			regular = f.Over(f.FracDerivative(regular, l.z), field.Int(int64(n)))
		}
		power := order - 1 - n
		k[power], _ = f.SubstFrac(regular, l.z, root) // it has no pole there
		for m := 2; m <= power; m++ {
			k[power] = f.Over(k[power], field.Int(int64(m)))
		}
	}
	return k
}

// inTime writes the polynomial in t with the given coefficients: term by term, unless it is shorter as a whole.
func (l *linear) inTime(k []poly.Frac) *ast.Expr {
	apart, whole := ast.Int(0), poly.Frac{}
	for power, coefficient := range k {
		term := l.f.Times(coefficient, l.f.Raise(field.Of(l.t), power))
		apart, whole = field.Join(apart, l.write(term)), l.f.Plus(whole, term)
	}
	if together := l.write(whole); field.Size(together) < field.Size(apart) {
		return together
	}
	return apart
}

func (l *linear) realMode(regular, root poly.Frac, order int) *ast.Expr {
	return ast.Mul(l.inTime(l.residue(regular, root, order)), l.of(ast.OpExp, root))
}

// wave returns twice the real part of the residue at a complex pole.
func (l *linear) wave(regular poly.Frac, p *pair, order int) *ast.Expr {
	f := l.f
	i := f.Declare(field.Symbol{Expr: ast.Name("i")})
	unit := f.Add(f.Pow(poly.Variable(i), 2), poly.Int(1))
	parts := func(x poly.Poly) (re, im poly.Poly) {
		k := append(f.Remainder(x, unit, i).Num().Coeffs(i), poly.Poly{}, poly.Poly{})
		return k[0], k[1]
	}
	turn := f.Times(field.Of(i), p.second)
	var cosine, sine []poly.Frac
	for _, x := range l.residue(l.without(regular, f.Minus(p.first, turn), order), f.Plus(p.first, turn), order) {
		a, b := parts(x.Num())
		c, d := parts(x.Den())
		half := f.Quo(f.Add(f.Mul(c, c), f.Mul(d, d)), poly.Int(2))
		cosine = append(cosine, l.shortest(f.Over(f.Add(f.Mul(a, c), f.Mul(b, d)).Frac(), half), p))
		sine = append(sine, l.shortest(f.Over(f.Sub(f.Mul(a, d), f.Mul(b, c)).Frac(), half), p))
	}
	sum := field.Join(ast.Mul(l.inTime(cosine), l.of(ast.OpCos, p.second)), ast.Mul(l.inTime(sine), l.of(ast.OpSin, p.second)))
	return ast.Mul(sum, l.of(ast.OpExp, p.first))
}

// shortest writes out the square of a named frequency, if that helps.
func (l *linear) shortest(x poly.Frac, p *pair) poly.Frac {
	f := l.f
	omega, ok := field.AsVar(p.second)
	if !ok || f.Symbol(omega).Kind != field.Alias {
		return x
	}
	square := f.Plus(f.Times(field.Int(4), f.Raise(p.second, 2)), p.discriminant).Num()
	if den := f.Remainder(x.Den(), square, omega); !den.IsZero() {
		if y := f.Over(f.Remainder(x.Num(), square, omega), den); f.Weight(y) < f.Weight(x) {
			return y
		}
	}
	return x
}

// pairOf names the roots of z^2 + b*z + c, or returns nil if they meet at the model's values.
func (l *linear) pairOf(b, c poly.Frac, block matrix.Matrix) *pair {
	f, key := l.f, b.Key()+"|"+c.Key()
	if p, ok := l.pairs[key]; ok {
		return p
	}
	p := &pair{discriminant: f.Minus(f.Times(b, b), f.Times(field.Int(4), c))}
	if l.isSpecial(p.discriminant.Num()) {
		return nil
	}
	radicand, mayMeet := l.difference(b, f.Times(field.Int(-4), c)), false
	if len(block) == 2 {
		// As (a - d)^2 + 4*b*c, the discriminant of a block often shows its sign.
		gap, coupling := f.Minus(block[0][0], block[1][1]), f.Times(field.Int(4), f.Times(block[0][1], block[1][0]))
		if f.Plus(f.Times(gap, gap), coupling).Equal(p.discriminant) {
			radicand, p.isReal = l.difference(gap, coupling), f.SignOf(coupling).Within(field.NonNegative)
			mayMeet = p.isReal && f.SignOf(coupling) != field.Positive
		}
	}
	if p.isReal = p.isReal || l.isPositive(p.discriminant, radicand); p.isReal {
		root, middle := ast.New(ast.OpSqrt, radicand), f.Write(b.Neg())
		p.first = l.name(ast.Div(ast.Add(middle, root), ast.Int(2)), field.Symbol{Stem: "lambda"})
		p.second = l.name(ast.Div(ast.Sub(middle, root), ast.Int(2)), field.Symbol{Stem: "lambda"})
		if mayMeet {
			l.require(ast.New(ast.OpNe, f.Write(p.first), f.Write(p.second)))
		}
	} else {
		p.first, p.second = f.Over(b, field.Int(-2)), l.frequency(p.discriminant)
	}
	l.pairs[key] = p
	return p
}

// difference writes gap^2 + rest.
func (s *solver) difference(gap, rest poly.Frac) *ast.Expr {
	if s.f.PrefersNegative(gap.Num()) || gap.Num().Len() == 1 && gap.Num().LeadSign() < 0 {
		gap = gap.Neg()
	}
	apart := field.Join(ast.Pow(s.f.Write(gap), ast.Int(2)), s.f.Write(rest))
	if whole := s.f.Write(s.f.Plus(s.f.Times(gap, gap), rest)); field.Size(whole) < field.Size(apart) {
		return whole
	}
	return apart
}

// frequency returns half the root of less a negative discriminant, with a name unless it is rational.
func (s *solver) frequency(discriminant poly.Frac) poly.Frac {
	square := s.f.Over(discriminant, field.Int(-4))
	if x, ok := s.f.Sqrt(square); ok && !s.f.Holds(x, field.Root) {
		return x
	}
	return s.name(ast.New(ast.OpSqrt, s.f.Write(square)), field.Symbol{Stem: "omega"})
}

// name returns a new symbol for e. If e is undefined, no formula with the symbol passes its check.
func (s *solver) name(e *ast.Expr, symbol field.Symbol) poly.Frac {
	def, _ := s.reader(nil).Read(e)
	symbol.Expr = e
	return field.Of(s.f.Rename(def, symbol))
}
