package typeset

// This file turns an expression into boxes. Brackets are not copied from the precedence of the model language, since
// a fraction or an exponent in print needs none. Each part is set first, and the methods asTerm, asFactor and asBase
// then look at what it has become and add brackets if its place needs them.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/report/document"
	"epic/internal/report/figure"
	"epic/internal/report/figure/canvas"
)

// A Setter sets the formulas of one document.
type Setter struct {
	names map[string]Box  // all that have been set; copies of the Setter share them
	taken map[string]bool // the looks of those names
	// small says that a fraction gets a slash, as in an exponent.
	small bool
}

// NewSetter returns a Setter that also knows the given names in running text. Of names that would
// look alike, such as k1 and k_1, all but the first are shown as typed.
func NewSetter(names []string) Setter {
	s := Setter{names: map[string]Box{}, taken: map[string]bool{}}
	for _, name := range names {
		s.name(name)
	}
	return s
}

// Flat returns a Setter that writes fractions with a slash, as suits a table.
func (s Setter) Flat() Setter {
	s.small = true
	return s
}

// name sets a name as the figures do.
func (s Setter) name(name string) Box {
	if b, ok := s.names[name]; ok {
		return b
	}
	const longestSubscript = 9 // ems; a name with a longer one is set whole on the line
	var base, script []Box
	text := figure.Math(name)
	for _, span := range text {
		b := leaf(number, span.Chars)
		if span.Italic {
			b = leaf(variable, span.Chars)
		}
		if span.Level == canvas.Subscript {
			script = append(script, b)
		} else {
			base = append(base, b)
		}
	}
	b := sequence(base...)
	switch look := text.String(); {
	case s.taken[look] || len(base) != 1:
		b = leaf(verbatim, name)
	case sequence(script...).width > longestSubscript:
		b = leaf(variable, name)
	case script != nil:
		b = node(subscript, b, sequence(script...))
		s.taken[look] = true
	default:
		s.taken[look] = true
	}
	s.names[name] = b
	return b
}

// symbols holds the operators that look different in print: the sign of a relation, a pair of brackets, or the name
// of a function.
var symbols = map[ast.Op]string{
	ast.OpEq: "=", ast.OpNe: "≠", ast.OpLt: "<", ast.OpLe: "≤", ast.OpGt: ">", ast.OpGe: "≥",
	ast.OpAbout: "≈", ast.OpIff: "⟺",
	ast.OpAbs: "||", ast.OpFloor: "⌊⌋", ast.OpCeil: "⌈⌉",
	ast.OpAsin: "arcsin", ast.OpAcos: "arccos", ast.OpAtan: "arctan",
}

// Expr sets an expression or a condition.
func (s Setter) Expr(e *ast.Expr) Box {
	switch op := e.Op(); op {
	case ast.OpNumber:
		return s.number(e)
	case ast.OpName:
		return s.name(e.Name())
	case ast.OpTime:
		return leaf(variable, "t")
	case ast.OpPi:
		if _, shadowed := s.names["π"]; shadowed {
			return leaf(word, "pi")
		}
		return leaf(variable, "π")
	case ast.OpTrue, ast.OpFalse:
		return leaf(word, op.String())
	case ast.OpInitial:
		return apply(s.name(e.Name()), leaf(number, "0"))
	case ast.OpDelay:
		return apply(s.name(e.Name()), s.Expr(ast.New(ast.OpSub, ast.New(ast.OpTime), e.Arg(0))))
	case ast.OpRate:
		return derivative("d", s.name(e.Name()), leaf(variable, "t"))
	case ast.OpDiff:
		d := "∂"
		if e.Arg(1).Op() == ast.OpTime {
			d = "d"
		}
		return multiply(derivative(d, Box{}, s.Expr(e.Arg(1))), fence("()", s.Expr(e.Arg(0))))
	case ast.OpNeg:
		return sequence(leaf(sign, "−"), s.term(e.Arg(0)))
	case ast.OpAdd, ast.OpSub:
		return s.sum(e)
	case ast.OpMul:
		return s.product(e)
	case ast.OpDiv:
		return s.quotient(e.Arg(0), e.Arg(1))
	case ast.OpPow:
		return s.power(s.Expr(e.Arg(0)), e.Arg(1))
	case ast.OpList:
		return s.list(e.Args())
	case ast.OpWord:
		return s.word(e)
	default:
		if op.IsCondition() {
			return s.condition(e)
		}
		return s.function(e)
	}
}

func (s Setter) each(exprs []*ast.Expr) []Box {
	boxes := make([]Box, len(exprs))
	for i, e := range exprs {
		boxes[i] = s.Expr(e)
	}
	return boxes
}

// derivative sets d of/d by, with the given letter for d.
func derivative(d string, of, by Box) Box {
	return node(fraction, sequence(leaf(variable, d), of), sequence(leaf(variable, d), by))
}

func (s Setter) number(e *ast.Expr) Box {
	text, negative := strings.CutPrefix(e.String(), "-")
	b := numeral(text)
	if above, below, divided := strings.Cut(text, "/"); divided {
		b = s.divide(numeral(above), numeral(below))
	}
	return negated(b, negative)
}

// numeral sets an unsigned number that is written as in a program, such as 2.5e-07.
func numeral(text string) Box {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	n, err := strconv.Atoi(exponent)
	if err != nil {
		return leaf(number, text)
	}
	script := negated(leaf(number, strconv.Itoa(max(n, -n))), n < 0)
	power := node(superscript, leaf(number, "10"), script)
	if mantissa == "1" {
		return power
	}
	return node(row, leaf(number, mantissa), leaf(operator, "×"), power)
}

// isSum reports whether b has a sign outside all brackets, and so needs them after a minus or in a product.
func (b Box) isSum() bool {
	return b.kind == row && slices.ContainsFunc(b.parts, func(part Box) bool {
		return part.isInfix() || part.kind == sign && part.text != "/"
	})
}

func (b Box) isSigned() bool { return b.kind == row && b.parts[0].kind == sign }

// unsigned takes the minus off a single term.
func (b Box) unsigned() (rest Box, negative bool) {
	if b.isSigned() && b.parts[0].text == "−" {
		if rest := sequence(b.parts[1:]...); !rest.isSum() {
			return rest, true
		}
	}
	return b, false
}

// asTerm puts brackets around a sum.
func (b Box) asTerm() Box {
	if b.isSum() {
		return fence("()", b)
	}
	return b
}

func (s Setter) term(e *ast.Expr) Box { return s.Expr(e).asTerm() }

// chain returns the nodes down the left side of e that have one of the operators, from the
// innermost, and the operand that they start with. A long sum is thus set in one pass.
func chain(e *ast.Expr, ops ...ast.Op) (start *ast.Expr, nodes []*ast.Expr) {
	for ; slices.Contains(ops, e.Op()); e = e.Arg(0) {
		nodes = append(nodes, e)
	}
	slices.Reverse(nodes)
	return e, nodes
}

func (s Setter) sum(e *ast.Expr) Box {
	start, nodes := chain(e, ast.OpAdd, ast.OpSub)
	parts := []Box{s.Expr(start)}
	for _, n := range nodes {
		switch right := s.Expr(n.Arg(1)); { // Two signs may not meet, as in a + -b.
		case n.Op() == ast.OpSub:
			parts = append(parts, leaf(operator, "−"), right.asTerm())
		case right.isSigned():
			parts = append(parts, leaf(operator, "+"), right.asTerm())
		default:
			parts = append(parts, leaf(operator, "+"), right)
		}
	}
	return sequence(parts...)
}

// asFactor puts brackets around a sum, and around a slash, which would seem to divide what follows.
func (b Box) asFactor() Box {
	if b.kind == row && slices.ContainsFunc(b.parts, func(part Box) bool { return part.text == "/" }) {
		return fence("()", b)
	}
	return b.asTerm()
}

func negated(b Box, negative bool) Box {
	if negative {
		return sequence(leaf(sign, "−"), b)
	}
	return b
}

// product brings a minus of the first factor to the front, so that it needs no brackets.
func (s Setter) product(e *ast.Expr) Box {
	start, nodes := chain(e, ast.OpMul)
	first, negative := s.Expr(start).unsigned()
	factors := first.asFactor().factors()
	for _, n := range nodes {
		factors = append(factors, s.Expr(n.Arg(1)).asFactor().factors()...)
	}
	return negated(multiply(factors...), negative)
}

func (s Setter) quotient(numerator, denominator *ast.Expr) Box {
	above, negative := s.Expr(numerator).unsigned()
	return negated(s.divide(above, s.Expr(denominator)), negative)
}

// divide avoids fractions within a numerator: a(b + c/d)/e is set as a/e times the bracket.
func (s Setter) divide(above, below Box) Box {
	switch {
	case s.small:
		return node(row, above.asFactor(), leaf(sign, "/"), below.asBase())
	case above.tall && !below.tall:
		return pullOut(above, below, Box.Tall)
	}
	return node(fraction, above, below)
}

// pullOut returns above/below with some factors of the numerator after the fraction.
func pullOut(above, below Box, pulled func(Box) bool) Box {
	var kept, after []Box
	for _, factor := range above.asFactor().factors() {
		if pulled(factor) {
			after = append(after, factor)
		} else {
			kept = append(kept, factor)
		}
	}
	top := multiply(kept...)
	if top.kind == fenced && top.text == "()" {
		top = top.parts[0]
	}
	return multiply(append([]Box{node(fraction, top, below)}, after...)...)
}

// asBase puts brackets around all that is more than one symbol.
func (b Box) asBase() Box {
	if slices.Contains([]kind{row, product, fraction, root, superscript}, b.kind) {
		return fence("()", b)
	}
	return b
}

func (s Setter) power(base Box, exponent *ast.Expr) Box {
	s.small = true
	return node(superscript, base.asBase(), s.Expr(exponent))
}

// function sets a call, in its usual notation if it has one. exp(x) is a power of e only if x is short and simple.
func (s Setter) function(e *ast.Expr) Box {
	const longestExponent = 32 // characters
	op := e.Op()
	switch op {
	case ast.OpExp:
		exponent := e.Arg(0)
		if !s.small && !ast.Has(exponent, ast.OpExp) && len(exponent.String()) <= longestExponent {
			return s.power(leaf(word, "e"), exponent)
		}
	case ast.OpSqrt:
		return node(root, s.Expr(e.Arg(0)))
	case ast.OpAbs, ast.OpFloor, ast.OpCeil:
		return fence(symbols[op], s.Expr(e.Arg(0)))
	case ast.OpLog10:
		return apply(node(subscript, leaf(word, "log"), leaf(number, "10")), s.Expr(e.Arg(0)))
	case ast.OpIf:
		return fence("()", sequence(
			s.Expr(e.Arg(1)), leaf(connective, "if"), s.Expr(e.Arg(0)),
			leaf(sign, ","), leaf(connective, "else"), s.Expr(e.Arg(2)),
		))
	}
	return call(cmp.Or(symbols[op], op.String()), s.each(e.Args())...)
}

// word sets the notation that reports have beyond the model language.
func (s Setter) word(e *ast.Expr) Box {
	switch args := e.Args(); {
	case e.Name() == document.PlusMinus && len(args) == 1:
		return sequence(leaf(sign, "±"), s.term(args[0]))
	case e.Name() == document.PlusMinus:
		return sequence(s.Expr(args[0]), leaf(operator, "±"), s.term(args[1]))
	case e.Name() == document.Applied:
		return apply(s.Expr(args[0]), s.Expr(args[1]))
	case e.Name() == document.MatrixName:
		return leaf(bold, args[0].Name())
	case e.Name() == "R0":
		return s.name("R0")
	case len(args) == 0:
		return leaf(word, e.Name())
	}
	return call(e.Name(), s.each(e.Args())...)
}

// condition sets a relation or a connective. Where "and" and "or" meet, it has brackets, so that the reader need not
// know which binds more tightly.
func (s Setter) condition(e *ast.Expr) Box {
	op := e.Op()
	if op == ast.OpNot {
		return sequence(leaf(connective, "not"), fence("()", s.Expr(e.Arg(0))))
	}
	sides := s.each(e.Args())
	for i, side := range e.Args() {
		inner := side.Op()
		isOtherConnective := inner != op && (inner == ast.OpAnd || inner == ast.OpOr)
		if inner == ast.OpIff || isOtherConnective && op != ast.OpIff {
			sides[i] = fence("()", sides[i])
		}
	}
	if symbol, ok := symbols[op]; ok {
		return sequence(sides[0], leaf(relation, symbol), sides[1])
	}
	return sequence(sides[0], leaf(connective, op.String()), sides[1])
}
