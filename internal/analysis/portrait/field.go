package portrait

import (
	"slices"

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

// holds allows for rounding at the ends.
func (in interval) holds(v float64) bool { return in.lo-1e-9 <= v && v <= in.hi+1e-9 }

// A field evaluates a closed model.
type field struct {
	model    *ast.Model
	function *code.Function // the rates, and then the fixed compartments
	limits   []interval     // of the kept compartments, and then of the fixed
}

func newField(closed *reduction) (*field, error) {
	f := &field{model: closed.model}
	var exprs []*ast.Expr
	for _, c := range closed.model.Compartments {
		exprs, f.limits = append(exprs, c.Rate), append(f.limits, intervalOf(c.Range))
	}
	for i, q := range closed.fixed {
		exprs, f.limits = append(exprs, q.Expr), append(f.limits, intervalOf(closed.ranges[i]))
	}
	var err error
	f.function, err = code.NewFunction(closed.model, exprs...)
	return f, err
}

// feasible reports whether every compartment is in its range at a state.
func (f *field) feasible(state ...float64) bool {
	values := f.function.At(0, state)
	copy(values, state)
	for i, v := range values {
		if !f.limits[i].holds(v) {
			return false
		}
	}
	return true
}

// velocity returns the change of a plane model in unit time.
func (f *field) velocity(x, y float64) (dx, dy float64) {
	rates := f.function.At(0, []float64{x, y})
	if f.model.Discrete {
		return rates[0] - x, rates[1] - y
	}
	return rates[0], rates[1]
}

// sample returns the directions on a grid, wherever direction gives one.
func sample(x, y Axis, direction func(x, y float64) (dx, dy float64, ok bool)) Field {
	const columns, rows = 22, 19
	var f Field
	for row := range rows {
		for column := range columns {
			px, py := x.at((float64(column)+0.5)/columns), y.at((float64(row)+0.5)/rows)
			if dx, dy, ok := direction(px, py); ok && operator.Finite(dx) && operator.Finite(dy) {
				f.X, f.Y, f.DX, f.DY = append(f.X, px), append(f.Y, py), append(f.DX, dx), append(f.DY, dy)
			}
		}
	}
	return f
}

// frame gives an axis a range that holds the values with room to spare, unless it has one.
// It starts at zero unless the values would then huddle at one end.
func frame(a Axis, c ast.Compartment, values []float64, room float64) Axis {
	a.Name = c.Name
	if a.Min != a.Max {
		return a
	}
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !operator.Finite(v) })
	if len(values) == 0 {
		values = []float64{0}
	}
	lo, hi := slices.Min(values), slices.Max(values)
	if hi-lo <= 1e-9*max(hi, -lo) || lo > 0 && lo < 0.6*hi {
		lo, hi = min(lo, 0), max(hi, 0)
	}
	if hi-lo < 1e-300 {
		hi = 1
	}
	limits, span := intervalOf(c.Range), hi-lo
	// A margin beyond the feasible values keeps what lies on their edge clear of the frame.
	a.Min = min(max(lo-room*span, limits.lo), lo)
	a.Max = max(min(hi+room*span, limits.hi), hi)
	a.Min, a.Max = a.Min-margin*a.span(), a.Max+margin*a.span()*operator.Truth(a.Max >= limits.hi)
	return a
}

const margin = 0.035

// indicator is 1 or 0.
func indicator(holds bool) int { return int(operator.Truth(holds)) }
