package reproduction

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/numeric/roots"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
)

// This file follows the model without its infection to where it comes to rest. A linear flow is solved at
// once, and any other is followed by pseudo-transient continuation. Newton's method would not do: where the
// disease-free states form a family, or there are several, R0 needs the one that the start reaches.

// noiseMargin is how many times its estimated rounding error a rate may be, and still count as zero.
const noiseMargin = 2

// A diseaseFreeFlow is the model without its infection. Its unknowns are the uninfected compartments
// that are no counters.
type diseaseFreeFlow struct {
	compiled  *compiled
	structure *structure.Structure
	unknowns  []int

	rates, slopes *code.Machine // of the unknowns, and the entries of their Jacobian
	entries       []diff.Entry  // the place of each slope
	isLinear      bool
	settler       *roots.Settler

	breeding    []int  // the compartments whose births need parents
	replenished []bool // whether births or immigration reach each compartment

	// diluted makes it the flow of the proportions, x' = f(x) - g*x with g = sum(f)/sum(x). growth is
	// the last g.
	diluted bool
	growth  float64

	// These are memory for a whole state, the error of each register, and the rates with their errors.
	state, noise, rate, rounding []float64
}

// newDiseaseFreeFlow returns the flow of a model, for which bind compiles expressions.
func newDiseaseFreeFlow(c *compiled, bind func([]*ast.Expr) *code.Machine) *diseaseFreeFlow {
	st := c.structure
	d := &diseaseFreeFlow{
		compiled: c, structure: st, breeding: st.Breeding(), replenished: st.Replenished(),
		state: make([]float64, len(st.Changes)),
	}
	d.unknowns = slices.DeleteFunc(st.All(), func(i int) bool { return st.IsInfected(i) || st.IsCounter(i) })

	// What the infected multiply is dropped first, since it may be 0/0 where nobody is left.
	infected := st.Names(st.Infected)
	prune := structure.Pruner(st.Model, infected)
	var rates, slopes []*ast.Expr
	var signed []bool
	for _, i := range d.unknowns {
		rates = append(rates, prune(structure.WithoutDelays(st.Changes[i])))
		signed = append(signed, field.SignsIn(st.Model.Compartments[i].Range)&field.Negative != 0)
	}
	d.entries = derivatives(structure.WithZeros(st.Model, infected), rates, d.unknowns)
	for _, slope := range d.entries {
		slopes = append(slopes, slope.Expr)
	}
	d.isLinear = st.IsConstant(ast.New(ast.OpList, slopes...))
	d.rates, d.slopes = bind(rates), bind(slopes)
	d.rate, d.rounding = make([]float64, len(rates)), make([]float64, len(rates))
	d.settler = roots.NewSettler(roots.System{F: d.flow, Jacobian: d.jacobian}, signed)
	return d
}

// stateOf returns the whole state that has x for its unknowns. The next call overwrites it.
func (d *diseaseFreeFlow) stateOf(x []float64) []float64 {
	for k, i := range d.unknowns {
		d.state[i] = x[k]
	}
	return d.state
}

// unknownsOf returns the unknowns of a whole state.
func (d *diseaseFreeFlow) unknownsOf(state []float64) []float64 {
	x := make([]float64, len(d.unknowns))
	for k, i := range d.unknowns {
		x[k] = state[i]
	}
	return x
}

// flow sets f to the rates at x. One that is only rounding becomes exactly 0, which is how the settler
// knows that it has arrived.
func (d *diseaseFreeFlow) flow(x, f []float64) {
	copy(f, d.compiled.run(d.rates, d.stateOf(x)))
	if d.noise == nil {
		d.noise = make([]float64, d.rates.Registers())
	}
	d.rates.Noise(d.noise)
	for k := range f {
		d.rounding[k] = d.noise[d.rates.Output(k)]
		if x[k] == 0 && math.IsNaN(f[k]) {
			f[k], d.rounding[k] = 0, 0 // where nobody is present, nothing happens
		}
	}
	if d.diluted {
		total := floats.Sum(x)
		d.growth = floats.Sum(f) / total
		floats.AddScaled(f, -d.growth, x)
		floats.AddScaled(d.rounding, floats.Sum(d.rounding)/total, x)
	}
	for k := range f {
		if math.Abs(f[k]) <= noiseMargin*d.rounding[k] {
			f[k] = 0
		}
	}
}

// jacobian sets j, which starts as zeros, to the derivatives of flow at x, row by row.
func (d *diseaseFreeFlow) jacobian(x, j []float64) {
	n := len(x)
	d.compiled.meter.Spend(budget.Work(500 + n*n*(10+n/2)))
	for k, slope := range d.compiled.run(d.slopes, d.stateOf(x)) {
		if e := d.entries[k]; !math.IsNaN(slope) || x[e.Row] != 0 {
			j[e.Row*n+e.Column] = slope
		}
	}
	if !d.diluted {
		return
	}
	// The derivative of g*x[row] by x[column] is x[row]*(sum of the column - g)/sum(x), and g more on the diagonal.
	d.flow(x, d.rate)
	total := floats.Sum(x)
	for column := range n {
		sum := 0.0
		for row := range n {
			sum += j[row*n+column]
		}
		for row := range n {
			j[row*n+column] -= x[row] * (sum - d.growth) / total
		}
		j[column*n+column] -= d.growth
	}
}

// A destination is where the flow goes from some state.
type destination struct {
	state    []float64 // the last that was reached
	outcome  roots.Outcome
	attracts bool // it is at rest, and no mode grows there
}

// settle returns where the flow goes from a state.
func (d *diseaseFreeFlow) settle(start []float64) destination {
	if rest, ok := d.soleEquilibrium(); ok {
		return destination{state: slices.Clone(d.stateOf(rest)), outcome: roots.AtRest, attracts: true}
	}
	x := d.unknownsOf(start)
	end, outcome := d.settler.Settle(x)
	attracts, neutral := false, false
	if outcome == roots.AtRest {
		attracts, neutral = d.stabilityAt(end)
	}
	// A neutral mode is the sign of a family of equilibria, in which long steps may reach the wrong one.
	mayDependOnSteps := neutral && !d.isLinear && !slices.Equal(end, x)
	if mayDependOnSteps && !d.reachedByShorterSteps(x, end) {
		outcome = roots.Lost
	}
	return destination{state: slices.Clone(d.stateOf(end)), outcome: outcome, attracts: attracts}
}

// soleEquilibrium solves a linear flow x' = supply - exits*x, if exits is an M-matrix. Everybody then leaves
// in the end, so there is one equilibrium and it attracts every start.
func (d *diseaseFreeFlow) soleEquilibrium() ([]float64, bool) {
	if !d.isLinear || d.diluted || d.structure.Model.Discrete {
		return nil, false
	}
	n := len(d.unknowns)
	origin, supply, exits := make([]float64, n), make([]float64, n), make([]float64, n*n)
	d.flow(origin, supply)
	d.jacobian(origin, exits)
	floats.Scale(-1, exits)
	ok := spectrum.SolveMMatrix(n, exits, supply)
	return supply, ok && !slices.ContainsFunc(supply, func(x float64) bool { return !(x >= 0) })
}

// stabilityAt reports whether no mode grows at the equilibrium x, and whether one is neutral.
func (d *diseaseFreeFlow) stabilityAt(x []float64) (attracts, neutral bool) {
	n := len(x)
	j := make([]float64, n*n)
	d.jacobian(x, j)
	if !slices.ContainsFunc(j, func(slope float64) bool { return slope != 0 }) {
		return true, true
	}
	d.compiled.meter.Spend(EigenWork(n))
	values, err := spectrum.Eigenvalues(n, j)
	if err != nil {
		return false, false
	}
	noise := steady.StateError * spectrum.Radius(values)
	attracts = spectrum.BorderOfChanges(d.structure.Model.Discrete).Count(values, noise).Growing == 0
	neutral = slices.ContainsFunc(values, func(z complex128) bool { return cmplx.Abs(z) <= noise })
	return attracts, neutral
}

// reachedByShorterSteps reports whether other steps end at the same member of a family. They do
// if linear sums pick the member, and otherwise the steps are too coarse to tell it.
func (d *diseaseFreeFlow) reachedByShorterSteps(start, end []float64) bool {
	usual := d.settler.FirstStep
	d.settler.FirstStep = usual / math.Pi // Steps double, so with an irrational factor none is as before.
	again, _ := d.settler.Settle(start)
	d.settler.FirstStep = usual
	return allNear(again, end)
}

// seeded returns a state with some members in each empty compartment that breeds.
func (d *diseaseFreeFlow) seeded(state []float64, amount float64) []float64 {
	state = slices.Clone(state)
	for _, i := range d.breeding {
		if !d.structure.IsCounter(i) {
			state[i] = max(state[i], amount)
		}
	}
	return state
}

// emptySusceptible returns the susceptible compartments that are empty at a state: either those that
// births reach, or the others.
func (d *diseaseFreeFlow) emptySusceptible(state []float64, replenished bool) []int {
	var empty []int
	for _, i := range d.structure.Susceptible {
		if state[i] == 0 && d.replenished[i] == replenished {
			empty = append(empty, i)
		}
	}
	return empty
}

// isExtinct reports whether the flow came to rest without some of the susceptible that births should supply.
func (d *diseaseFreeFlow) isExtinct(end destination) bool {
	return end.outcome == roots.AtRest && len(d.emptySusceptible(end.state, true)) > 0
}
