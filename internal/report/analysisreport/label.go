package analysisreport

// This file gives an equilibrium its one-word description, such as "disease-free" or "interior", by which compartments
// are present in it.

import (
	"slices"
	"strings"

	"epic/internal/analysis/equilibria"
)

// maxLabel is the width of the column of labels in an entry.
const maxLabel = 13

func (r reporter) stateLabel(s equilibria.State) string {
	return r.label(func(i int) bool { return s.Point[i] != 0 }, len(s.Free) > 0)
}

func (r reporter) label(isPresent func(compartment int) bool, isFamily bool) string {
	a := r.analysis
	var present []string
	for i, name := range r.names {
		if isPresent(i) {
			present = append(present, name)
		}
	}
	// If only the infected have compartments, the origin is the disease-free state. Otherwise nobody is there.
	if a.IsEpidemic() && (len(present) > 0 || !a.R0.HasHosts) {
		return r.epidemicLabel(isPresent)
	}
	switch {
	case len(present) == 0:
		return "origin"
	case len(present) != len(r.names)-len(a.Counters):
		return onlyLabel(present)
	case isFamily:
		return "family"
	}
	return "interior"
}

// epidemicLabel goes by the strains that are present, each of which is named after its first compartment.
func (r reporter) epidemicLabel(isPresent func(compartment int) bool) string {
	a, r0 := r.analysis, r.analysis.R0
	var strains []string
	for _, strain := range r0.Strains {
		if slices.ContainsFunc(strain.Compartments, isPresent) {
			strains = append(strains, r.names[strain.Compartments[0]])
		}
	}
	switch count := len(strains); {
	case count == 0 && slices.ContainsFunc(r0.Infected, isPresent):
		return "boundary"
	case count == 0:
		return "disease-free"
	case count == len(r0.Strains) && count > 1:
		return "coexistence"
	case count == len(r0.Strains), count == len(r.names)-len(a.Counters):
		return "endemic"
	}
	return onlyLabel(strains)
}

// onlyLabel names those that are present while others are not, if there is room.
func onlyLabel(present []string) string {
	if only := strings.Join(present, ", ") + " only"; len(only) <= maxLabel {
		return only
	}
	return "boundary"
}
