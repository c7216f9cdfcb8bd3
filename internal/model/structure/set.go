package structure

import (
	"slices"

	"epic/internal/graph"
	"epic/internal/model/reactions"
)

// A set says of each compartment whether it is a member.
type set []bool

// setOf returns a new set of the given compartments.
func (s *Structure) setOf(members ...int) set {
	z := make(set, len(s.Changes))
	z.add(members)
	return z
}

func (z set) has(i int) bool { return z[i] }

func (z set) lacks(i int) bool { return !z[i] }

func (z set) hasAny(members []int) bool { return slices.ContainsFunc(members, z.has) }

func (z set) hasAll(members []int) bool { return !slices.ContainsFunc(members, z.lacks) }

func (z set) members() []int { return graph.Members(z) }

// without returns the members of z that are not in other.
func (z set) without(other set) set {
	rest := make(set, len(z))
	for i := range z {
		rest[i] = z[i] && !other[i]
	}
	return rest
}

func (z set) isEmpty() bool { return !slices.Contains(z, true) }

func (z set) equals(other set) bool { return slices.Equal(z, other) }

func (z set) overlaps(other set) bool { return z.hasAny(other.members()) }

// add puts some compartments in z.
func (z set) add(members []int) {
	for _, i := range members {
		z[i] = true
	}
}

// stops reports whether a gain is zero while z is empty.
func (z set) stops(gain *reactions.Term) bool { return slices.ContainsFunc(gain.Causes, z.hasAll) }

// complement returns the compartments that are not in z.
func (z set) complement() set { return set(slices.Repeat([]bool{true}, len(z))).without(z) }

// filter returns a new list of the elements that keep accepts.
func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !keep(x) })
}
