package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"epic/internal/report/figure/canvas"
)

// A Text is one line of type. Make it with [Words], [Math], [Number] and [Join]; nil is no text.
type Text = canvas.Text

// Words returns text that is shown exactly as given.
func Words(words string) Text {
	if words == "" {
		return nil
	}
	return Text{{Chars: words}}
}

// Join returns texts one after another.
func Join(parts ...Text) Text { return slices.Concat(parts...) }

// Number returns x to four significant digits, with a power of ten if it is very large or small.
func Number(x float64) Text {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	if err != nil {
		rounded = x
	}
	if size := math.Abs(rounded); size != 0 && (size < 1e-3 || size >= 1e6) {
		return numeral(strconv.FormatFloat(rounded, 'e', -1, 64))
	}
	return numeral(strconv.FormatFloat(rounded+0, 'f', -1, 64))
}

// numeral sets a number that is written as in a program, such as -2.5e-07.
func numeral(digits string) Text {
	minus := func(s string) string { return strings.ReplaceAll(s, "-", "−") }
	mantissa, exponent, _ := strings.Cut(strings.ToLower(digits), "e")
	power, err := strconv.Atoi(exponent)
	if err != nil {
		return Words(minus(digits))
	}
	if mantissa == "1" || mantissa == "-1" {
		mantissa = strings.TrimSuffix(mantissa, "1")
	} else {
		mantissa += "×"
	}
	return Text{{Chars: minus(mantissa) + "10"}, {Chars: minus(strconv.Itoa(power)), Level: canvas.Superscript}}
}

// Math sets a name or formula of the model language as in print: beta_h*S^2 gets its Greek
// letter, subscript and superscript, and R0 and S[3] their subscripts. Any string is safe.
func Math(formula string) Text {
	s := setter{tokens: tokenize(formula), divided: []bool{false}}
	for len(s.tokens) > 0 {
		s.next(canvas.Baseline)
	}
	return s.text
}

// tokenize splits a formula into names with their indices, numerals and single characters.
func tokenize(formula string) []string {
	var tokens []string
	for rest := []rune(formula); len(rest) > 0; {
		n := 1
		take := func(wanted func(rune) bool) {
			for n < len(rest) && wanted(rest[n]) {
				n++
			}
		}
		switch {
		case startsName(rest[0]):
			take(func(r rune) bool {
				return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || isSubscriptDigit(r)
			})
			if end := slices.Index(rest[n:], ']'); end > 1 && rest[n] == '[' {
				n += end + 1
			}
		case unicode.IsDigit(rest[0]):
			take(func(r rune) bool { return unicode.IsDigit(r) || r == '.' })
			if n+1 < len(rest) && unicode.ToLower(rest[n]) == 'e' && strings.ContainsRune("+-0123456789", rest[n+1]) {
				n += 2
				take(unicode.IsDigit)
			}
		case len(rest) > 1 && slices.Contains([]string{"<=", ">=", "!=", "**"}, string(rest[:2])):
			n = 2
		}
		tokens, rest = append(tokens, string(rest[:n])), rest[n:]
	}
	return tokens
}

func startsName(r rune) bool       { return unicode.IsLetter(r) || r == '_' }
func isSubscriptDigit(r rune) bool { return '₀' <= r && r <= '₉' }

// A setter turns tokens into type.
type setter struct {
	tokens []string
	text   Text
	gap    float64 // owed before the next span
	// divided says, for each open bracket, whether the product in it has had a division.
	// Then a/b*c needs its dot, or it would read as a/(b c).
	divided []bool
}

func (s *setter) put(span canvas.Span, level canvas.Level) {
	if level != canvas.Baseline {
		span.Level = level
	}
	if n := len(s.text); n > 0 && s.text[n-1].Italic && span.Level != canvas.Subscript && !strings.HasPrefix(span.Chars, " ") {
		s.gap += 0.04 // an italic letter leans into what follows
	}
	span.Gap, s.gap = s.gap, 0
	if n := len(s.text); n > 0 && span.Gap == 0 && s.text[n-1].Italic == span.Italic && s.text[n-1].Level == span.Level {
		s.text[n-1].Chars += span.Chars
		return
	}
	s.text = append(s.text, span)
}

func (s *setter) next(level canvas.Level) {
	token := s.tokens[0]
	s.tokens = s.tokens[1:]
	following := ""
	if len(s.tokens) > 0 {
		following = s.tokens[0]
	}
	depth := len(s.divided) - 1
	switch {
	case token == "(":
		s.divided = append(s.divided, false)
	case token == ")" && depth > 0:
		s.divided = s.divided[:depth]
	case len(token) == 1 && strings.ContainsAny(token, "/+-,=<>"):
		s.divided[depth] = token == "/"
	}
	var spans Text
	switch first := []rune(token)[0]; {
	case token == "*" && s.divided[depth]:
		s.gap = 0.1
		s.put(canvas.Span{Chars: "·"}, level)
		s.gap = 0.1
	case token == "*" && following != "" && !unicode.IsDigit([]rune(following)[0]):
		s.gap = 0.17
	case (token == "^" || token == "**") && level == canvas.Baseline && s.raise():
	case isWord(token, following):
		spans = Words(token)
	case startsName(first):
		spans = symbol(token, level)
	case unicode.IsDigit(first) && level == canvas.Baseline && following != "^":
		spans = numeral(token)
	default:
		spans = Words(strings.NewReplacer("<=", "≤", ">=", "≥", "!=", "≠", "**", "^", "*", "·", "-", "−", "'", "′").Replace(token))
	}
	for _, span := range spans {
		s.put(span, level)
	}
}

// raise sets the exponent that follows as a superscript, if it is a name, a number or a bracket.
func (s *setter) raise() bool {
	if len(s.tokens) == 0 {
		return false
	}
	if s.tokens[0] != "(" {
		first := []rune(s.tokens[0])[0]
		simple := (startsName(first) || unicode.IsDigit(first)) && (len(s.tokens) == 1 || s.tokens[1] != "(")
		if simple {
			s.next(canvas.Superscript)
		}
		return simple
	}
	depth := 0
	for i, token := range s.tokens {
		if depth += strings.Count(token, "(") - strings.Count(token, ")"); depth == 0 {
			after := s.tokens[i+1:]
			for s.tokens = s.tokens[1:i]; len(s.tokens) > 0; {
				s.next(canvas.Superscript)
			}
			s.tokens = after
			return true
		}
	}
	return false
}

// isWord reports whether a token is a function or a connective, which stand upright.
func isWord(token, following string) bool {
	const functions = "exp ln log log10 sqrt abs min max floor ceil mod sin cos tan asin acos atan sinh cosh tanh sech if sum peak peak_time"
	return token == "and" || token == "or" || token == "not" || following == "(" && slices.Contains(strings.Fields(functions), token)
}

// symbol sets a name. What follows an underscore, final digits and an index make its subscript.
func symbol(name string, level canvas.Level) Text {
	name = strings.Map(func(r rune) rune {
		if isSubscriptDigit(r) {
			return r - '₀' + '0'
		}
		return r
	}, name)
	name, index, _ := strings.Cut(strings.TrimSuffix(name, "]"), "[")
	base, subscript, _ := strings.Cut(name, "_")
	switch stem := strings.TrimRightFunc(base, unicode.IsDigit); {
	case base == "" || strings.HasSuffix(name, "_"):
		base, subscript = name, ""
	case len([]rune(greek(stem))) > 2 && (subscript == "" || len([]rune(subscript)) > 2): // a phrase, such as new_cases, or a word, such as CD4
		base, subscript = name, ""
	case subscript == "":
		base, subscript = stem, base[len(stem):]
	}
	text := Text{{Chars: greek(base), Italic: true}}
	parts := slices.DeleteFunc(append(strings.Split(subscript, "_"), index), func(part string) bool { return part == "" })
	for i, part := range parts {
		if i > 0 {
			text = append(text, canvas.Span{Chars: ",", Level: canvas.Subscript})
		} else if level != canvas.Baseline { // there is no second level of small type
			text = append(text, canvas.Span{Chars: "_"})
		}
		text = append(text, canvas.Span{Chars: greek(part), Italic: strings.ContainsFunc(part, unicode.IsLetter), Level: canvas.Subscript})
	}
	return text
}

// greek returns the letter that a word spells, or else the word. Letters that look Latin stay spelled out.
func greek(word string) string {
	const names = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega " +
		"Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
	if i := slices.Index(strings.Fields(names), word); i >= 0 {
		return string([]rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")[i])
	}
	return word
}

// wrap breaks a text at spaces into lines that are no wider than width, where it can.
func wrap(text Text, size, width float64) []Text {
	var lines []Text
	var line, word Text
	endWord := func() {
		if len(line) > 0 && Join(line, word).Width(size) > width {
			lines, line = append(lines, line), nil
		}
		for _, span := range word {
			if n := len(line) - 1; n >= 0 && span.Gap == 0 && line[n].Italic == span.Italic && line[n].Level == span.Level {
				line[n].Chars += span.Chars
			} else {
				line = append(line, span)
			}
		}
		word = nil
	}
	for _, span := range text {
		for piece := range strings.SplitAfterSeq(span.Chars, " ") {
			if span.Chars = piece; piece != "" {
				word = append(word, span)
				span.Gap = 0
			}
			if strings.HasSuffix(piece, " ") && span.Level == canvas.Baseline {
				endWord()
			}
		}
	}
	if endWord(); len(line) > 0 {
		lines = append(lines, line)
	}
	return lines
}
