package solution

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A formula for generic parameters may be 0/0 at the model's values, as where two eigenvalues meet.
// The model is then solved again with the equation that makes the values special.

// isSpecial reports whether p is zero at the model's values, and notes the factor that is.
func (s *solver) isSpecial(p poly.Poly) bool {
	if p.IsConst() || !s.f.Holds(p.Frac(), field.Opaque) && s.sample.Sign(p).Strict() {
		return false
	}
	_, factors := s.f.Factor(p)
	for _, factor := range factors {
		value, ok := s.Value(s.f.Write(factor.Poly.Frac()))
		if ok && value.Exact == nil {
			_, size := factor.Poly.EvalFloat(s.sample.Var)
			ok = math.Abs(value.Float) <= 1e-30*size
		} else {
			ok = ok && value.Exact.IsInt(0)
		}
		if ok {
			s.special = factor.Poly
			return true
		}
	}
	return false
}

// divisor reports whether a formula may divide by x, and notes the condition for that.
func (s *solver) divisor(x poly.Frac) bool {
	if s.isSpecial(x.Num()) {
		return false
	}
	_, factors := s.f.Factor(x.Num())
	for _, factor := range factors {
		if !s.f.Sign(factor.Poly).Strict() {
			s.require(s.Prover.Write(prove.Atom{Poly: factor.Poly, Signs: field.NonZero}))
		}
	}
	return true
}

func (s *solver) require(condition *ast.Expr) {
	if !slices.ContainsFunc(s.found.Conditions, func(e *ast.Expr) bool { return ast.Equal(e, condition) }) {
		s.found.Conditions = append(s.found.Conditions, condition)
	}
}

// isPositive decides the sign of a discriminant: for all values if it can, or else at the model's
// own with a condition. Without either it takes the real case.
func (s *solver) isPositive(d poly.Frac, written *ast.Expr) bool {
	signs := s.f.SignOf(d)
	if !signs.Strict() {
		signs &= prove.Prover{Field: s.f, Effort: signWork}.Sign(d, s.Given)
	}
	if signs.Strict() {
		return signs == field.Positive
	}
	value, ok := s.Value(written)
	if signs.Within(field.NonPositive) || ok && value.Float < 0 {
		s.require(ast.New(ast.OpLt, written, ast.Int(0)))
		return false
	}
	s.require(ast.New(ast.OpGt, written, ast.Int(0)))
	return true
}

// fix solves the special factor for a parameter, or failing that gives one of its parameters its value.
func (s *solver) fix() bool {
	f := s.f
	parameters := slices.DeleteFunc(f.Closure(s.special.Vars()), func(v poly.Var) bool { return s.valueOf(v) == nil })
	if len(parameters) == 0 {
		return false
	}
	p := parameters[0]
	value, err := f.Read(s.valueOf(p))
	isPlain := !f.Holds(s.special.Frac(), field.Opaque) && !f.Holds(s.special.Frac(), field.Root)
	for _, v := range slices.Backward(parameters) {
		if k := s.special.Coeffs(v); isPlain && len(k) == 2 && (k[1].IsConst() || f.Sign(k[1]).Strict()) {
			p, value, err = v, f.Quo(k[0].Neg(), k[1]), nil
			break
		}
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

// valueOf returns the value of v, if it is a parameter that has one.
func (s *solver) valueOf(v poly.Var) *ast.Expr {
	for _, p := range s.Model.Parameters {
		if p.Name == s.f.Symbol(v).Name {
			return p.Value
		}
	}
	return nil
}
