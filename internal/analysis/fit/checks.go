package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// checkConvergence accepts a point from which no step promises a gain that
// would matter. A descent may also end at a kink of the loss, where the slope
// misleads, or against an assumption; so the neighbours have the last word.
func (c *conclusion) checkConvergence() {
	r, o := c.Result, c.exact[0]
	negligible := 1e-3*c.info.unitLoss + c.noise(100*finalTolerance)
	if r.Converged = c.best.Promise <= negligible; r.Converged {
		if r.Agreeing < 2 && r.Starts > 1 {
			c.warn("no two of %d starts agreed on this fit, so there may be a better one; try more --starts", r.Starts)
		}
		return
	}
	lowest := c.best.Value
	for j := range c.unknowns {
		for _, step := range []float64{-1e-2, 1e-2, -1e-4, 1e-4} {
			x := slices.Clone(c.best.X)
			x[j] += step
			if i := o.broken(c.task.values(x)); i >= 0 {
				c.warn("the fit did not converge: it rests on the bound %s, along which there may be a better one", code.Quote(c.conditions[i]))
				return
			}
			value := o.value(c.loss, x)
			if !operator.Finite(value) {
				c.warn("the fit did not converge: next to the best values found, %v", o.whyUndefined())
				return
			}
			lowest = min(lowest, value)
		}
	}
	if r.Converged = c.best.Stalled && lowest >= c.best.Value-negligible; r.Converged {
		c.warnRough("the likelihood is not smooth or far from quadratic at the best fit, so standard errors are rough")
		return
	}
	c.warn("the fit did not converge: it was still improving after %d steps; try other first guesses, or estimate fewer values", c.best.Evaluations)
}

// checkRivals looks for another minimum that is about as good, outside the intervals.
func (c *conclusion) checkRivals() {
	for _, end := range c.ends {
		if !(end.Value <= c.best.Value+c.threshold()) && !c.ties(end.Value, c.best.Value) || end.Promise > 0.01*c.info.unitLoss+c.noise(searchTolerance) {
			continue
		}
		var differing []string
		for j, value := range c.task.values(end.X) {
			e := c.Result.Estimates[j]
			half := c.unknowns[j].interval(e.Value, 1.5*c.quantile*e.StdErr)
			if (value < half.Lo || value > half.Hi) && math.Abs(end.X[j]-c.best.X[j]) > 0.01 {
				differing = append(differing, fmt.Sprintf("%s = %.4g", e.Name, value))
			}
		}
		if differing != nil {
			c.warn("another fit is about as good, with %s; the standard errors describe only the one shown", strings.Join(differing, ", "))
			return
		}
	}
}

// checkResiduals looks for signs that the errors are not of the kind assumed.
func (c *conclusion) checkResiduals() {
	r := c.Result
	var total float64
	spreads := make([]float64, len(r.Series))
	for k, s := range r.Series {
		sum := floats.Dot(s.Residuals, s.Residuals)
		total, spreads[k] = total+sum, math.Sqrt(sum/float64(len(s.Residuals)))
		if serial, streaky := serialCorrelation(s.Residuals); streaky && sum > c.noise(100*finalTolerance) {
			c.warn("the residuals of %s run in streaks (serial correlation %.2f): the model misses something or the errors are not independent, and the intervals are too narrow", s.Name, serial)
		}
	}
	freedom := float64(r.Observations - len(c.unknowns))
	most, least := slices.Index(spreads, slices.Max(spreads)), slices.Index(spreads, slices.Min(spreads))
	switch {
	case c.Errors == Poisson && mathext.GammaIncRegComp(freedom/2, min(total, 1e9)/2) < 0.001:
		c.warn("the data vary %.3g times as much as Poisson errors allow, so the intervals are too narrow; try --errors negbin", total/freedom)
	case c.Errors == NegativeBinomial && r.Dispersion >= mostDispersion:
		c.warn("the dispersion k rests on its upper bound: the data vary no more than Poisson errors do")
	case c.Errors == Normal && most >= 0 && spreads[most] > 5*spreads[least] && total > c.noise(100*finalTolerance):
		c.warn("least squares gives all series one size of error, but that of %s is %.2g times that of %s; try --errors lognormal",
			r.Series[most].Name, spreads[most]/spreads[least], r.Series[least].Name)
	}
}
