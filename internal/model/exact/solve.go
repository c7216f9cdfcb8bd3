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

// A Branch is a solution of the equilibrium equations: one point, a point for each root of a
// polynomial, or a family along which some compartments are free.
type Branch struct {
	eliminate.Solution
	// Point has every compartment in terms of the free ones and the root. It has 0 for a counter.
	Point Point
	// Forces are the unknowns that are no compartments, with what each stands for.
	Forces map[poly.Var]poly.Frac
	// ForceValues are their values, like those in Point.
	ForceValues Point
	// Inverted says that the rates hold a function of the compartments, such as exp, that was solved
	// for its argument.
	Inverted bool
}

// largeSystem is the number of compartments above which even writing the equations is dear.
const largeSystem = 24

// IsLarge reports whether the system has so many compartments that only plain formulas are in reach.
func (s *System) IsLarge() bool { return len(s.States) > largeSystem }

// The work of [System.Solve].
const (
	// Each form of the equations may take one part in so many of what is left, first in a quick round and
	// then in a thorough one.
	quickRound, thoroughRound budget.Work = 60, 4
	// Once a form has an answer, the next may take rivalFactor times its work and rivalMargin more.
	// What takes longer is unlikely to be shorter.
	rivalFactor = 4
	rivalMargin = 30 * budget.Millisecond
	// shortFormula is the mean number of terms up to which formulas are not worth trying to better.
	shortFormula = 5
)

// Solve returns the equilibria that may be feasible. If the equations are not rational, the
// branches are only candidates, and others may exist.
//
// The equations as they stand suit the models with plain formulas, and forces of infection as unknowns
// suit those that need a root. Which kind a model is shows only in the trying, so each form gets a
// little work first, and the shortest answer wins.
func (s *System) Solve(search Search) (best []Branch, rational bool, err error) {
	meter := s.Field.Meter
	forms, rounds := s.formsFor(search), []budget.Work{quickRound, thoroughRound}
	if s.IsLarge() {
		forms, rounds = forms[:1], []budget.Work{1}
	}
	solved := false
	for _, parts := range rounds {
		share := meter.Left() / parts
		for _, form := range forms {
			var found []Branch
			var failure error
			before := meter.Used()
			spent := meter.Try(share, func() {
				var equations Equations
				equations, failure = s.Equations(search, form)
				if failure == nil {
					rational = equations.Rational
					found, failure = s.branches(equations)
				}
			})
			failure = cmp.Or(spent, failure)
			err = cmp.Or(err, failure)
			switch {
			case errors.Is(failure, field.ErrUndefined) && len(search.Empty) > 0:
				return nil, true, nil // where a rate is undefined there is no equilibrium
			case errors.Is(failure, field.ErrUndefined):
				return nil, true, failure
			case failure != nil:
				continue
			case !s.isGeneral || !rational:
				return found, rational, nil // the length of the formulas is of no concern
			case !solved && s.isShort(found):
				return found, rational, nil
			case !solved || s.length(found) < s.length(best):
				best, solved = found, true
			}
			share = min(share, rivalMargin+rivalFactor*(meter.Used()-before))
		}
		if solved {
			return best, rational, nil
		}
	}
	return nil, rational, err
}

func (s *System) isDiseaseFreeSearch(search Search) bool {
	return len(s.Infected) > 0 && len(search.Empty) == len(s.Infected)
}

// formsFor returns the forms to try, the likeliest first. Without infected there are no forces.
func (s *System) formsFor(search Search) []Form {
	switch {
	case s.isDiseaseFreeSearch(search):
		return []Form{{}, {Sums: true}}
	case len(s.Infected) == 0:
		return []Form{{Sums: true}, {}}
	}
	return []Form{{Sums: true}, {Forces: true}, {Forces: true, Sums: true}}
}

func (s *System) isShort(branches []Branch) bool {
	if slices.ContainsFunc(branches, Branch.HasRoot) {
		return false
	}
	return s.length(branches) <= shortFormula*len(s.States)*len(branches)
}

// length estimates how hard branches are to read, by their terms.
func (s *System) length(branches []Branch) int {
	const (
		rootWeight    = 3 // of a term of the polynomial, against one of a formula
		obscureWeight = 3 // of a whole branch whose root is obscure
	)
	total := 0
	for _, b := range branches {
		size := rootWeight * b.Minimal.Len()
		for _, step := range b.Steps {
			size += step.Value.Len()
		}
		if b.HasRoot() && s.hasObscureRoot(b) {
			size *= obscureWeight
		}
		total += size
	}
	return total
}

// hasObscureRoot reports whether the sign of a branch's root does not show whether there is infection,
// as it does for an infected compartment or a force.
func (s *System) hasObscureRoot(b Branch) bool {
	if i := slices.Index(s.States, b.Root); i >= 0 {
		return len(s.Infected) > 0 && !s.IsInfected(i)
	}
	return b.Forces[b.Root].IsZero()
}

// branches solves the equations, and writes each solution out as a point.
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
		b := Branch{
			Solution:    solution,
			Point:       maps.Clone(e.empty),
			Forces:      e.forces,
			ForceValues: Point{},
			Inverted:    e.inverted,
		}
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
		// Inverting a function can add solutions outside its domain, as x = 0 is for x*ln(x).
		if !e.inverted || s.isDefined(b.Point) {
			branches = append(branches, b)
		}
	}
	return s.withoutMembers(branches), nil
}

// isDefined reports whether no rate is known to be undefined at a point.
func (s *System) isDefined(at Point) bool {
	r := s.Reader(at)
	return all(s.All(), func(i int) bool {
		_, err := r.Read(s.Change(i))
		return err == nil
	})
}

// withoutMembers drops the branches that lie within a family.
func (s *System) withoutMembers(branches []Branch) []Branch {
	for i := len(branches) - 1; i >= 0; i-- {
		others := slices.Delete(slices.Clone(branches), i, i+1)
		if slices.ContainsFunc(others, func(family Branch) bool { return s.contains(family, branches[i]) }) {
			branches = others
		}
	}
	return branches
}

// contains reports whether the family's own equations are proved to hold all along a smaller branch.
func (s *System) contains(family, member Branch) bool {
	if len(family.Free) <= len(member.Free) || family.HasRoot() && !slices.Contains(s.States, family.Root) {
		return false
	}
	f := s.Field
	// The free compartments of the member may be the family's too, so all are put in at once.
	r := s.Reader(member.Point)
	vanishes := func(x poly.Frac) bool {
		value, err := r.Read(f.Write(x))
		return err == nil && member.Vanishes(f, value.Num())
	}
	agrees := func(v poly.Var) bool { return vanishes(f.Minus(family.Point[v], field.Of(v))) }
	return vanishes(family.Minimal.Frac()) && all(s.States, agrees)
}
