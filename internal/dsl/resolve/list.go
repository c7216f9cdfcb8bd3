package resolve

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file builds the terms of lists and matrices. One that is written out is an OpList, and a matrix is a list of
// rows. The others, such as the jacobian or an inverse, are words.

// list lowers a list of numbers, or a matrix, which is a list of such lists.
func (r *Resolver) list(n *grammar.Node, in scope) term {
	items := make([]term, len(n.Args))
	for i, item := range n.Args {
		r.checkRow(item, n.Args[0])
		if item.Form != grammar.List {
			items[i] = r.number(item, in)
			continue
		}
		items[i] = r.lower(item, in)
		if items[i].ok() && (items[i].sort == aMatrix || len(item.Args) == 0) {
			return r.report(source.Errorf(item.Pos, "this is no row of numbers").
				WithFix("write a matrix as [[1, 2], [3, 4]]"))
		}
	}
	return r.buildList(n.Pos, items)
}

// buildList returns a list of the items, which is a matrix if they are lists.
func (r *Resolver) buildList(pos ast.Pos, items []term) term {
	t := r.build(ast.OpList, pos, items...)
	t.sort = aList
	if len(items) > 0 && items[0].sort == aList {
		t.sort = aMatrix
	}
	return t
}

// items returns the items of a list that is written out. Their own measures are no longer known, so each gets
// an equal share of the size, and the rest from the whole.
func (t term) items() []term {
	items := make([]term, len(t.expr.Args()))
	count := int32(len(items))
	for i, e := range t.expr.Args() {
		item := t
		item.expr, item.sort = e, aNumber
		item.nodes, item.size = 1+t.nodes/count, 1+t.size/count
		if e.Op() == ast.OpList {
			item.sort = aList
		}
		items[i] = item
	}
	return items
}

// isWrittenOut reports whether t is a list or a matrix whose entries are at hand.
func (t term) isWrittenOut() bool { return t.ok() && t.expr.Op() == ast.OpList }

// mapped returns a list or a matrix with each number changed.
func (r *Resolver) mapped(list term, change func(term) term) term {
	if !list.isWrittenOut() {
		return change(list)
	}
	items := list.items()
	for i, item := range items {
		items[i] = r.mapped(item, change)
	}
	return r.buildList(list.expr.Pos(), items)
}

// array returns the members of an indexed name as a list or a matrix, if they run from 1 without a gap.
func (r *Resolver) array(n *grammar.Node, in scope) term {
	members := r.arrays[n.Text]
	// What no rate uses is the author's working, so a member's number or formula stands in its place.
	isWorking := !slices.ContainsFunc(members, func(s *symbol) bool { return s.inDynamics })
	found := 0
	// run returns the members whose names are the prefix and then 1], 2] and so on.
	run := func(prefix string) (items []term) {
		for i := 1; r.declared(prefix + strconv.Itoa(i) + "]"); i++ {
			s := r.symbols[prefix+strconv.Itoa(i)+"]"]
			item := r.reference(s, n.Pos, in)
			if isWorking && item.ok() {
				item = r.reuse(s.formula.result, n.Pos)
			}
			items, found = append(items, item), found+1
		}
		return items
	}
	items := run(n.Text + "[")
	for i := 1; r.declared(n.Text + "[" + strconv.Itoa(i) + ",1]"); i++ {
		row := run(n.Text + "[" + strconv.Itoa(i) + ",")
		items = append(items, r.buildList(n.Pos, row))
		if found != i*len(row) { // the rows differ in length
			return term{}
		}
	}
	if found != len(members) {
		return term{}
	}
	return r.buildList(n.Pos, items)
}
