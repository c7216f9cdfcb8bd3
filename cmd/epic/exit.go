package main

// This file ends a command: it prints the error, and chooses the exit code.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"epic/internal/atomicfile"
	"epic/internal/dsl/source"
	"epic/internal/run"
)

const (
	exitDone       = 0
	exitRefuted    = 1
	exitBadInput   = 2
	exitUnfinished = 3
)

// An exitError ends a command with a code of its choice. Without err, nothing more is printed.
type exitError struct {
	code int
	err  error
}

func (e *exitError) Error() string { return fmt.Sprint(e.err) }
func (e *exitError) Unwrap() error { return e.err }

// is reports whether err is, or wraps, an error of the type E.
func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// finish prints the error of a command and returns its exit code. The input is
// to blame unless a solver, the output or the time gave out, or an exitError says otherwise.
func (a *app) finish(err error) int {
	a.bar.wipe()
	code := exitBadInput
	exit, chosen := errors.AsType[*exitError](err)
	switch {
	case err == nil:
		return exitDone
	case chosen:
		code, err = exit.code, exit.err
	case errors.Is(err, context.Canceled):
		code, err = exitUnfinished, errors.New("interrupted")
	case errors.Is(err, context.DeadlineExceeded):
		code, err = exitUnfinished, errors.New("time ran out")
	case run.IsUnfinished(err), is[*atomicfile.WriteError](err):
		code = exitUnfinished
	}
	if err != nil {
		a.printError(a.explainAbsence(err))
	}
	return code
}

// printError starts an error with the program's name, unless it starts with a place in a file.
func (a *app) printError(err error) {
	if is[source.Diagnostics](err) || is[*source.Diagnostic](err) || is[source.Diagnostic](err) {
		a.say(err.Error())
		return
	}
	a.say("epic: " + err.Error())
}

// explainAbsence says what may have been meant by the name of a model file that is not there. It returns
// any other error as it is.
func (a *app) explainAbsence(err error) error {
	absent, ok := errors.AsType[*fs.PathError](err)
	if !ok || !errors.Is(err, fs.ErrNotExist) || !slices.Contains(a.models, absent.Path) {
		return err
	}
	if _, err := os.Stat(absent.Path + ".epi"); err == nil {
		return fmt.Errorf("there is no file %s; did you mean %[1]s.epi?", absent.Path)
	}
	name := strings.TrimSuffix(filepath.Base(absent.Path), ".epi")
	if slices.Contains(exampleFiles(), name+".epi") {
		return fmt.Errorf("there is no file %s; 'epic examples %s -o %[2]s.epi' writes the example of that name",
			absent.Path, name)
	}
	return err
}
