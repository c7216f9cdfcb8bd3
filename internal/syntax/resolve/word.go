package resolve

import (
	"slices"

	"epic/ast"
	"epic/internal/syntax/grammar"
	"epic/internal/syntax/source"
)

// The words of the claims that take no argument, by their sort.
var claimWords = [...][]string{
	aNumber:    {"R0", "trace", "det"},
	aCondition: {"equilibrium", "feasible", "stable", "unstable", "node", "saddle", "spiral", "centre", "solution"},
	aList:      {"jacobian", "eigenvalues", "equilibria"},
}

func plainWord(name string) string {
	switch name {
	case "focus":
		return "spiral"
	case "center":
		return "centre"
	case "R₀":
		return "R0"
	}
	return name
}

func (r *Resolver) buildWord(name string, s sort, pos ast.Pos, args ...term) term {
	t := r.buildNamed(ast.OpWord, name, pos, args...)
	if t.ok() {
		t.sort, t.uses = s, t.uses|usesWord
	}
	return t
}

// word lowers a name that the model does not have, if it is a word where it stands.
func (r *Resolver) word(name string, pos ast.Pos, in scope) (t term, isWord bool) {
	switch name = plainWord(name); {
	case name == "true":
		return r.build(ast.OpTrue, pos), true
	case name == "false":
		return r.build(ast.OpFalse, pos), true
	case in.mode == inColumn && !in.observed && name == "R0", in.mode == inAside && slices.Contains(claimWords[aNumber], name):
		return r.buildWord(name, aNumber, pos), true
	case in.mode == inAssumption && name == "R0":
		return r.report(source.Errorf(pos, "R0 is not a name of this model, so it cannot be assumed").
			WithFix("define it, or write the condition in a claim: claim given R0 > 1: …")), true
	case in.mode == inClaim:
		for s, words := range claimWords {
			if slices.Contains(words, name) {
				return r.buildWord(name, sort(s), pos), true
			}
		}
	}
	return term{}, false
}

// wordCall lowers a word with arguments, if it is one where it stands.
func (r *Resolver) wordCall(name string, n *grammar.Node, in scope) (t term, isWord bool) {
	ofClaims := in.mode == inClaim && (name == "conserved" || name == "charpoly")
	ofColumns := in.mode == inColumn && (name == "peak" || name == "peak_time")
	if in.observed {
		ofColumns = name == "count" || name == "increase"
	}
	switch {
	case r.symbols[name] != nil:
		return term{}, false
	case name == "diff" && (in.mode == inClaim || in.mode == inAside):
		return r.partial(n, in), true
	case in.mode == inClaim && (name == "trace" || name == "det") && len(n.Args) == 1 && n.Args[0].IsName("jacobian"):
		return r.word(name, n.Pos, in)
	case !ofClaims && !ofColumns:
		return term{}, false
	case len(n.Args) != 1:
		return r.reportArguments(n, arguments(1)), true
	case name == "conserved":
		return r.buildWord(name, aCondition, n.Pos, r.number(n.Args[0], in)), true
	case name == "charpoly" && (n.Args[0].Form != grammar.Name || in.find(n.Args[0].Text) == nil || in.find(n.Args[0].Text).isIndex):
		return r.report(source.Errorf(n.Args[0].Pos, "the variable of charpoly must be a name that the model does not have").
			WithFix("write charpoly(z), or choose another letter")), true
	}
	arg := r.number(n.Args[0], in)
	if ofColumns && !in.observed && arg.ok() && ast.Has(arg.expr, ast.OpWord) {
		return r.report(source.Errorf(n.Args[0].Pos, "%s is of something that changes with time, so it cannot hold R0 or another peak", name)), true
	}
	return r.buildWord(name, aNumber, n.Pos, arg), true
}

func (r *Resolver) partial(n *grammar.Node, in scope) term {
	if len(n.Args) != 2 {
		return r.reportArguments(n, "2 arguments, as in diff(dS/dt, I)")
	}
	e, x := r.number(n.Args[0], in), r.number(n.Args[1], in)
	if x.ok() && x.expr.Op() != ast.OpName && x.expr.Op() != ast.OpTime {
		return r.report(source.Errorf(n.Args[1].Pos, "a derivative is taken with respect to a name or t"))
	}
	t := r.build(ast.OpDiff, n.Pos, e, x)
	t.uses |= usesWord
	return t
}

func listUsage(word string) string {
	switch word {
	case "jacobian":
		return "jacobian = [[a, b], [c, d]]"
	case "equilibria":
		return "equilibria = [E0, E1]"
	}
	return word + " = [a, b]"
}

func (r *Resolver) list(n *grammar.Node, in scope) term {
	items := make([]term, len(n.Args))
	for i, item := range n.Args {
		if r.checkRow(item, n.Args[0]); item.Form == grammar.List {
			items[i] = r.lower(item, in)
		} else {
			items[i] = r.number(item, in)
		}
	}
	t := r.build(ast.OpList, n.Pos, items...)
	t.sort = aList
	return t
}

// equality lowers an "=" in a claim, where one side may be a word that stands for a list.
func (r *Resolver) equality(n *grammar.Node, in scope) term {
	left, right := n.Args[0], n.Args[1]
	if left.Form == grammar.List {
		left, right = right, left
	}
	first := r.lower(left, in)
	if !first.ok() && right.Form == grammar.List {
		return first
	}
	if !first.ok() || first.sort != aList || first.expr.Op() != ast.OpWord {
		return r.build(ast.OpEq, n.Pos, r.require(aNumber, first, left), r.number(right, in))
	}
	word, depth := first.expr.Name(), 0
	for item := right; item.Form == grammar.List; item = item.Args[0] {
		if depth++; len(item.Args) == 0 {
			break
		}
	}
	switch {
	case word == "jacobian" && depth != 2 || word != "jacobian" && depth != 1:
		return r.report(source.Errorf(right.Pos, "this does not have the shape of the %s", word).WithFix("write %s", listUsage(word)))
	case word == "equilibria":
		return r.build(ast.OpEq, n.Pos, first, r.pointList(right, in))
	}
	return r.build(ast.OpEq, n.Pos, first, r.list(right, in))
}

// about lowers e ~ number.
func (r *Resolver) about(n *grammar.Node, in scope) term {
	numeral := n.Args[1]
	if numeral.Is(ast.OpNeg) {
		numeral = numeral.Args[0]
	}
	if numeral.Form != grammar.Number {
		return r.report(source.Errorf(n.Args[1].Pos, "a plain number must follow ~, since its digits say how to round").WithFix("write one such as 184.127, or use ="))
	}
	return r.build(ast.OpAbout, n.Pos, r.number(n.Args[0], in), r.number(n.Args[1], in))
}
