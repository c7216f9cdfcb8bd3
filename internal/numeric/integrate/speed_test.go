package integrate_test

import (
	"fmt"
	"testing"

	"epic/internal/numeric/integrate"
)

const mrsa = `
H' = beta_h/N*(N - C - H)*H - (d_h + a_h)*H
C' = beta_c/N*(N - C - H)*C - (d_c + a_c)*C
N = 400; beta_h = 0.4; beta_c = 0.45; d_h = 1/5; d_c = 1/7; a_h = 0.1; a_c = 0.1
H(0) = 1; C(0) = 1`

const eightCompartments = `
force = beta*(I + eta*A + theta*P)/N
S' = omega*R - force*S
E' = force*S - sigma*E
P' = p*sigma*E - delta*P
A' = (1 - p)*sigma*E - gamma*A
I' = delta*P - (gamma + h)*I
H' = h*I - (rho + m)*H
R' = gamma*(A + I) + rho*H - omega*R
D' = m*H
N = 1e6; beta = 0.4; eta = 0.5; theta = 0.8; omega = 1/180; sigma = 1/3; p = 0.6
delta = 1/2; gamma = 1/6; h = 0.02; rho = 0.1; m = 0.01
S(0) = 999990; E(0) = 10; P(0) = 0; A(0) = 0; I(0) = 0; H(0) = 0; R(0) = 0; D(0) = 0`

// benchmarkYear times runs over 365 days, with rows at the given times.
func benchmarkYear(b *testing.B, options integrate.Options, times integrate.Times) {
	for _, c := range []struct{ name, text string }{{"mrsa", mrsa}, {"eight", eightCompartments}} {
		b.Run(c.name, func(b *testing.B) {
			r := newRunner(b, c.text, options)
			b.ReportAllocs()
			for b.Loop() {
				if err := r.Sample(b.Context(), times, func(float64, []float64) error { return nil }); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(r.Stats.Steps), "steps")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*r.Stats.Steps), "ns/step")
		})
	}
}

func BenchmarkRK4(b *testing.B) {
	benchmarkYear(b, integrate.Options{Method: integrate.RK4, Step: 0.05}, integrate.List{365})
}

func BenchmarkAdaptive(b *testing.B) { benchmarkYear(b, integrate.Options{}, integrate.List{365}) }

func BenchmarkAdaptiveDaily(b *testing.B) {
	benchmarkYear(b, integrate.Options{}, integrate.Every(1, 365))
}

// BenchmarkWave follows an epidemic along a row of places. Fast travel makes it stiff.
func BenchmarkWave(b *testing.B) {
	for _, travel := range []string{"1", "1e4"} {
		for _, places := range []int{500, 5000} {
			b.Run(fmt.Sprintf("D=%s/compartments=%d", travel, 2*places), func(b *testing.B) {
				r := newRunner(b, fmt.Sprintf(`n = %d; D = %s
for i in 1..n: S[i]' = -S[i]*I[i]
for i in 1..n: I[i]' = S[i]*I[i] - I[i]/2 + D*(I[max(i-1, 1)] - 2*I[i] + I[min(i+1, n)])
for i in 1..n: S[i](0) = 1
I[1](0) = 0.01`, places, travel), auto)
				for b.Loop() {
					if _, err := r.Final(b.Context(), 20); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(r.Stats.Steps), "steps")
			})
		}
	}
}
