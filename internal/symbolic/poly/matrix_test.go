package poly

import (
	"math/big"
	"testing"
)

// ratDet is Gaussian elimination, and overwrites m.
func ratDet(m [][]*big.Rat) *big.Rat {
	det := big.NewRat(1, 1)
	for k := range m {
		for i := k + 1; i < len(m) && m[k][k].Sign() == 0; i++ {
			m[i], m[k] = m[k], m[i]
			det.Neg(det)
		}
		if det.Mul(det, m[k][k]).Sign() == 0 {
			break
		}
		for _, row := range m[k+1:] {
			ratio := new(big.Rat).Quo(row[k], m[k][k])
			for j := range row {
				row[j] = new(big.Rat).Sub(row[j], new(big.Rat).Mul(ratio, m[k][j]))
			}
		}
	}
	return det
}

// shiftedAt returns m - z*I at a point.
func shiftedAt(m [][]Frac, z *big.Rat, at func(Var) *big.Rat) [][]*big.Rat {
	values := make([][]*big.Rat, len(m))
	for i, row := range m {
		for _, f := range row {
			values[i] = append(values[i], fracAt(f, at))
		}
		values[i][i].Sub(values[i][i], z)
	}
	return values
}

func (s source) matrix(r *Ring, rows, columns int, density float64, sh shape) [][]Frac {
	m := make([][]Frac, rows)
	for i := range m {
		m[i] = make([]Frac, columns)
		for j := range m[i] {
			if i == j || s.Float64() < density {
				m[i][j] = s.poly(sh).Frac()
			}
			if s.IntN(2*rows) == 0 || sh.vars == 0 {
				m[i][j] = r.Over(m[i][j], s.poly(sh).Frac())
			}
		}
	}
	return m
}

func matrixProduct(r *Ring, a, b [][]Frac) [][]Frac {
	c := make([][]Frac, len(a))
	for i := range a {
		c[i] = make([]Frac, len(b[0]))
		for k := range b {
			for j := range b[k] {
				c[i][j] = r.Plus(c[i][j], r.Times(a[i][k], b[k][j]))
			}
		}
	}
	return c
}

var matrixCases = []struct {
	size    int
	density float64
	entries shape
}{
	{1, 1, shape{2, 1, 2, 3, 0.5}}, {3, 1, shape{4, 1, 2, 3, 0.3}}, {5, 0.25, shape{6, 1, 1, 3, 0.2}},
	{9, 0.5, shape{1, 1, 1, 3, 0.3}}, {4, 1, shape{bits: 4}}, {13, 0.2, shape{bits: 6}}, {8, 1, shape{bits: 40}},
}

func TestDetAndCharPolyAgainstElimination(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, c := range matrixCases {
		for range 5 {
			m, at := s.matrix(r, c.size, c.size, c.density, c.entries), s.point()
			wantRat(t, "determinant", fracAt(r.Det(m), at), ratDet(shiftedAt(m, new(big.Rat), at)))
			z, value, coeffs := at(60), new(big.Rat), r.CharPoly(m)
			for k := c.size; k >= 0; k-- {
				value.Add(value.Mul(value, z), fracAt(coeffs[k], at))
			}
			if c.size%2 == 1 {
				value.Neg(value)
			}
			wantRat(t, "characteristic polynomial", value, ratDet(shiftedAt(m, z, at)))
		}
	}
}

func TestSolveAndNullSpace(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, c := range matrixCases {
		a, x := s.matrix(r, c.size, c.size, c.density, c.entries), s.matrix(r, c.size, 1, 1, c.entries)
		b := matrixProduct(r, a, x)
		got, ok := r.Solve(a, b)
		wide := make([][]Frac, c.size)
		for i := range wide {
			wide[i] = append(append(wide[i], a[i]...), b[i][0].Neg())
		}
		basis := r.NullSpace(append(wide, wide[0]))
		if !ok || len(basis) != 1 {
			t.Fatalf("size %d: solved %v, nullity %d", c.size, ok, len(basis))
		}
		for i := range x {
			wantFrac(t, "solution", got[i][0], x[i][0])
			wantFrac(t, "null vector", basis[0][i], x[i][0])
		}
		a[0] = a[c.size-1]
		if c.size > 1 {
			if _, ok := r.Solve(a, b); ok || !r.Det(a).IsZero() {
				t.Errorf("size %d: a matrix with equal rows is not singular", c.size)
			}
		}
	}
}

func sylvesterAt(a, b []Poly, at func(Var) *big.Rat) [][]*big.Rat {
	size := len(a) + len(b) - 2
	var m [][]*big.Rat
	for _, coeffs := range [][]Poly{a, b} {
		for shift := range size - len(coeffs) + 1 {
			row := make([]*big.Rat, size)
			for j := range row {
				row[j] = new(big.Rat)
			}
			for k, c := range coeffs {
				row[shift+len(coeffs)-1-k] = valueAt(c, at)
			}
			m = append(m, row)
		}
	}
	return m
}

func TestResultantAgainstSylvester(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, sh := range []shape{{1, 8, 4, 5, 0.8}, {2, 5, 4, 3, 0.6}, {3, 5, 4, 3, 0.5}, {5, 3, 4, 3, 0.5}} {
		for range 60 {
			a, b, at := s.poly(sh), s.poly(sh), s.point()
			wantRat(t, "resultant", r.Resultant(a, b, 0).EvalRat(at), ratDet(sylvesterAt(a.Coeffs(0), b.Coeffs(0), at)))
		}
	}
}

func TestPseudoRem(t *testing.T) {
	r := newTestRing()
	wantPoly(t, "remainder", r.PseudoRem(parse("a^2 + 1"), parse("a*b + c"), 0), parse("b^2 + c^2"))
	wantPoly(t, "remainder", r.PseudoRem(parse("a^2*b + 1"), parse("a*b + c"), 0), parse("b + c^2"))
	wantPoly(t, "remainder", r.PseudoRem(parse("a^2*b^2 + 1"), parse("a*b + c"), 0), parse("c^2 + 1"))
}
