package dsl

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
	"epic/internal/sbml"
)

// read returns the statements of a file. SBML is translated here, so that
// settings, flags and claims work on it as on any other.
func (p *Program) read(file File) ([]grammar.Statement, error) {
	text := source.Decode(file.Data)
	switch {
	case sbml.Is(text):
		translation, err := sbml.Translate(file.Name, text)
		if err != nil {
			return nil, err
		}
		p.texts.Add(file.Name, text)
		p.Translation, p.Warnings = translation.Text, append(p.Warnings, translation.Warnings...)
		return translation.Statements(), nil
	case isDocument(file.Data, text):
		return nil, fmt.Errorf("%s is a document or an archive; save the model as plain text", file.Name)
	case strings.ContainsRune(text, 0):
		return nil, fmt.Errorf("%s is not a text file: it holds a zero byte", file.Name)
	}
	return grammar.Parse(file.Name, text, p.texts.Add(file.Name, text)), nil
}

// isDocument recognises a zip archive (which a Word file is), PDF and RTF by how they begin.
func isDocument(data []byte, text string) bool {
	isZip := bytes.HasPrefix(data, []byte("PK\x03\x04"))
	return isZip || bytes.HasPrefix(data, []byte("%PDF")) || strings.HasPrefix(text, `{\rtf`)
}

// SBML returns the model as an SBML document with the given title.
func (p *Program) SBML(title string) (string, error) {
	// SBML has no place for these statements, so they travel as text in an annotation.
	f := newFormatter(p.Model)
	f.assumptions()
	f.infection()
	text, problem := sbml.Write(p.Model, title, slices.Collect(strings.Lines(f.out.String())))
	if problem != nil {
		return "", p.quote(source.Diagnostics{*problem})
	}
	return text, nil
}
