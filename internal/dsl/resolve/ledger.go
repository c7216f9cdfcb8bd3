package resolve

import (
	"slices"

	"epic/ast"
)

// A ledger is the terms of one compartment's rate, as they were typed.
type ledger struct {
	compartment *symbol
	// gains also holds the terms whose sign is not known, since those may be gains.
	gains []entry
	// drains are the losses that do not depend on the compartment, and so go on when it is empty.
	drains       []entry
	hasOtherLoss bool
}

// An entry is one term of a ledger, without the minus before it.
type entry struct {
	expr  *ast.Expr
	flow  *flow // nil in an equation
	added bool  // to the compartment, as typed
}

// isOutflow reports whether the entry is the whole rate of an arrow that leaves its compartment.
func (e entry) isOutflow() bool {
	return e.flow != nil && e.expr == e.flow.rate.result.expr && !e.added
}

// ledgers returns those of the compartments that are assumed not to be negative. It leaves out any
// that an event watches, since the event may stop a loss in time.
func (r *Resolver) ledgers() []ledger {
	watched := map[string]bool{}
	for _, event := range r.model.Events {
		if event.When != nil {
			for _, name := range ast.Names(event.When) {
				watched[name] = true
			}
		}
	}
	signs := signer{r: r, known: map[*ast.Expr]int{}}
	var ledgers []ledger
	for _, c := range r.compartments {
		if c.bounds.Lo == nil || c.bounds.Lo.Sign() < 0 || watched[c.name] {
			continue
		}
		l := ledger{compartment: c}
		for _, e := range r.entries(c) {
			sign := signs.of(e.expr)
			if !e.added {
				sign = -sign
			}
			switch {
			case sign > 0 || sign == 0 && e.added:
				l.gains = append(l.gains, e)
			case sign == 0:
				l.gains, l.hasOtherLoss = append(l.gains, e), true
			case r.mayStopWith(c, e.expr):
				l.hasOtherLoss = true
			default:
				l.drains = append(l.drains, e)
			}
		}
		ledgers = append(ledgers, l)
	}
	return ledgers
}

// entries returns the terms of a compartment's change. In discrete time those are the terms beside the
// one that carries the compartment over; without such a term, as in R(t+1) = N - S - I, there are none.
func (r *Resolver) entries(c *symbol) []entry {
	var entries []entry
	for _, f := range c.formula.flows {
		entries = appendTerms(entries, entry{expr: f.rate.result.expr, flow: f, added: f.to == c.name})
	}
	if c.formula.body != nil {
		entries = appendTerms(nil, entry{expr: c.formula.result.expr, added: true})
	}
	if !r.model.Discrete {
		return entries
	}
	carried := slices.IndexFunc(entries, func(e entry) bool { return e.added && r.holdsOnly(c, e.expr) })
	if carried < 0 {
		return nil
	}
	return slices.Delete(entries, carried, carried+1)
}

func appendTerms(entries []entry, sum entry) []entry {
	part := func(i int, sameSign bool) entry {
		return entry{expr: sum.expr.Arg(i), flow: sum.flow, added: sum.added == sameSign}
	}
	switch op := sum.expr.Op(); op {
	case ast.OpNeg:
		return appendTerms(entries, part(0, false))
	case ast.OpAdd, ast.OpSub:
		return appendTerms(appendTerms(entries, part(0, true)), part(1, op == ast.OpAdd))
	}
	return append(entries, sum)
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
// allowance for such searches runs out it reports true, and no more drains are warned of.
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

// A signer tells the signs of expressions from the ranges of their names.
type signer struct {
	r     *Resolver
	known map[*ast.Expr]int
}

// of returns 1 if e is never negative, -1 if it is never positive, and 0 if neither is known.
func (s signer) of(e *ast.Expr) int {
	sign, isKnown := s.known[e]
	if !isKnown {
		sign = s.find(e)
		s.known[e] = sign
	}
	return sign
}

func (s signer) find(e *ast.Expr) int {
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
	case ast.OpAdd:
		return (s.of(e.Arg(0)) + s.of(e.Arg(1))) / 2
	case ast.OpSub:
		if s.isComplement(e) {
			return 1
		}
		return (s.of(e.Arg(0)) - s.of(e.Arg(1))) / 2
	}
	return 0
}

func (s signer) ofName(name *symbol) int {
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
func (s signer) isComplement(difference *ast.Expr) bool {
	share := difference.Arg(1)
	if !difference.Arg(0).IsInt(1) || share.Op() != ast.OpName || !s.r.symbols[share.Name()].isParameter() {
		return false
	}
	value, err := s.r.evaluator.Eval(difference)
	return err != nil || value.Sign() > 0
}
