package run

import (
	"fmt"
	"io/fs"
	"slices"

	"epic/ast"
	"epic/internal/analysis/simulate"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/numeric/integrate"
	"epic/internal/phrase"
)

// An Input is the part that all requests have: which model to read, and whom to tell about the work.
type Input struct {
	Paths    []string // the files that are read as one model
	Settings []string // the texts of --set, such as "beta=1/7" or "H(0)=98"
	Listener Listener // may be nil
}

// A Listener hears what a use case has to say while it works. Its methods are never called at the same time.
type Listener interface {
	// Note tells of a choice that was made for the user, such as the end of a run.
	Note(text string)
	// Warn tells of one or more doubts that do not stop the work.
	Warn(warnings source.Diagnostics)
	// Progress says how far a long stage has come.
	Progress(stage string, done, total int)
}

// silence is the listener of a request that names none.
type silence struct{}

func (silence) Note(string)               {}
func (silence) Warn(source.Diagnostics)   {}
func (silence) Progress(string, int, int) {}

// A model is an [Input] that has been read. It keeps the contents of the files, so that it can be
// parsed again with other values even if a file has changed since, or was a pipe.
type model struct {
	files    []dsl.File
	settings []string
	program  *dsl.Program
	listener Listener
}

// readModel reads and parses the files. It leaves their warnings for the caller to pass on.
func readModel(fsys fs.FS, input Input) (*model, error) {
	files, err := dsl.ReadFS(fsys, input.Paths)
	if err != nil {
		return nil, err
	}
	program, err := dsl.Parse(files, input.Settings...)
	if err != nil {
		return nil, err
	}
	m := &model{files: files, settings: input.Settings, program: program, listener: input.Listener}
	if m.listener == nil {
		m.listener = silence{}
	}
	return m, nil
}

// withModel is the frame of a use case. It reads the model, passes on its warnings, and calls use. If
// the error of use is about a line of the model, it is made to show that line.
func withModel[Result any](fsys fs.FS, input Input, use func(*model) (Result, error)) (Result, error) {
	m, err := readModel(fsys, input)
	if err != nil {
		var none Result
		return none, err
	}
	m.warn(m.program.Warnings...)
	result, err := use(m)
	return result, m.locate(err)
}

// withSettings parses the model again, with more settings after those of the request.
func (m *model) withSettings(more ...string) (*dsl.Program, error) {
	return dsl.Parse(m.files, slices.Concat(m.settings, more)...)
}

func (m *model) note(format string, args ...any) { m.listener.Note(fmt.Sprintf(format, args...)) }

func (m *model) warn(warnings ...source.Diagnostic) {
	if len(warnings) > 0 {
		m.listener.Warn(warnings)
	}
}

// warning returns a warning that shows the line at pos, unless pos is zero.
func (m *model) warning(pos ast.Pos, format string, args ...any) source.Diagnostic {
	d := *m.program.Errorf(pos, format, args...)
	d.Warning = true
	return d
}

// solverWarnings returns the warnings of a run, each with its line of the model.
func (m *model) solverWarnings(warnings []integrate.Warning) source.Diagnostics {
	var shown source.Diagnostics
	for _, w := range warnings {
		shown = append(shown, m.warning(w.Pos, "%s", w.Message))
	}
	return shown
}

// warnOfRun passes on the warnings of a run one by one, since a long list would be cut short.
func (m *model) warnOfRun(warnings []integrate.Warning) {
	for _, w := range m.solverWarnings(warnings) {
		m.warn(w)
	}
}

// noteUnstarted says which compartments of a run start at 0 for want of an initial value.
func (m *model) noteUnstarted(run *ast.Model) {
	switch names := simulate.Unstarted(run); len(names) {
	case 0:
	case 1:
		m.note("%s has no initial value, so it starts at 0", names[0])
	default:
		m.note("%s have no initial values, so they start at 0", phrase.List(names))
	}
}
