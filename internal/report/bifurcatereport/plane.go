package bifurcatereport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"epic/internal/analysis/bifurcate"
	"epic/internal/phrase"
)

// The size of the map in characters.
const (
	mapColumns = 64
	mapLines   = 24
)

// WritePlane writes the map with a character for each regime.
func WritePlane(w io.Writer, p *bifurcate.Plane) error {
	const marks = ".#o+x=%*abcdefghijklmnpqrstuvwyz"
	mark := func(regime int) string { return string(marks[min(regime, len(marks)-1)]) }
	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s, %s\n\n%s\n", strings.Join(p.Model.Files, ", "), axisWords(p.X), axisWords(p.Y), stableHeading)
	for k, r := range p.Regimes {
		fmt.Fprintf(&out, "  %s  %s\n", mark(k), regimeWords(p, r))
	}
	fmt.Fprintf(&out, "\n%11s\n", p.Y.Name())
	lines := min(mapLines, len(p.Rows))
	for line := range lines {
		row := p.Rows[(len(p.Rows)-1)*(lines-1-line)/(lines-1)]
		fmt.Fprintf(&out, "%11s  ", phrase.Rounded(row.Value, stateDigits))
		for column := range mapColumns {
			out.WriteString(mark(row.RegimeAt(p.X.At((float64(column) + 0.5) / mapColumns))))
		}
		out.WriteString("\n")
	}
	lo, hi := p.X.Ends()
	name := p.X.Name()
	if p.X.Logarithmic() {
		name += " (logarithmic)"
	}
	fmt.Fprintf(&out, "%13s%-24s%-28s%12s\n\n", "", phrase.Rounded(lo, stateDigits), name, phrase.Rounded(hi, stateDigits))
	var kinds []string
	for _, row := range p.Rows {
		for _, point := range row.Points {
			if kind := kindWords(p.Model, point); !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	if len(kinds) > 0 {
		fmt.Fprintf(&out, "Bifurcations met: %s.\n", strings.Join(kinds, ", "))
	}
	fmt.Fprintf(&out, "The map is made of %d rows, whose borders --json lists. A region between two rows is not seen.\n", len(p.Rows))
	if len(p.Counters) > 0 {
		fmt.Fprintf(&out, "%s.\n", phrase.SetAside(p.Counters))
	}
	if p.Gap != nil {
		fmt.Fprintf(&out, "Within a row something may have been missed: %v.\n", p.Gap)
	}
	_, err := io.WriteString(w, out.String())
	return err
}
