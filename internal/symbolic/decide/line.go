package decide

// Samples miss a failure that lies in a sliver or on a surface. This file searches along lines, on
// which all variables but one are held. There each atom is a polynomial in one variable, and keeps its
// sign between its exact roots. So the roots, and a value in each gap, stand for the whole line.

import (
	"maps"
	"math/big"
	"slices"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

const (
	// lineEffort bounds the work along one line. A line that is dearer is passed over.
	lineEffort = 40 * budget.Millisecond
	// sweepPasses is the most times that a sweep goes through all the variables.
	sweepPasses = 3
	// maxTurningDegree is the highest degree of an atom whose turning points are tried too.
	maxTurningDegree = 4
	// lineBits is the precision to which an irrational constant is rounded on a line.
	lineBits = 192
)

// sweepSamples sweeps from so many starts. These are in turn new samples, numbered from first, and the closest ones.
func (s *search) sweepSamples(first, count int) *Witness {
	for i := range count {
		values := s.sampler.draw(first + 2*i)
		if i%2 == 1 && i/2 < len(s.closest) {
			values = s.closest[i/2].values
		}
		if w := s.sweep(s.pointAt(values)); w != nil {
			return w
		}
	}
	return nil
}

// sweep moves from a point along one variable after another, each time to the value that is closest to failing.
func (s *search) sweep(here point) *Witness {
	for range sweepPasses {
		moved := false
		for _, i := range s.sampler.random.Perm(len(s.vars)) {
			var w *Witness
			v, next := s.vars[i], here
			_ = s.solver.meter.Try(lineEffort, func() { w, next = s.alongLine(here, v) })
			if w != nil {
				return w
			}
			moved = moved || next.values[v].Cmp(here.values[v]) != 0
			here = next
		}
		if !moved {
			break
		}
	}
	return nil
}

// alongLine returns a witness that differs from start in v, or else the rational point that is closest to one.
func (s *search) alongLine(start point, v poly.Var) (*Witness, point) {
	best, least := start, s.candidate(s.floats(start)).shortfall
	for _, x := range s.testValues(start, v) {
		s.tries++
		p := start.with(v, x)
		estimate := s.estimate.at(s.floats(p))
		if s.failure.truth(estimate.sign) != no {
			if w := s.confirm(p); w != nil {
				return w, p
			}
		}
		if p.irrational == nil && s.solver.variable(v).Range.Contains(p.values[v]) {
			if shortfall := estimate.shortfall(s.failure); shortfall < least {
				best, least = p, shortfall
			}
		}
	}
	return nil, best
}

// testValues returns the values of v to try, in the order in which a reader would like to see them:
// those in the gaps, then the rational roots, and then the irrational ones.
func (s *search) testValues(start point, v poly.Var) []*algebraic.Root {
	meter := s.solver.meter
	roots := s.criticalValues(start, v)
	var gaps, fractions, irrationals []*algebraic.Root
	var below *algebraic.Root
	for _, above := range append(roots, nil) {
		gaps = append(gaps, algebraic.Rational(meter, algebraic.Between(below, above)))
		below = above
	}
	for _, root := range roots {
		if _, ok := root.Rat(); ok {
			fractions = append(fractions, root)
		} else {
			irrationals = append(irrationals, root)
		}
	}
	r := s.solver.variable(v).Range
	return slices.DeleteFunc(slices.Concat(gaps, fractions, irrationals), func(x *algebraic.Root) bool {
		if r.Lo != nil && x.Compare(algebraic.Rational(meter, r.Lo)) < 0 {
			return true
		}
		return r.Hi != nil && x.Compare(algebraic.Rational(meter, r.Hi)) > 0
	})
}

// criticalValues returns in ascending order the ends of the range of v, the roots of the atoms, and
// the turning points at which those of low degree come closest to zero.
func (s *search) criticalValues(start point, v poly.Var) []*algebraic.Root {
	meter := s.solver.meter
	held := maps.Clone(start.values)
	delete(held, v)
	line := s.compiler.at(point{values: held})
	var roots []*algebraic.Root
	r := s.solver.variable(v).Range
	for _, end := range []*big.Rat{r.Lo, r.Hi} {
		if end != nil {
			roots = append(roots, algebraic.Rational(meter, end))
		}
	}
	for _, q := range s.failure.quantities() {
		if !slices.Contains(s.solver.variablesIn(q.poly), v) {
			continue
		}
		p, ok := line.univariate(q.poly, v)
		if pair, isPair := s.solver.asExponentialPair(q.poly); !ok && isPair {
			p, ok = line.univariate(pair.gap.Num(), v)
		}
		if !ok {
			continue
		}
		roots = append(roots, algebraic.RealRoots(meter, prove.Univariate(p, v))...)
		if p.Degree(v) <= maxTurningDegree {
			slope := s.solver.field.Derivative(p, v)
			roots = append(roots, algebraic.RealRoots(meter, prove.Univariate(slope, v))...)
		}
	}
	slices.SortFunc(roots, (*algebraic.Root).Compare)
	return slices.CompactFunc(roots, func(a, b *algebraic.Root) bool { return a.Compare(b) == 0 })
}

// univariate returns a polynomial in v alone whose roots include those of p, where the point gives
// every other variable. Square roots are multiplied by their conjugates. Other irrational constants are
// rounded, which only moves the roots. It returns false if v stands in a function such as exp.
func (ev evaluation) univariate(p poly.Poly, v poly.Var) (poly.Poly, bool) {
	s := ev.solver
	if s.isPolynomial(p) {
		return ev.substituted(p), true
	}
	x, ok := ev.here.read(s.expr(p.Frac()))
	p = x.Num()
	for root, found := s.lastRoot(p); found; root, found = s.lastRoot(p) {
		parts := s.isolateRoot(p, root)
		p = parts.norm
		if p.IsZero() {
			p = parts.a
		}
	}
	p = s.field.Specialize(p, func(w poly.Var) *big.Rat {
		if w == v {
			return nil
		}
		bounds, err := interval.Eval(s.meter, s.symbolExpr(w), nil, lineBits)
		ok = ok && err == nil
		if !ok {
			return nil
		}
		return bounds.Lo
	}).Num()
	return p, ok
}
