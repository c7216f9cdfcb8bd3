package resolve

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file words the error for an unknown name or function, and looks for the one that was meant. Names are
// compared as they are read aloud, so that β is beta, and by their Levenshtein distance.

// maxCompared bounds the pairs of names whose spelling is compared, which would else grow with the square of
// a model's size.
const maxCompared = 200_000

// maxChoices is the most names that a fix offers.
const maxChoices = 12

// greekLetters pairs each Greek letter and subscript with its spelling in ASCII.
const greekLetters = "α alpha β beta γ gamma δ delta ε epsilon ϵ epsilon ζ zeta η eta θ theta κ kappa λ lambda " +
	"μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau φ phi ϕ phi χ chi ψ psi ω omega ₀ 0 ₁ 1 ₂ 2 ₃ 3 ₄ 4"

// pronounce returns the function that reduces a name to how it is read aloud.
var pronounce = sync.OnceValue(func() func(string) string {
	replacer := strings.NewReplacer(append(strings.Fields(greekLetters), "_", "")...)
	return func(name string) string { return replacer.Replace(strings.ToLower(name)) }
})

// distance counts the slips between two names, and reports whether they are few for names of that length.
func distance(a, b string) (slips int, near bool) {
	const (
		longest         = 40 // the cost of comparing grows with the square of the length
		shortestWithOne = 3  // any two shorter names differ by one or two slips
		shortestWithTwo = 7
	)
	a, b = pronounce()(a), pronounce()(b)
	length := max(utf8.RuneCountInString(a), utf8.RuneCountInString(b))
	if length > longest {
		return 0, a == b
	}
	letters := func(name string) []rune { return slices.Sorted(slices.Values([]rune(name))) }
	slips = levenshtein.ComputeDistance(a, b)
	if slips == 2 && slices.Equal(letters(a), letters(b)) {
		slips = 1 // two letters have changed places
	}
	switch slips {
	case 0:
		return slips, true
	case 1:
		return slips, length >= shortestWithOne
	}
	return slips, slips == 2 && length >= shortestWithTwo
}

// nearest returns the candidates that are spelled most like the name.
func nearest(name string, candidates []string) []string {
	const most = 3 // equally near names that are offered
	var best []string
	least := 0
	for _, candidate := range candidates {
		switch slips, near := distance(name, candidate); {
		case !near || candidate == name:
		case best == nil || slips < least:
			best, least = []string{candidate}, slips
		case slips == least && len(best) < most:
			best = append(best, candidate)
		}
	}
	return best
}

// didYouMean returns a fix that offers the nearest candidates, or "" if none is near.
func didYouMean(name string, candidates []string) string {
	if best := nearest(name, candidates); best != nil {
		return "did you mean " + strings.Join(best, " or ") + "?"
	}
	return ""
}

// candidateNames returns the names that pass the test, or none once too many have been compared.
func (r *Resolver) candidateNames(test func(*symbol) bool) []string {
	r.compared += len(r.all)
	if r.compared > maxCompared {
		return nil
	}
	var names []string
	for _, s := range r.all {
		if test(s) {
			names = append(names, s.name)
		}
	}
	return names
}

// suggest returns a fix for an unknown name: the likely ones among those that pass the test, or else all of
// them if they are few.
func (r *Resolver) suggest(name string, test func(*symbol) bool) string {
	names := r.candidateNames(test)
	if fix := didYouMean(name, names); fix != "" || len(names) == 0 || len(names) > maxChoices {
		return fix
	}
	return "choose from " + strings.Join(names, ", ")
}

// unknownName returns the error for a name that a claim or a flag uses and the model lacks.
func (r *Resolver) unknownName(name string, n *grammar.Node, in scope) *source.Diagnostic {
	if len(r.all) == 0 {
		return source.Errorf(n.Pos, "a number is needed here, but %s has no value", name)
	}
	d := source.Errorf(n.Pos, "the model has no %s", name)
	known := r.candidateNames(func(s *symbol) bool { return s.kind != claimOnly || in.mode == inClaim })
	if in.mode == inClaim {
		known = append(known, slices.Concat(claimWords[:]...)...)
	}
	d.Fix = didYouMean(name, known)
	_, isPoint := r.points[name]
	switch factors := r.factors(name); {
	case isPoint && in.mode == inClaim:
		d.Message, d.Fix = name+" is a point, not a number", "write claim at "+name+": …"
	case in.mode == inClaim && name == "i":
		d.Fix = "the imaginary i can only stand in a list: eigenvalues = [a ± i*b]"
	case in.mode == inClaim && (strings.HasPrefix(name, "d2") || name == "dt2"):
		d.Fix = "write a second derivative as diff(I, t, 2)"
	case in.mode == inClaim && name == "e":
		d.Fix = "write exp(x) for the exponential function"
	case in.mode == inClaim && name == "I":
		d.Fix = "for the identity matrix, add it to a matrix: det(jacobian - z*I)"
	case factors != nil:
		d.Fix = "write " + strings.Join(factors, "*") + " to multiply"
	case d.Fix == "" && in.mode == inClaim:
		d.Fix = "define it, as in " + name + " = …; or, if it is a new constant, write: assume " + name + " real"
	case d.Fix == "":
		d.Fix = r.suggest(name, func(s *symbol) bool { return s.kind == compartment || s.isDefinition() })
	}
	return d
}

// unknownFunction returns the error for a call of something that is no function.
func (r *Resolver) unknownFunction(name string, n *grammar.Node) *source.Diagnostic {
	known := []string{"log"}
	for op := ast.OpExp; op.IsFunction(); op++ {
		known = append(known, op.String())
	}
	const manyFunctions = 100 // beyond which comparing each for each error would be slow
	if len(r.functions) < manyFunctions {
		known = append(known, slices.Sorted(maps.Keys(r.functions))...)
	}
	d := missingProduct(name, n.Pos)
	timed := len(n.Args) == 1 && looksLikeTime(n.Args[0])
	isCallOfD := name == "d" && len(n.Args) == 1 && r.symbols[name] == nil
	switch fix := didYouMean(name, known); {
	case name == "sum":
		d.Message, d.Fix = "this sum has no index", "write sum(i in 1..n: …)"
	case isCallOfD && !timed:
		d.Fix = "for the rate of a sum, name it, as in N = S + I, and write dN/dt; write d*(…) to multiply"
	case name == "pow":
		d.Fix = "write a^b"
	case name == "ifelse":
		d.Fix = "write if(condition, a, b)"
	case name == "diff" || name == "conserved" || name == "charpoly":
		d.Message, d.Fix = name+"(…) can only stand in a claim", ""
	case name == "peak" || name == "peak_time":
		d.Message, d.Fix = name+"(…) can only stand in the --show of a sweep", ""
	case fix != "" && r.symbols[name] == nil:
		d.Fix = fix
	case timed:
		d.Message = name + " is used as a function of time, but has no equation, flow or definition"
		d.Fix = "give it one, or write " + name + " alone for a constant"
	case len(n.Args) > 1:
		d.Fix = "define it, as in " + name + "(x, y) = …"
	}
	return d
}

// looksLikeTime recognises 0, t and t - tau.
func looksLikeTime(n *grammar.Node) bool {
	isDelayed := n.Is(ast.OpSub) && n.Args[0].IsName("t")
	return isNumeral(n, 0) || n.IsName("t") || isDelayed
}
