package exact

// A switch is a use of min, max, abs or if that depends on the compartments. On each side of it the rates
// are smooth, so each side is solved as a system of its own, and its equilibria count where they lie on
// that side.

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/prove"
)

// maxSwitches is the most switches for which every combination is solved, since each doubles the work.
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

// innermostSwitch returns a switch of the changes that has no other in its arguments, or nil if there is
// none. One that the parameters alone decide does not count.
func (s *System) innermostSwitch() *ast.Expr {
	var found *ast.Expr
	var visit func(*ast.Expr) bool
	seen := map[string]bool{}
	visit = func(node *ast.Expr) bool {
		if s.isSwitch(node) && (found == nil || hasNode(found, node)) {
			found = node
		}
		if node.Op() != ast.OpName {
			return true
		}
		if definition := s.definitions[node.Name()]; definition != nil && !seen[node.Name()] {
			seen[node.Name()] = true
			ast.Walk(definition, visit)
		}
		return false // a name has no arguments
	}
	for i := range s.terms {
		ast.Walk(s.Change(i), visit)
	}
	return found
}

func (s *System) isSwitch(node *ast.Expr) bool {
	if !operator.HasBranches(node.Op()) || s.IsConstant(node) {
		return false
	}
	return node.Op() != ast.OpIf || !s.IsConstant(node.Arg(0))
}

func hasNode(whole, part *ast.Expr) bool {
	return ast.Contains(whole, func(node *ast.Expr) bool { return node == part })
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
	piece.jacobian = nil
	piece.definitions = maps.Clone(s.definitions)
	piece.terms = make([][]structure.Term, len(s.terms))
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
