package run

import (
	"context"
	"io"
	"io/fs"
	"slices"
	"strings"

	"epic/internal/analysis/check"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/report/checkreport"
	"epic/internal/symbolic/budget"
)

// A CheckRequest asks for the verdicts on the claims that stand in a model's files.
type CheckRequest struct {
	Input  Input
	Claims []string // to judge after those in the files
	Budget string   // the seconds of exact work to allow for each claim
}

// Checked is the result of [Check].
type Checked struct {
	Report checkreport.Report
	// Problems are the points and claims that could not be read. The others have their verdicts.
	Problems source.Diagnostics

	program  *dsl.Program
	settings []string
}

// WriteText writes the verdicts for a person.
func (c *Checked) WriteText(w io.Writer) error { return c.Report.WriteText(w) }

// WriteJSON writes the verdicts for a program.
func (c *Checked) WriteJSON(w io.Writer) error { return c.Report.WriteJSON(w) }

// Typeset returns the verdicts as a page.
func (c *Checked) Typeset() Typeset { return Typeset{c.Report.Document(c.settings)} }

// Outcome sums up the verdicts.
func (c *Checked) Outcome() Outcome { return outcomeOf(c.Report, len(c.Problems) > 0) }

// An Outcome is the worst that can be said of some claims.
type Outcome int

// The outcomes, from the best to the worst.
const (
	AllHold Outcome = iota
	SomeOpen
	SomeRefuted
	SomeMalformed
)

func outcomeOf(report checkreport.Report, isMalformed bool) Outcome {
	switch {
	case isMalformed:
		return SomeMalformed
	case report.Count(check.Refuted) > 0:
		return SomeRefuted
	case report.Count(check.Open) > 0:
		return SomeOpen
	}
	return AllHold
}

// Check judges a derivation. A malformed claim is no error, but one of the result's problems.
func Check(ctx context.Context, fsys fs.FS, request CheckRequest) (*Checked, error) {
	m, err := readModel(fsys, request.Input)
	if err != nil {
		return nil, err
	}
	checker, err := request.checker(m, check.Run)
	if err != nil {
		return nil, err
	}
	checked, err := checker.checkProgram(ctx, m.program, m.files)
	if err != nil {
		return nil, err
	}
	// The warnings come last, because a name that the analysis has defined no longer deserves one.
	m.warn(checked.program.Warnings...)
	return checked, nil
}

// A checker judges derivations, all with the same settings and budget. It is safe for concurrent use.
type checker struct {
	settings   []string
	claims     []string
	limit      budget.Work
	judge      check.Judge
	glossaries glossaries
}

func (r CheckRequest) checker(m *model, judge check.Judge) (*checker, error) {
	limit, err := m.budget(r.Budget)
	if err != nil {
		return nil, err
	}
	return &checker{settings: m.settings, claims: r.Claims, limit: limit, judge: judge}, nil
}

// checkFiles judges the claims in some files, which are read as one.
func (c *checker) checkFiles(ctx context.Context, files []dsl.File) (*Checked, error) {
	program, err := dsl.Parse(files, c.settings...)
	if err != nil {
		return nil, err
	}
	return c.checkProgram(ctx, program, files)
}

// checkProgram is checkFiles for files that have been parsed. A derivation may use the names that analyze
// prints, such as R_H, without defining them. Their definitions are then added as one more file.
func (c *checker) checkProgram(ctx context.Context, program *dsl.Program, files []dsl.File) (*Checked, error) {
	derivation, problems := program.Derivation(c.claims...)
	borrowed, err := c.glossaries.borrow(ctx, program)
	if err != nil {
		return nil, err
	}
	if borrowed != nil {
		withBorrowed := append(slices.Clip(files), asFile(borrowed, program.Takes("pi")))
		if program, err = dsl.Parse(withBorrowed, c.settings...); err != nil {
			return nil, err
		}
		derivation, problems = program.Derivation(c.claims...)
		program.Model.Files = program.Model.Files[:len(files)] // Reports name only the user's files.
	}
	judgements, err := c.judge(ctx, derivation, c.limit)
	if err != nil {
		return nil, err
	}
	report := checkreport.Report{
		Derivation: derivation,
		Judgements: judgements,
		Borrowed:   borrowed,
		Malformed:  len(problems),
	}
	return &Checked{Report: report, Problems: problems, program: program, settings: c.settings}, nil
}

// Template returns a derivation about the model with blanks, for a student to fill in.
func Template(_ context.Context, fsys fs.FS, input Input) (Text, error) {
	return withModel(fsys, input, func(m *model) (Text, error) {
		var text strings.Builder
		err := checkreport.WriteTemplate(&text, m.program.Model)
		return Text(text.String()), err
	})
}
