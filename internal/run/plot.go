package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/dsl/source"
	"epic/internal/model/reactions"
	"epic/internal/report/figure"
	"epic/internal/report/figure/plots"
)

// A TimePlotRequest asks for a figure of compartments or expressions against time.
type TimePlotRequest struct {
	Input Input
	Title string
	Until string
	From  []string // for each run, its initial values and parameters as NAME=VALUE,…; by default the model's own
	Show  []string // lists of expressions; by default the compartments
	Log   bool     // whether the scale is logarithmic
}

// PlotTime runs a model and draws its course.
func PlotTime(ctx context.Context, fsys fs.FS, request TimePlotRequest) (Drawing, error) {
	return withModel(fsys, request.Input, func(m *model) (Drawing, error) {
		wanted, err := request.read(m)
		if err != nil {
			return Drawing{}, err
		}
		course, err := portrait.Time(ctx, wanted)
		if err != nil {
			return Drawing{}, err
		}
		m.warnOfRun(course.Warnings)
		panels := plots.Time(course, request.Log)
		panels.Title = figure.Words(request.Title)
		return Drawing{panels}, nil
	})
}

func (r TimePlotRequest) read(m *model) (wanted portrait.TimeRequest, err error) {
	if wanted.Until, err = m.positive("--until", r.Until); err != nil {
		return wanted, err
	}
	if wanted.Runs, err = m.readRuns(r.From, anyValues); err != nil {
		return wanted, err
	}
	columns, err := m.program.Columns("--show", r.Show...)
	if err != nil {
		return wanted, err
	}
	for _, column := range columns {
		wanted.Show = append(wanted.Show, portrait.Quantity{Name: column.Heading, Expr: column.Expr})
	}
	if len(r.From) == 0 {
		wanted.Runs = []portrait.Run{{Model: m.program.Model}}
		m.noteUnstarted(m.program.Model)
	}
	return wanted, nil
}

// A PhasePlotRequest asks for a phase portrait, or the slope field of one compartment.
type PhasePlotRequest struct {
	Input Input
	Title string
	Until string
	From  []string // for each trajectory, its initial values as NAME=VALUE,…
	X, Y  string   // the axes, each as NAME or NAME=LO:HI
}

// PlotPhase draws a phase portrait.
func PlotPhase(ctx context.Context, fsys fs.FS, request PhasePlotRequest) (Drawing, error) {
	return withModel(fsys, request.Input, func(m *model) (Drawing, error) {
		wanted, err := request.read(m)
		if err != nil {
			return Drawing{}, err
		}
		if wanted.Analysis, err = analyzeForPortrait(ctx, m.program.Model); err != nil {
			return Drawing{}, err
		}
		phase, err := portrait.Phase(ctx, wanted)
		if err != nil {
			return Drawing{}, err
		}
		m.warnOfRun(phase.Warnings)
		chart := plots.Phase(phase)
		chart.Title = figure.Words(request.Title)
		return Drawing{chart}, nil
	})
}

func (r PhasePlotRequest) read(m *model) (wanted portrait.PhaseRequest, err error) {
	wanted.Model = m.program.Model
	if wanted.Until, err = m.positive("--until", r.Until); err != nil {
		return wanted, err
	}
	if wanted.X, err = m.readPlotAxis("--x", r.X); err != nil {
		return wanted, err
	}
	if wanted.Y, err = m.readPlotAxis("--y", r.Y); err != nil {
		return wanted, err
	}
	if wanted.Runs, err = m.readRuns(r.From, onlyInitialValues); err != nil {
		return wanted, err
	}
	if len(r.From) == 0 {
		m.noteUnstarted(m.program.Model)
	}
	return wanted, nil
}

// readPlotAxis reads NAME or NAME=LO:HI.
func (m *model) readPlotAxis(flag, text string) (portrait.Axis, error) {
	name, ends, hasRange := strings.Cut(text, "=")
	axis := portrait.Axis{Name: strings.ReplaceAll(name, " ", "")}
	if !hasRange {
		return axis, nil
	}
	if axis.Name == "" {
		return axis, fmt.Errorf("%s %s: write a range as NAME=LO:HI", flag, text)
	}
	lo, hi, err := m.rangeEnds(flag, text, ends)
	if err != nil {
		return axis, err
	}
	if lo.Float >= hi.Float {
		return axis, fmt.Errorf("%s %s: the range must rise", flag, text)
	}
	axis.Min, axis.Max = lo.Float, hi.Float
	return axis, nil
}

// A fromScope says what --from may change.
type fromScope int

const (
	anyValues         fromScope = iota
	onlyInitialValues           // The trajectories of a portrait follow one field, so they share their parameters.
)

// readRuns returns a model for each --from, whose values count as those of --set do.
func (m *model) readRuns(from []string, scope fromScope) ([]portrait.Run, error) {
	var runs []portrait.Run
	for _, text := range from {
		run, err := m.readRun(text, scope)
		if err != nil {
			return nil, fmt.Errorf("--from %s: %w", text, err)
		}
		runs = append(runs, run)
	}
	return runs, nil
}

// readRun reads NAME=VALUE,…, in which the name of a compartment stands for its initial value.
func (m *model) readRun(text string, scope fromScope) (portrait.Run, error) {
	original := m.program.Model
	var settings, labels []string
	for _, setting := range splitOutsideBrackets(text, ',') {
		name, value, _ := strings.Cut(setting, "=")
		name = strings.TrimSuffix(strings.ReplaceAll(name, " ", ""), "(0)")
		value = strings.TrimSpace(value)
		switch {
		case name == "" || value == "":
			return portrait.Run{}, errors.New("write values as NAME=VALUE, with commas between")
		case original.CompartmentIndex(name) >= 0:
			name += "(0)"
		case original.ParameterIndex(name) < 0:
			return portrait.Run{}, fmt.Errorf("the model has no compartment or parameter %s", name)
		case scope == onlyInitialValues:
			return portrait.Run{}, fmt.Errorf(
				"all trajectories of a portrait share their parameters; change %s with --set", name)
		}
		settings = append(settings, name+"="+value)
		labels = append(labels, name+" = "+value)
	}
	changed, err := m.withSettings(settings...)
	if err != nil {
		return portrait.Run{}, withoutBlameOnSet(err)
	}
	if len(changed.Model.Compartments) != len(original.Compartments) {
		return portrait.Run{}, errors.New("all runs of a figure must have the same compartments")
	}
	return portrait.Run{Label: strings.Join(labels, ", "), Model: changed.Model}, nil
}

// withoutBlameOnSet takes the name --set out of the positions of an error. The model was read without
// fault with the user's own --set, so the setting at fault came from --from.
func withoutBlameOnSet(err error) error {
	problems, _ := errors.AsType[source.Diagnostics](err)
	for i, problem := range problems {
		if problem.Pos.File == "--set" {
			problems[i].Pos = ast.Pos{Column: problem.Pos.Column}
		}
	}
	return err
}

// A FlowPlotRequest asks for a diagram of the compartments and the flows between them.
type FlowPlotRequest struct {
	Input Input
	Title string
}

// A FlowDiagram is the result of [PlotFlow].
type FlowDiagram struct {
	Network reactions.Network
	Title   string
}

// PlotFlow finds the flows of a model.
func PlotFlow(_ context.Context, fsys fs.FS, request FlowPlotRequest) (FlowDiagram, error) {
	return withModel(fsys, request.Input, func(m *model) (FlowDiagram, error) {
		return FlowDiagram{Network: reactions.Of(m.program.Model), Title: request.Title}, nil
	})
}

// WriteDOT writes the diagram for Graphviz.
func (f FlowDiagram) WriteDOT(w io.Writer) error { return plots.DOT(w, f.Network, f.Title) }

// Drawing lays the diagram out. It fails for a model that is too large for a figure.
func (f FlowDiagram) Drawing() (Drawing, error) {
	diagram, err := plots.Flow(f.Network)
	if err != nil {
		return Drawing{}, err
	}
	diagram.Title = figure.Words(f.Title)
	return Drawing{diagram}, nil
}
