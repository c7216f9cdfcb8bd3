package source

import (
	"fmt"
	"strings"
	"unicode"

	"epic/ast"
	"epic/internal/phrase"
)

// A Diagnostic is an error or a warning about one place in a file.
type Diagnostic struct {
	Pos     ast.Pos
	Message string // what is wrong
	Fix     string // what to do about it, if that is known
	Line    string // the text of the line at Pos
	Warning bool   // whether the model can be used all the same
}

// Errorf returns an error at pos.
func Errorf(pos ast.Pos, format string, args ...any) *Diagnostic {
	return &Diagnostic{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// WithFix sets the fix and returns d.
func (d *Diagnostic) WithFix(format string, args ...any) *Diagnostic {
	d.Fix = fmt.Sprintf(format, args...)
	return d
}

// Error returns the place and the message, then the line with a marker, then the fix.
func (d Diagnostic) Error() string {
	var b strings.Builder
	switch {
	case d.Pos.Line > 0:
		b.WriteString(phrase.Printable(d.Pos.String()) + ": ")
	case d.Pos.File != "":
		b.WriteString(phrase.Printable(d.Pos.File) + ": ")
	}
	if d.Warning {
		b.WriteString("warning: ")
	}
	b.WriteString(phrase.Printable(d.Message))
	if d.Line != "" {
		line, indent := excerpt(d.Line, d.Pos.Column)
		fmt.Fprintf(&b, "\n    %s\n    %s^", line, strings.Repeat(" ", indent))
	}
	if d.Fix != "" {
		b.WriteString("\n    fix: " + phrase.Printable(d.Fix))
	}
	return b.String()
}

// excerpt returns the part of a line around a column, and the width of what stands before that column.
func excerpt(line string, column int) (text string, indent int) {
	// A long line is cut to the width of a terminal, with room left for what follows the marker.
	const maxBefore, maxWidth = 80, 120
	runes := []rune(line)
	at := min(max(column-1, 0), len(runes))
	before, after := runes[:at], runes[at:]
	if len(runes) > maxWidth && len(before) > maxBefore {
		before = append([]rune("…"), before[len(before)-maxBefore:]...)
	}
	if room := maxWidth - len(before); len(after) > room {
		after = append(after[:room:room], '…')
	}
	for _, r := range before {
		if !unicode.Is(unicode.Mn, r) { // a combining accent takes no room
			indent++
		}
	}
	return strings.TrimRight(phrase.Printable(string(before)+string(after)), " "), indent
}

// Diagnostics are problems in the order of their places.
type Diagnostics []Diagnostic

// Error returns the full text of each diagnostic, with no line end after the last.
func (ds Diagnostics) Error() string {
	const shown = 50 // more would scroll the first, which matter most, out of sight
	var texts []string
	for _, d := range ds[:min(len(ds), shown)] {
		texts = append(texts, d.Error())
	}
	if len(ds) > shown {
		texts = append(texts, fmt.Sprintf("and %d more", len(ds)-shown))
	}
	return strings.Join(texts, "\n")
}
