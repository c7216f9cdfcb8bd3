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

// maxCompared bounds the pairs of names whose spelling is compared, which would else grow with the square of a model.
const maxCompared = 200_000

// maxChoices is the most names that a fix offers.
const maxChoices = 12

const greekLetters = "α alpha β beta γ gamma δ delta ε epsilon ϵ epsilon ζ zeta η eta θ theta κ kappa λ lambda μ mu ν nu " +
	"ξ xi π pi ρ rho σ sigma τ tau φ phi ϕ phi χ chi ψ psi ω omega ₀ 0 ₁ 1 ₂ 2 ₃ 3 ₄ 4"

// sound reduces a name to how it is read aloud.
var sound = sync.OnceValue(func() func(string) string {
	replacer := strings.NewReplacer(append(strings.Fields(greekLetters), "_", "")...)
	return func(name string) string { return replacer.Replace(strings.ToLower(name)) }
})

// distance counts the slips between two names, and reports whether they are few for names of that length.
func distance(a, b string) (slips int, near bool) {
	a, b = sound()(a), sound()(b)
	length := max(utf8.RuneCountInString(a), utf8.RuneCountInString(b))
	if length > 40 {
		return 0, a == b
	}
	slips = levenshtein.ComputeDistance(a, b)
	if slips == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))) {
		slips = 1 // two letters have changed places
	}
	return slips, slips == 0 || slips == 1 && length >= 3 || slips == 2 && length >= 7
}

// nearest returns the candidates that are spelled most like the name.
func nearest(name string, candidates []string) []string {
	var best []string
	least := 0
	for _, candidate := range candidates {
		switch slips, near := distance(name, candidate); {
		case !near || candidate == name:
		case best == nil || slips < least:
			best, least = []string{candidate}, slips
		case slips == least && len(best) < 3:
			best = append(best, candidate)
		}
	}
	return best
}

func didYouMean(name string, candidates []string) string {
	if best := nearest(name, candidates); best != nil {
		return "did you mean " + strings.Join(best, " or ") + "?"
	}
	return ""
}

// names returns the names that pass the test, or none once too many have been compared.
func (r *Resolver) names(test func(*symbol) bool) []string {
	if r.compared += len(r.all); r.compared > maxCompared {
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

// suggest returns a fix for an unknown name: the likely ones among those that pass the test, or else all if they are few.
func (r *Resolver) suggest(name string, test func(*symbol) bool) string {
	names := r.names(test)
	if fix := didYouMean(name, names); fix != "" || len(names) == 0 || len(names) > maxChoices {
		return fix
	}
	return "choose from " + strings.Join(names, ", ")
}

func (r *Resolver) unknownName(name string, n *grammar.Node, in scope) *source.Diagnostic {
	if len(r.all) == 0 {
		return source.Errorf(n.Pos, "a number is needed here, but %s has no value", name)
	}
	d := source.Errorf(n.Pos, "the model has no %s", name)
	known := r.names(func(s *symbol) bool { return s.kind != claimOnly || in.mode == inClaim })
	if in.mode == inClaim {
		known = slices.Concat(known, claimWords[aNumber], claimWords[aCondition], claimWords[aList], claimWords[aMatrix])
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

func (r *Resolver) unknownFunction(name string, n *grammar.Node) *source.Diagnostic {
	known := []string{"log"}
	for op := ast.OpExp; op.IsFunction(); op++ {
		known = append(known, op.String())
	}
	if len(r.functions) < 100 {
		known = append(known, slices.Sorted(maps.Keys(r.functions))...)
	}
	d := missingProduct(name, n.Pos)
	timed := len(n.Args) == 1 && (isNumeral(n.Args[0], 0) || n.Args[0].IsName("t") || n.Args[0].Is(ast.OpSub) && n.Args[0].Args[0].IsName("t"))
	switch fix := didYouMean(name, known); {
	case name == "sum":
		d.Message, d.Fix = "this sum has no index", "write sum(i in 1..n: …)"
	case name == "d" && len(n.Args) == 1 && r.symbols[name] == nil && !timed:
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

// warnOfSlips warns of what can be read, but is probably not what was meant. A place gets only its
// first warning, so causes come before their effects.
func (r *Resolver) warnOfSlips(settings []grammar.Statement) {
	r.warnOfMisreadings(r.statements)
	r.warnOfMisreadings(settings)
	r.warnOfInitialR0()
	ledgers := r.ledgers()
	joined := r.warnOfJoinedNames(ledgers)
	r.warnOfTypos()
	r.warnOfDrains(ledgers, joined)
}

// warnOfTypos looks at each name without a value, since a typing error makes one.
func (r *Resolver) warnOfTypos() {
	inClaims := map[string]bool{}
	for _, s := range r.statements {
		for _, name := range s.Names {
			inClaims[name] = true
		}
	}
	unused := r.names(func(s *symbol) bool { return s.kind == assigned && !s.used && !inClaims[s.name] })
	for _, s := range r.all {
		switch {
		case s.kind == claimOnly && !s.besideWord && !inClaims[baseName(s.name)]:
			d := source.Errorf(s.first, "%s has an assumption, but nothing uses it", s.name)
			d.Fix = didYouMean(s.name, r.names(func(*symbol) bool { return true }))
			r.warn(d)
		case s.kind == compartment && s.initial == nil:
			r.warnOfStrayStart(s, inClaims)
		case (s.kind == valueless || s.besideWord) && s.name == baseName(s.name):
			if d := r.slip(s, unused); d != nil {
				r.warn(d)
			}
		}
	}
}

// warnOfStrayStart looks for an unused S0 beside a compartment S that has no initial value.
func (r *Resolver) warnOfStrayStart(c *symbol, inClaims map[string]bool) {
	for _, ending := range []string{"0", "_0", "₀"} {
		s := r.symbols[c.name+ending]
		if s != nil && s.kind == assigned && s.isParameter() && !s.used && !inClaims[s.name] && c.name != "R" { // R0 means something else
			r.warn(source.Errorf(s.pos, "%s is never used, and %s has no initial value", s.name, c.name).WithFix("write %s(0) = %s", c.name, s.name))
		}
	}
}

func (r *Resolver) slip(s *symbol, unused []string) *source.Diagnostic {
	if r.compared += len(unused); r.compared <= maxCompared {
		if best := nearest(s.name, unused); best != nil {
			return source.Errorf(s.first, "%s has no value, and %s (%s) is never used", s.name, best[0], where(r.symbols[best[0]].pos, s.first)).
				WithFix("if they are the same, spell both %s", best[0])
		}
	}
	switch {
	case !s.used:
		d := source.Errorf(s.first, "an event changes %s, but nothing uses it", s.name)
		d.Fix = didYouMean(s.name, r.names(func(*symbol) bool { return true }))
		return d
	case r.isFlatPower(s.name):
		base, power := s.name[:len(s.name)-1], s.name[len(s.name)-1:]
		return source.Errorf(s.first, "%s is read as a parameter without a value", s.name).WithFix("write %s^%s for a power", base, power)
	case s.name == "e" && s.raised:
		return source.Errorf(s.first, "e is read as a parameter without a value").WithFix("write exp(x) for the exponential function")
	case s.name == "pi" && r.usesCircle:
		return source.Errorf(s.first, "outside sin, cos and tan, pi is read as a parameter without a value").WithFix("write acos(-1) for the circle's constant")
	}
	return nil
}

// isFlatPower reports whether a name such as N2 may be a compartment's square or cube, as a PDF flattens it.
// Beside an N1, the digit is a subscript.
func (r *Resolver) isFlatPower(name string) bool {
	base, digit := name[:len(name)-1], name[len(name)-1]
	return (digit == '2' || digit == '3') && r.isState(base) && r.symbols[base+"1"] == nil
}

// warnOfMisreadings passes on what the grammar suspects of the numbers in some statements.
func (r *Resolver) warnOfMisreadings(statements []grammar.Statement) {
	rateConstants := sync.OnceValue(r.rateConstants)
	for _, s := range statements {
		for _, m := range s.Misreadings {
			isValue := s.Kind == grammar.Equation && s.Left.Form == grammar.Name
			if !m.OnlyInRate || isValue && rateConstants()[s.Left.Text] {
				r.warn(m.Warning)
			}
		}
	}
}

// rateConstants returns the names, without indices, that multiply a compartment in some rate.
func (r *Resolver) rateConstants() map[string]bool {
	names := map[string]bool{}
	r.eachCoefficient(func(name string, _ map[string]int) { names[baseName(name)] = true })
	return names
}
