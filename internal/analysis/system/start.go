package system

import (
	"slices"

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

// Started reports whether the model gives any initial value. Those that it leaves out are then 0.
func (s *System) Started() bool {
	return slices.ContainsFunc(s.Model.Compartments, func(c ast.Compartment) bool { return c.Initial != nil })
}

// PlainReader returns a Reader that abbreviates nothing, and that reads initial values as symbols if
// the model gives none. The point may also hold parameters.
func (s *System) PlainReader(at Point) *field.Reader {
	r := s.Reader(at)
	r.Sum = nil
	if leaf := r.Leaf; !s.Started() {
		r.Leaf = func(e *ast.Expr) (poly.Frac, error) {
			if i, ok := s.Index(e.Name()); ok && e.Op() == ast.OpInitial {
				return s.InitialSymbol(i), nil
			}
			return leaf(e)
		}
	}
	return r
}

// Start returns the initial values as r reads them.
func (s *System) Start(r *field.Reader) ([]poly.Frac, error) {
	start := make([]poly.Frac, len(s.States))
	for i, c := range s.Model.Compartments {
		var err error
		if start[i], err = r.Read(ast.Named(ast.OpInitial, c.Name)); err != nil {
			return nil, err
		}
	}
	return start, nil
}
