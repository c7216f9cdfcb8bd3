package check

// Textbooks differ in what they mean by the Jacobian, by the characteristic polynomial and by R0. This
// file lists the readings that a part of a claim may have, so that none of them is marked wrong.

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
)

// readings returns the meanings that a part may have, the plainest first.
func (j judge) readings(claim derivation.Claim, part *ast.Expr) []meaning.Reading {
	var readings []meaning.Reading
	allHosts := j.hosts(claim, part)
	scope := j.env.Scope(claim, meaning.Reading{Hosts: allHosts[0]})
	for _, reading := range jacobianReadings(scope, part) {
		// det(z*I - J) and det(J - z*I) differ only if J has an odd number of rows.
		isOdd := (len(scope.System.Rows())-len(reading.Removed))%2 == 1
		for _, hosts := range allHosts {
			reading.Hosts = hosts
			readings = append(readings, reading)
			if isOdd && meaning.HasWord(part, "charpoly") {
				flipped := reading
				flipped.Flipped = true
				readings = append(readings, flipped)
			}
		}
	}
	// also adds a changed copy of each reading so far that removes no compartment.
	also := func(change func(*meaning.Reading)) {
		for _, reading := range readings {
			if len(reading.Removed) == 0 {
				change(&reading)
				readings = append(readings, reading)
			}
		}
	}
	if j.env.MayBePartialInTime(part) && !j.env.Model.Discrete {
		also(func(r *meaning.Reading) { r.Partial = true })
	}
	if claimedR0(part) != nil && !claim.WithValues && j.env.SwitchesOff() {
		also(func(r *meaning.Reading) { r.SwitchedOff = true })
	}
	if scope.HasParameterTotals() && len(claim.Without) == 0 && j.env.DependsOnState(part) {
		also(func(r *meaning.Reading) { r.OnTotals = true })
	}
	return readings
}

// jacobianReadings returns those of a part's Jacobian: that of the full system, those that hold a
// conserved total constant, and those of the reduced systems.
func jacobianReadings(scope *meaning.Scope, part *ast.Expr) []meaning.Reading {
	rows := scope.System.Rows()
	isPolynomial, claimedRows := false, len(rows)
	ast.Walk(part, func(e *ast.Expr) bool {
		isPolynomial = isPolynomial || e.IsWord("charpoly") || meaning.IsCharacteristic(e)
		if meaning.IsList(e, "jacobian") {
			claimedRows = len(scope.Entries(e.Arg(1)))
		}
		return true
	})
	var removals [][]int
	switch {
	case claimedRows < len(rows):
		removals = removable(scope, len(rows)-claimedRows)
	case isPolynomial:
		removals = slices.Insert(removalsBySums(scope), 0, nil)
	case !meaning.HasEntry(part) && !meaning.HasWord(part, "eigenvalues", "jacobian"):
		return []meaning.Reading{{}}
	}
	if removals == nil {
		removals = [][]int{nil}
	}
	var readings []meaning.Reading
	holdable := scope.System.Holdable()
	for _, removed := range removals {
		// A sum that removes a compartment is constant anyway.
		isGone := func(i int) bool { return slices.Contains(removed, i) || !slices.Contains(rows, i) }
		whole := slices.DeleteFunc(slices.Clone(holdable), func(k int) bool {
			return slices.ContainsFunc(scope.Env.Structure.Conserved[k].Members(), isGone)
		})
		readings = append(readings, meaning.Reading{Removed: removed})
		for _, held := range nonEmptySubsets(whole) {
			readings = append(readings, meaning.Reading{Removed: removed, Held: held})
		}
	}
	return readings
}

// removable returns the choices of so many compartments that the system is whole without.
func removable(scope *meaning.Scope, count int) [][]int {
	// In a large model the subsets are cut short, and may lack the usual choices.
	usual := slices.DeleteFunc(removalsBySums(scope), func(removed []int) bool { return len(removed) != count })
	var choices [][]int
	for _, removed := range append(subsets(scope.System.Rows(), count), usual...) {
		isNew := !slices.ContainsFunc(choices, func(other []int) bool { return slices.Equal(other, removed) })
		if can, _ := scope.System.CanRemove(removed); can && isNew {
			choices = append(choices, removed)
		}
	}
	return choices
}

// removalsBySums returns a choice of compartments for each set of sums and counters that can be
// removed. Which member of a sum goes makes no difference to a characteristic polynomial.
func removalsBySums(scope *meaning.Scope) [][]int {
	st, rows := scope.Env.Structure, scope.System.Rows()
	candidates := slices.Clone(st.Counters)
	for _, c := range st.Conserved {
		candidates = append(candidates, c.Removed)
	}
	for _, r := range st.Relaxing() {
		candidates = append(candidates, slices.Max(r.Members()))
	}
	candidates = slices.DeleteFunc(candidates, func(i int) bool { return !slices.Contains(rows, i) })
	slices.Sort(candidates)
	return slices.DeleteFunc(nonEmptySubsets(slices.Compact(candidates)), func(removed []int) bool {
		_, bySums := scope.System.CanRemove(removed)
		return !bySums || len(removed) == len(rows)
	})
}

// maxSubsets bounds the choices of compartments, or of totals, that are looked at.
const maxSubsets = 64

// subsets returns up to maxSubsets choices of so many items. Those with the later items come first,
// since authors remove the last compartments.
func subsets(items []int, size int) [][]int {
	if size == 0 {
		return [][]int{nil}
	}
	var all [][]int
	for last := len(items) - 1; last >= size-1 && len(all) < maxSubsets; last-- {
		for _, rest := range subsets(items[:last], size-1) {
			all = append(all, append(rest, items[last]))
		}
	}
	return all[:min(len(all), maxSubsets)]
}

// nonEmptySubsets returns the choices of each size, the largest first, until there are maxSubsets or more.
func nonEmptySubsets(items []int) [][]int {
	var all [][]int
	for size := len(items); size > 0 && len(all) < maxSubsets; size-- {
		all = append(all, subsets(items, size)...)
	}
	return all
}

const (
	// maxHints bounds the reduced systems in which a refuted claim is tried, and hintEffort the work in each.
	maxHints   = 8
	hintEffort = 60 * budget.Millisecond
	// maxHintedRemovals is the most compartments that are removed, unless sums remove them.
	maxHintedRemovals = 2
)

// hintAtReducedSystem points to one for which a refuted part is right. Unlike a matrix, a trace or a
// derivative does not show which system it is about, so there the author has to say it.
func (j judge) hintAtReducedSystem(f finding) (hint []tutor.Remark) {
	dependsOnSystem := ast.Has(f.part, ast.OpDiff) || meaning.HasEntry(f.part) ||
		meaning.HasWord(f.part, "trace", "det", "charpoly", "eigenvalues", "equilibrium")
	if len(f.scope.Claim.Without) > 0 || !dependsOnSystem {
		return nil
	}
	_ = j.meter.Try(min(inquiryEffort, j.meter.Left()/2), func() {
		if without := j.removalThatMends(f); without != nil {
			names := strings.Join(without, ", ")
			text := "it is right for the system without " + names +
				`; to claim that, write "without ` + names + `" before the colon`
			hint = []tutor.Remark{tutor.Say("hint", text)}
		}
	})
	return hint
}

// removalThatMends returns compartments without which a refuted part is proved, or nil.
func (j judge) removalThatMends(f finding) []string {
	claim, hosts := f.scope.Claim, f.scope.Reading.Hosts
	readings := []meaning.Reading{{Hosts: hosts}}
	if meaning.HasWord(f.part, "charpoly") {
		readings = append(readings, meaning.Reading{Hosts: hosts, Flipped: true})
	}
	full := j.env.Scope(claim, readings[0])
	choices := removalsBySums(full)
	for count := 1; count <= maxHintedRemovals && count < len(full.System.Rows()); count++ {
		choices = append(choices, removable(full, count)...)
	}
	for _, removed := range choices[:min(len(choices), maxHints)] {
		claim.Without = j.env.Structure.Names(removed)
		for _, reading := range readings {
			if j.ask(claim, reading, f.part, hintEffort).Holds() {
				return claim.Without
			}
		}
	}
	return nil
}
