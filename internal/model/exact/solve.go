package exact

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Search says which equilibria are wanted, and how.
type Search struct {
	Empty []int // infected compartments that are zero
	// Abbreviate, if set, may shorten the long coefficients that arise.
	Abbreviate func(poly.Frac) poly.Frac
}

// A Branch is a solution of the equilibrium equations.
type Branch struct {
	eliminate.Solution
	// Point has every compartment in terms of the free ones and the root. It has 0 for a counter.
	Point Point
	// Forces are the unknowns that are no compartments, with what each stands for.
	Forces map[poly.Var]poly.Frac
	// ForceValues are their values, like those in Point.
	ForceValues Point
	// Inverted says that the rates hold a function of the compartments, such as exp, that was solved for its argument.
	Inverted bool
}

// Equations are polynomial conditions for an equilibrium.
type Equations struct {
	eliminate.Problem
	// Rational is false if a function of the compartments, such as exp, stands in for a parameter.
	Rational bool
	forces   map[poly.Var]poly.Frac
	empty    Point
	inverted bool
}

// A Form is one way to write the equilibrium equations.
type Form struct {
	Forces bool // each force of infection is an unknown
	Sums   bool // rates that add up to something linear are added up
}

// IsLarge reports whether even writing the equations is dear, so that only plain formulas are in reach.
func (s *System) IsLarge() bool { return len(s.States) > 24 }

// Solve returns the equilibria that may be feasible. If the equations are not rational, the
// branches are only candidates, and others may exist.
//
// A direct attack suits the models with plain formulas, and forces of infection as unknowns those
// that need a root. Which kind a model is shows only in the trying, so each form gets a little
// work first, and the shortest answer wins.
func (s *System) Solve(search Search) (best []Branch, rational bool, err error) {
	meter, solved := s.Field.Meter, false
	healthy := len(s.Infected) > 0 && len(search.Empty) == len(s.Infected)
	forms := []Form{{Sums: !healthy}, {Forces: true}, {Forces: true, Sums: true}}
	if len(s.Infected) == 0 || healthy {
		forms = []Form{forms[0], {Sums: !forms[0].Sums}}
	}
	fractions := []budget.Work{60, 4}
	if s.IsLarge() {
		forms, fractions = forms[:1], []budget.Work{1}
	}
	for _, fraction := range fractions {
		share := meter.Left() / fraction
		for _, form := range forms {
			var found []Branch
			var failure error
			before := meter.Used()
			if spent := meter.Try(share, func() {
				var equations Equations
				if equations, failure = s.Equations(search, form); failure == nil {
					rational = equations.Rational
					found, failure = s.branches(equations)
				}
			}); spent != nil {
				failure = spent
			}
			switch err = cmp.Or(err, failure); {
			case errors.Is(failure, field.ErrUndefined) && len(search.Empty) > 0:
				return nil, true, nil
			case errors.Is(failure, field.ErrUndefined):
				return nil, true, failure
			case failure != nil:
				continue
			case !s.abbreviate || !rational || !solved && !slices.ContainsFunc(found, Branch.HasRoot) && s.length(found) <= 5*len(s.States)*len(found):
				return found, rational, nil
			case !solved || s.length(found) < s.length(best):
				best, solved = found, true
			}
			share = min(share, 30*budget.Millisecond+4*(meter.Used()-before))
		}
		if solved {
			return best, rational, nil
		}
	}
	return nil, rational, err
}

// length estimates how hard branches are to read. A polynomial in an uninfected compartment counts
// for more, because its roots do not show whether the infected are positive.
func (s *System) length(branches []Branch) int {
	total := 0
	for _, b := range branches {
		size := 3 * b.Minimal.Len()
		for _, step := range b.Steps {
			size += step.Value.Len()
		}
		if i := slices.Index(s.States, b.Root); b.HasRoot() && (i >= 0 && !s.IsInfected(i) && len(s.Infected) > 0 || i < 0 && b.Forces[b.Root].IsZero()) {
			size *= 3
		}
		total += size
	}
	return total
}

func (s *System) branches(e Equations) ([]Branch, error) {
	solutions, err := eliminate.Solve(s.Field, e.Problem)
	if err != nil {
		return nil, err
	}
	var branches []Branch
	for _, solution := range solutions {
		values, err := solution.Values(s.Field)
		if err != nil {
			return nil, err
		}
		b := Branch{Solution: solution, Point: maps.Clone(e.empty), Forces: e.forces, ForceValues: Point{}, Inverted: e.inverted}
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
		if !e.inverted || s.isDefined(b.Point) {
			branches = append(branches, b)
		}
	}
	return s.withoutParts(branches), nil
}

// isDefined reports whether no rate is known to be undefined at a point.
func (s *System) isDefined(at Point) bool {
	r := s.Reader(at)
	return all(s.All(), func(i int) bool {
		_, err := r.Read(s.Change(i))
		return err == nil
	})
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
	if len(family.Free) <= len(part.Free) || family.HasRoot() && !slices.Contains(s.States, family.Root) {
		return false
	}
	f := s.Field
	// The free compartments of the part may be the family's too, so all are put in at once.
	r := s.Reader(part.Point)
	vanishes := func(x poly.Frac) bool {
		value, err := r.Read(f.Write(x))
		return err == nil && part.Vanishes(f, value.Num())
	}
	return vanishes(family.Minimal.Frac()) && all(s.States, func(v poly.Var) bool { return vanishes(f.Minus(family.Point[v], field.Of(v))) })
}
