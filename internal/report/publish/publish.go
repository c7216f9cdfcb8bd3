package publish

import (
	"bytes"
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
	figureFormat := figure.SVG
	if format == LaTeX {
		figureFormat = figure.PDF
	}
	folder, _ := filepath.Split(path) // Cleaning it would misread a ".." after a symbolic link.
	w := writer{out: new(output), setter: typeset.NewSetter(d.Names), pictures: map[string]picture{}}
	var files []File
	var sections []document.Section
	for _, section := range d.Sections {
		var blocks []document.Block
		for _, block := range section.Blocks {
			if f, ok := block.(document.Figure); ok {
				data, err := figure.Render(f.Picture, figureFormat)
				if err != nil {
					continue
				}
				name := stem(path) + "-" + f.Name + "." + string(figureFormat)
				w.pictures[f.Name] = picture{number: len(w.pictures) + 1, file: name, data: data}
				if format != HTML {
					files = append(files, File{Path: folder + name, Data: data})
				}
			}
			blocks = append(blocks, block)
		}
		section.Blocks = blocks
		if len(section.Heading) == 0 {
			section.Heading = words(section.Topic)
		}
		if len(blocks) > 0 {
			sections = append(sections, section)
		}
	}
	switch format {
	case HTML:
		page(w).write(d.Title, sections)
	case LaTeX:
		article(w).write(d.Title, sections)
	case Markdown:
		markdown(w).write(d.Title, sections)
	}
	return append(files, File{Path: path, Data: w.out.file.Bytes()})
}

// A writer is what each format needs. It is passed by value, so a method may change the setter for its own block.
type writer struct {
	out      *output
	setter   typeset.Setter
	pictures map[string]picture // by the name of the figure
}

// A picture is a figure that has been drawn.
type picture struct {
	number int // from 1, for its caption
	file   string
	data   []byte
}

// An output is the file that is being written.
type output struct{ file bytes.Buffer }

func (o *output) write(text string)                 { o.file.WriteString(text) }
func (o *output) printf(format string, args ...any) { fmt.Fprintf(&o.file, format, args...) }

// stem returns the start of the figures' names, in characters that need no escape in TeX or in a
// link. If others had to go, a checksum keeps the figures of different reports apart.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	safe := strings.Map(func(r rune) rune {
		isAlphanumeric := r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r))
		if isAlphanumeric || r == '-' || r == '_' {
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
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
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
			name := document.MatrixSymbol(m.Name)
			return document.Text("The entries of ").Then(name).Text(" that are not listed are 0.")
		}
	}
	return nil
}
