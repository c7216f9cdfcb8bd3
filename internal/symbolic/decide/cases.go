package decide

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/groebner"
	"epic/internal/symbolic/poly"
)

// A region is part of what a problem is about, with its equations solved as far as they can be.
type region struct {
	*compiler
	// given is what must hold of the variables that are left.
	given *formula
	// failure is given and not the goal. It is nil until it is needed.
	failure *formula
}

// maxSplits bounds the depth of the case splits.
const maxSplits = 200

// regions returns regions that cover the values at which the conditions hold and the defined
// expressions have a value. It leaves out some that are proved empty.
func (c *compiler) regions(conditions, defined []*ast.Expr, depth int) []*region {
	r := &region{compiler: c, given: c.hypothesis(conditions, defined)}
	if r.given == never {
		return nil
	}
	atoms, others := r.given.conjuncts()
	c.facts = atoms
	if depth == maxSplits {
		return []*region{r}
	}
	with := func(more ...*ast.Expr) []*region {
		return c.binding(nil).regions(slices.Concat(conditions, more), defined, depth+1)
	}
	equations := slices.DeleteFunc(slices.Clone(atoms), func(a *formula) bool { return a.signs != field.Zero })
	choices := slices.DeleteFunc(others, func(f *formula) bool {
		return f.kind != isAny || slices.ContainsFunc(f.parts, func(a *formula) bool { return a.kind != isAtom || a.signs != field.Zero })
	})
	if len(equations)+len(choices) > 0 && depth > 0 && c.excluded(allOf(slices.DeleteFunc(slices.Clone(atoms), isLong)...), 2*budget.Millisecond) {
		return nil
	}
	for _, a := range equations {
		if p := a.quantity.Poly; p.Len() > 1 && field.TermSigns(p, c.VarSigns) != field.AnySign {
			zeros := each(p.Terms(), func(t poly.Term) *ast.Expr { return c.comparison(field.Monomial(t.Powers), field.Zero) })
			if c.condition(ast.And(zeros...)).under(atoms) != always && allOf(r.given, c.condition(ast.And(zeros...))).propagate().size() != r.given.size() {
				return with(zeros...)
			}
		}
	}
	best, found := c.bestPivot(equations)
	if len(choices) > 0 && (!found || !best.sure) {
		var all []*region
		var earlier []*ast.Expr
		for _, a := range slices.MinFunc(choices, func(a, b *formula) int { return a.size() - b.size() }).parts {
			all = append(all, with(append(slices.Clip(earlier), c.comparison(a.quantity.Poly, field.Zero))...)...)
			earlier = append(earlier, c.comparison(a.quantity.Poly, field.NonZero))
		}
		return all
	}
	if bound, equation, ok := c.solveFinite(equations, atoms, found && best.sure); ok {
		var all []*region
		for i := range bound {
			all = append(all, c.binding(bound[i]).regions(append(slices.Clip(conditions), equation[i]), defined, depth+1)...)
		}
		return all
	}
	if !found {
		for _, a := range equations {
			if inverse := c.inverted(a.quantity.Poly); inverse != nil && c.isProgress(c.condition(inverse).under(atoms)) {
				return with(inverse)
			}
		}
		if name, roots := c.radicals(equations); roots != nil {
			return slices.Concat(each(roots, func(root *ast.Expr) []*region {
				return c.binding(map[string]*ast.Expr{name: root}).regions(conditions, defined, depth+1)
			})...)
		}
		return []*region{r}
	}
	solved := c.binding(map[string]*ast.Expr{c.Symbol(best.v).Name: c.expr(c.Quo(best.rest.Neg(), best.slope))})
	all := solved.regions(append(slices.Clip(conditions), c.comparison(best.slope, field.NonZero)), defined, depth+1)
	if !best.sure {
		special := c.binding(nil)
		special.thin = true // two equations in place of one
		both := append(slices.Clip(conditions), c.comparison(best.slope, field.Zero), c.comparison(best.rest, field.Zero))
		all = append(all, special.regions(both, defined, depth+1)...)
	}
	return all
}

// radicals returns the two values of a variable in which an equation is quadratic, or nil.
func (c *compiler) radicals(equations []*formula) (name string, roots []*ast.Expr) {
	for _, a := range equations {
		p := a.quantity.Poly
		for _, v := range p.Vars() {
			if k := p.Coeffs(v); c.byRadicals && len(k) == 3 && c.isPolynomial(p) && c.is(k[2].Frac(), field.NonZero).under(c.facts) == always {
				discriminant := c.Sub(c.Mul(k[1], k[1]), c.Mul(poly.Int(4), c.Mul(k[2], k[0])))
				middle, radical, twice := c.expr(k[1].Neg().Frac()), ast.New(ast.OpSqrt, c.expr(discriminant.Frac())), c.expr(c.Add(k[2], k[2]).Frac())
				return c.Symbol(v).Name, []*ast.Expr{ast.Div(ast.Add(middle, radical), twice), ast.Div(ast.Sub(middle, radical), twice)}
			}
		}
	}
	return "", nil
}

// isProgress reports whether each equation of f is a polynomial one, or can be solved for a variable.
func (c *compiler) isProgress(f *formula) bool {
	return f != always && !slices.ContainsFunc(f.quantities(), func(q *quantity) bool {
		_, solvable := c.bestPivot([]*formula{atomOn(q, field.Zero)})
		return !solvable && !c.isPolynomial(q.Poly)
	})
}

// inverted returns a consequence of p = 0 with an exponential or a logarithm undone, or nil.
func (c *compiler) inverted(p poly.Poly) *ast.Expr {
	isSure := func(slope poly.Poly) bool { return c.is(slope.Frac(), field.NonZero).under(c.facts) == always }
	if a, b, gap, ok := c.logged(p); ok && (isSure(a) || isSure(b)) {
		return c.comparison(gap.Num(), field.Zero)
	}
	for _, v := range p.Vars() {
		if k := p.Coeffs(v); c.Symbol(v).Op == ast.OpLn && len(k) == 2 && c.isPolynomial(k[0]) && c.isPolynomial(k[1]) && isSure(k[1]) && len(c.plainIn(poly.Variable(v))) > 0 {
			return ast.New(ast.OpEq, c.expr(c.Symbol(v).Args[0]), ast.New(ast.OpExp, c.expr(c.Quo(k[0].Neg(), k[1]))))
		}
	}
	return nil
}

// longAtom is the number of terms above which an atom is left out of a first attempt.
const longAtom = 12

func isLong(a *formula) bool { return a.quantity.Len() > longAtom }

func (f *formula) size() int {
	total := 0
	for _, q := range f.quantities() {
		total += q.Len()
	}
	return total
}

func (c *compiler) comparison(p poly.Poly, signs field.Signs) *ast.Expr {
	return signs.Compare(c.expr(p.Frac()), ast.Int(0))
}

// hypothesis compiles the conditions, with the ranges of the variables that were solved for.
func (c *compiler) hypothesis(conditions, defined []*ast.Expr) *formula {
	var parts []*formula
	for _, v := range c.Variables {
		if value := c.bound[v.Name]; value != nil {
			parts = append(parts, c.domain(value, true), c.condition(Within(value, v.Range)))
		}
	}
	for _, e := range conditions {
		parts = append(parts, c.domain(e, true), c.condition(e))
	}
	for _, e := range defined {
		parts = append(parts, c.domain(e, true))
	}
	return allOf(parts...).propagate()
}

// A pivot is an equation written as slope*v + rest = 0.
type pivot struct {
	v           poly.Var
	slope, rest poly.Poly
	sure        bool // the slope is not zero
	cost        int
}

// bestPivot prefers a variable whose value needs no case split and plainly lies in its range.
func (c *compiler) bestPivot(equations []*formula) (best pivot, found bool) {
	signOf := func(v poly.Var) field.Signs {
		signs := c.VarSigns(v)
		for _, fact := range c.facts {
			if fact.quantity.Equal(poly.Variable(v)) {
				signs &= fact.signs
			}
		}
		return signs
	}
	for _, a := range equations {
		p := a.quantity.Poly
		hidden := c.Closure(slices.DeleteFunc(p.Vars(), func(v poly.Var) bool { return c.Symbol(v).Kind == field.Plain }))
		for _, v := range p.Vars() {
			if p.Degree(v) != 1 || slices.Contains(hidden, v) {
				continue
			}
			k := p.Coeffs(v)
			next := pivot{v: v, slope: k[1], rest: k[0], cost: 4*p.Len() + 2*k[1].Len() + k[1].TotalDegree()}
			slopeSigns := field.TermSigns(k[1], signOf)
			next.sure = slopeSigns.Strict() || c.is(k[1].Frac(), field.NonZero).under(c.facts) == always
			r := c.Symbol(v).Range
			if !next.sure {
				next.cost += 1 << 20
			}
			if r.Hi != nil || !field.TermSigns(k[0], signOf).Times(slopeSigns).Neg().Within(field.SignsIn(r)|field.Zero) {
				next.cost += 1 << 10
			}
			if c.variable(v).Dependent && (!c.forReader || len(equations) == 1) {
				next.cost -= pick(c.forReader, 1<<22, 3)
			} else if c.IsVarying(v) {
				next.cost -= pick(c.forReader, 1<<21, 1)
			}
			if !found || next.cost < best.cost {
				best, found = next, true
			}
		}
	}
	return best, found
}

// solveFinite gives the solutions of several equations that leave no freedom, each as expressions
// in a new variable with one equation. It does nothing while there is an easier step.
func (c *compiler) solveFinite(equations, atoms []*formula, easier bool) (bound []map[string]*ast.Expr, equation []*ast.Expr, ok bool) {
	var unknowns []poly.Var
	for _, a := range equations {
		unknowns = append(unknowns, a.quantity.Vars()...)
	}
	slices.Sort(unknowns)
	unknowns = slices.Compact(unknowns)
	if easier || len(equations) < 2 || len(unknowns) > len(equations) || !slices.Equal(unknowns, c.Closure(unknowns)) ||
		slices.ContainsFunc(unknowns, func(v poly.Var) bool { return c.Symbol(v).Kind != field.Plain }) {
		return nil, nil, false
	}
	var nonZero []poly.Poly
	for _, a := range atoms {
		if a.signs&field.Zero == 0 && !isLong(a) && !slices.ContainsFunc(a.quantity.Vars(), func(v poly.Var) bool { return !slices.Contains(unknowns, v) }) {
			nonZero = append(nonZero, a.quantity.Poly)
		}
	}
	z := c.Declare(field.Symbol{Name: "root " + strconv.Itoa(c.Len())})
	var components []groebner.Component
	if c.Meter.Try(c.Meter.Left()/3, func() {
		components, ok = groebner.SolveFinite(c.Ring, each(equations, func(a *formula) poly.Poly { return a.quantity.Poly }), nonZero, unknowns, z)
	}) != nil {
		return nil, nil, false
	}
	for _, component := range components {
		values := map[string]*ast.Expr{}
		for i, v := range unknowns {
			values[c.Symbol(v).Name] = c.expr(component.Values[i])
		}
		bound, equation = append(bound, values), append(equation, c.comparison(component.Minimal, field.Zero))
	}
	return bound, equation, ok
}
