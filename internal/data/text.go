package data

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

// sampleRows is how many rows decide the separator and may hold the header.
const sampleRows = 200

func readText(name string, content []byte, options Options) (*Table, error) {
	text, assumed, err := decode(content, options.Encoding)
	if err != nil {
		return nil, fileError(name, "%v", err)
	}
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if strings.TrimSpace(text) == "" {
		return nil, fileError(name, "the file is empty")
	}
	if sample := text[:min(len(text), 4096)]; strings.Count(sample, "\x00") > max(len(sample)/8, 4) {
		return nil, fileError(name, "this is neither text nor an xlsx workbook")
	}
	separator := findSeparator(text)
	if separator == ' ' {
		text = squeeze(text)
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
	if err := t.arrange(rows); err != nil {
		return nil, err
	}
	return t, nil
}

// findSeparator returns the separator that brings out the most numbers and
// dates. Blanks come last, because they also stand between thousands.
func findSeparator(text string) rune {
	sample := text[:min(len(text), 1<<20)]
	best, most := ' ', 0
	for _, separator := range "\t;,|" {
		rows, _ := split("", sample, separator, sampleRows) // the rows before a fault still count
		count := 0
		for _, r := range rows {
			if len(r.cells) > 1 {
				count += r.values()
			}
		}
		if count > most {
			best, most = separator, count
		}
	}
	if most > 0 {
		return best
	}
	firstLine, _, _ := strings.Cut(strings.TrimSpace(sample), "\n")
	if i := strings.IndexAny(firstLine, "\t;,"); i >= 0 && firstLine[0] != '#' {
		return rune(firstLine[i])
	}
	return ' '
}

// squeeze leaves single blanks between the words of each line.
func squeeze(text string) string {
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

func splitQuoted(text string, separator rune, limit int, lax bool) ([]row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = separator, -1, lax, true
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
			r.cells[i].text = tidy(field)
		}
		rows = append(rows, r)
	}
	return rows, nil
}
