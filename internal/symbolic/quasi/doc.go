// Package quasi counts the roots of a quasi-polynomial, a sum of terms c*z^p*exp(-tau*z), such as the
// characteristic function of a delay equation.
//
// By the argument principle, the number of roots in a region is the number of turns that the value
// makes around 0 along its border. Floating point carries a bound on its error, and no step is
// longer than a bound on the second derivative allows, so a count that is returned is certain.
//
// Start reading at [Polynomial.Count].
package quasi
