package bifurcate

// This file finds the curves of equilibria by algebra, with the parameter as a symbol, and on each curve
// the critical values: all those at which two solutions can meet, a solution can leave the feasible region
// or go to infinity, or an eigenvalue can reach the border of stability. Each is a root of a polynomial in
// the parameter. Between two of them nothing changes, so one exact test speaks for the whole interval, as in
// a cylindrical algebraic decomposition.

import (
	"cmp"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A component is an irreducible algebraic curve of equilibria: each compartment is a quotient in the
// parameter and in a root of one polynomial. Between its critical values it is a stack of sheets, one for
// each real root, none of which changes its feasibility or stability.
type component struct {
	problem  *problem
	system   *exact.System
	branch   exact.Branch
	varied   poly.Var
	free     []int             // the compartments that span a family, of which this is one member
	jacobian matrix.Matrix     // nil unless the critical values include every change of stability
	critical []*algebraic.Root // rising, from one end of the range to the other
}

// maxExactCompartments is the size above which algebra is not tried.
const maxExactCompartments = 30

// solveExactly returns every feasible curve, or the reason that algebra cannot. What it could not prove of
// them it enters in the gaps of d.
func (p *problem) solveExactly(limit budget.Work, d *Diagram) ([]*curve, error) {
	if p.size() > maxExactCompartments {
		return nil, budget.ErrSpent
	}
	meter := budget.New(p.ctx, budget.Unlimited)
	var components []*component
	var err error
	spent := meter.Try(limit/2, func() { components, err = p.components(meter, d) })
	if spent != nil || err != nil {
		return nil, cmp.Or(spent, err)
	}
	for k, c := range components {
		// Each gets a third of the work that is left, and the last a half.
		share := (limit - meter.Used()) / budget.Work(1+min(len(components)-k, 2))
		var gap error
		spent := meter.Try(share, func() { gap = c.cutAtStabilityChanges() })
		d.PointGap = cmp.Or(d.PointGap, gap, spent)
	}
	var curves []*curve
	spent = meter.Try(limit, func() {
		for _, c := range components {
			curves = append(curves, c.curves()...)
		}
	})
	if spent != nil {
		return nil, spent
	}
	var samples []sample
	for _, c := range curves {
		for _, a := range c.arcs {
			samples = append(samples, a.samples...)
		}
	}
	p.setTypical(samples)
	return curves, nil
}

// components solves for the equilibria, and cuts each solution at its folds and bounds.
func (p *problem) components(meter *budget.Meter, d *Diagram) ([]*component, error) {
	st := p.structure
	if p.transit {
		st = structure.Of(meter, p.withTotals)
	}
	s, err := exact.AtValues(meter, st, exact.Down, p.varied())
	if err != nil {
		return nil, err
	}
	branches, err := equilibria.Branches(s, nil)
	if err != nil {
		return nil, err
	}
	varied, _ := s.Field.Lookup(p.varied())
	var components []*component
	for _, b := range branches {
		c := &component{problem: p, system: s, branch: b, varied: varied}
		if len(b.Free) > 0 {
			if !c.pickMember() {
				d.BranchGap = errFamily
				continue
			}
			if !c.holdsStart() {
				d.BranchGap = errMember
			}
		}
		isTranscendental := func(v poly.Var) bool { return !c.isAlgebraic(b.Point[v]) }
		if !c.isAlgebraic(b.Minimal.Frac()) || slices.ContainsFunc(s.States, isTranscendental) {
			return nil, errParameter
		}
		c.cutAtEnds()
		c.cutAtFoldsAndBounds()
		components = append(components, c)
	}
	return components, nil
}

// initialValue returns that of compartment i.
func (c *component) initialValue(i int) (poly.Frac, error) {
	return c.system.Reader(nil).Read(ast.Named(ast.OpInitial, c.system.Model.Compartments[i].Name))
}

// pickMember puts the initial values in place of the compartments that span a family.
func (c *component) pickMember() bool {
	s, start := c.system, exact.Point{}
	if c.branch.HasRoot() || !s.Model.HasInitialValues() {
		return false
	}
	for i, v := range s.States {
		if !slices.Contains(c.branch.Free, v) {
			continue
		}
		value, err := c.initialValue(i)
		if err != nil {
			return false
		}
		start[v] = value
		c.free = append(c.free, i)
	}
	for _, v := range s.States {
		member, defined := s.Field.Substitute(c.branch.Point[v], start)
		if !defined {
			return false
		}
		c.branch.Point[v] = member
	}
	return true
}

// holdsStart reports whether the member that was picked is the initial state without its infected, whom
// the conserved sums put elsewhere. Any other member only shares some coordinates with the start.
func (c *component) holdsStart() bool {
	s := c.system
	for i, v := range s.States {
		if s.IsInfected(i) {
			if !c.branch.Point[v].IsZero() {
				return false
			}
			continue
		}
		start, err := c.initialValue(i)
		if slices.Contains(s.Kept(), i) && (err != nil || !s.Field.Same(start, c.branch.Point[v])) {
			return false
		}
	}
	return true
}

// isAlgebraic reports whether x has no symbol but the parameter and the root. Any other stands for
// something like exp(-p), whose zeros no polynomial gives.
func (c *component) isAlgebraic(x poly.Frac) bool {
	return !slices.ContainsFunc(x.Vars(), func(v poly.Var) bool {
		isRoot := c.branch.HasRoot() && v == c.branch.Root
		return v != c.varied && !isRoot
	})
}

func (c *component) hasRootIn(q poly.Poly) bool { return c.branch.HasRoot() && q.Has(c.branch.Root) }

// reduced returns q modulo the polynomial of the root, up to a factor.
func (c *component) reduced(q poly.Poly) poly.Poly {
	return c.system.Field.PseudoRem(q, c.branch.Minimal, c.branch.Root)
}

// vanishes reports whether q is zero all along the component.
func (c *component) vanishes(q poly.Poly) bool {
	return q.IsZero() || c.hasRootIn(q) && c.reduced(q).IsZero()
}

// cutAt adds the values in the range at which q is zero on some sheet, unless it is zero on all.
func (c *component) cutAt(q poly.Poly) {
	f := c.system.Field
	if c.hasRootIn(q) { // the resultant is the product of q over the sheets
		q = f.Resultant(c.branch.Minimal, c.reduced(q), c.branch.Root)
	}
	if q.IsConst() {
		return
	}
	for _, root := range algebraic.RealRoots(f.Meter, prove.Univariate(q, c.varied)) {
		k, known := slices.BinarySearchFunc(c.critical, root, (*algebraic.Root).Compare)
		if !known && 0 < k && k < len(c.critical) {
			c.critical = slices.Insert(c.critical, k, root)
		}
	}
}

// cutAtEnds starts the critical values with the ends of the range. A narrow margin beyond each shows what
// happens at the very end, unless the model means nothing there.
func (c *component) cutAtEnds() {
	const marginParts = 1_000_000
	p := c.problem
	lo, hi := p.axis.Lo, p.axis.Hi
	margin := new(big.Rat).Sub(hi, lo)
	if p.scale.logarithmic {
		margin.Set(lo)
	}
	margin.Quo(margin, big.NewRat(marginParts, 1))
	allowed := p.model.Parameters[p.parameter].Range
	for _, end := range []*big.Rat{new(big.Rat).Sub(lo, margin), lo, hi, new(big.Rat).Add(hi, margin)} {
		if end == lo || end == hi || allowed.Contains(end) {
			c.critical = append(c.critical, algebraic.Rational(c.system.Field.Meter, end))
		}
	}
}

// cutAtFoldsAndBounds adds the values at which sheets meet, go to infinity or reach the end of a range.
func (c *component) cutAtFoldsAndBounds() {
	f, b := c.system.Field, c.branch
	if b.HasRoot() {
		c.cutAt(b.Minimal.Coeffs(b.Root)[b.Minimal.Degree(b.Root)])
		c.cutAt(f.Derivative(b.Minimal, b.Root))
	}
	for i, v := range c.system.States {
		c.cutAt(b.Point[v].Den())
		r := c.problem.model.Compartments[i].Range
		for _, bound := range []*big.Rat{r.Lo, r.Hi} {
			if bound != nil {
				c.cutAt(f.Minus(b.Point[v], poly.Rat(bound)).Num())
			}
		}
	}
}

// cutAtStabilityChanges adds the values at which an eigenvalue can reach the border of stability, or
// returns why that cannot be done.
func (c *component) cutAtStabilityChanges() error {
	s, f, discrete := c.system, c.system.Field, c.problem.model.Discrete
	if c.problem.structure.Delayed {
		return errDelayed
	}
	r := s.Reader(c.branch.Point)
	full, err := s.Jacobian(r, s.All())
	if err != nil || r.OnSwitch {
		return errUndecided
	}
	jacobian := s.Reduce(full)
	for i, row := range jacobian {
		if discrete { // the map is the identity plus the changes
			row[i] = f.Plus(row[i], field.Int(1))
		}
		for j, entry := range row {
			if !c.isAlgebraic(entry) {
				return errParameter
			}
			c.cutAt(entry.Den())
			if c.vanishes(entry.Num()) { // a plain zero may split the matrix into blocks
				row[j] = poly.Frac{}
			}
		}
	}
	for _, block := range jacobian.Blocks() {
		coefficients := f.CharPoly(jacobian.Part(block))
		if discrete {
			coefficients = matrix.ToHalfPlane(f, coefficients)
		}
		if !c.cutAtCrossings(coefficients) {
			return errUndecided
		}
	}
	c.jacobian = jacobian
	return nil
}

// cutAtCrossings adds the values at which a polynomial, given from its constant term up, can have a root
// on the imaginary axis or at infinity. It reports whether those are all the changes of stability.
//
// The last Hurwitz determinant but one is zero where two roots add up to zero (Orlando 1911). That includes
// neutral saddles, which change no count.
func (c *component) cutAtCrossings(k []poly.Frac) bool {
	// Roots that stay at zero or at infinity cross nothing.
	for len(k) > 1 && c.vanishes(k[0].Num()) {
		k = k[1:]
	}
	for len(k) > 1 && c.vanishes(k[len(k)-1].Num()) {
		k = k[:len(k)-1]
	}
	degree := len(k) - 1
	c.cutAt(k[0].Num())
	c.cutAt(k[degree].Num())
	if degree < 2 {
		return true
	}
	hurwitz := matrix.NewMatrix(degree - 1)
	for i, row := range hurwitz {
		for j := range row {
			if power := degree - (2*j - i + 1); power >= 0 && power <= degree {
				row[j] = k[power]
			}
		}
	}
	determinant := c.system.Field.Det(hurwitz).Num()
	c.cutAt(determinant)
	// A pair that always adds up to zero can leave the axis only through zero, if it is alone.
	return degree == 2 || !c.vanishes(determinant)
}
