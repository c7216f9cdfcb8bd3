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
	names = append(names, r.Results...)
	if r.Status {
		names = append(names, "status")
	}
	return table.NewWriter(w, format).Heading(names...)
}

// AppendRows appends the rows of a block to text.
func (r Report) AppendRows(text []byte, b *sweep.Block, format table.Format) []byte {
	buffer := bytes.NewBuffer(text)
	rows := table.NewWriter(buffer, format)
	notes := b.Notes
	period := r.blankLinePeriod(format)
	for row := b.From; row < b.To; row++ {
		if period > 0 && row > 0 && row%period == 0 {
			buffer.WriteByte('\n')
		}
		rows.Numbers(b.Row(row)...)
		if r.Status {
			var status string
			status, notes = statusOf(row, notes)
			rows.Text(status)
		}
		_ = rows.EndRow() // A buffer takes everything.
	}
	return buffer.Bytes()
}

// blankLinePeriod returns after how many rows a blank line stands, or 0 for none. gnuplot draws a grid of two
// axes as a surface only if there is one wherever the first axis moves on.
func (r Report) blankLinePeriod(format table.Format) int64 {
	if format != table.Columns || len(r.Design.Axes) != 2 {
		return 0
	}
	return int64(r.Design.Axes[1].Len())
}

// statusOf returns the last cell of a row, given the notes from that row on, and the notes on later rows.
func statusOf(row int64, notes []sweep.Note) (status string, later []sweep.Note) {
	switch {
	case len(notes) == 0 || notes[0].Row != row:
		return "ok", notes
	case notes[0].Failed:
		return "failed: " + notes[0].Message, notes[1:]
	}
	return "warning: " + notes[0].Message, notes[1:]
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
