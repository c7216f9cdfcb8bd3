package data

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
)

// The limits of a data file, which bound the memory that reading it takes.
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

// Error returns the place, as far as it is known, and the problem.
func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return fmt.Sprintf("%s: %s", e.File, e.Problem)
	case e.Column == 0:
		return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Problem)
}

// fileError returns an error about a file as a whole.
func fileError(file, format string, args ...any) *Error {
	return &Error{File: file, Problem: fmt.Sprintf(format, args...)}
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

// The bytes with which files of some formats begin.
const (
	zipMagic      = "PK\x03\x04"       // an xlsx workbook is a zip archive
	compoundMagic = "\xd0\xcf\x11\xe0" // Microsoft's container for .xls, and for encrypted .xlsx
	gzipMagic     = "\x1f\x8b"
)

// Read reads a table. The content decides the format; the name is for messages.
func Read(name string, content []byte, options Options) (*Table, error) {
	switch {
	case len(content) > maxBytes:
		return nil, fileError(name, "the file is larger than the limit of %d MB", maxBytes>>20)
	case bytes.HasPrefix(content, []byte(zipMagic)):
		return readWorkbook(name, content, options)
	case bytes.HasPrefix(content, []byte(compoundMagic)):
		return nil, fileError(name, "this is an old .xls workbook or one with a password; save it as .xlsx or CSV")
	case bytes.HasPrefix(content, []byte(gzipMagic)):
		return nil, fileError(name, "the file is compressed with gzip; unpack it first")
	case options.Sheet != "":
		return nil, fileError(name, "--sheet needs an xlsx workbook, and this file is text")
	}
	return readText(name, content, options)
}
