package data

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

const maxSheetColumns = 16384 // column XFD

type sheetCell struct {
	Place   string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Value   *string  `xml:"v"`
	Formula *string  `xml:"f"`
	Inline  richText `xml:"is"`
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
		if column++; raw.Place != "" {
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
		if b.cells += column - len(r.cells); b.cells > maxCells {
			return fmt.Errorf("more than the limit of %d cells", maxCells)
		}
		r.cells = append(append(r.cells, make([]cell, column-1-len(r.cells))...), c)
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
		if next.line = rows[last].line + 1; rows[last].cells == nil {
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

func (b *workbook) cell(raw sheetCell) (cell, error) {
	switch {
	case raw.Type == "inlineStr":
		return b.text(raw.Inline.String())
	case raw.Formula != nil && (raw.Value == nil || *raw.Value == "" && raw.Type != "str"):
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
		const year10000 = 2_958_466
		if err == nil && 0 <= serial && serial < year10000 && 0 <= raw.Style && raw.Style < len(b.dateStyle) && b.dateStyle[raw.Style] {
			return cell{text: strings.TrimSuffix(fromSerial(serial, b.from1904).Format(time.DateTime), " 00:00:00")}, nil
		}
		return cell{text: value, stored: true}, nil
	}
	return b.text(value)
}

// text counts each use of a text as unpacked, since any number of cells may share a long one.
func (b *workbook) text(text string) (cell, error) {
	if b.unpacked += uint64(len(text)); b.unpacked > maxBytes {
		return cell{}, fmt.Errorf("it unpacks to more than the limit of %d MB", maxBytes>>20)
	}
	return cell{text: tidy(text)}, nil
}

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
		id := c.Format
		isDate, ok := custom[id]
		dates[i] = isDate || !ok && (14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || id == 36 || 50 <= id && id <= 58)
	}
	return dates
}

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
