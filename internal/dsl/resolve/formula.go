package resolve

import (
	"errors"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers right sides on demand, each once. The formulas under way form a stack, which shows a cycle when
// one of them is asked for again, and a definition is recorded when it is finished, after all that it uses.

// A formula is a right side, which is lowered when it is first needed.
type formula struct {
	label string // its left side, for messages
	pos   ast.Pos
	body  *grammar.Node
	in    scope   // holds the indices of the loop that declared it
	flows []*flow // in place of a body, for a compartment that has flows
	owner *symbol
	role  role

	started, done bool
	result        term
	valueless     []*symbol // the names without a value in it, if it is auxiliary

	evaluated bool // value and valueErr are known
	value     constant.Value
	valueErr  error
}

// holdsNames reports whether the body, as typed, holds a name that is no index.
func (f *formula) holdsNames() (holds bool) {
	f.body.Walk(func(n *grammar.Node) {
		if n.Form == grammar.Name && n.Text != "pi" && f.in.find(n.Text) == nil {
			holds = true
		}
	})
	return holds
}

// A role says what a formula gives.
type role uint8

const (
	asValue role = iota // of a parameter or a definition
	asRate
	asInitial
)

// lowerFormula returns the lowered formula. The first call does the work, and its mode says what names may mean.
func (r *Resolver) lowerFormula(f *formula, mode mode) term {
	switch {
	case f.done:
		return f.result
	case f.started:
		return r.reportCircle(f)
	}
	f.started = true
	r.lowering = append(r.lowering, f)
	f.in.mode = mode
	switch {
	case f.body == nil:
		f.result = r.balance(f)
	case mode == inAuxiliary && f.role == asValue:
		f.result = r.lowerAuxiliary(f)
	default:
		f.result = r.number(f.body, f.in)
	}
	r.lowering = r.lowering[:len(r.lowering)-1]
	f.done = true
	if f.result.ok() {
		r.checkFormula(f)
	}
	return f.result
}

// lowerAuxiliary lowers a definition that no rate needs. A matrix, or a name such as S*, is only for claims.
func (r *Resolver) lowerAuxiliary(f *formula) term {
	t := r.lower(f.body, f.in)
	if t.sort != aMatrix {
		t = r.require(aNumber, t, f.body)
	}
	if t.sort == aMatrix || strings.HasSuffix(f.label, grammar.Star) {
		t.uses |= usesWord
	}
	return t
}

// balance returns a compartment's inflows less its outflows, in the order of the file.
func (r *Resolver) balance(f *formula) term {
	total := leaf(ast.Int(0), f.pos, 0)
	for i, fl := range f.flows {
		rate, leaves := r.lowerFormula(fl.rate, f.in.mode), fl.from == f.owner.name
		switch {
		case i == 0 && leaves:
			total = r.build(ast.OpNeg, fl.pos, rate)
		case i == 0:
			total = rate
		case leaves:
			total = r.build(ast.OpSub, f.pos, total, rate)
		default:
			total = r.build(ast.OpAdd, f.pos, total, rate)
		}
	}
	return total
}

// reportCircle reports that f, which is under way, has been asked for again, and names the formulas between.
func (r *Resolver) reportCircle(f *formula) term {
	const shown = 6 // steps of the cycle, which keeps the message to a line or two
	circle := r.lowering[slices.Index(r.lowering, f)+1:]
	if len(circle) == 0 {
		return r.report(source.Errorf(f.pos, "%s is given in terms of itself", f.label).
			WithFix("a quantity that changes needs an equation or an event; a second quantity needs a name of its own"))
	}
	var steps []string
	for _, step := range circle[:min(len(circle), shown)] {
		steps = append(steps, step.label+" ("+where(step.pos, f.pos)+")")
	}
	if len(circle) > shown {
		steps = append(steps, "others")
	}
	through := strings.Join(steps, " and ")
	return r.report(source.Errorf(f.pos, "%s is given in terms of itself, through %s", f.label, through).
		WithFix("give one of them a value, or a formula without the others"))
}

// checkFormula checks a formula that has just been lowered against its role, and adds a definition to the model.
func (r *Resolver) checkFormula(f *formula) {
	t := f.result
	for _, s := range f.valueless {
		s.inModel = s.inModel || t.uses&usesWord == 0
	}
	switch {
	case f.role == asInitial && t.uses&(usesState|usesTime) != 0:
		culprit := r.firstVarying(t.expr, usesState|usesTime)
		d := source.Errorf(culprit.Pos(), "an initial value cannot depend on %s, which changes with time", culprit)
		if s := r.symbols[culprit.Name()]; s != nil && s.kind == compartment {
			d.Fix = "write " + s.name + "(0) for its initial value"
		} else {
			d.Fix = "use a number or a parameter in its place"
		}
		f.result = r.report(d)
	case f.role != asRate && t.uses == 0:
		if _, err := r.valueOf(f); isUndefined(err) {
			f.result = r.report(source.Errorf(f.body.Pos, "the value of %s %v", f.label, err))
		}
	case f.role == asValue && t.uses&usesWord == 0:
		r.model.Definitions = append(r.model.Definitions, ast.Definition{Name: f.label, Expr: t.expr, Pos: f.pos})
	}
}

// firstVarying returns the first name or t in e through which it has one of the uses, or else e itself.
func (r *Resolver) firstVarying(e *ast.Expr, uses usage) *ast.Expr {
	found := e
	ast.Walk(e, func(node *ast.Expr) bool {
		var has usage
		switch node.Op() {
		case ast.OpTime:
			has = usesTime
		case ast.OpName, ast.OpDelay:
			if s := r.symbols[node.Name()]; s != nil {
				has = r.reference(s, node.Pos(), scope{mode: inClaim}).uses
			}
		}
		if found == e && has&uses != 0 {
			found = node
		}
		return found == e
	})
	return found
}

// valueOf returns the number that a lowered formula has at the model's values. f may be nil.
func (r *Resolver) valueOf(f *formula) (constant.Value, error) {
	if f == nil || !f.result.ok() {
		return constant.Value{}, constant.ErrUnknown
	}
	if !f.evaluated {
		f.value, f.valueErr = r.evaluator.Eval(f.result.expr)
		f.evaluated = true
	}
	return f.value, f.valueErr
}

// lookupValue gives the evaluator the value of a name or of an initial value.
func (r *Resolver) lookupValue(e *ast.Expr) (constant.Value, error) {
	switch s := r.symbols[e.Name()]; {
	case s != nil && e.Op() == ast.OpInitial:
		return r.valueOf(s.initial)
	case s != nil && s.kind == assigned:
		return r.valueOf(s.formula)
	}
	return constant.Value{}, constant.ErrUnknown
}

// isUndefined reports whether an evaluation failed for a reason such as 1/0, and not for lack of a value.
func isUndefined(err error) bool { return err != nil && !errors.Is(err, constant.ErrUnknown) }
