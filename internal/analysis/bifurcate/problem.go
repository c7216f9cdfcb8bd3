package bifurcate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/budget"
)

const (
	// maxCompartments bounds the dense linear algebra at each step.
	maxCompartments = 200
	// Counting the roots of a large delay equation is dear, so with n compartments it gets no more than
	// delaySampleWork/n samples, though at least leastDelaySamples.
	delaySampleWork, leastDelaySamples = 2000, 24
)

// A problem is a model prepared for one axis. It belongs to one goroutine.
type problem struct {
	ctx        context.Context
	resolution resolution
	axis       Axis
	scale      scale

	model     *ast.Model // in which the varied quantity is a parameter
	parameter int        // its index
	structure *structure.Structure
	// withTotals has the same equilibria as the model, with an equation for each conserved total.
	withTotals *ast.Model
	zeros      int  // the roots at zero that the totals and counters account for
	transit    bool // some sum is conserved only with what is in transit

	equations  *steady.Equations  // of withTotals, for finding equilibria
	lineariser *steady.Lineariser // of the model itself, for judging them
	border     spectrum.Border
	typical    []float64 // a positive size for each compartment, once some equilibria are known
}

func newProblem(ctx context.Context, m *ast.Model, axis Axis, r resolution) (*problem, error) {
	n := len(m.Compartments)
	if n > maxCompartments {
		return nil, fmt.Errorf("the model has %d compartments, and bifurcate follows at most %d", n, maxCompartments)
	}
	p := &problem{ctx: ctx, resolution: r, axis: axis, scale: axis.scale()}
	middle := new(big.Rat).Add(axis.Lo, axis.Hi)
	middle.Quo(middle, big.NewRat(2, 1))
	p.model, p.parameter = withValue(m, axis.Quantity, middle)
	var balances []steady.Balance
	err := withStructureWork(ctx, func(meter *budget.Meter) {
		p.structure = structure.Of(meter, p.model, p.varied())
		if pruned := p.structure.AtValues(); len(exact.Missing(pruned)) == 0 {
			p.structure = pruned
		}
		balances = p.conserveAtValues(meter, steady.Balances(meter, p.structure))
	})
	if err != nil {
		return nil, err
	}
	if err := p.admit(); err != nil {
		return nil, err
	}
	if p.structure.Delayed {
		p.resolution.samples = min(r.samples, max(leastDelaySamples, delaySampleWork/n))
	}
	p.withTotals, err = steady.WithTotals(p.structure, balances)
	if err != nil {
		return nil, refusal(axis, err)
	}
	if !p.dependsOnVaried() {
		reason := errors.New("it stands in no rate and no conserved total, so no equilibrium depends on it")
		return nil, refusal(axis, reason)
	}
	p.zeros = len(balances) + len(p.structure.Counters)
	p.transit = len(balances) > len(p.structure.Conserved)
	p.border = spectrum.BorderOfChanges(m.Discrete)
	p.equations, err = steady.NewEquations(p.withTotals, p.varied())
	if err != nil {
		return nil, err
	}
	p.lineariser, err = steady.NewVaryingLineariser(p.model, p.structure.Changes, p.varied())
	return p, err
}

// varied returns the name of the parameter that stands for the varied quantity.
func (p *problem) varied() string { return p.model.Parameters[p.parameter].Name }

// size returns the number of compartments.
func (p *problem) size() int { return len(p.model.Compartments) }

// conserveAtValues returns the balances that hold at the given values, all along the axis. Births that
// equal deaths make a sum constant that is not so in general, and its total then picks the equilibria too.
// Such sums are entered in the problem's structure.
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
	st := structure.Of(meter, &valued, p.varied())
	balances := steady.Balances(meter, st)
	if len(balances) <= len(general) {
		return general
	}
	p.structure.Conserved = st.Conserved
	return balances
}

// admit says why the question makes no sense for the model, if it does not.
func (p *problem) admit() error {
	if p.structure.Timed {
		return errors.New("the rates depend on t, so the model has no equilibria to follow")
	}
	if missing := exact.Missing(p.structure); len(missing) > 0 {
		names := strings.Join(missing, ", ")
		return fmt.Errorf("no value for %s: give values with --set, and a conserved total by initial values", names)
	}
	return nil
}

// dependsOnVaried reports whether the varied quantity stands in a rate, a lag or a conserved total.
func (p *problem) dependsOnVaried() bool {
	exprs, inline := slices.Clone(p.structure.Changes), p.withTotals.Inliner()
	for _, c := range p.withTotals.Compartments {
		exprs = append(exprs, inline(c.Rate))
	}
	inlined := p.model.Inliner()(ast.New(ast.OpList, exprs...))
	return slices.Contains(ast.Names(inlined), p.varied())
}

// equationsAt returns the equations with the parameter at a value.
func (p *problem) equationsAt(value float64) *steady.Equations {
	p.equations.Set(value)
	return p.equations
}

// jacobianAt returns that of the model's own changes.
func (p *problem) jacobianAt(value float64, state []float64) *mat.Dense {
	p.lineariser.Set(value)
	return p.lineariser.Jacobian(state)
}

// setTypical takes for each compartment's typical size its median in the samples where it is not zero.
func (p *problem) setTypical(samples []sample) {
	p.typical = make([]float64, p.size())
	for i := range p.typical {
		var sizes []float64
		for _, s := range samples {
			if s.state[i] != 0 && !s.unbounded {
				sizes = append(sizes, math.Abs(s.state[i]))
			}
		}
		if len(sizes) > 0 {
			slices.Sort(sizes)
			p.typical[i] = sizes[len(sizes)/2]
		}
	}
	// A compartment that was never seen is taken to be small beside the others, as the infected mostly are.
	const smallerBy = 100
	unseen := cmp.Or(slices.Max(p.typical)/smallerBy, 1)
	for i, size := range p.typical {
		p.typical[i] = cmp.Or(size, unseen)
	}
}

// stateDistance returns the largest relative difference between the states of two samples.
func (p *problem) stateDistance(a, b sample) float64 {
	return steady.Distance(a.state, b.state, p.typical)
}

// valueDistance returns the difference between their values, as a share of the range.
func (p *problem) valueDistance(a, b sample) float64 {
	return math.Abs(a.value-b.value) / p.scale.span(a.value)
}
