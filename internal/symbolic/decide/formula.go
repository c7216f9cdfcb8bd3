package decide

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A quantity is a polynomial whose sign matters. A compiler makes one for each polynomial, so
// their addresses tell them apart.
type quantity struct {
	poly.Poly
	terms []floatTerm // for the search; nil until it needs them
}

type connective uint8

const (
	isAtom connective = iota
	isAll
	isAny
	// isUnknown stands for a condition that is too dear to write out. Its negation is unknown too.
	isUnknown
)

// A formula is a condition on the signs of polynomials, with the negations moved into the atoms.
type formula struct {
	kind     connective
	quantity *quantity
	signs    field.Signs
	parts    []*formula
}

var (
	always  = &formula{kind: isAll}
	never   = &formula{kind: isAny}
	unknown = &formula{kind: isUnknown}
)

func constant(holds bool) *formula {
	if holds {
		return always
	}
	return never
}

func allOf(parts ...*formula) *formula { return connect(always, never, parts) }
func anyOf(parts ...*formula) *formula { return connect(never, always, parts) }

// connect flattens the parts, and merges the atoms on one quantity.
func connect(neutral, decisive *formula, parts []*formula) *formula {
	var flat []*formula
	for _, part := range parts {
		members := []*formula{part}
		if part == decisive {
			return decisive
		} else if part.kind == neutral.kind {
			members = part.parts
		}
		for _, m := range members {
			i := slices.IndexFunc(flat, func(other *formula) bool { return other == m || m.kind == isAtom && other.quantity == m.quantity })
			switch {
			case i < 0:
				flat = append(flat, m)
			case m.kind != isAtom:
			case neutral == always:
				flat[i] = atomOn(m.quantity, m.signs&flat[i].signs)
			default:
				flat[i] = atomOn(m.quantity, m.signs|flat[i].signs)
			}
			if i >= 0 && flat[i] == decisive {
				return decisive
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

func atomOn(q *quantity, signs field.Signs) *formula {
	if signs == 0 || signs == field.AnySign {
		return constant(signs != 0)
	}
	return &formula{quantity: q, signs: signs}
}

func (f *formula) not() *formula {
	switch f.kind {
	case isAtom:
		return atomOn(f.quantity, f.signs.Not())
	case isAll:
		return anyOf(each(f.parts, (*formula).not)...)
	case isAny:
		return allOf(each(f.parts, (*formula).not)...)
	default:
		return f
	}
}

// replace rebuilds f with other formulas in place of its atoms.
func (f *formula) replace(atom func(*formula) *formula) *formula {
	if f.kind == isAtom {
		return atom(f)
	}
	parts := each(f.parts, func(part *formula) *formula { return part.replace(atom) })
	switch {
	case slices.Equal(parts, f.parts):
		return f
	case f.kind == isAll:
		return allOf(parts...)
	}
	return anyOf(parts...)
}

// under simplifies f where the given atoms hold.
func (f *formula) under(atoms []*formula) *formula {
	return f.replace(func(a *formula) *formula {
		for _, known := range atoms {
			if known.quantity == a.quantity && (known.signs.Within(a.signs) || known.signs&a.signs == 0) {
				return constant(known.signs&a.signs != 0)
			}
		}
		return a
	})
}

// conjuncts returns the atoms that f demands outright, and what else it demands.
func (f *formula) conjuncts() (atoms, others []*formula) {
	parts := []*formula{f}
	if f.kind == isAll {
		parts = f.parts
	}
	for _, part := range parts {
		if part.kind == isAtom {
			atoms = append(atoms, part)
		} else {
			others = append(others, part)
		}
	}
	return atoms, others
}

// propagate simplifies the rest of f by the atoms that it demands.
func (f *formula) propagate() *formula {
	for {
		atoms, others := f.conjuncts()
		simpler := each(others, func(other *formula) *formula { return other.under(atoms) })
		if slices.Equal(simpler, others) {
			return f
		}
		f = allOf(append(atoms, simpler...)...)
	}
}

// quantities returns those of f, once each.
func (f *formula) quantities() []*quantity {
	var found []*quantity
	f.replace(func(a *formula) *formula {
		if !slices.Contains(found, a.quantity) {
			found = append(found, a.quantity)
		}
		return a
	})
	return found
}

func (f *formula) atom() prove.Atom { return prove.Atom{Poly: f.quantity.Poly, Signs: f.signs} }

// A truth is a value of Kleene's logic, in the order that makes "and" the least and "or" the greatest.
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
	if possible.Within(wanted) || possible&wanted == 0 {
		return truthOf(possible&wanted != 0)
	}
	return maybe
}

// truth evaluates f from the signs that each quantity may have.
func (f *formula) truth(sign func(*quantity) field.Signs) truth {
	if f.kind == isAtom {
		return among(sign(f.quantity), f.signs)
	}
	if f.kind == isUnknown {
		return maybe
	}
	result := truthOf(f.kind == isAll)
	decisive := -result
	for _, part := range f.parts {
		switch t := part.truth(sign); t {
		case decisive:
			return t
		case maybe:
			result = maybe
		default:
		}
	}
	return result
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
