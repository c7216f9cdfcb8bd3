// Package delay judges the equilibria of models with constant delays, by the roots of their
// characteristic equations. A model without delays is the case in which those are eigenvalues.
package delay

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A Linear is the system x'(t) = Now*x(t) + the sum of Matrix*x(t - Lag).
type Linear struct {
	Now  *mat.Dense
	Past []Lagged
	// Zeros is how many roots at zero belong to conserved quantities and families. They are left out.
	Zeros int
}

// A Lagged is the part of a linear system with one positive lag.
type Lagged struct {
	Lag    float64
	Matrix *mat.Dense
}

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

// errNotSmooth reports a state at which there is no linearisation.
var errNotSmooth = errors.New("the rates have no derivative there")

// Linear returns the linearisation at an equilibrium, in units that balance its entries.
func (l *Lineariser) Linear(state []float64, zeros int) (Linear, error) {
	n, values := len(state), l.At(0, state)
	if count := 2 * len(l.slopes); operator.FirstNonFinite(values[:count]) >= 0 || slices.Contains(values[count:], 0) {
		return Linear{}, errNotSmooth
	}
	s := Linear{Now: mat.NewDense(n, n, nil), Zeros: zeros}
	for k, slope := range l.slopes {
		value, lag, into := values[2*k], values[2*k+1], s.Now
		switch {
		case lag < 0:
			return Linear{}, fmt.Errorf("the delay %s is negative", slope.Lag)
		case lag > 0 && value != 0:
			at := slices.IndexFunc(s.Past, func(p Lagged) bool { return p.Lag == lag })
			if at < 0 {
				at, s.Past = len(s.Past), append(s.Past, Lagged{lag, mat.NewDense(n, n, nil)})
			}
			into = s.Past[at].Matrix
		}
		into.Set(slope.Row, slope.Column, into.At(slope.Row, slope.Column)+value)
	}
	s.balance()
	return s, nil
}

func (s Linear) size() int { return s.Now.RawMatrix().Rows }

// LongestLag is 0 without delays.
func (s Linear) LongestLag() float64 {
	longest := 0.0
	for _, p := range s.Past {
		longest = max(longest, p.Lag)
	}
	return longest
}

// magnitudes bounds the entries of Now + the sum of Matrix*exp(-z*Lag) right of the line Re z = edge.
func (s Linear) magnitudes(edge float64) *mat.Dense {
	var m mat.Dense
	m.Apply(func(i, j int, x float64) float64 {
		x = math.Abs(x)
		for _, p := range s.Past {
			x += math.Abs(p.Matrix.At(i, j)) * math.Exp(-edge*p.Lag)
		}
		return x
	}, s.Now)
	return &m
}

// radius bounds the modulus of the roots right of the line Re z = edge.
func (s Linear) radius(edge float64) float64 {
	m := s.magnitudes(edge)
	return min(mat.Norm(m, 1), mat.Norm(m, math.Inf(1)))
}

// Rate bounds the modulus of the roots that do not decay.
func (s Linear) Rate() float64 { return s.radius(0) }

// balance rescales the compartments by powers of two until each row is about as large as its
// column (Osborne 1960). The diagonal counts in both, so that a triangular system settles too.
func (s Linear) balance() {
	n, m := s.size(), s.magnitudes(0)
	matrices := []*mat.Dense{m, s.Now}
	for _, p := range s.Past {
		matrices = append(matrices, p.Matrix)
	}
	floor := mat.Trace(m) / float64(n)
	for round, changed := 0, true; changed && round < 40; round++ {
		changed = false
		for i := range n {
			row, column := floor, floor
			for j := range n {
				row, column = row+m.At(i, j), column+m.At(j, i)
			}
			if row == 0 || column == 0 || max(row/column, column/row) < 4 {
				continue
			}
			factor := math.Ldexp(1, int(math.Round(math.Log2(row/column)/2)))
			for _, a := range matrices {
				for j := range n {
					a.Set(i, j, a.At(i, j)/factor)
					a.Set(j, i, a.At(j, i)*factor)
				}
			}
			changed = true
		}
	}
}

// leftVectors returns orthonormal columns, of which the last Zeros are orthogonal to every change of a constant state.
func (s Linear) leftVectors() (*mat.Dense, bool) {
	sum := mat.DenseCopyOf(s.Now)
	for _, p := range s.Past {
		sum.Add(sum, p.Matrix)
	}
	var svd mat.SVD
	var u mat.Dense
	if !svd.Factorize(sum, mat.SVDFullU) {
		return nil, false
	}
	svd.UTo(&u)
	return &u, true
}

// Jacobian returns the derivatives at a state, with the delayed values taken as present ones.
func (l *Lineariser) Jacobian(state []float64) *mat.Dense {
	j, values := mat.NewDense(len(state), len(state), nil), l.At(0, state)
	for k, slope := range l.slopes {
		j.Set(slope.Row, slope.Column, j.At(slope.Row, slope.Column)+values[2*k])
	}
	return j
}
