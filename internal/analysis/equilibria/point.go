package equilibria

// This file chooses the formula of each compartment at an equilibrium. There are three to choose from:
// the closed one, in the parameters alone; the step by which elimination found it, in other compartments;
// and the one that its own rate gives, as R = gamma*I/mu. Sizes are those of written formulas.

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

const (
	// A closed formula is not even tried if it has more than closedFactor*n + closedMargin terms, where the
	// step has n.
	closedFactor, closedMargin = 4, 8
	// A closed formula wins if it is at most closedBonus longer than the step, or no longer than shortClosed.
	closedBonus, shortClosed = 4, 24
	// A force of infection longer than maxUnnamedForce gets a name, since it stands in several formulas.
	maxUnnamedForce = 12
	// A compartment's own rate is tried only for a formula of minReplaced or more.
	minReplaced = 20
	// plainSignBonus is how much longer a formula may be for showing its sign.
	plainSignBonus = 8
)

// equilibrium writes the point of the branch. It leaves FeasibleIf to the caller.
func (d describer) equilibrium(exists []prove.Atom) Equilibrium {
	s, f, b := d.system, d.field, d.branch
	forms := maps.Clone(b.Point)
	inlined := exact.Point{} // numbers and forces, which are put in wherever they stand
	for _, step := range slices.Backward(b.Steps) {
		closed, isCompartment := b.Point[step.Var]
		if !isCompartment {
			closed = b.ForceValues[step.Var]
		}
		form := d.stepOrClosed(step, closed, inlined)
		_, isNumber := form.Rat()
		if !isCompartment && s.Size(form) > maxUnnamedForce {
			symbol := field.Symbol{Stem: d.notation.ForceStem(), Expr: f.Write(d.withNames(form))}
			form = field.Of(f.Rename(form, symbol))
		}
		forms[step.Var] = form
		if isNumber || !isCompartment {
			inlined[step.Var] = form
		}
	}
	d.useOwnRates(forms)
	e := Equilibrium{Point: make([]*ast.Expr, len(s.States)), Branch: b, Exists: exists}
	for i, v := range s.States {
		e.Point[i] = f.Show(d.withNames(forms[v]))
		if slices.Contains(b.Free, v) {
			e.Free = append(e.Free, i)
		}
	}
	return e
}

// stepOrClosed returns the closed formula of an unknown if that is about as short as its step.
func (d describer) stepOrClosed(step eliminate.Step, closed poly.Frac, inlined exact.Point) poly.Frac {
	form, isDefined := d.field.Substitute(step.Value, inlined)
	form = d.notation.Short(form)
	if !isDefined || closed.IsZero() {
		return d.notation.Short(closed)
	}
	if closed.Len() > closedFactor*form.Len()+closedMargin {
		return form
	}
	closed = d.notation.Best(closed)
	if d.system.Size(closed) <= max(d.system.Size(form)+closedBonus, shortClosed) {
		return closed
	}
	return form
}

// withNames puts their names in place of the unknowns that are no compartments.
func (d describer) withNames(x poly.Frac) poly.Frac {
	x, _ = d.field.Substitute(x, d.names)
	return x
}

// useOwnRates gives a compartment the formula that its own rate gives, where that is shorter and does not
// go in a circle.
func (d describer) useOwnRates(forms exact.Point) {
	s, f := d.system, d.field
	numbers := exact.Point{}
	for _, v := range s.States {
		if _, isNumber := forms[v].Rat(); isNumber {
			numbers[v] = forms[v]
		}
	}
	r := s.Reader(numbers)
	for i, v := range s.States {
		bonus := 0
		if f.SignOf(forms[v]) == field.AnySign && f.Varies(forms[v]) {
			bonus = plainSignBonus
		}
		isRoot := d.branch.HasRoot() && v == d.branch.Root
		if s.Size(forms[v])+bonus < minReplaced || isRoot {
			continue
		}
		rate, err := r.Read(s.Change(i))
		if err != nil || rate.Num().Degree(v) != 1 || rate.Den().Has(v) {
			continue
		}
		own := eliminate.Isolate(f, rate.Num(), v)
		if divisor := rate.Num().Coeffs(v)[1]; !f.Sign(divisor).Strict() || d.dependsOn(own, v, forms) {
			continue
		}
		isShorterThan := func(margin int) bool { return s.Size(own) < s.Size(forms[v])+margin }
		if isShorterThan(0) || f.SignOf(own) != field.AnySign && isShorterThan(bonus) {
			forms[v] = own
		}
	}
}

// dependsOn reports whether x holds v, itself or through the formulas of the unknowns in it.
func (d describer) dependsOn(x poly.Frac, v poly.Var, forms exact.Point) bool {
	return slices.ContainsFunc(x.Vars(), func(w poly.Var) bool {
		form, isUnknown := forms[w]
		if !isUnknown {
			return d.system.IsFunction(w) && slices.Contains(d.field.Closure([]poly.Var{w}), v)
		}
		isFree := form.Equal(field.Of(w))
		return w == v || !isFree && d.dependsOn(form, v, forms)
	})
}
