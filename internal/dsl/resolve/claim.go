package resolve

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers claims: "claim [at POINT] [without COMPARTMENTS] [given CONDITION] [with values]: STATEMENT".
// Package derivation lists the expressions that result.

// Derivation returns the points and claims of the files, followed by the extra
// claims. Those that are malformed are left out, and explained in the diagnostics.
func (r *Resolver) Derivation(extra []grammar.Statement) (*derivation.Derivation, source.Diagnostics) {
	d := &derivation.Derivation{Model: &r.model, Symbols: r.claimSymbols, Assumptions: r.claimAssumptions}
	r.startQuestion()
	r.points = map[string]bool{}
	var problems source.Diagnostics
	statements := slices.Concat(r.statements, extra)
	// Points come first, since a claim may stand above the point that it names.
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
			// Each statement starts without problems, so that it is left out only for its own.
			problems = append(problems, r.takeProblems()...)
			r.halted = false
		}
	}
	r.problems = problems
	return d, r.takeProblems()
}

// claim lowers one claim, and adds it to d unless it has an error.
func (r *Resolver) claim(d *derivation.Derivation, s *grammar.Statement, in scope) {
	c := derivation.Claim{WithValues: s.WithValues, Text: s.Text, Pos: s.Pos}
	chains := s.Coordinates
	if chains == nil {
		chains = r.placeOfJacobian(s.Body, in)
	}
	ok := r.placeClaim(d, &c, chains, in)
	for _, item := range s.Items {
		for _, name := range r.members(item, in) {
			if r.compartment(name, item.Pos) == nil {
				ok = false
			}
			if !slices.Contains(c.Without, name) {
				c.Without = append(c.Without, name)
			}
		}
	}
	if ok && len(c.Without) == len(r.compartments) {
		r.report(source.Errorf(s.Items[0].Pos, "this leaves no compartment"))
	}
	in.claim, in.atRest = &c, chains != nil || supposesEquilibrium(s.Given)
	in = r.bindFreshNames(s.Body, in)
	if s.Given != nil {
		c.Given = r.condition(s.Given, in).expr
		ok = ok && c.Given != nil
	}
	c.Statement = r.statement(s.Body, in).expr
	if ok && c.Statement != nil && len(r.problems) == 0 {
		d.Claims = append(d.Claims, c)
	}
}

// placeClaim gives a claim its point, by coordinates or by name, and reports whether that is free of errors.
func (r *Resolver) placeClaim(d *derivation.Derivation, c *derivation.Claim, chains []grammar.Chain, in scope) bool {
	switch {
	case chains == nil:
		return true
	case len(chains) > 1 || len(chains[0]) > 1 || chains[0][0].Form == grammar.List:
		c.At = r.coordinates(chains, in)
	default:
		if name := r.pointName(chains[0][0], in); name.ok() {
			c.At = d.Point(name.expr.Name())
		}
	}
	return c.At.Coordinates != nil
}

// supposesEquilibrium reports whether the word equilibrium is one of the things that are given. given may be nil.
func supposesEquilibrium(given *grammar.Node) bool {
	if given != nil && given.Is(ast.OpAnd) {
		return slices.ContainsFunc(given.Args, supposesEquilibrium)
	}
	return given != nil && given.IsName("equilibrium")
}

// statement lowers what is claimed. A part "R0 = …" is about the next-generation number even where
// the files define an R0, which would else prove itself.
func (r *Resolver) statement(n *grammar.Node, in scope) term {
	if n.Is(ast.OpAnd) && r.countSteps(1, n.Pos) {
		return r.build(ast.OpAnd, n.Pos, r.statement(n.Args[0], in), r.statement(n.Args[1], in))
	}
	if n.Is(ast.OpEq) || n.Is(ast.OpAbout) {
		// At a point, "S/N = R0" is about the point and not about R0, so its sides stay.
		endsInR0 := r.isR0(n.Args[1]) && !r.isR0(n.Args[0])
		if n.Op == ast.OpEq && !in.atRest && endsInR0 {
			n = swapped(n)
		}
		if r.isR0(n.Args[0]) {
			return r.compareWith(r.buildWord("R0", aNumber, n.Args[0].Pos), n, in)
		}
	}
	return r.condition(n, in)
}

// isR0 reports whether n is a spelling of R0 that is not the name of a compartment.
func (r *Resolver) isR0(n *grammar.Node) bool {
	s := r.symbols[n.Text]
	isCompartment := s != nil && s.kind == compartment
	return n.IsPlainName() && plainWord(n.Text) == "R0" && !isCompartment
}

// bindFreshNames lets the whole claim use the z of a charpoly(z) or of a det(jacobian - z*I) in it.
func (r *Resolver) bindFreshNames(statement *grammar.Node, in scope) scope {
	bind := func(z *grammar.Node) {
		s := r.symbols[z.Text]
		isOfModel := s != nil && s.kind != claimOnly
		isTaken := isOfModel || z.Text == "t" || in.find(z.Text) != nil
		if !z.IsPlainName() || isTaken || len(in.claim.Fresh) == MaxArguments {
			return
		}
		in = in.bind(z.Text, leaf(ast.Name(z.Text), z.Pos, usesName), false)
		if s == nil {
			in.claim.Fresh = append(in.claim.Fresh, z.Text)
		}
	}
	statement.Walk(func(n *grammar.Node) {
		switch {
		case n.Form != grammar.Call:
		case n.Text == "charpoly":
			bind(n.Args[0])
		case plainWord(n.Text) == "det" && (n.Args[0].Is(ast.OpAdd) || n.Args[0].Is(ast.OpSub)):
			for _, side := range n.Args[0].Args {
				if factor, ok := r.timesIdentity(side); ok && plainWord(factor.Text) != "R0" {
					bind(factor)
				}
			}
		}
	})
	return in
}
