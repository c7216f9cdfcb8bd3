package steady

// Near an equilibrium a model with delays behaves as a linear system with one matrix for the present state
// and one for each lag. This file derives those matrices, by treating each delayed value as a variable of
// its own, and evaluates them. A model without delays is the case with only the first matrix.

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A Slope is the derivative of the change of compartment Row by the present or an earlier value of
// compartment Column, for a constant history.
type Slope struct {
	Row, Column int
	Lag         *ast.Expr // nil for the present value
	Expr        *ast.Expr
}

// Slopes returns those of the changes of m, in which no definition may hide a compartment.
func Slopes(m *ast.Model, changes []*ast.Expr) []Slope {
	variables := map[string]Slope{} // the column and the lag that each name stands for
	for j, c := range m.Compartments {
		variables[c.Name] = Slope{Column: j}
	}
	present := map[string]*ast.Expr{} // the compartment of each name that stands for a delayed value
	renamed := ast.Rewrite(ast.New(ast.OpList, changes...), func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpDelay {
			return node
		}
		name := node.String()
		variables[name] = Slope{Column: variables[node.Name()].Column, Lag: node.Arg(0)}
		present[name] = ast.Name(node.Name())
		return ast.Name(name)
	})
	derivative := diff.Differentiator(nil)
	var slopes []Slope
	var exprs []*ast.Expr
	for i, change := range renamed.Args() {
		for _, name := range ast.Names(change) {
			if slope, ok := variables[name]; ok {
				slope.Row = i
				slopes = append(slopes, slope)
				exprs = append(exprs, derivative(change, name))
			}
		}
	}
	for k, e := range ast.Substitute(ast.New(ast.OpList, exprs...), present).Args() {
		slopes[k].Expr = e
	}
	return slopes
}

// A Lineariser linearises a model at any state. It belongs to one goroutine.
type Lineariser struct {
	// Initial is the model's initial state.
	Initial []float64

	slopes []Slope
	// function gives the value and the lag of each slope in turn, and then the switching functions.
	function *varyingFunction
	value    float64 // of the varied parameter
}

// NewLineariser compiles the derivatives of the changes of m, at the model's values.
func NewLineariser(m *ast.Model, changes []*ast.Expr) (*Lineariser, error) {
	return NewVaryingLineariser(m, changes, "")
}

// NewVaryingLineariser is like [NewLineariser], but [Lineariser.Set] changes the named parameter.
func NewVaryingLineariser(m *ast.Model, changes []*ast.Expr, varied string) (*Lineariser, error) {
	inlined := m.Inliner()(ast.New(ast.OpList, changes...))
	slopes := Slopes(m, inlined.Args())
	var exprs []*ast.Expr
	for _, slope := range slopes {
		lag := slope.Lag
		if lag == nil {
			lag = ast.Int(0)
		}
		exprs = append(exprs, slope.Expr, lag)
	}
	f, err := newVaryingFunction(m, varied, append(exprs, switchingFunctions(m, inlined)...))
	if err != nil {
		return nil, err
	}
	return &Lineariser{Initial: f.function.Initial, slopes: slopes, function: f, value: f.givenValue}, nil
}

// switchingFunctions returns expressions of the state that are zero where an if, min, max or abs in e
// changes from one piece to another.
func switchingFunctions(m *ast.Model, e *ast.Expr) []*ast.Expr {
	var found []*ast.Expr
	ast.Walk(e, func(node *ast.Expr) bool {
		switch op := node.Op(); {
		case op == ast.OpAbs:
			found = append(found, node.Arg(0))
		case op.IsComparison() || op == ast.OpMin || op == ast.OpMax:
			for k, a := range node.Args() {
				for _, b := range node.Args()[:k] {
					found = append(found, ast.Sub(a, b))
				}
			}
		}
		return true
	})
	isCompartment := func(name string) bool { return m.CompartmentIndex(name) >= 0 }
	isConstant := func(e *ast.Expr) bool {
		return !ast.Has(e, ast.OpDelay) && !slices.ContainsFunc(ast.Names(e), isCompartment)
	}
	return slices.DeleteFunc(found, isConstant)
}

// Set gives the varied parameter a value.
func (l *Lineariser) Set(value float64) { l.value = value }

// ErrNotSmooth reports a state at which there is no linearisation.
var ErrNotSmooth = errors.New("the rates have no derivative there")

// Linear returns the linearisation at an equilibrium, in units that balance its entries. Zeros is the number
// of its roots at zero that conserved sums, counters and families account for.
func (l *Lineariser) Linear(state []float64, zeros int) (spectrum.Linear, error) {
	values := l.function.at(state, l.value)
	slopesAndLags, switches := values[:2*len(l.slopes)], values[2*len(l.slopes):]
	if operator.FirstNonFinite(slopesAndLags) >= 0 || slices.Contains(switches, 0) {
		return spectrum.Linear{}, ErrNotSmooth
	}
	system := spectrum.Linear{Now: mat.NewDense(len(state), len(state), nil), Zeros: zeros}
	for k, slope := range l.slopes {
		value, lag := slopesAndLags[2*k], slopesAndLags[2*k+1]
		if lag < 0 {
			return spectrum.Linear{}, fmt.Errorf("the delay %s is negative", slope.Lag)
		}
		system.Add(slope.Row, slope.Column, lag, value)
	}
	system.Balance()
	return system, nil
}

// Jacobian returns the derivatives at a state, with the delayed values taken as present ones.
func (l *Lineariser) Jacobian(state []float64) *mat.Dense {
	j, values := mat.NewDense(len(state), len(state), nil), l.function.at(state, l.value)
	for k, slope := range l.slopes {
		j.Set(slope.Row, slope.Column, j.At(slope.Row, slope.Column)+values[2*k])
	}
	return j
}
