package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"epic/internal/atomicfile"
	"epic/internal/syntax"
)

// An app is what the commands of one run share.
type app struct {
	stdout, stderr io.Writer
	set            []string        // the values of --set
	inputs         []string        // the files that were read, which no output may replace
	program        *syntax.Program // nil until load
}

// load reads the files as one model, applies --set, and prints the warnings.
func (a *app) load(paths []string) (*syntax.Program, error) {
	a.inputs = append(a.inputs, paths...)
	program, err := syntax.Load(paths, a.set...)
	if err != nil {
		return nil, explainAbsence(err)
	}
	if a.program = program; len(program.Warnings) > 0 {
		fmt.Fprintln(a.stderr, program.Warnings)
	}
	return program, nil
}

// explainAbsence says what may have been meant by the name of a model file that is not there.
func explainAbsence(err error) error {
	absent, ok := errors.AsType[*fs.PathError](err)
	if !ok || !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if _, err := os.Stat(absent.Path + ".epi"); err == nil {
		return fmt.Errorf("there is no file %s; did you mean %[1]s.epi?", absent.Path)
	}
	name := strings.TrimSuffix(filepath.Base(absent.Path), ".epi")
	if slices.Contains(exampleFiles(), name+".epi") {
		return fmt.Errorf("there is no file %s; 'epic examples %s -o %[2]s.epi' writes the example of that name", absent.Path, name)
	}
	return err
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
