package decide

// This file answers questions by algebra alone. Nothing here searches, so it is quick to say no.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// IsIdentity reports whether the goal of p holds without a look at Given, and is defined for all but
// special values.
func IsIdentity(meter *budget.Meter, p Problem) bool {
	p.Given, p.Defined = ast.And(), nil
	s := newSolver(meter, p.trimmed())
	c := s.withNamedSums()
	if c == nil {
		c = s.newCompiler(nil)
	}
	holds := every(ast.Conjuncts(p.Goal), func(e *ast.Expr) bool { return c.condition(e) == always })
	return holds && c.whereReal(p.Goal) == always
}

// FollowsByAlgebra reports whether the goal of p is equations that are identities once those of Given are solved.
func FollowsByAlgebra(meter *budget.Meter, p Problem) bool {
	regions := newSolver(meter, p.trimmed()).newCompiler(nil).givenRegions()
	return len(regions) > 0 && every(regions, func(r *region) bool {
		return every(ast.Conjuncts(p.Goal), r.compiler.isIdentity)
	})
}

func (c *compiler) isIdentity(e *ast.Expr) bool {
	if e.Op() != ast.OpEq {
		return e.Op() == ast.OpTrue
	}
	if gap, ok := c.readOnePiece(difference(e)); ok {
		return gap.IsZero()
	}
	return c.condition(e) == always
}

// Solved returns what the equations of Given say that some variables are, in terms of the others.
// It returns false if other equations remain, or if there are several solutions.
func Solved(meter *budget.Meter, p Problem) (values map[string]*ast.Expr, complete bool) {
	p.Goal, p.Defined = p.Given, nil
	s := newSolver(meter, p.trimmed())
	regions := s.newCompiler(nil).givenRegions()
	if len(regions) != 1 {
		return nil, len(regions) == 0
	}
	c := regions[0].compiler
	values, complete = map[string]*ast.Expr{}, true
	regions[0].given.visitAtoms(func(a *formula) { complete = complete && !a.isEquation() })
	for _, v := range s.problem.Variables {
		if c.bound[v.Name] != nil {
			x, ok := c.read(ast.Name(v.Name))
			values[v.Name] = s.expr(x)
			complete = complete && ok
		}
	}
	return values, complete
}

// Vanishing returns the condition on the other variables that e is zero for all values of the states,
// which is that each of its coefficients is. It returns false unless e is a quotient of polynomials in them.
func Vanishing(meter *budget.Meter, variables []Variable, e *ast.Expr) (*ast.Expr, bool) {
	s := newSolver(meter, Problem{Variables: variables})
	x, ok := s.newCompiler(nil).readOnePiece(e)
	holdsState := func(v poly.Var) bool {
		return slices.ContainsFunc(s.variablesIn(poly.Variable(v)), s.field.IsVarying)
	}
	if !ok || !every(filter(x.Num().Vars(), holdsState), s.isVariable) {
		return nil, false
	}
	isZero := func(g poly.Group) *ast.Expr { return s.comparison(g.Coef, field.Zero) }
	return ast.And(mapSlice(x.Num().Collect(holdsState), isZero)...), true
}

// An Algebra does pencil work on expressions in the variables of a problem, where its hypothesis
// holds. It explains a verdict and never decides one.
type Algebra struct {
	// Field holds the quotients that the methods take and return.
	Field    *field.Field
	compiler *compiler
}

// explainEffort bounds one question to the prover whose answer only makes an explanation shorter.
const explainEffort = 10 * budget.Millisecond

// NewAlgebra returns the algebra of p. It solves the equations of Given, unless they have several solutions.
func NewAlgebra(meter *budget.Meter, p Problem) Algebra {
	s := newSolver(meter, p)
	s.prefersStates = true
	c := s.newCompiler(nil)
	_ = meter.Try(meter.Left()/3, func() {
		regions := slices.DeleteFunc(c.givenRegions(), func(r *region) bool {
			return len(r.compiler.bound) > 0 && s.excluded(r.given, explainEffort)
		})
		if len(regions) == 1 && !regions[0].usesNewVariable() {
			c = regions[0].compiler
		}
	})
	return Algebra{Field: s.field, compiler: c}
}

// usesNewVariable reports whether a solution is in terms of a root that was given a name here, which no reader knows.
func (r *region) usesNewVariable() bool {
	s := r.compiler.solver
	for v := len(s.problem.Variables); v < s.field.Len(); v++ {
		if name := s.name(poly.Var(v)); name != "" && r.uses(name) {
			return true
		}
	}
	return false
}

// Read returns e as a quotient, or false if it is undefined. A switch that the hypothesis does not
// settle becomes a symbol.
func (a Algebra) Read(e *ast.Expr) (poly.Frac, bool) {
	if x, ok := a.compiler.readOnePiece(e); ok {
		return x, true
	}
	if ast.Has(e, ast.OpIf) && ast.Has(e, ast.OpWord) { // The field cannot write such a condition.
		return poly.Frac{}, false
	}
	return a.compiler.read(e)
}

// Equal reports whether x and y are shown to be the same.
func (a Algebra) Equal(x, y poly.Frac) bool {
	return a.compiler.solver.normal(a.Field.Minus(x, y)).IsZero()
}

// Prover returns one for the algebra's field.
func (a Algebra) Prover() prove.Prover { return a.compiler.solver.prover(explainEffort) }

// Facts returns atoms that follow from Given.
func (a Algebra) Facts() []prove.Atom { return mapSlice(a.compiler.facts, (*formula).forProver) }

// Atoms returns few atoms that together say what a condition says, apart from its boundaries. With
// possible false, the condition never holds. With ok false, it is no conjunction.
func (a Algebra) Atoms(condition *ast.Expr) (atoms []prove.Atom, possible, ok bool) {
	c := a.compiler
	f := c.condition(condition).propagate()
	if f == never {
		return nil, false, true
	}
	demanded, choices := f.replace(withoutBoundary).conjuncts()
	for _, choice := range choices {
		options := filter(choice.parts, func(part *formula) bool {
			return !part.isEquation() && !c.solver.excluded(allOf(part, allOf(c.facts...)), explainEffort)
		})
		more, rest := anyOf(options...).conjuncts()
		if len(rest) > 0 {
			return nil, false, false
		}
		demanded = append(demanded, more...)
	}
	atoms, possible = a.Prover().Simplify(a.Facts(), mapSlice(demanded, (*formula).forProver))
	return atoms, possible, true
}

// withoutBoundary makes an inequality strict, and drops an atom that excludes only a boundary.
func withoutBoundary(atom *formula) *formula {
	switch atom.signs {
	case field.NonZero:
		return always
	case field.Zero:
		return atom
	default:
		return atomOn(atom.quantity, atom.signs&^field.Zero)
	}
}
