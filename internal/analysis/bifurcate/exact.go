package bifurcate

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
// parameter and in a root of one polynomial. Between its critical values it is a stack of sheets,
// one for each real root, none of which changes its feasibility or stability.
type component struct {
	*problem
	sys *exact.System
	exact.Branch
	varied   poly.Var
	free     []int
	jacobian matrix.Matrix // nil unless the critical values include every change of stability
	cuts     []*algebraic.Root
}

// maxExactCompartments is the size above which algebra is not tried.
const maxExactCompartments = 30

// solveExactly returns every feasible curve, or the reason that algebra cannot.
func (p *problem) solveExactly(limit budget.Work, d *Diagram) (curves []*curve, err error) {
	if len(p.floor) > maxExactCompartments {
		return nil, budget.ErrSpent
	}
	meter := budget.New(p.ctx, budget.Unlimited)
	var components []*component
	if spent := meter.Try(limit/2, func() { components, err = p.components(meter, d) }); spent != nil || err != nil {
		return nil, cmp.Or(spent, err)
	}
	for k, c := range components {
		var gap error
		spent := meter.Try((limit-meter.Used())/budget.Work(1+min(len(components)-k, 2)), func() { gap = c.cutAtStabilityChanges() })
		d.PointGap = cmp.Or(d.PointGap, gap, spent)
	}
	if spent := meter.Try(limit, func() {
		for _, c := range components {
			curves = append(curves, c.curves()...)
		}
	}); spent != nil {
		return nil, spent
	}
	var samples []sample
	for _, c := range curves {
		for _, a := range c.arcs {
			samples = append(samples, a.samples...)
		}
	}
	p.measure(samples)
	return curves, nil
}

func (p *problem) components(meter *budget.Meter, d *Diagram) ([]*component, error) {
	st := p.structure
	if p.transit {
		st = structure.Of(meter, p.steady)
	}
	s, err := exact.AtValues(meter, st, exact.Down, p.name())
	if err != nil {
		return nil, err
	}
	branches, err := equilibria.Branches(s, nil)
	if err != nil {
		return nil, err
	}
	varied, _ := s.Field.Lookup(p.name())
	var components []*component
	for _, b := range branches {
		c := &component{problem: p, sys: s, Branch: b, varied: varied}
		if len(b.Free) > 0 && !c.pickMember() {
			d.BranchGap = errFamily
			continue
		}
		if len(b.Free) > 0 && !c.holdsStart() {
			d.BranchGap = errMember
		}
		if !c.isAlgebraic(c.Minimal.Frac()) || slices.ContainsFunc(s.States, func(v poly.Var) bool { return !c.isAlgebraic(c.Point[v]) }) {
			return nil, errParameter
		}
		c.cutAtFoldsAndBounds()
		components = append(components, c)
	}
	return components, nil
}

// pickMember puts the initial values in place of the compartments that span a family.
func (c *component) pickMember() bool {
	s, start := c.sys, exact.Point{}
	if c.HasRoot() || !s.Model.HasInitialValues() {
		return false
	}
	for i, v := range s.States {
		if slices.Contains(c.Free, v) {
			value, err := s.Reader(nil).Read(ast.Named(ast.OpInitial, s.Model.Compartments[i].Name))
			if err != nil {
				return false
			}
			start[v], c.free = value, append(c.free, i)
		}
	}
	for _, v := range s.States {
		var defined bool
		if c.Point[v], defined = s.Field.Substitute(c.Point[v], start); !defined {
			return false
		}
	}
	return true
}

// holdsStart reports whether the member that was picked is the initial state without its infected, whom
// the conserved sums put elsewhere. Any other member only shares some coordinates with the start.
func (c *component) holdsStart() bool {
	s := c.sys
	for i, v := range s.States {
		if s.IsInfected(i) {
			if !c.Point[v].IsZero() {
				return false
			}
			continue
		}
		start, err := s.Reader(nil).Read(ast.Named(ast.OpInitial, s.Model.Compartments[i].Name))
		if slices.Contains(s.Kept(), i) && (err != nil || !s.Field.Same(start, c.Point[v])) {
			return false
		}
	}
	return true
}

func (c *component) isAlgebraic(x poly.Frac) bool {
	return !slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return v != c.varied && (!c.HasRoot() || v != c.Root) })
}

// vanishes reports whether q is zero all along the component.
func (c *component) vanishes(q poly.Poly) bool {
	return q.IsZero() || c.HasRoot() && q.Has(c.Root) && c.sys.Field.PseudoRem(q, c.Minimal, c.Root).IsZero()
}

// cutAt adds the values in the range at which q is zero on some sheet, unless it is zero on all.
func (c *component) cutAt(q poly.Poly) {
	f := c.sys.Field
	if c.HasRoot() && q.Has(c.Root) {
		q = f.Resultant(c.Minimal, f.PseudoRem(q, c.Minimal, c.Root), c.Root)
	}
	if q.IsConst() {
		return
	}
	for _, root := range algebraic.RealRoots(f.Meter, prove.Univariate(q, c.varied)) {
		if k, found := slices.BinarySearchFunc(c.cuts, root, (*algebraic.Root).Compare); !found && k > 0 && k < len(c.cuts) {
			c.cuts = slices.Insert(c.cuts, k, root)
		}
	}
}

func (c *component) cutAtFoldsAndBounds() {
	f, axis := c.sys.Field, c.axis
	// A margin shows what happens at the very ends, unless the model means nothing beyond them.
	margin := new(big.Rat).Sub(axis.Hi, axis.Lo)
	if c.log {
		margin.Set(axis.Lo)
	}
	margin.Quo(margin, big.NewRat(1_000_000, 1))
	for _, end := range []*big.Rat{new(big.Rat).Sub(axis.Lo, margin), axis.Lo, axis.Hi, new(big.Rat).Add(axis.Hi, margin)} {
		if end == axis.Lo || end == axis.Hi || c.model.Parameters[c.parameter].Range.Contains(end) {
			c.cuts = append(c.cuts, algebraic.Rational(f.Meter, end))
		}
	}
	if c.HasRoot() {
		c.cutAt(c.Minimal.Coeffs(c.Root)[c.Minimal.Degree(c.Root)])
		c.cutAt(f.Derivative(c.Minimal, c.Root))
	}
	for i, v := range c.sys.States {
		c.cutAt(c.Point[v].Den())
		r := c.model.Compartments[i].Range
		for _, bound := range []*big.Rat{r.Lo, r.Hi} {
			if bound != nil {
				c.cutAt(f.Minus(c.Point[v], poly.Rat(bound)).Num())
			}
		}
	}
}

// cutAtStabilityChanges adds the values at which an eigenvalue can reach the border of stability.
// It returns why that cannot be done.
func (c *component) cutAtStabilityChanges() error {
	s, f := c.sys, c.sys.Field
	if c.structure.Delayed {
		return errDelayed
	}
	r := s.Reader(c.Point)
	full, err := s.Jacobian(r, s.All())
	if err != nil || r.OnSwitch {
		return errUndecided
	}
	jacobian := s.Reduce(full)
	for i, row := range jacobian {
		if c.model.Discrete {
			row[i] = f.Plus(row[i], field.Int(1))
		}
		for j, entry := range row {
			if !c.isAlgebraic(entry) {
				return errParameter
			}
			if c.cutAt(entry.Den()); c.vanishes(entry.Num()) {
				row[j] = poly.Frac{}
			}
		}
	}
	for _, block := range jacobian.Blocks() {
		k := f.CharPoly(jacobian.Part(block))
		if c.model.Discrete {
			k = matrix.ToHalfPlane(f, k)
		}
		if !c.cutAtCrossings(k) {
			return errUndecided
		}
	}
	c.jacobian = jacobian
	return nil
}

// cutAtCrossings adds the values at which a polynomial, given from its constant term up, can have a
// root on the imaginary axis or at infinity. The last Hurwitz determinant but one is zero where two
// roots add up to zero (Orlando 1911). That includes neutral saddles, which change no count.
func (c *component) cutAtCrossings(k []poly.Frac) bool {
	f := c.sys.Field
	for len(k) > 1 && c.vanishes(k[0].Num()) {
		k = k[1:]
	}
	for len(k) > 1 && c.vanishes(k[len(k)-1].Num()) {
		k = k[:len(k)-1]
	}
	n := len(k) - 1
	c.cutAt(k[0].Num())
	c.cutAt(k[n].Num())
	if n < 2 {
		return true
	}
	hurwitz := matrix.NewMatrix(n - 1)
	for i, row := range hurwitz {
		for j := range row {
			if power := n - (2*j - i + 1); power >= 0 && power <= n {
				row[j] = k[power]
			}
		}
	}
	determinant := f.Det(hurwitz).Num()
	c.cutAt(determinant)
	// A pair that always adds up to zero can leave the axis only through zero, if it is alone.
	return n == 2 || !c.vanishes(determinant)
}
