package structure

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/interval"
)

// This file names the total of each conserved sum. A modeller who writes beta*S*I/N means N to be the
// population, though the equations do not say so, and R0 is beta/gamma only if it is. So the total is
// identified with a definition or a parameter where the model gives a reason, and the report states it.

// A Naming says why a total is what it is taken to be.
type Naming uint8

// The namings.
const (
	NewName     Naming = iota // nothing in the model stands for it
	Defined                   // a definition is the sum
	Declared                  // the initial values are written so that they add up to a parameter
	ByValue                   // the initial values happen to add up to a parameter that is a size
	Proportions               // the initial values add up to 1
	ByIncidence               // there are no initial values, and a parameter divides the incidence
)

// IsParameter reports whether the total is a parameter of the model.
func (n Naming) IsParameter() bool { return n == Declared || n == ByValue || n == ByIncidence }

// nameTotals gives each conserved sum its name. No two get the same.
func (s *Structure) nameTotals() {
	taken := map[string]bool{}
	for k := range s.Conserved {
		c := &s.Conserved[k]
		c.Name, c.Naming = s.definitionOf(c.Sum), Defined
		if c.Name == "" {
			c.Name, c.Naming = s.size(*c, c.Start(s.Model))
		}
		if taken[c.Name] {
			c.Name, c.Naming = "", NewName
		}
		if c.Name == "" {
			c.Name = s.newTotalName(k, taken)
		}
		taken[c.Name] = true
	}
}

// definitionOf returns the name of a definition that equals a sum, or "".
func (s *Structure) definitionOf(sum *ast.Expr) string {
	p := s.modularPoint(0)
	for _, d := range s.Model.Definitions {
		if p.value(d.Expr) == p.value(sum) {
			return d.Name
		}
	}
	return ""
}

// newTotalName returns an unused name for the total of conserved sum k: N, or N1, N2 and so on.
func (s *Structure) newTotalName(k int, taken map[string]bool) string {
	name := "N"
	if len(s.Conserved) > 1 {
		name += strconv.Itoa(k + 1)
	}
	for {
		_, isCompartment := s.index[name]
		isInModel := isCompartment || s.Definitions[name] != nil || s.Model.ParameterIndex(name) >= 0
		if !isInModel && !taken[name] {
			return name
		}
		name += "_total"
	}
}

// size returns the parameter that a sum of compartments stands for, given its start, which may be nil.
// The name is "" for proportions and where there is none.
func (s *Structure) size(c Conserved, start *ast.Expr) (string, Naming) {
	divisors := s.incidenceDivisors(c.Members())
	if start == nil {
		if len(divisors) == 1 && c.isHeadCount() {
			return divisors[0], ByIncidence
		}
		return "", NewName
	}
	p := s.modularPoint(0)
	for _, parameter := range s.Model.Parameters {
		if p.value(ast.Name(parameter.Name)) == p.value(start) {
			return parameter.Name, Declared
		}
	}
	if !c.isHeadCount() || len(s.Unstarted(c.Members())) > 0 {
		return "", NewName
	}
	return s.sizeByValue(s.Model.Inliner()(start), divisors)
}

// sizeByValue is size for a start that equals a parameter only at the model's values. A rate may do so
// by chance, as a recovery rate of 1 does with proportions. So the parameter must be one of the divisors
// of the incidence, or stand in no rate at all.
func (s *Structure) sizeByValue(start *ast.Expr, divisors []string) (string, Naming) {
	inRates := s.RateParameters()
	var matches []string
	for _, parameter := range s.Model.Parameters {
		isSize := slices.Contains(divisors, parameter.Name) || !slices.Contains(inRates, parameter.Name)
		if isSize && s.equalAtValues(ast.Name(parameter.Name), start) {
			matches = append(matches, parameter.Name)
		}
	}
	dividing := filter(matches, func(name string) bool { return slices.Contains(divisors, name) })
	switch {
	case len(dividing) == 1:
		return dividing[0], ByValue
	case s.equalAtValues(ast.Int(1), start):
		return "", Proportions
	case len(matches) == 1 && !slices.Contains(ast.Names(start), matches[0]):
		return matches[0], ByValue
	}
	return "", NewName
}

// Unstarted returns the susceptible among the given compartments, if none of them has an initial value
// though the model gives others. They then start at 0, which the modeller is unlikely to mean.
func (s *Structure) Unstarted(compartments []int) []int {
	susceptible := filter(compartments, func(i int) bool { return slices.Contains(s.Susceptible, i) })
	hasStart := func(i int) bool { return s.Model.Compartments[i].Initial != nil }
	if !s.Model.HasInitialValues() || slices.ContainsFunc(susceptible, hasStart) {
		return nil
	}
	return susceptible
}

// incidenceDivisors returns the parameters that divide a contact between members, as N in beta*S*I/N.
func (s *Structure) incidenceDivisors(compartments []int) []string {
	members := s.setOf(compartments...)
	var divisors []string
	for _, gain := range s.gainsOf(s.setOf(s.Infected...)) {
		if !gain.Linear && members.hasAll(gain.Needs) && len(gain.Needs) > 0 {
			divisors = append(divisors, gain.Divisors...)
		}
	}
	slices.Sort(divisors)
	return slices.Compact(divisors)
}

// equalAtValues reports whether two expressions in parameters are exactly equal at the model's
// values, and stay so as the varied parameters change.
func (s *Structure) equalAtValues(a, b *ast.Expr) bool {
	gap, ok := s.valueOf(ast.New(ast.OpSub, a, b))
	if !ok {
		return s.same(a, b)
	}
	return gap.IsExact() && gap.Lo.Sign() == 0
}

// valueOf returns bounds on an expression in parameters, unless one of them is varied or has no value.
func (s *Structure) valueOf(e *ast.Expr) (interval.Interval, bool) {
	const bits = 64 // Only irrational values are rounded, and callers ask only for a sign.
	values := map[string]*ast.Expr{}
	for _, name := range ast.Names(e) {
		values[name] = s.Model.Parameters[s.Model.ParameterIndex(name)].Value
		if values[name] == nil || slices.Contains(s.varied, name) {
			return interval.Interval{}, false
		}
	}
	x, err := interval.Eval(s.meter, ast.Substitute(e, values), nil, bits)
	return x, err == nil
}
