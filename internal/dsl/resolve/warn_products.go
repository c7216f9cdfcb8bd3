package resolve

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file finds products that were written without their signs, as βSI. Spelling alone cannot tell
// one from a name with a subscript, as in muI*I, so the place of the name in the rates counts too.

// maxJoined is the length in bytes beyond which a name is not split.
const maxJoined = 40

// splitName returns the parts that make up a text, or nil if there are none that pass the test. It finds a split
// of each beginning of the text from those of the shorter ones.
func splitName(text string, isPart func(string) bool) []string {
	if len(text) > maxJoined {
		return nil
	}
	splits := make([][]string, len(text)+1) // of each beginning of the text
	for end := 1; end <= len(text); end++ {
		for start := 0; start < end && splits[end] == nil; start++ {
			if (start == 0 || splits[start] != nil) && isPart(text[start:end]) {
				splits[end] = append(slices.Clip(splits[start]), text[start:end])
			}
		}
	}
	return splits[len(text)]
}

// factors splits a name such as betaSI into names of the model, if it can.
func (r *Resolver) factors(name string) []string {
	return splitName(name, func(part string) bool { return part != name && r.symbols[part] != nil })
}

// usesCompartment reports whether any expression of the model names a compartment.
func (r *Resolver) usesCompartment() bool {
	return slices.ContainsFunc(r.compartments, func(c *symbol) bool { return c.used })
}

// A productReading is a way to read a name without a value as a product.
type productReading struct {
	factors []string
	known   bool // the model has each of the factors
}

// readAsProduct returns the product that a name may stand for: of the model's names, or else of a
// coefficient that stands nowhere else and then compartments.
func (r *Resolver) readAsProduct(name string) (productReading, bool) {
	if factors := r.factors(name); factors != nil {
		return productReading{factors, true}, true
	}
	for start := range name {
		if start == 0 || start > maxJoined || !isCoefficient(name[:start], name[start:]) {
			continue
		}
		if states := splitName(name[start:], r.isState); states != nil {
			return productReading{append([]string{name[:start]}, states...), r.symbols[name[:start]] != nil}, true
		}
	}
	return productReading{}, false
}

// isCoefficient reports whether a name could end after head, as in betaS or bxy but not in mu_S or loss.
func isCoefficient(head, tail string) bool {
	last, _ := utf8.DecodeLastRuneInString(head)
	next, _ := utf8.DecodeRuneInString(tail)
	switch {
	case last == '_':
		return false
	case unicode.IsUpper(next) && !unicode.IsUpper(last):
		return true
	}
	letters := strings.TrimRightFunc(head, unicode.IsNumber)
	return utf8.RuneCountInString(letters) == 1 || slices.Contains(strings.Fields(greekLetters), letters)
}

// warnOfJoinedNames warns of each name that reads as a product, if there is evidence that it is one.
// It returns those names.
func (r *Resolver) warnOfJoinedNames(rates []rateTerms) map[string]bool {
	products := r.possibleProducts()
	found := map[string]bool{}
	// What a compartment loses is proportional to it, so a loss such as muS needs the S in its name.
	for _, rate := range rates {
		for _, loss := range rate.unguardedLosses {
			for _, name := range ast.Names(loss.expr) {
				if slices.Contains(products[name].factors, baseName(rate.compartment.name)) {
					found[name] = true
				}
			}
		}
	}
	// An author who left out one sign has probably left out others.
	isHabit := len(found) > 0 || !r.usesCompartment()
	for _, s := range r.all {
		product, isPossible := products[s.name]
		if !isPossible || !isHabit && !r.isPlainProduct(s.name, product, rates) {
			continue
		}
		found[s.name] = true
		written := strings.Join(product.factors, "*") + strings.TrimPrefix(s.name, baseName(s.name))
		r.warn(source.Errorf(s.first, "%s is read as one parameter, without a value", s.name).
			WithFix("write %s to multiply", written))
	}
	return found
}

// isPlainProduct reports whether a name needs no other joined name to show that it is a product.
// Parameters alone can spell a name by chance, as k and d do kd, so they need more evidence.
func (r *Resolver) isPlainProduct(name string, product productReading, rates []rateTerms) bool {
	switch {
	case !product.known:
		return false
	case slices.ContainsFunc(product.factors, r.isState):
		return true
	case slices.Contains(strings.Fields(greekLetters), name):
		return false
	}
	lacksValue := func(factor string) bool { return r.symbols[factor].kind != assigned }
	if !slices.ContainsFunc(product.factors, lacksValue) {
		return true
	}
	// Subscripts are seldom Greek, so pγ is a product.
	last, _ := utf8.DecodeRuneInString(product.factors[len(product.factors)-1])
	if unicode.Is(unicode.Greek, last) {
		return true
	}
	// Births, as μN, are a whole term.
	return slices.ContainsFunc(rates, func(rate rateTerms) bool {
		return slices.ContainsFunc(rate.gains, func(gain signedTerm) bool { return gain.expr.Name() == name })
	})
}

// possibleProducts returns the names without a value that read as products, less those whose
// compartment is a subscript: muI*I does not mean mu*I*I.
func (r *Resolver) possibleProducts() map[string]productReading {
	products := map[string]productReading{}
	for _, s := range r.all {
		if s.kind != valueless && !s.onlyInClaimDefinitions {
			continue
		}
		if product, ok := r.readAsProduct(baseName(s.name)); ok {
			products[s.name] = product
		}
	}
	if len(products) > 0 {
		r.eachCoefficient(func(name string, states map[string]int) {
			if slices.ContainsFunc(products[name].factors, func(factor string) bool { return states[factor] > 0 }) {
				delete(products, name)
			}
		})
	}
	return products
}

// eachCoefficient calls visit for each name in the rates that multiplies a compartment, with a count of
// the compartments that it multiplies, by their names without indices. A definition is entered where it
// is first used, so that the work is linear.
func (r *Resolver) eachCoefficient(visit func(name string, states map[string]int)) {
	states := map[string]int{}
	entered := map[*ast.Expr]bool{}
	var walk func(e *ast.Expr)
	count := func(factors []*ast.Expr, change int) {
		for _, factor := range factors {
			if name := baseName(factor.Name()); factor.Op() != ast.OpInitial && r.isState(name) {
				states[name] += change
				if states[name] == 0 {
					delete(states, name)
				}
			}
		}
	}
	walk = func(e *ast.Expr) {
		if entered[e] {
			return
		}
		entered[e] = true
		switch e.Op() {
		case ast.OpName:
			if len(states) > 0 {
				visit(e.Name(), states)
			}
			if s := r.symbols[e.Name()]; s.isDefinition() {
				walk(s.formula.result.expr)
			}
		case ast.OpMul, ast.OpDiv:
			factors := multipliers(nil, e)
			count(factors, 1)
			for _, factor := range factors {
				walk(factor)
			}
			count(factors, -1)
		default:
			for _, arg := range e.Args() {
				walk(arg)
			}
		}
	}
	for _, c := range r.compartments {
		walk(c.formula.result.expr)
	}
}

// multipliers appends the factors of a product, without its divisors.
func multipliers(factors []*ast.Expr, e *ast.Expr) []*ast.Expr {
	switch e.Op() {
	case ast.OpMul:
		return multipliers(multipliers(factors, e.Arg(0)), e.Arg(1))
	case ast.OpDiv, ast.OpNeg:
		return multipliers(factors, e.Arg(0))
	}
	return append(factors, e)
}
