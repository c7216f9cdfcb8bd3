package main

// This file chooses the format of a report of analyze or check, and saves a typeset one with its figures.

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"epic/internal/report/publish"
	"epic/internal/run"
)

// The formats of a report that are not typeset.
const (
	textReport publish.Format = "txt"
	jsonReport publish.Format = "json"
)

// reportFormat returns the format that --json or the path's extension names, and otherwise text. It
// objects to a path that cannot be written.
func (a *app) reportFormat(path string, json bool) (publish.Format, error) {
	if err := checkOutput(path, a.inputs); err != nil {
		return "", err
	}
	extension := extensionOf(path)
	format, isTypeset := publish.FormatOf(extension)
	switch {
	case json && isTypeset:
		return "", fmt.Errorf("--json cannot go into a %s file; leave it out, or end the name in .json", extension)
	case json || extension == ".json":
		return jsonReport, nil
	case isTypeset:
		return format, nil
	}
	return textReport, nil
}

func isTypeset(format publish.Format) bool { return format != textReport && format != jsonReport }

// A plainReport is a result that can be written for a person or for a program.
type plainReport interface {
	WriteText(io.Writer) error
	WriteJSON(io.Writer) error
}

func (a *app) writePlain(ctx context.Context, path string, report plainReport, json bool) error {
	if json {
		return a.write(ctx, path, report.WriteJSON)
	}
	return a.write(ctx, path, report.WriteText)
}

// writeTypeset writes a report, and before it the figures that it does not hold itself.
func (a *app) writeTypeset(ctx context.Context, path string, report run.Typeset, format publish.Format) error {
	files := report.Files(format, path)
	var paths, figures []string
	for _, file := range files {
		paths = append(paths, file.Path)
		if file.Path != path {
			figures = append(figures, filepath.Base(file.Path))
		}
	}
	if err := checkOutputs(paths, a.inputs); err != nil {
		return err
	}
	for _, file := range files {
		if err := a.writeBytes(ctx, file.Path, file.Data); err != nil {
			return err
		}
	}
	a.Note(report.Caveat(format))
	if len(figures) > 0 {
		a.notef("keep the figures beside the report: %s", strings.Join(figures, ", "))
	}
	return nil
}
