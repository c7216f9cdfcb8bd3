package decide

// This file holds the logic alone: formulas of "and" and "or" over the signs of polynomials, their
// simplification, and their value where some signs are not known. It does no algebra.

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A quantity is a polynomial whose sign matters. A solver makes one for each polynomial, so their
// addresses tell them apart.
type quantity struct {
	poly       poly.Poly
	floatTerms []floatTerm // They are nil until the search needs them.
}

type connective uint8

const (
	kindAtom connective = iota
	kindAnd
	kindOr
	// kindUnknown stands for a condition that cannot be written out. Its negation is unknown too.
	kindUnknown
)

// A formula is a condition in negation normal form. An atom says that its quantity has one of its
// signs, so the negation of an atom is the atom with the other signs. Formulas never change.
type formula struct {
	kind     connective
	quantity *quantity
	signs    field.Signs
	parts    []*formula
}

// These are the only formulas without atoms, so a result can be compared with them by address.
var (
	always  = &formula{kind: kindAnd}
	never   = &formula{kind: kindOr}
	unknown = &formula{kind: kindUnknown}
)

func constant(holds bool) *formula {
	if holds {
		return always
	}
	return never
}

func atomOn(q *quantity, signs field.Signs) *formula {
	if signs == 0 || signs == field.AnySign {
		return constant(signs != 0)
	}
	return &formula{quantity: q, signs: signs}
}

func allOf(parts ...*formula) *formula { return connect(always, never, parts) }
func anyOf(parts ...*formula) *formula { return connect(never, always, parts) }

// connect joins parts by the connective for which one constant is neutral and the other absorbing.
// It flattens the parts, and merges the atoms on one quantity.
func connect(neutral, absorbing *formula, parts []*formula) *formula {
	var flat []*formula
	for _, part := range parts {
		if part == absorbing {
			return absorbing
		}
		members := []*formula{part}
		if part.kind == neutral.kind {
			members = part.parts
		}
		for _, m := range members {
			i := slices.IndexFunc(flat, func(other *formula) bool {
				return other == m || m.isAtom() && other.quantity == m.quantity
			})
			switch {
			case i < 0:
				flat = append(flat, m)
			case !m.isAtom(): // It is there already.
			case neutral == always:
				flat[i] = atomOn(m.quantity, m.signs&flat[i].signs)
			default:
				flat[i] = atomOn(m.quantity, m.signs|flat[i].signs)
			}
			if i >= 0 && flat[i] == absorbing {
				return absorbing
			}
		}
	}
	switch len(flat) {
	case 0:
		return neutral
	case 1:
		return flat[0]
	}
	return &formula{kind: neutral.kind, parts: flat}
}

func (f *formula) isAtom() bool     { return f.kind == kindAtom }
func (f *formula) isEquation() bool { return f.isAtom() && f.signs == field.Zero }

// maxShortAtom is the number of terms above which an atom slows the prover so much that it is left
// out of a first attempt.
const maxShortAtom = 12

// isShort reports whether an atom has few terms.
func (f *formula) isShort() bool { return f.quantity.poly.Len() <= maxShortAtom }

// forProver returns an atom as package prove takes it.
func (f *formula) forProver() prove.Atom { return prove.Atom{Poly: f.quantity.poly, Signs: f.signs} }

func (f *formula) not() *formula {
	switch f.kind {
	case kindAtom:
		return atomOn(f.quantity, f.signs.Not())
	case kindAnd:
		return anyOf(mapSlice(f.parts, (*formula).not)...)
	case kindOr:
		return allOf(mapSlice(f.parts, (*formula).not)...)
	default:
		return f
	}
}

// replace rebuilds f with other formulas in place of its atoms. It returns f itself if none changes.
func (f *formula) replace(atom func(*formula) *formula) *formula {
	if f.isAtom() {
		return atom(f)
	}
	parts := mapSlice(f.parts, func(part *formula) *formula { return part.replace(atom) })
	switch {
	case slices.Equal(parts, f.parts):
		return f
	case f.kind == kindAnd:
		return allOf(parts...)
	}
	return anyOf(parts...)
}

// assuming simplifies f where the given atoms hold.
func (f *formula) assuming(atoms []*formula) *formula {
	return f.replace(func(a *formula) *formula {
		for _, known := range atoms {
			if known.quantity != a.quantity {
				continue
			}
			if t := among(known.signs, a.signs); t != maybe {
				return constant(t == yes)
			}
		}
		return a
	})
}

// conjuncts returns the atoms that f demands outright, and what else it demands.
func (f *formula) conjuncts() (atoms, others []*formula) {
	parts := []*formula{f}
	if f.kind == kindAnd {
		parts = f.parts
	}
	for _, part := range parts {
		if part.isAtom() {
			atoms = append(atoms, part)
		} else {
			others = append(others, part)
		}
	}
	return atoms, others
}

// propagate simplifies the rest of f by the atoms that it demands, until nothing changes. This is
// the unit propagation of a SAT solver.
func (f *formula) propagate() *formula {
	for {
		atoms, others := f.conjuncts()
		simpler := mapSlice(others, func(other *formula) *formula { return other.assuming(atoms) })
		if slices.Equal(simpler, others) {
			return f
		}
		f = allOf(append(atoms, simpler...)...)
	}
}

// visitAtoms calls visit with each atom of f, from left to right.
func (f *formula) visitAtoms(visit func(*formula)) {
	if f.isAtom() {
		visit(f)
	}
	for _, part := range f.parts {
		part.visitAtoms(visit)
	}
}

// quantities returns those of f, once each.
func (f *formula) quantities() []*quantity {
	var found []*quantity
	f.visitAtoms(func(a *formula) {
		if !slices.Contains(found, a.quantity) {
			found = append(found, a.quantity)
		}
	})
	return found
}

// size returns the number of terms in the quantities of f.
func (f *formula) size() int {
	total := 0
	for _, q := range f.quantities() {
		total += q.poly.Len()
	}
	return total
}

// A truth is a value of Kleene's three-valued logic. In this order "and" is the minimum, "or" the
// maximum, "not" the negative and "iff" the product.
type truth int8

const (
	no truth = iota - 1
	maybe
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

// among says whether a sign that is one of possible is one of wanted.
func among(possible, wanted field.Signs) truth {
	switch {
	case possible&wanted == 0:
		return no
	case possible.Within(wanted):
		return yes
	}
	return maybe
}

// truth evaluates f from the signs that each quantity may have. It asks for no more signs than it needs.
func (f *formula) truth(sign func(*quantity) field.Signs) truth {
	if f.isAtom() {
		return among(sign(f.quantity), f.signs)
	}
	if f.kind == kindUnknown {
		return maybe
	}
	result := truthOf(f.kind == kindAnd)
	absorbing := -result
	for _, part := range f.parts {
		switch part.truth(sign) {
		case absorbing:
			return absorbing
		case maybe:
			result = maybe
		default:
		}
	}
	return result
}
