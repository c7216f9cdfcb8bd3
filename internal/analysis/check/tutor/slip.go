package tutor

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A variant is a formula with one small change, and what the change was.
type variant struct {
	whole  *ast.Expr
	remark Remark
}

const (
	standsWhere = "%s stands where %s should"
)

// placed returns the remark. If what it names stands more than once in the formula, it also says
// where, by the smallest part that tells the places apart.
func (v variant) placed(formula *ast.Expr) Remark {
	count := func(within, part *ast.Expr) (n int) {
		var visit func(*ast.Expr)
		visit = func(e *ast.Expr) {
			if ast.Equal(e, part) {
				n++
			}
			for _, arg := range e.Args() {
				visit(arg)
			}
		}
		visit(within)
		return n
	}
	named := v.remark.Formulas[0]
	if count(formula, named) < 2 || v.remark.Text != standsWhere && count(v.whole, named) == 0 {
		return v.remark
	}
	before, after := formula, v.whole
	for before.Op() == after.Op() && len(before.Args()) == len(after.Args()) {
		var changed []int
		for i, arg := range before.Args() {
			if !ast.Equal(arg, after.Arg(i)) {
				changed = append(changed, i)
			}
		}
		if len(changed) != 1 || count(formula, before.Arg(changed[0])) > 1 {
			break
		}
		before, after = before.Arg(changed[0]), after.Arg(changed[0])
	}
	return Say(Slip, v.remark.Text+": %s should be %s", append(slices.Clip(v.remark.Formulas), before, after)...)
}

// maxEdited is the size of the longest formula in which single changes are tried.
const maxEdited = 250

// repair returns the first small change to e that makes it right, or nil.
func (t *tutor) repair(e *ast.Expr, isRight func(*ast.Expr) bool) (found *variant) {
	if len(e.String()) > 4*maxEdited || field.Size(e) > maxEdited {
		return nil
	}
	t.optional(func() {
		try := func(v variant) bool {
			if isRight(v.whole) && !t.restsOnZero(e, v.whole) {
				found = &v
			}
			return found == nil
		}
		_ = edits(e, signChanges, try) && edits(e, t.nameChanges, try) && t.renamings(e, try) && edits(e, omissions, try)
	})
	return found
}

// restsOnZero reports whether a change mends a formula only by making a part of it zero, as "mu
// stands where I should" would at a point with I = 0, or by changing a part that is zero anyway.
func (t *tutor) restsOnZero(before, after *ast.Expr) bool {
	if before.Op() != after.Op() || len(before.Args()) != len(after.Args()) {
		return false
	}
	for i, was := range before.Args() {
		now := after.Arg(i)
		if !ast.Equal(was, now) && (t.equals(t.Spell(now), poly.Frac{}) || t.restsOnZero(was, now)) {
			return true
		}
	}
	return false
}

// edits yields e with each of the changes at one place, and reports whether yield wanted them all.
func edits(e *ast.Expr, changes func(*ast.Expr) []variant, yield func(variant) bool) bool {
	for _, v := range changes(e) {
		if !yield(v) {
			return false
		}
	}
	for i, arg := range e.Args() {
		if e.Op() != ast.OpWord && e.Op() != ast.OpDiff && !edits(arg, changes, func(v variant) bool {
			args := slices.Clone(e.Args())
			args[i] = v.whole
			return yield(variant{ast.Named(e.Op(), e.Name(), args...), v.remark})
		}) {
			return false
		}
	}
	return true
}

func signChanges(e *ast.Expr) []variant {
	wrong := func(term *ast.Expr) Remark { return Say(Slip, "the sign before %s is wrong", term) }
	switch e.Op() {
	case ast.OpAdd:
		return []variant{{ast.New(ast.OpSub, e.Args()...), wrong(e.Arg(1))}, {ast.Add(ast.Neg(e.Arg(0)), e.Arg(1)), wrong(e.Arg(0))}}
	case ast.OpSub:
		return []variant{{ast.New(ast.OpAdd, e.Args()...), wrong(e.Arg(1))}, {ast.Sub(ast.Neg(e.Arg(0)), e.Arg(1)), wrong(e.Arg(0))}}
	default:
		return nil
	}
}

func omissions(e *ast.Expr) []variant {
	switch e.Op() {
	case ast.OpAdd, ast.OpSub:
		last := terms(e)[len(terms(e))-1]
		return []variant{{e.Arg(0), Say(Slip, "the term %s is too many", last)}, {last, Say(Slip, "the term %s is too many", e.Arg(0))}}
	case ast.OpMul:
		extra := func(i int) variant {
			return variant{e.Arg(1 - i), Say(Slip, "the factor %s is too many", e.Arg(i))}
		}
		return []variant{extra(0), extra(1)}
	case ast.OpDiv:
		return []variant{
			{e.Arg(0), Say(Slip, "there is no division by %s", e.Arg(1))},
			{ast.New(ast.OpDiv, e.Arg(1), e.Arg(0)), Say(Slip, "%s is upside down", e)},
		}
	default:
		return nil
	}
}

func (t *tutor) nameChanges(e *ast.Expr) []variant {
	var all []variant
	if e.Op() == ast.OpName {
		for _, other := range t.alternatives(e.Name()) {
			all = append(all, variant{other, Say(Slip, standsWhere, e, other)})
		}
	}
	return all
}

// renamings yields e with one name changed throughout.
func (t *tutor) renamings(e *ast.Expr, yield func(variant) bool) bool {
	for _, name := range ast.Names(e) {
		for _, other := range t.alternatives(name) {
			if !yield(variant{ast.Substitute(e, map[string]*ast.Expr{name: other}), Say(Slip, standsWhere+", throughout", ast.Name(name), other)}) {
				return false
			}
		}
	}
	return true
}

// alternatives returns the model's other names, those of the same kind first.
func (t *tutor) alternatives(name string) []*ast.Expr {
	var states, constants []string
	for _, c := range t.Model.Compartments {
		states = append(states, c.Name)
	}
	for _, p := range t.Model.Parameters {
		constants = append(constants, p.Name)
	}
	for _, d := range t.Model.Definitions {
		constants = append(constants, d.Name)
	}
	all := slices.Concat(constants, states)
	if slices.Contains(states, name) {
		all = slices.Concat(states, constants)
	}
	var others []*ast.Expr
	for _, other := range all {
		if other != name && t.canName(other) {
			others = append(others, ast.Name(other))
		}
	}
	return others
}

// A mismatch is a claimed formula and the value that it should have.
type mismatch struct {
	claimed     *ast.Expr
	value, want poly.Frac
	// If what is wanted is a derivative, it is that of rate, an expression of the model, by x.
	rate *ast.Expr
	x    string
}

func (t *tutor) equals(spelled *ast.Expr, want poly.Frac) bool {
	x, ok := t.algebra.Read(spelled)
	return ok && t.algebra.Equal(x, want)
}

// shortFactor is the size up to which a quotient counts as one factor.
const shortFactor = 12

// diagnose names the slip behind a mismatch, if it is one of the usual ones. It also returns the
// claimed formula mended, if a small change does that.
func (t *tutor) diagnose(m mismatch) (slip []Remark, mended *ast.Expr) {
	f := t.algebra.Field
	if m.want.IsZero() && len(terms(m.claimed)) == 1 {
		return nil, nil // any change that makes it zero would do
	}
	if t.algebra.Equal(m.value.Neg(), m.want) {
		return []Remark{Say(Slip, "the sign is wrong")}, ast.Neg(m.claimed)
	}
	if m.rate != nil {
		t.optional(func() { slip = t.chainRule(m) })
	}
	if len(slip) > 0 || len(m.want.Vars())+len(m.value.Vars()) == 0 {
		return slip, nil
	}
	if v := t.repair(m.claimed, func(e *ast.Expr) bool { return t.equals(t.Spell(e), m.want) }); v != nil {
		return []Remark{v.placed(m.claimed)}, v.whole
	}
	if !m.value.IsZero() && !m.want.IsZero() {
		ratio := f.Over(m.want, m.value)
		if shown := t.show(ratio); field.Size(shown) <= shortFactor && field.Size(shown) < field.Size(t.show(m.want)) &&
			(ratio.Len() <= 2 || ratio.Den().IsConst() && field.Size(shown) < field.Size(t.show(f.Minus(m.want, m.value)))) {
			if ratio.Num().Equal(poly.Int(1)) {
				return []Remark{Say(Slip, "it should be divided by %s", t.show(ratio.Inv()))}, nil
			}
			return []Remark{Say(Slip, "a factor %s is missing", shown)}, nil
		}
	}
	t.optional(func() { slip = t.wrongTerm(m) })
	return slip, nil
}

// wrongTerm looks for one term of the claimed sum that is too many or lacks a factor, and else
// for a missing one.
func (t *tutor) wrongTerm(m mismatch) []Remark {
	f := t.algebra.Field
	gap := f.Minus(m.want, m.value)
	best, size := Say(Slip, "the term %s is missing", t.show(gap)), field.Size(t.show(gap))
	if size >= field.Size(t.show(m.want)) || m.value.IsZero() {
		size = 0
	}
	for _, term := range terms(m.claimed) {
		x, ok := t.algebra.Read(t.Spell(term))
		if !ok || x.IsZero() || term == m.claimed {
			continue
		}
		ratio := f.Over(f.Plus(x, gap), x)
		switch shown := t.show(ratio); {
		case ratio.IsZero():
			return []Remark{Say(Slip, "the term %s is too many", term)}
		case field.Size(shown) <= shortFactor && (size == 0 || field.Size(shown) < size) && (ratio.Len() <= 2 || field.Size(shown) <= 6):
			best, size = Say(Slip, "the term %s lacks a factor %s", term, shown), field.Size(shown)
		}
	}
	if size == 0 || size > 3*shortFactor {
		return nil
	}
	return []Remark{best}
}

// terms splits e at its outer plus and minus signs.
func terms(e *ast.Expr) []*ast.Expr {
	switch e.Op() {
	case ast.OpAdd:
		return append(terms(e.Arg(0)), e.Arg(1))
	case ast.OpSub:
		return append(terms(e.Arg(0)), ast.Neg(e.Arg(1)))
	default:
		return []*ast.Expr{e}
	}
}

// chainRule looks for a definition, or one place of x in a product, that was taken for a constant.
func (t *tutor) chainRule(m mismatch) []Remark {
	x := ast.Name(m.x)
	for _, d := range t.Model.Definitions {
		if t.equals(t.Frozen(m.rate, m.x, d.Name), m.value) {
			return []Remark{Say(Slip, "%s is taken for a constant, but it depends on %s", ast.Name(d.Name), x)}
		}
	}
	var slip []Remark
	if field.Size(m.rate) > maxEdited {
		return nil
	}
	edits(m.rate, func(e *ast.Expr) []variant {
		var all []variant
		if (e.Op() == ast.OpMul || e.Op() == ast.OpDiv) && t.dependsOn(e.Arg(0), m.x) && t.dependsOn(e.Arg(1), m.x) {
			rule := map[ast.Op]string{ast.OpMul: "product", ast.OpDiv: "quotient"}[e.Op()]
			for i, factor := range e.Args() {
				args := slices.Clone(e.Args())
				args[i] = meaning.Freeze(factor)
				all = append(all, variant{ast.New(e.Op(), args...), Say(Slip, "a term of the "+rule+" rule is missing: %s depends on %s too", factor, x)})
			}
		}
		return all
	}, func(v variant) bool {
		if t.equals(t.Frozen(v.whole, m.x, ""), m.value) {
			slip = []Remark{v.remark}
		}
		return slip == nil
	})
	return slip
}

func (t *tutor) dependsOn(e *ast.Expr, compartment string) bool {
	i, ok := t.Structure.Index(compartment)
	return ok && slices.Contains(t.Structure.Uses(e), i)
}
