package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/internal/model/structure"
	"epic/internal/numeric/roots"
)

// This file chooses the disease-free state at which R0 is taken. As a rule that is where the model comes to
// rest from its initial values, with the infection taken out. There are three exceptions:
//
//   - Hosts that breed are absent at the start, or too few to persist. They are then given a start.
//   - The population grows or shrinks for ever. R0 is then that of its proportions.
//   - Nobody is left to infect, as when all are vaccinated in the end. R0 is then taken at the start.

// seedShare of the population is put in an empty compartment that breeds. That is too little to change
// anything, unless the compartment can grow from it.
const seedShare = 1e-12

// seedShares are tried in turn. The larger ones get hosts past a threshold below which they die out.
var seedShares = []float64{seedShare, 1, 1e3, 1e6}

// findState sets the reading's state, and the matrices there.
func (r *Reading) findState() error {
	c, flow := r.compiled, r.compiled.diseaseFree
	r.Start = slices.Clone(c.run(c.starting, r.Initial))
	end := r.settleWithHosts()
	if end.outcome == roots.Lost {
		return ErrNoState
	}
	if end.outcome == roots.Escaped {
		return r.inProportions(end.state)
	}
	r.State, r.Unstable, r.Extinct = end.state, !end.attracts, flow.isExtinct(end)
	err := r.findMatrices(structure.Birth)
	if err == nil && r.Value > 0 {
		return nil
	}

	// There is no infection to speak of at that state, so another may say more.
	wasPresent := func(i int) bool { return r.Start[i] > 0 }
	if slices.ContainsFunc(flow.emptySusceptible(end.state, false), wasPresent) {
		r.Basis, r.State = AtStart, r.Start
		r.Unstable, r.Extinct = false, false
		return r.findMatrices(structure.Birth)
	}
	if r.Extinct && floats.Norm(end.state, 1) == 0 {
		// The whole population shrinks away, and may keep steady shares as it does.
		remnant := flow.seeded(r.Start, seedShare*scaleOf(r.Initial))
		floats.Scale(1/roots.EscapeFactor, remnant)
		shrinking := *r
		if shrinking.inProportions(remnant) == nil {
			*r = shrinking
			return nil
		}
	}
	return err
}

// settleWithHosts returns where the start goes without the infection. If that does not attract, or lacks
// its hosts, it tries again with ever more of them. The empty population is the last resort.
func (r *Reading) settleWithHosts() destination {
	flow := r.compiled.diseaseFree
	end := flow.settle(r.Start)
	if len(flow.breeding) == 0 {
		return end
	}
	for _, share := range seedShares {
		if end.outcome == roots.Escaped || end.attracts && !flow.isExtinct(end) {
			break
		}
		other := flow.settle(flow.seeded(r.Start, share*scaleOf(r.Initial)))
		hostsPersist := other.outcome == roots.AtRest && other.attracts && !flow.isExtinct(other)
		// The least seed is as good as the user's own start, so its result counts whatever it is.
		if share == seedShare || hostsPersist {
			end = other
		}
	}
	return end
}

// inProportions takes the steady shares of a population that has become very large or very small, at the
// state far. The share of the infected falls by as much as the population grows, which adds that rate to V.
func (r *Reading) inProportions(far []float64) error {
	flow := r.compiled.diseaseFree
	flow.diluted = true
	end := flow.settle(far)
	flow.flow(flow.unknownsOf(end.state), flow.rate) // This sets the growth at that state.
	flow.diluted = false

	// The shares say nothing of hosts that are a vanishing part of the whole.
	least := floats.Norm(end.state, 1) / math.Sqrt(roots.EscapeFactor)
	vanishes := func(i int) bool { return far[i] > 0 && end.state[i] < least }
	if end.outcome != roots.AtRest || slices.ContainsFunc(r.Structure.Susceptible, vanishes) {
		return errUnbounded
	}
	r.Basis, r.State, r.Dilution = InProportions, end.state, flow.growth
	r.Unstable, r.Extinct = !end.attracts, false
	if r.Structure.Model.Discrete && r.Dilution <= -1 {
		return errUnbounded // Nobody is left after one step.
	}
	if err := r.findMatrices(structure.Birth); err != nil {
		return err
	}

	// The number must depend on the shares alone. With the incidence beta*S*I it grows with the population.
	doubled := slices.Clone(end.state)
	floats.Scale(2, doubled)
	if other := r.Elsewhere(doubled); other == nil || !near(other.Value, r.Value) {
		return errUnbounded
	}
	return nil
}
