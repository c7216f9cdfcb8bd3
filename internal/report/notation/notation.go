// Package notation chooses how results are written: in reproduction numbers where that is shorter,
// and with names for long coefficients. It changes the form of a result and never its value.
package notation

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Notation writes the results of one system.
type Notation struct {
	*exact.System
	R0 *reproduction.Number // nil if there is none
	// EntryStem and ForceStem are for naming entries of a Jacobian and forces of infection.
	EntryStem, ForceStem string
	numbers              []number
	stem                 string // of named coefficients
	best                 map[string]poly.Frac
}

// A number is a reproduction number, or a power of one, that is a quotient of polynomials.
type number struct {
	symbol poly.Var
	def    poly.Frac
	// pivots write a parameter in terms of the number and the other parameters.
	pivots []pivot
}

type pivot struct {
	v     poly.Var
	value poly.Frac
}

const maxPivots = 5

// New returns the notation for a system with the given R0, which may be nil.
func New(s *exact.System, r0 *reproduction.Number) *Notation {
	f := s.Field
	n := &Notation{System: s, R0: r0, stem: f.FreshStem("c", "g", "u", "m"), best: map[string]poly.Frac{}}
	n.EntryStem, n.ForceStem = f.FreshStem("j", "J", "l"), f.FreshStem("lambda", "phi")
	if r0 == nil {
		return n
	}
	for _, strain := range r0.Strains {
		if symbol := f.Symbol(strain.Threshold); strain.Closed && symbol.Kind == field.Alias && !symbol.Varies {
			n.numbers = append(n.numbers, number{strain.Threshold, symbol.Def, pivots(s, strain)})
		}
	}
	return n
}

// pivots solves the definition of a strain's number for each symbol in which it is linear. First
// comes the likeliest to be a rate of transmission: the simplest, and a factor of new infections.
func pivots(s *exact.System, strain reproduction.Strain) []pivot {
	f, r := s.Field, strain.Threshold
	// transmits is 1 for a parameter that stands in the terms of new infections as they were written.
	transmits := func(v poly.Var) int {
		for _, i := range strain.Compartments {
			if slices.Contains(ast.Names(s.Model.Inliner()(s.NewInfections(i, structure.Birth))), f.Symbol(v).Name) {
				return 1
			}
		}
		return 0
	}
	def := f.Symbol(r).Def
	equation := f.Sub(f.Mul(poly.Variable(r), def.Den()), def.Num())
	var found []pivot
	for _, v := range slices.Concat(def.Num().Vars(), def.Den().Vars()) {
		if equation.Degree(v) == 1 && def.Num().Has(v) != def.Den().Has(v) {
			k := equation.Coeffs(v)
			found = append(found, pivot{v, f.Quo(k[0].Neg(), k[1])})
		}
	}
	rank := func(p pivot) int {
		infects := slices.ContainsFunc(slices.Concat(strain.F...), func(x poly.Frac) bool { return x.Num().Has(p.v) })
		if infects && f.Symbol(p.v).Kind == field.Plain && def.Num().Has(p.v) {
			return 2*p.value.Len() - 1 - transmits(p.v)
		}
		return 2*p.value.Len() + 1
	}
	slices.SortStableFunc(found, func(a, b pivot) int { return rank(a) - rank(b) })
	return found[:min(len(found), maxPivots)]
}

// Size returns the length of x as it is written, or a guess if it is very long.
func (n *Notation) Size(x poly.Frac) int {
	if x.Len() > maxRewritten {
		return 8 * x.Len()
	}
	return field.Size(n.Field.Write(x))
}

// maxRewritten is the most terms of a formula of which other forms are tried.
const maxRewritten = 300

// Best returns x tidied, and in reproduction numbers unless that is longer.
func (n *Notation) Best(x poly.Frac) poly.Frac {
	f, key := n.Field, x.Key()
	best, ok := n.best[key]
	if ok {
		return best
	}
	if x.Len() > maxRewritten {
		return x
	}
	best = f.Tidy(x)
	// An attempt that runs out leaves the best form so far.
	_ = f.Meter.Try(40*budget.Millisecond, func() {
		lowest := n.cost(best)
		try := func(y poly.Frac, penalty int) {
			if y.Len() > 2*best.Len()+2 {
				return
			}
			if y = f.Tidy(y); n.cost(y)+penalty < lowest {
				best, lowest = y, n.cost(y)+penalty
			}
		}
		all := best
		for _, r := range n.numbers {
			if len(r.pivots) > 0 {
				all = n.put(all, r.pivots[0])
			}
		}
		try(all, 0)
		for _, r := range n.numbers {
			start := best
			for k, p := range r.pivots {
				if start.Has(p.v) {
					try(n.put(start, p), 6*min(k, 1))
				}
			}
		}
		try(n.eachFactor(best, n.asNumber), 0)
	})
	n.best[key] = best
	return best
}

func (n *Notation) put(x poly.Frac, p pivot) poly.Frac {
	if y, ok := n.Field.SubstFrac(x, p.v, p.value); ok {
		return y
	}
	return x
}

// cost favours a sum that shows its threshold, as R0 - 1 does, and holds it against a formula if a
// reproduction number stands in it for no such reason.
func (n *Notation) cost(x poly.Frac) int {
	cost := n.Size(x)
	if !slices.ContainsFunc(x.Vars(), n.isNumber) {
		return cost
	}
	_, factors := n.Field.Factor(x.Num())
	for _, factor := range factors {
		if factor.Poly.Len() == 2 && !slices.ContainsFunc(factor.Poly.Vars(), func(v poly.Var) bool { return !n.isNumber(v) }) {
			return cost - 12
		}
	}
	if n.Field.Varies(x) {
		return cost + cost/3 + 4
	}
	return cost + 2
}

func (n *Notation) isNumber(v poly.Var) bool {
	return slices.ContainsFunc(n.numbers, func(r number) bool { return r.symbol == v })
}

// eachFactor returns x with each irreducible factor rewritten.
func (n *Notation) eachFactor(x poly.Frac, rewrite func(poly.Poly) poly.Frac) poly.Frac {
	f := n.Field
	if x.IsZero() {
		return x
	}
	side := func(p poly.Poly) poly.Frac {
		content, factors := f.Factor(p)
		product := poly.Const(content).Frac()
		for _, factor := range factors {
			product = f.Times(product, f.Raise(rewrite(factor.Poly), factor.Exp))
		}
		return product
	}
	return f.Over(side(x.Num()), side(x.Den()))
}

// asNumber writes p in terms of a reproduction number R, if it is the longest factor of R or of R - 1.
func (n *Notation) asNumber(p poly.Poly) poly.Frac {
	f := n.Field
	for _, r := range n.numbers {
		for _, shift := range []poly.Frac{field.Int(1), {}} {
			def := f.Minus(r.def, shift)
			if p.Len() < 2 || def.IsZero() {
				continue
			}
			_, factors := f.Factor(def.Num())
			if len(factors) == 0 {
				continue
			}
			longest := factors[len(factors)-1].Poly.Frac()
			for _, signed := range []poly.Frac{longest, longest.Neg()} {
				if longest.Num().Len() > 1 && f.Same(signed, p.Frac()) {
					return f.Times(f.Minus(field.Of(r.symbol), shift), f.Over(signed, def))
				}
			}
		}
	}
	return p.Frac()
}

// Limits on the length of what is left standing, in the units of field.Size.
const (
	longCoefficient = 30
	longFormula     = 90
)

// Abbreviate returns a constant x with names in place of its long factors.
func (n *Notation) Abbreviate(x poly.Frac) poly.Frac {
	f := n.Field
	if x.Num().Len() < 3 && x.Den().Len() < 3 {
		return f.Tidy(x)
	}
	return n.eachFactor(f.Tidy(x), func(p poly.Poly) poly.Frac {
		if p.Len() < 3 {
			return p.Frac()
		}
		if y := n.asNumber(p); !y.Equal(p.Frac()) {
			return y
		}
		// Divided by the outflows, a sum over paths through the model reads as a sum of probabilities.
		scale := poly.Int(1)
		for _, k := range p.Vars() {
			if slices.Contains(n.Outflows(), k) {
				scale = f.Mul(scale, f.Pow(poly.Variable(k), p.Degree(k)))
			}
		}
		def := f.Quo(p, scale)
		if n.Size(p.Frac()) < n.Size(def) {
			def = p.Frac()
		}
		if n.Size(def) < longCoefficient {
			return p.Frac()
		}
		if f.PrefersNegative(def.Num()) {
			def = def.Neg()
		}
		return f.Times(f.Over(p.Frac(), def), field.Of(f.Abbreviate(def, field.Symbol{Stem: n.stem})))
	})
}

// Short returns Best(x), with names for its coefficients if it is still long.
func (n *Notation) Short(x poly.Frac) poly.Frac {
	f := n.Field
	if x = n.Best(x); n.Size(x) <= longFormula {
		return x
	}
	isMain := func(v poly.Var) bool { return f.IsVarying(v) || n.isNumber(v) }
	_ = f.Meter.Try(100*budget.Millisecond, func() {
		short := n.eachFactor(x, func(p poly.Poly) poly.Frac {
			if !slices.ContainsFunc(p.Vars(), isMain) && p.Len() == x.Num().Len() {
				return p.Frac() // a name for the whole would gain nothing
			}
			var sum poly.Frac
			for _, group := range p.Collect(isMain) {
				sum = f.Plus(sum, f.Times(n.Abbreviate(group.Coef.Frac()), field.Monomial(group.Powers).Frac()))
			}
			return sum
		})
		if n.Size(short) < n.Size(x) {
			x = short
		}
	})
	return x
}

// WithoutNumbers returns the same notation, but for formulas that are not to hold a reproduction number.
func (n *Notation) WithoutNumbers() *Notation {
	plain := *n
	plain.R0, plain.numbers, plain.best = nil, nil, map[string]poly.Frac{}
	return &plain
}

// In returns the same notation for one of the system's pieces.
func (n *Notation) In(piece *exact.System) *Notation {
	same := *n
	same.System = piece
	return &same
}
