package resolve

import (
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// A stage is a round of declarations. Values come first because loops and
// indices need them, and plain ones before those that have indices themselves.
type stage uint8

const (
	plainValues stage = iota
	indexedValues
	rates
	initialValues
	noStage // statements that declare nothing
)

func (r *Resolver) declare(settings []grammar.Statement) {
	for _, s := range r.statements {
		if s.Kind != grammar.Claim && s.Kind != grammar.Point {
			r.noteProblem(s)
		}
	}
	for _, s := range settings {
		if st := stageOf(&s); !r.noteProblem(s) && (st == rates || st == noStage) {
			r.report(source.Errorf(s.Pos, "only a value can be set here").WithFix("write beta=0.5, or S(0)=99"))
		}
	}
	for st := range noStage {
		r.declareStage(st, r.statements, false)
		if st != rates {
			r.declareStage(st, settings, true)
		}
	}
	r.each(r.markChanged, grammar.When, grammar.Every)
}

func (r *Resolver) noteProblem(s grammar.Statement) bool {
	if s.Problem == nil {
		return false
	}
	r.report(s.Problem)
	for _, name := range s.Names {
		r.doubtful[name], r.doubtful[strings.TrimPrefix(name, "d")] = true, true
	}
	return true
}

func stageOf(s *grammar.Statement) stage {
	switch {
	case s.Problem != nil || s.Kind != grammar.Equation && s.Kind != grammar.Flow:
		return noStage
	case s.Kind == grammar.Flow || rateSubject(s.Left) != nil || isNextValue(s.Left):
		return rates
	case s.Left.Form == grammar.Call && len(s.Left.Args) == 1 && isNumeral(s.Left.Args[0], 0):
		return initialValues
	case s.Loops != nil || s.Left.Indices != nil:
		return indexedValues
	}
	return plainValues
}

func isNumeral(n *grammar.Node, value int64) bool {
	return n.Form == grammar.Number && n.Value.IsInt() && n.Value.Num().IsInt64() && n.Value.Num().Int64() == value
}

// isNextValue recognises S(t+1).
func isNextValue(n *grammar.Node) bool {
	if n.Form != grammar.Call || len(n.Args) != 1 || !n.Args[0].Is(ast.OpAdd) {
		return false
	}
	a, b := n.Args[0].Args[0], n.Args[0].Args[1]
	return a.IsName("t") && isNumeral(b, 1) || b.IsName("t") && isNumeral(a, 1)
}

// rateSubject returns the S of dS/dt or S', and nil for anything else.
func rateSubject(n *grammar.Node) *grammar.Node {
	switch {
	case n.Form == grammar.Prime:
		return n
	case n.Is(ast.OpDiv) && n.Args[1].IsName("dt"):
		return differential(n.Args[0])
	}
	return nil
}

// differential returns the S of dS, dS(t) or d(S), and nil for anything else.
func differential(n *grammar.Node) *grammar.Node {
	oneArgument := n.Form == grammar.Call && len(n.Args) == 1
	name, starts := strings.CutPrefix(n.Text, "d")
	switch {
	case starts && name == "" && oneArgument && n.Indices == nil && n.Args[0].Form == grammar.Name:
		return n.Args[0]
	case starts && grammar.IsName(name) && (n.Form == grammar.Name || oneArgument && n.Args[0].IsName("t")):
		return &grammar.Node{Form: grammar.Name, Text: name, Indices: n.Indices, Pos: n.Pos}
	}
	return nil
}

func (r *Resolver) declareStage(st stage, statements []grammar.Statement, overrides bool) {
	for i := range statements {
		s := &statements[i]
		if stageOf(s) != st {
			continue
		}
		before := len(r.reported)
		expanded := r.expand(s.Loops, scope{}, func(in scope) {
			switch {
			case s.Kind == grammar.Flow:
				r.declareFlow(s, in)
			case st == rates:
				r.declareRate(s, in)
			case st == initialValues:
				r.declareInitial(s, in, overrides)
			default:
				r.declareValue(s, in, overrides)
			}
		})
		if !expanded || len(r.reported) > before {
			r.doubt(s.Left)
			r.doubt(s.To)
		}
	}
}

// doubt marks the names of a left side that could not be declared.
func (r *Resolver) doubt(left *grammar.Node) {
	if left != nil && r.failed() {
		left.Walk(func(n *grammar.Node) { r.doubtful[n.Text], r.doubtful[strings.TrimPrefix(n.Text, "d")] = true, true })
	}
}

// subject returns the name that a left side declares.
func (r *Resolver) subject(n *grammar.Node, in scope) (string, bool) {
	switch {
	case n.Text == "t":
		r.report(source.Errorf(n.Pos, "t is time, and cannot be given a value or an equation").WithFix("choose another name"))
	case in.find(n.Text) != nil:
		r.report(source.Errorf(n.Pos, "%s is the index of this loop", n.Text).WithFix("choose another name for one of them"))
	default:
		return r.spell(n, in)
	}
	return "", false
}

// introduce makes the first declaration of a name.
func (r *Resolver) introduce(s *symbol, k kind, f *formula) {
	s.kind, s.pos, s.formula, f.owner = k, f.pos, f, s
	if base := baseName(s.name); base != s.name && !s.onlySet {
		r.arrays[base] = append(r.arrays[base], s)
	}
	if k != compartment {
		return
	}
	if r.compartments = append(r.compartments, s); len(r.compartments) > MaxCompartments {
		r.halt(f.pos, "this model has more than the limit of %d compartments", MaxCompartments)
	}
}

func (r *Resolver) reportTwice(s *symbol, pos ast.Pos, asCompartment bool) {
	has := "a value or definition"
	if s.kind == compartment && s.formula.body == nil {
		has = "a flow"
	} else if s.kind == compartment {
		has = "an equation"
	}
	d := source.Errorf(pos, "%s already has %s, at %s", s.name, has, where(s.pos, pos))
	switch {
	case s.pos == pos:
		d.Message, d.Fix = "this loop gives "+s.name+" "+has+" more than once", "put each index of the loop on the left side, as in S[i]"
	case s.kind != compartment && asCompartment:
		d = source.Errorf(s.pos, "%s is a compartment (%s), so it cannot be given a value", s.name, where(pos, s.pos)).
			WithFix("write %s(0) = … for its initial value", s.name)
	case asCompartment:
		d.Fix = "give a compartment either one equation or any number of flows"
	default:
		d.Fix = "remove one of the two, or rename it"
	}
	r.report(d)
}

// settleTime notes whether a rate is discrete, and refuses a mixture.
func (r *Resolver) settleTime(discrete bool, pos ast.Pos) {
	if r.firstRate.Line == 0 {
		r.firstRate, r.model.Discrete = pos, discrete
	} else if discrete != r.model.Discrete {
		kinds := map[bool]string{true: "discrete", false: "continuous"}
		r.report(source.Errorf(pos, "this is in %s time, but %s is in %s time", kinds[discrete], where(r.firstRate, pos), kinds[!discrete]).
			WithFix("write every equation as S(t+1) = …, or none"))
	}
}

func (r *Resolver) declareRate(s *grammar.Statement, in scope) {
	n := rateSubject(s.Left)
	discrete := n == nil
	if discrete {
		n = s.Left
	}
	r.settleTime(discrete, s.Left.Pos)
	name, ok := r.subject(n, in)
	if !ok {
		return
	}
	c := r.symbol(name, n.Pos)
	if c.formula != nil {
		r.reportTwice(c, s.Left.Pos, true)
		return
	}
	label := "d" + name + "/dt"
	if discrete {
		label = name + "(t+1)"
	}
	r.introduce(c, compartment, &formula{label: label, pos: s.Left.Pos, body: s.Body, in: in, role: asRate})
}

func (r *Resolver) declareFlow(s *grammar.Statement, in scope) {
	r.settleTime(false, s.Pos)
	f := &flow{pos: s.Pos, rate: &formula{label: "the rate of a flow", pos: s.Pos, body: s.Body, in: in, role: asRate}}
	f.from, f.to = r.joinFlow(s.Left, f, in), r.joinFlow(s.To, f, in)
	switch {
	case s.Left == nil && s.To == nil:
		r.report(source.Errorf(s.Pos, "this flow has no compartment on either side").WithFix("write -> S for a gain, or S -> for a loss"))
	case f.from == f.to && f.from != "" && s.Loops == nil:
		r.report(source.Errorf(s.To.Pos, "this flow leads from %s back to itself", f.from).WithFix("write -> %s for a gain", f.from))
	case f.from != f.to: // a loop over all pairs of places also pairs each with itself
		r.flows = append(r.flows, f)
		for _, name := range []string{f.from, f.to} {
			if c := r.symbols[name]; c != nil {
				c.formula.flows = append(c.formula.flows, f)
			}
		}
	}
}

// joinFlow declares one side of a flow, and returns its name.
func (r *Resolver) joinFlow(side *grammar.Node, f *flow, in scope) string {
	if side == nil {
		return ""
	}
	if side.Form != grammar.Name {
		r.report(source.Errorf(side.Pos, "each side of a flow is one compartment, or empty").
			WithFix("write a flow for each compartment, as in S -> I : beta*S*I, or -> S : mu*N"))
		return ""
	}
	name, ok := r.subject(side, in)
	if !ok {
		return ""
	}
	switch c := r.symbol(name, side.Pos); {
	case c.formula == nil:
		r.introduce(c, compartment, &formula{label: "d" + name + "/dt", pos: f.pos, role: asRate})
	case c.formula.body != nil:
		r.reportTwice(c, side.Pos, true)
		return ""
	}
	return name
}

func (r *Resolver) declareInitial(s *grammar.Statement, in scope, overrides bool) {
	name, ok := r.subject(s.Left, in)
	if !ok {
		return
	}
	r.spread(name, s.Body, func(name string, body *grammar.Node) {
		switch c := r.compartment(name, s.Left.Pos); {
		case c == nil:
		case c.initial != nil && !overrides:
			r.report(source.Errorf(s.Left.Pos, "%s already has an initial value, at %s", name, where(c.initial.pos, s.Left.Pos)).
				WithFix("remove one of the two; in a loop, single out an index as in if(i = 1, 10, 0)"))
		default:
			c.initial = &formula{label: name + "(0)", pos: s.Left.Pos, body: body, in: in, owner: c, role: asInitial}
		}
	})
}

func (r *Resolver) declareValue(s *grammar.Statement, in scope, overrides bool) {
	left := s.Left
	switch {
	case left.Form == grammar.Call && (len(left.Args) != 1 || !left.Args[0].IsName("t")):
		r.declareFunction(s, in)
		return
	case left.Form != grammar.Name && left.Form != grammar.Call:
		r.report(source.Errorf(left.Pos, `this cannot stand on the left of "="`).
			WithFix("write a name, dS/dt, S(0) or S(t+1) there, and move the rest to the right"))
		return
	}
	name, ok := r.subject(left, in)
	if !ok {
		return
	}
	r.spread(name, s.Body, func(name string, body *grammar.Node) {
		f := &formula{label: name, pos: left.Pos, body: body, in: in}
		switch p := r.symbol(name, left.Pos); {
		case p.formula == nil:
			p.onlySet = overrides
			r.introduce(p, assigned, f)
		case !overrides && p.onlySet: // a whole list was set, and the file gives its entries later
			p.onlySet = false
			r.introduce(p, assigned, p.formula)
		case !overrides:
			r.reportTwice(p, left.Pos, false)
		case p.formula.started:
			r.report(source.Errorf(left.Pos, "%s shapes the model's loops, so it can only be changed in the file", name))
		default:
			if !p.onlySet && p.formula.holdsNames() {
				r.warn(source.Errorf(left.Pos, "this takes the place of the definition of %s at %s", name, where(p.pos, left.Pos)))
			}
			p.formula, p.pos, f.owner = f, f.pos, p
		}
	})
}

// spread calls visit for each entry of a vector or matrix, or once for any other body.
func (r *Resolver) spread(name string, body *grammar.Node, visit func(string, *grammar.Node)) {
	if body.Form != grammar.List {
		visit(name, body)
		return
	}
	if len(body.Args) == 0 {
		r.report(source.Errorf(body.Pos, "this list is empty"))
	}
	prefix := name + "["
	if open, indexed := strings.CutSuffix(name, "]"); indexed {
		prefix = open + ","
	}
	for i, item := range body.Args {
		if !r.spend(1+len(prefix)/16, item.Pos) {
			return
		}
		r.checkRow(item, body.Args[0])
		r.spread(prefix+strconv.Itoa(i+1)+"]", item, visit)
	}
}

// checkRow reports an item of a list that has another shape than the first.
func (r *Resolver) checkRow(item, first *grammar.Node) {
	switch {
	case (item.Form == grammar.List) != (first.Form == grammar.List):
		r.report(source.Errorf(item.Pos, "this list mixes rows with single entries").WithFix("write a matrix as [[1, 2], [3, 4]]"))
	case item.Form == grammar.List && len(item.Args) != len(first.Args):
		r.report(source.Errorf(item.Pos, "this row has length %d, but the first has length %d", len(item.Args), len(first.Args)))
	}
}

// checkSettings refuses a setting for a name that the files do not hold.
func (r *Resolver) checkSettings() {
	inFiles := func(s *symbol) bool { return r.fileRank[s.first.File] < 0 }
	for _, s := range r.all {
		if !inFiles(s) {
			d := r.indexProblem(s.name, s.first)
			if d == nil {
				d = source.Errorf(s.first, "the model has no parameter %s", s.name)
				d.Fix = r.suggest(s.name, func(s *symbol) bool { return inFiles(s) && s.kind != compartment })
			}
			r.reportAbout(s.name, d)
		}
	}
}
