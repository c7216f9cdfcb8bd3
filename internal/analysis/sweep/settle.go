package sweep

import "epic/internal/numeric/integrate"

// A sweep that is to settle runs each row to the first of these multiples of Until at which the row is at rest.
// Each run starts afresh, so a row has the very numbers that it would have with that end given.
var endFactors = []float64{1, 3, 10, 30, 100, 300, 1000}

// planEnds lists the ends of the runs, as far as the limit on steps allows.
func (s *Sweep) planEnds() {
	s.influential = s.system.Influential()
	for _, factor := range endFactors[1:] {
		if end := factor * s.Until; s.system.CheckEnd(end, s.options) == nil {
			s.ends = append(s.ends, end)
		}
	}
	// Under forcing no row stops early, and the first run only stands in if the last fails.
	if s.system.IsForced() && len(s.ends) > 2 {
		s.ends = []float64{s.Until, s.Limit()}
	}
}

// Limit returns the latest time to which a row is run.
func (s *Sweep) Limit() float64 { return s.ends[len(s.ends)-1] }

// unsettled says why the run that has just been summarized, which went to end, is not the last word on its row.
// It returns nil if it is.
func (w *worker) unsettled(end float64) *Note {
	if !w.Settles {
		return nil
	}
	ending := w.summary.Ending
	for i, motion := range ending.Motions {
		if w.influential[i] && !motion.HasSettled(w.Limit()/2, w.options) {
			c := &w.system.Layout.Model.Compartments[i]
			return &Note{Pos: c.Pos, Message: c.Name + " has not settled by " + integrate.When(end)}
		}
	}
	if end <= ending.Earliest {
		return &Note{Message: "a switch in time or a delay is still to act, so the row may not have settled by " +
			integrate.When(end)}
	}
	if w.system.IsForced() && end < w.Limit() {
		return &Note{Message: "the model depends on t, and may not have settled by " + integrate.When(end)}
	}
	return nil
}

// joined returns a warning with another note about the same row, if there is one.
func joined(warning, other *Note, link string) *Note {
	if other == nil {
		return warning
	}
	return &Note{Pos: warning.Pos, Message: warning.Message + link + other.Message}
}
