// Package stability finds, for generic parameters, the eigenvalues of an equilibrium and the
// condition that it is stable. A condition is left out only if it is proved to hold.
package stability

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Case is an equilibrium, and what is known where it exists.
type Case struct {
	exact.Branch
	Given []prove.Atom
	// Open allows compartments to stay symbols, which needs rates that are rational in them.
	Open bool
}

// A Result is what linearisation says. Its expressions are published.
type Result struct {
	Eigenvalues []*ast.Expr
	// Pairs are the roots (Sum ± sqrt(Radicand))/2 of short quadratic factors.
	Pairs []Pair
	// Polynomials are the other factors of the characteristic polynomial.
	Polynomials []Polynomial
	// Unlisted counts the eigenvalues that none of those gives.
	Unlisted int
	// Condition is when the equilibrium, if it exists, is stable, or nil if that was not found.
	// The zero eigenvalues along a family are left out of it.
	Condition *ast.Expr
	// InNumbers is the same in the names of reproduction numbers that have no formula, or nil.
	InNumbers *ast.Expr
	// Neutral says that the condition is false because an eigenvalue always lies on the border.
	Neutral bool
	// Borderline says that it is false because an eigenvalue lies on the border or beyond it, and that
	// it is not known which.
	Borderline bool
}

// A Pair is two eigenvalues.
type Pair struct {
	Sum, Radicand *ast.Expr
	// Square is nil unless Sum is zero. The eigenvalues are then ± sqrt(Square).
	Square *ast.Expr
}

// A Polynomial is monic, with its other coefficients from the highest power down.
type Polynomial struct{ Coefficients []*ast.Expr }

// Limits on the degrees for which conditions are sought, and on the length of formulas.
const (
	maxInterior = 4  // where no compartment is zero
	maxDegree   = 10 // elsewhere
	shortSize   = 70
)

type analyst struct {
	*notation.Notation
	Case
	Given     []prove.Atom
	z         poly.Var
	positive  []prove.Atom // compartments that are
	equations []prove.Atom // the rates, in the compartments' symbols
	zeros     int          // eigenvalues along the family that are still to be met
	result    Result
	atoms     []prove.Atom // conditions in closed form
	named     []*ast.Expr  // and those in named coefficients
	unknown   bool
}

// Of analyses an equilibrium.
func Of(n *notation.Notation, c Case) Result {
	a := &analyst{Notation: n, Case: c, Given: c.Given, zeros: len(c.Free), z: n.Field.Declare(field.Symbol{Expr: ast.Name("z")})}
	region, _ := n.RegionAt(c.Point)
	if slices.ContainsFunc(region, func(bound prove.Atom) bool { return n.Field.IsZero(bound.Poly) }) {
		return Result{Unlisted: len(n.Kept())} // it lies on a switch, and has no linearisation
	}
	a.findPositive()
	jacobian, kept, ok := a.linearise()
	if !ok {
		return Result{Unlisted: len(n.Kept())}
	}
	var belowOne []*ast.Expr
	var postponed []func()
	for _, block := range jacobian.Blocks() {
		compartments := make([]int, len(block))
		for k, i := range block {
			compartments[k] = kept[i]
		}
		m := jacobian.Part(block)
		if name, ok := a.numberWithoutFormula(m, compartments); ok {
			belowOne = append(belowOne, ast.New(ast.OpLt, ast.Name(name), ast.Int(1)))
			postponed = append(postponed, func() { a.block(m, compartments) })
		} else {
			a.block(m, compartments)
		}
	}
	if a.result.Condition = a.condition(); postponed == nil {
		return a.result
	}
	if others := a.result.Condition; others != nil {
		a.result.InNumbers = ast.And(append([]*ast.Expr{others}, belowOne...)...)
	}
	for _, judge := range postponed {
		judge()
	}
	a.result.Condition = a.condition()
	return a.result
}

// condition returns when the blocks so far are stable, or nil.
func (a *analyst) condition() *ast.Expr {
	atoms, possible := a.Simplify(a.Given, a.atoms)
	switch {
	case !possible:
		return field.Truth(false)
	case a.unknown:
		return nil
	}
	return ast.And(append([]*ast.Expr{a.Condition(atoms)}, a.named...)...)
}

// block finds the eigenvalues and the conditions of one diagonal block.
func (a *analyst) block(m matrix.Matrix, compartments []int) {
	f := a.Field
	settled := len(m) > 1 && (a.byReproductionNumber(m, compartments) || a.byMinors(m))
	limit := maxDegree
	if settled || len(a.Kept()) > maxInterior && !slices.ContainsFunc(a.States, func(v poly.Var) bool { return a.Point[v].IsZero() }) {
		limit = maxInterior
	}
	if a.Model.Discrete {
		for i := range m {
			m[i][i] = f.Plus(m[i][i], field.Int(1))
		}
	}
	var factors [][]poly.Frac
	if len(m) <= limit+2 {
		// Without the polynomial in time, its eigenvalues are unlisted.
		_ = f.Meter.Try(min(f.Meter.Left()/3, budget.Second/4), func() { factors = a.factors(m) })
	}
	a.result.Unlisted += len(m)
	for _, k := range factors {
		if len(k)-1 <= limit && f.Meter.Try(f.Meter.Left()/2, func() { a.factor(k, m, settled) }) == nil {
			a.result.Unlisted -= len(k) - 1
		} else if !settled {
			a.unknown = true
		}
	}
	a.unknown = a.unknown || factors == nil && !settled
}

// factors splits the characteristic polynomial as far as it can be afforded.
func (a *analyst) factors(m matrix.Matrix) [][]poly.Frac {
	f := a.Field
	if len(m) == 1 {
		return [][]poly.Frac{{m[0][0].Neg(), field.Int(1)}}
	}
	factors := matrix.Factors(f, m, a.z, false)
	if slices.ContainsFunc(factors, func(k []poly.Frac) bool { return len(k) > 2 }) {
		_ = f.Meter.Try(25*budget.Millisecond, func() {
			if more := matrix.Factors(f, m, a.z, true); len(more) > len(factors) {
				factors = a.abbreviated(more, f.CharPoly(m))
			}
		})
	}
	return factors
}

// byReproductionNumber uses that a strain dies out exactly when its number is below 1.
func (a *analyst) byReproductionNumber(m matrix.Matrix, compartments []int) bool {
	strain, ok := a.strainOf(compartments)
	if !ok || !strain.Closed || !a.isSplit(m, strain) {
		return false
	}
	a.atoms = append(a.atoms, prove.Atom{Poly: a.Field.Sub(poly.Variable(strain.Threshold), poly.Int(1)), Signs: field.Negative})
	return true
}

// numberWithoutFormula returns the name of a reproduction number that decides a block but has no closed form.
func (a *analyst) numberWithoutFormula(m matrix.Matrix, compartments []int) (name string, decides bool) {
	strain, ok := a.strainOf(compartments)
	if ok && !strain.Closed {
		// What is not proved in time decides nothing.
		_ = a.Field.Meter.Try(a.Field.Meter.Left()/3, func() { decides = a.isSplit(m, strain) })
	}
	return strain.Name, decides
}

func (a *analyst) strainOf(compartments []int) (reproduction.Strain, bool) {
	for k := 0; a.R0 != nil && k < len(a.R0.Strains); k++ {
		if strain := a.R0.Strains[k]; slices.Equal(strain.Compartments, compartments) {
			return strain, true
		}
	}
	return reproduction.Strain{}, false
}

// isSplit reports whether m is the strain's F - V, with F not negative and V a regular M-matrix,
// as Theorem 2 of van den Driessche and Watmough (2002) needs.
func (a *analyst) isSplit(m matrix.Matrix, strain reproduction.Strain) bool {
	f := a.Field
	if !a.isMetzler(m) {
		return false
	}
	negated := matrix.NewMatrix(len(m))
	for i := range m {
		for j := range m {
			negated[i][j] = strain.V[i][j].Neg()
			if !f.Same(a.close(m[i][j]), f.Minus(strain.F[i][j], strain.V[i][j])) || !a.holds(strain.F[i][j], field.NonNegative) {
				return false
			}
		}
	}
	return a.isMetzler(negated) && a.boundedBelow(negated) && !slices.ContainsFunc(negated.Blocks(), func(block []int) bool {
		return slices.ContainsFunc(matrix.Minors(f, negated.Part(block)), func(x poly.Frac) bool { return !a.holds(x, field.Positive) })
	})
}

// boundedBelow reports, in discrete time, whether no diagonal entry of the map is negative.
func (a *analyst) boundedBelow(m matrix.Matrix) bool {
	for i := 0; a.Model.Discrete && i < len(m); i++ {
		if !a.holds(a.Field.Plus(m[i][i], field.Int(1)), field.NonNegative) {
			return false
		}
	}
	return true
}

func (a *analyst) holds(x poly.Frac, signs field.Signs) bool {
	return a.Prover.Implies(a.Given, a.Prover.Is(x, signs))
}

func (a *analyst) byMinors(m matrix.Matrix) bool {
	if len(m) < 3 || a.zeros > 0 || !a.isMetzler(m) || !a.boundedBelow(m) {
		return false
	}
	var atoms []prove.Atom
	if a.Field.Meter.Try(a.Field.Meter.Left()/3, func() {
		for _, minor := range matrix.Minors(a.Field, m) {
			if form, proved := a.prove(minor); !proved {
				atoms = append(atoms, a.Prover.Is(form, field.Positive))
			}
		}
	}) != nil {
		return false
	}
	a.atoms = append(a.atoms, atoms...)
	return true
}

// prove tries to show that x is positive wherever the equilibrium exists. If it cannot, it returns
// the best form of x.
func (a *analyst) prove(x poly.Frac) (form poly.Frac, proved bool) {
	f, p := a.Field, a.Prover
	if !f.Varies(x) {
		form = a.Best(x)
		return form, a.holds(form, field.Positive)
	}
	p.Effort /= 4
	open := p.Is(x, field.Positive)
	if p.Implies(slices.Concat(a.System.Given, a.positive), open) {
		return x, true
	}
	form, refuted := x, false
	_ = f.Meter.Try(2*a.Prover.Effort, func() {
		closed := a.Best(a.close(x))
		if a.Size(closed) <= max(a.Size(x), shortSize) && !a.holdsRoot(closed) {
			form = closed
		}
		goal := p.Is(closed, field.Positive)
		refuted = p.Example(append(slices.Clip(a.Given), goal.Not()), 64) != nil
		proved = !refuted && a.Prover.Implies(a.Given, goal)
	})
	if proved || refuted {
		return form, proved
	}
	// With the compartments as positive symbols, the equilibrium equations give parameters instead.
	return form, a.Prover.Implies(slices.Concat(a.System.Given, a.positive, a.equations), open)
}

// factor lists the roots of one factor of a block's polynomial, and notes its conditions unless its block's are settled.
func (a *analyst) factor(k []poly.Frac, block matrix.Matrix, settled bool) {
	f, degree := a.Field, len(k)-1
	for a.zeros > 0 && degree > 0 && a.hasNeutralRoot(k) {
		k, degree, a.zeros = divide(f, k, []poly.Frac{a.neutral().Neg(), field.Int(1)}), degree-1, a.zeros-1
		a.result.Eigenvalues = append(a.result.Eigenvalues, f.Write(a.neutral()))
	}
	if degree == 0 {
		return
	}
	if settled && degree > 2 && slices.ContainsFunc(k, func(c poly.Frac) bool { return a.Field.Weight(c) > shortSize }) {
		a.result.Unlisted += degree
		return
	}
	named := a.list(k, block)
	if settled {
		return
	}
	written := matrix.Criteria(f, named, a.Model.Discrete)
	var criteria []poly.Frac
	if degree > maxInterior || f.Meter.Try(200*budget.Millisecond, func() { criteria = matrix.Criteria(f, k, a.Model.Discrete) }) != nil {
		criteria = nil
	}
	for i, criterion := range written {
		if criteria != nil {
			form, proved := a.prove(criteria[i])
			if proved {
				continue
			}
			if form = a.withoutKnownFactors(form); form.IsZero() || degree == 1 || a.Size(form) <= shortSize && !a.isOpen(form) {
				if form.IsZero() {
					a.explainZeroCriterion(k)
				}
				a.atoms = append(a.atoms, a.Prover.Is(form, field.Positive))
				continue
			}
		}
		a.named = append(a.named, f.Publish(a.Prover.Write(a.Prover.Is(criterion, field.Positive))))
	}
}

// explainZeroCriterion notes where the roots of a factor lie, given that one of its criteria is zero
// for all values. That rules out stability, but a saddle whose eigenvalues add up to zero does it too.
func (a *analyst) explainZeroCriterion(k []poly.Frac) {
	f, degree := a.Field, len(k)-1
	if a.Model.Discrete {
		k = matrix.ToHalfPlane(f, k)
	}
	isZero := func(x poly.Frac) bool { return a.close(x).IsZero() }
	isPositive := func(x poly.Frac) bool {
		_, proved := a.prove(x)
		return proved
	}
	// Coefficients of opposite signs need a root beyond the border.
	opposesLead := func(c poly.Frac) bool { return !c.IsZero() && isPositive(f.Times(c, k[degree]).Neg()) }
	switch {
	case isZero(k[0]) || isZero(k[degree]):
		a.result.Neutral = true
	case slices.ContainsFunc(k[:degree], opposesLead):
	case degree == 2 && isPositive(f.Times(k[0], k[2])):
		a.result.Neutral = true
	default:
		a.result.Borderline = true
	}
}

// withoutKnownFactors returns something with the sign of x, and short and in the parameters alone if it can.
func (a *analyst) withoutKnownFactors(x poly.Frac) poly.Frac {
	f := a.Field
	if x.IsZero() || x.Len() > 40 || !a.isOpen(x) {
		return x
	}
	p := a.Prover
	p.Effort /= 8
	strip := func(x poly.Frac, given []prove.Atom) poly.Frac {
		atom := p.WithoutKnownFactors(given, p.Is(x, field.Positive))
		if atom.Signs == field.Negative {
			return atom.Poly.Neg().Frac()
		}
		return atom.Poly.Frac()
	}
	x = strip(x, a.positive)
	if a.isOpen(x) && !a.HasRoot() {
		_ = f.Meter.Try(a.Prover.Effort, func() {
			if closed := a.close(x); !closed.IsZero() && closed.Len() < 100 {
				if closed = a.Best(strip(closed, a.Given)); a.Size(closed) <= max(a.Size(x), shortSize) {
					x = closed
				}
			}
		})
	}
	return x
}

// isOpen reports whether x holds a compartment that is not free.
func (a *analyst) isOpen(x poly.Frac) bool {
	return slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return a.Field.IsVarying(v) && !slices.Contains(a.Free, v) })
}

// neutral returns the eigenvalue along a family.
func (a *analyst) neutral() poly.Frac {
	if a.Model.Discrete {
		return field.Int(1)
	}
	return poly.Frac{}
}

func (a *analyst) hasNeutralRoot(k []poly.Frac) bool {
	var value poly.Frac
	for _, c := range slices.Backward(k) {
		value = a.Field.Plus(a.Field.Times(value, a.neutral()), c)
	}
	return a.close(value).IsZero()
}

// divide returns the quotient of monic polynomials, whose remainder is known to be zero.
func divide(f *field.Field, k, by []poly.Frac) []poly.Frac {
	rest, degree := slices.Clone(k), len(by)-1
	for i := len(k) - 1; i > degree; i-- {
		for j := range degree {
			rest[i-degree+j] = f.Minus(rest[i-degree+j], f.Times(rest[i], by[j]))
		}
	}
	return rest[degree:]
}

// abbreviated returns the factors of whole, which were found with its abbreviations written out,
// with those back in the last and longest.
func (a *analyst) abbreviated(factors [][]poly.Frac, whole []poly.Frac) [][]poly.Frac {
	slices.SortStableFunc(factors, func(x, y []poly.Frac) int { return len(x) - len(y) })
	last := len(factors) - 1
	for _, k := range factors[:last] {
		whole = divide(a.Field, whole, k)
	}
	if len(whole) > 2 {
		factors[last] = whole
	}
	return factors
}
