package notation

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// Is returns the condition that x has one of the signs, in its best form.
func (n *Notation) Is(x poly.Frac, signs field.Signs) prove.Atom {
	best := n.Best(x)
	if _, factors := n.Field.Factor(best.Num()); slices.ContainsFunc(factors, func(factor poly.Factor) bool {
		v, isVar := field.AsVar(factor.Poly.Frac())
		return isVar && n.isNumber(v) && n.Field.VarSigns(v) == field.AnySign
	}) {
		best = n.Field.Tidy(n.Field.ExpandIf(x, n.isNumber)) // "R0 > 0" would hide what it depends on
	}
	return n.Prover.Is(best, signs)
}

// Simplify returns few and short atoms that say the same as atoms where given holds, as thresholds
// on reproduction numbers where that is proved to be the same. It returns false if they never hold.
func (n *Notation) Simplify(given, atoms []prove.Atom) ([]prove.Atom, bool) {
	atoms = slices.Clone(atoms)
	for i, a := range atoms {
		atoms[i] = n.Is(a.Poly.Frac(), a.Signs)
	}
	atoms, possible := n.Prover.Simplify(given, atoms)
	thresholds := n.thresholds()
	changed := false
	for i, a := range atoms {
		if n.Field.Varies(a.Poly.Frac()) || slices.ContainsFunc(thresholds, func(t poly.Poly) bool { return t.Equal(a.Poly) }) {
			continue
		}
		if t, ok := n.threshold(slices.Concat(given, atoms[:i], atoms[i+1:]), a, thresholds); ok {
			atoms[i], changed = t, true
		}
	}
	if !changed && len(atoms) > 1 && len(thresholds) == 1 && !slices.ContainsFunc(atoms, func(a prove.Atom) bool { return a.Poly.Equal(thresholds[0]) }) {
		if t, ok := n.jointThreshold(given, atoms, thresholds[0]); ok {
			return []prove.Atom{t}, true
		}
	}
	if changed {
		return n.Prover.Simplify(given, atoms)
	}
	return atoms, possible
}

// maxCompared is the most strains that are compared in pairs.
const maxCompared = 5

// thresholds returns each R - 1, and each difference of two.
func (n *Notation) thresholds() []poly.Poly {
	if n.R0 == nil {
		return nil
	}
	var levels, differences []poly.Poly
	for i, a := range n.R0.Strains {
		if !a.Closed || n.Field.IsVarying(a.Threshold) {
			continue
		}
		levels = append(levels, n.Field.Sub(poly.Variable(a.Threshold), poly.Int(1)))
		for _, b := range n.R0.Strains[:i] {
			if b.Closed && b.Power == a.Power && len(n.R0.Strains) <= maxCompared {
				_, difference := n.Field.Sub(poly.Variable(b.Threshold), poly.Variable(a.Threshold)).Primitive()
				differences = append(differences, difference)
			}
		}
	}
	return append(levels, differences...)
}

func (n *Notation) threshold(given []prove.Atom, a prove.Atom, thresholds []poly.Poly) (prove.Atom, bool) {
	for _, t := range thresholds {
		for _, signs := range []field.Signs{a.Signs, a.Signs.Neg()} {
			if candidate := (prove.Atom{Poly: t, Signs: signs}); n.Prover.Equivalent(given, a, candidate) {
				return candidate, true
			}
		}
	}
	return a, false
}

// jointThreshold looks for one threshold that says what all the atoms say together.
func (n *Notation) jointThreshold(given, atoms []prove.Atom, level poly.Poly) (prove.Atom, bool) {
	for _, signs := range []field.Signs{field.Positive, field.Negative} {
		t := prove.Atom{Poly: level, Signs: signs}
		if n.Prover.Implies(slices.Concat(given, atoms), t) &&
			!slices.ContainsFunc(atoms, func(a prove.Atom) bool { return !n.Prover.Implies(append(slices.Clip(given), t), a) }) {
			return t, true
		}
	}
	return prove.Atom{}, false
}

// Condition returns the conjunction of the atoms for a reader.
func (n *Notation) Condition(atoms []prove.Atom) *ast.Expr {
	conditions := make([]*ast.Expr, len(atoms))
	for i, a := range atoms {
		if short := n.Short(a.Poly.Frac()); n.Size(a.Poly.Frac()) > longFormula {
			a = n.Prover.Is(short, a.Signs)
		}
		conditions[i] = n.Prover.Write(a)
		if bound := n.asBound(a); bound != nil && field.Size(bound) <= field.Size(conditions[i])+4 {
			conditions[i] = bound
		}
		conditions[i] = n.withoutPowers(conditions[i])
	}
	return n.Field.Publish(ast.And(conditions...))
}

// withoutPowers turns R0^2 > 1 into R0 > 1.
func (n *Notation) withoutPowers(comparison *ast.Expr) *ast.Expr {
	if n.R0 == nil || !comparison.Op().IsComparison() {
		return comparison
	}
	root := func(e *ast.Expr) *ast.Expr {
		for _, strain := range n.R0.Strains {
			if strain.Closed && strain.Power > 1 && ast.Equal(e, n.Field.Symbol(strain.Threshold).Expr) {
				return e.Arg(0)
			}
		}
		return nil
	}
	a, b := comparison.Arg(0), comparison.Arg(1)
	switch {
	case root(a) != nil && b.IsInt(1):
		return ast.New(comparison.Op(), root(a), b)
	case root(a) != nil && root(b) != nil && ast.Equal(a.Arg(1), b.Arg(1)):
		return ast.New(comparison.Op(), root(a), root(b))
	}
	return comparison
}

// asBound writes a as a bound on one reproduction number, such as R0 > 1 + b/c, or returns nil.
func (n *Notation) asBound(a prove.Atom) *ast.Expr {
	f := n.Field
	if f.Varies(a.Poly.Frac()) || !slices.ContainsFunc(a.Poly.Vars(), func(v poly.Var) bool { return !n.isNumber(v) }) {
		return nil
	}
	var best *ast.Expr
	for _, r := range n.numbers {
		plain, _ := f.SubstFrac(a.Poly.Frac(), r.symbol, r.def)
		for _, p := range r.pivots {
			x := f.Tidy(n.put(plain, p))
			if x.Num().Degree(r.symbol) != 1 {
				continue
			}
			k := x.Num().Coeffs(r.symbol)
			if side := f.SignOf(f.Quo(k[1], x.Den())); side.Strict() && !k[0].IsZero() {
				bound := a.Signs.Times(side).Compare(f.Write(field.Of(r.symbol)), f.Write(f.Tidy(f.Quo(k[0].Neg(), k[1]))))
				if best == nil || field.Size(bound) < field.Size(best) {
					best = bound
				}
			}
		}
	}
	return best
}
