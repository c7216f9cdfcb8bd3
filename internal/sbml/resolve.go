package sbml

import "epic/ast"

// This file writes out what SBML's formulas can say and the model language cannot: the rate of a name, a delay of
// something that is no state, and any formula as part of an initial value.

// resolveFormulas puts every formula into the terms of the model language, now that it
// is known which symbols change.
func (r *reader) resolveFormulas() {
	for _, s := range r.symbols {
		s.rule, s.rate = r.resolved(s.rule), r.resolved(s.rate)
	}
	for _, reaction := range r.reactions {
		for _, f := range reaction.flows {
			f.rate = r.resolved(f.rate)
		}
	}
	for _, e := range r.events {
		e.trigger = r.resolved(r.condition(e))
		for i, set := range e.settings {
			e.settings[i].value = r.resolved(set.value)
		}
	}
	for _, s := range r.symbols {
		if s.start == nil {
			continue
		}
		s.start = r.resolved(s.start)
		if r.delay != nil && r.dependenceOf(s.start).time {
			// SBML would take the history from this formula.
			r.refuse(r.delay, "a delay in a model where an initial value (%s) depends on time", s.name)
		}
		s.start = r.bounded(s.element, r.atStart(s.start))
		s.keptAsState = s.keptAsState || s.setByEvent && !isNumeric(s.start)
	}
}

// isNumeric reports whether e is free of names.
func isNumeric(e *ast.Expr) bool { return ast.Names(e) == nil && !ast.Has(e, ast.OpInitial) }

// atStart returns the value of e at t = 0.
func (r *reader) atStart(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch node.Op() {
		case ast.OpTime:
			return ast.Int(0)
		case ast.OpName, ast.OpDelay:
			return r.startOf(r.byName[node.Name()])
		}
		return node
	})
}

// startOf returns the value of s at t = 0: its name if it is constant, S(0) if it has no rule, and else its rule
// at t = 0.
func (r *reader) startOf(s *symbol) *ast.Expr {
	switch {
	case !r.symbolDependence(s).varies():
		return s.ref()
	case s.rule == nil:
		s.keptAsState = s.keptAsState || s.setByEvent
		return ast.Named(ast.OpInitial, s.name)
	}
	value, ok := s.initial.get(func() *ast.Expr {
		if value := r.atStart(s.rule); r.countWork(s.element, value) {
			return value
		}
		return placeholder()
	})
	if !ok {
		r.circular(s)
		return placeholder()
	}
	return value
}

// resolved returns e, which may be nil, without rateOf and with only such delays as the model language has.
func (r *reader) resolved(e *ast.Expr) *ast.Expr {
	if e == nil {
		return nil
	}
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch node.Op() {
		case ast.OpRate:
			return r.rateOf(r.byName[node.Name()], &element{pos: node.Pos()})
		case ast.OpDelay:
			return r.delayed(node, &element{pos: node.Pos()})
		}
		return node
	})
}

// delayed checks a delay, and drops one that changes nothing. Errors are placed at the element.
func (r *reader) delayed(e *ast.Expr, at *element) *ast.Expr {
	s, lag := r.byName[e.Name()], e.Arg(0)
	switch {
	case lag.IsInt(0) || !r.symbolDependence(s).varies():
		return s.ref()
	case r.dependenceOf(lag).varies():
		r.refuse(at, "a delay that changes with time")
	case s.rule != nil:
		r.refuse(at, "a delay of a quantity that a formula defines (%s)", s.name)
	default:
		s.keptAsState = s.keptAsState || s.setByEvent
		return e
	}
	return placeholder()
}

// rateOf returns the derivative of s, written out: its rate rule, or its inflows less its outflows.
func (r *reader) rateOf(s *symbol, at *element) *ast.Expr {
	rate, ok := s.derivative.get(func() *ast.Expr {
		switch {
		case s.amount != nil:
			// For c = a/V, c' = (a' - c*V')/V.
			dilution := ast.Mul(s.ref(), r.rateOf(s.volume, at))
			return ast.Div(ast.Sub(r.rateOf(s.amount, at), dilution), s.volume.ref())
		case s.rule != nil:
			r.refuse(at, "rateOf of a quantity that a formula defines (%s)", s.name)
			return placeholder()
		case s.rate != nil:
			return r.resolved(s.rate)
		}
		sum := ast.Int(0)
		for _, f := range s.flows {
			if f.to == s {
				sum = ast.Add(sum, r.resolved(f.rate))
			} else {
				sum = ast.Sub(sum, r.resolved(f.rate))
			}
		}
		return sum
	})
	if !ok {
		r.fail(at, "the rate of %s depends on itself", s.name)
	}
	if !ok || !r.countWork(at, rate) {
		return placeholder()
	}
	return rate
}
