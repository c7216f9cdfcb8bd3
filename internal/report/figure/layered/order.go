package layered

import (
	"cmp"
	"slices"
)

// mostSweeps bounds the passes over the columns. Gansner and others stop at the same number.
const mostSweeps = 24

// reduceCrossings orders each column so that few edges cross, by the barycentre heuristic: it sweeps to and fro,
// sorting the vertices of a column by the mean place of their neighbours in the one before, and keeps the best order.
func reduceCrossings(columns [][]*vertex) {
	for _, column := range columns {
		sortColumn(column)
	}
	best, fewest := snapshot(columns), crossings(columns)
	for sweep := 0; sweep < mostSweeps && fewest > 0; sweep++ {
		from := sweep % 2 // the side on which the sweep starts
		for i := range columns {
			column := columns[i]
			if from == right {
				column = columns[len(columns)-1-i]
			}
			for _, v := range column {
				v.order = v.barycentre(from)
			}
			if sweep%4 >= 2 { // In every other pair of sweeps, ties fall the other way.
				slices.Reverse(column)
			}
			sortColumn(column)
		}
		if now := crossings(columns); now < fewest {
			best, fewest = snapshot(columns), now
		}
	}
	copy(columns, best)
}

// barycentre returns the mean place of v's neighbours on one side, or its own place if it has none.
func (v *vertex) barycentre(side int) float64 {
	neighbours := v.links[side]
	if len(neighbours) == 0 {
		return v.order
	}
	mean := 0.0
	for _, neighbour := range neighbours {
		mean += neighbour.order / float64(len(neighbours))
	}
	return mean
}

// sortColumn sorts vertices by their order, and numbers them afresh.
func sortColumn(column []*vertex) {
	slices.SortStableFunc(column, func(a, b *vertex) int { return cmp.Compare(a.order, b.order) })
	for i, v := range column {
		v.order = float64(i)
	}
}

func snapshot(columns [][]*vertex) [][]*vertex {
	copied := make([][]*vertex, len(columns))
	for i, column := range columns {
		copied[i] = slices.Clone(column)
	}
	return copied
}

// crossings counts the pairs of links of which one starts higher and ends lower than the other.
func crossings(columns [][]*vertex) int {
	total := 0
	for _, column := range columns {
		var earlier []*vertex // the targets of the vertices higher up
		for _, v := range column {
			for _, target := range v.links[right] {
				for _, other := range earlier {
					total += count(other.order > target.order)
				}
			}
			earlier = append(earlier, v.links[right]...)
		}
	}
	return total
}
