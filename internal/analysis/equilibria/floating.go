package equilibria

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/matrix"
)

// A floating is a model's equilibrium equations in floating point: the changes, with each removed
// compartment's replaced by its conserved sum, and each counter held at 0.
type floating struct {
	*structure.Structure
	changes, slopes *code.Function
	// bulks and sizes give the changes and the slopes as they would be if nothing in them cancelled.
	bulks, sizes *code.Function
	entries      []diff.Entry
	weights      [][]float64
	totals       []float64
}

func newFloating(st *structure.Structure) (*floating, bool) {
	fl := &floating{Structure: st, entries: diff.Jacobian(structure.WithChanges(st.Model, st.Changes))}
	var slopes []*ast.Expr
	for _, entry := range fl.entries {
		slopes = append(slopes, entry.Expr)
	}
	var err error
	if fl.changes, err = code.NewFunction(st.Model, st.Changes...); err != nil {
		return nil, false
	}
	if fl.slopes, err = code.NewFunction(st.Model, slopes...); err != nil {
		return nil, false
	}
	if fl.sizes, err = code.NewFunction(st.Model, withoutCancelling(ast.New(ast.OpList, slopes...)).Args()...); err != nil {
		return nil, false
	}
	if fl.bulks, err = code.NewFunction(st.Model, withoutCancelling(ast.New(ast.OpList, st.Changes...)).Args()...); err != nil {
		return nil, false
	}
	for _, c := range st.Conserved {
		weights, total := make([]float64, len(c.Weights)), c.At(fl.changes.Initial)
		for i, weight := range c.Weights {
			weights[i], _ = weight.Float64()
		}
		if c.Naming == structure.ByIncidence {
			total = fl.changes.Parameters[st.Model.ParameterIndex(c.Name)]
		}
		fl.weights, fl.totals = append(fl.weights, weights), append(fl.totals, total)
	}
	return fl, true
}

// withoutCancelling returns e with the sizes of its terms added up, which is the scale of its rounding
// error. A sum inside a function, a divisor or a condition stays as it is: exp(I - 600) is not of the
// size of exp(I + 600).
func withoutCancelling(e *ast.Expr) *ast.Expr {
	done := map[*ast.Expr]*ast.Expr{}
	var size func(*ast.Expr) *ast.Expr
	size = func(node *ast.Expr) *ast.Expr {
		if done[node] == nil {
			done[node] = sizeOf(node, size)
		}
		return done[node]
	}
	return size(e)
}

// sizeOf returns the size of a node, given a function for the sizes of its operands.
func sizeOf(node *ast.Expr, size func(*ast.Expr) *ast.Expr) *ast.Expr {
	switch op := node.Op(); op {
	case ast.OpList, ast.OpMul:
		var sizes []*ast.Expr
		for _, arg := range node.Args() {
			sizes = append(sizes, size(arg))
		}
		return ast.New(op, sizes...)
	case ast.OpAdd, ast.OpSub:
		return ast.New(ast.OpAdd, size(node.Arg(0)), size(node.Arg(1)))
	case ast.OpNeg, ast.OpAbs:
		return size(node.Arg(0))
	case ast.OpDiv:
		return ast.New(op, size(node.Arg(0)), ast.New(ast.OpAbs, node.Arg(1)))
	case ast.OpIf:
		return ast.New(op, node.Arg(0), size(node.Arg(1)), size(node.Arg(2)))
	case ast.OpPow:
		// A high power of a sum would overstate the error as an exponential does.
		if node.Arg(1).IsInt(2) || node.Arg(1).IsInt(3) {
			return ast.New(op, size(node.Arg(0)), node.Arg(1))
		}
	}
	return ast.New(ast.OpAbs, node)
}

// isSmooth reports whether a step to either side of x changes the rates as the Jacobian j says,
// which it does not at a kink or a jump.
func (fl *floating) isSmooth(x, j []float64, scale float64) bool {
	n := len(x)
	size := max(slices.Max(x), -slices.Min(x))
	here, there, moved := make([]float64, n), make([]float64, n), slices.Clone(x)
	fl.residuals(x, here)
	for column, c := range fl.Model.Compartments {
		lo, hi := c.Range.Floats()
		step := 1e-8 * cmp.Or(max(math.Abs(x[column]), 1e-2*size), 1)
		for _, h := range []float64{step, -step} {
			if moved[column] = x[column] + h; moved[column] < lo || moved[column] > hi {
				continue
			}
			fl.residuals(moved, there)
			for _, row := range fl.Kept() {
				if math.Abs((there[row]-here[row])/h-j[row*n+column]) > 1e-2*scale {
					return false
				}
			}
		}
		moved[column] = x[column]
	}
	return true
}

func (fl *floating) residuals(x, f []float64) {
	copy(f, fl.changes.At(0, x))
	for _, i := range fl.Counters {
		f[i] = x[i]
	}
	for k, c := range fl.Conserved {
		f[c.Removed] = -fl.totals[k]
		for i, weight := range fl.weights[k] {
			f[c.Removed] += weight * x[i]
		}
	}
}

func (fl *floating) jacobian(x, j []float64) {
	n := len(x)
	for k, value := range fl.slopes.At(0, x) {
		j[fl.entries[k].Row*n+fl.entries[k].Column] = value
	}
	for k, c := range fl.Conserved {
		copy(j[c.Removed*n:], fl.weights[k])
	}
	for _, i := range fl.Counters {
		clear(j[i*n : (i+1)*n])
		j[i*n+i] = 1
	}
}

// tidy makes zeros of the coordinates that are only rounding, and reports whether x is a feasible equilibrium.
func (fl *floating) tidy(x []float64, size float64) bool {
	found := slices.Clone(x)
	for i := range x {
		if math.Abs(x[i]) < 1e-14*size {
			x[i] = 0
		}
	}
	if !fl.isAtRest(x) {
		if copy(x, found); !fl.isAtRest(x) {
			return false
		}
	}
	for i, c := range fl.Model.Compartments {
		if lo, hi := c.Range.Floats(); x[i] < lo || x[i] > hi {
			return false
		}
	}
	return true
}

// isAtRest reports whether each change is no more than rounding explains. Newton's steps also
// become small where a slope is infinite, as that of sqrt(x) is at 0.
func (fl *floating) isAtRest(x []float64) bool {
	allowed := make([]float64, len(x))
	for k, slope := range fl.slopes.At(0, x) {
		if effect := math.Abs(slope * x[fl.entries[k].Column]); operator.Finite(effect) {
			allowed[fl.entries[k].Row] += 1e-9 * effect
		}
	}
	bulks := fl.bulks.At(0, x)
	for i, change := range fl.changes.At(0, x) {
		if !fl.IsCounter(i) && !(math.Abs(change) <= allowed[i]+1e-11*math.Abs(bulks[i]) && operator.Finite(change)) {
			return false
		}
	}
	return true
}

// Test returns a function that reports whether the rates are zero at a point, and the totals right, to
// within rounding. It passes any point at which a rate has no value.
func Test(st *structure.Structure) func(point []float64) bool {
	const totalRounding = 1e-9
	fl, ok := newFloating(st)
	return func(point []float64) bool {
		if !ok || operator.FirstNonFinite(fl.changes.At(0, point)) >= 0 {
			return true
		}
		for k, weights := range fl.weights {
			size := floats.Norm(weights, 1) * floats.Norm(point, math.Inf(1))
			if math.Abs(floats.Dot(weights, point)-fl.totals[k]) > totalRounding*size {
				return false
			}
		}
		return fl.isAtRest(point)
	}
}

func judgeNumerically(st *structure.Structure, state *State) {
	if fl, ok := newFloating(st); ok {
		fl.judge(state)
	}
}

// judge finds the eigenvalues in floating point. It gives no verdict that rounding could have decided.
func (fl *floating) judge(state *State) {
	n, kept := len(state.Point), fl.Kept()
	full := make([]float64, n*n)
	fl.jacobian(state.Point, full)
	scale := 0.0
	for _, size := range fl.sizes.At(0, state.Point) {
		scale = max(scale, math.Abs(size))
	}
	if !fl.isSmooth(state.Point, full, scale) {
		return
	}
	reduced, ok := schurComplement(mat.NewDense(n, n, full), kept)
	for i := 0; ok && fl.Model.Discrete && i < len(kept); i++ {
		reduced[i*len(kept)+i]++
	}
	values, err := spectrum.Eigenvalues(len(kept), reduced)
	if !ok || err != nil {
		return
	}
	state.Eigenvalues, state.ExactEigenvalues, state.Numerical = values, make([]*ast.Expr, len(values)), true
	counts, size := algebraic.Spectrum{Values: values}, 0.0
	for _, z := range values {
		size = max(size, cmplx.Abs(z))
	}
	noise := max(1e-9*size, 1e-13*scale, fl.drift(state.Point, full))
	undecided := false
	for _, z := range values {
		growth := real(z)
		if fl.Model.Discrete {
			growth = cmplx.Abs(z) - 1
		}
		switch {
		case math.Abs(growth) <= noise:
			undecided = true
		case growth > 0:
			counts.Positive++
		default:
			counts.Negative++
		}
		if math.Abs(imag(z)) > 1e-6*cmplx.Abs(z) {
			counts.Complex++
		}
	}
	if !undecided {
		state.Stability, state.Kind = matrix.Classify(counts, false)
	} else if counts.Positive > 0 {
		state.Stability = matrix.Unstable
	}
}

// drift estimates how far the eigenvalues move within the error of the equilibrium x, whose Jacobian is j.
// That is next to nothing unless two equilibria meet at x: it is then known to only half the digits, and
// the sign of its smallest eigenvalue is chance.
func (fl *floating) drift(x, j []float64) float64 {
	const rounding = 1e-15 // of a rate, as a share of its terms
	n := len(x)
	residuals, bulks := make([]float64, n), fl.bulks.At(0, x)
	for _, i := range fl.Kept() {
		// Uneven weights keep the errors of two rates from cancelling.
		residuals[i] = rounding * bulks[i] * (1.5 + math.Sin(float64(i)))
	}
	var lu mat.LU
	shift := mat.NewVecDense(n, nil)
	lu.Factorize(mat.NewDense(n, n, j))
	// A poor condition is reported as an error, but is just what is being measured.
	_ = lu.SolveVecTo(shift, false, mat.NewVecDense(n, residuals))
	moved, there := slices.Clone(x), make([]float64, n*n)
	floats.Add(moved, shift.RawVector().Data)
	fl.jacobian(moved, there)
	// The diagonal and the products across it do not depend on the compartments' units.
	largest := 0.0
	for _, e := range fl.entries {
		at, across := e.Row*n+e.Column, e.Column*n+e.Row
		change := math.Abs(there[at] - j[at])
		if at != across && j[at] != 0 {
			change *= math.Sqrt(math.Abs(j[across] / j[at]))
		}
		if operator.Finite(change) && (at == across || j[at] != 0) {
			largest = max(largest, change)
		}
	}
	return largest
}

// schurComplement returns the Jacobian of the kept compartments with the totals fixed, row by row.
func schurComplement(full *mat.Dense, kept []int) ([]float64, bool) {
	n, _ := full.Dims()
	var removed []int
	for i := range n {
		if !slices.Contains(kept, i) {
			removed = append(removed, i)
		}
	}
	part := func(rows, columns []int) *mat.Dense {
		m := mat.NewDense(len(rows), len(columns), nil)
		m.Apply(func(i, j int, _ float64) float64 { return full.At(rows[i], columns[j]) }, m)
		return m
	}
	if len(kept) == 0 {
		return nil, true
	}
	reduced := part(kept, kept)
	if len(removed) > 0 {
		var slopes, correction mat.Dense
		if slopes.Solve(part(removed, removed), part(removed, kept)) != nil {
			return nil, false
		}
		correction.Mul(part(kept, removed), &slopes)
		reduced.Sub(reduced, &correction)
	}
	return reduced.RawMatrix().Data, true
}
