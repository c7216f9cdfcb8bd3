package dsl

import (
	"fmt"
	"strings"
	"testing"

	"epic/ast"
)

// shape prints e with every node in brackets, and words marked with @.
func shape(e *ast.Expr) string {
	head := e.Op().String()
	switch {
	case e.Op() == ast.OpWord:
		head = "@" + e.Name()
	case e.Op() == ast.OpList:
		head = "list"
	case e.Op() == ast.OpRate:
		head = e.Name() + "'"
	case len(e.Args()) == 0:
		head = e.String()
	}
	if len(e.Args()) == 0 {
		return head
	}
	for _, arg := range e.Args() {
		head += " " + shape(arg)
	}
	return "(" + head + ")"
}

const sis = `S -> I : b*S*I
I -> S : g*I
N = S + I
g = 1/4
`

func TestClaims(t *testing.T) {
	p := mustParse(t, sis+"point E0: S = N, I = 0\nassume K real\nherd = 1 - K/R0\nsaddle = 2")
	for text, want := range map[string]string{
		"diff(dS/dt, I) = -b*S + g":         "(= (diff S' I) (+ (- (* b S)) g))",
		"2*dN/dt = (dI/dt)/S'":              "(= (* 2 N') (/ I' S'))",
		"[[1, 2], [3, K]] = jacobian":       "(= @jacobian (list (list 1 2) (list 3 K)))",
		"eigenvalues = [0, -g]":             "(= @eigenvalues (list 0 (- g)))",
		"equilibria = [E0]":                 "(= @equilibria (list E0))",
		"z^2 = charpoly(z)":                 "(= (^ z 2) (@charpoly z))",
		"det(jacobian) < trace":             "(< @det @trace)",
		"I ~ -1.50":                         "(~ I (- 1.50))",
		"conserved(S + I)":                  "(@conserved (+ S I))",
		"focus or center iff 0 < R₀ < 1":    "(iff (or @spiral @centre) (and (< 0 @R0) (< @R0 1)))",
		"herd > saddle":                     "(> (- 1 (/ K @R0)) saddle)",
		"claim at E0 with values: solution": "@solution",
	} {
		d, problems := p.Derivation(text)
		if len(problems) > 0 || len(d.Claims) != 1 {
			t.Errorf("%s: %v", text, problems)
		} else if got := shape(d.Claims[0].Statement); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	if got := len(p.Model.Parameters); got != 3 || len(p.Model.Definitions) != 1 {
		t.Errorf("what only claims use has got into the model:\n%s", Format(p.Model))
	}
}

func TestDerivation(t *testing.T) {
	d, problems := mustParse(t, sis+`assume K > g
point E1: I = N - S, S = g/b
claim S = = 1
claim at E1 given feasible and K > 1 with values: # remark
    stable
`).Derivation("I = ?", "given I = 0: equilibrium")
	if len(problems) != 2 || problems[0].Pos.Line != 7 || problems[1].Pos.String() != "-e:1:5" || len(d.Claims) != 2 {
		t.Fatalf("%d claims, and\n%v", len(d.Claims), problems)
	}
	c := d.Claims[0]
	got := fmt.Sprintln(c.At.Name, c.Given, c.WithValues, c.Pos, c.Text, d.Points[0].Coordinates[0].Name,
		d.Symbols[0].Name, d.Assumptions, d.Model.Assumptions)
	want := "E1 feasible and K > 1 true m.epi:8:1 claim at E1 given feasible and K > 1 with values: stable S K [K > g] []\n"
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestFlags(t *testing.T) {
	p := mustParse(t, sis+"n = 2\nfor i in 1..n: dx[i]/dt = 1")
	columns, err := p.Columns("--show", "S+I, max(S,I) ,dI/dt", "peak(I/N),R0,x")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range columns {
		got = append(got, c.Heading+": "+shape(c.Expr))
	}
	want := "S+I: (+ S I); max(S,I): (max S I); dI/dt: I'; peak(I/N): (@peak (/ I N)); R0: @R0; x[1]: x[1]; x[2]: x[2]"
	if strings.Join(got, "; ") != want {
		t.Errorf("got %s", strings.Join(got, "; "))
	}
	for _, text := range []string{"Q", "S,", "stable", "S > 1", "peak(peak(I))", "x[3]"} {
		if _, err := p.Columns("--show", text); err == nil {
			t.Errorf("--show %s is accepted", text)
		}
	}
	for text, want := range map[string]bool{"b, g, I(0)": true, "S": false, "N": false, "n": false, "2*b": false} {
		if _, err := p.Adjustables("--vary", text); (err == nil) != want {
			t.Errorf("--vary %s: %v", text, err)
		}
	}
	if got, err := p.Constant("--until", "10/g"); err != nil || got.Float != 40 {
		t.Errorf("10/g = %v, %v", got.Float, err)
	}
}
