package sweep_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"epic/internal/analysis/sweep"
	"epic/internal/dsl"
)

func unit(name string, count int) sweep.Axis {
	return sweep.Axis{Name: name, From: new(big.Rat), To: big.NewRat(1, 1), Count: count}
}

func newSweep(t *testing.T, text, show string, samples int64, axes ...sweep.Axis) *sweep.Sweep {
	t.Helper()
	p, err := dsl.Parse([]dsl.File{{Name: "m.epi", Data: []byte(text)}})
	if err != nil {
		t.Fatal(err)
	}
	columns, badShow := p.Columns("--show", show)
	design, badDesign := sweep.NewDesign(axes, samples, 1)
	if err := errors.Join(badShow, badDesign); err != nil {
		t.Fatal(err)
	}
	request := sweep.Request{Design: design, Until: func() (float64, error) { return 1, nil }}
	for _, c := range columns {
		request.Show = append(request.Show, c.Expr)
	}
	s, err := sweep.New(t.Context(), p.Model, request)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t *testing.T, s *sweep.Sweep, take func(*sweep.Block)) {
	t.Helper()
	err := s.Run(t.Context(), sweep.Span{To: s.Design.Rows()}, 3, sweep.Consumer{Take: func(b *sweep.Block) error {
		take(b)
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
}

func TestGridPointsAreRoundedOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := big.NewRat(rapid.Int64Range(-999, 999).Draw(t, "from"), 1000)
		width := big.NewRat(rapid.Int64Range(1, 9999).Draw(t, "width"), 700)
		count := rapid.IntRange(2, 5000).Draw(t, "count")
		axis := sweep.Axis{Name: "a", From: from, To: new(big.Rat).Add(from, width), Count: count}
		d, err := sweep.NewDesign([]sweep.Axis{axis}, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		k := rapid.IntRange(0, count-1).Draw(t, "k")
		exact := big.NewRat(int64(k), int64(count-1))
		if want, _ := exact.Add(from, exact.Mul(exact, width)).Float64(); d.Point(0, k) != want {
			t.Fatalf("got %v, want %v", d.Point(0, k), want)
		}
	})
}

func TestEachStratumHasOneSample(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 1500).Draw(t, "samples")
		d, _ := sweep.NewDesign([]sweep.Axis{unit("a", 0), unit("b", 0)}, int64(n), rapid.Uint64().Draw(t, "seed"))
		taken, values := [2][]bool{make([]bool, n), make([]bool, n)}, make([]float64, 2)
		for row := range d.Rows() {
			d.At(row, values)
			for axis, x := range values {
				taken[axis][int(x*float64(n))] = true
			}
		}
		if slices.Contains(slices.Concat(taken[0], taken[1]), false) {
			t.Fatal("a stratum is empty")
		}
	})
}

// Under independent shuffles the correlation of two axes has the mean 0 and the variance 1/(n-1).
func TestAxesAreIndependent(t *testing.T) {
	for _, n := range []int{10, 100, 1000} {
		var scores []float64
		for seed := range uint64(400) {
			d, _ := sweep.NewDesign([]sweep.Axis{unit("a", 0), unit("b", 0)}, int64(n), seed)
			a, b, values := make([]float64, n), make([]float64, n), make([]float64, 2)
			for row := range n {
				d.At(int64(row), values)
				a[row], b[row] = values[0], values[1]
			}
			scores = append(scores, stat.Correlation(a, b, nil)*math.Sqrt(float64(n-1)))
		}
		if mean, spread := stat.MeanStdDev(scores, nil); math.Abs(mean) > 0.2 || math.Abs(spread-1) > 0.15 {
			t.Errorf("%d samples: the scores have the mean %.2f and the spread %.2f", n, mean, spread)
		}
	}
}

// The expected coefficient is the textbook's, from three plain rank correlations.
func TestPartialRankCorrelation(t *testing.T) {
	const show = "floor(9*a) + sin(7*b), 1, if(a < 0.2, 0/(a - a), b)"
	s := newSweep(t, "x' = a + b", show, 60, unit("a", 0), unit("b", 0))
	ranker, err := s.NewRanker()
	if err != nil {
		t.Fatal(err)
	}
	var ranks [3][]float64
	var values []float64
	run(t, s, func(b *sweep.Block) {
		ranker.Add(b)
		values = append(values, b.Values...)
	})
	for column := range ranks {
		for row := range slices.Chunk(values, 5) {
			rank := 0.0
			for other := range slices.Chunk(values, 5) {
				if other[column] < row[column] {
					rank++
				}
			}
			ranks[column] = append(ranks[column], rank)
		}
	}
	r := func(i, j int) float64 { return stat.Correlation(ranks[i], ranks[j], nil) }
	want := (r(1, 2) - r(0, 1)*r(0, 2)) / math.Sqrt((1-r(0, 1)*r(0, 1))*(1-r(0, 2)*r(0, 2)))
	all := ranker.Correlations()
	if c := all[1]; !(math.Abs(c.Value-want) < 1e-12 && c.Lo < want && want < c.Hi && c.P < 0.01) {
		t.Errorf("got %+v, want %v", c, want)
	}
	if !math.IsNaN(all[2].Value) {
		t.Errorf("a constant has the coefficient %v", all[2].Value)
	}
	if c := all[5]; c.Samples != 48 || !(c.Value > 1-1e-12) || !math.IsNaN(all[4].Value) {
		t.Errorf("a result that is b, in 48 rows, has %+v", all[4:])
	}
}

func TestRowsComeInOrderInConstantMemory(t *testing.T) {
	s := newSweep(t, "x' = -a*x; x(0) = b", "x", 0, unit("a", 500), unit("b", 600))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	next := int64(0)
	run(t, s, func(b *sweep.Block) {
		for ; next < b.To; next++ {
			a, start := float64(next/600)/499, float64(next%600)/599
			row := b.Row(next)
			if row[0] != a || row[1] != start || !(math.Abs(row[2]-start*math.Exp(-a)) < 1e-8) {
				t.Errorf("row %d is %v", next, row)
				return
			}
		}
	})
	runtime.ReadMemStats(&after)
	if spent := after.TotalAlloc - before.TotalAlloc; next != 300_000 || spent > 3<<20 {
		t.Errorf("%d rows took %d bytes", next, spent)
	}
}

func TestRunEndsEarly(t *testing.T) {
	s := newSweep(t, "x' = -a*x; x(0) = 1", "x", 0, unit("a", 1<<30))
	all, full := sweep.Span{To: s.Design.Rows()}, errors.New("the disk is full")
	failing := sweep.Consumer{Take: func(*sweep.Block) error { return full }}
	if err := s.Run(t.Context(), all, 2, failing); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelling := sweep.Consumer{Take: func(*sweep.Block) error {
		cancel()
		return nil
	}}
	if err := s.Run(ctx, all, 2, cancelling); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

func TestTheDecadesOfALogarithmicGridAreExact(t *testing.T) {
	axis := sweep.Axis{Name: "a", From: big.NewRat(1, 1000), To: big.NewRat(100, 1), Count: 6, Log: true}
	d, err := sweep.NewDesign([]sweep.Axis{axis}, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range []float64{0.001, 0.01, 0.1, 1, 10, 100} {
		if got := d.Point(0, k); got != want {
			t.Errorf("point %d is %v, want %v", k, got, want)
		}
	}
}

// The solution x = a*t - t^2 has its peak a^2/4 at t = a/2, and ends at a - 1.
func TestAColumnMayMixItsSources(t *testing.T) {
	axis := sweep.Axis{Name: "a", List: []*big.Rat{big.NewRat(1, 2), big.NewRat(3, 2)}}
	s := newSweep(t, "x' = a - 2*t; assume x real", "peak(x)/a^2, a/peak_time(x), peak(x) - x", 0, axis)
	var got []float64
	run(t, s, func(b *sweep.Block) { got = append(got, b.Values...) })
	want := []float64{0.5, 0.25, 2, 0.5625, 1.5, 0.25, 2, 0.0625}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The solution 1/(1 - 3*a*t) has a pole before t = 1 if a is above 1/3.
func TestAFailedRowKeepsWhatNeedsNoRun(t *testing.T) {
	s := newSweep(t, "x' = 3*a*x^2; x(0) = 1", "x, 2*a", 0, unit("a", 11))
	var tally sweep.Tally
	run(t, s, func(b *sweep.Block) {
		tally.Add(b, 1)
		for row := range slices.Chunk(b.Values, b.Width) {
			if math.IsNaN(row[1]) != (row[0] > 1.0/3) || row[2] != 2*row[0] {
				t.Errorf("a row is %v", row)
			}
		}
	})
	if tally.Rows != 11 || tally.Failed != 7 || tally.Empty != 0 || tally.First[0].At[0] != 0.4 {
		t.Errorf("the tally is %+v", tally)
	}
}
