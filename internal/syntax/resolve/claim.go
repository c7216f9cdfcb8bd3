package resolve

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/derivation"
	"epic/internal/syntax/grammar"
	"epic/internal/syntax/source"
)

// Derivation returns the points and claims of the files, followed by the extra
// claims. Those that are malformed are left out, and explained in the diagnostics.
func (r *Resolver) Derivation(extra []grammar.Statement) (*derivation.Derivation, source.Diagnostics) {
	d := &derivation.Derivation{Model: &r.model, Symbols: r.claimSymbols, Assumptions: r.claimAssumptions}
	r.points, r.steps, r.halted = map[string]bool{}, 0, false
	var problems source.Diagnostics
	statements := slices.Concat(r.statements, extra)
	for _, kind := range []grammar.Kind{grammar.Point, grammar.Claim} {
		for i := range statements {
			s := &statements[i]
			switch {
			case s.Kind != kind:
				continue
			case s.Problem != nil:
				r.report(s.Problem)
				if kind == grammar.Point && len(s.Names) > 0 {
					r.points[s.Names[0]] = false
				}
			case kind == grammar.Point:
				r.expand(s.Loops, scope{mode: inClaim}, func(in scope) { r.point(d, s, in) })
			default:
				r.expand(s.Loops, scope{mode: inClaim}, func(in scope) { r.claim(d, s, in) })
			}
			problems, r.halted = append(problems, r.takeProblems()...), false
		}
	}
	r.problems = problems
	return d, r.takeProblems()
}

func (r *Resolver) point(d *derivation.Derivation, s *grammar.Statement, in scope) {
	if s.Left.Form != grammar.Name {
		r.report(source.Errorf(s.Left.Pos, "a point needs a name").WithFix("write point E0: S = N, I = 0"))
		return
	}
	name, ok := r.spell(s.Left, in)
	if _, taken := r.points[name]; taken {
		r.report(source.Errorf(s.Left.Pos, "there is already a point %s", name).WithFix("rename one of the two"))
	}
	coordinates := map[string]ast.Definition{}
	var names []string
	for _, a := range s.Assignments {
		value := r.number(a.Right, in)
		if value.uses&usesWord != 0 && value.ok() && (ast.Has(value.expr, ast.OpRate) || ast.Has(value.expr, ast.OpDiff)) {
			r.report(source.Errorf(a.Right.Pos, "a point cannot be given in terms of a derivative"))
		}
		for _, member := range r.members(a.Left, in) {
			if _, twice := coordinates[member]; twice {
				r.report(source.Errorf(a.Left.Pos, "this point gives %s twice", member))
			}
			ok = r.compartment(member, a.Left.Pos) != nil && value.ok() && ok
			coordinates[member] = ast.Definition{Name: member, Expr: value.expr, Pos: a.Left.Pos}
			names = append(names, member)
		}
	}
	p := derivation.Point{Name: name, Pos: s.Pos}
	if ok {
		p.Coordinates = r.inOrder(names, coordinates)
	}
	if r.points[name] = ok && len(r.problems) == 0; r.points[name] {
		d.Points = append(d.Points, p)
	}
}

// inOrder puts each coordinate after those that it uses. It does not look into
// definitions, because one such as N = S + I + R stands for a constant in a point.
func (r *Resolver) inOrder(names []string, coordinates map[string]ast.Definition) []ast.Definition {
	var ordered []ast.Definition
	finished := map[string]bool{}
	var visit func(name string)
	visit = func(name string) {
		c, given := coordinates[name]
		if done, started := finished[name]; !given || started {
			if started && !done {
				r.report(source.Errorf(c.Pos, "this point gives %s in terms of itself", name).WithFix("solve for %s, or leave it out of the point", name))
			}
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

func (r *Resolver) pointName(n *grammar.Node, in scope) term {
	if n.Form != grammar.Name {
		return r.report(source.Errorf(n.Pos, "the name of a point is needed here").WithFix("name it first: point E0: S = N, I = 0"))
	}
	name, ok := r.spell(n, in)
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

func (r *Resolver) pointList(n *grammar.Node, in scope) term {
	items := make([]term, len(n.Args))
	for i, item := range n.Args {
		items[i] = r.pointName(item, in)
	}
	return r.build(ast.OpList, n.Pos, items...)
}

func (r *Resolver) claim(d *derivation.Derivation, s *grammar.Statement, in scope) {
	c := derivation.Claim{WithValues: s.WithValues, Text: s.Text, Pos: s.Pos}
	ok := true
	if s.Left != nil {
		point := r.pointName(s.Left, in)
		if ok = point.ok(); ok {
			c.At = point.expr.Name()
		}
	}
	in = r.bindFreshNames(s.Body, in)
	if s.Given != nil {
		c.Given = r.condition(s.Given, in).expr
		ok = ok && c.Given != nil
	}
	if c.Statement = r.condition(s.Body, in).expr; ok && c.Statement != nil && len(r.problems) == 0 {
		d.Claims = append(d.Claims, c)
	}
}

// bindFreshNames lets the whole claim use the z of a charpoly(z) in it.
func (r *Resolver) bindFreshNames(statement *grammar.Node, in scope) scope {
	count := 0
	statement.Walk(func(n *grammar.Node) {
		if n.Form != grammar.Call || n.Text != "charpoly" {
			return
		}
		z := n.Args[0]
		s := r.symbols[z.Text]
		if z.IsName(z.Text) && z.Text != "t" && (s == nil || s.kind == claimOnly) && in.find(z.Text) == nil && count < MaxArguments {
			count++
			in = in.bind(z.Text, leaf(ast.Name(z.Text), z.Pos, usesName), false)
		}
	})
	return in
}
