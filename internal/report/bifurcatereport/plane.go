package bifurcatereport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"epic/internal/analysis/bifurcate"
	"epic/internal/phrase"
	"epic/internal/report/figure"
)

// The size of the map in characters, and the number of cells in a row of its figure.
const mapColumns, mapLines, figureColumns = 64, 24, 400

// regimeMark returns the character for a regime. The last stands for any number of them.
func regimeMark(regime int) byte {
	const marks = ".#o+x=%*abcdefghijklmnpqrstuvwyz"
	return marks[min(regime, len(marks)-1)]
}

// columnMiddle returns the value in the middle of one of so many columns along an axis.
func columnMiddle(a bifurcate.Axis, column, columns int) float64 {
	return a.At((float64(column) + 0.5) / float64(columns))
}

// WritePlane writes the map with a character for each regime. It must have two rows or more.
func WritePlane(w io.Writer, p *bifurcate.Plane) error {
	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s, %s\n\n", strings.Join(p.Model.Files, ", "), axisWords(p.X), axisWords(p.Y))
	fmt.Fprintln(&out, stableHeading)
	for k, r := range p.Regimes {
		fmt.Fprintf(&out, "  %c  %s\n", regimeMark(k), regimeWords(p, r))
	}
	writeCharacterMap(&out, p)
	if kinds := kindsMet(p); len(kinds) > 0 {
		fmt.Fprintf(&out, "Bifurcations met: %s.\n", strings.Join(kinds, ", "))
	}
	const limit = "The map is made of %d rows, whose borders --json lists. A region between two rows is not seen.\n"
	fmt.Fprintf(&out, limit, len(p.Rows))
	if len(p.Counters) > 0 {
		fmt.Fprintf(&out, "%s.\n", phrase.SetAside(p.Counters))
	}
	if p.Gap != nil {
		fmt.Fprintf(&out, "Within a row something may have been missed: %v.\n", p.Gap)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// writeCharacterMap writes evenly chosen rows, the highest first, with both axes labelled.
func writeCharacterMap(out *strings.Builder, p *bifurcate.Plane) {
	fmt.Fprintf(out, "\n%11s\n", p.Y.Name())
	lines := min(mapLines, len(p.Rows))
	for line := lines - 1; line >= 0; line-- {
		row := p.Rows[(len(p.Rows)-1)*line/(lines-1)]
		fmt.Fprintf(out, "%11s  ", phrase.Rounded(row.Value, stateDigits))
		for column := range mapColumns {
			out.WriteByte(regimeMark(row.RegimeAt(columnMiddle(p.X, column, mapColumns))))
		}
		out.WriteString("\n")
	}
	lo, hi := p.X.Ends()
	name := p.X.Name()
	if p.X.Logarithmic() {
		name += " (logarithmic)"
	}
	left, right := phrase.Rounded(lo, stateDigits), phrase.Rounded(hi, stateDigits)
	fmt.Fprintf(out, "%13s%-24s%-28s%12s\n\n", "", left, name, right)
}

// kindsMet names each kind of bifurcation that some row has, once.
func kindsMet(p *bifurcate.Plane) []string {
	var kinds []string
	for _, row := range p.Rows {
		for _, point := range row.Points {
			if kind := kindWords(p.Model, point); !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}

// PlaneFigure draws the map with a colour for each regime.
func PlaneFigure(p *bifurcate.Plane) figure.Figure {
	var cells figure.CategoryMap
	for column := range figureColumns {
		cells.X = append(cells.X, columnMiddle(p.X, column, figureColumns))
	}
	for _, row := range p.Rows {
		var regimes []int
		for _, x := range cells.X {
			regimes = append(regimes, row.RegimeAt(x))
		}
		cells.Y = append(cells.Y, row.Value)
		cells.Index = append(cells.Index, regimes)
	}
	for _, r := range p.Regimes {
		cells.Names = append(cells.Names, figure.Words(regimeWords(p, r)))
	}
	chart := &figure.Chart{Title: figure.Words("Stable equilibria"), X: axisFor(p.X), Y: axisFor(p.Y)}
	chart.Add(cells)
	if p.Gap != nil {
		chart.Note = figure.Words(numericalNote)
	}
	return chart
}
