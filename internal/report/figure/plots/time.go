// Package plots turns what is known of a model into figures: time courses, phase portraits and flow diagrams.
package plots

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/analysis/portrait"
	"epic/internal/numeric/code"
	"epic/internal/report/figure"
)

// Time returns the figure of a course. The quantities of one run share a chart unless some would
// lie flat along its floor. Several runs get a chart for each quantity, and a colour each.
func Time(c *portrait.Course, log bool) figure.Panels {
	var charts []figure.Chart
	var names []string
	for _, s := range c.Series {
		if s.Run == 0 {
			names = append(names, s.Name)
		}
	}
	groups := alike(c.Series[:len(names)], log)
	if len(c.Runs) > 1 {
		groups = nil
		for i := range names {
			groups = append(groups, []int{i})
		}
	}
	for _, group := range groups {
		ch := figure.Chart{Y: figure.Axis{Log: log, Zero: true}}
		for run, label := range c.Runs {
			for _, i := range group {
				style, legend := i, figure.Math(names[i])
				if len(c.Runs) > 1 {
					style, legend = run, figure.Math(label)
				} else if len(group) == 1 {
					legend = nil
				}
				addSeries(&ch, c.Series[run*len(names)+i].Curve, c.Discrete, style, legend)
			}
		}
		if len(group) == 1 {
			ch.Y.Label = figure.Math(names[group[0]])
		}
		charts = append(charts, ch)
	}
	for _, p := range c.Profiles {
		charts = append(charts, profile(p, c, log))
	}
	panels := figure.Panels{Charts: charts, Columns: 1}
	if len(charts) > 4 {
		panels.Columns = 2 + count(len(charts) > 10)
	}
	for i := range charts {
		charts[i].X = figure.Axis{Max: c.Until, Whole: c.Discrete}
		if i+panels.Columns >= len(charts) {
			charts[i].X.Label = figure.Math("t")
		}
	}
	if log && slices.ContainsFunc(c.Series, leavesLogAxis) {
		panels.Note = figure.Words("Values of zero and below are left out.")
	}
	return panels
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// leavesLogAxis overlooks a start at zero, which needs no word.
func leavesLogAxis(s portrait.Series) bool {
	for i, v := range s.Y {
		if v < 0 || v == 0 && i == len(s.Y)-1 {
			return true
		}
	}
	return false
}

// alike groups series whose sizes are near enough for one axis, in their order.
func alike(series []portrait.Series, log bool) [][]int {
	const ratio = 20
	sizes, bySize := make([]float64, len(series)), make([]int, len(series))
	for i, s := range series {
		for _, v := range s.Y {
			if code.Finite(v) {
				sizes[i] = max(sizes[i], math.Abs(v))
			}
		}
		bySize[i] = i
	}
	slices.SortStableFunc(bySize, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	var groups [][]int
	for _, i := range bySize {
		last := len(groups) - 1
		if last < 0 || !log && sizes[i] > 0 && sizes[i]*ratio < sizes[groups[last][0]] {
			groups, last = append(groups, nil), last+1
		}
		groups[last] = append(groups[last], i)
	}
	for _, group := range groups {
		slices.Sort(group)
	}
	slices.SortFunc(groups, slices.Compare)
	return groups
}

// addSeries draws a curve in the palette's given style, with dots if it is a few discrete steps.
func addSeries(ch *figure.Chart, c portrait.Curve, discrete bool, style int, legend figure.Text) {
	const mostDots = 120
	line := figure.Line{X: c.X, Y: c.Y, Color: figure.Palette(style), Dash: figure.PaletteDash(style), Legend: legend}
	if discrete && len(c.X) <= mostDots {
		line.Width = 0.8
		ch.Add(figure.Points{X: c.X, Y: c.Y, Color: line.Color, Size: 1.6})
	}
	ch.Add(line)
}

// profile draws a family with time across and place upwards.
func profile(p portrait.Profile, c *portrait.Course, log bool) figure.Chart {
	bar := figure.Axis{Label: figure.Math(p.Name + "[i]"), Log: log}
	ch := figure.Chart{Y: figure.Axis{Label: figure.Math("i"), Whole: true}}
	if p.Numbered {
		bar.Label, ch.Y.Label = figure.Math(p.Name), figure.Words("member, in order")
	}
	if len(c.Runs) > 1 {
		ch.Title = figure.Math(c.Runs[p.Run])
	}
	ch.Add(figure.HeatMap{X: p.Times, Y: p.Places, Z: p.Values, Bar: bar})
	return ch
}
