package dsl

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"epic/ast"
)

func TestRates(t *testing.T) {
	for text, want := range map[string]string{
		"dH/dt = b/N*(N-C-H)*H - (d+a)*H":                            "H: b/N*(N - C - H)*H - (d + a)*H",
		"-> S : L\nS -> I : b*S*I\nI -> : g*I + m\nI -> S : r":       "S: L - b*S*I + r; I: b*S*I - (g*I + m) - r",
		"y' = 1; x'(t) = y(t); d(z)/dt = 2; dw(t)/dt = 3":            "y: 1; x: y; z: 2; w: 3",
		"dx/dt = a +\n b # remark\n - (c\n*x)":                       "x: a + b - c*x",
		"dx/dt = hill(x, 2*k)\nhill(k, x) = k/(x + k)":               "x: x/(2*k + x)",
		"dx/dt = log(x) + x**2 + x²·x⁻¹":                             "x: ln(x) + x^2 + x^2*x^(-1)",
		"dx/dt = if(0 < x ≤ 1 or x ≠ 3, 1, 0)":                       "x: if((0 < x and x <= 1) or x != 3, 1, 0)",
		"dS/dt = -b*S\ndI/dt = -2*dS/dt":                             "S: -b*S; I: -2*(-b*S)",
		"dx/dt = x(t - a - b) + x(0) + x(t - 0)":                     "x: x(t - (a + b)) + x(0) + x",
		"dx/dt = F(t - d) + F(0)\nF = x*sin(t)":                      "x: x(t - d)*sin(t - d) + x(0)*sin(0)",
		"S(t+1) = S/2\nI(t+1) = S - S(t+1)":                          "S: S/2; I: S - S/2",
		"S(t+1) = S + dS/dt\ndS = 1; dt = 2":                         "S: S + dS/dt",
		"for i in 1..n: S[i]' = if(i < n, S[i+1], i)\nn = 2":         "S[1]: S[2]; S[2]: 2",
		"for i in 1..2: S[i]' = if(i < m, 1, 0)\nm = 2":              "S[1]: if(1 < m, 1, 0); S[2]: if(2 < m, 1, 0)",
		"x' = sum(i in 1..2, j in i..2: c[i,j]) + sum(i in 1..0: x)": "x: c[1,1] + c[1,2] + c[2,2] + 0",
		"for i in 1..2, j in 1..2: S[i] -> S[j] : m*S[i]":            "S[1]: -m*S[1] + m*S[2]; S[2]: m*S[1] - m*S[2]",
		"infected -> point : claim*for":                              "infected: -claim*for; point: claim*for",
	} {
		var got []string
		for _, c := range mustParse(t, text).Model.Compartments {
			got = append(got, fmt.Sprintf("%s: %s", c.Name, c.Rate))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s\n got %s\nwant %s", text, strings.Join(got, "; "), want)
		}
	}
}

func TestConstants(t *testing.T) {
	p, err := Parse([]File{{Name: "m.epi", Data: []byte("dS/dt = -S")}})
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"0.1 + 0.2": "3/10", "2^3^2 - 8/4/2 - 3 - 2": "506", "-2^2": "-4", "2^-1*4": "2", "1/-2*4": "-2", "010": "10",
		"2.5e−1": "1/4", "mod(-7, 3)": "2", "floor(-1/2) + 10*ceil(1/2)": "9", "max(1, 3, 2) - min(5, 4)": "-1",
		"if(1 < 2 and not 2 < 1, 1, 1/0)": "1",
		"if(false or 1 != 1, 1, 2)":       "2", "sqrt(9/4)": "3/2", "cos(pi)": "-1", "floor(log10(1000))": "3",
	} {
		if got, err := p.Constant("--until", text); err != nil || got.Rat.RatString() != want {
			t.Errorf("%s = %v, %v; want %s", text, got.Rat, err, want)
		}
	}
	for _, text := range []string{"", "1/0", "ln(0)", "x", "t", "1,5", "1e400", "1e-400", "exp(1000)", "1 < 2"} {
		if got, err := p.Constant("--until", text); err == nil {
			t.Errorf("%s = %v, want an error", text, got.Float)
		}
	}
}

func TestParametersAndDefinitions(t *testing.T) {
	m := mustParse(t, "dx/dt = rho*k*x\nrho = a/r\nr = 2*s\na = 1/7\nw(t) = sin(pi*t)\nfor i in 1..2: c[i] = i/2").Model
	var got []string
	for _, p := range m.Parameters {
		got = append(got, fmt.Sprint(p.Name, " ", p.Value != nil))
	}
	for _, d := range m.Definitions {
		got = append(got, fmt.Sprint(d.Name, " = ", d.Expr))
	}
	want := "k false; a true; s false; c[1] true; c[2] true; r = 2*s; rho = a/r; w = sin(pi*t)"
	if strings.Join(got, "; ") != want {
		t.Errorf("got %s", strings.Join(got, "; "))
	}
	if !ast.Has(m.Definitions[2].Expr, ast.OpPi) {
		t.Error("pi inside sin is not the circle's")
	}
	if ast.Has(mustParse(t, "dx/dt = sin(pi)\npi = 3").Model.Compartments[0].Rate, ast.OpPi) {
		t.Error("a pi with a value is the circle's")
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "p > 0",
		"p = 0":                          "p >= 0",
		"p = -1":                         "true",
		"assume p real":                  "true",
		"assume 0 <= p < 1":              "p >= 0 and p < 1",
		"assume p < 1":                   "p > 0 and p < 1",
		"assume p < 1\nassume p real":    "p < 1",
		"assume p <= 0":                  "p <= 0",
		"assume -1/2 < p, p >= -1/2":     "p > -1/2",
		"assume p > x":                   "p > 0",
		"p = sqrt(2)^2\nassume p <= 2.0": "p > 0 and p <= 2",
	} {
		got := mustParse(t, "dx/dt = p\n"+text).Model.Parameters[0].Range.Condition(ast.Name("p")).String()
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestSettings(t *testing.T) {
	const model = "for i in 1..n: dS[i]/dt = b*c[i]*f\nn = 1\nfor i in 1..n: c[i] = 1\nf = 2*b\nS[1](0) = 1"
	p := mustParse(t, model, "n=2", "b=1", "b=1/7", "c=[3, 4]", "c[2]=5", "f=6", "S(0)=[7, 8]")
	want := "dS[1]/dt = b*c[1]*f\ndS[2]/dt = b*c[2]*f\n\nn = 2\nb = 1/7\nc[1] = 3\nc[2] = 5\nf = 6\n\nS[1](0) = 7\nS[2](0) = 8\n\nassume 2 <= n <= 2\n"
	if got := Format(p.Model); got != want {
		t.Errorf("got\n%s", got)
	}
	if len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0].Message, "definition of f") {
		t.Errorf("warnings: %v", p.Warnings)
	}
}

func TestPastedText(t *testing.T) {
	const plain = "S -> I : μ*S^2 - 1e-3\nx' = if(x <= 1, 1, 0)\n"
	const pasted = "S → I :\u00a0µ·S² – 1e−3\r\nx′ = if(x ≤ 1, 1, 0)\r\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(pasted)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{pasted, "\ufeff" + pasted, wide, wide[2:], "# caf\xe9\r" + plain} {
		if got, want := Format(mustParse(t, text).Model), Format(mustParse(t, plain).Model); got != want {
			t.Errorf("%q gives\n%s", text, got)
		}
	}
}

func TestALaterErrorShowsItsLine(t *testing.T) {
	p, err := Parse([]File{{"a.epi", []byte("dx/dt = f")}, {"b.epi", []byte("\nf = 1 + β/(x - 1)")}})
	if err != nil {
		t.Fatal(err)
	}
	divisor := p.Model.Definitions[0].Expr.Arg(1).Arg(1)
	if got, want := p.Errorf(divisor.Pos(), "zero").Error(),
		"b.epi:2:12: zero\n    f = 1 + β/(x - 1)\n               ^"; got != want {
		t.Errorf("got\n%s", got)
	}
}

func BenchmarkRow(b *testing.B) {
	const row = `for i in 1..n: dS[i]/dt = -beta*S[i]*I[i]
for i in 1..n: dI[i]/dt = beta*S[i]*I[i] - gamma*I[i] + D*(I[max(i-1, 1)] - 2*I[i] + I[min(i+1, n)])
for i in 1..n: S[i](0) = 1
for i in 1..n: I[i](0) = if(i = 1, 0.01, 0)`
	for _, compartments := range []int{2, 1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(compartments), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustParse(b, row, fmt.Sprint("n=", compartments/2))
			}
		})
	}
}

func TestTheManualsModelsReadCleanly(t *testing.T) {
	page, err := os.ReadFile("../../docs/language.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```epi(.*?)```").FindAllSubmatch(page, -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no models")
	}
	for _, block := range blocks {
		p := mustParse(t, string(block[1]))
		if _, problems := p.Derivation(); len(problems)+len(p.Warnings) > 0 {
			t.Errorf("%s%v%v", block[1], problems, p.Warnings)
		}
	}
}
