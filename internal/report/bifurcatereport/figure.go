package bifurcatereport

import (
	"math"
	"slices"

	"epic/internal/analysis/bifurcate"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

const numericalNote = "Found numerically: something may have been missed."

// The size of a chart that is stacked with others, in points.
const stackedWidth, stackedHeight = 330, 140

// Figure draws the named compartments against the axis, one above the other, but no counter. Without any
// names it chooses.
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
	switch {
	case len(d.Branches) == 0:
		panels.Note = figure.Words("No feasible equilibrium was found.")
	case !isComplete(d):
		panels.Note = figure.Words(numericalNote)
	}
	for _, i := range shown {
		chart := chartOf(d, i)
		if len(shown) > 1 {
			chart.Width, chart.Height = stackedWidth, stackedHeight
		}
		panels.Charts = append(panels.Charts, chart)
	}
	return &panels
}

// maxPanels is the most compartments that are drawn unasked.
const maxPanels = 3

// defaultShown returns few compartments that tell the branches apart, the infected first. A compartment adds
// nothing if it is present on just the same branches as one that is shown.
func defaultShown(d *bifurcate.Diagram) []int {
	candidates := slices.Clone(d.Infected)
	slices.Reverse(candidates) // the infectious come after the latent
	for i := range d.Model.Compartments {
		if !slices.Contains(candidates, i) {
			candidates = append(candidates, i)
		}
	}
	presence := func(i int) (onBranch []bool) {
		for _, b := range d.Branches {
			onBranch = append(onBranch, slices.Contains(b.Present, i))
		}
		return onBranch
	}
	var shown []int
	for _, i := range candidates {
		own := presence(i)
		if !slices.Contains(own, true) {
			continue
		}
		// With a disease, one that is on every branch is the hosts, and of little interest.
		isTelling := slices.Contains(own, false) || len(d.Infected) == 0
		isNew := !slices.ContainsFunc(shown, func(j int) bool { return slices.Equal(own, presence(j)) })
		isWorthPanel := isTelling && isNew && len(shown) < maxPanels
		if len(shown) == 0 || isWorthPanel {
			shown = append(shown, i)
		}
	}
	if len(shown) == 0 {
		return candidates[:1]
	}
	slices.Sort(shown)
	return shown
}

// lineStyles are in the order of drawing, so that the stable lies on top.
var lineStyles = []struct {
	stability matrix.Stability
	line      figure.Line
}{
	{"", figure.Line{Color: figure.Grey, Dash: figure.Dotted}},
	{matrix.Marginal, figure.Line{Color: figure.Green, Dash: figure.DashDotted}},
	{matrix.Unstable, figure.Line{Color: figure.Vermilion, Dash: figure.Dashed}},
	{matrix.Stable, figure.Line{Color: figure.Blue, Width: 2}},
}

var markers = map[bifurcate.Kind]figure.Marker{
	bifurcate.Fold:          figure.Circle,
	bifurcate.Transcritical: figure.Square,
	bifurcate.Pitchfork:     figure.Triangle,
	bifurcate.Hopf:          figure.Diamond,
	bifurcate.Flip:          figure.OpenDiamond,
	bifurcate.Threshold:     figure.OpenSquare,
	bifurcate.Border:        figure.OpenTriangle,
	bifurcate.Degenerate:    figure.Cross,
}

var directionColors = map[bifurcate.Direction]figure.Color{
	bifurcate.Backward: figure.Purple,
	bifurcate.Vertical: figure.Grey,
}

// verticalMargin is the share of the height that keeps a branch at zero off the frame.
const verticalMargin = 0.05

func axisFor(a bifurcate.Axis) figure.Axis {
	lo, hi := a.Ends()
	return figure.Axis{Label: figure.Math(a.Name()), Log: a.Logarithmic(), Min: lo, Max: hi}
}

// chartOf draws compartment i of every branch and point.
func chartOf(d *bifurcate.Diagram, i int) figure.Chart {
	label := figure.Math(d.Model.Compartments[i].Name)
	chart := figure.Chart{X: axisFor(d.Axis), Y: figure.Axis{Label: label, Zero: true}}
	var segments []bifurcate.Segment
	for _, b := range d.Branches {
		segments = append(segments, b.Segments...)
	}
	reach := visibleReach(segments, i)
	lowest, highest := 0.0, 0.0
	for _, style := range lineStyles {
		var lines []figure.Line
		for _, s := range segments {
			if s.Stability != style.stability {
				continue
			}
			line := style.line
			line.X, line.Y = finitePart(s, i)
			line.Legend = figure.Words(stabilityWord(s.Stability))
			lines = withLine(lines, line)
			for _, y := range line.Y {
				lowest, highest = min(lowest, max(y, -reach)), max(highest, min(y, reach))
			}
		}
		for _, line := range lines {
			chart.Add(line)
		}
	}
	margin := verticalMargin * (highest - lowest)
	chart.Y.Min, chart.Y.Max = lowest-margin, highest+margin
	for _, p := range d.Points {
		chart.Add(figure.Points{
			X: []float64{p.Value}, Y: []float64{p.State[i]},
			Marker: markers[p.Kind], Size: 3.2, Color: directionColors[p.Direction],
			Labels: []figure.Text{figure.Number(p.Value)}, Legend: figure.Words(kindWords(d.Model, p)),
		})
	}
	return chart
}

// withLine adds a line. Level lines that overlap become one, since their dashes would fill each other's gaps.
func withLine(lines []figure.Line, line figure.Line) []figure.Line {
	isLevel := func(l figure.Line) bool { return len(l.Y) > 0 && slices.Min(l.Y) == slices.Max(l.Y) }
	if !isLevel(line) {
		return append(lines, line)
	}
	for k, other := range lines {
		if !isLevel(other) || other.Y[0] != line.Y[0] {
			continue
		}
		if slices.Min(line.X) <= slices.Max(other.X) && slices.Min(other.X) <= slices.Max(line.X) {
			both := slices.Concat(line.X, other.X)
			line.X = []float64{slices.Min(both), slices.Max(both)}
			line.Y = []float64{line.Y[0], line.Y[0]}
			return withLine(slices.Delete(lines, k, k+1), line)
		}
	}
	return append(lines, line)
}

// nearPole is the share of a segment beside an unbounded end that may run off the chart.
const nearPole = 0.08

// visibleReach returns the largest size of compartment i that is worth drawing: a branch that runs off to
// infinity must not flatten the rest.
func visibleReach(segments []bifurcate.Segment, i int) float64 {
	reach := 0.0
	for _, s := range segments {
		last := len(s.Values) - 1
		values, sizes := finitePart(s, i)
		for k, value := range values {
			share := (value - s.Values[0]) / (s.Values[last] - s.Values[0])
			isClearOfStart := s.States[0] != nil || share > nearPole
			isClearOfEnd := s.States[last] != nil || share < 1-nearPole
			if isClearOfStart && isClearOfEnd {
				reach = max(reach, math.Abs(sizes[k]))
			}
		}
	}
	return reach
}

// finitePart returns the values of a segment at which the state is bounded, and compartment i at those.
// Neither is nil.
func finitePart(s bifurcate.Segment, i int) (values, compartment []float64) {
	values, compartment = make([]float64, 0, len(s.Values)), make([]float64, 0, len(s.Values))
	for k, state := range s.States {
		if state != nil {
			values = append(values, s.Values[k])
			compartment = append(compartment, state[i])
		}
	}
	return values, compartment
}
