package grammar

import (
	"epic/ast"
	"epic/internal/operator"
)

// Spell returns e as text, with the circle's constant as acos(-1) wherever "pi" would be read as a name.
func Spell(e *ast.Expr, piIsTaken bool) string { return spellPi(e, false, piIsTaken).String() }

// spellPi rewrites e for [Spell]. The language reads pi as the constant only in an angle, and only if the name is free.
func spellPi(e *ast.Expr, inAngle, taken bool) *ast.Expr {
	if e.Op() == ast.OpPi && (!inAngle || taken) {
		return ast.New(ast.OpAcos, ast.Int(-1))
	}
	if len(e.Args()) == 0 {
		return e
	}
	inAngle = inAngle || operator.TakesAngle(e.Op())
	args := make([]*ast.Expr, len(e.Args()))
	for i, arg := range e.Args() {
		args[i] = spellPi(arg, inAngle, taken)
	}
	return ast.Named(e.Op(), e.Name(), args...)
}
