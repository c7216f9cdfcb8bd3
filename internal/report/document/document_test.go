package document

import (
	"strings"
	"testing"

	"epic/ast"
)

var a, b, zero = ast.Name("a"), ast.Name("b"), ast.Int(0)

func text(t *testing.T, sections ...Section) string {
	t.Helper()
	var out strings.Builder
	if err := (Document{Title: "Title", Sections: sections}).WriteText(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestBlocksAsText(t *testing.T) {
	rows := Rows{{Label: "R0", Lines: []Line{Math(ast.Div(a, b)), Text("≈ %d", 2)}}, {Label: "where"}}
	got := text(t, Section{Heading: Text("Heading"), Blocks: []Block{
		Paragraph(Text("Let ").Math(a).Beside(Spelled("bee", b))),
		rows,
		Matrix{Name: "F", Names: []string{"E", "I"}, Entries: [][]*ast.Expr{{zero, ast.Mul(a, b)}, {a, zero}}},
		Table{Headings: []string{"name", "note"}, Cells: [][]Line{{Math(a), Text("a rate")}}},
		Figure{Name: "time", Caption: Text("left out")},
		Entry{Name: "E1", Rows: rows[:1]},
	}})
	const want = `Title

Heading
  Let a, bee
  R0     a/b
         ≈ 2
  F = [ 0   a*b ]
      [ a   0   ]
  name  note
  a     a rate

  E1  R0             a/b
                     ≈ 2
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAWideMatrixBecomesAListOfItsEntries(t *testing.T) {
	long := strings.Repeat("x", 60)
	x := ast.Name(long)
	m := Matrix{Name: "V", Names: []string{"E", "I"}, Entries: [][]*ast.Expr{{x, x}, {zero, a}}}
	want := "Title\n\nV[E, E] = V[E, I] = " + long + "\nV[I, I] = a\n"
	if got := text(t, Section{Blocks: []Block{m}}); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestLinesBreakBeforeATermAndOutsideBrackets(t *testing.T) {
	start := strings.Repeat("x", Width-10)
	if got, want := Wrap("", start+" + (a + b + c + d)"), start+"\n    + (a + b + c + d)\n"; got != want {
		t.Errorf("got\n%s", got)
	}
	if got, want := Wrap("", start+start), start+start[:10]+"\n    "+start[10:]+"\n"; got != want {
		t.Errorf("a word without a break gives\n%s", got)
	}
}

func TestLinesThatShareAStartStayApart(t *testing.T) {
	start := Text("a").Text("b").Text("c")
	one, other := start.Text("1"), start.Text("2")
	if one.String() != "abc1" || other.String() != "abc2" {
		t.Errorf("got %s and %s", one, other)
	}
}

func TestRenameChangesFormulasAndNotWords(t *testing.T) {
	line := Text("a is ").Math(a).Beside(Spelled("a*ab", ast.Mul(a, ast.Name("ab"))))
	Section{Blocks: []Block{Paragraph(line)}}.Rename(map[string]*ast.Expr{"a": b})
	if got := line.String(); got != "a is b, b*ab" {
		t.Errorf("got %q", got)
	}
}
