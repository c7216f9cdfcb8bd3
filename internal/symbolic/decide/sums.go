package decide

// A product of n sums such as (a + b)*(c + d)*... has 2^n terms when it is multiplied out. This file
// changes variables so that each sum is one of them: with k for a + b, it binds b to k - a.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// minNamedSums is the number of sums from which naming them is worth another attempt.
const minNamedSums = 3

// withNamedSums returns a compiler of the same problem with a variable for each positive sum of
// parameters. It returns nil if there are few.
func (s *solver) withNamedSums() *compiler {
	sums := s.parameterSums()
	uses := map[poly.Var]int{}
	for _, sum := range sums {
		for _, v := range sum.Vars() {
			uses[v]++
		}
	}
	p, bound := s.problem, map[string]*ast.Expr{}
	p.Variables = slices.Clip(p.Variables)
	for _, sum := range sums {
		// Only a parameter that stands in no other sum can be replaced without lengthening that one.
		own := filter(sum.Vars(), func(v poly.Var) bool { return uses[v] == 1 })
		if len(own) == 0 {
			continue
		}
		v := own[len(own)-1]
		name := "(" + s.expr(sum.Frac()).String() + ")"
		k := sum.Coeffs(v)
		p.Variables = append(p.Variables, Variable{Name: name, Range: field.Positive.Range(), auxiliary: true})
		bound[s.name(v)] = ast.Div(ast.Sub(ast.Name(name), s.expr(k[0].Frac())), s.expr(k[1].Frac()))
	}
	if len(bound) < minNamedSums {
		return nil
	}
	return newSolver(s.meter, p).newCompiler(bound)
}

// parameterSums returns the outermost sums of the problem that are positive, and linear in parameters alone.
func (s *solver) parameterSums() []poly.Poly {
	c, f := s.newCompiler(nil), s.field
	var sums []poly.Poly
	ast.Walk(ast.New(ast.OpList, s.problem.Given, s.problem.Goal), func(e *ast.Expr) bool {
		if e.Op() != ast.OpAdd || ast.Contains(e, isBeyondPolynomials) {
			return true
		}
		x, ok := c.readOnePiece(e)
		if !ok || f.Varies(x) {
			return true
		}
		p := x.Num()
		isLinearSum := x.Den().IsConst() && p.Len() > 1 && p.TotalDegree() == 1 && s.isPolynomial(p)
		if isLinearSum && f.Sign(p) == field.Positive && !slices.ContainsFunc(sums, p.Equal) {
			sums = append(sums, p)
		}
		return false
	})
	return sums
}

// isBeyondPolynomials reports whether a node is other than a sum, a product, a name or a number.
func isBeyondPolynomials(node *ast.Expr) bool {
	return !slices.Contains([]ast.Op{ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpName, ast.OpNumber}, node.Op())
}
