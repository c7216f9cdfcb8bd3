package checkreport

import (
	"io"

	"epic/internal/analysis/check"
	"epic/internal/report/jsonout"
)

type jsonReport struct {
	Schema  int            `json:"schema"`
	Claims  []jsonClaim    `json:"claims"`
	Summary map[string]int `json:"summary"`
	// Borrowed gives the formula of each name that is taken from the analysis, or null for a root.
	Borrowed map[string]*string `json:"borrowed,omitempty"`
}

type jsonClaim struct {
	File           string            `json:"file"`
	Line           int               `json:"line"`
	Text           string            `json:"text"`
	Verdict        check.Verdict     `json:"verdict"`
	Correct        *string           `json:"correct"`
	Counterexample map[string]string `json:"counterexample"`
	Vacuous        bool              `json:"vacuous"`
	Tries          int               `json:"tries"`
	Remarks        []jsonRemark      `json:"remarks"`
}

type jsonRemark struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// WriteJSON writes the report for a program.
func (r Report) WriteJSON(w io.Writer) error {
	report := jsonReport{Schema: 1, Claims: []jsonClaim{}, Summary: map[string]int{"errors": r.Malformed}}
	report.Borrowed = map[string]*string{}
	for _, d := range r.Borrowed {
		report.Borrowed[d.Name] = nil
		if d.Expr != nil {
			report.Borrowed[d.Name] = new(d.Expr.String())
		}
	}
	for _, verdict := range verdicts {
		report.Summary[string(verdict)] = r.Count(verdict)
	}
	for _, j := range r.Judgements {
		c := jsonClaim{
			File: j.Claim.Pos.File, Line: j.Claim.Pos.Line, Text: j.Claim.Text, Verdict: j.Verdict,
			Vacuous: j.Vacuous, Tries: j.Tries, Remarks: []jsonRemark{},
		}
		if j.Correct != nil {
			c.Correct = new(j.Correct.String())
		}
		if j.Verdict == check.Refuted { // It is null for any other verdict, and empty if no name is free.
			c.Counterexample = map[string]string{}
		}
		for _, a := range j.Counterexample {
			c.Counterexample[a.Name] = value(a.Number)
		}
		for _, row := range rows(j) {
			c.Remarks = append(c.Remarks, jsonRemark{row.Label, row.Lines[0].String()})
		}
		report.Claims = append(report.Claims, c)
	}
	return jsonout.Write(w, report)
}
