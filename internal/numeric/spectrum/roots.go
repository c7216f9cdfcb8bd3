package spectrum

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// errUnresolved reports that the roots that were found are fewer than were counted.
var errUnresolved = errors.New("the roots of the characteristic equation could not all be found")

// Limits on the collocation.
const (
	leastNodes = 12
	maxOrder   = 700 // rows of its matrix
)

// Rightmost returns roots by falling real and then imaginary part, such that no other lies further
// right: the wanted number or a few more, or where those are too far left to check, fewer. If it
// returns none, all decay. Without delays it returns every eigenvalue.
func (s Linear) Rightmost(wanted int) ([]complex128, error) {
	if len(s.Past) == 0 {
		return s.eigenvalues()
	}
	c, ok := newCharacteristic(s)
	if !ok {
		return nil, errUnresolved
	}
	delayed := s.delayedColumns()
	var best []complex128
	resolved := false
	for nodes := leastNodes; nodes == leastNodes || s.size()+nodes*len(delayed) <= maxOrder; nodes *= 2 {
		generator := s.generator(delayed, nodes)
		guesses, err := Eigenvalues(generator.RawMatrix().Rows, generator.RawMatrix().Data)
		if err != nil {
			return nil, err
		}
		found := c.refine(withoutZeros(guesses, s.Zeros), wanted)
		for _, least := range []int{wanted, 1, 0} {
			if checked, ok := c.check(found, least); ok {
				if resolved = true; len(checked) > len(best) {
					best = checked
				}
				break
			}
		}
		// There may be no more to find, so the search for them soon ends.
		if resolved && (len(best) >= wanted || nodes >= 8*wanted || 2*nodes*len(delayed) > maxOrder/3) {
			break
		}
	}
	if !resolved {
		return nil, errUnresolved
	}
	return best, nil
}

func (s Linear) eigenvalues() ([]complex128, error) {
	n, a := s.size(), s.Now
	if s.Zeros >= n {
		return nil, nil
	}
	if s.Zeros > 0 {
		u, ok := s.leftVectors()
		if !ok {
			return nil, errUnresolved
		}
		basis := u.Slice(0, n, 0, n-s.Zeros)
		a = new(mat.Dense)
		a.Product(basis.T(), s.Now, basis)
	}
	return Eigenvalues(n-s.Zeros, mat.DenseCopyOf(a).RawMatrix().Data)
}

func withoutZeros(values []complex128, zeros int) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	// A root beside the zeros may have been taken for the partner of one.
	if zeros > 0 && zeros < len(values) && values[zeros] == cmplx.Conj(values[zeros-1]) {
		values[zeros] = complex(real(values[zeros]), 0)
	}
	return values[zeros:]
}

func (s Linear) delayedColumns() []int {
	var columns []int
	for j := range s.size() {
		if slices.ContainsFunc(s.Past, func(p Lagged) bool { return mat.Norm(p.Matrix.ColView(j), 1) > 0 }) {
			columns = append(columns, j)
		}
	}
	return columns
}

// generator returns the matrix that moves the present state, and the history of the delayed
// compartments at Chebyshev's nodes. Its rightmost eigenvalues approach the roots (Breda, Maset
// and Vermiglio 2005).
func (s Linear) generator(delayed []int, nodes int) *mat.Dense {
	n := s.size()
	times, weights := make([]float64, nodes+1), make([]float64, nodes+1)
	for k := range times {
		times[k], weights[k] = s.LongestLag()*(math.Cos(math.Pi*float64(k)/float64(nodes))-1)/2, float64(1-2*(k%2))
	}
	weights[0], weights[nodes] = weights[0]/2, weights[nodes]/2
	g := mat.NewDense(n+nodes*len(delayed), n+nodes*len(delayed), nil)
	g.Copy(s.Now)
	add := func(i, j int, x float64) { g.Set(i, j, g.At(i, j)+x) }
	for d, j := range delayed {
		place := func(k int) int {
			if k == 0 {
				return j
			}
			return n + d*nodes + k - 1
		}
		for k := 1; k <= nodes; k++ {
			for l := range times {
				if l != k {
					slope := weights[l] / weights[k] / (times[k] - times[l])
					add(place(k), place(l), slope)
					add(place(k), place(k), -slope)
				}
			}
		}
		for _, p := range s.Past {
			for k, share := range interpolation(times, weights, -p.Lag) {
				for i := range n {
					add(i, place(k), share*p.Matrix.At(i, j))
				}
			}
		}
	}
	return g
}

// interpolation returns the share of each node in the value at t, by the barycentric formula.
func interpolation(times, weights []float64, t float64) []float64 {
	shares, total := make([]float64, len(times)), 0.0
	if k := slices.Index(times, t); k >= 0 {
		shares[k] = 1
		return shares
	}
	for k := range times {
		shares[k] = weights[k] / (t - times[k])
		total += shares[k]
	}
	for k := range shares {
		shares[k] /= total
	}
	return shares
}

func byFallingParts(a, b complex128) int {
	return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
}

// refine returns the rightmost roots that lie close to the guesses, a cluster more than are wanted.
func (c *characteristic) refine(guesses []complex128, wanted int) []complex128 {
	slices.SortFunc(guesses, byFallingParts)
	var found []complex128
	for _, guess := range guesses {
		if len(found) > wanted && c.apart(real(found[wanted]), real(found[len(found)-1]), wideGap) {
			break
		}
		if imag(guess) < 0 {
			continue
		}
		z, ok := c.polish(guess)
		switch {
		case !ok:
		case imag(guess) == 0:
			found = append(found, complex(real(z), 0))
		case math.Abs(imag(z)) < 1e-7*cmplx.Abs(z):
			found = append(found, complex(real(z), 0), complex(real(z), 0))
		default:
			found = append(found, z, cmplx.Conj(z))
		}
	}
	slices.SortFunc(found, byFallingParts)
	return found
}

// polish runs Newton's method until rounding stops it. A guess that moves far is an artefact of the collocation.
func (c *characteristic) polish(guess complex128) (complex128, bool) {
	if real(guess)*c.LongestLag() < -600 {
		return guess, false
	}
	z, reach := guess, 1e-3*cmplx.Abs(guess)+1e-6/c.LongestLag()
	for last := reach; last > 1e-15*cmplx.Abs(z); {
		_, slope, ok := c.at(z, 1)
		step := cmplx.Abs(1 / slope)
		if !ok || !(step < 0.98*last) {
			return z, (!ok || last < reach) && cmplx.Abs(z-guess) < reach
		}
		z, last = z-1/slope, step
	}
	return z, cmplx.Abs(z-guess) < reach
}

// The relative gaps between real parts at which a list is cut. Rounding can open a narrow one in a multiple root.
const (
	wideGap   = 1e-3
	narrowGap = 1e-7
)

func (c *characteristic) apart(right, left, gap float64) bool {
	return right-left > gap*(math.Abs(right)+1e-3/c.LongestLag())
}

// check cuts the list at a gap, and reports whether the roots right of the cut are all there.
func (c *characteristic) check(found []complex128, least int) ([]complex128, bool) {
	tried := -1
	for _, gap := range []float64{narrowGap, wideGap} {
		for k := min(least, len(found)); k <= len(found); k++ {
			last, next := 0.0, math.Inf(-1)
			if k > 0 {
				last = real(found[k-1])
			}
			if k < len(found) {
				next = real(found[k])
			}
			if !c.apart(last, next, gap) {
				continue
			}
			if k != tried {
				if count, ok := c.countRightOf(last - min((last-next)/2, 0.25/c.LongestLag())); ok && count == k {
					return found[:k], true
				}
			}
			tried = k
			break
		}
	}
	return nil, false
}
