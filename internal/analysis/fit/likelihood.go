package fit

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

// A loss measures how far predictions are from the data: a sum of squares, or
// -2 ln L up to a constant. It is not finite if they cannot explain the data.
//
// It also fills in each datum's weight and residual, such that half the loss
// has the slope weight*residual and the expected curvature weight² in that
// prediction. Gauss-Newton steps on them are Fisher's method of scoring.
type loss func(observed, predicted, weights, residuals []float64) float64

func (e Errors) loss() loss {
	return [...]loss{squares, logSquares, poisson, negativeBinomial}[e]
}

func squares(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		weights[i], residuals[i] = 1, predicted[i]-y
		sum += residuals[i] * residuals[i]
	}
	return sum
}

func logSquares(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		weights[i], residuals[i] = 1/predicted[i], math.Log(predicted[i]/y)
		sum += residuals[i] * residuals[i]
	}
	return sum
}

// magnitudes is least squares of logarithms, made linear below floor. Growth
// that is far too slow or fast still has a slope in it, so it leads a descent
// off the plateaus of the other losses. A datum with an infinite floor is left out.
func magnitudes(floor []float64) loss {
	return func(observed, predicted, weights, residuals []float64) (sum float64) {
		for i, y := range observed {
			weights[i] = 1 / math.Hypot(predicted[i], floor[i])
			residuals[i] = math.Asinh(predicted[i]/floor[i]) - math.Asinh(y/floor[i])
			sum += residuals[i] * residuals[i]
		}
		return sum
	}
}

// leastMean stands for a mean count of zero, which rounding may have pushed below it.
const leastMean = 1e-100

// meanCount returns a prediction as the mean of a count, or NaN if it is clearly negative.
func meanCount(predicted float64) float64 {
	if predicted < -1e-4 {
		return math.NaN()
	}
	return max(predicted, leastMean)
}

func weighCount(y, mean, k float64) (weight, residual float64) {
	if mean == leastMean {
		return 0, 0
	}
	weight = 1 / math.Sqrt(mean+mean*mean/k)
	return weight, (mean - y) * weight
}

// poisson returns the deviance.
func poisson(observed, predicted, weights, residuals []float64) (sum float64) {
	for i, y := range observed {
		mean := meanCount(predicted[i])
		weights[i], residuals[i] = weighCount(y, mean, math.Inf(1))
		if sum += 2 * (mean - y); y > 0 {
			sum += 2 * y * math.Log(y/mean)
		}
	}
	return sum
}

// negativeBinomial returns -2 ln L at the best k for these predictions. Its
// slope is that at a fixed k, by the envelope theorem.
func negativeBinomial(observed, predicted, weights, residuals []float64) (sum float64) {
	k := dispersion(observed, predicted)
	for i, y := range observed {
		mean := meanCount(predicted[i])
		weights[i], residuals[i] = weighCount(y, mean, k)
		sum -= 2 * (lgamma(y+k) - lgamma(k) - lgamma(y+1) - k*math.Log1p(mean/k) + y*math.Log(mean/(k+mean)))
	}
	return sum
}

// Beyond mostDispersion, the logarithms of the gamma function cancel to rounding.
const leastDispersion, mostDispersion = 1e-3, 1e6

// dispersion returns the k of greatest likelihood.
func dispersion(observed, predicted []float64) float64 {
	score := func(logK float64) (sum float64) {
		k := math.Exp(logK)
		base := mathext.Digamma(k)
		for i, y := range observed {
			mean := meanCount(predicted[i])
			sum += mathext.Digamma(y+k) - base - math.Log1p(mean/k) + (mean-y)/(k+mean)
		}
		if math.Abs(sum*k) < 1e-7 {
			return 0 // near enough, which ends the search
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
	n, sum := float64(len(observed)), -value/2
	if e.LeastSquares() {
		sum = -n / 2 * (math.Log(2*math.Pi*value/n) + 1)
	}
	for _, y := range observed {
		switch {
		case e == Lognormal:
			sum -= math.Log(y)
		case e == Poisson && y > 0:
			sum += y*math.Log(y) - y - lgamma(y+1)
		}
	}
	return sum
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// studentQuantile returns the t that Student's distribution exceeds in size with probability 1 - [Level].
func studentQuantile(freedom int) float64 {
	n := float64(freedom)
	x := mathext.InvRegIncBeta(n/2, 0.5, 1-Level)
	return math.Sqrt(n * (1 - x) / x)
}
