package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/model/reactions"
	"epic/internal/report/figure"
	"epic/internal/report/figure/plots"
	"epic/internal/run"
)

// plotFlags are the flags of all kinds of figure.
type plotFlags struct {
	output, title, until string
	x, y                 string
	from, show           []string
	log                  bool
}

func plotCommand(a *app) *cobra.Command {
	plot := &cobra.Command{
		Use:   "plot time|phase|flow MODEL -o FIGURE",
		Short: "Draw a time course, a phase portrait or a flow diagram",
		Long:  "Draw a figure of a model. The extension of -o picks the format: .svg, .png or .pdf.",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageError(cmd, errors.New("plot needs a kind of figure: time, phase or flow"))
			}
			return usageError(cmd, fmt.Errorf("%q is no kind of figure; put time, phase or flow before the model", args[0]))
		},
	}
	var f plotFlags
	plot.PersistentFlags().StringVarP(&f.output, "output", "o", "", "write the figure to `FILE`, or as SVG to standard output if that is -")
	plot.PersistentFlags().StringVar(&f.title, "title", "", "put `TEXT` above the figure")
	kind := func(name, short, example string, draw func(context.Context, *dsl.Program, []string) error) *cobra.Command {
		cmd := &cobra.Command{
			Use: name + " MODEL -o FIGURE", Short: short, Example: example,
			Args: needFiles(1, "a model file"), ValidArgsFunction: completeModels(),
			RunE: func(cmd *cobra.Command, paths []string) error {
				if f.output == "" {
					return usageError(cmd, fmt.Errorf("plot needs a file to write, as in -o %s.svg", name))
				}
				if _, err := figureFormat(f.output); err != nil && (name != "flow" || !isDOT(f.output)) {
					return err
				}
				if err := checkOutput(f.output, paths); err != nil {
					return err
				}
				program, err := a.load(paths)
				if err != nil {
					return err
				}
				return draw(cmd.Context(), program, paths)
			},
		}
		plot.AddCommand(cmd)
		return cmd
	}

	course := kind("time", "Draw compartments or expressions against time", `  epic plot time examples/sir.epi -o sir.png
  epic plot time examples/hiv.epi --show V,T --log --until 200 -o hiv.pdf
  epic plot time examples/mrsa.epi --from C=1,H=1 --from C=2,H=98 -o runs.svg`,
		func(ctx context.Context, p *dsl.Program, paths []string) error {
			return a.plotTime(ctx, p, paths, f)
		})
	course.Flags().StringArrayVar(&f.from, "from", nil, "draw a run with these initial values or parameters, as `NAME=VALUE,…`; repeatable")
	course.Flags().StringVar(&f.until, "until", "", "end at time `T` (default: soon after the model settles)")
	course.Flags().StringArrayVar(&f.show, "show", nil, "draw these expressions in place of the compartments, as `EXPR,…`")
	course.Flags().BoolVar(&f.log, "log", false, "use a logarithmic scale")

	phase := kind("phase", "Draw a phase portrait, or the slope field of one compartment", `  epic plot phase examples/mrsa.epi -o mrsa.png
  epic plot phase examples/sir.epi --x S=0:800 --y I --from S=400,I=1 --from S=700,I=1 -o sir.pdf`,
		func(ctx context.Context, p *dsl.Program, paths []string) error {
			return a.plotPhase(ctx, p, paths, f)
		})
	phase.Flags().StringVar(&f.x, "x", "", "the compartment across, or t, as `NAME[=LO:HI]`")
	phase.Flags().StringVar(&f.y, "y", "", "the compartment upwards, as `NAME[=LO:HI]`")
	phase.Flags().StringArrayVar(&f.from, "from", nil, "draw the trajectory from these initial values, as `NAME=VALUE,…`; repeatable")
	phase.Flags().StringVar(&f.until, "until", "", "end those trajectories at time `T` (default: at their goal)")

	kind("flow", "Draw the compartments and the flows between them; also as .dot", `  epic plot flow examples/seir.epi -o seir.svg
  epic plot flow examples/hiv.epi -o hiv.dot`,
		func(ctx context.Context, p *dsl.Program, _ []string) error { return a.plotFlow(ctx, p.Model, f) })
	return plot
}

func (a *app) plotTime(ctx context.Context, p *dsl.Program, paths []string, f plotFlags) error {
	var request portrait.TimeRequest
	var err error
	if request.Until, err = positiveFlag(p, "--until", f.until); err != nil {
		return err
	}
	if request.Runs, err = a.plotRuns(p, paths, f.from, true); err != nil {
		return err
	}
	if request.Runs == nil {
		request.Runs = []portrait.Run{{Model: p.Model}}
	}
	columns, err := p.Columns("--show", f.show...)
	if err != nil {
		return err
	}
	for _, c := range columns {
		request.Show = append(request.Show, portrait.Quantity{Name: c.Heading, Expr: c.Expr})
	}
	if f.from == nil {
		a.noteUnstarted()
	}
	course, err := portrait.Time(ctx, request)
	if err != nil {
		return err
	}
	a.warnAll(course.Warnings)
	panels := plots.Time(course, f.log)
	panels.Title = figure.Words(f.title)
	return a.writeFigure(ctx, f.output, panels)
}

func (a *app) plotPhase(ctx context.Context, p *dsl.Program, paths []string, f plotFlags) error {
	request := portrait.PhaseRequest{Model: p.Model}
	var err error
	if request.Until, err = positiveFlag(p, "--until", f.until); err != nil {
		return err
	}
	if request.X, err = plotAxis(p, "--x", f.x); err != nil {
		return err
	}
	if request.Y, err = plotAxis(p, "--y", f.y); err != nil {
		return err
	}
	if request.Runs, err = a.plotRuns(p, paths, f.from, false); err != nil {
		return err
	}
	if f.from == nil {
		a.noteUnstarted()
	}
	if request.Analysis, err = run.AnalyzeForPortrait(ctx, p.Model); err != nil {
		return err
	}
	result, err := portrait.Phase(ctx, request)
	if err != nil {
		return err
	}
	a.warnAll(result.Warnings)
	chart := plots.Phase(result)
	chart.Title = figure.Words(f.title)
	return a.writeFigure(ctx, f.output, chart)
}

func (a *app) plotFlow(ctx context.Context, m *ast.Model, f plotFlags) error {
	network := reactions.Of(m)
	if isDOT(f.output) {
		return a.write(ctx, f.output, func(w io.Writer) error { return plots.DOT(w, network, f.title) })
	}
	diagram, err := plots.Flow(network)
	if err != nil {
		return err
	}
	diagram.Title = figure.Words(f.title)
	return a.writeFigure(ctx, f.output, diagram)
}

func isDOT(path string) bool {
	return slices.Contains([]string{".dot", ".gv"}, extensionOf(path))
}

// plotAxis reads NAME or NAME=LO:HI.
func plotAxis(p *dsl.Program, flag, text string) (portrait.Axis, error) {
	name, ends, ranged := strings.Cut(text, "=")
	axis := portrait.Axis{Name: strings.ReplaceAll(name, " ", "")}
	if !ranged {
		return axis, nil
	}
	if axis.Name == "" {
		ends = "" // which is no range
	}
	lo, hi, err := rangeEnds(p, flag, text, ends)
	if err == nil && lo.Float >= hi.Float {
		err = fmt.Errorf("%s %s: the range must rise", flag, text)
	}
	axis.Min, axis.Max = lo.Float, hi.Float
	return axis, err
}

// plotRuns reads the model afresh for each --from, whose values then count as those of --set do.
func (a *app) plotRuns(p *dsl.Program, paths, from []string, parameters bool) ([]portrait.Run, error) {
	var runs []portrait.Run
	for _, text := range from {
		settings, labels := slices.Clone(a.set), []string{}
		for _, setting := range splitOutside(text, ',') {
			name, value, _ := strings.Cut(setting, "=")
			name, value = strings.TrimSuffix(strings.ReplaceAll(name, " ", ""), "(0)"), strings.TrimSpace(value)
			switch {
			case name == "" || value == "":
				return nil, fmt.Errorf("--from %s: write values as NAME=VALUE, with commas between", text)
			case p.Model.CompartmentIndex(name) >= 0:
				name += "(0)"
			case p.Model.ParameterIndex(name) < 0:
				return nil, fmt.Errorf("--from %s: the model has no compartment or parameter %s", text, name)
			case !parameters:
				return nil, fmt.Errorf("--from %s: all trajectories of a portrait share their parameters; change %s with --set", text, name)
			}
			settings, labels = append(settings, name+"="+value), append(labels, name+" = "+value)
		}
		changed, err := dsl.Load(paths, settings...)
		if err != nil {
			return nil, blameFrom(text, err)
		}
		if len(changed.Model.Compartments) != len(p.Model.Compartments) {
			return nil, fmt.Errorf("--from %s: all runs of a figure must have the same compartments", text)
		}
		runs = append(runs, portrait.Run{Label: strings.Join(labels, ", "), Model: changed.Model})
	}
	return runs, nil
}

// blameFrom names --from in the error of a model that was read without fault before its values were added.
func blameFrom(text string, err error) error {
	if problems, ok := errors.AsType[source.Diagnostics](err); ok {
		for i := range problems {
			if problems[i].Pos.File == "--set" {
				problems[i].Pos = ast.Pos{Column: problems[i].Pos.Column}
			}
		}
	}
	return fmt.Errorf("--from %s: %w", text, err)
}
