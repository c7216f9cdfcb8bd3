// Package matrix answers, in exact arithmetic, the questions that stability asks of a matrix whose
// entries hold parameters.
//
// Eigenvalues seldom have a formula, but whether they all lie left of the imaginary axis can be said
// without one. The package offers the usual steps towards that:
//
//   - [Matrix.Blocks] splits a matrix into diagonal blocks, whose eigenvalues together are its own;
//   - [Factors] splits the characteristic polynomial of a block;
//   - [Criteria] gives the Routh-Hurwitz conditions of a polynomial, or Jury's in discrete time;
//   - [Minors] gives the simpler conditions of a matrix that is not negative off its diagonal;
//   - [Classify] names the type of an equilibrium once its eigenvalues are located.
//
// A polynomial is a slice of coefficients from the constant term up. Start reading in criteria.go.
package matrix
