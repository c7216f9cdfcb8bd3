package grammar

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"epic/ast"
	"epic/internal/dsl/source"
)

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
		Items    []formula     `parser:"( ( 'assume':Keyword | 'infected':Keyword | 'infection':Keyword ) @@ ( ',' @@ )*"`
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

var statementParser = sync.OnceValue(func() *participle.Parser[statementRule] {
	return participle.MustBuild[statementRule](
		participle.Lexer(definition{}),
		participle.UseLookahead(0),
		participle.ParseTypeWith(func(lex *lexer.PeekingLexer) (formula, error) { return parseExpr(lex, bindsIff) }),
		participle.ParseTypeWith(func(lex *lexer.PeekingLexer) (operand, error) { return parseExpr(lex, bindsSum) }),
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
		if statements = append(statements, s); len(statements) > MaxStatements {
			return []Statement{{Problem: source.Errorf(s.Pos, "this file has more than the limit of %d statements", MaxStatements)}}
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
	return source.Errorf(place(t.Pos), "this text has more than the limit of %d names, numbers and signs", MaxTokens)
}

// ParseClaim reads one claim, which may leave out the word "claim".
func ParseClaim(file, text string, line int) Statement {
	tokens, problem := allTokens(file, text, line)
	if problem != nil {
		return Statement{Kind: Claim, Problem: problem}
	}
	if !tokens[0].isWord("claim") || isSubject(tokens) {
		word := token{lexer.Token{Type: nameToken, Value: "claim", Pos: tokens[0].Pos}, -1}
		if tokens[0].is("=") || tokens[0].is("'") || tokens[0].is("->") {
			return Statement{Kind: Claim, Problem: source.Errorf(place(word.Pos), "a claim cannot start with %q", tokens[0].Value)}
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
		problem = screen(tokens)
	}
	if problem != nil {
		return nil, problem
	}
	var items []Item
	p := exprParser{lex: peeking(tokens)}
	for more := true; more; more = p.accept(",") {
		from := p.lex.Cursor()
		n := p.expr(bindsIff)
		items = append(items, Item{typed(text, tokens[from:p.lex.Cursor()]), n})
	}
	if !p.lex.Peek().EOF() {
		p.unexpected()
	}
	if p.err != nil {
		return nil, explain(p.err, tokens, "")
	}
	return items, nil
}

// allTokens returns the tokens of a flag's value, of which there is at least one.
func allTokens(file, text string, line int) ([]token, *source.Diagnostic) {
	var tokens []token
	s := newScanner(file, text, line)
	for t := s.next(); !t.EOF(); t = s.next() {
		if tokens = append(tokens, t); len(tokens) > MaxTokens {
			return nil, tooManyTokens(t)
		}
	}
	if len(tokens) == 0 {
		return nil, source.Errorf(ast.Pos{File: file, Line: line, Column: 1}, "there is nothing here to read")
	}
	return tokens, nil
}

func parseStatement(text string, tokens []token) Statement {
	s := Statement{Kind: markKeywords(tokens), Pos: place(tokens[0].Pos)}
	if s.Kind == Claim {
		s.Text = typed(text, tokens)
	}
	written := tokens
	if s.Problem = screen(tokens); s.Problem == nil {
		tokens = plainNotation(tokens, s.Kind)
		if rule, err := statementParser().ParseFromLexer(peeking(tokens)); err != nil {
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
	switch s.Real = rule.Real; {
	case rule.Point != nil:
		s.Left, s.Coordinates = rule.Point.Name.node(), chains(rule.Point.Coordinates)
	case rule.Head != nil:
		s.Body = rule.Head.node()
	case rule.Claim != nil:
		c := rule.Claim
		s.Coordinates, s.Items = chains(c.At), nodes(c.Without)
		s.Given, s.WithValues, s.Body = optional(c.Given), c.WithValues, c.Body.node()
	case rule.Equation != nil:
		s.Left, s.To, s.Body = optional(rule.Equation.Left), optional(rule.Equation.To), rule.Equation.Body.node()
		if s.Left == nil && s.Kind == Equation {
			s.Problem = source.Errorf(s.Pos, `a name is missing before "="`)
		}
	}
}

// ParseSetting reads the text of a --set.
func ParseSetting(file, text string, line int) []Statement {
	tokens, problem := allTokens(file, text, line)
	if problem == nil && outerIndex(tokens, "=") < 0 && screen(tokens) == nil {
		problem = tokens[0].errorf(`a setting needs a name, "=" and a value`).WithFix("write beta=0.5, or S(0)=99")
	}
	if problem != nil {
		return []Statement{{Problem: problem}}
	}
	return Parse(file, text, line)
}

// ParseExpr reads a single expression.
func ParseExpr(file, text string, line int) (*Node, *source.Diagnostic) {
	items, problem := ParseList(file, text, line)
	if problem != nil {
		return nil, problem
	}
	if len(items) > 1 {
		return nil, source.Errorf(items[1].Node.Pos, "one expression is needed here, not a list").WithFix("write a decimal with a point, as in 0.4")
	}
	return items[0].Node, nil
}
