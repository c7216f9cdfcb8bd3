package dsl

import (
	"errors"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/dsl/source"
)

// A Diagnostic is an error or a warning about one place in a text. It has the
// fields Pos, Message, Fix (if one is known), Line (the text at Pos) and Warning.
// Its Error method shows them all, with a marker under the place.
type Diagnostic = source.Diagnostic

// Diagnostics is a list of [Diagnostic] in the order of their places, and an error.
type Diagnostics = source.Diagnostics

// Load reads the files as one model, passing over claims and points. Each text
// of set replaces a value or an initial value, as "beta=1/7" and "H(0)=98" do.
//
// With a model come the warnings about it. If the texts have errors, all of them
// are returned, both as the diagnostics and as the error.
func Load(paths []string, set ...string) (*ast.Model, Diagnostics, error) {
	return unpack(dsl.Load(paths, set...))
}

// Parse is [Load] for a text in memory. The name stands in its positions.
func Parse(name, text string, set ...string) (*ast.Model, Diagnostics, error) {
	return unpack(dsl.Parse([]dsl.File{{Name: name, Data: []byte(text)}}, set...))
}

func unpack(p *dsl.Program, err error) (*ast.Model, Diagnostics, error) {
	if err != nil {
		problems, _ := errors.AsType[Diagnostics](err) // A file that cannot be opened has none.
		return nil, problems, err
	}
	return p.Model, p.Warnings, nil
}

// ParseExpr reads an expression or a condition that belongs to no model, so that
// every name but t is an [ast.OpName]. An error is a [Diagnostics].
func ParseExpr(text string) (*ast.Expr, error) { return dsl.ParseExpr("expression", text) }

// Format returns m in the model language, with loops and functions written out.
// [Parse] reads the text back to the same model, except that parameters may come
// in another order and brackets that change nothing, as in a + (b + c), are gone.
func Format(m *ast.Model) string { return dsl.Format(m) }
