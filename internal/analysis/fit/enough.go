package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// enough reports whether the search may stop after some rounds, the last of
// which began with the best loss before. Several descents must agree, and
// there must be more rounds the more unknowns and the more doubts there are.
func (s *search) enough(rounds int, before float64) bool {
	n, agreeing := len(s.unknowns), s.agreeing()
	if agreeing < 3 {
		return false
	}
	least := 1 + n/2
	switch streaks, closely := s.quality(); {
	case s.onPlateau() || streaks:
		least += 3
	case closely && n <= 2 && agreeing > roundSize/2:
		return true // only noise is left to explain
	}
	return rounds >= least && s.ties(before, s.best.Value)
}

// onPlateau reports whether the best fit is flat in some direction. Many starts
// end on such a plateau, so their agreement says little.
func (s *search) onPlateau() bool {
	n := len(s.unknowns)
	curvature := slices.Clone(s.best.Model.Curvature)
	for j := range n {
		curvature[j*n+j] -= 0.01 * s.unitLoss(s.best.Value)
	}
	_, firm := lapack64.Potrf(blas64.Symmetric{N: n, Stride: n, Uplo: blas.Upper, Data: curvature})
	return !firm
}

// quality reports whether the residuals of the best fit run in streaks, and
// whether it explains nine tenths of the variance of each series.
func (s *search) quality() (streaks, closely bool) {
	o := s.rough[0]
	o.value(s.loss, s.best.X)
	closely, first := true, 0
	for _, series := range s.Series {
		n := len(series.Values)
		if _, streaky := serialCorrelation(o.residuals[first:][:n]); streaky && s.best.Value > s.noise(100*searchTolerance) {
			streaks = true
		}
		level := slices.Repeat([]float64{floats.Sum(series.Values) / float64(n)}, n)
		left := floats.Distance(series.Values, o.predicted[first:][:n], 2) / floats.Distance(series.Values, level, 2)
		closely, first = closely && left*left < 0.1, first+n
	}
	return streaks, closely
}

// serialCorrelation is that of each residual with the next. For independent ones it is about 0 ± 1/√n.
func serialCorrelation(residuals []float64) (serial float64, streaky bool) {
	n := len(residuals)
	serial = floats.Dot(residuals[1:], residuals[:n-1]) / floats.Dot(residuals, residuals)
	return serial, serial > max(0.3, 2.6/math.Sqrt(float64(n)))
}
