package grammar

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file has the token, and the questions about tokens and runs of them that all stages of parsing ask.

// The types of token.
const (
	nameToken lexer.TokenType = iota + 1
	numberToken
	signToken    // an operator, a bracket or punctuation, in its plain spelling
	keywordToken // a name that stands where it opens a statement or a part of one
	strayToken   // any other character
)

// A token is one of participle's, with the offset at which its text ends. That is -1 if it was not typed.
type token struct {
	lexer.Token
	end int
}

func (t token) is(sign string) bool { return t.Type == signToken && t.Value == sign }

// isAny reports whether t is one of the signs.
func (t token) isAny(signs ...string) bool {
	return t.Type == signToken && slices.Contains(signs, t.Value)
}

func (t token) isWord(word string) bool { return t.Type == nameToken && t.Value == word }

// opens reports whether t is an opening bracket of any shape.
func (t token) opens() bool { return t.is("(") || t.is("[") || t.is("{") }

// closes reports whether t is a closing bracket of any shape.
func (t token) closes() bool { return t.is(")") || t.is("]") || t.is("}") }

// touches reports whether no space stands between t and the next token.
func (t token) touches(next token) bool { return t.end == next.Pos.Offset }

// sign returns a sign that was not typed, at the place of t.
func (t token) sign(value string) token {
	t.Type, t.Value = signToken, value
	return t
}

// short returns the token's text, cut to a length that suits a message.
func (t token) short() string {
	const longest = 40
	if runes := []rune(t.Value); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return t.Value
}

func (t token) errorf(format string, args ...any) *source.Diagnostic {
	return source.Errorf(position(t.Pos), format, args...)
}

func position(p lexer.Position) ast.Pos {
	return ast.Pos{File: p.Filename, Line: p.Line, Column: p.Column}
}

// isLogicWord reports whether a word is a binary operator on conditions.
func isLogicWord(word string) bool { return word == "and" || word == "or" || word == "iff" }

func isBinary(t token) bool {
	_, _, ok := binaryOperator(&t.Token)
	return ok || t.is("^")
}

// endsOperand reports whether an operand can end with t.
func endsOperand(t token) bool {
	if t.Type == nameToken {
		return !isLogicWord(t.Value) && t.Value != "not"
	}
	return t.Type == numberToken || t.closes() || t.isAny("'", "?")
}

// startsOperand reports whether an operand can start with t, which a sign such as - can too.
func startsOperand(t *lexer.Token) bool {
	switch t.Type {
	case numberToken:
		return true
	case nameToken:
		return !isLogicWord(t.Value)
	}
	return slices.Contains([]string{"(", "[", "{", "-", "+", "±", "∂"}, t.Value)
}

// pastBracket returns the index after the bracket that closes the one at i.
func pastBracket(tokens []token, i int) int {
	for depth := 0; i < len(tokens); i++ {
		if tokens[i].opens() {
			depth++
		} else if tokens[i].closes() {
			depth--
			if depth == 0 {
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

// splitAt cuts tokens at each such sign outside all brackets.
func splitAt(tokens []token, sign string) [][]token {
	var parts [][]token
	for end := outerIndex(tokens, sign); end >= 0; end = outerIndex(tokens, sign) {
		parts, tokens = append(parts, tokens[:end]), tokens[end+1:]
	}
	return append(parts, tokens)
}

// bracketed returns the tokens between [ and ].
func bracketed(tokens []token) []token {
	return slices.Concat([]token{tokens[0].sign("[")}, tokens, []token{tokens[len(tokens)-1].sign("]")})
}

// typedText returns the text of the tokens, with a space in place of each line end and comment.
func typedText(text string, tokens []token) string {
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
