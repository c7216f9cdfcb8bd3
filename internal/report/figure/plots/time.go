// Package plots turns what is known of a model into figures: time courses, phase portraits and flow diagrams.
package plots

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/analysis/portrait"
	"epic/internal/operator"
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
		ch := figure.Chart{Y: figure.Axis{Log: log}}
		for run, label := range c.Runs {
			for _, i := range group {
				style, legend := i, figure.Math(names[i])
				if len(c.Runs) > 1 {
					style, legend = run, figure.Math(label)
				} else if len(group) == 1 {
					legend = nil
				}
				s := c.Series[run*len(names)+i]
				addSeries(&ch, s.Curve, c.Discrete, style, legend)
				// Zero belongs on the axis unless that would hide a small change.
				lo, hi := reach(s)
				ch.Y.Zero = ch.Y.Zero || lo < 0.6*hi || hi-lo <= 1e-7*hi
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

// reach returns the least and the greatest finite value of a series.
func reach(s portrait.Series) (lo, hi float64) {
	finite := slices.DeleteFunc(slices.Clone(s.Y), func(v float64) bool { return !operator.Finite(v) })
	if len(finite) == 0 {
		return 0, 0
	}
	return slices.Min(finite), slices.Max(finite)
}

// alike groups series, in their order, so that the changes of each show on their common axis.
func alike(series []portrait.Series, log bool) [][]int {
	ratio := 30.0
	if len(series) > 4 { // many low curves would hide each other
		ratio = 6
	}
	sizes, changes, bySize := make([]float64, len(series)), make([]float64, len(series)), make([]int, len(series))
	for i, s := range series {
		lo, hi := reach(s)
		sizes[i], changes[i], bySize[i] = max(hi, -lo), hi-lo, i
	}
	slices.SortStableFunc(bySize, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	var bands, groups [][]int
	for _, i := range bySize {
		last := len(bands) - 1
		if last < 0 || !log && sizes[i] > 0 && sizes[i]*ratio < sizes[bands[last][0]] {
			bands, last = append(bands, nil), last+1
		}
		bands[last] = append(bands[last], i)
	}
	for _, band := range bands {
		size := sizes[band[0]]
		slices.Sort(band)
		if log || len(band) > 3 || slices.ContainsFunc(band, func(i int) bool { return changes[i]*ratio > size }) {
			groups = append(groups, band)
		} else {
			groups = slices.AppendSeq(groups, slices.Chunk(band, 1))
		}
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
	if log { // the far tail of a wave would take up nearly all the colours
		const decades = 1e-8
		lo, hi := math.Inf(1), 0.0
		for _, row := range p.Values {
			lo, hi = min(lo, slices.Min(row)), max(hi, slices.Max(row))
		}
		if lo < decades*hi && hi > 1e-290 {
			bar.Min, bar.Max = decades*hi, hi
			ch.Note = figure.Words("The darkest colour stands for all smaller values above zero too.")
		}
	}
	if p.Numbered {
		bar.Label, ch.Y.Label = figure.Math(p.Name), figure.Words("member, in order")
	}
	if len(c.Runs) > 1 {
		ch.Title = figure.Math(c.Runs[p.Run])
	}
	ch.Add(figure.HeatMap{X: p.Times, Y: p.Places, Z: p.Values, Bar: bar})
	return ch
}
