package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"epic/internal/run"
)

type analyzeFlags struct {
	json           bool
	output, budget string
}

func analyzeCommand(a *app) *cobra.Command {
	var f analyzeFlags
	cmd := &cobra.Command{
		Use:     "analyze MODEL…",
		Aliases: []string{"analyse"},
		Short:   "Find the Jacobian, R0, the equilibria and their stability",
		Long: `Find the Jacobian, the conserved sums, R0, and every equilibrium as a formula,
with when it exists and when it is stable. If the parameters have values, solve
again at those, and follow the model from its initial values.

Where the answer is not known to be complete, the report says so.

With -o and a name that ends in .html, .tex or .md, write a typeset report that
also holds the model, its figures and the verdicts on any claims.`,
		Example: `  epic analyze examples/mrsa.epi
  epic analyze examples/mrsa.epi --set beta_h=0.6 --json
  epic analyze examples/mrsa.epi examples/mrsa_derivation.epi -o report.html
  epic analyze large.epi --budget 60`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print JSON instead of the report")
	flags.StringVarP(&f.output, "output", "o", "",
		"write the report to `FILE`: .html, .tex or .md with figures, or .txt or .json")
	addBudgetFlag(cmd, &f.budget)
	return cmd
}

func (f *analyzeFlags) run(ctx context.Context, a *app, paths []string) error {
	request := run.AnalyzeRequest{Input: a.input(paths), Budget: f.budget}
	format, err := a.reportFormat(f.output, f.json)
	if err != nil {
		return err
	}
	if extension := extensionOf(f.output); format == textReport && extension != ".txt" && extension != "" {
		return fmt.Errorf("cannot write a report to %q: its name must end in .html, .tex, .md, .txt or .json", f.output)
	}
	if isTypeset(format) {
		report, err := run.Report(ctx, disk{}, request)
		if err != nil {
			return err
		}
		return a.writeTypeset(ctx, f.output, report, format)
	}
	analyzed, err := run.Analyze(ctx, disk{}, request)
	if err != nil {
		return err
	}
	return a.writePlain(ctx, f.output, analyzed, format == jsonReport)
}
