package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/fit/sensitivity"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/phrase"
	"epic/internal/symbolic/diff"
)

// The limits of a fit.
const (
	maxUnknowns   = 100
	maxEquations  = 100_000    // compartments times unknowns
	maxIterations = 100_000    // the last time of a model in discrete time
	maxEntries    = 20_000_000 // observations times unknowns
)

// A task is a checked and compiled problem. It is safe for concurrent use.
type task struct {
	Problem
	// model has a parameter for each estimated initial value, and a compartment for each counted rate.
	model    *ast.Model
	unknowns []unknown
	slots    []int // of the unknowns among the parameters
	box      optimize.Box

	shown    []*ast.Expr // for each series, its level and its running total
	observed []float64
	design   design

	plain, extended *integrate.System // extended is nil if gradients need differences
	differences     string
	conditions      []*ast.Expr // what the unknowns must satisfy beyond their ranges
	warnings        []string
}

func newTask(p Problem) (*task, error) {
	m := *p.Model
	m.Compartments, m.Parameters = slices.Clone(m.Compartments), slices.Clone(m.Parameters)
	t := &task{Problem: p, model: &m}
	for _, step := range []func() error{t.addUnknowns, t.addSeries, t.checkSize, t.compile} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	t.addConditions()
	return t, nil
}

func (t *task) symbols() (symbols []string) {
	for _, u := range t.unknowns {
		symbols = append(symbols, u.symbol)
	}
	return symbols
}

func (t *task) addUnknowns() error {
	switch count := len(t.Estimate); {
	case count == 0:
		return errors.New("nothing to estimate; name parameters with --estimate")
	case count > maxUnknowns:
		return fmt.Errorf("%d values to estimate are more than the limit of %d", count, maxUnknowns)
	}
	given, err := code.NewFunction(t.Model)
	if err != nil {
		return err
	}
	m := t.model
	for j, name := range t.Estimate {
		if slices.Contains(t.Estimate[:j], name) {
			return fmt.Errorf("--estimate names %s twice", name)
		}
		slot := m.ParameterIndex(name)
		i := slices.IndexFunc(m.Compartments, func(c ast.Compartment) bool { return c.Name+"(0)" == name })
		var guess float64
		u := unknown{name: name, symbol: name, expr: ast.Name(name)}
		switch {
		case slot >= 0:
			guess = given.Parameters[slot]
		case i >= 0:
			c := &m.Compartments[i]
			u.symbol, u.expr = initialSymbol(c.Name), ast.Named(ast.OpInitial, c.Name)
			slot, guess, c.Initial = len(m.Parameters), given.Initial[i], ast.Name(u.symbol)
			m.Parameters = append(m.Parameters, ast.Parameter{Name: u.symbol, Range: c.Range, Pos: c.Pos})
		default:
			return t.cannotEstimate(name)
		}
		u.within = m.Parameters[slot].Range
		u.scale = scaleOf(u.within, guess)
		lo, hi := u.reach()
		if !(lo < hi) {
			return fmt.Errorf("cannot estimate %s: its assumed range leaves no room", name)
		}
		if u.guess = u.variable(guess); !(lo <= u.guess && u.guess <= hi) {
			u.guess = math.NaN()
		}
		t.unknowns, t.slots = append(t.unknowns, u), append(t.slots, slot)
		t.box.Lo, t.box.Hi = append(t.box.Lo, lo), append(t.box.Hi, hi)
	}
	t.fillInitials()
	return nil
}

// initialSymbol names the parameter for an estimated initial value. No model can spell it.
func initialSymbol(compartment string) string { return compartment + "@0" }

func (t *task) cannotEstimate(name string) error {
	var parameters []string
	for _, p := range t.Model.Parameters {
		parameters = append(parameters, p.Name)
	}
	for _, d := range t.Model.Definitions {
		if d.Name == name {
			return fmt.Errorf("cannot estimate %s: it is defined as %s; estimate the parameters in that", name, code.Quote(d.Expr))
		}
	}
	if t.Model.CompartmentIndex(name) >= 0 {
		return fmt.Errorf("cannot estimate %s: it is a compartment; for its initial value write '%s(0)'", name, name)
	}
	if parameters == nil {
		return fmt.Errorf("cannot estimate %q: the model has no parameters", name)
	}
	return fmt.Errorf("cannot estimate %q: the model's parameters are %s", name, phrase.List(parameters))
}

func (t *task) fillInitials() {
	var missing []string
	for i := range t.model.Compartments {
		if c := &t.model.Compartments[i]; c.Initial == nil {
			c.Initial, missing = ast.Int(0), append(missing, c.Name+"(0)")
		}
	}
	if missing != nil {
		t.warnings = append(t.warnings, fmt.Sprintf("no value is given for %s, so 0 is taken", phrase.List(missing)))
	}
}

func (t *task) addSeries() error {
	for _, s := range t.Series {
		level, total, err := t.split(s.Expr)
		if err != nil {
			return fmt.Errorf("the observation %s: %w", s.Name, err)
		}
		t.shown, t.observed = append(t.shown, level, total), append(t.observed, s.Values...)
	}
	t.design = newDesign(t.Series)
	return nil
}

func (t *task) checkSize() error {
	n, p := len(t.observed), len(t.unknowns)
	switch {
	case n <= p:
		return fmt.Errorf("%s cannot give %s and a measure of error: there must be more observations than estimates", phrase.Count(n, "observation"), phrase.Count(p, "estimate"))
	case t.model.Discrete && t.design.end() > maxIterations:
		return fmt.Errorf("the data reach t = %g, beyond the limit of %d steps for a fit in discrete time", t.design.end(), maxIterations)
	case n*p > maxEntries:
		return fmt.Errorf("%d observations times %d estimates are more than the limit of %d", n, p, maxEntries)
	case len(t.model.Compartments)*p > maxEquations:
		return fmt.Errorf("%d compartments times %d estimates are more than the limit of %d", len(t.model.Compartments), p, maxEquations)
	}
	return nil
}

func (t *task) compile() (err error) {
	if t.plain, err = compile(t.model, t.shown); err != nil {
		return err
	}
	if obstacle := sensitivity.Obstacle(t.model, t.symbols(), t.shown...); obstacle != nil {
		t.differences = "the estimates move the jump at " + code.Quote(obstacle)
		return nil
	}
	extended, derivatives := sensitivity.Extend(t.model, t.symbols(), t.shown)
	t.extended, err = compile(extended, slices.Concat(t.shown, derivatives))
	return err
}

func compile(m *ast.Model, show []*ast.Expr) (*integrate.System, error) {
	return integrate.Compile(m, integrate.Spec{Show: show, Jacobian: func() (entries []integrate.Entry) {
		for _, e := range diff.Jacobian(m) {
			entries = append(entries, integrate.Entry(e))
		}
		return entries
	}})
}

// addConditions gathers the assumptions, and the ranges of initial values such as S(0) = N - I(0).
func (t *task) addConditions() {
	estimated, inline := map[string]bool{}, t.model.Inliner()
	for _, name := range t.symbols() {
		estimated[name] = true
	}
	all := slices.Clone(t.model.Assumptions)
	for _, c := range t.model.Compartments {
		if !estimated[initialSymbol(c.Name)] {
			all = append(all, c.Range.Condition(ast.Named(ast.OpInitial, c.Name)))
		}
	}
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

// values returns the unknowns at the variables x.
func (t *task) values(x []float64) []float64 {
	values := make([]float64, len(x))
	for j, u := range t.unknowns {
		values[j] = u.value(x[j])
	}
	return values
}

// constants compiles expressions in parameters and initial values as a function
// of the unknowns. The function belongs to one goroutine, and reuses its result.
func (t *task) constants(exprs ...*ast.Expr) (func(values []float64) []float64, error) {
	inline, written := t.model.Inliner(), make([]*ast.Expr, len(exprs))
	for i, e := range exprs {
		written[i] = inline(e)
	}
	f, err := code.NewFunction(&ast.Model{Parameters: t.model.Parameters}, written...)
	return func(values []float64) []float64 {
		for j, slot := range t.slots {
			f.Parameters[slot] = values[j]
		}
		f.Refresh()
		return f.At(0, nil)
	}, err
}
