package typeset

// This file finds the mathematics among a report's words. A sentence such as "I peaks at t ≈ 6.5" is written as plain
// text, and should still have its names in italics and proper space around ≈. A scanner picks out names, numbers and
// signs, and joins those that stand together into one formula.

import (
	"slices"
	"strings"
	"unicode"

	"epic/internal/report/document"
)

// A Run is a formula if Math is set, and else words.
type Run struct {
	Text string
	Math *Box
	Code bool // the words are typed into a computer
}

// Quad is the wide space between statements that share a line.
const Quad = '\u2003'

// Line sets a line. Names, numbers and relations among its words are set as mathematics too, and
// join the formulas beside them, so that "R0 = a/b" and " ≈ 1.3" make one.
func (s Setter) Line(line document.Line) []Run {
	var p prose
	for _, span := range line {
		switch {
		case span.Math != nil:
			p.math(s.Expr(span.Math))
		case span.Style == document.Separator:
			p.words("," + string(Quad))
		case span.Style != document.Prose:
			p.endFormula()
			p.runs = append(p.runs, Run{Text: span.Text, Code: span.Style == document.Code})
		default:
			s.scan(&p, []rune(span.Text))
		}
	}
	p.endFormula()
	return p.runs
}

// A prose gathers the runs of a line.
type prose struct {
	runs    []Run
	formula []Box // the one that is being read
	spaced  bool  // a space has followed it
}

// wantsOperand reports whether the formula so far ends in an operator.
func (p *prose) wantsOperand() bool {
	last := len(p.formula) - 1
	return last < 0 || slices.Contains([]kind{sign, operator, relation}, p.formula[last].kind)
}

// math adds to the formula. Two operands with only a space between them are two formulas.
func (p *prose) math(b Box) {
	isOperand := b.kind != operator && b.kind != relation
	if isOperand && p.spaced && !p.wantsOperand() {
		p.endFormula()
	}
	p.formula = append(p.formula, b)
	p.spaced = false
}

func (p *prose) endFormula() {
	if len(p.formula) == 0 {
		return
	}
	b, spaced := sequence(p.formula...), p.spaced
	p.formula, p.spaced = nil, false
	p.runs = append(p.runs, Run{Math: &b})
	if spaced {
		p.words(" ")
	}
}

// words adds text. A space after a formula is held back, since the formula may go on.
func (p *prose) words(text string) {
	if text == " " && len(p.formula) > 0 {
		p.spaced = true
		return
	}
	p.endFormula()
	if last := len(p.runs) - 1; last >= 0 && p.runs[last].Math == nil && !p.runs[last].Code {
		p.runs[last].Text += text
	} else {
		p.runs = append(p.runs, Run{Text: text})
	}
}

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) || r == '_'
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// span returns how many characters at the start of text are wanted.
func span(text []rune, wanted func(rune) bool) int {
	if n := slices.IndexFunc(text, func(r rune) bool { return !wanted(r) }); n >= 0 {
		return n
	}
	return len(text)
}

// scan adds the report's own words to a line.
func (s Setter) scan(p *prose, text []rune) {
	before := ' '
	for len(text) > 0 {
		n := s.scanToken(p, before, text)
		before, text = text[n-1], text[n:]
	}
}

// scanToken reads what stands at the start of text, after the character before, and returns its length.
func (s Setter) scanToken(p *prose, before rune, text []rune) int {
	r, next := text[0], rune(0)
	if len(text) > 1 {
		next = text[1]
	}
	// A hyphen is a minus before a number, and between spaces after an operand. Otherwise it is part of the words.
	isLeadingHyphen := r == '-' && (before == ' ' || before == '(')
	standsBetweenOperands := !p.wantsOperand() && p.spaced && next == ' '
	printed := strings.ReplaceAll(string(r), "-", "−")
	switch {
	case isLeadingHyphen && next == '-': // This is a flag, such as --json.
		n := span(text, func(r rune) bool { return r == '-' || unicode.IsLetter(r) })
		p.endFormula()
		p.runs = append(p.runs, Run{Text: string(text[:n]), Code: true})
		return n
	case isDigit(r):
		return scanNumber(p, text)
	case inName(r):
		isSuffix := strings.ContainsRune("'’-", before) && len(p.formula) == 0 // as the s of "model's" is
		return s.scanWord(p, text, isSuffix)
	case isLeadingHyphen && isDigit(next), r == '±' && p.wantsOperand():
		p.math(leaf(sign, printed))
	case r == '±', strings.ContainsRune("+-", r) && standsBetweenOperands:
		p.math(leaf(operator, printed))
	case r == '<' && next == '=':
		p.math(leaf(relation, "≤"))
		return 2
	case r == '>' && next == '=':
		p.math(leaf(relation, "≥"))
		return 2
	case strings.ContainsRune("=<>≈≤≥≠→", r):
		p.math(leaf(relation, printed))
	default:
		p.words(string(r))
	}
	return 1
}

// scanNumber reads a numeral such as 1.5e-3 or 0.18i, and returns its length.
func scanNumber(p *prose, text []rune) int {
	n := span(text, isDigit)
	digitsAfter := func(prefix string) {
		if k := n + len(prefix); k < len(text) && string(text[n:k]) == prefix && isDigit(text[k]) {
			n = k + span(text[k:], isDigit)
		}
	}
	digitsAfter(".")
	for _, prefix := range []string{"e", "e-", "e+"} {
		digitsAfter(prefix)
	}
	switch unit := string(text[n : n+span(text[n:], inName)]); unit {
	case "":
		p.math(numeral(string(text[:n])))
	case "i":
		p.math(sequence(numeral(string(text[:n])), leaf(gap, ""), leaf(word, "i")))
		n++
	default: // This is a word, such as 2nd.
		n += len([]rune(unit))
		p.words(string(text[:n]))
	}
	return n
}

// scanWord reads a word or a name with its index, and returns its length.
func (s Setter) scanWord(p *prose, text []rune, isSuffix bool) int {
	n := span(text, inName)
	if n < len(text) && text[n] == '[' {
		if end := slices.Index(text, ']'); end > n && s.knows(string(text[:end+1])) {
			n = end + 1
		}
	}
	if name := string(text[:n]); !isSuffix && s.isName(name, text[n:]) {
		p.math(s.name(name))
	} else {
		p.words(name)
	}
	return n
}

func (s Setter) knows(name string) bool {
	_, ok := s.names[name]
	return ok
}

// isName tells a name from an English word of the same spelling, and in doubt leaves it a word.
func (s Setter) isName(word string, after []rune) bool {
	b, isKnown := s.names[word]
	switch {
	case word == "t" || word == "R0":
		return true
	case !isKnown:
		return isEquilibriumName(word)
	case word == "a" || word == "A":
		return !isArticle(after)
	}
	// A name of several small letters that is set just as it is spelled, such as "rate", could be English.
	isSpelledOut := b.kind == variable && b.text == word
	isLowerCase := !strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' })
	couldBeEnglish := isSpelledOut && isLowerCase && len(word) > 1
	return !couldBeEnglish
}

// isEquilibriumName reports whether a word is one of E0, E1 and so on.
func isEquilibriumName(word string) bool {
	digits, found := strings.CutPrefix(word, "E")
	return found && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// isArticle reports whether "a" is the English article, from the text after it. It is, before a space, unless a
// relation follows or one of the words that the reports put after a name.
func isArticle(after []rune) bool {
	if len(after) == 0 || after[0] != ' ' {
		return false
	}
	rest := after[1:]
	if len(rest) > 0 && strings.ContainsRune("=≈<>", rest[0]) {
		return false
	}
	following := string(rest[:span(rest, unicode.IsLetter)])
	return !slices.Contains(strings.Fields("and or only has have is persist persists dies"), following)
}
