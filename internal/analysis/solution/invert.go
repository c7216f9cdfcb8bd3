package solution

// The function of t with the rational Laplace transform X(z) is the sum of the residues of X(z)*exp(z*t).
// A real pole gives a polynomial in t times an exponential, and a complex pair gives a damped wave.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A polePair is the roots of an irreducible quadratic: first and second if they are real, and else
// first ± i*second.
type polePair struct {
	isReal        bool
	first, second poly.Frac
	discriminant  poly.Frac
}

// invert returns the function with the transform x, which belongs to the given block of the matrix. It is
// nil if a pole is the root of a cubic, or if poles meet at the model's values.
func (l *laplace) invert(x poly.Frac, block matrix.Matrix) *ast.Expr {
	f := l.field
	_, factors := f.Factor(x.Den())
	poles := slices.DeleteFunc(slices.Clone(factors), func(p poly.Factor) bool { return !p.Poly.Has(l.z) })
	if !l.areSeparate(poles) {
		return nil
	}
	var terms []*ast.Expr
	for _, pole := range poles {
		k, order := pole.Poly.Coeffs(l.z), pole.Exp
		regular := f.Times(x, f.Raise(f.Quo(pole.Poly, k[len(k)-1]), order)) // x without this pole
		if len(k) == 2 {
			terms = append(terms, l.exponential(regular, eliminate.Isolate(f, pole.Poly, l.z), order))
			continue
		}
		p := l.pairOf(f.Quo(k[1], k[2]), f.Quo(k[0], k[2]), block)
		switch {
		case p == nil:
			return nil
		case p.isReal:
			// The second is negated twice, so that both are written over first - second.
			first := l.exponential(l.withPole(regular, p.second, order), p.first, order)
			second := l.exponential(l.withPole(regular.Neg(), p.first, order), p.second, order)
			terms = append(terms, first, ast.Neg(second))
		default:
			terms = append(terms, l.wave(regular, p, order))
		}
	}
	return sumWithPositiveFirst(terms)
}

// areSeparate reports whether the poles are at most quadratic, and no two share a root at the model's values.
func (l *laplace) areSeparate(poles []poly.Factor) bool {
	for k, pole := range poles {
		if pole.Poly.Degree(l.z) > 2 {
			return false
		}
		for _, other := range poles[:k] {
			if !l.solver.mayDivideBy(l.field.Resultant(pole.Poly, other.Poly, l.z).Frac()) {
				return false
			}
		}
	}
	return true
}

func sumWithPositiveFirst(terms []*ast.Expr) *ast.Expr {
	sum := ast.Int(0)
	if k := slices.IndexFunc(terms, func(e *ast.Expr) bool { return e.Op() != ast.OpNeg }); k > 0 {
		sum = terms[k]
		terms = slices.Delete(terms, k, k+1)
	}
	for _, term := range terms {
		sum = field.Join(sum, term)
	}
	return sum
}

// withPole returns x/(z - root)^order.
func (l *laplace) withPole(x, root poly.Frac, order int) poly.Frac {
	f := l.field
	return f.Over(x, f.Raise(f.Minus(field.Of(l.z), root), order))
}

// residue returns the coefficient of each t^m*exp(root*t) in the residue of regular*exp(z*t)/(z - root)^order.
// It is the n-th Taylor coefficient of regular at the root, over m!, where m + n = order - 1.
func (l *laplace) residue(regular, root poly.Frac, order int) []poly.Frac {
	f, k := l.field, make([]poly.Frac, order)
	for n := range order {
		if n > 0 {
			regular = f.Over(f.FracDerivative(regular, l.z), field.Int(int64(n)))
		}
		m := order - 1 - n
		k[m], _ = f.SubstFrac(regular, l.z, root) // it has no pole there
		for factor := 2; factor <= m; factor++ {
			k[m] = f.Over(k[m], field.Int(int64(factor)))
		}
	}
	return k
}

// polynomialInTime writes the one with the given coefficients: term by term, unless it is shorter as a whole.
func (l *laplace) polynomialInTime(k []poly.Frac) *ast.Expr {
	s, f := l.solver, l.field
	apart, whole := ast.Int(0), poly.Frac{}
	for power, coefficient := range k {
		term := f.Times(coefficient, f.Raise(field.Of(s.t), power))
		apart = field.Join(apart, s.write(term))
		whole = f.Plus(whole, term)
	}
	if together := s.write(whole); field.Size(together) < field.Size(apart) {
		return together
	}
	return apart
}

// exponential writes the residue at a real pole.
func (l *laplace) exponential(regular, root poly.Frac, order int) *ast.Expr {
	return ast.Mul(l.polynomialInTime(l.residue(regular, root, order)), l.solver.ofTime(ast.OpExp, root))
}

// wave writes the residues at a pair of complex poles, which add up to twice the real part of one.
func (l *laplace) wave(regular poly.Frac, p *polePair, order int) *ast.Expr {
	s, f := l.solver, l.field
	// The imaginary unit is a symbol, and polynomials in it are reduced by i^2 + 1.
	i := f.Declare(field.Symbol{Expr: ast.Name("i")})
	modulus := f.Add(f.Pow(poly.Variable(i), 2), poly.Int(1))
	parts := func(x poly.Poly) (re, im poly.Poly) {
		k := append(f.Remainder(x, modulus, i).Num().Coeffs(i), poly.Poly{}, poly.Poly{})
		return k[0], k[1]
	}
	imaginary := f.Times(field.Of(i), p.second)
	regular = l.withPole(regular, f.Minus(p.first, imaginary), order)
	var cosine, sine []poly.Frac
	for _, x := range l.residue(regular, f.Plus(p.first, imaginary), order) {
		// Twice the real part of (a + b*i)/(c + d*i) * (cos + i*sin) is
		// ((a*c + b*d)*cos + (a*d - b*c)*sin) over half of c^2 + d^2.
		a, b := parts(x.Num())
		c, d := parts(x.Den())
		half := f.Quo(f.Add(f.Mul(c, c), f.Mul(d, d)), poly.Int(2))
		cosine = append(cosine, l.withFrequencyReduced(f.Over(f.Add(f.Mul(a, c), f.Mul(b, d)).Frac(), half), p))
		sine = append(sine, l.withFrequencyReduced(f.Over(f.Sub(f.Mul(a, d), f.Mul(b, c)).Frac(), half), p))
	}
	cosines := ast.Mul(l.polynomialInTime(cosine), s.ofTime(ast.OpCos, p.second))
	sines := ast.Mul(l.polynomialInTime(sine), s.ofTime(ast.OpSin, p.second))
	return ast.Mul(field.Join(cosines, sines), s.ofTime(ast.OpExp, p.first))
}

// withFrequencyReduced writes out the square of a named frequency in x, if that makes it shorter.
func (l *laplace) withFrequencyReduced(x poly.Frac, p *polePair) poly.Frac {
	f := l.field
	omega, ok := field.AsVar(p.second)
	if !ok || f.Symbol(omega).Kind != field.Alias {
		return x
	}
	relation := f.Plus(f.Times(field.Int(4), f.Raise(p.second, 2)), p.discriminant).Num() // which is zero
	den := f.Remainder(x.Den(), relation, omega)
	if den.IsZero() {
		return x
	}
	if reduced := f.Over(f.Remainder(x.Num(), relation, omega), den); f.Weight(reduced) < f.Weight(x) {
		return reduced
	}
	return x
}

// pairOf names the roots of z^2 + b*z + c, or returns nil if they meet at the model's values.
func (l *laplace) pairOf(b, c poly.Frac, block matrix.Matrix) *polePair {
	s, f, key := l.solver, l.field, b.Key()+"|"+c.Key()
	if p, ok := l.pairs[key]; ok {
		return p
	}
	p := &polePair{discriminant: f.Minus(f.Times(b, b), f.Times(field.Int(4), c))}
	if s.vanishesAtValues(p.discriminant.Num()) {
		return nil
	}
	radicand, mayMeet := s.squarePlus(b, f.Times(field.Int(-4), c)), false
	if len(block) == 2 {
		// Written (A11 - A22)^2 + 4*A12*A21, the discriminant of a block often shows its sign.
		gap := f.Minus(block[0][0], block[1][1])
		coupling := f.Times(field.Int(4), f.Times(block[0][1], block[1][0]))
		if f.Plus(f.Times(gap, gap), coupling).Equal(p.discriminant) {
			radicand = s.squarePlus(gap, coupling)
			p.isReal = f.SignOf(coupling).Within(field.NonNegative)
			mayMeet = p.isReal && f.SignOf(coupling) != field.Positive
		}
	}
	p.isReal = p.isReal || s.takeAsPositive(p.discriminant, radicand)
	if p.isReal {
		root, sum := ast.New(ast.OpSqrt, radicand), f.Write(b.Neg())
		p.first = s.name(ast.Div(ast.Add(sum, root), ast.Int(2)), field.Symbol{Stem: "lambda"})
		p.second = s.name(ast.Div(ast.Sub(sum, root), ast.Int(2)), field.Symbol{Stem: "lambda"})
	} else {
		p.first = f.Over(b, field.Int(-2))
		p.second = s.frequency(p.discriminant)
	}
	if mayMeet {
		s.require(ast.New(ast.OpNe, f.Write(p.first), f.Write(p.second)))
	}
	l.pairs[key] = p
	return p
}
