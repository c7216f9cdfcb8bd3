// Package resolve gives statements their meaning and builds the model.
//
// Order does not matter in a file, so the work has two steps. First every left
// side is declared, with loops expanded. Then right sides are lowered to
// expressions on demand, which finds circles and puts definitions in order of
// dependence. An error spoils only the expression that it stands in, so all
// errors are found in one run.
package resolve

import (
	"cmp"
	"fmt"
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
	fileRank   map[string]int

	symbols      map[string]*symbol
	all          []*symbol            // in order of creation
	arrays       map[string][]*symbol // the declared members of each indexed name
	functions    map[string]*function
	compartments []*symbol
	flows        []*flow
	lowering     []*formula // those under way, outermost first
	firstRate    ast.Pos    // the equation or flow that settled whether time is discrete

	// What only claims can see.
	claimSymbols     []ast.Parameter
	claimAssumptions []*ast.Expr
	unknown          map[string]bool // the names that claims and points use in vain
	points           map[string]bool // whether each point is free of errors

	evaluator        constant.Evaluator
	steps, depth     int
	compared         int             // pairs of names, in search of a slip
	searched         int             // nodes, likewise
	usesCircle       bool            // pi stands in an angle
	halted           bool            // a limit was passed
	doubtful         map[string]bool // names in statements that could not be read
	reported, warned map[ast.Pos]bool
	problems         source.Diagnostics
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
		model:     ast.Model{Files: files},
		fileRank:  map[string]int{},
		symbols:   map[string]*symbol{},
		arrays:    map[string][]*symbol{},
		functions: map[string]*function{},
		unknown:   map[string]bool{},
		doubtful:  map[string]bool{},
		warned:    map[ast.Pos]bool{},
		reported:  map[ast.Pos]bool{},
	}
	for i, file := range files {
		r.fileRank[file] = i - len(files) // flags, which have the rank 0, come last
	}
	r.evaluator.Lookup = r.lookupValue
	return r
}

// Model returns the model.
func (r *Resolver) Model() *ast.Model { return &r.model }

func (r *Resolver) comparePlaces(a, b ast.Pos) int {
	if a.File != b.File {
		return cmp.Compare(r.fileRank[a.File], r.fileRank[b.File])
	}
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// report keeps the first problem at each place, so that a loop does not repeat it.
func (r *Resolver) report(d *source.Diagnostic) term {
	if !r.halted && !r.reported[d.Pos] {
		r.reported[d.Pos] = true
		r.problems = append(r.problems, *d)
	}
	if !r.halted && len(r.reported) > grammar.MaxErrors {
		r.problems, r.halted = append(r.problems, *grammar.TooManyErrors(d.Pos)), true
	}
	return term{}
}

// reportAbout reports d unless it may only follow from an unreadable statement about the name.
func (r *Resolver) reportAbout(name string, d *source.Diagnostic) term {
	if r.doubtful[baseName(name)] {
		return term{}
	}
	return r.report(d)
}

func (r *Resolver) warn(d *source.Diagnostic) {
	if d.Warning = true; !r.warned[d.Pos] {
		r.warned[d.Pos] = true
		r.problems = append(r.problems, *d)
	}
}

func (r *Resolver) failed() bool {
	return len(r.reported) > 0
}

// takeProblems returns the problems in order, and makes ready for the next question.
func (r *Resolver) takeProblems() source.Diagnostics {
	problems := r.problems
	slices.SortStableFunc(problems, func(a, b source.Diagnostic) int { return r.comparePlaces(a.Pos, b.Pos) })
	r.problems = nil
	clear(r.reported)
	return problems
}

// where names another place, as seen from here.
func where(other, here ast.Pos) string {
	if other.File == here.File {
		return fmt.Sprintf("line %d", other.Line)
	}
	return fmt.Sprintf("%s:%d", other.File, other.Line)
}

// each calls visit for every readable statement of the kinds, once for each value of its indices.
func (r *Resolver) each(visit func(*grammar.Statement, scope), kinds ...grammar.Kind) {
	for i := range r.statements {
		if s := &r.statements[i]; s.Problem == nil && slices.Contains(kinds, s.Kind) {
			r.expand(s.Loops, scope{}, func(in scope) { visit(s, in) })
		}
	}
}

// lowerDynamics lowers everything that the model's behaviour depends on.
func (r *Resolver) lowerDynamics() {
	for _, c := range r.compartments {
		r.force(c.formula, inModel)
	}
	for _, c := range r.compartments {
		if c.initial != nil {
			r.force(c.initial, inModel)
		}
	}
	r.each(r.event, grammar.When, grammar.Every)
}

// lowerRest lowers the values and definitions that no rate needs, and what is said about infection.
func (r *Resolver) lowerRest() {
	r.each(r.infection, grammar.Infected, grammar.Infection)
	for _, s := range r.all {
		s.inDynamics = s.used || s.changed || s.kind == compartment
	}
	for _, s := range r.all {
		if s.kind == assigned {
			r.force(s.formula, inAside)
		}
	}
	for _, s := range r.all {
		if s.kind == valueless && !s.inModel && !s.changed {
			s.kind, s.besideWord = claimOnly, true
		}
	}
}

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

// collect fills in the model's lists.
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
	constants := slices.DeleteFunc(slices.Clone(r.all), func(s *symbol) bool { return !s.isParameter() && s.kind != claimOnly })
	slices.SortStableFunc(constants, func(a, b *symbol) int { return r.comparePlaces(a.first, b.first) })
	for _, s := range constants {
		p := ast.Parameter{Name: s.name, Range: s.bounds, Pos: s.first}
		if s.kind == assigned {
			p.Value, p.Pos = s.formula.result.expr, s.pos
		}
		if s.fixed {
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
