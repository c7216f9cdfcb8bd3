package ast

import (
	"fmt"
	"math/big"
)

// A Pos is a place in a file. Lines and columns count from 1, columns in
// characters. The zero Pos belongs to an expression that was computed.
type Pos struct {
	File         string
	Line, Column int
}

// String returns "file:line:column".
func (p Pos) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// An Expr is an immutable expression or condition.
type Expr struct {
	op    Op
	name  string // a name, or a number as it was typed
	value *big.Rat
	args  []*Expr
	pos   Pos
}

// New returns the node op(args...) exactly as given. [Add], [Mul] and their
// kin also drop zeros and ones.
func New(op Op, args ...*Expr) *Expr { return &Expr{op: op, args: args} }

// Named returns a node that carries a name: OpName, OpInitial, OpDelay, OpRate or OpWord.
func Named(op Op, name string, args ...*Expr) *Expr {
	return &Expr{op: op, name: name, args: args}
}

// Name returns a reference to a compartment, parameter or definition.
func Name(name string) *Expr { return Named(OpName, name) }

// Number returns the exact number v.
func Number(v *big.Rat) *Expr { return Literal(v, "") }

// Literal returns the number v, which prints as the unsigned numeral text.
func Literal(v *big.Rat, text string) *Expr {
	return &Expr{op: OpNumber, name: text, value: new(big.Rat).Set(v)}
}

// Int returns the number n.
func Int(n int64) *Expr { return &Expr{op: OpNumber, value: big.NewRat(n, 1)} }

// At returns e with the position pos.
func (e *Expr) At(pos Pos) *Expr {
	placed := *e
	placed.pos = pos
	return &placed
}

// Op returns the kind of node.
func (e *Expr) Op() Op { return e.op }

// Pos returns where e starts in its file.
func (e *Expr) Pos() Pos { return e.pos }

// Args returns the operands. The caller must not change the slice.
func (e *Expr) Args() []*Expr { return e.args }

// Arg returns operand i.
func (e *Expr) Arg(i int) *Expr { return e.args[i] }

// Name returns the name of a node made by [Named], and "" for any other.
func (e *Expr) Name() string {
	if e.op == OpNumber {
		return ""
	}
	return e.name
}

// Value returns the value of an OpNumber, and nil for any other node. The
// caller must not change it.
func (e *Expr) Value() *big.Rat { return e.value }

// IsInt reports whether e is the number n itself.
func (e *Expr) IsInt(n int64) bool {
	if e.op != OpNumber || !e.value.IsInt() {
		return false
	}
	return e.value.Num().IsInt64() && e.value.Num().Int64() == n
}

// Equal reports whether a and b have the same shape, names and numbers,
// wherever they stand. It does no algebra.
func Equal(a, b *Expr) bool {
	if a == b {
		return true
	}
	if a == nil || b == nil {
		return false
	}
	if a.op != b.op || len(a.args) != len(b.args) {
		return false
	}
	if a.op == OpNumber {
		return a.value.Cmp(b.value) == 0
	}
	if a.name != b.name {
		return false
	}
	for i := range a.args {
		if !Equal(a.args[i], b.args[i]) {
			return false
		}
	}
	return true
}
