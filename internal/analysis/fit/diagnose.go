package fit

// This file looks for reasons to distrust a fit as a whole: that it is no minimum, that another minimum is as good,
// or that the residuals are not of the kind that the standard errors assume.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"epic/internal/numeric/code"
	"epic/internal/operator"
)

const (
	// convergedShare is the share of the unit loss that a converged fit may still promise to gain. It leaves the
	// estimates within about 0.03 standard errors of the minimum.
	convergedShare = 1e-3
	// The steps in a variable at which the neighbours of a doubtful minimum are tried.
	farNeighbour, nearNeighbour = 1e-2, 1e-4
)

// checkConvergence accepts a point from which no step promises a gain that would matter. A descent may also end at a
// kink of the loss, where the slope misleads, or against an assumption; so the neighbours have the last word.
func (c *conclusion) checkConvergence() {
	r := c.result
	negligible := convergedShare*c.unitLoss + c.task.finalNoise()
	if c.best.Promise <= negligible {
		r.Converged = true
		if r.Agreeing < 2 && r.Starts > 1 {
			c.warn("no two of %d starts agreed on this fit, so there may be a better one; try more --starts", r.Starts)
		}
		return
	}
	switch lowest, err := c.lowestNeighbour(); {
	case err != nil:
		c.warn("the fit did not converge: %v", err)
	case c.best.Stalled && lowest >= c.best.Value-negligible:
		r.Converged = true
		c.warnRough("the likelihood is not smooth or far from quadratic at the best fit, so standard errors are rough")
	default:
		c.warn("the fit did not converge: it was still improving after %d steps; "+
			"try other first guesses, or estimate fewer values", c.best.Evaluations)
	}
}

// lowestNeighbour returns the least loss at the best fit and a small step from it in any one variable, or why there
// is none at such a step.
func (c *conclusion) lowestNeighbour() (float64, error) {
	t, o, lowest := c.task, c.objective, c.best.Value
	for j := range t.unknowns {
		for _, step := range []float64{-farNeighbour, farNeighbour, -nearNeighbour, nearNeighbour} {
			x := slices.Clone(c.best.X)
			x[j] += step
			if i := o.broken(t.values(x)); i >= 0 {
				bound := code.Quote(t.conditions[i])
				return 0, fmt.Errorf("it rests on the bound %s, along which there may be a better one", bound)
			}
			value := o.value(t.loss, x)
			if !operator.Finite(value) {
				return 0, fmt.Errorf("next to the best values found, %w", o.whyUndefined())
			}
			lowest = min(lowest, value)
		}
	}
	return lowest, nil
}

const (
	// A descent that still promises more than unfinishedShare of the unit loss has not found a minimum.
	unfinishedShare = 0.01
	// A rival's value differs if it lies outside rivalWidth times the interval, and its variable is at least
	// rivalDistance away, which is about 1% of the value.
	rivalWidth, rivalDistance = 1.5, 0.01
)

// checkRivals looks among the ends of the descents for another minimum that is about as good, outside the intervals.
func (c *conclusion) checkRivals() {
	t := c.task
	for _, end := range c.search.ends {
		isAsGood := end.Value <= c.best.Value+c.threshold() || t.ties(end.Value, c.best.Value)
		isUnfinished := end.Promise > unfinishedShare*c.unitLoss+t.noise(searchTolerance)
		if !isAsGood || isUnfinished {
			continue
		}
		var differing []string
		for j, value := range t.values(end.X) {
			e := c.result.Estimates[j]
			wide := waldInterval(t.unknowns[j].scale, e.Value, rivalWidth*c.quantile*e.StdErr)
			isOutside := value < wide.Lo || value > wide.Hi
			if isOutside && math.Abs(end.X[j]-c.best.X[j]) > rivalDistance {
				differing = append(differing, fmt.Sprintf("%s = %.4g", e.Name, value))
			}
		}
		if differing != nil {
			c.warn("another fit is about as good, with %s; the standard errors describe only the one shown",
				strings.Join(differing, ", "))
			return
		}
	}
}

const (
	// overdispersionLevel is the chance of a false warning that counts vary more than Poisson errors allow.
	overdispersionLevel = 0.001
	// mostChiSquare keeps the test's statistic in the range in which its distribution can be computed.
	mostChiSquare = 1e9
	// mostSpreadRatio is how far the errors of two series may differ in size before one σ misleads.
	mostSpreadRatio = 5
)

// checkResiduals looks for signs that the errors are not of the kind assumed.
func (c *conclusion) checkResiduals() {
	r, noise := c.result, c.task.finalNoise()
	total := 0.0
	spreads := make([]float64, len(r.Series))
	for k, s := range r.Series {
		sum := floats.Dot(s.Residuals, s.Residuals)
		total += sum
		spreads[k] = math.Sqrt(sum / float64(len(s.Residuals)))
		if serial, significant := serialCorrelation(s.Residuals); significant && sum > noise {
			c.warn("the residuals of %s run in streaks (serial correlation %.2f): the model misses something or "+
				"the errors are not independent, and the intervals are too narrow", s.Name, serial)
		}
	}
	switch r.Errors {
	case Poisson:
		// The total is Pearson's statistic, which is about χ² with n - p degrees of freedom.
		freedom := float64(c.task.degreesOfFreedom())
		chance := distuv.ChiSquared{K: freedom}.Survival(min(total, mostChiSquare))
		if chance < overdispersionLevel {
			c.warn("the data vary %.3g times as much as Poisson errors allow, so the intervals are too narrow; "+
				"try --errors negbin", total/freedom)
		}
	case NegativeBinomial:
		if r.Dispersion >= mostDispersion {
			c.warn("the dispersion k rests on its upper bound: the data vary no more than Poisson errors do")
		}
	case Normal:
		most, least := floats.MaxIdx(spreads), floats.MinIdx(spreads)
		if spreads[most] > mostSpreadRatio*spreads[least] && total > noise {
			c.warn("least squares gives all series one size of error, but that of %s is %.2g times that of %s; "+
				"try --errors lognormal", r.Series[most].Name, spreads[most]/spreads[least], r.Series[least].Name)
		}
	}
}
