package integrate

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/numeric/code"
)

// In a delay equation, a jump in the k-th derivative of the solution at time t comes back as a jump in the
// (k+1)-th at t + lag, for each lag. These breakpoints spoil the order of a step that straddles them, so the
// history keeps those ahead in order of time, and steps stop at them (Bellen and Zennaro, Numerical Methods for
// Delay Differential Equations, 2003).

const (
	// smoothOrder is that of the most accurate method, which does not notice a jump in this derivative.
	smoothOrder = 8
	// Several lags multiply the breakpoints. Beyond this many, only those of the orders 1 and 2 are added, and
	// error control sees to the rest.
	maxBreakpoints = 500
)

// A breakpoint is a time at which a derivative of the solution may jump. For the order 0, the state itself does.
type breakpoint struct {
	t     float64
	order int
}

func (h *history) nextBreakpoint() float64 {
	if len(h.breakpoints) == 0 {
		return math.Inf(1)
	}
	return h.breakpoints[0].t
}

// passBreakpoints propagates the breakpoints that the run has reached, and any that an event or the flip of a
// switch has just made. An event may have changed the lags too.
func (h *history) passBreakpoints(fired, flipped bool) *code.Fault {
	now := breakpoint{t: h.runner.step.T0, order: smoothOrder}
	if flipped {
		now.order = 1
	}
	if fired {
		now.order = 0
		if fault := h.readLags(); fault != nil {
			return fault
		}
	}
	for h.nextBreakpoint() <= now.t+instant(now.t) {
		now.order = min(now.order, h.breakpoints[0].order)
		h.breakpoints = slices.Delete(h.breakpoints, 0, 1)
	}
	h.propagate(now)
	return nil
}

// propagate adds the breakpoints that one causes directly. Those that fall at one instant are merged.
func (h *history) propagate(cause breakpoint) {
	if cause.order >= smoothOrder || cause.order > 1 && len(h.breakpoints) > maxBreakpoints {
		return
	}
	byTime := func(b breakpoint, t float64) int { return cmp.Compare(b.t, t) }
	for _, lag := range h.lags {
		t, order := cause.t+lag, cause.order+1
		at, _ := slices.BinarySearchFunc(h.breakpoints, t-instant(t), byTime)
		if at < len(h.breakpoints) && h.breakpoints[at].t <= t+instant(t) {
			h.breakpoints[at].order = min(h.breakpoints[at].order, order)
		} else if t <= h.runner.until {
			h.breakpoints = slices.Insert(h.breakpoints, at, breakpoint{t, order})
		}
	}
}
