package run

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"epic/internal/analysis/check"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
	"epic/internal/report/checkreport"
	"epic/internal/report/table"
)

// An EachRequest asks for the verdicts on several papers about one model, such as the homework of a class.
type EachRequest struct {
	Shared CheckRequest // the model, and what else goes with every paper
	Papers []string     // paths, or patterns such as homework/*.epi
}

// Paths returns the path of each paper once, without the shared files. A name that is no file is taken
// for a pattern, since not every shell expands those.
func (r EachRequest) Paths(fsys fs.FS) []string {
	seen := map[string]bool{}
	for _, path := range r.Shared.Input.Paths {
		seen[filepath.Clean(path)] = true
	}
	var paths []string
	for _, name := range r.Papers {
		for _, path := range expandPattern(fsys, name) {
			if !seen[filepath.Clean(path)] {
				seen[filepath.Clean(path)] = true
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// expandPattern returns the files that a name stands for. One that matches nothing stands for itself, and
// is later reported as a missing file.
func expandPattern(fsys fs.FS, name string) []string {
	if _, err := fs.Stat(fsys, name); err == nil {
		return []string{name}
	}
	matches, err := fs.Glob(fsys, name)
	if err != nil || len(matches) == 0 {
		return []string{name}
	}
	return matches
}

// Marked is the result of [CheckEach].
type Marked struct{ Class checkreport.Class }

// WriteText writes a row for each paper, in aligned columns.
func (m *Marked) WriteText(w io.Writer) error { return m.Class.WriteText(w) }

// WriteTable writes a row for each paper, for a spreadsheet.
func (m *Marked) WriteTable(w io.Writer, format table.Format) error {
	return m.Class.WriteTable(w, format)
}

// Outcome is that of the worst paper.
func (m *Marked) Outcome() Outcome {
	worst := AllHold
	for _, paper := range m.Class {
		worst = max(worst, outcomeOf(paper.Report, paper.Problem != nil))
	}
	return worst
}

// CheckEach judges each paper by itself, together with the shared files, on all cores. A paper that
// cannot be read is no error, but has its problem in its row.
func CheckEach(ctx context.Context, fsys fs.FS, request EachRequest) (*Marked, error) {
	shared, err := readModel(fsys, request.Shared.Input)
	if err != nil {
		return nil, err
	}
	// A row has no room for the explanations that check.Run would look for.
	checker, err := request.Shared.checker(shared, check.Verdicts)
	if err != nil {
		return nil, err
	}
	marker := marker{fsys: fsys, checker: checker, shared: shared.files, dynamics: dynamicsOf(shared.program)}
	paths := request.Paths(fsys)
	class := make(checkreport.Class, len(paths))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, path := range paths {
		group.Go(func() error {
			class[i] = marker.mark(ctx, path)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return &Marked{class}, nil
}

// A marker holds what all the papers of a class share.
type marker struct {
	fsys     fs.FS
	checker  *checker
	shared   []dsl.File
	dynamics string // of the shared model
}

var errNoClaim = errors.New("there is no claim in this file")

// mark returns the row of one paper.
func (m marker) mark(ctx context.Context, path string) checkreport.Paper {
	data, err := source.ReadFS(m.fsys, path)
	if err != nil {
		return checkreport.Paper{File: path, Problem: err}
	}
	files := append(slices.Clip(m.shared), dsl.File{Name: path, Data: data})
	checked, err := m.checker.checkFiles(ctx, files)
	if err != nil {
		return checkreport.Paper{File: path, Problem: err}
	}
	paper := checkreport.Paper{File: path, Report: checked.Report}
	paper.ChangesModel = dynamicsOf(checked.program) != m.dynamics
	switch {
	case len(checked.Problems) > 0:
		paper.Problem = checked.Problems
	case len(checked.Report.Judgements) == 0:
		paper.Problem = errNoClaim
	}
	return paper
}

// dynamicsOf returns the equations, values and assumptions of a model as text. Definitions are written
// out, so that a paper that only adds abbreviations gives the same text as the shared model.
func dynamicsOf(program *dsl.Program) string {
	m := *program.WithoutWorking()
	inline := m.Inliner()
	m.Compartments = slices.Clone(m.Compartments)
	for i, c := range m.Compartments {
		m.Compartments[i].Rate = inline(c.Rate)
	}
	m.Flows, m.Definitions = nil, nil
	return dsl.Format(&m)
}
