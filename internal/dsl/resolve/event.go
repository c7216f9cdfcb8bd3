package resolve

import (
	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// markChanged notes what an event changes, before any expression asks whether it is constant.
func (r *Resolver) markChanged(s *grammar.Statement, in scope) {
	for _, change := range s.Assignments {
		if change.Left.Form != grammar.Name {
			r.report(source.Errorf(change.Left.Pos, "an event changes a compartment or a parameter").
				WithFix("write its name alone, as in S = S - 10"))
			continue
		}
		name, ok := r.declaredName(change.Left, in)
		if !ok {
			continue
		}
		if d := r.indexProblem(name, change.Left.Pos); d != nil && !r.declared(name) {
			r.reportAbout(name, d)
			continue
		}
		r.symbol(name, change.Left.Pos).changed = true
	}
}

// event lowers a "when" or an "every", and adds it to the model.
func (r *Resolver) event(s *grammar.Statement, in scope) {
	e := ast.Event{Pos: s.Pos}
	if s.Kind == grammar.When {
		e.When = r.condition(s.Body, in).expr
	} else {
		e.Every = r.period(s.Body, in)
	}
	seen := map[*symbol]bool{}
	for _, change := range s.Assignments {
		value := r.number(change.Right, in)
		name, _ := r.fullName(change.Left, in)
		target, pos := r.symbols[name], change.Left.Pos
		if target == nil {
			continue // markChanged has reported it
		}
		if target.kind == assigned {
			r.lowerFormula(target.formula, inModel) // which shows whether it is a definition
		}
		switch {
		case seen[target]:
			r.report(source.Errorf(pos, "this event changes %s twice", name).WithFix("join the two changes into one"))
		case target.isDefinition():
			r.report(source.Errorf(pos, "%s is a definition (%s), so an event cannot change it",
				name, where(target.pos, pos)).
				WithFix("change a parameter in its formula, or give it a factor for the event to change"))
		case target.structural:
			r.report(source.Errorf(pos, "%s stands in an index or in the bound of a loop, so an event cannot change it",
				name))
		}
		seen[target] = true
		e.Changes = append(e.Changes, ast.Change{Name: name, Value: value.expr})
	}
	r.model.Events = append(r.model.Events, e)
}

// period lowers the time between the events of an "every".
func (r *Resolver) period(n *grammar.Node, in scope) *ast.Expr {
	t := r.number(n, in)
	if !t.ok() {
		return nil
	}
	if t.uses&varies != 0 {
		culprit := r.firstVarying(t.expr, varies)
		r.report(source.Errorf(culprit.Pos(), "the time between events must be constant, but %s changes with time",
			culprit))
	} else if v, err := r.evaluator.Eval(t.expr); isUndefined(err) || err == nil && v.Sign() <= 0 {
		r.report(source.Errorf(n.Pos, "the time between events must be a positive number"))
	}
	return t.expr
}
