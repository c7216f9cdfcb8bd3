package spectrum

// This file finds the rightmost roots of a delay system. Collocation gives guesses, Newton's method on the
// characteristic function makes them exact, and a count by the argument principle shows whether one is
// missing. If one is, the collocation is repeated with twice the nodes.

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"epic/internal/symbolic/matrix"
)

// errUnresolved reports that fewer roots were found than were counted.
var errUnresolved = errors.New("the roots of the characteristic equation could not all be found")

// Limits on the collocation, whose cost grows with the cube of the order of its matrix.
const (
	firstNodes = 12
	maxOrder   = 700
	// There may be fewer roots than are wanted, so once the rightmost are sure the search ends sooner.
	maxOrderForMore = maxOrder / 3
	nodesPerRoot    = 8
)

// Judge returns the stability of the system, and its roots as [Linear.Rightmost] does. If those cannot be
// found, listed is false and the stability comes from a count.
func (s Linear) Judge(wanted int) (stability matrix.Stability, roots []complex128, listed bool) {
	roots, err := s.Rightmost(wanted)
	if err != nil {
		return s.Count().Stability(), nil, false
	}
	return ImaginaryAxis.Count(roots, Noise(s.scale())).Stability(), roots, true
}

// Rightmost returns roots by falling real and then imaginary part, such that no other lies further right.
// They are the wanted number or a few more, or fewer if those lie too far left to check. If it returns
// none, all decay. Without delays it returns every eigenvalue.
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
	for nodes := firstNodes; nodes == firstNodes || s.size()+nodes*len(delayed) <= maxOrder; nodes *= 2 {
		generator := s.generator(delayed, nodes).RawMatrix()
		guesses, err := Eigenvalues(generator.Rows, generator.Data)
		if err != nil {
			return nil, err
		}
		found := c.refine(withoutZeros(guesses, s.Zeros), wanted)
		for _, least := range []int{wanted, 1, 0} {
			confirmed, ok := c.confirm(found, least)
			if !ok {
				continue
			}
			resolved = true
			if len(confirmed) > len(best) {
				best = confirmed
			}
			break
		}
		moreIsTooDear := nodes >= nodesPerRoot*wanted || 2*nodes*len(delayed) > maxOrderForMore
		if resolved && (len(best) >= wanted || moreIsTooDear) {
			break
		}
	}
	if !resolved {
		return nil, errUnresolved
	}
	return best, nil
}

// withoutZeros drops the given number of values that are nearest to zero.
func withoutZeros(values []complex128, zeros int) []complex128 {
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	// Rounding may have made a complex pair of a zero and a real root beside it.
	if zeros > 0 && zeros < len(values) && values[zeros] == cmplx.Conj(values[zeros-1]) {
		values[zeros] = complex(real(values[zeros]), 0)
	}
	return values[zeros:]
}

// refine returns the roots that lie close to the rightmost guesses. It goes on past the wanted number
// until it has crossed a wide gap, since a count needs a line that is clear of roots.
func (c *characteristic) refine(guesses []complex128, wanted int) []complex128 {
	slices.SortFunc(guesses, byFallingParts)
	var found []complex128
	for _, guess := range guesses {
		if len(found) > wanted && c.areApart(real(found[wanted]), real(found[len(found)-1]), wideGap) {
			break
		}
		if imag(guess) < 0 {
			continue // it comes with its conjugate
		}
		z, ok := c.polish(guess)
		if !ok {
			continue
		}
		onAxis := complex(real(z), 0)
		switch {
		case imag(guess) == 0:
			found = append(found, onAxis)
		case math.Abs(imag(z)) < narrowGap*cmplx.Abs(z): // a double real root
			found = append(found, onAxis, onAxis)
		default:
			found = append(found, z, cmplx.Conj(z))
		}
	}
	slices.SortFunc(found, byFallingParts)
	return found
}

// Limits on Newton's method for a root.
const (
	// maxExponent keeps exp(-z*lag) from overflowing, which it does at 709.
	maxExponent = 600
	// A guess that has to move by more than this share of itself, and this share of 1/lag, is an artefact
	// of the collocation.
	maxRelativeMove, maxAbsoluteMove = 1e-3, 1e-6
	// fullPrecision is the relative step at which a root has all its digits.
	fullPrecision = 1e-15
	// A step that is not below this share of the last is rounding. At a k-fold root the share is 1 - 1/k.
	leastShrinking = 0.98
)

// polish runs Newton's method until rounding stops it, and reports whether the guess was near a root.
func (c *characteristic) polish(guess complex128) (complex128, bool) {
	lag := c.system.LongestLag()
	if real(guess)*lag < -maxExponent {
		return guess, false
	}
	z, reach := guess, maxRelativeMove*cmplx.Abs(guess)+maxAbsoluteMove/lag
	lastStep := reach
	for lastStep > fullPrecision*cmplx.Abs(z) {
		_, slope, defined := c.logAt(z)
		if !defined {
			break // z is exactly a root
		}
		step := cmplx.Abs(1 / slope)
		if !(step < leastShrinking*lastStep) {
			if lastStep == reach {
				return z, false
			}
			break
		}
		z -= 1 / slope
		lastStep = step
	}
	return z, cmplx.Abs(z-guess) < reach
}

const (
	// The relative gaps between real parts at which a list of roots may be cut. The narrow one is tried
	// first, but rounding can open such a gap inside a multiple root.
	narrowGap, wideGap = 1e-7, 1e-3
	// gapFloor is the share of 1/lag against which a gap beside zero is measured.
	gapFloor = 1e-3
	// maxOvershoot bounds how far left of the last root a count is made, in units of 1/lag. The bound on the
	// roots, and with it the work, grows exponentially in that.
	maxOvershoot = 0.25
)

// areApart reports whether two real parts differ by more than a relative gap.
func (c *characteristic) areApart(right, left, gap float64) bool {
	return right-left > gap*(math.Abs(right)+gapFloor/c.system.LongestLag())
}

// confirm cuts the list at the first gap after the least number of roots. It returns the roots before the
// cut if a count shows that they are all that lie right of it.
func (c *characteristic) confirm(found []complex128, least int) ([]complex128, bool) {
	tried := -1
	for _, gap := range []float64{narrowGap, wideGap} {
		cut, edge, ok := c.firstCut(found, least, gap)
		if !ok || cut == tried {
			continue
		}
		if count, _, ok := c.countRightOf(edge); ok && count == cut {
			return found[:cut], true
		}
		tried = cut
	}
	return nil, false
}

// firstCut returns how many roots come before the first such gap, and a real part inside it. A cut before
// all the roots must lie left of zero, so that an empty list means that all decay.
func (c *characteristic) firstCut(found []complex128, least int, gap float64) (cut int, edge float64, ok bool) {
	for cut := min(least, len(found)); cut <= len(found); cut++ {
		right, left := 0.0, math.Inf(-1)
		if cut > 0 {
			right = real(found[cut-1])
		}
		if cut < len(found) {
			left = real(found[cut])
		}
		if c.areApart(right, left, gap) {
			return cut, right - min((right-left)/2, maxOvershoot/c.system.LongestLag()), true
		}
	}
	return 0, 0, false
}
