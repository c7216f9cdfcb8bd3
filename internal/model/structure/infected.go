package structure

import (
	"slices"

	"epic/internal/model/reactions"
)

// This file decides which compartments are infected. A disease is a siphon that multiplies, but so are
// hosts that breed, vectors, predators and immune cells. Three things tell them apart:
//
//   - A disease lives on its hosts, so a siphon on which another lives is left out.
//   - A disease converts others into its members one for one, where a predator has a yield of its own.
//   - Immune cells cannot multiply without the disease, so of two equally likely siphons, one that
//     needs the other is left out.
//
// If nothing is like a disease, a predator or another invading population takes its place.

// A siphon is a set of compartments that stays empty once empty, with the way in which it multiplies.
type siphon struct {
	members set
	// growth are the gains by which it multiplies, and resources the other compartments that drive those.
	growth    []*reactions.Term
	resources []int
	// selfSustaining says that it multiplies with nothing else present, as hosts do and a disease seldom does.
	selfSustaining bool
	// converts says that it grows by turning others into its members, one for one, as a disease does.
	converts bool
}

func (s *Structure) describeSiphon(z set) siphon {
	outside := z.complement()
	c := siphon{members: z, growth: s.reproducingGains(z, s.setOf())}
	c.selfSustaining = len(s.reproducingGains(z, outside)) > 0
	drivers := s.setOf()
	for _, gain := range c.growth {
		drivers.add(gain.Drivers)
		// In beta*(N - I)*I with N a compartment, the susceptible are there without a name.
		convertsUnnamed := z.hasAny(gain.Limits) && outside.hasAny(gain.Drivers)
		// Cells that take up a virus are not converted by it, if the siphon is what makes them.
		absorbs := c.selfSustaining && gain.TakesFrom(z) && s.areMadeBy(gain.Drivers, z)
		convertsNamed := gain.TakesFrom(outside) && !absorbs
		if convertsUnnamed || convertsNamed {
			c.converts = true
		}
	}
	c.resources = drivers.without(z).members()
	return c
}

// areMadeBy reports whether those of the compartments that are not in z gain only through z.
func (s *Structure) areMadeBy(compartments []int, z set) bool {
	gains := s.gainsOf(s.setOf(compartments...).without(z))
	return !slices.ContainsFunc(gains, func(gain *reactions.Term) bool { return !z.stops(gain) })
}

// findInfected sets Infected and what goes with it, from the user's statements or else from the reactions.
func (s *Structure) findInfected() {
	infected := s.statedInfected()
	if infected == nil {
		infected = s.inferInfected()
	}
	s.Infected = infected.members()
	s.findGains(infected)
}

// statedInfected returns the compartments that the model calls infected, or else those that its infection
// terms add to. Those that feed them are added, if that gives a siphon. It is nil if the model states neither.
func (s *Structure) statedInfected() set {
	m := s.Model
	stated := s.setOf()
	switch {
	case len(m.Infected) > 0:
		for _, name := range m.Infected {
			stated[s.index[name]] = true
		}
	case len(m.Infections) > 0:
		for i := range stated {
			stated[i] = len(s.statedInfections(i)) > 0
		}
	default:
		return nil
	}
	if closed := slices.Clone(stated); s.closeSiphon(closed, s.setOf()) {
		return closed
	}
	return stated
}

// inferInfected returns the union of the siphons that are most like a disease, without those that need
// another of them. Several remain if there are several strains. It also sets Invader and Doubtful.
func (s *Structure) inferInfected() set {
	var all []siphon
	for _, z := range s.siphons() {
		all = append(all, s.describeSiphon(z))
	}
	var likeliest []siphon
	best := unlikely
	for _, c := range all {
		switch rank := s.likeness(c, all); {
		case rank > best:
			likeliest, best = []siphon{c}, rank
		case rank == best && rank != unlikely:
			likeliest = append(likeliest, c)
		}
	}
	infected := s.setOf()
	for _, c := range likeliest {
		dependsOn := func(other siphon) bool { return !c.members.overlaps(other.members) && s.needs(c, other) }
		if !slices.ContainsFunc(likeliest, dependsOn) {
			infected.add(c.members.members())
		}
	}
	s.Invader = best == likePopulation || best == likePredator || best == likeConsumer
	s.Doubtful = s.doubtful(infected, all)
	return infected
}

// A likeness says how much a siphon is like a disease. The higher, the more.
type likeness int

const (
	unlikely       likeness = iota
	likePopulation          // it lives on nothing that the model names
	likePredator            // it lives on another siphon, with a yield of its own
	likeConsumer            // it eats what the model supplies, with a yield of its own
	likeSIS                 // it also grows by itself, into a free capacity or with the help of others
	likeDisease
)

// likeness ranks one siphon among all. The first rule that applies decides.
func (s *Structure) likeness(c siphon, all []siphon) likeness {
	outside := c.members.complement()
	isItsParasite := func(other siphon) bool { return s.isHostOf(c, other) }
	isItsHosts := func(other siphon) bool { return other.selfSustaining && s.includesHostsOf(other, c) }
	isItsPrey := func(other siphon) bool { return other.members.hasAny(c.resources) }
	eats := func(gain *reactions.Term) bool { return gain.Depletes(outside) }
	fillsCapacity := func(gain *reactions.Term) bool { return c.members.hasAny(gain.Limits) || s.hasCrowdingLoss(gain) }

	switch {
	case len(c.growth) == 0:
		return unlikely
	case slices.ContainsFunc(all, isItsParasite) || s.isHostOfImported(c):
		return unlikely
	case c.converts || slices.ContainsFunc(all, isItsHosts):
		return likeDisease
	case slices.ContainsFunc(all, isItsPrey):
		return likePredator
	case len(c.members.members()) == 1 && slices.ContainsFunc(c.growth, eats):
		return likeConsumer
	case len(c.resources) > 0 && !c.selfSustaining:
		return likeDisease
	case len(c.resources) > 0:
		return likeSIS
	case !s.hasExit(c.members):
		return unlikely // It grows whenever it is rare, and so has no threshold.
	case slices.ContainsFunc(c.growth, fillsCapacity):
		return likeSIS // An example is I' = beta*I*(1 - I) - gamma*I.
	case slices.ContainsFunc(c.growth, isNonlinear):
		return likePopulation
	}
	return unlikely
}

func isNonlinear(t *reactions.Term) bool { return !t.Linear }

// hasCrowdingLoss reports whether a gain has a loss of higher order with the same parameters, which
// is what beta*I*(1 - I) becomes when it is multiplied out.
func (s *Structure) hasCrowdingLoss(gain *reactions.Term) bool {
	isCrowding := func(loss *reactions.Term) bool { return !loss.Linear && loss.HasParametersOf(gain) }
	return len(gain.Parameters) > 0 && slices.ContainsFunc(s.scheme.Losses[gain.Of], isCrowding)
}

// hasExit reports whether members leave z at a rate per head that does not vanish when they are few.
// It makes them rare at a sample, and looks for a loss that falls only in proportion.
func (s *Structure) hasExit(z set) bool {
	const (
		rare        = 1e-9 // the share of the sample's members that is left
		secondOrder = 1e-4 // a rate per head that falls further than this with them is of higher order
	)
	sample := s.scheme.Sample
	state := slices.Clone(sample.State)
	for _, i := range z.members() {
		state[i] *= rare
	}
	few := sample.With(state)
	for _, i := range z.members() {
		for _, loss := range s.scheme.Losses[i] {
			if few.Value(loss.Rate)/sample.Value(loss.Rate) > rare*secondOrder {
				return true
			}
		}
	}
	return false
}

// doubtful returns the compartments that were not taken as infected, but that have the same
// equations as an infection could have.
func (s *Structure) doubtful(infected set, all []siphon) []int {
	if s.Invader || infected.isEmpty() {
		return nil
	}
	// An infection that needs no hosts to multiply may as well be their rival for the same capacity.
	needsNoHosts := len(s.reproducingGains(infected, infected.complement())) > 0
	sharesCapacity := func(gain *reactions.Term) bool { return infected.hasAny(gain.Limits) }
	doubtful := s.setOf()
	for _, c := range all {
		isRival := needsNoHosts && c.selfSustaining && slices.ContainsFunc(c.growth, sharesCapacity)
		isSecondDisease := c.converts && !c.members.overlaps(infected)
		if isRival || isSecondDisease {
			doubtful.add(c.members.without(infected).members())
		}
	}
	return doubtful.members()
}
