// Package integrate follows a model through time: differential equations with switches, events and constant
// delays, or difference equations. Package ode attempts single steps. This package decides where each step
// ends, which method takes it, and what happens between two steps.
//
// [Compile] a model once, make a [Runner] for each goroutine, and run it as often as needed, with other
// parameters and initial values. [Runner.Sample] gives rows at chosen times, [Runner.Steps] the dense output of
// each step, and [Runner.Summarize] the peaks and final values. For a sweep, [Lanes] make many runs at once.
//
// # Method
//
// A Runge-Kutta method is accurate only where the rates are smooth. So the run is cut into smooth pieces:
//
//  1. The compiler turns every jump or kink of the rates (if, min, max, abs, floor, mod) into a switch: a
//     register that is constant between the times at which it flips. A step holds all switches at their values,
//     and so sees one smooth branch of the rates, even beyond the point where that branch ends.
//  2. A step never passes a stop, which is a time that is known beforehand: a periodic event, the flip of a
//     switch that depends on time alone, or the return of an earlier jump through a delay.
//  3. After a step, its dense output is searched for the first flip of a switch that depends on the state. The
//     step is cut short there.
//  4. At a stop or a flip, the switches take their new values, events fire, and the method starts afresh.
//
// The default method is Dormand and Prince's of order 8. It hands over to Radau IIA while the model is stiff.
// Both are described by Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I and II.
//
// Errors are relative to each compartment, however small it gets, because the depth of the trough between two
// epidemics decides when the next one comes. Below the range of a float64, a compartment is scaled.
//
// # Where to read
//
// Start with runner.go for the state of a run, and then continuous.go, which is the loop above. Each other
// concern has a type of its own, which is a field of the Runner and points back to it:
//
//	system.go, options.go   the compiled model, and the choices of the caller
//	discrete.go             the loop for difference equations
//	stepper.go              the size of each step
//	stiffness.go            the choice of method, with the Jacobian of jacobian.go
//	tolerance.go            the error that each compartment is allowed
//	field.go                the right-hand side as the methods see it
//	switches.go             holding and updating switches; locator.go finds when they flip
//	sliding.go              motion along a threshold that attracts from both sides, with sliding_weights.go
//	events.go               "when" and "every"
//	history.go              delayed values; breakpoints.go has the stops that delays cause
//	scaling.go, rescale.go  compartments below 1e-308
//	negative.go, failure.go warnings, and the diagnosis of a run that cannot go on
//	summary.go              peaks (peak.go, maximum.go) and whether the run has come to rest (ending.go)
//	lanes*.go               the same steps for 64 runs at once, in vector registers
//	times.go                grids of times, and when two times count as one
package integrate
