package stability

// This file builds the Jacobian at an equilibrium, as small and with entries as plain as it can, since
// the length of all that follows grows quickly with both.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// linearise returns the Jacobian of the compartments that no sum removes, and those compartments. The
// compartments whose formula is no plain number stay symbols in it, if the case allows that. It returns
// false where the rates have no derivative.
func (a *analyst) linearise() (jacobian matrix.Matrix, kept []int, ok bool) {
	s, f := a.system, a.field
	fixed := a.branch.Point
	if a.mayOpen {
		fixed = fixed.Numbers()
	}
	full, reader, err := s.OpenJacobian(fixed)
	if err != nil || reader.OnSwitch {
		return nil, nil, false
	}
	for i, v := range s.States {
		rate, err := reader.Read(s.Change(i))
		if _, isFixed := fixed[v]; err != nil || isFixed || rate.IsZero() {
			continue
		}
		a.equations = append(a.equations, prove.Atom{Poly: f.ExpandIf(rate, f.IsVarying).Num(), Signs: field.Zero})
		// The rate is zero, so any multiple of it may be taken from an entry. Where I' = (beta*S - gamma)*I,
		// that turns beta*S - gamma into 0.
		other := f.Minus(full[i][i], f.Over(rate, field.Of(v)))
		if a.isPositive(v) && a.isPlainer(other, full[i][i]) {
			full[i][i] = other
		}
	}
	jacobian, kept = a.withoutRelaxingSums(s.Reduce(full), s.Kept())
	if len(jacobian) <= maxFullDegree+spareRows {
		a.closeShortEntries(jacobian)
	}
	return jacobian, kept, true
}

// isPlainer reports whether x is a better form of an entry than y: of known sign, or else shorter.
func (a *analyst) isPlainer(x, y poly.Frac) bool {
	hasKnownSign := func(x poly.Frac) bool { return a.field.SignOf(x) != field.AnySign }
	if hasKnownSign(x) != hasKnownSign(y) {
		return hasKnownSign(x)
	}
	return a.field.Weight(x) < a.field.Weight(y)
}

// closeEntryWork is the most for one entry. A closed form that is dear to find would be too long to be of use.
const closeEntryWork = budget.Millisecond

// closeShortEntries puts the equilibrium's formulas into each entry that does not get longer by that.
func (a *analyst) closeShortEntries(m matrix.Matrix) {
	f := a.field
	for i, row := range m {
		for j, entry := range row {
			if !f.Varies(entry) {
				continue
			}
			_ = f.Meter.Try(closeEntryWork, func() {
				closed := a.closedForm(entry)
				if closed.IsZero() || f.Weight(closed) <= f.Weight(entry) && !a.holdsRoot(closed) {
					m[i][j] = closed
				}
			})
		}
	}
}

// withoutRelaxingSums removes a row and a column for each sum of compartments that obeys N' = b - mu*N.
// With N as a variable of its own, the eigenvalue -mu splits off and is judged here, and what remains is
// the Jacobian with N held constant. A disease-free state is left alone, as its blocks are small already.
func (a *analyst) withoutRelaxingSums(m matrix.Matrix, kept []int) (matrix.Matrix, []int) {
	s, f := a.system, a.field
	if s.Model.Discrete || len(m) > 2*maxDegree || s.IsDiseaseFree(a.branch) {
		return m, kept
	}
	for _, sum := range s.Relaxing() {
		rate, err := s.Reader(nil).Read(s.Fold(ast.Name(sum.Rate)))
		if err != nil {
			continue
		}
		removed := slices.Index(kept, sum.Own)
		var rest []int
		for column, compartment := range kept {
			if column == removed {
				continue
			}
			rest = append(rest, column)
			// At constant N, the removed compartment falls by this much as the other rises by 1.
			share := f.Quo(poly.Const(sum.Weights[compartment]), poly.Const(sum.Weights[sum.Own]))
			if share.IsZero() {
				continue
			}
			for _, row := range m {
				row[column] = f.Tidy(f.Minus(row[column], f.Times(share, row[removed])))
			}
		}
		m = m.Part(rest)
		kept = slices.Delete(slices.Clone(kept), removed, removed+1)
		a.judgeFactor([]poly.Frac{rate, field.Int(1)}, nil, false)
	}
	return m, kept
}
