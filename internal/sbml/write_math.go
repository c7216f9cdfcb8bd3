package sbml

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
)

// This file writes expressions as MathML, within what libSBML reads: a limited depth, and numbers in floating point.

// maxWrittenDepth keeps a file within the 256 levels that libxml2, and so libSBML, reads.
const maxWrittenDepth = 240

func inMath(e *element) *element { return tag("math", "xmlns", mathNamespace).add(e) }

func identifier(id string) *element { return tag("ci").withText(id) }

func applied(operator string, args ...*element) *element {
	return tag("apply").add(tag(operator)).add(args...)
}

func csymbol(name string) *element {
	return tag("csymbol", "encoding", "text", "definitionURL", symbolNamespace+name).withText(name)
}

// math returns e as MathML. Errors are placed at pos.
func (w *writer) math(e *ast.Expr, pos ast.Pos) *element { return inMath(w.expr(e, pos, 0)) }

// expr returns the element of e, which stands depth levels within its <math>. It is nil after an error.
func (w *writer) expr(e *ast.Expr, pos ast.Pos, depth int) *element {
	w.terms += weight(e)
	if w.terms > maxTerms {
		w.fail(pos, tooManyTerms, maxTerms)
	} else if depth > maxWrittenDepth {
		w.fail(pos, "this formula is nested deeper than the %d levels that readers of SBML take", maxWrittenDepth)
	}
	if w.problem != nil {
		return nil
	}
	inner := func(e *ast.Expr) *element { return w.expr(e, pos, depth+1) }
	switch op := e.Op(); op {
	case ast.OpNumber:
		return w.number(e, pos)
	case ast.OpName:
		return identifier(w.ids[e.Name()])
	case ast.OpInitial:
		return identifier(w.start(e.Name()))
	case ast.OpTime:
		return csymbol("time")
	case ast.OpPi, ast.OpTrue, ast.OpFalse:
		return tag(op.String())
	case ast.OpDelay:
		return tag("apply").add(csymbol("delay"), identifier(w.ids[e.Name()]), inner(e.Arg(0)))
	case ast.OpNeg:
		return applied("minus", inner(e.Arg(0)))
	case ast.OpMod:
		// MathML's rem has the sign of a, so mod is written as a - b*floor(a/b).
		a, b := e.Arg(0), e.Arg(1)
		quotient := ast.New(ast.OpFloor, ast.New(ast.OpDiv, a, b))
		return inner(ast.New(ast.OpSub, a, ast.New(ast.OpMul, b, quotient)))
	case ast.OpIf:
		cases := tag("piecewise")
		for ; e.Op() == ast.OpIf; e = e.Arg(2) {
			cases.add(tag("piece").add(w.expr(e.Arg(1), pos, depth+2), w.expr(e.Arg(0), pos, depth+2)))
		}
		return cases.add(tag("otherwise").add(w.expr(e, pos, depth+2)))
	}
	op, operands := flattened(e)
	result := applied(mathNames[op])
	for _, operand := range operands {
		result.add(inner(operand))
	}
	return result
}

// flattened returns a run such as a + b - c as one operation, which keeps the XML shallow.
func flattened(e *ast.Expr) (ast.Op, []*ast.Expr) {
	joins := func(e *ast.Expr) ast.Op {
		if e.Op() == ast.OpSub {
			return ast.OpAdd
		}
		return e.Op()
	}
	op := joins(e)
	isAssociative := slices.Contains([]ast.Op{ast.OpAdd, ast.OpMul, ast.OpAnd, ast.OpOr}, op)
	if !isAssociative || joins(e.Arg(0)) != op {
		return e.Op(), e.Args()
	}
	var operands []*ast.Expr
	for ; joins(e) == op; e = e.Arg(0) {
		if e.Op() == ast.OpSub {
			operands = append(operands, ast.New(ast.OpNeg, e.Arg(1)))
		} else {
			operands = append(operands, e.Arg(1))
		}
	}
	operands = append(operands, e)
	slices.Reverse(operands)
	return op, operands
}

// number writes a number as its numeral, or else as a quotient of two whole numbers.
func (w *writer) number(e *ast.Expr, pos ast.Pos) *element {
	text, ok := w.decimal(e, pos)
	if !ok {
		top, bottom, _ := strings.Cut(e.Value().String(), "/")
		return applied("divide", w.cn(top, pos), w.cn(bottom, pos))
	}
	return w.cn(text, pos)
}

// cn returns the element of a numeral. SBML's integers have 32 bits, and an exponent needs a type of its own.
func (w *writer) cn(text string, pos ast.Pos) *element {
	w.checkRange(text, pos)
	if _, err := strconv.ParseInt(text, 10, 32); err == nil {
		return tag("cn", "type", "integer").withText(text)
	}
	if digits, exponent, ok := strings.Cut(text, "e"); ok {
		return tag("cn", "type", "e-notation").withText(digits).add(&element{name: "sep", tail: exponent})
	}
	return tag("cn").withText(text)
}

// decimal returns the numeral of e, if e is a whole number or one that was typed.
func (w *writer) decimal(e *ast.Expr, pos ast.Pos) (string, bool) {
	if literal(e) == nil {
		return "", false
	}
	text, negative := strings.CutPrefix(strings.ToLower(e.String()), "-")
	if strings.ContainsAny(text, "/(") {
		return "", false
	}
	text = tidyNumeral(text)
	if negative {
		text = "-" + text
	}
	w.checkRange(text, pos)
	return text, true
}

// checkRange refuses a numeral that readers of SBML, which use floats, would take for 0 or infinity.
func (w *writer) checkRange(text string, pos ast.Pos) {
	const smallest = 0x1p-1022 // below it, libSBML takes a number for an error
	digits, _, _ := strings.Cut(text, "e")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(value) < smallest && strings.ContainsAny(digits, "123456789") {
		w.fail(pos, "a number here is beyond the range of SBML's floating-point numbers")
	}
}
