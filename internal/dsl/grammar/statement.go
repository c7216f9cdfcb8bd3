package grammar

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file has the grammar of statements, as tags for the parser generator participle. In them @@ stands for the
// rule of the field's type, and 'for':Keyword for a word that markKeywords has found to be one.

// participle hands these two productions to the expression parser.
type (
	formula interface{ node() *Node } // any expression or condition
	operand interface{ node() *Node } // stops before "=", so it can be a left side
)

func (n *Node) node() *Node { return n }

// The first token settles every choice in these rules, so the parser never backtracks.
type (
	statementRule struct {
		Loops    []loopRule    `parser:"( 'for':Keyword @@ ( ',' @@ )* ':' )*"`
		Items    []formula     `parser:"( ('assume':Keyword|'infected':Keyword|'infection':Keyword) @@ ( ',' @@ )*"`
		Real     bool          `parser:"    @'real'?"`
		Head     formula       `parser:"| ( 'when':Keyword | 'every':Keyword ) @@ ':'"`
		Changes  []assignRule  `parser:"    @@ ( ',' @@ )*"`
		Point    *pointRule    `parser:"| 'point':Keyword @@"`
		Claim    *claimRule    `parser:"| 'claim':Keyword @@"`
		Equation *equationRule `parser:"| @@ )"`
	}
	loopRule struct {
		Index string  `parser:"@Name 'in'"`
		From  operand `parser:"@@ '..'"`
		To    operand `parser:"@@"`
	}
	assignRule struct {
		Left  operand `parser:"@@ '='"`
		Right formula `parser:"@@"`
	}
	chainRule struct {
		Operands []operand `parser:"@@ ( '=' @@ )*"`
	}
	pointRule struct {
		Name        operand     `parser:"@@ ( ':' | '=' )"`
		Coordinates []chainRule `parser:"@@ ( ( ',' | 'and' ) @@ )*"`
	}
	claimRule struct {
		At         []chainRule `parser:"( 'at':Keyword @@ ( ( ',' | 'and' ) @@ )* )?"`
		Without    []operand   `parser:"( 'without':Keyword @@ ( ( ',' | 'and' ) @@ )* )?"`
		Given      formula     `parser:"( 'given':Keyword @@ )?"`
		WithValues bool        `parser:"( 'with':Keyword @'values' )?"`
		Body       formula     `parser:"':'? @@"`
	}
	equationRule struct {
		Left operand `parser:"@@?"`
		To   operand `parser:"( '=' | '->' @@? ':' )"`
		Body formula `parser:"@@"`
	}
)

// statementParser is built when it is first needed, so that a command that reads no model does not pay for it.
var statementParser = sync.OnceValue(func() *participle.Parser[statementRule] {
	parseFormula := func(lex *lexer.PeekingLexer) (formula, error) { return parseExpr(lex, bindsIff) }
	parseOperand := func(lex *lexer.PeekingLexer) (operand, error) { return parseExpr(lex, bindsSum) }
	return participle.MustBuild[statementRule](
		participle.Lexer(lexerDefinition{}),
		participle.UseLookahead(0),
		participle.ParseTypeWith(parseFormula),
		participle.ParseTypeWith(parseOperand),
	)
})

// Parse returns the statements of text, whose first line has the given number.
// A statement that cannot be read carries its Problem and does not affect the others.
func Parse(file, text string, firstLine int) []Statement {
	var statements []Statement
	split := newSplitter(newScanner(file, text, firstLine))
	errorCount := 0
	for tokens := split.statement(); len(tokens) > 0; tokens = split.statement() {
		s := parseStatement(text, tokens)
		if s.Problem != nil {
			errorCount++
		}
		if errorCount > MaxErrors {
			return append(statements, Statement{Problem: TooManyErrors(s.Pos)})
		}
		statements = append(statements, s)
		if len(statements) > MaxStatements {
			problem := source.Errorf(s.Pos, "this file has more than the limit of %d statements", MaxStatements)
			return []Statement{{Problem: problem}}
		}
	}
	if !split.ahead.EOF() {
		return []Statement{{Problem: tooManyTokens(split.ahead)}}
	}
	return statements
}

// TooManyErrors returns the error that ends the reading of a file.
func TooManyErrors(pos ast.Pos) *source.Diagnostic {
	return source.Errorf(pos, "after %d errors, the rest is not read", MaxErrors)
}

func tooManyTokens(t token) *source.Diagnostic {
	return source.Errorf(position(t.Pos), "this text has more than the limit of %d names, numbers and signs", MaxTokens)
}

// parseStatement reads the tokens of one statement, which were cut from text.
func parseStatement(text string, tokens []token) Statement {
	s := Statement{Kind: markKeywords(tokens), Pos: position(tokens[0].Pos)}
	if s.Kind == Claim {
		s.Text = typedText(text, tokens)
	}
	written := tokens
	s.Problem = checkTokens(tokens)
	if s.Problem == nil {
		tokens = plainNotation(tokens, s.Kind)
		if rule, err := statementParser().ParseFromLexer(newPeekingLexer(tokens)); err != nil {
			s.Problem = explainStatement(err, tokens, s.Kind)
		} else {
			s.fill(rule)
		}
	}
	if s.Kind == Claim || s.Kind == Point || s.Problem != nil {
		for _, t := range tokens {
			if t.Type == nameToken {
				s.Names = append(s.Names, t.Value)
			}
		}
	} else {
		s.Misreadings = misreadings(text, written)
	}
	return s
}

func optional(f formula) *Node {
	if f == nil {
		return nil
	}
	return f.node()
}

func nodes(operands []operand) []*Node {
	var all []*Node
	for _, o := range operands {
		all = append(all, o.node())
	}
	return all
}

func chains(rules []chainRule) []Chain {
	var all []Chain
	for _, rule := range rules {
		all = append(all, nodes(rule.Operands))
	}
	return all
}

// fill copies what the parser has found into s.
func (s *Statement) fill(rule *statementRule) {
	for _, loop := range rule.Loops {
		s.Loops = append(s.Loops, Loop{loop.Index, loop.From.node(), loop.To.node()})
	}
	for _, item := range rule.Items {
		s.Items = append(s.Items, item.node())
	}
	for _, change := range rule.Changes {
		s.Assignments = append(s.Assignments, Assignment{change.Left.node(), change.Right.node()})
	}
	s.Real = rule.Real
	switch {
	case rule.Point != nil:
		s.Left, s.Coordinates = rule.Point.Name.node(), chains(rule.Point.Coordinates)
	case rule.Head != nil:
		s.Body = rule.Head.node()
	case rule.Claim != nil:
		c := rule.Claim
		s.Coordinates, s.Items = chains(c.At), nodes(c.Without)
		s.Given, s.WithValues, s.Body = optional(c.Given), c.WithValues, c.Body.node()
	case rule.Equation != nil:
		e := rule.Equation
		s.Left, s.To, s.Body = optional(e.Left), optional(e.To), e.Body.node()
		if s.Left == nil && s.Kind == Equation {
			s.Problem = source.Errorf(s.Pos, `a name is missing before "="`)
		}
	}
}
