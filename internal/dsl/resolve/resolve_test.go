package resolve_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"epic/internal/dsl/grammar"
	"epic/internal/dsl/resolve"
	"epic/internal/dsl/source"
)

func resolveText(text string) (*resolve.Resolver, source.Diagnostics) {
	return resolve.Model([]string{"m"}, grammar.Parse("m", text, 1), nil)
}

func mustResolve(t *testing.T, text string) *resolve.Resolver {
	t.Helper()
	r, problems := resolveText(text)
	if r == nil {
		t.Fatal(problems)
	}
	return r
}

// messages returns the line and the message of each problem.
func messages(problems source.Diagnostics) []string {
	var all []string
	for _, d := range problems {
		all = append(all, fmt.Sprintf("%d: %s", d.Pos.Line, d.Message))
	}
	return all
}

func TestTheOrderOfStatementsDoesNotMatter(t *testing.T) {
	lines := []string{"for i in 1..n: dS[i]/dt = -force*S[i]", "force = k*N", "N = sum(i in 1..n: S[i])", "n = 2"}
	for range 2 {
		for range lines {
			m := mustResolve(t, strings.Join(lines, "\n")).Model()
			var got []string
			for _, d := range m.Definitions {
				got = append(got, d.Name+" = "+d.Expr.String())
			}
			if want := []string{"N = S[1] + S[2]", "force = k*N"}; !slices.Equal(got, want) {
				t.Errorf("%q: got the definitions %q", lines, got)
			}
			lines = append(lines[1:], lines[0])
		}
		slices.Reverse(lines)
	}
}

func TestWhatIsWrittenOut(t *testing.T) {
	for text, want := range map[string]string{
		"dx/dt = f(x, 2); f(k, x) = k/(x + k)":                "x/(2 + x)",
		"x -> y : a*x; -> x : b; y -> x : c*y":                "-a*x + b + c*y",
		"dx/dt = g(t - tau); g = k*x*t":                       "k*x(t - tau)*(t - tau)",
		"dx/dt = N(0); N = x + c":                             "x(0) + c",
		"dx/dt = 2*dy/dt; dy/dt = k":                          "2*k",
		"x(t+1) = y(t+1); y(t+1) = k*y":                       "k*y",
		"dx/dt = sum(i in 1..0: x)":                           "0",
		"for i in 1..2: dx[i]/dt = if(i > 1, x[i-1], x[i+1])": "x[2]",
	} {
		if got := mustResolve(t, text).Model().Compartments[0].Rate.String(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAStructuralParameterKeepsItsValue(t *testing.T) {
	r := mustResolve(t, "for i in 1..n: dx[i]/dt = k\nn = 2*m; m = 1; k = 1")
	for name, isAdjustable := range map[string]bool{"m": false, "k": true} {
		items, _ := grammar.ParseList("--vary", name, 1)
		if _, problems := r.Adjustables(items); (len(problems) == 0) != isAdjustable {
			t.Errorf("varying %s gives %v", name, problems)
		}
	}
}

func TestEachCauseGivesOneError(t *testing.T) {
	squares := "dx/dt = a0\na40 = x\n"
	for i := range 40 {
		squares += fmt.Sprintf("a%d = a%d*a%[2]d\n", i, i+1)
	}
	for text, want := range map[string][]string{
		"dx/dt = a\na = b\nb = a":         {"2: a is given in terms of itself, through b (line 3)"},
		"dx/dt = (k\nx(0) = 1":            {"1: this ( is never closed"},
		"for i in 1..9: dx[i]/dt = i > 1": {"1: a number is needed here, but this is a condition"},
		"a = 1/0\ndx/dt = a*a\nx(0) = t": {
			"1: the value of a divides by zero", "3: an initial value cannot depend on t, which changes with time",
		},
		// a26 is x to the power 2^14, the first power of 2 above the limit.
		squares: {"29: with its definitions written out, this expression has a degree above the limit of 10000"},
	} {
		r, problems := resolveText(text)
		if got := messages(problems); r != nil || !slices.Equal(got, want) {
			t.Errorf("%.40q: got %q, want %q", text, got, want)
		}
	}
}

func TestAWarningNeedsEvidence(t *testing.T) {
	for text, want := range map[string]string{
		"dx/dt = -gama*x; gamma = 1":        "1: gama has no value, and gamma (line 1) is never used",
		"dx/dt = -gama*x":                   "",
		"dS/dt = -muS; mu = 1":              "1: muS is read as one parameter, without a value",
		"dS/dt = mu - muS*S; mu = 1":        "",
		"S -> I : b*S*I; I -> : g":          "1: this flow takes g from I even when I is empty",
		"dN/dt = r*N - h":                   "",
		"dR/dt = -g*R; R(0) = R0; R0 = 5":   "1: R0 is an initial value here, and hides the reproduction number",
		"dS/dt = -g*S; S(0) = 9/R0; R0 = 5": "",
	} {
		r, warnings := resolveText(text)
		if got := strings.Join(messages(warnings), "\n"); r == nil || got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestANameOfTheModelWinsOverAWord(t *testing.T) {
	for text, isWord := range map[string]bool{"dx/dt = -x": true, "dx/dt = -trace*x": false} {
		d, problems := mustResolve(t, text+"\nclaim trace < 0").Derivation(nil)
		if len(problems) > 0 || d.Claims[0].Statement.Arg(0).IsWord("trace") != isWord {
			t.Errorf("%s: got %+v, %v", text, d.Claims, problems)
		}
	}
}

func TestAFaultyClaimLeavesTheOthers(t *testing.T) {
	r := mustResolve(t, "dx/dt = -x; dy/dt = x\nclaim k > 0\nclaim at P: stable\npoint P: y = x + 1, x = 0")
	d, problems := r.Derivation(nil)
	if got := messages(problems); !slices.Equal(got, []string{"2: the model has no k"}) || len(d.Claims) != 1 {
		t.Fatalf("got %q and %d claims", got, len(d.Claims))
	}
	if at := d.Claims[0].At.Coordinates; at[0].Name != "x" || at[1].Name != "y" {
		t.Errorf("y is given before the x that it needs: %v", at)
	}
	if got := r.Undefined(); !slices.Equal(got, []string{"k"}) {
		t.Errorf("the undefined names are %q", got)
	}
}

func TestADefinitionWithAWordIsOnlyForClaims(t *testing.T) {
	r := mustResolve(t, "dx/dt = -x\nherd = 1 - c/R0\nclaim herd > 0")
	if m := r.Model(); len(m.Definitions)+len(m.Parameters) > 0 {
		t.Errorf("the model holds %v and %v", m.Definitions, m.Parameters)
	}
	d, problems := r.Derivation(nil)
	if len(problems) > 0 || d.Claims[0].Statement.String() != "1 - c/R0 > 0" || d.Symbols[0].Name != "c" {
		t.Errorf("got %+v, %v", d, problems)
	}
}
