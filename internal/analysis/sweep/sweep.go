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
	// Until gives the end of the runs. Choosing one may cost a trial run, so it is called only if a result
	// needs the model to be run.
	Until func() (float64, error)
	// Settle lets each row go on past that end until it has settled, up to [Sweep.Limit].
	Settle  bool
	Options integrate.Options
}

// A Sweep is a request that has been compiled. It is safe for concurrent use.
type Sweep struct {
	Design *Design
	Until  float64 // 0 if no result needs a run
	// Settles says that a row goes on past Until if it has not settled by then.
	Settles bool
	// R0Caveat is what a reader must know of R0 in the first or the last row, or "".
	R0Caveat string

	columns  *columns
	layout   *code.Layout // of the model, with each varied initial value as one more parameter
	values   []float64    // of the layout's parameters
	varied   []int        // the place of each axis among them
	hasStart bool         // whether the model or the design gives an initial value

	// What follows from a row's values without a run.
	initial     *code.Program // the initial values
	fixed       *code.Program // the fixed pieces of the columns, and then the assumptions
	assumptions []*ast.Expr   // those that a run cannot change

	// What a run needs.
	system      *integrate.System // nil if no result needs a run
	options     integrate.Options
	inLanes     bool      // whether several rows can be run at once, in the lanes of vector instructions
	ends        []float64 // the times at which a row may stop, in rising order
	influential []bool    // the compartments that must settle
}

// New prepares a sweep. The ranges of m must allow the values of the design.
func New(ctx context.Context, m *ast.Model, request Request) (*Sweep, error) {
	if err := request.Options.Check(); err != nil {
		return nil, err
	}
	variedStarts := request.Design.variedStarts()
	s := &Sweep{
		Design:   request.Design,
		layout:   code.NewLayout(m, variedStarts...),
		hasStart: m.HasInitialValues() || len(variedStarts) > 0,
		options:  request.Options,
		ends:     []float64{0},
	}
	if err := s.placeAxes(); err != nil {
		return nil, err
	}
	var err error
	if s.columns, err = splitColumns(m, request.Show); err != nil {
		return nil, err
	}
	if err := s.compileFixed(); err != nil {
		return nil, err
	}
	if err := s.checkR0(ctx); err != nil {
		return nil, err
	}
	if !s.columns.needRun() {
		return s, nil
	}
	if err := s.compileSystem(variedStarts); err != nil {
		return nil, err
	}
	if err := s.chooseEnds(request); err != nil {
		return nil, err
	}
	return s, nil
}

// variedStarts returns the compartments whose initial values are axes.
func (d *Design) variedStarts() []string {
	var names []string
	for _, a := range d.Axes {
		if name, isInitial := strings.CutSuffix(a.Name, "(0)"); isInitial {
			names = append(names, name)
		}
	}
	return names
}

// placeAxes finds each axis among the parameters.
func (s *Sweep) placeAxes() (err error) {
	if s.values, err = s.layout.Values(); err != nil {
		return err
	}
	for _, a := range s.Design.Axes {
		i, ok := s.layout.Parameter(a.Name)
		if !ok {
			return fmt.Errorf("%s is not a parameter of the model", a.Name)
		}
		s.varied = append(s.varied, i)
		s.values[i] = 0 // Each row gives it a value, so it must not count as missing.
	}
	return nil
}

// compileFixed compiles what needs no run.
func (s *Sweep) compileFixed() (err error) {
	if s.initial, err = s.layout.CompileInitial(); err != nil {
		return err
	}
	for _, condition := range s.layout.Model.Assumptions {
		if !s.columns.changes(condition) {
			s.assumptions = append(s.assumptions, condition)
		}
	}
	if s.fixed, err = s.layout.Compile(slices.Concat(s.columns.fixed, s.assumptions)...); err != nil {
		return err
	}
	if missing := s.missingForFixed(); missing != nil {
		return missing
	}
	return nil
}

// missingForFixed returns the parameters without a value that the fixed pieces use, directly or through an
// initial value. The assumptions need none, since one about a parameter without a value cannot be broken.
func (s *Sweep) missingForFixed() integrate.MissingValues {
	m := s.layout.Model
	neededDirectly := s.fixed.Needs(s.fixed.OutputRegs(0, len(s.columns.fixed)))
	var starts []code.Reg
	for i := range m.Compartments {
		if neededDirectly[s.layout.InitialReg(i)] {
			starts = append(starts, s.initial.FirstOutput+code.Reg(i))
		}
	}
	neededByStarts := s.initial.Needs(starts)
	var missing integrate.MissingValues
	for i, p := range m.Parameters {
		register := s.layout.ParameterReg(i)
		isNeeded := neededDirectly[register] || neededByStarts[register]
		if isNeeded && math.IsNaN(s.values[i]) {
			missing = append(missing, p)
		}
	}
	return missing
}

// compileSystem compiles the model for running. The system shows the expressions whose peaks are wanted,
// and then those whose final values are.
func (s *Sweep) compileSystem(variedStarts []string) (err error) {
	spec := integrate.Spec{Show: slices.Concat(s.columns.peaked, s.columns.final), Free: variedStarts}
	if s.system, err = dynamics.Compile(s.layout.Model, spec); err != nil {
		return err
	}
	s.inLanes = s.system.SuitsLanes(s.options, len(s.columns.peaked))
	if missing := s.system.Missing(s.values); missing != nil {
		return missing
	}
	return nil
}

// chooseEnds settles the times at which a row may stop.
func (s *Sweep) chooseEnds(request Request) (err error) {
	if s.Until, err = request.Until(); err != nil {
		return err
	}
	if s.layout.Model.Discrete && s.Until != math.Floor(s.Until) {
		return errors.New("this model has values only at whole times, so its end must be a whole number")
	}
	if 0 < s.Until && s.Until < integrate.ShortestSpan {
		return fmt.Errorf("times below %g cannot be told from 0; measure time in a smaller unit",
			integrate.ShortestSpan)
	}
	s.ends = []float64{s.Until}
	if request.Settle {
		s.planSettling()
	}
	return s.system.CheckEnd(s.Until, s.options)
}

// Runs reports whether any result needs the model to be run.
func (s *Sweep) Runs() bool { return s.system != nil }

// Width returns the number of values in a row: those of the axes, and then the results.
func (s *Sweep) Width() int { return len(s.varied) + s.columns.assembly.Outputs }
