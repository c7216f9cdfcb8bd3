package structure

import (
	"slices"

	"epic/internal/graph"
	"epic/internal/model/reactions"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// This file finds the sets of compartments that could be a disease. Such a set has two properties:
//
//   - It is a siphon: each gain of a member vanishes when the set is empty, so it stays empty.
//   - It multiplies: some gain that is more than a move between members leads, in the end, to itself.
//
// In an SEIR model, the search starts from the gain beta*S*I of E, and its cause I. The other gain of
// {E, I} is sigma*E, which vanishes with the set, so that is a siphon. S is its resource: something that it
// needs, and that is not part of it.

// gainsOf returns the terms that add to the members of z.
func (s *Structure) gainsOf(z set) []*reactions.Term {
	var gains []*reactions.Term
	for _, i := range z.members() {
		gains = append(gains, s.scheme.Gains[i]...)
	}
	s.meter.Spend(budget.Work(len(z)+20*len(gains)) * 5)
	return gains
}

// siphons returns the smallest siphons that multiply. It grows one from each gain that is more than a
// move, with each of the causes of that gain.
func (s *Structure) siphons() []set {
	var found []set
	for _, seed := range s.gainsOf(s.setOf(s.All()...)) {
		for _, causes := range seed.Causes {
			isMove := s.isCarriedOver(seed) || seed.TakesFrom(s.setOf(causes...))
			if isMove {
				continue
			}
			z := s.setOf(append([]int{seed.Of}, causes...)...)
			// The seed's other needs must stay outside. With S inside, beta*S*I would only be a move.
			resources := s.setOf(seed.Needs...).without(z)
			covers := func(other set) bool { return other.hasAll(z.members()) && !other.overlaps(resources) }
			if !resources.isEmpty() && slices.ContainsFunc(found, covers) {
				continue
			}
			if !s.closeSiphon(z, resources) || slices.ContainsFunc(found, z.equals) {
				continue
			}
			// It multiplies if what the seed makes goes on to cause the seed.
			if set(s.causeGraph(z, nil).Reach(seed.Of)).hasAny(causes) {
				found = append(found, z)
			}
		}
	}
	return found
}

// isCarriedOver reports whether a gain is only those who stay, as (1 - gamma)*I is in discrete time.
func (s *Structure) isCarriedOver(t *reactions.Term) bool {
	return s.Model.Discrete && t.Linear && t.Drivers[0] == t.Of
}

// closeSiphon adds compartments to z until nothing flows into it while it is empty. A gain that does not
// yet vanish with z brings in the one of its causes that looks least like a resource. It fails at an inflow
// from outside the model, or if it would need a forbidden compartment.
func (s *Structure) closeSiphon(z, forbidden set) bool {
	for queue := z.members(); len(queue) > 0; queue = queue[1:] {
		if !s.canBeInfected(queue[0]) {
			return false
		}
		for _, gain := range s.scheme.Gains[queue[0]] {
			s.meter.Spend(budget.Work(20 + 2*len(gain.Drivers)))
			if z.stops(gain) {
				continue
			}
			choices := slices.DeleteFunc(slices.Clone(gain.Causes), forbidden.hasAny)
			if len(choices) == 0 {
				return false
			}
			byScore := func(a, b []int) int { return s.resourceScore(gain, a) - s.resourceScore(gain, b) }
			best := slices.MinFunc(choices, byScore)
			if byScore(slices.MinFunc(gain.Causes, byScore), best) < 0 {
				return false // The likeliest cause is forbidden, so what was taken for a resource is infectious.
			}
			for _, i := range best {
				if !z[i] {
					z[i] = true
					queue = append(queue, i)
				}
			}
		}
	}
	return true
}

// canBeInfected is false for what may be negative, and so counts nobody, unless the user has said otherwise.
func (s *Structure) canBeInfected(i int) bool {
	stated := len(s.Model.Infected)+len(s.Model.Infections) > 0
	return stated || field.SignsIn(s.Model.Compartments[i].Range)&field.Negative == 0
}

// These are the signs that a cause of a gain is a resource, such as the susceptible, and not the
// infectious. The stronger ones are higher.
const (
	usedUp        = 1 + iota // the gain's reaction takes from it
	madeByNoOther            // no other compartment drives a gain of it
	supplied                 // it has an inflow from outside the model
)

// resourceScore returns the strongest of those signs among some causes of a gain, or 0.
func (s *Structure) resourceScore(gain *reactions.Term, causes []int) int {
	isSupply := func(t *reactions.Term) bool { return len(t.Causes) == 0 }
	score := 0
	for _, i := range causes {
		isLoss := func(t *reactions.Term) bool { return t.Of == i }
		isFromOthers := func(t *reactions.Term) bool { return !slices.Equal(t.Drivers, []int{i}) }
		switch gains := s.scheme.Gains[i]; {
		case slices.ContainsFunc(gains, isSupply):
			score = max(score, supplied)
		case !slices.ContainsFunc(gains, isFromOthers):
			score = max(score, madeByNoOther)
		case slices.ContainsFunc(gain.Reaction.Losses, isLoss):
			score = max(score, usedUp)
		}
	}
	return score
}

// causeGraph links each member of z to the members whose gains it drives, while the absent compartments
// are empty. absent may be nil.
func (s *Structure) causeGraph(z, absent set) graph.Graph {
	g := make(graph.Graph, len(z))
	for _, gain := range s.gainsOf(z) {
		if absent != nil && absent.hasAny(gain.Drivers) {
			continue
		}
		for _, j := range gain.Drivers {
			if z[j] {
				g.Link(j, gain.Of)
			}
		}
	}
	return g
}

// reproducingGains returns the gains by which z makes more of itself while the absent compartments are
// empty: those that are no moves, and whose products go on to cause them again.
func (s *Structure) reproducingGains(z, absent set) []*reactions.Term {
	loopOf := make([]int, len(z))
	for k, loop := range s.causeGraph(z, absent).Components() {
		for _, i := range loop {
			loopOf[i] = k
		}
	}
	growth := filter(s.gainsOf(z), func(gain *reactions.Term) bool {
		inLoop := slices.ContainsFunc(gain.Drivers, func(j int) bool { return loopOf[j] == loopOf[gain.Of] })
		return inLoop && !absent.hasAny(gain.Drivers) && s.kindOf(gain, z) != Move
	})
	// A substrate that binds an enzyme is used up as a virus is, but no more of it is ever made.
	makesMore := func(gain *reactions.Term) bool { return !gain.TakesFrom(z) }
	if !slices.ContainsFunc(growth, makesMore) {
		return nil
	}
	return growth
}
