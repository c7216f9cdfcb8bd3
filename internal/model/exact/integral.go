package exact

import (
	"epic/ast"
	"epic/internal/symbolic/poly"
)

// A FirstIntegral is a function of the compartments that no solution changes: Rational plus the weighted
// logarithms. One analysis finds them, and another derives peaks and final sizes from them.
type FirstIntegral struct {
	Rational poly.Frac
	Logs     []Logarithm
	Formula  *ast.Expr // the whole, published
}

// A Logarithm is Weight*ln(Of).
type Logarithm struct{ Weight, Of poly.Frac }
