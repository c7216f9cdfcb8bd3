package sbml

import (
	"math/big"
	"slices"

	"epic/ast"
)

// An event is a "when" statement in the making.
type event struct {
	element  *element
	number   int // its bit in a set of events
	trigger  *ast.Expr
	settings []setting
	priority *big.Rat // nil if it has none

	firesAtStart          bool // if its trigger holds there
	persistent            bool // it fires even if another event has just undone its trigger
	usesTriggerTimeValues bool // its values date from before the other events of the same instant
}

// A setting is one assignment of an event.
type setting struct {
	target *symbol
	value  *ast.Expr
}

// label is what a message calls the event.
func (e *event) label() string {
	if id := e.element.attr("id"); id != "" {
		return id
	}
	return "without an id"
}

// readEvents reads the events that change something, and puts them in the order in which they fire at one instant.
func (r *reader) readEvents() {
	elements := r.model.child("listOfEvents").all("event")
	if len(elements) > maxEvents {
		r.fail(elements[maxEvents], "this model has more than the limit of %d events", maxEvents)
		return
	}
	for _, element := range elements {
		trigger := element.child("trigger")
		e := &event{
			element:               element,
			trigger:               r.formula(trigger, nil),
			firesAtStart:          !r.flag(trigger, "initialValue", true),
			persistent:            r.flag(trigger, "persistent", true),
			usesTriggerTimeValues: r.flag(element, "useValuesFromTriggerTime", true),
		}
		if e.trigger == nil {
			r.warn(element, "the event %s has no trigger, so it never fires", e.label())
			continue
		}
		e.trigger = asCondition(e.trigger)
		if delay := r.formula(element.child("delay"), nil); delay != nil && !delay.IsInt(0) {
			r.refuse(element.child("delay"), "an event with a delay (%s)", e.label())
		}
		if priority := r.formula(element.child("priority"), nil); priority != nil {
			e.priority = literal(priority)
			if e.priority == nil && len(elements) > 1 {
				r.refuse(element.child("priority"), "an event whose priority is not a plain number (%s)", e.label())
			}
		}
		r.readSettings(e)
		if e.settings != nil {
			r.events = append(r.events, e)
		}
	}
	slices.SortStableFunc(r.events, byPriority)
}

// byPriority puts the highest first. SBML leaves open where those without one go.
func byPriority(a, b *event) int {
	switch {
	case a.priority != nil && b.priority != nil:
		return b.priority.Cmp(a.priority)
	case a.priority != nil:
		return -1
	case b.priority != nil:
		return 1
	}
	return 0
}

// literal returns the value of a number with or without a sign, or nil.
func literal(e *ast.Expr) *big.Rat {
	if e.Op() == ast.OpNeg && e.Arg(0).Op() == ast.OpNumber {
		e = ast.Neg(e.Arg(0))
	}
	return e.Value()
}

// readSettings reads the assignments of e.
func (r *reader) readSettings(e *event) {
	seen := map[*symbol]bool{}
	for _, element := range e.element.child("listOfEventAssignments").all("eventAssignment") {
		s, value := r.assignment(element, "variable")
		switch {
		case s == nil:
		case s.rule != nil:
			r.fail(element, "%s has an assignment rule, so no event may change it", s.name)
		case seen[s]:
			r.fail(element, "this event sets %s twice", s.name)
		default:
			seen[s], s.setByEvent = true, true
			e.settings = append(e.settings, setting{s, value})
		}
	}
}
