package decide

import (
	"cmp"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// minGroups is the number of sums from which naming them is worth another attempt.
const minGroups = 3

// regrouped returns the problem with a variable for each sum of parameters, such as the rates at
// which a compartment is left, and one parameter of each sum in terms of that. Products of such
// sums then stay short. It returns nil if there are few.
func (u *universe) regrouped() *compiler {
	c := u.compiler(nil)
	var sums []poly.Poly
	uses := map[poly.Var]int{}
	ast.Walk(ast.New(ast.OpList, u.Given, u.Goal), func(e *ast.Expr) bool {
		if e.Op() != ast.OpAdd || !isFlatSum(e) {
			return true
		}
		x, ok := c.plain(e)
		if p := x.Num(); ok && x.Den().IsConst() && p.Len() > 1 && p.TotalDegree() == 1 && u.isPolynomial(p) && !u.Varies(x) &&
			u.Sign(p) == field.Positive && !slices.ContainsFunc(sums, p.Equal) {
			sums = append(sums, p)
			for _, v := range p.Vars() {
				uses[v]++
			}
		}
		return !ok || u.Varies(x)
	})
	p, bound := u.Problem, map[string]*ast.Expr{}
	p.Variables = slices.Clip(p.Variables)
	for _, sum := range sums {
		own := slices.DeleteFunc(sum.Vars(), func(v poly.Var) bool { return uses[v] > 1 })
		if len(own) == 0 {
			continue
		}
		v, name := own[len(own)-1], "("+u.expr(sum.Frac()).String()+")"
		k := sum.Coeffs(v)
		p.Variables = append(p.Variables, Variable{Name: name, Range: field.Positive.Range(), hidden: true})
		bound[u.Symbol(v).Name] = ast.Div(ast.Sub(ast.Name(name), u.expr(k[0].Frac())), u.expr(k[1].Frac()))
	}
	if len(bound) < minGroups {
		return nil
	}
	return newUniverse(u.Meter, p).compiler(bound)
}

// isFlatSum reports whether e holds only sums and products of names and numbers.
func isFlatSum(e *ast.Expr) bool {
	flat := true
	ast.Walk(e, func(node *ast.Expr) bool {
		flat = flat && slices.Contains([]ast.Op{ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpName, ast.OpNumber}, node.Op())
		return flat
	})
	return flat
}

// IsIdentity reports whether the goal of p holds by algebra alone, without a look at Given, and
// is defined for all but special values.
func IsIdentity(meter *budget.Meter, p Problem) bool {
	p.Given, p.Defined = ast.And(), nil
	u := newUniverse(meter, p.trimmed())
	c := cmp.Or(u.regrouped(), u.compiler(nil))
	return !slices.ContainsFunc(ast.Conjuncts(p.Goal), func(e *ast.Expr) bool { return c.condition(e) != always }) &&
		c.domain(p.Goal, false) == always
}

// FollowsByAlgebra reports whether the goal of p is an identity once the equations of Given are solved.
// It searches for nothing, and so is quick to say no.
func FollowsByAlgebra(meter *budget.Meter, p Problem) bool {
	u := newUniverse(meter, p.trimmed())
	regions := u.compiler(nil).regions([]*ast.Expr{p.Given}, nil, 0)
	return len(regions) > 0 && !slices.ContainsFunc(regions, func(r *region) bool {
		return slices.ContainsFunc(ast.Conjuncts(p.Goal), func(e *ast.Expr) bool {
			if e.Op() != ast.OpEq {
				return e.Op() != ast.OpTrue
			}
			if gap, ok := r.plain(difference(e)); ok {
				return !gap.IsZero()
			}
			return r.condition(e) != always
		})
	})
}
