package solution

// A formula for generic parameters may be 0/0 at the model's values, as where two eigenvalues meet. So each
// divisor is tested at those values. If one vanishes, the attempt ends, a parameter is fixed by the equation
// that makes the values special, and the model is solved again. The others become conditions of the solution.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

func (s *solver) metSpecialCase() bool { return !s.special.IsZero() }

// vanishesAtValues reports whether p is zero at the model's values, and notes the factor that is.
func (s *solver) vanishesAtValues(p poly.Poly) bool {
	if p.IsConst() {
		return false
	}
	// Floating point settles nearly every case, but does not know every function.
	if !s.field.Holds(p.Frac(), field.Opaque) && s.sample.Sign(p).Strict() {
		return false
	}
	_, factors := s.field.Factor(p)
	for _, factor := range factors {
		if s.isZeroAtValues(factor.Poly) {
			s.special = factor.Poly
			return true
		}
	}
	return false
}

// cancelled is the share of its terms below which an irrational value is zero. Values have about 38 digits.
const cancelled = 1e-30

func (s *solver) isZeroAtValues(p poly.Poly) bool {
	value, ok := s.system.Value(s.field.Write(p.Frac()))
	switch {
	case !ok:
		return false
	case value.Exact != nil:
		return value.Exact.IsInt(0)
	}
	_, terms := p.EvalFloat(s.sample.Var)
	return math.Abs(value.Float) <= cancelled*terms
}

// mayDivideBy reports whether x is not zero at the model's values, and notes the condition for that.
func (s *solver) mayDivideBy(x poly.Frac) bool {
	if s.vanishesAtValues(x.Num()) {
		return false
	}
	_, factors := s.field.Factor(x.Num())
	for _, factor := range factors {
		if !s.field.Sign(factor.Poly).Strict() {
			s.require(s.system.Prover.Write(prove.Atom{Poly: factor.Poly, Signs: field.NonZero}))
		}
	}
	return true
}

// require adds a condition to the solution.
func (s *solver) require(condition *ast.Expr) {
	if !slices.ContainsFunc(s.found.Conditions, func(e *ast.Expr) bool { return ast.Equal(e, condition) }) {
		s.found.Conditions = append(s.found.Conditions, condition)
	}
}

// signWork is the effort for the sign of a discriminant. It is small, since to fail only adds a condition.
const signWork = 2 * budget.Millisecond

// takeAsPositive decides the sign of a discriminant: for all values if it can, or else at the model's
// own, with a condition in its written form. Without either it takes the positive case.
func (s *solver) takeAsPositive(discriminant poly.Frac, written *ast.Expr) bool {
	signs := s.field.SignOf(discriminant)
	if !signs.Strict() {
		signs &= prove.Prover{Field: s.field, Effort: signWork}.Sign(discriminant, s.system.Given)
	}
	if signs.Strict() {
		return signs == field.Positive
	}
	value, hasValue := s.system.Value(written)
	if signs.Within(field.NonPositive) || hasValue && value.Float < 0 {
		s.require(ast.New(ast.OpLt, written, ast.Int(0)))
		return false
	}
	s.require(ast.New(ast.OpGt, written, ast.Int(0)))
	return true
}

// fixParameter solves the special factor for a parameter, or failing that gives one of its parameters its
// value. It reports whether it fixed a new one.
func (s *solver) fixParameter() bool {
	f := s.field
	parameters := slices.DeleteFunc(f.Closure(s.special.Vars()), func(v poly.Var) bool { return s.valueOf(v) == nil })
	if len(parameters) == 0 {
		return false
	}
	p := parameters[0]
	value, err := f.Read(s.valueOf(p))
	if v, ok := s.solvableParameter(parameters); ok {
		p, value, err = v, eliminate.Isolate(f, s.special, v), nil
	}
	if _, isFixed := s.fixed[p]; isFixed || err != nil {
		return false
	}
	for v, x := range s.fixed {
		if y, ok := f.SubstFrac(x, p, value); ok {
			s.fixed[v] = y
		}
	}
	s.fixed[p] = value
	return true
}

// solvableParameter returns the last of the parameters in which the special factor is linear, with a
// coefficient that cannot be zero. There is none if a function or a root might hold it too.
func (s *solver) solvableParameter(parameters []poly.Var) (poly.Var, bool) {
	f := s.field
	if f.Holds(s.special.Frac(), field.Opaque) || f.Holds(s.special.Frac(), field.Root) {
		return 0, false
	}
	for _, v := range slices.Backward(parameters) {
		if k := s.special.Coeffs(v); len(k) == 2 && (k[1].IsConst() || f.Sign(k[1]).Strict()) {
			return v, true
		}
	}
	return 0, false
}

// valueOf returns the value of v, if it is a parameter that has one, and otherwise nil.
func (s *solver) valueOf(v poly.Var) *ast.Expr {
	for _, p := range s.system.Model.Parameters {
		if p.Name == s.field.Symbol(v).Name {
			return p.Value
		}
	}
	return nil
}
