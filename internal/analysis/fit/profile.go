package fit

// This file finds intervals by profile likelihood: each holds the values of one quantity at which the best fit of all
// else is worse than the best of all by at most a threshold. Package profile follows a profile to its end; what is
// said here is how to hold an unknown, or R0, at a value while the rest is fitted.

import (
	"math"

	"epic/internal/numeric/optimize"
	"epic/internal/numeric/profile"
)

const (
	// A point of a profile is found to profileGain of the unit loss, in at most profileEvaluations.
	profileGain, profileEvaluations = 1e-5, 100
	// The first step along a profile goes to the end of the Wald interval, but lies between these two.
	shortestFirstStep, longestFirstStep = 1e-12, 0.5
	// The profile of ln R0 is followed this far beyond its size at the best fit, which is a factor of three million.
	r0Reach = 15
	// The penalties, in thresholds, for missing the target of ln R0 by the first step.
	softPenalty, stiffPenalty = 1e2, 1e5
)

// profileAll replaces the intervals, and returns the lowest point that it met.
func (c *conclusion) profileAll() optimize.Minimum {
	var estimates []*Estimate
	for j := range c.result.Estimates {
		estimates = append(estimates, &c.result.Estimates[j])
	}
	if r0 := c.result.R0; r0 != nil && r0.Value > 0 && r0.StdErr != 0 {
		estimates = append(estimates, r0)
	}

	// Job 2j finds the lower end for estimate j, and job 2j + 1 the upper.
	jobs := 2 * len(estimates)
	ends, lowests := make([]float64, jobs), make([]optimize.Minimum, jobs)
	done := c.search.progress("profiling", 0, jobs)
	c.search.inParallel(jobs, func(w worker, i int) {
		j, side := i/2, float64(i%2*2-1)
		if j < len(c.task.unknowns) {
			ends[i], lowests[i] = c.profileUnknown(w.final, j, side)
		} else {
			ends[i], lowests[i] = c.profileR0(w.final, side)
		}
		done()
	})

	for j, e := range estimates {
		e.Interval = Interval{Lo: ends[2*j], Hi: ends[2*j+1]}
		isUnlimited := math.IsInf(e.Interval.Lo, 0) || math.IsInf(e.Interval.Hi, 0)
		if isUnlimited && e.Status == Determined {
			e.Status = Weak
			c.warn("the profile likelihood of %s sets no limit on one side, so its standard error misleads", e.Name)
		}
	}
	c.result.Profiled = true
	lowest := c.best
	for _, point := range lowests {
		if point.Value < lowest.Value {
			lowest = point
		}
	}
	return lowest
}

// firstStep returns the length of the first step along a profile whose Wald interval has this half width.
func firstStep(width float64) float64 {
	if !(width < longestFirstStep) {
		return longestFirstStep
	}
	return max(width, shortestFirstStep)
}

// profileUnknown returns the lower end (side -1) or the upper end (side 1) of the interval of unknown j.
func (c *conclusion) profileUnknown(o *objective, j int, side float64) (end float64, lowest optimize.Minimum) {
	t := c.task
	settings := t.settings(profileGain, profileEvaluations, finalTolerance)
	p := profile.Profile{
		Minimise: func(target float64, start []float64) optimize.Minimum {
			return o.minimiseOthers(j, target, start, settings)
		},
		GaveUp: o.gaveUp, Best: c.best, Threshold: c.threshold(),
		At: c.best.X[j], Step: side * firstStep(c.relativeWidth(j)), Limit: t.box.Hi[j], Typical: c.search.guess[j],
	}
	if side < 0 {
		p.Limit = t.box.Lo[j]
	}
	x, lowest := p.End(o.ctx)
	return t.unknowns[j].scale.Value(x), lowest
}

// profileR0 does the same for R0. That is no variable and cannot be held by bounds, so a penalty
// weight*(ln R0 - target)² is added to the loss. A soft one first lets the descent follow a curved valley.
func (c *conclusion) profileR0(o *objective, side float64) (end float64, lowest optimize.Minimum) {
	t := c.task
	r0, _ := t.newQuantity(c.r0) // It has compiled before.
	value, gradient := r0(c.values)
	step := firstStep(c.quantile * c.information.StdErrOf(gradient) / value)
	settings := t.settings(profileGain, profileEvaluations, finalTolerance)
	p := profile.Profile{
		Minimise: func(target float64, start []float64) optimize.Minimum {
			point := optimize.Minimum{X: start}
			for _, penalty := range []float64{softPenalty, stiffPenalty} {
				weight := penalty * c.threshold() / (step * step)
				point = o.descend(penalised(o, r0, target, weight), point.X, t.box, settings)
			}
			return point
		},
		GaveUp: o.gaveUp, Best: c.best, Threshold: c.threshold(),
		At: math.Log(value), Step: side * step, Limit: side * (math.Abs(math.Log(value)) + r0Reach),
	}
	logEnd, lowest := p.End(o.ctx)
	return math.Exp(logEnd), lowest
}

// penalised returns the loss plus weight*(ln q - target)², as a function of the variables.
func penalised(o *objective, q quantity, target, weight float64) optimize.Function {
	t := o.task
	loss := o.function(t.loss)
	return func(x []float64, model *optimize.Quadratic) bool {
		value, gradient := q(t.values(x))
		if !(value > 0) || !loss(x, model) {
			return false
		}
		for j, u := range t.unknowns {
			gradient[j] *= u.scale.Slope(x[j]) / value
		}
		model.AddSquare(weight, math.Log(value)-target, gradient)
		return true
	}
}
