package fullreport

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/modeltest"
	"epic/internal/report/checkreport"
	"epic/internal/report/findings"
)

// contents returns a model of which nothing was found out. Line 2 of it has a comment.
func contents(t *testing.T, model string) Contents {
	t.Helper()
	return Contents{
		Analysis: &findings.Analysis{Model: modeltest.Model(t, model), NoR0: errors.New("it was not sought")},
		Verdicts: checkreport.Report{Derivation: new(derivation.Derivation)},
		Comment:  func(pos ast.Pos) string { return map[int]string{2: "a note"}[pos.Line] },
	}
}

func text(t *testing.T, c Contents) string {
	t.Helper()
	var out strings.Builder
	if err := Document(c).WriteText(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTheModelIsRestatedBeforeItsAnalysis(t *testing.T) {
	c := contents(t, "x' = -a*p*x\np = 1/4\na = 2; assume 0 <= p < 1\nevery 7: x = x/2")
	c.Preface, c.Settings = []string{"Decay,", "in short."}, []string{"a=2"}
	const want = `
Model
  Decay, in short.
  equations  dx/dt = -a*p*x
  events     every 7: x becomes x/2

Parameters and initial values
  Set for this report, in place of what the file says: a=2.
  Parameter  Value  Range   Note
  p          1/4    [0, 1)  a note
  a          2      > 0
  Compartment  Initial value  Range
  x            none given     ≥ 0
`
	got := text(t, c)
	if _, analysis, found := strings.Cut(got, want); !found || !strings.Contains(analysis, "it was not sought") {
		t.Errorf("got\n%s", got)
	}
	if names := Document(c).Names; !slices.Equal(names, []string{"x", "a", "p"}) {
		t.Errorf("the names are %q", names)
	}
}

func TestLongListsEnd(t *testing.T) {
	got := text(t, contents(t, "for i in 1..203: x[i]' = -x[i]"))
	if strings.Count(got, "… and 3 more") != 2 || strings.Contains(got, "x[201]") {
		t.Errorf("the equations and the initial values should both end after 200 lines:\n%s", got)
	}
}
