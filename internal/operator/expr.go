package operator

import "epic/ast"

// This file states facts of the table as expressions in the operands of a node.

// RealWhere returns the condition under which the operator of e has a real value, given real operands. It
// returns nil if it always has one. It leaves out a pole on the edge of the domain, but no other.
func RealWhere(e *ast.Expr) *ast.Expr {
	row := Of(e.Op())
	switch {
	case row.Domain == NonNegative && row.Pole == ZeroOperand:
		return ast.New(ast.OpGt, e.Arg(0), ast.Int(0))
	case row.Domain == NonNegative, row.Domain == PowerBase && !isWholeNumber(e.Arg(1)):
		return ast.New(ast.OpGe, e.Arg(0), ast.Int(0))
	case row.Domain == UnitInterval:
		return ast.New(ast.OpLe, ast.New(ast.OpAbs, e.Arg(0)), ast.Int(1))
	}
	return nil
}

func isWholeNumber(e *ast.Expr) bool {
	if e.Op() == ast.OpNeg {
		e = e.Arg(0)
	}
	return e.Op() == ast.OpNumber && e.Value().IsInt()
}

// DomainMargin returns a polynomial in the operand of e that is negative exactly where the operator is not
// real. It returns nil if the operator is always real, and for a power, whose domain depends on the exponent.
func DomainMargin(e *ast.Expr) *ast.Expr {
	switch Of(e.Op()).Domain {
	case NonNegative:
		return e.Arg(0)
	case UnitInterval:
		return ast.Sub(one, ast.Mul(e.Arg(0), e.Arg(0)))
	default:
		return nil
	}
}

// ZeroAtPoles returns an expression that is zero exactly where the operator of e has a pole. It returns nil if
// the operator has none, and for a power, whose pole depends on the exponent.
func ZeroAtPoles(e *ast.Expr) *ast.Expr {
	switch Of(e.Op()).Pole {
	case ZeroOperand:
		return e.Arg(0)
	case ZeroDivisor:
		return e.Arg(1)
	case ZeroCosine:
		return ast.New(ast.OpCos, e.Arg(0))
	default:
		return nil
	}
}

// Breaks returns expressions, one of which is zero wherever the operator of e has a kink or a jump.
func Breaks(e *ast.Expr) []*ast.Expr {
	if breaks := Of(e.Op()).Breaks; breaks != nil {
		return breaks(e)
	}
	return nil
}

// Branches writes e as if(condition, then, otherwise). The results are nil if its operator has no branches, and
// for a min or max of more than two operands.
func Branches(e *ast.Expr) (condition, then, otherwise *ast.Expr) {
	row := Of(e.Op())
	if row.Branches == nil || len(e.Args()) != row.Operands {
		return nil, nil, nil
	}
	return row.Branches(e.Args())
}

// Occurs reports whether e holds an operator with a property, such as [Jumps]. It does not look into definitions.
func Occurs(e *ast.Expr, property func(ast.Op) bool) bool {
	return ast.Contains(e, func(node *ast.Expr) bool { return property(node.Op()) })
}

// If returns if(condition, then, otherwise), or just one branch if both are the same.
func If(condition, then, otherwise *ast.Expr) *ast.Expr {
	if ast.Equal(then, otherwise) {
		return then
	}
	return ast.New(ast.OpIf, condition, then, otherwise)
}

// ties returns the differences that are zero where two sides are level. It reads max(a, b, c) as
// max(a, max(b, c)).
func ties(e *ast.Expr) []*ast.Expr {
	var differences []*ast.Expr
	for args := e.Args(); len(args) > 1; args = args[1:] {
		rest := args[1]
		if len(args) > 2 {
			rest = ast.New(e.Op(), args[1:]...)
		}
		differences = append(differences, ast.Sub(args[0], rest))
	}
	return differences
}

func wholeOperand(e *ast.Expr) []*ast.Expr { return []*ast.Expr{fractionalPart(e.Arg(0))} }

func wholeQuotient(e *ast.Expr) []*ast.Expr {
	return []*ast.Expr{fractionalPart(ast.Div(e.Arg(0), e.Arg(1)))}
}

func fractionalPart(x *ast.Expr) *ast.Expr { return ast.Sub(x, ast.New(ast.OpFloor, x)) }

func ifBranches(args []*ast.Expr) (condition, then, otherwise *ast.Expr) {
	return args[0], args[1], args[2]
}

func absBranches(args []*ast.Expr) (condition, then, otherwise *ast.Expr) {
	return ast.New(ast.OpGe, args[0], ast.Int(0)), args[0], ast.Neg(args[0])
}

// firstIf returns the branches of an operator that takes the first of two operands where it compares so with
// the second.
func firstIf(compares ast.Op) func([]*ast.Expr) (condition, then, otherwise *ast.Expr) {
	return func(args []*ast.Expr) (condition, then, otherwise *ast.Expr) {
		return ast.New(compares, args[0], args[1]), args[0], args[1]
	}
}
