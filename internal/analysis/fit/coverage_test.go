package fit

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

var trials = flag.Int("trials", 80, "simulated outbreaks for each kind of error in TestCoverage")

// Intervals must hold the true values about as often as they claim. The SIS
// epidemic is logistic, so the data come from a formula and not from the integrator.
func TestCoverage(t *testing.T) {
	const beta, gamma = 0.9, 0.3
	truth := func(t float64) float64 {
		level := 1000 * (1 - gamma/beta)
		return level / (1 + (level/20-1)*math.Exp(-(beta-gamma)*t))
	}
	random := rand.New(rand.NewPCG(1, 2))
	poisson := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	for kind, draw := range []func(mean float64) float64{
		Normal:    func(mean float64) float64 { return mean + 30*random.NormFloat64() },
		Lognormal: func(mean float64) float64 { return mean * math.Exp(0.2*random.NormFloat64()) },
		Poisson:   poisson,
		NegativeBinomial: func(mean float64) float64 {
			return poisson(distuv.Gamma{Alpha: 20, Beta: 20 / mean, Src: random}.Rand())
		},
	} {
		covered := map[string]int{}
		for range *trials {
			s := setup{
				model:    "I' = beta*I*(1 - I/1000) - gamma*I; I(0) = 20; beta = 2; gamma = 1",
				estimate: "beta gamma", observe: "I", errors: Errors(kind),
				table: tabulate(30, func(t float64) float64 { return draw(truth(t)) }),
			}
			for _, profile := range []bool{false, true} {
				s.Options = Options{Starts: 1, Profile: profile}
				r := s.fit(t)
				for i, e := range append(r.Estimates, *r.R0) {
					name := fmt.Sprintf("%s, profile %v", e.Name, profile)
					covered[name] += 0
					if want := []float64{beta, gamma, beta / gamma}[i]; e.Interval.Lo <= want && want <= e.Interval.Hi {
						covered[name]++
					}
				}
			}
		}
		t.Log(Errors(kind), covered)
		byChance := math.Sqrt(Level * (1 - Level) / float64(*trials))
		for name, count := range covered {
			if share := float64(count) / float64(*trials); math.Abs(share-Level) > 0.01+2.5*byChance {
				t.Errorf("with %s errors, %.1f%% of the intervals of %s cover it", Errors(kind), 100*share, name)
			}
		}
	}
}
