package resolve

import (
	"slices"

	"epic/ast"
)

// This file sorts the terms of each compartment's rate into gains and losses, for the warnings. It works on the
// terms as they were typed, and takes their signs from the ranges of their names. A loss is called unguarded if it
// does not depend on its compartment, and so goes on when that is empty.

// A rateTerms is the terms of one compartment's rate, sorted by their effect.
type rateTerms struct {
	compartment     *symbol
	gains           []signedTerm // also the terms whose sign is not known, since those may be gains
	unguardedLosses []signedTerm
	hasOtherLoss    bool // one that may stop when the compartment is empty, or a subtracted term of unknown sign
}

// A signedTerm is one term of a rate, with the minus before it taken off.
type signedTerm struct {
	expr  *ast.Expr
	flow  *flow // nil in an equation
	added bool  // to the compartment, as typed
}

// isOutflow reports whether the term is the whole rate of an arrow that leaves its compartment.
func (e signedTerm) isOutflow() bool {
	return e.flow != nil && e.expr == e.flow.rate.result.expr && !e.added
}

// allRateTerms sorts the terms of the compartments that are assumed not to be negative. It leaves out any
// that an event watches, since the event may stop a loss in time.
func (r *Resolver) allRateTerms() []rateTerms {
	watched := map[string]bool{}
	for _, event := range r.model.Events {
		if event.When != nil {
			for _, name := range ast.Names(event.When) {
				watched[name] = true
			}
		}
	}
	signs := signFinder{r: r, known: map[*ast.Expr]int{}}
	var rates []rateTerms
	for _, c := range r.compartments {
		if c.bounds.Lo == nil || c.bounds.Lo.Sign() < 0 || watched[c.name] {
			continue
		}
		rate := rateTerms{compartment: c}
		for _, e := range r.signedTerms(c) {
			sign := signs.of(e.expr)
			if !e.added {
				sign = -sign
			}
			switch {
			case sign > 0 || sign == 0 && e.added:
				rate.gains = append(rate.gains, e)
			case sign == 0:
				rate.gains, rate.hasOtherLoss = append(rate.gains, e), true
			case r.mayStopWith(c, e.expr):
				rate.hasOtherLoss = true
			default:
				rate.unguardedLosses = append(rate.unguardedLosses, e)
			}
		}
		rates = append(rates, rate)
	}
	return rates
}

// signedTerms returns the terms of a compartment's change. In discrete time those are the terms beside the
// one that carries the compartment over; without such a term, as in R(t+1) = N - S - I, there are none.
func (r *Resolver) signedTerms(c *symbol) []signedTerm {
	var terms []signedTerm
	for _, f := range c.formula.flows {
		terms = appendTerms(terms, signedTerm{expr: f.rate.result.expr, flow: f, added: f.to == c.name})
	}
	if c.formula.body != nil {
		terms = appendTerms(nil, signedTerm{expr: c.formula.result.expr, added: true})
	}
	if !r.model.Discrete {
		return terms
	}
	carried := slices.IndexFunc(terms, func(e signedTerm) bool { return e.added && r.holdsOnly(c, e.expr) })
	if carried < 0 {
		return nil
	}
	return slices.Delete(terms, carried, carried+1)
}

// appendTerms appends the terms of a sum, each with the sign that it has in the whole.
func appendTerms(terms []signedTerm, sum signedTerm) []signedTerm {
	part := func(i int, sameSign bool) signedTerm {
		return signedTerm{expr: sum.expr.Arg(i), flow: sum.flow, added: sum.added == sameSign}
	}
	switch op := sum.expr.Op(); op {
	case ast.OpNeg:
		return appendTerms(terms, part(0, false))
	case ast.OpAdd, ast.OpSub:
		return appendTerms(appendTerms(terms, part(0, true)), part(1, op == ast.OpAdd))
	}
	return append(terms, sum)
}

// statesIn returns the compartments, and the definitions by them, that are named in e.
func (r *Resolver) statesIn(e *ast.Expr) []string {
	return slices.DeleteFunc(ast.Names(e), func(name string) bool { return !r.isState(name) })
}

// holdsOnly reports whether c is the one compartment that is named in e.
func (r *Resolver) holdsOnly(c *symbol, e *ast.Expr) bool {
	return slices.Equal(r.statesIn(e), []string{c.name})
}

// mayStopWith reports whether a loss may be zero when c is empty. Any use of c other than as a divisor
// counts, so every guard does. So does a delay, since those who leave now may have entered earlier.
func (r *Resolver) mayStopWith(c *symbol, loss *ast.Expr) bool {
	return r.anyFactor(loss, func(e *ast.Expr) bool {
		return e.Op() == ast.OpDelay || e.Op() == ast.OpName && e.Name() == c.name
	})
}

// anyFactor reports whether a node of e outside its divisors passes the test, with definitions written
// out. The nearest nodes come first, so a long sum in a shared definition is seldom reached. If the
// allowance for such searches runs out it reports true, and no more losses are warned of.
func (r *Resolver) anyFactor(e *ast.Expr, test func(*ast.Expr) bool) bool {
	for pending := []*ast.Expr{e}; len(pending) > 0; pending = pending[1:] {
		node := pending[0]
		r.searched++
		if r.searchesAreSpent() || test(node) {
			return true
		}
		switch {
		case node.Op() == ast.OpDiv:
			pending = append(pending, node.Arg(0))
		case node.Op() == ast.OpName && r.symbols[node.Name()].isDefinition():
			pending = append(pending, r.symbols[node.Name()].formula.result.expr)
		default:
			pending = append(pending, node.Args()...)
		}
	}
	return false
}

// The nodes that all searches together may visit, which keeps their cost linear in the model's size.
const (
	searchesPerStep = 8
	leastSearches   = 100_000
)

func (r *Resolver) searchesAreSpent() bool { return r.searched > searchesPerStep*r.steps+leastSearches }

// A signFinder tells the signs of expressions from the ranges of their names.
type signFinder struct {
	r     *Resolver
	known map[*ast.Expr]int
}

// of returns 1 if e is never negative, -1 if it is never positive, and 0 if neither is known.
func (s signFinder) of(e *ast.Expr) int {
	sign, isKnown := s.known[e]
	if !isKnown {
		sign = s.find(e)
		s.known[e] = sign
	}
	return sign
}

// find applies the rules of signs to the top of e.
func (s signFinder) find(e *ast.Expr) int {
	switch e.Op() {
	case ast.OpNumber:
		return e.Value().Sign()
	case ast.OpName:
		return s.ofName(s.r.symbols[e.Name()])
	case ast.OpExp, ast.OpSqrt, ast.OpDelay:
		return 1
	case ast.OpNeg:
		return -s.of(e.Arg(0))
	case ast.OpMul, ast.OpDiv:
		return s.of(e.Arg(0)) * s.of(e.Arg(1))
	case ast.OpPow:
		return max(s.of(e.Arg(0)), 0)
	case ast.OpAdd: // the division leaves 0 unless both signs are the same
		return (s.of(e.Arg(0)) + s.of(e.Arg(1))) / 2
	case ast.OpSub:
		if s.isComplement(e) {
			return 1
		}
		return (s.of(e.Arg(0)) - s.of(e.Arg(1))) / 2
	}
	return 0
}

// ofName returns the sign of a name. An event may give a parameter any value, whatever its range.
func (s signFinder) ofName(name *symbol) int {
	switch {
	case name.isDefinition():
		return s.of(name.formula.result.expr)
	case name.changed && name.kind != compartment:
		return 0
	case name.bounds.Lo != nil && name.bounds.Lo.Sign() >= 0:
		return 1
	}
	return 0
}

// isComplement recognises the share 1 - p, where p is a parameter that is not known to be above 1.
func (s signFinder) isComplement(difference *ast.Expr) bool {
	share := difference.Arg(1)
	if !difference.Arg(0).IsInt(1) || share.Op() != ast.OpName || !s.r.symbols[share.Name()].isParameter() {
		return false
	}
	value, err := s.r.evaluator.Eval(difference)
	return err != nil || value.Sign() > 0
}
