package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"epic/internal/analysis/portrait"
	"epic/internal/model/reactions"
	"epic/internal/report/document"
	"epic/internal/report/fullreport"
	"epic/internal/report/publish"
	"epic/internal/run"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
)

// The formats of a report that are not typeset.
const (
	textReport publish.Format = "txt"
	jsonReport publish.Format = "json"
)

// reportFormat returns the format that the path's extension names, and objects to a path that cannot be written.
func reportFormat(path string, json bool, inputs []string) (publish.Format, error) {
	format, err := formatOrText(path, json, inputs)
	if extension := extensionOf(path); format == textReport && extension != ".txt" && extension != "" {
		return "", fmt.Errorf("cannot write a report to %q: its name must end in .html, .tex, .md, .txt or .json", path)
	}
	return format, err
}

// formatOrText is reportFormat for a command that writes text under any extension that names no format.
func formatOrText(path string, json bool, inputs []string) (publish.Format, error) {
	if err := checkOutput(path, inputs); err != nil {
		return "", err
	}
	extension := extensionOf(path)
	format, typeset := publish.FormatOf(extension)
	switch {
	case json && typeset:
		return "", fmt.Errorf("--json cannot go into a %s file; leave it out, or end the name in .json", extension)
	case json || extension == ".json":
		return jsonReport, nil
	case typeset:
		return format, nil
	}
	return textReport, nil
}

// gather analyses the model, judges its claims, and computes what the figures show.
func (a *app) gather(ctx context.Context, limit budget.Work) (c fullreport.Contents, err error) {
	m := a.program.Model
	checked, err := run.Check(ctx, run.CheckRequest{Files: a.files, Settings: a.set, Budget: limit})
	if err != nil {
		return c, err
	} else if len(checked.Problems) > 0 {
		return c, checked.Problems
	}
	c = fullreport.Contents{
		Preface: a.program.Preface(), Comment: a.program.Comment, Settings: a.set,
		Flows: reactions.Of(m), Verdicts: checked.Report,
	}
	if c.Analysis, err = analyze.Run(ctx, m, limit); err != nil {
		return c, err
	}
	// A figure that cannot be made, as for want of a value, is left out.
	if course, err := portrait.Time(ctx, portrait.TimeRequest{Runs: []portrait.Run{{Model: m}}}); err == nil {
		c.Course = course
	}
	if phase, err := portrait.Phase(ctx, portrait.PhaseRequest{Model: m, Analysis: run.PortraitAnalysis(c.Analysis)}); err == nil {
		c.Phase = phase
	}
	return c, ctx.Err()
}

// publish writes the typeset report on the model.
func (a *app) publish(ctx context.Context, path string, format publish.Format, limit budget.Work) error {
	contents, err := a.gather(ctx, limit)
	if err != nil {
		return err
	}
	if len(contents.Verdicts.Judgements) > 0 {
		a.note("%s", contents.Verdicts.Summary())
	}
	return a.writeTypeset(ctx, path, format, fullreport.Document(contents))
}

// writeTypeset writes a document, and before it the figures that it does not hold itself.
func (a *app) writeTypeset(ctx context.Context, path string, format publish.Format, d document.Document) error {
	files := publish.Files(d, format, path)
	var paths, beside []string
	for _, file := range files {
		paths = append(paths, file.Path)
		if file.Path != path {
			beside = append(beside, filepath.Base(file.Path))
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
	if lacking := publish.Lacking(d, format); lacking != "" {
		a.note("pdflatex lacks %q, which will show as boxes; an .html or .md file can show any character", lacking)
	}
	if beside != nil {
		a.note("keep the figures beside the report: %s", strings.Join(beside, ", "))
	}
	return nil
}
