package outbreak

// Under seasonal forcing the steps of a run stay short, so it cannot be followed to the far future to see
// whether the infection returns. But once all else is at rest and only the seasons change, what has fallen
// over many of them stays down. By then the infected are too few for a float64, so their logarithms are compared.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// declineSteps is how long the infected are watched below 1e-308. Only seasons make a run take
// that many steps there, at about thirty each.
const declineSteps = 1500

// A seasonalDecline tells when the infected have fallen over many seasons.
type seasonalDecline struct {
	runner       *integrate.Runner // it shows the logarithms of the infected
	infected     []int
	periodicFrom float64 // the time after which the model depends on t only periodically

	steps int       // those since the infected underflowed, or since the last comparison
	logs  []float64 // the logarithms before those steps
}

// logarithms returns what the runner of a seasonalDecline must show.
func logarithms(s *exact.System) (logs []*ast.Expr) {
	for _, i := range s.Infected {
		logs = append(logs, ast.New(ast.OpLn, ast.New(ast.OpAbs, ast.Name(s.Model.Compartments[i].Name))))
	}
	return logs
}

// isFinal takes note of a step, given whether the outbreak looks over, and reports whether it is for good.
func (d *seasonalDecline) isFinal(step *integrate.Step, looksOver bool) bool {
	isLeft := func(i int) bool { return step.Y1[i] != 0 }
	if !looksOver || step.T1 <= d.periodicFrom || slices.ContainsFunc(d.infected, isLeft) {
		d.steps = 0
		return false
	}
	if d.steps == 0 {
		d.logs = slices.Clone(d.runner.Row(step, step.T1))
	}
	d.steps++
	if d.steps < declineSteps {
		return false
	}
	d.steps = 0
	for k, now := range d.runner.Row(step, step.T1)[:len(d.infected)] {
		if now > d.logs[k] {
			return false
		}
	}
	return true
}

// lastChange returns the time after which the rates and events depend on t only periodically.
// It is +Inf unless every other t is compared with a number, as in t > 30.
func lastChange(s *exact.System) (last float64) {
	exprs := slices.Clone(s.Changes)
	for _, event := range s.Model.Events {
		if event.When != nil {
			exprs = append(exprs, event.When)
		}
		for _, change := range event.Changes {
			exprs = append(exprs, change.Value)
		}
	}
	isTime := func(e *ast.Expr) bool { return e.Op() == ast.OpTime }
	ast.Walk(s.Model.Inliner()(ast.New(ast.OpList, exprs...)), func(e *ast.Expr) bool {
		switch op := e.Op(); {
		case operator.Of(op).Shape == operator.Wave || op == ast.OpMod:
			return false
		case op == ast.OpTime:
			last = math.Inf(1)
		case op.IsComparison() && slices.ContainsFunc(e.Args(), isTime):
			for _, side := range slices.DeleteFunc(slices.Clone(e.Args()), isTime) {
				last = max(last, valueOrInfinity(s, side))
			}
			return false
		}
		return true
	})
	return last
}

func valueOrInfinity(s *exact.System, e *ast.Expr) float64 {
	if value, ok := s.Value(e); ok {
		return value.Float
	}
	return math.Inf(1)
}
