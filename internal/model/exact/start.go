package exact

// Solutions in time and final sizes depend on where the model starts. This file reads the initial
// values, as the model gives them or as symbols such as S(0).

import (
	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// InitialSymbol returns a symbol that is written X(0), for compartment i.
func (s *System) InitialSymbol(i int) poly.Frac {
	c := s.Model.Compartments[i]
	initial := ast.Named(ast.OpInitial, c.Name)
	v, ok := s.Field.Lookup(initial.String())
	if !ok {
		v = s.Field.Declare(field.Symbol{Expr: initial, Range: c.Range})
		s.Field.AlsoName(v, initial.String())
	}
	return field.Of(v)
}

// PlainReader returns a Reader that abbreviates nothing, and that reads initial values as symbols if
// the model gives none. The point may also hold parameters.
func (s *System) PlainReader(at Point) *field.Reader {
	r := s.Reader(at)
	r.Sum = nil
	if s.Model.HasInitialValues() {
		return r
	}
	otherLeaf := r.Leaf
	r.Leaf = func(e *ast.Expr) (poly.Frac, error) {
		if i, ok := s.Index(e.Name()); ok && e.Op() == ast.OpInitial {
			return s.InitialSymbol(i), nil
		}
		return otherLeaf(e)
	}
	return r
}

// Start returns the initial values as r reads them.
func (s *System) Start(r *field.Reader) ([]poly.Frac, error) {
	start := make([]poly.Frac, len(s.States))
	for i, c := range s.Model.Compartments {
		x, err := r.Read(ast.Named(ast.OpInitial, c.Name))
		if err != nil {
			return nil, err
		}
		start[i] = x
	}
	return start, nil
}
