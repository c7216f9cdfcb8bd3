package invariant

// An invariant is sought as a weighted sum of simple functions of the compartments. This file lists those
// functions, each with its rate of change along solutions.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// The rarer kinds of candidate are tried only in models with at most so many compartments.
const (
	maxWithFactors = 5 // logarithms of the factors of rates and definitions
	maxWithPowers  = 3 // squares and reciprocals
)

// A candidate is a function that may be part of an invariant: of, or its logarithm.
type candidate struct {
	of     poly.Frac
	isLog  bool
	change poly.Frac // its rate, or in discrete time its change in one step
}

// candidates returns them in the order in which they are preferred as parts of several invariants.
func (s search) candidates() []candidate {
	sys := s.system
	used := sys.Uses(ast.New(ast.OpList, sys.Changes...))
	withPowers := len(sys.States) <= maxWithPowers && !sys.Model.Discrete
	var first, logs, last []candidate
	with := func(list []candidate, x poly.Frac) []candidate {
		if change, ok := s.change(x); ok {
			return append(list, candidate{of: x, change: change})
		}
		return list
	}
	for i, v := range sys.States {
		if _, isRemoved := s.removed[v]; isRemoved {
			continue
		}
		x := field.Of(v)
		onlyReceives := !slices.Contains(used, i) && !sys.IsInfected(i)
		if onlyReceives || s.rates[i].IsZero() {
			last = with(last, x)
			continue
		}
		if withPowers {
			last = with(last, s.field.Times(x, x))
			last = with(last, x.Inv())
		}
		first = with(first, x)
	}
	for _, x := range s.logArguments() {
		// What never changes is an invariant by itself, and its logarithm adds nothing.
		if change, ok := s.logChange(x); ok && !change.IsZero() {
			logs = append(logs, candidate{of: x, isLog: true, change: change})
		}
	}
	return slices.Concat(first, logs, last)
}

// logArguments returns what may stand in a logarithm: the compartments, and the linear factors of the
// rates, such as a total that they divide by. No two are constant multiples of each other.
func (s search) logArguments() []poly.Frac {
	sys, f := s.system, s.field
	var arguments, reduced []poly.Frac // the latter without the removed compartments
	add := func(x poly.Frac) {
		y, _ := f.Substitute(x, s.removed)
		isMultiple := func(other poly.Frac) bool { return !f.Varies(f.Over(y, other)) }
		if f.Varies(y) && !slices.ContainsFunc(reduced, isMultiple) {
			arguments = append(arguments, x)
			reduced = append(reduced, y)
		}
	}
	addFactors := func(p poly.Poly) {
		for _, factor := range s.varyingFactors(p) {
			if factor.Poly.Len() > 1 && s.isLinear(factor.Poly) {
				add(factor.Poly.Frac())
			}
		}
	}
	for _, v := range sys.States {
		if f.VarSigns(v).Within(field.NonNegative) {
			add(field.Of(v))
		}
	}
	// The reader shows each divisor, even one that cancels.
	r := sys.PlainReader(nil)
	r.Divisor = func(x poly.Frac) poly.Frac {
		addFactors(x.Num())
		return x
	}
	var sources []*ast.Expr
	for _, change := range sys.Changes {
		sources = append(sources, sys.Fold(change))
	}
	for _, d := range sys.Model.Definitions {
		sources = append(sources, ast.Name(d.Name))
	}
	for _, e := range sources {
		if x, err := r.Read(e); err == nil && !x.IsZero() && len(sys.States) <= maxWithFactors {
			addFactors(x.Num())
		}
	}
	return arguments
}

// isLinear reports whether p has degree at most 1 in the compartments, and holds nothing else that varies.
func (s search) isLinear(p poly.Poly) bool {
	for _, group := range p.Collect(s.field.IsVarying) {
		if len(group.Powers) == 0 {
			continue
		}
		power := group.Powers[0]
		if len(group.Powers) > 1 || power.Exp > 1 || !slices.Contains(s.system.States, power.Var) {
			return false
		}
	}
	return true
}

// change returns how x changes, and false if it is undefined on the level of the conserved sums.
func (s search) change(x poly.Frac) (poly.Frac, bool) {
	x, ok := s.field.Substitute(x, s.removed)
	return s.alongRates(x), ok
}

// logChange returns how the logarithm of a linear x changes: by x'/x, or in one step by ln(x(t+1)/x(t)).
func (s search) logChange(x poly.Frac) (poly.Frac, bool) {
	f := s.field
	x, ok := f.Substitute(x, s.removed)
	change := s.alongRates(x)
	switch {
	case !ok:
		return change, false
	case s.system.Model.Discrete:
		return f.Apply(ast.OpLn, f.Over(f.Plus(x, change), x))
	}
	return f.Over(change, x), true
}

// alongRates returns the derivative of x along the rates. For a linear x that is also its change in one step.
func (s search) alongRates(x poly.Frac) poly.Frac {
	f := s.field
	var sum poly.Frac
	for _, v := range x.Vars() {
		if i := slices.Index(s.system.States, v); i >= 0 {
			sum = f.Plus(sum, f.Times(f.FracDerivative(x, v), s.rates[i]))
		}
	}
	return sum
}
