package eliminate

import (
	"cmp"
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

// Values returns each unknown in terms of the free ones and the root alone, by back substitution.
func (s Solution) Values(f *field.Field) (map[poly.Var]poly.Frac, error) {
	values := map[poly.Var]poly.Frac{}
	for _, step := range slices.Backward(s.Steps) {
		x, ok := f.Substitute(step.Value, values)
		if !ok {
			return nil, errHiddenZero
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
	errHiddenZero   = errors.New("a relation between the constants hides a division by zero")
	errSeveralRoots = errors.New("a solution needs several roots")
)

// Isolate solves p = 0 for v, in which p must have degree 1.
func Isolate(f *field.Field, p poly.Poly, v poly.Var) poly.Frac {
	k := p.Coeffs(v)
	return f.Quo(k[0].Neg(), k[1])
}

// Solve returns all the solutions of p. They do not overlap, except at the edges of families.
func Solve(f *field.Field, p Problem) ([]Solution, error) {
	s := &solver{field: f, problem: p, unknown: map[poly.Var]bool{}, lateness: map[poly.Var]int{}}
	for _, v := range p.Unknowns {
		s.unknown[v] = true
	}
	for _, v := range p.Last {
		s.lateness[v] = late
	}
	s.follow(s.firstBranch())
	return s.solutions, s.err
}

// A solver holds what all the branches of one problem share.
type solver struct {
	field   *field.Field
	problem Problem
	unknown map[poly.Var]bool
	// lateness is 0 for most unknowns. The higher it is, the later one is solved for.
	lateness  map[poly.Var]int
	solutions []Solution
	err       error
}

// late is the lateness of the problem's Last unknowns. Only primitive elements are later.
const late = 1

func (s *solver) isUnknown(v poly.Var) bool { return s.unknown[v] }

func (s *solver) unknownsOf(p poly.Poly) []poly.Var {
	return slices.DeleteFunc(p.Vars(), func(v poly.Var) bool { return !s.unknown[v] })
}

// follow takes the first step that applies to a branch. Each step calls it again for the branches
// that it makes, until they end as solutions or as contradictions.
func (s *solver) follow(b branch) {
	if s.err != nil {
		return
	}
	b, possible := s.normalise(b)
	if !possible || s.branchOnFactors(b) {
		return
	}
	if p, ok := s.bestPivot(b); ok {
		s.eliminate(b, p)
		return
	}
	if p, ok := s.bestDivisor(b); ok {
		s.lowerDegree(b, p)
		return
	}
	if len(b.equations) > 1 {
		s.mergeRoots(b)
		return
	}
	s.finish(b)
}

// branchOnFactors splits on the shortest equation that is a product, and reports whether there was one.
// Each case takes the factors before its own not to be zero, so that the cases do not overlap.
func (s *solver) branchOnFactors(b branch) bool {
	for i, e := range b.equations {
		factors := s.factors(e)
		if len(factors) < 2 {
			continue
		}
		rest := b.without(i)
		for j, factor := range factors {
			s.follow(rest.withEquations(factor).withNonZero(factors[:j]...))
		}
		return true
	}
	return false
}

// eliminate solves a*x + c = 0 for the pivot's unknown x, and follows the case a = c = 0 too.
func (s *solver) eliminate(b branch, p pivot) {
	k := b.equations[p.equation].Coeffs(p.unknown)
	rest := b.without(p.equation)
	s.follow(s.substitute(rest.withNonZero(k[1]), p.unknown, s.field.Quo(k[0].Neg(), k[1])))
	if !s.isNonZero(b, k[1]) {
		s.follow(rest.withEquations(k[1], k[0]))
	}
}

// lowerDegree replaces the other equations by their pseudo-remainders on division by the pivot's. That
// keeps the solutions only where the divisor's leading coefficient is not zero, so the case that it is
// zero is followed too.
func (s *solver) lowerDegree(b branch, p pivot) {
	divisor, rest := b.equations[p.equation], b.without(p.equation)
	k := divisor.Coeffs(p.unknown)
	lead := k[len(k)-1]
	reduced := rest
	reduced.equations = []poly.Poly{divisor}
	for _, e := range rest.equations {
		if e.Has(p.unknown) {
			e = s.field.PseudoRem(e, divisor, p.unknown)
		}
		reduced.equations = append(reduced.equations, e)
	}
	s.follow(reduced.withNonZero(lead))
	if !s.isNonZero(b, lead) {
		s.follow(rest.withEquations(lead, s.field.FromCoeffs(p.unknown, k[:len(k)-1])))
	}
}

// maxPrimitives is the most primitive elements on one branch. Each multiplies the degree of its root.
const maxPrimitives = 4

// mergeRoots goes on with a branch of several equations that share no unknown and are linear in none.
// Each would need a root of its own, where a solution may have only one. So one root gets a symbol, if
// the problem offers one. Otherwise two are made into one by a primitive element: nearly any
// z = x + n*y determines both x and y.
func (s *solver) mergeRoots(b branch) {
	f := s.field
	for i, e := range b.equations {
		unknowns := s.unknownsOf(e)
		if len(unknowns) != 1 || s.problem.Radical == nil {
			continue
		}
		if root, ok := s.problem.Radical(e, unknowns[0]); ok {
			s.follow(s.substitute(b.without(i), unknowns[0], root))
			return
		}
	}
	b.primitives++
	if b.primitives > maxPrimitives {
		s.err = errSeveralRoots
		return
	}
	x, y := s.unknownsOf(b.equations[0])[0], s.unknownsOf(b.equations[1])[0]
	z := f.Declare(field.Symbol{Expr: ast.Name("z"), Varies: true})
	s.unknown[z] = true
	s.lateness[z] = late + b.primitives
	b.unsolved = append(slices.Clip(b.unsolved), z)
	value := f.Minus(field.Of(z), f.Times(field.Int(int64(b.primitives)), field.Of(y)))
	s.follow(s.substitute(b, x, value))
}

// finish records a branch with at most one equation left, which is then the polynomial of its root.
func (s *solver) finish(b branch) {
	solution := Solution{Steps: b.steps, Free: b.unsolved}
	if len(b.equations) == 1 {
		byLateness := func(v, w poly.Var) int { return cmp.Compare(s.lateness[v], s.lateness[w]) }
		solution.Minimal = b.equations[0]
		solution.Root = slices.MinFunc(s.unknownsOf(solution.Minimal), byLateness)
		solution.Free = withoutVar(b.unsolved, solution.Root)
		if !s.staysIrreducible(solution, b.nonZero) {
			s.follow(s.expanded(b))
			return
		}
	}
	s.solutions = append(s.solutions, solution)
}

func withoutVar(vars []poly.Var, v poly.Var) []poly.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(w poly.Var) bool { return w == v })
}
