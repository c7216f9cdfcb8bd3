package code

import (
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// A Fault is a term that has no value.
type Fault struct {
	Pos     ast.Pos // zero if the term stands in no file
	Problem string
}

func (f *Fault) Error() string {
	if f.Pos.Line == 0 {
		return f.Problem
	}
	return f.Pos.String() + ": " + f.Problem
}

// maxQuotedNodes is about what fits on two lines of a message.
const maxQuotedNodes = 60

// Quote prints e, unless it is too long to help. Its size as text can be
// exponential in its size as a graph.
func Quote(e *ast.Expr) string {
	room := maxQuotedNodes
	var fits func(*ast.Expr) bool
	fits = func(e *ast.Expr) bool {
		room--
		return room > 0 && !slices.ContainsFunc(e.Args(), func(arg *ast.Expr) bool { return !fits(arg) })
	}
	if e == nil || !fits(e) {
		return "this term"
	}
	return e.String()
}

// Blame traces a register that the last run left NaN or infinite back to the
// first term that went wrong. It walks the program backwards, from each bad result to its first bad operand, until
// it meets an instruction whose operands are all finite, or a leaf.
func (m *Machine) Blame(r Reg) *Fault {
	var user *ast.Expr
	for _, part := range [][]Instr{m.program.Body, m.program.Prologue} {
		for _, in := range slices.Backward(part) {
			if in.Dst != r {
				continue
			}
			operands := in.Operands()
			if in.Op == ast.OpIf && operator.Finite(*m.Reg(operands[0])) {
				// Start at the branch that is taken: operand 1 if the condition is 1, and otherwise operand 2.
				operands = operands[2-int(*m.Reg(operands[0])):]
			}
			bad := slices.IndexFunc(operands, func(r Reg) bool { return !operator.Finite(*m.Reg(r)) })
			if bad < 0 {
				return &Fault{in.Source.Pos(), Quote(in.Source) + " " + m.explain(&in)}
			}
			r, user = operands[bad], in.Source
		}
	}
	return m.blameLeaf(r, user)
}

// blameLeaf blames a number or an input, which the expression user reads.
func (m *Machine) blameLeaf(r Reg, user *ast.Expr) *Fault {
	for _, n := range m.program.Numbers {
		if n.Reg == r {
			return &Fault{n.Source.Pos(), Quote(n.Source) + " " + tooLarge}
		}
	}
	l := m.program.Layout
	if i := int(r - l.ParameterReg(0)); 0 <= i && i < len(l.Model.Parameters) {
		p := l.Model.Parameters[i]
		return &Fault{p.Pos, fmt.Sprintf("%s is %v", p.Name, *m.Reg(r))}
	}
	return &Fault{user.Pos(), Quote(user) + " " + tooLarge}
}

const tooLarge = "is too large for floating point"

// explain says why an instruction whose operands are finite has a result that is not.
func (m *Machine) explain(in *Instr) string {
	if len(in.Args) == 0 {
		return tooLarge
	}
	a, last := *m.Reg(in.Args[0]), *m.Reg(in.Args[len(in.Args)-1])
	switch {
	case operator.Of(in.Op).Pole == operator.ZeroDivisor && last == 0:
		problem := "divides by zero"
		if a == 0 {
			problem = "is 0/0"
		}
		if in.Source.Op() == ast.OpDiv && in.Source.Arg(1).Op() != ast.OpNumber {
			problem += ", because " + Quote(in.Source.Arg(1)) + " is 0"
		}
		return problem
	case in.Op == ast.OpPow && a <= 0:
		return fmt.Sprintf("raises %.6g to the power %.6g", a, last)
	case in.Op == ast.OpDelay:
		return "looks into the future"
	case len(in.Args) == 1 && (a == 0 || math.IsNaN(*m.Reg(in.Dst))):
		return fmt.Sprintf("takes %s of %.6g", in.Op, a)
	}
	return tooLarge
}
