package system

import (
	"errors"
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/solve"
)

// A Search says which equilibria are wanted, and how.
type Search struct {
	Empty []int // compartments that are zero
	// Ignored are compartments whose rates need not be zero.
	Ignored []int
	// Abbreviate, if set, may shorten the long coefficients that arise.
	Abbreviate func(poly.Frac) poly.Frac
	// Rewrite, if set, is applied to each term and definition first, as to pick one side of a min.
	Rewrite func(*ast.Expr) *ast.Expr
}

// A Branch is a solution of the equilibrium equations.
type Branch struct {
	solve.Solution
	// Point has every compartment in terms of the free ones and the root.
	Point Point
	// Forces are the unknowns that are no compartments, with what each stands for.
	Forces map[poly.Var]poly.Frac
	// ForceValues are their values, like those in Point.
	ForceValues Point
}

// Equations are polynomial conditions for an equilibrium.
type Equations struct {
	solve.Problem
	// Rational is false if a function of the compartments, such as exp, stands in for a parameter.
	Rational bool
	forces   map[poly.Var]poly.Frac
	empty    Point
}

// Solve returns the equilibria that may be feasible. If the equations are not rational, the
// branches are only candidates, and others may exist.
func (s *System) Solve(search Search) (branches []Branch, rational bool, err error) {
	meter := s.Field.Meter
	attempt := func(share budget.Work, withForces bool) (found []Branch, err error) {
		if spent := meter.Try(share, func() {
			var equations Equations
			if equations, err = s.Equations(search, withForces); err == nil {
				rational = equations.Rational
				found, err = s.solve(equations)
			}
		}); spent != nil {
			return nil, spent
		}
		return found, err
	}
	// Forces of infection as unknowns of their own suit the models that need a root, and a direct
	// attack the others. Which one a model is shows only in the trying.
	var direct, forced []Branch
	var directErr, forcedErr error
	for _, share := range []budget.Work{meter.Left() / 40, meter.Left() / 2} {
		before := meter.Used()
		if direct, directErr = attempt(share, false); errors.Is(directErr, field.ErrUndefined) {
			return nil, true, nil
		}
		if directErr == nil {
			if len(s.Infected) == 0 || !s.abbreviate || !slices.ContainsFunc(direct, Branch.HasRoot) {
				return direct, rational, nil
			}
			share = min(share, 20*budget.Millisecond+4*(meter.Used()-before))
		}
		forced, forcedErr = attempt(share, true)
		switch {
		case directErr == nil && (forcedErr != nil || length(direct) <= length(forced)):
			return direct, rational, nil
		case forcedErr == nil:
			return forced, rational, nil
		}
	}
	return nil, rational, directErr
}

func length(branches []Branch) int {
	total := 0
	for _, b := range branches {
		total += 4 * b.Minimal.Len()
		for _, step := range b.Steps {
			total += step.Value.Len()
		}
	}
	return total
}

func (s *System) solve(e Equations) ([]Branch, error) {
	branches, err := s.branches(e)
	if !errors.Is(err, solve.ErrHidden) {
		return branches, err
	}
	f := s.Field
	e.Abbreviate, e.Equations, e.NonZero = nil, slices.Clone(e.Equations), slices.Clone(e.NonZero)
	for i, x := range e.Equations {
		e.Equations[i] = f.Expand(x)
	}
	for i, p := range e.NonZero {
		e.NonZero[i] = f.Expand(p.Frac()).Num()
	}
	return s.branches(e)
}

func (s *System) branches(e Equations) ([]Branch, error) {
	solutions, err := solve.Solve(s.Field, e.Problem)
	if err != nil {
		return nil, err
	}
	var branches []Branch
	for _, solution := range solutions {
		values, err := solution.Values(s.Field)
		if err != nil {
			return nil, err
		}
		b := Branch{Solution: solution, Point: maps.Clone(e.empty), Forces: e.forces, ForceValues: Point{}}
		for v, x := range values {
			if s.Field.IsZero(x.Num()) {
				x = poly.Frac{}
			}
			if slices.Contains(s.States, v) {
				b.Point[v] = x
			} else {
				b.ForceValues[v] = x
			}
		}
		branches = append(branches, b)
	}
	return s.withoutParts(branches), nil
}

// withoutParts drops the branches that are part of a family.
func (s *System) withoutParts(branches []Branch) []Branch {
	for i := len(branches) - 1; i >= 0; i-- {
		others := slices.Delete(slices.Clone(branches), i, i+1)
		if slices.ContainsFunc(others, func(family Branch) bool { return s.contains(family, branches[i]) }) {
			branches = others
		}
	}
	return branches
}

func (s *System) contains(family, part Branch) bool {
	if len(family.Free) <= len(part.Free) || family.HasRoot() {
		return false
	}
	f := s.Field
	// The free compartments of the part may be the family's too, so all are put in at once.
	r := s.Reader(part.Point)
	for _, v := range s.States {
		x, err := r.Read(f.Write(family.Point[v]))
		if err != nil {
			return false
		}
		difference := f.Minus(x, part.Point[v]).Num()
		if part.HasRoot() {
			difference = f.PseudoRem(difference, part.Minimal, part.Root)
		}
		if !f.IsZero(difference) {
			return false
		}
	}
	return true
}
