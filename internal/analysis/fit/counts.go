package fit

import (
	"errors"
	"fmt"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/diff"
)

// Within each reporting interval, count(rate) is the integral of a rate, or in
// discrete time its sum, and increase(D) is D at the end less D at the start.
const wordCount = "count"

// needsIntervals reports whether an observation needs reporting intervals.
func needsIntervals(e *ast.Expr) bool { return ast.Has(e, ast.OpWord) }

// split writes an observation as level(end) + total(end) - total(start) over a
// reporting interval. It gives the model a compartment for each counted rate.
func (t *task) split(e *ast.Expr) (level, total *ast.Expr, err error) {
	if t.model.Discrete && ast.Has(e, ast.OpRate) {
		return nil, nil, errors.New("a model in discrete time has no rates; write increase(X) for the change in each reporting interval")
	}
	var standIns []string
	totals, zeros := map[string]*ast.Expr{}, map[string]*ast.Expr{}
	e = ast.Rewrite(t.writeRates(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpWord {
			return node
		}
		name := fmt.Sprintf("%s#%d", node, len(t.model.Compartments))
		if len(node.Args()) != 1 || ast.Substitute(node, zeros) != node {
			err = fmt.Errorf("%s takes one expression, which must not count itself", node.Name())
			return node
		}
		if totals[name] == nil {
			standIns = append(standIns, name)
		}
		totals[name], zeros[name] = node.Arg(0), ast.Int(0)
		if node.Name() == wordCount {
			totals[name] = t.accumulate(name, node.Arg(0))
		}
		return ast.Name(name)
	})
	if err != nil {
		return nil, nil, err
	}
	total, inline := ast.Int(0), t.model.Inliner()
	for _, name := range standIns {
		factor := diff.Diff(e, name)
		if factor.IsInt(0) || !t.isConstant(inline(factor)) {
			return nil, nil, fmt.Errorf("a count may only be added and multiplied by constants, unlike that of %s", code.Quote(totals[name]))
		}
		total = ast.Add(total, ast.Mul(factor, totals[name]))
	}
	return ast.Substitute(e, zeros), total, nil
}

func (t *task) accumulate(name string, rate *ast.Expr) *ast.Expr {
	c := ast.Compartment{Name: name, Rate: rate, Initial: ast.Int(0)}
	if t.model.Discrete {
		c.Rate = ast.Add(ast.Name(name), rate)
	}
	t.model.Compartments = append(t.model.Compartments, c)
	return ast.Name(name)
}

// writeRates replaces dX/dt by what it is, so that it can be differentiated.
func (t *task) writeRates(e *ast.Expr) *ast.Expr {
	diff := diff.Differentiator(t.model.Definitions)
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		switch node.Op() {
		case ast.OpRate:
			of := ast.Name(node.Name())
			rate := diff(of, "t")
			for _, c := range t.model.Compartments {
				rate = ast.Add(rate, ast.Mul(diff(of, c.Name), c.Rate))
			}
			return rate
		case ast.OpDiff:
			return diff(node.Arg(0), node.Arg(1).String())
		}
		return node
	})
}
