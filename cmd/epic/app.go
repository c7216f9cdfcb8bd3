package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"epic/internal/dsl"
)

// An app is what the commands of one run share.
type app struct {
	stdout, stderr io.Writer
	set            []string     // the values of --set
	inputs         []string     // the files that were read, which no output may replace
	files          []dsl.File   // the model as it was read, whatever has become of its files since
	program        *dsl.Program // nil until load
}

// load reads the files as one model, applies --set, and prints the warnings.
func (a *app) load(paths []string) (*dsl.Program, error) {
	a.inputs = append(a.inputs, paths...)
	files, err := dsl.ReadFiles(paths)
	if err != nil {
		return nil, explainAbsence(err)
	}
	program, err := dsl.Parse(files, a.set...)
	if err != nil {
		return nil, err
	}
	a.files, a.program = files, program
	if len(program.Warnings) > 0 {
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
