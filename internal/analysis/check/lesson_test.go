package check_test

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"epic/ast"
	"epic/examples"
	"epic/internal/analysis/check"
)

func lesson(j check.Judgement) string {
	var b strings.Builder
	for _, r := range j.Remarks {
		text := r.Text
		for _, e := range r.Formulas {
			text = strings.Replace(text, "%s", e.String(), 1)
		}
		fmt.Fprintf(&b, "%s: %s\n", r.Label, text)
	}
	return b.String()
}

func TestLessons(t *testing.T) {
	const points = "point O: x = 0, y = 0\npoint P: x = d/c, y = a/b\npoint Q: x = d/c, y = b/a\n"
	for _, test := range []struct{ example, claim, want string }{
		{"predator_prey", "jacobian = [[a - b*y, c*y], [-b*x, c*x - d]]", "slip: it is transposed"},
		{"predator_prey", "jacobian = [[c*x - d, c*y], [-b*x, a - b*y]]", "in the order y, x"},
		{"predator_prey", "jacobian = [[a - b*y, b*x], [c*y, c*x - d]]", "entry: row 1, column 2 (x by y)\nclaimed: b*x\nright: -b*x\noff by: 2*b*x\nslip: the sign is wrong"},
		{"predator_prey", "jacobian = [[a, 0]]", "this is 1 by 2"},
		{"predator_prey", "diff(dy/dt, y) = c*x + d", "the sign before d is wrong"},
		{"predator_prey", "diff(dy/dt, y) = c*y - d", "y stands where x should"},
		{"predator_prey", "diff(dy/dt, x) = y", "a factor c is missing"},
		{"predator_prey", "diff(dy/dt, x) = 2*c*y", "the factor 2 is too many"},
		{"predator_prey", "diff(dx/dt, x) = -b*y", "the term a is missing"},
		{"predator_prey", "at Q: equilibrium", "wrong: dx/dt is"},
		{"predator_prey", "equilibria = [O]", "missing: x = d/c, y = a/b"},
		{"predator_prey", "equilibria = [O, P, Q]", "Q is no equilibrium"},
		{"predator_prey", "at O: eigenvalues = [a, d]", "right: eigenvalues = [a, -d]"},
		{"predator_prey", "at P: stable", "marginal centre"},
		{"predator_prey", "conserved(c*x - d*ln(x) + b*y + a*ln(y))", "the sign before a*ln(y) is wrong"},
		{"mrsa", "diff(dH/dt, H) = beta_h/N*(N - C - H) - (d_h + a_h)", "product rule"},
		{"sirs", "diff(dI/dt, S) = beta*I/N", "N is taken for a constant"},
		{"sirs", "given I = 0 and R = 0: stable iff beta > nu", "right: stable iff beta < nu"},
		{"sirs", "given I = 0 and R = 0: det = xi*(nu - beta)", "hint: it is right for the system without R"},
		{"mrsa", "R0 = max(beta_h/d_h, beta_c/(d_c + a_c))", "model: the slip may be in the equations: this is right if dH/dt"},
		{"predator_prey", "jacobian = [a - b*y, -b*x; b*y, b*x - d]", "this is right if dy/dt has b*x*y in place of c*x*y"},
		{"predator_prey", "dx/dt = a*x - a*x*y", "a stands where b should: a*x*y should be b*x*y"},
		{"predator_prey", "at P with values: jacobian ~ [0, 0; 9.9, 0]", "entry: row 2, column 1 (y by x)"},
		{"predator_prey", "at x = sqrt(a - 1): x >= 0", "x is not real"},
		{"sirs", "with values: R0 ~ 2.4", "right: R0 ~ 2.5"},
		{"sir", "dS/dt < 0", "dS/dt <= 0 is proved"},
		{"sirs", "given I = 0 and R = 0 and R0 <= 1: stable", "given R0 < 1 as well, it is proved"},
	} {
		text := "claim " + test.claim
		if test.example == "predator_prey" {
			text = points + text
		}
		j := judge(t, test.example+".epi", text)[0]
		if got := lesson(j); j.Verdict != check.Refuted || !strings.Contains(got, test.want) {
			t.Errorf("%s: %s\n%swant %q", test.claim, j.Verdict, got, test.want)
		}
	}
}

// TestCorrectionsAreProved puts each right answer in place of the claimed one.
func TestCorrectionsAreProved(t *testing.T) {
	corrected := 0
	eachDerivation(t, func(example, text string) {
		for _, j := range judge(t, example, text) {
			subject, ok := subjectOf(j)
			if !ok {
				continue
			}
			d, problems := load(t, example, text).Derivation(subject + j.Correct.String())
			if len(problems) > 0 {
				t.Fatal(problems)
			}
			claim := d.Claims[len(d.Claims)-1]
			claim.At, claim.Given, claim.WithValues = j.Claim.At, j.Claim.Given, j.Claim.WithValues
			d.Claims = append(d.Claims[:0], claim)
			again, _ := check.Verdicts(t.Context(), d, limit)
			corrected++
			if again[0].Verdict != check.Proved {
				t.Errorf("%s is corrected to %s, which is %s", j.Claim.Text, j.Correct, again[0].Verdict)
			}
		}
	})
	if corrected < 30 {
		t.Errorf("only %d corrections were tried", corrected)
	}
}

// subjectOf returns the start of a claim that a correction completes.
func subjectOf(j check.Judgement) (string, bool) {
	s := j.Claim.Statement
	if j.Correct == nil || s.Op() != ast.OpEq && s.Op() != ast.OpIff || s.Arg(0).Name() == "equilibria" {
		return "", false
	}
	return fmt.Sprintf("%s %s ", s.Arg(0), s.Op()), true
}

func eachDerivation(t *testing.T, visit func(example, text string)) {
	for _, name := range []string{"mrsa", "hiv_early", "hiv_therapy"} {
		text, err := fs.ReadFile(examples.FS, name+"_derivation.epi")
		if err != nil {
			t.Fatal(err)
		}
		visit(name+".epi", string(text))
	}
	names := []string{"sirs", "sir", "sir_births", "predator_prey", "hiv", "discrete_sis", "lorenz", "mrsa_open"}
	for _, name := range names {
		text, err := os.ReadFile("testdata/" + name + ".epi")
		if err != nil {
			t.Fatal(err)
		}
		visit(name+".epi", string(text))
	}
}

// At I = 0, any name that makes a term zero would mend it.
func TestNoSlipRestsOnAZero(t *testing.T) {
	for _, j := range judge(t, "", `
		S' = L - beta*S*I - mu*S
		I' = beta*S*I - (g + mu)*I
		point E0: S = L/mu, I = 0
		claim at E0: jacobian[2, 1] = mu
		claim at E0: jacobian[1, 1] = -mu - beta*g
		claim at E0: jacobian[2, 2] = beta*S - g - mu + L*mu`) {
		if text := lesson(j); j.Verdict != check.Refuted || strings.Contains(text, "stands where") {
			t.Errorf("%s: %s\n%s", j.Claim.Text, j.Verdict, text)
		}
	}
}

func TestProofWarnsOfItsPoint(t *testing.T) {
	for claim, want := range map[string]string{
		"claim at S = 2*N, I = R = 0: equilibrium":   "S + I + R is not N",
		"claim at S = 0, I = N, R = 0: not unstable": "the point is no equilibrium",
	} {
		if j := judge(t, "sirs.epi", claim)[0]; j.Verdict != check.Proved || !strings.Contains(lesson(j), want) {
			t.Errorf("%s: %s\n%s", claim, j.Verdict, lesson(j))
		}
	}
}

func TestProofGivesWhereItIsDefined(t *testing.T) {
	j := judge(t, "predator_prey.epi", "claim at x = sqrt(a - 1), y = sqrt(b): x^2 + y^2 = a + b - 1")[0]
	const want = "note: this is proved where it is defined, which is where a - 1 >= 0\n"
	if j.Verdict != check.Proved || lesson(j) != want {
		t.Errorf("%s\n%s", j.Verdict, lesson(j))
	}
}
