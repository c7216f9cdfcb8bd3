package sbml

import "epic/ast"

// weight is how many terms one node counts for. A long name or number counts for several.
func weight(e *ast.Expr) int {
	const wordBits, wordLetters = 64, 32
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
	left := 12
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
		return standIn()
	}
	return e
}

// spend counts e against the limit on work, and reports whether it is within that.
func (r *reader) spend(at *element, e *ast.Expr) bool {
	if r.spent > maxWork {
		return false
	}
	if r.spent += size(e, r.sizes); r.spent > maxWork || size(e, r.sizes) > maxTerms {
		r.spent = maxWork + 1
		r.tooLarge(at)
	}
	return r.spent <= maxWork
}

func (r *reader) tooLarge(at *element) { r.fail(at, tooManyTerms, maxTerms) }

const tooManyTerms = "written out, the formulas of this model have more than the limit of %d terms"
