package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
)

// partial differentiates a written-out expression. The result counts as undefined where e is, and
// at its kinks.
func (s *Scope) partial(e *ast.Expr, x string) *ast.Expr {
	e = decide.Arithmetic(e)
	if !slices.Contains(s.defined, e) {
		s.defined = append(s.defined, e)
	}
	ast.Walk(e, func(node *ast.Expr) bool {
		s.Meter.Spend(300)
		for _, gap := range operator.Breaks(node) {
			if !diff.Diff(gap, x).IsInt(0) {
				s.defined = append(s.defined, ast.New(ast.OpDiv, ast.Int(1), gap))
			}
		}
		return true
	})
	return diff.Diff(e, x)
}

// mayJump reports whether e has a step that moves with the state or with time.
func (s *Scope) mayJump(e *ast.Expr) bool {
	jumps := false
	ast.Walk(e, func(node *ast.Expr) bool {
		if operator.Jumps(node.Op()) {
			jumps = jumps || ast.Has(node, ast.OpTime) || !s.Structure.IsConstant(node)
		}
		return !jumps
	})
	return jumps
}

// atPoint writes out e with the coordinates put in, but no values, and leaves one name standing.
func (s *Scope) atPoint(e *ast.Expr, kept string) *ast.Expr {
	inlined, known := map[string]*ast.Expr{}, map[string]*ast.Expr{}
	var at func(*ast.Expr) *ast.Expr
	at = func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(s.inlineExcept(e, kept, inlined), func(node *ast.Expr) *ast.Expr {
			name := node.Name()
			i := slices.IndexFunc(s.point.Coordinates, func(c ast.Definition) bool { return c.Name == name })
			switch {
			case node.Op() != ast.OpName || i < 0:
				return node
			case s.implicit[name]:
				return s.fail("%s is given in terms of itself, so it cannot be differentiated", name)
			case known[name] == nil:
				known[name] = at(s.words(s.point.Coordinates[i].Expr, map[*ast.Expr]*ast.Expr{}))
			}
			return known[name]
		})
	}
	return at(e)
}

// rate returns that of a compartment or a definition.
func (s *Scope) rate(name string) *ast.Expr {
	if i, ok := s.Structure.Index(name); ok {
		return s.rates[i]
	}
	return s.drift(ast.Name(name))
}

// drift returns the rate of e along solutions, or in discrete time its change in one step.
func (s *Scope) drift(e *ast.Expr) *ast.Expr {
	e = s.inline(s.summed(s.inline(e)))
	if ast.Has(e, ast.OpDelay) {
		return s.fail("the rate of a delayed value is not known")
	}
	if s.Model.Discrete {
		return ast.Sub(s.later(e, true), e)
	}
	if s.mayJump(e) {
		return s.fail("what can jump has no rate")
	}
	sum := s.partial(e, "t")
	names := ast.Names(e)
	for i, c := range s.Model.Compartments {
		if slices.Contains(names, c.Name) {
			sum = ast.Add(sum, ast.Mul(s.partial(e, c.Name), s.inline(s.rates[i])))
		}
	}
	return sum
}

// later returns e at t + 1, with the compartments moved on if step is set.
func (s *Scope) later(e *ast.Expr, step bool) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if i, ok := s.Structure.Index(node.Name()); ok && step && node.Op() == ast.OpName {
			return s.inline(s.rates[i])
		} else if node.Op() == ast.OpTime {
			return ast.Add(node, ast.Int(1))
		}
		return node
	})
}

func (s *Scope) residuals() []*ast.Expr {
	if len(s.coordinates) == 0 {
		s.fail("solution needs a point that gives the compartments as functions of t")
	}
	residuals := make([]*ast.Expr, len(s.rates))
	for i, c := range s.Model.Compartments {
		if !s.Gives(c.Name) {
			continue
		}
		path := s.atPoint(ast.Name(c.Name), "")
		switch {
		case s.Model.Discrete:
			residuals[i] = ast.Sub(s.later(path, true), s.inline(s.rates[i]))
		case s.mayJump(path):
			s.fail("%s may jump, which a derivative does not show", c.Name)
		default:
			residuals[i] = ast.Sub(s.along(path), s.inline(s.rates[i]))
		}
	}
	return residuals
}

// along returns the rate of a coordinate. The compartments that the point leaves free follow their
// own equations.
func (s *Scope) along(path *ast.Expr) *ast.Expr {
	if s.Structure.IsConstant(path) {
		return s.partial(path, "t")
	}
	return s.drift(path)
}
