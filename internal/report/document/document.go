package document

import (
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
	places := map[string]int{} // of the groups, by the text of their entry
	for j, e := range m.Entries[row] {
		if e.IsInt(0) {
			continue
		}
		text := e.String()
		if _, seen := places[text]; !seen {
			places[text] = len(groups)
			groups = append(groups, nil)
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
