package resolve

import (
	"maps"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers points, which give values to some or all compartments. A point may be written as S = N, E = I = 0,
// as (S, I) = (N, 0), or as (N, 0, 0) in the order of the compartments. The parser has made lists of the tuples.

const pointUsage = "write point E0: S = N, I = 0"

// point lowers a "point" statement. One with an error is still known by its name, so that a claim about it can say so.
func (r *Resolver) point(d *derivation.Derivation, s *grammar.Statement, in scope) {
	if s.Left.Form != grammar.Name {
		r.report(source.Errorf(s.Left.Pos, "a point needs a name").WithFix(pointUsage))
		return
	}
	name, ok := r.fullName(s.Left, in)
	if _, taken := r.points[name]; taken {
		r.report(source.Errorf(s.Left.Pos, "there is already a point %s", name).WithFix("rename one of the two"))
	}
	p := r.coordinates(s.Coordinates, in)
	p.Name, p.Pos = name, s.Pos
	r.points[name] = ok && p.Coordinates != nil
	if r.points[name] {
		d.Points = append(d.Points, p)
	}
}

// coordinates returns a point without a name. After an error it has no coordinates either.
func (r *Resolver) coordinates(chains []grammar.Chain, in scope) (p derivation.Point) {
	in.atRest = true
	coordinates, ok := map[string]ast.Definition{}, true
	var names []string
	give := func(member string, pos ast.Pos, right *grammar.Node) {
		value := r.number(right, in)
		hasWord := value.ok() && value.uses&usesWord != 0
		if hasWord && (ast.Has(value.expr, ast.OpRate) || ast.Has(value.expr, ast.OpDiff)) {
			r.report(source.Errorf(right.Pos, "a point cannot be given in terms of a derivative"))
		}
		if _, twice := coordinates[member]; twice {
			r.report(source.Errorf(pos, "this point gives %s twice", member))
		}
		if !r.coordinate(member, pos) || !value.ok() {
			ok = false
		}
		coordinates[member] = ast.Definition{Name: member, Expr: value.expr, Pos: pos}
		names = append(names, member)
	}
	for _, chain := range chains {
		lefts, right := chain[:len(chain)-1], chain[len(chain)-1]
		switch isTuple := right.Form == grammar.List && len(right.Args) > 1; {
		case len(lefts) > 0: // it has names, which the loop below takes
		case !isTuple:
			r.report(source.Errorf(right.Pos, "this gives no compartment a value").WithFix(pointUsage))
		case len(right.Args) > len(r.compartments):
			r.report(source.Errorf(right.Pos, "this has %d values, but the model has only %d compartments",
				len(right.Args), len(r.compartments)))
		default:
			p.ByOrder = len(right.Args) < len(r.compartments)
			for i, item := range right.Args {
				give(r.compartments[i].name, item.Pos, item)
			}
		}
		for _, left := range lefts {
			for _, a := range r.pairs(left, right) {
				for _, member := range r.members(a.Left, in) {
					give(strings.TrimSuffix(member, grammar.Star), a.Left.Pos, a.Right)
				}
			}
		}
	}
	if ok && len(r.problems) == 0 {
		p.Coordinates = r.inOrder(names, coordinates)
	}
	if len(r.problems) > 0 {
		return derivation.Point{}
	}
	return p
}

// pairs takes (S, I) = (a, b) apart.
func (r *Resolver) pairs(left, right *grammar.Node) []grammar.Assignment {
	if left.Form != grammar.List {
		return []grammar.Assignment{{Left: left, Right: right}}
	}
	if right.Form != grammar.List || len(right.Args) != len(left.Args) {
		r.report(source.Errorf(right.Pos, "this needs one value for each of the %d names", len(left.Args)).
			WithFix("write (S, I) = (N, 0)"))
		return nil
	}
	var pairs []grammar.Assignment
	for i, item := range left.Args {
		pairs = append(pairs, grammar.Assignment{Left: item, Right: right.Args[i]})
	}
	return pairs
}

// coordinate reports whether a point can give the name a value.
func (r *Resolver) coordinate(name string, pos ast.Pos) bool {
	if s := r.symbols[name]; s != nil && s.kind != compartment {
		r.report(source.Errorf(pos, "%s is not a compartment, so a point cannot give it", name).
			WithFix("suppose it in the claim: claim given %s = …: …", name))
		return false
	}
	return r.compartment(name, pos) != nil
}

// inOrder puts each coordinate after those that it uses. It does not look into
// definitions, because one such as N = S + I + R stands for a constant in a point.
func (r *Resolver) inOrder(names []string, coordinates map[string]ast.Definition) []ast.Definition {
	var ordered []ast.Definition
	finished := map[string]bool{}
	var visit func(name string)
	visit = func(name string) {
		c, given := coordinates[name]
		done, started := finished[name]
		if started && !done {
			r.report(source.Errorf(c.Pos, "this point gives %s in terms of itself", name).
				WithFix("solve for %s, or leave it out of the point", name))
		}
		if started || !given {
			return
		}
		finished[name] = false
		for _, used := range ast.Names(c.Expr) {
			visit(used)
		}
		finished[name] = true
		ordered = append(ordered, c)
	}
	for _, name := range names {
		visit(name)
	}
	return ordered
}

// pointName lowers the name of a point, which must be free of errors.
func (r *Resolver) pointName(n *grammar.Node, in scope) term {
	if n.Form != grammar.Name {
		return r.report(source.Errorf(n.Pos, "the name of a point is needed here").
			WithFix("name it first: point E0: S = N, I = 0"))
	}
	name, ok := r.fullName(n, in)
	switch sound, known := r.points[name]; {
	case !ok:
		return term{}
	case !known:
		d := source.Errorf(n.Pos, "there is no point %s", name).WithFix("name it first: point %s: …", name)
		if fix := didYouMean(name, slices.Sorted(maps.Keys(r.points))); fix != "" {
			d.Fix = fix
		}
		return r.report(d)
	case !sound:
		return r.report(source.Errorf(n.Pos, "this claim cannot be judged until the point %s is mended", name))
	}
	return leaf(ast.Name(name), n.Pos, usesName)
}

// pointList lowers the right side of equilibria = [E0, E1].
func (r *Resolver) pointList(n *grammar.Node, in scope) term {
	items := make([]term, len(n.Args))
	for i, item := range n.Args {
		items[i] = r.pointName(item, in)
	}
	return r.build(ast.OpList, n.Pos, items...)
}
