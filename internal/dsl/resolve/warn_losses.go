package resolve

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file warns of compartments that lose something even when they are empty. That is the mark of a
// rate per head on an arrow, and of a wrong sign. Three sound kinds of model look the same, and pass:
//
//   - a constant harvest or a fixed number of doses;
//   - a loss that only takes back part of a gain, as in b*N - p*b*I or w*N - w*S - w*I;
//   - a total with an equation of its own, as in N' = b - mu*N - alpha*I, which is never empty while I is not.

// warnOfUnguardedLosses passes over the losses that hold a joined name, which has its own warning.
func (r *Resolver) warnOfUnguardedLosses(rates []rateTerms, joined map[string]bool) {
	if !slices.ContainsFunc(rates, func(rate rateTerms) bool { return len(rate.unguardedLosses) > 0 }) {
		return
	}
	totals, allConstant := r.possibleTotals(rates), !r.usesCompartment()
	rateConstants, everyone := r.rateConstants(), r.population()
	var harvests []rateTerms // the compartments whose only losses are unguarded
	perHead := false         // an arrow was warned of
	for _, rate := range rates {
		rate.unguardedLosses = slices.DeleteFunc(slices.Clone(rate.unguardedLosses), func(loss signedTerm) bool {
			return slices.ContainsFunc(ast.Names(loss.expr), func(name string) bool { return joined[name] })
		})
		if len(rate.unguardedLosses) == 0 {
			continue
		}
		gains := r.summariseGains(rate.gains, allConstant)
		for _, loss := range rate.unguardedLosses {
			// A name that multiplies a compartment elsewhere is a rate per head.
			isRate := loss.expr.Op() == ast.OpName && rateConstants[baseName(loss.expr.Name())]
			isSmall := gains.fromFlow && r.isTooSmallForHarvest(rate.compartment, loss, everyone)
			isConstantOutflow := loss.isOutflow() && len(r.statesIn(loss.expr)) == 0
			isPerHead := isConstantOutflow && (isRate || isSmall)
			if isPerHead || r.isSlip(rate, gains, loss, totals[rate.compartment.name]) {
				r.warnOfLoss(rate.compartment, loss)
				perHead = perHead || loss.isOutflow()
			}
		}
		if !rate.hasOtherLoss {
			harvests = append(harvests, rate)
		}
	}
	// Where one arrow carries a rate per head, a constant on another is one too.
	for _, rate := range harvests {
		for _, loss := range rate.unguardedLosses {
			if perHead && loss.isOutflow() && len(r.statesIn(loss.expr)) == 0 {
				r.warnOfLoss(rate.compartment, loss)
			}
		}
	}
}

// A gainSummary is what is needed of a compartment's gains to judge its losses.
type gainSummary struct {
	parameters map[string]bool // that multiply a gain
	states     map[string]bool // that are named in a gain of an equation
	hasBare    bool            // a gain has no parameter, as the 1 in 1 - S - I
	exists     bool            // there is any gain
	fromFlow   bool            // an arrow leads here from another compartment, and is no fixed number of doses
}

// summariseGains sums up some gains. It takes constant arrows for doses, unless all the model's rates are constant.
func (r *Resolver) summariseGains(gains []signedTerm, allConstant bool) gainSummary {
	in := gainSummary{parameters: map[string]bool{}, states: map[string]bool{}, exists: len(gains) > 0}
	for _, gain := range gains {
		parameters := r.coefficients(gain.expr)
		for _, name := range parameters {
			in.parameters[name] = true
		}
		isTransfer := gain.flow != nil && gain.flow.from != "" && gain.added
		if isTransfer && (allConstant || len(r.statesIn(gain.expr)) > 0) {
			in.fromFlow = true
		}
		if !isTransfer && len(parameters) == 0 {
			in.hasBare = true
		}
		if gain.flow != nil {
			continue
		}
		for _, name := range r.statesIn(gain.expr) {
			in.states[name] = true
		}
	}
	return in
}

// coefficients returns the parameters of a term outside its divisors, and its numbers other than 1.
func (r *Resolver) coefficients(term *ast.Expr) []string {
	var names []string
	r.anyFactor(term, func(e *ast.Expr) bool {
		isNumber := e.Op() == ast.OpNumber && !e.IsInt(1)
		if isNumber || e.Op() == ast.OpName && r.symbols[e.Name()].isParameter() {
			names = append(names, e.String())
		}
		return false
	})
	return names
}

// isSlip reports whether an unguarded loss is of none of the sound kinds.
func (r *Resolver) isSlip(rate rateTerms, gains gainSummary, loss signedTerm, isTotal bool) bool {
	states := r.statesIn(loss.expr)
	if len(states) == 0 {
		// A constant is no harvest if it is the only way out of a stage that others pass into.
		isStage := gains.fromFlow || len(gains.states) > 0 && !r.growsAlone(rate)
		return isStage && !rate.hasOtherLoss
	}
	if isTotal {
		return false
	}
	// A loss may take back part of a gain if the two share a parameter, or the gains hold all its compartments.
	parameters := r.coefficients(loss.expr)
	switch {
	case gains.hasBare, gains.exists && len(parameters) == 0:
		return false
	case slices.ContainsFunc(parameters, func(name string) bool { return gains.parameters[name] }):
		return false
	}
	return slices.ContainsFunc(states, func(name string) bool { return !gains.states[name] })
}

// leastHeadCount is the population from which a model is taken to count individuals, not shares.
const leastHeadCount = 100

// isTooSmallForHarvest reports whether a loss is less than one individual in a unit of time. That is
// usual only for the bulk of the population, which loses its imported cases so.
func (r *Resolver) isTooSmallForHarvest(c *symbol, loss signedTerm, everyone float64) bool {
	if everyone < leastHeadCount || r.initialNumber(c) > everyone/2 || len(r.statesIn(loss.expr)) > 0 {
		return false
	}
	value, err := r.evaluator.Eval(loss.expr)
	return err == nil && value.Sign() > 0 && value.Float() < 1
}

// growsAlone reports whether a gain depends on the compartment and on no other.
func (r *Resolver) growsAlone(rate rateTerms) bool {
	isOwn := func(gain signedTerm) bool { return r.holdsOnly(rate.compartment, gain.expr) }
	return slices.ContainsFunc(rate.gains, isOwn)
}

// possibleTotals returns the compartments that may count the members of others.
func (r *Resolver) possibleTotals(rates []rateTerms) map[string]bool {
	totals := r.wholes()
	// Births count in a total and again in the compartment that is born into.
	receivers := map[string]map[string]bool{}
	for _, rate := range rates {
		for _, name := range r.birthRates(rate) {
			if receivers[name] == nil {
				receivers[name] = map[string]bool{}
			}
			receivers[name][baseName(rate.compartment.name)] = true
		}
	}
	everyone, occupied := r.population(), 0
	for _, c := range r.compartments {
		if r.initialNumber(c) > 0 {
			occupied++
		}
	}
	isShared := func(name string) bool { return len(receivers[name]) > 1 }
	const rounding = 1e-9 // of a sum of initial values
	for _, rate := range rates {
		c := rate.compartment
		sharesBirths := slices.ContainsFunc(r.birthRates(rate), isShared)
		// A total equals the sum of its parts, and so is half of the sum of all.
		startsAsSum := occupied > 2 && math.Abs(2*r.initialNumber(c)-everyone) < rounding*everyone
		if sharesBirths || startsAsSum || r.growsAlone(rate) {
			totals[c.name] = true
		}
	}
	return totals
}

// birthRates returns the parameters of the gains that no other compartment is known to pay for.
func (r *Resolver) birthRates(rate rateTerms) []string {
	var names []string
	for _, gain := range rate.gains {
		if gain.flow == nil || gain.flow.from == "" {
			names = append(names, r.coefficients(gain.expr)...)
		}
	}
	return names
}

// initialNumber returns a compartment's initial value, or 0 if it has none.
func (r *Resolver) initialNumber(c *symbol) float64 {
	value, err := r.valueOf(c.initial)
	if err != nil {
		return 0
	}
	return value.Float()
}

// population returns the sum of the positive initial values.
func (r *Resolver) population() float64 {
	sum := 0.0
	for _, c := range r.compartments {
		sum += max(r.initialNumber(c), 0)
	}
	return sum
}

// wholes returns the names that the model treats as a whole of which others are part: the N of I/N and of N - I.
func (r *Resolver) wholes() map[string]bool {
	wholes := map[string]bool{}
	var all []*ast.Expr
	for _, c := range r.model.Compartments {
		all = append(all, c.Rate)
	}
	for _, d := range r.model.Definitions {
		all = append(all, d.Expr)
	}
	// In discrete time, R - I at the head of an equation is a loss and no remainder.
	heads := map[*ast.Expr]bool{}
	for _, c := range r.model.Compartments {
		for e := c.Rate; e.Op() == ast.OpAdd || e.Op() == ast.OpSub; e = e.Arg(0) {
			heads[e] = true
		}
	}
	ast.Walk(ast.New(ast.OpList, all...), func(e *ast.Expr) bool {
		switch {
		case e.Op() == ast.OpDiv:
			wholes[e.Arg(1).Name()] = true
		case e.Op() == ast.OpSub && !heads[e] && r.isState(e.Arg(1).Name()):
			wholes[e.Arg(0).Name()] = true
		}
		return true
	})
	return wholes
}

// warnOfLoss words the warning for one loss of c.
func (r *Resolver) warnOfLoss(c *symbol, loss signedTerm) {
	if r.searchesAreSpent() {
		return // what would have shown the loss to be sound may have been missed
	}
	const longest = 60 // characters of a term that a message repeats
	term, total := loss.expr.String(), ast.New(ast.OpMul, loss.expr, ast.Name(c.name)).String()
	if len(term) > longest {
		term, total = "this term", "(…)*"+c.name
	}
	if loss.isOutflow() {
		r.warn(source.Errorf(loss.expr.Pos(), "this flow takes %s from %s even when %[2]s is empty", term, c.name).
			WithFix("a flow has its total rate; if this one is per head, write %s", total))
		return
	}
	r.warn(source.Errorf(loss.expr.Pos(), "%s loses %s even when it is empty, so it can turn negative", c.name, term).
		WithFix("check the sign; for a rate per head write %s; if %s may be negative, write: assume %s real",
			total, c.name, baseName(c.name)))
}
