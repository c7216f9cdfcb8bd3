package field

import (
	"errors"
	"fmt"

	"epic/ast"
	"epic/internal/symbolic/poly"
)

// This file reads an expression from its leaves up. Arithmetic is done at once in the ring, functions go
// to [Field.Apply], and an if is replaced by one of its branches where signs settle its condition.

// ErrUndefined reports a division by zero, or a root or logarithm that is not real.
var ErrUndefined = errors.New("undefined")

// A Reader turns expressions into quotients. It remembers each node, so its hooks must not change.
type Reader struct {
	Field *Field
	// Values stand for names, before definitions and symbols do.
	Values map[string]poly.Frac
	// Definitions stand for names, before symbols do.
	Definitions map[string]*ast.Expr
	// Leaf, if set, gives the value of t, an initial value, a delayed compartment or a word.
	Leaf func(*ast.Expr) (poly.Frac, error)
	// Sum, if set, may replace each sum or definition as a whole, as by an abbreviation.
	Sum func(e *ast.Expr, value poly.Frac) poly.Frac
	// Divisor, if set, may replace each divisor. It also sees those that cancel.
	Divisor func(poly.Frac) poly.Frac
	// OnSwitch is set once if, min, max, abs, floor or ceil was read exactly where it switches.
	OnSwitch bool

	known map[*ast.Expr]poly.Frac // the nodes read so far
	named map[string]poly.Frac    // the definitions read so far
}

// Read returns e as a quotient in the symbols of f.
func (f *Field) Read(e *ast.Expr) (poly.Frac, error) { return (&Reader{Field: f}).Read(e) }

// Read returns e as a quotient.
func (r *Reader) Read(e *ast.Expr) (poly.Frac, error) {
	if x, ok := r.known[e]; ok {
		return x, nil
	}
	x, err := r.read(e)
	if err != nil {
		return x, err
	}
	if r.Sum != nil && (e.Op() == ast.OpAdd || e.Op() == ast.OpSub) {
		x = r.Sum(e, x)
	}
	if r.known == nil {
		r.known = map[*ast.Expr]poly.Frac{}
	}
	r.known[e] = x
	return x, nil
}

func (r *Reader) read(e *ast.Expr) (poly.Frac, error) {
	f := r.Field
	op := e.Op()
	isArithmetic := op == ast.OpNeg || op == ast.OpMul || op == ast.OpDiv || op == ast.OpPow
	switch {
	case op == ast.OpNumber:
		return poly.Rat(e.Value()), nil
	case op == ast.OpName:
		return r.name(e)
	case op == ast.OpPi:
		return f.opaque(ast.OpPi), nil
	case op == ast.OpAdd || op == ast.OpSub:
		return r.sum(e)
	case op == ast.OpIf:
		return r.choice(e)
	case isArithmetic || op.IsFunction():
		return r.operation(e)
	case r.Leaf != nil:
		return r.Leaf(e)
	}
	return poly.Frac{}, fmt.Errorf("%s has no value here", e)
}

func (r *Reader) name(e *ast.Expr) (poly.Frac, error) {
	name := e.Name()
	if x, ok := r.Values[name]; ok {
		return x, nil
	}
	if x, ok := r.named[name]; ok {
		return x, nil
	}
	def, defined := r.Definitions[name]
	if !defined {
		if v, ok := r.Field.Lookup(name); ok {
			return Of(v), nil
		}
		return poly.Frac{}, fmt.Errorf("%s has no value here", name)
	}
	x, err := r.read(def)
	if err != nil {
		return x, err
	}
	if r.Sum != nil {
		x = r.Sum(e, x)
	}
	if r.named == nil {
		r.named = map[string]poly.Frac{}
	}
	r.named[name] = x
	return x, nil
}

// sum reads a + b - c from the left, so that Sum does not take a + b for a sum of its own.
func (r *Reader) sum(e *ast.Expr) (poly.Frac, error) {
	left := r.Read
	if op := e.Arg(0).Op(); op == ast.OpAdd || op == ast.OpSub {
		left = r.sum
	}
	a, err := left(e.Arg(0))
	if err != nil {
		return a, err
	}
	b, err := r.Read(e.Arg(1))
	if e.Op() == ast.OpSub {
		b = b.Neg()
	}
	return r.Field.Plus(a, b), err
}

// operation reads a product, quotient, power or function.
func (r *Reader) operation(e *ast.Expr) (poly.Frac, error) {
	f := r.Field
	args := make([]poly.Frac, len(e.Args()))
	for i, arg := range e.Args() {
		x, err := r.Read(arg)
		if err != nil {
			return poly.Frac{}, err
		}
		args[i] = x
	}
	switch e.Op() {
	case ast.OpNeg:
		return args[0].Neg(), nil
	case ast.OpMul:
		return f.Times(args[0], args[1]), nil
	case ast.OpDiv:
		if f.IsZero(args[1].Num()) {
			return poly.Frac{}, fmt.Errorf("%w: %s divides by zero", ErrUndefined, e)
		}
		return f.Over(args[0], r.divisor(args[1])), nil
	case ast.OpPow:
		if n, ok := args[1].Rat(); ok && n.Sign() < 0 && !args[0].IsZero() {
			args[0] = r.divisor(args[0])
		}
	case ast.OpAbs:
		r.OnSwitch = r.OnSwitch || args[0].IsZero()
	case ast.OpFloor, ast.OpCeil:
		n, isNumber := args[0].Rat()
		r.OnSwitch = r.OnSwitch || isNumber && n.IsInt()
	case ast.OpMin, ast.OpMax:
		r.OnSwitch = r.OnSwitch || args[0].Equal(args[1])
	default:
	}
	x, ok := f.Apply(e.Op(), args...)
	if !ok {
		return x, fmt.Errorf("%w: %s", ErrUndefined, e)
	}
	return x, nil
}

func (r *Reader) divisor(x poly.Frac) poly.Frac {
	if r.Divisor == nil {
		return x
	}
	return r.Divisor(x)
}

// choice reads if(condition, a, b). Where the condition is not settled, the result is opaque.
func (r *Reader) choice(e *ast.Expr) (poly.Frac, error) {
	var sides []poly.Frac
	condition, err := r.condition(e.Arg(0), &sides)
	switch {
	case err != nil:
		return poly.Frac{}, err
	case condition.Op() == ast.OpTrue:
		return r.Read(e.Arg(1))
	case condition.Op() == ast.OpFalse:
		return r.Read(e.Arg(2))
	}
	a, err := r.Read(e.Arg(1))
	if err != nil {
		return a, err
	}
	b, err := r.Read(e.Arg(2))
	if err != nil || a.Equal(b) {
		return a, err
	}
	f := r.Field
	written := ast.New(ast.OpIf, condition, f.Write(a), f.Write(b))
	return f.intern(written.String(), func() Symbol {
		signs := f.SignOf(a) | f.SignOf(b)
		return Symbol{Kind: Opaque, Op: ast.OpIf, Expr: written, Args: append(sides, a, b), Range: signs.Range()}
	}), nil
}

// condition rewrites e in the field's symbols, as true or false where the signs settle it. It appends
// to sides the two operands of each comparison that stays open.
func (r *Reader) condition(e *ast.Expr, sides *[]poly.Frac) (*ast.Expr, error) {
	f := r.Field
	if e.Op().IsComparison() {
		a, err := r.Read(e.Arg(0))
		if err != nil {
			return nil, err
		}
		b, err := r.Read(e.Arg(1))
		if err != nil {
			return nil, err
		}
		s, wanted := f.SignOf(f.Minus(a, b)), SignsFor(e.Op())
		r.OnSwitch = r.OnSwitch || s == Zero
		if s.Within(wanted) || s&wanted == 0 {
			return Truth(s&wanted != 0), nil
		}
		*sides = append(*sides, a, b)
		return ast.New(e.Op(), f.Write(a), f.Write(b)), nil
	}
	args := make([]*ast.Expr, len(e.Args()))
	for i, arg := range e.Args() {
		part, err := r.condition(arg, sides)
		if err != nil {
			return nil, err
		}
		args[i] = part
	}
	switch op := e.Op(); {
	case op == ast.OpAnd:
		return ast.And(args...), nil
	case op == ast.OpOr:
		return ast.Or(args...), nil
	case op == ast.OpNot && len(args[0].Args()) == 0:
		return Truth(args[0].Op() == ast.OpFalse), nil
	}
	return ast.New(e.Op(), args...), nil
}

// Truth returns the condition true or false.
func Truth(holds bool) *ast.Expr {
	if holds {
		return ast.New(ast.OpTrue)
	}
	return ast.New(ast.OpFalse)
}

// comparisons gives the comparison of a with b that holds just where a - b has one of some signs.
var comparisons = [...]ast.Op{
	Negative: ast.OpLt, Zero: ast.OpEq, Positive: ast.OpGt,
	NonPositive: ast.OpLe, NonZero: ast.OpNe, NonNegative: ast.OpGe,
}

// SignsFor returns the signs of a - b at which the comparison op of a with b holds.
func SignsFor(op ast.Op) Signs {
	for s := Negative; s < AnySign; s++ {
		if comparisons[s] == op {
			return s
		}
	}
	return AnySign
}

// Compare returns the condition that a - b has one of the signs s.
func (s Signs) Compare(a, b *ast.Expr) *ast.Expr {
	if s == 0 || s == AnySign {
		return Truth(s == AnySign)
	}
	return ast.New(comparisons[s], a, b)
}
