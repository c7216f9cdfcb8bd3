package resolve

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers words: names such as R0, stable or peak, which mean something only in a claim or a flag, and only
// if the model has not taken them. Each becomes an OpWord, whose meaning is for the command to work out.

// claimWords are the words of the claims that take no argument, by their sort.
var claimWords = [...][]string{
	aNumber:    {"R0", "trace", "det"},
	aCondition: {"equilibrium", "feasible", "stable", "unstable", "node", "saddle", "spiral", "centre", "solution"},
	aList:      {"eigenvalues", "equilibria"},
	aMatrix:    {"jacobian", "identity"},
}

// plainWord returns the usual spelling of a word, and any other name as it is.
func plainWord(name string) string {
	switch name {
	case "focus":
		return "spiral"
	case "center":
		return "centre"
	case "tr", "Tr", "Trace":
		return "trace"
	case "Det":
		return "det"
	case "J", "Jacobian":
		return "jacobian"
	case "inv", "Inverse":
		return "inverse"
	case "Transpose":
		return "transpose"
	case "rho", "ρ", "spectral_radius":
		return "radius"
	}
	if slices.Contains(derivation.NamesOfR0, name) {
		return "R0"
	}
	if grammar.IsEigenvalues(name) {
		return "eigenvalues"
	}
	return name
}

// buildWord returns the term of a word of the given sort, with its arguments.
func (r *Resolver) buildWord(name string, s sort, pos ast.Pos, args ...term) term {
	t := r.buildNamed(ast.OpWord, name, pos, args...)
	if t.ok() {
		t.sort, t.uses = s, t.uses|usesWord
	}
	return t
}

// word lowers a name that the model does not have, if it is a word where it stands.
func (r *Resolver) word(name string, pos ast.Pos, in scope) (t term, isWord bool) {
	if in.mode == inAuxiliary && name != "R₀" && name != plainWord(name) {
		return term{}, false // a J or a tr there is a parameter
	}
	name = plainWord(name)
	switch {
	case name == "true":
		return r.build(ast.OpTrue, pos), true
	case name == "false":
		return r.build(ast.OpFalse, pos), true
	case in.mode == inFlag && !in.observed && name == "R0",
		in.mode == inAuxiliary && slices.Contains(claimWords[aNumber], name):
		return r.buildWord(name, aNumber, pos), true
	case in.mode == inAuxiliary && slices.Contains(claimWords[aMatrix], name):
		return r.buildWord(name, aMatrix, pos), true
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
	isShown := in.mode == inFlag && !in.observed
	isPeak := isShown && (name == "peak" || name == "peak_time")
	isObservation := in.observed && (name == "count" || name == "increase")
	switch {
	case r.symbols[name] != nil:
		return term{}, false
	case name == "diff" && in.isOfDerivation(), name == "D" && in.mode == inClaim:
		return r.partial(n, in), true
	case name == "Rational" && in.isOfDerivation() && len(n.Args) == 2: // as SymPy prints a fraction
		return r.build(ast.OpDiv, n.Pos, r.number(n.Args[0], in), r.number(n.Args[1], in)), true
	case !ofClaims && !isPeak && !isObservation:
		return term{}, false
	case len(n.Args) != 1:
		return r.reportArguments(n, arguments(1)), true
	case name == "conserved":
		return r.buildWord(name, aCondition, n.Pos, r.number(n.Args[0], in)), true
	case name == "charpoly" && !isFreshName(n.Args[0], in):
		return r.report(source.Errorf(n.Args[0].Pos,
			"the variable of charpoly must be a name that the model does not have").
			WithFix("write charpoly(z), or choose another letter")), true
	}
	arg := r.number(n.Args[0], in)
	if isPeak && arg.ok() && ast.Has(arg.expr, ast.OpWord) {
		return r.report(source.Errorf(n.Args[0].Pos,
			"%s is of something that changes with time, so it cannot hold R0 or another peak", name)), true
	}
	return r.buildWord(name, aNumber, n.Pos, arg), true
}

// isFreshName reports whether n is bound as the z of charpoly(z) is: for the whole claim, and not as an index.
func isFreshName(n *grammar.Node, in scope) bool {
	return n.Form == grammar.Name && in.find(n.Text) != nil && !in.hasIndex(n.Text)
}

// starred lowers a name such as S* that has no definition. At a point or an equilibrium it is S itself.
func (r *Resolver) starred(name string, pos ast.Pos, in scope) term {
	s := r.symbols[strings.TrimSuffix(name, grammar.Star)]
	_, isPoint := r.points[name]
	switch {
	case isPoint:
		return r.report(source.Errorf(pos, "%s is a point, not a number", name).WithFix("write claim at %s: …", name))
	case s == nil:
		return r.report(source.Errorf(pos, "the model has no %s", name).
			WithFix("if the * multiplies, a factor is missing after it"))
	case !in.atRest:
		return r.report(source.Errorf(pos, "it is not said at which point %s is taken", name).
			WithFix("write claim at E1: …, or claim given equilibrium: …, or define it: %s = …", name))
	}
	return r.reference(s, pos, in)
}
