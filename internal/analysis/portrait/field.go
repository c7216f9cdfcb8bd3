package portrait

import (
	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// An interval is a range of values. Its ends may be infinite.
type interval struct{ lo, hi float64 }

func intervalOf(r ast.Range) interval {
	lo, hi := r.Floats()
	return interval{lo, hi}
}

// holds allows for rounding at the ends, as in 1 - S - I on the edge of the feasible region.
func (in interval) holds(v float64) bool {
	const rounding = 1e-9
	return in.lo-rounding <= v && v <= in.hi+rounding
}

// A vectorField evaluates a closed model of one or two compartments.
type vectorField struct {
	model    *ast.Model
	function *code.Function // the rates, and then the compartments that conserved sums fix
	limits   []interval     // of the model's compartments, and then of the fixed
}

func newVectorField(closed *reduction) (*vectorField, error) {
	var exprs []*ast.Expr
	var limits []interval
	for _, c := range closed.model.Compartments {
		exprs = append(exprs, c.Rate)
		limits = append(limits, intervalOf(c.Range))
	}
	for i, q := range closed.fixed {
		exprs = append(exprs, q.Expr)
		limits = append(limits, intervalOf(closed.ranges[i]))
	}
	function, err := code.NewFunction(closed.model, exprs...)
	if err != nil {
		return nil, err
	}
	return &vectorField{model: closed.model, function: function, limits: limits}, nil
}

// feasible reports whether every compartment is in its range at a state, the fixed ones too.
func (f *vectorField) feasible(state ...float64) bool {
	values := f.function.At(0, state)
	copy(values, state) // in place of the rates
	for i, v := range values {
		if !f.limits[i].holds(v) {
			return false
		}
	}
	return true
}

// velocity returns the change of a plane model in unit time.
func (f *vectorField) velocity(x, y float64) (dx, dy float64) {
	rates := f.function.At(0, []float64{x, y})
	if f.model.Discrete {
		return rates[0] - x, rates[1] - y
	}
	return rates[0], rates[1]
}

// rate returns component k of the velocity.
func (f *vectorField) rate(k int, x, y float64) float64 {
	dx, dy := f.velocity(x, y)
	return [2]float64{dx, dy}[k]
}

// scalarRate returns the rate of a model of one compartment, or in discrete time its next value.
func (f *vectorField) scalarRate(t, x float64) float64 { return f.function.At(t, []float64{x})[0] }

// The arrows of a field stand in a grid whose cells are about square in the figure.
const fieldColumns, fieldRows = 22, 19

// sampleField returns the directions on that grid, wherever direction gives one.
func sampleField(x, y Axis, direction func(x, y float64) (dx, dy float64, ok bool)) Field {
	var f Field
	for row := range fieldRows {
		for column := range fieldColumns {
			px, py := x.at((float64(column)+0.5)/fieldColumns), y.at((float64(row)+0.5)/fieldRows)
			dx, dy, ok := direction(px, py)
			if ok && operator.Finite(dx) && operator.Finite(dy) {
				f.X, f.Y = append(f.X, px), append(f.Y, py)
				f.DX, f.DY = append(f.DX, dx), append(f.DY, dy)
			}
		}
	}
	return f
}
