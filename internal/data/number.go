package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// This file reads numbers whose decimal sign is not known. Each cell is read with a point and with a comma. Most
// can be read in only one way, or give the same number in both. For the rest, such as 1,234, the other cells decide.

// A Decimal is the sign that stands before the fraction of a number.
type Decimal rune

// The decimal signs. The zero Decimal is found from the file.
const (
	Point Decimal = '.'
	Comma Decimal = ','
)

// ParseDecimal reads the value of --decimal, which may be "".
func ParseDecimal(name string) (Decimal, error) {
	switch strings.ToLower(name) {
	case "":
		return 0, nil
	case "point", "dot", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return 0, fmt.Errorf("--decimal is point or comma, not %q", name)
}

// maxNumberLength spares long remarks the attempt to read them as numbers.
const maxNumberLength = 100

// parseNumber reads a finite number whose thousands may be set off by blanks,
// apostrophes or the other decimal sign.
func parseNumber(text string, decimal Decimal) (float64, bool) {
	if text == "" || len(text) > maxNumberLength || !strings.ContainsAny(text[:1], "0123456789+-.,") {
		return 0, false
	}
	sign := ""
	if text[0] == '+' || text[0] == '-' {
		sign, text = text[:1], text[1:]
	}
	exponent := ""
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		text, exponent = text[:i], text[i:]
	}
	whole, fraction, _ := strings.Cut(text, string(decimal))
	whole, ok := ungroup(whole)
	if !ok || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return 0, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return value, err == nil
}

// ungroup takes the marks out of 1,234,567 and of the Indian 12,34,567.
func ungroup(whole string) (string, bool) {
	if allDigits(whole) {
		return whole, true
	}
	for _, mark := range ".,'’ \u00a0\u202f\u2009" {
		groups := strings.Split(whole, string(mark))
		first, last := groups[0], groups[len(groups)-1]
		startsWell := first != "" && len(first) <= 3 && first[0] != '0'
		if len(groups) < 2 || !startsWell || len(last) != 3 {
			continue
		}
		isMalformed := func(group string) bool { return len(group) != 3 && (len(group) != 2 || mark != ',') }
		digits := strings.Join(groups, "")
		return digits, allDigits(digits) && !slices.ContainsFunc(groups[1:], isMalformed)
	}
	return "", false
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// isNumber reports whether c can be read as a number with either decimal sign.
func (c cell) isNumber() bool {
	_, ok := parseNumber(c.text, Point)
	if !ok {
		_, ok = parseNumber(c.text, Comma)
	}
	return ok
}

// A decimalEvidence records which decimal signs some cells have shown beyond doubt.
type decimalEvidence struct{ point, comma bool }

// decimalEvidenceIn looks at the columns from one up to, but not including, another.
func (t *Table) decimalEvidenceIn(from, to int) decimalEvidence {
	var seen decimalEvidence
	for _, r := range t.rows {
		for _, c := range r.cells[min(from, len(r.cells)):min(to, len(r.cells))] {
			if c.stored || !strings.ContainsAny(c.text, ".,") {
				continue
			}
			_, point := parseNumber(c.text, Point)
			_, comma := parseNumber(c.text, Comma)
			seen.point = seen.point || point && !comma
			seen.comma = seen.comma || comma && !point
		}
	}
	return seen
}

// decimalOf returns how to read a cell such as 1.234 or 1,234, or 0 if the file does not tell.
// The cell's own column is asked first, then the whole table, and then the separator.
func (t *Table) decimalOf(column int, doubtful cell) Decimal {
	seen := t.decimalEvidenceIn(column, column+1)
	if seen == (decimalEvidence{}) {
		seen = t.decimalEvidenceIn(0, math.MaxInt)
	}
	switch {
	case seen.point && seen.comma:
		return 0
	case seen.point:
		return Point
	case seen.comma:
		return Comma
	case strings.Contains(doubtful.text, ",") || t.separator == ';':
		return 0 // semicolons are the separator of countries that group thousands with a point
	case t.separator == ',':
		return Point
	}
	// Between tabs a point is decimal, unless it stands among whole numbers, as in 987 and 1.234.
	holdsHundreds := func(r row) bool {
		text := r.at(column).text
		return len(text) == 3 && allDigits(text)
	}
	if slices.ContainsFunc(t.rows, holdsHundreds) {
		return 0
	}
	return Point
}

// Numbers returns a column's numbers, row by row, with NaN for a blank or NA cell.
func (t *Table) Numbers(column int) ([]float64, error) {
	values := make([]float64, len(t.rows))
	var settled Decimal // for the doubtful cells; found at the first of them
	for i, r := range t.rows {
		c := r.at(column)
		if c.isMissing() {
			values[i] = math.NaN()
			continue
		}
		point, asPoint := parseNumber(c.text, Point)
		comma, asComma := parseNumber(c.text, Comma)
		decimal := t.options.Decimal
		pointSuffices := !asComma || asPoint && point == comma
		switch {
		case !asPoint && !asComma:
			return nil, t.Errorf(i, column, "%s %s", c.quoted(), whyNoNumber(c))
		case c.stored || decimal == 0 && pointSuffices:
			decimal = Point
		case decimal == 0 && !asPoint:
			decimal = Comma
		case decimal == 0:
			if settled == 0 {
				settled = t.decimalOf(column, c)
			}
			decimal = settled
			if decimal == 0 {
				return nil, t.Errorf(i, column,
					"%s is ambiguous: it is %v with --decimal point and %v with --decimal comma",
					c.quoted(), point, comma)
			}
		}
		switch {
		case decimal == Point && asPoint:
			values[i] = point
		case decimal == Comma && asComma:
			values[i] = comma
		default:
			return nil, t.Errorf(i, column, "%s does not agree with --decimal", c.quoted())
		}
	}
	return values, nil
}

// whyNoNumber returns the rest of a message that starts with the cell.
func whyNoNumber(c cell) string {
	switch {
	case isSpreadsheetError(c.text):
		return "is a spreadsheet error; mend it, or leave the cell blank"
	case strings.ContainsAny(string([]rune(c.text)[:1]), "<>≤≥"):
		return "is a limit, and censored values cannot be fitted; give a number, or leave the cell blank"
	case strings.HasSuffix(c.text, "%"):
		return "is a percentage; write it as a plain number"
	case strings.HasPrefix(c.text, "="):
		return "is a formula without a saved result; open the file in a spreadsheet and save it again"
	case c.isDate():
		return "is a date, where a number is needed"
	}
	return "is not a number; write NA or nothing for a missing value"
}
