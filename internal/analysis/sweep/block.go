package sweep

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// A Block is some consecutive rows.
type Block struct {
	Span
	Width  int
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

// A Note says what is wrong with a row.
type Note struct {
	Row int64
	// Failed says that some results are NaN or infinite. Otherwise the note is a warning.
	Failed  bool
	Pos     ast.Pos
	Message string
}

// A Remark is a note with the values at which its row was run.
type Remark struct {
	Note
	At []float64
}

// kept is how many failures, and how many warnings, a tally keeps.
const kept = 3

// A Tally counts the notes of a sweep, and keeps the first few.
type Tally struct {
	Rows, Failed, Warned int64
	Empty                int64 // the failed rows without any result
	First                []Remark
}

// Add counts a block of a design with that many axes.
func (t *Tally) Add(b *Block, axes int) {
	t.Rows += b.To - b.From
	for _, note := range b.Notes {
		row, count := b.Row(note.Row), &t.Warned
		if note.Failed {
			count = &t.Failed
		}
		if *count++; *count <= kept {
			t.First = append(t.First, Remark{note, slices.Clone(row[:axes])})
		}
		if !slices.ContainsFunc(row[axes:], operator.Finite) {
			t.Empty++
		}
	}
}
