package resolve

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

type kind uint8

const (
	valueless kind = iota // a parameter that is only used
	assigned              // a parameter with a value, or a definition
	compartment
	claimOnly // has an assume, and no part in the model
)

// A symbol is a name, with any indices spelled out.
type symbol struct {
	name       string
	kind       kind
	pos, first ast.Pos  // of its declaration; of its first appearance
	formula    *formula // its value, definition or rate
	initial    *formula

	used       bool
	inDynamics bool // the model's behaviour depends on it
	assumed    bool // an assume names it
	inModel    bool // something other than a definition with a word of the claims uses it
	besideWord bool // only such definitions do
	onlySet    bool // no file declares it
	changed    bool // by an event
	fixed      bool // its value went into an index or the bounds of a loop
	infected   bool
	raised     bool // to a power

	bounds ast.Range
	real   bool // an assume says so
}

func (s *symbol) isParameter() bool {
	return s.kind == valueless || s.kind == assigned && s.formula.result.uses == 0
}

func (s *symbol) isDefinition() bool { return s.kind == assigned && !s.isParameter() }

// A formula is a right side, which is lowered when it is first needed.
type formula struct {
	label string // its left side
	pos   ast.Pos
	body  *grammar.Node
	in    scope
	flows []*flow // in place of a body, for a compartment that has flows
	owner *symbol
	role  role

	started, done bool
	valueless     []*symbol // those that it names, if no rate needs it
	result        term
	evaluated     bool
	value         constant.Value
	valueErr      error
}

// holdsNames reports whether the body, as typed, holds a name that is no index.
func (f *formula) holdsNames() (holds bool) {
	f.body.Walk(func(n *grammar.Node) {
		holds = holds || n.Form == grammar.Name && n.Text != "pi" && f.in.find(n.Text) == nil
	})
	return holds
}

type role uint8

const (
	asValue role = iota // of a parameter or a definition
	asRate
	asInitial
)

type flow struct {
	from, to string
	rate     *formula
	pos      ast.Pos
}

func baseName(name string) string {
	base, _, _ := strings.Cut(name, "[")
	return base
}

// symbol returns the symbol of a name that stands at pos, creating it if it is new.
func (r *Resolver) symbol(name string, pos ast.Pos) *symbol {
	s := r.symbols[name]
	if s == nil {
		s = &symbol{name: name, first: pos}
		r.symbols[name] = s
		if r.all = append(r.all, s); len(r.all) > MaxNames {
			r.halt(pos, "this model has more than the limit of %d names", MaxNames)
		}
	} else if r.comparePlaces(pos, s.first) < 0 {
		s.first = pos
	}
	return s
}

// declared reports whether the name has an equation, a flow, a value or a definition.
func (r *Resolver) declared(name string) bool {
	s := r.symbols[name]
	return s != nil && s.formula != nil
}

// compartment returns the named compartment, or reports that there is none.
func (r *Resolver) compartment(name string, pos ast.Pos) *symbol {
	if s := r.symbols[name]; s != nil && s.kind == compartment {
		return s
	}
	d := r.indexProblem(name, pos)
	if d == nil {
		d = source.Errorf(pos, "%s is not a compartment: it has no equation or flow", name)
		d.Fix = r.suggest(name, func(s *symbol) bool { return s.kind == compartment })
	}
	r.reportAbout(name, d)
	return nil
}

// force returns the lowered formula. Where it is the first to ask, mode says what names may mean.
func (r *Resolver) force(f *formula, mode mode) term {
	switch {
	case f.done:
		return f.result
	case f.started:
		return r.reportCircle(f)
	}
	f.started = true
	r.lowering = append(r.lowering, f)
	switch f.in.mode = mode; {
	case f.body == nil:
		f.result = r.balance(f)
	case mode == inAside && f.role == asValue:
		f.result = r.aside(f)
	default:
		f.result = r.number(f.body, f.in)
	}
	r.lowering = r.lowering[:len(r.lowering)-1]
	f.done = true
	if f.result.ok() {
		r.finish(f)
	}
	return f.result
}

// aside lowers a definition that no rate needs. A matrix, or a name such as S*, is only for claims.
func (r *Resolver) aside(f *formula) term {
	t := r.lower(f.body, f.in)
	if t.sort != aMatrix {
		t = r.require(aNumber, t, f.body)
	}
	if t.sort == aMatrix || strings.HasSuffix(f.label, grammar.Star) {
		t.uses |= usesWord
	}
	return t
}

func (r *Resolver) reportCircle(f *formula) term {
	const shown = 6
	circle := r.lowering[slices.Index(r.lowering, f)+1:]
	if len(circle) == 0 {
		return r.report(source.Errorf(f.pos, "%s is given in terms of itself", f.label).
			WithFix("a quantity that changes needs an equation or an event; a second quantity needs a name of its own"))
	}
	var steps []string
	for _, step := range circle[:min(len(circle), shown)] {
		steps = append(steps, step.label+" ("+where(step.pos, f.pos)+")")
	}
	if len(circle) > shown {
		steps = append(steps, "others")
	}
	return r.report(source.Errorf(f.pos, "%s is given in terms of itself, through %s", f.label, strings.Join(steps, " and ")).
		WithFix("give one of them a value, or a formula without the others"))
}

// finish checks a formula that has just been lowered, and records a definition.
func (r *Resolver) finish(f *formula) {
	t := f.result
	for _, s := range f.valueless {
		s.inModel = s.inModel || t.uses&usesWord == 0
	}
	switch {
	case f.role == asInitial && t.uses&(usesState|usesTime) != 0:
		culprit := r.firstVarying(t.expr, usesState|usesTime)
		d := source.Errorf(culprit.Pos(), "an initial value cannot depend on %s, which changes with time", culprit)
		if s := r.symbols[culprit.Name()]; s != nil && s.kind == compartment {
			d.Fix = "write " + s.name + "(0) for its initial value"
		} else {
			d.Fix = "use a number or a parameter in its place"
		}
		f.result = r.report(d)
	case f.role != asRate && t.uses == 0:
		if _, err := r.valueOf(f); isUndefined(err) {
			f.result = r.report(source.Errorf(f.body.Pos, "the value of %s %v", f.label, err))
		}
	case f.role == asValue && t.uses&usesWord == 0:
		r.model.Definitions = append(r.model.Definitions, ast.Definition{Name: f.label, Expr: t.expr, Pos: f.pos})
	}
}

// firstVarying returns the first name or t in e through which it has one of the uses.
func (r *Resolver) firstVarying(e *ast.Expr, uses usage) *ast.Expr {
	found := e
	ast.Walk(e, func(node *ast.Expr) bool {
		var has usage
		switch node.Op() {
		case ast.OpTime:
			has = usesTime
		case ast.OpName, ast.OpDelay:
			if s := r.symbols[node.Name()]; s != nil {
				has = r.reference(s, node.Pos(), scope{mode: inClaim}).uses
			}
		}
		if found == e && has&uses != 0 {
			found = node
		}
		return found == e
	})
	return found
}

// balance returns a compartment's inflows less its outflows, in the order of the file.
func (r *Resolver) balance(f *formula) term {
	total := leaf(ast.Int(0), f.pos, 0)
	for i, fl := range f.flows {
		rate, leaves := r.force(fl.rate, f.in.mode), fl.from == f.owner.name
		switch {
		case i == 0 && leaves:
			total = r.build(ast.OpNeg, fl.pos, rate)
		case i == 0:
			total = rate
		case leaves:
			total = r.build(ast.OpSub, f.pos, total, rate)
		default:
			total = r.build(ast.OpAdd, f.pos, total, rate)
		}
	}
	return total
}

func (r *Resolver) valueOf(f *formula) (constant.Value, error) {
	if f == nil || !f.result.ok() {
		return constant.Value{}, constant.ErrUnknown
	}
	if !f.evaluated {
		f.value, f.valueErr = r.evaluator.Eval(f.result.expr)
		f.evaluated = true
	}
	return f.value, f.valueErr
}

func (r *Resolver) lookupValue(e *ast.Expr) (constant.Value, error) {
	switch s := r.symbols[e.Name()]; {
	case s != nil && e.Op() == ast.OpInitial:
		return r.valueOf(s.initial)
	case s != nil && s.kind == assigned:
		return r.valueOf(s.formula)
	}
	return constant.Value{}, constant.ErrUnknown
}
