package dynamics

import (
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/symbolic/diff"
)

// Compile is [integrate.Compile] with the symbolic Jacobian, which is derived only if a run proves stiff.
// The shown expressions may hold the rate of a definition, such as dN/dt.
func Compile(m *ast.Model, spec integrate.Spec) (*integrate.System, error) {
	spec.Show = slices.Clone(spec.Show)
	for i, e := range spec.Show {
		spec.Show[i] = expandRates(m, e)
	}
	spec.Jacobian = func() []diff.Entry { return jacobian(m) }
	return integrate.Compile(m, spec)
}
