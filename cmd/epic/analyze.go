package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"epic/internal/analysis/simulate"
	"epic/internal/report/analysisreport"
	"epic/internal/run/analyze"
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
	flags.StringVarP(&f.output, "output", "o", "", "write the report to `FILE`: .html, .tex or .md with figures, or .txt or .json")
	registerBudget(cmd, &f.budget)
	return cmd
}

func (f *analyzeFlags) run(ctx context.Context, a *app, paths []string) error {
	format, err := reportFormat(f.output, f.json, paths)
	if err != nil {
		return err
	}
	program, err := a.load(paths)
	if err != nil {
		return err
	}
	limit, err := a.budget(f.budget)
	if err != nil {
		return err
	}
	a.warnAll(simulate.StartWarnings(program.Model))
	if format != textReport && format != jsonReport {
		return a.publish(ctx, f.output, format, limit)
	}
	analysis, err := analyze.Run(ctx, program.Model, limit)
	if err != nil {
		return err
	}
	return a.write(ctx, f.output, func(w io.Writer) error {
		if format == jsonReport {
			return analysisreport.WriteJSON(w, analysis)
		}
		return analysisreport.Document(analysis).WriteText(w)
	})
}
