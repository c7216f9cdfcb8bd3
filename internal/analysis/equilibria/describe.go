package equilibria

// This file turns a solution of the equations into an equilibrium that a reader can use, and finds the
// condition under which it is feasible: under which every compartment lies in its range.

import (
	"maps"
	"slices"

	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A describer writes one branch.
type describer struct {
	system   *exact.System
	field    *field.Field
	notation exact.Notation
	branch   exact.Branch
	siblings []exact.Branch // all the branches of the system
	region   []prove.Atom   // that the branch lies in its piece of the system
	// names stand in formulas for the unknowns that are no compartments.
	names map[poly.Var]poly.Frac
}

// describe writes a branch for a reader. It returns nothing if the branch is never feasible, and
// two equilibria for the roots ± sqrt(x).
func describe(c candidate, notation exact.Notation) []Equilibrium {
	s := c.piece
	d := describer{
		system:   s,
		field:    s.Field,
		notation: notation,
		branch:   c.branch,
		siblings: c.siblings,
		names:    map[poly.Var]poly.Frac{},
	}
	var exists []prove.Atom
	if s.IsDiseaseFree(d.branch) {
		if d.branch.HasRoot() {
			d.branch, exists, _ = s.WithNamedRoot(d.branch)
		}
		// A disease-free state owes nothing to the infection, and is not written in its number.
		d.notation = notation.WithoutNumbers()
	}
	d.shortenPoint()
	region, isDefined := s.RegionAt(d.branch.Point)
	if !isDefined {
		return nil
	}
	d.region = region
	if d.branch.HasRoot() {
		return d.withRoot()
	}
	exists, possible := notation.Simplify(s.Given, slices.Concat(exists, region, d.bounds().all()))
	if !possible {
		return nil
	}
	e := d.equilibrium(exists)
	e.FeasibleIf = notation.Condition(exists)
	return []Equilibrium{e}
}

const (
	// shortPointTerms is the most terms of a coordinate that is not worth shortening.
	shortPointTerms = 8
	shortenWork     = 50 * budget.Millisecond
)

// shortenPoint repeats the back substitution, with each value in its best form before the next uses it.
// That finds short forms which are out of reach once all is multiplied out.
func (d *describer) shortenPoint() {
	b := &d.branch
	if !slices.ContainsFunc(d.system.States, func(v poly.Var) bool { return b.Point[v].Len() > shortPointTerms }) {
		return
	}
	b.Point = maps.Clone(b.Point)
	values := exact.Point{}
	_ = d.field.Meter.Try(shortenWork, func() {
		for _, step := range slices.Backward(b.Steps) {
			x, ok := d.field.Substitute(step.Value, values)
			if !ok {
				return
			}
			best := d.notation.Best(x)
			values[step.Var] = best
			if old, isCompartment := b.Point[step.Var]; isCompartment && best.Len() < old.Len() {
				b.Point[step.Var] = best
			}
		}
	})
}

// bounds are the conditions for a branch to be in range.
type bounds struct {
	compartments [][]prove.Atom
	// root says that the branch's root is positive, if it must be. Otherwise it is empty.
	root []prove.Atom
}

func (b bounds) all() []prove.Atom { return append(slices.Concat(b.compartments...), b.root...) }

// bounds returns the conditions for each compartment to be in range. Where zero would only give
// another of the equilibria again, it is left out, so that "R0 > 1" stands for "R0 >= 1".
func (d describer) bounds() bounds {
	f, b := d.field, d.branch
	ranges := d.system.Bounds(b)
	nonZero := d.nonZeroFactors(ranges)
	for i, atoms := range ranges {
		ranges[i] = slices.DeleteFunc(atoms, func(a prove.Atom) bool { return a.Signs == field.NonZero })
		for k, a := range ranges[i] {
			ranges[i][k] = d.sharpened(a, nonZero)
		}
	}
	found := bounds{compartments: ranges}
	if b.HasRoot() && f.VarSigns(b.Root) == field.NonNegative {
		if root := poly.Variable(b.Root); slices.ContainsFunc(nonZero, root.Equal) {
			found.root = []prove.Atom{{Poly: root, Signs: field.Positive}}
		}
	}
	return found
}

// nonZeroFactors returns the polynomials that are taken not to be zero on the branch: those that the ranges
// say are not, those whose zero would give another branch, and the divisors.
func (d describer) nonZeroFactors(ranges [][]prove.Atom) []poly.Poly {
	f, b := d.field, d.branch
	var nonZero []poly.Poly
	for _, a := range slices.Concat(ranges...) {
		if a.Signs == field.NonZero {
			nonZero = append(nonZero, a.Poly)
		}
	}
	for _, v := range d.system.States {
		if len(b.Free) > 0 || !d.isZeroOnlyElsewhere(v) {
			continue
		}
		// A factor of known sign, such as a share in [0, 1], may be zero although the equilibrium is a new one.
		_, factors := f.Factor(b.Point[v].Num())
		for _, factor := range factors {
			isRoot := b.HasRoot() && factor.Poly.Equal(poly.Variable(b.Root))
			if f.Sign(factor.Poly) == field.AnySign || isRoot {
				nonZero = append(nonZero, factor.Poly)
			}
		}
	}
	for _, v := range d.system.States {
		_, divisors := f.Factor(b.Point[v].Den())
		for _, divisor := range divisors {
			nonZero = append(nonZero, divisor.Poly)
		}
	}
	return nonZero
}

// isZeroOnlyElsewhere reports whether a compartment whose range begins at zero is zero on another
// branch, and not on this one.
func (d describer) isZeroOnlyElsewhere(v poly.Var) bool {
	if d.branch.Point[v].IsZero() || d.field.VarSigns(v) != field.NonNegative {
		return false
	}
	return slices.ContainsFunc(d.siblings, func(other exact.Branch) bool { return other.Point[v].IsZero() })
}

// sharpened returns an inequality without its constant factors of known sign, and strict if none of the
// other factors can be zero.
func (d describer) sharpened(a prove.Atom, nonZero []poly.Poly) prove.Atom {
	f := d.field
	content, factors := f.Factor(a.Poly)
	rest, isStrict := poly.Const(content), true
	for _, factor := range factors {
		if signs := f.Sign(factor.Poly) &^ field.Zero; signs.Strict() && !f.Varies(factor.Poly.Frac()) {
			a.Signs = a.Signs.Times(signs.Pow(factor.Exp))
			continue
		}
		rest = f.Mul(rest, f.Pow(factor.Poly, factor.Exp))
		isStrict = isStrict && (slices.ContainsFunc(nonZero, factor.Poly.Equal) || f.Sign(factor.Poly).Strict())
	}
	if isStrict {
		a.Signs &^= field.Zero
	}
	return prove.Atom{Poly: rest, Signs: a.Signs}
}
