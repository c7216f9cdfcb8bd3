package data

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file reads one sheet of an xlsx workbook. A sheet lists only its filled rows and cells, each with its place.
// A date is stored as a number of days, and only the cell's style shows that it is a date.

// maxSheetColumns is the width of a sheet, whose last column is XFD.
const maxSheetColumns = 16384

// A sheetCell is the XML element of a cell.
type sheetCell struct {
	Place   string   `xml:"r,attr"` // such as AB7; if it is missing, the cell follows the last one
	Type    string   `xml:"t,attr"` // n or nothing: a number; s: a shared text; b: a truth; str: a formula's text
	Style   int      `xml:"s,attr"`
	Value   *string  `xml:"v"`
	Formula *string  `xml:"f"`
	Inline  richText `xml:"is"`
}

// lacksResult reports whether c is a formula that was saved without being computed.
func (c sheetCell) lacksResult() bool {
	if c.Formula == nil {
		return false
	}
	return c.Value == nil || *c.Value == "" && c.Type != "str"
}

// rows reads the filled cells of a sheet.
func (b *workbook) rows(part string) ([]row, error) {
	var rows []row
	column := 0
	addCell := func(d *xml.Decoder, start xml.StartElement) error {
		var raw sheetCell
		if err := d.DecodeElement(&raw, &start); err != nil {
			return err
		}
		column++
		if raw.Place != "" {
			column = columnOf(raw.Place)
		}
		c, err := b.cell(raw)
		if err != nil || c.text == "" {
			return err
		}
		r := &rows[len(rows)-1]
		if column <= len(r.cells) || column > maxSheetColumns {
			return fmt.Errorf("the cell %q is out of place", raw.Place)
		}
		b.cells += column - len(r.cells)
		if b.cells > maxCells {
			return fmt.Errorf("more than the limit of %d cells", maxCells)
		}
		r.cells = append(r.cells, make([]cell, column-len(r.cells))...) // blank up to this one
		r.cells[column-1] = c
		return nil
	}
	err := b.read(part, func(d *xml.Decoder) error {
		for len(rows) <= maxRows {
			token, err := d.Token()
			if err != nil {
				return err
			}
			switch start, _ := token.(xml.StartElement); {
			case start.Name.Local == "row":
				rows, column = appendRow(rows, start), 0
			case start.Name.Local == "c" && len(rows) > 0:
				if err := addCell(d, start); err != nil {
					return err
				}
			}
		}
		return fmt.Errorf("more than the limit of %d rows", maxRows)
	})
	if errors.Is(err, io.EOF) {
		return rows, nil
	}
	return nil, err
}

// appendRow starts a row, in place of the last one if that stayed empty.
func appendRow(rows []row, start xml.StartElement) []row {
	next := row{line: 1}
	if last := len(rows) - 1; last >= 0 {
		next.line = rows[last].line + 1
		if rows[last].cells == nil {
			rows = rows[:last]
		}
	}
	for _, attribute := range start.Attr {
		if attribute.Name.Local == "r" {
			next.line, _ = strconv.Atoi(attribute.Value)
		}
	}
	return append(rows, next)
}

// columnOf returns 28 for AB7.
func columnOf(place string) int {
	column := 0
	for _, letter := range place {
		if letter < 'A' || letter > 'Z' || column > maxSheetColumns {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column
}

// cell returns the content of a cell as text, with a date in the form 2020-03-31.
func (b *workbook) cell(raw sheetCell) (cell, error) {
	switch {
	case raw.Type == "inlineStr":
		return b.text(raw.Inline.String())
	case raw.lacksResult():
		return cell{text: "=" + *raw.Formula}, nil
	case raw.Value == nil:
		return cell{}, nil
	}
	value := strings.TrimSpace(*raw.Value)
	switch raw.Type {
	case "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(b.strings) {
			return cell{}, fmt.Errorf("the text of cell %q is lost", raw.Place)
		}
		return b.text(b.strings[i].String())
	case "b":
		return cell{text: strconv.FormatBool(value == "1")}, nil
	case "", "n":
		serial, err := strconv.ParseFloat(value, 64)
		const year10000 = 2_958_466 // the first day that a spreadsheet cannot show
		isDay := err == nil && 0 <= serial && serial < year10000
		hasDateStyle := 0 <= raw.Style && raw.Style < len(b.dateStyle) && b.dateStyle[raw.Style]
		if isDay && hasDateStyle {
			moment := fromSerial(serial, b.from1904).Format(time.DateTime)
			return cell{text: strings.TrimSuffix(moment, " 00:00:00")}, nil
		}
		return cell{text: value, stored: true}, nil
	}
	return b.text(value)
}

// text counts each use of a text as unpacked, since any number of cells may share a long one.
func (b *workbook) text(text string) (cell, error) {
	if err := b.countUnpacked(uint64(len(text))); err != nil {
		return cell{}, err
	}
	return cell{text: normalise(text)}, nil
}

// styles holds the workbook's own number formats, and the format of each style of cell.
type styles struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// dates reports for each style whether it shows a number as a date.
func (s styles) dates() []bool {
	custom := map[int]bool{}
	for _, f := range s.Formats {
		custom[f.ID] = showsDate(f.Code)
	}
	dates := make([]bool, len(s.Cells))
	for i, c := range s.Cells {
		isDate, isCustom := custom[c.Format]
		dates[i] = isDate || !isCustom && slices.Contains(builtInDateFormats, c.Format)
	}
	return dates
}

// builtInDateFormats are the numbers of the predefined formats that show a day. Those from 27 on are East Asian.
var builtInDateFormats = []int{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58}

// showsDate looks for a day or a year outside the literal parts of a number format.
func showsDate(code string) bool {
	var closer rune
	escaped := false
	for _, r := range strings.ToLower(code) {
		switch {
		case escaped:
			escaped = false
		case closer != 0:
			if r == closer {
				closer = 0
			}
		case r == '\\' || r == '_' || r == '*':
			escaped = true
		case r == '"':
			closer = '"'
		case r == '[':
			closer = ']'
		case r == 'd' || r == 'y':
			return true
		}
	}
	return false
}
