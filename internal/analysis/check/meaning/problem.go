package meaning

// This file gathers the hypothesis of a claim. Besides its "given", that is all that goes without
// saying: the assumptions, the conserved totals, and that what was differentiated has a derivative.

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/decide"
)

// Problem asks whether goal holds in the claim's context, wherever the other conditions divide
// by no zero. All of them must have been spelled out in this scope.
func (s *Scope) Problem(goal *ast.Expr, others ...*ast.Expr) decide.Problem {
	given := s.statedConditions()
	defined := s.definedExpressions(goal, others)
	given = append(given, s.r0Conditions()...)
	used := ast.Names(ast.New(ast.OpList, slices.Concat(given, defined, []*ast.Expr{goal})...))
	given = append(given, s.presentTotals(used)...)
	given = append(given, s.startingTotals(used)...)
	return decide.Problem{
		Variables: s.variables.all(), Given: ast.And(given...), Goal: goal,
		Defined: defined, Discrete: s.Env.Model.Discrete,
	}
}

// statedConditions returns the claim's "given", the assumptions, and the equations of implicit coordinates.
func (s *Scope) statedConditions() []*ast.Expr {
	var given []*ast.Expr
	if s.Claim.Given != nil {
		given = append(given, s.Spell(s.Claim.Given))
	}
	for _, assumption := range s.Env.Assumptions() {
		if !s.Point.constrains(assumption) {
			given = append(given, s.Spell(assumption))
		}
	}
	for _, c := range s.Point.written.Coordinates {
		if s.Point.implicit[c.Name] {
			given = append(given, Equals(ast.Name(c.Name), s.Point.apply(s.Point.coordinates[c.Name])))
		}
	}
	return given
}

// definedExpressions returns what must have a value. Where it is not real, only equations go unjudged.
func (s *Scope) definedExpressions(goal *ast.Expr, others []*ast.Expr) []*ast.Expr {
	var defined []*ast.Expr
	for _, other := range others {
		defined = append(defined, decide.Real(other))
	}
	for _, e := range s.calculus.defined {
		e = s.Point.inlineAndApply(e)
		if !decide.IsEquations(goal) && decide.MayBeUnreal(e) {
			e = decide.Real(Equals(e, e))
		}
		defined = append(defined, e)
	}
	return defined
}

// hasFreeMember reports whether one of the used names is a member of a sum that the point does not
// give. Without one, an equation for the sum would only say that the point is feasible.
func (s *Scope) hasFreeMember(c sum, used []string) bool {
	return slices.ContainsFunc(s.Point.missing(c.expr), func(name string) bool { return slices.Contains(used, name) })
}

// presentTotals returns that each sum is its total. A sum that no definition names is tied to its
// parameter only in a reduced system, or if the reading asks for it.
func (s *Scope) presentTotals(used []string) []*ast.Expr {
	tiesAll := s.Reading.OnTotals || len(s.System.stated.removed) > 0
	var equations []*ast.Expr
	for _, c := range s.System.namedSums {
		if !c.isDefined && !tiesAll || !s.hasFreeMember(c, used) {
			continue
		}
		equations = append(equations, s.Point.apply(Equals(c.total, c.expr)))
		if s.Reading.OnTotals && !c.isDefined {
			s.Notes.caution("this is for states with " + c.equation().String())
		}
	}
	return equations
}

// startingTotals returns that each conserved sum is what it was at the start, if the claim speaks of both.
func (s *Scope) startingTotals(used []string) []*ast.Expr {
	written := []*ast.Expr{Given(s.Claim)}
	if s.Claim.Statement != nil {
		written = append(written, s.Claim.Statement)
	}
	for _, c := range s.Point.written.Coordinates {
		written = append(written, c.Expr)
	}
	var equations []*ast.Expr
	for _, c := range s.Env.conservedSums() {
		starts := map[string]*ast.Expr{}
		for _, name := range ast.Names(c.expr) {
			starts[name] = ast.Named(ast.OpInitial, name)
		}
		isStartOfMember := func(e *ast.Expr) bool { return e.Op() == ast.OpInitial && starts[e.Name()] != nil }
		start := s.Env.atStart(ast.Substitute(c.expr, starts))
		switch {
		case !ast.Contains(ast.New(ast.OpList, written...), isStartOfMember):
		case c.isDefined && s.Point.values[c.total.Name()] == nil:
			equations = append(equations, s.Point.apply(Equals(c.total, start)))
		case s.hasFreeMember(c, used):
			equations = append(equations, s.Point.apply(Equals(c.expr, start)))
		}
	}
	return equations
}

// FixedTotals returns the equations of the totals whose compartments the point gives, which it may break.
func (s *Scope) FixedTotals() []*ast.Expr {
	var equations []*ast.Expr
	for _, c := range s.System.namedSums {
		if s.Point.givesAll(c.expr) {
			equations = append(equations, c.equation())
		}
	}
	return equations
}

// HasParameterTotals reports whether the OnTotals reading could differ from the plain one.
func (s *Scope) HasParameterTotals() bool {
	return slices.ContainsFunc(s.System.namedSums, func(c sum) bool {
		return !c.isDefined && !s.Point.givesAll(c.expr)
	})
}

// RealConditions returns the conditions under which e and the point are real, in the author's own terms.
func (s *Scope) RealConditions(e *ast.Expr) []*ast.Expr {
	var conditions []*ast.Expr
	var visit func(*ast.Expr) bool
	seen := map[string]bool{}
	follow := func(name string) {
		if seen[name] {
			return
		}
		seen[name] = true
		if coordinate := s.Point.asWritten(name); coordinate != nil {
			ast.Walk(coordinate, visit)
		} else if body := s.Env.bodies[name]; body != nil {
			ast.Walk(body, visit)
		}
	}
	visit = func(node *ast.Expr) bool {
		if c := operator.RealWhere(node); c != nil {
			conditions = appendNew(conditions, c)
		}
		switch node.Op() {
		case ast.OpName:
			follow(node.Name())
		case ast.OpWord, ast.OpRate: // These may depend on any coordinate.
			for _, c := range s.Point.written.Coordinates {
				follow(c.Name)
			}
		default:
		}
		return true
	}
	if IsList(e, "eigenvalues") { // The listed values may be complex.
		e = e.Arg(0)
	}
	ast.Walk(e, visit)
	return conditions
}
