package main

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/analysis/simulate"
	"epic/internal/dsl"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/phrase"
)

// solverFlags are the flags of every command that integrates. They are texts, since a number may be an expression.
type solverFlags struct{ method, step, rtol, atol, maxSteps string }

func (f *solverFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.method, "method", "", "the `METHOD`: "+strings.Join(integrate.MethodNames, ", ")+" (default auto, or rk4 with --step)")
	flags.StringVar(&f.step, "step", "", "the step `H` of rk4, or the longest step of another method")
	flags.StringVar(&f.rtol, "rtol", "", "the relative tolerance `R` of a step (default 1e-8)")
	flags.StringVar(&f.atol, "atol", "", "an absolute tolerance `A`; by default even the smallest values are followed")
	flags.StringVar(&f.maxSteps, "max-steps", "", "give up after `N` steps (default 1e7, or 1e9 fixed steps)")
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(integrate.MethodNames, cobra.ShellCompDirectiveNoFileComp))
}

func (f *solverFlags) options(p *dsl.Program) (o integrate.Options, err error) {
	if p.Model.Discrete && f.method+f.step+f.rtol+f.atol != "" {
		return o, errors.New("a model in discrete time is iterated, so --method, --step, --rtol and --atol do not apply")
	}
	if f.method != "" {
		if o.Method, err = integrate.ParseMethod(f.method); err != nil {
			return o, err
		}
	} else if f.step != "" {
		o.Method = integrate.RK4
	}
	if o.Step, err = positiveFlag(p, "--step", f.step); err != nil {
		return o, err
	}
	if o.RelTol, err = positiveFlag(p, "--rtol", f.rtol); err != nil {
		return o, err
	}
	if o.AbsTol, err = numberFlag(p, "--atol", f.atol); err != nil {
		return o, err
	}
	steps, err := positiveFlag(p, "--max-steps", f.maxSteps)
	if err != nil {
		return o, err
	}
	o.MaxSteps = int(min(math.Ceil(steps), math.MaxInt/2))
	return o, o.Check()
}

func (f *solverFlags) warnOfFixedSteps(a *app, o integrate.Options) {
	if o.Method == integrate.RK4 && f.rtol+f.atol != "" {
		a.warn(ast.Pos{}, "rk4 takes fixed steps, so --rtol and --atol do not bound its error")
	}
}

// until reads --until. If that was not given, it chooses an end and says so.
func (a *app) until(ctx context.Context, text string) (float64, error) {
	if text != "" {
		return numberFlag(a.program, "--until", text)
	}
	until, settles := dynamics.Horizon(ctx, a.program.Model)
	if settles {
		a.note("running to t = %g, by when the model seems to have settled; --until sets another end", until)
	} else {
		a.note("running to t = %g; --until sets another end", until)
	}
	return until, ctx.Err()
}

// noteUnstarted says which compartments start at 0 for want of an initial value.
func (a *app) noteUnstarted() { a.noteUnstartedOf(a.program.Model) }

func (a *app) noteUnstartedOf(m *ast.Model) {
	switch names := simulate.Unstarted(m); len(names) {
	case 0:
	case 1:
		a.note("%s has no initial value, so it starts at 0", names[0])
	default:
		a.note("%s have no initial values, so they start at 0", phrase.List(names))
	}
}
