package integrate

import (
	"math"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/ode"
	"epic/internal/numeric/sparse"
)

const (
	firstPatience = 12
	// The explicit method is stable while the step times the fastest decay is
	// below 6, but at tight tolerances stiffness holds it back well before that.
	stiffAbove = 2.0
	mildBelow  = 2.0
	// The implicit method is not worth setting up for fewer steps than this.
	fewSteps = 100
	// maxFill bounds the entries of a factored Jacobian, at 28 bytes each.
	maxFill = 20_000_000
	// maxDifferenced bounds the compartments of a Jacobian by differences, which is dense.
	maxDifferenced = 500
)

// stiffness is the state of the choice between the two methods.
type stiffness struct {
	evidence int // for a change of method
	patience int // the evidence that it takes to leave the explicit method; it doubles with each return
	streak   int // the steps since the last change

	symbolic, differenced *ode.Radau
}

func (p *stepper) weighStiffness() {
	s := p.r.step
	p.streak++
	if p.implicit != nil {
		if p.streak%4 != 0 {
			return
		}
		if p.evidence++; p.implicit.Stiffness(s) > mildBelow {
			p.evidence = 0
		}
		if p.evidence >= 5 {
			p.implicit, p.evidence, p.streak, p.patience = nil, 0, 0, min(2*p.patience, 1000)
		}
		return
	}
	if p.r.until-s.T1 < fewSteps*p.h {
		return
	}
	p.evidence = evidenceAfter(p.evidence, p.streak, p.explicit.Stiffness(s))
	// A long streak earns a trial too, in case the estimate has missed something.
	if p.evidence >= p.patience || p.streak >= 400*p.patience {
		s.Interpolate()
		p.implicit, p.evidence, p.streak = p.radau(), 0, 0
	}
}

// evidenceAfter adds what an explicit step says about stiffness to the evidence for it.
func evidenceAfter(evidence, streak int, stiffness float64) int {
	switch {
	case stiffness > stiffAbove:
		return evidence + 1
	case evidence > 0 && streak%2 == 0:
		return evidence - 1
	}
	return evidence
}

// derivatives are a compiled Jacobian.
type derivatives struct {
	program *code.Program
	pattern *sparse.Pattern
}

// compileJacobian returns nil if there is none to be had.
func compileJacobian(l *code.Layout, entries func() []Entry) *derivatives {
	if entries == nil {
		return nil
	}
	var exprs []*ast.Expr
	var cells []sparse.Cell
	for _, e := range entries() {
		exprs, cells = append(exprs, e.Expr), append(cells, sparse.Cell{Row: e.Row, Column: e.Column})
	}
	program, err := l.Compile(exprs...)
	pattern := sparse.NewPattern(len(l.Model.Compartments), cells, maxFill)
	if err != nil || pattern == nil {
		return nil
	}
	return &derivatives{program, pattern}
}

// radau returns the implicit method, ready for a fresh start, or nil if the model is too large for it.
func (p *stepper) radau() *ode.Radau {
	r := p.r
	d, small := r.system.jacobian(), len(r.row) <= maxDifferenced
	method := &p.symbolic
	if d == nil || small && len(r.switches.surfaces) > 0 { // sliding has no symbolic Jacobian
		method = &p.differenced
	}
	switch {
	case *method != nil:
		(*method).Forget()
	case method == &p.symbolic:
		machine := r.frame.Bind(d.program)
		*method = ode.NewRadau(&r.field, &r.control.tolerance, ode.Jacobian{
			Pattern: d.pattern,
			Eval: func(t float64, y, entries []float64) {
				r.load(t, y)
				machine.Run()
				copy(entries, machine.Out)
				if r.scaling.on {
					r.scaling.scaleJacobian(machine, d, entries)
				}
			},
		})
	case small:
		*method = ode.NewRadau(&r.field, &r.control.tolerance, r.differences())
	}
	return *method
}

// differences returns a Jacobian by forward differences.
func (r *Runner) differences() ode.Jacobian {
	n, f := len(r.row), &r.field
	cells := make([]sparse.Cell, n*n)
	for k := range cells {
		cells[k] = sparse.Cell{Row: k % n, Column: k / n}
	}
	base := make([]float64, n)
	return ode.Jacobian{
		Pattern: sparse.NewPattern(n, cells, maxFill),
		Eval: func(t float64, y, entries []float64) {
			f.At(t, y, base)
			for j, x := range y {
				f.State[j] = x + 1e-8*max(math.Abs(x), relaxedShare*r.control.unit)
				f.Eval()
				for i, rate := range f.Rate {
					entries[j*n+i] = (rate - base[i]) / (f.State[j] - x)
				}
				f.State[j] = x
			}
		},
	}
}
