// Package publish writes a document with typeset formulas and figures: as one HTML page, as LaTeX
// and as Markdown. Whatever a user wrote stays text in all three.
package publish

import (
	"fmt"
	"hash/crc32"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"epic/ast"
	"epic/internal/report/document"
	"epic/internal/report/figure"
	"epic/internal/report/typeset"
)

// A Format is a kind of typeset report.
type Format string

// The formats.
const (
	HTML     Format = "html"
	LaTeX    Format = "tex"
	Markdown Format = "md"
)

// FormatOf returns the format that a lower-case extension such as ".html" names, if there is one.
func FormatOf(extension string) (Format, bool) {
	switch extension {
	case ".html", ".htm":
		return HTML, true
	case ".tex":
		return LaTeX, true
	case ".md", ".markdown":
		return Markdown, true
	}
	return "", false
}

// A File is one file of a report.
type File struct {
	Path string
	Data []byte
}

// Files returns the files of the report at path: the figures that the format cannot hold itself,
// and last the report. A figure that cannot be drawn is left out, and so is an empty section.
func Files(d document.Document, format Format, path string) []File {
	r := report{Setter: typeset.NewSetter(d.Names), title: printable(d.Title), pictures: map[string]picture{}}
	drawn := figure.SVG
	if format == LaTeX {
		drawn = figure.PDF
	}
	folder, _ := filepath.Split(path) // Cleaning it would misread a ".." after a symbolic link.
	var files []File
	for _, section := range d.Sections {
		section.Blocks = slices.DeleteFunc(slices.Clone(section.Blocks), func(block document.Block) bool {
			f, ok := block.(document.Figure)
			if !ok {
				return false
			}
			data, err := figure.Render(f.Picture, drawn)
			if err != nil {
				return true
			}
			p := picture{number: len(r.pictures) + 1, file: stem(path) + "-" + f.Name + "." + string(drawn), data: data}
			if r.pictures[f.Name] = p; format != HTML {
				files = append(files, File{folder + p.file, data})
			}
			return false
		})
		if len(section.Heading) == 0 {
			section.Heading = document.Text("%s", section.Topic)
		}
		if len(section.Blocks) > 0 {
			r.sections = append(r.sections, section)
		}
	}
	switch format {
	case HTML:
		(&page{report: &r}).write()
	case LaTeX:
		(&article{report: &r}).write()
	case Markdown:
		(&markdown{report: &r}).write()
	}
	return append(files, File{path, []byte(r.String())})
}

// A report is a document that is ready to be written, and what has been written of it.
type report struct {
	strings.Builder
	typeset.Setter
	title    string
	sections []document.Section
	pictures map[string]picture // by the name of the figure
}

type picture struct {
	number int
	file   string
	data   []byte
}

func (r *report) printf(format string, args ...any) { fmt.Fprintf(r, format, args...) }

// flatten writes fractions with a slash until restore is called.
func (r *report) flatten() (restore func()) {
	usual := r.Setter
	r.Setter = usual.Flat()
	return func() { r.Setter = usual }
}

// stem returns the start of the figures' names, in characters that need no escape in TeX or in a
// link. If others had to go, a checksum keeps the figures of different reports apart.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	safe := strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '_') {
			return r
		}
		return -1
	}, name)
	if safe != name || name == "" {
		return fmt.Sprintf("%s%08x", safe, crc32.ChecksumIEEE([]byte(name)))
	}
	return safe
}

// printable replaces what is no text: control characters, those that turn the direction of
// writing, and bytes that are not UTF-8.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || unicode.Is(unicode.Noncharacter_Code_Point, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// splitHeading separates a heading from the remark in brackets at its end, as in "Jacobian (rows and columns S, I)".
func splitHeading(heading document.Line) (name, remark document.Line) {
	if len(heading) == 0 || !strings.HasSuffix(heading[len(heading)-1].Text, ")") {
		return heading, nil
	}
	before, after, found := strings.Cut(heading[0].Text, " (")
	if !found || heading[0].Math != nil {
		return heading, nil
	}
	return document.Text("%s", before), document.Text("(%s", after).Then(heading[1:])
}

func hasLabels(rows document.Rows) bool {
	return slices.ContainsFunc(rows, func(row document.Row) bool { return row.Label != "" })
}

// words sets a label or a name, which may hold a symbol such as E1.
func words(text string) document.Line { return document.Text("%s", text) }

// otherEntries says what a list of entries leaves out.
func otherEntries(m document.Matrix) document.Line {
	for _, row := range m.Entries {
		if slices.ContainsFunc(row, func(e *ast.Expr) bool { return e.IsInt(0) }) {
			return document.Text("The entries of ").Then(document.MatrixSymbol(m.Name)).Text(" that are not listed are 0.")
		}
	}
	return nil
}
