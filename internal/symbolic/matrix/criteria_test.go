package matrix_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// TestCriteria multiplies out polynomials whose roots are known, some of them on the border.
func TestCriteria(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	f := field.New(budget.New(context.Background(), budget.Unlimited))
	z, verdicts := poly.Variable(0), map[bool]int{}
	for range 1000 {
		discrete, stable, p := rng.IntN(2) == 0, true, poly.Int(1)
		for range 1 + rng.IntN(3) {
			// The roots are (re ± im*i)/5.
			re, im := rng.Int64N(8)-5, rng.Int64N(2)*rng.Int64N(5)
			factor := f.Sub(f.Scale(z, big.NewInt(5)), poly.Int(re))
			if im != 0 {
				factor = f.Add(f.Mul(factor, factor), poly.Int(im*im))
			}
			p, stable = f.Mul(p, factor), stable && (discrete && re*re+im*im < 25 || !discrete && re < 0)
		}
		var monic []poly.Frac
		for _, c := range p.Coeffs(0) {
			monic = append(monic, f.Quo(c, p.Coeffs(0)[p.Degree(0)]))
		}
		fails := func(x poly.Frac) bool { return x.Num().LeadSign() <= 0 }
		got := !slices.ContainsFunc(matrix.Criteria(f, monic, discrete), fails)
		if verdicts[got]++; got != stable {
			t.Errorf("%v, discrete %v: stable is %v", p, discrete, got)
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
