// Package decide settles whether a condition holds for all values of some real variables.
//
// The hypotheses are split into regions, in each of which their equations are solved. In a region,
// the failure of the goal is compiled to a formula in the signs of polynomials. The goal is proved
// if the prover excludes every case of that formula, or if the region has finitely many points and
// it holds at each. It is refuted by a point at which both the formula and an exact evaluation of
// the condition as it was written say that it fails. Floating point only chooses what to try.
package decide

import (
	"math/rand/v2"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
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
	hidden    bool // made here, and so no part of a witness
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
}

// Decide settles p with what is left of the meter. It must run inside the meter's Try.
func Decide(meter *budget.Meter, p Problem) Result {
	return With(meter, p, func() bool { return false })
}

// With is Decide with another way to a proof, which it tries if the first attempt fails.
func With(meter *budget.Meter, p Problem, proves func() bool) Result {
	var result Result
	if p = p.trimmed(); len(p.names()) != len(p.Variables) {
		return result // a name without a variable would pass for an undefined value
	}
	// Whatever is not settled when the work runs out stays open.
	attempt := func(limit budget.Work, work func(*universe)) {
		if !result.Proved && result.Witness == nil {
			_ = meter.Try(limit, func() { work(newUniverse(meter, p)) })
		}
	}
	attempt(min(firstEffort, meter.Left()/3), func(u *universe) { u.decide(u.compiler(nil), rounds[:1], &result) })
	attempt(min(3*firstEffort, meter.Left()/3), func(u *universe) {
		if c := u.regrouped(); c != nil {
			c.decide(c, rounds[:1], &result)
		}
	})
	attempt(meter.Left()/3, func(u *universe) {
		if general, ok := u.abstracted(); ok {
			var abstract Result
			wider := newUniverse(meter, general)
			wider.decide(wider.compiler(nil), rounds[:1], &abstract)
			result.Proved = abstract.Holds()
		}
	})
	attempt(meter.Left()/3, func(*universe) { result.Proved = proves() })
	searched := result.Tries > 0
	if searched {
		attempt(meter.Left()/3, func(u *universe) { u.decide(u.compiler(nil), rounds[1:2], &result) })
	}
	attempt(min(firstEffort, meter.Left()/3), func(u *universe) {
		if u.byRadicals = true; ast.Has(p.Given, ast.OpEq) {
			u.decide(u.compiler(nil), rounds[:1], &result)
		}
	})
	attempt(min(4*firstEffort, meter.Left()/3), func(u *universe) { u.specialise(&result) })
	attempt(meter.Left(), func(u *universe) { u.decide(u.compiler(nil), rounds[pick(searched, 2, 1):], &result) })
	return result
}

// firstEffort settles most problems.
const firstEffort = 200 * budget.Millisecond

// specialise looks for a counterexample with numbers in place of the parameters, which keeps the
// algebra of a large model small.
func (u *universe) specialise(result *Result) {
	var parameters []poly.Var
	for i, v := range u.Variables {
		if !v.State && !v.Dependent {
			parameters = append(parameters, poly.Var(i))
		}
	}
	s := &search{region: &region{compiler: u.compiler(nil)}, vars: parameters, random: rand.New(rand.NewPCG(3, 4))}
	for n := 0; n < specialisations && len(parameters) > 0 && result.Witness == nil; n++ {
		bound := map[string]*ast.Expr{}
		values := s.draw([]int{24, 3, 10, 25 + n}[min(n, 3)])
		if n%2 == 0 && n > 0 {
			values = s.nearUsual()
		}
		for i, x := range values {
			bound[u.Symbol(parameters[i]).Name] = ast.Number(decimal(rounded(x, 4)))
		}
		var one Result
		_ = u.Meter.Try(u.Meter.Left()/3, func() {
			special := u.compiler(bound)
			special.thin = true
			u.decide(special, []round{{samples: 40, search: 5 * budget.Millisecond, from: 1}}, &one)
		})
		result.Witness, result.Tries = one.Witness, result.Tries+1
	}
}

const specialisations = 60

func (p Problem) names() []string {
	return ast.Names(ast.New(ast.OpList, append([]*ast.Expr{p.Given, p.Goal}, p.Defined...)...))
}

// trimmed leaves out the variables that p does not use.
func (p Problem) trimmed() Problem {
	used := p.names()
	p.Variables = slices.DeleteFunc(slices.Clone(p.Variables), func(v Variable) bool { return !slices.Contains(used, v.Name) })
	return p
}

// A round is one attempt at a region. Each takes more work than the one before.
type round struct {
	first, samples int         // the numbers of its samples run from first up to samples
	search, proof  budget.Work // for a step of the search, and for a question to the prover
	steps, from    int         // of each climb; and how many samples to sweep from
}

var rounds = []round{
	{samples: 160, search: 8 * budget.Millisecond, proof: 12 * budget.Millisecond, steps: 40, from: 3},
	{first: 160, samples: 3000, search: 60 * budget.Millisecond, proof: 100 * budget.Millisecond, steps: 300, from: 8},
	{first: 3000, samples: 20000, search: 200 * budget.Millisecond, proof: budget.Second, steps: 1500, from: 16},
}

func (u *universe) decide(root *compiler, rounds []round, result *Result) {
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
	for _, round := range rounds {
		pending = slices.DeleteFunc(pending, func(s *search) bool {
			return result.Witness == nil && s.attempt(round, result)
		})
	}
	if result.Proved = complete && len(pending) == 0; result.Proved {
		if result.Empty = u.areEmpty(regions); result.Empty && len(root.bound) == 0 {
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
			return &Witness{ev: ev}, true
		case maybe:
			settled = false
		default:
		}
	}
	return nil, settled
}

// attempt reports whether the region is proved. It leaves a witness in result if it finds one.
func (s *search) attempt(r round, result *Result) (proved bool) {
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
	step(4*r.search, func() { w = s.sample(r.first, r.samples) })
	step(2*r.search, func() { w = s.climb(r.steps) })
	prove := func() { proved = s.excluded(s.failure, r.proof) }
	if r.first == 0 { // most claims that survive the first samples are true
		step(12*r.proof, prove)
	}
	step(8*r.search, func() {
		for i := 0; i < r.from && w == nil; i++ {
			values := s.draw(r.first/100 + 2*i)
			if i%2 == 1 && i/2 < len(s.closest) {
				values = s.closest[i/2].values
			}
			w = s.sweep(values, 3)
		}
	})
	step(16*r.search, func() { w, proved = s.bisect() })
	if r.first > 0 {
		step(12*r.proof, prove)
	}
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

// Solved returns what the equations of Given say that some variables are, in terms of the others.
// It returns false if other equations remain, or if there are several solutions.
func Solved(meter *budget.Meter, p Problem) (map[string]*ast.Expr, bool) {
	p.Goal, p.Defined = p.Given, nil
	regions := newUniverse(meter, p.trimmed()).compiler(nil).regions([]*ast.Expr{p.Given}, nil, 0)
	if len(regions) != 1 {
		return nil, len(regions) == 0
	}
	r, solved, whole := regions[0], map[string]*ast.Expr{}, true
	r.given.replace(func(a *formula) *formula {
		whole = whole && a.signs != field.Zero
		return a
	})
	for _, v := range r.Variables {
		if r.bound[v.Name] != nil {
			x, ok := r.read(ast.Name(v.Name))
			solved[v.Name], whole = r.expr(x), whole && ok
		}
	}
	return solved, whole
}

// Holds reports whether the goal is proved, and not for want of values.
func (r Result) Holds() bool { return r.Proved && !r.Empty }
