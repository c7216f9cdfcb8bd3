package bifurcatereport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/phrase"
	"epic/internal/symbolic/matrix"
)

// The digits of a critical value, of the ends of a stretch, and of other numbers.
const pointDigits, rangeDigits, stateDigits = 10, 6, 4

const stableHeading = "Locally stable equilibria"

// isComplete reports whether it is proved that the diagram lacks no branch and no point.
func isComplete(d *bifurcate.Diagram) bool { return d.BranchGap == nil && d.PointGap == nil }

// names returns those of some compartments. It is never nil, which JSON would write as null.
func names(m *ast.Model, compartments []int) []string {
	picked := []string{}
	for _, i := range compartments {
		picked = append(picked, m.Compartments[i].Name)
	}
	return picked
}

// maxListed is the most names or values that the text lists in full.
const maxListed = 12

// list joins items by commas, and of a long list only the first three and the last.
func list(items []string) string {
	if n := len(items); n > maxListed {
		return fmt.Sprintf("%s, …, %s", strings.Join(items[:3], ", "), items[n-1])
	}
	return strings.Join(items, ", ")
}

// title names an equilibrium by the compartments that are present in it.
func title(s bifurcate.Subject, present []int) string {
	var absent, infections []int
	for i := range s.Model.Compartments {
		if !slices.Contains(present, i) {
			absent = append(absent, i)
		}
	}
	for _, i := range s.Infected {
		if slices.Contains(present, i) {
			infections = append(infections, i)
		}
	}
	hasDisease := len(s.Infected) > 0
	// Where all compartments are infected, the hosts are implied, and are there even if all are zero.
	hasHosts := len(present) > 0 || len(s.Infected) == len(absent)
	switch {
	case hasDisease && len(infections) == 0 && hasHosts:
		return "disease-free"
	case len(present) == 0:
		return "origin"
	case len(absent) == 0 && hasDisease:
		return "endemic"
	case len(absent) == 0:
		return "interior"
	case len(infections) < len(s.Infected):
		return list(names(s.Model, infections)) + " only"
	case hasDisease || len(absent) < len(present):
		return "without " + list(names(s.Model, absent))
	}
	return list(names(s.Model, present)) + " only"
}

func branchName(k int) string { return "B" + strconv.Itoa(k) }

func stabilityWord(s matrix.Stability) string {
	if s == "" {
		return "undecided"
	}
	return string(s)
}

// kindWords names a point as the textbooks do.
func kindWords(m *ast.Model, p bifurcate.Point) string {
	kind := string(p.Kind)
	switch {
	case p.Kind == bifurcate.Hopf && m.Discrete:
		kind = "Neimark-Sacker"
	case p.Kind == bifurcate.Hopf:
		kind = "Hopf"
	}
	switch {
	case p.Direction == "":
		return kind
	case p.Kind == bifurcate.Transcritical:
		return string(p.Direction) + " " + kind
	case p.Direction == bifurcate.Forward:
		return "supercritical " + kind
	}
	return "subcritical " + kind
}

func axisWords(a bifurcate.Axis) string {
	lo, hi := a.Ends()
	return fmt.Sprintf("%s from %s to %s", a.Name(), phrase.Rounded(lo, pointDigits), phrase.Rounded(hi, pointDigits))
}

// regimeWords names a set of stable equilibria, as in "disease-free + 2 × endemic".
func regimeWords(p *bifurcate.Plane, r bifurcate.Regime) string {
	var titles []string
	for _, present := range slices.CompactFunc(slices.Clone(r.Stable), slices.Equal) {
		count := 0
		for _, other := range r.Stable {
			if slices.Equal(other, present) {
				count++
			}
		}
		words := title(p.Subject, present)
		if count > 1 {
			words = fmt.Sprintf("%d × %s", count, words)
		}
		titles = append(titles, words)
	}
	switch {
	case len(titles) == 0 && r.Known:
		return "none stable"
	case len(titles) == 0:
		return "undecided"
	case !r.Known:
		titles = append(titles, "perhaps another")
	}
	return strings.Join(titles, " + ")
}
