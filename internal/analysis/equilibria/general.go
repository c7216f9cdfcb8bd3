// Package equilibria finds the equilibria of a model, as formulas for generic parameters and afresh
// as numbers at the given values.
package equilibria

import (
	"cmp"
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/stability"
	"epic/internal/model/exact"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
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
	Root  *Root
	// FeasibleIf is when the point is real and in range.
	FeasibleIf *ast.Expr
	Stability  stability.Result

	// Branch and Exists are the same in the system's symbols.
	Branch exact.Branch
	Exists []prove.Atom
	// Conjugate is 1 or -1 for the two equilibria that a branch with the roots ± sqrt(x) gives, and else 0.
	Conjugate float64
}

// Find returns the equilibria of the notation's system.
func Find(n *notation.Notation) General {
	meter := n.Field.Meter
	var g General
	var found []source
	pieces := n.Pieces()
	for k, piece := range pieces {
		branches, gap := solvePiece(n.In(piece), meter.Left()*2/3/budget.Work(len(pieces)-k))
		g.Gap = cmp.Or(g.Gap, gap)
		for _, b := range branches {
			found = append(found, source{n.In(piece), b, branches, !b.Inverted && !errors.Is(gap, errNotRational)})
		}
	}
	slices.SortStableFunc(found, func(a, b source) int { return compareBranches(n.System, a.branch, b.branch) })
	var described []description
	for k, from := range found {
		if spent := meter.Try(meter.Left()/budget.Work(1+min(len(found)-k, 2)), func() {
			for _, d := range describe(from.notation, from.branch, from.siblings) {
				d.Open = from.rational
				described = append(described, d)
			}
		}); spent != nil {
			g.Gap = cmp.Or(g.Gap, spent)
		}
	}
	for k, d := range described {
		e := d.Equilibrium
		e.Stability.Unlisted = len(n.Kept())
		if !n.Delayed {
			// If that runs out, the equilibrium stays without a condition.
			_ = meter.Try(meter.Left()/budget.Work(min(len(described)-k, 2)), func() { e.Stability = stability.Of(d.notation, d.Case) })
		}
		g.Equilibria = append(g.Equilibria, e)
	}
	return g
}

// A source is a branch, and the piece of the system that it was found in.
type source struct {
	notation *notation.Notation
	branch   exact.Branch
	siblings []exact.Branch
	rational bool
}

// solvePiece returns the branches of a smooth system. If not all are in reach, it settles for
// those with no strain or with one.
func solvePiece(n *notation.Notation, limit budget.Work) (branches []exact.Branch, gap error) {
	meter := n.Field.Meter
	if spent := meter.Try(limit*3/4, func() { branches, gap = Branches(n.System, n.Abbreviate) }); spent != nil {
		gap = spent
	}
	if gap == nil || errors.Is(gap, errNotRational) || n.R0 == nil || len(n.Region) > 0 {
		return branches, gap
	}
	branches = nil
	if healthy := n.R0.DiseaseFree; healthy != nil && !n.R0.Restated {
		branches = append(branches, *healthy)
	}
	for k := 0; len(n.R0.Strains) > 1 && k < len(n.R0.Strains); k++ {
		others := slices.DeleteFunc(slices.Clone(n.Infected), func(i int) bool { return slices.Contains(n.R0.Strains[k].Compartments, i) })
		_ = meter.Try(limit/4/budget.Work(len(n.R0.Strains)), func() {
			if alone, rational, _ := n.Solve(exact.Search{Empty: others, Abbreviate: n.Abbreviate}); rational {
				branches = append(branches, slices.DeleteFunc(alone, n.IsDiseaseFree)...)
			}
		})
	}
	return branches, gap
}

// Branches returns the solutions that may be feasible, and why there may be others.
func Branches(s *exact.System, abbreviate func(poly.Frac) poly.Frac) ([]exact.Branch, error) {
	branches, rational, err := s.Solve(exact.Search{Abbreviate: abbreviate})
	if rational || err != nil && !errors.Is(err, budget.ErrSpent) {
		return branches, err
	}
	// Functions of the compartments were taken for parameters, so a branch counts only if it is
	// free of them and is confirmed. Such a function may also hide that no infection is a solution.
	if len(s.Infected) > 0 {
		healthy, _, _ := s.Solve(exact.Search{Empty: s.Infected})
		branches = slices.Concat(healthy, slices.DeleteFunc(branches, s.IsDiseaseFree))
	}
	return slices.DeleteFunc(branches, func(b exact.Branch) bool { return !confirmed(s, b) }), cmp.Or(err, errNotRational)
}

func confirmed(s *exact.System, b exact.Branch) bool {
	f := s.Field
	hidden := func(x poly.Frac) bool {
		return slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return f.IsVarying(v) && f.Symbol(v).Kind != field.Plain })
	}
	if hidden(b.Minimal.Frac()) || slices.ContainsFunc(s.States, func(v poly.Var) bool { return hidden(b.Point[v]) }) {
		return false
	}
	r := s.Reader(b.Point)
	for i := range s.States {
		if rate, err := r.Read(s.Change(i)); !s.IsCounter(i) && (err != nil || !b.Vanishes(f, rate.Num())) {
			return false
		}
	}
	return true
}

// compareBranches puts the disease-free first, then those with fewer compartments present, then
// those with earlier ones.
func compareBranches(s *exact.System, a, b exact.Branch) int {
	key := func(b exact.Branch) []int {
		key := []int{1, 0}
		if s.IsDiseaseFree(b) {
			key[0] = 0
		}
		for i, v := range s.States {
			if !b.Point[v].IsZero() {
				key[1]++
				key = append(key, i)
			}
		}
		return key
	}
	return slices.Compare(key(a), key(b))
}
