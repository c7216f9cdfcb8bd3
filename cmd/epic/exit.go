package main

import (
	"context"
	"errors"
	"fmt"

	"epic/internal/atomicfile"
	"epic/internal/numeric/integrate"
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

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// finish prints the error of a command and returns its exit code. The input is
// to blame unless a solver, the output or the time gave out, or an exitError says otherwise.
func (a *app) finish(err error) int {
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
	case is[*integrate.Failure](err), is[*atomicfile.WriteError](err):
		code = exitUnfinished
	}
	if err != nil {
		a.printError(err)
	}
	return code
}
