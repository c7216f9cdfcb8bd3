package structure

import (
	"slices"

	"epic/internal/model/reactions"
)

// This file tells hosts from their disease, when both are siphons: sets of compartments that stay empty
// once empty, and multiply. There are three cases.
//
//   - If only the uninfected breed, {S} is one siphon, and is the resource of another, {I}.
//   - If the infected breed too, the hosts' siphon {S, I} contains that of the disease.
//   - If cases are also imported, the disease is no siphon, and the hosts must not be taken for it.

// isHostOf reports whether c is what another siphon lives in or on.
func (s *Structure) isHostOf(c, other siphon) bool {
	feedsOther := c.members.without(other.members).hasAny(other.resources)
	// A disease feeds the immune cells that attack it, and is not their host.
	canBeHost := !c.converts && (c.selfSustaining || other.converts)
	return feedsOther && canBeHost || s.includesHostsOf(c, other)
}

// includesHostsOf reports whether c is another siphon together with its hosts. That is so if the other
// needs the rest of c, or if its members bear young into the rest. Two strains of which one mutates into
// the other are nested too, but a mutation only moves a host.
func (s *Structure) includesHostsOf(c, other siphon) bool {
	if !c.members.hasAll(other.members.members()) || c.members.equals(other.members) {
		return false
	}
	rest := c.members.without(other.members)
	young := s.setOf()
	for _, birth := range s.reproducingGains(rest, rest.complement()) {
		young[birth.Of] = s.growsUp(birth.Of, rest)
	}
	isBornToOther := func(gain *reactions.Term) bool {
		return other.members.hasAny(gain.Drivers) && !gain.TakesFrom(other.members)
	}
	return s.needs(other, c) || slices.ContainsFunc(s.gainsOf(young), isBornToOther)
}

// growsUp reports whether compartment i adds to z by itself, as the young do by maturing. Interferon,
// which only spurs cells that are there already, does not.
func (s *Structure) growsUp(i int, z set) bool {
	return slices.ContainsFunc(s.gainsOf(z), func(gain *reactions.Term) bool {
		onlySpurs := gain.Of != i && slices.Contains(gain.Needs, gain.Of)
		return slices.Contains(gain.Drivers, i) && !onlySpurs
	})
}

// needs reports whether c cannot multiply without those members of another siphon that are not its own.
func (s *Structure) needs(c, other siphon) bool {
	absent := other.members.without(c.members)
	return absent.hasAny(c.resources) && len(s.reproducingGains(c.members, absent)) == 0
}

// isHostOfImported reports whether c breeds by itself and gets infected by contact. That makes it hosts
// even where their disease is no siphon, because cases also come from outside the model.
func (s *Structure) isHostOfImported(c siphon) bool {
	if !c.selfSustaining || c.converts {
		return false
	}
	// The infected are outside c if they do not breed.
	convertsMembers := func(gain *reactions.Term) bool {
		return slices.Contains(gain.Drivers, gain.Of) && gain.TakesFrom(c.members)
	}
	if slices.ContainsFunc(s.gainsOf(c.members.complement()), convertsMembers) {
		return true
	}
	return slices.ContainsFunc(c.members.members(), func(i int) bool { return s.hasSpillover(i, c) })
}

// hasSpillover reports whether member i of a siphon is infected both by contact and at a constant rate,
// as by animals outside the model, while the siphon multiplies without the infectious.
func (s *Structure) hasSpillover(i int, c siphon) bool {
	own := s.setOf(i)
	var imported []int      // where the members of i go at a constant rate
	infectious := s.setOf() // the others that drive a move out of i
	for _, gain := range s.gainsOf(own.complement()) {
		if !gain.TakesFrom(own) {
			continue
		}
		if gain.Linear {
			imported = append(imported, gain.Of)
		} else {
			infectious.add(gain.Drivers)
		}
	}
	infectious[i] = false
	reached := set(s.causeGraph(own.complement(), nil).Reach(imported...))
	return reached.overlaps(infectious) && len(s.reproducingGains(c.members, infectious)) > 0
}
