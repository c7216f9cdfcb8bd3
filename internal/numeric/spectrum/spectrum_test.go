package spectrum

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestEigenvalues(t *testing.T) {
	got, err := Eigenvalues(3, []float64{-1, -2, 0, 2, -1, 0, 7, 7, 3})
	want := []complex128{3, -1 + 2i, -1 - 2i}
	if err != nil || !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-14 }) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := Eigenvalues(0, nil); len(got) > 0 || err != nil {
		t.Errorf("size zero: got %v, %v", got, err)
	}
	if _, err := Eigenvalues(2, []float64{1, math.NaN(), 1, 1}); err == nil {
		t.Error("NaN is accepted")
	}
}

func scalar(now, past, lag float64) Linear {
	return Linear{Now: mat.NewDense(1, 1, []float64{now}), Past: []Lagged{{lag, mat.NewDense(1, 1, []float64{past})}}}
}

// The roots of z + exp(-z) are the values of Lambert's W at -1.
func TestLambert(t *testing.T) {
	roots, err := scalar(0, -1, 1).Rightmost(3)
	want := []complex128{-0.3181315052047641 + 1.3372357014306895i, -2.062277729598284 + 7.588631178472513i}
	if err != nil || len(roots) != 4 || cmplx.Abs(roots[0]-want[0]) > 1e-14 || cmplx.Abs(roots[2]-want[1]) > 1e-13 {
		t.Errorf("roots %v (%v), want %v and their conjugates", roots, err, want)
	}
}

// A pair of roots of z + a + b*exp(-z*lag) crosses the axis at each lag of (acos(-a/b) + 2*pi*k)/sqrt(b^2 - a^2) (Hayes 1950).
func TestHayes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a, lag := 3*random.Float64(), math.Exp(8*random.Float64()-3)
		b := a + 3*random.Float64()
		want := 2 * int(math.Ceil((lag*math.Sqrt(b*b-a*a)-math.Acos(-a/b))/(2*math.Pi)))
		if got := scalar(-a, -b, lag).Count(); !got.Clear || got.Growing != want {
			t.Fatalf("a = %v, b = %v, lag = %v: %+v, want %d growing", a, b, lag, got, want)
		}
	}
}

// Mixing scalar equations by a change of basis keeps their roots, a zero among them.
func TestMixedSystem(t *testing.T) {
	basis := mat.NewDense(4, 4, []float64{1, 2, 0, 1, 0, 1, 3, 1, 2, 0, 1, 5, 1, 1, 1, 0})
	mixed := func(diagonal ...float64) *mat.Dense {
		var inverse, m mat.Dense
		if err := inverse.Inverse(basis); err != nil {
			t.Fatal(err)
		}
		m.Product(basis, mat.NewDiagDense(4, diagonal), &inverse)
		return &m
	}
	s := Linear{Now: mixed(0, 0, 0, -500), Past: []Lagged{{1, mixed(-1, 0, 0, 0)}, {2, mixed(0, -math.Pi/4, 0, 0)}}, Zeros: 1}
	roots, err := s.Rightmost(4)
	if err != nil || len(roots) < 4 || cmplx.Abs(roots[0]-complex(0, math.Pi/4)) > 1e-10 || math.Abs(real(roots[2])+0.3181315052047641) > 1e-10 {
		t.Errorf("roots %v (%v)", roots, err)
	}
}

// The root of z + 1000 + 500*exp(-10*z) that is furthest right has hundreds close behind it.
func TestStiffCount(t *testing.T) {
	if got := scalar(-1000, -500, 10).Count(); !got.Clear || got.Growing != 0 {
		t.Errorf("%+v, want none growing", got)
	}
}

// z - a + a*exp(-4*z) has a root at zero for every a, and a positive one exactly if its slope there, 1 - 4*a, is negative.
func TestRootThatStaysAtZero(t *testing.T) {
	for a := 1e-6; a < 10; a *= 1.3 {
		want := Count{}
		if 4*a > 1 {
			want.Growing = 1
		}
		if got := scalar(a, -math.Nextafter(a, 0), 4).Count(); got != want {
			t.Errorf("a = %v: %+v, want %+v", a, got, want)
		}
	}
}

func TestMissedRootIsNoticed(t *testing.T) {
	c, _ := newCharacteristic(scalar(0, -1, 1))
	second := -2.062277729598284 + 7.588631178472513i
	if _, ok := c.check([]complex128{second, cmplx.Conj(second)}, 1); ok {
		t.Error("a list without the rightmost pair passes the check")
	}
}
