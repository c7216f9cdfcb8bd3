package equilibria

import (
	"epic/ast"
	"epic/internal/symbolic/matrix"
)

// AtValues are the feasible equilibria at the model's values.
type AtValues struct {
	States []State
	// Counters are the compartments that are set aside. The states have 0 for them.
	Counters []int
	// Gap is why there may be others, or nil if it is proved that there are none.
	Gap error
}

// A State is a feasible equilibrium, or a family of them, in numbers.
type State struct {
	Point []float64   // NaN for what varies in a family
	Exact []*ast.Expr // nil where there is no short exact form; in a family, in the free compartments
	Free  []int
	// Eigenvalues are without the zeros of conserved sums, by falling real part. A family along
	// which they vary has none.
	Eigenvalues      []complex128
	ExactEigenvalues []*ast.Expr // nil for one that is not rational
	Stability        matrix.Stability
	Kind             matrix.Kind
	// Numerical says that the stability rests on floating point.
	Numerical bool
}
