package dsl

import (
	"maps"
	"slices"
	"strings"

	"epic/internal/dsl/grammar"
)

// Revise returns the model's files as one text in which the values of --set,
// and then the given settings, are written in. Comments and layout are kept.
// If a value comes from a loop, the model is printed afresh below its comments.
func (p *Program) Revise(settings ...string) (string, error) {
	var original string
	for _, name := range p.Model.Files {
		original += strings.TrimRight(strings.Join(p.texts[name], "\n"), "\n") + "\n"
	}
	settings = slices.Concat(p.texts["--set"], settings)
	want, err := Parse([]File{{p.Model.Files[0], []byte(original)}}, settings...)
	if err != nil {
		return "", err
	}
	revised := original
	for _, setting := range settings {
		revised = writeIn(revised, setting)
	}
	printed := Format(want.Model)
	if got, err := Parse([]File{{p.Model.Files[0], []byte(revised)}}); err == nil && slices.Equal(sortedLines(Format(got.Model)), sortedLines(printed)) {
		return revised, nil
	}
	var comments strings.Builder
	for line := range strings.Lines(original) {
		if code, _, found := strings.Cut(line, "#"); found && strings.TrimSpace(code) != "" {
			comments.WriteString("# " + line)
		} else if found {
			comments.WriteString(line)
		}
	}
	return comments.String() + "\n" + printed, nil
}

// writeIn replaces the values that a setting names, and appends those that text lacks.
func writeIn(text, setting string) string {
	values := grammar.Values(setting)
	covered := 0 // the entries of a list are written with it
	for _, name := range slices.SortedFunc(maps.Keys(values), func(a, b string) int { return values[a].From - values[b].From }) {
		from := values[name]
		if from.From < covered {
			continue
		}
		covered = from.To
		if to, ok := grammar.Values(text)[name]; ok {
			text = text[:to.From] + setting[from.From:from.To] + text[to.To:]
		} else {
			text += name + " = " + setting[from.From:from.To] + "\n"
		}
	}
	return text
}

func sortedLines(text string) []string {
	return slices.Sorted(strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' }))
}
