package sbml

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// layOut writes the translation: what happens first, then the numbers.
func (r *reader) layOut() {
	dynamics, events := r.dynamics(), r.eventLines()
	var definitions, parameters, initial []line
	for _, s := range r.kept() {
		switch value := s.formula(); {
		case s.isState():
			if value != nil {
				initial = append(initial, line{s.origin(), s.name + "(0) = " + r.spelled(s.element, value), s.label})
			}
			if value != nil && value.Op() == ast.OpNeg && r.annotation() == nil {
				initial = append(initial, line{s.element, "assume " + s.name + " real", ""})
			}
		case value == nil:
			parameters = append(parameters, line{s.element, "", s.name + " has no value in the SBML file"})
			if slices.Contains([]string{"pi", "true", "false", "dt"}, s.name) { // each would be read as the language's own
				r.refuse(s.element, "a constant called %s that has no value", s.name)
			}
		case isNumeric(value) && !ast.Has(value, ast.OpTime) && !ast.Has(value, ast.OpDelay):
			parameters = append(parameters, line{s.origin(), s.name + " = " + r.spelled(s.element, value), s.description()})
		default:
			definitions = append(definitions, line{s.origin(), s.name + " = " + r.spelled(s.element, value), s.description()})
		}
	}
	r.page.section("", r.heading())
	r.page.section("", dynamics)
	r.page.section("Definitions", definitions)
	r.page.section("Parameters", parameters)
	r.page.section("Initial values", initial)
	r.page.section("Events", events)
	r.page.section("", r.statements())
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
				if used[s] = true; s.optional {
					use(s.formula())
				}
			}
		}
	}
	for _, s := range r.symbols {
		if use(s.rate); !s.optional || s.isState() || s.jumps {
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

// dynamics returns the flows in the file's order, with each equation before
// the first flow of a species that is declared after it.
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
				lines = append(lines, line{s.rateRule, "d" + s.name + "/dt = " + r.spelled(s.element, s.rate), ""})
			case s.held && !s.reacts:
				lines = append(lines, line{s.element, "d" + s.name + "/dt = 0", "only events change it"})
			}
		}
	}
	for _, reaction := range r.reactions {
		for _, f := range reaction.flows {
			equationsUpTo(max(place[f.from], place[f.to]))
			lines = append(lines, line{reaction.element, f.arrow() + " : " + r.spelled(reaction.element, f.rate), reaction.title()})
		}
	}
	equationsUpTo(len(r.symbols))
	if lines == nil {
		clock := r.names.fresh("clock")
		return []line{{r.model, "d" + clock + "/dt = 1; " + clock + "(0) = 0", "a model needs a compartment, and the SBML file has nothing with a rate"}}
	}
	return lines
}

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
	title := x.label
	if title == "" {
		title = x.name
	}
	if len(x.flows) == 1 && strings.ReplaceAll(title, "_to_", " -> ") == x.flows[0].arrow() {
		return ""
	}
	return title
}

func (r *reader) eventLines() []line {
	var lines []line
	for _, e := range r.events {
		var settings []string
		for _, set := range e.settings {
			settings = append(settings, set.target.name+" = "+r.spelled(e.element, set.value))
		}
		title := e.element.attr("name")
		if title == "" {
			title = e.element.attr("id")
		}
		lines = append(lines, line{e.element, "when " + r.spelled(e.element, e.trigger) + ": " + strings.Join(settings, ", "), title})
	}
	return lines
}

// spelled returns e in the model language.
func (r *reader) spelled(at *element, e *ast.Expr) string {
	if !r.spend(at, e) {
		return ""
	}
	if r.byName["true"] != nil || r.byName["false"] != nil {
		e = ast.Rewrite(e, withoutTruthWords)
	}
	return grammar.Spell(e, r.byName["pi"] != nil)
}

func withoutTruthWords(e *ast.Expr) *ast.Expr {
	switch e.Op() {
	case ast.OpTrue:
		return ast.New(ast.OpEq, ast.Int(0), ast.Int(0))
	case ast.OpFalse:
		return ast.New(ast.OpNe, ast.Int(0), ast.Int(0))
	}
	return e
}
