package decide

import (
	"maps"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// lineEffort bounds the work along one line.
const lineEffort = 40 * budget.Millisecond

// sweep moves from a sample along one variable after another. On each line it tries the exact
// places where a sign changes and a value in each gap, however narrow, and goes on from the
// value that is closest to failing.
func (s *search) sweep(values []float64, rounds int) *Witness {
	base := s.pointAt(values)
	for range rounds {
		moved := false
		for _, i := range s.random.Perm(len(s.vars)) {
			var w *Witness
			next := base
			// A line that is too dear is passed over.
			_ = s.Meter.Try(lineEffort, func() { w, next = s.alongLine(base, s.vars[i]) })
			if w != nil {
				return w
			}
			moved = moved || next.values[s.vars[i]].Cmp(base.values[s.vars[i]]) != 0
			base = next
		}
		if !moved {
			break
		}
	}
	return nil
}

func (s *search) alongLine(base point, v poly.Var) (*Witness, point) {
	best, least := base, s.guess.set(s.vars, s.floats(base)).shortfall(s.failure)
	for _, x := range s.stops(base, v) {
		s.tries++
		p := base.with(v, x)
		g := s.guess.set(s.vars, s.floats(p))
		if s.failure.truth(g.sign) != no {
			if w := s.confirm(p); w != nil {
				return w, p
			}
		}
		if p.irrational == nil && s.variable(v).Range.Contains(p.values[v]) {
			if shortfall := g.shortfall(s.failure); shortfall < least {
				best, least = p, shortfall
			}
		}
	}
	return nil, best
}

func (p point) with(v poly.Var, x *algebraic.Root) point {
	q := point{values: maps.Clone(p.values)}
	if r, ok := x.Rat(); ok {
		q.values[v] = r
	} else {
		delete(q.values, v)
		q.irrational = &irrational{v, x}
	}
	return q
}

// stops returns the values of v to try: those in the gaps first, and the irrational ones last.
func (s *search) stops(base point, v poly.Var) []*algebraic.Root {
	fixed := maps.Clone(base.values)
	delete(fixed, v)
	ev := s.at(point{values: fixed})
	var roots []*algebraic.Root
	r := s.variable(v).Range
	for _, end := range []*big.Rat{r.Lo, r.Hi} {
		if end != nil {
			roots = append(roots, algebraic.Rational(s.Meter, end))
		}
	}
	for _, q := range s.failure.quantities() {
		if !slices.Contains(s.plainIn(q.Poly), v) {
			continue
		}
		p, ok := ev.onLine(q.Poly, v)
		if _, _, gap, isPair := s.logged(q.Poly); !ok && isPair {
			p, ok = ev.onLine(gap.Num(), v)
		}
		if ok {
			roots = append(roots, algebraic.RealRoots(s.Meter, prove.Univariate(p, v))...)
			if p.Degree(v) <= 4 { // where it comes closest to zero
				roots = append(roots, algebraic.RealRoots(s.Meter, prove.Univariate(s.Derivative(p, v), v))...)
			}
		}
	}
	slices.SortFunc(roots, (*algebraic.Root).Compare)
	roots = slices.CompactFunc(roots, func(a, b *algebraic.Root) bool { return a.Compare(b) == 0 })
	var gaps, fractions, others []*algebraic.Root
	var below *algebraic.Root
	for _, above := range append(roots, nil) {
		gaps, below = append(gaps, algebraic.Rational(s.Meter, algebraic.Between(below, above))), above
	}
	for _, root := range roots {
		if _, ok := root.Rat(); ok {
			fractions = append(fractions, root)
		} else {
			others = append(others, root)
		}
	}
	return slices.DeleteFunc(slices.Concat(gaps, fractions, others), func(x *algebraic.Root) bool {
		return r.Lo != nil && x.Compare(algebraic.Rational(s.Meter, r.Lo)) < 0 || r.Hi != nil && x.Compare(algebraic.Rational(s.Meter, r.Hi)) > 0
	})
}

// onLine returns a polynomial in v alone whose roots include those of p. Square roots are
// multiplied by their conjugates. Other irrational constants are rounded, which only moves the roots.
func (ev evaluation) onLine(p poly.Poly, v poly.Var) (poly.Poly, bool) {
	if ev.isPolynomial(p) {
		return ev.Specialize(p, func(w poly.Var) *big.Rat { return ev.values[w] }).Num(), true
	}
	x, ok := ev.read(ev.expr(p.Frac()))
	p = x.Num()
	for root, found := ev.lastRoot(p); found; root, found = ev.lastRoot(p) {
		a, _, norm := ev.apart(p, root)
		p = pick(norm.IsZero(), a, norm)
	}
	p = ev.Specialize(p, func(w poly.Var) *big.Rat {
		if w == v {
			return nil
		}
		bounds, err := interval.Eval(ev.Meter, ev.symbolExpr(w), nil, 192)
		if ok = ok && err == nil; !ok {
			return nil
		}
		return bounds.Lo
	}).Num()
	return p, ok
}

// points returns all those of a region that has finitely many, and false for any other.
func (r *region) points() ([]point, bool) {
	var free []poly.Var
	for v := range poly.Var(r.Len()) {
		if s := r.Symbol(v); s.Kind == field.Plain && r.bound[s.Name] == nil && (int(v) < len(r.Variables) || r.isUsed(s.Name)) {
			free = append(free, v)
		}
	}
	origin := point{values: map[poly.Var]*big.Rat{}}
	if len(free) != 1 {
		return []point{origin}, len(free) == 0
	}
	atoms, _ := r.given.conjuncts()
	for _, a := range atoms {
		if a.signs == field.Zero && slices.Equal(a.quantity.Vars(), free) {
			roots := algebraic.RealRoots(r.Meter, prove.Univariate(a.quantity.Poly, free[0]))
			return each(roots, func(x *algebraic.Root) point { return origin.with(free[0], x) }), true
		}
	}
	return nil, false
}

// isUsed reports whether the value of some variable is given in terms of name.
func (r *region) isUsed(name string) bool {
	for _, value := range r.bound {
		if slices.Contains(ast.Names(value), name) {
			return true
		}
	}
	return false
}
