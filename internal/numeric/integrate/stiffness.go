package integrate

// The choice between the explicit and the implicit method, for [Auto].
//
// A model is stiff where its fastest rate of decay, and not accuracy, limits the explicit method's steps. Each
// method can estimate h*rho, the size of its last step times the spectral radius of the Jacobian. One estimate is
// unreliable and a change of method is costly, so the method changes only once the evidence has added up.

const (
	// A step is stiff if h*rho exceeds this. The explicit method is stable up to about 6, but at tight
	// tolerances stiffness holds it back well before that.
	stiffAbove = 2.0

	// It takes this many stiff steps to leave the explicit method. The number doubles with each return to it,
	// up to the second, so that a model on the border does not go back and forth.
	firstEvidenceNeeded, mostEvidenceNeeded = 12, 1000
	// After this many explicit steps for each that is needed as evidence, the implicit method gets a trial
	// anyway, in case the estimate has missed something.
	stepsBeforeTrial = 400
	// The implicit method is not worth setting up if fewer steps than this remain.
	fewSteps = 100

	// The implicit method's estimate is costly, so it is made once in this many steps.
	implicitStepsPerEstimate = 4
	// It takes this many mild estimates in a row to leave the implicit method.
	mildEstimatesNeeded = 5
)

// stiffnessEvidence is what speaks for a change of method.
type stiffnessEvidence struct {
	count  int // the estimates that speak for the other method
	needed int // the count that it takes to leave the explicit method
	steps  int // since the last change
}

// chooseMethod weighs the step that has just been accepted, and changes the method if that is called for.
func (p *stepper) chooseMethod() {
	p.stiffness.steps++
	if p.implicit != nil {
		p.considerExplicit()
	} else {
		p.considerImplicit()
	}
}

func (p *stepper) considerExplicit() {
	evidence := &p.stiffness
	if evidence.steps%implicitStepsPerEstimate != 0 {
		return
	}
	evidence.count++
	if p.implicit.Stiffness(p.runner.step) > stiffAbove {
		evidence.count = 0
	}
	if evidence.count >= mildEstimatesNeeded {
		p.implicit = nil
		*evidence = stiffnessEvidence{needed: min(2*evidence.needed, mostEvidenceNeeded)}
	}
}

func (p *stepper) considerImplicit() {
	s, evidence := p.runner.step, &p.stiffness
	if p.runner.until-s.T1 < fewSteps*p.h {
		return
	}
	evidence.count = countStiffStep(evidence.count, evidence.steps, p.explicit.Stiffness(s))
	if evidence.count >= evidence.needed || evidence.steps >= stepsBeforeTrial*evidence.needed {
		s.Interpolate() // the explicit method builds the dense output of its step before it hands over
		p.implicit = p.freshRadau()
		*evidence = stiffnessEvidence{needed: evidence.needed}
	}
}

// countStiffStep returns the evidence for stiffness after an explicit step with the given h*rho. Only every
// second mild step counts against it, because a step size that is limited by stability swings about that limit.
func countStiffStep(count, steps int, stiffness float64) int {
	switch {
	case stiffness > stiffAbove:
		return count + 1
	case count > 0 && steps%2 == 0:
		return count - 1
	}
	return count
}
