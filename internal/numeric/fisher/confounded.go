package fisher

import (
	"math"
	"slices"

	"epic/internal/operator"
)

// A direction confounds unknowns if its singular value is below nearlySingular, or below weak while one of them is
// poorly determined. For two unknowns these are correlations of 0.9999 and 0.98.
const nearlySingular, weak = 0.01, 0.14

// A Group is some unknowns that the data cannot tell apart.
type Group struct {
	Members []int // in rising order
	Exact   bool  // the fit does not change at all as they trade off
}

// Confounded returns the groups of unknowns that trade off along a weak direction, joined where they overlap.
// The caller says which unknowns it finds poorly determined.
func (in *Information) Confounded(isPoor []bool) []Group {
	// An infinite error comes from a direction beyond the rank, and says nothing against any other.
	hasLargeError := func(j int) bool { return isPoor[j] && operator.Finite(in.StdErr(j)) }
	var groups []Group
	for k, singular := range in.singular {
		group := Group{Members: in.members(k), Exact: k >= in.rank}
		if len(group.Members) < 2 {
			continue
		}
		if singular < nearlySingular || singular < weak && slices.ContainsFunc(group.Members, hasLargeError) {
			groups = merge(groups, group)
		}
	}
	return groups
}

// members returns the unknowns that owe more than half of their variance to direction k. If the fit does not change
// along it at all, they are all that move along it.
func (in *Information) members(k int) []int {
	var members []int
	for j, part := range in.directions[k] {
		if !in.HasEffect(j) {
			continue
		}
		isMember := math.Abs(part) > leastShare
		if k < in.rank {
			spread := part / in.lengths[j] / in.singular[k]
			isMember = spread*spread*in.variance > in.Covariance(j, j)/2
		}
		if isMember {
			members = append(members, j)
		}
	}
	return members
}

// merge adds a group, and joins it with those of its kind with which it shares a member.
func merge(groups []Group, added Group) []Group {
	isAdded := func(j int) bool { return slices.Contains(added.Members, j) }
	var apart []Group
	for _, other := range groups {
		if other.Exact == added.Exact && slices.ContainsFunc(other.Members, isAdded) {
			added.Members = append(added.Members, other.Members...)
		} else {
			apart = append(apart, other)
		}
	}
	slices.Sort(added.Members)
	added.Members = slices.Compact(added.Members)
	return append(apart, added)
}
