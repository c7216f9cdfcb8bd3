package analyze

// Delays do not move the equilibria, but they do change their stability, which then depends on the roots of a
// transcendental characteristic equation. This file gathers that equation, its rightmost roots at each state,
// and the lengths of the delays at which oscillations set in.

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/analysis/delay"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/report/findings"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// Limits on the work for delays.
const (
	shownRoots = 3
	// These are the most compartments of a model whose equation is written, of one whose roots are sought,
	// and of one whose families and delays are scanned.
	maxWritten, maxJudged, maxScanned = 10, 150, 12
	maxScannedLags                    = 3
	// equationShare is the share of the work that is left which one characteristic equation may take.
	equationShare = 0.3
	// The members of a family and the scan of each delay have budgets of their own: one part in so many of
	// the analysis's.
	memberParts, onsetParts budget.Work = 4, 8
	// A scan runs from a delay's value over scanBelow to scanAbove times that value. A family is scanned to
	// scanAbove times the size of the population.
	scanBelow, scanAbove = 1000, 10
)

func (a *analyst) findDelays(limit budget.Work) {
	d := &findings.Delays{Equations: make([][]*ast.Expr, len(a.result.General.Equilibria))}
	a.result.Delays = d
	// The balances are needed to judge the states, however little of the analysis's own budget is left.
	var balances []steady.Balance
	meter := budget.New(a.ctx, limit)
	if meter.Try(limit, func() { balances = steady.Balances(meter, a.structure) }) != nil {
		return
	}
	size := len(a.model.Compartments)
	if size <= maxWritten {
		a.aside(a.writeEquations)
	}
	for _, b := range balances {
		if b.Known && len(b.Transit) > 0 {
			balance := findings.Balance{Balance: b}
			a.aside(func() { balance.Total = a.value(b.AtRest()) })
			d.Balances = append(d.Balances, balance)
		}
	}
	lineariser, err := steady.NewLineariser(a.model, a.structure.Changes)
	if err != nil || a.result.AtValues == nil || size > maxJudged {
		return
	}
	// Each conserved quantity, counter and free compartment gives a root 0, which says nothing of stability.
	counters, sums := len(a.result.Counters), len(a.structure.Conserved)
	states := a.states()
	for k, state := range states {
		switch {
		case len(state.Free) == 0:
			judgeDelayed(lineariser, &states[k], counters+max(sums, len(balances)))
		case len(state.Free) == 1 && size <= maxScanned:
			if parts := a.scanFamily(lineariser, state, counters+sums+1); len(parts) > 0 {
				d.Families = append(d.Families, findings.Family{State: k, Parts: parts})
			}
		}
	}
	if len(d.Balances) > 0 {
		d.Members = a.findMembers(lineariser, balances, limit/memberParts)
	}
	if size <= maxScanned {
		a.findOnsets(limit / onsetParts)
	}
}

// writeEquations gives the characteristic equation of each general equilibrium. It has that equilibrium's
// formulas in place of the compartments, unless that makes it more than twice as long.
func (a *analyst) writeEquations() {
	d, formulas := a.result.Delays, delay.NewFormulas(a.system)
	d.Root = formulas.Root
	size := func(factors []*ast.Expr) int { return field.Size(ast.New(ast.OpList, factors...)) }
	for k, e := range a.result.General.Equilibria {
		// An equation that is undefined or too dear stays nil.
		_ = a.part(equationShare, func() {
			d.Equations[k], _ = formulas.Equation(e.Branch.Point.Numbers())
			if e.Branch.HasRoot() {
				return
			}
			closed, err := formulas.Equation(e.Branch.Point)
			if err != nil || size(closed) <= 2*size(d.Equations[k]) {
				d.Equations[k] = closed
			}
		})
	}
}

// judgeDelayed gives a state its rightmost roots, and a stability unless rounding could have decided it.
// It leaves out the given number of roots at 0.
func judgeDelayed(l *steady.Lineariser, state *equilibria.State, zeros int) {
	linear, err := l.Linear(state.Point, zeros)
	if err != nil {
		return
	}
	stability, roots, listed := linear.Judge(shownRoots)
	if listed {
		state.Eigenvalues = roots
		state.ExactEigenvalues = make([]*ast.Expr, len(roots))
		state.Numerical = true
	}
	if stability != "" {
		state.Stability = stability
		state.Numerical = true
	}
}

// findMembers returns the equilibria at which the balances have their initial values, or nil.
func (a *analyst) findMembers(l *steady.Lineariser, balances []steady.Balance, limit budget.Work) *equilibria.AtValues {
	pinned, err := steady.WithTotals(a.structure, balances)
	if err != nil {
		return nil
	}
	members, err := equilibria.Numbers(a.ctx, pinned, limit)
	if err != nil {
		return nil
	}
	for k, state := range members.States {
		// Only the point carries over, since the eigenvalues are those of the pinned model.
		members.States[k] = equilibria.State{Point: state.Point, Exact: state.Exact, Free: state.Free}
		judgeDelayed(l, &members.States[k], len(balances)+len(a.result.Counters))
	}
	return &members
}

// scanFamily returns the stability along a line of equilibria, or nil if its members have no formula.
func (a *analyst) scanFamily(l *steady.Lineariser, family equilibria.State, zeros int) []delay.Part {
	formulas := slices.Clone(family.Exact)
	size := 0.0
	for i, x := range family.Point {
		if !math.IsNaN(x) {
			formulas[i] = ast.Number(new(big.Rat).SetFloat64(x))
			size += math.Abs(x)
		}
		size += math.Abs(l.Initial[i])
	}
	if slices.Contains(formulas, nil) {
		return nil
	}
	member, err := code.NewFunction(a.model, formulas...)
	if err != nil {
		return nil
	}
	if size == 0 {
		size = 1
	}
	free := make([]float64, len(formulas))
	feasibleMember := func(value float64) []float64 {
		free[family.Free[0]] = value
		x := member.At(0, free)
		for i, c := range a.model.Compartments {
			if !operator.Finite(x[i]) || !c.Range.Contains(new(big.Rat).SetFloat64(x[i])) {
				return nil
			}
		}
		return x
	}
	return delay.Along(a.ctx, l, scanAbove*size, zeros, feasibleMember)
}

// findOnsets varies each parameter that is a delay, and keeps the Hopf points at which stability changes.
func (a *analyst) findOnsets(limit budget.Work) {
	var lags []string
	ast.Walk(a.model.Inliner()(ast.New(ast.OpList, a.structure.Changes...)), func(node *ast.Expr) bool {
		if node.Op() == ast.OpDelay {
			lags = append(lags, ast.Names(node.Arg(0))...)
		}
		return true
	})
	isNoOnset := func(p bifurcate.Point) bool { return p.Kind != bifurcate.Hopf || p.Below == p.Above }
	d := a.result.Delays
	for i, p := range a.model.Parameters {
		if !slices.Contains(lags, p.Name) || len(d.Onsets) == maxScannedLags {
			continue
		}
		axis, ok := scanAxis(p, a.result.Values[i])
		if !ok {
			continue
		}
		diagram, err := bifurcate.Sketch(a.ctx, a.model, axis, limit)
		if err == nil && len(diagram.Branches) > 0 {
			onset := findings.Onset{Axis: axis, Points: slices.DeleteFunc(diagram.Points, isNoOnset)}
			d.Onsets = append(d.Onsets, onset)
		}
	}
}

// scanAxis returns the span around a delay's value that lies in its range, and false if there is none.
func scanAxis(p ast.Parameter, value *exact.Number) (bifurcate.Axis, bool) {
	if value == nil || value.Float <= 0 {
		return bifurcate.Axis{}, false
	}
	lo := new(big.Rat).SetFloat64(value.Float / scanBelow)
	hi := new(big.Rat).SetFloat64(value.Float * scanAbove)
	if value.Exact != nil {
		lo.Mul(value.Exact.Value(), big.NewRat(1, scanBelow))
		hi.Mul(value.Exact.Value(), big.NewRat(scanAbove, 1))
	}
	if !p.Range.Contains(lo) {
		lo = p.Range.Lo
	}
	if !p.Range.Contains(hi) {
		hi = p.Range.Hi
	}
	return bifurcate.Axis{Quantity: ast.Name(p.Name), Lo: lo, Hi: hi}, lo.Cmp(hi) < 0
}
