package budget

import (
	"context"
	"errors"
	"math"
)

// Work is an amount of computation. One unit is about a nanosecond on a current desktop core.
type Work int64

// Amounts of work, named after the time that they roughly take.
const (
	Microsecond Work = 1000
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
	Unlimited   Work = math.MaxInt64 / 4
)

// ErrSpent reports that the budget ended before the work did.
var ErrSpent = errors.New("the budget for exact work is spent")

// A Meter counts work. It is not safe for concurrent use.
type Meter struct {
	done     <-chan struct{} // of the context
	cause    func() error    // of the context's end
	used     Work
	limit    Work // what used may reach within the innermost Try
	nextPoll Work // the value of used at which Spend next looks at the context
	depth    int  // how many calls of Try are running
}

// stop is what Spend panics with.
type stop struct{ err error }

// New returns a meter that allows limit in all, and that also stops when ctx ends.
func New(ctx context.Context, limit Work) *Meter {
	return &Meter{done: ctx.Done(), cause: ctx.Err, limit: limit}
}

// Spend charges for work that is about to be done, and unwinds to the
// innermost Try if there is not that much left. Work that is refused costs nothing.
func (m *Meter) Spend(w Work) {
	m.Afford(w)
	m.used += w
	if m.used < m.nextPoll {
		return
	}
	select {
	case <-m.done:
		panic(stop{m.cause()})
	default:
		m.nextPoll = m.used + Millisecond
	}
}

// Afford unwinds like Spend, but charges nothing. It guards work whose true cost is known only afterwards.
func (m *Meter) Afford(w Work) {
	if w < 0 || w > m.limit-m.used { // below zero is an estimate that overflowed
		panic(stop{ErrSpent})
	}
}

// Used returns the work charged so far.
func (m *Meter) Used() Work { return m.used }

// Left returns the work that the innermost Try still allows.
func (m *Meter) Left() Work { return m.limit - m.used }

// Try runs work with at most limit of what is left, and returns ErrSpent if
// that was too little. The end of the context unwinds every Try but the
// outermost, which returns the context's error.
func (m *Meter) Try(limit Work, work func()) (err error) {
	outer := m.limit
	m.limit = m.used + min(limit, m.Left())
	m.depth++
	defer func() {
		m.limit = outer
		m.depth--
		r := recover()
		if r == nil {
			return
		}
		s, isStop := r.(stop)
		if !isStop {
			panic(r)
		}
		if m.depth > 0 && !errors.Is(s.err, ErrSpent) {
			panic(r) // The context has ended, so no outer Try may go on to another method.
		}
		err = s.err
	}()
	work()
	return nil
}
