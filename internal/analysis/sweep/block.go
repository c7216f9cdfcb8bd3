package sweep

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// A Span is the rows from From up to, but without, To.
type Span struct{ From, To int64 }

// Len returns the number of rows.
func (s Span) Len() int64 { return s.To - s.From }

// A Block is some consecutive rows.
type Block struct {
	Span
	Width  int       // of a row: the values of the axes, and then the results
	Values []float64 // row after row
	Notes  []Note    // in the order of the rows, and at most one for each
	// Text is free for the caller's use. Blocks are reused, and it stays with its block.
	Text []byte
}

// Row returns the values of a row, which is counted from the start of the sweep.
func (b *Block) Row(row int64) []float64 {
	start := int(row-b.From) * b.Width
	return b.Values[start : start+b.Width]
}

// reset makes room for the rows of the block's span, in the memory of its last use.
func (b *Block) reset(width int) {
	count := int(b.Len()) * width
	b.Width = width
	b.Values = slices.Grow(b.Values[:0], count)[:count]
	b.Notes = b.Notes[:0]
}

// A Note says what is wrong with a row.
type Note struct {
	Row int64
	// Failed says that some results are NaN or infinite. Otherwise the note is a warning.
	Failed  bool
	Pos     ast.Pos
	Message string
}

func failure(pos ast.Pos, message string) *Note {
	return &Note{Failed: true, Pos: pos, Message: message}
}

// isFailure is false for a warning, and for nil, which is the note of a row that went well.
func (n *Note) isFailure() bool { return n != nil && n.Failed }

// joined returns the warning n, continued by the words of link and another note if there is one.
func (n *Note) joined(link string, other *Note) *Note {
	if other == nil {
		return n
	}
	return &Note{Pos: n.Pos, Message: n.Message + link + other.Message}
}

// An Example is a note with the values at which its row was run.
type Example struct {
	Note Note
	At   []float64
}

// maxExamples is how many failures, and how many warnings, a tally keeps. A few show the pattern, and more
// would fill the screen.
const maxExamples = 3

// A Tally counts the notes of a sweep, and keeps the first few.
type Tally struct {
	Rows, Failed, Warned int64
	Empty                int64 // the failed rows without any result
	First                []Example
}

// Add counts a block of a design with that many axes.
func (t *Tally) Add(b *Block, axes int) {
	t.Rows += b.Len()
	for _, note := range b.Notes {
		count := &t.Warned
		if note.Failed {
			count = &t.Failed
		}
		*count++
		row := b.Row(note.Row)
		if *count <= maxExamples {
			t.First = append(t.First, Example{Note: note, At: slices.Clone(row[:axes])})
		}
		if !slices.ContainsFunc(row[axes:], operator.Finite) {
			t.Empty++
		}
	}
}
