package exact

// One value has many formulas, and some are far easier to read than others. This file has the measure
// of length, the naming of long coefficients, and the interface behind which the other choices are made.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Notation chooses how the results of a system, and of its pieces, are written. It changes the form
// of a result and never its value. The analyses use it as they go, because a short form keeps their
// next step small; package report/notation implements it.
type Notation interface {
	// Best returns the form of x that reads best without new names.
	Best(x poly.Frac) poly.Frac
	// Short returns Best(x), with names for its coefficients if it is still long.
	Short(x poly.Frac) poly.Frac
	// Abbreviate returns a constant x with names in place of its long factors.
	Abbreviate(x poly.Frac) poly.Frac
	// Simplify returns few and short atoms that say the same as atoms wherever given holds. It
	// returns false if they never hold there.
	Simplify(given, atoms []prove.Atom) ([]prove.Atom, bool)
	// Condition returns the conjunction of the atoms as a published formula.
	Condition(atoms []prove.Atom) *ast.Expr
	// WithoutNumbers returns the same notation for formulas that must hold no reproduction number.
	WithoutNumbers() Notation
	// EntryStem is the stem of the names for entries of a Jacobian, as j is of j1 and j2.
	EntryStem() string
	// ForceStem is the stem of the names for forces of infection.
	ForceStem() string
}

const (
	// MaxRewritten is the most terms of a formula for which it is worth the work to write it out or
	// to try other forms.
	MaxRewritten = 300
	// sizeOfTerm is about the written size of one term.
	sizeOfTerm = 8
	// minNamedTerms and minNamedSize are the least that a factor must have for a name to help the reader.
	minNamedTerms = 3
	minNamedSize  = 30
)

// Size returns the length of x as it is written, in the units of [field.Size], or a guess if it is very long.
func (s *System) Size(x poly.Frac) int {
	if x.Len() > MaxRewritten {
		return sizeOfTerm * x.Len()
	}
	return field.Size(s.Field.Write(x))
}

// RewriteFactors returns x with each irreducible factor of its numerator and denominator rewritten.
func (s *System) RewriteFactors(x poly.Frac, rewrite func(poly.Poly) poly.Frac) poly.Frac {
	f := s.Field
	if x.IsZero() {
		return x
	}
	rewritten := func(p poly.Poly) poly.Frac {
		content, factors := f.Factor(p)
		product := poly.Const(content).Frac()
		for _, factor := range factors {
			product = f.Times(product, f.Raise(rewrite(factor.Poly), factor.Exp))
		}
		return product
	}
	return f.Over(rewritten(x.Num()), rewritten(x.Den()))
}

// An Abbreviator gives the long factors of constants numbered names, such as c1 and c2.
type Abbreviator struct {
	system *System
	stem   string
}

// Abbreviator returns one whose names clash with none that is in use.
func (s *System) Abbreviator() Abbreviator {
	return Abbreviator{system: s, stem: s.Field.FreshStem("c", "g", "u", "m")}
}

// Abbreviate returns a constant x with names in place of its long factors.
func (a Abbreviator) Abbreviate(x poly.Frac) poly.Frac { return a.AbbreviateWith(x, poly.Poly.Frac) }

// AbbreviateWith is like Abbreviate, but first offers each long factor to rewrite. A factor that
// comes back changed is used in that form, and gets no name.
func (a Abbreviator) AbbreviateWith(x poly.Frac, rewrite func(poly.Poly) poly.Frac) poly.Frac {
	f := a.system.Field
	if x.Num().Len() < minNamedTerms && x.Den().Len() < minNamedTerms {
		return f.Tidy(x)
	}
	return a.system.RewriteFactors(f.Tidy(x), func(factor poly.Poly) poly.Frac {
		if factor.Len() < minNamedTerms {
			return factor.Frac()
		}
		if other := rewrite(factor); !other.Equal(factor.Frac()) {
			return other
		}
		return a.name(factor)
	})
}

// name returns p as a multiple of a new name, or unchanged if it is too short to need one.
func (a Abbreviator) name(p poly.Poly) poly.Frac {
	s, f := a.system, a.system.Field
	// Divided by the outflows, a sum over paths through the model reads as a sum of probabilities.
	outflows := poly.Int(1)
	for _, v := range p.Vars() {
		if slices.Contains(s.outflows, v) {
			outflows = f.Mul(outflows, f.Pow(poly.Variable(v), p.Degree(v)))
		}
	}
	definition := f.Quo(p, outflows)
	if s.Size(p.Frac()) < s.Size(definition) {
		definition = p.Frac()
	}
	if s.Size(definition) < minNamedSize {
		return p.Frac()
	}
	if f.PrefersNegative(definition.Num()) {
		definition = definition.Neg()
	}
	multiple := f.Over(p.Frac(), definition)
	return f.Times(multiple, field.Of(f.Abbreviate(definition, field.Symbol{Stem: a.stem})))
}
