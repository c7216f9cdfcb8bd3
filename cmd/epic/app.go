package main

import (
	"context"
	"fmt"
	"io"

	"epic/internal/atomicfile"
)

// An app is what the commands of one run share.
type app struct {
	stdout, stderr io.Writer
	set            []string // the values of --set
	inputs         []string // the files that were read, which no output may replace
}

// write sends what fill writes to the file at path, whole or not at all, or to
// standard output if path is "" or "-". fill need not check its writes.
func (a *app) write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if isStdout(path) {
		return atomicfile.Stream(a.stdout, "to standard output", fill)
	}
	return atomicfile.Write(ctx, path, a.inputs, fill)
}

func isStdout(path string) bool { return path == "" || path == "-" }

// note tells the user something that is no result and no fault.
func (a *app) note(format string, args ...any) {
	fmt.Fprintf(a.stderr, "note: %s\n", fmt.Sprintf(format, args...))
}

func (a *app) printError(err error) { fmt.Fprintln(a.stderr, "epic:", err) }
