package run

import (
	"errors"

	"epic/internal/analysis/sweep"
	"epic/internal/dsl/source"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
)

// IsUnfinished reports whether an error of this package means that the work gave out, as a solver does
// at a pole. Any other error, unless it is the context's or a writer's, is a fault of the request.
func IsUnfinished(err error) bool {
	_, solverFailed := errors.AsType[*integrate.Failure](err)
	_, sweepCrashed := errors.AsType[*sweep.Crash](err)
	return solverFailed || sweepCrashed || errors.Is(err, errNoResult)
}

// A locatedError reads as a diagnostic with a line of the model, and still unwraps to its cause.
type locatedError struct {
	diagnostic *source.Diagnostic
	cause      error
}

func (e *locatedError) Error() string   { return e.diagnostic.Error() }
func (e *locatedError) Unwrap() []error { return []error{e.diagnostic, e.cause} }

// locate adds the line of the model to an error of the numerical layers, which know positions but
// not the text. It returns any other error as it is.
func (m *model) locate(err error) error {
	if missing, ok := errors.AsType[integrate.MissingValues](err); ok {
		diagnostic := m.program.Errorf(missing[0].Pos, "%s", missing.Error()).
			WithFix("give each a value in the model, or with --set '%s=VALUE'", missing[0].Name)
		return &locatedError{diagnostic, err}
	}
	if fault := plainFault(err); fault != nil && fault.Pos.Line > 0 {
		return &locatedError{m.program.Errorf(fault.Pos, "%s", fault.Problem), err}
	}
	return err
}

// plainFault returns the position and problem of a failed run or of a term without a value. It returns nil
// for any other error, and for one that has been wrapped in more words, since those would be lost.
func plainFault(err error) *code.Fault {
	if failure, ok := errors.AsType[*integrate.Failure](err); ok && failure.Error() == err.Error() {
		return &code.Fault{Pos: failure.Pos, Problem: failure.Problem}
	}
	if fault, ok := errors.AsType[*code.Fault](err); ok && fault.Error() == err.Error() {
		return fault
	}
	return nil
}
