package meaning

// This file gives diff(e, x) its meaning. What is held and what moves depends on what x is, as the
// table under "Derivatives" in docs/checking.md says.

import (
	"cmp"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
)

// derivative returns that of an expression of the claim, written out.
func (s *Scope) derivative(of, by *ast.Expr) *ast.Expr {
	x := by.Name()
	switch {
	case by.Op() == ast.OpTime:
		return s.byTime(of)
	case by.Op() == ast.OpDelay:
		return s.byDelayed(s.expand(of), s.Env.inline(by))
	case by.Op() == ast.OpWord:
		return s.byR0(of)
	case s.Env.IsCompartment(x):
		return s.byCompartment(of, x)
	case s.Env.bodies[x] == nil:
		return s.byParameter(of, x)
	case !s.Env.DependsOnState(by):
		return s.byConstantDefinition(of, x)
	case ast.Has(of, ast.OpWord) || ast.Has(of, ast.OpDiff):
		return s.Notes.fail("%s changes with time, "+
			"so only the rates and what is written out can be differentiated by it", x)
	}
	e := s.Env.inlineExcept(s.withoutWords(of), x)
	s.checkMoved(e, x, x, s.Env.inline(by))
	return s.calculus.partial(e, x)
}

// byCompartment holds the other compartments, but for those that the claim's system has removed.
func (s *Scope) byCompartment(of *ast.Expr, x string) *ast.Expr {
	i := s.Env.indexOf(x)
	if slices.Contains(s.System.named.removed, i) {
		return s.Notes.fail("the system without %s has no derivative by it", x)
	}
	e := s.expand(of)
	return s.System.named.chainRule(i, func(k int) *ast.Expr { return s.calculus.partial(e, s.Env.nameOf(k)) })
}

// atPoint writes out e with the coordinates put in, but no values, and leaves one name standing.
func (s *Scope) atPoint(e *ast.Expr, kept string) *ast.Expr {
	inlined, known := map[string]*ast.Expr{}, map[string]*ast.Expr{}
	var at func(*ast.Expr) *ast.Expr
	at = func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(s.Env.inlineWith(e, kept, inlined), func(node *ast.Expr) *ast.Expr {
			name := node.Name()
			switch coordinate := s.Point.asWritten(name); {
			case node.Op() != ast.OpName || coordinate == nil:
				return node
			case s.Point.implicit[name]:
				return s.Notes.fail("%s is given in terms of itself, so it cannot be differentiated", name)
			case known[name] == nil:
				known[name] = at(s.withoutWords(coordinate))
			}
			return known[name]
		})
	}
	return at(e)
}

// byTime follows the point, and the compartments that it leaves free follow their equations. In the
// Partial reading, and in discrete time, those are held.
func (s *Scope) byTime(of *ast.Expr) *ast.Expr {
	e := s.expand(of)
	if !s.Reading.Partial && !s.Env.Model.Discrete {
		e = s.atPoint(e, "")
		if !s.Env.Structure.IsConstant(e) {
			s.Notes.caution("in the derivative by t, the compartments follow their equations")
		}
		return s.calculus.totalDerivative(e)
	}
	if !ast.Has(of, ast.OpRate) {
		e = s.atPoint(e, "")
	}
	if !s.Env.Structure.IsConstant(e) {
		s.Notes.caution("in the derivative by t, the compartments are held constant")
	}
	return s.calculus.partial(e, timeName)
}

// MayBePartialInTime reports whether e is an equation for the derivative by t of a rate or a definition
// with t in it. Of anything else, nobody means the partial derivative.
func (env *Environment) MayBePartialInTime(e *ast.Expr) bool {
	may := ast.Contains(e, func(node *ast.Expr) bool {
		if node.Op() != ast.OpDiff || node.Arg(1).Op() != ast.OpTime {
			return false
		}
		of := node.Arg(0)
		if of.Op() == ast.OpRate {
			return env.Structure.Timed
		}
		return of.Op() == ast.OpName && ast.Has(env.inline(of), ast.OpTime)
	})
	return may && e.Op() == ast.OpEq
}

// byDelayed moves a delayed value wherever it stands with an equal delay, however that is written.
func (s *Scope) byDelayed(e, by *ast.Expr) *ast.Expr {
	e, delayed := withNamedDelays(e)
	standFor := map[string]*ast.Expr{}
	slope := ast.Int(0)
	s.calculus.withPlaceholders(standFor, func() {
		for _, d := range delayed {
			standFor[d.String()] = d
			if d.Name() == by.Name() && s.variables.isZero(ast.Sub(d.Arg(0), by.Arg(0))) {
				slope = ast.Add(slope, s.calculus.partial(e, d.String()))
			}
		}
	})
	return ast.Substitute(slope, standFor)
}

// byParameter moves a parameter or a total. The compartments move as the point or the equilibrium
// says, except in a rate, whose partial derivative is meant.
func (s *Scope) byParameter(of *ast.Expr, x string) *ast.Expr {
	if HasWord(of, "R0") || PointUsesR0(s.Point.written) {
		s.checkR0Moves(x)
	}
	e := s.withoutWords(of)
	if ast.Has(of, ast.OpRate) {
		return s.calculus.partial(s.Env.inlineExcept(e, x), x)
	}
	e = s.atPoint(e, x)
	slope := s.calculus.partial(e, x)
	isEquationOnStates := func(c *ast.Expr) bool { return c.Op() == ast.OpEq && s.Env.DependsOnState(c) }
	switch uses := s.Env.Structure.Uses(e); {
	case len(uses) == 0:
	case s.Point.atEquilibrium:
		moves := s.System.equilibriumSlopes(x)
		for _, i := range uses {
			if moves[i] == nil {
				return s.Notes.fail("an equilibrium does not fix %s", s.Env.nameOf(i))
			}
			slope = ast.Add(slope, ast.Mul(s.calculus.partial(structure.WithoutDelays(e), s.Env.nameOf(i)), moves[i]))
		}
	case slices.ContainsFunc(ast.Conjuncts(Given(s.Claim)), isEquationOnStates):
		s.Notes.caution("in the derivative by " + x +
			`, the compartments are held constant; they follow only a point, or "given equilibrium"`)
	}
	return slope
}

// checkR0Moves fails if the formula of R0 does not show how it depends on a parameter.
func (s *Scope) checkR0Moves(x string) {
	env := s.Env
	isOfRates := env.inRates[x] && env.Model.ParameterIndex(x) >= 0
	switch r0 := s.r0Formula(); {
	case s.r0.isMoving || r0.err != nil:
	case len(r0.unknowns) > 0:
		s.Notes.fail("R0 has no closed form, so it cannot be differentiated")
	case r0.isLocal && slices.Contains(env.Structure.Zeros(), x):
		s.Notes.fail("the formula of R0 leaves out %s, whose value is 0", x)
	case isOfRates && !slices.Contains(env.Structure.RateParameters(), x):
		s.Notes.fail("the other parameters fix %s, so it cannot move alone", x)
	}
}

// byConstantDefinition moves a definition and holds the parameters, as if it were one of them.
func (s *Scope) byConstantDefinition(of *ast.Expr, x string) *ast.Expr {
	claim := s.Claim
	claim.WithValues = false // The values are put in afterwards.
	other := s.Env.withParameter(x).ScopeAt(s.Point.written, claim, s.Reading)
	slope := other.Env.inline(other.byParameter(of, x))
	e := other.atPoint(other.withoutWords(of), x)
	if s.Point.atEquilibrium && !s.Env.inRates[x] && !s.Env.Structure.IsConstant(e) {
		s.Notes.fail("the rates do not hold %s, so it is not said how the equilibrium moves with it", x)
	}
	s.checkMoved(e, x, x, s.Env.inline(ast.Name(x)))
	s.calculus.defined = append(s.calculus.defined, other.calculus.defined...)
	s.Notes.Err = cmp.Or(s.Notes.Err, other.Notes.Err)
	for _, text := range other.Notes.Cautions {
		s.Notes.caution(text)
	}
	return slope
}

// movedR0 is the placeholder for R0 while a derivative is taken by it. No user can write it.
const movedR0 = "moved R0"

// byR0 moves R0 wherever the expression or the point names it, and holds the parameters.
func (s *Scope) byR0(of *ast.Expr) *ast.Expr {
	r0 := s.Env.inline(s.reproductionNumber())
	standFor := map[string]*ast.Expr{movedR0: r0}
	s.r0.isMoving = true
	defer func() { s.r0.isMoving = false }()
	var slope *ast.Expr
	s.calculus.withPlaceholders(standFor, func() {
		e := s.atPoint(s.withoutWords(of), "")
		if s.Point.atEquilibrium && !s.Env.Structure.IsConstant(e) {
			s.Notes.fail("the rates do not hold R0, so it is not said how the equilibrium moves with it")
		}
		s.checkMoved(e, movedR0, "R0", r0)
		slope = s.calculus.partial(e, movedR0)
	})
	return ast.Substitute(slope, standFor)
}

// checkMoved looks at an expression that is differentiated by a name which stands for a body. If it
// holds what the body is made of, that is held, and the verdict says so. If it holds nothing else,
// and the rates do not use the name either, the derivative would be 0 only by the way it is written.
func (s *Scope) checkMoved(e *ast.Expr, name, shown string, body *ast.Expr) {
	names := ast.Names(e)
	held := slices.DeleteFunc(ast.Names(body), func(part string) bool { return !slices.Contains(names, part) })
	switch list := strings.Join(held, ", "); {
	case len(held) == 0:
	case !slices.Contains(names, name) && !s.Env.inRates[name]:
		s.Notes.fail("what is differentiated does not hold %s but %s, so it is not said how it moves with %[1]s; "+
			"write it in terms of %[1]s", shown, list)
	default:
		s.Notes.caution("the derivative moves " + shown + ", and holds " + list + " constant elsewhere")
	}
}

// FrozenDerivative returns, spelled out, the derivative by x of an expression of the model, with the
// named definition and the part that [Freeze] marked taken for constants. It is how a slip would have gone.
func (s *Scope) FrozenDerivative(e *ast.Expr, x, definition string) *ast.Expr {
	const placeholder = "frozen part"
	env := s.Env
	standFor := map[string]*ast.Expr{definition: env.inline(env.totalsAsSums(ast.Name(definition)))}
	e = ast.Rewrite(structure.WithoutDelays(env.totalsAsSums(e)), func(node *ast.Expr) *ast.Expr {
		if !node.IsWord(wordFrozen) {
			return node
		}
		standFor[placeholder] = env.inline(node.Arg(0))
		return ast.Name(placeholder)
	})
	e = env.inlineExcept(e, definition)
	slope := diff.Diff(e, x)
	if env.IsCompartment(x) {
		slope = s.System.stated.chainRule(env.indexOf(x), func(k int) *ast.Expr { return diff.Diff(e, env.nameOf(k)) })
	}
	return s.Point.apply(ast.Substitute(slope, standFor))
}

// equilibriumSlopes returns how each compartment of an equilibrium moves with x, or nil where it is
// not fixed. By the implicit function theorem J*slopes = -df/dx, which Cramer's rule solves.
func (sys *System) equilibriumSlopes(x string) []*ast.Expr {
	r := sys.independent()
	full := atZeroLag(sys.fullJacobian(nil))
	jacobian := sys.ofChanges(r.jacobian(full))
	// If x is a total, it also acts through the compartments that its sum gives.
	total := slices.IndexFunc(r.sums, func(c sum) bool { return c.total != nil && c.total.Name() == x })
	byX := make([]*ast.Expr, len(r.kept))
	for row, i := range r.kept {
		byX[row] = sys.calculus.partial(structure.WithoutDelays(sys.env.rate(i)), x)
		if total >= 0 {
			byX[row] = ast.Add(byX[row], r.chainRule(r.totalColumn(total), func(k int) *ast.Expr { return full[i][k] }))
		}
	}
	slopes := make([]*ast.Expr, len(full))
	for place, j := range r.kept {
		replaced := decide.NewMatrix(len(byX), len(byX), func(row, column int) *ast.Expr {
			if column == place {
				return ast.Neg(byX[row])
			}
			return jacobian[row][column]
		})
		slopes[j] = ast.New(ast.OpDiv, determinant(replaced), determinant(jacobian))
	}
	for removed, row := range r.solved {
		if slices.ContainsFunc(r.removed, func(other int) bool { return row[other].Sign() != 0 }) {
			continue // It depends on a compartment that nothing fixes.
		}
		slopes[removed] = ast.Int(0)
		if total >= 0 {
			slopes[removed] = ast.Number(row[r.totalColumn(total)])
		}
		for _, j := range r.kept {
			slopes[removed] = ast.Add(slopes[removed], ast.Mul(ast.Number(row[j]), slopes[j]))
		}
	}
	sys.notes.caution("in the derivative by " + x + ", the compartments follow the equilibrium")
	return slopes
}
