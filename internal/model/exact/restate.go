package exact

// R0 is sometimes taken in a variant of the model. This file makes such variants within the same field,
// so that their formulas can be compared with those of the model itself.

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/poly"
)

// Restate returns the system of another structure with the same compartments and parameters, such as
// the one without the terms that are zero, with its expressions rewritten. It has the field and the
// symbols of s. So that its formulas hold no new total, it knows only the sums that s conserves.
func (s *System) Restate(st *structure.Structure, rewrite func(*ast.Expr) *ast.Expr) *System {
	own := *st
	own.Conserved = nil
	restated := *s
	restated.Structure = &own
	restated.Totals, restated.jacobian, restated.outflows = nil, nil, nil
	restated.totals = maps.Clone(s.totals)
	for k, c := range s.Conserved {
		if slices.ContainsFunc(c.Members(), own.IsCounter) {
			delete(restated.totals, c.Name)
			continue
		}
		own.Conserved = append(own.Conserved, c)
		restated.Totals = append(restated.Totals, s.Totals[k])
	}
	restated.fold = func(e *ast.Expr) *ast.Expr { return rewrite(s.fold(e)) }
	restated.definitions = map[string]*ast.Expr{}
	for _, d := range own.Model.Definitions {
		restated.definitions[d.Name] = restated.fold(d.Expr)
	}
	restated.gatherOutflows()
	return &restated
}

// Diluted returns the system in which every compartment also loses the given rate per head. If the
// population grows at that rate, it is the system of the proportions.
func (s *System) Diluted(rate poly.Frac) *System {
	diluted := *s
	diluted.jacobian = nil
	diluted.terms = slices.Clone(s.terms)
	for i, c := range s.Model.Compartments {
		loss := structure.Term{Expr: ast.Mul(s.Field.Write(rate), ast.Name(c.Name)), Negative: true}
		diluted.terms[i] = append(slices.Clip(s.terms[i]), loss)
	}
	return &diluted
}
