// Package document describes a report apart from its format, and writes it as text.
package document

import (
	"fmt"

	"epic/ast"
)

// A Document is a title and sections.
type Document struct {
	Title    string
	Sections []Section
}

// A Section is blocks under a heading, which may be empty.
type Section struct {
	Heading Line
	Blocks  []Block
}

// A Block is a Paragraph, Rows, a Matrix or an Entry.
type Block interface{ block() }

// A Paragraph is running text.
type Paragraph Line

// Rows are lines with labels in a column before them.
type Rows []Row

// A Row is one or more lines with a label, which may be empty.
type Row struct {
	Label string
	Lines []Line
}

// A Matrix has the same names for its rows and its columns.
type Matrix struct {
	Name    string
	Names   []string
	Entries [][]*ast.Expr
}

// An Entry is rows under a short name, as of one equilibrium.
type Entry struct {
	Name string
	Rows Rows
}

func (Paragraph) block() {}
func (Rows) block()      {}
func (Matrix) block()    {}
func (Entry) block()     {}

// A Line is text with formulas in it.
type Line []Span

// A Span is a formula if Math is set, and else text.
type Span struct {
	Text string
	Math *ast.Expr
}

// Text returns a line of text alone.
func Text(format string, args ...any) Line { return Line{{Text: fmt.Sprintf(format, args...)}} }

// Math returns a line of one formula.
func Math(e *ast.Expr) Line { return Line{{Math: e}} }

// Equation returns the line name = e.
func Equation(name string, e *ast.Expr) Line { return Math(ast.New(ast.OpEq, ast.Name(name), e)) }

// Text returns l with text after it.
func (l Line) Text(format string, args ...any) Line { return l.Then(Text(format, args...)) }

// Math returns l with a formula after it.
func (l Line) Math(e *ast.Expr) Line { return l.Then(Math(e)) }

// Then returns l with another line after it.
func (l Line) Then(more Line) Line { return append(l[:len(l):len(l)], more...) }

// Join returns the lines as one, with the separator between them.
func Join(lines []Line, separator string) Line {
	var joined Line
	for i, line := range lines {
		if i > 0 {
			joined = append(joined, Span{Text: separator})
		}
		joined = append(joined, line...)
	}
	return joined
}

// String returns l as plain text.
func (l Line) String() string {
	var text []byte
	for _, span := range l {
		if span.Math != nil {
			text = append(text, span.Math.String()...)
		} else {
			text = append(text, span.Text...)
		}
	}
	return string(text)
}
