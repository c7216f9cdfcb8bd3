// Package outbreak describes an epidemic that ends: how high it peaks, and what is left when it is over.
//
// [Simulate] gives the numbers, by following the model until the infected are gone for good and all else is
// at rest. [Formulas] gives what can be said exactly. A first integral has the same value at the start, at
// the peak and at the end, which for the SIR model yields the final size relation of Kermack and McKendrick,
// ln(S(0)/S) = (beta/gamma)*(S(0) + I(0) - S). A formula is kept only if the simulation agrees with it.
//
// Start reading at either function; they share only [Course].
package outbreak
