package data

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Table is a header and the rows below it. Cells are judged only when their
// column is asked for, so columns of no interest may hold anything.
type Table struct {
	File  string
	Sheet string   // "" for a text file
	Names []string // of the columns

	header          int   // the line on which the names stand
	rows            []row // the rows of data
	options         Options
	separator       rune // 0 for a workbook
	assumedCodePage bool // the text was not UTF-8, and no code page was named
}

// Line returns the line of the file, or the row of the sheet, on which row i stands.
func (t *Table) Line(i int) int { return t.rows[i].line }

// Errorf returns an error about a cell.
func (t *Table) Errorf(row, column int, format string, args ...any) error {
	problem := fmt.Sprintf("column %s: %s", t.quotedName(column), fmt.Sprintf(format, args...))
	return &Error{File: t.File, Line: t.Line(row), Column: column + 1, Problem: problem}
}

// lineErrorf returns an error about a whole line.
func (t *Table) lineErrorf(line int, format string, args ...any) error {
	return &Error{File: t.File, Line: line, Problem: fmt.Sprintf(format, args...)}
}

// setRows finds the header among the rows, and keeps the rows of data below it.
func (t *Table) setRows(rows []row) error {
	rows = slices.DeleteFunc(rows, row.isBlank)
	for _, r := range rows {
		if r.isWiderThan(maxColumns) {
			return t.lineErrorf(r.line, "more than the limit of %d columns; each time must have a row of its own",
				maxColumns)
		}
	}
	at := findHeader(rows, t.options.Wanted)
	if at < 0 {
		return fileError(t.File,
			"no header found: a row with the names of two or more columns, such as day,cases, must stand above the data")
	}
	header := rows[at]
	t.header = header.line
	for _, c := range header.cells {
		t.Names = append(t.Names, strings.Join(strings.Fields(norm.NFC.String(c.text)), " "))
	}
	// Rows without a value are units above the data, or notes below it.
	body := slices.DeleteFunc(rows[at+1:], row.isComment)
	first := slices.IndexFunc(body, row.hasValue)
	if first < 0 {
		return t.lineErrorf(t.header, "no rows of data stand below this header")
	}
	body = body[first:]
	for !body[len(body)-1].hasValue() {
		body = body[:len(body)-1]
	}
	for _, r := range body {
		if err := t.checkWidth(r); err != nil {
			return err
		}
	}
	t.rows = body
	return nil
}

// checkWidth refuses a row of a text file whose cells may have slipped into the wrong columns.
// In a workbook each cell states its own column.
func (t *Table) checkWidth(r row) error {
	const mismatch = "%d cells, but the header on line %d names %d; "
	switch {
	case t.separator != 0 && r.isWiderThan(len(t.Names)):
		return t.lineErrorf(r.line, mismatch+"put quotes around a cell that holds the separator %q",
			len(r.cells), t.header, len(t.Names), t.separator)
	case t.separator == ' ' && len(r.cells) < len(t.Names):
		return t.lineErrorf(r.line, mismatch+"where blanks separate the cells, write NA for a missing one",
			len(r.cells), t.header, len(t.Names))
	}
	return nil
}

// findHeader returns the row that names the most wanted columns and times, or
// failing that has the most text. It returns -1 if the table starts without one.
func findHeader(rows []row, wanted []string) int {
	known := map[string]bool{}
	for _, name := range wanted {
		known[foldName(name)] = true
	}
	isKnown := func(c cell) bool { return c.isFilled() && (known[foldName(c.text)] || timeRank(c.text) != notTime) }
	// A score is the number of known names, and then, to break a tie, the excess of text over values.
	best, bestScore := -1, []int{0, 0}
	for i, r := range rows[:min(len(rows), sampleRows)] {
		names := r.count(isKnown)
		// A title fills one cell. A comment can be the header, as in "# day cases", but only if its names are known.
		if r.count(cell.isFilled) < 2 || r.isComment() && names < 2 {
			continue
		}
		if score := []int{names, r.count(cell.isText) - r.countValues()}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = i, score
		}
		isBelowSureHeader := bestScore[0] >= 2 && i > best
		if isBelowSureHeader && r.hasValue() {
			break // a later header would belong to a second table
		}
	}
	return best
}

// words returns the runs of letters and digits of a name, in lower case. The signs %<>+ count as letters,
// because they tell columns such as "<5" and "5+" apart.
func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool {
		isAlphanumeric := unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
		return !isAlphanumeric && !strings.ContainsRune("%<>+", r)
	})
}

// foldName drops what people vary in a name: in_bed, In Bed and IN-BED are one.
func foldName(name string) string { return strings.Join(words(name), "") }

// Matches returns the columns that have a name: those spelled exactly so, or
// else those that differ only in letter case, blanks and punctuation.
func (t *Table) Matches(name string) []int {
	name = norm.NFC.String(strings.TrimSpace(name))
	folded := foldName(name)
	var exact, loose []int
	for i, have := range t.Names {
		switch {
		case have == name && name != "":
			exact = append(exact, i)
		case folded != "" && foldName(have) == folded:
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// Column returns the one column that has a name.
func (t *Table) Column(name string) (int, error) {
	found := t.Matches(name)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		return 0, t.lineErrorf(t.header, "columns %d and %d are both named %q; rename one",
			found[0]+1, found[1]+1, name)
	}
	return 0, t.lineErrorf(t.header, "no column is named %q; %s", name, t.Contents())
}

// Contents lists the columns, for a message about one that was not found.
func (t *Table) Contents() string {
	const most = 20 // names, after which a message would be too long to read
	var names []string
	for _, name := range t.Names {
		if name != "" && len(names) <= most {
			names = append(names, cell{text: name}.quoted())
		}
	}
	if len(names) > most {
		names[most] = "…"
	}
	text := "the columns are " + strings.Join(names, ", ")
	if t.assumedCodePage {
		text += " (the file is not UTF-8 and was read as cp1252; name another code page with --encoding)"
	}
	return text
}

// quotedName returns the name of a column for a message.
func (t *Table) quotedName(column int) string { return cell{text: t.Names[column]}.quoted() }

// firstFilled returns the first cell of a column that is not missing, or a blank one.
func (t *Table) firstFilled(column int) cell {
	for _, r := range t.rows[:min(len(t.rows), sampleRows)] {
		if c := r.at(column); !c.isMissing() {
			return c
		}
	}
	return cell{}
}

// mostly reports whether most of the first filled cells of a column are of a kind.
func (t *Table) mostly(column int, is func(cell) bool) bool {
	const looked = 20 // enough rows to outvote a few remarks or slips
	lead := 0
	for _, r := range t.rows[:min(len(t.rows), looked)] {
		if c := r.at(column); is(c) {
			lead++
		} else if !c.isMissing() {
			lead--
		}
	}
	return lead > 0
}
