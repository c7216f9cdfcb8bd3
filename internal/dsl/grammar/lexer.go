package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
)

// This file cuts text into tokens. Text from a paper has many spellings of a sign or a letter; each token gets
// the plain one as its value, and keeps its place so that the original can still be quoted.

// plainSign returns the ASCII spelling of a sign, which may have been pasted from a paper, or "" if r is no sign.
func plainSign(r rune) string {
	switch r {
	case '−', '–', '—', '‐', '‑', '‒':
		return "-"
	case '·', '×', '⋅', '∙', '∗', '•':
		return "*"
	case '÷', '∕', '⁄':
		return "/"
	case '′', '’', 'ʹ', 'ʼ', '´':
		return "'"
	case '≤', '⩽', '≦':
		return "<="
	case '≥', '⩾', '≧':
		return ">="
	case '≠':
		return "!="
	case '→', '⟶':
		return "->"
	case '≈', '∼':
		return "~"
	}
	if '！' <= r && r <= '～' { // the full-width forms of ASCII
		r -= '！' - '!'
	}
	if strings.ContainsRune("+-*/^=<>~()[]{},:;'?±∂", r) {
		return string(r)
	}
	return ""
}

func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) && plainSign(r) == "" }

func isNamePart(r rune) bool {
	isNumeric := unicode.IsDigit(r) || '₀' <= r && r <= '₉'
	return isNameStart(r) || isNumeric || unicode.IsMark(r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// plainName spells alike the letters that look alike: the micro sign and mu,
// an equation editor's italics and upright letters, composed and decomposed accents.
func plainName(name string) string {
	if utf8.RuneCountInString(name) == len(name) {
		return name // it is ASCII
	}
	return strings.Map(func(r rune) rune {
		// NFKC is applied to these alone, since it would also turn R₀ into R0.
		isMathematical := r == 'ℎ' || 0x1d400 <= r && r <= 0x1d7ff
		isFullWidth := '０' <= r && r <= 'ｚ'
		if r == 'µ' || isMathematical || isFullWidth {
			r, _ = utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
		}
		return r
	}, norm.NFC.String(name))
}

// superscriptDigit returns the 2 of ², and reports whether r is such a digit.
func superscriptDigit(r rune) (digit rune, ok bool) {
	for i, superscript := range []rune("⁰¹²³⁴⁵⁶⁷⁸⁹") {
		if r == superscript {
			return '0' + rune(i), true
		}
	}
	return 0, false
}

// A scanner cuts text into tokens. It cannot fail: what it does not know is a strayToken.
type scanner struct {
	text    string
	pos     lexer.Position
	pending []token // the rest of a superscript
}

func newScanner(file, text string, firstLine int) *scanner {
	return &scanner{text: text, pos: lexer.Position{Filename: file, Line: firstLine, Column: 1}}
}

const endOfText = -1

// peek returns the character that stands n after the next one.
func (s *scanner) peek(n int) rune {
	for _, r := range s.text[s.pos.Offset:] {
		if n == 0 {
			return r
		}
		n--
	}
	return endOfText
}

// advance consumes one character and returns it. Columns count characters, not bytes.
func (s *scanner) advance() rune {
	r, size := utf8.DecodeRuneInString(s.text[s.pos.Offset:])
	s.pos.Offset += size
	s.pos.Column++
	if r == '\n' {
		s.pos.Line, s.pos.Column = s.pos.Line+1, 1
	}
	return r
}

func (s *scanner) advanceWhile(test func(rune) bool) {
	for r := s.peek(0); r != endOfText && test(r); r = s.peek(0) {
		s.advance()
	}
}

// skipBlanks passes over spaces, comments, and invisible formatting characters such as the soft hyphen.
func (s *scanner) skipBlanks() {
	isBlank := func(r rune) bool { return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) }
	for {
		s.advanceWhile(isBlank)
		if s.peek(0) != '#' {
			return
		}
		s.advanceWhile(func(r rune) bool { return r != '\n' })
	}
}

// next returns the next token, which is of the type EOF at the end of the text.
func (s *scanner) next() token {
	if len(s.pending) > 0 {
		t := s.pending[0]
		s.pending = s.pending[1:]
		return t
	}
	s.skipBlanks()
	start := s.pos
	kind, value := s.scan()
	return token{lexer.Token{Type: kind, Value: value, Pos: start}, s.pos.Offset}
}

// scan consumes one token, and returns its type and its plain spelling.
func (s *scanner) scan() (lexer.TokenType, string) {
	start, r := s.pos.Offset, s.peek(0)
	switch {
	case r == endOfText:
		return lexer.EOF, ""
	case isDigit(r) || r == '.' && isDigit(s.peek(1)):
		return numberToken, s.numeral()
	case isNameStart(r):
		s.advanceWhile(isNamePart)
		return nameToken, plainName(s.text[start:s.pos.Offset])
	case r > unicode.MaxASCII && s.superscript():
		return signToken, "^"
	}
	for _, long := range longSigns {
		if strings.HasPrefix(s.text[start:], long.typed) {
			for range long.typed {
				s.advance()
			}
			return long.kind, long.plain
		}
	}
	s.advance()
	sign := plainSign(r)
	if pair := pairedSign(r, sign, s.peek(0)); pair != "" {
		s.advance()
		return signToken, pair
	}
	if sign == "" {
		return strayToken, s.text[start:s.pos.Offset]
	}
	return signToken, sign
}

// longSigns are the spellings that neither plainSign nor pairedSign gives.
var longSigns = []struct {
	typed string
	kind  lexer.TokenType
	plain string
}{
	{"+/-", signToken, "±"},
	{"<=>", nameToken, "iff"}, {"<==>", nameToken, "iff"}, {"⇔", nameToken, "iff"}, {"⟺", nameToken, "iff"},
}

// pairedSign returns the sign that two characters make together, or "". sign is the plain spelling of the first.
func pairedSign(first rune, sign string, second rune) string {
	switch {
	case second == '=' && strings.ContainsRune("<>!", first):
		return string(first) + "="
	case second == '=' && first == '=':
		return "="
	case second == '>' && sign == "-":
		return "->"
	case second == '*' && first == '*':
		return "^"
	case second == '.' && first == '.':
		return ".."
	}
	return ""
}

// numeral consumes a number. It leaves the dots of 1..n, and an e that no exponent follows, as in 2e or 2exp(x).
func (s *scanner) numeral() string {
	start := s.pos.Offset
	s.advanceWhile(isDigit)
	if s.peek(0) == '.' && s.peek(1) != '.' {
		s.advance()
		s.advanceWhile(isDigit)
	}
	text := s.text[start:s.pos.Offset]
	if e := s.peek(0); e != 'e' && e != 'E' {
		return text
	}
	switch sign := plainSign(s.peek(1)); {
	case isDigit(s.peek(1)):
		text += string(s.advance())
	case (sign == "+" || sign == "-") && isDigit(s.peek(2)):
		text += string(s.advance()) + sign
		s.advance()
	default:
		return text
	}
	start = s.pos.Offset
	s.advanceWhile(isDigit)
	return text + s.text[start:s.pos.Offset]
}

// superscript reads an exponent such as ² or ⁻¹ into pending, if one comes next.
func (s *scanner) superscript() bool {
	start, signs := s.pos, 0
	if s.peek(0) == '⁻' {
		signs = 1
	}
	if _, ok := superscriptDigit(s.peek(signs)); !ok {
		return false
	}
	queue := func(kind lexer.TokenType, value string) {
		s.pending = append(s.pending, token{lexer.Token{Type: kind, Value: value, Pos: start}, s.pos.Offset})
	}
	if signs == 1 {
		s.advance()
		queue(signToken, "-")
	}
	var digits []rune
	for digit, ok := superscriptDigit(s.peek(0)); ok; digit, ok = superscriptDigit(s.peek(0)) {
		digits = append(digits, digit)
		s.advance()
	}
	queue(numberToken, string(digits))
	return true
}

// IsName reports whether text can stand as a name in a model.
func IsName(text string) bool {
	t := newScanner("", text, 1).next()
	isOneName := t.Type == nameToken && t.Value == text
	isReserved := isLogicWord(text) || text == "not" || text == "t"
	return isOneName && !isReserved && utf8.RuneCountInString(text) <= MaxName
}
