package run

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"epic/internal/analysis/check"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/report/checkreport"
	"epic/internal/symbolic/budget"
)

// A CheckRequest asks for the verdicts on the claims in some files, which are read as one.
type CheckRequest struct {
	Files    []dsl.File
	Settings []string    // values in place of those in the files
	Claims   []string    // to judge after those in the files
	Budget   budget.Work // for each claim
}

// Checked is the outcome of a check.
type Checked struct {
	checkreport.Report
	program  *dsl.Program
	Warnings source.Diagnostics
	// Problems are the points and claims that could not be read. The others have their verdicts.
	Problems source.Diagnostics
}

// Check judges a derivation. Its error says that the model could not be read, or is the context's.
func Check(ctx context.Context, request CheckRequest) (*Checked, error) {
	return checkWith(ctx, request, &glossaries{}, check.Run)
}

func checkWith(ctx context.Context, request CheckRequest, known *glossaries, judge check.Judge) (*Checked, error) {
	program, err := dsl.Parse(request.Files, request.Settings...)
	if err != nil {
		return nil, err
	}
	d, problems := program.Derivation(request.Claims...)
	borrowed, err := known.borrow(ctx, program)
	if err != nil {
		return nil, err
	}
	if borrowed != nil {
		files := append(slices.Clip(request.Files), asFile(borrowed, program.Takes("pi")))
		if program, err = dsl.Parse(files, request.Settings...); err != nil {
			return nil, err
		}
		d, problems = program.Derivation(request.Claims...)
		program.Model.Files = program.Model.Files[:len(request.Files)]
	}
	judgements, err := judge(ctx, d, request.Budget)
	report := checkreport.Report{Derivation: d, Judgements: judgements, Borrowed: borrowed, Malformed: len(problems)}
	return &Checked{Report: report, program: program, Warnings: program.Warnings, Problems: problems}, err
}

// CheckEach judges each of some files by itself, together with those of the request, which must hold
// a model. A file that cannot be read has its error in its row.
func CheckEach(ctx context.Context, request CheckRequest, paths []string, read func(string) ([]byte, error)) (checkreport.Class, error) {
	shared, err := dsl.Parse(request.Files, request.Settings...)
	if err != nil {
		return nil, err
	}
	model := dynamicsOf(shared)
	class, known := make(checkreport.Class, len(paths)), &glossaries{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range paths {
		group.Go(func() error {
			class[i] = checkreport.Paper{File: path}
			data, err := read(path)
			if err == nil {
				own := request
				own.Files = append(slices.Clip(request.Files), dsl.File{Name: path, Data: data})
				err = mark(ctx, &class[i], own, known, model)
			}
			class[i].Problem = err
			return ctx.Err()
		})
	}
	return class, group.Wait()
}

// dynamicsOf returns the equations, values and assumptions of a model as text, without the definitions that no rate needs.
func dynamicsOf(program *dsl.Program) string {
	m := *program.WithoutWorking()
	inline := m.Inliner()
	m.Compartments, m.Flows, m.Definitions = slices.Clone(m.Compartments), nil, nil
	for i, c := range m.Compartments {
		m.Compartments[i].Rate = inline(c.Rate)
	}
	return dsl.Format(&m)
}

var errNoClaim = errors.New("there is no claim in this file")

// mark fills in a paper's verdicts, and returns what is wrong with its file.
func mark(ctx context.Context, paper *checkreport.Paper, request CheckRequest, known *glossaries, model string) error {
	checked, err := checkWith(ctx, request, known, check.Verdicts)
	if err != nil {
		return err
	}
	paper.Report, paper.ChangesModel = checked.Report, dynamicsOf(checked.program) != model
	switch {
	case len(checked.Problems) > 0:
		return checked.Problems
	case len(checked.Judgements) == 0:
		return errNoClaim
	}
	return nil
}
