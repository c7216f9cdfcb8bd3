package bifurcate

import (
	"context"
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
)

// structureWork bounds the search for conserved sums and the infected, which multiplies the rates out.
const structureWork = 2 * budget.Second

// readingWork bounds the work to tell a disease from a population. A model that needs more counts as a disease.
const readingWork = 50 * budget.Millisecond

// A Subject is what a diagram is about.
type Subject struct {
	// Model is without its counters, which need not come to rest.
	Model    *ast.Model
	Counters []string
	Infected []int // nil unless the model has a disease
}

// newSubject sets the counters of m aside, and finds its infected, for any values along the axes.
func newSubject(ctx context.Context, m *ast.Model, axes ...Axis) (Subject, error) {
	varied := make([]string, len(axes))
	for k, axis := range axes {
		varied[k] = axis.Name()
	}
	subject := Subject{Model: m}
	err := withStructureWork(ctx, func(meter *budget.Meter) {
		st := structure.Of(meter, m, varied...).AtValues()
		if len(st.Counters) > 0 {
			subject.Model, subject.Counters = st.WithoutCounters(), st.Names(st.Counters)
		}
		if isDisease(meter, st) {
			for _, name := range st.Names(st.Infected) {
				subject.Infected = append(subject.Infected, subject.Model.CompartmentIndex(name))
			}
		}
	})
	for _, axis := range axes {
		if slices.Contains(subject.Counters, axis.Quantity.Name()) {
			return subject, refusal(axis, errors.New("it only keeps a count, so no equilibrium depends on it"))
		}
	}
	return subject, err
}

// isDisease is false for an invader, and for a population that would not die out even without contact.
func isDisease(meter *budget.Meter, st *structure.Structure) bool {
	var err error
	_ = meter.Try(readingWork, func() {
		var c *reproduction.Calculator
		c, err = reproduction.NewCalculator(meter, st)
		if err == nil {
			_, err = c.Typical(c.Values(), nil)
		}
	})
	return !st.Invader && !errors.Is(err, reproduction.ErrNoExit)
}

// withStructureWork runs work under a budget of its own, apart from that for the diagram.
func withStructureWork(ctx context.Context, work func(*budget.Meter)) error {
	meter := budget.New(ctx, budget.Unlimited)
	err := meter.Try(structureWork, func() { work(meter) })
	if errors.Is(err, budget.ErrSpent) {
		return errors.New("the rates have too many terms for bifurcate, once their products are multiplied out")
	}
	return err
}
