package figure

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"epic/internal/report/figure/canvas"
)

// A Figure is something that can be drawn, such as a [Chart] or [Panels].
type Figure interface {
	draw(c *canvas.Canvas) error
}

// A Format is a kind of file, named by its extension.
type Format string

// The formats of pictures.
const (
	SVG Format = "svg" // one svg element, which may also stand inside an HTML page
	PNG Format = "png" // 300 dots an inch
	PDF Format = "pdf"
)

// FormatOf returns the format that a file's extension names.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != SVG && format != PNG && format != PDF {
		return "", fmt.Errorf("cannot write a figure to %q: its name must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

// Render returns the file of a figure.
func Render(f Figure, format Format) ([]byte, error) {
	var c canvas.Canvas
	if err := f.draw(&c); err != nil {
		return nil, err
	}
	switch format {
	case SVG:
		return c.SVG()
	case PNG:
		return c.PNG()
	case PDF:
		return c.PDF()
	}
	return nil, fmt.Errorf("unknown format of figure %q", format)
}

// Write writes the file of a figure to w, or nothing if it cannot be drawn.
func Write(w io.Writer, f Figure, format Format) error {
	file, err := Render(f, format)
	if err != nil {
		return err
	}
	_, err = w.Write(file)
	return err
}

// MissingCharacters returns the characters of a figure that only SVG can show,
// because the built-in fonts lack them.
func MissingCharacters(f Figure) string {
	var c canvas.Canvas
	if f.draw(&c) != nil {
		return ""
	}
	var missing []rune
	for _, l := range c.Labels() {
		missing = append(missing, l.Text.Missing()...)
	}
	slices.Sort(missing)
	return string(slices.Compact(missing))
}
