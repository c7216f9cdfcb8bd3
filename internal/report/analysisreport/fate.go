package analysisreport

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/report/findings"
	"epic/internal/report/jsonout"
)

// maxStart is the most compartments whose initial values are repeated.
const maxStart = 4

func (r reporter) fate() document.Section {
	f := r.Fate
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
		line = line.Text("settles at %s", r.StateName(f.State)).Then(r.survivors(f.Rest))
	case f.Kind == findings.AtRest:
		line = line.Text("comes to rest near ").Then(r.values(f.Rest, "≈"))
	default:
		line = line.Text("has not settled by t = %s", rounded(f.T))
	}
	if negative := pick(r.names, f.Negative); len(negative) > 0 {
		line = line.Text(". On the way %s %s negative, so the model no longer describes a population", series(negative), phrase.Agree(len(negative), "turns", "turn"))
	}
	return document.Section{Topic: "Long-term behaviour", Blocks: []document.Block{document.Paragraph(line.Text("."))}}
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
			values = append(values, document.Math(ast.Name(r.names[i])).Text(" %s %s", relation, rounded(x)))
		}
	}
	return document.Join(abridged(values), ", ")
}

// survivors says which strains persist at a point, which die out, and which were never there.
func (r reporter) survivors(point []float64) document.Line {
	if r.R0 == nil || len(r.R0.Strains) == 0 {
		return nil
	}
	var present, gone, never []string
	for _, strain := range r.R0.Strains {
		switch name := r.names[strain.Compartments[0]]; {
		case slices.ContainsFunc(strain.Compartments, func(i int) bool { return point[i] != 0 }):
			present = append(present, name)
		case r.Fate.WasPresent(strain.Compartments):
			gone = append(gone, name)
		default:
			never = append(never, name)
		}
	}
	switch disease := !r.R0.Invader; {
	case disease && !r.Fate.WasPresent(r.R0.Infected):
		return document.Text(": no one is infected at the start")
	case disease && len(present) == 0 && r.InfectedPresent(point):
		return nil
	case disease && len(present)+len(never) == 0:
		return document.Text(": the infection dies out")
	case disease && len(r.R0.Strains) == 1 && len(present) == 1:
		return document.Text(": the infection persists")
	}
	var clauses []string
	for _, group := range []struct {
		names        []string
		one, several string
	}{{present, "persists", "persist"}, {gone, "dies out", "die out"}, {never, "was never there", "were never there"}} {
		if len(group.names) > 0 {
			clauses = append(clauses, series(group.names)+" "+phrase.Agree(len(group.names), group.one, group.several))
		}
	}
	return document.Text(": %s", phrase.Series(clauses))
}

type fateJSON struct {
	Kind        findings.FateKind        `json:"kind"`
	State       jsonout.Object[*float64] `json:"state"`
	Period      *float64                 `json:"period"`
	Multipliers [][2]float64             `json:"multipliers"`
}

func fateOf(names []string, f *findings.Fate) *fateJSON {
	if f == nil {
		return nil
	}
	out := &fateJSON{Kind: f.Kind, Multipliers: [][2]float64{}}
	if f.Kind == findings.AtRest {
		out.State = keyed(names, f.Rest, jsonout.Number)
	}
	return out
}
