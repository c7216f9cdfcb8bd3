package syntax

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/examples"
	"epic/internal/syntax/source"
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
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parse(text)
		if problems, ok := err.(source.Diagnostics); ok && len(problems) == 0 { //nolint:errorlint // it is never wrapped here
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
			t.Fatalf("%s\nreads back as\n%s\nnot\n%s", printed, got, want)
		}
	})
}

// FuzzFlags reads any text as each kind of flag.
func FuzzFlags(f *testing.F) {
	for _, seed := range []string{"S+I, peak(dI/dt)", "g=1/7", "I(0)=2", "given I > 0: charpoly(z) = z iff stable", "eigenvalues = [0, ?]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = parse(sis, text)
		_, _ = ParseExpr("e", text)
		p := mustParse(t, sis)
		_, _ = p.Constant("--until", text)
		_, _ = p.Adjustables("--vary", text)
		if columns, err := p.Columns("--show", text); err == nil && slices.ContainsFunc(columns, func(c Column) bool { return c.Expr == nil }) {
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
