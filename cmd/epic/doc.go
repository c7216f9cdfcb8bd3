// Epic analyses, checks, simulates and fits compartmental models.
//
// This package is only the command line. Each command has a file of its own, which declares its flags
// and help, checks the output files before any work is done, calls one function of internal/run, and
// writes the result in the format that the output's extension names. Flags are kept as the texts that were
// typed, because run reads them in the model's own names.
//
// Start with convert.go, the shortest command. What they all share is in app.go (messages), output.go
// (files) and exit.go (exit codes). A new command goes into the list in root.go.
package main
