package equilibria

// Many endemic states have no rational formula, but are given by a root of a polynomial. This file
// describes them: with a square root where it is known which root is meant, and otherwise by the polynomial
// itself. Coefficients run from the constant term up.

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Root is a polynomial with one equilibrium for each real root that makes the point feasible.
type Root struct {
	Name         string
	Coefficients []*ast.Expr // from the highest power down
	// Meaning is what the root is in terms of the compartments, if it is not one of them.
	Meaning *ast.Expr
	// Counts are what Descartes' rule of signs says about its positive roots.
	Counts []Count
}

// withRoot describes a branch that rests on a root of a polynomial.
func (d describer) withRoot() []Equilibrium {
	s, f, b := d.system, d.field, d.branch
	bounds := d.bounds()
	if s.Prover.Impossible(slices.Concat(s.Given, d.rootConditions(bounds))...) {
		return nil
	}
	k := d.coefficients()
	quadratic, hasSoleRoot := s.SolePositiveRoot(b)
	isPureSquare := len(k) == 3 && k[1].IsZero()
	switch {
	case hasSoleRoot && f.SignOf(k[2]) == field.Positive:
		return d.byLargerRoot(k, quadratic[0], bounds)
	case isPureSquare && f.VarSigns(b.Root) == field.AnySign && len(b.Free) == 0:
		return d.byBothSquareRoots(k, bounds)
	}
	return []Equilibrium{d.byPolynomial(k, bounds)}
}

// rootConditions returns all that holds of a feasible root.
func (d describer) rootConditions(bounds bounds) []prove.Atom {
	return slices.Concat(bounds.all(), d.region, []prove.Atom{{Poly: d.branch.Minimal, Signs: field.Zero}})
}

// maxUnnamedFormula is the size of a quadratic formula above which its coefficients get names.
const maxUnnamedFormula = 70

// byLargerRoot describes a quadratic whose smaller root is never feasible. The larger is positive exactly
// if the constant term is negative.
func (d describer) byLargerRoot(k []poly.Frac, constant poly.Poly, bounds bounds) []Equilibrium {
	s := d.system
	signs := field.NonPositive
	if len(bounds.root) > 0 {
		signs = field.Negative
	}
	exists, possible := d.notation.Simplify(s.Given, []prove.Atom{{Poly: constant, Signs: signs}})
	if !possible {
		return nil
	}
	if s.Size(k[0])+2*s.Size(k[1])+2*s.Size(k[2]) > maxUnnamedFormula { // two of them stand in it twice
		k = d.named(k)
	}
	return []Equilibrium{d.byFormula(s.QuadraticFormula(k), exists, bounds)}
}

// byBothSquareRoots describes the two solutions of k[2]*z^2 + k[0] = 0, where z may have either sign.
func (d describer) byBothSquareRoots(k []poly.Frac, bounds bounds) []Equilibrium {
	s, f := d.system, d.field
	square := d.notation.Best(f.Over(k[0].Neg(), k[2]))
	exists, possible := d.notation.Simplify(s.Given, []prove.Atom{s.Prover.Is(square, field.Positive)})
	if !possible {
		return nil
	}
	oneSide := func(formula *ast.Expr, sign int) Equilibrium {
		e := d.byFormula(formula, exists, bounds)
		e.Exists = append(e.Exists, prove.Atom{Poly: poly.Variable(d.branch.Root), Signs: field.SignsOf(sign)})
		e.Conjugate = float64(sign)
		return e
	}
	root := ast.New(ast.OpSqrt, f.Write(square))
	return []Equilibrium{oneSide(root, 1), oneSide(ast.Neg(root), -1)}
}

// byFormula describes the branch with a formula for its root, which is feasible where exists holds.
func (d describer) byFormula(formula *ast.Expr, exists []prove.Atom, bounds bounds) Equilibrium {
	f, root := d.field, d.branch.Root
	compartment := slices.Index(d.system.States, root)
	if compartment < 0 {
		symbol := field.Symbol{Kind: field.Opaque, Stem: d.notation.ForceStem(), Expr: formula, Varies: true}
		d.names[root] = field.Of(f.Declare(symbol))
	}
	e := d.equilibrium(slices.Concat(exists, d.rootConditions(bounds)))
	if compartment >= 0 {
		e.Point[compartment] = f.Publish(formula)
	}
	e.FeasibleIf = ast.And(d.notation.Condition(exists), d.remainingRanges(bounds, exists))
	return e
}

// byPolynomial describes the branch in terms of a root that is only named.
func (d describer) byPolynomial(k []poly.Frac, bounds bounds) Equilibrium {
	f, b := d.field, d.branch
	z := d.rootSymbol()
	compartment := slices.Index(d.system.States, b.Root)
	if compartment < 0 {
		d.names[b.Root] = field.Of(z)
	}
	e := d.equilibrium(d.rootConditions(bounds))
	named := d.named(k)
	e.Root = &Root{Name: f.Symbol(z).Name, Counts: d.counts(k, named)}
	for _, c := range slices.Backward(named) {
		e.Root.Coefficients = append(e.Root.Coefficients, f.Show(c))
	}
	if compartment >= 0 {
		e.Point[compartment] = ast.Name(e.Root.Name)
	} else if force, ok := b.Forces[b.Root]; ok {
		e.Root.Meaning = f.Show(d.withDefinitions(force))
	}
	rootRange := f.Symbol(b.Root).Range
	rootRange.LoOpen = rootRange.LoOpen || len(bounds.root) > 0
	e.FeasibleIf = ast.And(rootRange.Condition(ast.Name(e.Root.Name)), d.remainingRanges(bounds, nil))
	return e
}

// rootSymbol returns the one name that the roots of all equilibria share.
func (d describer) rootSymbol() poly.Var {
	const (
		key     = "#root" // which is no name of any model
		typical = 0.01    // a root is mostly a small share or rate, so 1 - z reads better than z - 1
	)
	if v, ok := d.field.Lookup(key); ok {
		return v
	}
	v := d.field.Declare(field.Symbol{Name: d.field.FreshName("z"), Varies: true, Typical: typical})
	d.field.AlsoName(v, key)
	return v
}

// withDefinitions puts the user's names in place of the sums of compartments that x is multiplied or divided by.
func (d describer) withDefinitions(x poly.Frac) poly.Frac {
	s, f := d.system, d.field
	for _, def := range s.Model.Definitions {
		sum, err := s.Reader(nil).Read(s.Fold(def.Expr))
		if err != nil || !f.Varies(sum) {
			continue
		}
		name := field.Of(f.Rename(sum, field.Symbol{Expr: ast.Name(def.Name)}))
		if below := f.Times(x, f.Over(sum, name)); below.Len() < x.Len() {
			x = below
		} else if above := f.Times(x, f.Over(name, sum)); above.Len() < x.Len() {
			x = above
		}
	}
	return x
}

// remainingRanges returns the ranges of the compartments that are not proved to follow from the others
// and that of the root, and the region of the system's piece.
func (d describer) remainingRanges(bounds bounds, exists []prove.Atom) *ast.Expr {
	s := d.system
	bounds.compartments = slices.Clone(bounds.compartments)
	known := slices.Concat(s.Given, exists, []prove.Atom{{Poly: d.branch.Minimal, Signs: field.Zero}})
	var conditions []*ast.Expr
	for i, c := range s.Model.Compartments {
		// A bound that follows from the rest stays out, so that two cannot be dropped for each other's sake.
		own := bounds.compartments[i]
		bounds.compartments[i] = nil
		rest := slices.Concat(known, bounds.all())
		if !slices.ContainsFunc(own, func(a prove.Atom) bool { return !s.Prover.Implies(rest, a) }) {
			continue
		}
		bounds.compartments[i] = own
		r := c.Range
		r.LoOpen = r.LoOpen || own[0].Signs&field.Zero == 0
		conditions = append(conditions, r.Condition(ast.Name(c.Name)))
	}
	for _, condition := range s.Region {
		conditions = append(conditions, d.field.Publish(condition))
	}
	return ast.And(conditions...)
}

// coefficients returns those of the branch's polynomial, scaled to be short, and with the leading one
// positive if it can be.
func (d describer) coefficients() []poly.Frac {
	f, b := d.field, d.branch
	var k []poly.Frac
	for _, c := range b.Minimal.Coeffs(b.Root) {
		k = append(k, d.notation.Best(c.Frac()))
	}
	lead, scale := k[len(k)-1], field.Int(1)
	signs := f.SignOf(lead)
	if signs.Within(field.NonPositive) || signs == field.AnySign && f.PrefersNegative(lead.Num()) {
		scale = scale.Neg()
	}
	var common poly.Poly
	for _, c := range k {
		common = f.GCD(common, c.Num())
	}
	if f.Sign(common) == field.Positive {
		scale = f.Over(scale, common.Frac())
	}
	for i := range k {
		k[i] = d.notation.Short(f.Times(k[i], scale))
	}
	return k
}

// maxUnnamedCoefficient is the size of a coefficient that is hardly longer than a name would be.
const maxUnnamedCoefficient = 9

// named returns the coefficients with names such as a2, a1 and a0 for the long ones.
func (d describer) named(k []poly.Frac) []poly.Frac {
	f, stem := d.field, d.field.NextStem()
	named := slices.Clone(k)
	for i, c := range slices.Backward(k) {
		if d.system.Size(c) > maxUnnamedCoefficient {
			named[i] = field.Of(f.Rename(c, field.Symbol{Name: f.FreshName(stem + strconv.Itoa(i))}))
			f.Show(named[i]) // so that they enter the glossary in this order
		}
	}
	return named
}
