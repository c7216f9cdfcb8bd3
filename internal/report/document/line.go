package document

import (
	"fmt"
	"slices"

	"epic/ast"
)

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

// Then returns l with another line after it. It leaves l as it is, so several lines may share one start.
func (l Line) Then(more Line) Line { return append(slices.Clip(l), more...) }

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
