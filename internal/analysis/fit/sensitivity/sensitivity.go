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
		d := differentiator{model: m, partials: shared, by: name, dependents: dependentsOf(m, name)}
		d.extend(&out)
		for i, e := range exprs {
			derivatives[i*len(parameters)+j] = d.of(e)
		}
	}
	return &out, derivatives
}

// A differentiator takes total derivatives by one parameter, along the solution of a model.
type differentiator struct {
	model      *ast.Model
	partials   *partials
	by         string
	dependents map[string]bool // the names whose derivative may not be 0
}

// name returns the name of the derivative of another. It cannot be spelled in a model, so it is free.
func (d differentiator) name(of string) string { return fmt.Sprintf("∂%s/∂%s", of, d.by) }

// extend adds the derivative of each part of the model that depends on the parameter, as a part of the same kind.
func (d differentiator) extend(out *ast.Model) {
	// A parameter that an event changes has a derivative that changes too. It starts at 1 or 0.
	for _, p := range d.model.Parameters {
		if !d.dependents[p.Name] || !isChangedByEvent(d.model, p.Name) {
			continue
		}
		start := ast.Int(0)
		if p.Name == d.by {
			start = ast.Int(1)
		}
		out.Parameters = append(out.Parameters, ast.Parameter{Name: d.name(p.Name), Value: start, Pos: p.Pos})
	}
	for _, def := range d.model.Definitions {
		if d.dependents[def.Name] {
			derivative := ast.Definition{Name: d.name(def.Name), Expr: d.of(def.Expr), Pos: def.Pos}
			out.Definitions = append(out.Definitions, derivative)
		}
	}
	for _, c := range d.model.Compartments {
		if d.dependents[c.Name] {
			out.Compartments = append(out.Compartments, ast.Compartment{
				Name: d.name(c.Name), Rate: d.of(c.Rate), Initial: d.of(c.Initial), Pos: c.Pos,
			})
		}
	}
	for i, event := range d.model.Events {
		for _, change := range event.Changes {
			if d.dependents[change.Name] {
				derivative := ast.Change{Name: d.name(change.Name), Value: d.of(change.Value)}
				out.Events[i].Changes = append(slices.Clip(out.Events[i].Changes), derivative)
			}
		}
	}
}

// of returns the derivative of e, by the chain rule over its leaves.
func (d differentiator) of(e *ast.Expr) *ast.Expr {
	sum := ast.Int(0)
	for _, p := range d.partials.byLeaves(e) {
		sum = ast.Add(sum, ast.Mul(p.derivative, d.ofLeaf(p.leaf)))
	}
	return sum
}

// ofLeaf returns the derivative of X, X(0) or X(t - lag). With s the derivative of X, that of the last is
// s(t - lag) - X'(t - lag) * (the derivative of the lag).
func (d differentiator) ofLeaf(leaf *ast.Expr) *ast.Expr {
	own := ast.Int(0)
	switch name := leaf.Name(); {
	case name == d.by && !isChangedByEvent(d.model, name):
		own = ast.Int(1)
	case d.dependents[name]:
		own = ast.Named(leaf.Op(), d.name(name), leaf.Args()...)
	}
	if leaf.Op() != ast.OpDelay {
		return own
	}
	lag := d.of(leaf.Arg(0))
	if lag.IsInt(0) {
		return own
	}
	return ast.Sub(own, ast.Mul(d.partials.pastRate(leaf), lag))
}

// A partial is the derivative of an expression by a name, an initial value or a delayed value in it.
type partial struct{ leaf, derivative *ast.Expr }

// partials remembers partial derivatives, which are the same whichever parameter the chain rule is for.
type partials struct {
	model  *ast.Model
	inline func(*ast.Expr) *ast.Expr
	known  map[*ast.Expr][]partial
}

// byLeaves returns the derivative of e by each of its leaves. Since only names can be differentiated by, each initial
// or delayed value is given a name for the while.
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
		leaves[standIn] = ast.Substitute(node, leaves) // A lag may use an initial value.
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
