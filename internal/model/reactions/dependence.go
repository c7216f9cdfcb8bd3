package reactions

import (
	"cmp"
	"math"
	"slices"

	"epic/ast"
)

// This file says what each term depends on: which compartments raise its rate, which it cannot do without,
// and which parameters scale it. It reads that from the signs in the formula, and confirms zeros at a sample.

// A dependence says how a factor above the line depends on compartments and parameters.
type dependence struct {
	raising, lowering []int // compartments that stand in it with a plus, and with a minus
	parameters        []string
}

// describe returns a term with all that follows from its own formula.
func (sp *splitter) describe(part term) *Term {
	number, _ := part.number.Float64()
	t := &Term{Loss: part.isLoss(), size: math.Abs(number), withoutShares: math.Abs(number)}
	if t.Loss {
		part = part.negated()
	}
	t.Rate = part.expr()
	varying := 0 // how many factors depend on the state
	for _, f := range part.factors {
		value := f.valueAt(sp.sample)
		t.size *= value
		if !sp.isShare(f) {
			t.withoutShares *= value
		}
		if sp.algebra.dependsOnState(f.expr) {
			varying++
			t.Linear = varying == 1 && !f.below && sp.algebra.compartments[f.expr.Name()]
		} else {
			t.Divisors = append(t.Divisors, sp.divisors(f)...)
		}
		if !f.below {
			sp.addFactor(t, f.expr)
		}
	}
	t.Drivers, t.Needs, t.Limits = sortedSet(t.Drivers), sortedSet(t.Needs), sortedSet(t.Limits)
	return t
}

// divisors returns the parameters that stand below the line in a constant factor, also through definitions.
func (sp *splitter) divisors(f factor) []string {
	e := sp.algebra.writtenOut(f.expr)
	if e.Op() == ast.OpName && f.below {
		return []string{e.Name()}
	}
	var names []string
	if e != f.expr && !f.below {
		for _, inner := range sp.algebra.product(e).factors {
			if inner.below && inner.expr.Op() == ast.OpName && sp.algebra.body(inner.expr) == nil {
				names = append(names, inner.expr.Name())
			}
		}
	}
	return names
}

// addFactor notes in t what a factor above the line depends on.
func (sp *splitter) addFactor(t *Term, e *ast.Expr) {
	d := sp.dependence(e)
	if !sp.algebra.dependsOnState(e) {
		t.Parameters = append(t.Parameters, d.parameters...)
		return
	}
	t.Drivers = append(t.Drivers, d.raising...)
	// A free capacity is N - I, or the same inside max(N - I, 0) or a power. exp(-I) is none.
	if isSum(sp.algebra.writtenOut(e)) || e.Op() == ast.OpMax || e.Op() == ast.OpPow {
		t.Limits = append(t.Limits, d.lowering...)
	}
	if len(d.raising) > maxOpened {
		return // A long sum needs no single one of its terms.
	}
	for _, i := range d.raising {
		if sp.algebra.compartments[e.Name()] || sp.sample.Without(i).Value(e) == 0 {
			t.Needs = append(t.Needs, i)
		}
	}
}

// dependence follows signs through sums and products. It takes every function to rise with its arguments,
// and does not look below the line, where a compartment only dilutes or saturates.
func (sp *splitter) dependence(e *ast.Expr) dependence {
	d, known := sp.dependences[e]
	if known {
		return d
	}
	op := e.Op()
	isProduct := op == ast.OpNeg || op == ast.OpMul || op == ast.OpDiv
	switch {
	case sp.algebra.body(e) != nil:
		d = sp.dependence(sp.algebra.body(e))
	case sp.algebra.isCompartment(e):
		d.raising = []int{sp.sample.model.index[e.Name()]}
	case op == ast.OpName:
		d.parameters = []string{e.Name()}
	case isSum(e) || isProduct:
		for _, t := range sp.algebra.sum(e) {
			for _, f := range t.factors {
				if !f.below && f.expr != e {
					d.add(sp.dependence(f.expr), t.isLoss())
				}
			}
		}
	case !op.IsCondition():
		for _, arg := range e.Args() {
			d.add(sp.dependence(arg), false)
		}
		if op == ast.OpPow && sp.algebra.dependsOnState(e.Arg(1)) {
			d.raising, d.lowering = d.lowering, d.raising // q^I falls with I, since q is a chance.
		}
	}
	d = dependence{sortedSet(d.raising), sortedSet(d.lowering), sortedSet(d.parameters)}
	sp.dependences[e] = d
	return d
}

// add takes in the dependence of a part, which may stand with a minus.
func (d *dependence) add(part dependence, negated bool) {
	if negated {
		part.raising, part.lowering = part.lowering, part.raising
	}
	d.raising = append(d.raising, part.raising...)
	d.lowering = append(d.lowering, part.lowering...)
	d.parameters = append(d.parameters, part.parameters...)
}

// isShare reports whether a factor is a constant that reads as a chance: p, 1 - p or exp(-mu*tau).
func (sp *splitter) isShare(f factor) bool {
	if f.below || sp.algebra.dependsOnState(f.expr) {
		return false
	}
	e := sp.algebra.writtenOut(f.expr)
	return sp.complemented[f.expr.Name()] || isComplement(e) || sp.algebra.isSurvival(e)
}

// valueAt returns what a factor multiplies its term by at a sample.
func (f factor) valueAt(s *Sample) float64 {
	if f.below {
		return 1 / s.Value(f.expr)
	}
	return s.Value(f.expr)
}

// sortedSet sorts a list in place, and drops what is repeated.
func sortedSet[T cmp.Ordered](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}

// varying returns the product of the factors of a term that depend on the state.
func (sp *splitter) varying(t term, at *Sample) float64 {
	product := 1.0
	for _, f := range t.factors {
		if sp.algebra.dependsOnState(f.expr) {
			product *= f.valueAt(at)
		}
	}
	return product
}
