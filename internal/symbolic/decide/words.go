package decide

// A problem says what arithmetic cannot by words: nodes of ast.OpWord that only this package makes
// and reads. This file lists them, and holds those that make conditions of other conditions.

import "epic/ast"

// The names of the words, besides each Spectral.
const (
	wordReal        = "real"        // See Real.
	wordDefined     = "defined"     // See Defined.
	wordCoefficient = "coefficient" // See Coefficients.
	wordLag         = "lag"         // See Lag.
	wordDelayed     = "delayed"     // See Spectral.Delayed.
	wordNear        = "near"        // See Near.
	wordParity      = "parity"      // This is (-1)^n.
	wordRoot        = "root"        // This is a square root whose radicand is known not to be zero.
)

func word(name string, args ...*ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, name, args...) }

// intOf returns the value of a small whole number that is the argument of a word.
func intOf(e *ast.Expr) int { return int(e.Value().Num().Int64()) }

// Real returns a condition that is false, and not undefined, where a root or a logarithm in the
// given one is not real.
func Real(condition *ast.Expr) *ast.Expr { return word(wordReal, condition) }

// Defined returns a condition that is false wherever the given one is undefined.
func Defined(condition *ast.Expr) *ast.Expr { return word(wordDefined, condition) }

// IsEquations reports whether a condition is no more than equations that "and" joins.
func IsEquations(e *ast.Expr) bool {
	return every(ast.Conjuncts(e), func(part *ast.Expr) bool {
		return part.Op() == ast.OpEq || part.Op() == ast.OpTrue
	})
}

// A Spectral is a property of the eigenvalues of a matrix. An eigenvalue shrinks if it lies left of
// the imaginary axis, or in discrete time inside the unit circle. It grows if it lies on the other side.
type Spectral string

// The properties.
const (
	Stable   Spectral = "stable"   // All eigenvalues shrink.
	Unstable Spectral = "unstable" // One grows.
	Node     Spectral = "node"     // All shrink or all grow, and all are real.
	Saddle   Spectral = "saddle"   // One shrinks and one grows.
	Spiral   Spectral = "spiral"   // All shrink or all grow, and some are not real.
	Centre   Spectral = "centre"   // All lie on the border, and none is real.
)

// Spectrals are the properties: those of stability, and then the kinds.
var Spectrals = []Spectral{Stable, Unstable, Node, Saddle, Spiral, Centre}

// Of returns the condition that m has the property.
func (s Spectral) Of(m Matrix) *ast.Expr { return word(string(s), m.Expr()) }
