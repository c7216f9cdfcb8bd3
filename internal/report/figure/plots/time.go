package plots

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/analysis/portrait"
	"epic/internal/operator"
	"epic/internal/report/figure"
)

// The most charts that stand in one column, and in two. More get three.
const maxInOneColumn, maxInTwoColumns = 4, 10

// Time returns the figure of a course. The quantities of one run share a chart unless some would lie flat
// along its floor. Several runs get a chart for each quantity, and a colour each.
func Time(c *portrait.Course, log bool) figure.Panels {
	// Every run has the same quantities, so those of the first stand for all.
	firstRun := slices.DeleteFunc(slices.Clone(c.Series), func(s portrait.Series) bool { return s.Run != 0 })
	var groups [][]int
	if len(c.Runs) > 1 {
		for i := range firstRun {
			groups = append(groups, []int{i})
		}
	} else {
		groups = groupBySize(firstRun, log)
	}
	panels := figure.Panels{Columns: 1}
	for _, group := range groups {
		panels.Charts = append(panels.Charts, seriesChart(c, group, log))
	}
	for _, p := range c.Profiles {
		panels.Charts = append(panels.Charts, profileChart(p, c, log))
	}
	switch count := len(panels.Charts); {
	case count > maxInTwoColumns:
		panels.Columns = 3
	case count > maxInOneColumn:
		panels.Columns = 2
	}
	for i := range panels.Charts {
		x := figure.Axis{Max: c.Until, Whole: c.Discrete}
		if isLowest := i+panels.Columns >= len(panels.Charts); isLowest {
			x.Label = figure.Math("t")
		}
		panels.Charts[i].X = x
	}
	if log && slices.ContainsFunc(c.Series, leavesLogAxis) {
		panels.Note = figure.Words("Values of zero and below are left out.")
	}
	return panels
}

// seriesChart draws a group of quantities for every run.
func seriesChart(c *portrait.Course, group []int, log bool) figure.Chart {
	chart := figure.Chart{Y: figure.Axis{Log: log}}
	if len(group) == 1 {
		chart.Y.Label = figure.Math(c.Series[group[0]].Name)
	}
	quantities := len(c.Series) / len(c.Runs)
	for run, label := range c.Runs {
		for _, i := range group {
			s := c.Series[run*quantities+i]
			style, legend := i, figure.Math(s.Name)
			switch {
			case len(c.Runs) > 1:
				style, legend = run, figure.Math(label)
			case len(group) == 1: // the axis has its name
				legend = nil
			}
			addSeries(&chart, s.Curve, c.Discrete, style, legend)
			chart.Y.Zero = chart.Y.Zero || wantsZero(s)
		}
	}
	return chart
}

// wantsZero reports whether zero belongs on the axis of a series. It does unless that would hide a small change.
func wantsZero(s portrait.Series) bool {
	const largeChange, solverError = 0.6, 1e-7 // as shares of the greatest value
	lo, hi := finiteRange(s)
	return lo < largeChange*hi || hi-lo <= solverError*hi
}

// leavesLogAxis reports whether a series is negative somewhere or ends at zero. A start at zero needs no note.
func leavesLogAxis(s portrait.Series) bool {
	for i, v := range s.Y {
		if v < 0 || v == 0 && i == len(s.Y)-1 {
			return true
		}
	}
	return false
}

// finiteRange returns the least and the greatest finite value of a series.
func finiteRange(s portrait.Series) (lo, hi float64) {
	finite := slices.DeleteFunc(slices.Clone(s.Y), func(v float64) bool { return !operator.Finite(v) })
	if len(finite) == 0 {
		return 0, 0
	}
	return slices.Min(finite), slices.Max(finite)
}

const (
	// A curve can be read if its axis is at most readableRatio times its size. Among more than fewCurves the
	// low ones would hide each other, and crowdedRatio holds.
	readableRatio, crowdedRatio, fewCurves = 30, 6, 4
	// maxSplit is the most curves that get a chart each because all are nearly level.
	maxSplit = 3
)

// groupBySize groups series, in their order, so that the changes of each show on their common axis. On a
// logarithmic axis all do.
func groupBySize(series []portrait.Series, log bool) [][]int {
	ratio := float64(readableRatio)
	if len(series) > fewCurves {
		ratio = crowdedRatio
	}
	var sizes, changes []float64
	var bySize []int
	for i, s := range series {
		lo, hi := finiteRange(s)
		sizes = append(sizes, max(hi, -lo))
		changes = append(changes, hi-lo)
		bySize = append(bySize, i)
	}
	slices.SortStableFunc(bySize, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	var groups [][]int
	for len(bySize) > 0 {
		top := sizes[bySize[0]]
		count := slices.IndexFunc(bySize, func(i int) bool { return sizes[i] > 0 && sizes[i]*ratio < top })
		if log || count < 0 {
			count = len(bySize)
		}
		band := slices.Sorted(slices.Values(bySize[:count]))
		bySize = bySize[count:]
		someChangeShows := slices.ContainsFunc(band, func(i int) bool { return changes[i]*ratio > top })
		if log || len(band) > maxSplit || someChangeShows {
			groups = append(groups, band)
		} else {
			groups = slices.AppendSeq(groups, slices.Chunk(band, 1))
		}
	}
	slices.SortFunc(groups, slices.Compare)
	return groups
}

// maxDots is the most discrete steps whose dots stay apart.
const maxDots = 120

// addSeries draws a curve in the palette's given style, with dots if it is a few discrete steps.
func addSeries(chart *figure.Chart, c portrait.Curve, discrete bool, style int, legend figure.Text) {
	line := figure.Line{X: c.X, Y: c.Y, Color: figure.Palette(style), Dash: figure.PaletteDash(style), Legend: legend}
	if discrete && len(c.X) <= maxDots {
		line.Width = 0.8
		chart.Add(figure.Points{X: c.X, Y: c.Y, Color: line.Color, Size: 1.6})
	}
	chart.Add(line)
}

const (
	// A logarithmic colour bar goes down to leastShare of its top, or else the far tail of a wave would take
	// up nearly all the colours.
	leastShare = 1e-8
	// leastTop is the smallest top of which that share does not underflow.
	leastTop = 1e-290
)

// profileChart draws a family with time across and place upwards.
func profileChart(p portrait.Profile, c *portrait.Course, log bool) figure.Chart {
	bar := figure.Axis{Label: figure.Math(p.Name + "[i]"), Log: log}
	chart := figure.Chart{Y: figure.Axis{Label: figure.Math("i"), Whole: true}}
	if log {
		lo, hi := math.Inf(1), 0.0
		for _, row := range p.Values {
			lo, hi = min(lo, slices.Min(row)), max(hi, slices.Max(row))
		}
		if lo < leastShare*hi && hi > leastTop {
			bar.Min, bar.Max = leastShare*hi, hi
			chart.Note = figure.Words("The darkest colour stands for all smaller values above zero too.")
		}
	}
	if p.Numbered {
		bar.Label = figure.Math(p.Name)
		chart.Y.Label = figure.Words("member, in order")
	}
	if len(c.Runs) > 1 {
		chart.Title = figure.Math(c.Runs[p.Run])
	}
	chart.Add(figure.HeatMap{X: p.Times, Y: p.Places, Z: p.Values, Bar: bar})
	return chart
}
