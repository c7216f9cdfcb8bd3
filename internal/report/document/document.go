// Package document describes a report apart from its format, and writes it as text.
package document

import (
	"fmt"

	"epic/ast"
	"epic/internal/report/figure"
)

// A Document is a title and sections.
type Document struct {
	Title    string
	Sections []Section
	// Names are those of the model, which a typeset report also sets as mathematics among words.
	Names []string
}

// A Section is blocks under a heading, which may be empty.
type Section struct {
	Heading Line
	// Topic stands in for an empty heading where the report is typeset.
	Topic  string
	Blocks []Block
}

// A Block is a Paragraph, Rows, a Matrix, an Entry, a Finding, a Table or a Figure.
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

// EqualEntries returns the columns in which a row is not zero, in groups that have the same entry,
// as all those of a total in a denominator do.
func (m Matrix) EqualEntries(row int) [][]int {
	var groups [][]int
	places := map[string]int{}
	for j, e := range m.Entries[row] {
		if e.IsInt(0) {
			continue
		}
		text := e.String()
		if _, seen := places[text]; !seen {
			places[text], groups = len(groups), append(groups, nil)
		}
		groups[places[text]] = append(groups[places[text]], j)
	}
	return groups
}

// An Entry is rows under a short name, as of one equilibrium.
type Entry struct {
	Name string
	Rows Rows
}

// A Finding is a statement, the verdict on it, and the grounds for that.
type Finding struct {
	Place     string // where the statement stands
	Verdict   string
	Tone      Tone
	Statement Line
	Rows      Rows
}

// A Tone says what kind of news a verdict is.
type Tone string

// The tones.
const (
	Good    Tone = "good"
	Bad     Tone = "bad"
	Neither Tone = "neither"
)

// A Table has a cell under each heading in each row. Only its last column may hold long text.
type Table struct {
	Headings []string
	Cells    [][]Line
}

// A Figure is a picture with a caption. Text leaves it out.
type Figure struct {
	Name    string // one lower-case word, for the name of its file
	Caption Line
	Picture figure.Figure
}

func (Finding) block()   {}
func (Table) block()     {}
func (Figure) block()    {}
func (Paragraph) block() {}
func (Rows) block()      {}
func (Matrix) block()    {}
func (Entry) block()     {}

// A Line is text with formulas in it.
type Line []Span

// A Span is a formula if Math is set, and else text. Of one that has both, a terminal shows the text.
type Span struct {
	Text  string
	Math  *ast.Expr
	Style Style
}

// A Style says what kind of text a span is.
type Style uint8

// The styles.
const (
	Prose     Style = iota // the report's own words, among which may be names and numbers
	Quoted                 // a user's words, which are shown as they are
	Code                   // what is typed into a computer, likewise
	Separator              // a comma between statements, which gets more room in print
)

// The words, as of [ast.OpWord], for notation that the model language lacks.
const (
	PlusMinus  = "±"  // ±a, or a ± b
	MatrixName = "[]" // a word that names a matrix
	Applied    = "()" // f(x)
)

// Typed returns a line of text that is shown as it was typed.
func Typed(text string) Line { return Line{{Text: text, Style: Code}} }

// Spelled returns a line of one formula, which a terminal shows as the given text.
func Spelled(text string, e *ast.Expr) Line { return Line{{Text: text, Math: e}} }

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

// Beside returns l with a separate statement after it.
func (l Line) Beside(more Line) Line { return l.Then(Line{{Text: ", ", Style: Separator}}).Then(more) }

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
		if span.Math != nil && span.Text == "" {
			text = append(text, span.Math.String()...)
		} else {
			text = append(text, span.Text...)
		}
	}
	return string(text)
}

// MatrixSymbol returns a line of a matrix's name, which looks unlike a compartment of that name.
func MatrixSymbol(name string) Line {
	return Spelled(name, ast.Named(ast.OpWord, MatrixName, ast.Named(ast.OpWord, name)))
}
