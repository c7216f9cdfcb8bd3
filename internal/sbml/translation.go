package sbml

import (
	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// A Translation is an SBML model in the model language.
type Translation struct {
	Text     string
	Warnings source.Diagnostics

	origins []ast.Pos // of the element behind each line of Text
}

// Statements parses the text. Each position in them is that of the SBML element
// which the statement came from, so that later errors point into the user's file.
func (t *Translation) Statements() []grammar.Statement {
	statements := grammar.Parse("", t.Text, 1)
	for i := range statements {
		s := &statements[i]
		if s.Problem != nil {
			s.Problem.Pos = t.origin(s.Problem.Pos)
		}
		s.Pos = t.origin(s.Pos)
		s.Misreadings = nil // MathML is not pasted from a paper, so its 1 - 2 is no range
		nodes := append([]*grammar.Node{s.Left, s.To, s.Body}, s.Items...)
		for _, a := range s.Assignments {
			nodes = append(nodes, a.Left, a.Right)
		}
		for _, n := range nodes {
			if n != nil {
				n.Walk(func(n *grammar.Node) { n.Pos = s.Pos })
			}
		}
	}
	return statements
}

// origin returns the place in the SBML file that a place in the text came from.
func (t *Translation) origin(pos ast.Pos) ast.Pos {
	return t.origins[min(max(pos.Line, 1), len(t.origins))-1]
}
