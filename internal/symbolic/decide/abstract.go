package decide

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// An abstraction puts a variable of the same sign in place of each long constant of a problem, as
// one says by hand "c1 and c2 are positive". The problem becomes small and more general, so its proof
// is one of the original. A counterexample to it says nothing.
type abstraction struct {
	solver    *solver
	compiler  *compiler
	signs     map[*ast.Expr]field.Signs
	replaced  map[*ast.Expr]*ast.Expr
	constants []*ast.Expr // There is one for each variable that was made.
}

const (
	// minAbstracted is the number of parameters from which a constant is long.
	minAbstracted = 3
	// signEffort bounds the work on the sign of one difference, or on whether two constants are the same.
	signEffort = 150 * budget.Millisecond
	// signSamples is the number of values at which a sign is tried before a proof of it is.
	signSamples = 12
	// sampleBits is the precision of those values, which leaves room for cancellation in a long constant.
	sampleBits = 96
)

// abstracted returns the abstraction of a compiler's problem, or false if it has no long constant.
func abstracted(c *compiler) (Problem, bool) {
	a := &abstraction{
		solver: c.solver, compiler: c,
		signs: map[*ast.Expr]field.Signs{}, replaced: map[*ast.Expr]*ast.Expr{},
	}
	p := c.solver.problem
	p.Given = a.replace(p.Given)
	p.Goal = a.replace(p.Goal)
	p.Defined = nil
	p.Variables = slices.Clip(p.Variables)
	for i, e := range a.constants {
		p.Variables = append(p.Variables, Variable{Name: abstractName(i), Range: a.sign(e).Range()})
	}
	return p.trimmed(), len(a.constants) > 0
}

// abstractName has a blank in it, and so is not that of any variable of the caller.
func abstractName(i int) string { return "constant " + strconv.Itoa(i) }

// replace returns e with a variable for each outermost long constant whose sign is known.
func (a *abstraction) replace(e *ast.Expr) *ast.Expr {
	if len(e.Args()) == 0 {
		return e
	}
	if a.replaced[e] == nil {
		if a.isLongConstant(e) && a.sign(e).Strict() {
			a.replaced[e] = a.variableFor(e)
		} else {
			a.replaced[e] = ast.Named(e.Op(), e.Name(), mapSlice(e.Args(), a.replace)...)
		}
	}
	return a.replaced[e]
}

// isLongConstant reports whether e is a number with a sum in it, made of several parameters and of no state.
func (a *abstraction) isLongConstant(e *ast.Expr) bool {
	if e.Op().IsCondition() || e.Op() == ast.OpList || e.Op() == ast.OpWord {
		return false
	}
	names := ast.Names(e)
	a.solver.meter.Spend(budget.Microsecond.Times(len(names)))
	if len(names) < minAbstracted || !ast.Has(e, ast.OpAdd) && !ast.Has(e, ast.OpSub) {
		return false
	}
	isStateOfE := func(v Variable) bool { return v.State && slices.Contains(names, v.Name) }
	return !slices.ContainsFunc(a.solver.problem.Variables, isStateOfE)
}

// sign returns the signs that e may have. It uses the rules of signs, and algebra only where they fail.
func (a *abstraction) sign(e *ast.Expr) field.Signs {
	if a.signs[e] != 0 {
		return a.signs[e]
	}
	signs := field.AnySign
	switch op := e.Op(); op {
	case ast.OpNeg:
		signs = a.sign(e.Arg(0)).Neg()
	case ast.OpMul, ast.OpDiv:
		if second := a.sign(e.Arg(1)); op == ast.OpMul || second.Strict() {
			signs = a.sign(e.Arg(0)).Times(second)
		}
	case ast.OpAdd, ast.OpSub:
		first, second := a.sign(e.Arg(0)), a.sign(e.Arg(1))
		if op == ast.OpSub {
			second = second.Neg()
		}
		signs = first.Plus(second)
		if !signs.Strict() {
			signs &= a.provedSign(e)
		}
	default:
		signs = a.provedSign(e)
	}
	a.signs[e] = signs
	return signs
}

// provedSign returns the signs that e is proved to have wherever it is defined. Samples come first,
// since two of opposite signs spare the proof.
func (a *abstraction) provedSign(e *ast.Expr) field.Signs {
	if MayBeUnreal(e) {
		return field.AnySign
	}
	s, isLeaf := a.solver, len(e.Args()) == 0
	var seen field.Signs
	for n := 0; n < signSamples && !isLeaf; n++ {
		x, ok := a.sample(e, n)
		seen |= signsIn(x)
		if !ok || !seen.Strict() {
			return field.AnySign
		}
	}
	signs := field.AnySign
	_ = s.meter.Try(min(signEffort, s.meter.Left()/2), func() {
		x, ok := a.compiler.readOnePiece(e)
		switch {
		case !ok:
		case isLeaf || s.field.SignOf(x).Strict():
			signs = s.field.SignOf(x)
		case s.excluded(s.hasSign(x, seen.Not()), signEffort/2):
			signs = seen
		}
	})
	return signs
}

// sample bounds e at the values of sample n.
func (a *abstraction) sample(e *ast.Expr, n int) (interval.Interval, bool) {
	variables := a.solver.problem.Variables
	valueOf := func(leaf *ast.Expr) (interval.Interval, bool) {
		i := slices.IndexFunc(variables, func(v Variable) bool { return v.Name == leaf.Name() })
		if i < 0 {
			return interval.Interval{}, false
		}
		return interval.Exact(decimal(field.Draw(variables[i].Range, poly.Var(i), n))), true
	}
	x, err := interval.Eval(a.solver.meter, e, valueOf, sampleBits)
	return x, err == nil
}

// variableFor returns the variable of a constant, which it shares with any that is the same however it is written.
func (a *abstraction) variableFor(e *ast.Expr) *ast.Expr {
	i := slices.IndexFunc(a.constants, func(other *ast.Expr) bool { return a.areSame(e, other) })
	if i < 0 {
		i = len(a.constants)
		a.constants = append(a.constants, e)
	}
	return ast.Name(abstractName(i))
}

func (a *abstraction) areSame(x, y *ast.Expr) (same bool) {
	if ast.Equal(x, y) {
		return true
	}
	gap, meter := ast.New(ast.OpSub, x, y), a.solver.meter
	if value, ok := a.sample(gap, 1); ok && signsIn(value)&field.Zero != 0 {
		_ = meter.Try(min(signEffort, meter.Left()/2), func() { same = a.compiler.compare(gap, field.Zero) == always })
	}
	return same
}
