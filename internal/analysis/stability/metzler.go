package stability

// A Metzler matrix has no negative entry off its diagonal, as is usual among the infected compartments.
// Its rightmost eigenvalue is real, so its stability can be settled without its characteristic polynomial:
// by a reproduction number, or by its leading minors. The matrices here are those of the changes, and so
// in discrete time those of the map less the identity.

import (
	"slices"

	"epic/internal/analysis/reproduction"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// settleByReproductionNumber adds the condition R < 1 and reports true, if the block is that of a strain
// whose number R has a formula.
func (a *analyst) settleByReproductionNumber(b block) bool {
	strain, ok := a.strainOf(b)
	if !ok || !strain.Closed || !a.isRegularSplitting(b.matrix, strain) {
		return false
	}
	excess := a.field.Sub(poly.Variable(strain.Threshold), poly.Int(1))
	a.atoms = append(a.atoms, prove.Atom{Poly: excess, Signs: field.Negative})
	return true
}

// numberWithoutFormula returns the name of a reproduction number that decides a block but has no formula.
func (a *analyst) numberWithoutFormula(b block) (name string, decides bool) {
	strain, ok := a.strainOf(b)
	if ok && !strain.Closed {
		// What is not proved in time decides nothing.
		_ = a.field.Meter.Try(a.field.Meter.Left()/3, func() { decides = a.isRegularSplitting(b.matrix, strain) })
	}
	return strain.Name, decides
}

func (a *analyst) strainOf(b block) (reproduction.Strain, bool) {
	for _, strain := range a.strains {
		if slices.Equal(strain.Compartments, b.compartments) {
			return strain, true
		}
	}
	return reproduction.Strain{}, false
}

// isRegularSplitting reports whether m is the strain's F - V, with F not negative and V a regular M-matrix,
// as Theorem 2 of van den Driessche and Watmough (2002) needs.
func (a *analyst) isRegularSplitting(m matrix.Matrix, strain reproduction.Strain) bool {
	f := a.field
	if !a.isMetzler(m) {
		return false
	}
	minusV := matrix.NewMatrix(len(m))
	for i := range m {
		for j := range m {
			minusV[i][j] = strain.V[i][j].Neg()
			isDifference := f.Same(a.closedForm(m[i][j]), f.Minus(strain.F[i][j], strain.V[i][j]))
			if !isDifference || !a.hasSigns(strain.F[i][j], field.NonNegative) {
				return false
			}
		}
	}
	if !a.isMetzler(minusV) || !a.cannotOvershoot(minusV) {
		return false
	}
	for _, rows := range minusV.Blocks() {
		for _, minor := range matrix.Minors(f, minusV.Part(rows)) {
			if !a.hasSigns(minor, field.Positive) {
				return false
			}
		}
	}
	return true
}

// settleByMinors adds the conditions that the leading minors of -m are positive and reports true, if m is
// a Metzler matrix. For two rows the Routh-Hurwitz conditions are no harder, and along a family a minor is zero.
func (a *analyst) settleByMinors(m matrix.Matrix) bool {
	if len(m) < 3 || a.neutralLeft > 0 {
		return false
	}
	if !a.isMetzler(m) || !a.cannotOvershoot(m) {
		return false
	}
	var atoms []prove.Atom
	spent := a.field.Meter.Try(a.field.Meter.Left()/3, func() {
		for _, minor := range matrix.Minors(a.field, m) {
			if form, proved := a.provePositive(minor); !proved {
				atoms = append(atoms, a.system.Prover.Is(form, field.Positive))
			}
		}
	})
	if spent != nil {
		return false
	}
	a.atoms = append(a.atoms, atoms...)
	return true
}

// isMetzler reports whether it is proved that no entry off the diagonal is negative.
func (a *analyst) isMetzler(m matrix.Matrix) bool {
	for i, row := range m {
		for j, entry := range row {
			if i == j || a.field.SignOf(entry).Within(field.NonNegative) {
				continue
			}
			if a.field.Varies(entry) || !a.hasSigns(entry, field.NonNegative) {
				return false
			}
		}
	}
	return true
}

// cannotOvershoot reports whether time is continuous, or no diagonal entry of the map m + I is negative.
// Otherwise an eigenvalue could leave the unit circle on the left.
func (a *analyst) cannotOvershoot(m matrix.Matrix) bool {
	if !a.system.Model.Discrete {
		return true
	}
	for i := range m {
		if !a.hasSigns(a.field.Plus(m[i][i], field.Int(1)), field.NonNegative) {
			return false
		}
	}
	return true
}
