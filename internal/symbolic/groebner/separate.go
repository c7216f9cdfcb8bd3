package groebner

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/internal/symbolic/poly"
)

// This file reads the solutions from a quotient ring. The roots of the characteristic polynomial of
// multiplying by u are the values of u at the solutions, with their multiplicities (Stickelberger's
// theorem). So a simple root stands for exactly one solution, which its eigenvector gives.

// separate adds the solutions of a quotient at which none of nonzero vanishes. It takes those that the
// linear form with the number attempt tells apart. Each repeated factor g of the characteristic polynomial
// is left to the next form, with g(u) added to the ideal, which splits the ideal or lowers multiplicities.
func (s *solver) separate(q *quotient, nonzero []poly.Poly, attempt int) {
	if len(q.standard) == 0 {
		return
	}
	u := q.space.sumOf(s.form(attempt))
	rows := q.multiplication(u)
	f := q.charPoly(rows, s.z)
	_, factors := s.ring.Factor(f)
	var simple []poly.Poly
	for _, factor := range factors {
		if factor.Exp == 1 {
			simple = append(simple, factor.Poly)
			continue
		}
		s.separate(q.modulo(q.compose(factor.Poly.Coeffs(s.z), u)), nonzero, attempt+1)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for len(simple) > 0 {
		simple = s.collect(q, q.newAdjugateColumn(rows, f.Coeffs(s.z), random), simple, nonzero)
	}
}

// form returns the linear form to try at an attempt. Each unknown comes first, as those give the shortest
// polynomials. Then come the sums of c^i*x[i] for c = 1, 2, ..., of which only finitely many fail to separate.
func (s *solver) form(attempt int) poly.Poly {
	n := len(s.unknowns)
	if attempt < n {
		return poly.Variable(s.unknowns[n-1-attempt])
	}
	var u poly.Poly
	for _, v := range s.unknowns {
		u = s.ring.Add(s.ring.Scale(u, big.NewInt(int64(attempt-n+1))), poly.Variable(v))
	}
	return u
}

// collect adds a component for each simple factor of the characteristic polynomial. The value of an
// unknown is its entry in the eigenvector over the entry of 1. It returns the factors at whose roots the
// column is 0, and which therefore need another column.
func (s *solver) collect(q *quotient, column adjugateColumn, simple, nonzero []poly.Poly) (missed []poly.Poly) {
	entries := func(polys []poly.Poly) (nums, dens []poly.Poly) {
		for _, f := range polys {
			v := q.vectorOf(q.space.sumOf(f))
			nums = append(nums, q.entryOf(column, v.coords, s.z))
			dens = append(dens, poly.Const(v.den))
		}
		return nums, dens
	}
	units, _ := entries([]poly.Poly{poly.Int(1)})
	guards, _ := entries(nonzero)
	nums, dens := entries(s.wanted)
	for _, minimal := range simple {
		vanishes := func(f poly.Poly) bool {
			_, divides := s.ring.Divide(f, minimal)
			return divides
		}
		switch {
		case vanishes(units[0]):
			missed = append(missed, minimal)
		case !slices.ContainsFunc(guards, vanishes):
			c := Component{Minimal: minimal, Values: make([]poly.Frac, len(nums))}
			for i, num := range nums {
				c.Values[i], _ = s.ring.AtRoot(num, s.ring.Mul(units[0], dens[i]), minimal)
			}
			s.found = append(s.found, c)
		}
	}
	return missed
}
