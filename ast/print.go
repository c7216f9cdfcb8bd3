package ast

import "strings"

// The printer gives each node a level of binding, and each place for an operand the least level that may stand
// there without brackets.

// How tightly a node binds, from the loosest.
const (
	bindsIff = iota
	bindsOr
	bindsAnd
	bindsNot
	bindsComparison
	bindsSum
	bindsProduct
	bindsPower
	bindsAtom
)

// String returns e in the model language, with no more brackets than it needs
// to be read back with the same value.
func (e *Expr) String() string {
	var p printer
	p.expr(e)
	return p.String()
}

type printer struct{ strings.Builder }

// binding returns how tightly the text of e holds together. A fraction or a negative number prints like a product.
func binding(e *Expr) int {
	switch e.op {
	case OpIff:
		return bindsIff
	case OpOr:
		return bindsOr
	case OpAnd:
		return bindsAnd
	case OpNot:
		return bindsNot
	case OpAdd, OpSub:
		return bindsSum
	case OpMul, OpDiv, OpNeg, OpRate:
		return bindsProduct
	case OpPow:
		return bindsPower
	case OpNumber:
		if e.value.Sign() < 0 || e.name == "" && !e.value.IsInt() {
			return bindsProduct
		}
	}
	if e.op.IsComparison() || e.op == OpAbout {
		return bindsComparison
	}
	return bindsAtom
}

// startsWithMinus reports whether the text of e would begin with a minus sign.
func startsWithMinus(e *Expr) bool {
	for OpAdd <= e.op && e.op <= OpDiv && binding(e.args[0]) >= binding(e) {
		e = e.args[0]
	}
	return e.op == OpNeg || e.op == OpNumber && e.value.Sign() < 0
}

// operand prints e, in brackets if it binds less tightly than least.
func (p *printer) operand(e *Expr, least int) {
	if binding(e) >= least {
		p.expr(e)
		return
	}
	p.WriteByte('(')
	p.expr(e)
	p.WriteByte(')')
}

// follower prints an operand that follows an arithmetic sign, where a second sign would confuse.
func (p *printer) follower(e *Expr, least int) {
	if startsWithMinus(e) {
		least = bindsAtom
	}
	p.operand(e, least)
}

func (p *printer) list(opening string, items []*Expr, closing string) {
	p.WriteString(opening)
	for i, item := range items {
		if i > 0 {
			p.WriteString(", ")
		}
		p.expr(item)
	}
	p.WriteString(closing)
}

func (p *printer) expr(e *Expr) {
	switch e.op {
	case OpNumber:
		if e.name != "" {
			p.WriteString(e.name)
		} else {
			p.WriteString(e.value.RatString())
		}
	case OpName:
		p.WriteString(e.name)
	case OpTime, OpPi, OpTrue, OpFalse:
		p.WriteString(e.op.String())
	case OpInitial:
		p.WriteString(e.name + "(0)")
	case OpRate:
		p.WriteString("d" + e.name + "/dt")
	case OpDelay:
		p.WriteString(e.name + "(t - ")
		p.follower(e.args[0], bindsProduct)
		p.WriteByte(')')
	case OpList:
		p.list("[", e.args, "]")
	case OpWord:
		p.WriteString(e.name)
		if len(e.args) > 0 {
			p.list("(", e.args, ")")
		}
	case OpNeg, OpAdd, OpSub, OpMul, OpDiv, OpPow:
		p.arithmetic(e)
	default:
		if e.op.IsCondition() {
			p.condition(e)
		} else {
			p.list(e.op.String()+"(", e.args, ")")
		}
	}
}

func (p *printer) arithmetic(e *Expr) {
	if e.op == OpNeg {
		p.WriteByte('-')
		p.follower(e.args[0], bindsProduct)
		return
	}
	// These are the least levels of the two operands. a - (b + c) and a/(b*c) need their brackets, and a power keeps
	// them on both sides, since readers differ on a^b^c.
	left, right, sign := bindsProduct, bindsProduct, e.op.String()
	switch e.op {
	case OpAdd:
		left, right, sign = bindsSum, bindsSum, " + "
	case OpSub:
		left, sign = bindsSum, " - "
	case OpDiv:
		right = bindsPower
	case OpPow:
		left, right = bindsAtom, bindsAtom
	}
	// A rate prints as dS/dt, which would be misread beside another factor.
	if e.args[0].op == OpRate && left == bindsProduct {
		left = bindsAtom
	}
	if e.args[1].op == OpRate && e.op == OpMul {
		right = bindsAtom
	}
	p.operand(e.args[0], left)
	p.WriteString(sign)
	p.follower(e.args[1], right)
}

func (p *printer) condition(e *Expr) {
	if e.op == OpNot {
		p.WriteString("not ")
		p.operand(e.args[0], bindsAtom)
		return
	}
	least := binding(e)
	if least == bindsComparison || least == bindsIff { // these do not nest without brackets
		least++
	}
	for i, side := range e.args {
		if i > 0 {
			p.WriteString(" " + e.op.String() + " ")
		}
		if e.op == OpOr && side.op == OpAnd {
			p.operand(side, bindsAtom) // readers should not have to know which binds tighter
		} else {
			p.operand(side, least)
		}
	}
}
