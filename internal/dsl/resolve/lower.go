package resolve

import (
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers an expression: it turns the parser's nodes into a term, from the leaves up. lower dispatches on
// the form of a node, and name decides what a name stands for. After an error each function returns the zero term.

const (
	inModel      mode = iota // a rate or what it needs: the name is a parameter without a value
	inAuxiliary              // a definition that no rate needs: it is a word of the claims, or else as inModel
	inAssumption             // it is a constant for the claims
	inClaim                  // it is a word of the claims, or else an error
	inFlag                   // it is a word of the flags, or else an error
)

// number lowers n, which must be a number.
func (r *Resolver) number(n *grammar.Node, in scope) term {
	return r.require(aNumber, r.operand(n, in), n)
}

// operand is lower, but in a derivation [a + b] only groups, as on paper.
func (r *Resolver) operand(n *grammar.Node, in scope) term {
	onlyGroups := n.Form == grammar.List && len(n.Args) == 1 && n.Args[0].Form != grammar.List
	if onlyGroups && in.isOfDerivation() {
		n = n.Args[0]
	}
	return r.lower(n, in)
}

// condition lowers n, which must be a condition.
func (r *Resolver) condition(n *grammar.Node, in scope) term {
	return r.require(aCondition, r.lower(n, in), n)
}

// require refuses a term of another sort than is wanted where n stands.
func (r *Resolver) require(want sort, t term, n *grammar.Node) term {
	switch {
	case !t.ok() || t.sort == want:
		return t
	case t.sort == aList && t.expr.Op() == ast.OpWord:
		return r.report(source.Errorf(n.Pos, "%s can only be compared with a list", t.expr).
			WithFix("write %s", listUsage(t.expr.Name())))
	case t.sort == aMatrix && t.uses&usesWord != 0:
		return r.report(source.Errorf(n.Pos, "a matrix cannot stand here").
			WithFix("take an entry such as jacobian[1, 2], its trace or its det, or write jacobian = [a, b; c, d]"))
	case t.sort == aList || t.sort == aMatrix:
		return r.report(source.Errorf(n.Pos, "a list cannot stand here").
			WithFix("group with ( ); give a list a name, as in c = [1, 2], and use c[1]"))
	case want == aCondition:
		return r.report(source.Errorf(n.Pos, "a condition is needed here, but this is a number").
			WithFix("compare it with something, as in x > 0"))
	case n.Is(ast.OpEq):
		return r.report(source.Errorf(n.Pos, `a number is needed here, but the "=" makes this a condition`).
			WithFix(`give each name its value in a statement of its own`))
	}
	return r.report(source.Errorf(n.Pos, "a number is needed here, but this is a condition").
		WithFix("write if(condition, 1, 0)"))
}

// lower lowers n, which may be of any sort.
func (r *Resolver) lower(n *grammar.Node, in scope) term {
	// The parser bounds each expression, but the recursion goes on through definitions. The margin lets the
	// highest expression that can be typed stand within a few others.
	const maxDepth = grammar.MaxHeight + 10*grammar.MaxNesting
	if r.depth > maxDepth {
		return r.halt(n.Pos,
			"with its definitions written out, this expression has more than the limit of %d terms in a row",
			grammar.MaxHeight)
	}
	if !r.countSteps(1, n.Pos) {
		return term{}
	}
	r.depth++
	defer func() { r.depth-- }()
	switch n.Form {
	case grammar.Number:
		return r.literal(ast.Literal(n.Value, n.Text), n.Pos)
	case grammar.Name:
		return r.name(n, in)
	case grammar.Call:
		return r.call(n, in)
	case grammar.Prime:
		return r.rate(n, in)
	case grammar.Sum:
		return r.sum(n, in)
	case grammar.List:
		return r.list(n, in)
	case grammar.EitherSign:
		return r.eitherSign(n, in)
	}
	return r.operation(n, in)
}

// operation lowers an operator with its operands.
func (r *Resolver) operation(n *grammar.Node, in scope) term {
	operand := r.number
	switch n.Op {
	case ast.OpIff, ast.OpAbout:
		if in.mode != inClaim {
			return r.report(source.Errorf(n.Pos, "%q can only stand in a claim", n.Op))
		}
		if n.Op == ast.OpAbout {
			return r.compare(n, in)
		}
		operand = r.condition
	case ast.OpAnd, ast.OpOr, ast.OpNot:
		operand = r.condition
	case ast.OpEq:
		if in.mode == inClaim {
			return r.compare(n, in)
		}
	case ast.OpDiv:
		if t, isRate := r.derivativeQuotient(n, in); isRate {
			return t
		}
	}
	defer r.noteRaised(n)
	if in.isOfDerivation() && !n.Op.IsCondition() {
		return r.arithmetic(n, in)
	}
	first := operand(n.Args[0], in)
	if len(n.Args) == 1 {
		return r.build(n.Op, n.Pos, first)
	}
	return r.build(n.Op, n.Pos, first, operand(n.Args[1], in))
}

// noteRaised marks an e that is raised to a power, and so may be meant as Euler's number.
func (r *Resolver) noteRaised(n *grammar.Node) {
	if n.Op == ast.OpPow && n.Args[0].IsName("e") && r.symbols["e"] != nil {
		r.symbols["e"].raised = true
	}
}

// name lowers a name without brackets after it. The loops' indices and a function's arguments come first, then t
// and pi, then the model's symbols, and last what an undeclared name means in this scope.
func (r *Resolver) name(n *grammar.Node, in scope) term {
	if b := in.find(n.Text); b != nil {
		switch {
		case n.Indices != nil:
			return r.report(source.Errorf(n.Pos, "%s is a single number here, and takes no index", n.Text))
		case b.isIndex:
			return leaf(b.value.expr, n.Pos, b.value.uses)
		}
		return r.reuse(b.value, n.Pos)
	}
	if t, isOfMatrix := r.matrixName(n, in); isOfMatrix {
		return t
	}
	name, ok := r.fullName(n, in)
	s := r.symbols[name]
	switch {
	case !ok:
		return term{}
	case in.eigenvalue != nil && r.isImaginary(name):
		return r.imaginary(n, in)
	case s == nil && strings.HasSuffix(name, grammar.Star):
		return r.starred(name, n.Pos, in)
	case name == "t":
		return leaf(ast.New(ast.OpTime), n.Pos, usesTime)
	case name == "pi" && in.angle && !r.declared(name):
		r.hasPiInAngle = true
		return leaf(ast.New(ast.OpPi), n.Pos, 0)
	case s == nil || s.kind == claimOnly && in.mode == inFlag:
		return r.undeclared(name, n, in)
	}
	return r.reference(r.symbol(name, n.Pos), n.Pos, in)
}

// undeclared lowers a name that has no symbol: it is an error, a word, or a new parameter without a value.
func (r *Resolver) undeclared(name string, n *grammar.Node, in scope) term {
	if d := r.indexProblem(name, n.Pos); d != nil {
		return r.reportAbout(name, d)
	}
	if f := r.functions[name]; f != nil {
		return r.report(source.Errorf(n.Pos, "%s is a function (%s), and needs its arguments",
			name, where(f.pos, n.Pos)).
			WithFix("write %s", f.heading))
	}
	if n.Text == "t" {
		return r.report(source.Errorf(n.Pos, "t is time, and takes no index").WithFix("choose another name"))
	}
	if t, isWord := r.word(name, n.Pos, in); isWord {
		return t
	}
	if in.isQuestion() {
		r.unknown[n.Text] = true
		return r.report(r.unknownName(name, n, in))
	}
	s := r.symbol(name, n.Pos)
	if in.mode == inAssumption {
		s.kind = claimOnly
	}
	return r.reference(s, n.Pos, in)
}

// reference returns the name of s, with the usage and measures of what it stands for, and notes that s is used.
// A definition with a word of the claims is no part of the model, so it is written out instead.
func (r *Resolver) reference(s *symbol, pos ast.Pos, in scope) term {
	s.used = true
	s.assumed = s.assumed || in.mode == inAssumption
	t := leaf(ast.Name(s.name), pos, usesName)
	switch s.kind {
	case valueless:
		if in.mode == inAuxiliary {
			// Whether s belongs to the model depends on whether this definition turns out to hold a word.
			f := r.lowering[len(r.lowering)-1]
			f.valueless = append(f.valueless, s)
		}
		s.inModel = s.inModel || in.mode == inModel
	case compartment:
		t.uses |= usesState
		return t
	case assigned:
		body := r.lowerFormula(s.formula, in.mode)
		if body.uses&usesWord != 0 && !in.isOfDerivation() {
			return r.report(source.Errorf(pos,
				"%s is defined with a word of the claims (%s), so only a claim can use it", s.name, where(s.pos, pos)))
		}
		if !body.ok() || body.uses&usesWord != 0 {
			return r.reuse(body, pos)
		}
		t = withMeasuresOf(t, body)
	}
	if s.changed {
		t.uses |= usesChanged
	}
	return t
}
