package fit

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/arith"
)

// findR0 returns the model's own definition of R0, or else the next-generation
// number. That is found at the fitted values, which may decide the disease-free state.
func (c *conclusion) findR0() (r0 formula, found bool) {
	for _, d := range c.model.Definitions {
		if d.Name == "R0" && c.isConstant(c.model.Inliner()(d.Expr)) {
			return formula{exprs: []*ast.Expr{d.Expr}}, true
		}
	}
	fitted := *c.model
	fitted.Compartments, fitted.Parameters = fitted.Compartments[:len(c.Model.Compartments)], slices.Clone(fitted.Parameters)
	for j, slot := range c.slots {
		fitted.Parameters[slot].Value = ast.Number(new(big.Rat).SetFloat64(c.values[j]))
	}
	recipe, err := reproduction.NewRecipe(c.ctx, &fitted)
	if r0.exprs = recipe.Exprs; len(r0.exprs) > 1 {
		r0.combine = recipe.Value
	}
	return r0, err == nil
}

func (c *conclusion) estimateR0() {
	var found bool
	if c.r0, found = c.findR0(); !found {
		return
	}
	q, err := c.newQuantity(c.r0)
	if err != nil {
		c.warn("R0 cannot be computed: %v", err)
		return
	}
	name := "R0"
	if c.model.ParameterIndex(name) >= 0 {
		name = "next-generation R0"
	}
	if value, _ := q(c.values); value > 0 && arith.Finite(value) {
		e := c.derive(name, q, positive)
		if c.Result.R0 = &e; e.Status == Undetermined {
			c.warn("the data do not determine R0")
		}
	}
}
