// Package typeset sets formulas as in print, and writes them as MathML and TeX.
//
// A [Setter] turns an expression into a tree of boxes, each with an estimate of its width (box.go, expr.go). All
// choices of notation are made then: where brackets and dots are needed, and what a name looks like. The writers
// (mathml.go, tex.go) only spell the tree out, so both show the same formula.
//
// Neither browsers nor TeX break a line inside a fraction or a bracket that grows. [Box.Pieces] therefore rewrites
// whatever is too wide into an equal form that can be broken, and the formats break between the pieces (pieces.go).
//
// [Setter.Line] also finds the names, numbers and relations among a report's words, and sets them as mathematics
// (prose.go). Start with box.go.
package typeset
