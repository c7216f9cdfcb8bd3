package publish

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/report/document"
	"epic/internal/report/figure"
)

const hostile = `</title><script>x</script> \input{x} $a$ 5% ~^_ & [a](b) @c | #d **e** -- ` + "`f` \x00\xff\u202e ő ħ Ж 感 😀"

// everywhere returns a document with the text in every place that takes a user's, and a formula of odd names.
func everywhere(text string) document.Document {
	names := []string{"感染", "Зараж", "größe_ő", "__x_", "Α", "S[1,2]", "x\u0304", strings.Repeat("long_", 30)}
	sum := ast.Int(1)
	for _, name := range names {
		sum = ast.Div(ast.Add(ast.New(ast.OpSqrt, sum), ast.Name(name)), ast.Name("beta"))
	}
	quoted := document.Line{{Text: text, Style: document.Quoted}}
	lines := []document.Line{quoted, document.Typed(text), document.Text("%s", text), document.Math(sum)}
	rows := document.Rows{{Label: "where", Lines: lines}}
	var chart figure.Chart
	chart.Title = figure.Words(text)
	chart.Add(figure.Line{X: []float64{0, 1}, Y: []float64{0, 1}})
	cells := [][]document.Line{{document.Math(ast.Name(names[1])), quoted}}
	section := document.Section{Heading: quoted, Blocks: []document.Block{
		document.Paragraph(quoted), rows, document.Entry{Name: "E1", Rows: rows},
		document.Finding{Place: text, Verdict: "open", Tone: document.Neither, Statement: quoted, Rows: rows},
		document.Matrix{Name: "J", Names: names[:2], Entries: [][]*ast.Expr{{sum, ast.Int(0)}, {sum, sum}}},
		document.Table{Headings: []string{"Name", "Note"}, Cells: cells},
		document.Figure{Name: "time", Caption: quoted, Picture: chart},
	}}
	return document.Document{Title: text, Names: names, Sections: []document.Section{section}}
}

func written(text string, format Format) string {
	files := Files(everywhere(text), format, "report."+string(format))
	return string(files[len(files)-1].Data)
}

// elements returns the names of a page's elements in order, and fails unless they nest.
func elements(t *testing.T, page string) (names []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(regexp.MustCompile(`<(meta|wbr)[^>]*>`).ReplaceAllString(page, "")))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return names
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok {
			names = append(names, start.Name.Local)
		}
	}
}

func TestTextMakesNoHTML(t *testing.T) {
	page := written(hostile, HTML)
	if slices.Contains(elements(t, page), "script") || !strings.Contains(page, "&lt;/title&gt;&lt;script&gt;") {
		t.Error("the text did not stay text")
	}
	if links := regexp.MustCompile(`(src|href)="[^#]|url\([^d]|@import`).FindAllString(page, -1); links != nil {
		t.Errorf("the page refers to others: %q", links)
	}
}

func TestTextMakesNoLaTeX(t *testing.T) {
	const want = `\textbackslash{}input\{x\} \$a\$ 5\% \textasciitilde{}\textasciicircum{}\_ \&`
	if tex := written(hostile, LaTeX); strings.Contains(tex, `\input`) || !strings.Contains(tex, want) {
		t.Errorf("the text did not stay text:\n%s", tex)
	}
}

func TestTextMakesNoMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"<b> [a](b) | *c* `d` &lt;": "\\<b\\> \\[a\\](b) \\| \\*c\\* \\`d\\` \\&lt;",
		"$a$ @b http://c":           `<span>$</span>a<span>$</span> <span>@</span>b http\://c`,
		"1. a":                      `1\. a`,
		"    ---":                   `\---`,
		"0.5 a":                     `0.5 a`,
	} {
		if got := written(text, Markdown); !strings.Contains(got, "\n\n"+want+"\n\n") {
			t.Errorf("no paragraph %s in\n%s", want, got)
		}
	}
}

func TestLaTeXCompilesWithinItsMargins(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	dir := t.TempDir()
	d := everywhere(hostile)
	finding := d.Sections[0].Blocks[3].(document.Finding)
	finding.Place = "line 1"
	d.Sections[0].Blocks[3] = finding
	for _, file := range Files(d, LaTeX, filepath.Join(dir, "report.tex")) {
		if err := os.WriteFile(file.Path, file.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex")
	cmd.Dir = dir
	if log, err := cmd.Output(); err != nil || strings.Contains(string(log), "Overfull") {
		t.Errorf("%v\n%s", err, log)
	}
}

func TestFigureFiles(t *testing.T) {
	paths := func(d document.Document, format Format, path string) (all []string) {
		for _, file := range Files(d, format, path) {
			all = append(all, filepath.ToSlash(file.Path))
		}
		return all
	}
	d := everywhere("a")
	if got := paths(d, LaTeX, "out/r.tex"); !slices.Equal(got, []string{"out/r-time.pdf", "out/r.tex"}) {
		t.Errorf("LaTeX has the files %q", got)
	}
	first, second := paths(d, Markdown, "отчёт %.md")[0], paths(d, Markdown, "модель %.md")[0]
	if first == second || !regexp.MustCompile(`^\w+-time\.svg$`).MatchString(first) {
		t.Errorf("two reports have the figures %q and %q", first, second)
	}
	empty := document.Figure{Name: "time", Picture: figure.Panels{}}
	d.Sections = []document.Section{{Topic: "Figures", Blocks: []document.Block{empty}}}
	if files := Files(d, Markdown, "r.md"); len(files) != 1 || string(files[0].Data) != "# a\n" {
		t.Errorf("a figure that cannot be drawn left %q", files)
	}
}
