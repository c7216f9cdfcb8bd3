package sbml

import (
	"testing"

	"epic/ast"
	"epic/internal/operator"
)

func TestEveryOperatorOfTheTableHasAnElement(t *testing.T) {
	writtenByOthers := map[ast.Op]bool{ast.OpNeg: true, ast.OpMod: true, ast.OpIf: true}
	for _, op := range operator.All() {
		hasElement := int(op) < len(mathNames) && mathNames[op] != ""
		if hasElement == writtenByOthers[op] {
			t.Errorf("%v must have an element of MathML, or else be written in terms of others", op)
		}
	}
}
