package resolve

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers what follows the name of a matrix in a claim: the indices of an entry, as in J[1, 2] or J[S, I],
// and the point at which it is taken, as in J(E0) or J(N, 0).

// isJacobian reports whether a name is a spelling of the word, which the files have not taken.
func (r *Resolver) isJacobian(name string, in scope) bool {
	isWord := in.mode == inClaim && plainWord(name) == "jacobian" || name == "jacobian"
	return isWord && !r.hasName(name) && r.functions[name] == nil
}

// isMatrixName reports whether a name stands for the Jacobian, for a matrix of indexed values, or for a defined one.
func (r *Resolver) isMatrixName(name string, in scope) bool {
	if s := r.symbols[name]; s != nil {
		return s.kind == assigned && s.formula.result.sort == aMatrix
	}
	return r.isJacobian(name, in) || r.declared(name+"[1,1]")
}

// entry lowers the entry of a matrix that the indices of n select.
func (r *Resolver) entry(matrix term, n *grammar.Node, in scope) term {
	if len(n.Indices) != 2 {
		return r.report(source.Errorf(n.Pos, "an entry of a matrix has a row and a column").
			WithFix("write %s[1, 2]", n.Text))
	}
	if matrix.ok() && matrix.expr.IsWord("jacobian") {
		row, rowOK := r.rowName(n.Indices[0], in)
		column, columnOK := r.rowName(n.Indices[1], in)
		if !rowOK || !columnOK {
			return term{}
		}
		return leaf(derivation.Entry(row, column), n.Pos, usesName|usesState|usesWord)
	}
	args := []term{matrix}
	for _, index := range n.Indices {
		i, ok := r.integer(index, in)
		if !ok {
			return term{}
		}
		args = append(args, leaf(ast.Int(i), index.Pos, 0))
	}
	return r.buildWord("entry", aNumber, n.Pos, args...)
}

// rowName returns the compartment of a row or column of the Jacobian, which is given by its name or its number.
func (r *Resolver) rowName(index *grammar.Node, in scope) (string, bool) {
	var names []string
	for _, c := range r.compartments {
		if in.claim == nil || !slices.Contains(in.claim.Without, c.name) {
			names = append(names, c.name)
		}
	}
	if index.Form == grammar.Name && in.find(index.Text) == nil {
		name, ok := r.fullName(index, in)
		switch s := r.symbols[name]; {
		case !ok || slices.Contains(names, name):
			return name, ok
		case s == nil || s.kind != assigned:
			choices := strings.Join(names[:min(len(names), maxChoices)], ", ")
			r.report(source.Errorf(index.Pos, "the Jacobian has no row or column for %s", name).
				WithFix("choose from %s", choices))
			return "", false
		}
	}
	i, ok := r.integer(index, in)
	if !ok {
		return "", false
	}
	if i < 1 || i > int64(len(names)) {
		r.report(source.Errorf(index.Pos, "the rows and columns of the Jacobian run from 1 to %d", len(names)))
		return "", false
	}
	return names[i-1], true
}

// areCompartmentNames recognises the arguments of J(S, I), which name no point.
func (r *Resolver) areCompartmentNames(args []*grammar.Node) bool {
	if len(args) > len(r.compartments) {
		return false
	}
	for i, arg := range args {
		if name := r.compartments[i].name; !arg.IsName(name) && !arg.IsName(name+grammar.Star) {
			return false
		}
	}
	return true
}

// placeOfJacobian returns the point of the first J(E0) or J(N, 0) in a statement, or nil.
func (r *Resolver) placeOfJacobian(statement *grammar.Node, in scope) (chains []grammar.Chain) {
	statement.Walk(func(n *grammar.Node) {
		if chains != nil || n.Form != grammar.Call {
			return
		}
		if r.isMatrixName(n.Text, in) && !r.areCompartmentNames(n.Args) {
			chains = placeOf(n)
		}
	})
	return chains
}

// placeOf returns the arguments of J(E0) or J(N, 0) as if they stood after "at".
func placeOf(call *grammar.Node) []grammar.Chain {
	if len(call.Args) == 1 {
		return []grammar.Chain{{call.Args[0]}}
	}
	return []grammar.Chain{{{Form: grammar.List, Args: call.Args, Pos: call.Pos}}}
}

// matrixAt lowers J(E0), which must be at the point of its claim.
func (r *Resolver) matrixAt(n *grammar.Node, in scope) term {
	if !r.areCompartmentNames(n.Args) {
		same := len(n.Args) == 1 && n.Args[0].IsName(in.claim.At.Name)
		if len(n.Args) > 1 {
			here := r.coordinates(placeOf(n), in)
			same = slices.EqualFunc(here.Coordinates, in.claim.At.Coordinates, func(a, b ast.Definition) bool {
				return a.Name == b.Name && ast.Equal(a.Expr, b.Expr)
			})
		}
		if !same {
			return r.report(source.Errorf(n.Args[0].Pos, "a claim is about one point, and this is another").
				WithFix("make a claim for each point; for an entry, write %s[1, 2]", n.Text))
		}
	}
	return r.name(&grammar.Node{Form: grammar.Name, Text: n.Text, Pos: n.Pos}, in)
}
