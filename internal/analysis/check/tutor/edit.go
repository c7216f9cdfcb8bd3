package tutor

// This file lists the small changes to a formula that undo a usual slip: a wrong sign, a wrong name,
// and a term or a factor too many. It works on the formula as it was written, and does no algebra.

import (
	"iter"
	"slices"

	"epic/ast"
)

// An edit is a formula with one small change, and what the change was.
type edit struct {
	whole  *ast.Expr
	remark Remark
}

// edits yields e with each change that an editor offers, at one place after another from the root
// down. It does not look into words and derivatives, which are the subject and not the answer.
func edits(e *ast.Expr, editor func(*ast.Expr) []edit) iter.Seq[edit] {
	return func(yield func(edit) bool) {
		for _, own := range editor(e) {
			if !yield(own) {
				return
			}
		}
		if e.Op() == ast.OpWord || e.Op() == ast.OpDiff {
			return
		}
		for i, arg := range e.Args() {
			for inner := range edits(arg, editor) {
				if !yield(edit{withArg(e, i, inner.whole), inner.remark}) {
					return
				}
			}
		}
	}
}

// withArg returns e with another operand at place i.
func withArg(e *ast.Expr, i int, arg *ast.Expr) *ast.Expr {
	args := slices.Clone(e.Args())
	args[i] = arg
	return ast.Named(e.Op(), e.Name(), args...)
}

// signChanges turns the sign of either term of a sum.
func signChanges(e *ast.Expr) []edit {
	wrong := func(i int) Remark { return Say(Slip, "the sign before %s is wrong", e.Arg(i)) }
	switch e.Op() {
	case ast.OpAdd:
		return []edit{{ast.New(ast.OpSub, e.Args()...), wrong(1)}, {ast.Add(ast.Neg(e.Arg(0)), e.Arg(1)), wrong(0)}}
	case ast.OpSub:
		return []edit{{ast.New(ast.OpAdd, e.Args()...), wrong(1)}, {ast.Sub(ast.Neg(e.Arg(0)), e.Arg(1)), wrong(0)}}
	default:
		return nil
	}
}

// omissions leaves out one operand of a sum, a product or a quotient, or turns a quotient over.
func omissions(e *ast.Expr) []edit {
	switch e.Op() {
	case ast.OpAdd, ast.OpSub:
		first, last := e.Arg(0), lastTerm(e)
		return []edit{{first, Say(Slip, termTooMany, last)}, {last, Say(Slip, termTooMany, first)}}
	case ast.OpMul:
		without := func(i int) edit { return edit{e.Arg(1 - i), Say(Slip, "the factor %s is too many", e.Arg(i))} }
		return []edit{without(0), without(1)}
	case ast.OpDiv:
		return []edit{
			{e.Arg(0), Say(Slip, "there is no division by %s", e.Arg(1))},
			{ast.New(ast.OpDiv, e.Arg(1), e.Arg(0)), Say(Slip, "%s is upside down", e)},
		}
	default:
		return nil
	}
}

// lastTerm returns the second operand of a sum or a difference, with its sign.
func lastTerm(e *ast.Expr) *ast.Expr {
	if e.Op() == ast.OpSub {
		return ast.Neg(e.Arg(1))
	}
	return e.Arg(1)
}

// terms splits e at its outer plus and minus signs.
func terms(e *ast.Expr) []*ast.Expr {
	if e.Op() != ast.OpAdd && e.Op() != ast.OpSub {
		return []*ast.Expr{e}
	}
	return append(terms(e.Arg(0)), lastTerm(e))
}

// These texts of remarks are used in more than one place.
const (
	termTooMany = "the term %s is too many"
	standsWhere = "%s stands where %s should"
)

// nameChanges puts each other name in place of a name.
func (t *tutor) nameChanges(e *ast.Expr) []edit {
	if e.Op() != ast.OpName {
		return nil
	}
	var all []edit
	for _, other := range t.otherNames(e.Name()) {
		all = append(all, edit{other, Say(Slip, standsWhere, e, other)})
	}
	return all
}

// renamings yields e with one name changed throughout.
func (t *tutor) renamings(e *ast.Expr) iter.Seq[edit] {
	return func(yield func(edit) bool) {
		for _, name := range ast.Names(e) {
			for _, other := range t.otherNames(name) {
				renamed := ast.Substitute(e, map[string]*ast.Expr{name: other})
				if !yield(edit{renamed, Say(Slip, standsWhere+", throughout", ast.Name(name), other)}) {
					return
				}
			}
		}
	}
}

// otherNames returns the model's names but one, those of the same kind first.
func (t *tutor) otherNames(name string) []*ast.Expr {
	m := t.env.Model
	var constants []string
	for _, p := range m.Parameters {
		constants = append(constants, p.Name)
	}
	for _, d := range m.Definitions {
		constants = append(constants, d.Name)
	}
	all := slices.Concat(constants, m.CompartmentNames())
	if t.env.IsCompartment(name) {
		all = slices.Concat(m.CompartmentNames(), constants)
	}
	var others []*ast.Expr
	for _, other := range all {
		if other != name && t.canName(other) {
			others = append(others, ast.Name(other))
		}
	}
	return others
}

// located returns the remark of an edit to a formula. If what it names stands there more than once, it
// also says where, by the smallest part that tells the places apart.
func (e edit) located(formula *ast.Expr) Remark {
	named := e.remark.Formulas[0]
	isGone := e.remark.Text != standsWhere && occurrences(named, e.whole) == 0
	if occurrences(named, formula) < 2 || isGone {
		return e.remark
	}
	before, after := formula, e.whole
	for {
		changed := changedArgs(before, after)
		if len(changed) != 1 || occurrences(before.Arg(changed[0]), formula) > 1 {
			break
		}
		before, after = before.Arg(changed[0]), after.Arg(changed[0])
	}
	return Say(Slip, e.remark.Text+": %s should be %s", append(slices.Clip(e.remark.Formulas), before, after)...)
}

// changedArgs returns the places at which the operands of two nodes differ, or nil if the nodes themselves do.
func changedArgs(before, after *ast.Expr) []int {
	if before.Op() != after.Op() || len(before.Args()) != len(after.Args()) {
		return nil
	}
	var changed []int
	for i, arg := range before.Args() {
		if !ast.Equal(arg, after.Arg(i)) {
			changed = append(changed, i)
		}
	}
	return changed
}

// occurrences counts the places at which a part stands in a formula.
func occurrences(part, formula *ast.Expr) int {
	if ast.Equal(part, formula) {
		return 1
	}
	count := 0
	for _, arg := range formula.Args() {
		count += occurrences(part, arg)
	}
	return count
}
