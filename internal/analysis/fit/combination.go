package fit

// This file says what the data do determine of unknowns that they cannot tell apart, such as d + q where d and q only
// occur in that sum. The method is trial: one member is moved and the rest are fitted again, which gives other fits
// that are about as good. Of a list of simple expressions in the members, the one that changes least is the answer.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/fisher"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

const (
	// mostMoved bounds the members that are moved, since each costs a descent.
	mostMoved = 4
	// blindStep moves the variable of a member that has no standard error, by about a third of its value.
	blindStep = 0.3
	// The others are fitted again to tradeOffGain of the unit loss, in at most tradeOffEvaluations.
	tradeOffGain, tradeOffEvaluations = 1e-8, 60
	// The relative change that a combination may show, if the trade-off is exact and if it is only near.
	exactChange, nearChange = 1e-3, 0.1
	// changeNoise is a relative change that the descents cannot resolve.
	changeNoise = 1e-4

	mostCandidates = 60
	// Initial growth rates are candidates only in a small model, and only if they are short enough to read.
	mostGrowthCompartments, longestGrowthRate = 20, 40
)

// combination returns the estimate of the candidate that changes least as the group trades off, if any hardly does.
func (c *conclusion) combination(group fisher.Group) (best Estimate, found bool) {
	var others [][]float64
	for _, j := range group.Members[:min(len(group.Members), mostMoved)] {
		if x, ok := c.tradeOff(j); ok {
			others = append(others, c.task.values(x))
		}
	}
	if others == nil {
		return best, false
	}
	allowed := nearChange
	if group.Exact {
		allowed = exactChange
	}
	mayBeNegative := slices.ContainsFunc(group.Members, func(j int) bool { return c.task.unknowns[j].scale.Lo < 0 })
	for _, e := range c.task.candidates(group.Members) {
		q, err := c.task.newQuantity(formula{inner: []*ast.Expr{e}})
		if err != nil {
			continue
		}
		value, _ := q(c.values)
		hasMinus := ast.Has(e, ast.OpSub) || ast.Has(e, ast.OpNeg)
		estimate := c.estimateQuantity(e.String(), q, value > 0 && !hasMinus && !mayBeNegative)
		change := 0.0
		for _, values := range others {
			other, _ := q(values)
			change = max(change, math.Abs(other/value-1))
		}
		isUseful := (estimate.Status == Determined || group.Exact) && estimate.StdErr > 0
		if isUseful && change < allowed {
			best, found = estimate, true
			// The earlier candidates are in the model's own words, so a later one must be clearly better.
			allowed = change/2 - changeNoise
		}
	}
	return best, found
}

// tradeOff moves unknown j by about a standard error, and returns the variables of the best fit there if it is about
// as good as the best of all.
func (c *conclusion) tradeOff(j int) ([]float64, bool) {
	t, x := c.task, c.best.X[j]
	targets := []float64{x - blindStep, x + blindStep}
	if stdErr := c.information.StdErr(j); operator.Finite(stdErr) {
		scale := t.unknowns[j].scale
		down := min(stdErr, scale.Slope(x)/2) // This goes at most half way to the bound.
		targets = []float64{scale.Variable(c.values[j] + stdErr), scale.Variable(c.values[j] - down)}
	}
	settings := t.settings(tradeOffGain, tradeOffEvaluations, finalTolerance)
	for _, target := range targets {
		if !(t.box.Lo[j] <= target && target <= t.box.Hi[j]) {
			continue
		}
		end := c.objective.minimiseOthers(j, target, c.best.X, settings)
		if end.Value <= c.best.Value+c.threshold()+t.finalNoise() {
			return end.X, true
		}
	}
	return nil, false
}

// candidates returns constant expressions that hold several of some unknowns: first the parts of the model itself,
// from the shortest; then the sums, differences, products and quotients of pairs; then the initial growth rates.
func (t *task) candidates(members []int) []*ast.Expr {
	var symbols []string
	for _, j := range members {
		symbols = append(symbols, t.unknowns[j].symbol)
	}
	isOther := func(name string) bool { return !slices.Contains(symbols, name) }
	inline := t.model.Inliner()
	var found []*ast.Expr
	// consider adds e if it suits, and reports whether a part of e may suit too.
	consider := func(e *ast.Expr) bool {
		written := inline(e)
		held := slices.DeleteFunc(ast.Names(written), isOther)
		if len(held) < 2 || len(found) >= mostCandidates {
			return false
		}
		isNew := !slices.ContainsFunc(found, func(other *ast.Expr) bool { return ast.Equal(e, other) })
		isPlainNumber := e.Op() != ast.OpNeg && !e.Op().IsCondition()
		if isNew && isPlainNumber && t.isConstant(written) {
			found = append(found, e)
		}
		return true
	}
	for _, d := range t.original.Definitions {
		ast.Walk(d.Expr, consider)
	}
	for _, compartment := range t.original.Compartments {
		ast.Walk(compartment.Rate, consider)
	}
	slices.SortStableFunc(found, func(a, b *ast.Expr) int { return len(a.String()) - len(b.String()) })
	for i, first := range members {
		for _, second := range members[i+1:] {
			a, b := t.unknowns[first].expr, t.unknowns[second].expr
			for _, e := range []*ast.Expr{ast.Add(a, b), ast.Sub(a, b), ast.Mul(a, b), ast.Div(a, b)} {
				consider(e)
			}
		}
	}
	for _, e := range initialGrowth(t.original) {
		if len(e.String()) <= longestGrowthRate {
			consider(e)
		}
	}
	return found
}

// initialGrowth returns the rate per head at which each compartment grows at the start, such as r*S(0) - a.
func initialGrowth(m *ast.Model) (rates []*ast.Expr) {
	if m.Discrete || len(m.Compartments) > mostGrowthCompartments {
		return nil
	}
	start := map[string]*ast.Expr{}
	for _, c := range m.Compartments {
		start[c.Name] = ast.Named(ast.OpInitial, c.Name)
	}
	for _, c := range m.Compartments {
		rates = append(rates, ast.Substitute(diff.Diff(c.Rate, c.Name), start))
	}
	return rates
}
