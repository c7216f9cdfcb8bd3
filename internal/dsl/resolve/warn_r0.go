package resolve

import (
	"cmp"
	"slices"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file warns of a name R0 that means R(0), the number of recovered at the start.

// warnOfInitialR0 looks for an R0 that is the number of recovered at the start, as in many scripts.
// A model's own name wins over the word, so whatever asks for R0 would get that number.
func (r *Resolver) warnOfInitialR0() {
	for _, name := range []string{"R0", "R₀"} {
		s := r.symbols[name]
		if s == nil || !r.isInitialValue(s) {
			continue
		}
		d := source.Errorf(cmp.Or(s.pos, s.first), "%s is an initial value here, and hides the reproduction number",
			name)
		d.Fix = "rename it, say to R_start, so that R0 in a sweep, a fit or a claim is the reproduction number"
		r.warn(d)
	}
}

// isInitialValue reports whether the model uses the name R0 for people, not for the reproduction number.
func (r *Resolver) isInitialValue(r0 *symbol) bool {
	if !r0.isParameter() {
		return false
	}
	// A reproduction number of zero makes sense only as a way to switch transmission off.
	if value, err := r.valueOf(r0.formula); err == nil && value.Sign() == 0 && !r.isMultiplier(r0.name) {
		return true
	}
	for _, c := range r.compartments {
		if c.initial == nil {
			continue
		}
		start := c.initial.result.expr
		if s := r.symbols[start.Name()]; start.Op() == ast.OpName && s != r0 && s.kind == assigned {
			start = s.formula.result.expr // S(0) = S0
		}
		// R0*N and N - I0 - R0 count people. The true number makes an equilibrium, as in N/R0 and R0 - 1.
		terms := appendTerms(nil, signedTerm{expr: start, added: true})
		for _, term := range terms {
			if hasFactor(term.expr, r0.name) && (len(terms) == 1 || !term.added) {
				return true
			}
		}
	}
	return false
}

// isMultiplier reports whether a name is a factor of a product in some rate or value, as in beta = R0*gamma.
func (r *Resolver) isMultiplier(name string) bool {
	var formulas []*ast.Expr
	for _, s := range r.all {
		if s.formula != nil && s.formula.result.ok() {
			formulas = append(formulas, s.formula.result.expr)
		}
	}
	isNamed := func(e *ast.Expr) bool { return e.Name() == name }
	return ast.Contains(ast.New(ast.OpList, formulas...), func(e *ast.Expr) bool {
		isProduct := e.Op() == ast.OpMul || e.Op() == ast.OpDiv
		return isProduct && slices.ContainsFunc(e.Args(), isNamed)
	})
}

// hasFactor reports whether the name multiplies in a product.
func hasFactor(product *ast.Expr, name string) bool {
	return slices.ContainsFunc(multipliers(nil, product), func(e *ast.Expr) bool { return e.Name() == name })
}
