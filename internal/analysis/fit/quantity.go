package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A formula is a function of some expressions in parameters and initial values.
type formula struct {
	exprs []*ast.Expr
	// newCombine returns that function, for one goroutine. It is nil if the one expression is all.
	newCombine func() (func(values []float64) float64, error)
}

// A quantity is a formula as a function of the unknowns. It belongs to one goroutine.
type quantity func(values []float64) (value float64, gradient []float64)

func (t *task) newQuantity(of formula) (quantity, error) {
	inline, n := t.model.Inliner(), len(of.exprs)
	var exprs []*ast.Expr
	for _, e := range of.exprs {
		exprs = append(exprs, inline(e))
	}
	diff := diff.Differentiator(nil)
	for _, u := range t.unknowns {
		for _, e := range exprs[:n] {
			exprs = append(exprs, diff(e, u.symbol))
		}
	}
	f, err := t.constants(exprs...)
	var combine func([]float64) float64
	if err == nil && of.newCombine != nil {
		combine, err = of.newCombine()
	}
	return func(values []float64) (float64, []float64) {
		out := f(values)
		if combine == nil {
			return out[0], slices.Clone(out[1:])
		}
		var gradient []float64
		for direction := range slices.Chunk(out[n:], n) {
			gradient = append(gradient, slopeAlong(combine, out[:n], direction))
		}
		return combine(out[:n]), gradient
	}, err
}

// slopeAlong is a central difference in which no argument changes by more than a small share.
func slopeAlong(f func([]float64) float64, at, direction []float64) float64 {
	step := math.Inf(1)
	for i, d := range direction {
		if d != 0 {
			step = min(step, 1e-5*cmp.Or(math.Abs(at[i]), 1e-3)/math.Abs(d))
		}
	}
	if math.IsInf(step, 1) {
		return 0
	}
	above, below := slices.Clone(at), slices.Clone(at)
	floats.AddScaled(above, step, direction)
	floats.AddScaled(below, -step, direction)
	return (f(above) - f(below)) / (2 * step)
}

// derive estimates a quantity by the delta method, on the scale given.
func (c *conclusion) derive(name string, q quantity, on scale) Estimate {
	value, gradient := q(c.values)
	stdErr := c.info.stdErr(gradient)
	if !operator.Finite(stdErr) {
		return undetermined(name, value)
	}
	e := Estimate{Name: name, Value: value, StdErr: stdErr, Interval: on.interval(value, c.quantile*stdErr), Status: Determined}
	switch width := c.quantile * stdErr / math.Abs(value); {
	case width > hopelessWidth && operator.Finite(on.lo):
		return undetermined(name, value)
	case width > looseWidth:
		e.Status = Weak
	}
	return e
}

var (
	positive = scale{lo: 0, hi: math.Inf(1), unit: 1}
	anyReal  = scale{lo: math.Inf(-1), hi: math.Inf(1), unit: 1}
)

// combination returns what the data do determine of a knot: the candidate that
// changes least when one member is moved and the rest are fitted again.
func (c *conclusion) combination(k knot) (best Estimate, found bool) {
	var moved [][]float64
	for _, j := range k.members[:min(len(k.members), 4)] {
		if x, ok := c.tradeOff(j); ok {
			moved = append(moved, c.task.values(x))
		}
	}
	if moved == nil {
		return best, false
	}
	least := 0.1
	if k.exact {
		least = 1e-3
	}
	for _, e := range c.candidates(k) {
		q, err := c.newQuantity(formula{exprs: []*ast.Expr{e}})
		if err != nil {
			continue
		}
		on := anyReal
		if value, _ := q(c.values); value > 0 && !ast.Has(e, ast.OpSub) && !ast.Has(e, ast.OpNeg) &&
			!slices.ContainsFunc(k.members, func(j int) bool { return c.unknowns[j].lo < 0 }) {
			on = positive
		}
		estimate, change := c.derive(e.String(), q, on), 0.0
		for _, values := range moved {
			value, _ := q(values)
			change = max(change, math.Abs(value/estimate.Value-1))
		}
		// The earlier candidates are in the model's own words, so a later one must be clearly better.
		if (estimate.Status == Determined || k.exact) && estimate.StdErr > 0 && change < least {
			best, found, least = estimate, true, change/2-1e-4
		}
	}
	return best, found
}

// tradeOff moves unknown j by a fair step, and returns the best fit there if it is about as good as the best of all.
func (c *conclusion) tradeOff(j int) ([]float64, bool) {
	u, x := c.unknowns[j], c.best.X[j]
	width := c.info.stdErr(axis(j, len(c.unknowns)))
	targets := []float64{x - 0.3, x + 0.3}
	if operator.Finite(width) {
		targets = []float64{u.variable(c.values[j] + width), u.variable(c.values[j] - min(width, u.slope(x)/2))}
	}
	for _, target := range targets {
		if !(c.box.Lo[j] <= target && target <= c.box.Hi[j]) {
			continue
		}
		end := c.hold(c.exact[0], j, target, c.best.X, c.settings(1e-8, 60, finalTolerance))
		if end.Value <= c.best.Value+c.threshold()+c.noise(100*finalTolerance) {
			return end.X, true
		}
	}
	return nil, false
}

// hold returns the best fit with variable j held at target.
func (s *search) hold(o *objective, j int, target float64, start []float64, settings optimize.Settings) optimize.Minimum {
	box := optimize.Box{Lo: slices.Clone(s.box.Lo), Hi: slices.Clone(s.box.Hi)}
	box.Lo[j], box.Hi[j] = target, target
	return s.settle(o.function(s.loss), start, box, settings)
}

// candidates returns the constant parts of the model that hold several members
// of a knot, and then the simple combinations of the members.
func (c *conclusion) candidates(k knot) []*ast.Expr {
	const most = 60
	var found []*ast.Expr
	var names []string
	for _, j := range k.members {
		names = append(names, c.unknowns[j].symbol)
	}
	inline := c.model.Inliner()
	consider := func(e *ast.Expr) bool {
		written := inline(e)
		held := slices.DeleteFunc(ast.Names(written), func(name string) bool { return !slices.Contains(names, name) })
		if len(held) < 2 || len(found) >= most {
			return false
		}
		isNew := !slices.ContainsFunc(found, func(other *ast.Expr) bool { return ast.Equal(e, other) })
		if isNew && e.Op() != ast.OpNeg && !e.Op().IsCondition() && c.isConstant(written) {
			found = append(found, e)
		}
		return true
	}
	for _, d := range c.Model.Definitions {
		ast.Walk(d.Expr, consider)
	}
	for _, compartment := range c.Model.Compartments {
		ast.Walk(compartment.Rate, consider)
	}
	slices.SortStableFunc(found, func(a, b *ast.Expr) int { return len(a.String()) - len(b.String()) })
	for i, first := range k.members {
		for _, second := range k.members[i+1:] {
			a, b := c.unknowns[first].expr, c.unknowns[second].expr
			for _, e := range []*ast.Expr{ast.Add(a, b), ast.Sub(a, b), ast.Mul(a, b), ast.Div(a, b)} {
				consider(e)
			}
		}
	}
	for _, e := range c.initialGrowth() {
		if len(e.String()) <= 40 {
			consider(e)
		}
	}
	return found
}

// initialGrowth returns the rate per head at which each compartment grows at the start, such as r*S(0) - a.
func (c *conclusion) initialGrowth() (rates []*ast.Expr) {
	if c.model.Discrete || len(c.Model.Compartments) > 20 {
		return nil
	}
	start := map[string]*ast.Expr{}
	for _, compartment := range c.Model.Compartments {
		start[compartment.Name] = ast.Named(ast.OpInitial, compartment.Name)
	}
	for _, compartment := range c.Model.Compartments {
		rates = append(rates, ast.Substitute(diff.Diff(compartment.Rate, compartment.Name), start))
	}
	return rates
}
