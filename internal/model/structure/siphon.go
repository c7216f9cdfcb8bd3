package structure

import (
	"slices"

	"epic/internal/graph"
	"epic/internal/model/reactions"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// A set says of each compartment whether it is a member.
type set []bool

func (s *Structure) setOf(members ...int) set {
	z := make(set, len(s.Changes))
	for _, i := range members {
		z[i] = true
	}
	return z
}

func (z set) has(i int) bool            { return z[i] }
func (z set) lacks(i int) bool          { return !z[i] }
func (z set) hasAny(members []int) bool { return slices.ContainsFunc(members, z.has) }
func (z set) hasAll(members []int) bool { return !slices.ContainsFunc(members, z.lacks) }
func (z set) members() []int            { return graph.Members(z) }

// without returns the members of z that are not in other.
func (z set) without(other set) set {
	rest := make(set, len(z))
	for i := range z {
		rest[i] = z[i] && !other[i]
	}
	return rest
}

// complement returns the compartments that are not in z.
func (z set) complement() set { return set(slices.Repeat([]bool{true}, len(z))).without(z) }

// gainsOf returns the terms that add to the members of z.
func (s *Structure) gainsOf(z set) []*reactions.Term {
	var gains []*reactions.Term
	for _, i := range z.members() {
		gains = append(gains, s.scheme.Gains[i]...)
	}
	s.meter.Spend(budget.Work(len(z)+20*len(gains)) * 5)
	return gains
}

// siphons returns the smallest sets of compartments that stay empty once empty, and that multiply.
// The first property makes a siphon, in the language of Petri nets. Each is grown from one gain
// that is more than a move, and the compartments that cause that gain.
func (s *Structure) siphons() []set {
	var found []set
	for _, seed := range s.gainsOf(s.setOf(s.All()...)) {
		for _, causes := range seed.Causes {
			z := s.setOf(append([]int{seed.Of}, causes...)...)
			// In beta*S*I, S is what the set feeds on. With S inside, the term would only be a move.
			pools := s.setOf(seed.Needs...).without(z)
			known := func(other set) bool {
				return slices.Contains(pools, true) && other.hasAll(z.members()) && !other.hasAny(pools.members())
			}
			if s.isCarriedOver(seed) || seed.TakesFrom(s.setOf(causes...)) || slices.ContainsFunc(found, known) {
				continue
			}
			if !s.close(z, pools) || slices.ContainsFunc(found, func(other set) bool { return slices.Equal(other, z) }) {
				continue
			}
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

// close adds compartments to z until nothing flows into it while it is empty. It fails at an inflow
// from outside the model, or if it would need a forbidden compartment.
func (s *Structure) close(z, forbidden set) bool {
	for queue := z.members(); len(queue) > 0; queue = queue[1:] {
		if !s.canBeInfected(queue[0]) {
			return false
		}
		for _, gain := range s.scheme.Gains[queue[0]] {
			s.meter.Spend(budget.Work(20 + 2*len(gain.Drivers)))
			if slices.ContainsFunc(gain.Causes, z.hasAll) {
				continue
			}
			choices := slices.DeleteFunc(slices.Clone(gain.Causes), forbidden.hasAny)
			if len(choices) == 0 {
				return false
			}
			byScore := func(a, b []int) int { return s.poolScore(gain, a) - s.poolScore(gain, b) }
			best := slices.MinFunc(choices, byScore)
			if byScore(slices.MinFunc(gain.Causes, byScore), best) < 0 {
				return false // what was taken for a pool is infectious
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

// poolScore is high if some causes of a gain look like the susceptible rather than the infectious:
// they are supplied from outside, nothing makes them, or the reaction uses them up.
func (s *Structure) poolScore(gain *reactions.Term, causes []int) int {
	isSupply := func(t *reactions.Term) bool { return len(t.Causes) == 0 }
	score := 0
	for _, i := range causes {
		isLoss := func(t *reactions.Term) bool { return t.Of == i }
		isFromOthers := func(t *reactions.Term) bool { return !slices.Equal(t.Drivers, []int{i}) }
		switch gains := s.scheme.Gains[i]; {
		case slices.ContainsFunc(gains, isSupply):
			score = max(score, 3)
		case !slices.ContainsFunc(gains, isFromOthers):
			score = max(score, 2)
		case slices.ContainsFunc(gain.Reaction.Losses, isLoss):
			score = max(score, 1)
		}
	}
	return score
}

// causeGraph links each member of z to the members that it adds to, while the absent compartments are empty.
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

// multiplying returns the gains by which z makes more of itself while the absent compartments are
// empty: those that are no moves, and whose products go on to cause them again.
func (s *Structure) multiplying(z, absent set) []*reactions.Term {
	loopOf := make([]int, len(z))
	for k, loop := range s.causeGraph(z, absent).Components() {
		for _, i := range loop {
			loopOf[i] = k
		}
	}
	growth := slices.DeleteFunc(s.gainsOf(z), func(gain *reactions.Term) bool {
		inLoop := slices.ContainsFunc(gain.Drivers, func(j int) bool { return loopOf[j] == loopOf[gain.Of] })
		return !inLoop || absent.hasAny(gain.Drivers) || s.kindOf(gain, z) == Move
	})
	// A substrate that binds an enzyme is used up as a virus is, but no more of it is ever made.
	if !slices.ContainsFunc(growth, func(gain *reactions.Term) bool { return !gain.TakesFrom(z) }) {
		return nil
	}
	return growth
}
