package prove

import (
	"cmp"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A search tries to refute a system by moves, each of which turns it into simpler cases.
//
// It is a limited discrepancy search. At first it takes only the cheapest move at each system. Then it
// starts again, and may take another at one place on each path, then at two. So one bad choice near
// the start cannot use up the effort.
type search struct{ field *field.Field }

// An outcome is what a search found out about a system.
type outcome uint8

const (
	undecided outcome = iota
	refuted
	satisfiable // That is so as far as floating point can tell.
)

const (
	// maxDepth is the most moves on one path.
	maxDepth = 24
	// maxMoves is the most that are tried at one system.
	maxMoves = 4
	// maxDiscrepancies is the most places on one path at which a move other than the cheapest is taken.
	maxDiscrepancies = 3
	// systemCost is charged for each system, besides its algebra.
	systemCost = 5 * budget.Microsecond
)

// refute reports whether the atoms are proved to have no solution in the ranges of their variables.
func refute(f *field.Field, atoms []Atom) bool {
	return search{f}.onHalfLines(system{atoms, map[poly.Var]field.Signs{}}, varsOf(atoms)) == refuted
}

// onHalfLines maps the range of each of vars onto a half-line, and then searches. An end of a range
// that the map misses is a case of its own.
func (s search) onHalfLines(sys system, vars []poly.Var) outcome {
	ring := s.field.Ring
	for i, v := range vars {
		chart := field.ChartOf(v, s.field.Symbol(v).Range)
		if end := chart.Missed; end != nil {
			atEnd := sys.replace(ring, v, poly.Const(end.Num()), poly.Const(end.Denom()), field.Positive)
			if o := s.onHalfLines(atEnd, vars[i+1:]); o != refuted {
				return o
			}
		}
		atoms := slices.Clone(sys.atoms)
		for j := range atoms {
			atoms[j].Poly = chart.Apply(ring, atoms[j].Poly)
		}
		sys = system{atoms, sys.signs}.withSigns(v, chart.Signs)
	}
	for discrepancies := range maxDiscrepancies + 1 {
		if o := s.run(sys, maxDepth, discrepancies); o != undecided {
			return o
		}
	}
	return undecided
}

func (s search) run(sys system, depth, discrepancies int) outcome {
	s.field.Meter.Spend(systemCost)
	sys, consistent := sys.normalise(s.field.Ring)
	switch {
	case !consistent || s.refutedOnALine(sys):
		return refuted
	case sys.holdsAtSample(s.field):
		return satisfiable
	case depth == 0:
		return undecided
	}
	moves := s.moves(sys)
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	for i, m := range moves[:min(len(moves), maxMoves)] {
		left := discrepancies - min(i, 1)
		if left < 0 {
			break
		}
		o := s.runAll(m.cases(), depth-1, left)
		if o == refuted || o == satisfiable && !m.widens {
			return o
		}
	}
	return undecided
}

// runAll returns the outcome of the first case that is not refuted, if there is one.
func (s search) runAll(cases []system, depth, discrepancies int) outcome {
	for _, sys := range cases {
		if o := s.run(sys, depth, discrepancies); o != refuted {
			return o
		}
	}
	return refuted
}
