package dsl

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"epic/internal/dsl/source"
)

func parse(text string, settings ...string) (*Program, error) {
	return Parse([]File{{"m.epi", []byte(text)}}, settings...)
}

func mustParse(t testing.TB, text string, settings ...string) *Program {
	t.Helper()
	p, err := parse(text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func faultyModels(t testing.TB) []string {
	t.Helper()
	data, err := os.ReadFile("testdata/diagnostics.txt")
	if err != nil {
		t.Fatal(err)
	}
	const headingLines = 2
	return strings.Split(strings.SplitN(source.Decode(data), "\n", headingLines+1)[headingLines], "---\n")
}

func TestDiagnostics(t *testing.T) {
	for _, text := range faultyModels(t) {
		var problems source.Diagnostics
		if p, err := parse(text); err == nil {
			_, problems = p.Derivation()
			problems = append(problems, p.Warnings...)
		} else if !errors.As(err, &problems) {
			t.Fatal(err)
		}
		got := map[int][]string{}
		for _, d := range problems {
			if d.Warning {
				d.Message = "warning: " + d.Message
			}
			got[d.Pos.Line] = append(got[d.Pos.Line], fmt.Sprintf("%d: %s | %s", d.Pos.Column, d.Message, d.Fix))
		}
		for i, line := range strings.Split(text, "\n") {
			patterns := strings.Split(line, " ### ")[1:]
			if len(got[i+1]) != len(patterns) {
				t.Errorf("%s\ngot %q", line, got[i+1])
				continue
			}
			for j, pattern := range patterns {
				if !regexp.MustCompile(pattern).MatchString(got[i+1][j]) {
					t.Errorf("%s\ngot %q", line, got[i+1][j])
				}
			}
		}
	}
}

func TestBadSettings(t *testing.T) {
	for setting, want := range map[string]string{
		"beta=1":     "--set:1:1: the model has no parameter beta\n    beta=1\n    ^\n    fix: did you mean beta_h or beta_c?",
		"H=1":        "write H(0) = …",
		"Q(0)=1":     "Q is not a compartment",
		"p=2":        "outside its range: m.epi:2 assumes p < 1",
		"p=q/2":      "no parameter q",
		"p=0,5":      "write 0.5",
		"p":          `needs a name, "=" and a value`,
		"":           "nothing here to read",
		"dH/dt=1":    "only a value can be set",
		"assume p=1": "only a value can be set",
		"c[3]=1":     "out of range",
		"c=1":        "c needs an index",
	} {
		_, err := parse("dH/dt = beta_h*beta_c*p*c[1]\nassume p < 1\nc = [1, 2]", setting)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--set %s: got %v, want %s", setting, err, want)
		}
	}
}

func TestFilesThatHoldNoModel(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "no equation or flow",
		"# only a comment\na = 1":  "no equation or flow",
		"PK\x03\x04word":           "plain text",
		"\x7fELF\x02\x01\x00\x01.": "not a text file",
		"dS/dt = -\xe2*S":          "save the file as UTF-8",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestErrorsDoNotPassOnControlCharacters(t *testing.T) {
	_, err := parse("dS/dt = \x1b[2J")
	if err == nil || strings.Contains(err.Error(), "\x1b") {
		t.Errorf("got %q", err)
	}
}

func TestLimits(t *testing.T) {
	chain := func(step string) string {
		text := "dx/dt = a60\na0 = x + 1\n"
		for i := range 60 {
			text += fmt.Sprintf("a%d = %s\n", i+1, strings.ReplaceAll(step, "a", fmt.Sprint("a", i)))
		}
		return text
	}
	for name, text := range map[string]string{
		"brackets":     "dx/dt = " + strings.Repeat("(", 200_000) + "x" + strings.Repeat(")", 200_000),
		"signs":        "dx/dt = " + strings.Repeat("-", 200_000) + "x",
		"row":          "dx/dt = x" + strings.Repeat("+x", 60_000),
		"exponent":     "dx/dt = 1e999999999",
		"digits":       "dx/dt = " + strings.Repeat("7", 5000),
		"name":         "dx/dt = " + strings.Repeat("a", 5000),
		"tower":        "dx/dt = 9^9^9^9",
		"power":        "dx/dt = (x+a+b+c)^100000",
		"number":       "dx/dt = (1e900^900)^900",
		"sum":          "dx/dt = sum(i in 1..10^12: x)",
		"squares":      chain("a^2"),
		"doubling":     chain("sin(a) + cos(a)"),
		"functions":    "f(y) = y + y\ndx/dt = " + strings.Repeat("f(", 60) + "x" + strings.Repeat(")", 60),
		"compartments": "for i in 1..10^6: dS[i]/dt = 1",
		"file":         strings.Repeat(" ", source.MaxBytes+1),
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), "limit of") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
}
