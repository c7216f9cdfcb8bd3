package groebner

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A monomial is an immutable product of variables.
type monomial struct {
	exps   []int32 // the exponent of each variable of the space
	degree int
	mask   uint64 // a bit for each variable that occurs, which refutes most divisions
}

func newMonomial(exps []int32) monomial {
	m := monomial{exps: exps}
	for i, e := range exps {
		if e > 0 {
			m.degree += int(e)
			m.mask |= 1 << (i % 64)
		}
	}
	return m
}

// compare is the graded reverse lexicographic order, in which Gröbner bases tend to be smallest. The
// higher degree is greater, and then the lower exponent of the last variable in which the two differ.
func (m monomial) compare(n monomial) int {
	if m.degree != n.degree {
		return cmp.Compare(m.degree, n.degree)
	}
	for i, e := range slices.Backward(m.exps) {
		if e != n.exps[i] {
			return cmp.Compare(n.exps[i], e)
		}
	}
	return 0
}

func (m monomial) divides(n monomial) bool {
	if m.degree > n.degree || m.mask&^n.mask != 0 {
		return false
	}
	for i, e := range m.exps {
		if e > n.exps[i] {
			return false
		}
	}
	return true
}

// combine returns the monomial whose exponents are f of those of m and n.
func (m monomial) combine(n monomial, f func(a, b int32) int32) monomial {
	exps := make([]int32, len(m.exps))
	for i, e := range m.exps {
		exps[i] = f(e, n.exps[i])
	}
	return newMonomial(exps)
}

func (m monomial) times(n monomial) monomial {
	if n.degree == 0 {
		return m
	}
	return m.combine(n, func(a, b int32) int32 { return a + b })
}

// over returns m/n, where n divides m.
func (m monomial) over(n monomial) monomial {
	return m.combine(n, func(a, b int32) int32 { return a - b })
}

func (m monomial) lcm(n monomial) monomial {
	return m.combine(n, func(a, b int32) int32 { return max(a, b) })
}

// key returns a string that equal monomials, and only they, share.
func (m monomial) key() string {
	key := make([]byte, 0, len(m.exps))
	for _, e := range m.exps {
		key = binary.AppendUvarint(key, uint64(e))
	}
	return string(key)
}
