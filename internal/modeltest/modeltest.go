package modeltest

import (
	"epic/ast"
	"epic/internal/dsl"
)

// A T is the part of testing.TB that a property test has too.
type T interface {
	Helper()
	Fatal(args ...any)
}

// Program reads text as the file m.epi with the settings of --set, or fails the test.
func Program(t T, text string, settings ...string) *dsl.Program {
	t.Helper()
	program, err := dsl.Parse([]dsl.File{{Name: "m.epi", Data: []byte(text)}}, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// Model returns the model of [Program].
func Model(t T, text string, settings ...string) *ast.Model {
	t.Helper()
	return Program(t, text, settings...).Model
}

// Expr reads an expression that belongs to no model, or fails the test.
func Expr(t T, text string) *ast.Expr {
	t.Helper()
	e, err := dsl.ParseExpr("expression", text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}
