package grammar

import (
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file parses expressions by precedence climbing: expr(least) reads an operand, and then each operator that
// binds at least as tightly as least, with a right side whose operators bind more tightly still. That groups to the
// left. Powers group to the right, and are read with the operand.

// How tightly an operator binds, from the loosest.
const (
	bindsIff = iota
	bindsOr
	bindsAnd
	bindsComparison
	bindsSum
	bindsProduct
	bindsPower
)

// binaryOperator returns the operation of an infix token and how tightly it binds. It leaves out ^.
func binaryOperator(t *lexer.Token) (op ast.Op, binds int, ok bool) {
	switch t.Value {
	case "iff":
		return ast.OpIff, bindsIff, true
	case "or":
		return ast.OpOr, bindsOr, true
	case "and":
		return ast.OpAnd, bindsAnd, true
	case "+", "±":
		return ast.OpAdd, bindsSum, true
	case "-":
		return ast.OpSub, bindsSum, true
	case "*":
		return ast.OpMul, bindsProduct, true
	case "/":
		return ast.OpDiv, bindsProduct, true
	case "~":
		return ast.OpAbout, bindsComparison, true
	}
	for op := ast.OpEq; op.IsComparison(); op++ {
		if t.Value == op.String() {
			return op, bindsComparison, true
		}
	}
	return 0, 0, false
}

// An exprParser climbs precedences. After its first error it reads no further.
type exprParser struct {
	lex   *lexer.PeekingLexer
	depth int
	err   error
}

// parseExpr reads, for participle, an expression whose operators bind at least as tightly as least.
func parseExpr(lex *lexer.PeekingLexer, least int) (*Node, error) {
	if !startsOperand(lex.Peek()) {
		return nil, participle.NextMatch
	}
	p := exprParser{lex: lex}
	n := p.expr(least)
	return n, p.err
}

// fail keeps the first error, and returns a node that stands in for what could not be read.
func (p *exprParser) fail(err error) *Node {
	if p.err == nil {
		p.err = err
	}
	return &Node{}
}

func (p *exprParser) unexpected() *Node {
	return p.fail(&participle.UnexpectedTokenError{Unexpected: *p.lex.Peek()})
}

// accept consumes the next token if it is the given one, and reports whether it did.
func (p *exprParser) accept(text string) bool {
	if p.err != nil || p.lex.Peek().Value != text {
		return false
	}
	p.lex.Next()
	return true
}

func (p *exprParser) expect(text string) {
	if !p.accept(text) {
		p.unexpected()
	}
}

// withHeight records the height of n, which bounds the recursion of every later pass.
func (p *exprParser) withHeight(n *Node) *Node {
	for _, parts := range [][]*Node{n.Args, n.Indices} {
		for _, part := range parts {
			n.height = max(n.height, part.height+1)
		}
	}
	if n.height > MaxHeight {
		return p.fail(source.Errorf(n.Pos, "this expression has more than the limit of %d terms in a row", MaxHeight))
	}
	return n
}

func (p *exprParser) operation(op ast.Op, pos ast.Pos, args ...*Node) *Node {
	return p.withHeight(&Node{Form: Operation, Op: op, Args: args, Pos: pos})
}

// expr reads an expression whose operators bind at least as tightly as least. A chain such as a < b < c
// becomes a < b and b < c.
func (p *exprParser) expr(least int) *Node {
	start := position(p.lex.Peek().Pos)
	p.depth++
	if p.depth > MaxNesting {
		p.fail(source.Errorf(start, "this expression is nested deeper than the limit of %d levels", MaxNesting))
	}
	defer func() { p.depth-- }()
	left := p.prefixed(least)
	var compared *Node // the right side of the comparison just read, which a chain uses again
	for p.err == nil {
		op, binds, ok := binaryOperator(p.lex.Peek())
		if !ok || binds < least {
			break
		}
		if p.lex.Peek().Value != "±" { // a ± b is a + (±b)
			p.lex.Next()
		}
		right := p.expr(binds + 1)
		if binds == bindsComparison && compared != nil {
			left = p.operation(ast.OpAnd, start, left, p.operation(op, compared.Pos, compared, right))
		} else {
			left = p.operation(op, start, left, right)
		}
		compared = nil
		if binds == bindsComparison {
			compared = right
		}
	}
	return left
}

// prefixed reads a power, or a sign and what it applies to: -a*b is -(a*b), and a/-b*c is (a/-b)*c.
func (p *exprParser) prefixed(least int) *Node {
	pos := position(p.lex.Peek().Pos)
	switch {
	case p.err != nil:
		return &Node{}
	case p.accept("not"):
		return p.operation(ast.OpNot, pos, p.expr(bindsComparison))
	case p.accept("-"):
		return p.operation(ast.OpNeg, pos, p.expr(max(least, bindsProduct)))
	case p.accept("±"):
		return p.withHeight(&Node{Form: EitherSign, Args: []*Node{p.expr(max(least, bindsProduct))}, Pos: pos})
	case p.accept("+"):
		return p.expr(max(least, bindsProduct))
	}
	base := p.atom()
	if p.accept("^") {
		return p.operation(ast.OpPow, pos, base, p.expr(bindsPower))
	}
	return base
}

// atom reads a number, a name with what follows it, or something in brackets.
func (p *exprParser) atom() *Node {
	t := p.lex.Peek()
	switch {
	case t.Type == numberToken:
		return p.number(p.lex.Next())
	case t.Type == nameToken && !isLogicWord(t.Value):
		return p.named(p.lex.Next())
	case p.accept("("):
		inner := p.expr(bindsIff)
		p.expect(")")
		return inner
	case p.accept("["):
		if p.accept("]") {
			return &Node{Form: List, Pos: position(t.Pos)}
		}
		return p.withHeight(&Node{Form: List, Args: p.items("]"), Pos: position(t.Pos)})
	case p.accept("{"):
		return p.withHeight(&Node{Form: List, Args: p.items("}"), Pos: position(t.Pos)})
	case p.accept("∂"):
		return p.partial(position(t.Pos))
	}
	return p.unexpected()
}

// partial reads the rest of ∂f/∂x, or of ∂/∂x(f), as diff(f, x).
func (p *exprParser) partial(pos ast.Pos) *Node {
	operand := func() *Node {
		if sign := p.lex.Peek().Value; sign == "^" || sign == "∂" {
			return p.fail(source.Errorf(pos, "∂ gives only first derivatives").WithFix("write diff(diff(f, x), y)"))
		}
		return p.atom()
	}
	var of *Node
	if p.lex.Peek().Value != "/" {
		of = operand()
	}
	if !p.accept("/") || !p.accept("∂") {
		return p.fail(source.Errorf(pos, "this ∂ starts no derivative").WithFix("write ∂f/∂x, or ∂(dS/dt)/∂I"))
	}
	by := operand()
	switch {
	case of != nil: // ∂f/∂x
	case by.Form == Call && len(by.Args) == 1: // ∂/∂x(f), in which x(f) was read as a call
		of, by = by.Args[0], &Node{Form: Name, Text: by.Text, Indices: by.Indices, Pos: by.Pos}
	default: // ∂/∂x f
		of = operand()
	}
	return p.withHeight(&Node{Form: Call, Text: "diff", Args: []*Node{of, by}, Pos: pos})
}

// items reads one or more expressions with commas between, and then the closing bracket.
func (p *exprParser) items(closing string) []*Node {
	items := []*Node{p.expr(bindsIff)}
	for p.accept(",") {
		items = append(items, p.expr(bindsIff))
	}
	p.expect(closing)
	return items
}

// named reads what may follow the name t: indices, and then a prime, arguments, or the loops of a sum.
func (p *exprParser) named(t *lexer.Token) *Node {
	n := &Node{Form: Name, Text: t.Value, Pos: position(t.Pos)}
	if len(n.Text) > MaxName && utf8.RuneCountInString(n.Text) > MaxName {
		return p.fail(source.Errorf(n.Pos, "this name is longer than the limit of %d characters", MaxName))
	}
	if p.accept("[") {
		n.Indices = p.items("]")
	}
	switch {
	case p.accept("'"):
		n.Form = Prime
		if p.accept("(") {
			p.expect("t")
			p.expect(")")
		}
	case !p.accept("("): // a name alone
	case n.Text == "sum" && p.startsLoop():
		n.Form, n.Loops = Sum, p.loops()
		n.Args = []*Node{p.expr(bindsIff)}
		p.expect(")")
	default:
		n.Form, n.Args = Call, p.items(")")
	}
	return p.withHeight(n)
}

// startsLoop reports whether "i in" comes next, and consumes nothing.
func (p *exprParser) startsLoop() bool {
	defer p.lex.LoadCheckpoint(p.lex.MakeCheckpoint())
	return p.lex.Next().Type == nameToken && p.lex.Next().Value == "in"
}

// loops reads "i in 1..n, j in 1..m:".
func (p *exprParser) loops() []Loop {
	var loops []Loop
	for more := true; more; more = p.accept(",") {
		if p.lex.Peek().Type != nameToken {
			p.unexpected()
			break
		}
		loop := Loop{Index: p.lex.Next().Value}
		p.expect("in")
		loop.From = p.expr(bindsSum)
		p.expect("..")
		loop.To = p.expr(bindsSum)
		loops = append(loops, loop)
	}
	p.expect(":")
	return loops
}

func (p *exprParser) number(t *lexer.Token) *Node {
	n, problem := Numeral(t.Value, position(t.Pos))
	if problem != nil {
		return p.fail(problem)
	}
	return n
}

// Numeral returns the exact value of an unsigned decimal numeral.
func Numeral(text string, pos ast.Pos) (*Node, *source.Diagnostic) {
	digits, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	if len(digits) > MaxDigits {
		return nil, source.Errorf(pos, "this number has more than the limit of %d digits", MaxDigits)
	}
	size, err := strconv.Atoi(exponent)
	isInRange := err == nil && -MaxExponent <= size && size <= MaxExponent
	if scientific && !isInRange {
		return nil, source.Errorf(pos, "the exponent of this number is beyond the limit of ±%d", MaxExponent)
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok || strings.Trim(digits, "0123456789.") != "" {
		return nil, source.Errorf(pos, "%q is not a number", text)
	}
	return &Node{Form: Number, Text: text, Value: value, Pos: pos}, nil
}

// Function returns the built-in function that has the given name.
func Function(name string) (ast.Op, bool) {
	if name == "log" {
		return ast.OpLn, true
	}
	for op := ast.OpExp; op.IsFunction(); op++ {
		if op.String() == name {
			return op, true
		}
	}
	return 0, false
}

func isFunctionName(name string) bool {
	_, ok := Function(name)
	return ok
}
