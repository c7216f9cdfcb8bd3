package fit

import (
	"context"
	"math"

	"epic/ast"
)

// Level is the coverage of all intervals.
const Level = 0.95

// A Problem is a model, its unknowns and the data.
type Problem struct {
	Model *ast.Model
	// Estimate names parameters, and initial values such as "S(0)". Their values in the model are a first guess.
	Estimate []string
	Series   []Series
	Errors   Errors
}

// A Series is the measurements of one expression.
type Series struct {
	Name string
	// Expr may hold the words count(rate) and increase(e), which are taken over each reporting interval.
	Expr          *ast.Expr
	Times, Values []float64
	// Since is where the reporting interval of each value starts, if Expr counts.
	Since []float64
}

// Options steer the search. The zero value gives the defaults.
type Options struct {
	Starts  int // the number of descents; if zero, as many as it takes to find the best fit repeatedly
	Seed    uint64
	Profile bool // find the intervals by profile likelihood
	// MaxSteps bounds each run. If zero, it is a multiple of what the first guess takes.
	MaxSteps int
	// Progress, unless nil, is told how far a stage has come. Calls do not overlap.
	Progress func(stage string, done, total int)
}

// An Interval has an infinite end, or one on a bound, where the data set no limit.
type Interval struct{ Lo, Hi float64 }

// A Status says how far an estimate can be trusted.
type Status string

// The statuses.
const (
	Determined   Status = "determined"
	Weak         Status = "weak"         // the interval is very wide
	OnBound      Status = "on-bound"     // the best value is an end of the assumed range
	Undetermined Status = "undetermined" // other values fit as well
)

// An Estimate is the best value of a quantity. StdErr and Interval are NaN where they would mislead.
type Estimate struct {
	Name          string
	Value, StdErr float64
	Interval      Interval
	Status        Status
}

// A Fitted is a series beside the best fit.
type Fitted struct {
	Series
	Predicted []float64
	// Residuals are data less fit: of logarithms for lognormal errors, and in standard deviations for counts.
	Residuals []float64
	// CurveTimes and Curve follow the fit between the data.
	CurveTimes, Curve []float64
}

// A Result is the best fit that was found.
type Result struct {
	Errors    Errors
	Estimates []Estimate
	// Combinations are what the data do determine of estimates that they cannot tell apart.
	Combinations []Estimate
	R0           *Estimate // nil if the model has none
	// Correlation of the estimates, with NaN for an undetermined one.
	Correlation [][]float64
	Profiled    bool

	Series       []Fitted
	Observations int
	SSE          float64 // of logarithms for lognormal errors
	// Sigma is the standard deviation of normal and lognormal errors, and Dispersion
	// the k of negative-binomial ones. Each is NaN for the other kinds.
	Sigma, Dispersion  float64
	LogLikelihood, AIC float64

	Converged bool
	// Starts counts the descents, and Agreeing those that ended at the best fit.
	Starts, Agreeing int
	// Differences says why gradients come from finite differences, and is "" if they are exact.
	Differences string
	Warnings    []string
}

// Run finds the best fit. The same problem and options give the same result.
func Run(ctx context.Context, problem Problem, options Options) (*Result, error) {
	t, err := newTask(problem)
	if err != nil {
		return nil, err
	}
	s := newSearch(ctx, t, options)
	if err := s.run(); err != nil {
		return nil, err
	}
	result, err := s.conclude()
	if err == nil {
		err = ctx.Err()
	}
	return result, err
}

// undetermined returns an estimate that is one of many that fit, and so has no measure of precision.
func undetermined(name string, value float64) Estimate {
	nan := math.NaN()
	return Estimate{Name: name, Value: value, StdErr: nan, Interval: Interval{nan, nan}, Status: Undetermined}
}
