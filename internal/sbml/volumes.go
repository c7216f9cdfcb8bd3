package sbml

import "epic/ast"

// This file deals with concentrations in a compartment whose size changes. SBML keeps the amount when that happens,
// so the concentration changes though no reaction has run.

// tracked returns the symbol that reactions and events change in place of s.
func (s *symbol) tracked() *symbol {
	if s.amount != nil {
		return s.amount
	}
	return s
}

// trackAmounts makes a concentration in a changing volume the quotient of an
// amount and that volume. Unlike a term for dilution, this needs no derivative
// of the volume, and holds where the volume jumps.
func (r *reader) trackAmounts() {
	var diluted []*symbol // those whose amounts are to be tracked
	var ruled []*symbol   // those whose rate rules give the concentration itself, and so hold any dilution
	for _, s := range r.symbols {
		switch {
		case s.volume == nil || s.rule != nil || !r.symbolDependence(s.volume).varies():
		case s.rate != nil:
			ruled = append(ruled, s)
		default:
			diluted = append(diluted, s)
		}
	}
	for _, e := range r.events {
		r.keepAmounts(e, ruled)
	}
	for _, s := range diluted {
		amount := r.newSymbol(s.element, s.name+"_amount")
		amount.label, amount.assigned = "", s.assigned
		amount.reacts, amount.setByEvent = s.reacts, s.setByEvent
		amount.setBy.Set(&s.setBy)
		if s.start != nil {
			amount.start = times(s.start, s.volume)
		}
		s.amount, s.rule = amount, ast.Div(amount.ref(), s.volume.ref())
		s.start, s.reacts, s.setByEvent = nil, false, false
	}
	for _, e := range r.events {
		for i, set := range e.settings {
			if s := set.target; s.amount != nil {
				e.settings[i] = setting{s.amount, ast.Mul(set.value, s.volume.ref())}
			}
		}
	}
}

// times returns a concentration times its volume, cancelling where the concentration is written as a quotient.
func times(concentration *ast.Expr, volume *symbol) *ast.Expr {
	if concentration.Op() == ast.OpDiv && ast.Equal(concentration.Arg(1), volume.ref()) {
		return concentration.Arg(0)
	}
	return ast.Mul(concentration, volume.ref())
}

// keepAmounts makes the concentrations that have rate rules jump when e changes
// their volume. One that e also sets is set in the old volume, as SBML has it.
func (r *reader) keepAmounts(e *event, ruled []*symbol) {
	place := map[*symbol]int{}
	for i, set := range e.settings {
		place[set.target] = i
	}
	for _, s := range ruled {
		if r.symbolDependence(s.volume).events.Bit(e.number) == 0 {
			continue
		}
		resizing, direct := place[s.volume]
		if !direct {
			r.refuse(e.element,
				"a rate rule for a concentration (%s) whose compartment an event resizes through a rule", s.name)
			return
		}
		size := e.settings[resizing].value
		if !r.countWork(e.element, size) {
			return
		}
		i, isSet := place[s]
		if !isSet {
			i, e.settings = len(e.settings), append(e.settings, setting{s, s.ref()})
		}
		// new concentration = concentration * old size / new size
		e.settings[i].value = ast.Div(ast.Mul(e.settings[i].value, s.volume.ref()), size)
	}
}
