package resolve

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// This file tells a model from the working of a derivation, such as a1 = mu + gamma, that is written beside it.

// Undefined returns the names that have no meaning, and that only the derivation and its
// definitions use. It knows those of the claims once Derivation has run.
func (r *Resolver) Undefined() []string {
	names := maps.Clone(r.unknown)
	for _, s := range r.all {
		if !s.hasMeaning() {
			names[s.name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// Takes reports whether the files give a name a meaning.
func (r *Resolver) Takes(name string) bool {
	if s := r.symbols[name]; s != nil && s.hasMeaning() {
		return true
	}
	_, isPoint := r.points[name]
	return r.arrays[name] != nil || r.functions[name] != nil || isPoint
}

// hasMeaning reports whether s is declared, is needed by the model's behaviour, or has an assumption.
func (s *symbol) hasMeaning() bool { return s.formula != nil || s.inDynamics || s.assumed }

// WithoutWorking returns the model without the author's working: what no rate needs and stands in
// a file of claims without equations, or rests on a name that is undefined.
func (r *Resolver) WithoutWorking() *ast.Model {
	hasClaims, hasRates := map[string]bool{}, map[string]bool{}
	for i, s := range r.statements {
		hasClaims[s.Pos.File] = hasClaims[s.Pos.File] || s.Kind == grammar.Claim || s.Kind == grammar.Point
		hasRates[s.Pos.File] = hasRates[s.Pos.File] || stageOf(&r.statements[i]) == rates
	}
	dropped := map[string]bool{}
	restsOnDropped := func(e *ast.Expr) bool {
		return slices.ContainsFunc(ast.Names(e), func(name string) bool { return dropped[name] })
	}
	isWorking := func(name string, pos ast.Pos) bool {
		s := r.symbols[name]
		isInFileOfClaims := hasClaims[pos.File] && !hasRates[pos.File]
		return !s.hasMeaning() || isInFileOfClaims && !s.inDynamics
	}
	m := r.model
	m.Parameters = slices.DeleteFunc(slices.Clone(m.Parameters), func(p ast.Parameter) bool {
		dropped[p.Name] = isWorking(p.Name, p.Pos)
		return dropped[p.Name]
	})
	m.Definitions = nil
	for _, d := range r.model.Definitions {
		dropped[d.Name] = isWorking(d.Name, d.Pos) || restsOnDropped(d.Expr)
		if !dropped[d.Name] {
			m.Definitions = append(m.Definitions, d)
		}
	}
	m.Assumptions = slices.DeleteFunc(slices.Clone(m.Assumptions), restsOnDropped)
	return &m
}
