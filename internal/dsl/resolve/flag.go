package resolve

import (
	"math"
	"math/big"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers the values of flags, which are expressions in the names of a finished model.

// A Column is an expression about a model, with the heading that it was typed under.
type Column struct {
	Heading string
	Expr    *ast.Expr
}

// Columns lowers the expressions of a flag. An indexed name without its indices gives a column for each member.
func (r *Resolver) Columns(items []grammar.Item) ([]Column, source.Diagnostics) {
	r.startQuestion()
	in := scope{mode: inFlag}
	var columns []Column
	for _, item := range items {
		n := item.Node
		if !n.IsPlainName() || r.arrays[n.Text] == nil {
			columns = append(columns, Column{item.Text, r.number(n, in).expr})
			continue
		}
		for _, name := range r.members(n, in) {
			columns = append(columns, Column{name, r.reference(r.symbols[name], n.Pos, in).expr})
		}
	}
	return columns, r.takeProblems()
}

// Observations lowers what columns of data measure, which may hold the words count(e) and increase(e).
func (r *Resolver) Observations(items []grammar.Item) ([]Column, source.Diagnostics) {
	r.startQuestion()
	in := scope{mode: inFlag, observed: true}
	var columns []Column
	for _, item := range items {
		columns = append(columns, Column{item.Text, r.number(item.Node, in).expr})
	}
	return columns, r.takeProblems()
}

// Adjustables lowers what a flag asks to vary or to estimate: each is the OpName of a
// parameter or the OpInitial of a compartment.
func (r *Resolver) Adjustables(items []grammar.Item) ([]Column, source.Diagnostics) {
	columns, problems := r.Columns(items)
	if len(problems) > 0 {
		for i, d := range problems {
			if strings.HasPrefix(d.Fix, "choose from") { // which lists compartments
				problems[i].Fix = r.suggest("", (*symbol).isParameter)
			}
		}
		return nil, problems
	}
	for _, c := range columns {
		switch s, pos := r.symbols[c.Expr.Name()], c.Expr.Pos(); {
		case c.Expr.Op() == ast.OpInitial:
		case c.Expr.Op() != ast.OpName:
			r.report(source.Errorf(pos, "a parameter or an initial value is needed here").
				WithFix("write a name such as beta, or S(0)"))
		case s.kind == compartment:
			r.report(source.Errorf(pos, "%s is a compartment, not a parameter", s.name).
				WithFix("write %s(0) for its initial value", s.name))
		case s.isDefinition():
			r.report(source.Errorf(pos, "%s is a definition (%s), not a parameter", s.name, where(s.pos, pos)).
				WithFix("choose a parameter in its formula, or make it one with --set %s=…", s.name))
		case s.structural:
			r.report(source.Errorf(pos,
				"%s stands in an index or in the bound of a loop, so each value makes another model", s.name).
				WithFix("run the command once for each value, with --set %s=…", s.name))
		}
	}
	return columns, r.takeProblems()
}

// Constant returns the value of n, which may use parameters that have values.
func (r *Resolver) Constant(n *grammar.Node) (Number, source.Diagnostics) {
	r.startQuestion()
	t := r.number(n, scope{mode: inFlag})
	if !t.ok() {
		return Number{}, r.takeProblems()
	}
	v, err := r.evaluator.Eval(t.expr)
	switch {
	case isUndefined(err):
		r.report(source.Errorf(n.Pos, "this %v", err))
	case err != nil:
		r.report(source.Errorf(n.Pos, "a number is needed here, but %s has no fixed value", t.expr))
	case math.IsInf(v.Float(), 0) || v.Float() == 0 && v.Sign() != 0:
		r.report(source.Errorf(n.Pos, "this number is outside the range of floating point, about 1e-308 to 1e308"))
	default:
		if v.Exact == nil {
			return Number{new(big.Rat).SetFloat64(v.Float()), v.Float()}, nil
		}
		return Number{v.Exact, v.Float()}, nil
	}
	return Number{}, r.takeProblems()
}

// A Number is the value of a constant expression.
type Number struct {
	Rat   *big.Rat // exact if the expression is a fraction, and else equal to Float
	Float float64
}

// Expression lowers an expression or condition that belongs to no model.
func Expression(n *grammar.Node) (*ast.Expr, source.Diagnostics) {
	r := newResolver(nil)
	t := r.lower(n, scope{})
	if t.sort == aList {
		t = r.require(aNumber, t, n)
	}
	return t.expr, r.takeProblems()
}
