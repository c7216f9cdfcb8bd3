package exact

// This file gives the Jacobian at a point. Where sums are conserved, it has a zero eigenvalue for each,
// which says nothing about stability. Reduce takes those away, by writing one compartment of each sum in
// terms of the total and the others.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// entryWork is what it costs to find out whether an entry of a Jacobian is zero.
const entryWork budget.Work = 100

// Derivatives takes a folded expression for each compartment, and returns their derivatives by each
// compartment with the totals held constant. One that is plainly zero is nil.
func (s *System) Derivatives(rates []*ast.Expr) [][]*ast.Expr {
	m := &ast.Model{Compartments: slices.Clone(s.Model.Compartments)}
	for i := range m.Compartments {
		m.Compartments[i].Rate = rates[i]
	}
	for _, d := range s.Model.Definitions {
		if _, isTotal := s.totals[d.Name]; !isTotal {
			m.Definitions = append(m.Definitions, ast.Definition{Name: d.Name, Expr: s.definitions[d.Name]})
		}
	}
	s.Field.Meter.Spend(budget.Work(len(rates)*len(rates)) * entryWork)
	derivatives := make([][]*ast.Expr, len(rates))
	for i := range derivatives {
		derivatives[i] = make([]*ast.Expr, len(rates))
	}
	for _, entry := range diff.Jacobian(m) {
		derivatives[entry.Row][entry.Column] = entry.Expr
	}
	return derivatives
}

// Evaluate reads the entries of derivatives in the given rows and columns, and leaves the others zero.
func (s *System) Evaluate(r *field.Reader, derivatives [][]*ast.Expr, indices []int) (matrix.Matrix, error) {
	m := matrix.NewMatrix(len(derivatives))
	for _, i := range indices {
		for _, j := range indices {
			if derivatives[i][j] == nil {
				continue
			}
			x, err := r.Read(derivatives[i][j])
			if err != nil {
				return nil, err
			}
			if !s.Field.IsZero(x.Num()) {
				m[i][j] = x
			}
		}
	}
	return m, nil
}

// Jacobian returns the derivatives of the changes among the given compartments, as r reads them.
// In discrete time that is the Jacobian of the map less the identity.
func (s *System) Jacobian(r *field.Reader, indices []int) (matrix.Matrix, error) {
	if s.jacobian == nil {
		changes := make([]*ast.Expr, len(s.terms))
		for i := range changes {
			changes[i] = s.Change(i)
		}
		s.jacobian = s.Derivatives(changes)
	}
	return s.Evaluate(r, s.jacobian, indices)
}

// Removed returns the compartment that each conserved sum removes, in terms of the totals and the kept
// compartments. Sums may overlap, so that takes a linear solve.
func (s *System) Removed() Point {
	f, n := s.Field, len(s.Conserved)
	removed := Point{}
	if n == 0 {
		return removed
	}
	weights, rest := matrix.NewMatrix(n), make(matrix.Matrix, n)
	for k, c := range s.Conserved {
		for l, other := range s.Conserved {
			weights[k][l] = poly.Const(c.Weights[other.Removed]).Frac()
		}
		rest[k] = []poly.Frac{f.Minus(s.Totals[k], s.weighted(c.Weights, s.Kept()))}
	}
	solved, _ := f.Solve(weights, rest) // the removed compartments were chosen to make this regular
	for k, c := range s.Conserved {
		removed[s.States[c.Removed]] = solved[k][0]
	}
	return removed
}

// weighted returns the sum of the given compartments, each times its weight.
func (s *System) weighted(weights []*big.Int, compartments []int) poly.Frac {
	var sum poly.Poly
	for _, i := range compartments {
		if weights[i].Sign() != 0 {
			sum = s.Field.Add(sum, s.Field.Scale(poly.Variable(s.States[i]), weights[i]))
		}
	}
	return sum.Frac()
}

// Reduce returns, from the Jacobian of all compartments, that of the kept ones with the totals fixed.
// By the chain rule, entry (i, j) gains full[i][r] * dx_r/dx_j for each removed compartment r.
func (s *System) Reduce(full matrix.Matrix) matrix.Matrix {
	f, kept, removed := s.Field, s.Kept(), s.Removed()
	reduced := full.Part(kept)
	for _, c := range s.Conserved {
		for b, j := range kept {
			slope := f.FracDerivative(removed[s.States[c.Removed]], s.States[j])
			for a, i := range kept {
				if slope.IsZero() || full[i][c.Removed].IsZero() {
					continue
				}
				entry := f.Plus(reduced[a][b], f.Times(full[i][c.Removed], slope))
				if f.IsZero(entry.Num()) {
					entry = poly.Frac{} // an abbreviation hid that it cancels
				}
				reduced[a][b] = entry
			}
		}
	}
	return reduced
}
