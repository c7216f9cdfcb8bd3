package sbml

import (
	"math/big"

	"epic/ast"
)

// This file keeps the meaning of events that fire at the same instant. The model language fires them in the order of
// the file, each from the state that the last one left, and never cancels one. In SBML an event may also take its
// values from before the others, or be cancelled by one that undoes its trigger. Helper parameters give the same
// effect. They clutter the translation, so they are added only for events that may coincide and affect each other.

// separateEvents keeps the meaning of events that may fire at the same instant, or refuses them.
func (r *reader) separateEvents() {
	timings := make([]timing, len(r.events))
	for i, e := range r.events {
		timings[i] = r.timing(e)
	}
	var savers []*event
	var shared big.Int // the events that may have another waiting behind them
	for i, e := range r.events {
		var earlier big.Int // the events that may fire before e at the same instant
		for j := range i {
			if timings[i].mayMeet(timings[j]) {
				earlier.SetBit(&earlier, j, 1)
			}
		}
		shared.Or(&shared, &earlier)
		if saver := r.saveValues(e, &earlier); saver != nil {
			savers = append(savers, saver)
		}
		if !e.persistent && r.isSetBy(e.trigger, &earlier) {
			r.allowCancelling(e, &earlier)
		}
	}
	// With three events, one that is set off could overtake one that is waiting.
	if len(r.events) > 2 && r.annotation() == nil {
		for i, e := range r.events {
			others := new(big.Int).SetBit(&shared, i, 0)
			if e.priority != nil && r.isSetBy(e.trigger, others) {
				r.refuse(e.element, "a priority for an event that another event can set off (%s)", e.label())
			}
		}
	}
	r.events = append(savers, r.events...)
}

// saveValues returns an event that computes the values of e before the earlier ones fire, or nil if none is needed.
func (r *reader) saveValues(e *event, earlier *big.Int) *event {
	const label = "computed before other events of the same instant"
	saver := &event{element: e.element, number: len(r.events), trigger: e.trigger, firesAtStart: e.firesAtStart}
	for i, set := range e.settings {
		if e.usesTriggerTimeValues && r.isSetBy(set.value, earlier) {
			next := r.eventParameter(e, "next_"+set.target.name, ast.Int(0), label)
			saver.settings = append(saver.settings, setting{next, set.value})
			e.settings[i].value = next.ref()
		}
	}
	if saver.settings == nil {
		return nil
	}
	return saver
}

// allowCancelling makes e change nothing if one of the earlier events has just undone its trigger.
// The trigger is looked at again only then, since at a crossing it rests on rounding.
func (r *reader) allowCancelling(e *event, earlier *big.Int) {
	now := ast.New(ast.OpTime)
	const label = "when an event last changed what another's trigger looks at"
	disturbed := r.eventParameter(e, "disturbed", ast.Int(-1), label)
	setters := &r.dependenceOf(e.trigger).events
	for i, other := range r.events {
		if earlier.Bit(i) == 1 && setters.Bit(i) == 1 {
			other.settings = append(other.settings, setting{disturbed, now})
		}
	}
	var affected []*ast.Expr // the parts of the trigger that they can change
	ast.Walk(e.trigger, func(c *ast.Expr) bool {
		if c.Op() != ast.OpAnd && r.isSetBy(c, earlier) {
			affected = append(affected, c)
		}
		return c.Op() == ast.OpAnd
	})
	stands := ast.Or(ast.New(ast.OpNe, disturbed.ref(), now), ast.And(affected...))
	for i, set := range e.settings {
		if r.countWork(e.element, stands) {
			e.settings[i].value = ast.New(ast.OpIf, stands, set.value, set.target.ref())
		}
	}
}

// eventParameter adds a helper parameter that events set.
func (r *reader) eventParameter(e *event, name string, start *ast.Expr, label string) *symbol {
	s := r.newSymbol(&element{name: "parameter", pos: e.element.pos}, name)
	s.start, s.setByEvent, s.label = start, true, label
	return s
}

// A timing holds the plain bounds that a trigger needs, such as t >= 10 and I < 5.
type timing struct {
	bounds []bound
	onset  *big.Rat // the only time at which it can fire, if it is that simple
}

// timing collects the bounds among the parts of a trigger that "and" joins.
func (r *reader) timing(e *event) timing {
	const enough = 8 // leaving bounds out only makes a meeting seem possible
	var t timing
	timeOnly := true
	ast.Walk(e.trigger, func(c *ast.Expr) bool {
		if c.Op() == ast.OpAnd {
			return true
		}
		b, isBound := asBound(c)
		isPlain := isBound && literal(b.limit) != nil && isShort(b.subject)
		ok := isPlain && len(t.bounds) < enough
		if ok {
			t.bounds = append(t.bounds, b)
		}
		if ok && b.subject.Op() == ast.OpTime && b.op != ast.OpNe {
			limit := literal(b.limit)
			isLatest := t.onset == nil || limit.Cmp(t.onset) > 0
			if b.isLower() && limit.Sign() > 0 && isLatest {
				t.onset = limit
			}
		} else if r.dependenceOf(c).varies() {
			timeOnly = false
		}
		return false
	})
	if !timeOnly {
		t.onset = nil
	}
	return t
}

// mayMeet reports whether two events may fire at the same instant. They cannot if their times differ, or if they
// bound the same quantity to ranges that do not overlap.
func (t timing) mayMeet(other timing) bool {
	if t.onset != nil && other.onset != nil {
		return t.onset.Cmp(other.onset) == 0
	}
	for _, a := range t.bounds {
		for _, b := range other.bounds {
			if ast.Equal(a.subject, b.subject) && (a.isAbove(b) || b.isAbove(a)) {
				return false
			}
		}
	}
	return true
}
