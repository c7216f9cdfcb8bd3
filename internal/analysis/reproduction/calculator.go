package reproduction

import (
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
)

// A Basis says at what kind of state a reproduction number is taken.
type Basis uint8

// The bases.
const (
	// AtEquilibrium is the disease-free equilibrium that the start reaches without the infection.
	AtEquilibrium Basis = iota
	// AtStart is the initial state without its infection, where that equilibrium has nobody left to infect.
	AtStart
	// InProportions is for a population that grows or shrinks for ever, with steady shares.
	InProportions
)

// A Reading is R0 at some values, with all the choices that led to it.
type Reading struct {
	// Structure is that of the model without the terms that the values switch off.
	Structure *structure.Structure
	// Parameters and Initial are the values, with stand-ins for those that were missing.
	Parameters, Initial []float64

	Basis Basis
	// State is where R0 is taken, and Start the initial state without its infection.
	State, Start []float64
	// Dilution is the rate at which the population grows, if the Basis is InProportions.
	Dilution float64
	// Unstable says that State does not attract even without the infection. Extinct says that susceptible
	// compartments with births are empty there.
	Unstable, Extinct bool

	// Counted is the last kind of gain that counts as a new infection.
	Counted structure.Kind
	// F and V are the new infections and the transitions among the infected, row by row.
	F, V []float64
	// Value is R0, the spectral radius of F*V^-1.
	Value float64

	compiled *compiled
}

// A Calculator finds R0 in floating point, at any values. It makes each choice anew for those values:
// the infected compartments, the disease-free state, and what counts as a new infection. Formulas are
// accepted only if they agree with it. It belongs to one goroutine, with its readings, and charges the
// meter of its structure.
type Calculator struct {
	meter   *budget.Meter
	general *structure.Structure // for any values
	inRates []int                // the parameters that the rates use
	values  []float64            // that the model gives its parameters
	start   *code.Function       // gives the model's initial values from the parameters
	byZeros map[string]*compiled // the model for each set of parameters that were zero
	draw    int                  // the number of the set of stand-ins for missing values
}

// NewCalculator returns the calculator of a model, or the reason that it has no R0 at any values.
func NewCalculator(meter *budget.Meter, st *structure.Structure) (*Calculator, error) {
	switch atValues := st.AtValues(); {
	case len(st.Infected) == 0 && len(atValues.Infected) == 0:
		return nil, ErrNoInfection
	case atValues.Timed:
		return nil, ErrTimed
	}
	c := &Calculator{meter: meter, general: st, byZeros: map[string]*compiled{}}
	for _, name := range st.RateParameters() {
		c.inRates = append(c.inRates, st.Model.ParameterIndex(name))
	}
	starts := make([]*ast.Expr, len(st.Changes))
	inline := st.Model.Inliner()
	for i, compartment := range st.Model.Compartments {
		starts[i] = inline(ast.Named(ast.OpInitial, compartment.Name))
	}
	start, err := code.NewFunction(st.Model, starts...)
	if err != nil {
		return nil, err
	}
	c.start, c.values = start, slices.Clone(start.Parameters)
	return c, nil
}

// Values returns those that the model gives its parameters, and NaN for the others.
func (c *Calculator) Values() []float64 { return slices.Clone(c.values) }

// At returns R0 at the given parameters and initial values. Any that is NaN gets a stand-in, so see
// [Calculator.Missing] first. If initial is nil, the model's own formulas give it.
func (c *Calculator) At(parameters, initial []float64) (*Reading, error) {
	parameters = c.withStandIns(parameters)
	initial = c.initialValues(parameters, initial)
	model, err := c.compiledFor(parameters)
	if err != nil {
		return nil, err
	}
	r := &Reading{Structure: model.structure, Parameters: parameters, Initial: initial, compiled: model}
	r.load()
	if err := r.findState(); err != nil {
		return nil, err
	}
	return r, nil
}

// compiledFor returns the model without the terms that the parameters switch off by being zero.
func (c *Calculator) compiledFor(parameters []float64) (*compiled, error) {
	var zeros []string
	for _, k := range c.inRates {
		if parameters[k] == 0 {
			zeros = append(zeros, c.general.Model.Parameters[k].Name)
		}
	}
	key := strings.Join(zeros, " ")
	if model := c.byZeros[key]; model != nil {
		return model, nil
	}
	st := c.general.WithZeros(zeros)
	switch {
	case st.Timed:
		return nil, ErrTimed
	case len(st.Infected) == 0:
		return nil, ErrNoInfection
	}
	model, err := compile(c.meter, st)
	if err != nil {
		return nil, err
	}
	c.byZeros[key] = model
	return model, nil
}

// load gives the compiled model the values of the reading. Other readings share it, and may have put in theirs.
func (r *Reading) load() {
	frame := r.compiled.frame
	copy(frame.Parameters, r.Parameters)
	copy(frame.Initial, r.Initial)
	frame.Refresh()
}

// function compiles expressions in the names of m, for the values of the reading.
func (r *Reading) function(m *ast.Model, exprs []*ast.Expr) (*code.Function, error) {
	f, err := code.NewFunction(m, exprs...)
	if err != nil {
		return nil, err
	}
	copy(f.Parameters, r.Parameters)
	copy(f.Initial, r.Initial)
	f.Refresh()
	return f, nil
}

// values evaluates expressions of the model when a few are infected. They are 0 if they do not compile.
func (r *Reading) values(exprs ...*ast.Expr) []float64 {
	f, err := r.function(r.Structure.Model, exprs)
	if err != nil {
		return make([]float64, len(exprs))
	}
	return f.At(0, r.withFewInfected(nil, fewer, 1))
}

// Elsewhere returns the reading with its matrices taken at another disease-free state, or nil if
// the theory does not apply there.
func (r *Reading) Elsewhere(state []float64) *Reading {
	other := *r
	other.State = state
	other.load()
	if other.findMatrices(r.Counted) != nil {
		return nil
	}
	return &other
}

// Strain returns the reproduction number of the given compartments by themselves, from their rows and
// columns of F and V. It is NaN if none of them is infected.
func (r *Reading) Strain(compartments []int) float64 {
	var places []int
	for k, i := range r.Structure.Infected {
		if slices.Contains(compartments, i) {
			places = append(places, k)
		}
	}
	n := len(r.Structure.Infected)
	switch len(places) {
	case 0:
		return math.NaN()
	case n:
		return r.Value
	}
	r.compiled.meter.Spend(EigenWork(len(places)))
	return Radius(len(places), submatrix(n, r.F, places), submatrix(n, r.V, places))
}
