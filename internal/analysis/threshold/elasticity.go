package threshold

import (
	"math"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

func (st *study) elasticity(p poly.Var) (q Quantity) {
	f := st.Field
	if st.strain.Closed {
		// If this runs out, differences give the value.
		_ = f.Meter.Try(formulaWork, func() {
			slope, ok := st.slope(field.Of(st.strain.Symbol), p)
			if !ok {
				return
			}
			x := f.Over(f.Times(field.Of(p), slope), field.Of(st.strain.Symbol))
			opened := f.Tidy(f.ExpandIf(x, func(v poly.Var) bool { return v == st.strain.Symbol }))
			if x = f.Tidy(x); f.Weight(opened) <= f.Weight(x) || f.IsVarying(st.strain.Symbol) {
				x = opened
			}
			q = quantity(st.System, f.Write(x))
		})
	}
	if q.Formula == nil && st.base != nil {
		return approximately(st.difference(p))
	}
	return q
}

// slope differentiates x by p, through all that its symbols stand for. It fails at a function with a kink.
func (st *study) slope(x poly.Frac, p poly.Var) (poly.Frac, bool) {
	f := st.Field
	var sum poly.Frac
	for _, v := range x.Vars() {
		if !st.dependsOn(v, p) {
			continue
		}
		inner, ok := st.symbolSlope(v, p)
		if !ok {
			return sum, false
		}
		sum = f.Plus(sum, f.Times(f.FracDerivative(x, v), inner))
	}
	return sum, true
}

func (st *study) symbolSlope(v, p poly.Var) (poly.Frac, bool) {
	f, symbol := st.Field, st.Field.Symbol(v)
	switch {
	case v == p:
		return field.Int(1), true
	case symbol.Kind == field.Plain:
		return st.slope(st.follows[v], p)
	case symbol.Kind == field.Alias:
		return st.slope(symbol.Def, p)
	case symbol.Kind == field.Root:
		// The minimal polynomial stays zero.
		var shift poly.Frac
		for power, k := range symbol.Minimal.Coeffs(v) {
			slope, ok := st.slope(k.Frac(), p)
			if !ok {
				return shift, false
			}
			shift = f.Minus(shift, f.Times(slope, f.Raise(field.Of(v), power)))
		}
		return f.Over(shift, f.Derivative(symbol.Minimal, v).Frac()), true
	case symbol.Op != ast.OpExp && symbol.Op != ast.OpLn && symbol.Op != ast.OpPow:
		return poly.Frac{}, false
	}
	inner, ok := st.slope(symbol.Args[0], p)
	if symbol.Op == ast.OpExp {
		return f.Times(field.Of(v), inner), ok
	}
	inner = f.Over(inner, symbol.Args[0])
	if symbol.Op == ast.OpLn {
		return inner, ok
	}
	exponent, isSmooth := st.slope(symbol.Args[1], p)
	return f.Times(f.Times(field.Of(v), symbol.Args[1]), inner), ok && isSmooth && exponent.IsZero()
}

// difference returns the elasticity by a central difference, or NaN at a kink.
func (st *study) difference(p poly.Var) float64 {
	const step = 1e-5
	x := st.base.Var(p)
	below, here, above := st.at(p, x*(1-step)), st.at(p, x), st.at(p, x*(1+step))
	elasticity := (above - below) / (2 * step * here)
	switch {
	case math.Abs(above-2*here+below) > 1e-2*step*here*(1+math.Abs(elasticity)):
		return math.NaN()
	case math.Abs(elasticity) < 1e-8:
		return 0
	}
	return elasticity
}
