package stability

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Case is an equilibrium of a system, and what is known where it exists.
type Case struct {
	System *exact.System
	Branch exact.Branch
	// Given are the system's assumptions, and the conditions for the equilibrium to exist.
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
	// Neutral says that the condition is false because an eigenvalue always lies on the border of stability.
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

// Beyond these limits the results are too long to read, and too dear to find.
const (
	// maxDegree is the highest degree of a factor that is listed.
	maxDegree = 10
	// maxFullDegree is the highest of one whose conditions are written out in full. It is also the limit
	// for listing where no compartment is zero, since the Jacobian is then dense and its entries are long.
	maxFullDegree = 4
	// spareRows is by how much a block may exceed such a limit, as linear factors often split off.
	spareRows = 2
	// shortSize is the size of a formula that fits well on a line.
	shortSize = 70
)

// The most work for the characteristic polynomial of one block.
const (
	factorWork   = budget.Second / 4
	refactorWork = 25 * budget.Millisecond // for a second try, with the abbreviations written out
)

// An analyst holds the work on one equilibrium.
type analyst struct {
	system   *exact.System
	field    *field.Field
	notation exact.Notation
	strains  []reproduction.Strain
	branch   exact.Branch
	given    []prove.Atom // as in Case
	mayOpen  bool         // Case.Open
	z        poly.Var     // the variable of characteristic polynomials

	// These are the facts for proofs about open forms.
	positive  []prove.Atom // the compartments that are positive wherever the equilibrium exists
	equations []prove.Atom // that the rates are zero

	// neutralLeft counts the neutral eigenvalues, one for each free compartment, that are still to be met.
	neutralLeft int
	result      Result
	// The condition so far is the conjunction of atoms, which can be simplified together, and of written,
	// which are in named coefficients. It is incomplete if a block could not be judged.
	atoms      []prove.Atom
	written    []*ast.Expr
	incomplete bool
}

// A block is a diagonal block of the Jacobian, with the compartments of its rows.
type block struct {
	matrix       matrix.Matrix
	compartments []int
}

// Of analyses an equilibrium. The reproduction number r0 may be nil.
func Of(c Case, r0 *reproduction.Number, notation exact.Notation) Result {
	s, f := c.System, c.System.Field
	a := &analyst{
		system:      s,
		field:       f,
		notation:    notation,
		branch:      c.Branch,
		given:       c.Given,
		mayOpen:     c.Open,
		z:           f.Declare(field.Symbol{Expr: ast.Name("z")}),
		neutralLeft: len(c.Branch.Free),
	}
	if r0 != nil {
		a.strains = r0.Strains
	}
	region, _ := s.RegionAt(c.Branch.Point)
	if slices.ContainsFunc(region, func(bound prove.Atom) bool { return f.IsZero(bound.Poly) }) {
		return Result{Unlisted: len(s.Kept())} // it lies on a switch, and has no linearisation
	}
	a.findPositive()
	jacobian, kept, ok := a.linearise()
	if !ok {
		return Result{Unlisted: len(s.Kept())}
	}
	// A block whose reproduction number has no formula is judged last, so that the condition can first be
	// given in that number's name.
	var belowOne []*ast.Expr
	var postponed []block
	for _, rows := range jacobian.Blocks() {
		b := block{matrix: jacobian.Part(rows)}
		for _, i := range rows {
			b.compartments = append(b.compartments, kept[i])
		}
		if name, ok := a.numberWithoutFormula(b); ok {
			belowOne = append(belowOne, ast.New(ast.OpLt, ast.Name(name), ast.Int(1)))
			postponed = append(postponed, b)
		} else {
			a.judgeBlock(b)
		}
	}
	a.result.Condition = a.condition()
	if postponed == nil {
		return a.result
	}
	if others := a.result.Condition; others != nil {
		a.result.InNumbers = ast.And(append([]*ast.Expr{others}, belowOne...)...)
	}
	for _, b := range postponed {
		a.judgeBlock(b)
	}
	a.result.Condition = a.condition()
	return a.result
}

// condition returns when the blocks so far are stable, or nil if that is not known.
func (a *analyst) condition() *ast.Expr {
	atoms, possible := a.notation.Simplify(a.given, a.atoms)
	switch {
	case !possible:
		return field.Truth(false)
	case a.incomplete:
		return nil
	}
	return ast.And(append([]*ast.Expr{a.notation.Condition(atoms)}, a.written...)...)
}

// judgeBlock lists the eigenvalues of a block, and adds its conditions.
func (a *analyst) judgeBlock(b block) {
	f, m := a.field, b.matrix
	// Once a block's conditions are settled, its polynomial is needed only to list the eigenvalues.
	settled := len(m) > 1 && (a.settleByReproductionNumber(b) || a.settleByMinors(m))
	limit := maxDegree
	if settled || len(a.system.Kept()) > maxFullDegree && a.isInterior() {
		limit = maxFullDegree
	}
	if a.system.Model.Discrete {
		// So far the block was that of the change in one step. The eigenvalues are those of the map.
		for i := range m {
			m[i][i] = f.Plus(m[i][i], field.Int(1))
		}
	}
	var factors [][]poly.Frac
	if len(m) <= limit+spareRows {
		// If the work runs out, the eigenvalues stay unlisted.
		_ = f.Meter.Try(min(f.Meter.Left()/3, factorWork), func() { factors = a.factors(m) })
	}
	a.result.Unlisted += len(m)
	judgedAll := factors != nil
	for _, k := range factors {
		degree := len(k) - 1
		if degree <= limit && f.Meter.Try(f.Meter.Left()/2, func() { a.judgeFactor(k, m, settled) }) == nil {
			a.result.Unlisted -= degree
		} else {
			judgedAll = false
		}
	}
	if !settled && !judgedAll {
		a.incomplete = true
	}
}

// isInterior reports whether no compartment is zero at the equilibrium.
func (a *analyst) isInterior() bool {
	return !slices.ContainsFunc(a.system.States, func(v poly.Var) bool { return a.branch.Point[v].IsZero() })
}

// factors splits the characteristic polynomial as far as that can be afforded. Each factor is monic, and
// runs from its constant term up.
func (a *analyst) factors(m matrix.Matrix) [][]poly.Frac {
	f := a.field
	if len(m) == 1 {
		return [][]poly.Frac{{m[0][0].Neg(), field.Int(1)}}
	}
	factors := matrix.Factors(f, m, a.z, false)
	if slices.ContainsFunc(factors, func(k []poly.Frac) bool { return len(k) > 2 }) {
		// Abbreviations may hide a factor.
		_ = f.Meter.Try(refactorWork, func() {
			if more := matrix.Factors(f, m, a.z, true); len(more) > len(factors) {
				factors = withLongestAbbreviated(f, more, f.CharPoly(m))
			}
		})
	}
	return factors
}

// withLongestAbbreviated takes the factors of whole that were found with its abbreviations written out.
// It gets those back into the longest factor, by dividing whole by the others.
func withLongestAbbreviated(f *field.Field, factors [][]poly.Frac, whole []poly.Frac) [][]poly.Frac {
	slices.SortStableFunc(factors, func(x, y []poly.Frac) int { return len(x) - len(y) })
	last := len(factors) - 1
	for _, k := range factors[:last] {
		whole = matrix.Quotient(f, whole, k)
	}
	if len(whole) > 2 {
		factors[last] = whole
	}
	return factors
}
