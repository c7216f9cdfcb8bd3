package figure

// This file sets a formula of the model language in one line of type. It works on the text, token by token, and does
// not parse it, so that a formula that was cut short, or any other string, still gives something to read.

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"epic/internal/report/figure/canvas"
)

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
			take(continuesName)
			if end := slices.Index(rest[n:], ']'); end > 1 && rest[n] == '[' {
				n += end + 1
			}
		case unicode.IsDigit(rest[0]):
			take(func(r rune) bool { return unicode.IsDigit(r) || r == '.' })
			hasE := n+1 < len(rest) && unicode.ToLower(rest[n]) == 'e'
			if hasE && strings.ContainsRune("+-0123456789", rest[n+1]) {
				n += 2
				take(unicode.IsDigit)
			}
		case len(rest) > 1 && slices.Contains([]string{"<=", ">=", "!=", "**"}, string(rest[:2])):
			n = 2
		}
		tokens = append(tokens, string(rest[:n]))
		rest = rest[n:]
	}
	return tokens
}

func startsName(r rune) bool       { return unicode.IsLetter(r) || r == '_' }
func isSubscriptDigit(r rune) bool { return '₀' <= r && r <= '₉' }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || isSubscriptDigit(r)
}

// Gaps, as shares of the size of type.
const (
	italicGap = 0.04 // after an italic letter, which leans into what follows
	dotGap    = 0.1  // on each side of a dot
	factorGap = 0.17 // between factors without a dot
)

// signs replaces what is typed for a sign by the sign itself.
var signs = strings.NewReplacer("<=", "≤", ">=", "≥", "!=", "≠", "**", "^", "*", "·", "-", "−", "'", "′")

// A setter turns tokens into type.
type setter struct {
	tokens []string
	text   Text
	gap    float64 // owed before the next span
	// divided says, for each open bracket, whether the product in it has had a division.
	// Then a/b*c needs its dot, or it would read as a/(b c).
	divided []bool
}

// put adds a span. Within an exponent, all spans stand at its level.
func (s *setter) put(span canvas.Span, level canvas.Level) {
	if level != canvas.Baseline {
		span.Level = level
	}
	followsItalic := len(s.text) > 0 && s.text[len(s.text)-1].Italic
	if followsItalic && span.Level != canvas.Subscript && !strings.HasPrefix(span.Chars, " ") {
		s.gap += italicGap
	}
	span.Gap, s.gap = s.gap, 0
	s.text = extend(s.text, span)
}

// next sets the next token, and after ^ the whole exponent.
func (s *setter) next(level canvas.Level) {
	token := s.tokens[0]
	s.tokens = s.tokens[1:]
	following := ""
	if len(s.tokens) > 0 {
		following = s.tokens[0]
	}
	s.trackDivision(token)
	isPower := token == "^" || token == "**"
	if isPower && level == canvas.Baseline && s.raise() {
		return
	}
	var spans Text
	switch first := []rune(token)[0]; {
	case token == "*" && s.divided[len(s.divided)-1]:
		s.gap = dotGap
		s.put(canvas.Span{Chars: "·"}, level)
		s.gap = dotGap
	case token == "*" && following != "" && !unicode.IsDigit([]rune(following)[0]):
		s.gap = factorGap
	case isWord(token, following):
		spans = Words(token)
	case startsName(first):
		spans = symbol(token, level)
	case unicode.IsDigit(first) && level == canvas.Baseline && following != "^":
		spans = numeral(token)
	default:
		spans = Words(signs.Replace(token))
	}
	for _, span := range spans {
		s.put(span, level)
	}
}

// trackDivision keeps s.divided up to date as a token is read.
func (s *setter) trackDivision(token string) {
	depth := len(s.divided) - 1
	switch {
	case token == "(":
		s.divided = append(s.divided, false)
	case token == ")" && depth > 0:
		s.divided = s.divided[:depth]
	case len(token) == 1 && strings.ContainsAny(token, "/+-,=<>"):
		s.divided[depth] = token == "/"
	}
}

// raise sets the exponent that follows as a superscript, if it is a name, a number or a bracket.
func (s *setter) raise() bool {
	if len(s.tokens) == 0 {
		return false
	}
	if s.tokens[0] != "(" {
		first := []rune(s.tokens[0])[0]
		isCall := len(s.tokens) > 1 && s.tokens[1] == "("
		simple := (startsName(first) || unicode.IsDigit(first)) && !isCall
		if simple {
			s.next(canvas.Superscript)
		}
		return simple
	}
	depth := 0
	for i, token := range s.tokens {
		depth += strings.Count(token, "(") - strings.Count(token, ")")
		if depth == 0 {
			after := s.tokens[i+1:]
			s.tokens = s.tokens[1:i]
			for len(s.tokens) > 0 {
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
	const functions = "exp ln log log10 sqrt abs min max floor ceil mod " +
		"sin cos tan asin acos atan sinh cosh tanh sech if sum peak peak_time"
	isConnective := token == "and" || token == "or" || token == "not"
	return isConnective || following == "(" && slices.Contains(strings.Fields(functions), token)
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
	base, subscript := splitName(name)
	text := Text{{Chars: greek(base), Italic: true}}
	parts := append(strings.Split(subscript, "_"), index)
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	for i, part := range parts {
		if i > 0 {
			text = append(text, canvas.Span{Chars: ",", Level: canvas.Subscript})
		} else if level != canvas.Baseline { // There is no second level of small type.
			text = append(text, canvas.Span{Chars: "_"})
		}
		hasLetters := strings.ContainsFunc(part, unicode.IsLetter)
		text = append(text, canvas.Span{Chars: greek(part), Italic: hasLetters, Level: canvas.Subscript})
	}
	return text
}

// splitName parts beta_h into beta and h, and R0 into R and 0. A phrase such as new_cases, or a word such as IgG1,
// has no subscript.
func splitName(name string) (base, subscript string) {
	const longestSymbol = 2 // letters
	isWord := func(text string) bool { return utf8.RuneCountInString(text) > longestSymbol }
	base, subscript, _ = strings.Cut(name, "_")
	stem := strings.TrimRightFunc(base, unicode.IsDigit)
	switch {
	case base == "" || strings.HasSuffix(name, "_"):
		return name, ""
	case isWord(greek(stem)) && (subscript == "" || isWord(subscript)):
		return name, ""
	case subscript == "":
		return stem, base[len(stem):]
	}
	return base, subscript
}

// greek returns the letter that a word spells, or else the word. Letters that look Latin stay spelled out.
func greek(word string) string {
	const names = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau " +
		"upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
	if word == "eps" { // as nearly everybody types it
		return "ε"
	}
	if i := slices.Index(strings.Fields(names), word); i >= 0 {
		return string([]rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")[i])
	}
	return word
}
