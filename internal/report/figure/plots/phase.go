package plots

import (
	"cmp"
	"fmt"
	"strings"

	"epic/internal/analysis/portrait"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

// Phase returns the figure of a portrait. Its layers go from the background, the field, to the equilibria.
func Phase(p *portrait.Portrait) figure.Chart {
	chart := figure.Chart{X: axis(p.X), Y: axis(p.Y), Width: 340, Height: 300, Note: phaseNote(p)}
	chart.Add(figure.Field{
		X: p.Field.X, Y: p.Field.Y, DX: p.Field.DX, DY: p.Field.DY,
		Headless: p.Kind == portrait.Slopes,
	})
	run := figure.Line{Width: 1.2, Arrows: true, Legend: figure.Words("trajectory")}
	other := figure.Line{Color: figure.Grey, Width: 0.7, Arrows: true}
	switch p.Kind {
	case portrait.Slopes: // time runs to the right, so nothing needs an arrow
		chart.Height = 240
		run = figure.Line{Width: 1.5, Legend: figure.Words("solution")}
		other.Arrows = false
	case portrait.Cobweb:
		chart.Width = chart.Height
		run = figure.Line{Width: 0.7, Arrows: true, Legend: figure.Words("steps")}
		addMapAndDiagonal(&chart, p)
	}
	addCurves(&chart, p.Others, other)
	// Separatrices often run along nullclines, whose wide pale lines then show on both sides of them.
	addNullclines(&chart, p)
	addCurves(&chart, p.Inbound, figure.Line{
		Color: figure.Blue, Width: 1.1, Dash: figure.Dashed, Arrows: true, Legend: figure.Words("into a saddle"),
	})
	addCurves(&chart, p.Outbound, figure.Line{
		Color: figure.Vermilion, Width: 1.1, Arrows: true, Legend: figure.Words("out of a saddle"),
	})
	if p.Discrete && p.Kind != portrait.Cobweb { // the states are the dots, and the line only shows their order
		run.Width = 0.6
		for _, c := range p.Runs {
			chart.Add(figure.Points{X: c.X, Y: c.Y, Size: 1.5})
		}
	}
	addCurves(&chart, p.Runs, run)
	for _, c := range p.Runs {
		chart.Add(figure.Points{X: c.X[:1], Y: c.Y[:1], Marker: figure.Cross, Size: 2.4, Legend: figure.Words("start")})
	}
	for _, e := range p.Equilibria {
		if p.Shows(e) {
			chart.Add(markLayer(e, p.Kind))
		}
	}
	return chart
}

func axis(a portrait.Axis) figure.Axis {
	return figure.Axis{Label: figure.Math(a.Name), Min: a.Min, Max: a.Max}
}

func addCurves(chart *figure.Chart, curves []portrait.Curve, style figure.Line) {
	for _, c := range curves {
		style.X, style.Y = c.X, c.Y
		chart.Add(style)
	}
}

// addMapAndDiagonal adds the two curves between which a cobweb runs, and labels its axes.
func addMapAndDiagonal(chart *figure.Chart, p *portrait.Portrait) {
	chart.X.Label, chart.Y.Label = figure.Math(p.X.Name+"(t)"), figure.Math(p.X.Name+"(t + 1)")
	ends := []float64{p.X.Min, p.X.Max}
	chart.Add(figure.Line{
		X: ends, Y: ends, Color: figure.Grey, Width: 0.7, Dash: figure.Dashed, Legend: figure.Words("no change"),
	})
	chart.Add(figure.Line{X: p.Map.X, Y: p.Map.Y, Color: figure.Blue, Legend: figure.Words("next value")})
}

func addNullclines(chart *figure.Chart, p *portrait.Portrait) {
	const width = 2.6
	colors := [2]figure.Color{figure.SkyBlue, figure.Orange}
	for k, name := range [2]string{p.X.Name, p.Y.Name} {
		legend := figure.Join(figure.Math("d"), figure.Math(name), figure.Math("/dt = 0"))
		if p.Discrete {
			legend = figure.Math(name + "(t + 1) = " + name + "(t)")
		}
		addCurves(chart, p.Nullclines[k], figure.Line{Color: colors[k], Width: width, Legend: legend})
	}
	addCurves(chart, p.Resting, figure.Line{Color: figure.Purple, Width: width, Legend: figure.Words("equilibria")})
}

// markLayer draws an equilibrium: as a level line against time, and otherwise as a point.
func markLayer(e portrait.Mark, kind portrait.Kind) figure.Layer {
	words, marker := markStyle(e, kind)
	label, legend := figure.Math(e.Name), figure.Words(words)
	if kind != portrait.Slopes {
		return figure.Points{
			X: []float64{e.X}, Y: []float64{e.Y}, Marker: marker, Size: 3.6,
			Labels: []figure.Text{label}, Legend: legend,
		}
	}
	rule := figure.Rule{At: e.Y, Width: 1.2, Label: label, Legend: legend}
	switch e.Stability {
	case matrix.Stable:
		rule.Color, rule.Dash = figure.Blue, figure.Solid
	case matrix.Unstable:
		rule.Color, rule.Dash = figure.Vermilion, figure.Dashed
	default:
		rule.Color, rule.Dash = figure.Green, figure.DashDotted
	}
	return rule
}

// markStyle returns the legend and the marker of an equilibrium: filled if it is stable, open if not, and
// with a shape for its kind.
func markStyle(e portrait.Mark, kind portrait.Kind) (words string, marker figure.Marker) {
	styled := func(noun string, filled, open figure.Marker) (string, figure.Marker) {
		if e.Stability == matrix.Stable {
			return string(e.Stability) + " " + noun, filled
		}
		return string(e.Stability) + " " + noun, open
	}
	switch {
	case e.Stability == "":
		return "equilibrium", figure.OpenTriangle
	case kind == portrait.Slopes || kind == portrait.Cobweb: // one dimension has no kinds to tell apart
		return styled("equilibrium", figure.Circle, figure.OpenCircle)
	case e.Kind == matrix.Saddle:
		return string(e.Kind), figure.HalfCircle
	case e.Kind == matrix.Centre:
		return string(e.Kind), figure.OpenSquare
	case e.Kind == matrix.Spiral:
		return styled(string(e.Kind), figure.Diamond, figure.OpenDiamond)
	case e.Kind == matrix.Node:
		return styled(string(e.Kind), figure.Circle, figure.OpenCircle)
	}
	return styled("equilibrium", figure.Triangle, figure.OpenTriangle)
}

// phaseNote says in sentences what the figure leaves out or takes for granted.
func phaseNote(p *portrait.Portrait) figure.Text {
	var note figure.Text
	say := func(parts ...figure.Text) {
		if note != nil {
			note = figure.Join(note, figure.Words(" "))
		}
		note = figure.Join(note, figure.Join(parts...), figure.Words("."))
	}
	if p.NoField != "" {
		say(figure.Words("No field is drawn, because " + p.NoField))
	}
	var fixed, outside []string
	for _, q := range p.Fixed {
		fixed = append(fixed, q.Name+" = "+q.Expr.String())
	}
	if fixed != nil {
		say(figure.Words("Throughout, "), figure.Math(strings.Join(fixed, " and ")))
	}
	for _, e := range p.Equilibria {
		if !p.Shows(e) {
			outside = append(outside, cmp.Or(e.Name, fmt.Sprintf("(%.4g, %.4g)", e.X, e.Y)))
		}
	}
	if outside != nil {
		say(figure.Words("Outside the figure: "), figure.Math(strings.Join(outside, ", ")))
	}
	for _, caveat := range p.Caveats {
		say(figure.Words(caveat))
	}
	return note
}
