package resolve

import (
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// This file recognises the shapes that a left side can have. The parser knows none of them: to it dS/dt is a
// quotient, and S(0) and S(t+1) are calls.

// A stage is a round of declarations. Values come first because loops and
// indices need them, and plain ones before those that have indices themselves.
type stage uint8

// stageOf returns the stage in which a statement is declared.
func stageOf(s *grammar.Statement) stage {
	switch {
	case s.Problem != nil || s.Kind != grammar.Equation && s.Kind != grammar.Flow:
		return noStage
	case s.Kind == grammar.Flow || rateSubject(s.Left) != nil || isNextValue(s.Left):
		return rates
	case s.Left.Form == grammar.Call && len(s.Left.Args) == 1 && isNumeral(s.Left.Args[0], 0):
		return initialValues
	case s.Loops != nil || s.Left.Indices != nil:
		return indexedValues
	}
	return plainValues
}

// isNumeral reports whether n is the given whole number, typed as a number.
func isNumeral(n *grammar.Node, value int64) bool {
	if n.Form != grammar.Number || !n.Value.IsInt() {
		return false
	}
	return n.Value.Num().IsInt64() && n.Value.Num().Int64() == value
}

// isNextValue recognises S(t+1).
func isNextValue(n *grammar.Node) bool {
	if n.Form != grammar.Call || len(n.Args) != 1 || !n.Args[0].Is(ast.OpAdd) {
		return false
	}
	a, b := n.Args[0].Args[0], n.Args[0].Args[1]
	if b.IsName("t") {
		a, b = b, a
	}
	return a.IsName("t") && isNumeral(b, 1)
}

// rateSubject returns the S of dS/dt or S', and nil for anything else.
func rateSubject(n *grammar.Node) *grammar.Node {
	switch {
	case n.Form == grammar.Prime:
		return n
	case n.Is(ast.OpDiv) && n.Args[1].IsName("dt"):
		return differential(n.Args[0])
	}
	return nil
}

// differential returns the S of dS, dS(t) or d(S), and nil for anything else.
func differential(n *grammar.Node) *grammar.Node {
	name, startsWithD := strings.CutPrefix(n.Text, "d")
	if !startsWithD {
		return nil
	}
	hasOneArgument := n.Form == grammar.Call && len(n.Args) == 1
	isCallOfD := hasOneArgument && name == "" && n.Indices == nil
	isAtTime := hasOneArgument && n.Args[0].IsName("t")
	switch {
	case isCallOfD && n.Args[0].Form == grammar.Name:
		return n.Args[0]
	case grammar.IsName(name) && (n.Form == grammar.Name || isAtTime):
		return &grammar.Node{Form: grammar.Name, Text: name, Indices: n.Indices, Pos: n.Pos}
	}
	return nil
}
