package resolve

import (
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file is the first pass. It gives each left side a symbol, with loops and lists expanded, and keeps the right
// side as a formula to be lowered later. Throughout, overrides says that a statement comes from --set, and so may
// replace what a file has declared.

const (
	plainValues stage = iota
	indexedValues
	rates
	initialValues
	noStage // statements that declare nothing
)

// declare declares all that the files and the settings give, stage by stage.
func (r *Resolver) declare(settings []grammar.Statement) {
	for _, s := range r.statements {
		if s.Kind != grammar.Claim && s.Kind != grammar.Point { // their problems wait for Derivation
			r.noteProblem(s)
		}
	}
	for _, s := range settings {
		if r.noteProblem(s) {
			continue
		}
		if st := stageOf(&s); st == rates || st == noStage {
			r.report(source.Errorf(s.Pos, "only a value can be set here").WithFix("write beta=0.5, or S(0)=99"))
		}
	}
	for st := range noStage {
		r.declareStage(st, r.statements, false)
		if st != rates {
			r.declareStage(st, settings, true)
		}
	}
	r.eachStatement(r.markChanged, grammar.When, grammar.Every)
}

// noteProblem passes on the error of a statement that could not be parsed, and reports whether there is one.
func (r *Resolver) noteProblem(s grammar.Statement) bool {
	if s.Problem == nil {
		return false
	}
	r.report(s.Problem)
	for _, name := range s.Names {
		r.markFaultyName(name)
	}
	return true
}

// declareStage declares those of the statements that belong to a stage.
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
			r.markFaulty(s.Left)
			r.markFaulty(s.To)
		}
	}
}

// markFaulty marks the names of a left side that could not be declared.
func (r *Resolver) markFaulty(left *grammar.Node) {
	if left != nil && r.failed() {
		left.Walk(func(n *grammar.Node) { r.markFaultyName(n.Text) })
	}
}

// markFaultyName notes that a name may lack its declaration only because of an error. dS may have been meant for S.
func (r *Resolver) markFaultyName(name string) {
	r.inFaultyStatement[name] = true
	r.inFaultyStatement[strings.TrimPrefix(name, "d")] = true
}

// declaredName returns the name that a left side declares, and reports whether it can be declared.
func (r *Resolver) declaredName(n *grammar.Node, in scope) (string, bool) {
	switch {
	case n.Text == "t":
		r.report(source.Errorf(n.Pos, "t is time, and cannot be given a value or an equation").
			WithFix("choose another name"))
	case in.find(n.Text) != nil:
		r.report(source.Errorf(n.Pos, "%s is the index of this loop", n.Text).
			WithFix("choose another name for one of them"))
	default:
		return r.fullName(n, in)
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
	r.compartments = append(r.compartments, s)
	if len(r.compartments) > MaxCompartments {
		r.halt(f.pos, "this model has more than the limit of %d compartments", MaxCompartments)
	}
}

// reportTwice reports a second declaration of s at pos. asCompartment says that the second is an equation or a flow.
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
		d.Message = "this loop gives " + s.name + " " + has + " more than once"
		d.Fix = "put each index of the loop on the left side, as in S[i]"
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
		first := where(r.firstRate, pos)
		r.report(source.Errorf(pos, "this is in %s time, but %s is in %s time",
			kinds[discrete], first, kinds[!discrete]).
			WithFix("write every equation as S(t+1) = …, or none"))
	}
}

// declareRate declares the compartment of dS/dt = …, S' = … or S(t+1) = ….
func (r *Resolver) declareRate(s *grammar.Statement, in scope) {
	n := rateSubject(s.Left)
	discrete := n == nil
	if discrete {
		n = s.Left
	}
	r.settleTime(discrete, s.Left.Pos)
	name, ok := r.declaredName(n, in)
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

// declareFlow declares the compartments at the ends of an arrow, and adds it to the flows of each.
func (r *Resolver) declareFlow(s *grammar.Statement, in scope) {
	r.settleTime(false, s.Pos)
	rate := &formula{label: "the rate of a flow", pos: s.Pos, body: s.Body, in: in, role: asRate}
	f := &flow{pos: s.Pos, rate: rate}
	f.from, f.to = r.joinFlow(s.Left, f, in), r.joinFlow(s.To, f, in)
	switch {
	case s.Left == nil && s.To == nil:
		r.report(source.Errorf(s.Pos, "this flow has no compartment on either side").
			WithFix("write -> S for a gain, or S -> for a loss"))
	case f.from == f.to && f.from != "" && s.Loops == nil:
		r.report(source.Errorf(s.To.Pos, "this flow leads from %s back to itself", f.from).
			WithFix("write -> %s for a gain", f.from))
	case f.from != f.to: // a loop over all pairs of places also pairs each with itself
		r.flows = append(r.flows, f)
		for _, name := range []string{f.from, f.to} {
			if c := r.symbols[name]; c != nil {
				c.formula.flows = append(c.formula.flows, f)
			}
		}
	}
}

// joinFlow declares one side of a flow, and returns its name. That is "" for an empty side, and after an error.
func (r *Resolver) joinFlow(side *grammar.Node, f *flow, in scope) string {
	if side == nil {
		return ""
	}
	if side.Form != grammar.Name {
		r.report(source.Errorf(side.Pos, "each side of a flow is one compartment, or empty").
			WithFix("write a flow for each compartment, as in S -> I : beta*S*I, or -> S : mu*N"))
		return ""
	}
	name, ok := r.declaredName(side, in)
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

// declareInitial declares S(0) = …, where the right side may be a list for an indexed S.
func (r *Resolver) declareInitial(s *grammar.Statement, in scope, overrides bool) {
	name, ok := r.declaredName(s.Left, in)
	if !ok {
		return
	}
	r.eachEntry(name, s.Body, func(name string, body *grammar.Node) {
		switch c := r.compartment(name, s.Left.Pos); {
		case c == nil:
		case c.initial != nil && !overrides:
			earlier := where(c.initial.pos, s.Left.Pos)
			r.report(source.Errorf(s.Left.Pos, "%s already has an initial value, at %s", name, earlier).
				WithFix("remove one of the two; in a loop, single out an index as in if(i = 1, 10, 0)"))
		default:
			c.initial = &formula{label: name + "(0)", pos: s.Left.Pos, body: body, in: in, owner: c, role: asInitial}
		}
	})
}

// declareValue declares any other "left = right": a function, or else a parameter or a definition. Which of
// these two it is shows only when the right side is lowered.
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
	name, ok := r.declaredName(left, in)
	if !ok {
		return
	}
	r.eachEntry(name, s.Body, func(name string, body *grammar.Node) {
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
		case p.formula.started: // only the bound of a loop or an index can have asked for it so early
			r.report(source.Errorf(left.Pos, "%s shapes the model's loops, so it can only be changed in the file",
				name))
		default:
			if !p.onlySet && p.formula.holdsNames() {
				r.warn(source.Errorf(left.Pos, "this takes the place of the definition of %s at %s",
					name, where(p.pos, left.Pos)))
			}
			p.formula, p.pos, f.owner = f, f.pos, p
		}
	})
}

// eachEntry calls visit for each entry of a vector or matrix, with its full name, or once for any other body.
func (r *Resolver) eachEntry(name string, body *grammar.Node, visit func(string, *grammar.Node)) {
	if body.Form != grammar.List {
		visit(name, body)
		return
	}
	if len(body.Args) == 0 {
		r.report(source.Errorf(body.Pos, "this list is empty"))
	}
	const bytesPerStep = 16 // in deeply nested lists it is the long names that take the room
	prefix := name + "["
	if open, indexed := strings.CutSuffix(name, "]"); indexed {
		prefix = open + ","
	}
	for i, item := range body.Args {
		if !r.countSteps(1+len(prefix)/bytesPerStep, item.Pos) {
			return
		}
		r.checkRow(item, body.Args[0])
		r.eachEntry(prefix+strconv.Itoa(i+1)+"]", item, visit)
	}
}

// checkRow reports an item of a list that has another shape than the first.
func (r *Resolver) checkRow(item, first *grammar.Node) {
	switch {
	case (item.Form == grammar.List) != (first.Form == grammar.List):
		r.report(source.Errorf(item.Pos, "this list mixes rows with single entries").
			WithFix("write a matrix as [[1, 2], [3, 4]]"))
	case item.Form == grammar.List && len(item.Args) != len(first.Args):
		r.report(source.Errorf(item.Pos, "this row has length %d, but the first has length %d",
			len(item.Args), len(first.Args)))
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
