// Package sweep runs a model at many values of its parameters and initial values.
//
// A [Design] turns the number of a row into values, and a [Sweep] turns those
// into results. No row depends on another, so the results are the same however
// the rows are shared among cores and machines.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
)

// A Request says what to compute for each row of a design.
type Request struct {
	Design *Design
	// Show are the results. Each stands for its value at the end, and may hold the words R0, peak and peak_time.
	Show []*ast.Expr
	// Until gives the end of the runs. It is called only if a result needs a run.
	Until func() (float64, error)
	// Settle lets each row go on past that end until it has settled, up to [Sweep.Limit].
	Settle  bool
	Options integrate.Options
}

// A Sweep is a request that is ready to run. It is safe for concurrent use.
type Sweep struct {
	Design *Design
	Until  float64 // 0 if no result needs a run
	// Settles says that a row goes on past Until if it has not settled by then.
	Settles bool
	// R0Caveat is what a reader must know of R0 in the first or the last row, or "".
	R0Caveat string

	ends        []float64 // at which a row may stop, in rising order
	influential []bool    // the compartments that must settle

	options integrate.Options
	columns *columns
	values  []float64 // of the layout's parameters
	varied  []int     // the place of each axis among them

	system  *integrate.System // nil if no result needs a run
	inLanes bool
	// fixed computes the fixed pieces, and then the assumptions.
	fixed, initial *code.Program
	assumptions    []*ast.Expr
	hasStart       bool // whether the model or the design gives an initial value
}

// New prepares a sweep. The ranges of m must allow the values of the design.
func New(ctx context.Context, m *ast.Model, request Request) (*Sweep, error) {
	s := &Sweep{Design: request.Design, options: request.Options, ends: []float64{0}}
	if err := s.options.Check(); err != nil {
		return nil, err
	}
	var free []string
	for _, a := range s.Design.Axes {
		if name, isInitial := strings.CutSuffix(a.Name, "(0)"); isInitial {
			free = append(free, name)
		}
	}
	layout := code.NewLayout(m, free...)
	var err error
	if s.values, err = layout.Values(); err != nil {
		return nil, err
	}
	for _, a := range s.Design.Axes {
		i, ok := layout.Parameter(a.Name)
		if !ok {
			return nil, fmt.Errorf("%s is not a parameter of the model", a.Name)
		}
		s.varied, s.values[i] = append(s.varied, i), 0
	}
	if s.columns, err = splitColumns(m, request.Show); err != nil {
		return nil, err
	}
	s.hasStart = m.HasInitialValues() || len(free) > 0
	if err := s.compileFixed(layout); err != nil {
		return nil, err
	}
	if err := s.checkR0(ctx); err != nil {
		return nil, err
	}
	if !s.columns.needRun() {
		return s, nil
	}
	if s.system, err = dynamics.Compile(m, integrate.Spec{Show: slices.Concat(s.columns.peaked, s.columns.final), Free: free}); err != nil {
		return nil, err
	}
	s.inLanes = s.system.SuitsLanes(s.options, len(s.columns.peaked))
	if missing := s.system.Missing(s.values); missing != nil {
		return nil, missing
	}
	if s.Until, err = request.Until(); err != nil {
		return nil, err
	}
	if m.Discrete && s.Until != math.Floor(s.Until) {
		return nil, errors.New("this model has values only at whole times, so its end must be a whole number")
	}
	if 0 < s.Until && s.Until < integrate.ShortestSpan {
		return nil, fmt.Errorf("times below %g cannot be told from 0; measure time in a smaller unit", integrate.ShortestSpan)
	}
	s.ends, s.Settles = []float64{s.Until}, request.Settle
	if s.Settles {
		s.planEnds()
		s.inLanes = s.inLanes && !s.system.IsForced()
	}
	return s, s.system.CheckEnd(s.Until, s.options)
}

func (s *Sweep) compileFixed(layout *code.Layout) (err error) {
	m := layout.Model
	if s.initial, err = layout.CompileInitial(); err != nil {
		return err
	}
	for _, condition := range m.Assumptions {
		if !s.columns.changes(condition) {
			s.assumptions = append(s.assumptions, condition)
		}
	}
	if s.fixed, err = layout.Compile(slices.Concat(s.columns.fixed, s.assumptions)...); err != nil {
		return err
	}
	// An assumption about a parameter without a value binds no one.
	needed := s.fixed.Needs(s.fixed.OutputRegs(0, len(s.columns.fixed)))
	var starts []code.Reg
	for i := range m.Compartments {
		if needed[layout.InitialReg(i)] {
			starts = append(starts, s.initial.FirstOutput+code.Reg(i))
		}
	}
	neededToStart := s.initial.Needs(starts)
	var missing integrate.MissingValues
	for i, p := range m.Parameters {
		if r := layout.ParameterReg(i); (needed[r] || neededToStart[r]) && math.IsNaN(s.values[i]) {
			missing = append(missing, p)
		}
	}
	if missing != nil {
		return missing
	}
	return nil
}

// Runs reports whether any result needs the model to be run.
func (s *Sweep) Runs() bool { return s.system != nil }

// Width returns the number of values in a row: those of the axes, and then the results.
func (s *Sweep) Width() int { return len(s.varied) + s.columns.assembly.Outputs }
