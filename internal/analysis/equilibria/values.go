package equilibria

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/groebner"
	"epic/internal/symbolic/poly"
)

// errRounding is the Gap of a model whose equilibria change with the last digits of its irrational constants.
var errRounding = errors.New("they depend on the last digits of an irrational constant")

// Numbers returns the equilibria of a model at its values, with a budget of their own. Its error
// is the context's, or says that values are missing.
func Numbers(ctx context.Context, m *ast.Model, limit budget.Work) (AtValues, error) {
	var found AtValues
	var err error
	meter := budget.New(ctx, limit)
	if spent := meter.Try(limit, func() { found, err = Solve(ctx, meter, structure.Of(meter, m)) }); spent != nil {
		return found, spent
	}
	return found, err
}

// Solve returns the equilibria at the model's values: exactly where it can, and else by a
// numerical search. Its error says that values are missing.
func Solve(ctx context.Context, meter *budget.Meter, st *structure.Structure) (AtValues, error) {
	var found AtValues
	var missing error
	exactly := func(rounding exact.Rounding) (v AtValues, approximate bool) {
		if spent := meter.Try(meter.Left()*2/3, func() {
			var s *exact.System
			if s, missing = exact.AtValues(meter, st, rounding); missing == nil {
				approximate = s.Approximate
				for _, piece := range s.Pieces() {
					v.find(piece)
				}
			}
		}); spent != nil {
			v.Gap = spent
		}
		return v, approximate
	}
	found, approximate := exactly(exact.Down)
	if missing != nil {
		return found, missing
	}
	if approximate && found.Gap == nil {
		if other, _ := exactly(exact.Up); !agree(found, other) {
			found = AtValues{Gap: errRounding}
		}
	}
	if found.Gap != nil {
		found.States = append(found.States, search(ctx, st, found.States)...)
	}
	found.Counters = st.Counters
	slices.SortStableFunc(found.States, func(a, b State) int { return compareStates(st, a, b) })
	return found, nil
}

func agree(a, b AtValues) bool {
	return b.Gap == nil && slices.EqualFunc(a.States, b.States, func(x, y State) bool {
		return x.Stability == y.Stability && x.Kind == y.Kind && samePoint(x.Point, y.Point, 1e-12)
	})
}

// samePoint compares each coordinate relative to its own size. What varies in a family matches anything.
func samePoint(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return !(math.Abs(x-y) > tolerance*max(math.Abs(x), math.Abs(y))) })
}

func compareStates(st *structure.Structure, a, b State) int {
	key := func(s State) []int {
		key := []int{0, 0}
		for i, x := range s.Point {
			if x != 0 {
				key[1]++
				key = append(key, i)
				if st.IsInfected(i) {
					key[0] = 1
				}
			}
		}
		return key
	}
	return cmp.Or(slices.Compare(key(a), key(b)), slices.Compare(a.Point, b.Point))
}

// find adds the states of a system without parameters, as far as it gets.
func (v *AtValues) find(s *exact.System) {
	meter := s.Field.Meter
	var branches []exact.Branch
	var gap error
	share := meter.Left() / 3
	if s.IsLarge() {
		share = meter.Left() * 4 / 5 // since a Gröbner basis is out of the question
	}
	if spent := meter.Try(share, func() { branches, gap = Branches(s, nil) }); spent != nil {
		gap = spent
	}
	if gap != nil && !errors.Is(gap, errNotRational) {
		if spent := meter.Try(meter.Left()/2, func() { branches, gap = byGroebnerBasis(s, gap) }); spent != nil {
			gap = spent
		}
	}
	if v.Gap = cmp.Or(v.Gap, gap); gap != nil && len(branches) == 0 && len(s.Infected) > 0 {
		branches, _, _ = s.Solve(exact.Search{Empty: s.Infected})
		branches = slices.DeleteFunc(branches, func(b exact.Branch) bool { return !confirmed(s, b) })
	}
	for _, b := range branches {
		states, ok := statesOf(s, b)
		if v.States = append(v.States, states...); !ok {
			v.Gap = cmp.Or(v.Gap, errNotRational)
		}
	}
}

// byGroebnerBasis is the sure method for a rational system with finitely many equilibria. For any
// other it returns failure, the error of the method before it.
func byGroebnerBasis(s *exact.System, failure error) ([]exact.Branch, error) {
	f := s.Field
	e, err := s.Equations(exact.Search{}, exact.Form{Forces: true, Sums: true})
	if err != nil || !e.Rational {
		return nil, failure
	}
	var equations []poly.Poly
	for _, x := range e.Equations {
		if slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return !slices.Contains(e.Unknowns, v) }) {
			return nil, failure
		}
		equations = append(equations, x.Num())
	}
	z := f.Declare(field.Symbol{Expr: ast.Name("z"), Varies: true})
	components, finite := groebner.SolveFinite(f.Ring, equations, e.NonZero, e.Unknowns, z)
	if !finite {
		return nil, failure
	}
	var branches []exact.Branch
	for _, c := range components {
		b := exact.Branch{Point: exact.Point{}}
		if c.Minimal.Degree(z) > 1 {
			b.Solution = eliminate.Solution{Root: z, Minimal: c.Minimal}
		}
		for _, v := range s.States {
			b.Point[v] = poly.Frac{} // a counter is no unknown
			if k := slices.Index(e.Unknowns, v); k >= 0 {
				b.Point[v] = c.Values[k]
			}
		}
		branches = append(branches, b)
	}
	return branches, nil
}
