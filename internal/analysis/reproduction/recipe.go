package reproduction

import (
	"context"
	"slices"

	"epic/ast"
	"epic/internal/analysis/system"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
)

// A Recipe gives R0 for any values, in expressions of the model's parameters and initial values.
type Recipe struct {
	// Exprs are the formula alone, or where there is none the entries of F and then of V, row by row.
	Exprs []*ast.Expr
	size  int
}

// NewRecipe returns the recipe for a model, or the reason that it has no R0.
func NewRecipe(ctx context.Context, m *ast.Model) (Recipe, error) {
	var recipe Recipe
	var err error
	meter := budget.New(ctx, 5*budget.Second)
	if spent := meter.Try(budget.Unlimited, func() {
		s := system.General(meter, structure.Of(meter, m))
		var n *Number
		if n, err = Find(s); err == nil {
			recipe = n.Recipe(s)
		}
	}); spent != nil {
		return recipe, spent
	}
	return recipe, err
}

// Recipe writes the number without the system's symbols.
func (n *Number) Recipe(s *system.System) Recipe {
	recipe := Recipe{Exprs: []*ast.Expr{n.Formula}}
	if n.Formula == nil {
		recipe = Recipe{size: len(n.F)}
		for _, x := range slices.Concat(slices.Concat(n.F, n.V)...) {
			recipe.Exprs = append(recipe.Exprs, s.Field.Write(x))
		}
	}
	inValues(s, recipe.Exprs)
	return recipe
}

// inValues rewrites expressions in the model's parameters and initial values.
func inValues(s *system.System, exprs []*ast.Expr) {
	starts := map[string]*ast.Expr{}
	for _, c := range s.Model.Compartments {
		starts[c.Name] = ast.Named(ast.OpInitial, c.Name)
	}
	for _, c := range s.Conserved {
		if !c.IsParameter {
			starts[c.Name] = ast.Substitute(c.Sum, starts)
		}
	}
	for i, e := range exprs {
		exprs[i] = ast.Substitute(s.Field.Inline(e), starts)
	}
}

// Value returns R0 from the values of Exprs.
func (r Recipe) Value(values []float64) float64 {
	if r.size == 0 {
		return values[0]
	}
	return Radius(r.size, values[:r.size*r.size], values[r.size*r.size:])
}
