package data

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file finds the column that holds the time, by its name and by its cells, and turns dates into days.

const secondsPerDay = 24 * 60 * 60

// A Clock is the time of each row of a table.
type Clock struct {
	Column int
	Times  []float64  // NaN for a row without one
	Origin *time.Time // the moment t = 0, if the column holds dates; the unit is then a day
	// Warnings say where the table may mean something else than these times.
	Warnings []string
}

// A rank says how surely a name belongs to a time column, from the surest.
type rank int

const (
	plainTime  rank = iota // t, time
	unitOfTime             // day, Week, time (days)
	timePhrase             // day of outbreak, epi_week
	dateName               // date, onset_date
	notTime
)

// The words for units of time and for dates, in several languages. Each stands between blanks.
const (
	unitWords = " time day days week weeks wk month months year years hour hours minute minutes" +
		" step generation dpi epiweek zeit tag tage woche monat jahr temps jour jours semaine mois année" +
		" tiempo tempo día dia días dias semana mes año giorno settimana dag tijd день неделя время 日 天 週 周 时间 時間 "
	dateWords = " date dates datum fecha data datetime timestamp дата 日期 日付 "
)

// timeRank judges a column's name by its first and last words, leaving out a unit in brackets.
func timeRank(name string) rank {
	name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(")
	parts := words(name)
	if len(parts) == 0 {
		return notTime
	}
	among := func(list, word string) bool { return strings.Contains(list, " "+word+" ") }
	first, last := parts[0], parts[len(parts)-1]
	switch {
	case len(parts) == 1 && (first == "t" || first == "time"):
		return plainTime
	case len(parts) == 1 && among(unitWords, first):
		return unitOfTime
	case among(dateWords, first) || among(dateWords, last):
		return dateName
	case slices.Contains(parts, "per") || strings.Contains(name, "/"):
		return notTime // a rate, such as "cases per day"
	case among(unitWords, first) || among(unitWords, last) || first == "t":
		return timePhrase
	}
	return notTime
}

// Clock reads the times from the column with the given name, or if that is ""
// from the time column that it finds outside the observed ones. Dates count
// days from start, or if that is "" from the earliest.
func (t *Table) Clock(name, start string, observed []int) (Clock, error) {
	var column int
	var err error
	if name != "" {
		column, err = t.Column(name)
	} else {
		column, err = t.findTime(observed, start != "")
	}
	if err != nil {
		return Clock{}, err
	}
	// A closing row of totals has no time.
	last := len(t.rows) - 1
	if last > 0 && slices.Contains([]string{"total", "totals", "sum"}, foldName(t.rows[last].at(column).text)) {
		t.rows = t.rows[:last]
	}
	clock, err := t.clockOf(column, start)
	if err != nil {
		return clock, err
	}
	if name == "" {
		clock.Warnings = t.unitWarnings(clock, observed)
	}
	clock.Warnings = append(clock.Warnings, t.poolingWarnings(clock, observed)...)
	return clock, nil
}

// clockOf reads one column as times: numbers as they are, and dates as days from start or from the earliest.
func (t *Table) clockOf(column int, start string) (Clock, error) {
	clock := Clock{Column: column}
	dates, err := t.optionalDates(column)
	if err != nil {
		return clock, err
	}
	if dates == nil {
		if start != "" {
			return clock, fileError(t.File,
				"--start needs dates, but the time column %q holds numbers, which are used as they are",
				t.Names[column])
		}
		clock.Times, err = t.Numbers(column)
		return clock, err
	}
	for _, date := range dates {
		if date != nil && (clock.Origin == nil || date.Before(*clock.Origin)) {
			clock.Origin = date
		}
	}
	if start != "" {
		origin, err := parseStart(start, t.options.Dates)
		if err != nil {
			return clock, err
		}
		clock.Origin = &origin
	}
	clock.Times = slices.Repeat([]float64{math.NaN()}, len(dates))
	for i, date := range dates {
		if date != nil {
			clock.Times[i] = float64(date.Unix()-clock.Origin.Unix()) / secondsPerDay
		}
	}
	return clock, nil
}

// optionalDates returns a column's dates, or nil if it holds plain numbers. Under a
// name such as "date", 20200331 and the spreadsheet's 43921 are dates.
func (t *Table) optionalDates(column int) ([]*time.Time, error) {
	if t.firstFilled(column).isDate() {
		return t.dates(column)
	}
	if timeRank(t.Names[column]) != dateName {
		return nil, nil
	}
	if first := t.firstFilled(column); !first.isNumber() {
		return t.dates(column) // for its message
	}
	numbers, err := t.Numbers(column)
	if err != nil {
		return nil, err
	}
	// As days from 1900, the numbers of five digits run from 1927 to 2173.
	const firstSerial, endOfSerials = 10_000, 100_000
	dates := make([]*time.Time, len(numbers))
	for i, x := range numbers {
		date, ok := fromSerial(x, false), firstSerial <= x && x < endOfSerials
		if digits := strconv.FormatFloat(x, 'f', -1, 64); len(digits) == len("20200331") && allDigits(digits) {
			date, ok = calendarDate(digits[:4], digits[4:6], digits[6:])
		}
		if ok {
			dates[i] = &date
		} else if !math.IsNaN(x) {
			return nil, nil
		}
	}
	return dates, nil
}

// holdsDates reports whether a column is one of written dates. Under a name such as "date", one cell is proof enough.
func (t *Table) holdsDates(column int) bool {
	return t.mostly(column, cell.isDate) || timeRank(t.Names[column]) == dateName && t.firstFilled(column).isDate()
}

// findTime returns the time column. It prefers numbers under a name of time, then dates, then the only other
// column of numbers if that ascends. With wantDates, dates come first. Two equally good columns are an error.
func (t *Table) findTime(observed []int, wantDates bool) (int, error) {
	var byRank [notTime + 1][]int
	for column, name := range t.Names {
		switch {
		case slices.Contains(observed, column):
		case t.holdsDates(column):
			byRank[dateName] = append(byRank[dateName], column)
		case t.mostly(column, cell.isNumber) && name != "":
			r := timeRank(name)
			byRank[r] = append(byRank[r], column)
		}
	}
	dated := byRank[dateName]
	for r, columns := range byRank {
		yieldsToDates := wantDates && len(dated) > 0 && rank(r) != dateName
		switch {
		case len(columns) == 0 || yieldsToDates:
			continue
		case rank(r) == notTime && (len(columns) > 1 || !t.ascends(columns[0])):
			continue
		case len(columns) > 1:
			return 0, t.twoTimesError(columns[0], columns[1], "")
		case rank(r) < dateName && len(dated) == 1 && !t.risesWithDates(columns[0], dated[0]):
			return 0, t.twoTimesError(columns[0], dated[0], ", and they put the rows in different orders")
		}
		return columns[0], nil
	}
	return 0, t.lineErrorf(t.header, "no column of times or dates found; name it with --time; %s", t.Contents())
}

func (t *Table) twoTimesError(a, b int, why string) error {
	return t.lineErrorf(t.header, "both %q and %q could be the time%s; choose one with --time",
		t.Names[a], t.Names[b], why)
}

func (t *Table) ascends(column int) bool {
	numbers, err := t.Numbers(column)
	return err == nil && slices.IsSorted(numbers)
}

// risesWithDates reports whether later days have larger numbers, which a day of the
// month or a week of the year fails to do. Unreadable dates say nothing.
func (t *Table) risesWithDates(numbers, dates int) bool {
	a, errA := t.clockOf(numbers, "")
	b, errB := t.clockOf(dates, "")
	if errA != nil || errB != nil {
		return true
	}
	type pair struct{ day, number float64 }
	var pairs []pair
	for i := range a.Times {
		if !math.IsNaN(a.Times[i] + b.Times[i]) {
			pairs = append(pairs, pair{day: math.Floor(b.Times[i]), number: a.Times[i]})
		}
	}
	slices.SortFunc(pairs, func(p, q pair) int {
		return cmp.Or(cmp.Compare(p.day, q.day), cmp.Compare(p.number, q.number))
	})
	for i := 1; i < len(pairs); i++ {
		if pairs[i].day > pairs[i-1].day && pairs[i].number <= pairs[i-1].number {
			return false
		}
	}
	return true
}
