package run

// This file holds the kinds of result that several use cases give.

import (
	"fmt"
	"io"

	"epic/internal/report/document"
	"epic/internal/report/figure"
	"epic/internal/report/publish"
)

// A Text is a result that has only one format, such as a model file.
type Text string

// WriteText writes the text.
func (t Text) WriteText(w io.Writer) error {
	_, err := io.WriteString(w, string(t))
	return err
}

// A Drawing is a figure that can be written as SVG, PNG or PDF.
type Drawing struct{ Figure figure.Figure }

// Write writes the figure in a format.
func (d Drawing) Write(w io.Writer, format figure.Format) error {
	return figure.Write(w, d.Figure, format)
}

// Caveat says which characters of the figure a format cannot show. It is "" if there are none.
func (d Drawing) Caveat(format figure.Format) string {
	if format == figure.SVG {
		return ""
	}
	missing := figure.MissingCharacters(d.Figure)
	if missing == "" {
		return ""
	}
	return fmt.Sprintf(
		"the built-in font lacks %q, which will show as boxes; an .svg file can show any character", missing)
}

// A Typeset is a report with formulas and figures, which can be written as HTML, LaTeX or Markdown.
type Typeset struct{ Document document.Document }

// Files returns the contents of the report that is to be saved at path, after those of the figures that
// the format cannot hold itself. An HTML report is one file.
func (t Typeset) Files(format publish.Format, path string) []publish.File {
	return publish.Files(t.Document, format, path)
}

// Caveat says which characters of the report a format cannot show. It is "" if there are none.
func (t Typeset) Caveat(format publish.Format) string {
	lacking := publish.Lacking(t.Document, format)
	if lacking == "" {
		return ""
	}
	return fmt.Sprintf(
		"pdflatex lacks %q, which will show as boxes; an .html or .md file can show any character", lacking)
}
