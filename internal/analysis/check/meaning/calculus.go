package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/model/structure"
	"epic/symbolic"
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
		for _, gap := range kinks(node) {
			if !symbolic.Diff(gap, x).IsInt(0) {
				s.defined = append(s.defined, ast.New(ast.OpDiv, ast.Int(1), gap))
			}
		}
		return true
	})
	return symbolic.Diff(e, x)
}

// kinks returns what is zero where a node switches.
func kinks(node *ast.Expr) []*ast.Expr {
	var gaps []*ast.Expr
	fraction := func(x *ast.Expr) *ast.Expr { return ast.Sub(x, ast.New(ast.OpFloor, x)) }
	switch op := node.Op(); {
	case op == ast.OpAbs:
		return node.Args()
	case op == ast.OpFloor || op == ast.OpCeil:
		return []*ast.Expr{fraction(node.Arg(0))}
	case op == ast.OpMod:
		return []*ast.Expr{fraction(ast.Div(node.Arg(0), node.Arg(1)))}
	case op == ast.OpMin || op == ast.OpMax:
		for i := 1; i < len(node.Args()); i++ {
			rest := node.Arg(i)
			if i < len(node.Args())-1 {
				rest = ast.New(op, node.Args()[i:]...)
			}
			gaps = append(gaps, ast.Sub(node.Arg(i-1), rest))
		}
	case op.IsComparison():
		return []*ast.Expr{ast.Sub(node.Arg(0), node.Arg(1))}
	}
	return gaps
}

// mayJump reports whether e has a step that moves with the state or with time.
func (s *Scope) mayJump(e *ast.Expr) bool {
	jumps := false
	ast.Walk(e, func(node *ast.Expr) bool {
		if op := node.Op(); op == ast.OpFloor || op == ast.OpCeil || op == ast.OpMod || op.IsComparison() {
			jumps = jumps || ast.Has(node, ast.OpTime) || !s.Structure.IsConstant(node)
		}
		return !jumps
	})
	return jumps
}

// diff returns the partial derivative of e. By a parameter or by t, and with follow set, the
// compartments move as the point says.
func (s *Scope) diff(e, by *ast.Expr, follow bool) *ast.Expr {
	x := by.Name()
	if by.Op() == ast.OpTime {
		x = "t"
	}
	if _, isCompartment := s.Structure.Index(x); isCompartment {
		return s.partial(s.inline(e), x)
	}
	if follow && (s.Structure.IsConstant(by) || s.isTotal(x)) {
		return s.partial(s.atPoint(e, x), x)
	}
	return s.partial(s.inlineExcept(e, x, map[string]*ast.Expr{}), x)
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

func (s *Scope) fullJacobian() decide.Matrix {
	if s.Structure.Delayed {
		s.caution("delayed values count as present ones in the Jacobian")
	}
	if s.jacobian != nil {
		return s.jacobian
	}
	jacobian := make(decide.Matrix, len(s.rates))
	for i, rate := range s.rates {
		s.Meter.Hold(len(s.rates)*len(s.rates), 256)
		rate = structure.WithoutDelays(s.inline(rate))
		jacobian[i] = slices.Repeat([]*ast.Expr{ast.Int(0)}, len(s.rates))
		for _, j := range s.Structure.Uses(rate) {
			jacobian[i][j] = s.partial(rate, s.Model.Compartments[j].Name)
		}
	}
	s.jacobian = jacobian
	return jacobian
}

// linearisation returns the Jacobian whose eigenvalues matter. If reduced, it is that of the
// compartments which the conserved sums leave independent.
func (s *Scope) linearisation(reduced bool) decide.Matrix {
	if s.Structure.Delayed {
		s.fail("with a delay, stability rests on the roots of a transcendental equation, for which there is no exact test")
	}
	full := s.fullJacobian()
	if !reduced || len(s.Structure.Kept()) == len(full) {
		return full
	}
	s.noteCounters()
	sys, kept := s.System(), s.Structure.Kept()
	removed := sys.Removed()
	m := make(decide.Matrix, len(kept))
	for a, i := range kept {
		for _, j := range kept {
			entry := full[i][j]
			for _, c := range sys.Conserved {
				slope, _ := sys.Field.FracDerivative(removed[sys.States[c.Removed]], sys.States[j]).Rat()
				entry = ast.Add(entry, ast.Mul(full[i][c.Removed], ast.Number(slope)))
			}
			m[a] = append(m[a], entry)
		}
	}
	return m
}

// Jacobian returns, spelled out, that of the full system or the one without the conserved sums.
func (s *Scope) Jacobian(reduced bool) decide.Matrix {
	m := s.fullJacobian()
	if reduced {
		m = s.linearisation(true)
	}
	placed := make(decide.Matrix, len(m))
	for i, row := range m {
		placed[i] = s.placeAll(row)
	}
	return placed
}

// Freeze marks a part of an expression for Frozen.
func Freeze(e *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, "frozen", e) }

// Frozen returns, spelled out, the derivative by x of an expression of the model, with the marked
// parts and the named definition taken for constants. It is how a slip would have gone.
func (s *Scope) Frozen(e *ast.Expr, x, definition string) *ast.Expr {
	thaw := map[string]*ast.Expr{definition: s.inline(s.summed(ast.Name(definition)))}
	e = ast.Rewrite(structure.WithoutDelays(s.summed(e)), func(node *ast.Expr) *ast.Expr {
		if !decide.IsWord(node, "frozen") {
			return node
		}
		thaw["frozen part"] = s.inline(node.Arg(0))
		return ast.Name("frozen part")
	})
	return s.place(ast.Substitute(symbolic.Diff(s.inlineExcept(e, definition, map[string]*ast.Expr{}), x), thaw))
}

// IsRegular returns, spelled out, the condition that the Jacobian of the changes can be inverted.
func (s *Scope) IsRegular() *ast.Expr {
	var uncounted decide.Matrix
	for i, row := range s.Jacobian(false) {
		if s.Structure.IsCounter(i) {
			continue
		}
		var entries []*ast.Expr
		for j, entry := range row {
			if !s.Structure.IsCounter(j) {
				entries = append(entries, entry)
			}
		}
		uncounted = append(uncounted, entries)
	}
	k := decide.Coefficients(uncounted)
	value := k[0]
	for i := 1; i < len(k) && s.Model.Discrete; i++ {
		value = ast.Add(value, k[i])
	}
	return ast.New(ast.OpNe, value, ast.Int(0))
}
