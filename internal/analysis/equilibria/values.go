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
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// AtValues are the feasible equilibria at the model's values.
type AtValues struct {
	States []State
	// Counters are the compartments that are set aside. The states have 0 for them.
	Counters []int
	// Gap is why there may be others, or nil if it is proved that there are none.
	Gap error
}

// A State is a feasible equilibrium, or a family of them, in numbers.
type State struct {
	Point []float64   // NaN for what varies in a family
	Exact []*ast.Expr // nil where there is no short exact form; in a family, in the free compartments
	Free  []int       // the compartments that span a family
	// Eigenvalues are without the zeros of conserved sums, by falling real part. A family along
	// which they vary has none.
	Eigenvalues      []complex128
	ExactEigenvalues []*ast.Expr // nil for one that is not rational
	Stability        matrix.Stability
	Kind             matrix.Kind
	// Numerical says that the stability rests on floating point.
	Numerical bool
}

// errRounding is the Gap of a model whose equilibria change with the last digits of its irrational constants.
var errRounding = errors.New("they depend on the last digits of an irrational constant")

// Numbers is [Solve] with a budget of its own. Its error is the context's, or says that values are missing.
func Numbers(ctx context.Context, m *ast.Model, limit budget.Work) (AtValues, error) {
	var found AtValues
	var err error
	meter := budget.New(ctx, limit)
	spent := meter.Try(limit, func() { found, err = Solve(ctx, meter, structure.Of(meter, m)) })
	return found, cmp.Or(spent, err)
}

// Solve returns the equilibria at the model's values: exactly where it can, and else by a
// numerical search. Its error says that values are missing.
func Solve(ctx context.Context, meter *budget.Meter, st *structure.Structure) (AtValues, error) {
	found, rounded, err := solveExactly(meter, st, exact.Down)
	if err != nil {
		return found, err
	}
	// Rounding a constant can split a double root or remove it, and then the other rounding does otherwise.
	if rounded && found.Gap == nil {
		other, _, _ := solveExactly(meter, st, exact.Up)
		if other.Gap != nil || !slices.EqualFunc(found.States, other.States, isSameState) {
			found = AtValues{Gap: errRounding}
		}
	}
	if found.Gap != nil {
		found.States = append(found.States, search(ctx, st, found.States)...)
	}
	found.Counters = st.Counters
	order := func(s State) []int {
		present := slices.DeleteFunc(st.All(), func(i int) bool { return s.Point[i] == 0 })
		return orderKey(present, st.IsInfected)
	}
	slices.SortStableFunc(found.States, func(a, b State) int {
		return cmp.Or(slices.Compare(order(a), order(b)), slices.Compare(a.Point, b.Point))
	})
	return found, nil
}

// solveExactly returns the states that algebra finds, and whether an irrational constant was rounded for that.
func solveExactly(
	meter *budget.Meter, st *structure.Structure, rounding exact.Rounding,
) (found AtValues, rounded bool, missing error) {
	spent := meter.Try(meter.Left()*2/3, func() {
		var s *exact.System
		s, missing = exact.AtValues(meter, st, rounding)
		if missing != nil {
			return
		}
		rounded = s.Approximate
		for _, piece := range s.Pieces() {
			found.addStatesOf(piece)
		}
	})
	found.Gap = cmp.Or(spent, found.Gap)
	return found, rounded, missing
}

// roundingAgreement is the relative difference within which two roundings give the same coordinate. They
// differ in the 24th digit, so only a root that is nearly multiple moves by more.
const roundingAgreement = 1e-12

func isSameState(a, b State) bool {
	// What varies in a family is NaN, and matches anything.
	agree := func(x, y float64) bool { return !(math.Abs(x-y) > roundingAgreement*max(math.Abs(x), math.Abs(y))) }
	return a.Stability == b.Stability && a.Kind == b.Kind && slices.EqualFunc(a.Point, b.Point, agree)
}

// addStatesOf adds the states of a smooth system without parameters, as far as it gets. It tries
// elimination, then a Gröbner basis, and last the disease-free states alone.
func (v *AtValues) addStatesOf(s *exact.System) {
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
		spent := meter.Try(meter.Left()/2, func() {
			var ok bool
			branches, ok = byGroebnerBasis(s)
			if ok {
				gap = nil
			}
		})
		gap = cmp.Or(spent, gap)
	}
	v.Gap = cmp.Or(v.Gap, gap)
	if gap != nil && len(branches) == 0 && len(s.Infected) > 0 {
		diseaseFree, _, _ := s.Solve(exact.Search{Empty: s.Infected})
		branches = onlyConfirmed(s, diseaseFree)
	}
	for _, b := range branches {
		states, ok := statesOf(s, b)
		v.States = append(v.States, states...)
		if !ok {
			v.Gap = cmp.Or(v.Gap, errNotRational)
		}
	}
}

// byGroebnerBasis is the sure method for a rational system with finitely many equilibria. For any
// other it returns false.
func byGroebnerBasis(s *exact.System) ([]exact.Branch, bool) {
	f := s.Field
	e, err := s.Equations(exact.Search{}, exact.Form{Forces: true, Sums: true})
	if err != nil || !e.Rational {
		return nil, false
	}
	var equations []poly.Poly
	for _, x := range e.Equations {
		if slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return !slices.Contains(e.Unknowns, v) }) {
			return nil, false
		}
		equations = append(equations, x.Num())
	}
	z := f.Declare(field.Symbol{Expr: ast.Name("z"), Varies: true})
	components, finite := groebner.SolveFinite(f.Ring, equations, e.NonZero, e.Unknowns, z)
	if !finite {
		return nil, false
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
	return branches, true
}
