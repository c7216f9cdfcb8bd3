package analysisreport

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/report/findings"
)

// maxStart is the most compartments whose initial values are repeated.
const maxStart = 4

// fate words the last line of the report, which says where a simulation from the initial values goes.
func (r reporter) fate() document.Section {
	f := r.analysis.Fate
	if f == nil {
		return document.Section{}
	}
	line := document.Text("Simulated from the initial values, the model ")
	if len(r.names) <= maxStart {
		line = document.Text("Simulated from ").Then(r.values(f.Start, "=")).Text(", the model ")
	}
	switch {
	case f.Failure != nil:
		line = line.Text("cannot go on: %v", f.Failure)
	case f.Kind == findings.Unbounded:
		i := floats.MaxIdx(magnitudes(f.End))
		line = line.Text("has no bound: %s reaches %s by t = %s", r.names[i], rounded(f.End[i]), rounded(f.T))
	case f.State >= 0:
		line = line.Text("settles at %s", r.analysis.StateName(f.State)).Then(r.survivors(f.Rest))
	case f.Kind == findings.AtRest:
		line = line.Text("comes to rest near ").Then(r.values(f.Rest, "≈"))
	default:
		line = line.Text("has not settled by t = %s", rounded(f.T))
	}
	if negative := pick(r.names, f.Negative); len(negative) > 0 {
		line = line.Text(". On the way %s negative, so the model no longer describes a population",
			subject(negative, "turns", "turn"))
	}
	line = line.Text(".")
	return document.Section{Topic: "Long-term behaviour", Blocks: []document.Block{document.Paragraph(line)}}
}

func magnitudes(point []float64) []float64 {
	sizes := make([]float64, len(point))
	for i, x := range point {
		sizes[i] = math.Abs(x)
	}
	return sizes
}

// values lists a point, without the compartments that have no value in it.
func (r reporter) values(point []float64, relation string) document.Line {
	var values []document.Line
	for i, x := range point {
		if !math.IsNaN(x) {
			values = append(values, r.symbol(i).Text(" %s %s", relation, rounded(x)))
		}
	}
	return commaList(values)
}

// survivors says which strains persist at a point, which die out, and which were never there. Of a disease it speaks
// as a whole where it can.
func (r reporter) survivors(point []float64) document.Line {
	a, r0 := r.analysis, r.analysis.R0
	if r0 == nil || len(r0.Strains) == 0 {
		return nil
	}
	var present, gone, never []string
	for _, strain := range r0.Strains {
		switch name := r.names[strain.Compartments[0]]; {
		case slices.ContainsFunc(strain.Compartments, func(i int) bool { return point[i] != 0 }):
			present = append(present, name)
		case a.Fate.WasPresent(strain.Compartments):
			gone = append(gone, name)
		default:
			never = append(never, name)
		}
	}
	if !r0.Invader {
		switch {
		case !a.Fate.WasPresent(r0.Infected):
			return document.Text(": no one is infected at the start")
		case len(present) == 0 && a.InfectedPresent(point):
			return nil // Some are infected, but in no strain's compartments, so neither word would be true.
		case len(gone) == len(r0.Strains):
			return document.Text(": the infection dies out")
		case len(r0.Strains) == 1 && len(present) == 1:
			return document.Text(": the infection persists")
		}
	}
	var clauses []string
	add := func(names []string, one, several string) {
		if len(names) > 0 {
			clauses = append(clauses, subject(names, one, several))
		}
	}
	add(present, "persists", "persist")
	add(gone, "dies out", "die out")
	add(never, "was never there", "were never there")
	return document.Text(": %s", phrase.Series(clauses))
}
