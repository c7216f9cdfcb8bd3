package threshold

// The elasticity of R in p is (p/R)*dR/dp: by how many percent R changes when p does by one.

import (
	"math"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// elasticity returns a formula if it can, or else a number.
func (st *study) elasticity(p poly.Var) Quantity {
	var q Quantity
	if st.hasFormula {
		// If this runs out, differences give the value.
		_ = st.field.Meter.Try(formulaWork, func() { q = st.exactElasticity(p) })
	}
	if q.Formula == nil && st.values != nil {
		return approximately(st.elasticityByDifference(p))
	}
	return q
}

// exactElasticity writes the formula in R or with R written out, whichever is shorter. It is empty if R
// cannot be differentiated.
func (st *study) exactElasticity(p poly.Var) Quantity {
	f, r := st.field, st.strain.Symbol
	slope, ok := st.derivative(field.Of(r), p)
	if !ok {
		return Quantity{}
	}
	x := f.Over(f.Times(field.Of(p), slope), field.Of(r))
	writtenOut := f.Tidy(f.ExpandIf(x, func(v poly.Var) bool { return v == r }))
	x = f.Tidy(x)
	if f.Weight(writtenOut) <= f.Weight(x) || f.IsVarying(r) {
		x = writtenOut
	}
	return quantity(st.system, f.Write(x))
}

// derivative differentiates x by p, through all that its symbols stand for. It fails at any function
// other than exp, ln and a power whose exponent does not hold p.
func (st *study) derivative(x poly.Frac, p poly.Var) (poly.Frac, bool) {
	f := st.field
	var sum poly.Frac
	for _, v := range x.Vars() {
		if !st.dependsOn(v, p) {
			continue
		}
		inner, ok := st.symbolDerivative(v, p)
		if !ok {
			return sum, false
		}
		sum = f.Plus(sum, f.Times(f.FracDerivative(x, v), inner))
	}
	return sum, true
}

func (st *study) symbolDerivative(v, p poly.Var) (poly.Frac, bool) {
	f, symbol := st.field, st.field.Symbol(v)
	switch {
	case v == p:
		return field.Int(1), true
	case symbol.Kind == field.Plain:
		return st.derivative(st.starts[v], p)
	case symbol.Kind == field.Alias:
		return st.derivative(symbol.Def, p)
	case symbol.Kind == field.Root:
		return st.rootDerivative(v, p)
	case symbol.Op == ast.OpExp:
		inner, ok := st.derivative(symbol.Args[0], p)
		return f.Times(field.Of(v), inner), ok
	case symbol.Op == ast.OpLn:
		inner, ok := st.derivative(symbol.Args[0], p)
		return f.Over(inner, symbol.Args[0]), ok
	case symbol.Op == ast.OpPow:
		base, exponent := symbol.Args[0], symbol.Args[1]
		ofBase, baseOK := st.derivative(base, p)
		relative := f.Over(ofBase, base)
		ofExponent, exponentOK := st.derivative(exponent, p)
		return f.Times(f.Times(field.Of(v), exponent), relative), baseOK && exponentOK && ofExponent.IsZero()
	}
	return poly.Frac{}, false
}

// rootDerivative differentiates a root v of a polynomial m implicitly: dv/dp = -(dm/dp)/(dm/dv).
func (st *study) rootDerivative(v, p poly.Var) (poly.Frac, bool) {
	f, minimal := st.field, st.field.Symbol(v).Minimal
	var above poly.Frac
	for power, coefficient := range minimal.Coeffs(v) {
		slope, ok := st.derivative(coefficient.Frac(), p)
		if !ok {
			return above, false
		}
		above = f.Minus(above, f.Times(slope, f.Raise(field.Of(v), power)))
	}
	return f.Over(above, f.Derivative(minimal, v).Frac()), true
}

const (
	// differenceStep is the relative step of a central difference: about the cube root of the precision,
	// at which its errors of rounding and of truncation are equal.
	differenceStep = 1e-5
	// The slopes on the two sides differ by about one step where R is smooth. A difference of kink is a corner.
	kink = 1e-2
	// An elasticity below noise is the rounding of a zero.
	noise = 1e-8
)

// elasticityByDifference returns the elasticity by a central difference, or NaN at a corner.
func (st *study) elasticityByDifference(p poly.Var) float64 {
	x := st.values.Var(p)
	below := st.numberAt(p, x*(1-differenceStep))
	here := st.numberAt(p, x)
	above := st.numberAt(p, x*(1+differenceStep))
	elasticity := (above - below) / (2 * differenceStep * here)
	switch {
	case math.Abs(above-2*here+below) > kink*differenceStep*here*(1+math.Abs(elasticity)):
		return math.NaN()
	case math.Abs(elasticity) < noise:
		return 0
	}
	return elasticity
}
