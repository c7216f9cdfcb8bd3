package grammar

import (
	"io"

	"github.com/alecthomas/participle/v2/lexer"
)

// This file adapts the scanner and its tokens to the interfaces of the parser generator.

// A lexerDefinition tells participle about the scanner.
type lexerDefinition struct{}

// Symbols implements lexer.Definition.
func (lexerDefinition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Number": numberToken,
		"Sign": signToken, "Keyword": keywordToken, "Stray": strayToken,
	}
}

// Lex implements lexer.Definition.
func (lexerDefinition) Lex(file string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	return newScanner(file, string(text), 1), err
}

// Next implements lexer.Lexer.
func (s *scanner) Next() (lexer.Token, error) { return s.next().Token, nil }

// A tokenStream hands the tokens of one statement to participle.
type tokenStream struct{ rest []token }

// Next implements lexer.Lexer.
func (r *tokenStream) Next() (lexer.Token, error) {
	if len(r.rest) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: -1}), nil
	}
	t := r.rest[0]
	r.rest = r.rest[1:]
	return t.Token, nil
}

func newPeekingLexer(tokens []token) *lexer.PeekingLexer {
	lex, _ := lexer.Upgrade(&tokenStream{tokens}) // a tokenStream never fails
	return lex
}
