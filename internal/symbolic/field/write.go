package field

import (
	"cmp"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file writes a quotient as a short expression. Two steps call each other. The first factors a
// quotient, and writes it as a product. The second writes one irreducible sum, by taking out the symbol
// that most of its terms share and handing both parts back to the first.

// Write returns the shortest of a few forms of x: in factors, with sums nested by their most
// common symbols, and with a divisor taken into a sum or not. Abbreviations that are still
// without a name have a placeholder, which Publish replaces and Read understands.
func (f *Field) Write(x poly.Frac) *ast.Expr { return f.write(x, poly.Var(f.Len())) }

// maxNested is the most terms for which a short form is sought.
const (
	// maxNested is the most terms for which a short form is sought, and writeWork bounds that search.
	// Beyond either, the formula is written term by term.
	maxNested = 1500
	writeWork = 100 * budget.Millisecond
	// maxBothWays is the longest sum that is tried both with and without its divisors taken in. A longer
	// one is nearly always shorter with them, and trying both doubles the cost at each level.
	maxBothWays = 12
)

// write uses only abbreviations before limit, so that none is explained by itself.
func (f *Field) write(x poly.Frac, limit poly.Var) *ast.Expr {
	if n, ok := x.Rat(); ok {
		return ast.Number(n)
	}
	key := x.Key()
	if e, ok := f.written[key]; ok && int(limit) == f.Len() {
		return e
	}
	w := writer{field: f, limit: limit, known: map[string]*ast.Expr{}}
	var e *ast.Expr
	if x.Len() <= maxNested {
		_ = f.Meter.Try(writeWork, func() { e = w.quotient(x) }) // If it runs out, e stays nil.
	}
	if e == nil {
		f.Meter.Spend(budget.Work(x.Len()) * 20 * budget.Microsecond)
		e = ast.Div(w.flat(x.Num()), w.flat(x.Den()))
	}
	if int(limit) == f.Len() {
		f.written[key] = e
	}
	return e
}

// Size measures an expression for choosing between forms, whatever the length of its names. A name counts
// 3, a number or a tight operator 1, any other operator 2, and a pair of brackets 1.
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

// A writer writes one formula.
type writer struct {
	field *Field
	limit poly.Var             // only abbreviations before this may be brought in
	known map[string]*ast.Expr // the parts written so far, by their keys
}

// A product is a number times factors above and below the line.
type product struct {
	number       *big.Rat
	above, below []power
}

// A power is a factor of a product.
type power struct {
	value poly.Frac // a symbol, or a sum whose terms may have symbols below the line
	exp   int
}

// quotient returns the shortest of x in factors, and the forms in which one sum takes in divisors,
// as a*(b - 1)/b becomes a*(1 - 1/b).
func (w writer) quotient(x poly.Frac) *ast.Expr {
	key := x.Key()
	best, ok := w.known[key]
	if ok {
		return best
	}
	w.field.Meter.Spend(budget.Work(2+x.Len()) * budget.Microsecond)
	consider := func(p product) {
		if e := w.assemble(p); best == nil || Size(e) < Size(best) {
			best = e
		}
	}
	p := w.split(x)
	for i, factor := range p.above {
		if factor.exp != 1 || factor.value.Num().Len() == 1 {
			continue
		}
		if q, ok := w.divideSum(p, i); ok {
			consider(q)
		}
	}
	if best == nil || x.Num().Len() <= maxBothWays {
		consider(p)
	}
	w.known[key] = best
	return best
}

// split factors x.
func (w writer) split(x poly.Frac) product {
	numerator, above := w.factors(x.Num())
	denominator, below := w.factors(x.Den())
	return product{number: numerator.Quo(numerator, denominator), above: above, below: below}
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

// divideSum divides the sum p.above[i] by those divisors that cancel in some of its terms.
func (w writer) divideSum(p product, i int) (product, bool) {
	q := product{number: p.number, above: slices.Clone(p.above)}
	sum := p.above[i].value.Num()
	for _, divisor := range p.below {
		if v, ok := AsVar(divisor.value); ok && sum.Has(v) {
			n := min(divisor.exp, sum.Degree(v))
			q.above[i].value = w.field.Over(q.above[i].value, w.field.Raise(divisor.value, n))
			divisor.exp -= n
		}
		if divisor.exp > 0 {
			q.below = append(q.below, divisor)
		}
	}
	return q, !q.above[i].value.Equal(p.above[i].value)
}

// factors splits p into a number and powers. It turns each sum so that it is usually positive, and
// replaces a constant one by its abbreviation.
func (w writer) factors(p poly.Poly) (*big.Rat, []power) {
	f := w.field
	content, factors := f.Factor(p)
	number := new(big.Rat).SetInt(content)
	var powers []power
	for _, factor := range factors {
		value := factor.Poly.Frac()
		if f.PrefersNegative(factor.Poly) {
			value = value.Neg()
			if factor.Exp%2 == 1 {
				number.Neg(number)
			}
		}
		v, isAbbreviated := f.Abbreviation(value)
		mayUse := isAbbreviated && v < w.limit && !f.symbols[v].Varies
		if mayUse && factor.Poly.Len() > 1 {
			value = Of(v)
		}
		powers = append(powers, power{value, factor.Exp})
	}
	return number, powers
}

// assemble writes a product as one fraction.
func (w writer) assemble(p product) *ast.Expr {
	number, above, below := p.number, slices.Clone(p.above), slices.Clone(p.below)
	// A minus goes into a sum that may have either sign, since k*(1 - R) reads better than -k*(R - 1).
	canTakeMinus := func(factor power) bool {
		sum := factor.value.Num()
		return factor.exp == 1 && sum.Len() > 1 && w.field.Sign(sum) == AnySign
	}
	for _, powers := range [][]power{above, below} {
		for i, factor := range slices.Backward(powers) {
			if number.Sign() < 0 && canTakeMinus(factor) {
				powers[i].value = factor.value.Neg()
				number = new(big.Rat).Neg(number)
			}
		}
	}
	side := func(n *big.Int, powers []power) *ast.Expr {
		e := ast.Number(new(big.Rat).SetInt(new(big.Int).Abs(n)))
		slices.SortStableFunc(powers, func(a, b power) int { return cmp.Compare(w.rank(a.value), w.rank(b.value)) })
		for _, factor := range powers {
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

// rank orders factors. Constants come before what varies, and within each, names come first, then
// symbols that are written as formulas, and then sums.
func (w writer) rank(x poly.Frac) int {
	rank := 0
	if v, ok := AsVar(x); !ok {
		rank = 2
	} else if s := w.field.symbols[v]; s.Kind != Plain && s.isAnonymous() {
		rank = 1
	}
	if w.field.Varies(x) {
		rank += 3
	}
	return rank
}

// symbol writes v by its name, by a placeholder for the name that it will get, or as what it stands for.
func (w writer) symbol(v poly.Var) *ast.Expr {
	switch s := w.field.symbols[v]; {
	case s.Name != "":
		return ast.Name(s.Name)
	case s.Stem != "":
		return ast.Name(placeholder(v))
	}
	return w.field.meaning(v)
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
		with, without := rest[:1], rest[1:]
		if shares != nil {
			with = slices.DeleteFunc(slices.Clone(rest), func(term poly.Term) bool { return !shares(term) })
			without = slices.DeleteFunc(slices.Clone(rest), shares)
		}
		part := w.field.Quo(poly.FromTerms(with), x.Den())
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
// below it, or nil if no two do. In a tie, what varies is taken out first.
func (w writer) commonSymbol(terms []poly.Term, den poly.Poly) func(poly.Term) bool {
	var best func(poly.Term) bool
	bestScore := 0
	for _, v := range w.field.Mul(poly.FromTerms(terms), den).Vars() {
		// A term has v above the line if its power exceeds the denominator's, and below if it falls short.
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
			if w.field.symbols[v].Varies {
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
	for _, raised := range term.Powers {
		if raised.Var == v {
			return raised.Exp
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
		for _, raised := range term.Powers {
			part = ast.Mul(part, ast.Pow(w.symbol(raised.Var), ast.Int(int64(raised.Exp))))
		}
		e = ast.Add(e, part)
	}
	return e
}
