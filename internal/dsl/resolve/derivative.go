package resolve

import (
	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers derivatives. The rate of a compartment is known from its equation. Any other derivative becomes
// an OpDiff or an OpRate, which only a claim or a flag can hold, and which is computed later.

// derivativeQuotient lowers a quotient if it ends in a derivative such as dS/dt. As parsed, a*dS/dt is (a*dS)/dt.
func (r *Resolver) derivativeQuotient(n *grammar.Node, in scope) (t term, isRate bool) {
	left := n.Args[0]
	last := left
	if left.Is(ast.OpMul) || left.Is(ast.OpDiv) {
		last = left.Args[1]
	}
	if in.isOfDerivation() {
		t, isRate = r.differentials(last, n.Args[1], in)
	}
	if !isRate {
		subject := differential(last)
		if subject == nil || !n.Args[1].IsName("dt") || in.find("dt") != nil {
			return term{}, false
		}
		// Where the model has a step dt, dS/dt is a rate only if there is an S and no dS.
		if r.declared("dt") && (r.declared(last.Text) || !r.declared(subject.Text)) {
			return term{}, false
		}
		t = r.rate(subject, in)
	}
	switch {
	case left == last:
		return t, true
	case left.Is(ast.OpDiv):
		return r.report(source.Errorf(last.Pos, "a rate that divides needs brackets").
			WithFix("write …/(%s/%s)", last.Text, n.Args[1].Text)), true
	}
	return r.build(ast.OpMul, n.Pos, r.number(left.Args[0], in), t), true
}

// rate lowers the derivative of the named quantity. A model's own equations get it written out.
func (r *Resolver) rate(n *grammar.Node, in scope) term {
	name, ok := r.fullName(n, in)
	if !ok {
		return term{}
	}
	if in.find(n.Text) != nil {
		return r.report(source.Errorf(n.Pos, "%s is an index or an argument here, so it has no rate", n.Text))
	}
	if r.model.Discrete {
		return r.report(source.Errorf(n.Pos, "this model is in discrete time, so %s has no derivative", name).
			WithFix("write %s(t+1) - %s for its change in a step", name, name))
	}
	s := r.symbols[name]
	mayBeDefinition := in.isQuestion() || in.mode == inAuxiliary
	if s == nil || s.kind != assigned || !mayBeDefinition {
		s = r.compartment(name, n.Pos)
		if s == nil {
			return term{}
		}
	}
	body := r.lowerFormula(s.formula, in.mode)
	switch {
	case !body.ok():
		return body
	case s.kind == compartment && !in.isQuestion():
		return r.reuse(body, n.Pos)
	case s.isParameter() || body.uses&usesWord != 0:
		return r.report(source.Errorf(n.Pos, "%s has no rate: it is neither a compartment nor defined by them", name))
	}
	return withMeasuresOf(leaf(ast.Named(ast.OpRate, name), n.Pos, usesName|usesState|usesWord), body)
}

// partial lowers diff(e, x), or diff(e, x, 2) for the second derivative.
func (r *Resolver) partial(n *grammar.Node, in scope) term {
	if len(n.Args) == 3 && isNumeral(n.Args[2], 2) {
		return r.derivative(r.derivative(r.number(n.Args[0], in), n.Args[1], n.Pos, in), n.Args[1], n.Pos, in)
	}
	if len(n.Args) != 2 {
		return r.reportArguments(n, "2 arguments, as in diff(dS/dt, I)")
	}
	return r.derivative(r.number(n.Args[0], in), n.Args[1], n.Pos, in)
}

// derivative returns the derivative of e with respect to what by names.
func (r *Resolver) derivative(e term, by *grammar.Node, pos ast.Pos, in scope) term {
	x := r.number(by, in)
	if !x.ok() {
		return x
	}
	op := x.expr.Op()
	isVariable := op == ast.OpName || op == ast.OpTime || op == ast.OpDelay
	if !isVariable && !x.expr.IsWord("R0") {
		return r.report(source.Errorf(by.Pos,
			"a derivative is taken with respect to a name, a delayed compartment or t"))
	}
	t := r.build(ast.OpDiff, pos, e, x)
	t.uses |= usesWord
	return t
}

// differentials lowers a quotient such as dR0/dbeta, d(S + I)/dt or dI/dS, which is the slope of an orbit.
func (r *Resolver) differentials(top, bottom *grammar.Node, in scope) (t term, isDerivative bool) {
	isKnown := func(n *grammar.Node) bool { return r.hasName(n.Text) || in.find(n.Text) != nil }
	of, by := differential(top), differential(bottom)
	isCallOfD := top.Form == grammar.Call && top.Text == "d"
	if isCallOfD && len(top.Args) == 1 {
		of = top.Args[0]
	}
	if bottom.IsName("dt") {
		by = &grammar.Node{Form: grammar.Name, Text: "t", Pos: bottom.Pos}
	}
	switch {
	case of == nil || by == nil:
		return term{}, false
	case isKnown(bottom) || isKnown(top) && !isCallOfD:
		return term{}, false // a quotient of the model's own names
	case by.Text == "t" && of.Form == grammar.Name:
		return term{}, false // a rate
	case by.Text != "t" && in.mode != inClaim,
		by.Text != "t" && !isKnown(by) && plainWord(by.Text) != "R0":
		return term{}, false
	}
	e, x := r.number(of, in), r.number(by, in)
	if r.isCompartment(e) && r.isCompartment(x) {
		// Along an orbit, dI/dS = (dI/dt)/(dS/dt).
		return r.build(ast.OpDiv, top.Pos, r.rate(of, in), r.rate(by, in)), true
	}
	return r.derivative(e, by, top.Pos, in), true
}
