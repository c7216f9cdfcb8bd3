package exact

// A solution of the equations is an equilibrium of the model only where it is feasible: where each
// compartment is real and lies in its range. This file gives the conditions for that, and deals with
// the common case of a quadratic of which only one root can be feasible.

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
	isObvious := func(a prove.Atom) bool { return s.Field.Sign(a.Poly).Within(a.Signs) }
	for i, v := range s.States {
		if s.IsCounter(i) {
			continue
		}
		allowed := s.Model.Compartments[i].Range
		// A step such as R = gamma*I/mu is in range whenever the unknowns in it are.
		if k := slices.IndexFunc(b.Steps, func(step eliminate.Step) bool { return step.Var == v }); k >= 0 {
			value := b.Steps[k].Value
			if all(value.Vars(), b.hasOwnBound) && all(s.Prover.InRange(value, allowed), isObvious) {
				continue
			}
		}
		bounds[i] = slices.DeleteFunc(s.Prover.InRange(b.Point[v], allowed), isObvious)
	}
	return bounds
}

// hasOwnBound reports whether the range of v is among the conditions of the branch. That of a force
// only follows from those of the compartments, so to derive theirs from it would be circular.
func (b Branch) hasOwnBound(v poly.Var) bool {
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
	p := b.Minimal
	isQuadratic := b.HasRoot() && p.Degree(b.Root) == 2
	if !isQuadratic || len(b.Free) > 0 || !s.Field.VarSigns(b.Root).Within(field.NonNegative) {
		return nil, false
	}
	lead := s.Prover.Sign(p.Coeffs(b.Root)[2].Frac(), s.Given)
	if !lead.Strict() {
		return nil, false
	}
	if lead == field.Negative {
		p = p.Neg()
	}
	k := p.Coeffs(b.Root)
	// The smaller root is in range only if the sum of the roots is positive and their product is not negative.
	bothInRange := []prove.Atom{{Poly: k[1], Signs: field.Negative}, {Poly: k[0], Signs: field.NonNegative}}
	return k, s.Prover.Impossible(slices.Concat(s.Given, bothInRange)...)
}

// QuadraticFormula writes the larger root of k[2]*z^2 + k[1]*z + k[0], where k[2] is positive.
func (s *System) QuadraticFormula(k []poly.Frac) *ast.Expr {
	f := s.Field
	c, b, a := k[0], k[1], k[2]
	if b.IsZero() {
		return ast.New(ast.OpSqrt, f.Write(f.Over(c.Neg(), a)))
	}
	if common := f.GCD(c.Num(), b.Num()).Frac(); f.SignOf(common) == field.Positive {
		c, b, a = f.Over(c, common), f.Over(b, common), f.Over(a, common)
	}
	square := f.Write(f.Times(b, b))
	root := ast.New(ast.OpSqrt, field.Join(square, f.Write(f.Times(field.Int(-4), f.Times(a, c)))))
	sum := field.Join(f.Write(b.Neg()), root)
	rootFirst := ast.Sub(root, f.Write(b))
	if f.SignOf(b).Within(field.NonNegative) {
		sum = rootFirst // so that it does not begin with a minus
	}
	scale := f.Times(poly.Rat(big.NewRat(1, 2)), a.Inv())
	return ast.Div(ast.Mul(f.Write(scale.Num().Frac()), sum), f.Write(scale.Den().Frac()))
}

// WithNamedRoot returns a branch that rests on the sole positive root of a quadratic with a
// constant in place of that root, such as T0, and the condition that it exists. Any other branch
// comes back unchanged, with false.
func (s *System) WithNamedRoot(b Branch) (Branch, []prove.Atom, bool) {
	f := s.Field
	k, ok := s.SolePositiveRoot(b)
	if !ok || !slices.Contains(s.States, b.Root) {
		return b, nil, false
	}
	root := field.Of(f.LargerRoot(k, func() field.Symbol {
		formula := s.QuadraticFormula([]poly.Frac{k[0].Frac(), k[1].Frac(), k[2].Frac()})
		name := f.FreshName(f.Symbol(b.Root).Name + "0")
		return field.Symbol{Name: name, Expr: formula, Range: field.Positive.Range()}
	}))
	b.Point = maps.Clone(b.Point)
	for v, x := range b.Point {
		b.Point[v], _ = f.Substitute(x, Point{b.Root: root})
	}
	b.Steps = append(slices.Clip(b.Steps), eliminate.Step{Var: b.Root, Value: root})
	b.Minimal = poly.Poly{}
	return b, []prove.Atom{{Poly: k[0], Signs: field.Negative}}, true
}

// radical returns a constant for the positive root of a quadratic in v that always has exactly one.
func (s *System) radical(p poly.Poly, v poly.Var) (poly.Frac, bool) {
	b := Branch{Solution: eliminate.Solution{Root: v, Minimal: p}, Point: Point{v: field.Of(v)}}
	named, exists, ok := s.WithNamedRoot(b)
	return named.Point[v], ok && s.Field.Sign(exists[0].Poly) == field.Negative
}
