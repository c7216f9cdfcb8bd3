package data

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A cell is the text of one field. What it means is decided when its column is read.
type cell struct {
	text   string
	stored bool // a workbook stores it as a number, so it has a decimal point and no groups
}

// A row is the cells of one line of a file, or of one row of a sheet, which count from 1.
type row struct {
	line  int
	cells []cell
}

// normalise trims a cell and spells full-width characters and the minus sign in ASCII.
func normalise(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool {
		hasNoWidth := r == '\ufeff' || r == '\u200b'
		return unicode.IsSpace(r) || unicode.IsControl(r) || hasNoWidth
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

// isMissing reports whether c is blank, or is one of the marks that people and programs write for no value.
func (c cell) isMissing() bool {
	switch strings.ToLower(c.text) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nd", "null", "missing", ".", "..", "-", "--", "–", "—", "?":
		return true
	}
	return false
}

// isValue reports whether c can be read as a number or a date.
func (c cell) isValue() bool { return c.isNumber() || c.isDate() }

// isText reports whether c holds words, as the name of a column does.
func (c cell) isText() bool { return !c.isMissing() && !c.isValue() }

func (c cell) isFilled() bool { return c.text != "" }

// quoted returns the text for a message: short, and without control characters.
func (c cell) quoted() string {
	const longest = 40
	if runes := []rune(c.text); len(runes) > longest {
		return strconv.Quote(string(runes[:longest]) + "…")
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

func (r row) countValues() int { return r.count(cell.isValue) }

func (r row) hasValue() bool { return slices.ContainsFunc(r.cells, cell.isValue) }

func (r row) isBlank() bool { return !slices.ContainsFunc(r.cells, cell.isFilled) }

// isWiderThan reports whether r has a filled cell beyond so many columns.
func (r row) isWiderThan(columns int) bool {
	return len(r.cells) > columns && slices.ContainsFunc(r.cells[columns:], cell.isFilled)
}

// isComment reports whether r starts with a # that is no spreadsheet error such as #N/A or #REF!.
func (r row) isComment() bool {
	first := r.at(0)
	return strings.HasPrefix(first.text, "#") && !first.isMissing() && !isSpreadsheetError(first.text)
}

// isSpreadsheetError recognises #REF!, #DIV/0!, #NAME? and their translations by their form.
func isSpreadsheetError(text string) bool {
	hasMarks := len(text) > 3 && text[0] == '#' && strings.ContainsAny(text[len(text)-1:], "!?")
	return hasMarks && text == strings.ToUpper(text) && !strings.Contains(text, " ")
}
