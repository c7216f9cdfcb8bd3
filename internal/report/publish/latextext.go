package publish

// This file writes a user's text for pdflatex, so that it is shown as it is: no character is read as a command, none
// joins another in a ligature such as -- or <<, and one that the fonts lack does not stop the compilation.

import (
	"slices"
	"strings"
	"unicode"

	"epic/internal/report/document"
	"epic/internal/report/typeset"
)

// longestWord is the number of characters after which a line may end within a word. A character that is shown by its
// Unicode number is about codeWidth times as wide as a letter.
const longestWord, codeWidth = 24, 4

// escapeLaTeX returns the LaTeX that shows a text.
func escapeLaTeX(text string) string {
	var b strings.Builder
	wordLength := 0
	characters := []rune(printable(text))
	for i, r := range characters {
		wordLength++
		switch {
		case unicode.IsSpace(r):
			wordLength = 0
		case wordLength > longestWord, wordLength > longestWord/codeWidth && !hasGlyph(r):
			b.WriteString(`\allowbreak{}`)
		}
		isDoubled := i+1 < len(characters) && characters[i+1] == r
		startsLigature := isDoubled && strings.ContainsRune("-,'", r)
		// A star at the start would be taken by the \\ that ends the row before.
		if startsLigature || r == '*' && i == 0 {
			b.WriteString("{" + string(r) + `}\kern0pt{}`)
		} else {
			b.WriteString(characterLaTeX(r))
		}
	}
	return b.String()
}

// characterLaTeX returns the LaTeX for one character of text.
func characterLaTeX(r rune) string {
	switch name := textCommands[r]; {
	case name != "":
		return `\` + name + "{}"
	case strings.ContainsRune("#$%&_{}", r):
		return `\` + string(r)
	case r == '[' || r == ']': // Bare, they could be taken for the argument of \item or \\.
		return "{" + string(r) + "}"
	case r <= unicode.MaxASCII:
		return string(r)
	case r == typeset.Quad:
		return `\quad `
	case r == '−':
		return "$-$"
	case '₀' <= r && r <= '₉':
		return `\textsubscript{` + string(r-'₀'+'0') + "}"
	case typeset.Command(r) != "":
		return `$\` + typeset.Command(r) + "$"
	}
	return typeset.Letter(r)
}

// textCommands name the characters that a backslash alone does not make plain.
var textCommands = map[rune]string{
	'\\': "textbackslash", '^': "textasciicircum", '~': "textasciitilde", '<': "textless", '>': "textgreater",
	'|': "textbar", '"': "textquotedbl", '`': "textasciigrave", '…': "dots",
}

// hasGlyph reports whether r belongs to a script that pdflatex has fonts for.
func hasGlyph(r rune) bool {
	return r <= unicode.MaxLatin1 || unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)
}

// Lacking returns the characters of d's names that the format can only show by their numbers.
func Lacking(d document.Document, format Format) string {
	if format != LaTeX {
		return ""
	}
	lacking := slices.DeleteFunc([]rune(strings.Join(d.Names, "")), func(r rune) bool {
		return hasGlyph(r) || unicode.Is(unicode.No, r) || typeset.Command(r) != ""
	})
	slices.Sort(lacking)
	return string(slices.Compact(lacking))
}
