package notation

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Notation writes the results of one system. It charges the system's meter.
type Notation struct {
	system *exact.System
	// strains are those whose reproduction numbers may stand in conditions.
	strains []reproduction.Strain
	// numbers are those of their numbers that may also stand in formulas.
	numbers              []number
	abbreviator          exact.Abbreviator
	entryStem, forceStem string
	best                 map[string]poly.Frac // the results of Best, by the key of its argument
}

// A number is a reproduction number, or a power of one, that is a quotient of polynomials.
type number struct {
	symbol     poly.Var
	definition poly.Frac
	// substitutions each bring the number into a formula. The likeliest to help comes first.
	substitutions []substitution
}

// A substitution writes a parameter in terms of a reproduction number and the other parameters.
type substitution struct {
	parameter poly.Var
	value     poly.Frac
}

// New returns the notation for a system with the given R0, which may be nil.
func New(s *exact.System, r0 *reproduction.Number) *Notation {
	f := s.Field
	n := &Notation{
		system:      s,
		abbreviator: s.Abbreviator(),
		entryStem:   f.FreshStem("j", "J", "l"),
		forceStem:   f.FreshStem("lambda", "phi"),
		best:        map[string]poly.Frac{},
	}
	if r0 == nil {
		return n
	}
	n.strains = r0.Strains
	for _, strain := range r0.Strains {
		symbol := f.Symbol(strain.Threshold)
		if strain.Closed && symbol.Kind == field.Alias && !symbol.Varies {
			r := number{symbol: strain.Threshold, definition: symbol.Def, substitutions: substitutions(s, strain)}
			n.numbers = append(n.numbers, r)
		}
	}
	return n
}

// WithoutNumbers returns the same notation, but for formulas that are not to hold a reproduction number.
func (n *Notation) WithoutNumbers() exact.Notation {
	plain := *n
	plain.strains, plain.numbers = nil, nil
	plain.best = map[string]poly.Frac{}
	return &plain
}

// EntryStem is the stem of the names for entries of a Jacobian.
func (n *Notation) EntryStem() string { return n.entryStem }

// ForceStem is the stem of the names for forces of infection.
func (n *Notation) ForceStem() string { return n.forceStem }

// maxSubstitutions is the most that are tried for one number, since each is tried on every formula.
const maxSubstitutions = 5

// substitutions solves the definition of a strain's number for each symbol in which it is linear. The
// shortest come first, and among equals the likeliest to be a rate of transmission.
func substitutions(s *exact.System, strain reproduction.Strain) []substitution {
	f := s.Field
	definition := f.Symbol(strain.Threshold).Def
	num, den := definition.Num(), definition.Den()
	equation := f.Sub(f.Mul(poly.Variable(strain.Threshold), den), num)
	var found []substitution
	for _, v := range slices.Concat(num.Vars(), den.Vars()) {
		if equation.Degree(v) == 1 && num.Has(v) != den.Has(v) {
			found = append(found, substitution{parameter: v, value: eliminate.Isolate(f, equation, v)})
		}
	}
	rank := func(sub substitution) int {
		v, length := sub.parameter, 2*sub.value.Len()
		isInF := slices.ContainsFunc(slices.Concat(strain.F...), func(x poly.Frac) bool { return x.Num().Has(v) })
		switch {
		case !isInF || f.Symbol(v).Kind != field.Plain || !num.Has(v):
			return length + 1
		case isInIncidence(s, strain, f.Symbol(v).Name):
			return length - 2
		}
		return length - 1
	}
	slices.SortStableFunc(found, func(a, b substitution) int { return rank(a) - rank(b) })
	return found[:min(len(found), maxSubstitutions)]
}

// isInIncidence reports whether a parameter stands in a strain's new infections as they were written. One
// may also get into F through the disease-free state, as a birth rate does.
func isInIncidence(s *exact.System, strain reproduction.Strain, parameter string) bool {
	return slices.ContainsFunc(strain.Compartments, func(i int) bool {
		incidence := s.Model.Inliner()(s.NewInfections(i, structure.Birth))
		return slices.Contains(ast.Names(incidence), parameter)
	})
}

// The cost of reading a formula is its size, in the units of [field.Size], with these corrections.
const (
	// thresholdBonus favours a factor such as R0 - 1, which shows where the formula changes sign.
	thresholdBonus = 12
	// numberPenalty is held against a reproduction number that stands in a formula for no such reason.
	numberPenalty = 2
	// Next to compartments it is still less welcome: the penalty is then this and a third of the size.
	mixedPenalty = 4
	// unusualPenalty is for any substitution but the first, so that all formulas tend to lose the same parameter.
	unusualPenalty = 6
)

// The most work for one formula. An attempt that runs out leaves the best form so far.
const (
	bestWork  = 40 * budget.Millisecond
	shortWork = 100 * budget.Millisecond
)

// Best returns x tidied, and in reproduction numbers unless that is harder to read.
func (n *Notation) Best(x poly.Frac) poly.Frac {
	f, key := n.system.Field, x.Key()
	if known, ok := n.best[key]; ok {
		return known
	}
	if x.Len() > exact.MaxRewritten {
		return x
	}
	best := f.Tidy(x)
	_ = f.Meter.Try(bestWork, func() {
		lowest := n.cost(best)
		consider := func(form poly.Frac, penalty int) {
			if form.Len() > 2*best.Len()+2 {
				return // tidying will not make up for twice the terms
			}
			form = f.Tidy(form)
			if n.cost(form)+penalty < lowest {
				best, lowest = form, n.cost(form)+penalty
			}
		}
		// A factor such as R1 - R2 shows only with all the numbers brought in at once.
		inAll := best
		for _, r := range n.numbers {
			if len(r.substitutions) > 0 {
				inAll = n.apply(r.substitutions[0], inAll)
			}
		}
		consider(inAll, 0)
		for _, r := range n.numbers {
			start := best
			for k, sub := range r.substitutions {
				if start.Has(sub.parameter) {
					consider(n.apply(sub, start), unusualPenalty*min(k, 1))
				}
			}
		}
		consider(n.system.RewriteFactors(best, n.inNumber), 0)
	})
	n.best[key] = best
	return best
}

// apply returns x after a substitution, or unchanged if that would divide by zero.
func (n *Notation) apply(sub substitution, x poly.Frac) poly.Frac {
	if y, ok := n.system.Field.SubstFrac(x, sub.parameter, sub.value); ok {
		return y
	}
	return x
}

func (n *Notation) cost(x poly.Frac) int {
	f, size := n.system.Field, n.system.Size(x)
	if !slices.ContainsFunc(x.Vars(), n.isNumber) {
		return size
	}
	_, factors := f.Factor(x.Num())
	for _, factor := range factors {
		if factor.Poly.Len() == 2 && n.holdsOnlyNumbers(factor.Poly) {
			return size - thresholdBonus
		}
	}
	if f.Varies(x) {
		return size + size/3 + mixedPenalty
	}
	return size + numberPenalty
}

// isNumber reports whether v is the symbol of a reproduction number.
func (n *Notation) isNumber(v poly.Var) bool {
	return slices.ContainsFunc(n.numbers, func(r number) bool { return r.symbol == v })
}

func (n *Notation) holdsOnlyNumbers(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return !n.isNumber(v) })
}

// inNumber writes p in terms of a reproduction number R, if it is the longest factor of R - 1 or of R.
// That works even where R is linear in no parameter. Any other p comes back unchanged.
func (n *Notation) inNumber(p poly.Poly) poly.Frac {
	f := n.system.Field
	for _, r := range n.numbers {
		for _, shift := range []poly.Frac{field.Int(1), {}} {
			shifted := f.Minus(r.definition, shift)
			if p.Len() < 2 || shifted.IsZero() {
				continue
			}
			_, factors := f.Factor(shifted.Num())
			if len(factors) == 0 {
				continue
			}
			longest := factors[len(factors)-1].Poly.Frac()
			for _, signed := range []poly.Frac{longest, longest.Neg()} {
				if longest.Num().Len() > 1 && f.Same(signed, p.Frac()) {
					return f.Times(f.Minus(field.Of(r.symbol), shift), f.Over(signed, shifted))
				}
			}
		}
	}
	return p.Frac()
}

// Abbreviate returns a constant x with reproduction numbers or new names in place of its long factors.
func (n *Notation) Abbreviate(x poly.Frac) poly.Frac {
	return n.abbreviator.AbbreviateWith(x, n.inNumber)
}

// longFormula is the size above which a formula no longer fits on a line, and its coefficients get names.
const longFormula = 90

// Short returns Best(x), with names for its coefficients if it is still long. The compartments and the
// reproduction numbers stay in sight.
func (n *Notation) Short(x poly.Frac) poly.Frac {
	s, f := n.system, n.system.Field
	x = n.Best(x)
	if s.Size(x) <= longFormula {
		return x
	}
	staysInSight := func(v poly.Var) bool { return f.IsVarying(v) || n.isNumber(v) }
	nameCoefficients := func(factor poly.Poly) poly.Frac {
		if !slices.ContainsFunc(factor.Vars(), staysInSight) && factor.Len() == x.Num().Len() {
			return factor.Frac() // a name for the whole would gain nothing
		}
		var sum poly.Frac
		for _, group := range factor.Collect(staysInSight) {
			sum = f.Plus(sum, f.Times(n.Abbreviate(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
		}
		return sum
	}
	_ = f.Meter.Try(shortWork, func() {
		if short := s.RewriteFactors(x, nameCoefficients); s.Size(short) < s.Size(x) {
			x = short
		}
	})
	return x
}
