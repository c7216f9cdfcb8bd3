package table

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

// A Format is a way to write a table.
type Format int

// The formats.
const (
	CSV     Format = iota
	TSV            // separated by tabs
	Columns        // separated by spaces, with the heading in a comment, for gnuplot
)

// FormatOf picks the format by the extension of a path. Without one it is CSV.
func FormatOf(path string) (Format, error) {
	switch extension := filepath.Ext(path); strings.ToLower(extension) {
	case "", ".csv":
		return CSV, nil
	case ".tsv", ".txt":
		return TSV, nil
	case ".dat":
		return Columns, nil
	default:
		return 0, fmt.Errorf("a table cannot be written as %s; end the name in .csv, .tsv or .dat", extension)
	}
}

// A Writer writes rows cell by cell, each row in one call of the underlying writer.
type Writer struct {
	w      io.Writer
	format Format
	line   []byte // the row so far, with a separator after each cell
}

// NewWriter returns a writer of the format. Give it a buffered w.
func NewWriter(w io.Writer, format Format) *Writer { return &Writer{w: w, format: format} }

// Heading writes the names of the columns as [Writer.Text] does, or in a comment as they were typed.
func (t *Writer) Heading(names ...string) error {
	add := t.Text
	if t.format == Columns {
		t.line = append(t.line, "# "...)
		add = t.quoted
	}
	for _, name := range names {
		add(name)
	}
	return t.EndRow()
}

// Numbers adds cells to the row.
func (t *Writer) Numbers(values ...float64) {
	for _, x := range values {
		t.line = AppendNumber(t.line, x)
		t.line = append(t.line, t.separator())
	}
}

// Text adds a cell to the row that a spreadsheet will not take for a formula.
func (t *Writer) Text(text string) {
	if looksLikeFormula(text) {
		text = "'" + text
	}
	t.quoted(text)
}

// formulaSigns start a formula in a spreadsheet. East Asian versions take the wide forms too.
const formulaSigns = "=+-@＝＋－＠"

// looksLikeFormula looks past blanks, which a spreadsheet may trim. A numeral such as -1.5 is no formula.
func looksLikeFormula(text string) bool {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.IndexAny(text, formulaSigns) == 0 && !isNumeral(text)
}

func isNumeral(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	// ParseFloat also reads -Inf and -0x1p2, which a spreadsheet does not.
	return err == nil && strings.Trim(text, "+-.0123456789eE") == ""
}

// EndRow writes the row.
func (t *Writer) EndRow() error {
	lastSeparator := max(len(t.line)-1, 0)
	t.line = append(t.line[:lastSeparator], '\n')
	_, err := t.w.Write(t.line)
	t.line = t.line[:0]
	return err
}

func (t *Writer) separator() byte { return [...]byte{CSV: ',', TSV: '\t', Columns: ' '}[t.format] }

// quoted adds a cell of text on one line, in quotation marks where it would not read back as one cell without.
func (t *Writer) quoted(text string) {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
	if strings.ContainsAny(text, `"`+string(t.separator())) || text == "" && t.format == Columns {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	t.line = append(t.line, text...)
	t.line = append(t.line, t.separator())
}

// AppendNumber appends the shortest numeral that reads back as x. What is no
// number is spelled NaN, Inf or -Inf, which R, Python and gnuplot all read.
func AppendNumber(text []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size == 0:
		return append(text, '0')
	case math.IsInf(x, 1):
		return append(text, "Inf"...)
	case 1e-4 <= size && size < 1e16: // Python writes the same range without an exponent.
		return strconv.AppendFloat(text, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'e', -1, 64)
}
