package structure

import (
	"slices"

	"epic/ast"
	"epic/internal/graph"
	"epic/internal/model/reactions"
)

// This file sorts the gains of the infected compartments. The next-generation matrix F*V^-1 needs them
// split into new infections, F, and transitions, V. Contacts and infected births are new infections, and a
// move between infected compartments never is. Growth and release are transitions unless they would
// multiply without any new infection, which only the values can tell.

// A Kind says what a gain of an infected compartment stands for. The kinds are in the order in which
// they come to count as new infections.
type Kind uint8

// The kinds.
const (
	Contact Kind = iota // it brings someone in from outside the infected
	Birth               // an infected host is born
	Growth              // what is no host multiplies, as bacteria do in water
	Release             // the infected give off virus, bacteria or larvae
	Move                // it takes someone from one infected compartment to another
)

// A Gain is a term that adds to an infected compartment.
type Gain struct {
	Rate *ast.Expr
	Kind Kind
}

// NewInfections returns the sum of the gains of compartment i, up to the given kind.
func (s *Structure) NewInfections(i int, upTo Kind) *ast.Expr {
	sum := ast.Int(0)
	for _, gain := range s.Gains[i] {
		if gain.Kind <= upTo {
			sum = ast.Add(sum, gain.Rate)
		}
	}
	return sum
}

// HasGain reports whether an infected compartment has a gain of the given kind.
func (s *Structure) HasGain(kind Kind) bool {
	return slices.ContainsFunc(slices.Concat(s.Gains...), func(gain Gain) bool { return gain.Kind == kind })
}

// Losses returns the sum of the losses of compartment i.
func (s *Structure) Losses(i int) *ast.Expr {
	sum := ast.Int(0)
	for _, loss := range s.scheme.Losses[i] {
		sum = ast.Add(sum, loss.Rate)
	}
	return sum
}

// DelayedLosses returns the sum of the losses of compartment i that depend on the infected of an earlier time.
func (s *Structure) DelayedLosses(i int) *ast.Expr {
	sum := ast.Int(0)
	if !s.Delayed {
		return sum
	}
	inline := s.Model.Inliner()
	for _, loss := range s.scheme.Losses[i] {
		delayed := false
		ast.Walk(inline(loss.Rate), func(e *ast.Expr) bool {
			delayed = delayed || e.Op() == ast.OpDelay && s.IsInfected(s.index[e.Name()])
			return !delayed
		})
		if delayed {
			sum = ast.Add(sum, loss.Rate)
		}
	}
	return sum
}

// kindOf says what a gain of z is, by its own reaction. That cannot tell a birth from growth or release.
func (s *Structure) kindOf(gain *reactions.Term, z set) Kind {
	bringsFromOutside := func(loss *reactions.Term) bool {
		return !z[loss.Of] && (slices.Contains(gain.Drivers, loss.Of) || gain.Converts(loss))
	}
	drivenByOthers := slices.ContainsFunc(gain.Drivers, func(j int) bool { return j != gain.Of })
	fillsCapacity := z.hasAny(gain.Limits)
	isEncounter := !gain.Linear && drivenByOthers
	switch {
	case s.isCarriedOver(gain):
		return Move
	case slices.ContainsFunc(gain.Reaction.Losses, bringsFromOutside):
		return Contact // An example is beta*S*I, which S loses.
	case gain.TakesFrom(z):
		return Move
	case isEncounter && gain.Depletes(z) && !fillsCapacity:
		return Move // Members meet, and one changes, as in superinfection.
	case !z.hasAll(gain.Drivers):
		return Contact // It needs the uninfected, though they do not lose by it.
	case drivenByOthers && fillsCapacity:
		return Contact // In b*Z*(1 - I), the susceptible have no compartment.
	case drivenByOthers:
		return Release
	}
	return Growth
}

// findGains sets Gains and Susceptible.
func (s *Structure) findGains(infected set) {
	s.Gains = make([][]Gain, len(infected))
	gains := s.gainsOf(infected)
	kinds := map[*reactions.Term]Kind{}
	for _, gain := range gains {
		kinds[gain] = s.kindOf(gain, infected)
	}
	s.findSusceptible(infected, kinds)
	if len(s.Model.Infections) > 0 {
		for _, i := range s.Infected {
			s.Gains[i] = s.statedInfections(i)
		}
		return
	}
	s.findImplicitContacts(infected, kinds)
	s.findBirths(infected, kinds)
	for _, gain := range gains {
		s.Gains[gain.Of] = append(s.Gains[gain.Of], Gain{gain.Rate, kinds[gain]})
	}
}

// findSusceptible takes the uninfected compartments that contacts use up.
func (s *Structure) findSusceptible(infected set, kinds map[*reactions.Term]Kind) {
	susceptible := s.setOf()
	for gain, kind := range kinds {
		for _, loss := range gain.Reaction.Losses {
			if kind == Contact && !infected[loss.Of] && slices.Contains(gain.Drivers, loss.Of) {
				susceptible[loss.Of] = true
			}
		}
	}
	s.Susceptible = susceptible.members()
}

// findBirths changes the kind of the gains that are new infected hosts. The hosts are the
// compartments in which infection begins, and those that moves join to them.
func (s *Structure) findBirths(infected set, kinds map[*reactions.Term]Kind) {
	atInfection := s.setOf() // the compartments that contacts add to
	for gain, kind := range kinds {
		if kind == Contact {
			atInfection[gain.Of] = true
		}
	}
	hosts := set(s.moveGraph(infected).Undirected().Reach(atInfection.members()...))
	births := filter(s.uninfectedBirths(infected), func(t *reactions.Term) bool { return len(t.Parameters) > 0 })
	for gain, kind := range kinds {
		if kind == Contact || !hosts[gain.Of] || s.isCarriedOver(gain) {
			continue
		}
		// Where infection begins, a gain is a birth if it has the birth rate of the uninfected, or if it is
		// driven by a compartment that loses nobody by it.
		hasBirthRate := slices.ContainsFunc(births, gain.HasParametersOf)
		takesNobody := kind == Release && !s.Model.Discrete && isExtraToExits(gain)
		if kind == Growth || atInfection[gain.Of] && (hasBirthRate || takesNobody) {
			kinds[gain] = Birth
		}
	}
}

// findImplicitContacts gives each loop without a contact its new infections: the gains that are not
// linear, as beta*I*(1 - I), or failing those all by which it multiplies.
func (s *Structure) findImplicitContacts(infected set, kinds map[*reactions.Term]Kind) {
	isContact := func(t *reactions.Term) bool { return kinds[t] == Contact }
	saturates := func(t *reactions.Term) bool { return !t.Linear || s.hasCrowdingLoss(t) }
	growth := s.reproducingGains(infected, s.setOf())
	for _, loop := range s.causeGraph(infected, nil).Components() {
		own := filter(growth, func(t *reactions.Term) bool { return slices.Contains(loop, t.Of) })
		if slices.ContainsFunc(own, isContact) {
			continue
		}
		if slices.ContainsFunc(own, saturates) {
			own = filter(own, saturates)
		}
		for _, gain := range own {
			kinds[gain] = Contact
		}
	}
}

// isExtraToExits reports whether the compartment that drives a gain lists several exits, of which the
// gain is no part. If its exits were one lump, the gain could be a part of that, and so a move.
func isExtraToExits(gain *reactions.Term) bool {
	exits := filter(gain.Reaction.Losses, func(loss *reactions.Term) bool {
		return slices.Contains(gain.Drivers, loss.Of) && len(loss.Parameters) > 0
	})
	return len(gain.Parameters) > 0 && len(exits) > 1 && !slices.ContainsFunc(exits, gain.HasParametersOf)
}

// uninfectedBirths returns the gains of the uninfected that are no moves, and that go on without the infected.
func (s *Structure) uninfectedBirths(infected set) []*reactions.Term {
	everyone := s.setOf(s.All()...)
	return slices.DeleteFunc(s.gainsOf(infected.complement()), func(gain *reactions.Term) bool {
		return s.isCarriedOver(gain) || gain.TakesFrom(everyone) || infected.stops(gain)
	})
}

// moveGraph links each member of z to the members into which its individuals move.
func (s *Structure) moveGraph(z set) graph.Graph {
	g := make(graph.Graph, len(z))
	for _, gain := range s.gainsOf(z) {
		for _, loss := range gain.Reaction.Losses {
			// A virus that a contact uses up is lost, and does not move into the cell that it infects.
			amongInfected := s.IsInfected(loss.Of) && s.IsInfected(gain.Of)
			absorbed := amongInfected && s.kindOf(gain, s.setOf(s.Infected...)) == Contact
			if z[loss.Of] && !absorbed && gain.Converts(loss) {
				g.Link(loss.Of, gain.Of)
			}
		}
	}
	return g
}

// statedInfections returns the model's own infection terms that stand in the rate of compartment i.
func (s *Structure) statedInfections(i int) []Gain {
	var gains []Gain
	// A stated term may stand in the rate as it was written, or only once its products are multiplied out.
	written := slices.Concat(s.Terms(s.Changes[i]), s.terms(s.Changes[i], true))
	for _, whole := range s.Model.Infections {
		for _, stated := range s.Terms(whole) {
			matches := func(t Term) bool { return t.Negative == stated.Negative && s.same(t.Expr, stated.Expr) }
			if slices.ContainsFunc(written, matches) {
				gains = append(gains, Gain{Sum([]Term{stated}), Contact})
			}
		}
	}
	return gains
}
