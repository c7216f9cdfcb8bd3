package reproduction

import (
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/diff"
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
	Structure           *structure.Structure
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
	F, V  []float64
	Value float64

	plan *plan
}

// A Calculator finds R0 in floating point, at any values. It makes each choice anew for those values:
// the infected compartments, the disease-free state, and what counts as a new infection. Formulas are
// accepted only if they agree with it. It belongs to one goroutine, and charges the meter of its structure.
type Calculator struct {
	meter   *budget.Meter
	general *structure.Structure
	inRates []int            // the parameters that the rates use
	plans   map[string]*plan // by the parameters that are zero
	values  []float64        // of the model's parameters
	start   *code.Function
	// draw numbers the set of stand-ins for missing values.
	draw int
}

// NewCalculator returns the calculator of a model, or the reason that it has no R0 at any values.
func NewCalculator(meter *budget.Meter, st *structure.Structure) (*Calculator, error) {
	switch own := st.AtValues(); {
	case len(st.Infected) == 0 && len(own.Infected) == 0:
		return nil, ErrNoInfection
	case own.Timed:
		return nil, ErrTimed
	}
	c := &Calculator{meter: meter, general: st, plans: map[string]*plan{}}
	for _, name := range st.RateParameters() {
		c.inRates = append(c.inRates, st.Model.ParameterIndex(name))
	}
	starts := make([]*ast.Expr, len(st.Changes))
	inline := st.Model.Inliner()
	for i, compartment := range st.Model.Compartments {
		starts[i] = inline(ast.Named(ast.OpInitial, compartment.Name))
	}
	var err error
	if c.start, err = code.NewFunction(st.Model, starts...); err != nil {
		return nil, err
	}
	c.values = slices.Clone(c.start.Parameters)
	return c, nil
}

// At returns R0 at the given parameters and initial values. Any that is NaN gets a stand-in, so see
// [Calculator.Missing] first. If initial is nil, the model's own formulas give it.
func (c *Calculator) At(parameters, initial []float64) (*Reading, error) {
	r := &Reading{Parameters: c.withStandIns(parameters)}
	r.Initial = c.initialValues(r.Parameters, initial)
	var err error
	if r.plan, err = c.planFor(r.Parameters); err != nil {
		return nil, err
	}
	r.Structure = r.plan.Structure
	r.load()
	if err := r.findState(); err != nil {
		return nil, err
	}
	return r, nil
}

// A plan is the compiled rates of a model in which certain parameters are zero.
type plan struct {
	*structure.Structure
	meter *budget.Meter
	frame *code.Frame

	healthy  *healthyFlow
	starting *code.Machine // gives the healthy start from the initial values

	// changes are those of the infected. slopes are their derivatives, then those of the new infections
	// up to each kind of gain, then those of all losses and of the delayed ones.
	changes, slopes *code.Machine
	entries         []entry
}

// An entry is the place of a derivative: in which of the matrices of a plan, and where.
type entry struct{ matrix, place int }

func (c *Calculator) planFor(parameters []float64) (*plan, error) {
	var zeros []string
	for _, k := range c.inRates {
		if parameters[k] == 0 {
			zeros = append(zeros, c.general.Model.Parameters[k].Name)
		}
	}
	key := strings.Join(zeros, " ")
	if p := c.plans[key]; p != nil {
		return p, nil
	}
	st := c.general.WithZeros(zeros)
	switch {
	case st.Timed:
		return nil, ErrTimed
	case len(st.Infected) == 0:
		return nil, ErrNoInfection
	}
	p := &plan{Structure: st, meter: c.meter}
	if err := p.compile(); err != nil {
		return nil, err
	}
	c.plans[key] = p
	return p, nil
}

func (p *plan) compile() (err error) {
	layout := code.NewLayout(p.Model)
	p.frame = layout.NewFrame()
	bind := func(exprs []*ast.Expr) *code.Machine {
		program, failure := layout.Compile(exprs...)
		if failure != nil {
			err = failure
			return nil
		}
		p.meter.Spend(budget.Work(program.Registers) * budget.Microsecond)
		return p.frame.Bind(program)
	}
	sums := [][]*ast.Expr{p.ofInfected(func(i int) *ast.Expr { return p.Changes[i] })}
	for upTo := range structure.Move {
		sums = append(sums, p.ofInfected(func(i int) *ast.Expr { return p.NewInfections(i, upTo) }))
	}
	sums = append(sums, p.ofInfected(p.Losses), p.ofInfected(p.DelayedLosses))
	var slopes []*ast.Expr
	for matrix, rates := range sums {
		for _, slope := range derivatives(p.Model, rates, p.Infected) {
			p.entries = append(p.entries, entry{matrix, slope.Row*len(p.Infected) + slope.Column})
			slopes = append(slopes, slope.Expr)
		}
	}
	p.changes, p.slopes, p.starting = bind(sums[0]), bind(slopes), bind(p.HealthyStart())
	p.healthy = newHealthyFlow(p, bind)
	return err
}

func (p *plan) ofInfected(rate func(i int) *ast.Expr) []*ast.Expr {
	rates := make([]*ast.Expr, len(p.Infected))
	for k, i := range p.Infected {
		rates[k] = rate(i)
	}
	return rates
}

// derivatives returns those of the rates of some compartments by the same, numbered as in that list.
// A delayed value counts as the present one.
func derivatives(m *ast.Model, rates []*ast.Expr, compartments []int) []diff.Entry {
	part := &ast.Model{Definitions: m.Definitions}
	for _, i := range compartments {
		part.Compartments = append(part.Compartments, m.Compartments[i])
	}
	return diff.Jacobian(structure.WithChanges(part, rates))
}

// load gives the plan's machines the values of the reading.
func (r *Reading) load() {
	frame := r.plan.frame
	copy(frame.Parameters, r.Parameters)
	copy(frame.Initial, r.Initial)
	frame.Refresh()
}

// run returns the outputs of one of the plan's machines at a state, which its next run overwrites.
func (p *plan) run(m *code.Machine, state []float64) []float64 {
	p.meter.Spend(budget.Work(50 + 20*len(m.Out)))
	p.frame.Set(0, state)
	m.Run()
	return m.Out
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

// Strain returns the number of those of the given compartments that are infected.
func (r *Reading) Strain(compartments []int) float64 {
	n := len(r.Structure.Infected)
	var gains, transitions []float64
	size := 0
	for a, i := range r.Structure.Infected {
		if !slices.Contains(compartments, i) {
			continue
		}
		size++
		for b, j := range r.Structure.Infected {
			if slices.Contains(compartments, j) {
				gains, transitions = append(gains, r.F[a*n+b]), append(transitions, r.V[a*n+b])
			}
		}
	}
	switch size {
	case 0:
		return math.NaN()
	case n:
		return r.Value
	}
	r.plan.meter.Spend(EigenWork(size))
	return Radius(size, gains, transitions)
}
