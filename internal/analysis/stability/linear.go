package stability

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// linearise returns the Jacobian of the compartments that no sum removes. It is open: the compartments that are
// not zero stay symbols, which keeps it short and its signs plain.
func (a *analyst) linearise() (jacobian matrix.Matrix, kept []int, ok bool) {
	f := a.Field
	fixed := exact.Point{}
	for v, x := range a.Point {
		if _, isNumber := x.Rat(); isNumber || !a.Open {
			fixed[v] = x
		}
	}
	full, r, err := a.OpenJacobian(fixed)
	if err != nil || r.OnSwitch {
		return nil, nil, false
	}
	for i, v := range a.States {
		rate, err := r.Read(a.Change(i))
		if _, isFixed := fixed[v]; err != nil || isFixed || rate.IsZero() {
			continue
		}
		a.equations = append(a.equations, prove.Atom{Poly: f.ExpandIf(rate, f.IsVarying).Num(), Signs: field.Zero})
		// The rate is zero, so any multiple of it may be taken from an entry.
		if other := f.Minus(full[i][i], f.Over(rate, field.Of(v))); a.isPositive(v) && a.plainer(other, full[i][i]) {
			full[i][i] = other
		}
	}
	jacobian, kept = a.withoutRelaxing(a.Reduce(full), a.Kept())
	for i, row := range jacobian {
		for j, entry := range row {
			if f.Varies(entry) && len(jacobian) <= maxInterior+2 {
				// A closed form that is dear to find would be too long to be of use.
				_ = f.Meter.Try(budget.Millisecond, func() {
					if closed := a.close(entry); closed.IsZero() || f.Weight(closed) <= f.Weight(entry) && !a.holdsRoot(closed) {
						jacobian[i][j] = closed
					}
				})
			}
		}
	}
	return jacobian, kept, true
}

// plainer reports whether x is a better form of an entry than y: of known sign, or else shorter.
func (a *analyst) plainer(x, y poly.Frac) bool {
	known := func(x poly.Frac) bool { return a.Field.SignOf(x) != field.AnySign }
	if known(x) != known(y) {
		return known(x)
	}
	return a.Field.Weight(x) < a.Field.Weight(y)
}

func (a *analyst) isPositive(v poly.Var) bool {
	return slices.ContainsFunc(a.positive, func(atom prove.Atom) bool { return atom.Poly.Equal(poly.Variable(v)) })
}

// findPositive notes the compartments that are proved positive wherever the equilibrium exists.
func (a *analyst) findPositive() {
	p := a.Prover
	p.Effort /= 4
	unknowns := slices.Clone(a.Free)
	if a.HasRoot() {
		unknowns = append(unknowns, a.Root)
	}
	values := maps.Clone(a.Point)
	for _, step := range slices.Backward(a.Steps) {
		unknowns, values[step.Var] = append(unknowns, step.Var), step.Value
	}
	if len(unknowns) == 0 {
		unknowns = a.States
	}
	for _, v := range unknowns {
		closed := a.Point[v]
		if closed.IsZero() {
			continue
		}
		// Most follow at once from those before them.
		stepwise := !slices.ContainsFunc(values[v].Vars(), func(w poly.Var) bool { return a.Field.IsVarying(w) && !a.isPositive(w) })
		if stepwise && p.Implies(a.positive, p.Is(values[v], field.Positive)) || p.Implies(a.Given, p.Is(a.Best(closed), field.Positive)) {
			a.positive = append(a.positive, prove.Atom{Poly: poly.Variable(v), Signs: field.Positive})
		}
	}
}

// close puts the equilibrium's formulas in place of the compartments.
func (a *analyst) close(x poly.Frac) poly.Frac {
	f := a.Field
	if !a.Open || !f.Varies(x) {
		return x
	}
	closed, ok := f.Substitute(f.ExpandIf(x, f.IsVarying), a.Point)
	switch {
	case !ok:
		return x
	case a.Vanishes(f, closed.Num()):
		return poly.Frac{}
	}
	if a.HasRoot() && a.Minimal.Degree(a.Root) == 2 && closed.Len() < 40 && !closed.Den().Has(a.Root) {
		if rest := f.Remainder(closed.Num(), a.Minimal, a.Root); !rest.Has(a.Root) {
			return f.Over(rest, closed.Den().Frac())
		}
	}
	return closed
}

// holdsRoot reports whether a closed form depends on which root of the branch's polynomial is meant.
func (a *analyst) holdsRoot(x poly.Frac) bool { return a.HasRoot() && x.Has(a.Root) }

// isMetzler reports whether no entry off the diagonal can be negative.
func (a *analyst) isMetzler(m matrix.Matrix) bool {
	for i, row := range m {
		for j, entry := range row {
			if i != j && !a.Field.SignOf(entry).Within(field.NonNegative) &&
				(a.Field.Varies(entry) || !a.Prover.Implies(a.Given, a.Prover.Is(entry, field.NonNegative))) {
				return false
			}
		}
	}
	return true
}

// withoutRelaxing takes each sum that relaxes at one rate for a variable of its own. That splits
// off its eigenvalue, and leaves the Jacobian with the sum held constant.
func (a *analyst) withoutRelaxing(m matrix.Matrix, kept []int) (matrix.Matrix, []int) {
	f := a.Field
	if a.Model.Discrete || len(m) > 2*maxDegree || a.IsDiseaseFree(a.Branch) {
		return m, kept
	}
	for _, sum := range a.Relaxing() {
		rate, err := a.Reader(nil).Read(a.Fold(ast.Name(sum.Rate)))
		if err != nil {
			continue
		}
		own := slices.Index(kept, sum.Own)
		var rest []int
		for b, j := range kept {
			if b == own {
				continue
			}
			rest = append(rest, b)
			share := f.Quo(poly.Const(sum.Weights[j]), poly.Const(sum.Weights[sum.Own]))
			for i := 0; i < len(m) && !share.IsZero(); i++ {
				m[i][b] = f.Tidy(f.Minus(m[i][b], f.Times(share, m[i][own])))
			}
		}
		m, kept = m.Part(rest), slices.Delete(slices.Clone(kept), own, own+1)
		a.factor([]poly.Frac{rate, field.Int(1)}, nil, false)
	}
	return m, kept
}
