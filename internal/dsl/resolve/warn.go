package resolve

import (
	"sync"

	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file warns of what is legal but probably not meant. Since nothing is declared, most slips make a sound model
// with one parameter too many. A warning needs some evidence beside that, since a model without values is usual too.

// warnOfSlips warns of what can be read, but is probably not what was meant. A place gets only its
// first warning, so causes come before their effects.
func (r *Resolver) warnOfSlips(settings []grammar.Statement) {
	r.warnOfMisreadings(r.statements)
	r.warnOfMisreadings(settings)
	r.warnOfInitialR0()
	rates := r.allRateTerms()
	joined := r.warnOfJoinedNames(rates)
	r.warnOfTypos()
	r.warnOfUnguardedLosses(rates, joined)
}

// warnOfTypos looks at each name without a value, since a typing error makes one.
func (r *Resolver) warnOfTypos() {
	inClaims := map[string]bool{}
	for _, s := range r.statements {
		for _, name := range s.Names {
			inClaims[name] = true
		}
	}
	unused := r.candidateNames(func(s *symbol) bool { return s.isUnusedValue(inClaims) })
	for _, s := range r.all {
		switch {
		case s.kind == claimOnly && !s.onlyInClaimDefinitions && !inClaims[baseName(s.name)]:
			d := source.Errorf(s.first, "%s has an assumption, but nothing uses it", s.name)
			d.Fix = didYouMean(s.name, r.candidateNames(func(*symbol) bool { return true }))
			r.warn(d)
		case s.kind == compartment && s.initial == nil:
			r.warnOfUnusedInitialValue(s, inClaims)
		case (s.kind == valueless || s.onlyInClaimDefinitions) && s.name == baseName(s.name):
			if d := r.suspectedTypo(s, unused); d != nil {
				r.warn(d)
			}
		}
	}
}

// warnOfUnusedInitialValue looks for an unused S0 beside a compartment S that has no initial value.
func (r *Resolver) warnOfUnusedInitialValue(c *symbol, inClaims map[string]bool) {
	if c.name == "R" {
		return // R0 means something else
	}
	for _, ending := range []string{"0", "_0", "₀"} {
		if s := r.symbols[c.name+ending]; s != nil && s.isUnusedValue(inClaims) && s.isParameter() {
			r.warn(source.Errorf(s.pos, "%s is never used, and %s has no initial value", s.name, c.name).
				WithFix("write %s(0) = %s", c.name, s.name))
		}
	}
}

// isUnusedValue reports whether s has a value or a definition that no expression and no claim names.
func (s *symbol) isUnusedValue(inClaims map[string]bool) bool {
	return s.kind == assigned && !s.used && !inClaims[s.name]
}

// suspectedTypo returns a warning about s, which has no value, or nil. unused are the names whose values nothing uses.
func (r *Resolver) suspectedTypo(s *symbol, unused []string) *source.Diagnostic {
	r.compared += len(unused)
	if r.compared <= maxCompared {
		if best := nearest(s.name, unused); best != nil {
			place := where(r.symbols[best[0]].pos, s.first)
			return source.Errorf(s.first, "%s has no value, and %s (%s) is never used", s.name, best[0], place).
				WithFix("if they are the same, spell both %s", best[0])
		}
	}
	switch {
	case !s.used:
		d := source.Errorf(s.first, "an event changes %s, but nothing uses it", s.name)
		d.Fix = didYouMean(s.name, r.candidateNames(func(*symbol) bool { return true }))
		return d
	case r.isFlatPower(s.name):
		base, power := s.name[:len(s.name)-1], s.name[len(s.name)-1:]
		return source.Errorf(s.first, "%s is read as a parameter without a value", s.name).
			WithFix("write %s^%s for a power", base, power)
	case s.name == "e" && s.raised:
		return source.Errorf(s.first, "e is read as a parameter without a value").
			WithFix("write exp(x) for the exponential function")
	case s.name == "pi" && r.hasPiInAngle:
		return source.Errorf(s.first, "outside sin, cos and tan, pi is read as a parameter without a value").
			WithFix("write acos(-1) for the circle's constant")
	}
	return nil
}

// isFlatPower reports whether a name such as N2 may be a compartment's square or cube, as a PDF flattens it.
// Beside an N1, the digit is a subscript.
func (r *Resolver) isFlatPower(name string) bool {
	base, digit := name[:len(name)-1], name[len(name)-1]
	isPower := digit == '2' || digit == '3'
	return isPower && r.isState(base) && r.symbols[base+"1"] == nil
}

// warnOfMisreadings passes on what the grammar suspects of the numbers in some statements.
func (r *Resolver) warnOfMisreadings(statements []grammar.Statement) {
	rateConstants := sync.OnceValue(r.rateConstants)
	for _, s := range statements {
		for _, m := range s.Misreadings {
			isValue := s.Kind == grammar.Equation && s.Left.Form == grammar.Name
			if !m.OnlyInRate || isValue && rateConstants()[s.Left.Text] {
				r.warn(m.Warning)
			}
		}
	}
}

// rateConstants returns the names, without indices, that multiply a compartment in some rate.
func (r *Resolver) rateConstants() map[string]bool {
	names := map[string]bool{}
	r.eachCoefficient(func(name string, _ map[string]int) { names[baseName(name)] = true })
	return names
}
