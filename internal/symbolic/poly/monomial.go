package poly

import (
	"cmp"
	"slices"
)

// A monomial is a list of powers in ascending order of their variables, with no exponent of 0. The
// operations on two of them are merges of such lists.

// comparePowers orders monomials lexicographically.
func comparePowers(a, b []Power) int {
	for i := range min(len(a), len(b)) {
		if a[i] == b[i] {
			continue
		}
		if a[i].Var != b[i].Var {
			return cmp.Compare(b[i].Var, a[i].Var)
		}
		return cmp.Compare(a[i].Exp, b[i].Exp)
	}
	return cmp.Compare(len(a), len(b))
}

// seek returns the first place, from i on, whose variable is not below v. It
// strides, so that polynomials in very many variables do not take quadratic time.
func seek(powers []Power, i int, v Var) int {
	for stride := len(powers) / 4; stride >= 4; stride /= 4 {
		for i+stride < len(powers) && powers[i+stride].Var < v {
			i += stride
		}
	}
	for i < len(powers) && powers[i].Var < v {
		i++
	}
	return i
}

// exponent returns that of v in a monomial, which is 0 if v does not occur.
func exponent(powers []Power, v Var) int {
	if i := seek(powers, 0, v); i < len(powers) && powers[i].Var == v {
		return int(powers[i].Exp)
	}
	return 0
}

func totalDegree(powers []Power) int {
	sum := 0
	for _, w := range powers {
		sum += int(w.Exp)
	}
	return sum
}

func varsOf(powers []Power) []Var {
	vars := make([]Var, len(powers))
	for i, w := range powers {
		vars[i] = w.Var
	}
	return vars
}

// lcmPowers overwrites highest with its least common multiple with powers.
func lcmPowers(highest, powers []Power) []Power {
	i := 0
	for _, w := range powers {
		i = seek(highest, i, w.Var)
		if i < len(highest) && highest[i].Var == w.Var {
			highest[i].Exp = max(highest[i].Exp, w.Exp)
		} else {
			highest = slices.Insert(highest, i, w)
		}
		i++
	}
	return highest
}

// gcdPowers overwrites lowest with its greatest common divisor with powers.
func gcdPowers(lowest, powers []Power) []Power {
	kept := lowest[:0]
	for _, w := range lowest {
		if e := int32(exponent(powers, w.Var)); e > 0 {
			kept = append(kept, Power{w.Var, min(e, w.Exp)})
		}
	}
	return kept
}

// dividesPowers reports whether the monomial a divides b.
func dividesPowers(a, b []Power) bool {
	i := 0
	for _, w := range a {
		for i < len(b) && b[i].Var < w.Var {
			i++
		}
		if i == len(b) || b[i].Var != w.Var || b[i].Exp < w.Exp {
			return false
		}
	}
	return true
}

// appendProduct appends a*b if sign is 1, and the exact quotient a/b if it is -1.
func appendProduct(out, a, b []Power, sign int32) []Power {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].Var < b[0].Var:
			out, a = append(out, a[0]), a[1:]
		case a[0].Var > b[0].Var:
			out, b = append(out, b[0]), b[1:]
		default:
			if e := a[0].Exp + sign*b[0].Exp; e != 0 {
				out = append(out, Power{a[0].Var, e})
			}
			a, b = a[1:], b[1:]
		}
	}
	return append(append(out, a...), b...)
}

// shift multiplies p by a monomial if sign is 1, and divides it exactly if sign is -1.
func (p Poly) shift(by []Power, sign int32) Poly {
	if len(by) == 0 {
		return p
	}
	terms := make([]Term, p.Len())
	store := make([]Power, 0, p.powerCount()+max(0, int(sign))*len(by)*p.Len())
	for i, t := range p.terms {
		start := len(store)
		store = appendProduct(store, t.Powers, by, sign)
		terms[i] = Term{t.Coef, slices.Clip(store[start:])}
	}
	return Poly{terms}
}

// powerCount returns the number of powers in all terms together.
func (p Poly) powerCount() int {
	n := 0
	for _, t := range p.terms {
		n += len(t.Powers)
	}
	return n
}

// monomialContent returns the greatest monomial that divides p, which is not zero.
func (p Poly) monomialContent() []Power {
	lowest := slices.Clone(p.last().Powers)
	for i := 0; i < p.Len() && len(lowest) > 0; i++ {
		lowest = gcdPowers(lowest, p.terms[i].Powers)
	}
	return lowest
}
