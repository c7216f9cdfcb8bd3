package checkreport_test

import (
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/check"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/modeltest"
	"epic/internal/report/checkreport"
	"epic/internal/report/table"
	"epic/internal/symbolic/decide"
)

const model = "x' = a*x - b*x*y\ny' = b*x*y - y\n"

// report returns judgements that are made up, so that the output is known without a prover.
func report(t *testing.T) checkreport.Report {
	claim := func(line int, text string) derivation.Claim {
		return derivation.Claim{Text: "claim " + text, Pos: ast.Pos{File: "work.epi", Line: line}}
	}
	value := func(name string, x *big.Rat) decide.Assignment {
		return decide.Assignment{Name: name, Number: decide.Number{Approximate: x, Exact: ast.Number(x)}}
	}
	lesson := tutor.Lesson{Replay: true, Correct: ast.Name("b"), Remarks: []tutor.Remark{
		tutor.Say(tutor.Note, "it is read so"), tutor.Say(tutor.Right, "%s", ast.Name("b")),
	}}
	return checkreport.Report{
		Derivation: &derivation.Derivation{Model: modeltest.Model(t, model)},
		Malformed:  1,
		Judgements: []check.Judgement{
			{Claim: claim(8, "a > 0"), Verdict: check.Proved},
			{
				Claim: claim(9, "a = x"), Verdict: check.Refuted, Lesson: lesson,
				Counterexample: []decide.Assignment{value("a", big.NewRat(1, 3)), value("x", big.NewRat(1, 2))},
			},
			{Claim: claim(10, "stable"), Verdict: check.Open, Tries: 7},
		},
	}
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTextPutsTheCounterexampleBetweenAnswerAndNotes(t *testing.T) {
	const want = `work.epi
   8  proved   a > 0

   9  refuted  a = x
               right     b
               fails at  a = 1/3, x = 0.5
               note      it is read so
               try       --set a=1/3

  10  open     stable
               why       no proof, and no counterexample in 7 tries

3 claims: 1 proved, 1 refuted, 1 open; 1 error
`
	if got := written(t, report(t).WriteText); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestJSONHasACounterexampleOnlyForARefutation(t *testing.T) {
	var got struct {
		Claims  []struct{ Counterexample map[string]string }
		Summary map[string]int
	}
	if err := json.Unmarshal([]byte(written(t, report(t).WriteJSON)), &got); err != nil {
		t.Fatal(err)
	}
	if got.Claims[0].Counterexample != nil || got.Claims[1].Counterexample["a"] != "1/3" {
		t.Errorf("the claims are %v", got.Claims)
	}
	if s := got.Summary; len(s) != 5 || s["refuted"] != 1 || s["errors"] != 1 {
		t.Errorf("the summary is %v", s)
	}
}

func TestClassCountsAVacuousProofApart(t *testing.T) {
	r := report(t)
	r.Judgements[0].Vacuous = true
	class := checkreport.Class{
		{File: "work.epi", Report: r},
		{File: "lost.epi", Problem: errors.New("it is missing\nand more")},
	}
	const want = `file,claims,proved,vacuous,same-threshold,refuted,open,errors,refuted-lines,open-lines,problem
work.epi,3,0,1,0,1,1,0,9,10,
lost.epi,0,0,0,0,0,0,1,,,it is missing
`
	if got := written(t, func(w io.Writer) error { return class.WriteTable(w, table.CSV) }); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTemplateCanBeReadOnceItIsFilledIn(t *testing.T) {
	template := written(t, func(w io.Writer) error { return checkreport.WriteTemplate(w, modeltest.Model(t, model)) })
	filled := strings.NewReplacer("iff ?", "iff a > 1", "?", "0").Replace(template)
	d, problems := modeltest.Program(t, model+filled).Derivation()
	if len(problems) > 0 || len(d.Claims) != 6 {
		t.Errorf("%d claims and the problems %v in\n%s", len(d.Claims), problems, filled)
	}
}
