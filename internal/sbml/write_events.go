package sbml

import (
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
)

// This file writes events. SBML has no "every", so that gets a counter. And SBML does not evaluate a trigger before
// the start, so one that may turn true at t = 0 is written in a way that says so.

// listOfEvents gives the events falling priorities and late values, so that
// those of one instant fire in order, each from the state that the last one left.
func (w *writer) listOfEvents() *element {
	list := tag("listOfEvents")
	for i, e := range w.model.Events {
		if e.Every != nil {
			trigger, count := w.periodic(e)
			list.add(w.event(i, trigger, true, append(slices.Clone(e.Changes), count)))
			continue
		}
		trigger := w.withoutTimeEquality(e.When)
		mayHoldBefore := !needsTime(trigger, w.isNotNegative)
		list.add(w.event(i, trigger, mayHoldBefore, e.Changes))
		if mayHoldBefore && ast.Has(w.inline(trigger), ast.OpTime) {
			// That event cannot fire at the start, so a second one does if time turns the trigger true there.
			list.add(w.event(i, w.turnsTrueAtStart(trigger), false, e.Changes))
		}
	}
	return list
}

// event returns an element for the model's event i. heldBefore says that the trigger counts as true before the start.
func (w *writer) event(i int, trigger *ast.Expr, heldBefore bool, changes []ast.Change) *element {
	pos, count := w.model.Events[i].Pos, len(w.model.Events)
	event := tag("event", "id", w.names.fresh("event"), "useValuesFromTriggerTime", "false")
	when := tag("trigger", "initialValue", strconv.FormatBool(heldBefore), "persistent", "true")
	event.add(when.add(w.math(trigger, pos)))
	if count > 1 {
		event.add(tag("priority").add(w.math(ast.Int(int64(count-i)), pos)))
	}
	assignments := tag("listOfEventAssignments")
	for _, c := range changes {
		assignments.add(tag("eventAssignment", "variable", w.ids[c.Name]).add(w.math(c.Value, pos)))
	}
	return event.add(assignments)
}

// periodic returns a trigger for the multiples of a period, and the change that counts them.
func (w *writer) periodic(e ast.Event) (*ast.Expr, ast.Change) {
	name := w.names.fresh("periods")
	w.ids[name] = name
	w.parameters.add(tag("parameter", "id", name, "value", "0", "constant", "false"))
	next := ast.Add(ast.Name(name), ast.Int(1))
	return ast.New(ast.OpGe, ast.New(ast.OpTime), ast.Mul(e.Every, next)), ast.Change{Name: name, Value: next}
}

// withoutTimeEquality turns t = T into t >= T, since other simulators can step over an equality.
func (w *writer) withoutTimeEquality(c *ast.Expr) *ast.Expr {
	b, ok := asBound(c)
	isAtTime := ok && b.op == ast.OpEq && b.subject.Op() == ast.OpTime
	if isAtTime && w.isConstant(b.limit) {
		return ast.New(ast.OpGe, b.subject, b.limit)
	}
	return c
}

// isConstant reports whether e has the same value throughout a run.
func (w *writer) isConstant(e *ast.Expr) bool {
	e = w.inline(e)
	changes := func(name string) bool { return w.species[name] || w.jumps[name] }
	return !ast.Has(e, ast.OpTime) && !ast.Has(e, ast.OpDelay) && !slices.ContainsFunc(ast.Names(e), changes)
}

// isNotNegative reports whether e is plainly at least 0 at the start.
func (w *writer) isNotNegative(e *ast.Expr) bool {
	plain := true
	ast.Walk(w.inline(e), func(node *ast.Expr) bool {
		switch node.Op() {
		case ast.OpAdd, ast.OpMul, ast.OpDiv:
		case ast.OpNumber:
			plain = plain && node.Value().Sign() >= 0
		case ast.OpName:
			plain = plain && slices.ContainsFunc(w.model.Parameters, func(p ast.Parameter) bool {
				return p.Name == node.Name() && p.Range.Lo != nil && p.Range.Lo.Sign() >= 0
			})
		default:
			plain = false
		}
		return plain
	})
	return plain
}

// turnsTrueAtStart holds at t = 0 alone, and only if c holds then and did not just before.
func (w *writer) turnsTrueAtStart(c *ast.Expr) *ast.Expr {
	const instants = 1e12 // in a unit of time: "just before" is far closer to 0 than any time in a model
	before := ast.Rewrite(w.inline(c), func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime {
			return ast.Neg(ast.Number(big.NewRat(1, instants)))
		}
		return node
	})
	return ast.And(ast.New(ast.OpLe, ast.New(ast.OpTime), ast.Int(0)), c, ast.New(ast.OpNot, before))
}
