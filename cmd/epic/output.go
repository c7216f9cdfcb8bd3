package main

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"epic/internal/atomicfile"
	"epic/internal/report/figure"
)

func isStdout(path string) bool { return path == "" || path == "-" }

// extensionOf returns the end of a file's name that picks its format, such as ".svg".
func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkOutput objects, before the work is done, to a path that cannot be written or that is an input.
func checkOutput(path string, inputs []string) error {
	if isStdout(path) {
		return nil
	}
	return atomicfile.Check(path, inputs...)
}

// write sends what fill writes to the file at path, whole or not at all, or to
// standard output if path is "" or "-". fill need not check its writes.
func (a *app) write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if isStdout(path) {
		return atomicfile.Stream(a.stdout, "to standard output", fill)
	}
	return atomicfile.Write(ctx, path, a.inputs, fill)
}

func figureFormat(path string) (figure.Format, error) {
	if path == "-" {
		return figure.SVG, nil
	}
	return figure.FormatOf(path)
}

// writeFigure writes a figure in the format that the path's extension names.
func (a *app) writeFigure(ctx context.Context, path string, f figure.Figure) error {
	format, err := figureFormat(path)
	if err != nil {
		return err
	}
	if format != figure.SVG {
		if missing := figure.MissingCharacters(f); missing != "" {
			a.note("the built-in font lacks %q, which will show as boxes; an .svg file can show any character", missing)
		}
	}
	return a.write(ctx, path, func(w io.Writer) error { return figure.Write(w, f, format) })
}
