package resolve

import (
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file writes out loops and sums, and turns an indexed name such as S[i+1] into the plain name "S[3]". Indices
// and bounds are evaluated here, so the parameters in them become structural: the model holds for one value only.

// expand calls visit once for each value of the loops' indices, and reports whether it got through all of them.
func (r *Resolver) expand(loops []grammar.Loop, in scope, visit func(scope)) bool {
	if r.halted {
		return false
	}
	if len(loops) == 0 {
		visit(in)
		return !r.halted
	}
	loop := loops[0]
	in.loops++
	if in.loops > MaxLoops {
		r.halt(loop.From.Pos, "this is more than the limit of %d loops within each other", MaxLoops)
	}
	if loop.Index == "t" || in.hasIndex(loop.Index) {
		r.report(source.Errorf(loop.From.Pos, "%s is already in use, so it cannot be this index", loop.Index).
			WithFix("choose another name"))
		return false
	}
	from, fromOK := r.integer(loop.From, in)
	to, toOK := r.integer(loop.To, in)
	if !fromOK || !toOK {
		return false
	}
	if to-from >= MaxSteps {
		r.halt(loop.To.Pos, "%d values of %s would take this model past the limit of %d terms",
			to-from+1, loop.Index, MaxSteps)
	}
	for i := from; i <= to; i++ {
		inner := in.bind(loop.Index, leaf(ast.Int(i), loop.From.Pos, 0), true)
		if !r.countSteps(1, loop.From.Pos) || !r.expand(loops[1:], inner, visit) {
			return false
		}
	}
	return true
}

// integer returns the value of an index or of the bound of a loop, or reports why it has none.
func (r *Resolver) integer(n *grammar.Node, in scope) (int64, bool) {
	t := r.number(n, in)
	if !t.ok() {
		return 0, false
	}
	if t.uses&varies != 0 {
		culprit := r.firstVarying(t.expr, varies)
		d := source.Errorf(n.Pos, "an index or the bound of a loop cannot depend on %s, which changes with time",
			culprit)
		if culprit.Op() == ast.OpTime {
			d.Fix = "write time in round brackets, as in S(t+1)"
		}
		r.report(d)
		return 0, false
	}
	v, err := r.evaluator.Eval(t.expr)
	i, isWhole := v.Int()
	switch {
	case err == nil && isWhole:
		if t.uses != 0 {
			r.markStructural(t.expr)
		}
		return i, true
	case err == nil:
		r.report(source.Errorf(n.Pos,
			"an index or the bound of a loop must be a whole number of at most 15 digits, but this is %.6g", v.Float()))
	case isUndefined(err):
		r.report(source.Errorf(n.Pos, "this index or bound %v", err))
	default:
		name := t.expr.String() // until the name that lacks a value is found
		ast.Walk(t.expr, func(e *ast.Expr) bool {
			if _, err := r.lookupValue(e); err != nil && e.Op() == ast.OpName {
				name = e.Name()
			}
			return true
		})
		d := source.Errorf(n.Pos, "%s needs a value, because it stands in an index or in the bound of a loop", name).
			WithFix("write %[1]s = …; or, if it is meant as an index, start the statement with: for %[1]s in …", name)
		r.reportAbout(name, d)
	}
	return 0, false
}

// markStructural marks the parameters and definitions in e, and all that they rest on.
func (r *Resolver) markStructural(e *ast.Expr) {
	if e.Op() == ast.OpName {
		if s := r.symbols[e.Name()]; s != nil && !s.structural && s.kind == assigned {
			s.structural = true
			r.markStructural(s.formula.result.expr)
		}
	}
	for _, arg := range e.Args() {
		r.markStructural(arg)
	}
}

// isStructural reports whether e depends on nothing but numbers and structural parameters.
func (r *Resolver) isStructural(e *ast.Expr) bool {
	switch e.Op() {
	case ast.OpName:
		s := r.symbols[e.Name()]
		return s != nil && s.structural
	case ast.OpInitial:
		return false
	}
	return !slices.ContainsFunc(e.Args(), func(arg *ast.Expr) bool { return !r.isStructural(arg) })
}

// fullName returns the name of n with the values of its indices, such as "c[1,3]", or false if one has an error.
func (r *Resolver) fullName(n *grammar.Node, in scope) (string, bool) {
	if n.Indices == nil {
		return n.Text, true
	}
	const usualLength = 32 // a buffer of a constant size stays on the stack
	name := append(make([]byte, 0, usualLength), n.Text...)
	separator := byte('[')
	for _, index := range n.Indices {
		i, ok := r.integer(index, in)
		if !ok {
			return "", false
		}
		name = strconv.AppendInt(append(name, separator), i, 10)
		separator = ','
	}
	return string(append(name, ']')), true
}

// members returns the name that n is, or all the members if it is an indexed name without its indices.
func (r *Resolver) members(n *grammar.Node, in scope) []string {
	if n.Form != grammar.Name || n.Text == "t" {
		r.report(source.Errorf(n.Pos, "only the name of a compartment or a parameter can stand here"))
		return nil
	}
	var names []string
	name, ok := r.fullName(n, in)
	if array := r.arrays[name]; ok && (array == nil || r.declared(name)) {
		names = []string{name}
	} else if r.countSteps(len(array), n.Pos) {
		for _, s := range array {
			names = append(names, s.name)
		}
	}
	return names
}

// indexProblem says what is wrong with the indices of a name that no file declares, if anything.
func (r *Resolver) indexProblem(name string, pos ast.Pos) *source.Diagnostic {
	base := baseName(name)
	array := r.arrays[base]
	if array == nil {
		if base != name && r.declared(base) {
			return source.Errorf(pos, "%s has no indices (%s)", base, where(r.symbols[base].pos, pos)).
				WithFix("write %s, or give it a list of values: %s = [1, 2, 3]", base, base)
		}
		return nil
	}
	first, last := array[0].name, array[len(array)-1].name
	switch {
	case base == name:
		return source.Errorf(pos, "%s needs an index here", name).
			WithFix("write one such as %s, or add them up with sum(i in 1..n: …)", first)
	case strings.Count(name, ",") != strings.Count(first, ","):
		return source.Errorf(pos, "%s has the wrong number of indices: elsewhere it reads %s", name, first)
	}
	return source.Errorf(pos, "the index of %s is out of range: %s runs from %s to %s", name, base, first, last)
}

// sum writes out sum(i in 1..n: …), which is 0 if the range is empty.
func (r *Resolver) sum(n *grammar.Node, in scope) term {
	total, empty := leaf(ast.Int(0), n.Pos, 0), true
	expanded := r.expand(n.Loops, in, func(in scope) {
		if item := r.number(n.Args[0], in); empty {
			total, empty = item, false
		} else {
			total = r.build(ast.OpAdd, n.Pos, total, item)
		}
	})
	if !expanded {
		return term{}
	}
	return total
}
