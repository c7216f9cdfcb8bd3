package reactions

import (
	"math"
	"slices"

	"epic/ast"
)

// A role says how a factor above the line depends on compartments and parameters.
type role struct {
	raising, lowering []int // compartments that stand in it with a plus, and with a minus
	parameters        []string
}

// describe says what a term depends on.
func (sp *splitter) describe(part term) *Term {
	number, _ := part.number.Float64()
	t := &Term{Loss: part.isLoss(), size: math.Abs(number), core: math.Abs(number)}
	if t.Loss {
		part = part.negated()
	}
	t.Rate = part.expr()
	varying := 0
	for _, f := range part.factors {
		value := sp.valueOf(f, sp.sample)
		t.size *= value
		if !sp.isShare(f) {
			t.core *= value
		}
		if sp.moves(f.expr) {
			varying++
			t.Linear = varying == 1 && !f.below && sp.compartments[f.expr.Name()]
		}
		if !f.below {
			sp.addFactor(t, f.expr)
		}
		if !sp.moves(f.expr) {
			t.Divisors = append(t.Divisors, sp.divisors(f)...)
		}
	}
	t.Drivers, t.Needs, t.Limits = sorted(t.Drivers), sorted(t.Needs), sorted(t.Limits)
	return t
}

// divisors returns the parameters that stand below the line in a constant factor, also through definitions.
func (sp *splitter) divisors(f factor) []string {
	e := sp.writtenOut(f.expr)
	if e.Op() == ast.OpName && f.below {
		return []string{e.Name()}
	}
	var names []string
	if e != f.expr && !f.below {
		for _, inner := range sp.product(e).factors {
			if inner.below && inner.expr.Op() == ast.OpName && sp.body(inner.expr) == nil {
				names = append(names, inner.expr.Name())
			}
		}
	}
	return names
}

// addFactor notes in t what a factor above the line depends on.
func (sp *splitter) addFactor(t *Term, e *ast.Expr) {
	r := sp.role(e)
	if !sp.moves(e) {
		t.Parameters = append(t.Parameters, r.parameters...)
		return
	}
	t.Drivers = append(t.Drivers, r.raising...)
	if isSum(sp.writtenOut(e)) || e.Op() == ast.OpMax || e.Op() == ast.OpPow {
		t.Limits = append(t.Limits, r.lowering...)
	}
	if len(r.raising) > maxOpened {
		return // a long sum needs no single one of its terms
	}
	for _, i := range r.raising {
		if sp.compartments[e.Name()] || sp.sample.Without(i).Value(e) == 0 {
			t.Needs = append(t.Needs, i)
		}
	}
}

// role follows signs through sums and products. It takes every function to rise with its arguments,
// and does not look below the line, where a compartment only dilutes or saturates.
func (sp *splitter) role(e *ast.Expr) role {
	r, known := sp.roles[e]
	if known {
		return r
	}
	switch op := e.Op(); {
	case sp.body(e) != nil:
		r = sp.role(sp.body(e))
	case op != ast.OpInitial && sp.compartments[e.Name()]:
		r.raising = []int{sp.sample.model.index[e.Name()]}
	case op == ast.OpName:
		r.parameters = []string{e.Name()}
	case isSum(e) || op == ast.OpNeg || op == ast.OpMul || op == ast.OpDiv:
		for _, t := range sp.sum(e) {
			for _, f := range t.factors {
				if !f.below && f.expr != e {
					r.add(sp.role(f.expr), t.isLoss())
				}
			}
		}
	case !op.IsCondition():
		for _, arg := range e.Args() {
			r.add(sp.role(arg), false)
		}
		if op == ast.OpPow && sp.moves(e.Arg(1)) {
			r.raising, r.lowering = r.lowering, r.raising // q^I, with q a chance
		}
	}
	slices.Sort(r.parameters)
	r = role{sorted(r.raising), sorted(r.lowering), slices.Compact(r.parameters)}
	sp.roles[e] = r
	return r
}

func (r *role) add(part role, negated bool) {
	if negated {
		part.raising, part.lowering = part.lowering, part.raising
	}
	r.raising = append(r.raising, part.raising...)
	r.lowering = append(r.lowering, part.lowering...)
	r.parameters = append(r.parameters, part.parameters...)
}

// isShare reports whether a factor is a constant that reads as a chance: p, 1 - p or exp(-mu*tau).
func (sp *splitter) isShare(f factor) bool {
	if f.below || sp.moves(f.expr) {
		return false
	}
	e := sp.writtenOut(f.expr)
	survives := e.Op() == ast.OpExp && sp.product(e.Arg(0)).isLoss()
	return sp.complemented[f.expr.Name()] || isComplement(e) || survives
}

// varying returns the product of the factors of a term that depend on the state.
func (sp *splitter) varying(t term, at *Sample) float64 {
	product := 1.0
	for _, f := range t.factors {
		if sp.moves(f.expr) {
			product *= sp.valueOf(f, at)
		}
	}
	return product
}

func (sp *splitter) valueOf(f factor, at *Sample) float64 {
	if f.below {
		return 1 / at.Value(f.expr)
	}
	return at.Value(f.expr)
}

func sorted(indices []int) []int {
	slices.Sort(indices)
	return slices.Compact(indices)
}
