package algebraic

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A Spectrum describes the eigenvalues of a matrix. The counts are exact, with multiplicity.
type Spectrum struct {
	// Values are rounded, and a part is 0 only if it truly is. They are
	// sorted by real part and then by imaginary part, both descending.
	Values []complex128

	Negative, Positive int // by the sign of the real part
	Zero, Imaginary    int // with a real part of 0: those that are 0, and the others
	Complex            int // not real

	Inside, OnCircle, Outside int // against the unit circle
}

// Spectrum returns the eigenvalues of a square matrix of functions, taken at r.
func (r *Root) Spectrum(matrix [][]Ratio) Spectrum {
	// The eigenvalues are those of the diagonal blocks of the block-triangular form.
	var s Spectrum
	for _, members := range r.ring.Blocks(len(matrix), func(i, j int) bool {
		return len(matrix[i][j].Num) > 0 && r.Sign(matrix[i][j]) != 0
	}) {
		for _, e := range r.eigenvalues(poly.Submatrix(matrix, members)) {
			switch {
			case imag(e.value) == 0:
				s.add(e.value, e.circle)
			case imag(e.value) > 0: // Its conjugate is taken from it, so that the two are rounded alike.
				s.add(e.value, e.circle)
				s.add(cmplx.Conj(e.value), e.circle)
			}
		}
	}
	slices.SortFunc(s.Values, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	return s
}

// add counts an eigenvalue. circle is the sign of its magnitude less 1.
func (s *Spectrum) add(value complex128, circle int) {
	s.Values = append(s.Values, value)
	switch {
	case real(value) < 0:
		s.Negative++
	case real(value) > 0:
		s.Positive++
	case value == 0:
		s.Zero++
	default:
		s.Imaginary++
	}
	if imag(value) != 0 {
		s.Complex++
	}
	switch circle {
	case -1:
		s.Inside++
	case 0:
		s.OnCircle++
	default:
		s.Outside++
	}
}

// startingPrecision returns the bits to try first for the roots of a polynomial of degree n. It allows
// for the few that each degree usually loses, and is a whole number of words.
func startingPrecision(n int) int { return (128 + 4*n + 63) &^ 63 }

// eigenvalues returns those of an irreducible block. Exact work is cheap if the entries are rational.
// Otherwise it is in a number field, so bounds are tried first. They decide unless an eigenvalue is
// repeated, or lies on the imaginary axis or the unit circle.
func (r *Root) eigenvalues(block [][]Ratio) []eigenvalue {
	n := len(block)
	if n == 1 {
		return []eigenvalue{r.soleEigenvalue(block[0][0])}
	}
	bits := startingPrecision(n)
	entries := r.estimateMatrix(block, bits)
	hints := floatEigenvalues(r.ring.Meter, entries)
	usesRoot := func(f Ratio) bool { return !f.isConst() }
	if r.exact != nil || !slices.ContainsFunc(slices.Concat(block...), usesRoot) {
		return r.exactRoots(r.rationalCharPoly(block), hints)
	}
	finder := rootFinder{meter: r.ring.Meter}
	finder.start(r.inexactCharPoly(entries, bits), hints)
	roots, ok := finder.run(trialSweeps)
	if !ok && r.bracket.p.degree() > smallField {
		// Exact work in a large field is so dear that a second, much finer try is worth its cost.
		finder.sharpen(r.inexactCharPoly(r.estimateMatrix(block, 5*bits), 5*bits))
		roots, ok = finder.run(4 * trialSweeps)
	}
	if ok {
		return roots
	}
	return r.exactRoots(r.charPoly(block), hints)
}

// soleEigenvalue returns the eigenvalue of a block of one entry.
func (r *Root) soleEigenvalue(f Ratio) eigenvalue {
	x := r.Float(f)
	e := eigenvalue{value: complex(x, 0), circle: cmp.Compare(math.Abs(x), 1)}
	if e.circle == 0 {
		// It rounds to 1 or -1, so the exact sign of |f| - 1 must decide.
		magnitude := r.ring.Times(f.frac(r.ring), poly.Int(int64(x)).Frac())
		excess := r.ring.Minus(magnitude, poly.Int(1).Frac())
		e.circle = r.Sign(Ratio{integersOf(excess.Num()).rationals(), integersOf(excess.Den()).rationals()})
	}
	return e
}

// estimateMatrix returns each entry at r with a relative error below 2^-bits.
func (r *Root) estimateMatrix(block [][]Ratio, bits int) [][]*big.Float {
	entries := make([][]*big.Float, len(block))
	for i, row := range block {
		entries[i] = make([]*big.Float, len(row))
		for j, f := range row {
			entries[i][j] = r.estimate(f, bits)
		}
	}
	return entries
}

// topExponent returns the least power of 2 above the magnitudes of the numbers, which are not all 0.
func topExponent(numbers []*big.Float) int {
	top := math.MinInt32
	for _, x := range numbers {
		if x.Sign() != 0 {
			top = max(top, x.MantExp(nil))
		}
	}
	return top
}

// floatEigenvalues returns rough eigenvalues, none of them 0, as hints for Aberth's iteration. They affect
// only the time taken. The matrix is scaled by a power of 2 into the range of a float64.
func floatEigenvalues(m *budget.Meter, entries [][]*big.Float) []wide {
	const (
		negligibleBits = 400     // An entry so far below the largest counts as 0, lest products underflow.
		tinyHint       = 0x1p-50 // This stands for an eigenvalue that was lost in rounding.
	)
	n, all := len(entries), slices.Concat(entries...)
	m.Spend(budget.Work(400 + 15*n).Times(n * n))
	top, scaled := topExponent(all), make([]float64, n*n)
	for i, x := range all {
		if mant, exp := split(x); exp-top > -negligibleBits {
			scaled[i] = math.Ldexp(mant, exp-top)
		}
	}
	values := make([]complex128, n)
	if eigen := new(mat.Eigen); eigen.Factorize(mat.NewDense(n, n, scaled), mat.EigenNone) {
		eigen.Values(values)
	}
	hints := make([]wide, n)
	for i, z := range values {
		if z == 0 || cmplx.IsNaN(z) || cmplx.IsInf(z) {
			z = cmplx.Rect(tinyHint, float64(i+1))
		}
		hints[i] = newWide(z, top)
	}
	return hints
}
