package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"epic/internal/analysis/check"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/report/checkreport"
	"epic/internal/report/publish"
	"epic/internal/report/table"
	"epic/internal/run"
)

type checkFlags struct {
	claims         []string
	json, template bool
	force, csv     bool
	each           eachFlag
	output, budget string
}

func checkCommand(a *app) *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check MODEL CLAIMS…",
		Short: "Find the slips in a hand derivation, and prove the rest",
		Long: `Judge each claim of a derivation: proved by exact algebra, refuted with values at
which it fails and the right answer, or else open.

The exit code is 2 if a claim is malformed, else 1 if one is refuted, else 3 if
one is open, and else 0.`,
		Example: `  epic check examples/mrsa.epi examples/mrsa_derivation.epi
  epic check examples/mrsa.epi examples/mrsa_derivation.epi -o verdicts.html
  epic check examples/mrsa.epi -e 'diff(dH/dt, C) = -beta_h/N*H'
  epic check examples/mrsa.epi --template -o homework.epi
  epic check examples/mrsa.epi --each homework/*.epi -o marks.csv`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVarP(&f.claims, "claim", "e", nil, "judge this `CLAIM` after those in the files (repeatable)")
	f.each.flags = flags
	flags.Var(&f.each, "each", "judge each of the `FILES` that follow by itself, and give a table with a row for each")
	flags.BoolVar(&f.csv, "csv", false, "print the table of --each as CSV")
	flags.BoolVar(&f.template, "template", false, "print a derivation with blanks to fill in")
	flags.BoolVar(&f.json, "json", false, "print JSON instead of the report")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`: .html, .tex or .md for a page, .json, or else text")
	flags.BoolVar(&f.force, "force", false, "let --template replace the file of -o even if it holds something else")
	flags.StringVar(&f.budget, "budget", "", "end the work on each claim after about this many `SECONDS`, counted in operations (default 5)")
	cmd.MarkFlagsMutuallyExclusive("template", "claim")
	cmd.MarkFlagsMutuallyExclusive("template", "json")
	cmd.MarkFlagsMutuallyExclusive("each", "template")
	cmd.MarkFlagsMutuallyExclusive("each", "json")
	return cmd
}

func (f *checkFlags) run(ctx context.Context, a *app, paths []string) error {
	if f.template {
		return f.writeTemplate(ctx, a, paths)
	}
	if f.budget != "" { // It may use the model's names.
		model := paths
		if len(f.each.paths) > 0 {
			model = paths[:f.each.shared]
		}
		var err error
		if a.program, err = dsl.Load(model, a.set...); err != nil {
			return explainAbsence(err)
		}
	}
	limit, err := a.budget(f.budget)
	if err != nil {
		return err
	}
	request := run.CheckRequest{Settings: a.set, Claims: f.claims, Budget: limit}
	if len(f.each.paths) > 0 {
		return f.runEach(ctx, a, request, paths)
	}
	if f.csv {
		return errors.New("--csv is for the table of --each; for the verdicts on one file there is --json")
	}
	a.inputs = append(a.inputs, paths...)
	if request.Files, err = dsl.ReadFiles(paths); err != nil {
		return explainAbsence(err)
	}
	format, err := formatOrText(f.output, f.json, paths)
	if err != nil {
		return err
	}
	checked, err := run.Check(ctx, request)
	if err != nil {
		return err
	}
	if len(checked.Warnings) > 0 {
		fmt.Fprintln(a.stderr, checked.Warnings)
	}
	if len(checked.Problems) > 0 {
		a.printError(checked.Problems)
	} else if len(checked.Claims) == 0 {
		return errors.New("there is no claim to judge: name a file of claims, or give one with -e; --template prints a file to start from")
	}
	if err := f.write(ctx, a, format, checked.Report); err != nil {
		return err
	}
	return exitFor(len(checked.Problems) > 0, checked.Report)
}

// exitFor returns the error with the exit code of some verdicts, or nil if all is well.
func exitFor(malformed bool, reports ...checkreport.Report) error {
	has := func(verdict check.Verdict) bool {
		return slices.ContainsFunc(reports, func(r checkreport.Report) bool { return r.Count(verdict) > 0 })
	}
	switch {
	case malformed:
		return &exitError{code: exitBadInput}
	case has(check.Refuted):
		return &exitError{code: exitRefuted}
	case has(check.Open):
		return &exitError{code: exitUnfinished}
	}
	return nil
}

func (f *checkFlags) writeTemplate(ctx context.Context, a *app, paths []string) error {
	program, err := a.load(paths)
	if err != nil {
		return err
	}
	var template bytes.Buffer
	if err := checkreport.WriteTemplate(&template, program.Model); err != nil {
		return err
	}
	return a.writeStarter(ctx, f.output, template.Bytes(), f.force)
}

func (f *checkFlags) write(ctx context.Context, a *app, format publish.Format, report checkreport.Report) error {
	switch format {
	case textReport:
		return a.write(ctx, f.output, report.WriteText)
	case jsonReport:
		return a.write(ctx, f.output, report.WriteJSON)
	}
	return a.writeTypeset(ctx, f.output, format, report.Document(a.set))
}

// eachFlag is --each. A shell puts all the files of a pattern after it, so it takes every file that follows.
type eachFlag struct {
	flags *pflag.FlagSet
	paths []string
	// shared counts the files before it, which are read with each of the others.
	shared int
}

func (e *eachFlag) String() string { return "" }

func (e *eachFlag) Type() string { return "files" }

func (e *eachFlag) Set(path string) error {
	if len(e.paths) == 0 {
		e.shared = e.flags.NArg()
	}
	e.paths = append(e.paths, path)
	return nil
}

func (f *checkFlags) runEach(ctx context.Context, a *app, request run.CheckRequest, paths []string) error {
	shared := paths[:f.each.shared]
	if len(shared) == 0 {
		return errors.New("name the model before --each, as in: epic check model.epi --each homework/*.epi")
	}
	papers := papersIn(slices.Concat(f.each.paths, paths[len(shared):]), shared)
	a.inputs = slices.Concat(shared, papers)
	if err := checkOutput(f.output, a.inputs); err != nil {
		return err
	}
	write, err := f.classWriter()
	if err != nil {
		return err
	}
	if request.Files, err = dsl.ReadFiles(shared); err != nil {
		return explainAbsence(err)
	}
	class, err := run.CheckEach(ctx, request, papers, source.ReadFile)
	if err != nil {
		return err
	}
	if err := a.write(ctx, f.output, func(w io.Writer) error { return write(class, w) }); err != nil {
		return err
	}
	var reports []checkreport.Report
	for _, paper := range class {
		reports = append(reports, paper.Report)
	}
	return exitFor(slices.ContainsFunc(class, func(p checkreport.Paper) bool { return p.Problem != nil }), reports...)
}

// papersIn returns each file once, without the shared ones. It expands a pattern that the shell did not.
func papersIn(named, shared []string) []string {
	seen := map[string]bool{}
	for _, path := range shared {
		seen[filepath.Clean(path)] = true
	}
	var papers []string
	for _, name := range named {
		paths := []string{name}
		if _, err := os.Stat(name); err != nil {
			if matches, _ := filepath.Glob(name); matches != nil { // a bad pattern is a missing file
				paths = matches
			}
		}
		for _, path := range paths {
			if !seen[filepath.Clean(path)] {
				papers, seen[filepath.Clean(path)] = append(papers, path), true
			}
		}
	}
	return papers
}

// classWriter chooses between aligned text and a table for a spreadsheet.
func (f *checkFlags) classWriter() (func(checkreport.Class, io.Writer) error, error) {
	format := table.CSV
	switch extension := extensionOf(f.output); {
	case !f.csv && (extension == "" || extension == ".txt"):
		return checkreport.Class.WriteText, nil
	case !f.csv && extension == ".tsv":
		format = table.TSV
	case !f.csv && extension != ".csv":
		return nil, fmt.Errorf("the table of --each cannot be written as %s; end the name in .csv, .tsv or .txt", extension)
	}
	return func(class checkreport.Class, w io.Writer) error { return class.WriteTable(w, format) }, nil
}
