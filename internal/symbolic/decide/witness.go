package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Witness is exact values at which a problem's goal fails. Its methods take expressions in the
// variables that the problem uses, and must run inside the meter's Try.
type Witness struct {
	ev evaluation
	// rounded names the variable, if any, that is a root known only to some digits.
	rounded string
}

// A Number is a value at a witness.
type Number struct {
	Approximate *big.Rat  // to 20 digits or more
	Exact       *ast.Expr // nil if it has no short form
	// Polynomial, if Exact is nil, may have it for a root. Its coefficients run from the constant one up.
	Polynomial []*big.Rat
}

// An Assignment gives a variable its value.
type Assignment struct {
	Name string
	Number
}

// Assignments returns the values of the variables.
func (w *Witness) Assignments() []Assignment {
	return each(slices.DeleteFunc(slices.Clone(w.ev.Variables), func(v Variable) bool { return v.hidden }), func(v Variable) Assignment {
		n, _ := w.Value(ast.Name(v.Name))
		return Assignment{v.Name, n}
	})
}

// Covers reports whether the witness gives each name in e a value.
func (w *Witness) Covers(e *ast.Expr) bool {
	return !slices.ContainsFunc(ast.Names(e), func(name string) bool {
		return !slices.ContainsFunc(w.ev.Variables, func(v Variable) bool { return v.Name == name })
	})
}

// maxExact is the size up to which the exact form of a number is of use to a reader.
const maxExact = 60

// Value returns that of e, or false if it has none.
func (w *Witness) Value(e *ast.Expr) (Number, bool) {
	ev := w.ev
	x, err := ev.enclose(e, 256)
	switch {
	case err != nil:
		return Number{}, false
	case w.isRounded(e):
		return Number{Approximate: x.Mid()}, true
	case x.IsExact():
		return Number{Approximate: x.Lo, Exact: ast.Number(x.Lo)}, true
	}
	n := Number{Approximate: x.Mid()}
	exact, ok := ev.plain(e)
	switch at := ev.irrational; {
	case !ok:
	case at != nil && ev.numberSign(exact.Num(), at) == field.Zero:
		n = Number{Approximate: new(big.Rat), Exact: ast.Int(0)}
	case at != nil && len(at.root.Minimal()) == 3:
		if y, ok := ev.binding(map[string]*ast.Expr{ev.Symbol(at.v).Name: quadraticRoot(ev.Meter, at.root)}).plain(e); ok {
			n.Exact = ev.Write(ev.rationalised(y))
		}
	case at != nil && exact.Equal(field.Of(at.v)):
		n.Polynomial = at.root.Minimal()
	case len(ev.plainIn(ev.Mul(exact.Num(), exact.Den()))) == 0:
		if written := ev.Write(ev.rationalised(exact)); len(written.String()) <= maxExact {
			n.Exact = written
		}
	}
	return n, true
}

// isRounded reports whether e depends on a value that is known only to some digits.
func (w *Witness) isRounded(e *ast.Expr) bool {
	return w.rounded != "" && slices.ContainsFunc(ast.Names(e), func(name string) bool {
		return name == w.rounded || w.ev.bound[name] != nil && w.isRounded(w.ev.bound[name])
	})
}

// rationalised takes a square root out of the denominator of a number.
func (u *universe) rationalised(x poly.Frac) poly.Frac {
	if v, ok := u.lastRoot(x.Den()); ok {
		if a, b, norm := u.apart(x.Den(), v); norm.IsConst() && !norm.IsZero() {
			return u.normal(u.Quo(u.Mul(x.Num(), u.Sub(a, u.Mul(b, poly.Variable(v)))), norm))
		}
	}
	return x
}

func quadraticRoot(meter *budget.Meter, root *algebraic.Root) *ast.Expr {
	k := each(root.Minimal(), ast.Number)
	radical := ast.New(ast.OpSqrt, ast.Sub(ast.Mul(k[1], k[1]), ast.Mul(ast.Int(4), ast.Mul(k[2], k[0]))))
	if isLower := algebraic.RealRoots(meter, root.Minimal())[0].Compare(root) == 0; isLower == (root.Minimal()[2].Sign() > 0) {
		radical = ast.Neg(radical)
	}
	return ast.Div(ast.Sub(radical, k[1]), ast.Mul(ast.Int(2), k[2]))
}

// plain reads e if it needs no case split.
func (c *compiler) plain(e *ast.Expr) (x poly.Frac, ok bool) {
	forms := 0
	c.branch(e, func(plain *ast.Expr) *formula {
		x, ok = c.read(plain)
		forms++
		return never
	})
	return x, ok && forms == 1
}

// Holds reports whether a condition is true at the witness, and whether that is known.
func (w *Witness) Holds(condition *ast.Expr) (holds, known bool) {
	if !w.Covers(condition) || w.ev.isDefined(condition) != yes {
		return false, false
	}
	// An equation may fail only for the rounding.
	if w.isRounded(condition) && ast.Has(condition, ast.OpEq) {
		return false, false
	}
	t := w.ev.holds(condition)
	return t == yes, t != maybe
}

// Eigenvalues returns those of m in floating point, or nil if its entries are not simple enough.
func (w *Witness) Eigenvalues(m Matrix) []complex128 { return w.ev.eigenvalues(m) }

// An Algebra does pencil work on expressions in the variables of a problem. It explains a verdict
// and never decides one. Its methods must run inside the meter's Try.
type Algebra struct{ *compiler }

// NewAlgebra returns the algebra of p. It solves the equations of Given, unless they have several solutions.
func NewAlgebra(meter *budget.Meter, p Problem) Algebra {
	u := newUniverse(meter, p)
	u.forReader = true
	c := u.compiler(nil)
	_ = meter.Try(meter.Left()/3, func() {
		regions := slices.DeleteFunc(c.regions([]*ast.Expr{p.Given}, nil, 0), func(r *region) bool {
			return len(r.bound) > 0 && u.excluded(r.given, explainEffort)
		})
		// A variable that was made for a root has no name that a reader knows.
		if len(regions) == 1 && !regions[0].hasRoot() {
			c = regions[0].compiler
		}
	})
	return Algebra{c}
}

func (r *region) hasRoot() bool {
	for v := len(r.Variables); v < r.Len(); v++ {
		if name := r.Symbol(poly.Var(v)).Name; name != "" && r.isUsed(name) {
			return true
		}
	}
	return false
}

// Read returns e as a quotient in the algebra's field, or false if it is undefined.
func (a Algebra) Read(e *ast.Expr) (poly.Frac, bool) {
	if x, ok := a.plain(e); ok {
		return x, true
	}
	if ast.Has(e, ast.OpIf) && ast.Has(e, ast.OpWord) { // the field cannot write such a condition
		return poly.Frac{}, false
	}
	return a.read(e)
}

// Equal reports whether x and y are shown to be the same.
func (a Algebra) Equal(x, y poly.Frac) bool { return a.normal(a.Minus(x, y)).IsZero() }

// Atoms returns few atoms that together say what a condition says where Given holds, or false if
// it is no conjunction. With possible false, it never holds.
func (a Algebra) Atoms(condition *ast.Expr) (atoms []prove.Atom, possible, ok bool) {
	f := a.condition(condition).propagate()
	if f == never {
		return nil, false, true
	}
	// Boundaries do not matter to an iff, so each atom may be taken for strict.
	f = f.replace(func(atom *formula) *formula {
		return pick(atom.signs == field.NonZero, always, pick(atom.signs == field.Zero, atom, atomOn(atom.quantity, atom.signs&^field.Zero)))
	})
	demanded, others := f.conjuncts()
	for _, choice := range others {
		parts := slices.DeleteFunc(slices.Clone(choice.parts), func(part *formula) bool {
			return part.kind == isAtom && part.signs == field.Zero || a.excluded(allOf(part, allOf(a.facts...)), explainEffort)
		})
		more, rest := anyOf(parts...).conjuncts()
		if len(rest) > 0 {
			return nil, false, false
		}
		demanded = append(demanded, more...)
	}
	atoms, possible = a.Prover().Simplify(a.Facts(), each(demanded, (*formula).atom))
	return atoms, possible, true
}

const explainEffort = 10 * budget.Millisecond

// Prover returns one for the algebra's field.
func (a Algebra) Prover() prove.Prover { return a.prover(explainEffort) }

// Facts returns atoms that follow from Given.
func (a Algebra) Facts() []prove.Atom { return each(a.facts, (*formula).atom) }

// Vanishing returns the condition on the other variables that e is zero for all values of the states.
// It returns false unless e is a quotient of polynomials in them.
func Vanishing(meter *budget.Meter, variables []Variable, e *ast.Expr) (*ast.Expr, bool) {
	c := newUniverse(meter, Problem{Variables: variables}).compiler(nil)
	x, ok := c.plain(e)
	isState := func(v poly.Var) bool { return slices.ContainsFunc(c.plainIn(poly.Variable(v)), c.IsVarying) }
	if !ok || slices.ContainsFunc(x.Num().Vars(), func(v poly.Var) bool { return isState(v) && c.Symbol(v).Kind != field.Plain }) {
		return nil, false
	}
	return ast.And(each(x.Num().Collect(isState), func(g poly.Group) *ast.Expr { return c.comparison(g.Coef, field.Zero) })...), true
}
