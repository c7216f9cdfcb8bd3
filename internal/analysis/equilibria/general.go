package equilibria

import (
	"cmp"
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/stability"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// General are the equilibria for generic parameters, without those proved never to be feasible.
type General struct {
	Equilibria []Equilibrium
	// Gap is why there may be others, or nil if it is proved that there are none.
	Gap error
}

// errNotRational is the Gap of a model that algebra cannot solve in full.
var errNotRational = errors.New("the rates are not rational in the compartments")

// An Equilibrium is one branch of solutions. Its expressions are published.
type Equilibrium struct {
	// Point has a formula for each compartment, which may use the root and other compartments.
	Point []*ast.Expr
	Free  []int // the compartments that span a family
	Root  *Root // nil unless the formulas need a root that has no formula
	// FeasibleIf is when the point is real and in range.
	FeasibleIf *ast.Expr
	Stability  stability.Result

	// Branch and Exists are the point and the condition in the system's symbols.
	Branch exact.Branch
	Exists []prove.Atom
	// Conjugate is 1 or -1 for the two equilibria that a branch with the roots ± sqrt(x) gives, and else 0.
	Conjugate float64
}

// A candidate is a branch that is yet to be described.
type candidate struct {
	piece    *exact.System // the smooth piece of the system that it solves
	branch   exact.Branch
	siblings []exact.Branch // all the branches of that piece
	rational bool           // whether the rates are rational in the compartments
}

// Find returns the equilibria of a system. Its reproduction number r0 may be nil.
//
// Solving takes up to two thirds of the work that is left. After that no single equilibrium may take so
// much that the next is left with nothing.
func Find(s *exact.System, r0 *reproduction.Number, notation exact.Notation) General {
	meter := s.Field.Meter
	var g General
	var candidates []candidate
	pieces := s.Pieces()
	for k, piece := range pieces {
		branches, gap := solvePiece(piece, r0, notation, meter.Left()*2/3/budget.Work(len(pieces)-k))
		g.Gap = cmp.Or(g.Gap, gap)
		for _, b := range branches {
			rational := !b.Inverted && !errors.Is(gap, errNotRational)
			candidates = append(candidates, candidate{piece: piece, branch: b, siblings: branches, rational: rational})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return slices.Compare(branchOrder(s, a.branch), branchOrder(s, b.branch))
	})
	var cases []stability.Case
	for k, c := range candidates {
		spent := meter.Try(meter.Left()/budget.Work(1+min(len(candidates)-k, 2)), func() {
			for _, e := range describe(c, notation) {
				g.Equilibria = append(g.Equilibria, e)
				given := slices.Concat(s.Given, e.Exists)
				cases = append(cases, stability.Case{System: c.piece, Branch: e.Branch, Given: given, Open: c.rational})
			}
		})
		g.Gap = cmp.Or(g.Gap, spent)
	}
	for k, c := range cases {
		e := &g.Equilibria[k]
		e.Stability.Unlisted = len(s.Kept())
		if !s.Delayed {
			// If the work runs out, the equilibrium stays without a condition.
			share := meter.Left() / budget.Work(min(len(cases)-k, 2))
			_ = meter.Try(share, func() { e.Stability = stability.Of(c, r0, notation) })
		}
	}
	return g
}

// solvePiece returns the branches of a smooth system. If not all are in reach, it settles for
// those with no strain or with one.
func solvePiece(
	s *exact.System, r0 *reproduction.Number, notation exact.Notation, limit budget.Work,
) (branches []exact.Branch, gap error) {
	meter := s.Field.Meter
	if spent := meter.Try(limit*3/4, func() { branches, gap = Branches(s, notation.Abbreviate) }); spent != nil {
		gap = spent
	}
	isSolved := gap == nil || errors.Is(gap, errNotRational)
	if isSolved || r0 == nil || len(s.Region) > 0 {
		return branches, gap
	}
	branches = nil
	if r0.DiseaseFree != nil && !r0.Restated {
		branches = append(branches, *r0.DiseaseFree)
	}
	if len(r0.Strains) < 2 {
		return branches, gap
	}
	for _, strain := range r0.Strains {
		isOwn := func(i int) bool { return slices.Contains(strain.Compartments, i) }
		others := slices.DeleteFunc(slices.Clone(s.Infected), isOwn)
		search := exact.Search{Empty: others, Abbreviate: notation.Abbreviate}
		_ = meter.Try(limit/4/budget.Work(len(r0.Strains)), func() {
			if alone, rational, _ := s.Solve(search); rational {
				branches = append(branches, slices.DeleteFunc(alone, s.IsDiseaseFree)...)
			}
		})
	}
	return branches, gap
}

// Branches returns the solutions that may be feasible, and why there may be others. If abbreviate is not
// nil, it is used to shorten long coefficients.
func Branches(s *exact.System, abbreviate func(poly.Frac) poly.Frac) ([]exact.Branch, error) {
	branches, rational, err := s.Solve(exact.Search{Abbreviate: abbreviate})
	if rational || err != nil && !errors.Is(err, budget.ErrSpent) {
		return branches, err
	}
	// Functions of the compartments were taken for parameters, so a branch counts only if it is
	// free of them and is confirmed. Such a function may also hide that no infection is a solution.
	if len(s.Infected) > 0 {
		diseaseFree, _, _ := s.Solve(exact.Search{Empty: s.Infected})
		branches = slices.Concat(diseaseFree, slices.DeleteFunc(branches, s.IsDiseaseFree))
	}
	return onlyConfirmed(s, branches), cmp.Or(err, errNotRational)
}

func onlyConfirmed(s *exact.System, branches []exact.Branch) []exact.Branch {
	return slices.DeleteFunc(branches, func(b exact.Branch) bool { return !isConfirmed(s, b) })
}

// isConfirmed reports whether a branch holds no function of the compartments, and is proved to make
// the rates zero.
func isConfirmed(s *exact.System, b exact.Branch) bool {
	if slices.ContainsFunc(b.Minimal.Vars(), s.IsFunction) {
		return false
	}
	for _, v := range s.States {
		if slices.ContainsFunc(b.Point[v].Vars(), s.IsFunction) {
			return false
		}
	}
	r := s.Reader(b.Point)
	for i := range s.States {
		rate, err := r.Read(s.Change(i))
		if !s.IsCounter(i) && (err != nil || !b.Vanishes(s.Field, rate.Num())) {
			return false
		}
	}
	return true
}

func branchOrder(s *exact.System, b exact.Branch) []int {
	present := slices.DeleteFunc(s.All(), func(i int) bool { return b.Point[s.States[i]].IsZero() })
	return orderKey(present, s.IsInfected)
}

// orderKey returns the key by which equilibria are listed, given the compartments that are not zero: first
// those without infection, then those with fewer compartments present, then those with earlier ones.
func orderKey(present []int, isInfected func(int) bool) []int {
	hasInfection := 0
	if slices.ContainsFunc(present, isInfected) {
		hasInfection = 1
	}
	return append([]int{hasInfection, len(present)}, present...)
}
