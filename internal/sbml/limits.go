package sbml

import (
	"epic/ast"
)

// This file bounds the size of a translation. Expressions share their parts, so a few functions that call each other
// can describe a formula too long to write. Sizes are therefore counted on the shared form, before anything is copied.

// The limits on an SBML file, beside those on any model.
const (
	maxElements = 1_000_000 // XML elements in a file
	maxDepth    = 1000      // elements, or calls of functions, within each other
	maxTerms    = 1_000_000 // numbers, names and operators, once functions are written out
	maxProblems = 1000      // reported
	maxEvents   = 1000

	// maxWork bounds the terms that are copied on the way, where each may count a few times.
	maxWork = 4 * maxTerms
)

// weight is how many terms one node counts for. A long name or number counts for several.
func weight(e *ast.Expr) int {
	const wordBits, wordLetters = 64, 32 // which take about the room of a node
	if v := e.Value(); v != nil {
		return 1 + (v.Num().BitLen()+v.Denom().BitLen())/wordBits
	}
	return 1 + len(e.Name())/wordLetters
}

// size counts the terms of e as a tree, up to just past maxTerms. Shared parts count each time they appear.
func size(e *ast.Expr, known map[*ast.Expr]int) int {
	if len(e.Args()) == 0 {
		return weight(e)
	}
	n, ok := known[e]
	if !ok {
		n = 1
		for _, arg := range e.Args() {
			n = min(n+size(arg, known), maxTerms+1)
		}
		known[e] = n
	}
	return n
}

// isShort reports whether e has few enough nodes to be written twice.
func isShort(e *ast.Expr) bool {
	const shortNodes = 12 // enough for the usual triggers, such as I/N > 0.1
	left := shortNodes
	var fits func(*ast.Expr) bool
	fits = func(e *ast.Expr) bool {
		left--
		for _, arg := range e.Args() {
			if left < 0 || !fits(arg) {
				return false
			}
		}
		return left >= 0
	}
	return fits(e)
}

// bounded returns e unless it is too long to write.
func (r *reader) bounded(at *element, e *ast.Expr) *ast.Expr {
	if size(e, r.sizes) > maxTerms {
		r.tooLarge(at)
		return placeholder()
	}
	return e
}

// countWork counts e against the limit on work, and reports whether it is within that.
func (r *reader) countWork(at *element, e *ast.Expr) bool {
	if r.spent > maxWork {
		return false
	}
	terms := size(e, r.sizes)
	r.spent += terms
	if r.spent > maxWork || terms > maxTerms {
		r.spent = maxWork + 1 // so that the limit is reported only once
		r.tooLarge(at)
		return false
	}
	return true
}

func (r *reader) tooLarge(at *element) { r.fail(at, tooManyTerms, maxTerms) }

const tooManyTerms = "written out, the formulas of this model have more than the limit of %d terms"
