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

	armed      bool // it fires at the start if its trigger holds there
	persistent bool // it fires even if another event has just undone its trigger
	early      bool // its values date from before the other events of the same instant
}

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

func (r *reader) readEvents() {
	elements := r.model.child("listOfEvents").all("event")
	if len(elements) > maxEvents {
		r.fail(elements[maxEvents], "this model has more than the limit of %d events", maxEvents)
		return
	}
	for _, element := range elements {
		trigger := element.child("trigger")
		e := &event{
			element: element, trigger: r.formula(trigger, nil),
			armed: !r.flag(trigger, "initialValue", true), persistent: r.flag(trigger, "persistent", true),
			early: r.flag(element, "useValuesFromTriggerTime", true),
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
			if e.priority = literal(priority); e.priority == nil && len(elements) > 1 {
				r.refuse(element.child("priority"), "an event whose priority is not a plain number (%s)", e.label())
			}
		}
		if r.readSettings(e); e.settings != nil {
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
			seen[s], s.jumps = true, true
			e.settings = append(e.settings, setting{s, value})
		}
	}
}

// condition returns what must turn true for e to fire. The model language looks
// at a condition just before the start, where SBML has the attribute initialValue.
func (r *reader) condition(e *event) *ast.Expr {
	now, start := ast.New(ast.OpTime), ast.Int(0)
	bound, _ := asBound(e.trigger)
	switch {
	case waits(e.trigger):
		return e.trigger
	case e.armed:
		return ast.And(ast.New(ast.OpGe, now, start), e.trigger)
	case !r.influences(e.trigger).time, bound.op == ast.OpGt && bound.subject.Op() == ast.OpTime:
		return e.trigger
	}
	return ast.Or(e.trigger, ast.New(ast.OpLt, now, start))
}

// A bound is a comparison with time, or else whatever is not a number, on the left.
type bound struct {
	subject *ast.Expr
	op      ast.Op
	limit   *ast.Expr
}

func asBound(c *ast.Expr) (bound, bool) {
	if !c.Op().IsComparison() {
		return bound{}, false
	}
	if c.Arg(1).Op() != ast.OpTime && literal(c.Arg(0)) == nil {
		return bound{c.Arg(0), c.Op(), c.Arg(1)}, true
	}
	mirrored := [...]ast.Op{
		ast.OpEq: ast.OpEq, ast.OpNe: ast.OpNe, ast.OpLt: ast.OpGt, ast.OpLe: ast.OpGe, ast.OpGt: ast.OpLt, ast.OpGe: ast.OpLe,
	}
	return bound{c.Arg(1), mirrored[c.Op()], c.Arg(0)}, true
}

func (b bound) isFloor() bool { return b.op == ast.OpEq || b.op == ast.OpGe || b.op == ast.OpGt }

func (b bound) isCeiling() bool { return b.op == ast.OpEq || b.op == ast.OpLe || b.op == ast.OpLt }

// waits reports whether c plainly cannot hold until some time after the start.
func waits(c *ast.Expr) bool {
	return needsTime(c, func(limit *ast.Expr) bool { return limit.Op() == ast.OpNumber && limit.Value().Sign() > 0 })
}

// needsTime reports whether c can hold only once time has reached a limit of the given kind.
func needsTime(c *ast.Expr, suits func(limit *ast.Expr) bool) bool {
	switch c.Op() {
	case ast.OpAnd:
		return needsTime(c.Arg(0), suits) || needsTime(c.Arg(1), suits)
	case ast.OpOr:
		return needsTime(c.Arg(0), suits) && needsTime(c.Arg(1), suits)
	}
	b, ok := asBound(c)
	return ok && b.subject.Op() == ast.OpTime && b.isFloor() && suits(b.limit)
}
