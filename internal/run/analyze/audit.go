package analyze

// The algebra is checked by proof, but the choices around it are not. So the parts of an analysis
// are compared by other means at the model's values, and what fails is withheld.

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/steady"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

// errAudit is why something is not given although it was found.
var errAudit = errors.New("what was found failed a check, and is withheld")

const (
	// auditAgreement is the relative difference up to which a formula and its number agree. It is loose, as
	// the audit looks for a wrong formula and not for wrong digits.
	auditAgreement = 1e-5
	// aboveThreshold is what a reproduction number must exceed for the infection surely to grow, given that it
	// is taken at the end of a simulation.
	aboveThreshold = 1.001
)

func (a *analyst) withhold(what string) { a.result.Withheld = append(a.result.Withheld, what) }

// auditR0 compares each formula with its number, and R0 with the growth of a few infected.
func (a *analyst) auditR0() {
	n := a.number
	if n == nil || !n.Valued {
		return
	}
	disagrees := func(strain findings.Strain) bool {
		computed := n.Reading.Strain(strain.Compartments)
		if strain.Value == nil || math.IsNaN(computed) {
			return false
		}
		return !agrees(strain.Value.Float, computed)
	}
	switch {
	case slices.ContainsFunc(a.result.R0.Strains, disagrees):
		a.withhold("R0, whose formula does not give the spectral radius of its matrices")
		a.dropR0(errAudit)
	case !n.Reading.AgreesWithGrowth(a.model):
		a.withhold("R0, which is on the wrong side of 1 for the growth of a few infected")
		a.dropR0(errAudit)
	}
}

func agrees(got, want float64) bool { return math.Abs(got-want) <= auditAgreement*math.Abs(want) }

// auditStates compares each equilibrium at the values, and each that a formula gives, with the rates and the totals.
func (a *analyst) auditStates() {
	atValues, general := a.result.AtValues, &a.result.General
	if atValues == nil {
		return
	}
	isAtRest := steady.RestTest(a.atValues)
	atValues.States = slices.DeleteFunc(atValues.States, func(state equilibria.State) bool {
		if len(state.Free) > 0 || isAtRest(state.Point) {
			return false
		}
		a.withhold("a state at these values, at which the rates are not zero or a total is wrong")
		atValues.Gap = errAudit
		return true
	})
	if a.atValues != a.structure {
		isAtRest = steady.RestTest(a.structure)
	}
	// This deletes from a copy, so that the list stays whole if the work runs out midway.
	general.Equilibria = slices.DeleteFunc(slices.Clone(general.Equilibria), func(e equilibria.Equilibrium) bool {
		point := a.pointAtValues(e)
		if point == nil || isAtRest(point) {
			return false
		}
		a.withhold("the formulas of an equilibrium, which give none at these values")
		general.Gap = errAudit
		return true
	})
}

// auditStability compares each condition of stability with the eigenvalues at the values.
func (a *analyst) auditStability() {
	if a.atValues != a.structure {
		return // the states are those of another model, without some terms
	}
	for k, state := range a.states() {
		origin := a.result.Origins[k]
		isDecided := state.Stability == matrix.Stable || state.Stability == matrix.Unstable
		if origin < 0 || !isDecided {
			continue
		}
		e := &a.result.General.Equilibria[origin]
		if e.Stability.Condition == nil || !slices.EqualFunc(a.pointAtValues(*e), state.Point, agrees) {
			continue
		}
		stable, known := a.holdsAt(*e, e.Stability.Condition)
		if known && stable != (state.Stability == matrix.Stable) {
			const what = "the condition under which E%d is stable, which the eigenvalues at these values contradict"
			a.withhold(fmt.Sprintf(what, origin))
			e.Stability.Condition, e.Stability.InNumbers = nil, nil
		}
	}
}

// auditFate keeps a run from saying that the infection dies out where it would grow again.
func (a *analyst) auditFate() {
	fate, n := a.result.Fate, a.number
	if fate == nil || n == nil || !n.Valued {
		return
	}
	if fate.Kind != findings.AtRest || a.result.InfectedPresent(fate.Rest) {
		return
	}
	end := slices.Clone(fate.Rest)
	for _, i := range a.atValues.Counters {
		end[i] = 0
	}
	atEnd := n.Reading.Elsewhere(end)
	if atEnd == nil || n.Reading.Dilution != 0 {
		return
	}
	for _, strain := range n.Strains {
		present := slices.DeleteFunc(slices.Clone(strain.Compartments), func(i int) bool { return !fate.Reached[i] })
		if atEnd.Strain(present) > aboveThreshold {
			a.withhold("the end of the run, at which the infection seems to be gone but would grow")
			fate.Kind, fate.State, fate.Rest = findings.Undecided, -1, nil
			return
		}
	}
}

// pointAtValues returns what the printed formulas of a single, feasible equilibrium give, or else nil.
func (a *analyst) pointAtValues(e equilibria.Equilibrium) []float64 {
	if e.Root != nil || len(e.Free) > 0 {
		return nil
	}
	if feasible, known := a.holdsAt(e, e.FeasibleIf); !known || !feasible {
		return nil
	}
	var point []float64
	for _, formula := range a.writtenOut(e, e.Point...) {
		value, ok := a.system.Value(formula)
		if !ok {
			return nil
		}
		point = append(point, value.Float)
	}
	return point
}

// holdsAt decides a condition of an equilibrium at the values, if it can.
func (a *analyst) holdsAt(e equilibria.Equilibrium, condition *ast.Expr) (holds, known bool) {
	return a.system.Holds(a.writtenOut(e, condition)[0])
}

// writtenOut returns expressions of an equilibrium in the parameters and totals alone.
func (a *analyst) writtenOut(e equilibria.Equilibrium, exprs ...*ast.Expr) []*ast.Expr {
	inline := a.system.Field.Inline
	meanings := map[string]*ast.Expr{}
	for i, c := range a.model.Compartments {
		meanings[c.Name] = inline(e.Point[i])
	}
	for _, d := range a.structure.Model.Definitions {
		isTotal := slices.ContainsFunc(a.result.Conserved, func(c findings.Conserved) bool { return c.Name == d.Name })
		if !isTotal {
			meanings[d.Name] = d.Expr
		}
	}
	expanded := map[string]*ast.Expr{}
	var expand func(*ast.Expr) *ast.Expr
	expand = func(node *ast.Expr) *ast.Expr {
		name := node.Name()
		if node.Op() != ast.OpName || meanings[name] == nil {
			return node
		}
		if expanded[name] == nil {
			// Should coordinates be written in a circle, they end in this name, which has no value.
			expanded[name] = ast.Name("a circle")
			expanded[name] = ast.Rewrite(meanings[name], expand)
		}
		return expanded[name]
	}
	return ast.Rewrite(inline(ast.New(ast.OpList, exprs...)), expand).Args()
}
