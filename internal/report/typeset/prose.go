package typeset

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

func (p *prose) math(b Box) {
	if p.spaced && !p.wantsOperand() && b.kind != operator && b.kind != relation {
		p.endFormula()
	}
	p.formula, p.spaced = append(p.formula, b), false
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

func (s Setter) scan(p *prose, text []rune) {
	for i := 0; i < len(text); {
		rest, n := text[i:], 1
		var next rune
		if len(rest) > 1 {
			next = rest[1]
		}
		startsWord := i == 0 || text[i-1] == ' ' || text[i-1] == '('
		switch r := rest[0]; {
		case r == '-' && next == '-' && startsWord:
			n = span(rest, func(r rune) bool { return r == '-' || unicode.IsLetter(r) })
			p.endFormula()
			p.runs = append(p.runs, Run{Text: string(rest[:n]), Code: true})
		case isDigit(r):
			n = scanNumber(p, rest)
		case inName(r):
			n = s.scanWord(p, rest, i > 0 && strings.ContainsRune("'’-", text[i-1]) && len(p.formula) == 0)
		case r == '-' && startsWord && isDigit(next), r == '±' && p.wantsOperand():
			p.math(leaf(sign, strings.ReplaceAll(string(r), "-", "−")))
		case r == '±', strings.ContainsRune("+-", r) && !p.wantsOperand() && p.spaced && next == ' ':
			p.math(leaf(operator, strings.ReplaceAll(string(r), "-", "−")))
		case strings.ContainsRune("<>", r) && next == '=':
			n = 2
			p.math(leaf(relation, strings.NewReplacer("<", "≤", ">", "≥").Replace(string(r))))
		case strings.ContainsRune("=<>≈≤≥≠→", r):
			p.math(leaf(relation, string(r)))
		default:
			p.words(string(r))
		}
		i += n
	}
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
	default:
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
	following := strings.TrimSpace(string(after[:min(len(after), 1+span(after[min(1, len(after)):], unicode.IsLetter))]))
	switch letters := []rune(word); {
	case word == "t" || word == "R0":
		return true
	case !s.knows(word):
		return len(letters) > 1 && letters[0] == 'E' && span(letters[1:], isDigit) == len(letters)-1 // an equilibrium
	case word == "a" || word == "A":
		return len(after) == 0 || after[0] != ' ' || slices.Contains(strings.Fields("and or only has have is persist persists dies"), following) ||
			len(after) > 1 && strings.ContainsRune("=≈<>", after[1])
	default:
		b := s.names[word]
		return b.kind != variable || b.text != word || len(letters) == 1 || strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' })
	}
}
