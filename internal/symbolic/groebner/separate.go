package groebner

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/internal/symbolic/poly"
)

// separate finds the solutions of a finite ideal by the values of a linear form on them. A simple root of
// its characteristic polynomial stands for one solution (Stickelberger's theorem). A repeated factor is added
// to the ideal, which splits it or lowers multiplicities, and then left to the next form.
func (s *solver) separate(q *quotient, nonzero []poly.Poly, attempt int) {
	if len(q.standard) == 0 {
		return
	}
	u := q.sumOf(s.form(attempt))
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
	for random := rand.New(rand.NewPCG(1, 1)); len(simple) > 0; {
		simple = s.collect(q, q.newProbe(rows, f.Coeffs(s.z), random), simple, nonzero)
	}
}

// form returns each unknown in turn, as those give the shortest polynomials,
// and then sums c^i * x[i], of which only finitely many fail to separate.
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

// collect adds the components of the simple factors, and returns those at which the probe is 0.
func (s *solver) collect(q *quotient, p probe, simple, nonzero []poly.Poly) (missed []poly.Poly) {
	readAll := func(polys []poly.Poly) (nums, dens []poly.Poly) {
		for _, f := range polys {
			v := q.vectorOf(q.sumOf(f))
			nums, dens = append(nums, q.read(p, v.coords, s.z)), append(dens, poly.Const(v.den))
		}
		return nums, dens
	}
	units, _ := readAll([]poly.Poly{poly.Int(1)})
	guards, _ := readAll(nonzero)
	nums, dens := readAll(s.wanted)
	for _, minimal := range simple {
		vanishes := func(f poly.Poly) bool {
			_, divides := s.ring.Divide(f, minimal)
			return divides
		}
		switch {
		case vanishes(units[0]):
			missed = append(missed, minimal)
		case !slices.ContainsFunc(guards, vanishes):
			c := Component{minimal, make([]poly.Frac, len(nums))}
			for i, num := range nums {
				c.Values[i], _ = s.ring.AtRoot(num, s.ring.Mul(units[0], dens[i]), minimal)
			}
			s.found = append(s.found, c)
		}
	}
	return missed
}
