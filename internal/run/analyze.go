package run

import (
	"context"
	"io"
	"io/fs"

	"epic/internal/analysis/check"
	"epic/internal/analysis/portrait"
	"epic/internal/analysis/simulate"
	"epic/internal/model/reactions"
	"epic/internal/report/analysisreport"
	"epic/internal/report/findings"
	"epic/internal/report/fullreport"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
)

// An AnalyzeRequest asks for a model's Jacobian, R0, equilibria and their stability.
type AnalyzeRequest struct {
	Input  Input
	Budget string // the seconds of exact work to allow
}

// Analyzed is the result of [Analyze].
type Analyzed struct{ Findings *findings.Analysis }

// WriteText writes the report for a person.
func (a *Analyzed) WriteText(w io.Writer) error {
	return analysisreport.Document(a.Findings).WriteText(w)
}

// WriteJSON writes the report for a program.
func (a *Analyzed) WriteJSON(w io.Writer) error { return analysisreport.WriteJSON(w, a.Findings) }

// Analyze analyses a model. What the budget does not reach is marked as unknown in the result, and is no error.
func Analyze(ctx context.Context, fsys fs.FS, request AnalyzeRequest) (*Analyzed, error) {
	return withModel(fsys, request.Input, func(m *model) (*Analyzed, error) {
		limit, err := request.begin(m)
		if err != nil {
			return nil, err
		}
		found, err := analyze.Run(ctx, m.program.Model, limit)
		if err != nil {
			return nil, err
		}
		return &Analyzed{found}, nil
	})
}

// Report is [Analyze] for a typeset report, which also holds the model, its figures, and the verdicts on
// any claims in its files.
func Report(ctx context.Context, fsys fs.FS, request AnalyzeRequest) (Typeset, error) {
	return withModel(fsys, request.Input, func(m *model) (Typeset, error) {
		limit, err := request.begin(m)
		if err != nil {
			return Typeset{}, err
		}
		contents, err := m.reportContents(ctx, limit)
		if err != nil {
			return Typeset{}, err
		}
		if len(contents.Verdicts.Judgements) > 0 {
			m.note("%s", contents.Verdicts.Summary())
		}
		return Typeset{fullreport.Document(contents)}, nil
	})
}

// begin reads the budget, and gives the warnings about events that any run of the model would give.
func (r AnalyzeRequest) begin(m *model) (budget.Work, error) {
	limit, err := m.budget(r.Budget)
	if err != nil {
		return 0, err
	}
	m.warnOfRun(simulate.StartWarnings(m.program.Model))
	return limit, nil
}

// reportContents judges the model's claims, analyses it, and computes what its figures show.
func (m *model) reportContents(ctx context.Context, limit budget.Work) (fullreport.Contents, error) {
	contents := fullreport.Contents{
		Preface:  m.program.Preface(),
		Comment:  m.program.Comment,
		Settings: m.settings,
		Flows:    reactions.Of(m.program.Model),
	}
	checker := checker{settings: m.settings, limit: limit, judge: check.Run}
	checked, err := checker.checkFiles(ctx, m.files)
	if err != nil {
		return contents, err
	}
	if len(checked.Problems) > 0 {
		return contents, checked.Problems
	}
	contents.Verdicts = checked.Report
	if contents.Analysis, err = analyze.Run(ctx, m.program.Model, limit); err != nil {
		return contents, err
	}

	// A figure that cannot be made, as for want of a value, is left out.
	timeRequest := portrait.TimeRequest{Runs: []portrait.Run{{Model: m.program.Model}}}
	if course, err := portrait.Time(ctx, timeRequest); err == nil {
		contents.Course = course
	}
	phaseRequest := portrait.PhaseRequest{Model: m.program.Model, Analysis: portraitAnalysis(contents.Analysis)}
	if phase, err := portrait.Phase(ctx, phaseRequest); err == nil {
		contents.Phase = phase
	}
	return contents, ctx.Err()
}
