package sbml_test

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/examples"
	"epic/internal/syntax"
)

func written(t *testing.T, p *syntax.Program) string {
	t.Helper()
	text, err := p.SBML("model")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// facts lists what a round trip must keep word for word.
func facts(m *ast.Model) map[string]string {
	all := map[string]string{"infection": fmt.Sprint(m.Infected, m.Infections), "assumptions": fmt.Sprint(m.Assumptions)}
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

var awkwardModels = []string{
	"βH' = -β*βH*betaH + R₀; β = 1/7; betaH = 2; R₀ = 1e-3; βH(0) = 1; population' = 1",
	"for i in 1..2: x[i]' = -c[i,1]*x[i] + x_1\nc = [[1, 2], [0.5, 4]]; x_1 = 3; assume 0 <= x_1 < 5; infected x[2]",
	"S -> I : S*I/N; N = S(0) + I(0); S(0) = 10 - I(0); I(0) = 1; -> S : mod(t, 3) + min(S, I, 1); z' = log10(S) + sqrt(I)*sin(pi*t)",
	"x' = if(t < 1, 1, if(not (t < 2 or x > 9), -x, sech(x))) - (x - 1) - 2; x(0) = -1; assume x real",
	"x' = -x/9; y' = 0; every 7: x = x + 1; when t = 7: x = 2*x; when x > 1.5: y = y + 1",
	"x' = 0; y' = 0; T = 0; when t = T: x = x + 1; when mod(t, 7) < 1: y = y + 1; when t < 3: x = 50",
	"x' = " + strings.Repeat("1 - x + ", 500) + "1",
}

func TestAwkwardModelsSurviveTheRoundTrip(t *testing.T) {
	for _, text := range awkwardModels {
		t.Run(text[:20], func(t *testing.T) { expectRoundTrip(t, text) })
	}
}

func TestWritingRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"x(t+1) = x/2":                         "discrete time",
		"x' = 1e400":                           "beyond the range",
		"x' = a; a = 1e-400":                   "beyond the range",
		"x' = 1; p = 2; every p: p = 2*p":      "period another event changes",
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
