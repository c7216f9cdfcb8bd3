package fit

// This file turns the best fit of a search into a [Result]: it linearises the model there, and then calls on each
// part of the assessment in turn.

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"epic/internal/numeric/fisher"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

const (
	// mostRefits is how often the profiles may find a better fit before the search counts as not converged.
	mostRefits = 3
	// The accuracy of the Jacobian from the sensitivity equations and from differences. A direction with a smaller
	// singular value is one in which the fit does not change.
	sensitivityAccuracy, differenceAccuracy = 1e-7, 1e-5
	// curveSteps divide the time of the data, for a curve that looks smooth in a figure.
	curveSteps = 400
)

// A conclusion is the assessment of one best fit.
type conclusion struct {
	task      *task
	search    *search
	objective *objective // at full precision
	result    *Result

	best        optimize.Minimum
	values      []float64 // of the unknowns at the best fit
	unitLoss    float64   // the rise of the loss that one standard error makes
	quantile    float64   // the number of standard errors in half an interval
	information *fisher.Information
	r0          formula
}

// conclude assesses the best fit. If a profile comes upon a better one, it starts over from there.
func (s *search) conclude() (*Result, error) {
	for refits := 0; ; refits++ {
		c, err := s.assess()
		if err != nil {
			return nil, err
		}
		isExactFit := c.threshold() <= s.task.finalNoise()
		if !s.options.Profile || !c.result.Converged || isExactFit {
			return c.result, nil
		}
		lowest := c.profileAll()
		if s.task.ties(s.best.Value, lowest.Value) {
			return c.result, nil
		}
		if refits == mostRefits {
			c.result.Converged = false
			c.warn("the fit did not converge: the profiles keep finding better values; try more --starts")
			return c.result, nil
		}
		s.agreed = 0
		if err := s.polish(lowest.X); err != nil {
			return nil, err
		}
	}
}

// assess works out all of the result but for profile intervals.
func (s *search) assess() (*conclusion, error) {
	t := s.task
	c := &conclusion{
		task: t, search: s, objective: s.workers[0].final,
		best: s.best, values: t.values(s.best.X), unitLoss: t.unitLoss(s.best.Value), quantile: t.quantile(),
		result: &Result{
			Errors: t.errors, Observations: len(t.observed), Starts: len(s.ends), Agreeing: s.agreed,
			Differences: t.whyDifferences, Warnings: slices.Clone(t.warnings),
		},
	}
	if err := c.linearise(); err != nil {
		return nil, err
	}
	c.summarise()
	if err := c.traceCurves(); err != nil {
		return nil, err
	}
	c.checkConvergence()
	c.estimateUnknowns()
	c.estimateR0()
	c.checkRivals()
	c.checkResiduals()
	if !c.result.Converged {
		c.withholdPrecision()
	}
	return c, nil
}

// quantile returns the number of standard errors in half an interval: Student's t where the variance is estimated
// from the residuals, and the normal quantile where the kind of error fixes it.
func (t *task) quantile() float64 {
	const upper = (1 + Level) / 2
	if t.errors.LeastSquares() {
		return distuv.StudentsT{Sigma: 1, Nu: float64(t.degreesOfFreedom())}.Quantile(upper)
	}
	return distuv.UnitNormal.Quantile(upper)
}

// threshold is the rise of the loss at the ends of an interval: t² sse/(n - p) for least squares (Bates and Watts,
// section 6.1), and for counts the quantile of χ² with one degree of freedom, by Wilks's theorem.
func (c *conclusion) threshold() float64 { return c.quantile * c.quantile * c.unitLoss }

// linearise finds Fisher's information at the best fit. It takes the derivatives by the unknowns themselves, since
// those by the variables vanish at a bound, where an unknown can still trade off with others.
func (c *conclusion) linearise() error {
	o := c.objective
	if !operator.Finite(o.linearise(c.task.loss, c.best.X)) {
		return o.whyUndefined()
	}
	accuracy := sensitivityAccuracy
	if o.predictor.differenced {
		accuracy = differenceAccuracy
		if c.result.Differences == "" {
			c.result.Differences = "the sensitivity equations have no value along this solution"
		}
	}
	information, ok := fisher.New(o.predictor.jacobian, o.weights, c.unitLoss, accuracy)
	if !ok {
		return errors.New("the standard errors cannot be computed")
	}
	c.information = information
	return nil
}

// summarise fills in the measures of fit. The objective must still stand at the best one.
func (c *conclusion) summarise() {
	t, r, o := c.task, c.result, c.objective
	predicted, residuals := bySeries(t.series, o.predictor.predicted), bySeries(t.series, o.residuals)
	for k, s := range t.series {
		f := Fitted{Series: s, Predicted: slices.Clone(predicted[k])}
		for i, y := range s.Values {
			f.Residuals = append(f.Residuals, -residuals[k][i]) // Those of the loss are fit less data.
			r.SSE += (y - f.Predicted[i]) * (y - f.Predicted[i])
		}
		r.Series = append(r.Series, f)
	}
	r.Sigma, r.Dispersion = math.NaN(), math.NaN()
	estimated := len(t.unknowns)
	switch t.errors {
	case Normal, Lognormal:
		r.SSE = c.best.Value
		r.Sigma = math.Sqrt(c.unitLoss)
		estimated++
	case NegativeBinomial:
		r.Dispersion = dispersion(t.observed, o.predictor.predicted)
		estimated++
	}
	r.LogLikelihood = t.errors.logLikelihood(t.observed, c.best.Value)
	r.AIC = 2*float64(estimated) - 2*r.LogLikelihood
}

// traceCurves follows the fit between the data, and passes on the warnings of that run. Counts over intervals and
// models in discrete time have values only at the times of the data.
func (c *conclusion) traceCurves() error {
	t := c.task
	grid := make([]float64, curveSteps+1)
	for i := range grid {
		grid[i] = t.design.end() * float64(i) / curveSteps
	}
	fine := slices.Clone(t.series)
	for k, s := range fine {
		if s.Since == nil && !t.model.Discrete {
			fine[k].Times = grid
		}
	}
	p, err := newPredictor(t, newDesign(fine), integrate.Options{RelTol: integrate.DefaultRelTol})
	if err != nil {
		return err
	}
	failed := p.predict(c.search.ctx, c.values) != nil
	for k, curve := range bySeries(fine, p.predicted) {
		f := &c.result.Series[k]
		f.CurveTimes, f.Curve = fine[k].Times, curve
		if failed { // An observation such as ln(R) may have no value before the data start.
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

// withholdPrecision removes the measures of precision, which mean nothing away from a minimum.
func (c *conclusion) withholdPrecision() {
	r := c.result
	for j, e := range r.Estimates {
		r.Estimates[j] = undetermined(e.Name, e.Value)
		r.Correlation[j] = slices.Repeat([]float64{math.NaN()}, len(r.Estimates))
	}
	r.Combinations = nil
	if r.R0 != nil {
		*r.R0 = undetermined(r.R0.Name, r.R0.Value)
	}
}

func (c *conclusion) warn(format string, args ...any) {
	c.result.Warnings = append(c.result.Warnings, fmt.Sprintf(format, args...))
}

// warnRough is a warning to which profile intervals are the answer.
func (c *conclusion) warnRough(format string, args ...any) {
	if !c.search.options.Profile {
		format += "; --profile finds the limits that the data do set"
	}
	c.warn(format, args...)
}
