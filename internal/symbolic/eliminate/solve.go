// Package eliminate finds the solutions of polynomial equations whose coefficients hold parameters.
//
// It works as a person would: factor and branch, remove an unknown that occurs linearly, and drop
// the branches that zero a denominator or leave a range. Where nothing is linear, pseudo-remainders
// lower the degree, as in Wang's triangular series (Elimination Methods, 2001). Each branch ends
// with formulas for the unknowns in terms of free ones and of one root of one polynomial.
//
// The parameters are generic: a coefficient that is not zero for all their values counts as not zero.
package eliminate

import (
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Problem is a system of equations. Solutions outside the unknowns' ranges may be left out.
type Problem struct {
	Unknowns  []poly.Var
	Equations []poly.Frac // each is zero
	NonZero   []poly.Poly
	// Last are the unknowns to solve for last, and so to leave free in a family.
	Last []poly.Var
	// First are those to solve for first, where nothing else decides.
	First []poly.Var
	// Radical, if set, may give a symbol for the only root of a polynomial that lies in the range of
	// its unknown. It is asked only if there are several polynomials.
	Radical func(poly.Poly, poly.Var) (poly.Frac, bool)
	// Abbreviate, if set, may replace a long coefficient by a short quotient of the same value.
	Abbreviate func(poly.Frac) poly.Frac
}

// A Step gives an unknown in terms of those of later steps, the free ones and the root.
type Step struct {
	Var   poly.Var
	Value poly.Frac
}

// A Solution is a point for each value of the Free unknowns and each root of Minimal.
type Solution struct {
	Steps   []Step
	Free    []poly.Var
	Root    poly.Var
	Minimal poly.Poly // irreducible, of degree 2 or more in Root; zero if there is no root
}

// HasRoot reports whether the solution rests on a root of a polynomial.
func (s Solution) HasRoot() bool { return !s.Minimal.IsZero() }

// Vanishes reports whether p, in the free unknowns and the root, is proved to be zero on the solution.
func (s Solution) Vanishes(f *field.Field, p poly.Poly) bool {
	if s.HasRoot() {
		p = f.PseudoRem(p, s.Minimal, s.Root)
	}
	return f.IsZero(p)
}

// Values returns each unknown in terms of the free ones and the root alone.
func (s Solution) Values(f *field.Field) (map[poly.Var]poly.Frac, error) {
	values := map[poly.Var]poly.Frac{}
	for _, step := range slices.Backward(s.Steps) {
		x, ok := f.Substitute(step.Value, values)
		if !ok {
			return nil, errHidden
		}
		values[step.Var] = x
	}
	for _, v := range s.Free {
		values[v] = field.Of(v)
	}
	if s.HasRoot() {
		values[s.Root] = field.Of(s.Root)
	}
	return values, nil
}

var (
	// errHidden reports that a relation between symbols made a divisor zero.
	errHidden = errors.New("a relation between the constants hides a division by zero")
	// errTower reports a solution that needs more than one root.
	errTower = errors.New("a solution needs several roots")
)

// Solve returns all the solutions of p. They do not overlap, except at the edges of families.
func Solve(f *field.Field, p Problem) ([]Solution, error) {
	s := &solver{Field: f, problem: p, unknown: map[poly.Var]bool{}, last: map[poly.Var]int{}}
	for _, v := range p.Unknowns {
		s.unknown[v] = true
	}
	for _, v := range p.Last {
		s.last[v] = 1
	}
	start := branch{open: slices.Clone(p.Unknowns), nonZero: p.NonZero}
	s.run(s.linearPart(start))
	return s.solutions, s.err
}

type solver struct {
	*field.Field
	problem   Problem
	unknown   map[poly.Var]bool
	last      map[poly.Var]int // the higher, the later an unknown is solved for
	solutions []Solution
	err       error
}

func (s *solver) isUnknown(v poly.Var) bool { return s.unknown[v] }

func (s *solver) unknownsOf(p poly.Poly) []poly.Var {
	return slices.DeleteFunc(p.Vars(), func(v poly.Var) bool { return !s.unknown[v] })
}

// run follows a branch to its solutions.
func (s *solver) run(b branch) {
	if s.err != nil {
		return
	}
	b, alive := s.normalise(b)
	if !alive || s.branchOnFactors(b) {
		return
	}
	if c, ok := s.bestPivot(b); ok {
		s.eliminate(b, c)
		return
	}
	if !s.lowerDegree(b) {
		s.finish(b)
	}
}

// branchOnFactors splits on the shortest equation that is a product, and reports whether there was one.
func (s *solver) branchOnFactors(b branch) bool {
	for i, e := range b.equations {
		factors := s.factors(e)
		if len(factors) < 2 {
			continue
		}
		rest := b.without(i)
		for j, factor := range factors {
			s.run(rest.withEquations(factor).withNonZero(factors[:j]...))
		}
		return true
	}
	return false
}

// eliminate solves for the pivot's unknown, and follows the case that its coefficient is zero too.
func (s *solver) eliminate(b branch, c pivot) {
	k := b.equations[c.equation].Coeffs(c.unknown)
	rest := b.without(c.equation)
	s.run(s.substitute(rest.withNonZero(k[1]), c.unknown, s.Quo(k[0].Neg(), k[1])))
	if !s.isNonZero(b, k[1]) {
		s.run(rest.withEquations(k[1], k[0]))
	}
}

// lowerDegree takes an unknown that two equations share, and divides one by the other.
func (s *solver) lowerDegree(b branch) bool {
	best, by, cost := poly.Var(-1), 0, 0
	for _, v := range b.open {
		var holders []int
		for i, e := range b.equations {
			if e.Has(v) {
				holders = append(holders, i)
			}
		}
		if len(holders) < 2 {
			continue
		}
		for _, i := range holders {
			if c := s.last[v]<<40 + b.equations[i].Degree(v)<<20 + b.equations[i].Len(); best < 0 || c < cost {
				best, by, cost = v, i, c
			}
		}
	}
	if best < 0 {
		return false
	}
	divisor, rest := b.equations[by], b.without(by)
	k := divisor.Coeffs(best)
	lead := k[len(k)-1]
	reduced := rest
	reduced.equations = []poly.Poly{divisor}
	for _, e := range rest.equations {
		if e.Has(best) {
			e = s.PseudoRem(e, divisor, best)
		}
		reduced.equations = append(reduced.equations, e)
	}
	s.run(reduced.withNonZero(lead))
	if !s.isNonZero(b, lead) {
		s.run(rest.withEquations(lead, s.FromCoeffs(best, k[:len(k)-1])))
	}
	return true
}

// maxMixtures is how many combinations of two unknowns are tried as the one root.
const maxMixtures = 4

// finish records a branch whose equations share no unknown and are linear in none.
func (s *solver) finish(b branch) {
	if len(b.equations) > 1 {
		for i, e := range b.equations {
			if unknowns := s.unknownsOf(e); len(unknowns) == 1 && s.problem.Radical != nil {
				if root, ok := s.problem.Radical(e, unknowns[0]); ok {
					s.run(s.substitute(b.without(i), unknowns[0], root))
					return
				}
			}
		}
		s.mix(b)
		return
	}
	solution := Solution{Steps: b.steps, Free: b.open}
	if len(b.equations) == 1 {
		solution.Minimal = b.equations[0]
		solution.Root = slices.MinFunc(s.unknownsOf(solution.Minimal), func(v, w poly.Var) int { return s.last[v] - s.last[w] })
		solution.Free = slices.DeleteFunc(slices.Clone(b.open), func(v poly.Var) bool { return v == solution.Root })
		if !s.surelyIrreducible(solution, b.nonZero) {
			s.run(s.expanded(b))
			return
		}
	}
	s.solutions = append(s.solutions, solution)
}

// mix makes two roots into one by a primitive element: nearly any z = x + n*y determines both.
func (s *solver) mix(b branch) {
	if b.mixtures++; b.mixtures > maxMixtures {
		s.err = errTower
		return
	}
	x, y := s.unknownsOf(b.equations[0])[0], s.unknownsOf(b.equations[1])[0]
	z := s.Declare(field.Symbol{Expr: ast.Name("z"), Varies: true})
	s.unknown[z], s.last[z] = true, 1+b.mixtures
	b.open = append(slices.Clip(b.open), z)
	rest := s.Minus(field.Of(z), s.Times(field.Int(int64(b.mixtures)), field.Of(y)))
	s.run(s.substitute(b, x, rest))
}
