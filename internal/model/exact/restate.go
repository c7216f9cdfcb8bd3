package exact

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
	restated := *s
	restated.Structure, restated.jacobian, restated.outflows = &own, nil, nil
	own.Conserved, restated.Totals, restated.constants = nil, nil, maps.Clone(s.constants)
	for k, c := range s.Conserved {
		if slices.ContainsFunc(c.Members(), own.IsCounter) {
			delete(restated.constants, c.Name)
			continue
		}
		own.Conserved, restated.Totals = append(own.Conserved, c), append(restated.Totals, s.Totals[k])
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
	diluted.jacobian, diluted.terms = nil, slices.Clone(s.terms)
	for i, c := range s.Model.Compartments {
		loss := structure.Term{Expr: ast.Mul(s.Field.Write(rate), ast.Name(c.Name)), Negative: true}
		diluted.terms[i] = append(slices.Clip(s.terms[i]), loss)
	}
	return &diluted
}
