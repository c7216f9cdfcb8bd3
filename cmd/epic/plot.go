package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"epic/internal/run"
)

// plotFlags are the flags of all kinds of figure.
type plotFlags struct{ output, title string }

func plotCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot time|phase|flow MODEL -o FIGURE",
		Short: "Draw a time course, a phase portrait or a flow diagram",
		Long:  "Draw a figure of a model. The extension of -o picks the format: .svg, .png or .pdf.",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageError(cmd, errors.New("plot needs a kind of figure: time, phase or flow"))
			}
			err := fmt.Errorf("%q is no kind of figure; put time, phase or flow before the model", args[0])
			return usageError(cmd, err)
		},
	}
	var f plotFlags
	flags := cmd.PersistentFlags()
	flags.StringVarP(&f.output, "output", "o", "",
		"write the figure to `FILE`, or as SVG to standard output if that is -")
	flags.StringVar(&f.title, "title", "", "put `TEXT` above the figure")
	cmd.AddCommand(f.timeCommand(a), f.phaseCommand(a), f.flowCommand(a))
	return cmd
}

func (f *plotFlags) timeCommand(a *app) *cobra.Command {
	var request run.TimePlotRequest
	cmd := f.kindCommand(a, "time", func(ctx context.Context, input run.Input) error {
		request.Input, request.Title = input, f.title
		drawing, err := run.PlotTime(ctx, disk{}, request)
		if err != nil {
			return err
		}
		return a.writeFigure(ctx, f.output, drawing)
	})
	cmd.Short = "Draw compartments or expressions against time"
	cmd.Example = `  epic plot time examples/sir.epi -o sir.png
  epic plot time examples/hiv.epi --show V,T --log --until 200 -o hiv.pdf
  epic plot time examples/mrsa.epi --from C=1,H=1 --from C=2,H=98 -o runs.svg`
	flags := cmd.Flags()
	flags.StringArrayVar(&request.From, "from", nil,
		"draw a run with these initial values or parameters, as `NAME=VALUE,…`; repeatable")
	flags.StringVar(&request.Until, "until", "", "end at time `T` (default: soon after the model settles)")
	flags.StringArrayVar(&request.Show, "show", nil, "draw these expressions in place of the compartments, as `EXPR,…`")
	flags.BoolVar(&request.Log, "log", false, "use a logarithmic scale")
	return cmd
}

func (f *plotFlags) phaseCommand(a *app) *cobra.Command {
	var request run.PhasePlotRequest
	cmd := f.kindCommand(a, "phase", func(ctx context.Context, input run.Input) error {
		request.Input, request.Title = input, f.title
		drawing, err := run.PlotPhase(ctx, disk{}, request)
		if err != nil {
			return err
		}
		return a.writeFigure(ctx, f.output, drawing)
	})
	cmd.Short = "Draw a phase portrait, or the slope field of one compartment"
	cmd.Example = `  epic plot phase examples/mrsa.epi -o mrsa.png
  epic plot phase examples/sir.epi --x S=0:800 --y I --from S=400,I=1 --from S=700,I=1 -o sir.pdf`
	flags := cmd.Flags()
	flags.StringVar(&request.X, "x", "", "the compartment across, or t, as `NAME[=LO:HI]`")
	flags.StringVar(&request.Y, "y", "", "the compartment upwards, as `NAME[=LO:HI]`")
	flags.StringArrayVar(&request.From, "from", nil,
		"draw the trajectory from these initial values, as `NAME=VALUE,…`; repeatable")
	flags.StringVar(&request.Until, "until", "", "end those trajectories at time `T` (default: at their goal)")
	return cmd
}

func (f *plotFlags) flowCommand(a *app) *cobra.Command {
	cmd := f.kindCommand(a, "flow", func(ctx context.Context, input run.Input) error {
		diagram, err := run.PlotFlow(ctx, disk{}, run.FlowPlotRequest{Input: input, Title: f.title})
		if err != nil {
			return err
		}
		if isDOT(f.output) {
			return a.write(ctx, f.output, diagram.WriteDOT)
		}
		drawing, err := diagram.Drawing()
		if err != nil {
			return err
		}
		return a.writeFigure(ctx, f.output, drawing)
	})
	cmd.Short = "Draw the compartments and the flows between them; also as .dot"
	cmd.Example = `  epic plot flow examples/seir.epi -o seir.svg
  epic plot flow examples/hiv.epi -o hiv.dot`
	return cmd
}

// kindCommand returns the command for one kind of figure. It calls draw once the output has been checked.
func (f *plotFlags) kindCommand(a *app, kind string, draw func(context.Context, run.Input) error) *cobra.Command {
	return &cobra.Command{
		Use:               kind + " MODEL -o FIGURE",
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if f.output == "" {
				return usageError(cmd, fmt.Errorf("plot needs a file to write, as in -o %s.svg", kind))
			}
			forGraphviz := kind == "flow" && isDOT(f.output)
			if _, err := figureFormat(f.output); err != nil && !forGraphviz {
				return err
			}
			input := a.input(paths)
			if err := checkOutput(f.output, a.inputs); err != nil {
				return err
			}
			return draw(cmd.Context(), input)
		},
	}
}

func isDOT(path string) bool { return extensionOf(path) == ".dot" || extensionOf(path) == ".gv" }
