package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// This file reads dates. A single date such as 03/04/20 may not show which part is the day, so a column is read in
// each order, and is accepted only if all the orders that suit every cell give the same days.

// A DateOrder says how to read a date such as 03/04/20.
type DateOrder string

// The orders. The zero DateOrder is found from the file.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

var dateOrders = []DateOrder{DayFirst, MonthFirst, YearFirst}

// ParseDateOrder reads the value of --dates, which may be "".
func ParseDateOrder(name string) (DateOrder, error) {
	if order := DateOrder(strings.ToLower(name)); order == "" || slices.Contains(dateOrders, order) {
		return order, nil
	}
	return "", fmt.Errorf("--dates is dmy, mdy or ymd, not %q", name)
}

// maxDateLength spares long remarks the attempt to read them as dates.
const maxDateLength = 60

var timeOfDayLayouts = []string{
	"15:04:05", "15:04", "15:04:05Z07:00", "15:04Z07:00", "15:04:05Z0700", "15:04:05UTC", "3:04:05PM", "3:04PM",
}

// isDate reports whether c can be read as a date in some order.
func (c cell) isDate() bool {
	return slices.ContainsFunc(dateOrders, func(order DateOrder) bool {
		_, ok := parseDate(c.text, order)
		return ok
	})
}

// parseDate reads a date, perhaps with a time of day. The order matters only
// where the date does not show its own.
func parseDate(text string, order DateOrder) (time.Time, bool) {
	if len(text) < len("1/1/00") || len(text) > maxDateLength {
		return time.Time{}, false
	}
	text, clock, ok := cutTimeOfDay(strings.ToLower(text))
	if !ok {
		return time.Time{}, false
	}
	day, ok := parseDay(text, order)
	return day.Add(clock), ok
}

// cutTimeOfDay splits off a time of day, such as 14:30, 2:30:00 pm or t14:30:00+01:00.
func cutTimeOfDay(text string) (day string, clock time.Duration, ok bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, 0, true
	}
	start := strings.LastIndexAny(text[:colon], " t")
	if start < 0 {
		return "", 0, false
	}
	spelled := strings.ToUpper(strings.ReplaceAll(text[start+1:], " ", ""))
	for _, layout := range timeOfDayLayouts {
		if at, err := time.ParseInLocation(layout, spelled, time.UTC); err == nil {
			return text[:start], at.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)), true
		}
	}
	return "", 0, false
}

// parseDay reads a day, a month (as its first day) or an ISO week (as its Monday), from text in lower case.
func parseDay(text string, order DateOrder) (time.Time, bool) {
	if year, week, found := strings.Cut(text, "w"); found && allDigits(week) && week != "" {
		return isoWeek(strings.TrimRight(year, "- "), week)
	}
	parts, named, ok := dateParts(text)
	if !ok {
		return time.Time{}, false
	}
	isYear := func(part string) bool { return len(part) == 4 }
	isISOMonth := len(text) == len("2020-03") && text[4] == '-'
	// Without such punctuation, three runs of digits may be a number, as in 1 234.5.
	isPunctuated := strings.ContainsAny(text, "-/年") || strings.Count(text, ".") >= 2
	switch {
	case len(parts) == 2 && named == 0 && isYear(parts[1]): // March 2020
		return calendarDate(parts[1], parts[0], "1")
	case len(parts) == 2 && (named == 1 || isISOMonth):
		if !isYear(parts[0]) {
			return time.Time{}, false
		}
		return calendarDate(parts[0], parts[1], "1")
	case len(parts) != 3, named == 2, named < 0 && !isPunctuated:
		return time.Time{}, false
	case isYear(parts[0]):
		order = YearFirst
	case named == 0:
		order = MonthFirst
	case named == 1 && (order != YearFirst || isYear(parts[2])):
		order = DayFirst
	}
	switch order {
	case DayFirst:
		return calendarDate(parts[2], parts[1], parts[0])
	case MonthFirst:
		return calendarDate(parts[2], parts[0], parts[1])
	}
	return calendarDate(parts[0], parts[1], parts[2])
}

// dateParts cuts a date into runs of digits: "tuesday, 31st march 2020" gives 31, 3 and 2020.
// named is the index of the part that was the name of a month, or -1.
func dateParts(text string) (parts []string, named int, ok bool) {
	named = -1
	separates := func(r rune) bool { return strings.ContainsRune("-/., 年月日", r) || unicode.IsSpace(r) }
	for part := range strings.FieldsFuncSeq(text, separates) {
		if month := monthNamed(part); month != 0 && named < 0 {
			named, part = len(parts), strconv.Itoa(month)
		} else if len(parts) == 0 && isWeekday(part) {
			continue
		}
		for _, ordinal := range []string{"st", "nd", "rd", "th"} {
			part = strings.TrimSuffix(part, ordinal)
		}
		if part == "" || !allDigits(part) {
			return nil, -1, false
		}
		parts = append(parts, part)
	}
	return parts, named, true
}

// monthNamed returns the number of the month that an English word names, or 0.
func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month)
		}
	}
	return 0
}

func isWeekday(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}

// abbreviates reports whether word is the start of name. Three letters tell all months and weekdays apart.
func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

// calendarDate returns the day that three runs of digits name, if there is one.
func calendarDate(year, month, day string) (time.Time, bool) {
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	const pivot = 69 // as in POSIX, the years 69 to 99 are of the twentieth century
	switch {
	case len(month) > 2, len(day) > 2, len(year) != 2 && len(year) != 4:
		return time.Time{}, false
	case len(year) == 2 && y < pivot:
		y += 2000
	case len(year) == 2:
		y += 1900
	}
	// time.Date carries 30 February over into March, which the comparison notices.
	date := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return date, int(date.Month()) == m && date.Day() == d
}

// isoWeek returns the Monday of a week. January 4 is always in week 1.
func isoWeek(year, week string) (time.Time, bool) {
	if len(year) != 4 || !allDigits(year) || len(week) > 2 {
		return time.Time{}, false
	}
	fourth, _ := calendarDate(year, "1", "4")
	w, _ := strconv.Atoi(week)
	sinceMonday := (int(fourth.Weekday()) + 6) % 7
	monday := fourth.AddDate(0, 0, 7*(w-1)-sinceMonday)
	_, got := monday.ISOWeek()
	return monday, got == w
}

// fromSerial returns the moment that a spreadsheet stores as a number of days.
func fromSerial(serial float64, from1904 bool) time.Time {
	const falseLeapDay = 60 // Excel counts a 29 February 1900, so the days before it are off by one
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < falseLeapDay {
		serial++
	}
	return time.Unix(epoch.Unix()+int64(serial*secondsPerDay+0.5), 0).UTC()
}

// dates reads a column in the one order that suits all its cells. The entry of a missing cell is nil.
func (t *Table) dates(column int) ([]*time.Time, error) {
	orders := dateOrders
	if t.options.Dates != "" {
		orders = []DateOrder{t.options.Dates}
	} else if strings.Count(t.firstFilled(column).text, ".") >= 2 {
		orders = []DateOrder{DayFirst} // nobody writes the month first between dots
	}
	var found []*time.Time
	var foundOrder DateOrder
	const spelledOut = "2 January 2006"
	furthest := 0 // the first row that no order gets past
	for _, order := range orders {
		dates := t.datesIn(column, order)
		furthest = max(furthest, len(dates))
		if len(dates) < len(t.rows) {
			continue
		}
		for i := range found {
			if found[i] != nil && !found[i].Equal(*dates[i]) {
				return nil, t.Errorf(i, column,
					"the date %s is ambiguous: it is %s with --dates %s and %s with --dates %s",
					t.rows[i].at(column).quoted(), found[i].Format(spelledOut), foundOrder,
					dates[i].Format(spelledOut), order)
			}
		}
		found, foundOrder = dates, order
	}
	if found != nil {
		return found, nil
	}
	c := t.rows[furthest].at(column)
	switch {
	case !c.isDate():
		return nil, t.Errorf(furthest, column, "%s is not a date; write dates like 2020-03-31", c.quoted())
	case len(orders) == 1:
		return nil, t.Errorf(furthest, column, "%s is not a date in the order %s; name the order with --dates",
			c.quoted(), orders[0])
	}
	return nil, t.Errorf(furthest, column, "the date %s has day and month in another order than those above it",
		c.quoted())
}

// datesIn reads a column as far as it suits an order.
func (t *Table) datesIn(column int, order DateOrder) []*time.Time {
	var dates []*time.Time
	for _, r := range t.rows {
		if r.at(column).isMissing() {
			dates = append(dates, nil)
			continue
		}
		date, ok := parseDate(r.at(column).text, order)
		if !ok {
			break
		}
		dates = append(dates, &date)
	}
	return dates
}

// parseStart reads the date given with --start, as a column of one cell.
func parseStart(text string, order DateOrder) (time.Time, error) {
	only := row{cells: []cell{{text: normalise(text)}}}
	one := Table{Names: []string{""}, rows: []row{only}, options: Options{Dates: order}}
	dates, err := one.dates(0)
	if err != nil || dates[0] == nil {
		return time.Time{}, fmt.Errorf("--start %s is no date or an ambiguous one; write it like 2020-03-31", text)
	}
	return *dates[0], nil
}
