package grammar

import (
	"github.com/alecthomas/participle/v2/lexer"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file parses the values of flags. In each function, file is the flag's name and line counts its uses.

// ParseSetting reads the text of a --set.
func ParseSetting(file, text string, line int) []Statement {
	tokens, problem := allTokens(file, text, line)
	if problem == nil && outerIndex(tokens, "=") < 0 && checkTokens(tokens) == nil {
		problem = tokens[0].errorf(`a setting needs a name, "=" and a value`).WithFix("write beta=0.5, or S(0)=99")
	}
	if problem != nil {
		return []Statement{{Problem: problem}}
	}
	return Parse(file, text, line)
}

// ParseClaim reads one claim, which may leave out the word "claim".
func ParseClaim(file, text string, line int) Statement {
	tokens, problem := allTokens(file, text, line)
	if problem != nil {
		return Statement{Kind: Claim, Problem: problem}
	}
	if !tokens[0].isWord("claim") || isSubject(tokens) {
		word := token{lexer.Token{Type: nameToken, Value: "claim", Pos: tokens[0].Pos}, -1}
		if tokens[0].isAny("=", "'", "->") { // which would make the added word the subject of an equation
			return Statement{Kind: Claim, Problem: tokens[0].errorf("a claim cannot start with %q", tokens[0].Value)}
		}
		tokens = append([]token{word}, tokens...)
	}
	return parseStatement(text, tokens)
}

// An Item is one expression of a list, with its text as typed.
type Item struct {
	Text string
	Node *Node
}

// ParseList reads expressions that are separated by commas.
func ParseList(file, text string, line int) ([]Item, *source.Diagnostic) {
	tokens, problem := allTokens(file, text, line)
	if problem == nil {
		problem = checkTokens(tokens)
	}
	if problem != nil {
		return nil, problem
	}
	var items []Item
	p := exprParser{lex: newPeekingLexer(tokens)}
	for more := true; more; more = p.accept(",") {
		from := p.lex.Cursor()
		n := p.expr(bindsIff)
		items = append(items, Item{typedText(text, tokens[from:p.lex.Cursor()]), n})
	}
	if !p.lex.Peek().EOF() {
		p.unexpected()
	}
	if p.err != nil {
		return nil, explain(p.err, tokens, "")
	}
	return items, nil
}

// ParseExpr reads a single expression.
func ParseExpr(file, text string, line int) (*Node, *source.Diagnostic) {
	items, problem := ParseList(file, text, line)
	if problem != nil {
		return nil, problem
	}
	if len(items) > 1 {
		return nil, source.Errorf(items[1].Node.Pos, "one expression is needed here, not a list").
			WithFix("write a decimal with a point, as in 0.4")
	}
	return items[0].Node, nil
}

// allTokens returns the tokens of a flag's value, of which there is at least one.
func allTokens(file, text string, line int) ([]token, *source.Diagnostic) {
	var tokens []token
	s := newScanner(file, text, line)
	for t := s.next(); !t.EOF(); t = s.next() {
		tokens = append(tokens, t)
		if len(tokens) > MaxTokens {
			return nil, tooManyTokens(t)
		}
	}
	if len(tokens) == 0 {
		return nil, source.Errorf(ast.Pos{File: file, Line: line, Column: 1}, "there is nothing here to read")
	}
	return tokens, nil
}
