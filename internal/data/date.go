package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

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

const maxDateLength = 60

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
	text, clock, ok := cutClock(strings.ToLower(text))
	if !ok {
		return time.Time{}, false
	}
	day, ok := parseDay(text, order)
	return day.Add(clock), ok
}

// cutClock splits off a time of day, such as 14:30, 2:30:00 pm or t14:30:00+01:00.
func cutClock(text string) (day string, clock time.Duration, ok bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, 0, true
	}
	start := strings.LastIndexAny(text[:colon], " t")
	if start < 0 {
		return "", 0, false
	}
	spelled := strings.ToUpper(strings.ReplaceAll(text[start+1:], " ", ""))
	for _, layout := range []string{"15:04:05", "15:04", "15:04:05Z07:00", "15:04Z07:00", "15:04:05Z0700", "15:04:05UTC", "3:04:05PM", "3:04PM"} {
		if at, err := time.ParseInLocation(layout, spelled, time.UTC); err == nil {
			return text[:start], at.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)), true
		}
	}
	return "", 0, false
}

func parseDay(text string, order DateOrder) (time.Time, bool) {
	if year, week, found := strings.Cut(text, "w"); found && allDigits(week) && week != "" {
		return isoWeek(strings.TrimRight(year, "- "), week)
	}
	var parts []string
	named := -1 // which part is the name of a month
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("-/., 年月日", r) || unicode.IsSpace(r) }) {
		if month := monthNamed(part); month != 0 && named < 0 {
			named, part = len(parts), strconv.Itoa(month)
		} else if len(parts) == 0 && isWeekday(part) {
			continue
		}
		for _, ordinal := range []string{"st", "nd", "rd", "th"} {
			part = strings.TrimSuffix(part, ordinal)
		}
		if part == "" || !allDigits(part) {
			return time.Time{}, false
		}
		parts = append(parts, part)
	}
	switch {
	case len(parts) == 2 && named == 0 && len(parts[1]) == 4:
		return civil(parts[1], parts[0], "1")
	case len(parts) == 2 && len(parts[0]) == 4 && (named == 1 || len(text) == 7 && text[4] == '-'):
		return civil(parts[0], parts[1], "1")
	case len(parts) != 3 || named == 2 || named < 0 && !strings.ContainsAny(text, "-/年") && strings.Count(text, ".") < 2:
		return time.Time{}, false
	case len(parts[0]) == 4:
		order = YearFirst
	case named == 0:
		order = MonthFirst
	case named == 1 && (order != YearFirst || len(parts[2]) == 4):
		order = DayFirst
	}
	switch order {
	case DayFirst:
		return civil(parts[2], parts[1], parts[0])
	case MonthFirst:
		return civil(parts[2], parts[0], parts[1])
	}
	return civil(parts[0], parts[1], parts[2])
}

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

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

// civil returns the day that three runs of digits name, if there is one.
func civil(year, month, day string) (time.Time, bool) {
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	switch {
	case len(month) > 2 || len(day) > 2 || len(year) != 2 && len(year) != 4:
		return time.Time{}, false
	case len(year) == 2 && y < 69: // the POSIX rule
		y += 2000
	case len(year) == 2:
		y += 1900
	}
	date := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return date, int(date.Month()) == m && date.Day() == d
}

// isoWeek returns the Monday of a week. January 4 is always in week 1.
func isoWeek(year, week string) (time.Time, bool) {
	if len(year) != 4 || !allDigits(year) || len(week) > 2 {
		return time.Time{}, false
	}
	fourth, _ := civil(year, "1", "4")
	w, _ := strconv.Atoi(week)
	monday := fourth.AddDate(0, 0, 7*(w-1)-(int(fourth.Weekday())+6)%7)
	_, got := monday.ISOWeek()
	return monday, got == w
}

// fromSerial returns the moment that a spreadsheet stores as a number of days.
func fromSerial(serial float64, from1904 bool) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 60 {
		serial++ // Excel counts a 29 February 1900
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
	furthest := 0
	for _, order := range orders {
		dates := t.datesIn(column, order)
		if furthest = max(furthest, len(dates)); len(dates) < len(t.rows) {
			continue
		}
		for i := range found {
			if found[i] != nil && !found[i].Equal(*dates[i]) {
				return nil, t.Errorf(i, column, "the date %s is ambiguous: it is %s with --dates %s and %s with --dates %s",
					t.rows[i].at(column).quoted(), found[i].Format("2 January 2006"), foundOrder, dates[i].Format("2 January 2006"), order)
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
		return nil, t.Errorf(furthest, column, "%s is not a date in the order %s; name the order with --dates", c.quoted(), orders[0])
	}
	return nil, t.Errorf(furthest, column, "the date %s has day and month in another order than those above it", c.quoted())
}

// datesIn reads a column as far as it suits an order.
func (t *Table) datesIn(column int, order DateOrder) []*time.Time {
	var dates []*time.Time
	for _, r := range t.rows {
		if r.at(column).missing() {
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

// parseStart reads the date given with --start.
func parseStart(text string, order DateOrder) (time.Time, error) {
	one := Table{Names: []string{""}, rows: []row{{cells: []cell{{text: tidy(text)}}}}, options: Options{Dates: order}}
	dates, err := one.dates(0)
	if err != nil || dates[0] == nil {
		return time.Time{}, fmt.Errorf("--start %s is no date or an ambiguous one; write it like 2020-03-31", text)
	}
	return *dates[0], nil
}
