package typeset

import (
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/report/document"
)

func parse(t *testing.T, formula string) *ast.Expr {
	t.Helper()
	p := modeltest.Program(t, "dX/dt = "+formula)
	return p.Model.Compartments[0].Rate
}

func spaceless(tex string) string { return strings.ReplaceAll(tex, " ", "") }

func TestTeX(t *testing.T) {
	for formula, want := range map[string]string{
		"beta_h/N*(N - X)*X":             `\dfrac{\beta_h}{N}\,(N-X)\,X`,
		"a*(b + c/d)/k1":                 `\dfrac{a}{k_1}\,\left(b+\dfrac{c}{d}\right)`,
		"2*(1/a)":                        `2\cdot\dfrac{1}{a}`,
		"3.43e-5*X":                      `3.43\times10^{-5}\,X`,
		"exp(-mu*t/2)":                   `\mathrm{e}^{-\mu\,t/2}`,
		"new_cases*X":                    `\mathit{new\_cases}\cdot X`,
		"X(t - tau) + X*(t - tau)":       `X(t-\tau)+X\cdot(t-\tau)`,
		"(X^a)^b":                        `(X^a)^b`,
		"abs(X) + floor(X)":              `\vert X\vert+\lfloor X\rfloor`,
		"k1 + k_1":                       `k_1+\mathtt{k\_1}`,
		"beta + β":                       `\beta+\underline{\mathtt{\beta}}`,
		"感*X":                            `\textit{\codepoint{611F}}\,X`,
		"if(X>1 or X<0 and t>=2, a, -b)": `(a\text{if}X>1\text{or}(X<0\text{and}t\ge2),\text{else}-b)`,
	} {
		if got := NewSetter(nil).Expr(parse(t, formula)).TeX(LaTeX); spaceless(got) != spaceless(want) {
			t.Errorf("%s is set as %s, want %s", formula, got, want)
		}
	}
}

func TestMathML(t *testing.T) {
	const want = `<mfrac><msubsup><mi>β</mi><mi>h</mi><mn>2</mn></msubsup><msqrt><mi>X</mi></msqrt></mfrac><mo form="infix">&lt;</mo><mn>1</mn>`
	if got := NewSetter(nil).Expr(ast.New(ast.OpLt, parse(t, "beta_h^2/sqrt(X)"), ast.Int(1))).MathML(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestMathematicsAmongWords(t *testing.T) {
	s := NewSetter([]string{"a", "rate", "beta", "S[1]", "s"})
	for _, c := range []struct {
		line document.Line
		want string
	}{
		{document.Text("R0 < 1 here, at E2"), `$R_0<1$ here, at $E_2$`},
		{document.Math(ast.Name("x")).Text(" ≈ -9.9e-5, -1 ± 0.2i"), `$x\approx-9.9\times10^{-5}$, $-1\pm0.2\,\mathrm{i}$`},
		{document.Text("a long rate for any a, beta and S[1]"), `a long rate for any $a$, $\beta$ and $S_1$`},
		{document.Text("each sum's 3rd value (see --json)"), "each sum's 3rd value (see `--json`)"},
		{document.Line{{Text: "beta < 1", Style: document.Quoted}}, `beta < 1`},
	} {
		got := ""
		for _, run := range s.Line(c.line) {
			switch {
			case run.Math != nil:
				got += "$" + spaceless(run.Math.TeX(LaTeX)) + "$"
			case run.Code:
				got += "`" + run.Text + "`"
			default:
				got += run.Text
			}
		}
		if got != c.want {
			t.Errorf("%s is set as %s, want %s", c.line, got, c.want)
		}
	}
}
