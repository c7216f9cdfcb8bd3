package prove

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// refutedOnALine decides the atoms that hold one variable alone, by their real roots.
func (s search) refutedOnALine(sys system) bool {
	for _, v := range varsOf(sys.atoms) {
		var atoms []Atom
		isLinear := true
		for _, a := range sys.atoms {
			if slices.Equal(a.Poly.Vars(), []poly.Var{v}) {
				atoms = append(atoms, a)
				isLinear = isLinear && a.Poly.Degree(v) <= 1
			}
		}
		// The moves settle linear atoms for less.
		if !isLinear && !s.holdSomewhere(append(atoms, Atom{poly.Variable(v), sys.varSigns(v)}), v) {
			return true
		}
	}
	return false
}

// holdSomewhere tries each root of the atoms, and a point in each gap between the roots. There is at
// least one root, since one of the atoms is about v itself.
func (s search) holdSomewhere(atoms []Atom, v poly.Var) bool {
	product := poly.Int(1)
	for _, a := range atoms {
		product = s.field.Mul(product, a.Poly)
	}
	roots := algebraic.RealRoots(s.field.Meter, Univariate(product, v))
	lowest, _ := roots[0].Bounds(1)
	_, highest := roots[len(roots)-1].Bounds(1)
	one := big.NewRat(1, 1)
	points := append(slices.Clone(roots),
		algebraic.Rational(s.field.Meter, new(big.Rat).Sub(lowest, one)),
		algebraic.Rational(s.field.Meter, new(big.Rat).Add(highest, one)))
	for i := range roots[1:] {
		points = append(points, algebraic.Rational(s.field.Meter, algebraic.Between(roots[i], roots[i+1])))
	}
	return slices.ContainsFunc(points, func(x *algebraic.Root) bool {
		return !slices.ContainsFunc(atoms, func(a Atom) bool {
			return field.SignsOf(x.Sign(algebraic.Ratio{Num: Univariate(a.Poly, v)}))&a.Signs == 0
		})
	})
}

// Univariate returns the coefficients of p, which holds no variable but v.
func Univariate(p poly.Poly, v poly.Var) algebraic.Poly {
	var coefficients algebraic.Poly
	for _, c := range p.Coeffs(v) {
		coefficients = append(coefficients, new(big.Rat).SetInt(c.Constant()))
	}
	return coefficients
}
