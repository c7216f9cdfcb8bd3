package run

import (
	"context"
	"io/fs"
	"path/filepath"
	"strings"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/phrase"
)

// A Language is a way to write a model.
type Language int

// The languages.
const (
	OtherLanguage Language = iota // the one that was not read
	Epi
	SBML
)

// A ConvertRequest asks for a model in another language.
type ConvertRequest struct {
	Input Input
	To    Language
}

// Convert returns the text of a model, with the settings written in.
func Convert(_ context.Context, fsys fs.FS, request ConvertRequest) (Text, error) {
	return withModel(fsys, request.Input, func(m *model) (Text, error) {
		wasSBML := m.program.Translation != ""
		if request.To == SBML || request.To == OtherLanguage && !wasSBML {
			return m.asSBML()
		}
		// The translation keeps the SBML's names and notes as comments, but knows of no other file or setting.
		if wasSBML && len(request.Input.Paths) == 1 && len(m.settings) == 0 {
			return Text(m.program.Translation), nil
		}
		return Text(dsl.Format(m.program.Model)), nil
	})
}

func (m *model) asSBML() (Text, error) {
	name := filepath.Base(m.files[0].Name)
	title := strings.TrimSuffix(name, filepath.Ext(name))
	text, err := m.program.SBML(title)
	if err != nil {
		return "", err
	}
	if missing := missingValues(m.program.Model); len(missing) > 0 {
		m.note("other tools cannot run this SBML until these have values: %s", phrase.List(missing))
	}
	return Text(text), nil
}

// missingValues returns the parameters and initial values that a model does not give.
func missingValues(m *ast.Model) []string {
	var names []string
	for _, p := range m.Parameters {
		if p.Value == nil {
			names = append(names, p.Name)
		}
	}
	for _, c := range m.Compartments {
		if c.Initial == nil {
			names = append(names, c.Name+"(0)")
		}
	}
	return names
}
