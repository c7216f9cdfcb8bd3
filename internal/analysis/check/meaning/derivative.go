package meaning

import (
	"cmp"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
)

// movedR0 stands for R0 while a derivative is taken by it. No user can write it.
const movedR0 = "moved R0"

// diff returns the derivative of an expression of the claim. What is held and what moves depends on
// what it is taken by.
func (s *Scope) diff(of, by *ast.Expr) *ast.Expr {
	x := by.Name()
	i, isCompartment := s.Structure.Index(x)
	switch {
	case by.Op() == ast.OpTime:
		return s.byTime(of)
	case by.Op() == ast.OpDelay:
		return s.byDelayed(s.expand(of), s.inline(by))
	case by.Op() == ast.OpWord:
		return s.byR0(of)
	case isCompartment && slices.Contains(s.reduced.removed, i):
		return s.fail("the system without %s has no derivative by it", x)
	case isCompartment:
		e := s.expand(of)
		return s.reduced.along(i, func(k int) *ast.Expr { return s.partial(e, s.Model.Compartments[k].Name) })
	case s.bodies[x] == nil:
		return s.byParameter(of, x)
	case !s.PicksStates(by):
		return s.byDefinition(of, x)
	case hasWords(of):
		return s.fail("%s changes with time, so only the rates and what is written out can be differentiated by it", x)
	}
	e := s.inlineExcept(s.words(of, map[*ast.Expr]*ast.Expr{}), x, map[string]*ast.Expr{})
	s.checkMoved(e, x, x, s.inline(by))
	return s.partial(e, x)
}

func hasWords(e *ast.Expr) bool { return ast.Has(e, ast.OpWord) || ast.Has(e, ast.OpDiff) }

// byTime follows the point, and the compartments that it leaves free follow their equations.
func (s *Scope) byTime(of *ast.Expr) *ast.Expr {
	e := s.expand(of)
	if !s.Partial && !s.Model.Discrete {
		if e = s.atPoint(e, ""); !s.Structure.IsConstant(e) {
			s.caution("in the derivative by t, the compartments follow their equations")
		}
		return s.along(e)
	}
	if !ast.Has(of, ast.OpRate) {
		e = s.atPoint(e, "")
	}
	if !s.Structure.IsConstant(e) {
		s.caution("in the derivative by t, the compartments are held constant")
	}
	return s.partial(e, "t")
}

// MayBePartialInTime reports whether e is an equation for the derivative by t of a rate or a definition
// with t in it. Of anything else, nobody means the partial derivative.
func (b *Book) MayBePartialInTime(e *ast.Expr) (may bool) {
	ast.Walk(e, func(node *ast.Expr) bool {
		if node.Op() == ast.OpDiff && node.Arg(1).Op() == ast.OpTime {
			of := node.Arg(0)
			may = may || of.Op() == ast.OpRate && b.Structure.Timed || of.Op() == ast.OpName && ast.Has(b.inline(of), ast.OpTime)
		}
		return !may
	})
	return may && e.Op() == ast.OpEq
}

func (s *Scope) byDelayed(e, by *ast.Expr) (slope *ast.Expr) {
	e, delayed := withNamedDelays(e)
	thaw := map[string]*ast.Expr{}
	slope = ast.Int(0)
	s.thawing(thaw, func() {
		for _, d := range delayed {
			if thaw[d.String()] = d; d.Name() == by.Name() && s.isZero(ast.Sub(d.Arg(0), by.Arg(0))) {
				slope = ast.Add(slope, s.partial(e, d.String()))
			}
		}
	})
	return ast.Substitute(slope, thaw)
}

// byParameter moves a parameter or a total. The compartments move as the point or the equilibrium
// says, except in a rate, whose partial derivative is meant.
func (s *Scope) byParameter(of *ast.Expr, x string) *ast.Expr {
	if HasWord(of, "R0") || slices.ContainsFunc(s.point.Coordinates, func(c ast.Definition) bool { return HasWord(c.Expr, "R0") }) {
		s.checkR0Moves(x)
	}
	e := s.words(of, map[*ast.Expr]*ast.Expr{})
	if ast.Has(of, ast.OpRate) {
		return s.partial(s.inlineExcept(e, x, map[string]*ast.Expr{}), x)
	}
	e = s.atPoint(e, x)
	slope := s.partial(e, x)
	switch uses := s.Structure.Uses(e); {
	case len(uses) == 0:
	case s.steady:
		moves := s.equilibriumSlopes(x)
		for _, i := range uses {
			if moves[i] == nil {
				return s.fail("an equilibrium does not fix %s", s.Model.Compartments[i].Name)
			}
			slope = ast.Add(slope, ast.Mul(s.partial(structure.WithoutDelays(e), s.Model.Compartments[i].Name), moves[i]))
		}
	case s.Claim.Given != nil && slices.ContainsFunc(ast.Conjuncts(s.Claim.Given), func(c *ast.Expr) bool { return c.Op() == ast.OpEq && s.PicksStates(c) }):
		s.caution("in the derivative by " + x + ", the compartments are held constant; they follow only a point, or \"given equilibrium\"")
	}
	return slope
}

// checkR0Moves fails if the formula of R0 does not show how it depends on a parameter.
func (s *Scope) checkR0Moves(x string) {
	switch n := s.ownNumber(); {
	case s.movingR0 || n.err != nil:
	case len(n.unknowns) > 0:
		s.fail("R0 has no closed form, so it cannot be differentiated")
	case n.restated && slices.Contains(s.Structure.Zeros(), x):
		s.fail("the formula of R0 leaves out %s, whose value is 0", x)
	case s.inUse[x] && s.Model.ParameterIndex(x) >= 0 && !slices.Contains(s.Structure.RateParameters(), x):
		s.fail("the other parameters fix %s, so it cannot move alone", x)
	}
}

// equilibriumSlopes returns how each compartment of an equilibrium moves with x, or nil where it is
// not fixed. By the implicit function theorem J*slopes = -df/dx, which Cramer's rule solves.
func (s *Scope) equilibriumSlopes(x string) []*ast.Expr {
	r, n := s.independent(), len(s.rates)
	full := s.fullJacobian(nil).Map(func(e *ast.Expr) *ast.Expr { return decide.WithLags(e, ast.Int(0)) })
	jacobian := s.ofChanges(r.of(full))
	total := slices.IndexFunc(r.sums, func(c sum) bool { return c.total != nil && c.total.Name() == x })
	push := make([]*ast.Expr, len(r.kept))
	for a, i := range r.kept {
		push[a] = s.partial(structure.WithoutDelays(s.inline(s.rates[i])), x)
		if total >= 0 {
			push[a] = ast.Add(push[a], r.along(n+total, func(k int) *ast.Expr { return full[i][k] }))
		}
	}
	slopes := make([]*ast.Expr, n)
	for b, j := range r.kept {
		replaced := build(len(push), len(push), func(row, column int) *ast.Expr {
			if column == b {
				return ast.Neg(push[row])
			}
			return jacobian[row][column]
		})
		slopes[j] = ast.New(ast.OpDiv, determinant(replaced), determinant(jacobian))
	}
	for removed, row := range r.solved {
		if slices.ContainsFunc(r.removed, func(other int) bool { return row[other].Sign() != 0 }) {
			continue
		}
		if slopes[removed] = ast.Int(0); total >= 0 {
			slopes[removed] = ast.Number(row[n+total])
		}
		for _, j := range r.kept {
			slopes[removed] = ast.Add(slopes[removed], ast.Mul(ast.Number(row[j]), slopes[j]))
		}
	}
	s.caution("in the derivative by " + x + ", the compartments follow the equilibrium")
	return slopes
}

// byDefinition moves a constant definition and holds the parameters, as if it were one of them.
func (s *Scope) byDefinition(of *ast.Expr, x string) *ast.Expr {
	claim := s.Claim
	claim.WithValues = false // the values are put in afterwards
	freed := s.freeing(x).ScopeAt(s.point, claim, s.Reading)
	slope := freed.inline(freed.byParameter(of, x))
	e := freed.atPoint(freed.words(of, map[*ast.Expr]*ast.Expr{}), x)
	if s.steady && !s.inUse[x] && !s.Structure.IsConstant(e) {
		s.fail("the rates do not hold %s, so it is not said how the equilibrium moves with it", x)
	}
	s.checkMoved(e, x, x, s.inline(ast.Name(x)))
	s.Err, s.defined = cmp.Or(s.Err, freed.Err), append(s.defined, freed.defined...)
	for _, text := range freed.Cautions {
		s.caution(text)
	}
	return slope
}

func (s *Scope) byR0(of *ast.Expr) (slope *ast.Expr) {
	r0 := s.inline(s.reproductionNumber())
	thaw := map[string]*ast.Expr{movedR0: r0}
	s.movingR0 = true
	defer func() { s.movingR0 = false }()
	s.thawing(thaw, func() {
		e := s.atPoint(s.words(of, map[*ast.Expr]*ast.Expr{}), "")
		if s.steady && !s.Structure.IsConstant(e) {
			s.fail("the rates do not hold R0, so it is not said how the equilibrium moves with it")
		}
		s.checkMoved(e, movedR0, "R0", r0)
		slope = s.partial(e, movedR0)
	})
	return ast.Substitute(slope, thaw)
}

// checkMoved looks at an expression that is differentiated by a name which stands for a body. If it
// holds what the body is made of, that is held, and the verdict says so. If it holds nothing else,
// and the rates do not use the name either, the derivative would be 0 only by the way it is written.
func (s *Scope) checkMoved(e *ast.Expr, name, shown string, body *ast.Expr) {
	names := ast.Names(e)
	held := slices.DeleteFunc(ast.Names(body), func(part string) bool { return !slices.Contains(names, part) })
	switch {
	case len(held) == 0:
	case !slices.Contains(names, name) && !s.inUse[name]:
		s.fail("what is differentiated does not hold %s but %s, so it is not said how it moves with %[1]s; write it in terms of %[1]s", shown, strings.Join(held, ", "))
	default:
		s.caution("the derivative moves " + shown + ", and holds " + strings.Join(held, ", ") + " constant elsewhere")
	}
}
