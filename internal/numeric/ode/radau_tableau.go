package ode

// The constants of Radau IIA with three stages (Hairer and Wanner, Solving
// Ordinary Differential Equations II, section IV.8). In the basis radauT, the
// inverse of its matrix is one real number and one complex pair.
const (
	sqrt6        = 2.449489742783178098197284074705891
	radauReal    = 3.637834252744495732208418513577775
	radauComplex = 2.681082873627752133895790743211112 - 3.050430199247410569426377624787569i
	// worstFraction is the place in a step at which the cubic through the nodes is furthest from the solution.
	worstFraction = 0.86
)

var (
	// radauNodes are the fractions of the step at which the stages are taken.
	radauNodes = [3]float64{(4 - sqrt6) / 10, (4 + sqrt6) / 10, 1}
	// radauError weighs the stages for the difference from an embedded result of order 3.
	radauError = [3]float64{(-13 - 7*sqrt6) / 3, (-13 + 7*sqrt6) / 3, -1.0 / 3}
	// The columns of radauT are the basis.
	radauT = [3][3]float64{
		{0.09443876248897524, -0.14125529502095421, 0.03002919410514742},
		{0.25021312296533332, 0.20412935229379994, -0.38294211275726192},
		{1, 1, 0},
	}
	radauInverseT = [3][3]float64{
		{4.17871859155190428, 0.32768282076106237, 0.52337644549944951},
		{-4.17871859155190428, -0.32768282076106237, 0.47662355450055044},
		{0.50287263494578682, -2.57192694985560522, 0.59603920482822492},
	}
	// radauDense takes the stages to the coefficients of x, x² and x³ in the dense output.
	radauDense = [3][3]float64{
		{13.0/3 + 7*sqrt6/3, 13.0/3 - 7*sqrt6/3, 1.0 / 3},
		{-23.0/3 - 22*sqrt6/3, -23.0/3 + 22*sqrt6/3, -8.0 / 3},
		{10.0/3 + 5*sqrt6, 10.0/3 - 5*sqrt6, 10.0 / 3},
	}
)

// transform multiplies a vector by a matrix. The vector is three numbers because Go keeps no array in registers.
func transform(m *[3][3]float64, a, b, c float64) (x, y, z float64) {
	return m[0][0]*a + m[0][1]*b + m[0][2]*c,
		m[1][0]*a + m[1][1]*b + m[1][2]*c,
		m[2][0]*a + m[2][1]*b + m[2][2]*c
}
