package notation

// A condition is a list of atoms, each of which says what signs a polynomial may have. This file turns
// them, where that is proved to change nothing, into the thresholds that a reader expects: R0 > 1, R1 > R2.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// Simplify returns few and short atoms that say the same as atoms where given holds, as thresholds
// on reproduction numbers where that is proved to be the same. It returns false if they never hold.
func (n *Notation) Simplify(given, atoms []prove.Atom) ([]prove.Atom, bool) {
	prover := n.system.Prover
	atoms = slices.Clone(atoms)
	for i, a := range atoms {
		atoms[i] = n.bestAtom(a)
	}
	atoms, possible := prover.Simplify(given, atoms)
	thresholds := n.thresholds()
	isThreshold := func(a prove.Atom) bool { return slices.ContainsFunc(thresholds, a.Poly.Equal) }
	replaced := false
	for i, a := range atoms {
		if n.system.Field.Varies(a.Poly.Frac()) || isThreshold(a) {
			continue
		}
		others := slices.Concat(given, atoms[:i], atoms[i+1:])
		if threshold, ok := n.equivalentThreshold(others, a, thresholds); ok {
			atoms[i], replaced = threshold, true
		}
	}
	if replaced {
		return prover.Simplify(given, atoms)
	}
	if len(atoms) > 1 && len(thresholds) == 1 && !slices.ContainsFunc(atoms, isThreshold) {
		if threshold, ok := n.jointThreshold(given, atoms, thresholds[0]); ok {
			return []prove.Atom{threshold}, true
		}
	}
	return atoms, possible
}

// bestAtom returns an atom in its best form. A reproduction number of unknown sign is written out where
// it is a factor, since "R0 > 0" would hide what the condition depends on.
func (n *Notation) bestAtom(a prove.Atom) prove.Atom {
	f, x := n.system.Field, a.Poly.Frac()
	isNumberOfAnySign := func(factor poly.Factor) bool {
		v, isVar := field.AsVar(factor.Poly.Frac())
		return isVar && n.isNumber(v) && f.VarSigns(v) == field.AnySign
	}
	best := n.Best(x)
	if _, factors := f.Factor(best.Num()); slices.ContainsFunc(factors, isNumberOfAnySign) {
		best = f.Tidy(f.ExpandIf(x, n.isNumber))
	}
	return n.system.Prover.Is(best, a.Signs)
}

// maxCompared is the most strains that are compared in pairs, each of which costs a proof.
const maxCompared = 5

// thresholds returns R - 1 for each reproduction number R, and then each difference of two.
func (n *Notation) thresholds() []poly.Poly {
	f := n.system.Field
	var levels, differences []poly.Poly
	for i, a := range n.strains {
		if !a.Closed || f.IsVarying(a.Threshold) {
			continue
		}
		levels = append(levels, f.Sub(poly.Variable(a.Threshold), poly.Int(1)))
		for _, b := range n.strains[:i] {
			if b.Closed && b.Power == a.Power && len(n.strains) <= maxCompared {
				_, difference := f.Sub(poly.Variable(b.Threshold), poly.Variable(a.Threshold)).Primitive()
				differences = append(differences, difference)
			}
		}
	}
	return append(levels, differences...)
}

// equivalentThreshold looks for a sign of one of the thresholds that says the same as a, where given holds.
func (n *Notation) equivalentThreshold(given []prove.Atom, a prove.Atom, thresholds []poly.Poly) (prove.Atom, bool) {
	for _, threshold := range thresholds {
		for _, signs := range []field.Signs{a.Signs, a.Signs.Neg()} {
			candidate := prove.Atom{Poly: threshold, Signs: signs}
			if n.system.Prover.Equivalent(given, a, candidate) {
				return candidate, true
			}
		}
	}
	return a, false
}

// jointThreshold looks for a sign of the threshold that says what all the atoms say together.
func (n *Notation) jointThreshold(given, atoms []prove.Atom, threshold poly.Poly) (prove.Atom, bool) {
	prover := n.system.Prover
	for _, signs := range []field.Signs{field.Positive, field.Negative} {
		candidate := prove.Atom{Poly: threshold, Signs: signs}
		saysMore := func(a prove.Atom) bool { return !prover.Implies(append(slices.Clip(given), candidate), a) }
		if prover.Implies(slices.Concat(given, atoms), candidate) && !slices.ContainsFunc(atoms, saysMore) {
			return candidate, true
		}
	}
	return prove.Atom{}, false
}

// boundBonus is how much longer a condition may be for having a reproduction number alone on one side.
const boundBonus = 4

// Condition returns the conjunction of the atoms as a published formula.
func (n *Notation) Condition(atoms []prove.Atom) *ast.Expr {
	s := n.system
	conditions := make([]*ast.Expr, len(atoms))
	for i, a := range atoms {
		short := n.Short(a.Poly.Frac())
		if s.Size(a.Poly.Frac()) > longFormula {
			a = s.Prover.Is(short, a.Signs)
		}
		condition := s.Prover.Write(a)
		if bound := n.asBound(a); bound != nil && field.Size(bound) <= field.Size(condition)+boundBonus {
			condition = bound
		}
		conditions[i] = n.withoutPowers(condition)
	}
	return s.Field.Publish(ast.And(conditions...))
}

// withoutPowers turns R0^2 > 1 into R0 > 1, and R1^2 > R2^2 into R1 > R2.
func (n *Notation) withoutPowers(comparison *ast.Expr) *ast.Expr {
	if !comparison.Op().IsComparison() {
		return comparison
	}
	isPower := func(e *ast.Expr) bool {
		for _, strain := range n.strains {
			if strain.Closed && strain.Power > 1 && ast.Equal(e, n.system.Field.Symbol(strain.Threshold).Expr) {
				return true
			}
		}
		return false
	}
	left, right := comparison.Arg(0), comparison.Arg(1)
	switch {
	case isPower(left) && right.IsInt(1):
		return ast.New(comparison.Op(), left.Arg(0), right)
	case isPower(left) && isPower(right) && ast.Equal(left.Arg(1), right.Arg(1)):
		return ast.New(comparison.Op(), left.Arg(0), right.Arg(0))
	}
	return comparison
}

// asBound writes a as the shortest bound on one reproduction number, such as R0 > 1 + b/c, or returns nil.
func (n *Notation) asBound(a prove.Atom) *ast.Expr {
	f := n.system.Field
	if f.Varies(a.Poly.Frac()) || n.holdsOnlyNumbers(a.Poly) {
		return nil
	}
	var best *ast.Expr
	for _, r := range n.numbers {
		inParameters, _ := f.SubstFrac(a.Poly.Frac(), r.symbol, r.definition)
		for _, sub := range r.substitutions {
			x := f.Tidy(n.apply(sub, inParameters))
			if x.Num().Degree(r.symbol) != 1 {
				continue
			}
			// To divide by the coefficient of the number, its sign must be known.
			k := x.Num().Coeffs(r.symbol)
			slope := f.SignOf(f.Quo(k[1], x.Den()))
			if !slope.Strict() || k[0].IsZero() {
				continue
			}
			name := f.Write(field.Of(r.symbol))
			level := f.Write(f.Tidy(eliminate.Isolate(f, x.Num(), r.symbol)))
			bound := a.Signs.Times(slope).Compare(name, level)
			if best == nil || field.Size(bound) < field.Size(best) {
				best = bound
			}
		}
	}
	return best
}
