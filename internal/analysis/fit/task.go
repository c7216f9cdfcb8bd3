package fit

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/fit/sensitivity"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/phrase"
	"epic/internal/symbolic/diff"
)

// The limits of a fit, which bound its time and memory.
const (
	maxUnknowns   = 100
	maxEquations  = 100_000    // compartments times unknowns
	maxIterations = 100_000    // the last time of a model in discrete time
	maxEntries    = 20_000_000 // observations times unknowns
)

// A task is a checked and compiled [Problem]. It does not change once made, and is safe for concurrent use.
type task struct {
	original *ast.Model // as the user wrote it
	// model also has a parameter for each estimated initial value, and a compartment for each counted rate.
	model      *ast.Model
	unknowns   []unknown
	box        optimize.Box // of their variables
	conditions []*ast.Expr  // what the unknowns must satisfy beyond their ranges

	series    []Series
	observed  []float64   // the values of all series, one after another
	shown     []*ast.Expr // for each series, its level and its running total
	design    design
	errors    Errors
	loss      loss
	lossScale float64

	plain *integrate.System
	// extended has the sensitivity equations too. It is nil if they do not hold, and whyDifferences then says why.
	extended       *integrate.System
	whyDifferences string
	warnings       []string
}

func newTask(p Problem) (*task, error) {
	m := *p.Model
	m.Compartments, m.Parameters = slices.Clone(m.Compartments), slices.Clone(m.Parameters)
	t := &task{original: p.Model, model: &m, series: p.Series, errors: p.Errors, loss: p.Errors.loss()}
	if err := t.addUnknowns(p.Estimate); err != nil {
		return nil, err
	}
	t.fillInitialValues()
	for _, step := range []func() error{t.addSeries, t.checkSize, t.compile} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	t.addConditions()
	return t, nil
}

// fillInitialValues starts each compartment at 0 that has no initial value.
func (t *task) fillInitialValues() {
	var missing []string
	for i, c := range t.model.Compartments {
		if c.Initial == nil {
			t.model.Compartments[i].Initial = ast.Int(0)
			missing = append(missing, c.Name+"(0)")
		}
	}
	if missing != nil {
		t.warnings = append(t.warnings, fmt.Sprintf("no value is given for %s, so 0 is taken", phrase.List(missing)))
	}
}

func (t *task) addSeries() error {
	for _, s := range t.series {
		level, total, err := t.splitObservation(s.Expr)
		if err != nil {
			return fmt.Errorf("the observation %s: %w", s.Name, err)
		}
		t.shown = append(t.shown, level, total)
		t.observed = append(t.observed, s.Values...)
	}
	t.design = newDesign(t.series)
	t.lossScale = lossScale(t.errors, t.observed)
	return nil
}

func (t *task) checkSize() error {
	n, p, compartments := len(t.observed), len(t.unknowns), len(t.model.Compartments)
	switch {
	case n <= p:
		return fmt.Errorf("%s cannot give %s and a measure of error: there must be more observations than estimates",
			phrase.Count(n, "observation"), phrase.Count(p, "estimate"))
	case t.model.Discrete && t.design.end() > maxIterations:
		return fmt.Errorf("the data reach t = %g, beyond the limit of %d steps for a fit in discrete time",
			t.design.end(), maxIterations)
	case n*p > maxEntries:
		return fmt.Errorf("%d observations times %d estimates are more than the limit of %d", n, p, maxEntries)
	case compartments*p > maxEquations:
		return fmt.Errorf("%d compartments times %d estimates are more than the limit of %d",
			compartments, p, maxEquations)
	}
	return nil
}

// compile makes the systems to integrate.
func (t *task) compile() (err error) {
	t.plain, err = compileSystem(t.model, t.shown)
	if err != nil {
		return err
	}
	if obstacle := sensitivity.Obstacle(t.model, t.symbols(), t.shown...); obstacle != nil {
		t.whyDifferences = "the estimates move the jump at " + code.Quote(obstacle)
		return nil
	}
	extended, derivatives := sensitivity.Extend(t.model, t.symbols(), t.shown)
	t.extended, err = compileSystem(extended, slices.Concat(t.shown, derivatives))
	return err
}

func compileSystem(m *ast.Model, show []*ast.Expr) (*integrate.System, error) {
	jacobian := func() []diff.Entry { return diff.Jacobian(m) }
	return integrate.Compile(m, integrate.Spec{Show: show, Jacobian: jacobian})
}

// addConditions gathers what the unknowns can break although each is in its range: the assumptions, and the ranges
// of initial values such as S(0) = N - I(0).
func (t *task) addConditions() {
	estimated := map[string]bool{}
	for _, u := range t.unknowns {
		estimated[u.symbol] = true
	}
	all := slices.Clone(t.model.Assumptions)
	for _, c := range t.model.Compartments {
		if !estimated[initialSymbol(c.Name)] {
			all = append(all, c.Range.Condition(ast.Named(ast.OpInitial, c.Name)))
		}
	}
	inline := t.model.Inliner()
	for _, condition := range all {
		if written := inline(condition); sensitivity.Uses(written, estimated) && t.isConstant(written) {
			t.conditions = append(t.conditions, condition)
		}
	}
}

// isConstant reports whether an expression without definitions depends on parameters alone.
func (t *task) isConstant(e *ast.Expr) bool {
	constant := true
	ast.Walk(e, func(node *ast.Expr) bool {
		switch node.Op() {
		case ast.OpTime, ast.OpDelay, ast.OpRate, ast.OpWord:
			constant = false
		case ast.OpName:
			constant = constant && t.model.ParameterIndex(node.Name()) >= 0
		}
		return constant
	})
	return constant
}

// assign writes the values of the unknowns into a list of all the model's parameters.
func (t *task) assign(parameters, values []float64) {
	for j := range t.unknowns {
		parameters[t.unknowns[j].slot] = values[j]
	}
}

// constants compiles expressions in parameters and initial values as a function of the unknowns. The function
// belongs to one goroutine, and reuses its result.
func (t *task) constants(exprs ...*ast.Expr) (func(values []float64) []float64, error) {
	inline, written := t.model.Inliner(), make([]*ast.Expr, len(exprs))
	for i, e := range exprs {
		written[i] = inline(e)
	}
	f, err := code.NewFunction(&ast.Model{Parameters: t.model.Parameters}, written...)
	if err != nil {
		return nil, err
	}
	return func(values []float64) []float64 {
		t.assign(f.Parameters, values)
		f.Refresh()
		return f.At(0, nil)
	}, nil
}
