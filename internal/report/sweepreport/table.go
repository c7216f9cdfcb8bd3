// Package sweepreport writes the rows of a sweep as tables and figures.
package sweepreport

import (
	"bytes"
	"io"
	"strings"

	"epic/internal/analysis/sweep"
	"epic/internal/report/table"
)

// A Report names the columns of a sweep.
type Report struct {
	Design  *sweep.Design
	Results []string // the headings, as typed
	// Status adds a last column, which says ok, or what is wrong with the row.
	Status bool
}

// Heading writes the names of the columns.
func (r Report) Heading(w io.Writer, format table.Format) error {
	var names []string
	for _, a := range r.Design.Axes {
		names = append(names, a.Name)
	}
	if names = append(names, r.Results...); r.Status {
		names = append(names, "status")
	}
	return table.NewWriter(w, format).Heading(names...)
}

// AppendRows appends the rows of a block to text.
func (r Report) AppendRows(text []byte, b *sweep.Block, format table.Format) []byte {
	buffer := bytes.NewBuffer(text)
	rows, notes := table.NewWriter(buffer, format), b.Notes
	// gnuplot takes a blank line for the end of a line of a surface.
	line := int64(0)
	if d := r.Design; format == table.Columns && len(d.Axes) == 2 {
		line = int64(d.Axes[1].Len())
	}
	for row := b.From; row < b.To; row++ {
		if line > 0 && row > 0 && row%line == 0 {
			buffer.WriteByte('\n')
		}
		rows.Numbers(b.Row(row)...)
		switch {
		case !r.Status:
		case len(notes) == 0 || notes[0].Row != row:
			rows.Text("ok")
		case notes[0].Failed:
			rows.Text("failed: " + notes[0].Message)
			notes = notes[1:]
		default:
			rows.Text("warning: " + notes[0].Message)
			notes = notes[1:]
		}
		_ = rows.EndRow() // a buffer takes everything
	}
	return buffer.Bytes()
}

// Place spells the values at which a row was run, as "beta = 0.1, S(0) = 99".
func (r Report) Place(values []float64) string {
	settings := make([]string, len(values))
	for i, x := range values {
		settings[i] = r.Design.Axes[i].Name + " = " + string(table.AppendNumber(nil, x))
	}
	return strings.Join(settings, ", ")
}

// Correlations writes a row for each result and axis.
func (r Report) Correlations(w io.Writer, format table.Format, all []sweep.Correlation) error {
	rows := table.NewWriter(w, format)
	if err := rows.Heading("result", "parameter", "prcc", "low", "high", "p_value", "samples"); err != nil {
		return err
	}
	for _, c := range all {
		rows.Text(r.Results[c.Result])
		rows.Text(r.Design.Axes[c.Axis].Name)
		rows.Numbers(c.Value, c.Lo, c.Hi, c.P, float64(c.Samples))
		if err := rows.EndRow(); err != nil {
			return err
		}
	}
	return nil
}
