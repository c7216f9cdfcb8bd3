package groebner

import (
	"cmp"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A Component is a set of conjugate solutions, one for each complex root of Minimal.
// A solution is real exactly when its root is.
type Component struct {
	// Minimal is irreducible, and in z alone.
	Minimal poly.Poly
	// Values gives each unknown as a function of z. No denominator is zero at a root of Minimal.
	// They are constants if that is linear.
	Values []poly.Frac
}

// SolveFinite returns every complex solution of the equations at which no polynomial
// of nonzero vanishes, each once, or false if there are infinitely many. Components of
// lower degree come first. It panics if a polynomial holds a variable that is no unknown.
func SolveFinite(
	r *poly.Ring, equations, nonzero []poly.Poly, unknowns []poly.Var, z poly.Var,
) (components []Component, finite bool) {
	s := solver{ring: r, unknowns: slices.Sorted(slices.Values(unknowns)), z: z}
	for _, p := range slices.Concat(equations, nonzero) {
		for _, v := range p.Vars() {
			if _, ok := slices.BinarySearch(s.unknowns, v); !ok {
				panic("groebner: a variable is not among the unknowns")
			}
		}
	}
	for _, v := range unknowns {
		s.wanted = append(s.wanted, poly.Variable(v))
	}
	if !s.solve(system{equations: equations, nonzero: nonzero}) {
		return nil, false
	}
	byDegree := func(a, b Component) int { return cmp.Compare(a.Minimal.Degree(z), b.Minimal.Degree(z)) }
	slices.SortStableFunc(s.found, byDegree)
	return s.found, true
}

// A solver gathers the components of all branches of one problem.
type solver struct {
	ring     *poly.Ring
	unknowns []poly.Var  // ascending
	wanted   []poly.Poly // the unknowns in the caller's order
	z        poly.Var    // the variable in which the components are written
	found    []Component
}

// A system is one branch of the problem. Its slices are read-only.
type system struct {
	equations, nonzero []poly.Poly
	solved             []poly.Poly // linear equations whose first variable is gone from the rest
}

// solve adds the solutions of a branch to those found, and reports whether they are finite.
func (s *solver) solve(sys system) bool {
	nonzero, possible := s.distinctFactors(sys.nonzero)
	if !possible {
		return true
	}
	isNonzero := func(f poly.Poly) bool { return slices.ContainsFunc(nonzero, f.Equal) }
	var choices [][]poly.Poly // for each equation, the factors that can be zero
	for _, p := range sys.equations {
		if factors, ok := s.distinctFactors([]poly.Poly{p}); ok {
			choices = append(choices, slices.DeleteFunc(factors, isNonzero))
		}
	}
	slices.SortStableFunc(choices, func(a, b []poly.Poly) int { return cmp.Compare(priority(a), priority(b)) })
	sys.nonzero, sys.equations = nonzero, nil
	for _, factors := range choices {
		sys.equations = append(sys.equations, s.product(factors))
	}
	switch {
	case len(choices) > 0 && len(choices[0]) != 1:
		return s.branch(sys, choices[0])
	case len(choices) > 0 && choices[0][0].TotalDegree() == 1:
		return s.solve(s.substitute(sys))
	}
	return s.solveByBasis(sys)
}

// priority ranks an equation by the factors that can be zero, and the lowest is treated first. That is
// a contradiction, and then a linear equation of one or two terms, whose substitution reveals factors.
// A longer one hides them, so it waits until the branching is done.
func priority(factors []poly.Poly) int {
	const (
		branching = 4       // between linear equations of two terms (3) and of three (5)
		never     = 1 << 30 // an irreducible, nonlinear equation is left to the Gröbner basis
	)
	switch {
	case len(factors) == 0:
		return 0
	case len(factors) > 1:
		return branching
	case factors[0].TotalDegree() > 1:
		return never
	}
	return 2*factors[0].Len() - 1
}

// distinctFactors returns the irreducible factors of the polynomials, or false if one of those is 0.
func (s *solver) distinctFactors(polys []poly.Poly) ([]poly.Poly, bool) {
	var all []poly.Poly
	for _, p := range polys {
		if p.IsZero() {
			return nil, false
		}
		_, factors := s.ring.Factor(p)
		for _, f := range factors {
			all = append(all, f.Poly)
		}
	}
	slices.SortFunc(all, poly.Poly.Compare)
	return slices.CompactFunc(all, poly.Poly.Equal), true
}

func (s *solver) product(factors []poly.Poly) poly.Poly {
	p := poly.Int(1)
	for _, f := range factors {
		p = s.ring.Mul(p, f)
	}
	return p
}

// branch solves the system with each factor in turn in place of the first equation. It takes the
// earlier factors to be nonzero, so that no solution comes twice.
func (s *solver) branch(sys system, factors []poly.Poly) bool {
	for i, f := range factors {
		next := system{
			equations: slices.Concat([]poly.Poly{f}, sys.equations[1:]),
			nonzero:   slices.Concat(sys.nonzero, factors[:i]),
			solved:    sys.solved,
		}
		if !s.solve(next) {
			return false
		}
	}
	return true
}

// substitute uses the first equation, which is linear, to remove a variable from the rest.
func (s *solver) substitute(sys system) system {
	linear := sys.equations[0]
	v := linear.Vars()[0]
	coefs := linear.Coeffs(v)
	without := func(polys []poly.Poly) []poly.Poly {
		polys = slices.Clone(polys)
		for i, p := range polys {
			polys[i] = s.ring.SubstCleared(p, v, coefs[0].Neg(), coefs[1])
		}
		return polys
	}
	return system{without(sys.equations[1:]), without(sys.nonzero), append(slices.Clip(sys.solved), linear)}
}

// solveByBasis is solve for a branch that does not split.
//
// The equation y*p = 1, in a new variable y, removes the solutions at which p vanishes (Rabinowitsch
// 1930). That makes the basis far cheaper if those are many, and far dearer if not. So two bases share
// the work equally, and the first to finish counts. The eager one inverts every nonzero polynomial from
// the start. The lazy one inverts one more each time that it ends with infinitely many solutions.
func (s *solver) solveByBasis(sys system) bool {
	meter := s.ring.Meter
	start := func(inverses int) *basis {
		b := &basis{space: space{meter, s.unknowns, len(sys.nonzero)}}
		for _, p := range slices.Concat(sys.solved, sys.equations) {
			b.add(b.sumOf(p))
		}
		for _, p := range sys.nonzero[:inverses] {
			b.invert(b.sumOf(p))
		}
		return b
	}
	lazy, eager := start(0), start(len(sys.nonzero))
	var lead budget.Work // the work of the lazy basis less that of the eager one
	for {
		b, direction := lazy, budget.Work(1)
		if lead > 0 && len(sys.nonzero) > 0 {
			b, direction = eager, -1
		}
		before := meter.Used()
		if !b.advance() {
			if b.isFinite() {
				s.separate(newQuotient(s.ring, b), sys.nonzero, 0)
				return true
			}
			if b.inverted == len(sys.nonzero) {
				return false
			}
			b.invert(b.sumOf(sys.nonzero[b.inverted]))
		}
		lead += direction * (meter.Used() - before)
	}
}
