package field

import (
	"cmp"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// Write returns the shortest of a few forms of x: in factors, with sums nested by their most
// common symbols, and with a divisor taken into a sum or not. Abbreviations that are still
// without a name have a placeholder, which Publish replaces and Read understands.
func (f *Field) Write(x poly.Frac) *ast.Expr { return f.write(x, poly.Var(f.Len())) }

// maxNested is the most terms for which a short form is sought.
const maxNested = 1500

// write uses only abbreviations before limit, so that none is explained by itself.
func (f *Field) write(x poly.Frac, limit poly.Var) *ast.Expr {
	if n, ok := x.Rat(); ok {
		return ast.Number(n)
	}
	key := x.Key()
	if e, ok := f.written[key]; ok && int(limit) == f.Len() {
		return e
	}
	w := writer{Field: f, limit: limit, known: map[string]*ast.Expr{}}
	var e *ast.Expr
	if x.Len() > maxNested || f.Meter.Try(100*budget.Millisecond, func() { e = w.quotient(x) }) != nil {
		f.Meter.Spend(budget.Work(x.Len()) * 20 * budget.Microsecond)
		e = ast.Div(w.flat(x.Num()), w.flat(x.Den()))
	}
	if int(limit) == f.Len() {
		f.written[key] = e
	}
	return e
}

// Size measures an expression for choosing between forms, whatever the length of its names.
func Size(e *ast.Expr) int {
	size := 2
	switch e.Op() {
	case ast.OpNumber:
		return 1
	case ast.OpMul, ast.OpNeg, ast.OpDiv, ast.OpPow:
		size = 1
		for _, arg := range e.Args() {
			if arg.Op() == ast.OpAdd || arg.Op() == ast.OpSub {
				size++
			}
		}
	case ast.OpName:
		return 3
	default:
	}
	for _, arg := range e.Args() {
		size += Size(arg)
	}
	return size
}

type writer struct {
	*Field
	limit poly.Var
	known map[string]*ast.Expr
}

// A product is a number times factors above and below the line.
type product struct {
	number       *big.Rat
	above, below []piece
}

type piece struct {
	value poly.Frac // a symbol, or a sum whose terms may have symbols below the line
	exp   int
}

func (w writer) quotient(x poly.Frac) *ast.Expr {
	key := x.Key()
	best, ok := w.known[key]
	if ok {
		return best
	}
	w.Meter.Spend(budget.Work(2+x.Len()) * budget.Microsecond)
	p := w.split(x)
	for i, factor := range p.above {
		if factor.exp != 1 || factor.value.Num().Len() == 1 {
			continue
		}
		if q, ok := w.takeIn(p, i); ok {
			if e := w.assemble(q); best == nil || Size(e) < Size(best) {
				best = e
			}
		}
	}
	// A long sum is nearly always shorter with its divisors taken in, and both forms cost double at each level.
	if best == nil || x.Num().Len() <= 12 {
		if e := w.assemble(p); best == nil || Size(e) < Size(best) {
			best = e
		}
	}
	w.known[key] = best
	return best
}

// split factors x, and turns each sum so that it is usually positive.
func (w writer) split(x poly.Frac) product {
	p := product{number: big.NewRat(1, 1)}
	side := func(whole poly.Poly) (*big.Rat, []piece) {
		content, factors := w.Factor(whole)
		number := new(big.Rat).SetInt(content)
		var pieces []piece
		for _, factor := range factors {
			value := factor.Poly.Frac()
			if w.PrefersNegative(factor.Poly) {
				value = value.Neg()
				if factor.Exp%2 == 1 {
					number.Neg(number)
				}
			}
			if v, ok := w.Abbreviation(value); ok && v < w.limit && factor.Poly.Len() > 1 && !w.symbols[v].Varies {
				value = Of(v)
			}
			pieces = append(pieces, piece{value, factor.Exp})
		}
		return number, pieces
	}
	var above, below *big.Rat
	above, p.above = side(x.Num())
	below, p.below = side(x.Den())
	p.number.Quo(above, below)
	return p
}

// PrefersNegative reports whether p is usually negative, and so reads better as -(-p).
func (f *Field) PrefersNegative(p poly.Poly) bool {
	if p.Len() == 1 {
		return false
	}
	if s := TermSigns(p, func(poly.Var) Signs { return Positive }); s.Strict() {
		return s == Negative
	}
	return f.typical(p).Sign(p) == Negative
}

// takeIn divides the sum p.above[i] by those divisors that cancel in some of its terms.
func (w writer) takeIn(p product, i int) (product, bool) {
	q := product{number: p.number, above: slices.Clone(p.above)}
	sum := p.above[i].value.Num()
	for _, divisor := range p.below {
		if v, ok := AsVar(divisor.value); ok && sum.Has(v) {
			n := min(divisor.exp, sum.Degree(v))
			q.above[i].value = w.Over(q.above[i].value, w.Raise(divisor.value, n))
			divisor.exp -= n
		}
		if divisor.exp > 0 {
			q.below = append(q.below, divisor)
		}
	}
	return q, !q.above[i].value.Equal(p.above[i].value)
}

func (w writer) assemble(p product) *ast.Expr {
	number, above, below := p.number, slices.Clone(p.above), slices.Clone(p.below)
	// k*(1 - R) reads better than -k*(R - 1).
	for _, pieces := range [][]piece{above, below} {
		for i, factor := range slices.Backward(pieces) {
			if number.Sign() < 0 && factor.exp == 1 && factor.value.Num().Len() > 1 && w.Sign(factor.value.Num()) == AnySign {
				pieces[i].value, number = factor.value.Neg(), new(big.Rat).Neg(number)
			}
		}
	}
	side := func(n *big.Int, pieces []piece) *ast.Expr {
		e := ast.Number(new(big.Rat).SetInt(new(big.Int).Abs(n)))
		slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(w.rank(a.value), w.rank(b.value)) })
		for _, factor := range pieces {
			e = times(e, ast.Pow(w.sum(factor.value), ast.Int(int64(factor.exp))))
		}
		return e
	}
	e := side(number.Num(), above)
	e = ast.Div(e, side(number.Denom(), below))
	if number.Sign() < 0 {
		return ast.Neg(e)
	}
	return e
}

// times returns a*b, without brackets around a product b.
func times(a, b *ast.Expr) *ast.Expr {
	if b.Op() == ast.OpMul {
		return ast.Mul(times(a, b.Arg(0)), b.Arg(1))
	}
	return ast.Mul(a, b)
}

// rank orders factors: constants, then bracketed constants, then what varies.
func (w writer) rank(x poly.Frac) int {
	rank := 0
	if v, ok := AsVar(x); !ok {
		rank = 2
	} else if s := w.symbols[v]; s.Kind != Plain && s.Name == "" && s.Stem == "" {
		rank = 1
	}
	if w.Varies(x) {
		rank += 3
	}
	return rank
}

func (w writer) symbol(v poly.Var) *ast.Expr {
	switch s := w.symbols[v]; {
	case s.Name != "":
		return ast.Name(s.Name)
	case s.Stem != "":
		return ast.Name(placeholder(v))
	}
	return w.meaning(v)
}

// sum writes an irreducible polynomial over a monomial. It takes out the symbol that most terms
// share, as in Horner's rule, and writes the two parts in turn.
func (w writer) sum(x poly.Frac) *ast.Expr {
	if v, ok := AsVar(x); ok {
		return w.symbol(v)
	}
	var parts []*ast.Expr
	rest := x.Num().Terms()
	for len(rest) > 0 {
		shares := w.commonSymbol(rest, x.Den())
		var with, without []poly.Term
		for i, term := range rest {
			if shares == nil && i == 0 || shares != nil && shares(term) {
				with = append(with, term)
			} else {
				without = append(without, term)
			}
		}
		part := w.Quo(poly.FromTerms(with), x.Den())
		if n, ok := part.Rat(); ok {
			parts = append(parts, ast.Number(n))
		} else {
			parts = append(parts, w.quotient(part))
		}
		rest = without
	}
	return joinTerms(parts)
}

// commonSymbol returns a test for the terms that share the most common symbol, above the line or
// below it, or nil if no two do. What varies is taken out first.
func (w writer) commonSymbol(terms []poly.Term, den poly.Poly) func(poly.Term) bool {
	var best func(poly.Term) bool
	bestScore := 0
	for _, v := range w.Mul(poly.FromTerms(terms), den).Vars() {
		level := int32(den.Degree(v))
		for _, side := range []int{1, -1} {
			shares := func(term poly.Term) bool { return cmp.Compare(exponent(term, v), level) == side }
			count := 0
			for _, term := range terms {
				if shares(term) {
					count++
				}
			}
			score := 2 * count
			if w.symbols[v].Varies {
				score++
			}
			if count > 1 && score > bestScore {
				best, bestScore = shares, score
			}
		}
	}
	return best
}

func exponent(term poly.Term, v poly.Var) int32 {
	for _, power := range term.Powers {
		if power.Var == v {
			return power.Exp
		}
	}
	return 0
}

// joinTerms adds the parts: those with a plus sign first, and short ones before long ones.
func joinTerms(parts []*ast.Expr) *ast.Expr {
	negative := func(e *ast.Expr) int {
		if e.Op() == ast.OpNeg || e.Op() == ast.OpNumber && e.Value().Sign() < 0 {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(parts, func(a, b *ast.Expr) int {
		return cmp.Or(cmp.Compare(negative(a), negative(b)), cmp.Compare(Size(a), Size(b)))
	})
	e := parts[0]
	for _, part := range parts[1:] {
		e = Join(e, part)
	}
	return e
}

// Join returns a + b, without brackets around a sum b.
func Join(a, b *ast.Expr) *ast.Expr {
	switch b.Op() {
	case ast.OpAdd:
		return ast.Add(Join(a, b.Arg(0)), b.Arg(1))
	case ast.OpSub:
		return ast.Sub(Join(a, b.Arg(0)), b.Arg(1))
	default:
		return ast.Add(a, b)
	}
}

// flat writes p term by term, which needs no algebra.
func (w writer) flat(p poly.Poly) *ast.Expr {
	e := ast.Int(0)
	for _, term := range p.Terms() {
		part := ast.Number(new(big.Rat).SetInt(term.Coef))
		for _, power := range term.Powers {
			part = ast.Mul(part, ast.Pow(w.symbol(power.Var), ast.Int(int64(power.Exp))))
		}
		e = ast.Add(e, part)
	}
	return e
}
