package fit

// This file holds the likelihoods. The data y are taken to be independent, each scattered around its prediction μ
// in one of four ways, and each way has a loss whose minimum is the maximum of the likelihood L:
//
//	errors              variance      loss
//	normal              σ²            Σ (μ - y)²
//	lognormal           σ² of ln y    Σ ln(μ/y)²
//	Poisson             μ             2 Σ (y ln(y/μ) - y + μ), the deviance
//	negative binomial   μ + μ²/k      -2 ln L, at the best k
//
// All four are minimised as weighted least squares, with weights that follow the predictions. For counts that is
// Fisher's method of scoring (McCullagh and Nelder, Generalized Linear Models, chapter 2).

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"epic/internal/numeric/roots"
)

// Errors say how the data scatter around the model.
type Errors int

// The kinds of error.
const (
	Normal           Errors = iota // of one size for all data: least squares
	Lognormal                      // least squares of natural logarithms
	Poisson                        // counts with variance equal to their mean
	NegativeBinomial               // counts with variance mean + mean²/k
)

// ErrorNames spells the kinds of error, in the order of their values.
var ErrorNames = []string{"normal", "lognormal", "poisson", "negbin"}

func (e Errors) String() string { return ErrorNames[e] }

// ParseErrors returns the kind with a name in [ErrorNames].
func ParseErrors(name string) (Errors, error) {
	if i := slices.Index(ErrorNames, strings.ToLower(name)); i >= 0 {
		return Errors(i), nil
	}
	return 0, fmt.Errorf("there are no %q errors; choose one of %s", name, strings.Join(ErrorNames, ", "))
}

// LeastSquares reports whether the fit minimises a sum of squares.
func (e Errors) LeastSquares() bool { return e == Normal || e == Lognormal }

// rulesOut reports whether data with these errors cannot scatter around a prediction.
func (e Errors) rulesOut(predicted float64) bool {
	if e.LeastSquares() {
		return e == Lognormal && predicted <= 0
	}
	return math.IsNaN(meanCount(predicted))
}

// A loss measures how far predictions are from the data. It is not finite if they cannot explain the data.
//
// It also fills in each datum's weight and residual, such that half the loss has the slope weight*residual and the
// expected curvature weight² in that prediction.
type loss func(observed, predicted, weights, residuals []float64) float64

func (e Errors) loss() loss {
	return [...]loss{
		Normal: squares, Lognormal: logSquares, Poisson: poissonDeviance, NegativeBinomial: negativeBinomial,
	}[e]
}

func squares(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		weights[i] = 1
		residuals[i] = predicted[i] - y
		sum += residuals[i] * residuals[i]
	}
	return sum
}

func logSquares(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		weights[i] = 1 / predicted[i]
		residuals[i] = math.Log(predicted[i] / y)
		sum += residuals[i] * residuals[i]
	}
	return sum
}

const (
	// leastMean stands for a mean count of zero, which has no logarithm.
	leastMean = 1e-100
	// undershoot is how far below zero the integrator's error may push a count that has died out.
	undershoot = 1e-4
)

// meanCount returns a prediction as the mean of a count, or NaN if it is clearly negative.
func meanCount(predicted float64) float64 {
	if predicted < -undershoot {
		return math.NaN()
	}
	return max(predicted, leastMean)
}

// pearson returns 1 over the standard deviation of a count with dispersion k, and mean - y in those deviations.
func pearson(y, mean, k float64) (weight, residual float64) {
	if mean == leastMean {
		return 0, 0
	}
	weight = 1 / math.Sqrt(mean+mean*mean/k)
	return weight, (mean - y) * weight
}

// poissonDeviance is -2 ln L, less its value for predictions that equal the data.
func poissonDeviance(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		mean := meanCount(predicted[i])
		weights[i], residuals[i] = pearson(y, mean, math.Inf(1))
		sum += 2 * (mean - y)
		if y > 0 {
			sum += 2 * y * math.Log(y/mean)
		}
	}
	return sum
}

// negativeBinomial is -2 ln L at the best k for these predictions, where a count has the probability
//
//	Γ(y + k)/(Γ(k) y!) * (k/(k + μ))^k * (μ/(k + μ))^y.
//
// Since the slope by k is zero there, the slope by a prediction is the same as at a fixed k.
func negativeBinomial(observed, predicted, weights, residuals []float64) (sum float64) {
	k := dispersion(observed, predicted)
	for i, y := range observed {
		mean := meanCount(predicted[i])
		weights[i], residuals[i] = pearson(y, mean, k)
		logCoefficient := lgamma(y+k) - lgamma(k) - lgamma(y+1)
		sum -= 2 * (logCoefficient - k*math.Log1p(mean/k) + y*math.Log(mean/(k+mean)))
	}
	return sum
}

const (
	// The range of k. Beyond mostDispersion, the logarithms of the gamma function cancel to rounding.
	leastDispersion, mostDispersion = 1e-3, 1e6
	// scoreTolerance is a slope of ln L by ln k that counts as zero, which ends the search for k early.
	scoreTolerance = 1e-7
)

// dispersion returns the k of greatest likelihood, as the root of
//
//	∂ ln L/∂ ln k = k Σ (ψ(y + k) - ψ(k) - ln(1 + μ/k) + (μ - y)/(k + μ)),
//
// where ψ is the digamma function.
func dispersion(observed, predicted []float64) float64 {
	score := func(logK float64) (sum float64) {
		k := math.Exp(logK)
		base := mathext.Digamma(k)
		for i, y := range observed {
			mean := meanCount(predicted[i])
			sum += mathext.Digamma(y+k) - base - math.Log1p(mean/k) + (mean-y)/(k+mean)
		}
		if math.Abs(sum*k) < scoreTolerance {
			return 0
		}
		return sum * k
	}
	lo, hi := math.Log(leastDispersion), math.Log(mostDispersion)
	if logK, ok := roots.Brent(score, lo, hi); ok {
		return math.Exp(logK)
	}
	if score(lo) < 0 {
		return leastDispersion
	}
	return mostDispersion
}

// logLikelihood returns ln L, with all its constants, from the value of the loss at the best fit.
func (e Errors) logLikelihood(observed []float64, value float64) float64 {
	sum := -value / 2
	if e.LeastSquares() { // The likeliest σ² is value/n.
		n := float64(len(observed))
		sum = -n / 2 * (math.Log(2*math.Pi*value/n) + 1)
	}
	for _, y := range observed {
		switch {
		case e == Lognormal: // The density of y is that of ln y over y.
			sum -= math.Log(y)
		case e == Poisson && y > 0: // This is what the deviance leaves out.
			sum += y*math.Log(y) - y - lgamma(y+1)
		}
	}
	return sum
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
