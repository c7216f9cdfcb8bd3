package decide

// This file holds the loop that every strategy runs: split the problem into regions, and in rounds of
// growing effort try in each region both to find a counterexample and to prove that there is none.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A round says how much is tried in one region.
type round struct {
	firstSample, endSample int         // The samples with these numbers are tried, without the end.
	climbSteps             int         // These are taken from each of the closest samples.
	sweeps                 int         // So many samples are moved along lines.
	searchEffort           budget.Work // Each step of the search may spend a multiple of this.
	proofEffort            budget.Work // This bounds one question to the prover.
}

// rounds each take several times the work of the one before.
var rounds = []round{
	{
		firstSample: 0, endSample: 160, climbSteps: 40, sweeps: 3,
		searchEffort: 8 * budget.Millisecond, proofEffort: 12 * budget.Millisecond,
	},
	{
		firstSample: 160, endSample: 3000, climbSteps: 300, sweeps: 8,
		searchEffort: 60 * budget.Millisecond, proofEffort: 100 * budget.Millisecond,
	},
	{
		firstSample: 3000, endSample: 20000, climbSteps: 1500, sweeps: 16,
		searchEffort: 200 * budget.Millisecond, proofEffort: budget.Second,
	},
}

// solve runs some rounds on the solver's problem. It writes to result as it goes, so that the count
// of tries stands even if the work runs out.
func (c *compiler) solve(rounds []round, result *Result) {
	p, meter := c.solver.problem, c.solver.meter
	regions := c.regions([]*ast.Expr{p.Given}, append([]*ast.Expr{p.Goal}, p.Defined...), 0)
	var pending []*search
	complete := true
	for i, r := range regions {
		// A region that is too dear to compile leaves no proof, but others may hold a counterexample.
		// So each but the last gets only half of what is left.
		err := meter.Try(meter.Left()/budget.Work(min(len(regions)-i, 2)), func() {
			witness, settled := r.judgePoints()
			result.Witness = witness
			if !settled {
				pending = append(pending, newSearch(r))
			}
		})
		if result.Witness != nil {
			return
		}
		complete = complete && err == nil
	}
	for _, round := range rounds {
		pending = slices.DeleteFunc(pending, func(s *search) bool {
			return result.Witness == nil && s.run(round, result)
		})
	}
	result.Proved = complete && len(pending) == 0
	if !result.Proved {
		return
	}
	result.Empty = c.solver.areEmpty(regions)
	if result.Empty && len(c.bound) == 0 {
		result.Undefined = c.solver.isUndefined()
	}
}

// judgePoints settles a region that has finitely many points, by evaluating the goal at each.
func (r *region) judgePoints() (w *Witness, settled bool) {
	points, finite := r.points()
	if !finite {
		return nil, false
	}
	for _, p := range points {
		ev := r.compiler.at(p)
		switch ev.refutes() {
		case yes:
			return &Witness{ev: ev}, true
		case maybe:
			return nil, false
		default:
		}
	}
	return nil, true
}

// run takes the steps of one round, the cheaper first, and reports whether the region is proved.
// It leaves a witness in result if it finds one.
func (s *search) run(r round, result *Result) (proved bool) {
	if s.failure == never {
		return true
	}
	var w *Witness
	meter, triesBefore := s.solver.meter, s.tries
	step := func(limit budget.Work, work func()) {
		if w == nil && !proved {
			_ = meter.Try(min(limit, meter.Left()/2), work)
		}
	}
	prove := func() { proved = s.solver.excluded(s.failure, r.proofEffort) }
	// Most goals that survive the first samples are true. One that survives the first proof too is
	// more likely false, so later rounds search first.
	isFirst := r.firstSample == 0

	step(4*r.searchEffort, func() { w = s.trySamples(r.firstSample, r.endSample) })
	step(2*r.searchEffort, func() { w = s.climb(r.climbSteps) })
	if isFirst {
		step(12*r.proofEffort, prove)
	}
	step(8*r.searchEffort, func() { w = s.sweepSamples(r.firstSample/100, r.sweeps) })
	step(16*r.searchEffort, func() { w, proved = s.bisect() })
	if !isFirst {
		step(12*r.proofEffort, prove)
	}

	result.Tries += s.tries - triesBefore
	if w != nil {
		result.Witness = s.simplify(w)
	}
	return proved
}

// These bound the work to show that a proof is about nothing: in all, and for one question to the prover.
const (
	vacuityEffort         = 120 * budget.Millisecond
	vacuityQuestionEffort = vacuityEffort / 16
)

// areEmpty reports whether the regions are proved to hold no values.
func (s *solver) areEmpty(regions []*region) (empty bool) {
	_ = s.meter.Try(vacuityEffort, func() {
		empty = every(regions, func(r *region) bool {
			if points, finite := r.points(); finite {
				return every(points, func(p point) bool { return r.compiler.at(p).applies() == no })
			}
			return s.excluded(r.given, vacuityQuestionEffort)
		})
	})
	return empty
}

// isUndefined reports whether a problem that is about nothing is so for want of a value: either the
// hypothesis is itself nowhere defined, or it can be met once the goal need not be defined.
func (s *solver) isUndefined() bool {
	p := s.problem
	p.Goal, p.Defined = ast.New(ast.OpTrue), nil
	bare := newSolver(s.meter, p).newCompiler(nil)
	return bare.whereDefined(p.Given) == never || !bare.solver.areEmpty(bare.givenRegions())
}
