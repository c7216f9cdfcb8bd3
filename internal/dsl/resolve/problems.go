package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file records errors and warnings, so that each cause is reported once, in the order of the files.

// report records an error, and returns the zero term for the caller to pass on. It keeps only the first error
// at each place, so that a loop does not repeat it.
func (r *Resolver) report(d *source.Diagnostic) term {
	if !r.halted && !r.reported[d.Pos] {
		r.reported[d.Pos] = true
		r.problems = append(r.problems, *d)
	}
	if !r.halted && len(r.reported) > grammar.MaxErrors {
		r.problems, r.halted = append(r.problems, *grammar.TooManyErrors(d.Pos)), true
	}
	return term{}
}

// reportAbout reports d unless it may only follow from an unreadable statement about the name.
func (r *Resolver) reportAbout(name string, d *source.Diagnostic) term {
	if r.inFaultyStatement[baseName(name)] {
		return term{}
	}
	return r.report(d)
}

// warn records a warning, unless its place has one already.
func (r *Resolver) warn(d *source.Diagnostic) {
	d.Warning = true
	if !r.warned[d.Pos] {
		r.warned[d.Pos] = true
		r.problems = append(r.problems, *d)
	}
}

// halt reports that a limit was passed, after which nothing more is lowered or reported.
func (r *Resolver) halt(pos ast.Pos, format string, args ...any) term {
	delete(r.reported, pos) // this must be shown even if the place has another error
	r.report(source.Errorf(pos, format, args...))
	r.halted = true
	return term{}
}

// failed reports whether an error was found since the problems were last taken.
func (r *Resolver) failed() bool { return len(r.reported) > 0 }

// startQuestion gives a flag or a derivation the whole of MaxSteps, whatever the model has used.
func (r *Resolver) startQuestion() { r.steps, r.halted = 0, false }

// takeProblems returns the problems in order, and makes ready for the next question.
func (r *Resolver) takeProblems() source.Diagnostics {
	problems := r.problems
	slices.SortStableFunc(problems, func(a, b source.Diagnostic) int { return r.comparePlaces(a.Pos, b.Pos) })
	r.problems = nil
	clear(r.reported)
	return problems
}

// comparePlaces orders places by file, line and column.
func (r *Resolver) comparePlaces(a, b ast.Pos) int {
	if a.File != b.File {
		return cmp.Compare(r.fileRank[a.File], r.fileRank[b.File])
	}
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// where names another place for a message, with its file only if that is not the file of here.
func where(other, here ast.Pos) string {
	if other.File == here.File {
		return fmt.Sprintf("line %d", other.Line)
	}
	return fmt.Sprintf("%s:%d", other.File, other.Line)
}
