package document

// This file breaks text into lines for a terminal. Much of that text is formulas, which read best if they are broken
// between terms and outside brackets. So each possible break has a cost, the columns that it leaves empty plus
// penalties for what it tears apart, and each line ends at its cheapest.

import (
	"strings"
	"unicode/utf8"
)

// Width is the number of columns that text is wrapped to.
const Width = 100

const (
	// hangingIndent is how much further the later lines of a text are indented than its first.
	hangingIndent = 4
	// leastRoom is left for text after a prefix, even if the line then runs over the width.
	leastRoom = 30
)

// The penalties for a break, in columns.
const (
	bracketPenalty       = 12 // for each bracket that is open
	beforeEqualsPenalty  = 20
	inProductPenalty     = 30
	afterOperatorPenalty = 40 // An operator should begin the next line, where it is seen.
)

// Wrap returns text after a prefix, in lines of at most Width columns.
func Wrap(prefix, text string) string {
	var b strings.Builder
	wrap(&b, prefix, text)
	return b.String()
}

// wrap writes text after a prefix, with its later lines indented a little further.
func wrap(b *strings.Builder, prefix, text string) {
	wrapAt(b, prefix, pad("", width(prefix)+hangingIndent), text)
}

// wrapAt writes the first line of text after one prefix, and the others after another.
func wrapAt(b *strings.Builder, first, later, text string) {
	rest := []rune(text)
	for prefix := first; ; prefix = later {
		cut := breakPoint(rest, max(Width-width(prefix), leastRoom))
		b.WriteString(strings.TrimRight(prefix+string(rest[:cut]), " ") + "\n")
		rest = rest[cut:]
		if len(rest) == 0 {
			return
		}
		if rest[0] == ' ' {
			rest = rest[1:]
		}
	}
}

// breakPoint returns the length of the first line of text. Without a place for a break, that fills the room.
func breakPoint(text []rune, room int) int {
	if len(text) <= room {
		return len(text)
	}
	best, lowest, found := room, 0, false
	depth := 0
	for i, r := range text[:room+1] {
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		penalty, possible := breakPenalty(text, i)
		cost := room - i + bracketPenalty*depth + penalty
		if possible && (!found || cost <= lowest) {
			best, lowest, found = i, cost, true
		}
	}
	return best
}

// breakPenalty says whether a line may end before character i, and at what penalty apart from that for brackets.
func breakPenalty(text []rune, i int) (penalty int, possible bool) {
	switch r := text[i]; {
	case i == 0:
		return 0, false
	case r == '*' || r == '/':
		return inProductPenalty, true
	case r != ' ':
		return 0, false
	case strings.ContainsRune("+-=<>≈±", text[i-1]):
		return afterOperatorPenalty, true
	case i+1 < len(text) && strings.ContainsRune("=≈", text[i+1]):
		return beforeEqualsPenalty, true
	}
	return 0, true
}

// width returns the columns that a text takes.
func width(s string) int { return utf8.RuneCountInString(s) }

// pad fills a text up with spaces to so many columns.
func pad(s string, columns int) string { return s + strings.Repeat(" ", max(0, columns-width(s))) }
