package fit

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/operator"
)

// estimateR0 adds R0 to the result, if the model has one. It is the model's own definition of that name, or else the
// next-generation number of its disease.
func (c *conclusion) estimateR0() {
	r0, found := c.task.definedR0()
	if !found {
		r0, found = c.nextGenerationR0()
	}
	if !found {
		return
	}
	c.r0 = r0
	q, err := c.task.newQuantity(r0)
	if err != nil {
		c.warn("R0 cannot be computed: %v", err)
		return
	}
	if value, _ := q(c.values); !(value > 0 && operator.Finite(value)) {
		return
	}
	name := "R0"
	if c.task.model.ParameterIndex(name) >= 0 {
		name = "next-generation R0"
	}
	e := c.estimateQuantity(name, q, true)
	c.result.R0 = &e
	if e.Status == Undetermined {
		c.warn("the data do not determine R0")
	}
}

// definedR0 returns the model's own definition of R0, if that is constant in time.
func (t *task) definedR0() (r0 formula, found bool) {
	for _, d := range t.model.Definitions {
		if d.Name == "R0" && t.isConstant(t.model.Inliner()(d.Expr)) {
			return formula{inner: []*ast.Expr{d.Expr}}, true
		}
	}
	return formula{}, false
}

// nextGenerationR0 returns the spectral radius of the next-generation matrix, which need have no closed form. It is
// a numerical function of the parameters that have a value, and then of the initial values.
func (c *conclusion) nextGenerationR0() (r0 formula, found bool) {
	fitted := c.fittedModel()
	newFunction := func() (*reproduction.Function, error) {
		return reproduction.NewFunction(c.search.ctx, fitted, c.task.symbols()...)
	}
	f, err := newFunction()
	if err != nil || f.IsInvasion() {
		return formula{}, false
	}
	if caveat := f.Caveat(f.Values(), nil); caveat != "" {
		c.warn("%s", caveat)
	}

	var slots []int
	for slot, p := range fitted.Parameters {
		if p.Value != nil {
			slots = append(slots, slot)
			r0.inner = append(r0.inner, ast.Name(p.Name))
		}
	}
	for _, compartment := range fitted.Compartments {
		r0.inner = append(r0.inner, ast.Named(ast.OpInitial, compartment.Name))
	}
	r0.newOuter = func() (func([]float64) float64, error) {
		f, err := newFunction()
		if err != nil {
			return nil, err
		}
		parameters := slices.Repeat([]float64{math.NaN()}, len(fitted.Parameters))
		return func(inner []float64) float64 {
			for i, slot := range slots {
				parameters[slot] = inner[i]
			}
			value, _ := f.At(parameters, inner[len(slots):]) // It is NaN where there is none.
			return value
		}, nil
	}
	return r0, true
}

// fittedModel returns the model at the estimates, without the compartments that only count for the observations.
func (c *conclusion) fittedModel() *ast.Model {
	fitted := *c.task.model
	fitted.Compartments = fitted.Compartments[:len(c.task.original.Compartments)]
	fitted.Parameters = slices.Clone(fitted.Parameters)
	for j, u := range c.task.unknowns {
		fitted.Parameters[u.slot].Value = ast.Number(new(big.Rat).SetFloat64(c.values[j]))
	}
	return &fitted
}
