// Package spectrum judges the stability of a linear system in floating point. It knows no models.
//
// A solution of x' = A*x is a sum of modes exp(z*t), one for each eigenvalue z of A, and a mode grows if
// z lies right of the imaginary axis. For a map the border is the unit circle. Computed eigenvalues are
// never exact, so a mode is called growing or decaying only if it is further from the border than the
// noise, and otherwise there is no verdict. [Noise] is the one definition of that distance. Start with
// border.go.
//
// With constant delays the system is x'(t) = A*x(t) + the sum of B*x(t - lag), a [Linear]. Its modes are
// the infinitely many roots of the characteristic function det(z*I - A - the sum of B*exp(-z*lag)), of
// which only finitely many lie right of any vertical line. Two methods check each other:
//
//   - [Linear.Count] counts the roots right of a line by the argument principle (count.go).
//   - [Linear.Rightmost] finds them by Chebyshev collocation (Breda, Maset and Vermiglio 2005) and Newton's
//     method, and returns only a list whose length the count confirms (rightmost.go, collocation.go).
package spectrum
