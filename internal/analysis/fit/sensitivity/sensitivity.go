// Package sensitivity extends a model by the derivatives of its solution with
// respect to some parameters: the forward sensitivity equations, made by
// symbolic differentiation.
package sensitivity

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/diff"
)

// Extend returns m with a further compartment for each compartment and
// parameter that it depends on, and the derivatives of exprs over the result:
// those of exprs[0] by each parameter, then those of exprs[1], and so on.
//
// Every compartment needs an initial value, and [Obstacle] must find none.
func Extend(m *ast.Model, parameters []string, exprs []*ast.Expr) (*ast.Model, []*ast.Expr) {
	out := *m
	out.Compartments, out.Parameters = slices.Clone(m.Compartments), slices.Clone(m.Parameters)
	out.Definitions, out.Events = slices.Clone(m.Definitions), slices.Clone(m.Events)
	derivatives := make([]*ast.Expr, len(exprs)*len(parameters))
	shared := &partials{model: m, inline: m.Inliner(), known: map[*ast.Expr][]partial{}}
	for j, name := range parameters {
		d := direction{partials: shared, by: name, moved: dependentsOf(m, name)}
		d.extend(&out)
		for i, e := range exprs {
			derivatives[i*len(parameters)+j] = d.of(e)
		}
	}
	return &out, derivatives
}

// A direction differentiates by one parameter.
type direction struct {
	*partials
	by    string
	moved map[string]bool
}

// name cannot be spelled in a model, so it is free.
func (d direction) name(of string) string { return fmt.Sprintf("∂%s/∂%s", of, d.by) }

func (d direction) extend(out *ast.Model) {
	for _, p := range d.model.Parameters {
		if !d.moved[p.Name] || !changes(d.model, p.Name) {
			continue
		}
		start := ast.Int(0)
		if p.Name == d.by {
			start = ast.Int(1)
		}
		out.Parameters = append(out.Parameters, ast.Parameter{Name: d.name(p.Name), Value: start, Pos: p.Pos})
	}
	for _, def := range d.model.Definitions {
		if d.moved[def.Name] {
			out.Definitions = append(out.Definitions, ast.Definition{Name: d.name(def.Name), Expr: d.of(def.Expr), Pos: def.Pos})
		}
	}
	for _, c := range d.model.Compartments {
		if d.moved[c.Name] {
			out.Compartments = append(out.Compartments, ast.Compartment{Name: d.name(c.Name), Rate: d.of(c.Rate), Initial: d.of(c.Initial), Pos: c.Pos})
		}
	}
	for i, event := range d.model.Events {
		for _, change := range event.Changes {
			if d.moved[change.Name] {
				out.Events[i].Changes = append(slices.Clip(out.Events[i].Changes), ast.Change{Name: d.name(change.Name), Value: d.of(change.Value)})
			}
		}
	}
}

// of applies the chain rule over the leaves of e.
func (d direction) of(e *ast.Expr) *ast.Expr {
	sum := ast.Int(0)
	for _, p := range d.byLeaves(e) {
		sum = ast.Add(sum, ast.Mul(p.derivative, d.ofLeaf(p.leaf)))
	}
	return sum
}

func (d direction) ofLeaf(leaf *ast.Expr) *ast.Expr {
	own := ast.Int(0)
	switch name := leaf.Name(); {
	case name == d.by && !changes(d.model, name):
		own = ast.Int(1)
	case d.moved[name]:
		own = ast.Named(leaf.Op(), d.name(name), leaf.Args()...)
	}
	if leaf.Op() != ast.OpDelay {
		return own
	}
	lag := d.of(leaf.Arg(0))
	if lag.IsInt(0) {
		return own
	}
	return ast.Sub(own, ast.Mul(d.pastRate(leaf), lag))
}

// A partial is the derivative of an expression by a name, an initial value or a delayed value in it.
type partial struct{ leaf, derivative *ast.Expr }

type partials struct {
	model  *ast.Model
	inline func(*ast.Expr) *ast.Expr
	known  map[*ast.Expr][]partial
}

func (ps *partials) byLeaves(e *ast.Expr) []partial {
	if list, ok := ps.known[e]; ok {
		return list
	}
	leaves := map[string]*ast.Expr{}
	named := ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpInitial && node.Op() != ast.OpDelay {
			return node
		}
		standIn := "∂" + node.String()
		leaves[standIn] = ast.Substitute(node, leaves) // a lag may use an initial value
		return ast.Name(standIn)
	})
	var list []partial
	for _, name := range ast.Names(named) {
		leaf := leaves[name]
		if leaf == nil {
			leaf = ast.Name(name)
		}
		list = append(list, partial{leaf, ast.Substitute(diff.Diff(named, name), leaves)})
	}
	ps.known[e] = list
	return list
}

// pastRate returns the rate of X at t - lag for the leaf X(t - lag). Before t = 0, X stands still.
func (ps *partials) pastRate(leaf *ast.Expr) *ast.Expr {
	lag, rates := leaf.Arg(0), map[string]*ast.Expr{}
	for _, c := range ps.model.Compartments {
		rates[c.Name] = c.Rate
	}
	past := ast.Rewrite(ps.inline(rates[leaf.Name()]), func(node *ast.Expr) *ast.Expr {
		switch {
		case node.Op() == ast.OpTime:
			return ast.Sub(node, lag)
		case node.Op() == ast.OpDelay:
			return ast.Named(ast.OpDelay, node.Name(), ast.Add(node.Arg(0), lag))
		case node.Op() == ast.OpName && rates[node.Name()] != nil:
			return ast.Named(ast.OpDelay, node.Name(), lag)
		}
		return node
	})
	return ast.New(ast.OpIf, ast.New(ast.OpGt, ast.New(ast.OpTime), lag), past, ast.Int(0))
}
