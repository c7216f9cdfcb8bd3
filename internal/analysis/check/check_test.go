package check_test

import (
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"epic/examples"
	"epic/internal/analysis/check"
	"epic/internal/dsl"
	"epic/internal/symbolic/budget"
)

const limit = 4 * budget.Second

// TestMain collects garbage only when the heap is large. Exact algebra leaves much and keeps little,
// so the usual pace would spend a third of the time on it.
func TestMain(m *testing.M) {
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(400 << 20)
	m.Run()
}

// load reads some text after the example of the given name, if there is one.
func load(t testing.TB, example, text string) *dsl.Program {
	t.Helper()
	var files []dsl.File
	if model, err := fs.ReadFile(examples.FS, example); err == nil {
		files = append(files, dsl.File{Name: example, Data: model})
	}
	program, err := dsl.Parse(append(files, dsl.File{Name: "claims", Data: []byte(text)}))
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return program
}

// judge returns the verdicts on some text with their lessons.
func judge(t testing.TB, example, text string) []check.Judgement {
	t.Helper()
	return judgeWith(t, check.Run, example, text)
}

// verdicts is judge without the lessons, which take most of the time.
func verdicts(t testing.TB, example, text string) []check.Judgement {
	t.Helper()
	return judgeWith(t, check.Verdicts, example, text)
}

func judgeWith(t testing.TB, judge check.Judge, example, text string) []check.Judgement {
	t.Helper()
	d, problems := load(t, example, text).Derivation()
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	judgements, err := judge(t.Context(), d, limit)
	if err != nil {
		t.Fatal(err)
	}
	return judgements
}

// TestKnownAnswers judges testdata, where a comment gives the model-labelled answer to each claim.
// A file that is named after an example is about that model.
func TestKnownAnswers(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.epi")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test data", err)
	}
	labels := map[string]check.Verdict{
		"true": check.Proved, "false": check.Refuted, "same-threshold": check.SameThreshold, "open": check.Open,
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			lines := strings.Split(string(text), "\n")
			for _, j := range verdicts(t, filepath.Base(path), string(text)) {
				_, label, _ := strings.Cut(lines[j.Claim.Pos.Line-1], "# ")
				if j.Verdict != labels[strings.TrimSpace(label)] || j.Vacuous {
					t.Errorf("%s: %s (vacuous: %v), want %s", j.Claim.Text, j.Verdict, j.Vacuous, label)
				}
			}
		})
	}
}

func TestEmptyContextIsReported(t *testing.T) {
	for _, j := range judge(t, "mrsa.epi", `
		claim given beta_h < 0: R0 = 7
		claim given beta_h = 0.5 with values: R0 = 7
		claim given H > N and dH/dt > 0: stable
		claim given equilibrium and H > 0 and C > 0 with values: stable`) {
		if j.Verdict != check.Proved || !j.Vacuous {
			t.Errorf("%s: %s, vacuous: %v", j.Claim.Text, j.Verdict, j.Vacuous)
		}
	}
}

func TestWhatJumpsAtAPoleIsNotConserved(t *testing.T) {
	const (
		sis        = "I' = beta*I*(1 - I) - gamma*I\n"
		oscillator = "assume x real\nassume y real\nx' = y\ny' = -x\n"
		decay      = "assume x real\nassume y real\nx' = -a*x\ny' = -b*y\n"
	)
	for _, test := range []struct {
		model, claim string
		want         check.Verdict
	}{
		{sis, "conserved(abs(I - 1/2)/(I - 1/2))", check.Open},
		{sis, "conserved((I - 1/2)/abs(I - 1/2))", check.Open},
		{sis, "conserved(abs(I - 1/2)*(I - 1/2)^-1)", check.Open},
		{sis, "conserved((I - 1/2)/sqrt(I^2 - I + 1/4))", check.Open},
		{sis, "conserved(if(I > 1/2, 1, -1))", check.Open},
		{sis, "at I = 1/4: conserved(abs(I - 1/2)/(I - 1/2))", check.Open},
		{sis, "conserved(atan(I - 1/2) + atan(1/(I - 1/2))) or beta < 0", check.Open},
		{oscillator, "conserved(atan(y/x) + t)", check.Open},
		// No solution crosses these poles, or the quantity is the same on both sides.
		{sis, "conserved(abs(I)/I)", check.Proved},
		{sis, "conserved((I^2 - 1/4)/(I - 1/2) - I)", check.Proved},
		{oscillator, "conserved(ln(x^2 + y^2))", check.Proved},
		{decay, "given a = b: conserved(ln(x - y) + a*t)", check.Proved},
		{sis, "conserved(abs(I - 1/2)/(I - 1/2) + I)", check.Refuted},
	} {
		if j := verdicts(t, "", test.model+"claim "+test.claim)[0]; j.Verdict != test.want || j.Vacuous {
			t.Errorf("%s: %s (%v), want %s", test.claim, j.Verdict, j.Reason, test.want)
		}
	}
}

func TestCounterexampleLiesInTheSliver(t *testing.T) {
	j := judge(t, "ho.epi", "claim not (1 + 1e-30 < c/P < 1 + 2e-30)")[0]
	values := map[string]*big.Rat{}
	for _, a := range j.Counterexample {
		values[a.Name] = a.Exact.Value()
	}
	if len(values) != 2 {
		t.Fatalf("%s at %v", j.Verdict, values)
	}
	excess := new(big.Rat).Quo(values["c"], values["P"])
	scale, _ := new(big.Rat).SetString("1e30")
	excess.Mul(excess.Sub(excess, big.NewRat(1, 1)), scale)
	if excess.Cmp(big.NewRat(1, 1)) <= 0 || excess.Cmp(big.NewRat(2, 1)) >= 0 {
		t.Errorf("c/P - 1 = %s * 1e-30", excess)
	}
}

func TestSmallBudgetLeavesClaimsOpen(t *testing.T) {
	text, err := os.ReadFile("testdata/hiv.epi")
	if err != nil {
		t.Fatal(err)
	}
	d, _ := load(t, "hiv.epi", string(text)).Derivation()
	sure, _ := check.Verdicts(t.Context(), d, limit)
	open := 0
	for work := budget.Microsecond; work < 100*budget.Millisecond; work *= 3 {
		hurried, _ := check.Run(t.Context(), d, work)
		for i, j := range hurried {
			if j.Verdict == check.Open {
				open++
			} else if j.Verdict != sure[i].Verdict {
				t.Errorf("%s: %s with a budget of %d, but %s with more", j.Claim.Text, j.Verdict, work, sure[i].Verdict)
			}
		}
	}
	if open == 0 {
		t.Error("the budget had no effect")
	}
}

func BenchmarkDerivations(b *testing.B) {
	for _, name := range []string{"mrsa", "hiv_early", "hiv_therapy"} {
		text, err := fs.ReadFile(examples.FS, name+"_derivation.epi")
		if err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				judge(b, name+".epi", string(text))
			}
		})
	}
}
