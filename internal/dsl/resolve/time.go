package resolve

import (
	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers a quantity at a given time. The model knows only three such things: a compartment now, at the
// start, and a constant delay ago. So a definition at another time is written out in terms of those.

// atTime lowers S(t), S(0), S(t - tau) or S(t+1), for a compartment or a definition.
func (r *Resolver) atTime(s *symbol, n *grammar.Node, in scope) term {
	now := r.reference(r.symbol(s.name, n.Pos), n.Pos, scope{mode: in.mode})
	if isNumeral(n.Args[0], 0) && s.kind == compartment {
		return r.initialValue(s, n.Pos, in)
	}
	when := r.number(n.Args[0], in)
	isConstant := now.uses&(usesState|usesTime) == 0
	isFactor := when.uses&usesState != 0 && when.uses&usesTime == 0 // as in S(1 - I)
	switch {
	case !when.ok() || !now.ok():
		return term{}
	case when.expr.Op() == ast.OpTime:
		return now
	case isConstant && (when.expr.IsInt(0) || when.uses&usesTime != 0):
		return r.report(source.Errorf(n.Pos, "%s is no compartment and does not depend on t", s.name).
			WithFix("write %[1]s alone, or %[1]s*(…) to multiply", s.name))
	case isConstant || now.uses&usesWord != 0 || isFactor:
		return r.report(missingProduct(s.name, n.Pos))
	case r.model.Discrete && s.kind == compartment && isNextValue(n):
		return r.reuse(r.lowerFormula(s.formula, in.mode), n.Pos)
	case when.uses&usesTime == 0 && !when.expr.IsInt(0):
		// beta(1 - p) is far more often a product than beta at the time 1 - p.
		return r.report(missingProduct(s.name, n.Pos).
			WithFix("write %[1]s*(…) to multiply; in time, there are %[1]s(0), %[1]s(t) and %[1]s(t - tau)", s.name))
	case now.uses&(usesDelay|usesChanged) != 0:
		return r.report(source.Errorf(n.Pos, "%s depends on a delay or an event, so it can only be used at the time t",
			s.name).
			WithFix("write out its formula here"))
	}
	shift := timeShift{r: r, when: when, pos: n.Pos, in: in}
	if now.uses&usesState != 0 && !when.expr.IsInt(0) {
		shift.lag = r.lag(s.name, when, n.Args[0].Pos)
		if !shift.lag.ok() {
			return term{}
		}
	}
	return shift.move(now.expr)
}

// initialValue returns S(0) for the compartment c, whether or not the files give it a value.
func (r *Resolver) initialValue(c *symbol, pos ast.Pos, in scope) term {
	t := leaf(ast.Named(ast.OpInitial, c.name), pos, usesName)
	if c.initial == nil {
		return t
	}
	body := r.lowerFormula(c.initial, in.mode)
	if !body.ok() {
		return body
	}
	body.uses &^= usesChanged // no event changes the past
	return withMeasuresOf(t, body)
}

// lag returns the tau of t - tau, which must be constant and not negative.
func (r *Resolver) lag(name string, when term, pos ast.Pos) term {
	length, ok := subtractedFromTime(when.expr)
	if !ok || when.uses&usesWord != 0 {
		return r.report(source.Errorf(pos, "the time of %s must be t less a constant delay", name).
			WithFix("write %s(t - tau)", name))
	}
	if r.model.Discrete {
		return r.report(source.Errorf(pos, "in discrete time, %s can only be used at t", name).
			WithFix("keep the earlier value in a compartment of its own: before(t+1) = %s", name))
	}
	// The minus only wraps the length, so that getting it back means that nothing in it varies.
	if culprit := r.firstVarying(ast.New(ast.OpNeg, length), varies); culprit.Op() != ast.OpNeg {
		return r.report(source.Errorf(culprit.Pos(), "a delay must be constant, but %s changes with time", culprit))
	}
	isNegative := length.Op() == ast.OpNeg // without a value, t + tau is taken for the future
	if v, err := r.evaluator.Eval(length); err == nil {
		isNegative = v.Sign() < 0
	}
	if isNegative {
		return r.report(source.Errorf(pos, "this asks for %s in the future", name).
			WithFix("write %s(t - tau) with a delay that is not negative", name))
	}
	when.expr, when.uses = length, when.uses&^usesTime
	return when
}

// subtractedFromTime returns t - e, for a sum e in which t is a term.
func subtractedFromTime(e *ast.Expr) (*ast.Expr, bool) {
	if e.Op() != ast.OpSub && e.Op() != ast.OpAdd {
		return nil, false
	}
	left, right := e.Arg(0), e.Arg(1)
	if e.Op() == ast.OpAdd && right.Op() == ast.OpTime {
		left, right = right, left
	}
	if e.Op() == ast.OpAdd {
		right = ast.Neg(right).At(right.Pos())
	}
	if left.Op() == ast.OpTime {
		return right, true
	}
	rest, ok := subtractedFromTime(left)
	if !ok {
		return nil, false
	}
	return ast.Add(rest, right).At(rest.Pos()), true
}

// A timeShift writes out an expression at another time: 0, or t less the lag.
type timeShift struct {
	r    *Resolver
	when term // what takes the place of t
	lag  term // the zero term if the time is 0, or if the expression holds no compartment
	pos  ast.Pos
	in   scope
}

// move returns e at the other time.
func (sh timeShift) move(e *ast.Expr) term {
	r := sh.r
	if !r.countSteps(1, sh.pos) {
		return term{}
	}
	switch e.Op() {
	case ast.OpTime:
		return r.reuse(sh.when, sh.pos)
	case ast.OpNumber, ast.OpPi:
		return leaf(e, e.Pos(), 0)
	case ast.OpInitial:
		return r.initialValue(r.symbols[e.Name()], e.Pos(), sh.in)
	case ast.OpName:
		return sh.moveName(r.symbols[e.Name()], e.Pos())
	}
	args := make([]term, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = sh.move(arg)
	}
	return r.build(e.Op(), e.Pos(), args...)
}

// moveName returns a name at the other time. A parameter stays, and a definition is written out.
func (sh timeShift) moveName(s *symbol, pos ast.Pos) term {
	now := sh.r.reference(s, pos, sh.in)
	switch {
	case now.uses&(usesState|usesTime) == 0:
		return now
	case s.kind != compartment:
		return sh.move(s.formula.result.expr)
	case !sh.lag.ok():
		return sh.r.initialValue(s, sh.pos, sh.in)
	case sh.lag.expr.IsInt(0):
		return now
	}
	delayed := sh.r.buildNamed(ast.OpDelay, s.name, sh.pos, sh.r.reuse(sh.lag, sh.pos))
	delayed.uses |= usesName | usesState | usesDelay
	delayed.degree = 1
	return delayed
}
