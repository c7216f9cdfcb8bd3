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

const (
	// seedShare of the population is put in an empty compartment that breeds, so that it can grow.
	seedShare = 1e-12
	// noiseMargin is how many times its rounding error a rate may be, and still count as zero.
	noiseMargin = 2
)

// A healthyFlow is the model without its infection. Its unknowns are the uninfected compartments
// that are no counters.
type healthyFlow struct {
	*plan
	unknowns       []int
	rates, slopes  *code.Machine
	entries        []diff.Entry
	linear         bool
	settler        *roots.Settler
	breeding       []int
	replenished    []bool
	state, noise   []float64
	rate, rounding []float64 // of the last run
	// diluted makes it the flow of the proportions, x' = f(x) - g*x with g = sum(f)/sum(x), whose
	// last g is growth.
	diluted bool
	growth  float64
}

func newHealthyFlow(p *plan, bind func([]*ast.Expr) *code.Machine) *healthyFlow {
	h := &healthyFlow{plan: p, breeding: p.Breeding(), replenished: p.Replenished(), state: make([]float64, len(p.Changes))}
	h.unknowns = slices.DeleteFunc(p.All(), func(i int) bool { return p.IsInfected(i) || p.IsCounter(i) })
	// What the infected multiply is dropped first, since it may be 0/0 where nobody is left.
	prune := structure.Pruner(p.Model, p.Names(p.Infected))
	var rates, slopes []*ast.Expr
	var signed []bool
	for _, i := range h.unknowns {
		rates = append(rates, prune(structure.WithoutDelays(p.Changes[i])))
		signed = append(signed, field.SignsIn(p.Model.Compartments[i].Range)&field.Negative != 0)
	}
	h.entries = derivatives(structure.WithZeros(p.Model, p.Names(p.Infected)), rates, h.unknowns)
	for _, slope := range h.entries {
		slopes = append(slopes, slope.Expr)
	}
	h.linear = p.IsConstant(ast.New(ast.OpList, slopes...))
	h.rates, h.slopes = bind(rates), bind(slopes)
	h.rate, h.rounding = make([]float64, len(rates)), make([]float64, len(rates))
	h.settler = roots.NewSettler(roots.System{F: h.flow, Jacobian: h.jacobian}, signed)
	return h
}

// spread returns the whole state that has x for its unknowns. The next call overwrites it.
func (h *healthyFlow) spread(x []float64) []float64 {
	for k, i := range h.unknowns {
		h.state[i] = x[k]
	}
	return h.state
}

func (h *healthyFlow) gather(state []float64) []float64 {
	x := make([]float64, len(h.unknowns))
	for k, i := range h.unknowns {
		x[k] = state[i]
	}
	return x
}

func (h *healthyFlow) flow(x, f []float64) {
	copy(f, h.run(h.rates, h.spread(x)))
	if h.noise == nil {
		h.noise = make([]float64, h.rates.Registers())
	}
	h.rates.Noise(h.noise)
	for k := range f {
		h.rounding[k] = h.noise[h.rates.Output(k)]
		if x[k] == 0 && math.IsNaN(f[k]) {
			f[k], h.rounding[k] = 0, 0 // where nobody is present, nothing happens
		}
	}
	if h.diluted {
		total := floats.Sum(x)
		h.growth = floats.Sum(f) / total
		floats.AddScaled(f, -h.growth, x)
		floats.AddScaled(h.rounding, floats.Sum(h.rounding)/total, x)
	}
	for k := range f {
		if math.Abs(f[k]) <= noiseMargin*h.rounding[k] {
			f[k] = 0
		}
	}
}

func (h *healthyFlow) jacobian(x, j []float64) {
	n := len(x)
	h.meter.Spend(budget.Work(500 + n*n*(10+n/2)))
	for k, slope := range h.run(h.slopes, h.spread(x)) {
		if e := h.entries[k]; !math.IsNaN(slope) || x[e.Row] != 0 {
			j[e.Row*n+e.Column] = slope
		}
	}
	if !h.diluted {
		return
	}
	h.flow(x, h.rate)
	total := floats.Sum(x)
	for column := range n {
		sum := 0.0
		for row := range n {
			sum += j[row*n+column]
		}
		for row := range n {
			j[row*n+column] -= x[row] * (sum - h.growth) / total
		}
		j[column*n+column] -= h.growth
	}
}

// settle returns where the flow goes from a state, and whether that attracts.
func (h *healthyFlow) settle(start []float64) (state []float64, outcome roots.Outcome, attracts bool) {
	x := h.gather(start)
	if rest, ok := h.soleEquilibrium(); ok {
		return slices.Clone(h.spread(rest)), roots.AtRest, true
	}
	end, outcome := h.settler.Settle(x)
	if outcome == roots.AtRest {
		var neutral bool
		attracts, neutral = h.judge(end)
		if neutral && !h.linear && !slices.Equal(end, x) && !h.reachedByShorterSteps(x, end) {
			outcome = roots.Lost
		}
	}
	return slices.Clone(h.spread(end)), outcome, attracts
}

// soleEquilibrium solves a linear flow in which everybody leaves in the end.
func (h *healthyFlow) soleEquilibrium() ([]float64, bool) {
	if !h.linear || h.diluted || h.Model.Discrete {
		return nil, false
	}
	n := len(h.unknowns)
	origin, supply, exits := make([]float64, n), make([]float64, n), make([]float64, n*n)
	h.flow(origin, supply)
	h.jacobian(origin, exits)
	floats.Scale(-1, exits)
	ok := solveMMatrix(n, exits, supply)
	return supply, ok && !slices.ContainsFunc(supply, func(x float64) bool { return !(x >= 0) })
}

// judge reports whether no mode grows at the equilibrium x, and whether one is neutral.
func (h *healthyFlow) judge(x []float64) (attracts, neutral bool) {
	n := len(x)
	j := make([]float64, n*n)
	h.jacobian(x, j)
	if !slices.ContainsFunc(j, func(slope float64) bool { return slope != 0 }) {
		return true, true
	}
	h.meter.Spend(EigenWork(n))
	values, err := spectrum.Eigenvalues(n, j)
	if err != nil {
		return false, false
	}
	noise := steady.StateError * spectrum.Radius(values)
	attracts = spectrum.BorderOfChanges(h.Model.Discrete).Count(values, noise).Growing == 0
	neutral = slices.ContainsFunc(values, func(z complex128) bool { return cmplx.Abs(z) <= noise })
	return attracts, neutral
}

// reachedByShorterSteps reports whether other steps end at the same member of a family. They do
// if linear sums pick the member, and otherwise the steps are too coarse to tell it.
func (h *healthyFlow) reachedByShorterSteps(start, end []float64) bool {
	usual := h.settler.FirstStep
	h.settler.FirstStep = usual / math.Pi
	again, _ := h.settler.Settle(start)
	h.settler.FirstStep = usual
	return allNear(again, end)
}

// seeded returns a state with some members in each empty compartment that breeds.
func (h *healthyFlow) seeded(state []float64, amount float64) []float64 {
	state = slices.Clone(state)
	for _, i := range h.breeding {
		if !h.IsCounter(i) {
			state[i] = max(state[i], amount)
		}
	}
	return state
}

// emptied returns the susceptible compartments that are empty at a state, with births or without.
func (h *healthyFlow) emptied(state []float64, replenished bool) []int {
	return slices.DeleteFunc(slices.Clone(h.Susceptible), func(i int) bool { return state[i] != 0 || h.replenished[i] != replenished })
}

// findState takes the disease-free state that the start reaches, and the matrices there.
func (r *Reading) findState() error {
	h := r.plan.healthy
	r.Start = slices.Clone(r.plan.run(r.plan.starting, r.Initial))
	size := floats.Norm(r.Initial, math.Inf(1))
	if size == 0 {
		size = 1
	}
	state, outcome, attracts := h.settle(r.Start)
	isExtinct := func() bool { return outcome == roots.AtRest && len(h.emptied(state, true)) > 0 }
	// Hosts may be absent at the start, or too few to persist. The empty population is the last resort.
	for _, share := range []float64{seedShare, 1, 1e3, 1e6} {
		if len(h.breeding) == 0 || outcome == roots.Escaped || attracts && !isExtinct() {
			break
		}
		other, itsOutcome, itAttracts := h.settle(h.seeded(r.Start, share*size))
		if share == seedShare || itsOutcome == roots.AtRest && itAttracts && len(h.emptied(other, true)) == 0 {
			state, outcome, attracts = other, itsOutcome, itAttracts
		}
	}
	switch outcome {
	case roots.Lost:
		return ErrNoState
	case roots.Escaped:
		return r.inProportions(state)
	case roots.AtRest:
	}
	r.State, r.Unstable, r.Extinct = state, !attracts, isExtinct()
	err := r.findMatrices(structure.Birth)
	switch spent := slices.ContainsFunc(h.emptied(state, false), func(i int) bool { return r.Start[i] > 0 }); {
	case err == nil && r.Value > 0:
	case spent:
		r.Basis, r.State, r.Unstable, r.Extinct = AtStart, r.Start, false, false
		return r.findMatrices(structure.Birth)
	case r.Extinct && floats.Norm(state, 1) == 0:
		dwindling := *r
		remnant := h.seeded(r.Start, seedShare*size)
		floats.Scale(1/roots.EscapeFactor, remnant)
		if dwindling.inProportions(remnant) == nil {
			*r = dwindling
			return nil
		}
	}
	return err
}

// inProportions takes the steady shares of a population that has become very large or very small.
// The share of the infected falls by as much as the population grows, which adds that rate to V.
func (r *Reading) inProportions(far []float64) error {
	h := r.plan.healthy
	h.diluted = true
	state, outcome, attracts := h.settle(far)
	h.flow(h.gather(state), h.rate)
	h.diluted = false
	// The shares say nothing of hosts that are a vanishing part of the whole.
	least := floats.Norm(state, 1) / math.Sqrt(roots.EscapeFactor)
	if outcome != roots.AtRest || slices.ContainsFunc(r.Structure.Susceptible, func(i int) bool { return far[i] > 0 && state[i] < least }) {
		return errUnbounded
	}
	r.Basis, r.State, r.Dilution, r.Unstable, r.Extinct = InProportions, state, h.growth, !attracts, false
	if r.Structure.Model.Discrete && r.Dilution <= -1 {
		return errUnbounded
	}
	if err := r.findMatrices(structure.Birth); err != nil {
		return err
	}
	doubled := slices.Clone(state)
	floats.Scale(2, doubled)
	if other := r.Elsewhere(doubled); other == nil || !near(other.Value, r.Value, 0) {
		return errUnbounded
	}
	return nil
}
