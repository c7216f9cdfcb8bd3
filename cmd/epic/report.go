package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"epic/internal/analysis/analyze"
	"epic/internal/analysis/flows"
	"epic/internal/analysis/portrait"
	"epic/internal/atomicfile"
	"epic/internal/report/fullreport"
	"epic/internal/report/publish"
)

// The formats of a report that are not typeset.
const (
	textReport publish.Format = "txt"
	jsonReport publish.Format = "json"
)

// reportFormat returns the format that the path's extension names, and objects to a path that cannot be written.
func reportFormat(path string, json bool, inputs []string) (publish.Format, error) {
	if !isStdout(path) {
		if err := atomicfile.Check(path, inputs...); err != nil {
			return "", err
		}
	}
	extension := strings.ToLower(filepath.Ext(path))
	format, typeset := publish.FormatOf(extension)
	switch {
	case json && typeset:
		return "", fmt.Errorf("--json cannot go into a %s file; leave it out, or end the name in .json", extension)
	case json || extension == ".json":
		return jsonReport, nil
	case typeset:
		return format, nil
	case extension == ".txt" || extension == "":
		return textReport, nil
	}
	return "", fmt.Errorf("cannot write a report to %q: its name must end in .html, .tex, .md, .txt or .json", path)
}

// publish writes the typeset report, and before it the figures that it does not hold itself.
func (a *app) publish(ctx context.Context, path string, format publish.Format, analysis *analyze.Analysis) error {
	contents := fullreport.Contents{
		Analysis: analysis, Preface: a.program.Preface(), Comment: a.program.Comment, Settings: a.set,
		Flows: flows.Of(analysis.Model),
	}
	// A figure that cannot be made, as for want of a value, is left out.
	if course, err := portrait.Time(ctx, portrait.TimeRequest{Runs: []portrait.Run{{Model: analysis.Model}}}); err == nil {
		contents.Course = course
	}
	if phase, err := portrait.Phase(ctx, portrait.PhaseRequest{Model: analysis.Model, Analysis: analysis}); err == nil {
		contents.Phase = phase
	}
	files := publish.Files(fullreport.Document(contents), format, path)
	for _, file := range files {
		if err := atomicfile.Check(file.Path, a.inputs...); err != nil {
			return err
		}
	}
	var beside []string
	for _, file := range files {
		if err := a.write(ctx, file.Path, func(w io.Writer) error { _, err := w.Write(file.Data); return err }); err != nil {
			return err
		}
		if file.Path != path {
			beside = append(beside, filepath.Base(file.Path))
		}
	}
	if beside != nil {
		a.note("keep the figures beside the report: %s", strings.Join(beside, ", "))
	}
	return nil
}
