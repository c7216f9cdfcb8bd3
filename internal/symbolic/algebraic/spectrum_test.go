package algebraic

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"epic/internal/symbolic/budget"
)

// A planted eigenvalue is re ± im*i, where both are polynomials in the square root of 2.
type planted struct {
	re, im string
	circle int
}

var plants = []planted{
	{"0", "", -1}, {"1", "", 0}, {"-1", "", 0}, {"-1/7", "", -1}, {"0 1", "", 1}, {"0 -1", "", 1}, {"0 1/2", "", -1},
	{"0 1e12", "", 1}, {"0 -1e-12", "", -1}, {"1 1e-30", "", 1}, {"-1 1e-30", "", -1}, {"-1 0 1", "", 0},
	{"0", "1", 0}, {"0", "0 1", 1}, {"3/5", "4/5", 0}, {"0 1/2", "0 1/2", 0}, {"0 1e-40", "1", 1},
	{"-1/7", "0 1e-25", -1}, {"-2 1", "3", 1}, {"1e-60", "1/2", -1},
}

func addMultiple(p Poly, c int64, q Poly) Poly {
	sum := make(Poly, max(len(p), len(q)))
	for k := range sum {
		sum[k] = new(big.Rat)
		if k < len(q) {
			sum[k].Mul(q[k], big.NewRat(c, 1))
		}
		if k < len(p) {
			sum[k].Add(sum[k], p[k])
		}
	}
	return sum
}

// disguise applies random similarity transformations.
func disguise(random *rand.Rand, m [][]Ratio, steps int) {
	for range steps {
		i, j, c := random.IntN(len(m)), random.IntN(len(m)), int64(2*random.IntN(2)-1)
		if i == j {
			continue
		}
		for k := range m {
			m[i][k].Num = addMultiple(m[i][k].Num, c, m[j][k].Num)
		}
		for k := range m {
			m[k][j].Num = addMultiple(m[k][j].Num, -c, m[k][i].Num)
		}
	}
}

func zeros(n int) [][]Ratio {
	m := make([][]Ratio, n)
	for i := range m {
		m[i] = make([]Ratio, n)
	}
	return m
}

// plant returns a matrix with the given eigenvalues, which is defective where it can be, and its spectrum.
func plant(random *rand.Rand, chosen []planted) ([][]Ratio, Spectrum) {
	var want Spectrum
	value := func(text string) (sum float64) {
		for k, c := range parse(text) {
			x, _ := c.Float64()
			sum += x * []float64{1, math.Sqrt2, 2}[k]
		}
		return sum
	}
	for _, p := range chosen {
		z := complex(value(p.re), value(p.im))
		if want.add(z, p.circle); p.im != "" {
			want.add(cmplx.Conj(z), p.circle)
		}
	}
	m, i := zeros(len(want.Values)), 0
	for _, p := range chosen {
		m[i][i].Num = parse(p.re)
		if i > 0 && random.IntN(2) == 0 {
			m[i-1][i].Num = parse("1 1")
		}
		i++
		if p.im != "" {
			m[i][i].Num, m[i-1][i].Num, m[i][i-1].Num = parse(p.re), parse(p.im), addMultiple(nil, -1, parse(p.im))
			i++
		}
	}
	disguise(random, m, 4*len(m))
	return m, want
}

func checkSpectrum(t *testing.T, got, want Spectrum) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-14*math.Abs(b) }
	left := slices.Clone(got.Values)
	for _, w := range want.Values {
		i := slices.IndexFunc(left, func(z complex128) bool { return near(real(z), real(w)) && near(imag(z), imag(w)) })
		if i < 0 {
			t.Fatalf("got %v, want %v", got.Values, want.Values)
		}
		left = slices.Delete(left, i, i+1)
	}
	if !slices.IsSortedFunc(got.Values, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) }) {
		t.Errorf("%v is not sorted", got.Values)
	}
	want.Values = got.Values
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

func TestPlantedSpectra(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for round := range 200 {
		var chosen []planted
		for range 1 + random.IntN(4) {
			chosen = append(chosen, slices.Repeat([]planted{plants[random.IntN(len(plants))]}, 1+random.IntN(5)/4)...)
		}
		m, want := plant(random, chosen)
		r := sqrt2()
		if round%4 == 0 { // the same matrix in a field of degree 6, and with denominators
			r = RealRoots(meter(), parse("-2 0 0 0 0 0 1"))[1]
			for i, row := range m {
				for j, f := range row {
					cubed := parse("0")
					for _, c := range f.Num {
						cubed = append(cubed, c, new(big.Rat), new(big.Rat))
					}
					m[i][j] = Ratio{product(append(cubed[1:], new(big.Rat)), parse("2 2")), parse("0 0 0 0 0 0 1 1")}
				}
			}
		}
		checkSpectrum(t, r.Spectrum(m), want)
	}
}

func TestCounts(t *testing.T) {
	m := zeros(5) // a cycle of four, whose eigenvalues are the fourth roots of 1, and a zero
	for i := range 4 {
		m[i][(i+1)%4] = Ratio{parse("0 1"), parse("3")}
	}
	want := Spectrum{
		Values:   []complex128{1, 1i, 0, -1i, -1},
		Negative: 1, Positive: 1, Zero: 1, Imaginary: 2, Complex: 2, Inside: 1, OnCircle: 4,
	}
	if got := Rational(meter(), rat("3")).Spectrum(m); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := sqrt2().Spectrum(nil); len(got.Values) != 0 {
		t.Errorf("an empty matrix has %+v", got)
	}
}

func TestLargeTridiagonal(t *testing.T) {
	const n = 40
	m, want := zeros(n), Spectrum{}
	for i := range n {
		m[i][i].Num = parse("-5")
		if i > 0 {
			m[i][i-1].Num, m[i-1][i].Num = parse("1e-9"), parse("1e9")
		}
		want.add(complex(-5+2*math.Cos(float64(i+1)*math.Pi/(n+1)), 0), 1)
	}
	checkSpectrum(t, sqrt2().Spectrum(m), want)
}

func randomPoly(random *rand.Rand, degree, digits int) Poly {
	p := make(Poly, degree+1)
	for k := range p {
		text := []byte{"+-"[random.IntN(2)], '1'}
		for range digits - 1 {
			text = append(text, byte('0'+random.IntN(10)))
		}
		p[k] = rat(string(text))
	}
	return p
}

func BenchmarkSpectrum(b *testing.B) {
	for _, c := range []struct {
		name              string
		n, degree, digits int
		singular          bool
	}{
		{"rational8", 8, 1, 6, false}, {"quartic8", 8, 4, 12, false}, {"singularQuartic8", 8, 4, 12, true},
		{"degree30", 12, 30, 500, false}, {"singularDegree10", 12, 10, 100, true},
		{"rational64", 64, 1, 6, false}, {"singular64", 64, 1, 6, true}, {"quadratic64", 64, 2, 6, false},
	} {
		random := rand.New(rand.NewPCG(3, 3))
		p, den, m := randomPoly(random, c.degree, c.digits), randomPoly(random, c.degree-1, c.digits), zeros(c.n)
		p[0].Neg(p[c.degree])
		for i, row := range m {
			for j := range row {
				row[j] = (Ratio{randomPoly(random, c.degree-1, c.digits), den})
				if c.singular && i == c.n-1 {
					row[j].Num = addMultiple(m[0][j].Num, 1, m[1][j].Num)
				}
			}
		}
		b.Run(c.name, func(b *testing.B) {
			work := meter()
			for b.Loop() {
				work = meter()
				RealRoots(work, p)[0].Spectrum(m)
			}
			b.ReportMetric(float64(work.Used()/budget.Microsecond), "charged-µs")
		})
	}
}
