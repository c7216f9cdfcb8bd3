package fit

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/operator"
)

// findR0 returns the model's own definition of R0, or else the next-generation number of its disease.
func (c *conclusion) findR0() (r0 formula, found bool) {
	for _, d := range c.model.Definitions {
		if d.Name == "R0" && c.isConstant(c.model.Inliner()(d.Expr)) {
			return formula{exprs: []*ast.Expr{d.Expr}}, true
		}
	}
	fitted := *c.model
	fitted.Compartments, fitted.Parameters = fitted.Compartments[:len(c.Model.Compartments)], slices.Clone(fitted.Parameters)
	var varied []string
	for j, slot := range c.slots {
		fitted.Parameters[slot].Value = ast.Number(new(big.Rat).SetFloat64(c.values[j]))
		varied = append(varied, fitted.Parameters[slot].Name)
	}
	// The arguments are the parameters that have a value, and then the initial values.
	var valued []int
	for k, p := range fitted.Parameters {
		if p.Value != nil {
			valued, r0.exprs = append(valued, k), append(r0.exprs, ast.Name(p.Name))
		}
	}
	for _, compartment := range fitted.Compartments {
		r0.exprs = append(r0.exprs, ast.Named(ast.OpInitial, compartment.Name))
	}
	r0.newCombine = func() (func([]float64) float64, error) {
		f, err := reproduction.NewFunction(c.ctx, &fitted, varied...)
		if err != nil {
			return nil, err
		}
		parameters := slices.Repeat([]float64{math.NaN()}, len(fitted.Parameters))
		return func(arguments []float64) float64 {
			for a, k := range valued {
				parameters[k] = arguments[a]
			}
			value, _ := f.At(parameters, arguments[len(valued):]) // which is NaN where there is none
			return value
		}, nil
	}
	f, err := reproduction.NewFunction(c.ctx, &fitted, varied...)
	if err != nil || f.IsInvasion() {
		return r0, false
	}
	if caveat := f.Caveat(f.Values(), nil); caveat != "" {
		c.warn("%s", caveat)
	}
	return r0, true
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
	if value, _ := q(c.values); value > 0 && operator.Finite(value) {
		e := c.derive(name, q, positive)
		if c.Result.R0 = &e; e.Status == Undetermined {
			c.warn("the data do not determine R0")
		}
	}
}
