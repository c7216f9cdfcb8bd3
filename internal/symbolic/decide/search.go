package decide

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A search looks for a counterexample in one region. It screens values in floating point, climbs from
// those that come closest to failing, and confirms in exact arithmetic whatever seems to fail.
type search struct {
	solver   *solver
	compiler *compiler
	// given is the hypothesis of the region, and failure the condition that it holds and the goal does not.
	given, failure *formula
	// vars are the variables that the failure depends on. Every list of values is in their order.
	vars     []poly.Var
	sampler  sampler
	estimate *estimate

	tries   int
	doubts  int         // So many samples were too close to call in floating point.
	closest []candidate // These are the samples nearest to failing, the nearest first.
}

// A candidate is a sample, and how far it is from failing.
type candidate struct {
	values    []float64
	shortfall float64
}

const (
	// maxCandidates is the number of closest samples that are kept.
	maxCandidates = 8
	// Exact evaluation is dear, so after the first freeDoubts it is spent on one sample in triesPerDoubt.
	freeDoubts    = 40
	triesPerDoubt = 20
	// confirmEffort bounds the exact evaluation at one point.
	confirmEffort = 300 * budget.Millisecond
	// simplifyEffort bounds the work of making a counterexample rounder.
	simplifyEffort = 60 * budget.Millisecond
	// floatBits is enough to give an irrational value all the digits of a float64.
	floatBits = 60
)

func newSearch(r *region) *search {
	s := r.compiler.solver
	failure := allOf(r.compiler.condition(s.problem.Goal).not(), r.given).propagate()
	vars := s.variablesOf(failure)
	return &search{
		solver: s, compiler: r.compiler, given: r.given, failure: failure, vars: vars,
		sampler:  sampler{solver: s, vars: vars, random: rand.New(rand.NewPCG(1, 2))},
		estimate: s.newEstimate(vars),
	}
}

// seemsToFail says in floating point whether some values are a counterexample.
func (s *search) seemsToFail(values []float64) truth {
	return s.failure.truth(s.estimate.at(values).sign)
}

func (s *search) candidate(values []float64) candidate {
	return candidate{values, s.estimate.at(values).shortfall(s.failure)}
}

// trySamples tries the samples with the numbers from first to before end.
func (s *search) trySamples(first, end int) *Witness {
	if len(s.vars) == 0 {
		end = min(end, 1) // All samples would be the same.
	}
	for n := first; n < end; n++ {
		values := s.sampler.draw(n)
		if w := s.try(values); w != nil {
			return w
		}
		s.keepIfClose(s.candidate(values))
	}
	return nil
}

func (s *search) keepIfClose(c candidate) {
	i := slices.IndexFunc(s.closest, func(other candidate) bool { return c.shortfall < other.shortfall })
	if i < 0 {
		i = len(s.closest)
	}
	s.closest = slices.Insert(s.closest, i, c)
	s.closest = s.closest[:min(len(s.closest), maxCandidates)]
}

// try checks a sample exactly if floating point does not rule it out.
func (s *search) try(values []float64) *Witness {
	s.tries++
	switch s.seemsToFail(values) {
	case no:
		return nil
	case maybe:
		s.doubts++
		if s.doubts > freeDoubts+s.tries/triesPerDoubt {
			return nil
		}
	default:
	}
	return s.confirm(s.pointAt(values))
}

// climb takes random steps from each of the closest samples, and keeps those that come closer to failing.
func (s *search) climb(steps int) *Witness {
	if len(s.vars) == 0 {
		return nil
	}
	for k, here := range s.closest {
		for step := 0; step < steps && here.shortfall > 0; step++ {
			s.tries++
			values := slices.Clone(here.values)
			s.sampler.nudge(values)
			if next := s.candidate(values); next.shortfall < here.shortfall {
				here = next
			}
		}
		if w := s.try(here.values); w != nil {
			return w
		}
		s.closest[k] = here
	}
	return nil
}

// pointAt returns the exact point of a sample. The variables that do not matter get a simple value.
func (s *search) pointAt(values []float64) point {
	p := point{values: map[poly.Var]*big.Rat{}}
	for i, v := range s.solver.problem.Variables {
		if s.compiler.bound[v.Name] == nil {
			p.values[poly.Var(i)] = simpleValues(v)[0]
		}
	}
	for i, v := range s.vars {
		p.values[v] = decimal(values[i])
	}
	return p
}

// floats undoes pointAt.
func (s *search) floats(p point) []float64 {
	return mapSlice(s.vars, func(v poly.Var) float64 {
		x := p.values[v]
		if x == nil {
			x, _ = p.irrational.root.Bounds(floatBits)
		}
		f, _ := x.Float64()
		return f
	})
}

// confirm returns p as a witness if the goal as it was written fails there, and the compiled formula
// does not disagree. A point that is too dear to judge is no counterexample.
func (s *search) confirm(p point) (w *Witness) {
	for v, x := range p.values {
		if !s.solver.variable(v).Range.Contains(x) {
			return nil
		}
	}
	_ = s.solver.meter.Try(confirmEffort, func() {
		if ev := s.compiler.at(p); ev.meets(s.failure) != no && ev.refutes() == yes {
			w = &Witness{ev: ev}
		}
	})
	return w
}

// simplify moves one value after another to a rounder one, as long as the goal still fails. It goes
// through them twice, since one that has moved may make room for another.
func (s *search) simplify(w *Witness) *Witness {
	_ = s.solver.meter.Try(simplifyEffort, func() {
		for range 2 {
			for _, v := range s.vars {
				if w.ev.point.values[v] != nil && w.inexact == "" {
					w = s.simplifyValue(w, v)
				}
			}
		}
	})
	return w
}

func (s *search) simplifyValue(w *Witness, v poly.Var) *Witness {
	from := w.ev.point
	near, _ := from.values[v].Float64()
	options := simpleValues(s.solver.variable(v))
	for _, digits := range []int{1, 2, 4} {
		options = append(options, decimal(rounded(near, digits)))
	}
	for _, option := range options {
		if option.Cmp(from.values[v]) == 0 {
			break // The later options are no simpler.
		}
		p := point{maps.Clone(from.values), from.irrational}
		p.values[v] = option
		// The failure must stay as clear as it was, so that a witness does not move onto a boundary.
		if s.seemsToFail(s.floats(p)) < s.seemsToFail(s.floats(from)) {
			continue
		}
		if simpler := s.confirm(p); simpler != nil {
			return simpler
		}
	}
	return w
}
