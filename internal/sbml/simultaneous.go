package sbml

import (
	"math/big"

	"epic/ast"
)

// The model language fires the events of one instant in the order of the file,
// each from the state that the last one left. SBML has other ways too. This
// file finds the events for which the difference could show.

// An influence is what an expression depends on, through any rules.
type influence struct {
	time   bool
	motion bool    // a quantity that changes between events
	events big.Int // bit i is set if event i changes it
}

func (f *influence) add(other *influence) {
	f.time, f.motion = f.time || other.time, f.motion || other.motion
	f.events.Or(&f.events, &other.events)
}

func (f *influence) varies() bool { return f.time || f.motion || f.events.Sign() != 0 }

func (r *reader) influences(e *ast.Expr) *influence {
	all := &influence{}
	ast.Walk(e, func(node *ast.Expr) bool {
		switch node.Op() {
		case ast.OpTime:
			all.time = true
		case ast.OpRate:
			// The rate is not known yet, and may hold anything.
			all.time = true
			one := big.NewInt(1)
			all.events.Sub(all.events.Lsh(one, uint(len(r.events))), one)
		case ast.OpName, ast.OpDelay:
			all.add(r.influenceOn(r.byName[node.Name()]))
		}
		return true
	})
	return all
}

func (r *reader) influenceOn(s *symbol) *influence {
	f, ok := s.influence.get(func() *influence {
		if s.rule != nil {
			return r.influences(s.rule)
		}
		f := &influence{motion: s.reacts || s.rate != nil}
		f.events.Set(&s.setBy)
		if s.volume != nil {
			f.add(r.influenceOn(s.volume))
		}
		return f
	})
	if !ok {
		r.circular(s)
		return &influence{}
	}
	return f
}

func (r *reader) circular(s *symbol) {
	r.fail(s.element, "%s is defined in terms of itself", s.name)
}

// numberEvents tells each symbol which events set it.
func (r *reader) numberEvents() {
	for i, e := range r.events {
		e.number = i
		for _, set := range e.settings {
			set.target.setBy.SetBit(&set.target.setBy, i, 1)
		}
	}
}

// separateEvents keeps the meaning of events that may fire at the same instant, or refuses them.
func (r *reader) separateEvents() {
	timings := make([]timing, len(r.events))
	for i, e := range r.events {
		timings[i] = r.timing(e)
	}
	var notes []*event
	var shared big.Int // the events that may have another waiting behind them
	for i, e := range r.events {
		var rivals big.Int
		for j := range i {
			if timings[i].mayMeet(timings[j]) {
				rivals.SetBit(&rivals, j, 1)
			}
		}
		shared.Or(&shared, &rivals)
		if note := r.noteValues(e, &rivals); note != nil {
			notes = append(notes, note)
		}
		if !e.persistent && r.isSetBy(e.trigger, &rivals) {
			r.allowCancelling(e, &rivals)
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
	r.events = append(notes, r.events...)
}

func (r *reader) isSetBy(e *ast.Expr, events *big.Int) bool {
	return new(big.Int).And(&r.influences(e).events, events).Sign() != 0
}

// noteValues returns an event that computes the values of e before its rivals fire, or nil if none is needed.
func (r *reader) noteValues(e *event, rivals *big.Int) *event {
	note := &event{element: e.element, number: len(r.events), trigger: e.trigger, armed: e.armed}
	for i, set := range e.settings {
		if e.early && r.isSetBy(set.value, rivals) {
			next := r.eventParameter(e, "next_"+set.target.name, ast.Int(0), "computed before other events of the same instant")
			note.settings = append(note.settings, setting{next, set.value})
			e.settings[i].value = next.ref()
		}
	}
	if note.settings == nil {
		return nil
	}
	return note
}

// allowCancelling makes e change nothing if a rival has just undone its trigger.
// The trigger is looked at again only then, since at a crossing it rests on rounding.
func (r *reader) allowCancelling(e *event, rivals *big.Int) {
	now := ast.New(ast.OpTime)
	disturbed := r.eventParameter(e, "disturbed", ast.Int(-1), "when an event last changed what another's trigger looks at")
	setters := &r.influences(e.trigger).events
	for i, rival := range r.events {
		if rivals.Bit(i) == 1 && setters.Bit(i) == 1 {
			rival.settings = append(rival.settings, setting{disturbed, now})
		}
	}
	var affected []*ast.Expr
	ast.Walk(e.trigger, func(c *ast.Expr) bool {
		if c.Op() != ast.OpAnd && r.isSetBy(c, rivals) {
			affected = append(affected, c)
		}
		return c.Op() == ast.OpAnd
	})
	stands := ast.Or(ast.New(ast.OpNe, disturbed.ref(), now), ast.And(affected...))
	for i, set := range e.settings {
		if r.spend(e.element, stands) {
			e.settings[i].value = ast.New(ast.OpIf, stands, set.value, set.target.ref())
		}
	}
}

func (r *reader) eventParameter(e *event, name string, start *ast.Expr, label string) *symbol {
	s := r.newSymbol(&element{name: "parameter", pos: e.element.pos}, name)
	s.start, s.jumps, s.label = start, true, label
	return s
}

// A timing holds the plain bounds that a trigger needs, such as t >= 10 and I < 5.
type timing struct {
	bounds []bound
	onset  *big.Rat // the only time at which it can fire, if it is that simple
}

func (r *reader) timing(e *event) timing {
	const enough = 8 // leaving bounds out only makes a meeting seem possible
	var t timing
	timeOnly := true
	ast.Walk(e.trigger, func(c *ast.Expr) bool {
		if c.Op() == ast.OpAnd {
			return true
		}
		b, ok := asBound(c)
		ok = ok && literal(b.limit) != nil && isShort(b.subject) && len(t.bounds) < enough
		if ok {
			t.bounds = append(t.bounds, b)
		}
		if ok && b.subject.Op() == ast.OpTime && b.op != ast.OpNe {
			if limit := literal(b.limit); b.isFloor() && limit.Sign() > 0 && (t.onset == nil || limit.Cmp(t.onset) > 0) {
				t.onset = limit
			}
		} else if r.influences(c).varies() {
			timeOnly = false
		}
		return false
	})
	if !timeOnly {
		t.onset = nil
	}
	return t
}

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

// isAbove reports whether every value that meets b is above every value that meets other.
func (b bound) isAbove(other bound) bool {
	if !b.isFloor() || !other.isCeiling() {
		return false
	}
	order := literal(b.limit).Cmp(literal(other.limit))
	return order > 0 || order == 0 && (b.op == ast.OpGt || other.op == ast.OpLt)
}
