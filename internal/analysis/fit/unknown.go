package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/bounded"
	"epic/internal/numeric/code"
	"epic/internal/phrase"
)

// An unknown is a parameter or initial value that is estimated. An initial value gets a parameter of its own, so
// that the rest of the fit need not tell the two apart.
type unknown struct {
	name   string    // as the user writes it
	expr   *ast.Expr // that name as an expression
	symbol string    // the name of its parameter
	slot   int       // the index of that parameter

	within ast.Range     // what the model assumes of it
	scale  bounded.Scale // from its variable to its value
	guess  float64       // the model's own value as a variable; NaN without one inside the range
}

// initialSymbol names the parameter for an estimated initial value. No model can spell it.
func initialSymbol(compartment string) string { return compartment + "@0" }

// addUnknowns looks up the names to estimate, and sets the box that holds their variables.
func (t *task) addUnknowns(names []string) error {
	switch count := len(names); {
	case count == 0:
		return errors.New("nothing to estimate; name parameters with --estimate")
	case count > maxUnknowns:
		return fmt.Errorf("%d values to estimate are more than the limit of %d", count, maxUnknowns)
	}
	given, err := code.NewFunction(t.original)
	if err != nil {
		return err
	}
	for j, name := range names {
		if slices.Contains(names[:j], name) {
			return fmt.Errorf("--estimate names %s twice", name)
		}
		u, guess, err := t.lookUp(name, given)
		if err != nil {
			return err
		}
		u.within = t.model.Parameters[u.slot].Range
		least, most := u.within.Floats()
		u.scale = bounded.NewScale(least, most, guess)
		lo, hi := u.scale.Limits()
		if !(lo < hi) {
			return fmt.Errorf("cannot estimate %s: its assumed range leaves no room", name)
		}
		u.guess = u.scale.Variable(guess)
		if !(lo <= u.guess && u.guess <= hi) {
			u.guess = math.NaN()
		}
		t.unknowns = append(t.unknowns, u)
		t.box.Lo = append(t.box.Lo, lo)
		t.box.Hi = append(t.box.Hi, hi)
	}
	return nil
}

// lookUp returns the unknown of a name, without its range, and the value that the model gives it. For an initial
// value it adds a parameter to the model.
func (t *task) lookUp(name string, given *code.Function) (u unknown, guess float64, err error) {
	m := t.model
	if slot := m.ParameterIndex(name); slot >= 0 {
		return unknown{name: name, expr: ast.Name(name), symbol: name, slot: slot}, given.Parameters[slot], nil
	}
	i := slices.IndexFunc(m.Compartments, func(c ast.Compartment) bool { return c.Name+"(0)" == name })
	if i < 0 {
		return u, 0, cannotEstimate(t.original, name)
	}
	c := &m.Compartments[i]
	symbol := initialSymbol(c.Name)
	u = unknown{name: name, expr: ast.Named(ast.OpInitial, c.Name), symbol: symbol, slot: len(m.Parameters)}
	c.Initial = ast.Name(symbol)
	m.Parameters = append(m.Parameters, ast.Parameter{Name: symbol, Range: c.Range, Pos: c.Pos})
	return u, given.Initial[i], nil
}

// cannotEstimate says what a name is, if it is neither a parameter nor an initial value.
func cannotEstimate(m *ast.Model, name string) error {
	for _, d := range m.Definitions {
		if d.Name == name {
			return fmt.Errorf("cannot estimate %s: it is defined as %s; estimate the parameters in that",
				name, code.Quote(d.Expr))
		}
	}
	if m.CompartmentIndex(name) >= 0 {
		return fmt.Errorf("cannot estimate %s: it is a compartment; for its initial value write '%s(0)'", name, name)
	}
	var parameters []string
	for _, p := range m.Parameters {
		parameters = append(parameters, p.Name)
	}
	if parameters == nil {
		return fmt.Errorf("cannot estimate %q: the model has no parameters", name)
	}
	return fmt.Errorf("cannot estimate %q: the model's parameters are %s", name, phrase.List(parameters))
}

// symbols returns the names of the unknowns' parameters.
func (t *task) symbols() (symbols []string) {
	for _, u := range t.unknowns {
		symbols = append(symbols, u.symbol)
	}
	return symbols
}

// values returns the unknowns at the variables x.
func (t *task) values(x []float64) []float64 {
	values := make([]float64, len(x))
	for j, u := range t.unknowns {
		values[j] = u.scale.Value(x[j])
	}
	return values
}

// waldInterval returns value ± width, made symmetric in the variable of a scale so that it stays in the range.
func waldInterval(scale bounded.Scale, value, width float64) Interval {
	lo, hi := scale.Interval(value, width)
	return Interval{Lo: lo, Hi: hi}
}
