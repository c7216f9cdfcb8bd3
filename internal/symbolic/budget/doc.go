// Package budget bounds exact work by counting it, so that a result never depends on the clock or on
// the machine. Exact algebra can take exponential time on a harmless-looking model, and an analysis that
// gives up must do so at the same point in every run.
//
// Each operation tells a [Meter] beforehand about what it will cost, in units of [Work]. cost.go has the
// estimates for arithmetic on big integers. The numbers in calls of [Meter.Spend] throughout the program
// are such estimates too, in nanoseconds. They need only be right within a small factor, but a change in
// one can change which formulas are found within a budget.
//
// Algebra nests too deeply to thread an error through each operation, so [Meter.Spend] unwinds the
// stack, and [Meter.Try] turns that into an error. A caller gives each method a share of what is left:
//
//	if meter.Try(meter.Left()/2, solveExactly) != nil {
//		solveNumerically()
//	}
package budget
