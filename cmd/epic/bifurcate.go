package main

import (
	"context"

	"github.com/spf13/cobra"

	"epic/internal/report/figure"
	"epic/internal/run"
)

type bifurcateFlags struct {
	request run.BifurcateRequest
	json    bool
	output  string
}

func bifurcateCommand(a *app) *cobra.Command {
	var f bifurcateFlags
	cmd := &cobra.Command{
		Use:   "bifurcate MODEL… --vary NAME=LO:HI",
		Short: "Follow the equilibria as a parameter changes, and find the bifurcations",
		Long: `Follow every feasible equilibrium over the range of a parameter or an initial
value, with its stability, and find the fold, transcritical, pitchfork, Hopf and
flip points. With two --vary, map which equilibria are stable where.

Where something may have been missed, the report says so.`,
		Example: `  epic bifurcate examples/vaccine_backward.epi --vary beta=1:10
  epic bifurcate examples/delayed_logistic.epi --vary tau=0.1:3 -o hopf.svg
  epic bifurcate examples/mrsa.epi --vary beta_h=0.1:1 --vary beta_c=0.1:1 -o map.png`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.request.Vary, "vary", nil,
		"a parameter or initial value and its range, as `NAME=LO:HI`; once or twice")
	flags.BoolVar(&f.json, "json", false, "print JSON instead of the report")
	flags.StringVarP(&f.output, "output", "o", "",
		"also draw a figure in `FILE` (.svg, .png, .pdf), or write the result there (.txt, .json)")
	flags.StringArrayVar(&f.request.Show, "show", nil, "the `COMPARTMENTS` to draw, with commas between")
	flags.StringVar(&f.request.Rows, "rows", "", "the `NUMBER` of values of the second --vary (default 100)")
	addBudgetFlag(cmd, &f.request.Budget)
	return cmd
}

func (f *bifurcateFlags) run(ctx context.Context, a *app, paths []string) error {
	f.request.Input = a.input(paths)
	figurePath, reportPath, err := f.destinations(a)
	if err != nil {
		return err
	}
	result, err := run.Bifurcate(ctx, disk{}, f.request)
	if err != nil {
		return err
	}
	if figurePath != "" {
		if err := a.writeFigure(ctx, figurePath, result.Drawing()); err != nil {
			return err
		}
	}
	return a.writePlain(ctx, reportPath, result, f.json || extensionOf(reportPath) == ".json")
}

// destinations tells from the extension of -o whether it is for the figure or for the report.
func (f *bifurcateFlags) destinations(a *app) (figurePath, reportPath string, err error) {
	if isStdout(f.output) {
		return "", stdoutPath, nil
	}
	if err := checkOutput(f.output, a.inputs); err != nil {
		return "", "", err
	}
	if extension := extensionOf(f.output); extension == ".json" || extension == ".txt" {
		return "", f.output, nil
	}
	if _, err := figure.FormatOf(f.output); err != nil {
		return "", "", err
	}
	return f.output, stdoutPath, checkApart(stdoutPath, f.output)
}
