package grammar

import (
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A splitter cuts a file's tokens into statements.
type splitter struct {
	scanner *scanner
	ahead   token
	count   int
	buffer  []token
}

func newSplitter(s *scanner) *splitter { return &splitter{scanner: s, ahead: s.next()} }

// statement returns the tokens of the next statement, which are valid until the
// next call. There are none at the end of the file or past MaxTokens.
func (s *splitter) statement() []token {
	for s.ahead.is(";") && s.count <= MaxTokens {
		s.take()
	}
	tokens, depth := s.buffer[:0], 0
	for !s.ahead.EOF() && (depth > 0 || !s.ahead.is(";")) && !endsBefore(tokens, s.ahead, depth) {
		if s.count > MaxTokens {
			return nil
		}
		t := s.take()
		tokens = append(tokens, t)
		if t.opens() {
			depth++
		} else if t.closes() && depth > 0 {
			depth--
		}
	}
	s.buffer = tokens
	return tokens
}

func (s *splitter) take() token {
	t := s.ahead
	s.ahead = s.scanner.next()
	s.count += weight(t)
	return t
}

// weight returns what a token counts towards MaxTokens: 1e900 takes as much room as many small numbers.
func weight(t token) int {
	if t.Type != numberToken {
		return 1
	}
	_, exponent, _ := strings.Cut(strings.ToLower(t.Value), "e")
	size, _ := strconv.Atoi(strings.TrimLeft(exponent, "+-")) // 0 if there is none
	return 1 + (min(len(t.Value), MaxDigits)+min(size, MaxExponent))/40
}

// endsBefore reports whether a line end closes the statement before the next token.
func endsBefore(tokens []token, next token, depth int) bool {
	if len(tokens) == 0 {
		return false
	}
	last := tokens[len(tokens)-1]
	switch {
	case last.Pos.Line == next.Pos.Line:
		return false
	case endsInStar(tokens, next):
		return true
	case last.is("]") && next.is("["): // the next row of a matrix
		return false
	case isBinary(last), isBinary(next), last.is(":"):
		return false
	case depth > 0:
		// No expression goes on like this, so a bracket was left open. Ending
		// here keeps that one slip from swallowing the rest of the file.
		return endsOperand(last) && (next.Type == nameToken || next.is("->"))
	case last.is(","):
		_, isList := keywordKind(tokens[0].Value)
		return !isList && tokens[0].Value != "for"
	}
	return true
}

// endsInStar reports whether a line of a derivation ends in a name such as S*, and not in a product.
func endsInStar(tokens []token, next token) bool {
	isOfDerivation := func(t token) bool { return t.isWord("claim") || t.isWord("point") }
	return len(tokens) > 2 && isStarred(tokens, len(tokens)-2) && (isStarred(tokens, 0) || isOfDerivation(tokens[0]) && isOfDerivation(next))
}

func isLogicWord(word string) bool { return word == "and" || word == "or" || word == "iff" }

func isBinary(t token) bool {
	_, _, ok := binaryOperator(&t.Token)
	return ok || t.is("^")
}

func endsOperand(t token) bool {
	return t.Type == numberToken || t.closes() || t.is("'") || t.is("?") ||
		t.Type == nameToken && !isLogicWord(t.Value) && t.Value != "not"
}

func keywordKind(word string) (Kind, bool) {
	switch word {
	case "assume":
		return Assume, true
	case "infected":
		return Infected, true
	case "infection":
		return Infection, true
	case "when":
		return When, true
	case "every":
		return Every, true
	case "point":
		return Point, true
	case "claim":
		return Claim, true
	}
	return Equation, false
}

// markKeywords finds the names that act as keywords, and so the statement's kind.
// No word is reserved: "infected -> recovered : …" is a flow.
func markKeywords(tokens []token) Kind {
	for len(tokens) > 0 && tokens[0].isWord("for") && !isSubject(tokens) {
		tokens[0].Type = keywordToken
		colon := outerIndex(tokens, ":")
		if colon < 0 {
			return Equation
		}
		tokens = tokens[colon+1:]
	}
	if len(tokens) == 0 {
		return Equation
	}
	kind, ok := keywordKind(tokens[0].Value)
	if !ok || isSubject(tokens) {
		if outerIndex(tokens, "->") >= 0 {
			return Flow
		}
		return Equation
	}
	tokens[0].Type = keywordToken
	if kind == Claim {
		markContext(tokens[:max(outerIndex(tokens, ":"), 1)])
	}
	return kind
}

// markContext marks the words between "claim" and its colon.
func markContext(tokens []token) {
	for i := 1; i < len(tokens); i++ {
		follows := i == 1 || endsOperand(tokens[i-1]) || isStarred(tokens, i-2)
		if follows && isContextWord(tokens[i]) {
			tokens[i].Type = keywordToken
		}
	}
}

func isContextWord(t token) bool {
	return t.Value == "at" || t.Value == "without" || t.Value == "given" || t.Value == "with"
}

// isSubject reports whether the first token is the name that an equation or flow is about.
func isSubject(tokens []token) bool {
	i := 1
	for i < len(tokens) && tokens[i].opens() && tokens[i-1].touches(tokens[i]) {
		i = pastBracket(tokens, i)
	}
	return i < len(tokens) && (tokens[i].is("=") || tokens[i].is("'") || tokens[i].is("->"))
}

// pastBracket returns the index after the bracket that closes the one at i.
func pastBracket(tokens []token, i int) int {
	for depth := 0; i < len(tokens); i++ {
		if tokens[i].opens() {
			depth++
		} else if tokens[i].closes() {
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return i
}

// outerIndex returns the index of the first such sign outside all brackets, or -1.
func outerIndex(tokens []token, sign string) int {
	for i := 0; i < len(tokens); {
		switch {
		case tokens[i].is(sign):
			return i
		case tokens[i].opens():
			i = pastBracket(tokens, i)
		default:
			i++
		}
	}
	return -1
}

// typed returns the text of the tokens, with a space in place of each line end and comment.
func typed(text string, tokens []token) string {
	var joined []byte
	from := 0
	for i, t := range tokens {
		if i+1 == len(tokens) || tokens[i+1].Pos.Line != t.Pos.Line {
			if from > 0 {
				joined = append(joined, ' ')
			}
			joined = append(joined, text[tokens[from].Pos.Offset:t.end]...)
			from = i + 1
		}
	}
	return string(joined)
}

func peeking(tokens []token) *lexer.PeekingLexer {
	lex, _ := lexer.Upgrade(&replay{tokens}) // a replay never fails
	return lex
}
