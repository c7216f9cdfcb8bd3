package exact

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Equations returns the conditions for an equilibrium: the totals, and the rates of the kept
// compartments.
func (s *System) Equations(search Search, form Form) (Equations, error) {
	f := s.Field
	e := Equations{empty: Point{}, forces: map[poly.Var]poly.Frac{}}
	if e.Abbreviate = search.Abbreviate; s.abbreviate {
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
	rates := make([]poly.Frac, len(terms))
	for i := range terms {
		for _, term := range terms[i] {
			rates[i] = f.Plus(rates[i], term)
		}
	}
	for _, i := range s.Counters {
		rates[i] = poly.Frac{}
	}
	equations := slices.Clone(rates)
	var combinations []structure.Combination
	if form.Sums {
		combinations = s.LinearCombinations(s.Kept())
	}
	for _, c := range combinations {
		var sum poly.Frac
		for i, weight := range c.Weights {
			sum = f.Plus(sum, f.Times(poly.Const(weight).Frac(), rates[i]))
		}
		equations[c.Own] = s.tidyCoefficients(sum)
	}
	for k, c := range s.Conserved {
		e.First = append(e.First, s.States[c.Removed])
		equations[c.Removed], _ = f.Substitute(f.Minus(s.weighted(c.Weights, s.All()), s.Totals[k]), e.empty)
	}
	e.Equations = append(equations, e.Equations...)
	e.Rational = true
	for i, x := range e.Equations {
		if plain := s.inverted(x); !plain.Equal(x) {
			x, e.Equations[i], e.inverted = plain, plain, true
		}
		e.Rational = e.Rational && all(x.Vars(), func(v poly.Var) bool { return !f.IsVarying(v) || slices.Contains(e.Unknowns, v) })
	}
	if len(search.Empty) > 0 && len(search.Empty) == len(s.Infected) {
		// Where the disease-free states form a family, the susceptible should be the ones left free.
		for _, i := range s.Susceptible {
			e.Last = append(e.Last, s.States[i])
		}
	}
	return e, nil
}

// readTerms returns the signed terms of each rate, and notes their divisors in e.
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

// tidyCoefficients finds the cancellations in a sum of rates, as of sigma with -(sigma + mu).
func (s *System) tidyCoefficients(x poly.Frac) poly.Frac {
	f := s.Field
	if !s.abbreviate {
		return x
	}
	var sum poly.Frac
	for _, group := range x.Num().Collect(f.IsVarying) {
		sum = f.Plus(sum, f.Times(f.Tidy(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
	}
	return f.Over(sum, x.Den().Frac())
}

// introduceForces rewrites terms such as beta*S*I/N as force*S, in place. Given the forces, the
// equations are nearly always linear.
func (s *System) introduceForces(terms [][]poly.Frac, e *Equations) {
	f := s.Field
	counts := map[string]int{}
	for _, term := range slices.Concat(terms...) {
		for _, factor := range s.infectiousFactors(term) {
			counts[factor.Key()]++
		}
	}
	type force struct {
		v     poly.Var
		value poly.Frac
	}
	forces := map[string]force{}
	for i := range terms {
		for k, term := range terms[i] {
			factors := s.infectiousFactors(term)
			if len(factors) == 0 {
				continue
			}
			infectious := slices.MaxFunc(factors, func(a, b poly.Poly) int { return counts[a.Key()] - counts[b.Key()] })
			_, divisor := s.splitConstant(term.Den())
			core := f.Quo(infectious, divisor)
			if _, isState := field.AsVar(core); isState {
				continue
			}
			known, ok := forces[core.Key()]
			if !ok {
				known.value = s.scaleForce(core, terms)
				known.v = f.Declare(field.Symbol{Expr: ast.Name("force"), Varies: true, Range: f.SignOf(known.value).Range()})
				forces[core.Key()], e.forces[known.v] = known, known.value
				e.Unknowns, e.Last = append(e.Unknowns, known.v), append(e.Last, known.v)
				e.Equations = append(e.Equations, f.Minus(field.Of(known.v), known.value))
			}
			terms[i][k] = f.Times(f.Over(term, known.value), field.Of(known.v))
		}
	}
	if len(forces) == 0 {
		for _, i := range s.Infected {
			e.Last = append(e.Last, s.States[i])
		}
	}
}

// infectiousFactors returns the factors of a term that is not linear which hold only infected compartments.
func (s *System) infectiousFactors(term poly.Frac) []poly.Poly {
	f := s.Field
	_, factors := f.Factor(term.Num())
	var infectious []poly.Poly
	varying := 0
	if f.Varies(term.Den().Frac()) {
		varying++
	}
	for _, factor := range factors {
		if !f.Varies(factor.Poly.Frac()) {
			continue
		}
		varying += factor.Exp
		if all(factor.Poly.Vars(), func(v poly.Var) bool { return !f.IsVarying(v) || s.IsInfected(slices.Index(s.States, v)) }) {
			infectious = append(infectious, factor.Poly)
		}
	}
	if varying < 2 {
		return nil
	}
	return infectious
}

// splitConstant returns the factors of p that are constant, and those that vary.
func (s *System) splitConstant(p poly.Poly) (constant, varying poly.Poly) {
	f := s.Field
	content, factors := f.Factor(p)
	constant = f.Product(content, slices.DeleteFunc(slices.Clone(factors), func(x poly.Factor) bool { return f.Varies(x.Poly.Frac()) }))
	varying, _ = f.Divide(p, constant)
	return constant, varying
}

// scaleForce multiplies core by the constants that all the terms with it share, such as beta.
func (s *System) scaleForce(core poly.Frac, terms [][]poly.Frac) poly.Frac {
	f := s.Field
	var above, below poly.Poly
	for _, term := range slices.Concat(terms...) {
		if slices.ContainsFunc(s.infectiousFactors(term), core.Num().Equal) {
			num, _ := s.splitConstant(term.Num())
			den, _ := s.splitConstant(term.Den())
			above, below = f.GCD(above, num), f.GCD(below, den)
		}
	}
	if above.IsZero() || !f.SignOf(f.Quo(above, below)).Strict() {
		return core
	}
	return f.Times(core, f.Quo(above, below))
}
