package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
	flags.StringVarP(&f.output, "output", "o", "",
		"write to `FILE`: .html, .tex or .md for a page, .json, or else text")
	flags.BoolVar(&f.force, "force", false, "let --template replace the file of -o even if it holds something else")
	flags.StringVar(&f.budget, "budget", "",
		"end the work on each claim after about this many `SECONDS`, counted in operations (default 5)")
	cmd.MarkFlagsMutuallyExclusive("template", "claim")
	cmd.MarkFlagsMutuallyExclusive("template", "json")
	cmd.MarkFlagsMutuallyExclusive("each", "template")
	cmd.MarkFlagsMutuallyExclusive("each", "json")
	return cmd
}

func (f *checkFlags) run(ctx context.Context, a *app, paths []string) error {
	switch {
	case f.template:
		return f.runTemplate(ctx, a, paths)
	case len(f.each.paths) > 0:
		return f.runEach(ctx, a, paths)
	case f.csv:
		return errors.New("--csv is for the table of --each; for the verdicts on one file there is --json")
	}
	return f.runOne(ctx, a, paths)
}

func (f *checkFlags) request(a *app, paths []string) run.CheckRequest {
	return run.CheckRequest{Input: a.input(paths), Claims: f.claims, Budget: f.budget}
}

func (f *checkFlags) runOne(ctx context.Context, a *app, paths []string) error {
	request := f.request(a, paths)
	format, err := a.reportFormat(f.output, f.json)
	if err != nil {
		return err
	}
	checked, err := run.Check(ctx, disk{}, request)
	switch {
	case err != nil:
		return err
	case len(checked.Problems) > 0:
		a.printError(checked.Problems)
	case len(checked.Report.Judgements) == 0:
		return errors.New("there is no claim to judge: name a file of claims, or give one with -e; " +
			"--template prints a file to start from")
	}
	if isTypeset(format) {
		err = a.writeTypeset(ctx, f.output, checked.Typeset(), format)
	} else {
		err = a.writePlain(ctx, f.output, checked, format == jsonReport)
	}
	if err != nil {
		return err
	}
	return exitFor(checked.Outcome())
}

// exitFor returns the error with the exit code of some verdicts, or nil if all is well.
func exitFor(outcome run.Outcome) error {
	switch outcome {
	case run.SomeMalformed:
		return &exitError{code: exitBadInput}
	case run.SomeRefuted:
		return &exitError{code: exitRefuted}
	case run.SomeOpen:
		return &exitError{code: exitUnfinished}
	default:
		return nil
	}
}

func (f *checkFlags) runTemplate(ctx context.Context, a *app, paths []string) error {
	template, err := run.Template(ctx, disk{}, a.input(paths))
	if err != nil {
		return err
	}
	return a.writeStarter(ctx, f.output, []byte(template), f.force)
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

func (f *checkFlags) runEach(ctx context.Context, a *app, paths []string) error {
	shared, following := paths[:f.each.shared], paths[f.each.shared:]
	if len(shared) == 0 {
		return errors.New("name the model before --each, as in: epic check model.epi --each homework/*.epi")
	}
	request := run.EachRequest{Shared: f.request(a, shared), Papers: slices.Concat(f.each.paths, following)}
	a.inputs = append(a.inputs, request.Paths(disk{})...)
	if err := checkOutput(f.output, a.inputs); err != nil {
		return err
	}
	format, isTable, err := f.tableFormat()
	if err != nil {
		return err
	}
	marked, err := run.CheckEach(ctx, disk{}, request)
	if err != nil {
		return err
	}
	fill := marked.WriteText
	if isTable {
		fill = func(w io.Writer) error { return marked.WriteTable(w, format) }
	}
	if err := a.write(ctx, f.output, fill); err != nil {
		return err
	}
	return exitFor(marked.Outcome())
}

// tableFormat chooses between a table for a spreadsheet and aligned text, for the rows of --each.
func (f *checkFlags) tableFormat() (format table.Format, isTable bool, err error) {
	switch extension := extensionOf(f.output); {
	case f.csv || extension == ".csv":
		return table.CSV, true, nil
	case extension == ".tsv":
		return table.TSV, true, nil
	case extension == "" || extension == ".txt":
		return format, false, nil
	default:
		return format, false, fmt.Errorf(
			"the table of --each cannot be written as %s; end the name in .csv, .tsv or .txt", extension)
	}
}
