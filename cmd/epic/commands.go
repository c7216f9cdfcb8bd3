package main

import "github.com/spf13/cobra"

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
