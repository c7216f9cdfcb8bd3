package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"epic/internal/dsl/source"
	"epic/internal/run"
)

// An app is what the commands of one command line share. It is the [run.Listener] of every request, and
// prints what it hears on standard error.
type app struct {
	stdout, stderr io.Writer
	bar            *progressBar
	set            []string // the values of --set
	models         []string // the model's files
	inputs         []string // all the files that are read, none of which an output may replace
}

func newApp(stdout, stderr io.Writer) *app {
	return &app{stdout: stdout, stderr: stderr, bar: newProgressBar(stderr)}
}

// input returns the part of a request that names the model, and from then on guards its files.
func (a *app) input(paths []string) run.Input {
	a.models = paths
	a.inputs = append(a.inputs, paths...)
	return run.Input{Paths: paths, Settings: a.set, Listener: a}
}

// say prints a line on standard error, where a progress bar may stand in its way.
func (a *app) say(line string) {
	a.bar.wipe()
	fmt.Fprintln(a.stderr, line)
}

// Note prints a note, unless it is empty.
func (a *app) Note(text string) {
	if text != "" {
		a.say("note: " + text)
	}
}

func (a *app) notef(format string, args ...any) { a.Note(fmt.Sprintf(format, args...)) }

// Warn prints a list of warnings, which is cut short if it is long.
func (a *app) Warn(warnings source.Diagnostics) { a.say(warnings.Error()) }

// warnEach prints all the warnings of a result.
func (a *app) warnEach(warnings source.Diagnostics) {
	for _, w := range warnings {
		a.say(w.Error())
	}
}

// Progress draws the progress bar.
func (a *app) Progress(stage string, done, total int) { a.bar.show(stage, done, total) }

// disk is the file system of every request. It takes paths as the user typed them, which the rules of
// [fs.ValidPath] would not allow: absolute, with "..", or a pipe such as /dev/stdin.
type disk struct{}

// Open implements [fs.FS].
func (disk) Open(path string) (fs.File, error) { return source.Disk{}.Open(path) }

// Stat implements [fs.StatFS]. It does not open the file, which for a pipe would lose its contents.
func (disk) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

// Glob implements [fs.GlobFS], with the system's own separator.
func (disk) Glob(pattern string) ([]string, error) { return filepath.Glob(pattern) }
