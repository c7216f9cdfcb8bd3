package analyze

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

// The algebra is checked by proof, but the choices around it are not. So the parts of an analysis
// are compared by other means at the model's values, and what fails is withheld.

// errAudit is why something is not given although it was found.
var errAudit = errors.New("what was found failed a check, and is withheld")

const (
	// auditAgreement is the relative difference up to which a formula and its number agree.
	auditAgreement = 1e-5
	// aboveThreshold is how far a number must be above 1 for the infection surely to grow.
	aboveThreshold = 1.001
)

func (a *analyst) withhold(format string, args ...any) {
	a.Withheld = append(a.Withheld, fmt.Sprintf(format, args...))
}

// auditR0 compares each formula with its number, and R0 with the growth of a few infected.
func (a *analyst) auditR0() {
	n := a.number
	if n == nil || !n.Valued {
		return
	}
	agrees := func(strain findings.Strain) bool {
		computed := n.Reading.Strain(strain.Compartments)
		return strain.Value == nil || math.IsNaN(computed) || math.Abs(strain.Value.Float-computed) <= auditAgreement*computed
	}
	switch {
	case slices.ContainsFunc(a.R0.Strains, func(strain findings.Strain) bool { return !agrees(strain) }):
		a.withhold("R0, whose formula does not give the spectral radius of its matrices")
	case !n.Reading.AgreesWithGrowth(a.Model):
		a.withhold("R0, which is on the wrong side of 1 for the growth of a few infected")
	default:
		return
	}
	a.R0, a.number, a.NoR0 = nil, nil, errAudit
}

// auditStates compares each equilibrium at the values, and each that a formula gives, with the rates and the totals.
func (a *analyst) auditStates() {
	if a.AtValues == nil {
		return
	}
	holds := steady.RestTest(a.valued)
	a.AtValues.States = slices.DeleteFunc(a.AtValues.States, func(state equilibria.State) bool {
		if len(state.Free) > 0 || holds(state.Point) {
			return false
		}
		a.withhold("a state at these values, at which the rates are not zero or a total is wrong")
		a.AtValues.Gap = errAudit
		return true
	})
	if a.valued != a.structure {
		holds = steady.RestTest(a.structure)
	}
	a.General.Equilibria = slices.DeleteFunc(slices.Clone(a.General.Equilibria), func(e equilibria.Equilibrium) bool {
		point := a.pointAtValues(e)
		if point == nil || holds(point) {
			return false
		}
		a.withhold("the formulas of an equilibrium, which give none at these values")
		a.General.Gap = errAudit
		return true
	})
}

// writtenOut returns expressions of an equilibrium in the parameters alone.
func (a *analyst) writtenOut(e equilibria.Equilibrium, exprs ...*ast.Expr) []*ast.Expr {
	inline := a.system.Field.Inline
	point := map[string]*ast.Expr{}
	for i, c := range a.Model.Compartments {
		point[c.Name] = inline(e.Point[i])
	}
	for _, d := range a.structure.Model.Definitions {
		if !slices.ContainsFunc(a.Conserved, func(c findings.Conserved) bool { return c.Name == d.Name }) {
			point[d.Name] = d.Expr
		}
	}
	// A coordinate may be written in others, but never in a circle.
	done := map[string]*ast.Expr{}
	var expand func(*ast.Expr) *ast.Expr
	expand = func(x *ast.Expr) *ast.Expr {
		return ast.Rewrite(x, func(node *ast.Expr) *ast.Expr {
			meaning := point[node.Name()]
			if node.Op() != ast.OpName || meaning == nil {
				return node
			}
			if done[node.Name()] == nil {
				done[node.Name()] = ast.Name("a circle") // which has no value
				done[node.Name()] = expand(meaning)
			}
			return done[node.Name()]
		})
	}
	return expand(inline(ast.New(ast.OpList, exprs...))).Args()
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

// auditStability compares each condition of stability with the eigenvalues at the values.
func (a *analyst) auditStability() {
	if a.AtValues == nil || a.valued != a.structure {
		return
	}
	for k, state := range a.AtValues.States {
		if a.Origins[k] < 0 || state.Stability != matrix.Stable && state.Stability != matrix.Unstable {
			continue
		}
		e := &a.General.Equilibria[a.Origins[k]]
		if e.Stability.Condition == nil || !a.isPoint(*e, state) {
			continue
		}
		if stable, known := a.holdsAt(*e, e.Stability.Condition); known && stable != (state.Stability == matrix.Stable) {
			a.withhold("the condition under which E%d is stable, which the eigenvalues at these values contradict", a.Origins[k])
			e.Stability.Condition, e.Stability.InNumbers = nil, nil
		}
	}
}

// isPoint reports whether the formulas of an equilibrium give a state, in each coordinate's own digits.
func (a *analyst) isPoint(e equilibria.Equilibrium, state equilibria.State) bool {
	return slices.EqualFunc(a.pointAtValues(e), state.Point, func(x, y float64) bool { return math.Abs(x-y) <= auditAgreement*math.Abs(y) })
}

// auditFate keeps a run from saying that the infection dies out where it would grow again.
func (a *analyst) auditFate() {
	f, n := a.Fate, a.number
	if f == nil || n == nil || !n.Valued || f.Kind != findings.AtRest || a.InfectedPresent(f.Rest) {
		return
	}
	end := slices.Clone(f.Rest)
	for _, i := range a.valued.Counters {
		end[i] = 0
	}
	there := n.Reading.Elsewhere(end)
	if there == nil || n.Reading.Dilution != 0 {
		return
	}
	for _, strain := range n.Strains {
		present := slices.DeleteFunc(slices.Clone(strain.Compartments), func(i int) bool { return !f.Reached[i] })
		if there.Strain(present) > aboveThreshold {
			a.withhold("the end of the run, at which the infection seems to be gone but would grow")
			f.Kind, f.State, f.Rest = findings.Undecided, -1, nil
			return
		}
	}
}
