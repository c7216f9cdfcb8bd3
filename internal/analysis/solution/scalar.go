package solution

// A nonlinear equation can be solved only if it holds a single compartment. The conserved sums may make it
// so, as S = N - I does in the SIS model. This file finds such equations, and hands each to its method.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// solveScalars tries each nonlinear equation. The infected come first, since the formula of a reader's
// interest should be the short one, from which the others follow.
func (s *solver) solveScalars() {
	sys := s.system
	for _, i := range slices.Concat(sys.Infected, slices.DeleteFunc(sys.All(), sys.IsInfected)) {
		if s.found.Formulas[i] != nil || !sys.IsNonlinear(sys.Changes[i]) || s.metSpecialCase() {
			continue
		}
		conditions, until := s.found.Conditions, s.found.Until
		s.found.IsLogistic[i] = s.solveScalar(i)
		if !s.found.IsLogistic[i] {
			s.found.Conditions, s.found.Until = conditions, until
		}
	}
}

// solveScalar solves for compartment i and those that are tied to it, and reports whether it could.
func (s *solver) solveScalar(i int) bool {
	f, x := s.field, s.system.States[i]
	tied := s.tiedTo(i)
	for _, v := range f.Closure(s.rates[i].Vars()) {
		_, isTied := tied[v]
		isOtherCompartment := v != x && slices.Contains(s.system.States, v)
		if v == s.t || isOtherCompartment && !isTied {
			return false
		}
	}
	rate, err := s.reader(tied).Read(f.Write(s.rates[i]))
	if err != nil {
		return false
	}
	holdsFunction := slices.ContainsFunc(rate.Vars(), func(v poly.Var) bool { return v != x && f.IsVarying(v) })
	isPolynomial := !holdsFunction && !f.Varies(rate.Den().Frac())
	switch degree := rate.Num().Degree(x); {
	case isPolynomial && degree < 2:
		return false // it is linear, and left to that method
	case isPolynomial && degree == 2:
		formula := s.riccati(i, rate)
		return formula != nil && s.acceptIfProved(s.withTied(i, formula, tied))
	}
	formula := s.powerLaw(i, f.Over(rate, field.Of(x)))
	if formula == nil {
		return false
	}
	formulas := s.withTied(i, formula, tied)
	if !s.holdsAtSamples(i, formula, rate) {
		return false
	}
	s.accept(formulas)
	return true
}

// withTied returns the formula of compartment i, and those that follow from it for the tied compartments.
func (s *solver) withTied(i int, formula *ast.Expr, tied exact.Point) map[int]*ast.Expr {
	f, x := s.field, s.system.States[i]
	formulas := map[int]*ast.Expr{i: formula}
	for j, v := range s.system.States {
		if line, ok := tied[v]; ok {
			slope := f.FracDerivative(line, x)
			intercept := f.Minus(line, f.Times(slope, field.Of(x)))
			formulas[j] = field.Join(f.Write(intercept), ast.Mul(f.Write(slope), formula))
		}
	}
	return formulas
}

// tiedTo returns the unsolved compartments that the conserved sums make linear functions of compartment i.
// The state can move only in the null space of the sums' weights. A compartment is tied to i if, in every
// direction of that space, it moves by the same multiple of i's move.
func (s *solver) tiedTo(i int) exact.Point {
	sys, f, tied := s.system, s.field, exact.Point{}
	if len(sys.Conserved) == 0 {
		return tied
	}
	moving := slices.DeleteFunc(sys.All(), func(j int) bool { return s.rates[j].IsZero() && j != i })
	weights := make(matrix.Matrix, len(sys.Conserved))
	for k, c := range sys.Conserved {
		for _, j := range moving {
			weights[k] = append(weights[k], poly.Const(c.Weights[j]).Frac())
		}
	}
	directions, own := f.NullSpace(weights), slices.Index(moving, i)
	k := slices.IndexFunc(directions, func(d []poly.Frac) bool { return !d[own].IsZero() })
	if k < 0 {
		return tied
	}
	for other, j := range moving {
		if j == i || s.found.Formulas[j] != nil {
			continue
		}
		slope := f.Over(directions[k][other], directions[k][own])
		differs := func(d []poly.Frac) bool { return !d[other].Equal(f.Times(slope, d[own])) }
		if !slices.ContainsFunc(directions, differs) {
			tied[sys.States[j]] = f.Plus(s.start[j], f.Times(slope, f.Minus(field.Of(sys.States[i]), s.start[i])))
		}
	}
	return tied
}

// float returns x at the model's values, or NaN.
func (s *solver) float(x poly.Frac) float64 {
	if value, ok := s.system.Value(s.field.Write(x)); ok {
		return value.Float
	}
	return math.NaN()
}

// endsAt notes a time at which a formula stops being valid. One that is negative or NaN is never reached.
func (s *solver) endsAt(time float64) {
	if time > 0 {
		s.found.Until = min(s.found.Until, time)
	}
}
