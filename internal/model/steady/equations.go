package steady

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// Equations are the rates of a model without delays, compiled with their derivatives. One parameter may
// be varied. They belong to one goroutine.
type Equations struct {
	// Lo and Hi are the ends of each compartment's range, which may be infinite.
	Lo, Hi []float64

	rates     *varyingFunction
	termSizes *varyingFunction // of the rates, as they would be if nothing in them cancelled
	slopes    *varyingFunction // the derivatives, in the order of entries
	entries   []diff.Entry     // the column after the last compartment's is the varied parameter's
	value     float64          // of the varied parameter
}

// NewEquations compiles the rates of m, such as [WithTotals] returns. Varied is the name of the parameter
// that [Equations.Set] changes, or "".
func NewEquations(m *ast.Model, varied string) (*Equations, error) {
	e := &Equations{entries: diff.Jacobian(m)}
	var rates []*ast.Expr
	for _, c := range m.Compartments {
		lo, hi := c.Range.Floats()
		e.Lo, e.Hi = append(e.Lo, lo), append(e.Hi, hi)
		rates = append(rates, c.Rate)
	}
	if varied != "" {
		derivative := diff.Differentiator(m.Definitions)
		for i, rate := range rates {
			e.entries = append(e.entries, diff.Entry{Row: i, Column: len(rates), Expr: derivative(rate, varied)})
		}
	}
	var slopes []*ast.Expr
	for _, entry := range e.entries {
		slopes = append(slopes, entry.Expr)
	}
	var err error
	if e.rates, err = newVaryingFunction(m, varied, rates); err != nil {
		return nil, err
	}
	if e.slopes, err = newVaryingFunction(m, varied, slopes); err != nil {
		return nil, err
	}
	if e.termSizes, err = newVaryingFunction(m, varied, termSizes(rates)); err != nil {
		return nil, err
	}
	e.value = e.rates.givenValue
	return e, nil
}

// Set gives the varied parameter a value.
func (e *Equations) Set(value float64) { e.value = value }

// Initial returns the initial state at the model's own values. It must not be changed.
func (e *Equations) Initial() []float64 { return e.rates.function.Initial }

// Rates returns the rates at x, in a slice that the next call of any method may overwrite.
func (e *Equations) Rates(x []float64) []float64 { return e.rates.at(x, e.value) }

// Jacobian writes the derivatives of the rates by the compartments into j, row by row. It leaves alone the
// entries that are always zero.
func (e *Equations) Jacobian(x, j []float64) {
	n := len(x)
	for k, slope := range e.slopes.at(x, e.value) {
		if entry := e.entries[k]; entry.Column < n {
			j[entry.Row*n+entry.Column] = slope
		}
	}
}

// differenceStep is the step of a difference quotient as a share of the scale. Near the square root of the
// machine's precision, its rounding and its truncation are both small.
const differenceStep = 1e-7

// EachSlope visits the derivatives at x that are not always zero. The column len(x) is the varied
// parameter's. Where its formula fails, as that of I^p does at I = 0, a difference quotient stands in, for
// which scale is a large change of the parameter.
func (e *Equations) EachSlope(x []float64, scale float64, visit func(row, column int, slope float64)) {
	for k, slope := range e.slopes.at(x, e.value) {
		row, column := e.entries[k].Row, e.entries[k].Column
		if column == len(x) && math.IsNaN(slope) {
			step := differenceStep * scale
			ahead := e.rates.at(x, e.value+step)[row]
			slope = (ahead - e.Rates(x)[row]) / step
		}
		visit(row, column, slope)
	}
}

// Feasible reports whether each compartment lies in its range, ends included.
func (e *Equations) Feasible(x []float64) bool {
	for i, lo := range e.Lo {
		if !(lo <= x[i] && x[i] <= e.Hi[i]) {
			return false
		}
	}
	return true
}

const (
	// StateError is the relative error that a state may have and still pass for an equilibrium. Whatever is
	// computed from such a state, as its eigenvalues are, is known no better.
	StateError = 1e-9
	// rateError is the error that is allowed in evaluating a rate, as a share of the size of its terms.
	rateError = 1e-11
)

// isAtRest reports whether each rate is no more than the errors of the state and of the arithmetic explain.
// That Newton's steps have become small is not enough: they do so too where a slope is infinite, as that
// of sqrt(x) is at 0.
func (e *Equations) isAtRest(x []float64) bool {
	allowed := slices.Clone(e.termSizes.at(x, e.value))
	for i, size := range allowed {
		allowed[i] = rateError * math.Abs(size)
	}
	for k, slope := range e.slopes.at(x, e.value) {
		entry := e.entries[k]
		if entry.Column == len(x) {
			continue
		}
		if effect := math.Abs(slope * x[entry.Column]); operator.Finite(effect) {
			allowed[entry.Row] += StateError * effect
		}
	}
	for i, rate := range e.Rates(x) {
		if !operator.Finite(rate) || !(math.Abs(rate) <= allowed[i]) {
			return false
		}
	}
	return true
}

// A varyingFunction evaluates expressions at a state and a value of one parameter.
type varyingFunction struct {
	function   *code.Function
	parameter  int     // its index, or -1 if none is varied
	givenValue float64 // its value in the model
}

func newVaryingFunction(m *ast.Model, varied string, exprs []*ast.Expr) (*varyingFunction, error) {
	function, err := code.NewFunction(m, exprs...)
	if err != nil {
		return nil, err
	}
	f := &varyingFunction{function: function, parameter: m.ParameterIndex(varied)}
	if f.parameter >= 0 {
		f.givenValue = function.Parameters[f.parameter]
	}
	return f, nil
}

// at returns the values of the expressions, in a slice that the next call overwrites.
func (f *varyingFunction) at(x []float64, value float64) []float64 {
	if f.parameter >= 0 && f.function.Parameters[f.parameter] != value {
		f.function.Parameters[f.parameter] = value
		f.function.Refresh()
	}
	return f.function.At(0, x)
}
