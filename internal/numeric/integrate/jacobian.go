package integrate

import (
	"math"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/ode"
	"epic/internal/numeric/sparse"
	"epic/internal/symbolic/diff"
)

// The implicit method needs the Jacobian of the field. A symbolic one is sparse, and so serves large models.
// Finite differences serve where there is none, and during sliding, when the field is no longer the model's rates.

const (
	// maxFill bounds the entries of a factored Jacobian, at 28 bytes each.
	maxFill = 20_000_000
	// maxDifferenced bounds the compartments of a Jacobian by differences, which is dense.
	maxDifferenced = 500
	// differenceShare is the relative step of a forward difference: about the square root of the rounding
	// error, which balances that against the error of truncation.
	differenceShare = 1e-8
)

// A compiledJacobian is a program whose output k is the entry at pattern.Cells[k].
type compiledJacobian struct {
	program *code.Program
	pattern *sparse.Pattern
}

// compileJacobian returns nil if there are no entries to be had, or if the factors would be too large.
func compileJacobian(layout *code.Layout, entries func() []diff.Entry) *compiledJacobian {
	if entries == nil {
		return nil
	}
	var exprs []*ast.Expr
	var cells []sparse.Cell
	for _, e := range entries() {
		exprs = append(exprs, e.Expr)
		cells = append(cells, sparse.Cell{Row: e.Row, Column: e.Column})
	}
	program, err := layout.Compile(exprs...)
	pattern := sparse.NewPattern(len(layout.Model.Compartments), cells, maxFill)
	if err != nil || pattern == nil {
		return nil
	}
	return &compiledJacobian{program, pattern}
}

// freshRadau returns the implicit method, ready for a fresh start, or nil if the model is too large for it.
func (p *stepper) freshRadau() *ode.Radau {
	r := p.runner
	hasSymbolic, canDifference := r.system.jacobian() != nil, r.size <= maxDifferenced
	switch {
	case canDifference && (!hasSymbolic || r.sliding.isActive()):
		if p.differencedRadau == nil {
			p.differencedRadau = ode.NewRadau(&r.field, &r.control.tolerance, r.differencedJacobian())
		}
		p.differencedRadau.Forget()
		return p.differencedRadau
	case hasSymbolic:
		if p.symbolicRadau == nil {
			p.symbolicRadau = ode.NewRadau(&r.field, &r.control.tolerance, r.symbolicJacobian())
		}
		p.symbolicRadau.Forget()
		return p.symbolicRadau
	}
	return nil
}

func (r *Runner) symbolicJacobian() ode.Jacobian {
	compiled := r.system.jacobian()
	machine := r.frame.Bind(compiled.program)
	return ode.Jacobian{
		Pattern: compiled.pattern,
		Eval: func(t float64, y, entries []float64) {
			r.load(t, y)
			machine.Run()
			copy(entries, machine.Out)
			if r.scaling.on {
				r.scaling.scaleJacobian(machine, compiled.pattern.Cells, entries)
			}
		},
	}
}

// differencedJacobian returns a dense Jacobian by forward differences, column after column.
func (r *Runner) differencedJacobian() ode.Jacobian {
	n, field := r.size, &r.field
	cells := make([]sparse.Cell, n*n)
	for k := range cells {
		cells[k] = sparse.Cell{Row: k % n, Column: k / n}
	}
	base := make([]float64, n)
	return ode.Jacobian{
		Pattern: sparse.NewPattern(n, cells, maxFill),
		Eval: func(t float64, y, entries []float64) {
			field.At(t, y, base)
			for j, x := range y {
				field.State[j] = x + differenceShare*max(math.Abs(x), r.control.smallAmount())
				field.Eval()
				for i, rate := range field.Rate {
					entries[j*n+i] = (rate - base[i]) / (field.State[j] - x)
				}
				field.State[j] = x
			}
		},
	}
}
