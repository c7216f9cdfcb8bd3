package plots

import (
	"cmp"
	"fmt"
	"strings"

	"epic/internal/analysis/portrait"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

// Phase returns the figure of a portrait.
func Phase(p *portrait.Portrait) figure.Chart {
	ch := figure.Chart{X: axis(p.X), Y: axis(p.Y), Width: 340, Height: 300, Note: phaseNote(p)}
	ch.Add(figure.Field{X: p.Field.X, Y: p.Field.Y, DX: p.Field.DX, DY: p.Field.DY, Headless: p.Kind == portrait.Slopes})
	lines := func(curves []portrait.Curve, style figure.Line) {
		for _, c := range curves {
			style.X, style.Y = c.X, c.Y
			ch.Add(style)
		}
	}
	run := figure.Line{Width: 1.2, Arrows: true, Legend: figure.Words("trajectory")}
	other := figure.Line{Color: figure.Grey, Width: 0.7, Arrows: true}
	switch p.Kind {
	case portrait.Slopes:
		ch.Height, run.Arrows, other.Arrows, run.Legend = 240, false, false, figure.Words("solution")
		run.Width = 1.5
	case portrait.Cobweb:
		ch.X.Label, ch.Y.Label = figure.Math(p.X.Name+"(t)"), figure.Math(p.X.Name+"(t + 1)")
		ch.Width, run.Width, run.Legend = 300, 0.7, figure.Words("steps")
		ends := []float64{p.X.Min, p.X.Max}
		ch.Add(figure.Line{X: ends, Y: ends, Color: figure.Grey, Width: 0.7, Dash: figure.Dashed, Legend: figure.Words("no change")})
		lines([]portrait.Curve{p.Map}, figure.Line{Color: figure.Blue, Legend: figure.Words("next value")})
	}
	lines(p.Others, other)
	// Separatrices often run along nullclines, whose wide pale lines then show on both sides of them.
	for k, a := range []portrait.Axis{p.X, p.Y} {
		legend := figure.Join(figure.Math("d"), figure.Math(a.Name), figure.Math("/dt = 0"))
		if p.Discrete {
			legend = figure.Math(a.Name + "(t + 1) = " + a.Name + "(t)")
		}
		lines(p.Nullclines[k], figure.Line{Color: []figure.Color{figure.SkyBlue, figure.Orange}[k], Width: 2.6, Legend: legend})
	}
	lines(p.Resting, figure.Line{Color: figure.Purple, Width: 2.6, Legend: figure.Words("equilibria")})
	lines(p.Inbound, figure.Line{Color: figure.Blue, Width: 1.1, Dash: figure.Dashed, Arrows: true, Legend: figure.Words("into a saddle")})
	lines(p.Outbound, figure.Line{Color: figure.Vermilion, Width: 1.1, Arrows: true, Legend: figure.Words("out of a saddle")})
	if p.Discrete && p.Kind != portrait.Cobweb {
		run.Width = 0.6
		for _, c := range p.Runs {
			ch.Add(figure.Points{X: c.X, Y: c.Y, Size: 1.5})
		}
	}
	lines(p.Runs, run)
	for _, c := range p.Runs {
		ch.Add(figure.Points{X: c.X[:1], Y: c.Y[:1], Marker: figure.Cross, Size: 2.4, Legend: figure.Words("start")})
	}
	for _, e := range p.Equilibria {
		if p.Shows(e) {
			ch.Add(mark(e, p.Kind))
		}
	}
	return ch
}

func axis(a portrait.Axis) figure.Axis {
	return figure.Axis{Label: figure.Math(a.Name), Min: a.Min, Max: a.Max}
}

// mark draws an equilibrium: filled if stable, open if not, and with a shape for its kind.
func mark(e portrait.Mark, kind portrait.Kind) figure.Layer {
	words, vague := string(e.Stability)+" "+string(e.Kind), string(e.Stability)+" equilibrium"
	filled, open := figure.Circle, figure.OpenCircle
	switch {
	case e.Stability == "":
		words, open = "equilibrium", figure.OpenTriangle
	case kind == portrait.Slopes || kind == portrait.Cobweb:
		words = vague
	case e.Kind == matrix.Saddle:
		words, open = string(e.Kind), figure.HalfCircle
	case e.Kind == matrix.Spiral:
		filled, open = figure.Diamond, figure.OpenDiamond
	case e.Kind == matrix.Centre:
		words, open = string(e.Kind), figure.OpenSquare
	case e.Kind != matrix.Node:
		filled, open = figure.Triangle, figure.OpenTriangle
		words = vague
	}
	marker := open
	if e.Stability == matrix.Stable {
		marker = filled
	}
	if kind == portrait.Slopes {
		rule := figure.Rule{At: e.Y, Color: figure.Vermilion, Dash: figure.Dashed, Width: 1.2, Label: figure.Math(e.Name), Legend: figure.Words(words)}
		if e.Stability == matrix.Stable {
			rule.Color, rule.Dash = figure.Blue, figure.Solid
		} else if e.Stability != matrix.Unstable {
			rule.Color, rule.Dash = figure.Green, figure.DashDotted
		}
		return rule
	}
	return figure.Points{
		X: []float64{e.X}, Y: []float64{e.Y}, Marker: marker, Size: 3.6,
		Labels: []figure.Text{figure.Math(e.Name)}, Legend: figure.Words(words),
	}
}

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
