package structure

import (
	"slices"

	"epic/internal/model/reactions"
)

// A breeder is a siphon that multiplies: a disease, its hosts, or what preys on either.
type breeder struct {
	members set
	// growth are the gains by which it multiplies, and pools the other compartments that drive those.
	growth []*reactions.Term
	pools  []int
	// alone says that it multiplies with nothing else present, as hosts do and a disease seldom does.
	alone bool
	// converts says that it grows by turning others into its members, one for one, as a disease does.
	converts bool
}

func (s *Structure) newBreeder(z set) breeder {
	outside := z.complement()
	b := breeder{members: z, growth: s.multiplying(z, s.setOf()), alone: len(s.multiplying(z, outside)) > 0}
	pools := s.setOf()
	for _, gain := range b.growth {
		for _, i := range gain.Drivers {
			pools[i] = outside[i]
		}
		// In beta*(N - I)*I with N a compartment, the susceptible are there without a name.
		implicit := z.hasAny(gain.Limits) && outside.hasAny(gain.Drivers)
		// Cells that take up a virus do not convert it.
		absorbs := b.alone && gain.TakesFrom(z) && s.areMadeBy(gain.Drivers, z)
		b.converts = b.converts || implicit || gain.TakesFrom(outside) && !absorbs
	}
	b.pools = pools.members()
	return b
}

// areMadeBy reports whether those of the compartments that are not in z gain only through z.
func (s *Structure) areMadeBy(compartments []int, z set) bool {
	return !slices.ContainsFunc(s.gainsOf(s.setOf(compartments...).without(z)), func(gain *reactions.Term) bool {
		return !slices.ContainsFunc(gain.Causes, z.hasAll)
	})
}

// contains reports whether b holds all of another breeder, and more.
func (b breeder) contains(other breeder) bool {
	return b.members.hasAll(other.members.members()) && !slices.Equal(b.members, other.members)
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

// statedInfected returns the compartments that the model calls infected, or that its infection terms
// add to, with those that feed them. It is nil if the model states neither.
func (s *Structure) statedInfected() set {
	m := s.Model
	if len(m.Infected) == 0 && len(m.Infections) == 0 {
		return nil
	}
	stated := s.setOf()
	for _, name := range m.Infected {
		stated[s.index[name]] = true
	}
	for i := range stated {
		stated[i] = stated[i] || len(m.Infected) == 0 && len(s.statedInfections(i)) > 0
	}
	if closed := slices.Clone(stated); s.close(closed, s.setOf()) {
		return closed
	}
	return stated
}

// inferInfected picks the disease from among the breeders. The hosts are left out, and of the rest
// the likeliest kind is taken. Of those, what cannot multiply without another is left out too, as
// immune cells are.
func (s *Structure) inferInfected() set {
	var all []breeder
	for _, z := range s.siphons() {
		all = append(all, s.newBreeder(z))
	}
	var likeliest []breeder
	best := unlikely
	for _, b := range all {
		switch rank := s.likeness(b, all); {
		case rank > best:
			likeliest, best = []breeder{b}, rank
		case rank == best && rank != unlikely:
			likeliest = append(likeliest, b)
		}
	}
	infected := s.setOf()
	for _, b := range likeliest {
		dependsOn := func(other breeder) bool { return !b.members.hasAny(other.members.members()) && s.needs(b, other) }
		if !slices.ContainsFunc(likeliest, dependsOn) {
			for _, i := range b.members.members() {
				infected[i] = true
			}
		}
	}
	s.Invader = best == likePopulation || best == likePredator || best == likeConsumer
	s.Doubtful = s.doubtful(infected, all)
	return infected
}

// A likeness says how much a breeder is like a disease.
type likeness int

const (
	unlikely       likeness = iota
	likePopulation          // it lives on nothing that the model names
	likePredator            // it lives on another breeder, with a yield of its own
	likeConsumer            // it eats what the model supplies, with a yield of its own
	likeSIS                 // it also grows by itself, in room that is left or with the help of others
	likeDisease
)

func (s *Structure) likeness(b breeder, all []breeder) likeness {
	outside := b.members.complement()
	isHosts := func(other breeder) bool { return s.hosts(b, other) }
	isParent := func(other breeder) bool { return other.alone && s.includesHostsOf(other, b) }
	isPrey := func(other breeder) bool { return other.members.hasAny(b.pools) }
	eats := func(gain *reactions.Term) bool { return gain.Depletes(outside) }
	fillsRoom := func(gain *reactions.Term) bool { return b.members.hasAny(gain.Limits) || s.isCrowdedOut(gain) }
	isNonlinear := func(gain *reactions.Term) bool { return !gain.Linear }
	switch {
	case len(b.growth) == 0 || slices.ContainsFunc(all, isHosts) || s.isCaught(b):
		return unlikely
	case b.converts || slices.ContainsFunc(all, isParent):
		return likeDisease
	case slices.ContainsFunc(all, isPrey):
		return likePredator
	case len(b.members.members()) == 1 && slices.ContainsFunc(b.growth, eats):
		return likeConsumer
	case len(b.pools) > 0 && !b.alone:
		return likeDisease
	case len(b.pools) > 0:
		return likeSIS
	case !s.hasExit(b.members):
		return unlikely
	case slices.ContainsFunc(b.growth, fillsRoom):
		return likeSIS
	case slices.ContainsFunc(b.growth, isNonlinear):
		return likePopulation
	}
	return unlikely
}

// hosts reports whether b is what another breeder lives in or on.
func (s *Structure) hosts(b, other breeder) bool {
	rest := b.members.without(other.members)
	feeds := rest.hasAny(other.pools) && !b.converts && (b.alone || other.converts)
	return feeds || s.includesHostsOf(b, other)
}

// includesHostsOf reports whether b is another breeder together with its hosts.
func (s *Structure) includesHostsOf(b, other breeder) bool {
	if !b.contains(other) {
		return false
	}
	rest := b.members.without(other.members)
	// Mothers who pass on an infection also bear young without it. A strain that mutates only moves its hosts.
	young := s.setOf()
	for _, birth := range s.multiplying(rest, rest.complement()) {
		young[birth.Of] = s.growsUp(birth.Of, rest)
	}
	isBorn := func(gain *reactions.Term) bool {
		return other.members.hasAny(gain.Drivers) && !gain.TakesFrom(other.members)
	}
	return s.needs(other, b) || slices.ContainsFunc(s.gainsOf(young), isBorn)
}

// growsUp reports whether compartment i adds to z by itself. Interferon, which only spurs cells
// that are there already, does not.
func (s *Structure) growsUp(i int, z set) bool {
	return slices.ContainsFunc(s.gainsOf(z), func(gain *reactions.Term) bool {
		return slices.Contains(gain.Drivers, i) && (gain.Of == i || !slices.Contains(gain.Needs, gain.Of))
	})
}

// needs reports whether b cannot multiply without those members of another breeder that are not its own.
func (s *Structure) needs(b, other breeder) bool {
	absent := other.members.without(b.members)
	return absent.hasAny(b.pools) && len(s.multiplying(b.members, absent)) == 0
}

// isCaught reports whether b breeds by itself, and others turn it into their kind by contact.
// That makes it hosts even where their disease is no siphon, because it is also imported.
func (s *Structure) isCaught(b breeder) bool {
	outside := b.members.complement()
	catches := func(gain *reactions.Term) bool {
		return slices.Contains(gain.Drivers, gain.Of) && gain.TakesFrom(b.members)
	}
	if !b.alone || b.converts {
		return false
	}
	return slices.ContainsFunc(s.gainsOf(outside), catches) || slices.ContainsFunc(b.members.members(), func(i int) bool { return s.isExposed(i, b) })
}

// isExposed reports whether member i of a breeder is infected both by contact and from a source outside
// the model, as by animals, where the breeder multiplies without the infectious.
func (s *Structure) isExposed(i int, b breeder) bool {
	own := s.setOf(i)
	var imported []int
	infectious := s.setOf()
	for _, gain := range s.gainsOf(own.complement()) {
		switch {
		case !gain.TakesFrom(own):
		case gain.Linear:
			imported = append(imported, gain.Of)
		default:
			for _, j := range gain.Drivers {
				infectious[j] = j != i
			}
		}
	}
	reached := set(s.causeGraph(own.complement(), nil).Reach(imported...))
	return reached.hasAny(infectious.members()) && len(s.multiplying(b.members, infectious)) > 0
}

// isCrowdedOut reports whether a gain has a loss of higher order with the same parameters, which
// is what beta*I*(1 - I) becomes when it is multiplied out.
func (s *Structure) isCrowdedOut(gain *reactions.Term) bool {
	return len(gain.Parameters) > 0 && slices.ContainsFunc(s.scheme.Losses[gain.Of], func(loss *reactions.Term) bool {
		return !loss.Linear && loss.HasParametersOf(gain)
	})
}

// hasExit reports whether members leave z at a rate per head that does not vanish when they are few.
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
func (s *Structure) doubtful(infected set, all []breeder) []int {
	if s.Invader || !slices.Contains(infected, true) {
		return nil
	}
	// An infection that needs no hosts to multiply may as well be their rival.
	independent := len(s.multiplying(infected, infected.complement())) > 0
	sharesRoom := func(gain *reactions.Term) bool { return infected.hasAny(gain.Limits) }
	doubtful := s.setOf()
	for _, b := range all {
		rival := independent && b.alone && slices.ContainsFunc(b.growth, sharesRoom)
		if rival || b.converts && !b.members.hasAny(infected.members()) {
			for _, i := range b.members.without(infected).members() {
				doubtful[i] = true
			}
		}
	}
	return doubtful.members()
}
