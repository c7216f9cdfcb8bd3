package data

import (
	"fmt"
	"math"
	"slices"

	"epic/internal/phrase"
)

// This file warns of tables that can be read as one series, but probably mean something else.

// unitWarnings warns if the time was taken from numbers, and dates beside them show that those are
// not days. The rates then come out in a unit that the user did not choose.
func (t *Table) unitWarnings(clock Clock, observed []int) []string {
	// Whole days against times of day differ by less than this, and hours or weeks by far more.
	const sameUnit = 1.5
	if clock.Origin != nil {
		return nil
	}
	for column := range t.Names {
		if column == clock.Column || slices.Contains(observed, column) || !t.holdsDates(column) {
			continue
		}
		dates, err := t.clockOf(column, "")
		if err != nil {
			continue
		}
		days := daysPerUnit(clock.Times, dates.Times)
		if days > sameUnit || 0 < days && days < 1/sameUnit {
			numbers, dated := t.quotedName(clock.Column), t.quotedName(column)
			return []string{fmt.Sprintf("t is the column %s, whose unit is %.3g days by the dates in %s, "+
				"so every rate is per that unit; write --time %[3]s for rates per day, or --time %[1]s to keep it",
				numbers, days, dated)}
		}
	}
	return nil
}

// daysPerUnit compares the spans of two clocks, over the rows that have both. It is 0 if either has none.
func daysPerUnit(numbers, days []float64) float64 {
	first, last := -1, -1
	for i, day := range days {
		if math.IsNaN(day) || math.IsNaN(numbers[i]) {
			continue
		}
		if first < 0 || day < days[first] {
			first = i
		}
		if last < 0 || day > days[last] {
			last = i
		}
	}
	if first < 0 || numbers[first] == numbers[last] {
		return 0
	}
	return (days[last] - days[first]) / (numbers[last] - numbers[first])
}

// replicateWords start the names of columns that number repeated measurements of the same thing.
var replicateWords = []string{"rep", "replicate", "replicates", "repeat", "repetition", "run", "trial"}

// poolingWarnings warns if the rows of one time belong to different groups, such as regions or ages.
// A fit takes them for repeated measurements, and so finds a curve that is neither a group nor their sum.
func (t *Table) poolingWarnings(clock Clock, observed []int) []string {
	for _, series := range observed {
		byTime := map[float64][]int{}
		most := 0
		for i, time := range clock.Times {
			if !math.IsNaN(time) && !t.rows[i].at(series).isMissing() {
				byTime[time] = append(byTime[time], i)
				most = max(most, len(byTime[time]))
			}
		}
		var groups []string
		for column := 0; most > 1 && column < len(t.Names); column++ {
			if column != clock.Column && !slices.Contains(observed, column) && t.labelsGroups(column, byTime, most) {
				groups = append(groups, t.quotedName(column))
			}
		}
		if groups != nil {
			return []string{fmt.Sprintf("up to %d rows have the same time and differ in %s, but %s is fitted "+
				"as if they all measured the same thing; keep the rows of one group, add the groups up, "+
				"or give each a column",
				most, phrase.Series(groups), t.quotedName(series))}
		}
	}
	return nil
}

// minRowsPerLabel is how many rows a label must have on average, if no time has a row for every group.
const minRowsPerLabel = 3

// labelsGroups reports whether a column tells the rows of one time apart. Unlike a measurement or a row's number,
// a label comes back at other times. byTime holds the rows of each time, and most is the largest number of them.
func (t *Table) labelsGroups(column int, byTime map[float64][]int, most int) bool {
	name := words(t.Names[column])
	if len(name) > 0 && slices.Contains(replicateWords, name[0]) {
		return false
	}
	labels := map[string]bool{}
	rowCount, sharedTimes, varyingTimes := 0, 0, 0
	isKey := true // no label stands twice at one time
	for _, rows := range byTime {
		here := map[string]bool{}
		for _, i := range rows {
			label := t.rows[i].at(column).text
			labels[label], here[label] = true, true
		}
		rowCount += len(rows)
		isKey = isKey && len(here) == len(rows)
		if len(rows) > 1 {
			sharedTimes++
		}
		if len(here) > 1 {
			varyingTimes++
		}
	}
	// A remark on a few rows labels no group.
	if 2*varyingTimes <= sharedTimes {
		return false
	}
	comesBack := minRowsPerLabel*len(labels) <= rowCount
	if len(labels) <= most {
		return true
	}
	return comesBack && (isKey || !t.mostly(column, cell.isNumber))
}
