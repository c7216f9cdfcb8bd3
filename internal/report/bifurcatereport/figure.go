package bifurcatereport

import (
	"math"
	"slices"

	"epic/internal/analysis/bifurcate"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

func axisFor(a bifurcate.Axis) figure.Axis {
	lo, hi := a.Ends()
	return figure.Axis{Label: figure.Math(a.Name()), Log: a.Logarithmic(), Min: lo, Max: hi}
}

// maxPanels is the most compartments that are drawn unasked.
const maxPanels = 3

// defaultShown returns few compartments that tell the branches apart, the infected first.
func defaultShown(d *bifurcate.Diagram) []int {
	candidates := slices.Clone(d.Infected)
	slices.Reverse(candidates) // the infectious come after the latent
	for i := range d.Model.Compartments {
		if !slices.Contains(candidates, i) {
			candidates = append(candidates, i)
		}
	}
	pattern := func(i int) (present []bool) {
		for _, b := range d.Branches {
			present = append(present, slices.Contains(b.Present, i))
		}
		return present
	}
	var shown []int
	for _, i := range candidates {
		telling := slices.Contains(pattern(i), false) || len(d.Infected) == 0
		isNew := !slices.ContainsFunc(shown, func(j int) bool { return slices.Equal(pattern(i), pattern(j)) })
		if slices.Contains(pattern(i), true) && (len(shown) == 0 || telling && isNew && len(shown) < maxPanels) {
			shown = append(shown, i)
		}
	}
	if slices.Sort(shown); len(shown) == 0 {
		return candidates[:1]
	}
	return shown
}

var markers = map[bifurcate.Kind]figure.Marker{
	bifurcate.Fold: figure.Circle, bifurcate.Transcritical: figure.Square, bifurcate.Pitchfork: figure.Triangle,
	bifurcate.Hopf: figure.Diamond, bifurcate.Flip: figure.OpenDiamond, bifurcate.Threshold: figure.OpenSquare,
	bifurcate.Border: figure.OpenTriangle, bifurcate.Degenerate: figure.Cross,
}

var directionColors = map[bifurcate.Direction]figure.Color{bifurcate.Backward: figure.Purple, bifurcate.Vertical: figure.Grey}

// Figure draws the named compartments against the axis, one above the other, but no counter. Without any it chooses.
func Figure(d *bifurcate.Diagram, names []string) figure.Figure {
	var shown []int
	for _, name := range names {
		if i := d.Model.CompartmentIndex(name); i >= 0 {
			shown = append(shown, i)
		}
	}
	if len(shown) == 0 {
		shown = defaultShown(d)
	}
	var panels figure.Panels
	if d.BranchGap != nil || d.PointGap != nil {
		panels.Note = figure.Words("Found numerically: something may have been missed.")
	}
	if len(d.Branches) == 0 {
		panels.Note = figure.Words("No feasible equilibrium was found.")
	}
	for _, i := range shown {
		chart := chartOf(d, i)
		if len(shown) > 1 {
			chart.Width, chart.Height = 330, 140
		}
		panels.Charts = append(panels.Charts, chart)
	}
	return &panels
}

func chartOf(d *bifurcate.Diagram, i int) figure.Chart {
	chart := figure.Chart{X: axisFor(d.Axis), Y: figure.Axis{Label: figure.Math(d.Model.Compartments[i].Name), Zero: true}}
	reach := visibleReach(d, i)
	styles := []struct {
		stability matrix.Stability
		line      figure.Line
	}{
		{"", figure.Line{Color: figure.Grey, Dash: figure.Dotted}},
		{matrix.Marginal, figure.Line{Color: figure.Green, Dash: figure.DashDotted}},
		{matrix.Unstable, figure.Line{Color: figure.Vermilion, Dash: figure.Dashed}},
		{matrix.Stable, figure.Line{Color: figure.Blue, Width: 2}},
	}
	lowest, highest := 0.0, 0.0
	for _, style := range styles {
		var lines []figure.Line
		for _, b := range d.Branches {
			for _, s := range b.Segments {
				if s.Stability != style.stability {
					continue
				}
				line := style.line
				values, states := curves(d.Model, s)
				line.X, line.Y, line.Legend = values, states[i], figure.Words(stabilityWord(s.Stability))
				lines = withLine(lines, line)
				for _, y := range line.Y {
					lowest, highest = min(lowest, max(y, -reach)), max(highest, min(y, reach))
				}
			}
		}
		for _, line := range lines {
			chart.Add(line)
		}
	}
	// A margin keeps a branch at zero off the frame.
	chart.Y.Min, chart.Y.Max = lowest-0.05*(highest-lowest), highest+0.05*(highest-lowest)
	for _, p := range d.Points {
		chart.Add(figure.Points{
			X: []float64{p.Value}, Y: []float64{p.State[i]}, Marker: markers[p.Kind], Size: 3.2, Color: directionColors[p.Direction],
			Labels: []figure.Text{figure.Number(p.Value)}, Legend: figure.Words(kindWords(d.Model, p)),
		})
	}
	return chart
}

// withLine adds a line. Level lines that overlap become one, since their dashes would fill each other's gaps.
func withLine(lines []figure.Line, line figure.Line) []figure.Line {
	isLevel := func(l figure.Line) bool { return len(l.Y) > 0 && slices.Min(l.Y) == slices.Max(l.Y) }
	for k, other := range lines {
		if isLevel(line) && isLevel(other) && line.Y[0] == other.Y[0] &&
			slices.Min(line.X) <= slices.Max(other.X) && slices.Min(other.X) <= slices.Max(line.X) {
			both := slices.Concat(line.X, other.X)
			line.X, line.Y = []float64{slices.Min(both), slices.Max(both)}, []float64{line.Y[0], line.Y[0]}
			return withLine(slices.Delete(lines, k, k+1), line)
		}
	}
	return append(lines, line)
}

// visibleReach returns the largest size of a compartment that is worth drawing: a branch that runs
// off to infinity must not flatten the rest.
func visibleReach(d *bifurcate.Diagram, i int) float64 {
	reach := 0.0
	for _, b := range d.Branches {
		for _, s := range b.Segments {
			values, states := curves(d.Model, s)
			from, to := s.Values[0], s.Values[len(s.Values)-1]
			for k, value := range values {
				share := (value - from) / (to - from)
				if (s.States[0] != nil || share > 0.08) && (s.States[len(s.States)-1] != nil || share < 0.92) {
					reach = max(reach, math.Abs(states[i][k]))
				}
			}
		}
	}
	return reach
}

// planeColumns is the number of cells in a row of the drawn map.
const planeColumns = 400

// PlaneFigure draws the map.
func PlaneFigure(p *bifurcate.Plane) figure.Figure {
	var cells figure.CategoryMap
	for column := range planeColumns {
		cells.X = append(cells.X, p.X.At((float64(column)+0.5)/planeColumns))
	}
	for _, row := range p.Rows {
		var regimes []int
		for _, x := range cells.X {
			regimes = append(regimes, row.RegimeAt(x))
		}
		cells.Y, cells.Index = append(cells.Y, row.Value), append(cells.Index, regimes)
	}
	for _, r := range p.Regimes {
		cells.Names = append(cells.Names, figure.Words(regimeWords(p, r)))
	}
	chart := &figure.Chart{Title: figure.Words("Stable equilibria"), X: axisFor(p.X), Y: axisFor(p.Y), Layers: []figure.Layer{cells}}
	if p.Gap != nil {
		chart.Note = figure.Words("Found numerically: something may have been missed.")
	}
	return chart
}
