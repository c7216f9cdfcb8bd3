package data

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

type cell struct {
	text   string
	stored bool // a workbook stores it as a number, so it has a decimal point and no groups
}

type row struct {
	line  int
	cells []cell
}

// tidy trims a cell and spells full-width characters and the minus sign in ASCII.
func tidy(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' || r == '\u200b'
	})
	return strings.Map(func(r rune) rune {
		switch {
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case r == '−':
			return '-'
		}
		return r
	}, text)
}

func (c cell) missing() bool {
	switch strings.ToLower(c.text) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nd", "null", "missing", ".", "..", "-", "--", "–", "—", "?":
		return true
	}
	return false
}

// isValue reports whether c can be read as a number or a date.
func (c cell) isValue() bool { return c.isNumber() || c.isDate() }

func (c cell) isText() bool { return !c.missing() && !c.isValue() }

// quoted returns the text for a message: short, and without control characters.
func (c cell) quoted() string {
	if runes := []rune(c.text); len(runes) > 40 {
		return strconv.Quote(string(runes[:40]) + "…")
	}
	return strconv.Quote(c.text)
}

// at returns a cell, which is blank beyond the end of the row.
func (r row) at(column int) cell {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return cell{}
}

func (r row) count(is func(cell) bool) int {
	n := 0
	for _, c := range r.cells {
		if is(c) {
			n++
		}
	}
	return n
}

func (r row) values() int { return r.count(cell.isValue) }

func (r row) hasValue() bool { return slices.ContainsFunc(r.cells, cell.isValue) }

func (r row) blank() bool {
	return !slices.ContainsFunc(r.cells, func(c cell) bool { return c.text != "" })
}

// comment reports whether r starts with a # that is no spreadsheet error such as #N/A or #REF!.
func (r row) comment() bool {
	first := r.at(0)
	return strings.HasPrefix(first.text, "#") && !first.missing() && !isSpreadsheetError(first.text)
}

func isSpreadsheetError(text string) bool {
	return len(text) > 3 && text[0] == '#' && strings.ContainsAny(text[len(text)-1:], "!?") &&
		text == strings.ToUpper(text) && !strings.Contains(text, " ")
}
