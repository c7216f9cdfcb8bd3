package structure

import (
	"slices"

	"epic/internal/symbolic/field"
)

// A set of compartments.
type set []bool

func (z set) members() []int {
	var members []int
	for i, in := range z {
		if in {
			members = append(members, i)
		}
	}
	return members
}

// findInfected looks for the smallest sets that stay empty once empty (siphons, in the language of
// Petri nets) and can grow by contact.
func (s *Structure) findInfected() {
	m := s.Model
	s.Infections = make([][]Term, len(s.Changes))
	for _, name := range m.Infected {
		s.Infected = append(s.Infected, s.index[name])
	}
	slices.Sort(s.Infected)
	if len(m.Infections) > 0 {
		s.placeStatedInfections()
		return
	}
	for _, multiply := range []bool{false, true} {
		terms, p := make([][]Term, len(s.Changes)), s.probe(0)
		for i, change := range s.Changes {
			terms[i] = slices.DeleteFunc(s.terms(change, multiply), func(t Term) bool { return p.value(t.Expr) == 0 })
		}
		infected := s.Infected
		if len(m.Infected) == 0 {
			infected = s.inferInfected(terms)
		}
		z, found := s.setOf(infected), false
		for _, i := range infected {
			s.Infections[i] = s.contacts(terms[i], z)
			found = found || len(s.Infections[i]) > 0
		}
		// A rate written as I*(beta*S - gamma) has no term that leaves I until it is multiplied out.
		if found && (multiply || !slices.ContainsFunc(infected, func(i int) bool { return !hasLoss(terms[i]) })) {
			s.Infected = infected
			return
		}
	}
	s.Infections = make([][]Term, len(s.Changes))
}

func hasLoss(terms []Term) bool {
	return slices.ContainsFunc(terms, func(t Term) bool { return t.Negative })
}

func (s *Structure) lostByContact(terms []Term) bool {
	return slices.ContainsFunc(terms, func(t Term) bool { return t.Negative && s.IsNonlinear(t.Expr) })
}

// Susceptible returns the uninfected compartments that are lost by contact.
func (s *Structure) Susceptible() []int {
	return slices.DeleteFunc(s.All(), func(i int) bool { return s.IsInfected(i) || !s.lostByContact(s.Terms(s.Changes[i])) })
}

func (s *Structure) setOf(members []int) set {
	z := make(set, len(s.Changes))
	for _, i := range members {
		z[i] = true
	}
	return z
}

// placeStatedInfections finds the rates that the model's own infection terms stand in.
func (s *Structure) placeStatedInfections() {
	var targets []int
	terms := make([][]Term, len(s.Changes))
	for i, change := range s.Changes {
		terms[i] = s.Terms(change)
		for _, whole := range s.Model.Infections {
			for _, stated := range s.Terms(whole) {
				matches := func(t Term) bool { return t.Negative == stated.Negative && s.same(t.Expr, stated.Expr) }
				if slices.ContainsFunc(terms[i], matches) || slices.ContainsFunc(s.terms(change, true), matches) {
					s.Infections[i] = append(s.Infections[i], stated)
				}
			}
		}
		if len(s.Infections[i]) > 0 && (len(s.Model.Infected) == 0 || s.IsInfected(i)) {
			targets = append(targets, i)
		} else {
			s.Infections[i] = nil
		}
	}
	if len(s.Model.Infected) > 0 {
		return
	}
	for _, i := range targets {
		s.Infected = append(s.Infected, s.smallestSiphon(i, terms).members()...)
	}
	slices.Sort(s.Infected)
	s.Infected = slices.Compact(s.Infected)
}

// contacts returns the gains among terms that are not linear and that vanish with z.
func (s *Structure) contacts(terms []Term, z set) []Term {
	empty := s.emptying(z)
	return slices.DeleteFunc(slices.Clone(terms), func(t Term) bool {
		return t.Negative || !s.IsNonlinear(t.Expr) || empty.value(t.Expr) != 0
	})
}

// A colony is a smallest siphon that grows by contact.
type colony struct {
	members set
	// gains are the contacts that fill its members, and seedGains those of the one that it was found from.
	gains, seedGains []Term
}

func (s *Structure) inferInfected(terms [][]Term) []int {
	var colonies []colony
	// Those lost by contact come last, so that a colony of hosts cannot hide the disease within it.
	order := slices.DeleteFunc(s.All(), func(i int) bool { return s.lostByContact(terms[i]) })
	order = append(order, slices.DeleteFunc(s.All(), func(i int) bool { return !s.lostByContact(terms[i]) })...)
	for _, i := range order {
		if !slices.ContainsFunc(terms[i], func(t Term) bool { return !t.Negative && s.IsNonlinear(t.Expr) }) ||
			slices.ContainsFunc(colonies, func(c colony) bool { return c.members[i] }) {
			continue
		}
		if z := s.smallestSiphon(i, terms); z != nil && s.feedsItself(i, z, terms) {
			c := colony{members: z, seedGains: s.contacts(terms[i], z)}
			for _, j := range z.members() {
				c.gains = append(c.gains, s.contacts(terms[j], z)...)
			}
			colonies = append(colonies, c)
		}
	}
	// Of hosts, a disease, and what preys on the disease, the middle one is wanted.
	hosts := func(c colony) bool {
		return s.selfSufficient(c) && slices.ContainsFunc(colonies, func(d colony) bool { return s.harbours(c, d) || s.needs(d, c) })
	}
	colonies = slices.DeleteFunc(slices.Clone(colonies), hosts)
	var infected []int
	for _, c := range colonies {
		if !slices.ContainsFunc(colonies, func(d colony) bool { return s.needs(c, d) }) {
			infected = append(infected, c.members.members()...)
		}
	}
	slices.Sort(infected)
	return slices.Compact(infected)
}

// selfSufficient reports whether c can grow without any one compartment outside it.
func (s *Structure) selfSufficient(c colony) bool {
	gains := Sum(c.seedGains)
	return !slices.ContainsFunc(s.Uses(gains), func(i int) bool { return !c.members[i] && s.emptying(s.setOf([]int{i})).value(gains) == 0 })
}

// harbours reports whether c overlaps the colony d, and beyond it holds what d infects.
func (s *Structure) harbours(c, d colony) bool {
	rest := slices.Clone(c.members)
	for _, i := range d.members.members() {
		rest[i] = false
	}
	empty := s.emptying(rest)
	return !slices.Equal(rest, c.members) && slices.ContainsFunc(d.seedGains, func(t Term) bool { return empty.value(t.Expr) == 0 })
}

// needs reports whether c cannot grow without the other colony d.
func (s *Structure) needs(c, d colony) bool {
	if slices.ContainsFunc(c.members.members(), func(i int) bool { return d.members[i] }) {
		return false
	}
	return s.emptying(d.members).value(Sum(c.gains)) == 0
}

// feedsItself reports whether a contact that fills compartment i depends, within z, on i.
func (s *Structure) feedsItself(i int, z set, terms [][]Term) bool {
	reached := make(set, len(z))
	queue := s.Uses(Sum(s.contacts(terms[i], z)))
	for ; len(queue) > 0; queue = queue[1:] {
		if j := queue[0]; z[j] && !reached[j] {
			reached[j] = true
			gains := slices.DeleteFunc(slices.Clone(terms[j]), func(t Term) bool { return t.Negative })
			queue = append(queue, s.Uses(Sum(gains))...)
		}
	}
	return reached[i]
}

// smallestSiphon returns a set with compartment i that stays empty once empty, and from which none
// can be left out, or nil. The likelier a compartment is to be susceptible, the sooner it goes.
func (s *Structure) smallestSiphon(i int, terms [][]Term) set {
	// What may be negative is no count of the infected.
	z := s.largestSiphon(s.setOf(slices.DeleteFunc(s.All(), func(j int) bool {
		return len(s.Model.Infections) == 0 && field.SignsIn(s.Model.Compartments[j].Range)&field.Negative != 0
	})))
	if !z[i] {
		return nil
	}
	likelihood := s.susceptibility(terms)
	for _, level := range []int{2, 1, 0} {
		for j := range z {
			if !z[j] || j == i || likelihood[j] != level {
				continue
			}
			smaller := slices.Clone(z)
			smaller[j] = false
			if smaller = s.largestSiphon(smaller); smaller[i] {
				z = smaller
			}
		}
	}
	return z
}

// susceptibility is 2 for a compartment that contact moves into another, 1 for one that contact
// only drains, and 0 for the rest.
func (s *Structure) susceptibility(terms [][]Term) []int {
	p, gains := s.probe(0), map[uint64]bool{}
	for _, t := range slices.Concat(terms...) {
		if !t.Negative && s.IsNonlinear(t.Expr) {
			gains[p.value(t.Expr)] = true
		}
	}
	levels := make([]int, len(terms))
	for i := range terms {
		if slices.ContainsFunc(terms[i], func(t Term) bool { return t.Negative && gains[p.value(t.Expr)] }) {
			levels[i] = 2
		} else if s.lostByContact(terms[i]) {
			levels[i] = 1
		}
	}
	return levels
}

// largestSiphon drops from z, in place, the compartments that fill although z is empty.
func (s *Structure) largestSiphon(z set) set {
	for dropped := true; dropped; {
		dropped = false
		empty := s.emptying(slices.Clone(z))
		for i, in := range z {
			if in && empty.value(s.Changes[i]) != 0 {
				z[i], dropped = false, true
			}
		}
	}
	return z
}
