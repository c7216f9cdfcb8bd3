package check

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
	hosts := j.hosts(claim, part)
	scope := j.Scope(claim, meaning.Reading{Hosts: hosts[0]})
	for _, system := range systems(scope, part) {
		for _, system.Hosts = range hosts {
			readings = append(readings, system)
			if meaning.HasWord(part, "charpoly") && (len(scope.Rows())-len(system.Removed))%2 == 1 {
				flipped := system
				flipped.Flipped = true
				readings = append(readings, flipped)
			}
		}
	}
	also := func(change func(*meaning.Reading)) {
		for _, reading := range readings {
			if change(&reading); len(reading.Removed) == 0 {
				readings = append(readings, reading)
			}
		}
	}
	if j.MayBePartialInTime(part) && !j.Model.Discrete {
		also(func(r *meaning.Reading) { r.Partial = true })
	}
	if _, statesR0 := claimedR0(part); statesR0 && !claim.WithValues && j.SwitchesOff() {
		also(func(r *meaning.Reading) { r.SwitchedOff = true })
	}
	if scope.HasParameterTotals() && len(claim.Without) == 0 && scope.PicksStates(part) {
		also(func(r *meaning.Reading) { r.OnTotals = true })
	}
	return readings
}

// maxSubsets bounds the choices of compartments, or of totals, that are looked at.
const maxSubsets = 64

// subsets returns up to maxSubsets choices of so many items, those with the later items first.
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

func nonEmptySubsets(items []int) [][]int {
	var all [][]int
	for size := len(items); size > 0 && len(all) < maxSubsets; size-- {
		all = append(all, subsets(items, size)...)
	}
	return all
}

// systems returns the readings of a part's Jacobian: that of the full system, those that hold a
// conserved total constant, and those of the reduced systems.
func systems(scope *meaning.Scope, part *ast.Expr) []meaning.Reading {
	var removals [][]int
	isPolynomial, size := false, -1
	ast.Walk(part, func(e *ast.Expr) bool {
		isPolynomial = isPolynomial || e.IsWord("charpoly") || meaning.IsCharacteristic(e)
		if meaning.IsList(e, "jacobian") {
			size = len(scope.Entries(e.Arg(1)))
		}
		return true
	})
	switch {
	case size >= 0 && size < len(scope.Rows()):
		removals = removable(scope, len(scope.Rows())-size)
	case isPolynomial:
		removals = append([][]int{nil}, conservedRemovals(scope)...)
	case size < 0 && !meaning.HasEntry(part) && !meaning.HasWord(part, "eigenvalues") && !meaning.HasWord(part, "jacobian"):
		return []meaning.Reading{{}}
	}
	if removals == nil {
		removals = [][]int{nil}
	}
	var readings []meaning.Reading
	holdable := scope.Holdable()
	for _, removed := range removals {
		// A sum that removes a compartment is constant anyway.
		left := slices.DeleteFunc(slices.Clone(holdable), func(k int) bool {
			return slices.ContainsFunc(scope.Structure.Conserved[k].Members(), func(i int) bool {
				return slices.Contains(removed, i) || !slices.Contains(scope.Rows(), i)
			})
		})
		for _, held := range append([][]int{nil}, nonEmptySubsets(left)...) {
			readings = append(readings, meaning.Reading{Removed: removed, Held: held})
		}
	}
	return readings
}

// removable returns the choices of so many compartments that the system is whole without.
func removable(scope *meaning.Scope, count int) [][]int {
	var choices [][]int
	usual := slices.DeleteFunc(conservedRemovals(scope), func(removed []int) bool { return len(removed) != count })
	for _, removed := range append(subsets(scope.Rows(), count), usual...) {
		isNew := !slices.ContainsFunc(choices, func(other []int) bool { return slices.Equal(other, removed) })
		if can, _ := scope.CanRemove(removed); can && isNew {
			choices = append(choices, removed)
		}
	}
	return choices
}

// conservedRemovals returns a choice of compartments for each set of sums and counters that can be
// removed. Which member of a sum goes makes no difference to a characteristic polynomial.
func conservedRemovals(scope *meaning.Scope) [][]int {
	candidates := slices.Clone(scope.Structure.Counters)
	for _, c := range scope.Structure.Conserved {
		candidates = append(candidates, c.Removed)
	}
	for _, r := range scope.Structure.Relaxing() {
		candidates = append(candidates, slices.Max(r.Members()))
	}
	candidates = slices.DeleteFunc(candidates, func(i int) bool { return !slices.Contains(scope.Rows(), i) })
	slices.Sort(candidates)
	return slices.DeleteFunc(nonEmptySubsets(slices.Compact(candidates)), func(removed []int) bool {
		_, bySums := scope.CanRemove(removed)
		return !bySums || len(removed) == len(scope.Rows())
	})
}

// maxHints bounds the reduced systems in which a refuted claim is tried.
const maxHints = 8

// rightWithout points to a reduced system for which a refuted part is right.
func (j judge) rightWithout(f finding) (hint []tutor.Remark) {
	claim := f.scope.Claim
	words := []string{"trace", "det", "charpoly", "eigenvalues", "equilibrium"}
	if len(claim.Without) > 0 || !ast.Has(f.part, ast.OpDiff) && !meaning.HasEntry(f.part) &&
		!slices.ContainsFunc(words, func(word string) bool { return meaning.HasWord(f.part, word) }) {
		return nil
	}
	_ = j.Meter.Try(min(4*asideEffort, j.Meter.Left()/2), func() {
		full := j.Scope(claim, meaning.Reading{Hosts: f.scope.Hosts})
		choices := conservedRemovals(full)
		for count := 1; count <= 2 && count < len(full.Rows()); count++ {
			choices = append(choices, removable(full, count)...)
		}
		for _, removed := range choices[:min(len(choices), maxHints)] {
			claim.Without = j.Structure.Names(removed)
			for _, flipped := range []bool{false, true} {
				if (!flipped || meaning.HasWord(f.part, "charpoly")) && j.ask(claim, meaning.Reading{Hosts: f.scope.Hosts, Flipped: flipped}, f.part, hintEffort).Holds() {
					names := strings.Join(claim.Without, ", ")
					hint = append(hint, tutor.Say("hint", `it is right for the system without `+names+`; to claim that, write "without `+names+`" before the colon`))
					return
				}
			}
		}
	})
	return hint
}

const hintEffort = 60 * budget.Millisecond

func usesR0(claim derivation.Claim, part *ast.Expr) bool {
	return meaning.HasWord(part, "R0") || meaning.HasWord(claim.Given, "R0") || pointUsesR0(claim)
}

func pointUsesR0(claim derivation.Claim) bool {
	return slices.ContainsFunc(claim.At.Coordinates, func(c ast.Definition) bool { return meaning.HasWord(c.Expr, "R0") })
}

// hosts says where R0 is taken if the disease-free states form a family. It is a constant, but a
// part that only states R0 may also give the formula in the free compartments.
func (j judge) hosts(claim derivation.Claim, part *ast.Expr) []meaning.Hosts {
	if !usesR0(claim, part) || len(j.FreeHosts(claim)) == 0 {
		return []meaning.Hosts{meaning.AnyHosts}
	}
	usual := []meaning.Hosts{meaning.SusceptibleHosts, meaning.InitialHosts}
	if claim.WithValues {
		slices.Reverse(usual)
	}
	if !j.HasSusceptibleHosts(claim) {
		usual = []meaning.Hosts{meaning.InitialHosts}
	}
	claimed, statesR0 := claimedR0(part)
	switch {
	case !statesR0 || pointUsesR0(claim):
		return usual[:1]
	case slices.ContainsFunc(j.FreeHosts(claim), func(name string) bool { return j.Mentions(claimed, name) }):
		return append([]meaning.Hosts{meaning.AnyHosts}, usual...)
	}
	return append(usual, meaning.AnyHosts)
}

// claimedR0 returns what a part says that R0 is.
func claimedR0(part *ast.Expr) (*ast.Expr, bool) {
	for i := 0; i < 2 && (part.Op() == ast.OpEq || part.Op() == ast.OpAbout); i++ {
		if part.Arg(i).IsWord("R0") {
			return part.Arg(1 - i), true
		}
	}
	return nil, false
}
