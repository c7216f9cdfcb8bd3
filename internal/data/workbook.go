package data

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// A workbook is an xlsx file (ECMA-376, part 1, chapter 18). Only the values
// of cells are needed, and a full spreadsheet library would double the time
// that every command takes to start.
type workbook struct {
	parts    map[string]*zip.File
	unpacked uint64 // bytes so far
	cells    int    // so far

	sheets    []sheet
	strings   []richText
	dateStyle []bool
	from1904  bool
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (r richText) String() string { return r.Text + strings.Join(r.Runs, "") }

// readWorkbook returns the sheet that was asked for, or the only one with the wanted columns.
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
		hidden := s.State != "" && s.State != "visible"
		if options.Sheet == "" && hidden || options.Sheet != "" && !strings.EqualFold(s.Name, options.Sheet) {
			continue
		}
		rows, err := book.rows(s.part)
		if err != nil {
			return nil, fileError(name, "sheet %q: %v", s.Name, err)
		}
		t := &Table{File: name, Sheet: s.Name, options: options}
		if err := t.arrange(rows); err != nil {
			if firstFault == nil {
				firstFault = err
			}
			continue
		}
		wanted := len(slices.DeleteFunc(slices.Clone(options.Wanted), func(w string) bool { return t.Matches(w) == nil }))
		if wanted > mostWanted {
			best, mostWanted = nil, wanted
		}
		if wanted == mostWanted {
			best = append(best, t)
		}
	}
	switch {
	case len(best) > 1 && mostWanted > 0:
		return nil, fileError(name, "the sheets %q and %q both hold such data; choose one with --sheet", best[0].Sheet, best[1].Sheet)
	case len(best) > 0:
		return best[0], nil
	case firstFault != nil:
		return nil, firstFault
	}
	return nil, fileError(name, "no sheet to read; choose with --sheet among: %s", strings.Join(names, ", "))
}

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
	if b.unpacked += min(f.UncompressedSize64, maxBytes+1); b.unpacked > maxBytes {
		return fmt.Errorf("it unpacks to more than the limit of %d MB", maxBytes>>20)
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	return use(xml.NewTokenDecoder(&shallow{from: xml.NewDecoder(r)}))
}

func (b *workbook) unmarshal(part string, into any) error {
	return b.read(part, func(d *xml.Decoder) error { return d.Decode(into) })
}

// shallow refuses deep nesting, for which the decoder would keep a stack of any size.
type shallow struct {
	from  *xml.Decoder
	depth int
}

func (s *shallow) Token() (xml.Token, error) {
	token, err := s.from.RawToken()
	switch token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > 100 {
			return nil, errors.New("its XML is nested too deeply")
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}
