package integrate

import "context"

// A Summary is what a sweep keeps of a run.
type Summary struct {
	Peaks []Peak    // of the first shown expressions
	Final []float64 // all the shown expressions, at the end
	// Ending is filled in unless it is nil.
	Ending *Ending
}

// NewSummary returns a summary with room for the peaks of that many of the first shown expressions.
func (s *System) NewSummary(peaks int) Summary {
	return Summary{Peaks: make([]Peak, peaks), Final: make([]float64, s.Show.Outputs)}
}

// Summarize runs to until and fills in sum. The system must have shown expressions. A peak is NaN if its
// expression ever is. Errors are as for Steps.
func (r *Runner) Summarize(ctx context.Context, until float64, sum Summary) error {
	if len(sum.Peaks) == 0 && sum.Ending == nil { // no step needs a visit, which is quicker
		final, err := r.Final(ctx, until)
		copy(sum.Final, final)
		return err
	}
	finder, motions := r.peakFinderFor(len(sum.Peaks)), newMotionRecorder(r, sum.Ending)
	for i := range finder.maxima {
		finder.maxima[i].reset()
	}
	r.nextWanted = 0
	err := r.run(ctx, until, func(s *Step) error {
		motions.observe(s)
		if len(finder.maxima) > 0 {
			finder.searchStep(s, finder.maxima)
		}
		if isFinal(s) {
			copy(sum.Final, r.Row(s, s.T0))
		}
		return nil
	})
	finder.fillPeaks(sum, finder.maxima, until)
	if sum.Ending != nil {
		sum.Ending.Earliest = r.earliestRest()
	}
	return err
}
