package resolve

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// A Resolver knows the names of one model. It is not safe for concurrent use.
type Resolver struct {
	model      ast.Model
	statements []grammar.Statement
	fileRank   map[string]int // orders the files; it is negative for each, and 0 for a flag

	symbols      map[string]*symbol
	all          []*symbol            // in order of creation
	arrays       map[string][]*symbol // the declared members of each indexed name
	functions    map[string]*function
	compartments []*symbol
	flows        []*flow
	lowering     []*formula // those under way, outermost first
	firstRate    ast.Pos    // the equation or flow that settled whether time is discrete
	hasPiInAngle bool       // pi was read as the circle's constant somewhere
	evaluator    constant.Evaluator

	// What only claims can see.
	claimSymbols     []ast.Parameter
	claimAssumptions []*ast.Expr
	unknown          map[string]bool // the names without a meaning that claims and points use
	points           map[string]bool // whether each point is free of errors

	// The work so far, each against its limit.
	steps    int // nodes that were lowered or copied
	depth    int // calls of lower within each other
	compared int // pairs of names whose spelling was compared
	searched int // nodes that were visited for the warnings of losses

	problems          source.Diagnostics
	reported, warned  map[ast.Pos]bool // the places that have an error, or a warning
	inFaultyStatement map[string]bool  // the names in statements that could not be read or declared
	halted            bool             // a limit was passed
}

// Model builds the model of the statements of some files, with the values that
// settings give. The Resolver is nil if any of the diagnostics is an error.
func Model(files []string, statements, settings []grammar.Statement) (*Resolver, source.Diagnostics) {
	r := newResolver(files)
	r.statements = statements
	r.declare(settings)
	r.lowerDynamics()
	r.lowerRest()
	r.assume()
	r.checkSettings()
	if !r.failed() && len(r.compartments) == 0 {
		r.report(source.Errorf(ast.Pos{File: files[0]}, "there is no equation or flow here, so there is no model").
			WithFix("write one such as dS/dt = -beta*S*I, or S -> I : beta*S*I"))
	}
	if r.failed() {
		return nil, slices.DeleteFunc(r.takeProblems(), func(d source.Diagnostic) bool { return d.Warning })
	}
	r.collect()
	r.warnOfSlips(settings)
	return r, r.takeProblems()
}

func newResolver(files []string) *Resolver {
	r := &Resolver{
		model:             ast.Model{Files: files},
		fileRank:          map[string]int{},
		symbols:           map[string]*symbol{},
		arrays:            map[string][]*symbol{},
		functions:         map[string]*function{},
		unknown:           map[string]bool{},
		inFaultyStatement: map[string]bool{},
		warned:            map[ast.Pos]bool{},
		reported:          map[ast.Pos]bool{},
	}
	for i, file := range files {
		r.fileRank[file] = i - len(files) // flags, which have the rank 0, come last
	}
	r.evaluator.Lookup = r.lookupValue
	return r
}

// Model returns the model.
func (r *Resolver) Model() *ast.Model { return &r.model }

// eachStatement calls visit for every readable statement of the kinds, once for each value of its indices.
func (r *Resolver) eachStatement(visit func(*grammar.Statement, scope), kinds ...grammar.Kind) {
	for i := range r.statements {
		if s := &r.statements[i]; s.Problem == nil && slices.Contains(kinds, s.Kind) {
			r.expand(s.Loops, scope{}, func(in scope) { visit(s, in) })
		}
	}
}

// lowerDynamics lowers everything that the model's behaviour depends on.
func (r *Resolver) lowerDynamics() {
	for _, c := range r.compartments {
		r.lowerFormula(c.formula, inModel)
	}
	for _, c := range r.compartments {
		if c.initial != nil {
			r.lowerFormula(c.initial, inModel)
		}
	}
	r.eachStatement(r.event, grammar.When, grammar.Every)
}

// lowerRest lowers the values and definitions that no rate needs, and what is said about infection.
func (r *Resolver) lowerRest() {
	r.eachStatement(r.infection, grammar.Infected, grammar.Infection)
	for _, s := range r.all {
		s.inDynamics = s.used || s.changed || s.kind == compartment
	}
	for _, s := range r.all {
		if s.kind == assigned {
			r.lowerFormula(s.formula, inAuxiliary)
		}
	}
	// A name that only the working of a derivation uses is no parameter of the model.
	for _, s := range r.all {
		if s.kind == valueless && !s.inModel && !s.changed {
			s.kind, s.onlyInClaimDefinitions = claimOnly, true
		}
	}
}

// infection lowers an "infected" or an "infection" statement.
func (r *Resolver) infection(s *grammar.Statement, in scope) {
	for _, item := range s.Items {
		if s.Kind == grammar.Infection {
			r.model.Infections = append(r.model.Infections, r.number(item, in).expr)
			continue
		}
		for _, name := range r.members(item, in) {
			if c := r.compartment(name, item.Pos); c != nil && !c.infected {
				c.infected = true
				r.model.Infected = append(r.model.Infected, name)
			}
		}
	}
}

// collect fills in the model's lists. Parameters are listed in the order in which they first appear in the files.
func (r *Resolver) collect() {
	m := &r.model
	for _, c := range r.compartments {
		built := ast.Compartment{Name: c.name, Rate: c.formula.result.expr, Range: c.bounds, Pos: c.pos}
		if c.initial != nil {
			built.Initial = c.initial.result.expr
		}
		m.Compartments = append(m.Compartments, built)
	}
	for _, f := range r.flows {
		m.Flows = append(m.Flows, ast.Flow{From: f.from, To: f.to, Rate: f.rate.result.expr, Pos: f.pos})
	}
	isNoConstant := func(s *symbol) bool { return !s.isParameter() && s.kind != claimOnly }
	constants := slices.DeleteFunc(slices.Clone(r.all), isNoConstant)
	slices.SortStableFunc(constants, func(a, b *symbol) int { return r.comparePlaces(a.first, b.first) })
	for _, s := range constants {
		p := ast.Parameter{Name: s.name, Range: s.bounds, Pos: s.first}
		if s.kind == assigned {
			p.Value, p.Pos = s.formula.result.expr, s.pos
		}
		if s.structural {
			// With any other value it would be another model.
			if value, err := r.valueOf(s.formula); err == nil && value.Exact != nil {
				p.Range = ast.Range{Lo: value.Exact, Hi: value.Exact}
			}
		}
		if s.kind == claimOnly {
			r.claimSymbols = append(r.claimSymbols, p)
		} else {
			m.Parameters = append(m.Parameters, p)
		}
	}
}
