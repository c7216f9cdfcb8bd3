package bifurcate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/diff"
)

// maxCompartments bounds the dense linear algebra at each step.
const maxCompartments = 200

// A problem is a model prepared for one axis. It belongs to one goroutine.
type problem struct {
	detail
	ctx       context.Context
	axis      Axis
	lo, hi    float64
	log       bool
	model     *ast.Model // in which the varied quantity is a parameter
	parameter int
	structure *structure.Structure
	// steady has the same equilibria, with an equation for each conserved total.
	steady  *ast.Model
	zeros   int // roots at zero that the totals account for
	transit bool

	linear *steady.Lineariser
	// equations gives the rates of steady, and slopes their derivatives at entries. Column n is the parameter's.
	equations, slopes *code.Function
	entries           []steady.Slope
	floor, ceiling    []float64 // of each compartment's range
	typical           []float64 // a positive size for each compartment
}

func newProblem(ctx context.Context, m *ast.Model, axis Axis, d detail) (*problem, error) {
	p := &problem{detail: d, ctx: ctx, axis: axis, log: axis.Logarithmic()}
	p.lo, p.hi = axis.Ends()
	middle := new(big.Rat).Add(axis.Lo, axis.Hi)
	p.model, p.parameter = withValue(m, axis.Quantity, middle.Quo(middle, big.NewRat(2, 1)))
	if n := len(m.Compartments); n > maxCompartments {
		return nil, fmt.Errorf("the model has %d compartments, and bifurcate follows at most %d", n, maxCompartments)
	}
	var balances []steady.Balance
	if err := withStructureWork(ctx, func(meter *budget.Meter) {
		p.structure = structure.Of(meter, p.model, p.name())
		if pruned := p.structure.AtValues(); len(exact.Missing(pruned)) == 0 {
			p.structure = pruned
		}
		balances = p.conserveAtValues(meter, steady.Balances(meter, p.structure))
	}); err != nil {
		return nil, err
	}
	if err := p.admit(); err != nil {
		return nil, err
	}
	if p.structure.Delayed {
		// Counting the roots of a large delay equation is dear.
		p.samples = min(p.samples, max(24, 2000/len(m.Compartments)))
	}
	var err error
	if p.steady, err = steady.WithTotals(p.structure, balances); err != nil {
		return nil, refusal(axis, err)
	}
	p.zeros, p.transit = len(balances)+len(p.structure.Counters), len(balances) > len(p.structure.Conserved)
	for _, c := range m.Compartments {
		lo, hi := c.Range.Floats()
		p.floor, p.ceiling = append(p.floor, lo), append(p.ceiling, hi)
	}
	return p, p.compile()
}

// conserveAtValues returns the balances that hold at the given values, all along the axis. Births that
// equal deaths make a sum constant that is not so in general, and its total then picks the equilibria too.
func (p *problem) conserveAtValues(meter *budget.Meter, general []steady.Balance) []steady.Balance {
	if !p.model.HasInitialValues() {
		return general
	}
	valued := *p.model
	valued.Parameters, valued.Definitions = nil, nil
	for k, parameter := range p.model.Parameters {
		if k == p.parameter || parameter.Value == nil {
			valued.Parameters = append(valued.Parameters, parameter)
		} else {
			valued.Definitions = append(valued.Definitions, ast.Definition{Name: parameter.Name, Expr: parameter.Value})
		}
	}
	valued.Definitions = append(valued.Definitions, p.model.Definitions...)
	st := structure.Of(meter, &valued, p.name())
	balances := steady.Balances(meter, st)
	if len(balances) <= len(general) {
		return general
	}
	p.structure.Conserved = st.Conserved
	return balances
}

// admit says why the question makes no sense for the model, if it does not.
func (p *problem) admit() error {
	switch st, missing := p.structure, exact.Missing(p.structure); {
	case st.Timed:
		return errors.New("the rates depend on t, so the model has no equilibria to follow")
	case len(missing) > 0:
		return fmt.Errorf("no value for %s: give values with --set, and a conserved total by initial values", strings.Join(missing, ", "))
	}
	return nil
}

func (p *problem) compile() (err error) {
	var rates []*ast.Expr
	for _, c := range p.steady.Compartments {
		rates = append(rates, c.Rate)
	}
	rates = p.steady.Inliner()(ast.New(ast.OpList, rates...)).Args()
	p.entries = steady.Slopes(p.steady, rates)
	var slopes []*ast.Expr
	diff := diff.Differentiator(nil)
	for i, rate := range rates {
		p.entries = append(p.entries, steady.Slope{Row: i, Column: len(rates), Expr: diff(rate, p.name())})
	}
	for _, entry := range p.entries {
		slopes = append(slopes, entry.Expr)
	}
	used := ast.Names(p.model.Inliner()(ast.New(ast.OpList, slices.Concat(rates, p.structure.Changes)...)))
	if !slices.Contains(used, p.name()) {
		return refusal(p.axis, errors.New("it stands in no rate and no conserved total, so no equilibrium depends on it"))
	}
	if p.equations, err = code.NewFunction(p.steady, rates...); err != nil {
		return err
	}
	if p.slopes, err = code.NewFunction(p.steady, slopes...); err != nil {
		return err
	}
	p.linear, err = steady.NewVaryingLineariser(p.model, p.structure.Changes, p.name())
	return err
}

// name is that of the parameter that stands for the varied quantity.
func (p *problem) name() string { return p.model.Parameters[p.parameter].Name }

// set gives the parameter a value in f.
func (p *problem) set(f *code.Function, value float64) *code.Function {
	if f.Parameters[p.parameter] != value {
		f.Parameters[p.parameter] = value
		f.Refresh()
	}
	return f
}

// position maps the range to 0..1, and valueAt back.
func (p *problem) position(value float64) float64 {
	if p.log {
		return math.Log(value/p.lo) / math.Log(p.hi/p.lo)
	}
	return (value - p.lo) / (p.hi - p.lo)
}

func (p *problem) valueAt(position float64) float64 {
	if p.log {
		return p.lo * math.Pow(p.hi/p.lo, position)
	}
	return p.lo + position*(p.hi-p.lo)
}

// span is the derivative of valueAt.
func (p *problem) span(value float64) float64 {
	if p.log {
		return math.Abs(value) * math.Log(p.hi/p.lo)
	}
	return p.hi - p.lo
}

// tidy makes a zero of a value that differs from it only by rounding.
func (p *problem) tidy(value float64) float64 {
	if math.Abs(value) < 1e-15*p.span(value) {
		return 0
	}
	return value
}

func (p *problem) feasible(x []float64) bool {
	for i := range p.floor {
		if !(p.floor[i] <= x[i] && x[i] <= p.ceiling[i]) {
			return false
		}
	}
	return true
}

// measure sets typical to the median size of each compartment where it is not zero.
func (p *problem) measure(samples []sample) {
	p.typical = make([]float64, len(p.floor))
	for i := range p.typical {
		var sizes []float64
		for _, s := range samples {
			if s.x[i] != 0 && !s.unbounded {
				sizes = append(sizes, math.Abs(s.x[i]))
			}
		}
		if slices.Sort(sizes); len(sizes) > 0 {
			p.typical[i] = sizes[len(sizes)/2]
		}
	}
	largest := slices.Max(p.typical)
	for i, size := range p.typical {
		if size == 0 && largest > 0 {
			p.typical[i] = largest / 100
		} else if size == 0 {
			p.typical[i] = 1
		}
	}
}

// distance is the largest relative difference between two states.
func (p *problem) distance(a, b []float64) float64 {
	largest := 0.0
	for i, size := range p.typical {
		largest = max(largest, math.Abs(a[i]-b[i])/(size+max(math.Abs(a[i]), math.Abs(b[i]))))
	}
	return largest
}
