package resolve

import (
	"strings"

	"epic/ast"
	"epic/internal/dsl/source"
)

// This file has the table of symbols, which is flat: only indices and arguments have a scope. A symbol is created
// where its name is first met, as a parameter without a value, and a declaration then gives it another kind.

// A kind says how a name came into the model.
type kind uint8

const (
	valueless kind = iota // a parameter that is only used
	assigned              // a parameter with a value, or a definition
	compartment
	claimOnly // has an assume, and no part in the model
)

// A symbol is what is known of one name. Each member of an indexed name, such as S[2], has its own.
type symbol struct {
	name    string
	kind    kind
	pos     ast.Pos  // of its declaration
	first   ast.Pos  // of its first appearance
	formula *formula // its value, definition or rate; nil if it is not declared
	initial *formula // a compartment's initial value, or nil

	used                   bool // some expression names it
	inDynamics             bool // the model's behaviour depends on it
	assumed                bool // an assume names it
	inModel                bool // something uses it besides definitions that only claims can read, as 1 - 1/R0
	onlyInClaimDefinitions bool // only such definitions do
	onlySet                bool // a --set declares it, and no file does
	changed                bool // an event changes it
	structural             bool // its value went into an index or the bound of a loop
	infected               bool // an "infected" lists it
	raised                 bool // it is called e and is raised to a power, so it may be meant as exp

	bounds ast.Range
	real   bool // an assume says that it has any sign
}

// isParameter reports whether s has no value, or one that holds only numbers. Its formula must have been lowered.
func (s *symbol) isParameter() bool {
	return s.kind == valueless || s.kind == assigned && s.formula.result.uses == 0
}

// isDefinition reports whether s is given in terms of other names or of t.
func (s *symbol) isDefinition() bool { return s.kind == assigned && !s.isParameter() }

// A flow is an arrow. from or to is "" for outside the model.
type flow struct {
	from, to string
	rate     *formula
	pos      ast.Pos
}

// baseName returns the S of S[2].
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
		r.all = append(r.all, s)
		if len(r.all) > MaxNames {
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

// hasName reports whether the model has a symbol or an indexed set of that name.
func (r *Resolver) hasName(name string) bool { return r.symbols[name] != nil || r.arrays[name] != nil }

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

// isState reports whether a name is a compartment, an indexed set of them, or defined by them.
func (r *Resolver) isState(name string) bool {
	s := r.symbols[name]
	if members := r.arrays[name]; s == nil && members != nil {
		s = members[0]
	}
	if s == nil {
		return false
	}
	return s.kind == compartment || s.kind == assigned && s.formula.result.uses&usesState != 0
}

// isCompartment reports whether t is the name of a compartment.
func (r *Resolver) isCompartment(t term) bool {
	if !t.ok() || t.expr.Op() != ast.OpName {
		return false
	}
	s := r.symbols[t.expr.Name()]
	return s != nil && s.kind == compartment
}

// valueFormula returns the formula of a parameter's value or of a compartment's initial value, if there is one.
func (s *symbol) valueFormula() *formula {
	if s.kind == compartment {
		return s.initial
	}
	return s.formula
}
