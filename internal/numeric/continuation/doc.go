// Package continuation follows a curve F(z) = 0, where F has n equations and z has n + 1 unknowns. The last
// unknown is called the parameter. The package knows nothing of what the equations mean.
//
// Stepping the parameter and solving for the rest fails where the curve turns back. Keller's
// pseudo-arclength method steps along the tangent instead, and returns to the curve by Newton's method in
// the plane at right angles to the step, so that a turning point is as regular as any other (Allgower and
// Georg, Introduction to Numerical Continuation Methods).
//
// Start with system.go, which has the tangent and the corrector. trace.go chains them into a whole curve,
// cut at its turning points, and crossing.go finds a second curve where one crosses it.
package continuation
