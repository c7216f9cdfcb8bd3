// Package steady holds the equilibrium equations of a model in floating point.
package steady

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A Slope is the derivative of a compartment's change by a present or a delayed compartment, at an equilibrium.
type Slope struct {
	Row, Column int
	Lag         *ast.Expr // nil for the present value
	Expr        *ast.Expr
}

// Slopes returns those of changes, which hold no definitions that hide a compartment.
func Slopes(m *ast.Model, changes []*ast.Expr) []Slope {
	variables, present := map[string]Slope{}, map[string]*ast.Expr{}
	for j, c := range m.Compartments {
		variables[c.Name] = Slope{Column: j}
	}
	named := ast.Rewrite(ast.New(ast.OpList, changes...), func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpDelay {
			return node
		}
		name := node.String()
		variables[name], present[name] = Slope{Column: variables[node.Name()].Column, Lag: node.Arg(0)}, ast.Name(node.Name())
		return ast.Name(name)
	})
	diff := diff.Differentiator(nil)
	var slopes []Slope
	var exprs []*ast.Expr
	for i, change := range named.Args() {
		for _, name := range ast.Names(change) {
			if slope, ok := variables[name]; ok {
				slope.Row = i
				slopes, exprs = append(slopes, slope), append(exprs, diff(change, name))
			}
		}
	}
	for k, e := range ast.Substitute(ast.New(ast.OpList, exprs...), present).Args() {
		slopes[k].Expr = e
	}
	return slopes
}

// A Lineariser linearises a model at any state and values. It belongs to one goroutine.
type Lineariser struct {
	// Function has the parameters, which may be changed.
	*code.Function
	slopes []Slope
}

// NewLineariser compiles the derivatives of the changes of m.
func NewLineariser(m *ast.Model, changes []*ast.Expr) (*Lineariser, error) {
	written := m.Inliner()(ast.New(ast.OpList, changes...))
	l := &Lineariser{slopes: Slopes(m, written.Args())}
	var exprs []*ast.Expr
	for _, slope := range l.slopes {
		lag := slope.Lag
		if lag == nil {
			lag = ast.Int(0)
		}
		exprs = append(exprs, slope.Expr, lag)
	}
	var err error
	l.Function, err = code.NewFunction(m, append(exprs, switches(m, written)...)...)
	return l, err
}

// switches returns expressions that are zero where an if, min, max or abs in e switches with the state.
func switches(m *ast.Model, e *ast.Expr) []*ast.Expr {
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
	return slices.DeleteFunc(found, func(difference *ast.Expr) bool {
		names := ast.Names(difference)
		return !ast.Has(difference, ast.OpDelay) && !slices.ContainsFunc(m.Compartments, func(c ast.Compartment) bool { return slices.Contains(names, c.Name) })
	})
}

// ErrNotSmooth reports a state at which there is no linearisation.
var ErrNotSmooth = errors.New("the rates have no derivative there")

// Linear returns the linearisation at an equilibrium, in units that balance its entries.
func (l *Lineariser) Linear(state []float64, zeros int) (spectrum.Linear, error) {
	n, values := len(state), l.At(0, state)
	if count := 2 * len(l.slopes); operator.FirstNonFinite(values[:count]) >= 0 || slices.Contains(values[count:], 0) {
		return spectrum.Linear{}, ErrNotSmooth
	}
	s := spectrum.Linear{Now: mat.NewDense(n, n, nil), Zeros: zeros}
	for k, slope := range l.slopes {
		value, lag, into := values[2*k], values[2*k+1], s.Now
		switch {
		case lag < 0:
			return spectrum.Linear{}, fmt.Errorf("the delay %s is negative", slope.Lag)
		case lag > 0 && value != 0:
			at := slices.IndexFunc(s.Past, func(p spectrum.Lagged) bool { return p.Lag == lag })
			if at < 0 {
				at, s.Past = len(s.Past), append(s.Past, spectrum.Lagged{Lag: lag, Matrix: mat.NewDense(n, n, nil)})
			}
			into = s.Past[at].Matrix
		}
		into.Set(slope.Row, slope.Column, into.At(slope.Row, slope.Column)+value)
	}
	s.Balance()
	return s, nil
}

// Jacobian returns the derivatives at a state, with the delayed values taken as present ones.
func (l *Lineariser) Jacobian(state []float64) *mat.Dense {
	j, values := mat.NewDense(len(state), len(state), nil), l.At(0, state)
	for k, slope := range l.slopes {
		j.Set(slope.Row, slope.Column, j.At(slope.Row, slope.Column)+values[2*k])
	}
	return j
}
