package data

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// A workbook is an xlsx file (ECMA-376, part 1, chapter 18): a zip archive of XML parts. One part lists the
// sheets, another says which part holds each, and two more hold the texts and the styles that cells refer to by
// number. Only the values of cells are needed, and a full spreadsheet library would double the time that every
// command takes to start.
type workbook struct {
	parts    map[string]*zip.File // by their paths in lower case
	unpacked uint64               // bytes so far, against maxBytes
	cells    int                  // so far, against maxCells

	sheets    []sheet
	strings   []richText // the shared texts
	dateStyle []bool     // whether each style shows a number as a date
	from1904  bool       // days count from 1904, not 1900
}

// A sheet is an entry in the workbook's list of sheets.
type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

// isCandidate reports whether s is the sheet that was asked for, or is visible if none was.
func (s sheet) isCandidate(asked string) bool {
	if asked != "" {
		return strings.EqualFold(s.Name, asked)
	}
	return s.State == "" || s.State == "visible"
}

// A richText is either plain, or cut into runs that differ in their formatting.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (r richText) String() string { return r.Text + strings.Join(r.Runs, "") }

// readWorkbook returns the sheet that was asked for, or else the visible one with the most wanted columns.
// If no sheet holds a table, the error is that of the first.
func readWorkbook(name string, content []byte, options Options) (*Table, error) {
	book, err := openWorkbook(content)
	if err != nil {
		return nil, fileError(name, "cannot be read as an xlsx workbook: %v", err)
	}
	var names []string
	var best []*Table
	var firstFault error
	mostWanted := -1
	for _, s := range book.sheets {
		names = append(names, fmt.Sprintf("%q", s.Name))
		if !s.isCandidate(options.Sheet) {
			continue
		}
		rows, err := book.rows(s.part)
		if err != nil {
			return nil, fileError(name, "sheet %q: %v", s.Name, err)
		}
		t := &Table{File: name, Sheet: s.Name, options: options}
		if err := t.setRows(rows); err != nil {
			if firstFault == nil {
				firstFault = err
			}
			continue
		}
		wanted := 0
		for _, column := range options.Wanted {
			if t.Matches(column) != nil {
				wanted++
			}
		}
		if wanted > mostWanted {
			best, mostWanted = nil, wanted
		}
		if wanted == mostWanted {
			best = append(best, t)
		}
	}
	switch {
	case len(best) > 1 && mostWanted > 0:
		return nil, fileError(name, "the sheets %q and %q both hold such data; choose one with --sheet",
			best[0].Sheet, best[1].Sheet)
	case len(best) > 0:
		return best[0], nil
	case firstFault != nil:
		return nil, firstFault
	}
	return nil, fileError(name, "no sheet to read; choose with --sheet among: %s", strings.Join(names, ", "))
}

// openWorkbook reads all that the sheets share, but no sheet yet.
func openWorkbook(content []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	book := &workbook{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		book.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	var index struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheet `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	var shared struct {
		Items []richText `xml:"si"`
	}
	var formats styles
	optional := func(err error) error {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	}
	for _, err := range []error{
		book.unmarshal("xl/workbook.xml", &index),
		book.unmarshal("xl/_rels/workbook.xml.rels", &links),
		optional(book.unmarshal("xl/sharedStrings.xml", &shared)),
		optional(book.unmarshal("xl/styles.xml", &formats)),
	} {
		if err != nil {
			return nil, err
		}
	}
	targets := map[string]string{}
	for _, link := range links.All {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		targets[link.ID] = target
	}
	for _, s := range index.Sheets {
		s.part = targets[s.ID]
		book.sheets = append(book.sheets, s)
	}
	book.strings, book.dateStyle = shared.Items, formats.dates()
	book.from1904 = index.Properties.Date1904 == "1" || index.Properties.Date1904 == "true"
	return book, nil
}

// read hands a part to use. The zip reader sees to it that a part is no longer than it claims.
func (b *workbook) read(part string, use func(*xml.Decoder) error) error {
	f := b.parts[strings.ToLower(part)]
	if f == nil {
		return fmt.Errorf("%s: %w", part, fs.ErrNotExist)
	}
	if err := b.countUnpacked(f.UncompressedSize64); err != nil {
		return err
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	return use(xml.NewTokenDecoder(&depthLimiter{from: xml.NewDecoder(r)}))
}

// countUnpacked adds to the bytes that were unpacked, and refuses more than maxBytes in all.
func (b *workbook) countUnpacked(size uint64) error {
	b.unpacked += min(size, maxBytes+1) // the size is the file's own claim, and could overflow the sum
	if b.unpacked > maxBytes {
		return fmt.Errorf("it unpacks to more than the limit of %d MB", maxBytes>>20)
	}
	return nil
}

func (b *workbook) unmarshal(part string, into any) error {
	return b.read(part, func(d *xml.Decoder) error { return d.Decode(into) })
}

// A depthLimiter passes on XML tokens, and refuses deep nesting, for which the decoder would keep a stack of any size.
type depthLimiter struct {
	from  *xml.Decoder
	depth int
}

// Token implements [xml.TokenReader].
func (s *depthLimiter) Token() (xml.Token, error) {
	const maxDepth = 100 // a real workbook nests about ten deep
	token, err := s.from.RawToken()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
		if s.depth > maxDepth {
			return nil, errors.New("its XML is nested too deeply")
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}
