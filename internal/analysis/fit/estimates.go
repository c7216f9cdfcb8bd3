package fit

// This file gives each unknown its standard error and Wald interval, and judges how far those can be trusted. They
// rest on the loss being quadratic, which it is not where an interval is wide. So for an unknown with a wide interval
// the loss itself is consulted, to tell one that has no effect from one that has run to an end of its range.

import (
	"slices"

	"epic/internal/numeric/fisher"
	"epic/internal/operator"
	"epic/internal/phrase"
)

// Limits on the relative width of an interval: half of it, as a share of the estimate's distance from its bound.
const (
	poorWidth     = 1    // beyond this, value ± width would cross the bound
	tradedWidth   = 0.25 // beyond this, an unknown that trades off with a poorly determined one is so too
	hopelessWidth = 7    // beyond this, the interval spans more than six powers of ten
)

const (
	// farStep in a variable makes a rate 3,000 times as fast, which shows the trend and is still cheap to integrate.
	farStep = 8
	// nearStep in a variable, to both sides of the guess, spans the values at which an effect should show.
	nearStep = 2
	// sameLossShare is the share of the unit loss within which two fits are equally good.
	sameLossShare = 1e-4
)

// estimateUnknowns fills in the estimates, their correlations, and the combinations of those that trade off.
func (c *conclusion) estimateUnknowns() {
	n := len(c.task.unknowns)
	widths, isPoor, isConfounded := make([]float64, n), make([]bool, n), make([]bool, n)
	for j, u := range c.task.unknowns {
		stdErr := c.information.StdErr(j)
		widths[j] = c.relativeWidth(j)
		isPoor[j] = widths[j] > poorWidth
		c.result.Estimates = append(c.result.Estimates, Estimate{
			Name: u.name, Value: c.values[j], StdErr: stdErr, Status: Determined,
			Interval: waldInterval(u.scale, c.values[j], c.quantile*stdErr),
		})
	}
	for _, group := range c.information.Confounded(isPoor) {
		c.reportConfounded(group, isPoor)
		anyWide := slices.ContainsFunc(group.Members, func(j int) bool { return widths[j] > poorWidth })
		for _, j := range group.Members {
			isConfounded[j] = true
			if anyWide && widths[j] > tradedWidth {
				isPoor[j] = true
			}
		}
	}
	for j := range n {
		if isPoor[j] {
			c.reportPoor(j, isConfounded[j])
		}
	}
	c.correlate()
}

// relativeWidth returns half the interval of unknown j, measured in its variable.
func (c *conclusion) relativeWidth(j int) float64 {
	return c.quantile * c.information.StdErr(j) / c.task.unknowns[j].scale.Slope(c.best.X[j])
}

// reportPoor finds out why an unknown is poorly determined, and sets its status.
func (c *conclusion) reportPoor(j int, isConfounded bool) {
	e := &c.result.Estimates[j]
	x, guess := c.best.X[j], c.search.guess[j]
	mayRise, mayFall := c.fitsAsWell(j, x+farStep), c.fitsAsWell(j, x-farStep)
	isIdle := !c.information.HasEffect(j) || c.fitsAsWell(j, guess-nearStep) && c.fitsAsWell(j, guess+nearStep)
	switch {
	case isIdle:
		*e = undetermined(e.Name, e.Value)
		c.warn("the data say nothing about %s: near the best fit it has no effect on what is observed", e.Name)
	case operator.Finite(e.StdErr) && (mayRise || mayFall):
		c.reportAtEnd(j, mayRise && (!mayFall || x > guess))
	case isConfounded:
		*e = undetermined(e.Name, e.Value)
	case c.relativeWidth(j) > hopelessWidth:
		*e = undetermined(e.Name, e.Value)
		c.warnRough("the data hardly determine %s", e.Name)
	default:
		e.Status = Weak
		c.warnRough("%s is poorly determined, so its standard error is rough", e.Name)
	}
}

// fitsAsWell reports whether the fit is as good with variable j alone moved to target.
func (c *conclusion) fitsAsWell(j int, target float64) bool {
	t, x := c.task, slices.Clone(c.best.X)
	x[j] = min(max(target, t.box.Lo[j]), t.box.Hi[j])
	return c.objective.value(t.loss, x) <= c.best.Value+sameLossShare*c.unitLoss+t.finalNoise()
}

// reportAtEnd deals with an unknown that has run to an end of its range.
func (c *conclusion) reportAtEnd(j int, isUpper bool) {
	u, e := c.task.unknowns[j], &c.result.Estimates[j]
	bound, isOpen, side := u.scale.Lo, u.within.LoOpen, "lower"
	if isUpper {
		bound, isOpen, side = u.scale.Hi, u.within.HiOpen, "upper"
	}
	*e = undetermined(u.name, e.Value)
	if !operator.Finite(bound) {
		c.warn("the data set no %s limit on %s: the fit is as good or better further out", side, u.name)
		return
	}
	e.Status = OnBound
	if !isOpen {
		e.Value = bound
	}
	c.warnRough("%s rests on its %s bound, %g, so it has no standard error and any others are rough",
		u.name, side, bound)
}

// reportConfounded warns of unknowns that trade off, and adds the combination of them that counts, if one is found.
func (c *conclusion) reportConfounded(group fisher.Group, isPoor []bool) {
	var members []string
	for _, j := range group.Members {
		members = append(members, c.task.unknowns[j].name)
	}
	names, known := phrase.Series(members), ""
	if e, ok := c.combination(group); ok {
		c.result.Combinations = append(c.result.Combinations, e)
		known = "; they do determine " + e.Name
		if e.Status != Determined {
			known = "; what counts is " + e.Name
		}
	}
	const advice = ". Give one a value and leave it out of --estimate"
	switch {
	case group.Exact:
		c.warn("%s can only be estimated together: other values fit the data exactly as well%s"+advice, names, known)
	case slices.ContainsFunc(group.Members, func(j int) bool { return isPoor[j] }):
		c.warn("%s can only be estimated together: these data can hardly tell them apart%s"+advice, names, known)
	default:
		c.warn("%s act almost only together, so their separate values lean heavily on the model being exact%s",
			names, known)
	}
}

// correlate fills in the correlations. That of an estimate without a standard error is NaN.
func (c *conclusion) correlate() {
	r := c.result
	for i, a := range r.Estimates {
		row := make([]float64, len(r.Estimates))
		for j, b := range r.Estimates {
			correlation := c.information.Covariance(i, j) / (a.StdErr * b.StdErr)
			row[j] = min(max(correlation, -1), 1)
		}
		r.Correlation = append(r.Correlation, row)
	}
}
