// Package decide settles whether a condition holds for all values of some real variables.
//
// The hypotheses are split into regions, in each of which their equations are solved. In a region,
// the failure of the goal is compiled to a formula in the signs of polynomials. The goal is proved
// if the prover excludes every case of that formula, or if the region has finitely many points and
// it holds at each. It is refuted by a point at which both the formula and an exact evaluation of
// the condition as it was written say that it fails. Floating point only chooses what to try.
package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A Variable is a name that may have any value in its range.
type Variable struct {
	Name  string
	Range ast.Range
	Usual float64 // a value near which to search, or 0
	State bool    // a compartment, which is solved for before a parameter is
	Whole bool    // only whole numbers refute
	// Dependent is solved for before any other, as a total is.
	Dependent bool
}

// A Problem asks whether Goal holds wherever Given holds and all its expressions are defined.
// They hold no names but the Variables, and no words but those that this package makes.
type Problem struct {
	Variables   []Variable
	Given, Goal *ast.Expr
	Defined     []*ast.Expr // more expressions that must be defined
	Discrete    bool        // whether eigenvalues are judged by the unit circle
}

// A Result is neither Proved nor has a Witness if the problem is open.
type Result struct {
	Proved  bool
	Witness *Witness
	Tries   int
	// Empty says that a proof is vacuous: no values meet Given, or with Undefined, none at which
	// the expressions are defined.
	Empty, Undefined bool
	// Tied says that a proof rests on an inequality of an iff that is always an equality.
	Tied bool
}

// Decide settles p with what is left of the meter. It must run inside the meter's Try.
func Decide(meter *budget.Meter, p Problem) Result {
	var result Result
	// Whatever is not settled when the work runs out stays open.
	_ = meter.Try(meter.Left(), func() { newUniverse(meter, p.trimmed()).decide(&result) })
	return result
}

// trimmed leaves out the variables that p does not use.
func (p Problem) trimmed() Problem {
	used := ast.Names(ast.New(ast.OpList, append([]*ast.Expr{p.Given, p.Goal}, p.Defined...)...))
	p.Variables = slices.DeleteFunc(slices.Clone(p.Variables), func(v Variable) bool { return !slices.Contains(used, v.Name) })
	return p
}

// A round is one attempt at a region. Each takes more work than the one before.
type round struct {
	samples     int // in all, by the end of this round
	proof       budget.Work
	steps, from int // of each climb; and how many samples to sweep from
}

var rounds = []round{
	{samples: 160, proof: 8 * budget.Millisecond, from: 3},
	{samples: 3000, proof: 100 * budget.Millisecond, steps: 300, from: 8},
	{samples: 20000, proof: budget.Second, steps: 1500, from: 16},
}

func (u *universe) decide(result *Result) {
	root := u.compiler(nil)
	regions := root.regions([]*ast.Expr{u.Given}, append([]*ast.Expr{u.Goal}, u.Defined...), 0)
	var pending []*search
	complete := true
	for i, r := range regions {
		// A region that is too dear to compile leaves no proof, but others may hold a counterexample.
		complete = u.Meter.Try(u.Meter.Left()/budget.Work(min(len(regions)-i, 2)), func() {
			var settled bool
			if result.Witness, settled = r.byPoints(); !settled {
				r.failure = allOf(r.condition(u.Goal).not(), r.given).propagate()
				pending = append(pending, newSearch(r))
			}
		}) == nil && complete
		if result.Witness != nil {
			return
		}
	}
	for k, round := range rounds {
		first := pick(k == 0, 0, rounds[max(k-1, 0)].samples)
		pending = slices.DeleteFunc(pending, func(s *search) bool {
			return result.Witness == nil && s.attempt(round, first, result)
		})
	}
	if result.Proved = complete && len(pending) == 0; result.Proved {
		result.Tied = u.alwaysTied
		if result.Empty = u.areEmpty(regions); result.Empty {
			result.Undefined = u.isUndefined()
		}
	}
}

// byPoints judges a region that has finitely many points.
func (r *region) byPoints() (w *Witness, settled bool) {
	points, settled := r.points()
	for i := 0; i < len(points) && settled; i++ {
		ev := r.at(points[i])
		switch ev.refutes() {
		case yes:
			return &Witness{r, ev}, true
		case maybe:
			settled = false
		default:
		}
	}
	return nil, settled
}

// attempt reports whether the region is proved. It leaves a witness in result if it finds one.
func (s *search) attempt(r round, first int, result *Result) (proved bool) {
	if s.failure == never {
		return true
	}
	var w *Witness
	before := s.tries
	step := func(limit budget.Work, work func()) {
		if w == nil && !proved {
			_ = s.Meter.Try(min(limit, s.Meter.Left()/2), work) // a step that runs out has found nothing
		}
	}
	step(4*r.proof, func() { w = s.sample(first, r.samples) })
	step(12*r.proof, func() { proved = s.excluded(s.failure, r.proof) })
	step(2*r.proof, func() { w = s.climb(r.steps) })
	step(8*r.proof, func() {
		for i := 0; i < r.from && w == nil; i++ {
			values := s.draw(first/100 + 2*i)
			if i%2 == 1 && i/2 < len(s.closest) {
				values = s.closest[i/2].values
			}
			w = s.sweep(values, 3)
		}
	})
	if result.Tries += s.tries - before; w != nil {
		result.Witness = s.simplify(w)
	}
	return proved
}

// vacuityEffort bounds the work to show that a proof is about nothing.
const vacuityEffort = 30 * budget.Millisecond

func (u *universe) areEmpty(regions []*region) (empty bool) {
	_ = u.Meter.Try(4*vacuityEffort, func() {
		empty = !slices.ContainsFunc(regions, func(r *region) bool {
			if points, finite := r.points(); finite {
				return slices.ContainsFunc(points, func(p point) bool { return r.at(p).applies() != no })
			}
			return !u.excluded(r.given, vacuityEffort/4)
		})
	})
	return empty
}

// isUndefined reports whether a problem that is about nothing is so for want of a value.
func (u *universe) isUndefined() bool {
	p := u.Problem
	p.Goal, p.Defined = ast.New(ast.OpTrue), nil
	bare := newUniverse(u.Meter, p).compiler(nil)
	return bare.domain(p.Given, true) == never || !bare.areEmpty(bare.regions([]*ast.Expr{p.Given}, nil, 0))
}
