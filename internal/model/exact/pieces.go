package exact

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/prove"
)

// maxSwitches is the most uses of min, max, abs and if for which every combination is solved.
const maxSwitches = 3

// Pieces splits a system with min, max, abs or if into smooth ones, whose regions do not overlap.
// A system without switches, or with too many, is its own only piece.
func (s *System) Pieces() []*System {
	pieces := []*System{s}
	for depth := 0; ; depth++ {
		var next []*System
		for _, piece := range pieces {
			node := piece.innermostSwitch()
			if node == nil {
				next = append(next, piece)
				continue
			}
			condition, then, otherwise := sides(node)
			if condition == nil || depth == maxSwitches {
				return []*System{s}
			}
			opposite := field.SignsFor(condition.Op()).Not().Compare(condition.Arg(0), condition.Arg(1))
			next = append(next, piece.where(condition, node, then), piece.where(opposite, node, otherwise))
		}
		if len(next) == len(pieces) {
			return pieces
		}
		pieces = next
	}
}

func (s *System) innermostSwitch() *ast.Expr {
	var found *ast.Expr
	var visit func(*ast.Expr) bool
	seen := map[string]bool{}
	visit = func(node *ast.Expr) bool {
		switch {
		case operator.HasBranches(node.Op()):
			if !s.IsConstant(node) && (node.Op() != ast.OpIf || !s.IsConstant(node.Arg(0))) && (found == nil || holds(found, node)) {
				found = node
			}
		case node.Op() == ast.OpName:
			if def := s.definitions[node.Name()]; def != nil && !seen[node.Name()] {
				seen[node.Name()] = true
				ast.Walk(def, visit)
			}
		}
		return true
	}
	for i := range s.terms {
		ast.Walk(s.Change(i), visit)
	}
	return found
}

func holds(whole, part *ast.Expr) bool {
	found := false
	ast.Walk(whole, func(node *ast.Expr) bool {
		found = found || node == part
		return !found
	})
	return found
}

// sides writes a switch as if(condition, then, otherwise). The condition is nil unless it is one inequality.
func sides(node *ast.Expr) (condition, then, otherwise *ast.Expr) {
	condition, then, otherwise = operator.Branches(node)
	if condition == nil {
		return nil, nil, nil
	}
	if op := condition.Op(); !op.IsComparison() || op == ast.OpEq || op == ast.OpNe {
		return nil, nil, nil
	}
	return condition, then, otherwise
}

// where returns the piece in which the condition holds, and so a switch has the given value.
func (s *System) where(condition, node, value *ast.Expr) *System {
	replace := func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(e, func(part *ast.Expr) *ast.Expr {
			if part.Op() == node.Op() && ast.Equal(part, node) {
				return value
			}
			return part
		})
	}
	piece := *s
	piece.jacobian, piece.definitions, piece.terms = nil, maps.Clone(s.definitions), make([][]structure.Term, len(s.terms))
	piece.Region = append(slices.Clip(s.Region), condition)
	for name, def := range piece.definitions {
		piece.definitions[name] = replace(def)
	}
	for i, terms := range s.terms {
		for _, t := range terms {
			piece.terms[i] = append(piece.terms[i], structure.Term{Expr: replace(t.Expr), Negative: t.Negative})
		}
	}
	return &piece
}

// RegionAt returns the conditions that a point lies in the system's Region, one for each of those.
// It returns false if one is not defined there.
func (s *System) RegionAt(at Point) ([]prove.Atom, bool) {
	var atoms []prove.Atom
	r := s.Reader(at)
	for _, condition := range s.Region {
		atoms = append(atoms, s.Atoms(r, condition)...)
	}
	return atoms, len(atoms) == len(s.Region)
}
