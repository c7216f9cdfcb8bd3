package sbml_test

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/examples"
	"epic/internal/dsl"
)

func written(t *testing.T, p *dsl.Program) string {
	t.Helper()
	text, err := p.SBML("model")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// facts lists what a round trip must keep word for word.
func facts(m *ast.Model) map[string]string {
	all := map[string]string{"infection": fmt.Sprint(m.Infected, m.Infections),
		"assumptions": fmt.Sprint(m.Assumptions)}
	for i, c := range m.Compartments {
		all[c.Name] = fmt.Sprint(i, c.Range.Condition(ast.Name("x")), c.Initial == nil)
	}
	for _, p := range m.Parameters {
		all[p.Name] = fmt.Sprint(p.Range.Condition(ast.Name("x")), p.Value == nil)
	}
	return all
}

func expectRoundTrip(t *testing.T, text string) {
	p := load(t, text)
	back := load(t, written(t, p))
	got, want := facts(back.Model), facts(p.Model)
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if got[name] != want[name] {
			t.Errorf("%s: got %q, want %q", name, got[name], want[name])
		}
	}
	if len(back.Model.Flows) != len(p.Model.Flows) || len(back.Warnings) > len(p.Warnings) {
		t.Errorf("got\n%s\n%v", back.Translation, back.Warnings)
	}
	if slices.ContainsFunc(p.Model.Parameters, func(p ast.Parameter) bool { return p.Value == nil }) {
		return
	}
	var names []string
	for _, c := range p.Model.Compartments {
		names = append(names, c.Name)
	}
	const until = 15.5
	show := strings.Join(names, ",")
	expectNear(t, back, valuesAt(t, back, until, show), valuesAt(t, p, until, show))
}

func TestExamplesSurviveTheRoundTrip(t *testing.T) {
	files, _ := fs.Glob(examples.FS, "*.epi")
	tried := 0
	for _, file := range files {
		data, _ := examples.FS.ReadFile(file)
		if p, err := parse(string(data)); err == nil && !p.Model.Discrete { // a file of claims is no model
			tried++
			t.Run(file, func(t *testing.T) { expectRoundTrip(t, string(data)) })
		}
	}
	if tried < 20 {
		t.Errorf("only %d examples were tried", tried)
	}
}

// awkwardModels returns the texts in testdata, which .ci/sbml also has libSBML validate.
func awkwardModels(t testing.TB) []string {
	files, _ := filepath.Glob("testdata/*.epi")
	var texts []string
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(data))
	}
	return texts
}

func TestAwkwardModelsSurviveTheRoundTrip(t *testing.T) {
	longSum := "x' = " + strings.Repeat("1 - x + ", 500) + "1"
	for _, text := range append(awkwardModels(t), longSum) {
		t.Run(text[:20], func(t *testing.T) { expectRoundTrip(t, text) })
	}
}

func TestWritingRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"x(t+1) = x/2":                         "discrete time",
		"x' = 1e400":                           "beyond the range",
		"x' = a; a = 1e-400":                   "beyond the range",
		"x' = x" + strings.Repeat("/2*x", 200): "nested deeper",
	} {
		if _, err := load(t, text).SBML("model"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, want %s", text, err, want)
		}
	}
}

func TestATitleStaysText(t *testing.T) {
	text, err := load(t, "x' = 1").SBML("\"><a/>&\n\x00]]>")
	if err != nil {
		t.Fatal(err)
	}
	if got := load(t, text).Translation; !strings.HasPrefix(got, "# \"><a/>& ]]>\n") {
		t.Errorf("got\n%s", got)
	}
}
