package grammar

import (
	"strconv"
	"strings"
)

// This file finds where a statement ends. A line end closes it, unless the line plainly goes on: after or before
// a binary operator, after a colon, in a list of names, or inside a bracket.

// A splitter cuts a file's tokens into statements.
type splitter struct {
	scanner *scanner
	ahead   token   // the next one, not yet taken
	count   int     // towards MaxTokens
	buffer  []token // is used again for each statement
}

func newSplitter(s *scanner) *splitter { return &splitter{scanner: s, ahead: s.next()} }

// statement returns the tokens of the next statement, which are valid until the
// next call. There are none at the end of the file or past MaxTokens.
func (s *splitter) statement() []token {
	for s.ahead.is(";") && s.count <= MaxTokens {
		s.take()
	}
	tokens, depth := s.buffer[:0], 0
	for !s.ahead.EOF() && !endsBefore(tokens, s.ahead, depth) {
		if depth == 0 && s.ahead.is(";") { // inside brackets it parts the rows of a matrix
			break
		}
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
	const digitsPerToken = 40
	if t.Type != numberToken {
		return 1
	}
	_, exponent, _ := strings.Cut(strings.ToLower(t.Value), "e")
	size, _ := strconv.Atoi(strings.TrimLeft(exponent, "+-")) // 0 if there is none
	return 1 + (min(len(t.Value), MaxDigits)+min(size, MaxExponent))/digitsPerToken
}

// endsBefore reports whether a line end closes the statement before the next token. depth is the number of
// brackets that are open.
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
	if len(tokens) <= 2 || !isStarred(tokens, len(tokens)-2) {
		return false
	}
	isOfDerivation := func(t token) bool { return t.isWord("claim") || t.isWord("point") }
	return isStarred(tokens, 0) || isOfDerivation(tokens[0]) && isOfDerivation(next)
}
