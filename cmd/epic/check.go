package main

import (
	"bytes"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"epic/internal/analysis/check"
	"epic/internal/derivation"
	"epic/internal/report/checkreport"
	"epic/internal/report/publish"
)

type checkFlags struct {
	claims         []string
	json, template bool
	force          bool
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
  epic check examples/mrsa.epi --template -o homework.epi`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVarP(&f.claims, "claim", "e", nil, "judge this `CLAIM` after those in the files (repeatable)")
	flags.BoolVar(&f.template, "template", false, "print a derivation with blanks to fill in")
	flags.BoolVar(&f.json, "json", false, "print JSON instead of the report")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`: .html, .tex or .md for a page, .json, or else text")
	flags.BoolVar(&f.force, "force", false, "let --template replace the file of -o even if it holds something else")
	flags.StringVar(&f.budget, "budget", "", "end the work on each claim after about this many `SECONDS`, counted in operations (default 5)")
	cmd.MarkFlagsMutuallyExclusive("template", "claim")
	cmd.MarkFlagsMutuallyExclusive("template", "json")
	return cmd
}

func (f *checkFlags) run(ctx context.Context, a *app, paths []string) error {
	program, err := a.load(paths)
	if err != nil {
		return err
	}
	if f.template {
		var template bytes.Buffer
		if err := checkreport.WriteTemplate(&template, program.Model); err != nil {
			return err
		}
		return a.writeStarter(ctx, f.output, template.Bytes(), f.force)
	}
	format, err := formatOrText(f.output, f.json, paths)
	if err != nil {
		return err
	}
	limit, err := a.budget(f.budget)
	if err != nil {
		return err
	}
	d, problems := program.Derivation(f.claims...)
	if len(problems) > 0 {
		a.printError(problems)
	} else if len(d.Claims) == 0 {
		return errors.New("there is no claim to judge: name a file of claims, or give one with -e; --template prints a file to start from")
	}
	judgements, err := check.Run(ctx, d, limit)
	if err != nil {
		return err
	}
	report := checkreport.Report{Model: program.Model, Judgements: judgements, Malformed: len(problems)}
	if err := f.write(ctx, a, format, report, d); err != nil {
		return err
	}
	switch {
	case len(problems) > 0:
		return &exitError{code: exitBadInput}
	case report.Count(check.Refuted) > 0:
		return &exitError{code: exitRefuted}
	case report.Count(check.Open) > 0:
		return &exitError{code: exitUnfinished}
	}
	return nil
}

func (f *checkFlags) write(
	ctx context.Context, a *app, format publish.Format, report checkreport.Report, d *derivation.Derivation,
) error {
	switch format {
	case textReport:
		return a.write(ctx, f.output, report.WriteText)
	case jsonReport:
		return a.write(ctx, f.output, report.WriteJSON)
	}
	return a.writeTypeset(ctx, f.output, format, report.Document(d, a.set))
}
