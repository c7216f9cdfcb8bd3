package dsl

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/examples"
	"epic/internal/dsl/source"
)

// describe lists all that a model holds, without the help of Format.
func describe(m *ast.Model) string {
	var lines []string
	add := func(parts ...any) { lines = append(lines, fmt.Sprintln(parts...)) }
	x := ast.Name("x")
	for i, c := range m.Compartments {
		add("compartment", i, m.Discrete, c.Name, c.Rate, c.Initial, c.Range.Condition(x))
	}
	for _, p := range m.Parameters {
		add("parameter", p.Name, p.Value, p.Range.Condition(x))
	}
	for _, d := range m.Definitions {
		add("definition", d.Name, d.Expr)
	}
	for i, f := range m.Flows {
		add("flow", i, f.From, f.To, f.Rate)
	}
	for i, e := range m.Events {
		add("event", i, e.When, e.Every, e.Changes)
	}
	add(m.Assumptions, m.Infected, m.Infections)
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// FuzzParse reads any text, and wants what it accepts to be printed and read back as the same model.
func FuzzParse(f *testing.F) {
	names, _ := fs.Glob(examples.FS, "*.epi")
	for _, name := range names {
		data, err := examples.FS.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data))
	}
	for _, text := range faultyModels(f) {
		f.Add(text)
	}
	f.Add("dx/dt = 1\nS -> I : a*S(t - 1)\ndy/dt = cos(pi*t)\nI -> R : -b\nassume y real, a < 1, b > a\nb = 2; c = -1; d = 0\ninfected I\ninfection a*S")
	f.Add("x(t+1) = f(x, 2)\nf(a, b) = a^-b\nassume -1 < x <= 1/3\nevery 2: x = 0\npoint P: x = 1\nclaim at P given R0 > 1: x(t+1) ~ 1.0")
	f.Fuzz(func(t *testing.T, text string) { readBack(t, text) })
}

func readBack(t rapid.TB, text string) {
	p, err := parse(text)
	if problems, ok := errors.AsType[source.Diagnostics](err); ok && len(problems) == 0 {
		t.Fatal("refused without a reason")
	}
	if err != nil {
		_ = err.Error()
		return
	}
	_, problems := p.Derivation()
	_ = problems.Error()
	printed := Format(p.Model)
	if len(printed) > 20_000 {
		return // written out, it may pass a limit on what is typed
	}
	again, err := parse(printed)
	if err != nil {
		t.Fatalf("%s\n%v", printed, err)
	}
	if got, want := describe(again.Model), describe(p.Model); got != want {
		t.Fatalf("%s\nreads back as\n%s\nnot\n%s", text, got, want)
	}
}

// phrases is a grammar of nearly valid models. Each of its capital letters is replaced by one of its phrases.
var phrases = map[rune][]string{
	'N': {"x", "y", "a", "b", "w", "k[1]", "pi", "dt", "da", "R0", "for", "real", "true", "sum"},
	'E': {
		"N",
		"N",
		"x",
		"a",
		"1",
		"0",
		"0.5", "t", "E + E", "E - E", "E*E", "E/E", "(E)^E", "-E", "(E)", "sin(E)", "min(E, E)",
		"if(C, E, E)", "f(E)", "N(0)", "N(t - E)", "N(t+1)", "dN/dt", "sum(i in 1..2: k[i]*E)", "k[E]", "diff(E, N)",
	},
	'C': {"E < E", "N > 0", "0 <= N < 1", "E = E", "C and C", "C or C", "not C"},
	'L': {
		"w = E",
		"b = E",
		"N = E",
		"k = [E, E]",
		"f(a) = E", "dy/dt = E", "y -> z : E", "N -> : E", "x(0) = E", "assume C", "assume N real",
		"when C: N = E",
		"every E: x = E",
		"infected N", "infection E", "point P: x = E", "claim C", "claim at P given C: C iff stable",
		"for i in 1..2: dz[i]/dt = i*E",
	},
}

func drawPhrase(t *rapid.T, pattern string, depth int) string {
	var text strings.Builder
	for _, r := range pattern {
		choices, isPhrase := phrases[r]
		if !isPhrase {
			text.WriteRune(r)
			continue
		}
		if depth <= 0 {
			choices = choices[:4] // these soon come to an end
		}
		text.WriteString(drawPhrase(t, rapid.SampledFrom(choices).Draw(t, "phrase"), depth-1))
	}
	return text.String()
}

func TestRandomModelsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			readBack(t, drawPhrase(t, rapid.SampledFrom([]string{"dx/dt = E\nL", "x -> : a\nL\nL\nL",
				"L\nx(t+1) = E"}).Draw(t, "model"), 3))
		}
	})
}

// FuzzFlags reads any text as each kind of flag.
func FuzzFlags(f *testing.F) {
	for _, seed := range []string{"S+I, peak(dI/dt)", "g=1/7", "I(0)=2", "given I > 0: charpoly(z) = z iff stable",
		"eigenvalues = [0, ?]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = parse(sis, text)
		_, _ = ParseExpr("e", text)
		p := mustParse(t, sis)
		_, _ = p.Constant("--until", text)
		_, _ = p.Adjustables("--vary", text)
		if columns, err := p.Columns("--show", text); err == nil &&
			slices.ContainsFunc(columns, func(c Column) bool { return c.Expr == nil }) {
			t.Error("a column has no expression")
		}
		if d, problems := p.Derivation(text); len(d.Claims) == 0 && len(problems) == 0 {
			t.Error("a claim was dropped without a word")
		}
	})
}

func TestFormatOfABuiltModel(t *testing.T) {
	x := ast.Name("x")
	m := &ast.Model{
		Compartments: []ast.Compartment{{Name: "x", Rate: ast.Mul(ast.New(ast.OpPi), x)}},
		Flows:        []ast.Flow{{To: "x", Rate: x}}, // does not add up to the rate
	}
	if got, want := Format(m), "dx/dt = acos(-1)*x\n\nassume x real\n"; got != want {
		t.Errorf("got\n%s", got)
	}
}
