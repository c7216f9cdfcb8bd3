package analysisreport

import (
	"slices"

	"epic/ast"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

func (r reporter) fate() document.Section {
	f := r.Fate
	if f == nil {
		return document.Section{}
	}
	line := document.Text("Simulated from the initial values, the model ")
	if len(r.names) <= 4 {
		line = document.Text("Simulated from ").Then(r.values(f.Start, "=")).Text(", the model ")
	}
	switch {
	case f.Failure != nil:
		line = line.Text("cannot go on: %v", f.Failure)
	case f.State >= 0:
		line = line.Text("settles at %s", r.StateName(f.State))
		if point := r.AtValues.States[f.State].Point; r.sharesName(f.State) {
			line = line.Text(" with ").Then(r.values(point, "≈"))
		} else {
			line = line.Then(r.survivors(point))
		}
	case f.Settles:
		line = line.Text("comes to rest near ").Then(r.values(f.Rest(), "≈"))
	default:
		line = line.Text("has not settled by t = %s", rounded(f.T))
	}
	return document.Section{Topic: "Long-term behaviour", Blocks: []document.Block{document.Paragraph(line.Text("."))}}
}

func (r reporter) sharesName(state int) bool {
	origin := r.Origins[state]
	return origin >= 0 && (slices.Index(r.Origins, origin) != state || slices.Contains(r.Origins[state+1:], origin))
}

func (r reporter) values(point []float64, relation string) document.Line {
	var values []document.Line
	for i, x := range point {
		values = append(values, document.Math(ast.Name(r.names[i])).Text(" %s %s", relation, rounded(x)))
	}
	return document.Join(abridged(values), ", ")
}

// survivors says which strains persist at a point.
func (r reporter) survivors(point []float64) document.Line {
	if r.R0 == nil {
		return nil
	}
	var present, absent []string
	for _, strain := range r.R0.Strains {
		if name := r.names[strain.Compartments[0]]; slices.ContainsFunc(strain.Compartments, func(i int) bool { return point[i] != 0 }) {
			present = append(present, name)
		} else {
			absent = append(absent, name)
		}
	}
	switch {
	case len(present) == 0 && !r.InfectedPresent(r.Fate.Start):
		return document.Text(": no one is infected at the start")
	case len(present) == 0:
		return document.Text(": the infection dies out")
	case len(absent) == 0 && len(present) == 1:
		return document.Text(": the infection persists")
	case len(absent) == 0:
		return document.Text(": %s persist", series(present))
	}
	return document.Text(": %s %s and %s %s out",
		series(present), phrase.Agree(len(present), "persists", "persist"), series(absent), phrase.Agree(len(absent), "dies", "die"))
}
