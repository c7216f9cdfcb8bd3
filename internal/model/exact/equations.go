package exact

// At an equilibrium every change is zero. As they stand, those equations are dependent wherever a sum is
// conserved, and harder than they need be. This file writes them as a problem for package eliminate.

import (
	"slices"

	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Equations are polynomial conditions for an equilibrium.
type Equations struct {
	eliminate.Problem
	// Rational is false if a function of the compartments, such as exp, stands in for a parameter.
	Rational bool
	forces   map[poly.Var]poly.Frac // the unknowns that are no compartments, with what each stands for
	empty    Point                  // the compartments that are set to zero
	inverted bool                   // whether a function was solved for its argument
}

// A Form is one way to write the equilibrium equations.
type Form struct {
	Forces bool // each force of infection is an unknown
	Sums   bool // rates that add up to something linear are added up
}

// Equations returns the conditions for an equilibrium: that each conserved sum has its total, and that
// the changes of the compartments which no sum removes are zero. Counters are set to zero.
func (s *System) Equations(search Search, form Form) (Equations, error) {
	f := s.Field
	e := Equations{empty: Point{}, forces: map[poly.Var]poly.Frac{}}
	e.Abbreviate = search.Abbreviate
	if s.isGeneral {
		e.Radical = s.radical
	}
	for i, v := range s.States {
		if slices.Contains(search.Empty, i) || s.IsCounter(i) {
			e.empty[v] = poly.Frac{}
		} else {
			e.Unknowns = append(e.Unknowns, v)
		}
	}
	terms, err := s.readTerms(&e)
	if err != nil {
		return e, err
	}
	if form.Forces {
		s.introduceForces(terms, &e)
	}
	equations := make([]poly.Frac, len(terms))
	for i := range terms {
		for _, term := range terms[i] {
			equations[i] = f.Plus(equations[i], term)
		}
	}
	if form.Sums {
		equations = s.withLinearSums(equations)
	}
	for k, c := range s.Conserved {
		e.First = append(e.First, s.States[c.Removed])
		excess := f.Minus(s.weighted(c.Weights, s.All()), s.Totals[k])
		equations[c.Removed], _ = f.Substitute(excess, e.empty) // a sum has no divisor to become zero
	}
	e.Equations = append(equations, e.Equations...)
	s.makeRational(&e)
	if s.isDiseaseFreeSearch(search) {
		// Where the disease-free states form a family, the susceptible should be the ones left free.
		for _, i := range s.Susceptible {
			e.Last = append(e.Last, s.States[i])
		}
	}
	return e, nil
}

// readTerms returns the signed terms of each change, and none for a counter. It notes in e that their
// divisors are not zero. A divisor that is a conserved sum becomes its total, which keeps the degree low.
func (s *System) readTerms(e *Equations) ([][]poly.Frac, error) {
	f, r := s.Field, s.Reader(e.empty)
	sums := make([]poly.Frac, len(s.Conserved))
	for k, c := range s.Conserved {
		sums[k], _ = f.Substitute(s.weighted(c.Weights, s.All()), e.empty)
	}
	r.Divisor = func(x poly.Frac) poly.Frac {
		if k := slices.IndexFunc(sums, x.Equal); k >= 0 && !s.Totals[k].IsZero() {
			return s.Totals[k]
		}
		if f.Varies(x) && !slices.ContainsFunc(e.NonZero, x.Num().Equal) {
			e.NonZero = append(e.NonZero, x.Num())
		}
		return x
	}
	terms := make([][]poly.Frac, len(s.terms))
	for i := range terms {
		if s.IsCounter(i) {
			continue
		}
		for _, t := range s.terms[i] {
			x, err := r.Read(t.Expr)
			if err != nil {
				return nil, err
			}
			if t.Negative {
				x = x.Neg()
			}
			terms[i] = append(terms[i], x)
		}
	}
	return terms, nil
}

// withLinearSums replaces some changes by sums of changes in which the nonlinear terms cancel, as
// the incidence does in S' + E'.
func (s *System) withLinearSums(changes []poly.Frac) []poly.Frac {
	f, equations := s.Field, slices.Clone(changes)
	for _, c := range s.LinearCombinations(s.Kept()) {
		var sum poly.Frac
		for i, weight := range c.Weights {
			sum = f.Plus(sum, f.Times(poly.Const(weight).Frac(), changes[i]))
		}
		equations[c.Own] = s.tidyCoefficients(sum)
	}
	return equations
}

// tidyCoefficients finds the cancellations that abbreviations hide, as of sigma with -(sigma + mu).
func (s *System) tidyCoefficients(x poly.Frac) poly.Frac {
	f := s.Field
	if !s.isGeneral {
		return x
	}
	var sum poly.Frac
	for _, group := range x.Num().Collect(f.IsVarying) {
		sum = f.Plus(sum, f.Times(f.Tidy(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
	}
	return f.Over(sum, x.Den().Frac())
}

// makeRational inverts what functions of the compartments it can, and notes whether any are left.
func (s *System) makeRational(e *Equations) {
	isAllowed := func(v poly.Var) bool { return !s.Field.IsVarying(v) || slices.Contains(e.Unknowns, v) }
	e.Rational = true
	for i, x := range e.Equations {
		if inverted := s.withFunctionsInverted(x); !inverted.Equal(x) {
			e.Equations[i] = inverted
			e.inverted = true
		}
		e.Rational = e.Rational && all(e.Equations[i].Vars(), isAllowed)
	}
}
