package sbml

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// This file is the last stage of reading. It words the symbols, flows and events as statements of the model language,
// and sorts them into the sections of a file.

// layOut writes the translation: what happens first, then the numbers.
func (r *reader) layOut() {
	dynamics, events := r.dynamics(), r.eventLines()
	var definitions, parameters, initial []line
	for _, s := range r.kept() {
		value := s.formula()
		switch {
		case s.isState():
			initial = append(initial, r.initialLines(s)...)
		case value == nil:
			parameters = append(parameters, line{s.element, "", s.name + " has no value in the SBML file"})
			// Without a value, each of these would be read as the language's own.
			if slices.Contains([]string{"pi", "true", "false", "dt"}, s.name) {
				r.refuse(s.element, "a constant called %s that has no value", s.name)
			}
		default:
			assignment := line{s.origin(), s.name + " = " + r.spell(s.element, value), s.description()}
			if isNumeric(value) && !ast.Has(value, ast.OpTime) && !ast.Has(value, ast.OpDelay) {
				parameters = append(parameters, assignment)
			} else {
				definitions = append(definitions, assignment)
			}
		}
	}
	r.output.section("", r.heading())
	r.output.section("", dynamics)
	r.output.section("Definitions", definitions)
	r.output.section("Parameters", parameters)
	r.output.section("Initial values", initial)
	r.output.section("Events", events)
	r.output.section("", r.statements())
}

// initialLines gives a state its initial value, if it has one. One that starts below zero is assumed to have either
// sign, unless the file has epic's annotation, which holds the assumptions itself.
func (r *reader) initialLines(s *symbol) []line {
	value := s.formula()
	if value == nil {
		return nil
	}
	lines := []line{{s.origin(), s.name + "(0) = " + r.spell(s.element, value), s.label}}
	if value.Op() == ast.OpNeg && r.annotation() == nil {
		lines = append(lines, line{s.element, "assume " + s.name + " real", ""})
	}
	return lines
}

// formula returns what stands right of the symbol's "=", or nil.
func (s *symbol) formula() *ast.Expr {
	if s.rule != nil {
		return s.rule
	}
	return s.start
}

// origin returns the element that holds the symbol's formula.
func (s *symbol) origin() *element {
	if s.assigned != nil {
		return s.assigned
	}
	return s.element
}

// description returns the comment beside the symbol's value.
func (s *symbol) description() string {
	if s.is("compartment") {
		return strings.TrimSuffix("size of a compartment: "+s.label, ": ")
	}
	return s.label
}

// kept returns the symbols that are written: the optional ones only if a formula uses them.
func (r *reader) kept() []*symbol {
	used := map[*symbol]bool{}
	var use func(*ast.Expr)
	use = func(e *ast.Expr) {
		if e == nil {
			return
		}
		for _, name := range ast.Names(e) {
			if s := r.byName[name]; !used[s] {
				used[s] = true
				if s.optional {
					use(s.formula())
				}
			}
		}
	}
	for _, s := range r.symbols {
		use(s.rate)
		if !s.optional || s.isState() || s.setByEvent {
			use(s.ref())
			use(s.formula())
		}
	}
	for _, reaction := range r.reactions {
		for _, f := range reaction.flows {
			use(f.rate)
		}
	}
	for _, e := range r.events {
		use(e.trigger)
		for _, set := range e.settings {
			use(set.value)
		}
	}
	var kept []*symbol
	for _, s := range r.symbols {
		if used[s] {
			kept = append(kept, s)
		}
	}
	return kept
}

// dynamics returns the flows in the file's order, with each equation before the first flow of a species that is
// declared after it. That keeps the order of the states close to that of their declarations.
func (r *reader) dynamics() []line {
	var lines []line
	place := map[*symbol]int{nil: -1}
	for i, s := range r.symbols {
		place[s] = i
	}
	next := 0
	equationsUpTo := func(end int) {
		for ; next < end; next++ {
			switch s := r.symbols[next]; {
			case s.rate != nil:
				lines = append(lines, line{s.rateRule, "d" + s.name + "/dt = " + r.spell(s.element, s.rate), ""})
			case s.keptAsState && !s.reacts:
				lines = append(lines, line{s.element, "d" + s.name + "/dt = 0", "only events change it"})
			}
		}
	}
	for _, reaction := range r.reactions {
		for _, f := range reaction.flows {
			equationsUpTo(max(place[f.from], place[f.to]))
			statement := f.arrow() + " : " + r.spell(reaction.symbol.element, f.rate)
			lines = append(lines, line{reaction.symbol.element, statement, reaction.title()})
		}
	}
	equationsUpTo(len(r.symbols))
	if lines == nil {
		clock := r.names.fresh("clock")
		const why = "a model needs a compartment, and the SBML file has nothing with a rate"
		return []line{{r.model, "d" + clock + "/dt = 1; " + clock + "(0) = 0", why}}
	}
	return lines
}

// arrow returns the part of a flow before its colon.
func (f *flow) arrow() string {
	arrow := "->"
	if f.from != nil {
		arrow = f.from.name + " " + arrow
	}
	if f.to != nil {
		arrow += " " + f.to.name
	}
	return arrow
}

// title returns the reaction's name in words, or else its id, unless that says no more than its flows.
func (x *reaction) title() string {
	title := x.symbol.label
	if title == "" {
		title = x.symbol.name
	}
	if len(x.flows) == 1 && strings.ReplaceAll(title, "_to_", " -> ") == x.flows[0].arrow() {
		return ""
	}
	return title
}

// eventLines returns a "when" statement for each event.
func (r *reader) eventLines() []line {
	var lines []line
	for _, e := range r.events {
		var settings []string
		for _, set := range e.settings {
			settings = append(settings, set.target.name+" = "+r.spell(e.element, set.value))
		}
		title := e.element.attr("name")
		if title == "" {
			title = e.element.attr("id")
		}
		statement := "when " + r.spell(e.element, e.trigger) + ": " + strings.Join(settings, ", ")
		lines = append(lines, line{e.element, statement, title})
	}
	return lines
}

// spell returns e in the model language.
func (r *reader) spell(at *element, e *ast.Expr) string {
	if !r.countWork(at, e) {
		return ""
	}
	if r.byName["true"] != nil || r.byName["false"] != nil {
		e = ast.Rewrite(e, withoutTruthWords)
	}
	return grammar.Spell(e, r.byName["pi"] != nil)
}

// withoutTruthWords writes true as 0 = 0 and false as 0 != 0, for a model that has taken those names.
func withoutTruthWords(e *ast.Expr) *ast.Expr {
	switch e.Op() {
	case ast.OpTrue:
		return ast.New(ast.OpEq, ast.Int(0), ast.Int(0))
	case ast.OpFalse:
		return ast.New(ast.OpNe, ast.Int(0), ast.Int(0))
	}
	return e
}
