package decide

// This file judges, at one point, that some rounded complex numbers are eigenvalues of a matrix.

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/quasi"
)

// A Box holds the complex numbers that round to one that was written.
type Box struct{ Left, Right, Bottom, Top *big.Rat }

// Near returns the condition that each box holds an eigenvalue of m of its own.
func Near(m Matrix, boxes []Box) *ast.Expr {
	sides := mapSlice(boxes, func(b Box) []*ast.Expr {
		return mapSlice([]*big.Rat{b.Left, b.Right, b.Bottom, b.Top}, ast.Number)
	})
	return word(wordNear, m.Expr(), Matrix(sides).Expr())
}

const (
	// borderSlack is the share of its size by which an eigenvalue may pass the border of a box. It lets
	// 0.125 round to 0.13, although the border is rounded to floating point.
	borderSlack = 1e-13
	// minBoxWidth is the relative width below which a box has too many digits for floating point.
	minBoxWidth = 100 * borderSlack
)

// nearHolds evaluates a condition that [Near] made.
func (ev evaluation) nearHolds(e *ast.Expr) truth {
	boxes := mapSlice(MatrixOf(e.Arg(1)), func(sides []*ast.Expr) quasi.Box {
		side := func(i int) float64 {
			x, _ := sides[i].Value().Float64()
			return x
		}
		return quasi.Box{Left: side(0), Right: side(1), Bottom: side(2), Top: side(3)}
	})
	if hasLag(e.Arg(0)) {
		return ev.boxesHoldRoots(e.Arg(0), boxes)
	}
	values := ev.eigenvalues(MatrixOf(e.Arg(0)))
	isTooNarrow := func(b quasi.Box) bool { return b.Right-b.Left < minBoxWidth*math.Abs(b.Left) }
	if values == nil || slices.ContainsFunc(boxes, isTooNarrow) {
		return maybe
	}
	return truthOf(hasMatching(len(boxes), len(values), func(i, j int) bool {
		b, z := boxes[i], values[j]
		slack := borderSlack * cmplx.Abs(z)
		isBetween := func(lo, x, hi float64) bool { return lo-slack <= x && x <= hi+slack }
		return isBetween(b.Left, real(z), b.Right) && isBetween(b.Bottom, imag(z), b.Top)
	}))
}

// boxesHoldRoots counts the roots in each box, for a matrix with lags. It is enough that each box
// holds a root for every box that overlaps it, and necessary that it holds one for every copy of it.
func (ev evaluation) boxesHoldRoots(list *ast.Expr, boxes []quasi.Box) truth {
	p, ok := ev.quasiPolynomial(list)
	if !ok {
		return maybe
	}
	all := yes
	for _, b := range boxes {
		copies := len(filter(boxes, func(other quasi.Box) bool { return other == b }))
		overlapping := len(filter(boxes, b.Overlaps))
		switch n, sure := p.Count(ev.solver.meter, b); {
		case sure && n < copies:
			return no
		case !sure || n < overlapping:
			all = maybe
		}
	}
	return all
}

// hasMatching reports whether each of some boxes can have one of the values that fits it, and no two
// the same. It looks for augmenting paths (Kuhn's algorithm).
func hasMatching(boxes, values int, fits func(box, value int) bool) bool {
	const free = -1
	owners := slices.Repeat([]int{free}, values)
	var match func(box int, seen []bool) bool
	match = func(box int, seen []bool) bool {
		for value := range values {
			if seen[value] || !fits(box, value) {
				continue
			}
			seen[value] = true
			if owners[value] == free || match(owners[value], seen) {
				owners[value] = box
				return true
			}
		}
		return false
	}
	for box := range boxes {
		if !match(box, make([]bool, values)) {
			return false
		}
	}
	return true
}

// eigenvalues returns those of m in floating point, or nil if an entry has no value or has a lag.
func (ev evaluation) eigenvalues(m Matrix) []complex128 {
	if hasLag(m.Expr()) {
		return nil
	}
	if s, ok := ev.spectrum(m.Expr()); ok {
		return s.Values
	}
	// The entries are not algebraic, so they are rounded to long fractions.
	fractions := m.Map(func(entry *ast.Expr) *ast.Expr {
		if x, err := ev.enclose(entry, coefficientBits); err == nil {
			return ast.Number(x.Mid())
		}
		return entry
	})
	s, _ := ev.spectrum(fractions.Expr())
	return s.Values
}
