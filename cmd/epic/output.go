package main

// This file guards and writes the files of -o. An output is checked before the work, so that no long run ends
// in a refusal. It never replaces an input or another output, and is written whole or not at all.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"epic/internal/atomicfile"
	"epic/internal/report/figure"
	"epic/internal/run"
)

// stdoutPath is the path that stands for standard output, as a path that was not given does too.
const stdoutPath = "-"

func isStdout(path string) bool { return path == "" || path == stdoutPath }

// extensionOf returns the end of a file's name that picks its format, such as ".svg".
func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkOutput objects, before the work is done, to a path that cannot be written or that is an input.
func checkOutput(path string, inputs []string) error {
	if isStdout(path) {
		return nil
	}
	return atomicfile.Check(path, inputs...)
}

// checkOutputs is checkOutput for all the outputs of a command, no two of which may be one file.
func checkOutputs(paths, inputs []string) error {
	for i, path := range paths {
		if err := checkOutput(path, inputs); err != nil {
			return err
		}
		for _, earlier := range paths[:i] {
			if err := checkApart(earlier, path); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkApart objects to two outputs that are one file. The shell may have sent standard output to either.
func checkApart(first, second string) error {
	if isStdout(second) {
		first, second = second, first
	}
	switch {
	case isStdout(second):
		return errors.New("two outputs cannot both go to standard output")
	case isStdout(first):
		if atomicfile.Clash(os.Stdout.Name(), second) {
			return fmt.Errorf("two outputs cannot both go to %s, which is standard output too", second)
		}
	case atomicfile.Clash(first, second):
		if first != second {
			second += ", which is the same file as " + first
		}
		return fmt.Errorf("two outputs cannot both go to %s", second)
	}
	return nil
}

// write sends what fill writes to the file at path, whole or not at all, or to standard output.
// A failure to write is reported even if fill does not notice it.
func (a *app) write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if isStdout(path) {
		return atomicfile.Stream(a.stdout, "to standard output", fill)
	}
	return atomicfile.Write(ctx, path, a.inputs, fill)
}

// writeBytes is write for contents that are ready.
func (a *app) writeBytes(ctx context.Context, path string, contents []byte) error {
	return a.write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
}

// writeStarter writes a file that the user is meant to edit. Unlike a result, an earlier one
// cannot be made again, so it is replaced only by force.
func (a *app) writeStarter(ctx context.Context, path string, contents []byte, force bool) error {
	if err := checkOutput(path, a.inputs); err != nil {
		return err
	}
	if !force && !isStdout(path) && atomicfile.WouldLose(path, contents) {
		return fmt.Errorf("%s already exists, with other contents; choose another name, or add --force", path)
	}
	return a.writeBytes(ctx, path, contents)
}

// figureFormat returns the format that a path's extension names. Standard output takes SVG, which is text.
func figureFormat(path string) (figure.Format, error) {
	if path == stdoutPath {
		return figure.SVG, nil
	}
	return figure.FormatOf(path)
}

// writeFigure writes a figure in the format that the path's extension names.
func (a *app) writeFigure(ctx context.Context, path string, drawing run.Drawing) error {
	format, err := figureFormat(path)
	if err != nil {
		return err
	}
	a.Note(drawing.Caveat(format))
	return a.write(ctx, path, func(w io.Writer) error { return drawing.Write(w, format) })
}
