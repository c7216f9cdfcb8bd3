package sbml

import (
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
)

// listOfEvents gives the events falling priorities and late values, so that
// those of one instant fire in order, each from the state that the last one left.
func (w *writer) listOfEvents() *element {
	list := tag("listOfEvents")
	for i, e := range w.model.Events {
		add := func(trigger *ast.Expr, heldBefore bool, changes []ast.Change) {
			event := tag("event", "id", w.names.fresh("event"), "useValuesFromTriggerTime", "false").add(
				tag("trigger", "initialValue", strconv.FormatBool(heldBefore), "persistent", "true").add(w.math(trigger, e.Pos)))
			if len(w.model.Events) > 1 {
				event.add(tag("priority").add(w.math(ast.Int(int64(len(w.model.Events)-i)), e.Pos)))
			}
			assignments := tag("listOfEventAssignments")
			for _, c := range changes {
				assignments.add(tag("eventAssignment", "variable", w.ids[c.Name]).add(w.math(c.Value, e.Pos)))
			}
			list.add(event.add(assignments))
		}
		if e.Every != nil {
			trigger, count := w.periodic(e)
			add(trigger, true, append(slices.Clone(e.Changes), count))
			continue
		}
		trigger := w.reached(e.When)
		early := !needsTime(trigger, w.isNotNegative)
		add(trigger, early, e.Changes)
		if early && ast.Has(w.inline(trigger), ast.OpTime) {
			add(w.turnsTrueAtStart(trigger), false, e.Changes)
		}
	}
	return list
}

// periodic returns a trigger for the multiples of a period, and the change that counts them.
func (w *writer) periodic(e ast.Event) (*ast.Expr, ast.Change) {
	name := w.names.fresh("periods")
	w.ids[name] = name
	w.parameters.add(tag("parameter", "id", name, "value", "0", "constant", "false"))
	next := ast.Add(ast.Name(name), ast.Int(1))
	return ast.New(ast.OpGe, ast.New(ast.OpTime), ast.Mul(e.Every, next)), ast.Change{Name: name, Value: next}
}

// reached turns t = T into t >= T, since other simulators can step over an equality.
func (w *writer) reached(c *ast.Expr) *ast.Expr {
	if b, ok := asBound(c); ok && b.op == ast.OpEq && b.subject.Op() == ast.OpTime && w.isConstant(b.limit) {
		return ast.New(ast.OpGe, b.subject, b.limit)
	}
	return c
}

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
	before := ast.Rewrite(w.inline(c), func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime {
			return ast.Neg(ast.Number(big.NewRat(1, 1e12)))
		}
		return node
	})
	return ast.And(ast.New(ast.OpLe, ast.New(ast.OpTime), ast.Int(0)), c, ast.New(ast.OpNot, before))
}
