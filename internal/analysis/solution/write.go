package solution

// This file has the pieces that the formulas of all methods are written with.

import (
	"strings"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// write returns x as a formula in which t is time, and not a name.
func (s *solver) write(x poly.Frac) *ast.Expr {
	return ast.Substitute(s.field.Write(x), map[string]*ast.Expr{"t": ast.New(ast.OpTime)})
}

// ofTime returns the function op of rate*t.
func (s *solver) ofTime(op ast.Op, rate poly.Frac) *ast.Expr {
	if rate.IsZero() && op == ast.OpExp {
		return ast.Int(1)
	}
	return ast.New(op, s.write(s.field.Times(rate, field.Of(s.t))))
}

// squarePlus writes base^2 + rest as it stands, or multiplied out if that is shorter.
func (s *solver) squarePlus(base, rest poly.Frac) *ast.Expr {
	f := s.field
	if f.PrefersNegative(base.Num()) || base.Num().Len() == 1 && base.Num().LeadSign() < 0 {
		base = base.Neg()
	}
	apart := field.Join(ast.Pow(f.Write(base), ast.Int(2)), f.Write(rest))
	if whole := f.Write(f.Plus(f.Times(base, base), rest)); field.Size(whole) < field.Size(apart) {
		return whole
	}
	return apart
}

// frequency returns sqrt(-discriminant)/2, with a name unless it is rational.
func (s *solver) frequency(discriminant poly.Frac) poly.Frac {
	f := s.field
	square := f.Over(discriminant, field.Int(-4))
	if x, ok := f.Sqrt(square); ok && !f.Holds(x, field.Root) {
		return x
	}
	return s.name(ast.New(ast.OpSqrt, f.Write(square)), field.Symbol{Stem: "omega"})
}

// name returns a new symbol for e. If e is undefined, no formula with the symbol passes its check.
func (s *solver) name(e *ast.Expr, symbol field.Symbol) poly.Frac {
	definition, _ := s.reader(nil).Read(e)
	symbol.Expr = e
	return field.Of(s.field.Rename(definition, symbol))
}

// nameAfter returns a new symbol for e that is named after compartment i, as K_I or r_I.
func (s *solver) nameAfter(i int, stem string, e *ast.Expr) poly.Frac {
	withoutIndices := strings.NewReplacer("[", "", "]", "", ",", "_", " ", "")
	name := stem + "_" + withoutIndices.Replace(s.system.Model.Compartments[i].Name)
	return s.name(e, field.Symbol{Name: s.field.FreshName(name)})
}

// maxUnnamed is the longest constant that a formula spells out, in the units of field.Size.
const maxUnnamed = 6

// nameIfLong returns a constant x, or if it is long a name for it after compartment i.
func (s *solver) nameIfLong(i int, stem string, x poly.Frac) poly.Frac {
	if e := s.field.Write(x); field.Size(e) > maxUnnamed {
		return s.nameAfter(i, stem, e)
	}
	return x
}
