// Package data reads tables of observations from CSV, TSV and xlsx files, as
// people and spreadsheets save them.
//
// What a file marks or shows is detected: its encoding, separator, header row,
// decimal sign and order of dates. What it leaves open is never guessed; the
// error names the cell and the flag of `epic fit` that settles it.
package data

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"

	"epic/internal/dsl/source"
)

// The limits of a data file.
const (
	maxBytes   = 64 << 20 // for a workbook, also unpacked
	maxRows    = 1_000_000
	maxColumns = 2000
	maxCells   = 5_000_000
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Wanted are names that the columns may have. They single out the header row and the sheet.
	Wanted   []string
	Sheet    string
	Encoding string // a Windows code page, for text that is not Unicode
	Decimal  Decimal
	Dates    DateOrder
}

// An Error is a fault of a data file.
type Error struct {
	File    string
	Line    int // the line or the sheet's row; 0 for the whole file
	Column  int // counted in cells; 0 for the whole line
	Problem string
}

func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return fmt.Sprintf("%s: %s", e.File, e.Problem)
	case e.Column == 0:
		return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Problem)
}

func fileError(file, format string, args ...any) *Error {
	return &Error{File: file, Problem: fmt.Sprintf(format, args...)}
}

// ReadFile is [ReadFS] on the disk.
func ReadFile(path string, options Options) (*Table, error) {
	return ReadFS(source.Disk{}, path, options)
}

// ReadFS reads the table in a file.
func ReadFS(fsys fs.FS, path string, options Options) (*Table, error) {
	f, err := fsys.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	content, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if err != nil {
		return nil, err
	}
	return Read(path, content, options)
}

// Read reads a table. The content decides the format; the name is for messages.
func Read(name string, content []byte, options Options) (*Table, error) {
	switch {
	case len(content) > maxBytes:
		return nil, fileError(name, "the file is larger than the limit of %d MB", maxBytes>>20)
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		return readWorkbook(name, content, options)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return nil, fileError(name, "this is an old .xls workbook or one with a password; save it as .xlsx or CSV")
	case bytes.HasPrefix(content, []byte("\x1f\x8b")):
		return nil, fileError(name, "the file is compressed with gzip; unpack it first")
	case options.Sheet != "":
		return nil, fileError(name, "--sheet needs an xlsx workbook, and this file is text")
	}
	return readText(name, content, options)
}
