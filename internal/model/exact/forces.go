package exact

// The force of infection is the rate at which one susceptible is infected, as beta*I/N is in beta*S*I/N.
// Given the forces, the equilibrium equations are nearly always linear. So it pays to make each an
// unknown of its own, to solve for the compartments in terms of it, and to find it last.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// introduceForces rewrites terms such as beta*S*I/N as force*S, in place, and adds the forces and their
// definitions to e. If there are none, the infected are solved for last instead.
func (s *System) introduceForces(terms [][]poly.Frac, e *Equations) {
	f := s.Field
	// Of several infectious factors in a term, the one that most terms share makes the force.
	uses := map[string]int{}
	for _, term := range slices.Concat(terms...) {
		for _, factor := range s.infectiousFactors(term) {
			uses[factor.Key()]++
		}
	}
	byUses := func(a, b poly.Poly) int { return uses[a.Key()] - uses[b.Key()] }
	forces := map[string]poly.Var{} // by the key of the part that varies
	for i := range terms {
		for k, term := range terms[i] {
			factors := s.infectiousFactors(term)
			if len(factors) == 0 {
				continue
			}
			_, divisor := s.splitConstant(term.Den())
			varying := f.Quo(slices.MaxFunc(factors, byUses), divisor)
			if _, isCompartment := field.AsVar(varying); isCompartment {
				continue // it is an unknown already
			}
			force, known := forces[varying.Key()]
			if !known {
				force = s.addForce(s.withSharedConstants(varying, terms), e)
				forces[varying.Key()] = force
			}
			terms[i][k] = f.Times(f.Over(term, e.forces[force]), field.Of(force))
		}
	}
	if len(forces) == 0 {
		for _, i := range s.Infected {
			e.Last = append(e.Last, s.States[i])
		}
	}
}

// addForce adds an unknown to e, with the equation that it has the given value.
func (s *System) addForce(value poly.Frac, e *Equations) poly.Var {
	f := s.Field
	force := f.Declare(field.Symbol{Expr: ast.Name("force"), Varies: true, Range: f.SignOf(value).Range()})
	e.forces[force] = value
	e.Unknowns = append(e.Unknowns, force)
	e.Last = append(e.Last, force)
	e.Equations = append(e.Equations, f.Minus(field.Of(force), value))
	return force
}

// infectiousFactors returns the factors of a term that hold infected compartments and no others.
// A linear term has none.
func (s *System) infectiousFactors(term poly.Frac) []poly.Poly {
	f := s.Field
	isInfectedOrConstant := func(v poly.Var) bool { return !f.IsVarying(v) || s.IsInfected(slices.Index(s.States, v)) }
	var infectious []poly.Poly
	varying := 0 // the factors that vary, with a divisor counted as one
	if f.Varies(term.Den().Frac()) {
		varying++
	}
	_, factors := f.Factor(term.Num())
	for _, factor := range factors {
		if !f.Varies(factor.Poly.Frac()) {
			continue
		}
		varying += factor.Exp
		if all(factor.Poly.Vars(), isInfectedOrConstant) {
			infectious = append(infectious, factor.Poly)
		}
	}
	if varying < 2 {
		return nil
	}
	return infectious
}

// splitConstant returns the product of the factors of p that are constant, and that of those that vary.
func (s *System) splitConstant(p poly.Poly) (constant, varying poly.Poly) {
	f := s.Field
	content, factors := f.Factor(p)
	varies := func(factor poly.Factor) bool { return f.Varies(factor.Poly.Frac()) }
	constant = f.Product(content, slices.DeleteFunc(slices.Clone(factors), varies))
	varying, _ = f.Divide(p, constant)
	return constant, varying
}

// withSharedConstants multiplies the varying part of a force by the constants, such as beta, that all the
// terms with it share. It does not if they might be zero, since the terms are then divided by the force.
func (s *System) withSharedConstants(varying poly.Frac, terms [][]poly.Frac) poly.Frac {
	f := s.Field
	var above, below poly.Poly
	for _, term := range slices.Concat(terms...) {
		if slices.ContainsFunc(s.infectiousFactors(term), varying.Num().Equal) {
			num, _ := s.splitConstant(term.Num())
			den, _ := s.splitConstant(term.Den())
			above = f.GCD(above, num)
			below = f.GCD(below, den)
		}
	}
	if above.IsZero() || !f.SignOf(f.Quo(above, below)).Strict() {
		return varying
	}
	return f.Times(varying, f.Quo(above, below))
}
