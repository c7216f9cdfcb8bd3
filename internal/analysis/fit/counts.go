package fit

// This file rewrites an observation in terms that a run of the model can show. Over each reporting interval,
// count(rate) is the integral of a rate, or in discrete time its sum, and increase(D) is D at the end less D at the
// start. A count is thus the increase of a further compartment, which adds up the rate.

import (
	"errors"
	"fmt"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/diff"
)

// wordCount is one of the two words of an observation. The other is "increase".
const wordCount = "count"

// needsIntervals reports whether an observation needs reporting intervals.
func needsIntervals(e *ast.Expr) bool { return ast.Has(e, ast.OpWord) }

// splitObservation writes an observation as level(end) + total(end) - total(start) over a reporting interval.
//
// Each count or increase is replaced by a name. The observation must be linear in those names, with constant
// factors; the level is then what is left with the names at 0, and the total is the rest.
func (t *task) splitObservation(e *ast.Expr) (level, total *ast.Expr, err error) {
	if t.model.Discrete && ast.Has(e, ast.OpRate) {
		return nil, nil, errors.New(
			"a model in discrete time has no rates; write increase(X) for the change in each reporting interval")
	}
	var standIns []string
	totals, zeros := map[string]*ast.Expr{}, map[string]*ast.Expr{}
	e = ast.Rewrite(t.writeRates(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpWord {
			return node
		}
		name := fmt.Sprintf("%s#%d", node, len(t.model.Compartments))
		isNested := ast.Substitute(node, zeros) != node
		if len(node.Args()) != 1 || isNested {
			err = fmt.Errorf("%s takes one expression, which must not count itself", node.Name())
			return node
		}
		if totals[name] == nil {
			standIns = append(standIns, name)
		}
		zeros[name] = ast.Int(0)
		totals[name] = node.Arg(0)
		if node.Name() == wordCount {
			totals[name] = t.addCounter(name, node.Arg(0))
		}
		return ast.Name(name)
	})
	if err != nil {
		return nil, nil, err
	}
	total = ast.Int(0)
	inline := t.model.Inliner()
	for _, name := range standIns {
		factor := diff.Diff(e, name)
		if factor.IsInt(0) || !t.isConstant(inline(factor)) {
			return nil, nil, fmt.Errorf("a count may only be added and multiplied by constants, unlike that of %s",
				code.Quote(totals[name]))
		}
		total = ast.Add(total, ast.Mul(factor, totals[name]))
	}
	return ast.Substitute(e, zeros), total, nil
}

// addCounter gives the model a compartment that adds up a rate, and returns it.
func (t *task) addCounter(name string, rate *ast.Expr) *ast.Expr {
	c := ast.Compartment{Name: name, Rate: rate, Initial: ast.Int(0)}
	if t.model.Discrete {
		c.Rate = ast.Add(ast.Name(name), rate)
	}
	t.model.Compartments = append(t.model.Compartments, c)
	return ast.Name(name)
}

// writeRates replaces each derivative by what it is, so that it can be differentiated again. By the chain rule,
// dX/dt is ∂X/∂t plus the sum of ∂X/∂c times the rate of c over the compartments c.
func (t *task) writeRates(e *ast.Expr) *ast.Expr {
	derivative := diff.Differentiator(t.model.Definitions)
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch node.Op() {
		case ast.OpRate:
			of := ast.Name(node.Name())
			rate := derivative(of, "t")
			for _, c := range t.model.Compartments {
				rate = ast.Add(rate, ast.Mul(derivative(of, c.Name), c.Rate))
			}
			return rate
		case ast.OpDiff:
			return derivative(node.Arg(0), node.Arg(1).String())
		}
		return node
	})
}
