package decide

import (
	"math/rand/v2"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A strategy is one way to settle a problem. Of the work that earlier strategies have left, it may
// spend one of so many equal parts, and no more than its limit.
type strategy struct {
	name  string
	parts budget.Work
	limit budget.Work
	run   func(*decision)
}

// quickEffort is enough for the first round to settle most problems.
const quickEffort = 200 * budget.Millisecond

// strategies are tried in order, until one gives a proof or a counterexample.
var strategies = []strategy{
	// The first round on the problem as it stands settles identities, inequalities with a short
	// proof, and goals that fail at round numbers.
	{name: "direct", parts: 3, limit: quickEffort, run: (*decision).direct},
	// With a variable for each sum of parameters, products of many such sums stay short enough to prove.
	{name: "named sums", parts: 3, limit: 3 * quickEffort, run: (*decision).withNamedSums},
	// With a variable for each long constant, goals are proved that rest only on the constants' signs.
	{name: "abstraction", parts: 3, limit: budget.Unlimited, run: (*decision).byAbstraction},
	// The caller may know an argument that the formulas do not show.
	{name: "caller", parts: 3, limit: budget.Unlimited, run: (*decision).byCaller},
	// The second round finds rarer counterexamples and longer proofs.
	{name: "second round", parts: 3, limit: budget.Unlimited, run: (*decision).secondRound},
	// The quadratic formula settles hypotheses with an equation that is linear in no variable.
	{name: "radicals", parts: 3, limit: quickEffort, run: (*decision).byRadicals},
	// With numbers for the parameters, problems are refuted that are too large to compile in symbols.
	{name: "specialisation", parts: 3, limit: 4 * quickEffort, run: (*decision).bySpecialisation},
	// The rounds that remain get all that is left.
	{name: "last rounds", parts: 1, limit: budget.Unlimited, run: (*decision).lastRounds},
}

// A decision is the work on one problem. Each strategy starts afresh, with a solver of its own.
type decision struct {
	meter          *budget.Meter
	problem        Problem
	callerProves   func() bool
	result         Result
	hadSecondRound bool
}

// unbound returns a compiler of a new solver, with every variable free.
func (d *decision) unbound() *compiler { return newSolver(d.meter, d.problem).newCompiler(nil) }

func (d *decision) direct() { d.unbound().solve(rounds[:1], &d.result) }

func (d *decision) withNamedSums() {
	if c := newSolver(d.meter, d.problem).withNamedSums(); c != nil {
		c.solve(rounds[:1], &d.result)
	}
}

func (d *decision) byAbstraction() {
	if general, ok := abstracted(d.unbound()); ok {
		var result Result
		newSolver(d.meter, general).newCompiler(nil).solve(rounds[:1], &result)
		d.result.Proved = result.Holds()
	}
}

func (d *decision) byCaller() { d.result.Proved = d.callerProves() }

// secondRound waits for the end if no round has come as far as a search. Compiling is then the dear
// step, and should be done only once more.
func (d *decision) secondRound() {
	if d.result.Tries > 0 {
		d.hadSecondRound = true
		d.unbound().solve(rounds[1:2], &d.result)
	}
}

func (d *decision) byRadicals() {
	if ast.Has(d.problem.Given, ast.OpEq) {
		c := d.unbound()
		c.solver.byRadicals = true
		c.solve(rounds[:1], &d.result)
	}
}

func (d *decision) lastRounds() {
	left := rounds[1:]
	if d.hadSecondRound {
		left = rounds[2:]
	}
	d.unbound().solve(left, &d.result)
}

const (
	// specialisations is the number of sets of values that are put in for the parameters.
	specialisations = 60
	// specialDigits keeps those values short, and with them the exact arithmetic.
	specialDigits = 4
)

// specialRound is a brief search among the variables that a specialisation leaves. It tries no proof.
var specialRound = round{endSample: 40, searchEffort: 5 * budget.Millisecond, sweeps: 1}

func (d *decision) bySpecialisation() {
	s := newSolver(d.meter, d.problem)
	var parameters []poly.Var
	for i, v := range d.problem.Variables {
		if !v.State && !v.Dependent {
			parameters = append(parameters, poly.Var(i))
		}
	}
	if len(parameters) == 0 {
		return
	}
	samples := sampler{solver: s, vars: parameters, random: rand.New(rand.NewPCG(3, 4))}
	for n := 0; n < specialisations && d.result.Witness == nil; n++ {
		numbers := map[string]*ast.Expr{}
		for i, x := range samples.specialisation(n) {
			numbers[s.name(parameters[i])] = ast.Number(decimal(rounded(x, specialDigits)))
		}
		var special Result
		_ = d.meter.Try(d.meter.Left()/3, func() {
			c := s.newCompiler(numbers)
			c.thin = true
			c.solve([]round{specialRound}, &special)
		})
		d.result.Witness = special.Witness
		d.result.Tries++
	}
}
