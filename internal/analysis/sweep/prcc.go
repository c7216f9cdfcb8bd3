package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"epic/internal/operator"
)

// A Correlation is a partial rank correlation coefficient (PRCC): that between
// the ranks of an axis and of a result, once the linear effects of the ranks of
// the other axes are taken out of both (Marino, Hogue, Ray and Kirschner 2008).
type Correlation struct {
	Result, Axis int
	Samples      int // the rows in which the result is a number
	// Value is the coefficient, Lo and Hi its 95% interval by Fisher's transformation, and P the
	// two-sided p-value of Student's test. They are NaN where the samples do not determine them.
	Value, Lo, Hi, P float64
}

const (
	// maxRanked bounds the values that a Ranker holds, at 8 bytes each and as much again to rank them.
	maxRanked = 200_000_000
	// A sum of squares below this share of the total is rounding.
	negligibleShare = 1e-12
	// upperQuantile leaves 2.5% on each side, for an interval of 95%.
	upperQuantile = 0.975
)

// A Ranker gathers the rows of a sweep, since ranks need them all.
type Ranker struct {
	axes    int
	columns [][]float64
}

// NewRanker returns a ranker for the rows of s.
func (s *Sweep) NewRanker() (*Ranker, error) {
	axes, rows := len(s.varied), s.Design.Rows()
	// The regression on the axes and a constant must leave two degrees of freedom for an interval.
	fewest := int64(axes) + 3
	most := int64(maxRanked / s.Width())
	switch {
	case rows < fewest:
		return nil, fmt.Errorf("partial rank correlations of %d quantities need at least %d rows", axes, fewest)
	case rows > most:
		return nil, fmt.Errorf(
			"partial rank correlations hold all rows in memory, so they take at most %d rows of this width", most)
	}
	return &Ranker{axes: axes, columns: make([][]float64, s.Width())}, nil
}

// Add takes in the rows of a block.
func (r *Ranker) Add(b *Block) {
	for i, x := range b.Values {
		r.columns[i%b.Width] = append(r.columns[i%b.Width], x)
	}
}

// Correlations returns the coefficient of each result with each axis.
func (r *Ranker) Correlations() []Correlation {
	var all []Correlation
	ranks := make([][]float64, r.axes+1) // of each axis, and then of one result
	var ranked []int                     // the rows within which the axes have been ranked
	for result, values := range r.columns[r.axes:] {
		// Most results are numbers in the same rows, and can share the ranks of the axes.
		rows := finiteRows(values)
		if !slices.Equal(rows, ranked) {
			for axis := range r.axes {
				ranks[axis] = centredRanks(r.columns[axis], rows)
			}
			ranked = rows
		}
		ranks[r.axes] = centredRanks(values, rows)
		for axis, value := range partials(ranks) {
			c := Correlation{Result: result, Axis: axis, Samples: len(rows), Value: value}
			c.test(float64(len(rows) - r.axes - 1))
			all = append(all, c)
		}
	}
	return all
}

func finiteRows(values []float64) []int {
	var rows []int
	for row, x := range values {
		if operator.Finite(x) {
			rows = append(rows, row)
		}
	}
	return rows
}

// centredRanks ranks the values in some rows about a mean of zero. Equal values share their ranks.
func centredRanks(values []float64, rows []int) []float64 {
	type entry struct {
		value float64
		place int
	}
	sorted := make([]entry, len(rows))
	for place, row := range rows {
		sorted[place] = entry{values[row], place}
	}
	slices.SortFunc(sorted, func(a, b entry) int { return cmp.Compare(a.value, b.value) })
	ranks := make([]float64, len(rows))
	for first, end := 0, 0; first < len(sorted); first = end {
		for end < len(sorted) && sorted[end].value == sorted[first].value {
			end++
		}
		// The mean of the ranks from first to end-1, less the mean of all ranks.
		for _, e := range sorted[first:end] {
			ranks[e.place] = float64(first+end-len(sorted)) / 2
		}
	}
	return ranks
}

// partials returns the partial correlation of the last of some centred columns with each other one, or NaN
// where it is not determined.
//
// One regression of the last column on the others gives them all. Let b be its slopes, G the Gram matrix of
// the others, and U the sum of squares that is left unexplained. Column i alone explains e^2, where
// e = b[i]/sqrt(inverse(G)[i,i]), and its partial correlation is e/sqrt(e^2 + U).
func partials(columns [][]float64) []float64 {
	n := len(columns) - 1
	values := slices.Repeat([]float64{math.NaN()}, n)
	if len(columns[n]) < n+2 {
		return values
	}
	gram, moments := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		moments.SetVec(i, operator.Dot(columns[i], columns[n]))
		for j := range i + 1 {
			gram.SetSym(i, j, operator.Dot(columns[i], columns[j]))
		}
	}
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(gram) || factors.InverseTo(&inverse) != nil {
		return values
	}
	var slopes mat.VecDense
	slopes.MulVec(&inverse, moments)
	total := operator.Dot(columns[n], columns[n])
	unexplained := max(0, total-mat.Dot(&slopes, moments))
	for i := range values {
		effect := slopes.AtVec(i) / math.Sqrt(inverse.At(i, i))
		// Nothing is left to correlate if the other columns explain everything.
		if left := effect*effect + unexplained; left > negligibleShare*total {
			values[i] = effect / math.Sqrt(left)
		}
	}
	return values
}

// test fills in the interval and the p-value, given the degrees of freedom.
func (c *Correlation) test(freedom float64) {
	c.Lo, c.Hi, c.P = math.NaN(), math.NaN(), math.NaN()
	if math.IsNaN(c.Value) {
		return
	}
	t := math.Abs(c.Value) * math.Sqrt(freedom/(1-c.Value*c.Value))
	c.P = 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.CDF(-t)
	if freedom > 1 {
		// Fisher's z is nearly normal, with the variance 1/(freedom - 1).
		z := math.Atanh(c.Value)
		spread := distuv.UnitNormal.Quantile(upperQuantile) / math.Sqrt(freedom-1)
		c.Lo, c.Hi = math.Tanh(z-spread), math.Tanh(z+spread)
	}
}
