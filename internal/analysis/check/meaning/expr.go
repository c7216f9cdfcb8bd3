package meaning

// This file makes and recognises the expressions of claims. Package derivation lists their forms.

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
)

// No user can write these words.
const (
	wordUnchanging = "unchanging"
	wordDrift      = "drift"
	wordFrozen     = "frozen"
)

// Word returns a word with its arguments.
func Word(word string, args ...*ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, word, args...) }

// Equals returns the condition a = b.
func Equals(a, b *ast.Expr) *ast.Expr { return ast.New(ast.OpEq, a, b) }

// Unchanging returns the condition that e does not change at the present state.
func Unchanging(e *ast.Expr) *ast.Expr { return Word(wordUnchanging, e) }

// IsUnchanging reports whether [Unchanging] made a condition.
func IsUnchanging(e *ast.Expr) bool { return e.IsWord(wordUnchanging) }

// DriftOf returns the rate of e along solutions, or its change in one step.
func DriftOf(e *ast.Expr) *ast.Expr { return Word(wordDrift, e) }

// Freeze marks a part of an expression for [Scope.FrozenDerivative].
func Freeze(e *ast.Expr) *ast.Expr { return Word(wordFrozen, e) }

// HasWord reports whether e, which may be nil, holds one of the words.
func HasWord(e *ast.Expr, words ...string) bool {
	return e != nil && ast.Contains(e, func(node *ast.Expr) bool { return slices.ContainsFunc(words, node.IsWord) })
}

// HasEntry reports whether e holds an entry of the Jacobian.
func HasEntry(e *ast.Expr) bool {
	return ast.Contains(e, func(node *ast.Expr) bool {
		_, _, isEntry := derivation.AsEntry(node)
		return isEntry
	})
}

// IsSpectral reports whether e is a word about eigenvalues, such as stable.
func IsSpectral(e *ast.Expr) bool {
	return e.Op() == ast.OpWord && slices.Contains(decide.Spectrals, decide.Spectral(e.Name()))
}

// HasSpectral reports whether e holds such a word.
func HasSpectral(e *ast.Expr) bool { return ast.Contains(e, IsSpectral) }

// IsDerived reports whether e holds a word, a rate or a derivative, and so has to be worked out from the model.
func IsDerived(e *ast.Expr) bool {
	return ast.Has(e, ast.OpWord) || ast.Has(e, ast.OpRate) || ast.Has(e, ast.OpDiff)
}

// IsEquality reports whether e says that two things are equal, exactly or when rounded.
func IsEquality(e *ast.Expr) bool { return e.Op() == ast.OpEq || e.Op() == ast.OpAbout }

// IsList reports whether e compares the word with a list or a matrix.
func IsList(e *ast.Expr, word string) bool { return IsEquality(e) && e.Arg(0).IsWord(word) }

// IsCharacteristic reports whether e is a determinant such as det(jacobian - z*I).
func IsCharacteristic(e *ast.Expr) bool {
	return e.IsWord("det") && HasWord(e, "jacobian") && HasWord(e, "identity")
}

// PointUsesR0 reports whether a coordinate of a point holds the word R0.
func PointUsesR0(p derivation.Point) bool {
	return slices.ContainsFunc(p.Coordinates, func(c ast.Definition) bool { return HasWord(c.Expr, "R0") })
}

// Given returns the condition of a claim, which is true if it has none.
func Given(claim derivation.Claim) *ast.Expr {
	if claim.Given == nil {
		return ast.And()
	}
	return claim.Given
}

// areZero returns the condition that the values which are not nil are all zero.
func areZero(values []*ast.Expr) *ast.Expr {
	var conditions []*ast.Expr
	for _, e := range values {
		if e != nil {
			conditions = append(conditions, Equals(e, ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}

// appendNew appends e unless an equal expression is there already.
func appendNew(all []*ast.Expr, e *ast.Expr) []*ast.Expr {
	if slices.ContainsFunc(all, func(other *ast.Expr) bool { return ast.Equal(e, other) }) {
		return all
	}
	return append(all, e)
}
