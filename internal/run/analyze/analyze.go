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

// Each main part may take this share of the work that is left when it begins. Most take far less.
const (
	jacobianShare = 0.15
	r0Share       = 0.3
	// The equilibria at the values come before the general ones, which could use up any budget.
	statesShare, leastStatesShare = 0.35, 0.12
	generalShare                  = 0.95
	// asideShare is for a check or a detail, without which the rest stands.
	asideShare = 0.5
)

// The endemic states of a model with more than largeModel compartments are nearly always out of reach. So the
// shares of the equilibria fall with the square of its size, though not below leastEffort of their usual.
const (
	largeModel  = 16
	leastEffort = 0.15
)

// errTimed is the gap of the equilibria of a model whose rates depend on t.
var errTimed = errors.New("the rates depend on t")

// An analyst holds what the parts of one analysis share. If the work runs out early, the fields from
// structure on may be nil.
type analyst struct {
	ctx    context.Context
	meter  *budget.Meter
	model  *ast.Model
	result *findings.Analysis

	structure *structure.Structure
	// atValues is the structure of the states at the values, which lacks the terms that those make 0.
	atValues *structure.Structure
	system   *exact.System
	number   *reproduction.Number // nil without an R0
}

// Run analyses a model with at most the given exact work. Its only error is the context's.
func Run(ctx context.Context, m *ast.Model, limit budget.Work) (*findings.Analysis, error) {
	// Each part counts as cut short by the budget until it is done.
	result := &findings.Analysis{
		Model:   m,
		Values:  make([]*exact.Number, len(m.Parameters)),
		Where:   m.Definitions,
		NoR0:    budget.ErrSpent,
		General: equilibria.General{Gap: budget.ErrSpent},
	}
	a := analyst{ctx: ctx, meter: budget.New(ctx, limit), model: m, result: result}
	if err := a.meter.Try(limit, a.findMainParts); ctx.Err() != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	if a.system != nil && result.Delayed && !result.Timed {
		a.findDelays(limit)
	}
	if len(result.Missing) == 0 {
		result.Fate = a.findFate()
		a.aside(a.auditFate)
	}
	if a.system != nil {
		a.findThresholds()
		a.findClosedForms()
		a.addAbbreviations()
	}
	return result, ctx.Err()
}

// part runs one part with a share of the work that is left, and returns an error if that was too little.
func (a *analyst) part(share float64, work func()) error {
	return a.meter.Try(budget.Work(share*float64(a.meter.Left())), work)
}

// aside runs a check or finds a detail, and goes without it if the work runs out.
func (a *analyst) aside(work func()) { _ = a.part(asideShare, work) }

// extra runs a part that adds to the analysis. It may take one part in so many of the whole budget,
// and a quarter of what the analysis has taken, so that it slows no model down by much.
func (a *analyst) extra(parts budget.Work, work func()) error {
	whole := a.meter.Used() + a.meter.Left()
	return a.meter.Try(whole/parts+a.meter.Used()/4, work)
}

func (a *analyst) findMainParts() {
	a.findStructure()
	// A Jacobian that is undefined or too dear stays nil.
	_ = a.part(jacobianShare, func() { a.result.Jacobian, _ = a.system.WrittenJacobian() })
	if spent := a.part(r0Share, a.findR0); spent != nil {
		a.dropR0(spent)
	}
	a.aside(a.auditR0)
	if a.result.Timed {
		a.result.General.Gap = errTimed
		return
	}
	effort := min(1, max(leastEffort, math.Pow(largeModel/float64(len(a.system.States)), 2)))
	if len(a.result.Missing) == 0 {
		// Both searches keep within what they are given, and say in their Gap what they missed.
		_ = a.part(max(statesShare*effort, leastStatesShare), a.findStates)
	}
	_ = a.part(generalShare*effort, func() { a.result.General = equilibria.Find(a.system, a.number, a.notation()) })
	a.aside(a.auditStates)
	a.findOrigins()
	a.aside(a.auditStability)
}

// findStructure sets up the exact system, and notes what takes no solving.
func (a *analyst) findStructure() {
	st, result := structure.Of(a.meter, a.model), a.result
	a.structure = st
	result.Timed, result.Delayed = st.Timed, st.Delayed
	result.Missing = exact.Missing(st)
	result.Counters, result.Invader = st.Counters, st.AtValues().Invader
	a.atValues = st
	a.system = exact.General(a.meter, st)
	for i, p := range a.model.Parameters {
		result.Values[i] = a.value(ast.Name(p.Name))
	}
	for _, c := range st.Conserved {
		result.Conserved = append(result.Conserved, findings.Conserved{Conserved: c, Total: a.value(c.Total())})
	}
}

// findStates finds the equilibria at the model's values.
func (a *analyst) findStates() {
	a.dropZeroTerms()
	if found, err := equilibria.Solve(a.ctx, a.meter, a.atValues); err == nil {
		a.result.AtValues = &found
		a.result.Origins = slices.Repeat([]int{-1}, len(found.States))
	}
}

// dropZeroTerms takes the states at the values to be those of the model without the terms that are 0. With
// no births and deaths, say, the population is conserved, and its total selects the states.
func (a *analyst) dropZeroTerms() {
	pruned, result := a.structure.AtValues(), a.result
	if result.Delayed || len(exact.Missing(pruned)) > 0 {
		return
	}
	a.atValues = pruned
	if len(pruned.Conserved) <= len(result.Conserved) {
		return
	}
	for _, c := range pruned.Conserved {
		isKnown := func(general findings.Conserved) bool { return ast.Equal(general.Sum, c.Sum) }
		if !slices.ContainsFunc(result.Conserved, isKnown) {
			also := findings.Conserved{Conserved: c, Total: a.value(c.Value(a.model))}
			result.AlsoConserved = append(result.AlsoConserved, also)
		}
	}
}

// addAbbreviations explains the names that the formulas have brought in.
func (a *analyst) addAbbreviations() {
	for _, d := range a.system.Field.Glossary() {
		if _, isOwn := a.structure.Definitions[d.Name]; !isOwn {
			a.result.Where = append(slices.Clip(a.result.Where), d)
		}
	}
}

// notation returns a new one, whose names clash with none that is in use by now.
func (a *analyst) notation() exact.Notation { return notation.New(a.system, a.number) }

// states returns the equilibria at the values, or none if they were not found.
func (a *analyst) states() []equilibria.State {
	if a.result.AtValues == nil {
		return nil
	}
	return a.result.AtValues.States
}

// value returns e at the model's values, or nil.
func (a *analyst) value(e *ast.Expr) *exact.Number { return optional(a.system.Value(e)) }

func optional(n exact.Number, ok bool) *exact.Number {
	if !ok {
		return nil
	}
	return &n
}
