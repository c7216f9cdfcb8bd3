package profile

import (
	"math"
	"testing"

	"epic/internal/numeric/optimize"
)

// of returns a profile that is known in closed form, from 0 with a threshold of 4.
func of(loss func(c float64) float64, step float64) Profile {
	return Profile{
		Minimise: func(c float64, _ []float64) optimize.Minimum {
			return optimize.Minimum{X: []float64{c}, Value: loss(c)}
		},
		GaveUp:    func() bool { return false },
		Best:      optimize.Minimum{X: []float64{0}, Value: loss(0)},
		Threshold: 4, Step: step, Limit: math.Copysign(90, step),
	}
}

func TestEnds(t *testing.T) {
	// This loss rises by 4 at ln 3, and by less than 1 however far c falls.
	lopsided := func(c float64) float64 { return 7 + math.Pow(math.Expm1(c), 2) }
	if end, _ := of(lopsided, 0.1).End(t.Context()); math.Abs(end-math.Log(3)) > 1e-3 {
		t.Errorf("the upper end is %g, want ln 3", end)
	}
	if end, _ := of(lopsided, -0.1).End(t.Context()); !math.IsInf(end, -1) {
		t.Errorf("the lower end is %g, want none", end)
	}
}

func TestALossWithoutValueIsALimitOnlyIfItHasNone(t *testing.T) {
	p := of(func(c float64) float64 {
		if c > 1 {
			return math.Inf(1)
		}
		return c * c
	}, 0.3)
	if end, _ := p.End(t.Context()); math.Abs(end-1) > 1e-6 {
		t.Errorf("the end is %g, want 1", end)
	}
	p.GaveUp = func() bool { return true }
	if end, _ := p.End(t.Context()); !math.IsInf(end, 1) {
		t.Errorf("the end is %g, although the loss only could not be computed there", end)
	}
}

func TestALowerPointIsReported(t *testing.T) {
	_, lowest := of(func(c float64) float64 { return (c - 1) * (c - 1) }, 1).End(t.Context())
	if lowest.Value != 0 {
		t.Errorf("the lowest loss is %g, want 0", lowest.Value)
	}
}
