package steady

import "epic/ast"

// termSizes returns each expression with the sizes of its terms added up, so that a - b becomes |a| + |b|.
// At an equilibrium the terms cancel, and this is then the only scale for the error of what is left.
//
// A sum inside a function, a divisor or a condition stays as it is: exp(I - 600) is not of the size of
// exp(I + 600).
func termSizes(exprs []*ast.Expr) []*ast.Expr {
	known := sizeCache{}
	sizes := make([]*ast.Expr, len(exprs))
	for i, e := range exprs {
		sizes[i] = known.size(e)
	}
	return sizes
}

// A sizeCache has the size of each node that was met, since expressions share their parts.
type sizeCache map[*ast.Expr]*ast.Expr

func (c sizeCache) size(e *ast.Expr) *ast.Expr {
	if c[e] == nil {
		c[e] = c.fromOperands(e)
	}
	return c[e]
}

func (c sizeCache) fromOperands(e *ast.Expr) *ast.Expr {
	switch op := e.Op(); op {
	case ast.OpMul:
		return ast.New(op, c.size(e.Arg(0)), c.size(e.Arg(1)))
	case ast.OpAdd, ast.OpSub:
		return ast.New(ast.OpAdd, c.size(e.Arg(0)), c.size(e.Arg(1)))
	case ast.OpNeg, ast.OpAbs:
		return c.size(e.Arg(0))
	case ast.OpDiv:
		return ast.New(op, c.size(e.Arg(0)), ast.New(ast.OpAbs, e.Arg(1)))
	case ast.OpIf:
		return ast.New(op, e.Arg(0), c.size(e.Arg(1)), c.size(e.Arg(2)))
	case ast.OpPow:
		// A high power of a sum would overstate the error, as an exponential does.
		if e.Arg(1).IsInt(2) || e.Arg(1).IsInt(3) {
			return ast.New(op, c.size(e.Arg(0)), e.Arg(1))
		}
	}
	return ast.New(ast.OpAbs, e)
}
