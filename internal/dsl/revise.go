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
	// Editing the text can go wrong, so the result is read back and compared with the model that is wanted.
	printed := Format(want.Model)
	got, err := Parse([]File{{p.Model.Files[0], []byte(revised)}})
	if err == nil && slices.Equal(sortedLines(Format(got.Model)), sortedLines(printed)) {
		return revised, nil
	}
	return commentsOf(original) + "\n" + printed, nil
}

// commentsOf returns the lines of text that hold a comment, with any statement in them commented out.
func commentsOf(text string) string {
	var comments strings.Builder
	for line := range strings.Lines(text) {
		code, _, found := strings.Cut(line, "#")
		if !found {
			continue
		}
		if strings.TrimSpace(code) != "" {
			comments.WriteString("# ")
		}
		comments.WriteString(line)
	}
	return comments.String()
}

// writeIn replaces the values that a setting names, and appends those that text lacks.
func writeIn(text, setting string) string {
	values := grammar.Values(setting)
	byPlace := func(a, b string) int { return values[a].From - values[b].From }
	done := 0 // how much of the setting is written; a list brings its entries with it
	for _, name := range slices.SortedFunc(maps.Keys(values), byPlace) {
		span := values[name]
		if span.From < done {
			continue
		}
		done = span.To
		value := setting[span.From:span.To]
		if old, ok := grammar.Values(text)[name]; ok {
			text = text[:old.From] + value + text[old.To:]
		} else {
			text += name + " = " + value + "\n"
		}
	}
	return text
}

func sortedLines(text string) []string {
	return slices.Sorted(strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' }))
}
