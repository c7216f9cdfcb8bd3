package reproduction

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// This file lets the floating-point half work on a model that leaves values out. Each missing value gets a
// stand-in, drawn from its range. The choices made there guide the search for formulas, and the number
// itself is reported only if changing the stand-ins does not change it.

// draws is how many sets of stand-ins are tried for the values that a model leaves out.
const draws = 40

// withStandIns returns the parameters with a drawn value for each NaN.
func (c *Calculator) withStandIns(parameters []float64) []float64 {
	declared := c.general.Model.Parameters
	filled := slices.Clone(parameters[:len(declared)])
	for k, x := range filled {
		if math.IsNaN(x) {
			filled[k] = field.Draw(declared[k].Range, poly.Var(k), c.draw)
		}
	}
	return filled
}

// initialValues returns the given ones, or else the model's. Where neither has any they are drawn,
// in step with the totals that are parameters. One that comes out negative counts nobody.
func (c *Calculator) initialValues(parameters, given []float64) []float64 {
	m := c.general.Model
	initial := slices.Clone(given)
	drawn := given == nil && !m.HasInitialValues()
	if given == nil {
		copy(c.start.Parameters, parameters)
		c.start.Refresh()
		initial = slices.Clone(c.start.At(0, make([]float64, len(m.Compartments))))
	}
	for i, x := range initial {
		r := m.Compartments[i].Range
		if drawn || math.IsNaN(x) {
			initial[i] = field.Draw(r, poly.Var(len(parameters)+i), c.draw)
		} else if x < 0 && r.Lo != nil && r.Lo.Sign() == 0 {
			initial[i] = 0
		}
	}
	for _, sum := range c.general.Conserved {
		if drawn && sum.Naming == structure.ByIncidence {
			scaleTo(initial, sum, parameters[m.ParameterIndex(sum.Name)])
		}
	}
	return initial
}

// scaleTo multiplies the members of a conserved sum by the factor that gives it a total.
func scaleTo(state []float64, sum structure.Conserved, total float64) {
	factor := total / sum.At(state)
	for _, i := range sum.Members() {
		state[i] *= factor
	}
}

// Typical returns R0 like At. Where values are missing, it first looks for stand-ins that make
// the usual case, in which the hosts persist, and keeps those for later readings.
func (c *Calculator) Typical(parameters, initial []float64) (*Reading, error) {
	complete := !slices.ContainsFunc(c.inRates, func(k int) bool { return math.IsNaN(parameters[k]) })
	var best *Reading
	var firstFailure error
	bestDraw := 0
	for draw := range draws {
		c.draw = draw
		r, err := c.At(parameters, initial)
		firstFailure = cmp.Or(firstFailure, err)
		if err == nil && (best == nil || r.implausibility() < best.implausibility()) {
			best, bestDraw = r, draw
		}
		if complete || best != nil && best.implausibility() == 0 {
			break
		}
	}
	c.draw = bestDraw
	if best == nil {
		return nil, firstFailure
	}
	return best, nil
}

// implausibility is 0 for the usual reading, and higher the less a modeller is likely to mean it.
func (r *Reading) implausibility() int {
	// Each kind of gain beyond births that had to go into F counts 1.
	const (
		growsForEver      = 2
		doesNotLast       = 4
		hasNobodyToInfect = 8
	)
	score := int(r.Counted - structure.Birth)
	if r.Extinct || r.Value == 0 {
		score += hasNobodyToInfect
	}
	if r.Unstable || r.Dilution < 0 {
		score += doesNotLast
	}
	if r.Basis == InProportions {
		score += growsForEver
	}
	return score
}

// nudge is the factor by which a stand-in is changed. That is far more than the tolerance of near, and
// seldom enough to change a choice.
const nudge = 0.99

// Missing returns the parameters without a value on which a reading of [Calculator.Typical] depends, and
// whether it depends on initial values that are not given. It finds them by changing the stand-ins.
func (c *Calculator) Missing(r *Reading, parameters, initial []float64) (names []string, needsStart bool) {
	differs := func(parameters, initial []float64) bool {
		other, err := c.At(parameters, initial)
		return err != nil || !near(other.Value, r.Value)
	}
	m := c.general.Model
	for k, p := range m.Parameters {
		if math.IsNaN(parameters[k]) {
			changed := slices.Clone(r.Parameters)
			changed[k] *= nudge
			if differs(changed, initial) {
				names = append(names, p.Name)
			}
		}
	}
	allDrawn := initial == nil && !m.HasInitialValues()
	if !allDrawn && !slices.ContainsFunc(initial, math.IsNaN) {
		return names, false
	}
	// Each initial value changes by a factor of its own, since R0 may depend only on their proportions.
	changed := slices.Clone(r.Initial)
	for i := range changed {
		if allDrawn || math.IsNaN(initial[i]) {
			changed[i] *= math.Pow(nudge, float64(1+i))
		}
	}
	for _, sum := range c.general.Conserved {
		if sum.Naming == structure.ByIncidence { // The total is a parameter, and so is no stand-in.
			scaleTo(changed, sum, sum.At(r.Initial))
		}
	}
	return names, differs(r.Parameters, changed)
}
