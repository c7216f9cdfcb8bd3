package ast

import "math/big"

// The constructors of this file tidy as they build, so that a computed expression such as a derivative reads as
// one would write it. Each looks only at the top of its operands, and so takes constant time.

// Neg returns -a.
func Neg(a *Expr) *Expr {
	switch a.op {
	case OpNeg:
		return a.args[0]
	case OpNumber:
		return Number(new(big.Rat).Neg(a.value))
	}
	return New(OpNeg, a)
}

// magnitude returns e without a leading minus sign, and whether it had one.
func magnitude(e *Expr) (*Expr, bool) {
	if e.op == OpNeg || e.op == OpNumber && e.value.Sign() < 0 {
		return Neg(e), true
	}
	return e, false
}

// Add returns a + b, without zeros and with a + -b written a - b.
func Add(a, b *Expr) *Expr {
	switch {
	case a.IsInt(0):
		return b
	case b.IsInt(0):
		return a
	case a.op == OpNumber && b.op == OpNumber:
		return Number(new(big.Rat).Add(a.value, b.value))
	}
	if size, negative := magnitude(b); negative {
		return New(OpSub, a, size)
	}
	return New(OpAdd, a, b)
}

// Sub returns a - b, tidied like [Add].
func Sub(a, b *Expr) *Expr { return Add(a, Neg(b)) }

// Mul returns a*b, without zeros and ones and with any minus sign in front.
func Mul(a, b *Expr) *Expr {
	switch {
	case a.IsInt(0) || b.IsInt(1):
		return a
	case b.IsInt(0) || a.IsInt(1):
		return b
	case a.op == OpNumber && b.op == OpNumber:
		return Number(new(big.Rat).Mul(a.value, b.value))
	}
	if size, negative := magnitude(a); negative {
		return Neg(Mul(size, b))
	}
	if size, negative := magnitude(b); negative {
		return Neg(Mul(a, size))
	}
	if b.op == OpNumber { // 2*x, and not x*2
		a, b = b, a
	}
	return New(OpMul, a, b)
}

// Div returns a/b, tidied like [Mul]. A division by the number zero stays as it is.
func Div(a, b *Expr) *Expr {
	switch {
	case b.IsInt(0):
		return New(OpDiv, a, b)
	case a.IsInt(0) || b.IsInt(1):
		return a
	case a.op == OpNumber && b.op == OpNumber:
		return Number(new(big.Rat).Quo(a.value, b.value))
	}
	if size, negative := magnitude(a); negative {
		return Neg(Div(size, b))
	}
	if size, negative := magnitude(b); negative {
		return Neg(Div(a, size))
	}
	return New(OpDiv, a, b)
}

// Pow returns a^b, without the exponents 0 and 1.
func Pow(a, b *Expr) *Expr {
	switch {
	case b.IsInt(0):
		return Int(1)
	case b.IsInt(1) || a.IsInt(1):
		return a
	}
	return New(OpPow, a, b)
}

// And returns the conjunction of the conditions, without those that are true.
func And(conditions ...*Expr) *Expr { return join(OpAnd, OpTrue, OpFalse, conditions) }

// Or returns the disjunction of the conditions, without those that are false.
func Or(conditions ...*Expr) *Expr { return join(OpOr, OpFalse, OpTrue, conditions) }

// join connects the conditions by op. It leaves out those that are neutral, and one that is absorbing decides.
func join(op, neutral, absorbing Op, conditions []*Expr) *Expr {
	joined := New(neutral)
	for _, c := range conditions {
		switch {
		case c.op == absorbing:
			return c
		case c.op == neutral:
		case joined.op == neutral:
			joined = c
		default:
			joined = New(op, joined, c)
		}
	}
	return joined
}
