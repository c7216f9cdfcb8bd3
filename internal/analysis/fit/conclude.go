package fit

import (
	"fmt"
	"math"
	"slices"

	"epic/internal/numeric/integrate"
	"epic/internal/operator"
	"epic/internal/phrase"
)

// Half the width of an interval, as a share of the estimate's distance from its
// bound. Beyond looseWidth, value ± width would cross the bound; beyond
// hopelessWidth, the interval spans more than six powers of ten.
// An unknown that trades off with a loose one is itself loose beyond tiedWidth.
const tiedWidth, looseWidth, hopelessWidth = 0.25, 1, 7

// A conclusion turns the best fit of a search into a result.
type conclusion struct {
	*search
	Result   *Result
	r0       formula
	values   []float64 // of the unknowns
	info     *information
	quantile float64 // standard errors in half an interval
}

func (c *conclusion) warn(format string, args ...any) {
	c.Result.Warnings = append(c.Result.Warnings, fmt.Sprintf(format, args...))
}

// warnRough is a warning to which profile intervals are the answer.
func (c *conclusion) warnRough(format string, args ...any) {
	if !c.options.Profile {
		format += "; --profile finds the limits that the data do set"
	}
	c.warn(format, args...)
}

func (c *conclusion) namesOf(unknowns []int) (names []string) {
	for _, j := range unknowns {
		names = append(names, c.unknowns[j].name)
	}
	return names
}

func (s *search) conclude() (*Result, error) {
	for tries := 0; ; tries++ {
		c, err := s.assess()
		if err != nil {
			return nil, err
		}
		if !s.options.Profile || !c.Result.Converged || c.threshold() <= s.noise(100*finalTolerance) {
			return c.Result, nil
		}
		lowest := c.profileAll()
		if s.ties(s.best.Value, lowest.Value) {
			return c.Result, nil
		}
		if tries == 3 {
			c.Result.Converged = false
			c.warn("the fit did not converge: the profiles keep finding better values; try more --starts")
			return c.Result, nil
		}
		s.agreed = 0
		if err := s.polish(lowest.X); err != nil {
			return nil, err
		}
	}
}

func (s *search) assess() (*conclusion, error) {
	o, n := s.exact[0], len(s.observed)
	c := &conclusion{search: s, values: s.values(s.best.X), quantile: math.Sqrt2 * math.Erfinv(Level), Result: &Result{
		Errors: s.Errors, Observations: n, Starts: len(s.ends), Agreeing: s.agreed,
		Differences: s.differences, Warnings: slices.Clone(s.warnings),
	}}
	if !operator.Finite(o.measure(s.loss, c.values, o.linearise)) {
		return nil, o.whyUndefined()
	}
	var err error
	if c.info, err = newInformation(o, s.unitLoss(s.best.Value)); err != nil {
		return nil, err
	}
	if o.differenced && s.differences == "" {
		c.Result.Differences = "the sensitivity equations have no value along this solution"
	}
	if s.Errors.LeastSquares() {
		c.quantile = studentQuantile(n - len(s.unknowns))
	}
	c.summarise(o)
	if err := c.trace(); err != nil {
		return nil, err
	}
	c.checkConvergence()
	c.estimate()
	c.estimateR0()
	c.checkRivals()
	c.checkResiduals()
	if !c.Result.Converged {
		c.withhold()
	}
	return c, nil
}

// summarise fills in the measures of fit, from an objective that stands at the best one.
func (c *conclusion) summarise(o *objective) {
	r, first := c.Result, 0
	for _, s := range c.Series {
		f := Fitted{Series: s, Predicted: slices.Clone(o.predicted[first:][:len(s.Times)])}
		for i, y := range s.Values {
			f.Residuals = append(f.Residuals, -o.residuals[first+i])
			r.SSE += (y - f.Predicted[i]) * (y - f.Predicted[i])
		}
		r.Series, first = append(r.Series, f), first+len(s.Times)
	}
	r.Sigma, r.Dispersion = math.NaN(), math.NaN()
	estimated := len(c.unknowns) + 1 // with the size of the errors
	switch c.Errors {
	case Normal, Lognormal:
		r.SSE, r.Sigma = c.best.Value, math.Sqrt(c.info.unitLoss)
	case NegativeBinomial:
		r.Dispersion = dispersion(c.observed, o.predicted)
	case Poisson:
		estimated--
	}
	r.LogLikelihood = c.Errors.logLikelihood(c.observed, c.best.Value)
	r.AIC = 2*float64(estimated) - 2*r.LogLikelihood
}

// trace follows the fit between the data, and passes on the warnings of that run.
// needsIntervals and discrete time have values only at the times of the data.
func (c *conclusion) trace() error {
	const points = 400
	grid := make([]float64, points+1)
	for i := range grid {
		grid[i] = c.design.end() * float64(i) / points
	}
	fine := slices.Clone(c.Series)
	for k, s := range fine {
		if s.Since == nil && !c.model.Discrete {
			fine[k].Times = grid
		}
	}
	p, err := c.newPredictor(newDesign(fine), integrate.Options{RelTol: integrate.DefaultRelTol})
	if err != nil {
		return err
	}
	failed, first := p.predict(c.ctx, c.values) != nil, 0
	for k, s := range fine {
		f := &c.Result.Series[k]
		f.CurveTimes, f.Curve, first = s.Times, p.predicted[first:][:len(s.Times)], first+len(s.Times)
		if failed { // an observation such as ln(R) may have no value before the data start
			f.CurveTimes, f.Curve = f.Times, f.Predicted
		}
	}
	for _, w := range p.plain.Warnings {
		place := ""
		if w.Pos.Line > 0 {
			place = " (" + w.Pos.String() + ")"
		}
		c.warn("in the fitted model%s, %s", place, w.Message)
	}
	return nil
}

// estimate judges each unknown.
func (c *conclusion) estimate() {
	r, n := c.Result, len(c.unknowns)
	loose, widths := make([]bool, n), make([]float64, n)
	for j, u := range c.unknowns {
		stdErr := c.info.stdErr(axis(j, n))
		widths[j] = c.quantile * stdErr / u.slope(c.best.X[j])
		loose[j] = widths[j] > looseWidth
		r.Estimates = append(r.Estimates, Estimate{u.name, c.values[j], stdErr, u.interval(c.values[j], c.quantile*stdErr), Determined})
	}
	knotted := make([]bool, n)
	for _, k := range c.info.knots(loose) {
		c.reportKnot(k, loose)
		anyLoose := slices.ContainsFunc(k.members, func(j int) bool { return widths[j] > looseWidth })
		for _, j := range k.members {
			knotted[j], loose[j] = true, loose[j] || anyLoose && widths[j] > tiedWidth
		}
	}
	for j, u := range c.unknowns {
		if !loose[j] {
			continue
		}
		e := &r.Estimates[j]
		x, usual := c.best.X[j], c.firstGuess()[j]
		// A rate that is 3,000 times as fast shows the trend, and is still cheap to integrate.
		rises, falls := c.asGood(j, x+8), c.asGood(j, x-8)
		switch {
		case c.info.lengths[j] == 0 || c.asGood(j, usual-2) && c.asGood(j, usual+2):
			*e = undetermined(u.name, e.Value)
			c.warn("the data say nothing about %s: near the best fit it has no effect on what is observed", u.name)
		case operator.Finite(e.StdErr) && (rises || falls):
			c.reportEnd(j, rises && (!falls || x > usual))
		case knotted[j]:
			*e = undetermined(u.name, e.Value)
		case widths[j] > hopelessWidth:
			*e = undetermined(u.name, e.Value)
			c.warnRough("the data hardly determine %s", u.name)
		default:
			e.Status = Weak
			c.warnRough("%s is poorly determined, so its standard error is rough", u.name)
		}
	}
	c.correlate()
}

// asGood reports whether the fit is as good with variable j alone moved to target.
func (c *conclusion) asGood(j int, target float64) bool {
	x := slices.Clone(c.best.X)
	x[j] = min(max(target, c.box.Lo[j]), c.box.Hi[j])
	return c.exact[0].value(c.loss, x) <= c.best.Value+1e-4*c.info.unitLoss+c.noise(100*finalTolerance)
}

// reportEnd deals with an unknown that has run to an end of its range.
func (c *conclusion) reportEnd(j int, upper bool) {
	u, e := c.unknowns[j], &c.Result.Estimates[j]
	bound, open, side := u.lo, u.within.LoOpen, "lower"
	if upper {
		bound, open, side = u.hi, u.within.HiOpen, "upper"
	}
	if *e = undetermined(u.name, e.Value); !operator.Finite(bound) {
		c.warn("the data set no %s limit on %s: the fit is as good or better further out", side, u.name)
		return
	}
	if e.Status = OnBound; !open {
		e.Value = bound
	}
	c.warnRough("%s rests on its %s bound, %g, so it has no standard error and any others are rough", u.name, side, bound)
}

func (c *conclusion) reportKnot(k knot, loose []bool) {
	names, known := phrase.Series(c.namesOf(k.members)), ""
	if e, ok := c.combination(k); ok {
		c.Result.Combinations, known = append(c.Result.Combinations, e), "; they do determine "+e.Name
		if e.Status != Determined {
			known = "; what counts is " + e.Name
		}
	}
	switch {
	case k.exact:
		c.warn("%s can only be estimated together: other values fit the data exactly as well%s. Give one a value and leave it out of --estimate", names, known)
	case slices.ContainsFunc(k.members, func(j int) bool { return loose[j] }):
		c.warn("%s can only be estimated together: these data can hardly tell them apart%s. Give one a value and leave it out of --estimate", names, known)
	default:
		c.warn("%s act almost only together, so their separate values lean heavily on the model being exact%s", names, known)
	}
}

func (c *conclusion) correlate() {
	r, n := c.Result, len(c.unknowns)
	for i, a := range r.Estimates {
		row := make([]float64, n)
		for j, b := range r.Estimates {
			row[j] = min(max(c.info.covariance(axis(i, n), axis(j, n))/(a.StdErr*b.StdErr), -1), 1)
		}
		r.Correlation = append(r.Correlation, row)
	}
}

// withhold removes the measures of precision, which mean nothing away from a minimum.
func (c *conclusion) withhold() {
	r := c.Result
	for j, e := range r.Estimates {
		r.Estimates[j] = undetermined(e.Name, e.Value)
		r.Correlation[j] = slices.Repeat([]float64{math.NaN()}, len(r.Estimates))
	}
	if r.Combinations = nil; r.R0 != nil {
		*r.R0 = undetermined(r.R0.Name, r.R0.Value)
	}
}
