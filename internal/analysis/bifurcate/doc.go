// Package bifurcate follows the equilibria of a model over the range of a parameter, and finds where they
// meet or change their stability.
//
// The work has three stages, which [Subject.diagram] in bifurcate.go calls in turn.
//
//  1. Find the curves of equilibria. Where the rates are rational, algebra finds them all, with every value
//     at which anything can happen (exact.go, sheets.go, chain.go). Otherwise they are traced by continuation
//     from the equilibria that a search finds (numerical.go, face.go), and some may be missed.
//  2. Cut them wherever the number of growing modes changes, if algebra has not done so (stability.go). A
//     curve is then a chain of arcs, on each of which the parameter moves one way and that number is constant.
//  3. Read the bifurcations off the arcs that end at each point (points.go, classify.go, criticality.go).
//
// The results are the types of diagram.go. A map over two parameters is a stack of diagrams (plane.go).
package bifurcate
