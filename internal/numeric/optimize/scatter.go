package optimize

import "math/rand/v2"

// Scatter returns count points of a box as a Latin hypercube: along each
// variable, every one of count equal slices holds one point.
func Scatter(random *rand.Rand, box Box, count int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		points[i] = make([]float64, len(box.Lo))
	}
	for j := range box.Lo {
		for i, slice := range random.Perm(count) {
			points[i][j] = box.Lo[j] + (box.Hi[j]-box.Lo[j])*(float64(slice)+random.Float64())/float64(count)
		}
	}
	return points
}
