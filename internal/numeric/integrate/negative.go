package integrate

// A compartment that turns negative against its range is a sign of a slip in the model, so the run warns of it,
// with the time at which it crossed 0. It says nothing while the solver's error may account for the depth.

// maxNegativeWarnings bounds the warnings about negative compartments in one run.
const maxNegativeWarnings = 10

// A negativity is what is known about one compartment's being negative.
type negativity struct {
	isBelow bool    // it is below 0, though perhaps only by rounding
	since   float64 // the time at which it last crossed 0
	isDone  bool    // it has been warned of, or is allowed to be negative
}

// warnOfNegativesInStep looks at the step that has just been taken.
func (r *Runner) warnOfNegativesInStep() {
	s := r.step
	for i, y := range s.Y1 {
		// A curve that turns up within the step lies above its first tangent, so it stays positive if that does.
		mayDip := s.F0[i] < 0 && s.F1[i] > 0 && s.Y0[i]+(s.T1-s.T0)*s.F0[i] < 0
		mayBeNegative := y < 0 || s.Y0[i] < 0 || mayDip
		if mayBeNegative && !r.negatives[i].isDone {
			r.examineSign(i, mayDip)
		}
	}
}

// examineSign finds the lowest point of compartment i in the step, and warns if that is clearly negative.
func (r *Runner) examineSign(i int, mayDip bool) {
	s, known := r.step, &r.negatives[i]
	if !r.system.forbidsNegative(i) {
		known.isDone = true
		return
	}
	lowest := s.T1
	if mayDip {
		lowest = bisect(s.T0, s.T1, func(t float64) bool { return s.Slope(i, t) > 0 })
	}
	if s.Y0[i] < s.Value(i, lowest) {
		lowest = s.T0
	}
	switch {
	case s.Value(i, lowest) >= 0:
		return
	case s.Y0[i] >= 0:
		known.since = bisect(s.T0, lowest, func(t float64) bool { return s.Value(i, t) < 0 })
	case !known.isBelow:
		known.since = s.T0
	}
	known.isBelow = s.Y1[i] < 0
	if -s.Value(i, lowest) > r.control.negligible(i) {
		r.warnOfNegative(i, known.since)
	}
}

// warnOfNegativesAfterJump looks at a state that an event or a difference equation has given.
func (r *Runner) warnOfNegativesAfterJump() {
	for i, y := range r.step.Y0 {
		if y >= 0 || r.negatives[i].isDone {
			continue
		}
		if r.system.forbidsNegative(i) && -y > r.control.negligible(i) {
			r.warnOfNegative(i, r.step.T0)
		}
	}
}

func (r *Runner) warnOfNegative(i int, t float64) {
	r.negatives[i].isDone = true
	c := r.system.compartment(i)
	switch {
	case len(r.Warnings) < maxNegativeWarnings:
		r.warn(t, c.Pos, "%s turns negative at %s", c.Name, When(t))
	case len(r.Warnings) == maxNegativeWarnings:
		r.warn(t, c.Pos, "%s turns negative at %s; any others that do are not listed", c.Name, When(t))
	}
}
