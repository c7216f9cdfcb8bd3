package poly

import "slices"

// This file views a polynomial as one in some of its variables, with coefficients in the others. It is
// called often, so each function cuts all its results from a few large slices.

// Coeffs returns the coefficient of each power of v, from the 0th up, or nil for zero.
func (p Poly) Coeffs(v Var) []Poly {
	if p.IsZero() {
		return nil
	}
	counts := make([]int, 1, 8) // of the terms with each power of v
	room := 0                   // for the powers of the terms that lose v
	for _, t := range p.terms {
		e := exponent(t.Powers, v)
		for e >= len(counts) {
			counts = append(counts, 0)
		}
		counts[e]++
		if e > 0 {
			room += len(t.Powers) - 1
		}
	}
	coeffs, terms, store := make([]Poly, len(counts)), make([]Term, p.Len()), make([]Power, 0, room)
	for e, n := range counts {
		coeffs[e].terms, terms = terms[:0:n], terms[n:]
	}
	for _, t := range p.terms {
		e := exponent(t.Powers, v)
		if e > 0 {
			start := len(store)
			store = appendProduct(store, t.Powers, []Power{{v, int32(e)}}, -1)
			t.Powers = slices.Clip(store[start:])
		}
		coeffs[e].terms = append(coeffs[e].terms, t)
	}
	return coeffs
}

// leadIn returns the coefficient of the highest power of v in p, which is not zero.
func (p Poly) leadIn(v Var) Poly {
	coeffs := p.Coeffs(v)
	return coeffs[len(coeffs)-1]
}

// A Group is a monomial in the main variables, with a coefficient in the others.
type Group struct {
	Powers []Power
	Coef   Poly
}

// Collect writes p as a polynomial in the main variables, the leading group first.
func (p Poly) Collect(isMain func(Var) bool) []Group {
	type split struct {
		main  []Power
		index int
	}
	splits, rests := make([]split, p.Len()), make([]Term, p.Len())
	store := make([]Power, p.powerCount())
	for i, t := range p.terms {
		own := store[:len(t.Powers):len(t.Powers)]
		store = store[len(own):]
		// The main powers fill the term's room from the front, and the others from the back.
		front, back := 0, len(own)
		for _, w := range t.Powers {
			if isMain(w.Var) {
				own[front] = w
				front++
			} else {
				back--
				own[back] = w
			}
		}
		slices.Reverse(own[back:])
		splits[i], rests[i] = split{own[:front:front], i}, Term{t.Coef, own[back:]}
	}
	slices.SortFunc(splits, func(s, t split) int {
		if c := comparePowers(t.main, s.main); c != 0 {
			return c
		}
		return s.index - t.index
	})
	var groups []Group
	terms, start := make([]Term, p.Len()), 0
	for i, s := range splits {
		terms[i] = rests[s.index]
		if i+1 == len(splits) || !slices.Equal(s.main, splits[i+1].main) {
			groups = append(groups, Group{s.main, Poly{terms[start : i+1 : i+1]}})
			start = i + 1
		}
	}
	return groups
}
