package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by a release build, with -ldflags "-X main.version=v1.2.3".
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// commands are listed in the help in this order.
var commands = []func(*app) *cobra.Command{
	analyzeCommand,
	checkCommand,
	simulateCommand,
	plotCommand,
	bifurcateCommand,
	sweepCommand,
	fitCommand,
	convertCommand,
	examplesCommand,
}

func newRoot(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "epic",
		Short: "Analyse, check, simulate and fit compartmental models",
		Long: `epic does the pencil work on compartmental models: equilibria, stability and R0
as formulas, and simulations, figures and fits as numbers.

A model is a text file of equations as they are written on paper:

  dS/dt = -beta*S*I
  dI/dt = beta*S*I - gamma*I
  beta = 0.5; gamma = 1/7
  S(0) = 0.99; I(0) = 0.01

Exit codes: 0 done, 1 a claim was refuted, 2 bad input or usage, 3 could not finish.`,
		Example: `  epic analyze examples/mrsa.epi
  epic simulate examples/mrsa.epi --until 365 --set beta_h=0.5`,
		Version:       currentVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(usageError)
	root.PersistentFlags().StringArrayVar(&a.set, "set", nil,
		"change a value, as `NAME=VALUE` or 'NAME(0)=VALUE'; repeatable")
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	return root
}
