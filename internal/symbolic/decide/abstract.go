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
	*compiler
	signs     map[*ast.Expr]field.Signs
	constants []*ast.Expr // one for each variable that was made
}

const (
	// minAbstracted is the number of parameters from which a constant is long.
	minAbstracted = 3
	// signEffort bounds the work on the sign of one difference, or on whether two constants are the same.
	signEffort = 150 * budget.Millisecond
	// signSamples is the number of values at which a sign is tried before a proof of it is.
	signSamples = 12
	sampleBits  = 96
)

// abstracted returns the more general problem, or false if there is no long constant.
func (u *universe) abstracted() (Problem, bool) {
	a := &abstraction{compiler: u.compiler(nil), signs: map[*ast.Expr]field.Signs{}}
	done := map[*ast.Expr]*ast.Expr{}
	var replace func(e *ast.Expr) *ast.Expr
	replace = func(e *ast.Expr) *ast.Expr {
		switch {
		case len(e.Args()) == 0:
			return e
		case done[e] != nil:
		case a.isLong(e) && a.sign(e).Strict():
			done[e] = a.variableFor(e)
		default:
			done[e] = ast.Named(e.Op(), e.Name(), each(e.Args(), replace)...)
		}
		return done[e]
	}
	p := u.Problem
	p.Given, p.Goal, p.Defined = replace(p.Given), replace(p.Goal), nil
	p.Variables = slices.Clip(p.Variables)
	for i, e := range a.constants {
		p.Variables = append(p.Variables, Variable{Name: abstractName(i), Range: a.sign(e).Range()})
	}
	return p.trimmed(), len(a.constants) > 0
}

func abstractName(i int) string { return "constant " + strconv.Itoa(i) }

// isLong reports whether e is a number made of several parameters, and of no state.
func (a *abstraction) isLong(e *ast.Expr) bool {
	if e.Op().IsCondition() || e.Op() == ast.OpList || e.Op() == ast.OpWord {
		return false
	}
	names := ast.Names(e)
	a.Meter.Spend(budget.Microsecond.Times(len(names)))
	return len(names) >= minAbstracted && (ast.Has(e, ast.OpAdd) || ast.Has(e, ast.OpSub)) &&
		!slices.ContainsFunc(a.Variables, func(v Variable) bool { return v.State && slices.Contains(names, v.Name) })
}

// sign returns the signs that e may have. It uses the rules of signs, and algebra only for a difference.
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
		if signs = a.sign(e.Arg(0)).Plus(pick(op == ast.OpAdd, a.sign(e.Arg(1)), a.sign(e.Arg(1)).Neg())); !signs.Strict() {
			signs &= a.provedSign(e)
		}
	default:
		signs = a.provedSign(e)
	}
	a.signs[e] = signs
	return signs
}

// provedSign returns the one sign that e is proved to have wherever it is defined, or else any sign.
func (a *abstraction) provedSign(e *ast.Expr) field.Signs {
	if MayBeUnreal(e) {
		return field.AnySign
	}
	var seen field.Signs
	for n := range pick(len(e.Args()) == 0, 0, signSamples) {
		x, ok := a.sample(e, n)
		if seen |= field.SignsIn(ast.Range{Lo: x.Lo, Hi: x.Hi}); !ok || !seen.Strict() {
			return field.AnySign
		}
	}
	signs := field.AnySign
	_ = a.Meter.Try(min(signEffort, a.Meter.Left()/2), func() {
		x, ok := a.plain(e)
		switch {
		case !ok:
		case seen == 0 || a.SignOf(x).Strict():
			signs = a.SignOf(x)
		case a.excluded(a.is(x, seen.Not()), signEffort/2):
			signs = seen
		}
	})
	return signs
}

// sample bounds e at the values of draw n.
func (a *abstraction) sample(e *ast.Expr, n int) (interval.Interval, bool) {
	x, err := interval.Eval(a.Meter, e, func(leaf *ast.Expr) (interval.Interval, bool) {
		i := slices.IndexFunc(a.Variables, func(v Variable) bool { return v.Name == leaf.Name() })
		if i < 0 {
			return interval.Interval{}, false
		}
		return interval.Exact(decimal(field.Draw(a.Variables[i].Range, poly.Var(i), n))), true
	}, sampleBits)
	return x, err == nil
}

// variableFor returns the variable of a constant, which it shares with any that is the same however it is written.
func (a *abstraction) variableFor(e *ast.Expr) *ast.Expr {
	i := slices.IndexFunc(a.constants, func(other *ast.Expr) (same bool) {
		if ast.Equal(e, other) {
			return true
		}
		gap := ast.New(ast.OpSub, e, other)
		if x, ok := a.sample(gap, 1); ok && x.Lo.Sign() <= 0 && x.Hi.Sign() >= 0 {
			_ = a.Meter.Try(min(signEffort, a.Meter.Left()/2), func() { same = a.compare(gap, field.Zero) == always })
		}
		return same
	})
	if i < 0 {
		i, a.constants = len(a.constants), append(a.constants, e)
	}
	return ast.Name(abstractName(i))
}
