package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/dsl"
	"epic/internal/report/bifurcatereport"
	"epic/internal/report/figure"
)

type bifurcateFlags struct {
	vary, show     []string
	json           bool
	output, budget string
	rows           int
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
	flags.StringArrayVar(&f.vary, "vary", nil, "a parameter or initial value and its range, as `NAME=LO:HI`; once or twice")
	flags.BoolVar(&f.json, "json", false, "print JSON instead of the report")
	flags.StringVarP(&f.output, "output", "o", "", "also draw a figure in `FILE` (.svg, .png, .pdf), or write the result there (.txt, .json)")
	flags.StringArrayVar(&f.show, "show", nil, "the `COMPARTMENTS` to draw, with commas between")
	flags.IntVar(&f.rows, "rows", 100, "the `NUMBER` of values of the second --vary")
	registerBudget(cmd, &f.budget)
	return cmd
}

// bifurcationAxis reads NAME=LO:HI.
func bifurcationAxis(p *dsl.Program, text string) (axis bifurcate.Axis, err error) {
	name, ends, _ := strings.Cut(text, "=")
	lo, hi, err := rangeEnds(p, "--vary", text, ends)
	if err != nil {
		return axis, err
	}
	axis.Lo, axis.Hi = lo.Rat, hi.Rat
	if axis.Quantity, err = variedName(p, name); err == nil && !axis.Rises() {
		err = fmt.Errorf("--vary %s: the range must rise, by more than a billionth of its ends", text)
	}
	return axis, err
}

func (f *bifurcateFlags) axes(a *app, paths []string) ([]bifurcate.Axis, error) {
	if len(f.vary) == 0 || len(f.vary) > 2 {
		return nil, errors.New("give --vary NAME=LO:HI once for a diagram, or twice for a map")
	}
	var axes []bifurcate.Axis
	for _, text := range f.vary {
		axis, err := bifurcationAxis(a.program, text)
		if err != nil {
			return nil, err
		}
		if len(axes) > 0 && axes[0].Name() == axis.Name() {
			return nil, fmt.Errorf("--vary names %s twice", axis.Name())
		}
		// The range must hold values that --set would take, though an end may be an open bound.
		try := func(value *big.Rat) error {
			_, err := dsl.Load(paths, append(slices.Clone(a.set), axis.Name()+"="+value.RatString())...)
			return err
		}
		inside := axis.JustInside()
		for k, end := range []*big.Rat{axis.Lo, axis.Hi} {
			if err := try(end); err != nil && try(inside[k]) != nil {
				return nil, fmt.Errorf("--vary %s: the model does not allow that range\n%w", text, err)
			}
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// shown returns the compartments that --show names.
func (f *bifurcateFlags) shown(p *dsl.Program) ([]string, error) {
	columns, err := p.Columns("--show", f.show...)
	var shown []string
	for _, column := range columns {
		i := slices.IndexFunc(p.Model.Compartments, func(c ast.Compartment) bool { return ast.Equal(column.Expr, ast.Name(c.Name)) })
		if i < 0 {
			return nil, fmt.Errorf("--show %s: a diagram shows compartments", column.Heading)
		}
		shown = append(shown, p.Model.Compartments[i].Name)
	}
	return shown, err
}

func (f *bifurcateFlags) run(ctx context.Context, a *app, paths []string) error {
	program, err := a.load(paths)
	if err != nil {
		return err
	}
	axes, err := f.axes(a, paths)
	if err != nil {
		return err
	}
	shown, err := f.shown(program)
	if err != nil {
		return err
	}
	limit, err := a.budget(f.budget)
	if err != nil {
		return err
	}
	figurePath, textPath, err := f.destinations(a)
	if err != nil {
		return err
	}
	deliver := func(draw func() figure.Figure, text, json func(io.Writer) error) error {
		if figurePath != "" {
			if err := a.writeFigure(ctx, figurePath, draw()); err != nil {
				return err
			}
		}
		if f.json {
			text = json
		}
		return a.write(ctx, textPath, text)
	}
	if len(axes) == 1 {
		d, err := bifurcate.Run(ctx, program.Model, axes[0], limit)
		if err != nil {
			return err
		}
		return deliver(func() figure.Figure { return bifurcatereport.Figure(d, shown) },
			bifurcatereport.Document(d).WriteText, func(w io.Writer) error { return bifurcatereport.WriteJSON(w, d) })
	}
	if f.rows < 2 || f.rows > 2000 {
		return errors.New("--rows must be from 2 to 2000")
	}
	p, err := bifurcate.RunPlane(ctx, program.Model, axes[0], axes[1], f.rows, limit/8)
	if err != nil {
		return err
	}
	return deliver(func() figure.Figure { return bifurcatereport.PlaneFigure(p) },
		func(w io.Writer) error { return bifurcatereport.WritePlane(w, p) },
		func(w io.Writer) error { return bifurcatereport.WritePlaneJSON(w, p) })
}

// destinations tells from the extension of -o whether it is for the figure or for the result.
func (f *bifurcateFlags) destinations(a *app) (figurePath, textPath string, err error) {
	if isStdout(f.output) {
		return "", "", nil
	}
	if err := checkOutput(f.output, a.inputs); err != nil {
		return "", "", err
	}
	if extension := extensionOf(f.output); extension == ".json" || extension == ".txt" {
		f.json = f.json || extension == ".json"
		return "", f.output, nil
	}
	if _, err := figure.FormatOf(f.output); err != nil {
		return "", "", err
	}
	return f.output, "", checkApart("-", f.output)
}
