package resolve

import (
	"epic/internal/dsl/derivation"
)

// A mode says where an expression stands, and so what an undeclared name means.
type mode uint8

// A scope is what an expression can see besides the model's names. It is passed by value, so a change to it holds
// only for the expressions within.
type scope struct {
	mode     mode
	bindings *binding // innermost first
	loops    int      // how many are around the expression
	angle    bool     // inside sin, cos or tan
	observed bool     // in the --observe of a fit, which has words of its own

	claim      *derivation.Claim // the one under way, or nil
	atRest     bool              // at a point or an equilibrium, where S* means S
	eigenvalue *eigenvalue       // the item of a list of eigenvalues that is under way, or nil
}

// isOfDerivation reports whether the words for matrices and derivatives can stand here.
func (in scope) isOfDerivation() bool { return in.mode == inClaim || in.mode == inAuxiliary }

// isQuestion reports whether the expression asks about a finished model, and so cannot add names to it.
func (in scope) isQuestion() bool { return in.mode == inClaim || in.mode == inFlag }

// A binding is the index of a loop or the argument of a function.
type binding struct {
	name    string
	value   term
	isIndex bool
	outer   *binding
}

// bind returns the scope with one more binding, which hides any other of that name.
func (in scope) bind(name string, value term, isIndex bool) scope {
	in.bindings = &binding{name: name, value: value, isIndex: isIndex, outer: in.bindings}
	return in
}

// find returns the innermost binding of a name, or nil.
func (in scope) find(name string) *binding {
	b := in.bindings
	for b != nil && b.name != name {
		b = b.outer
	}
	return b
}

// hasIndex reports whether a name is the index of a loop here.
func (in scope) hasIndex(name string) bool {
	b := in.find(name)
	return b != nil && b.isIndex
}
