// Package analyze runs the whole analysis of a model within one budget, and keeps what is known
// when a part of it runs out.
package analyze

import (
	"context"
	"errors"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/report/findings"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
)

// DefaultBudget ends the exact work within about five seconds.
const DefaultBudget = 4 * budget.Second

// largeModel is the number of compartments above which less of the budget goes to equilibria.
const largeModel = 16

// errTimed is the gap of the equilibria of a model whose rates depend on t.
var errTimed = errors.New("the rates depend on t")

// An analyst holds what the parts of one analysis share.
type analyst struct {
	*findings.Analysis
	ctx       context.Context
	meter     *budget.Meter
	structure *structure.Structure
	valued    *structure.Structure // the one of the states at the values
	system    *exact.System
	number    *reproduction.Number
}

// Run analyses a model with at most the given exact work. Its only error is the context's.
func Run(ctx context.Context, m *ast.Model, limit budget.Work) (*findings.Analysis, error) {
	a := analyst{Analysis: &findings.Analysis{Model: m, Where: m.Definitions, NoR0: budget.ErrSpent}, ctx: ctx, meter: budget.New(ctx, limit)}
	a.General.Gap = budget.ErrSpent
	a.Values = make([]*exact.Number, len(m.Parameters))
	if err := a.meter.Try(limit, a.run); ctx.Err() != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	if a.system != nil && a.Delayed && !a.Timed {
		a.findDelays(limit)
	}
	if len(a.Missing) == 0 {
		a.Fate = a.fate()
		a.audit(a.auditFate)
	}
	if a.system != nil {
		a.findThresholds()
		a.findClosedForms()
		for _, d := range a.system.Field.Glossary() {
			if _, isOwn := a.structure.Definitions[d.Name]; !isOwn {
				a.Where = append(slices.Clip(a.Where), d)
			}
		}
	}
	return a.Analysis, ctx.Err()
}

// part runs one part with a fraction of the work that is left.
func (a *analyst) part(fraction float64, work func()) error {
	return a.meter.Try(budget.Work(fraction*float64(a.meter.Left())), work)
}

func (a *analyst) run() {
	a.structure = structure.Of(a.meter, a.Model)
	a.Timed, a.Delayed, a.Missing = a.structure.Timed, a.structure.Delayed, exact.Missing(a.structure)
	a.Counters, a.Invader, a.valued = a.structure.Counters, a.structure.AtValues().Invader, a.structure
	s := exact.General(a.meter, a.structure)
	a.system = s
	for i, p := range a.Model.Parameters {
		a.Values[i] = a.value(ast.Name(p.Name))
	}
	for _, c := range s.Conserved {
		a.Conserved = append(a.Conserved, findings.Conserved{Conserved: c, Total: a.value(c.Total())})
	}
	// A Jacobian that is undefined or too dear stays nil.
	_ = a.part(0.15, func() { a.Jacobian, _ = s.WrittenJacobian() })
	if spent := a.part(0.3, a.findR0); spent != nil {
		a.R0, a.number, a.NoR0 = nil, nil, spent
	}
	a.audit(a.auditR0)
	if a.Timed {
		a.General.Gap = errTimed
		return
	}
	// The endemic states of a large model are nearly always out of reach, so it gives up sooner.
	effort := min(1, max(0.15, math.Pow(largeModel/float64(len(s.States)), 2)))
	if len(a.Missing) == 0 {
		// Solve keeps within what it is given.
		_ = a.part(max(0.35*effort, 0.12), func() {
			a.dropZeros()
			if found, err := equilibria.Solve(a.ctx, a.meter, a.valued); err == nil {
				a.AtValues = &found
				a.Origins = slices.Repeat([]int{-1}, len(found.States))
			}
		})
	}
	_ = a.part(0.95*effort, func() { a.General = equilibria.Find(s, a.number, notation.New(s, a.number)) })
	a.audit(a.auditStates)
	a.findOrigins()
	a.audit(a.auditStability)
}

// audit runs one check. The analysis leaves it a part of the budget, beyond which it is not made.
func (a *analyst) audit(check func()) { _ = a.part(0.5, check) }

// dropZeros takes the states at the values to be those of the model without the terms that are 0.
func (a *analyst) dropZeros() {
	pruned := a.structure.AtValues()
	if a.Delayed || len(exact.Missing(pruned)) > 0 {
		return
	}
	a.valued = pruned
	for _, c := range pruned.Conserved {
		isKnown := func(general findings.Conserved) bool { return ast.Equal(general.Sum, c.Sum) }
		if len(pruned.Conserved) > len(a.Conserved) && !slices.ContainsFunc(a.Conserved, isKnown) {
			a.AlsoConserved = append(a.AlsoConserved, findings.Conserved{Conserved: c, Total: a.value(c.Value(a.Model))})
		}
	}
}

func (a *analyst) value(e *ast.Expr) *exact.Number {
	return optional(a.system.Value(e))
}
