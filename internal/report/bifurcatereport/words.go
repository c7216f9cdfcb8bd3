// Package bifurcatereport writes bifurcation diagrams and stability maps as text, JSON and figures.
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

func names(m *ast.Model, compartments []int) []string {
	picked := []string{}
	for _, i := range compartments {
		picked = append(picked, m.Compartments[i].Name)
	}
	return picked
}

// maxListed is the most names or values that the text lists in full.
const maxListed = 12

func list(items []string) string {
	if n := len(items); n > maxListed {
		return fmt.Sprintf("%s, …, %s", strings.Join(items[:3], ", "), items[n-1])
	}
	return strings.Join(items, ", ")
}

// title names an equilibrium by the compartments that are present in it.
func title(m *ast.Model, infected, present []int) string {
	carried := slices.DeleteFunc(slices.Clone(infected), func(i int) bool { return !slices.Contains(present, i) })
	var absent []int
	for i := range m.Compartments {
		if !slices.Contains(present, i) {
			absent = append(absent, i)
		}
	}
	switch {
	case len(infected) > 0 && len(carried) == 0 && (len(present) > 0 || len(infected) == len(absent)):
		return "disease-free"
	case len(present) == 0:
		return "origin"
	case len(absent) == 0 && len(infected) > 0:
		return "endemic"
	case len(absent) == 0:
		return "interior"
	case len(carried) < len(infected):
		return list(names(m, carried)) + " only"
	case len(infected) > 0 || len(absent) < len(present):
		return "without " + list(names(m, absent))
	}
	return list(names(m, present)) + " only"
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
	return fmt.Sprintf("%s from %s to %s", a.Name(), phrase.Rounded(lo, 10), phrase.Rounded(hi, 10))
}

func regimeWords(p *bifurcate.Plane, r bifurcate.Regime) string {
	var titles []string
	for _, present := range slices.CompactFunc(slices.Clone(r.Stable), slices.Equal) {
		words := title(p.Model, p.Infected, present)
		if others := slices.DeleteFunc(slices.Clone(r.Stable), func(s []int) bool { return slices.Equal(s, present) }); len(r.Stable)-len(others) > 1 {
			words = fmt.Sprintf("%d × %s", len(r.Stable)-len(others), words)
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
