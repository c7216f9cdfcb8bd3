package main

import (
	"errors"
	"fmt"

	"epic/ast"
	"epic/internal/dsl/source"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
)

// note tells the user something that is no result and no fault.
func (a *app) note(format string, args ...any) {
	fmt.Fprintf(a.stderr, "note: %s\n", fmt.Sprintf(format, args...))
}

// warn prints a warning, with the line at pos unless that is zero.
func (a *app) warn(pos ast.Pos, format string, args ...any) {
	d := a.quote(pos, fmt.Sprintf(format, args...))
	d.Warning = true
	fmt.Fprintln(a.stderr, d)
}

func (a *app) quote(pos ast.Pos, message string) *source.Diagnostic {
	if a.program == nil {
		return source.Errorf(pos, "%s", message)
	}
	return a.program.Errorf(pos, "%s", message)
}

// printError starts with the place of the error, and shows its line; or else with the program's name.
func (a *app) printError(err error) {
	if failure, ok := errors.AsType[*integrate.Failure](err); ok && failure.Error() == err.Error() {
		err = &code.Fault{Pos: failure.Pos, Problem: failure.Problem}
	}
	if fault, ok := errors.AsType[*code.Fault](err); ok && fault.Error() == err.Error() && fault.Pos.Line > 0 {
		err = a.quote(fault.Pos, fault.Problem)
	}
	if missing, ok := errors.AsType[integrate.MissingValues](err); ok {
		err = a.quote(missing[0].Pos, missing.Error()).
			WithFix("give each a value in the model, or with --set '%s=VALUE'", missing[0].Name)
	}
	if !is[source.Diagnostics](err) && !is[*source.Diagnostic](err) && !is[source.Diagnostic](err) {
		fmt.Fprint(a.stderr, "epic: ")
	}
	fmt.Fprintln(a.stderr, err)
}

func (a *app) warnAll(warnings []integrate.Warning) {
	for _, w := range warnings {
		a.warn(w.Pos, "%s", w.Message)
	}
}
