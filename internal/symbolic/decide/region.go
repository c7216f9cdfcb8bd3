package decide

// This file splits a hypothesis into cases, and removes a variable for each of its equations. The
// prover works best on inequalities, and a sample would never happen to meet an equation.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A region is part of what a problem is about, with its equations solved as far as they can be.
type region struct {
	// compiler binds the variables that were solved for.
	compiler *compiler
	// given is what must hold of the variables that are left.
	given *formula
}

const (
	// maxSplits bounds the depth of the case splits.
	maxSplits = 200
	// pruningEffort bounds the attempt to show a case empty before it is split further.
	pruningEffort = 2 * budget.Millisecond
)

// givenRegions returns regions that cover the values at which the problem's hypothesis holds.
func (c *compiler) givenRegions() []*region {
	return c.regions([]*ast.Expr{c.solver.problem.Given}, nil, 0)
}

// regions returns regions that cover the values at which the conditions hold and the defined
// expressions have a value. It leaves out some that are proved empty.
//
// It takes the first of the steps below that applies, and starts again on each case that results.
func (c *compiler) regions(conditions, defined []*ast.Expr, depth int) []*region {
	s := c.solver
	whole := &region{compiler: c, given: c.hypothesis(conditions, defined)}
	if whole.given == never {
		return nil
	}
	atoms, others := whole.given.conjuncts()
	c.facts = atoms
	if depth == maxSplits {
		return []*region{whole}
	}
	split := func(narrower *compiler, more ...*ast.Expr) []*region {
		return narrower.regions(slices.Concat(conditions, more), defined, depth+1)
	}
	equations := filter(atoms, (*formula).isEquation)
	// A choice is a disjunction of equations, as a product that is zero gives.
	choices := filter(others, func(f *formula) bool {
		return f.kind == kindOr && every(f.parts, (*formula).isEquation)
	})
	maySplit := len(equations)+len(choices) > 0
	if maySplit && depth > 0 && s.excluded(allOf(filter(atoms, (*formula).isShort)...), pruningEffort) {
		return nil
	}

	if zeros := whole.vanishingTerms(equations); zeros != nil {
		return split(c.binding(nil), zeros...)
	}
	best, hasPivot := c.bestPivot(equations)
	hasSurePivot := hasPivot && best.isSure
	var all []*region
	if len(choices) > 0 && !hasSurePivot {
		// Each case denies the equations of those before it, so that no two overlap.
		var denied []*ast.Expr
		for _, a := range slices.MinFunc(choices, func(a, b *formula) int { return a.size() - b.size() }).parts {
			chosen := append(slices.Clip(denied), s.comparison(a.quantity.poly, field.Zero))
			all = append(all, split(c.binding(nil), chosen...)...)
			denied = append(denied, s.comparison(a.quantity.poly, field.NonZero))
		}
		return all
	}
	if !hasSurePivot {
		if solutions, ok := c.solveFinite(equations); ok {
			for _, solution := range solutions {
				all = append(all, split(c.binding(solution.values), solution.equation)...)
			}
			return all
		}
	}
	if hasPivot {
		value := s.expr(s.field.Quo(best.rest.Neg(), best.slope))
		all = split(c.binding(map[string]*ast.Expr{s.name(best.v): value}), s.comparison(best.slope, field.NonZero))
		if !best.isSure {
			special := c.binding(nil)
			special.thin = true // It has two equations in place of one.
			noSlope, noRest := s.comparison(best.slope, field.Zero), s.comparison(best.rest, field.Zero)
			all = append(all, split(special, noSlope, noRest)...)
		}
		return all
	}
	for _, a := range equations {
		inverse := c.inverted(a.quantity.poly)
		if inverse != nil && c.isProgress(c.condition(inverse).assuming(atoms)) {
			return split(c.binding(nil), inverse)
		}
	}
	if name, roots := c.quadraticRoots(equations); roots != nil {
		for _, root := range roots {
			all = append(all, split(c.binding(map[string]*ast.Expr{name: root}))...)
		}
		return all
	}
	return []*region{whole}
}

// hypothesis compiles the conditions, with the ranges of the variables that were solved for.
func (c *compiler) hypothesis(conditions, defined []*ast.Expr) *formula {
	var parts []*formula
	for _, v := range c.solver.problem.Variables {
		if value := c.bound[v.Name]; value != nil {
			parts = append(parts, c.whereDefined(value), c.condition(v.Range.Condition(value)))
		}
	}
	for _, e := range conditions {
		parts = append(parts, c.whereDefined(e), c.condition(e))
	}
	for _, e := range defined {
		parts = append(parts, c.whereDefined(e))
	}
	return allOf(parts...).propagate()
}

// vanishingTerms finds an equation whose terms all have one sign, so that each of them is zero.
// It returns those conditions, or nil if there are none that the region does not have already.
func (r *region) vanishingTerms(equations []*formula) []*ast.Expr {
	c, s := r.compiler, r.compiler.solver
	for _, a := range equations {
		p := a.quantity.poly
		if p.Len() <= 1 || field.TermSigns(p, s.field.VarSigns) == field.AnySign {
			continue
		}
		zeros := mapSlice(p.Terms(), func(t poly.Term) *ast.Expr {
			return s.comparison(field.Monomial(t.Powers), field.Zero)
		})
		if c.condition(ast.And(zeros...)).assuming(c.facts) == always {
			continue
		}
		if allOf(r.given, c.condition(ast.And(zeros...))).propagate().size() != r.given.size() {
			return zeros
		}
	}
	return nil
}

// points returns all those of a region that has finitely many, and false for any other. Such a
// region has no free variable, or has one that is the root of a polynomial.
func (r *region) points() ([]point, bool) {
	s := r.compiler.solver
	var free []poly.Var
	for v := range poly.Var(s.field.Len()) {
		if !s.isVariable(v) || r.compiler.bound[s.name(v)] != nil {
			continue
		}
		if int(v) < len(s.problem.Variables) || r.uses(s.name(v)) {
			free = append(free, v)
		}
	}
	origin := point{values: map[poly.Var]*big.Rat{}}
	if len(free) != 1 {
		return []point{origin}, len(free) == 0
	}
	atoms, _ := r.given.conjuncts()
	for _, a := range atoms {
		if a.isEquation() && slices.Equal(a.quantity.poly.Vars(), free) {
			roots := algebraic.RealRoots(s.meter, prove.Univariate(a.quantity.poly, free[0]))
			return mapSlice(roots, func(x *algebraic.Root) point { return origin.with(free[0], x) }), true
		}
	}
	return nil, false
}

// uses reports whether some variable is bound to an expression with that name in it.
func (r *region) uses(name string) bool {
	for _, value := range r.compiler.bound {
		if slices.Contains(ast.Names(value), name) {
			return true
		}
	}
	return false
}
