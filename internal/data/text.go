package data

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

// This file cuts delimited text into rows. The separator is found by trying each on the first rows, and
// encoding/csv does the cutting.

// The parts of a file from which its format is detected.
const (
	sampleRows      = 200     // decide the separator, and may hold the header
	sampleRowsBytes = 1 << 20 // bounds those rows, should they be very long
	sampleBytes     = 4096    // tell text from binary data, and UTF-16 from UTF-8
)

// looksBinary reports whether zero bytes abound. A few are borne, since some programs pad their text with them.
func looksBinary(text string) bool {
	const share, fewest = 8, 4 // more than one byte in 8, and more than 4 in all
	sample := text[:min(len(text), sampleBytes)]
	return strings.Count(sample, "\x00") > max(len(sample)/share, fewest)
}

// readText reads a table whose cells are separated by tabs, semicolons, commas, bars or blanks.
func readText(name string, content []byte, options Options) (*Table, error) {
	text, assumed, err := decode(content, options.Encoding)
	if err != nil {
		return nil, fileError(name, "%v", err)
	}
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if strings.TrimSpace(text) == "" {
		return nil, fileError(name, "the file is empty")
	}
	if looksBinary(text) {
		return nil, fileError(name, "this is neither text nor an xlsx workbook")
	}
	separator := findSeparator(text)
	if separator == ' ' {
		text = collapseBlanks(text)
	}
	if strings.Count(text, string(separator)) > maxCells {
		return nil, fileError(name, "the file has more than the limit of %d cells", maxCells)
	}
	rows, err := split(name, text, separator, maxRows+1)
	if err != nil {
		return nil, err
	}
	if len(rows) > maxRows {
		return nil, fileError(name, "the file has more than the limit of %d rows", maxRows)
	}
	t := &Table{File: name, options: options, separator: separator, assumedCodePage: assumed}
	if err := t.setRows(rows); err != nil {
		return nil, err
	}
	return t, nil
}

// findSeparator returns the separator that brings out the most numbers and
// dates. Blanks come last, because they also stand between thousands.
func findSeparator(text string) rune {
	sample := text[:min(len(text), sampleRowsBytes)]
	best, most := ' ', 0
	for _, separator := range "\t;,|" {
		rows, _ := split("", sample, separator, sampleRows) // the rows before a fault still count
		count := 0
		for _, r := range rows {
			if len(r.cells) > 1 {
				count += r.countValues()
			}
		}
		if count > most {
			best, most = separator, count
		}
	}
	if most > 0 {
		return best
	}
	// With no value under any separator, the header decides, so that a later error can name the faulty cell.
	firstLine, _, _ := strings.Cut(strings.TrimSpace(sample), "\n")
	if i := strings.IndexAny(firstLine, "\t;,"); i >= 0 && firstLine[0] != '#' {
		return rune(firstLine[i])
	}
	return ' '
}

// collapseBlanks leaves single blanks between the words of each line.
func collapseBlanks(text string) string {
	var squeezed strings.Builder
	for line := range strings.Lines(text) {
		gap := ""
		for word := range strings.FieldsSeq(line) {
			squeezed.WriteString(gap)
			squeezed.WriteString(word)
			gap = " "
		}
		squeezed.WriteByte('\n')
	}
	return squeezed.String()
}

// split returns up to limit rows. Stray quotes are borne only where no cell
// spans lines, since an unclosed quote would swallow the rows after it.
func split(name, text string, separator rune, limit int) ([]row, error) {
	rows, err := splitQuoted(text, separator, limit, false)
	if err != nil {
		rows, err = splitQuoted(text, separator, limit, true)
	}
	if fault, ok := errors.AsType[*csv.ParseError](err); ok {
		return rows, &Error{File: name, Line: fault.StartLine, Problem: "a quotation mark is not closed"}
	}
	return rows, err
}

// splitQuoted returns up to limit rows, or those before the first fault. If lax is set, a quotation mark may
// stand anywhere in a cell.
func splitQuoted(text string, separator rune, limit int, lax bool) ([]row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1 // titles and notes have fewer cells than the data
	reader.LazyQuotes = lax
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = separator != '\t' // it would take an empty cell's tab too
	var rows []row
	for len(rows) < limit {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return rows, err
		}
		r := row{cells: make([]cell, len(fields))}
		r.line, _ = reader.FieldPos(0)
		for i, field := range fields {
			if lax && strings.Contains(field, "\n") {
				return rows, &csv.ParseError{StartLine: r.line, Err: csv.ErrQuote}
			}
			r.cells[i].text = normalise(field)
		}
		rows = append(rows, r)
	}
	return rows, nil
}
