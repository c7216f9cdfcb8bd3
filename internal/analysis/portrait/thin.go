package portrait

import "cmp"

// figureColumns is more than the number of columns of dots across a figure.
const figureColumns = 1600

// A thinner keeps, of the points in each column, the first, lowest, highest and last. They draw the same
// line as all would (the M4 method of Jugel and others, 2014), so a long run takes no more memory than a short.
type thinner struct {
	curve Curve // of the columns that are done

	open                         bool // the present column has a point
	column                       int
	first, lowest, highest, last point
}

type point struct{ x, y float64 }

// add takes the next point, which lies in the given column.
func (t *thinner) add(column int, x, y float64) {
	p := point{x, y}
	if !t.open || column != t.column {
		t.closeColumn()
		t.open, t.column = true, column
		t.first, t.lowest, t.highest = p, p, p
	}
	if cmp.Less(y, t.lowest.y) { // NaN counts as lowest, and so is kept
		t.lowest = p
	}
	if cmp.Less(t.highest.y, y) {
		t.highest = p
	}
	t.last = p
}

// closeColumn adds the points of the present column to the curve, in their order and each once.
func (t *thinner) closeColumn() {
	if !t.open {
		return
	}
	kept := [4]point{t.first, t.lowest, t.highest, t.last}
	if t.highest.x < t.lowest.x || t.highest == t.first {
		kept[1], kept[2] = t.highest, t.lowest
	}
	for i, p := range kept {
		if i == 0 || p != kept[i-1] {
			t.curve.add(p.x, p.y)
		}
	}
	t.open = false
}

// finish returns the thinned curve.
func (t *thinner) finish() Curve {
	t.closeColumn()
	return t.curve
}
