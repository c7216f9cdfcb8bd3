package bifurcate

import (
	"math"
	"slices"

	"epic/internal/operator"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A face is the equilibrium equations with some compartments held: those that stay zero once they
// are, and those that span a family. A curve on a face is regular where others branch off the face.
//
// A vector has an entry for each moving compartment and then one for the parameter.
type face struct {
	*problem
	moving   []int
	free     []int
	infected []int // those that move, are positive, and so are wanted to a relative precision
	place    []int // of each compartment and then the parameter in a vector, or -1
}

// staysPut reports whether the held compartments have no change, whatever the others are.
func (p *problem) staysPut(s sample, held []int, i int) bool {
	x := slices.Clone(s.x)
	for _, shift := range []float64{0.013, 0.0071} {
		for j := range x {
			if !slices.Contains(held, j) {
				x[j] = s.x[j] + shift*(1+math.Sin(float64(j))/2)*p.typical[j]
			}
		}
		if p.set(p.equations, s.p+shift*p.span(s.p)/10).At(0, x)[i] != 0 {
			return false
		}
	}
	return true
}

// faceOf returns the face on which s lies. In a family it moves s to the initial values.
func (p *problem) faceOf(s *sample) *face {
	f := &face{problem: p}
	var held []int
	for i, x := range s.x {
		if x == 0 {
			held = append(held, i)
		}
	}
	for count := -1; count != len(held); {
		count = len(held)
		all := slices.Clone(held)
		held = slices.DeleteFunc(held, func(i int) bool { return !p.staysPut(*s, all, i) })
	}
	for i := range s.x {
		others := slices.DeleteFunc(slices.Clone(held), func(j int) bool { return j == i || slices.Contains(f.free, j) })
		if !slices.ContainsFunc(append(others, i), func(j int) bool { return !p.staysPut(*s, others, j) }) {
			f.free = append(f.free, i)
		}
	}
	for _, i := range f.free {
		s.x[i] = p.equations.Initial[i]
	}
	f.hold(append(held, f.free...))
	f.infected = slices.DeleteFunc(slices.Clone(f.moving), func(i int) bool { return !p.structure.IsInfected(i) || p.floor[i] != 0 || s.x[i] <= 0 })
	return f
}

func (f *face) hold(held []int) {
	for i := range f.floor {
		if f.place = append(f.place, -1); !slices.Contains(held, i) {
			f.place[i], f.moving = len(f.moving), append(f.moving, i)
		}
	}
	f.place = append(f.place, len(f.moving))
}

// stateReach is the relative change of a compartment that counts as much as the whole range.
const stateReach = 4

// units returns the size of a step of length 1 in each entry of a vector.
func (f *face) units(s sample) []float64 {
	var units []float64
	for _, i := range f.moving {
		units = append(units, stateReach*(math.Abs(s.x[i])+f.typical[i]/20))
	}
	return append(units, f.span(s.p))
}

func (f *face) moved(s sample, by float64, v []float64) sample {
	next := sample{p: s.p + by*v[len(f.moving)], x: slices.Clone(s.x)}
	for k, i := range f.moving {
		next.x[i] += by * v[k]
	}
	return next
}

func (f *face) chord(from, to sample) []float64 {
	var v []float64
	for _, i := range f.moving {
		v = append(v, to.x[i]-from.x[i])
	}
	return append(v, to.p-from.p)
}

// dot is the inner product in the given units.
func dot(a, b, units []float64) float64 {
	sum := 0.0
	for k, unit := range units {
		sum += a[k] / unit * (b[k] / unit)
	}
	return sum
}

func length(v, units []float64) float64 { return math.Sqrt(dot(v, v, units)) }

func cosine(a, b, units []float64) float64 {
	return dot(a, b, units) / (length(a, units) * length(b, units))
}

// solve returns the vector that the Jacobian at s takes to the first entries of right, and whose
// product with normal is the last.
func (f *face) solve(s sample, normal, units, right []float64) ([]float64, bool) {
	n := len(units)
	m := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
	for k, slope := range f.set(f.slopes, s.p).At(0, s.x) {
		if row, column := f.place[f.entries[k].Row], f.place[f.entries[k].Column]; row >= 0 && column >= 0 {
			if math.IsNaN(slope) && column == n-1 {
				slope = f.difference(s, f.entries[k].Row)
			}
			m.Data[row*n+column] = slope * units[column]
		}
	}
	floats.DivTo(m.Data[n*(n-1):], normal, units)
	for i := range n {
		row := m.Data[i*n:][:n]
		scale := 1 / floats.Norm(row, math.Inf(1))
		floats.Scale(scale, row)
		right[i] *= scale
	}
	pivots := make([]int, n)
	if operator.FirstNonFinite(m.Data) >= 0 || !lapack64.Getrf(m, pivots) {
		return nil, false
	}
	lapack64.Getrs(blas.NoTrans, m, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: right}, pivots)
	floats.Mul(right, units)
	return right, operator.FirstNonFinite(right) < 0
}

// difference estimates the derivative of a rate by the parameter where its formula fails, as that of I^p does at I = 0.
func (f *face) difference(s sample, i int) float64 {
	step := 1e-7 * f.span(s.p)
	ahead := f.set(f.equations, s.p+step).At(0, s.x)[i]
	return (ahead - f.set(f.equations, s.p).At(0, s.x)[i]) / step
}

// tangent returns the direction of the curve at s, of length 1 and on the side of the one given.
func (f *face) tangent(s sample, side []float64) ([]float64, bool) {
	units := f.units(s)
	right := make([]float64, len(units))
	right[len(right)-1] = 1
	t, ok := f.solve(s, side, units, right)
	if ok {
		floats.Scale(1/length(t, units), t)
	}
	return t, ok
}

// correct returns the equilibrium that Newton's method reaches from s, at right angles to normal.
func (f *face) correct(s sample, normal []float64) (sample, bool) {
	units, last := f.units(s), math.Inf(1)
	for range 12 {
		residuals, right := f.set(f.equations, s.p).At(0, s.x), make([]float64, len(units))
		for k, i := range f.moving {
			right[k] = -residuals[i]
		}
		if floats.Norm(right, 1) == 0 {
			return s, true
		}
		step, ok := f.solve(s, normal, units, right)
		if !ok {
			return s, false
		}
		size := length(step, units)
		for _, i := range f.infected {
			size = max(size, 1e-6*math.Abs(step[f.place[i]])/(math.Abs(s.x[i])+1e-300))
		}
		if size > 0.7*last {
			return s, size < 1e-9 // rounding has brought it to a halt
		}
		if s, last = f.moved(s, 1, step), size; size < 1e-12 {
			return s, true
		}
	}
	return s, false
}

func (f *face) between(a, b sample, share float64) (sample, bool) {
	chord, units := f.chord(a, b), f.units(a)
	guess := f.moved(a, share, chord)
	s, ok := f.correct(guess, chord)
	return s, ok && length(f.chord(guess, s), units) <= 0.5*length(chord, units)+1e-14
}

// alongParameter returns the vector in which only the parameter changes.
func (f *face) alongParameter() []float64 {
	v := make([]float64, len(f.moving)+1)
	v[len(f.moving)] = 1
	return v
}
