package sbml

import (
	"strings"

	"epic/ast"
)

// This file reads how a symbol gets its value. An assignment rule holds at all times, and so wins over an initial
// assignment, which in turn wins over the value in the symbol's attributes.

// readRules gives each symbol its rule, its rate and its initial value.
func (r *reader) readRules() {
	rules := r.model.child("listOfRules")
	for _, e := range append(rules.all("assignmentRule"), rules.all("rateRule")...) {
		s, value := r.assignment(e, "variable")
		switch {
		case s == nil:
		case s.rule != nil || s.rate != nil:
			r.fail(e, "%s has two rules", s.name)
		case e.name == "rateRule":
			s.rate, s.rateRule = value, e
		default:
			s.rule, s.assigned = value, e
		}
	}
	for _, e := range r.model.child("listOfInitialAssignments").all("initialAssignment") {
		s, value := r.assignment(e, "symbol")
		switch {
		case s == nil:
		case s.assigned != nil || s.rule != nil:
			r.fail(e, "%s already has an initial assignment or an assignment rule", s.name)
		default:
			s.start, s.assigned = value, e
		}
	}
	for _, s := range r.symbols {
		if s.rule == nil && s.start == nil {
			s.start = r.declaredValue(s)
		}
	}
}

// assignment returns the target and the formula of e, or nils if it sets nothing.
func (r *reader) assignment(e *element, attribute string) (*symbol, *ast.Expr) {
	s, value := r.lookUp(e, attribute, ""), r.formula(e, nil)
	if value == nil {
		r.warn(e, "this <%s> has no formula, so it does nothing", e.name)
	}
	if s == nil || value == nil {
		return nil, nil
	}
	if s.constant && e.name != "initialAssignment" {
		r.fail(e, "%s is declared constant, so no <%s> may change it", s.name, e.name)
	}
	return s, asNumber(value)
}

// declaredValue returns the value in the attributes of s, or nil.
func (r *reader) declaredValue(s *symbol) *ast.Expr {
	e := s.element
	switch e.name {
	case "compartment":
		return r.numberAttr(e, "size")
	case "parameter":
		return r.numberAttr(e, "value")
	case "speciesReference":
		if e.child("stoichiometryMath") == nil {
			return r.declaredStoichiometry(e)
		}
	case "species":
		return r.declaredQuantity(s)
	}
	return nil
}

// declaredQuantity converts between amount and concentration where a species needs that.
func (r *reader) declaredQuantity(s *symbol) *ast.Expr {
	amount := r.numberAttr(s.element, "initialAmount")
	concentration := r.numberAttr(s.element, "initialConcentration")
	home := r.byID[s.element.attr("compartment")]
	switch {
	case amount != nil && concentration != nil:
		r.fail(s.element, "%s has both an initial amount and an initial concentration", s.name)
	case amount != nil && s.volume != nil:
		return ast.Div(amount, s.volume.ref())
	case concentration != nil && s.volume != nil:
		return concentration
	case concentration != nil && home != nil:
		return ast.Mul(concentration, home.ref())
	}
	return amount
}

// numberAttr returns the number in an attribute. It is nil for a missing one, and for NaN, which tools write
// for the same.
func (r *reader) numberAttr(e *element, name string) *ast.Expr {
	text := e.attr(name)
	if text == "" || strings.EqualFold(text, "NaN") {
		return nil
	}
	return r.numeral(e, text)
}
