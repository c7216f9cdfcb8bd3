package fit

// This file decides when the search may stop. No search can prove that it has found the least loss, so these are
// rules of thumb: several descents must agree, and there must be more rounds the more unknowns and doubts there are.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	leastAgreeing  = 3   // descents that must have ended at the best fit
	doubtfulRounds = 3   // further rounds if the best fit looks wrong
	fewUnknowns    = 2   // for so many, one round may do
	unexplained    = 0.1 // the share of a series' variance that a close fit may leave
	// flatCurvature, in unit losses, is that of a direction in which the standard error of the variables is 10.
	flatCurvature = 0.01
)

// mayStop reports whether the search may stop after some rounds, the last of which began with the best loss before.
func (s *search) mayStop(rounds int, before float64) bool {
	unknowns, agreeing := len(s.task.unknowns), s.agreeing()
	if agreeing < leastAgreeing {
		return false
	}
	leastRounds := 1 + unknowns/2
	switch streaky, isClose := s.quality(); {
	case streaky || s.onPlateau():
		leastRounds += doubtfulRounds
	case isClose && unknowns <= fewUnknowns && agreeing > roundSize/2:
		return true // Only noise is left to explain.
	}
	return rounds >= leastRounds && s.task.ties(before, s.best.Value)
}

// onPlateau reports whether the best fit is flat in some direction. Many starts end on such a plateau, so their
// agreement says little. A matrix has no eigenvalue below c just if it has a Cholesky factor after c is taken off its
// diagonal.
func (s *search) onPlateau() bool {
	n := len(s.task.unknowns)
	curvature := slices.Clone(s.best.Model.Curvature)
	for j := range n {
		curvature[j*n+j] -= flatCurvature * s.task.unitLoss(s.best.Value)
	}
	var factor mat.Cholesky
	return !factor.Factorize(mat.NewSymDense(n, curvature))
}

// quality reports whether the residuals of the best fit run in streaks in any series, and whether it is close to all.
func (s *search) quality() (streaky, isClose bool) {
	t, o := s.task, s.workers[0].search
	o.value(t.loss, s.best.X)
	residuals, predicted := bySeries(t.series, o.residuals), bySeries(t.series, o.predictor.predicted)
	isClose = true
	for k, series := range t.series {
		if _, significant := serialCorrelation(residuals[k]); significant && s.best.Value > t.searchNoise() {
			streaky = true
		}
		data := series.Values
		mean := slices.Repeat([]float64{floats.Sum(data) / float64(len(data))}, len(data))
		left := floats.Distance(data, predicted[k], 2) / floats.Distance(data, mean, 2)
		isClose = isClose && left*left < unexplained
	}
	return streaky, isClose
}

// serialCorrelation returns that of each residual with the next, Σ r[i]r[i+1] / Σ r[i]². For independent residuals
// it is about normal with mean 0 and deviation 1/√n. It is significant if it is both unlikely and large.
func serialCorrelation(residuals []float64) (serial float64, significant bool) {
	const (
		unlikely = 2.6 // standard deviations, which chance exceeds once in 200 times
		large    = 0.3
	)
	n := len(residuals)
	serial = floats.Dot(residuals[1:], residuals[:n-1]) / floats.Dot(residuals, residuals)
	return serial, serial > max(large, unlikely/math.Sqrt(float64(n)))
}
