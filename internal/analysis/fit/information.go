package fit

import (
	"errors"
	"math"
	"slices"

	"epic/internal/operator"

	"gonum.org/v1/gonum/mat"
)

// An information is what the data say about the unknowns near the best fit: the
// singular value decomposition of the weighted Jacobian, with its columns scaled
// to length 1 (Belsley, Kuh and Welsch, Regression Diagnostics, chapter 3).
type information struct {
	lengths    []float64   // of the columns; 0 for an unknown without effect
	singular   []float64   // falling
	directions [][]float64 // one for each singular value
	rank       int         // along the later directions the fit does not change at all
	unitLoss   float64
}

// The smallest singular value that is no mere error of the Jacobian, and the
// share of a direction below which an unknown takes no part in it.
const (
	leastExact       = 1e-7
	leastDifferenced = 1e-5
	leastShare       = 1e-3
)

// newInformation takes the derivatives by the unknowns themselves, since those
// by the variables vanish at a bound, where an unknown can still trade off with others.
func newInformation(o *objective, unitLoss float64) (*information, error) {
	n, p := len(o.observed), len(o.unknowns)
	in := &information{lengths: make([]float64, p), unitLoss: unitLoss}
	scaled := mat.NewDense(n, p, nil)
	for j := range p {
		for i, w := range o.weights {
			in.lengths[j] = math.Hypot(in.lengths[j], w*o.jacobian[i*p+j])
		}
		if !operator.Finite(in.lengths[j]) || in.lengths[j] < 1e-150 {
			in.lengths[j] = 0
			continue
		}
		for i, w := range o.weights {
			scaled.Set(i, j, w*o.jacobian[i*p+j]/in.lengths[j])
		}
	}
	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThinV) {
		return nil, errors.New("the standard errors cannot be computed")
	}
	var v mat.Dense
	svd.VTo(&v)
	in.singular = svd.Values(nil)
	least := leastExact
	if o.differenced {
		least = leastDifferenced
	}
	for k, value := range in.singular {
		in.directions = append(in.directions, mat.Col(nil, k, &v))
		if value > least {
			in.rank++
		}
	}
	return in, nil
}

// along returns the parts of a gradient along each direction.
func (in *information) along(gradient []float64) []float64 {
	parts := make([]float64, len(gradient))
	for k, direction := range in.directions {
		for j, g := range gradient {
			if in.lengths[j] > 0 {
				parts[k] += direction[j] * g / in.lengths[j]
			}
		}
	}
	return parts
}

// covariance is that of two quantities with these gradients, by the delta method.
func (in *information) covariance(a, b []float64) (sum float64) {
	alongA, alongB := in.along(a), in.along(b)
	for k, value := range in.singular[:in.rank] {
		sum += alongA[k] * alongB[k] / (value * value)
	}
	return sum * in.unitLoss
}

// stdErr is +Inf for a quantity that changes along a direction in which the fit does not.
func (in *information) stdErr(gradient []float64) float64 {
	var all, unseen float64
	for k, part := range in.along(gradient) {
		if all = math.Hypot(all, part); k >= in.rank {
			unseen = math.Hypot(unseen, part)
		}
	}
	for j, g := range gradient {
		if g != 0 && in.lengths[j] == 0 {
			return math.Inf(1)
		}
	}
	if !(unseen <= leastShare*all) {
		return math.Inf(1)
	}
	return math.Sqrt(in.covariance(gradient, gradient))
}

func axis(j, n int) []float64 {
	gradient := make([]float64, n)
	gradient[j] = 1
	return gradient
}

// A direction ties unknowns together if its singular value is below looseTie
// and one of them is loose, or below firmTie in any case. For two unknowns
// these are correlations of 0.98 and 0.9999.
const looseTie, firmTie = 0.14, 0.01

// A knot is some unknowns that the data cannot tell apart.
type knot struct {
	members []int
	exact   bool // the fit does not change at all as they trade off
}

// knots returns the groups of unknowns that owe most of their variance to one
// weak direction, joined where they overlap.
func (in *information) knots(loose []bool) []knot {
	n := len(loose)
	var all []knot
	for k, direction := range in.directions {
		tied := knot{exact: k >= in.rank}
		for j, part := range direction {
			if in.lengths[j] == 0 {
				continue
			}
			e, share := axis(j, n), part/in.lengths[j]/in.singular[k]
			if tied.exact && math.Abs(part) > leastShare || !tied.exact && share*share*in.unitLoss > in.covariance(e, e)/2 {
				tied.members = append(tied.members, j)
			}
		}
		anyLoose := slices.ContainsFunc(tied.members, func(j int) bool { return loose[j] && operator.Finite(in.stdErr(axis(j, n))) })
		if len(tied.members) > 1 && (in.singular[k] < firmTie || in.singular[k] < looseTie && anyLoose) {
			all = join(all, tied)
		}
	}
	return all
}

// join adds a knot, and merges it with those of its kind with which it shares a member.
func join(all []knot, added knot) []knot {
	all = slices.DeleteFunc(all, func(other knot) bool {
		shares := other.exact == added.exact && slices.ContainsFunc(other.members, func(j int) bool { return slices.Contains(added.members, j) })
		if shares {
			added.members = append(added.members, other.members...)
		}
		return shares
	})
	slices.Sort(added.members)
	added.members = slices.Compact(added.members)
	return append(all, added)
}
