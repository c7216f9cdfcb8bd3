package integrate

import (
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// A method calls Runner.field.Eval for the rates. That is the innermost loop of a run, so it tests for nothing
// that the run does not need. One of three functions is put there whenever the needs change.

// evaluators are the ways to evaluate the field. They are kept because making a method value allocates.
type evaluators struct {
	plain   func() // for smooth rates
	guarded func() // holds the switches, scales, and recovers from NaN
	sliding func() // mixes the rates on the two sides of a threshold

	hasMetNaN bool          // a step of this run had no result, so plain will not do
	unheld    *code.Machine // the dynamics with switches of their own, which are free to flip; nil until needed
}

func newEvaluators(r *Runner) evaluators {
	return evaluators{plain: r.dynamics.RunNarrow, guarded: r.evalGuarded, sliding: r.sliding.evalMixture}
}

// chooseEvaluator picks the cheapest way to evaluate the rates that is right for now.
func (r *Runner) chooseEvaluator() {
	switch {
	case r.sliding.isActive():
		r.field.Eval = r.evaluators.sliding
	case r.evaluators.hasMetNaN || len(r.switches.all) > 0 || r.scaling.on:
		r.field.Eval = r.evaluators.guarded
	default:
		r.field.Eval = r.evaluators.plain
	}
}

// startGuarding gives up the plain evaluator for the rest of the run. It reports false if that was already done.
func (r *Runner) startGuarding() bool {
	if r.evaluators.hasMetNaN {
		return false
	}
	r.evaluators.hasMetNaN = true
	r.chooseEvaluator()
	return true
}

// evalGuarded evaluates the rates with the switches held. A trial state may lie where the solution never goes,
// so if the rates are not finite it tries two more ways:
//
//  1. It lets the switches flip. A held branch may have no value past its switch, as in
//     if(x > 1, sqrt(x - 1), 0).
//  2. It takes a negative compartment for 0 if it is within its tolerance of that. It may stand under a root or
//     a power.
//
// The state itself is never changed.
func (r *Runner) evalGuarded() {
	r.scaling.unscaleState()
	r.dynamics.RunHeld()
	r.scaling.scaleRates(r.dynamics)
	if operator.FirstNonFinite(r.field.Rate) < 0 {
		return
	}
	if r.evaluators.unheld == nil {
		r.evaluators.unheld = r.frame.Bind(r.system.Dynamics)
	}
	unheld := r.evaluators.unheld
	unheld.Run()
	if operator.FirstNonFinite(unheld.Out[:r.size]) >= 0 {
		r.runWithoutTinyNegatives(unheld)
	}
	copy(r.dynamics.Out[:r.size], unheld.Out)
	r.scaling.scaleRates(unheld)
}

func (r *Runner) runWithoutTinyNegatives(m *code.Machine) {
	state, saved := r.field.State, r.control.scratch
	copy(saved, state)
	for i, x := range state {
		if x < 0 && -x <= r.control.negligible(i) {
			state[i] = 0
		}
	}
	r.scaling.unscaleState()
	m.Run()
	copy(state, saved)
	r.scaling.unscaleState()
}

// load puts a time and a state into the field and the frame. The state is as the step holds it, so it may be scaled.
func (r *Runner) load(t float64, state []float64) {
	*r.frame.Time = t
	copy(r.field.State, state)
	r.scaling.unscaleState()
}

// loadOne puts one compartment, as the step holds it, into the frame at the frame's time.
func (r *Runner) loadOne(i int, z float64) {
	if r.scaling.on {
		r.frame.SetState(i, r.scaling.value(i, *r.frame.Time, z))
	} else {
		r.frame.State[i] = z
	}
}
