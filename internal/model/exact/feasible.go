package exact

import (
	"maps"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// Bounds returns, for each compartment, the conditions that it lies in its range on a branch. It
// leaves out those that plainly follow from the others.
func (s *System) Bounds(b Branch) [][]prove.Atom {
	bounds := make([][]prove.Atom, len(s.States))
	obvious := func(a prove.Atom) bool { return s.Field.Sign(a.Poly).Within(a.Signs) }
	for i, v := range s.States {
		r := s.Model.Compartments[i].Range
		if s.IsCounter(i) {
			continue
		}
		k := slices.IndexFunc(b.Steps, func(step eliminate.Step) bool { return step.Var == v })
		// The range of a force follows from those of the compartments, so it cannot also vouch for them.
		if k >= 0 && all(b.Steps[k].Value.Vars(), b.vouches) && all(s.Prover.InRange(b.Steps[k].Value, r), obvious) {
			continue
		}
		bounds[i] = slices.DeleteFunc(s.Prover.InRange(b.Point[v], r), obvious)
	}
	return bounds
}

// vouches reports whether the range of v is among the conditions of the branch.
func (b Branch) vouches(v poly.Var) bool {
	_, isForce := b.ForceValues[v]
	return !isForce || b.HasRoot() && v == b.Root
}

// IsDiseaseFree reports whether the infected compartments, of which there are some, are empty on a branch.
func (s *System) IsDiseaseFree(b Branch) bool {
	return len(s.Infected) > 0 && all(s.Infected, func(i int) bool { return b.Point[s.States[i]].IsZero() })
}

// SolePositiveRoot reports whether the branch's polynomial is a quadratic of which only the larger
// root can be positive, as its unknown must be. It returns the coefficients from the constant one
// up, with the leading one positive. The root is then positive exactly if the constant is negative.
func (s *System) SolePositiveRoot(b Branch) ([]poly.Poly, bool) {
	f, p := s.Field, b.Minimal
	if !b.HasRoot() || p.Degree(b.Root) != 2 || len(b.Free) > 0 || !f.VarSigns(b.Root).Within(field.NonNegative) {
		return nil, false
	}
	switch s.Prover.Sign(p.Coeffs(b.Root)[2].Frac(), s.Given) {
	case field.Negative:
		p = p.Neg()
	case field.Positive:
	default:
		return nil, false
	}
	k := p.Coeffs(b.Root)
	return k, s.Prover.Impossible(append(slices.Clip(s.Given), prove.Atom{Poly: k[1], Signs: field.Negative}, prove.Atom{Poly: k[0], Signs: field.NonNegative})...)
}

// QuadraticFormula writes the larger root of k[2]*z^2 + k[1]*z + k[0], where k[2] is positive.
func (s *System) QuadraticFormula(k []poly.Frac) *ast.Expr {
	f := s.Field
	if k[1].IsZero() {
		return ast.New(ast.OpSqrt, f.Write(f.Over(k[0].Neg(), k[2])))
	}
	if common := f.GCD(k[0].Num(), k[1].Num()).Frac(); f.SignOf(common) == field.Positive {
		k = []poly.Frac{f.Over(k[0], common), f.Over(k[1], common), f.Over(k[2], common)}
	}
	square := f.Write(f.Times(k[1], k[1]))
	radicand := field.Join(square, f.Write(f.Times(field.Int(-4), f.Times(k[2], k[0]))))
	sum := field.Join(f.Write(k[1].Neg()), ast.New(ast.OpSqrt, radicand))
	if minus := f.Write(k[1]); f.SignOf(k[1]).Within(field.NonNegative) {
		sum = ast.Sub(ast.New(ast.OpSqrt, radicand), minus)
	}
	scale := f.Times(poly.Rat(big.NewRat(1, 2)), k[2].Inv())
	return ast.Div(ast.Mul(f.Write(scale.Num().Frac()), sum), f.Write(scale.Den().Frac()))
}

// WithNamedRoot returns a branch that rests on the sole positive root of a quadratic with a
// constant in place of that root, such as T0, and the condition that it exists.
func (s *System) WithNamedRoot(b Branch) (Branch, []prove.Atom, bool) {
	f := s.Field
	k, ok := s.SolePositiveRoot(b)
	if !ok || !slices.Contains(s.States, b.Root) {
		return b, nil, false
	}
	root := f.LargerRoot(k, func() field.Symbol {
		formula := s.QuadraticFormula([]poly.Frac{k[0].Frac(), k[1].Frac(), k[2].Frac()})
		return field.Symbol{Name: f.FreshName(f.Symbol(b.Root).Name + "0"), Expr: formula, Range: field.Positive.Range()}
	})
	value := Point{b.Root: field.Of(root)}
	b.Point = maps.Clone(b.Point)
	for v, x := range b.Point {
		b.Point[v], _ = f.Substitute(x, value)
	}
	b.Steps = append(slices.Clip(b.Steps), eliminate.Step{Var: b.Root, Value: field.Of(root)})
	b.Minimal = poly.Poly{}
	return b, []prove.Atom{{Poly: k[0], Signs: field.Negative}}, true
}

// radical returns a constant for the positive root of a quadratic that always has exactly one.
func (s *System) radical(p poly.Poly, v poly.Var) (poly.Frac, bool) {
	named, exists, ok := s.WithNamedRoot(Branch{Solution: eliminate.Solution{Root: v, Minimal: p}, Point: Point{v: field.Of(v)}})
	return named.Point[v], ok && s.Field.Sign(exists[0].Poly) == field.Negative
}
