package sweep

// Near a threshold a model takes far longer to come to rest than elsewhere, so no one end suits all rows. A
// sweep that is to settle runs each row to longer and longer ends, and stops at the first at which the row is
// at rest. Each run starts afresh, so a row has the very numbers that it would have with that end given.

import "epic/internal/numeric/integrate"

// laterEnds are the multiples of the first end that a row tries next. As each is about three times the one
// before, all the shorter runs together cover only half the time of the last.
var laterEnds = []float64{3, 10, 30, 100, 300, 1000}

// planSettling adds the later ends, as far as the limit on steps allows.
func (s *Sweep) planSettling() {
	s.Settles = true
	s.influential = s.system.Influential()
	for _, factor := range laterEnds {
		end := factor * s.Until
		if s.system.CheckEnd(end, s.options) == nil {
			s.ends = append(s.ends, end)
		}
	}
	if !s.system.IsForced() {
		return
	}
	// A model that depends on t may move again after any time of rest, so no row stops early. The first run
	// only stands in if the last fails. Lanes cannot say how such a run ends.
	s.inLanes = false
	if len(s.ends) > 2 {
		s.ends = []float64{s.Until, s.Limit()}
	}
}

// Limit returns the latest time to which a row is run.
func (s *Sweep) Limit() float64 { return s.ends[len(s.ends)-1] }

// unsettled says why a run that went to end is not the last word on its row. It returns nil if it is.
func (s *Sweep) unsettled(ending *integrate.Ending, end float64) *Note {
	if !s.Settles {
		return nil
	}
	// At its present speed, a compartment must hardly move in half the longest run.
	span := s.Limit() / 2
	for i, motion := range ending.Motions {
		if s.influential[i] && !motion.HasSettled(span, s.options) {
			c := &s.layout.Model.Compartments[i]
			return &Note{Pos: c.Pos, Message: c.Name + " has not settled by " + integrate.When(end)}
		}
	}
	if end <= ending.Earliest {
		return &Note{Message: "a switch in time or a delay is still to act, so the row may not have settled by " +
			integrate.When(end)}
	}
	if s.system.IsForced() && end < s.Limit() {
		return &Note{Message: "the model depends on t, and may not have settled by " + integrate.When(end)}
	}
	return nil
}
