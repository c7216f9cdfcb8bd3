package reproduction

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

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

// Values returns those that the model gives its parameters, and NaN for the others.
func (c *Calculator) Values() []float64 { return slices.Clone(c.values) }

// Typical returns R0 like At. Where values are missing, it first looks for stand-ins that make
// the usual case, in which the hosts persist, and keeps those for later readings.
func (c *Calculator) Typical(parameters, initial []float64) (*Reading, error) {
	complete := !slices.ContainsFunc(c.inRates, func(k int) bool { return math.IsNaN(parameters[k]) })
	var best *Reading
	var failure error
	bestDraw := 0
	for c.draw = range draws {
		r, err := c.At(parameters, initial)
		failure = cmp.Or(failure, err)
		if err == nil && (best == nil || r.oddities() < best.oddities()) {
			best, bestDraw = r, c.draw
		}
		if complete || best != nil && best.oddities() == 0 {
			break
		}
	}
	if c.draw = bestDraw; best == nil {
		return nil, failure
	}
	return best, nil
}

// oddities is 0 for the usual reading, and higher the less a modeller is likely to mean it.
func (r *Reading) oddities() int {
	count := int(r.Counted - structure.Birth)
	if r.Extinct || r.Value == 0 {
		count += 8
	}
	if r.Unstable || r.Dilution < 0 {
		count += 4
	}
	if r.Basis == InProportions {
		count += 2
	}
	return count
}

// Missing returns the parameters without a value on which a reading of [Calculator.Typical] depends, and
// whether it depends on initial values that are not given. It finds them by changing the stand-ins.
func (c *Calculator) Missing(r *Reading, parameters, initial []float64) (names []string, needsStart bool) {
	const nudge = 0.99
	differs := func(parameters, initial []float64) bool {
		other, err := c.At(parameters, initial)
		return err != nil || !near(other.Value, r.Value, 0)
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
	changed := slices.Clone(r.Initial)
	for i := range changed {
		if initial == nil && !m.HasInitialValues() || initial != nil && math.IsNaN(initial[i]) {
			changed[i] *= math.Pow(nudge, float64(1+i))
			needsStart = true
		}
	}
	for _, sum := range c.general.Conserved {
		if sum.Naming == structure.ByIncidence {
			scaleTo(changed, sum, sum.At(r.Initial))
		}
	}
	return names, needsStart && differs(r.Parameters, changed)
}
