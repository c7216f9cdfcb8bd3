package main

// This file holds what the declarations of several commands share: flags, arguments and completion.

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"epic/internal/run"
)

func addBudgetFlag(cmd *cobra.Command, seconds *string) {
	cmd.Flags().StringVar(seconds, "budget", "",
		"end the exact work after about this many `SECONDS`, counted in operations (default 5)")
}

func addSolverFlags(cmd *cobra.Command, s *run.Solver) {
	flags := cmd.Flags()
	flags.StringVar(&s.Method, "method", "",
		"the `METHOD`: "+strings.Join(run.MethodNames(), ", ")+" (default auto, or rk4 with --step)")
	flags.StringVar(&s.Step, "step", "", "the step `H` of rk4, or the longest step of another method")
	flags.StringVar(&s.RelTol, "rtol", "", "the relative tolerance `R` of a step (default 1e-8)")
	flags.StringVar(&s.AbsTol, "atol", "",
		"an absolute tolerance `A`; by default even the smallest values are followed")
	flags.StringVar(&s.MaxSteps, "max-steps", "", "give up after `N` steps (default 1e7, or 1e9 fixed steps)")
	completeChoices(cmd, "method", run.MethodNames()...)
}

// usageError points from a mistake on the command line to the help.
func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
}

// needFiles is the Args of a command that takes at least count files, which what describes.
func needFiles(count int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < count {
			return usageError(cmd, fmt.Errorf("%s needs %s", cmd.Name(), what))
		}
		return nil
	}
}

// completeChoices lets the shell complete the value of a flag.
func completeChoices(cmd *cobra.Command, flag string, choices ...string) {
	// This fails only for a flag that has not been declared.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// completeFiles is the ValidArgsFunction of a command that takes files with these extensions.
func completeFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

func completeModels() cobra.CompletionFunc { return completeFiles("epi", "xml", "sbml") }
