package analyze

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
	shownRoots     = 3
	maxEquation    = 10  // compartments of a model whose equation is written
	maxJudged      = 150 // and of one whose roots are sought
	maxScanned     = 12  // and of one whose families and delays are scanned
	maxScannedLags = 3
)

func (a *analyst) findDelays(limit budget.Work) {
	d := &findings.Delays{Equations: make([][]*ast.Expr, len(a.General.Equilibria))}
	a.Delays = d
	meter, n := budget.New(a.ctx, limit), len(a.Model.Compartments)
	var balances []steady.Balance
	if meter.Try(limit, func() { balances = steady.Balances(meter, a.structure) }) != nil {
		return
	}
	if n <= maxEquation {
		// An equation that is too dear stays nil.
		_ = a.part(0.5, a.writeEquations)
	}
	for _, b := range balances {
		if b.Known && len(b.Transit) > 0 {
			d.Balances = append(d.Balances, findings.Balance{Balance: b})
			_ = a.part(0.5, func() { d.Balances[len(d.Balances)-1].Total = a.value(b.AtRest()) })
		}
	}
	linear, err := steady.NewLineariser(a.Model, a.structure.Changes)
	if err != nil || a.AtValues == nil || n > maxJudged {
		return
	}
	for k := range a.AtValues.States {
		state := &a.AtValues.States[k]
		if zeros := len(a.structure.Conserved) + len(a.Counters) + len(state.Free); len(state.Free) == 0 {
			judgeDelayed(linear, state, max(zeros, len(balances)+len(a.Counters)))
		} else if len(state.Free) == 1 && n <= maxScanned {
			if parts := a.alongFamily(linear, *state, zeros); len(parts) > 0 {
				d.Families = append(d.Families, findings.Family{State: k, Parts: parts})
			}
		}
	}
	if pinned, err := steady.WithTotals(a.structure, balances); err == nil && len(d.Balances) > 0 {
		if members, err := equilibria.Numbers(a.ctx, pinned, limit/4); err == nil {
			for k, state := range members.States {
				members.States[k] = equilibria.State{Point: state.Point, Exact: state.Exact, Free: state.Free}
				judgeDelayed(linear, &members.States[k], len(balances)+len(a.Counters))
			}
			d.Members = &members
		}
	}
	if n <= maxScanned {
		a.findOnsets(limit / 8)
	}
}

// writeEquations puts each equilibrium's formulas in its equation, unless that is shorter in the compartments.
func (a *analyst) writeEquations() {
	formulas := delay.NewFormulas(a.system)
	a.Delays.Root = formulas.Root
	for k, e := range a.General.Equilibria {
		numbers := exact.Point{}
		for v, x := range e.Branch.Point {
			if _, isNumber := x.Rat(); isNumber {
				numbers[v] = x
			}
		}
		size := func(factors []*ast.Expr) int { return field.Size(ast.New(ast.OpList, factors...)) }
		_ = a.part(0.3, func() {
			a.Delays.Equations[k], _ = formulas.Equation(numbers)
			if e.Branch.HasRoot() {
				return
			}
			if closed, err := formulas.Equation(e.Branch.Point); err != nil || size(closed) <= 2*size(a.Delays.Equations[k]) {
				a.Delays.Equations[k] = closed
			}
		})
	}
}

// judgeDelayed gives a state its rightmost roots, and a stability unless rounding could have decided it.
func judgeDelayed(l *steady.Lineariser, state *equilibria.State, zeros int) {
	linear, err := l.Linear(state.Point, zeros)
	if err != nil {
		return
	}
	stability, roots, listed := linear.Judge(shownRoots)
	if listed {
		state.Eigenvalues, state.ExactEigenvalues, state.Numerical = roots, make([]*ast.Expr, len(roots)), true
	}
	if stability != "" {
		state.Stability, state.Numerical = stability, true
	}
}

// alongFamily scans a line of equilibria, as far as ten times the size of the initial values.
func (a *analyst) alongFamily(l *steady.Lineariser, state equilibria.State, zeros int) []delay.Part {
	formulas := slices.Clone(state.Exact)
	size := 0.0
	for i, x := range state.Point {
		if !math.IsNaN(x) {
			formulas[i], size = ast.Number(new(big.Rat).SetFloat64(x)), size+math.Abs(x)
		} else if formulas[i] == nil {
			return nil
		}
		size += math.Abs(l.Initial[i])
	}
	member, err := code.NewFunction(a.Model, formulas...)
	if err != nil {
		return nil
	}
	if size == 0 {
		size = 1
	}
	free := make([]float64, len(formulas))
	return delay.Along(a.ctx, l, 10*size, zeros, func(value float64) []float64 {
		free[state.Free[0]] = value
		x := member.At(0, free)
		for i, c := range a.Model.Compartments {
			if !operator.Finite(x[i]) || !c.Range.Contains(new(big.Rat).SetFloat64(x[i])) {
				return nil
			}
		}
		return x
	})
}

// findOnsets varies each parameter that is a delay, from a thousandth of its value to ten times that.
func (a *analyst) findOnsets(limit budget.Work) {
	var lags []string
	ast.Walk(a.Model.Inliner()(ast.New(ast.OpList, a.structure.Changes...)), func(node *ast.Expr) bool {
		if node.Op() == ast.OpDelay {
			lags = append(lags, ast.Names(node.Arg(0))...)
		}
		return true
	})
	for i, p := range a.Model.Parameters {
		value := a.Values[i]
		if !slices.Contains(lags, p.Name) || value == nil || value.Float <= 0 || len(a.Delays.Onsets) == maxScannedLags {
			continue
		}
		axis := bifurcate.Axis{Quantity: ast.Name(p.Name), Lo: new(big.Rat).SetFloat64(value.Float / 1000), Hi: new(big.Rat).SetFloat64(10 * value.Float)}
		if value.Exact != nil {
			axis.Lo.Mul(value.Exact.Value(), big.NewRat(1, 1000))
			axis.Hi.Mul(value.Exact.Value(), big.NewRat(10, 1))
		}
		if !p.Range.Contains(axis.Lo) {
			axis.Lo = p.Range.Lo
		}
		if !p.Range.Contains(axis.Hi) {
			axis.Hi = p.Range.Hi
		}
		if axis.Lo.Cmp(axis.Hi) >= 0 {
			continue
		}
		if diagram, err := bifurcate.Sketch(a.ctx, a.Model, axis, limit); err == nil && len(diagram.Branches) > 0 {
			a.Delays.Onsets = append(a.Delays.Onsets, findings.Onset{Axis: axis, Points: slices.DeleteFunc(diagram.Points, func(p bifurcate.Point) bool {
				return p.Kind != bifurcate.Hopf || p.Below == p.Above
			})})
		}
	}
}
