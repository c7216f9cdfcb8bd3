package meaning

// This file replaces each word of a claim by what it means in the model.

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

// expand writes out the words and the definitions of e. The compartments remain.
func (s *Scope) expand(e *ast.Expr) *ast.Expr { return s.Env.inline(s.withoutWords(e)) }

// withoutWords writes out the words of e. A part that e holds several times is written out once.
func (s *Scope) withoutWords(e *ast.Expr) *ast.Expr {
	known := map[*ast.Expr]*ast.Expr{}
	var replace func(*ast.Expr) *ast.Expr
	replace = func(e *ast.Expr) *ast.Expr {
		if known[e] == nil {
			known[e] = s.meaningOf(e, replace)
		}
		return known[e]
	}
	return replace(e)
}

// meaningOf writes out one node, and its operands with replace.
func (s *Scope) meaningOf(e *ast.Expr, replace func(*ast.Expr) *ast.Expr) *ast.Expr {
	// These forms need their operands as they were written.
	switch {
	case IsList(e, "equilibria"):
		return s.Notes.fail(`a list of equilibria is judged only as a whole claim, or joined with "and"`)
	case IsList(e, "eigenvalues"):
		return s.compareEigenvalues(e)
	case IsEquality(e) && derivation.IsMatrix(e.Arg(0)):
		return s.compareMatrices(e)
	case e.Op() == ast.OpWord && len(e.Args()) > 0 && derivation.IsMatrix(e.Arg(0)):
		return s.numberOfMatrix(e)
	case e.Op() == ast.OpDiff:
		return s.derivative(e.Arg(0), e.Arg(1))
	}
	args := make([]*ast.Expr, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = replace(arg)
	}
	switch row, column, isEntry := derivation.AsEntry(e); {
	case isEntry:
		return s.System.entry(row, column)
	case e.Op() == ast.OpRate && s.Env.IsCompartment(e.Name()):
		return s.Env.rates[s.Env.indexOf(e.Name())]
	case e.Op() == ast.OpRate:
		return s.calculus.drift(ast.Name(e.Name()))
	case e.Op() == ast.OpAbout:
		return RoundsTo(args[0], args[1])
	case e.Op() == ast.OpWord:
		return s.meaningOfWord(e.Name(), args)
	case slices.Equal(args, e.Args()):
		return e
	}
	return ast.Named(e.Op(), e.Name(), args...)
}

func (s *Scope) meaningOfWord(word string, args []*ast.Expr) *ast.Expr {
	switch word {
	case "R0":
		return s.reproductionNumber()
	case "trace":
		return s.System.namedJacobian().Trace()
	case "det":
		return determinant(s.System.namedJacobian())
	case "charpoly":
		return s.System.characteristic(args[0])
	case "equilibrium":
		return ast.And(areZero(s.changes()), s.liesInReducedSystem())
	case "feasible":
		return s.feasible()
	case "conserved":
		return s.conservedEverywhere(args[0])
	case "solution":
		return areZero(s.residuals())
	case wordUnchanging:
		return Equals(s.calculus.drift(args[0]), ast.Int(0))
	case wordDrift:
		return s.calculus.drift(args[0])
	}
	return s.atRealPoint(s.System.hasProperty(decide.Spectral(word)))
}

// changes returns what is zero at an equilibrium, for each compartment. It is nil for one that is
// removed, and for a counter, which may go on counting.
func (s *Scope) changes() []*ast.Expr {
	s.System.noteCounters()
	changes := make([]*ast.Expr, len(s.Env.rates))
	for i, c := range s.Env.Model.Compartments {
		if s.Env.Structure.IsCounter(i) || slices.Contains(s.System.named.removed, i) {
			continue
		}
		changes[i] = structure.WithoutDelays(s.Env.rate(i))
		if s.Env.Model.Discrete {
			changes[i] = ast.Sub(changes[i], ast.Name(c.Name))
		}
	}
	return changes
}

// Changes returns, spelled out, each rate or in discrete time each change in one step. It is nil for a
// compartment that need not be at rest.
func (s *Scope) Changes() []*ast.Expr { return s.Point.applyToEach(s.changes()) }

// liesInReducedSystem returns the condition that the point keeps to the sums that remove compartments.
func (s *Scope) liesInReducedSystem() *ast.Expr {
	var conditions []*ast.Expr
	for _, c := range s.System.namedSums {
		isMember := func(i int) bool { return c.weights[i].Sign() != 0 }
		if s.Point.givesAll(c.expr) && slices.ContainsFunc(s.System.named.removed, isMember) {
			conditions = append(conditions, c.equation())
		}
	}
	return ast.And(conditions...)
}

// feasible returns the condition that the coordinates are real and in their ranges, leave room in each
// total for the other compartments, and meet the assumptions.
func (s *Scope) feasible() *ast.Expr {
	var conditions []*ast.Expr
	for _, c := range s.Env.Model.Compartments {
		if x := ast.Name(c.Name); s.Point.Gives(c.Name) {
			// The equation is there for a compartment that need only be real.
			conditions = append(conditions, Equals(x, x), c.Range.Condition(x))
		}
	}
	for _, c := range s.System.namedSums {
		if room := s.roomIn(c); room != nil {
			conditions = append(conditions, ast.New(ast.OpGe, room, ast.Int(0)))
		}
	}
	for _, assumption := range s.Env.Assumptions() {
		if s.Point.constrains(assumption) {
			conditions = append(conditions, assumption)
		}
	}
	if len(conditions) == 0 {
		return field.Truth(true)
	}
	return decide.Real(ast.And(conditions...))
}

// roomIn returns what the point leaves of a total for the members that it does not give. It is nil
// unless the point gives some and not all, and the terms of the others cannot be negative.
func (s *Scope) roomIn(c sum) *ast.Expr {
	missing := s.Point.missing(c.expr)
	if len(missing) == 0 || len(missing) == len(ast.Names(c.expr)) {
		return nil
	}
	room := c.total
	for i, x := range s.Env.Model.Compartments {
		switch weight := c.weights[i]; {
		case s.Point.Gives(x.Name):
			room = ast.Sub(room, ast.Mul(ast.Number(weight), ast.Name(x.Name)))
		case weight.Sign() < 0, weight.Sign() > 0 && mayBeNegative(x):
			return nil
		}
	}
	return room
}

// conservedEverywhere returns the condition on the parameters that e changes at no state. This is
// what conserved(e) means within a larger statement.
func (s *Scope) conservedEverywhere(e *ast.Expr) *ast.Expr {
	if len(s.Point.coordinates) > 0 || s.Env.DependsOnState(Given(s.Claim)) {
		return s.Notes.fail(`with a point or a given on compartments, ` +
			`conserved(…) is judged only as a whole claim, or joined with "and"`)
	}
	rate := s.Point.apply(s.calculus.drift(e))
	variables := s.variables.all()
	for i, v := range variables {
		variables[i].State = v.State || v.Name == timeName
	}
	condition, ok := decide.Vanishing(s.Env.Meter, variables, rate)
	if !ok {
		return s.Notes.fail(`the rate of %s is no quotient of polynomials, `+
			`so conserved(…) is judged only as a whole claim`, e)
	}
	if err := s.CheckContinuity(e, Given(s.Claim)); err != nil {
		return s.Notes.fail("%w", err)
	}
	return condition
}

// Drift returns, spelled out, the rate of e along solutions, or its change in one step.
func (s *Scope) Drift(e *ast.Expr) *ast.Expr { return s.Point.apply(s.calculus.drift(s.expand(e))) }

// residuals returns by how much a point that is a function of t misses the equation of each
// compartment. It is nil for one that the point does not give.
func (s *Scope) residuals() []*ast.Expr {
	if len(s.Point.coordinates) == 0 {
		s.Notes.fail("solution needs a point that gives the compartments as functions of t")
	}
	residuals := make([]*ast.Expr, len(s.Env.rates))
	for i, c := range s.Env.Model.Compartments {
		if !s.Point.Gives(c.Name) {
			continue
		}
		path := s.atPoint(ast.Name(c.Name), "")
		switch {
		case s.Env.Model.Discrete:
			residuals[i] = ast.Sub(s.calculus.afterStep(path), s.Env.rate(i))
		case s.Env.hasMovingStep(path):
			s.Notes.fail("%s may jump, which a derivative does not show", c.Name)
		default:
			residuals[i] = ast.Sub(s.calculus.totalDerivative(path), s.Env.rate(i))
		}
	}
	return residuals
}

// Residuals returns, spelled out, by how much the point misses each equation. It is nil for a
// compartment that the point does not give.
func (s *Scope) Residuals() []*ast.Expr { return s.Point.applyToEach(s.residuals()) }

// atRealPoint returns a condition that is also false where the point is not real.
func (s *Scope) atRealPoint(condition *ast.Expr) *ast.Expr {
	for _, c := range s.Point.written.Coordinates {
		if s.Point.Gives(c.Name) && decide.MayBeUnreal(s.Point.coordinates[c.Name]) {
			x := ast.Name(c.Name)
			condition = ast.And(Equals(x, x), condition)
		}
	}
	if decide.MayBeUnreal(condition) || condition.Op() == ast.OpAnd {
		return decide.Real(condition)
	}
	return condition
}
