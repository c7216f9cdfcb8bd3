package spectrum

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"epic/internal/symbolic/matrix"

	"gonum.org/v1/gonum/mat"
)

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

// A pair of roots of z + a + b*exp(-z*lag) crosses the axis at each lag of
// (acos(-a/b) + 2*pi*k)/sqrt(b^2 - a^2) (Hayes 1950).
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
	past := []Lagged{{1, mixed(-1, 0, 0, 0)}, {2, mixed(0, -math.Pi/4, 0, 0)}}
	s := Linear{Now: mixed(0, 0, 0, -500), Past: past, Zeros: 1}
	roots, err := s.Rightmost(4)
	if err != nil || len(roots) < 4 {
		t.Fatalf("roots %v (%v)", roots, err)
	}
	if cmplx.Abs(roots[0]-complex(0, math.Pi/4)) > 1e-10 || math.Abs(real(roots[2])+0.3181315052047641) > 1e-10 {
		t.Errorf("roots %v (%v)", roots, err)
	}
}

// The root of z + 1000 + 500*exp(-10*z) that is furthest right has hundreds close behind it.
func TestStiffCount(t *testing.T) {
	if got := scalar(-1000, -500, 10).Count(); !got.Clear || got.Growing != 0 {
		t.Errorf("%+v, want none growing", got)
	}
}

// z - a + a*exp(-4*z) has a root at zero for every a, and a positive one exactly if its slope
// there, 1 - 4*a, is negative.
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
	if _, ok := c.confirm([]complex128{second, cmplx.Conj(second)}, 1); ok {
		t.Error("a list without the rightmost pair passes the check")
	}
}

// The zero solution of x' = -x(t - lag) is stable exactly if the lag is below pi/2.
func TestJudge(t *testing.T) {
	for lag, want := range map[float64]matrix.Stability{1.57: matrix.Stable, math.Pi / 2: "", 1.571: matrix.Unstable} {
		if got, roots, listed := scalar(0, -1, lag).Judge(1); got != want || !listed {
			t.Errorf("lag %v: %q with the roots %v, want %q", lag, got, roots, want)
		}
	}
}

func TestAddGroupsByLag(t *testing.T) {
	s := Linear{Now: mat.NewDense(1, 1, nil)}
	for _, term := range [][2]float64{{0, -1}, {2, 3}, {5, 0}, {2, 4}} {
		s.Add(0, 0, term[0], term[1])
	}
	if s.Now.At(0, 0) != -1 || s.LongestLag() != 2 || len(s.Past) != 1 || s.Past[0].Matrix.At(0, 0) != 7 {
		t.Errorf("got %+v, want x' = -x + 7*x(t - 2)", s)
	}
}

// The matrix is that of x” = -x with units that differ by a factor of 2^40.
func TestBalanceKeepsTheRoots(t *testing.T) {
	s := Linear{Now: mat.NewDense(2, 2, []float64{0, 0x1p40, -0x1p-40, 0})}
	s.Balance()
	roots, err := s.Rightmost(0)
	if err != nil || s.scale() > 2 || cmplx.Abs(roots[0]-1i) > 1e-15 {
		t.Errorf("roots %v (%v) under the bound %v", roots, err, s.scale())
	}
}
