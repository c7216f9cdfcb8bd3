package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A solver holds what all the cases of one problem share: the field of quotients of polynomials in
// which its expressions are read, and the atoms that formulas are made of.
//
// The first symbols of the field are the problem's variables, in their order. Each square root and
// each function such as exp(x) that is read becomes one more symbol.
type solver struct {
	problem Problem
	meter   *budget.Meter
	field   *field.Field
	z       poly.Var // This is the variable of characteristic polynomials.

	quantities  map[string]*quantity // The key is that of the polynomial.
	symbolExprs map[poly.Var]*ast.Expr
	logarithms  []logarithm // These are as they were written, before the field split them into sums.
	lags        []lag

	// prefersStates solves equations for states even where a parameter would be easier, as a reader expects.
	prefersStates bool
	// byRadicals also solves equations that are quadratic in a variable.
	byRadicals bool
}

func newSolver(meter *budget.Meter, p Problem) *solver {
	s := &solver{
		problem: p, meter: meter, field: field.New(meter),
		quantities: map[string]*quantity{}, symbolExprs: map[poly.Var]*ast.Expr{},
	}
	for _, v := range p.Variables {
		s.field.Declare(field.Symbol{Name: v.Name, Range: v.Range, Typical: v.Usual, Varies: v.State})
	}
	s.z = s.field.Declare(field.Symbol{Expr: ast.Name("z")})
	return s
}

func (s *solver) prover(effort budget.Work) prove.Prover {
	return prove.Prover{Field: s.field, Effort: effort}
}

// variable returns the problem's description of v, which is empty for a symbol that was made later.
func (s *solver) variable(v poly.Var) Variable {
	if int(v) < len(s.problem.Variables) {
		return s.problem.Variables[v]
	}
	return Variable{}
}

func (s *solver) name(v poly.Var) string { return s.field.Symbol(v).Name }

// isVariable reports whether a symbol is free, and so no root or function of other symbols.
func (s *solver) isVariable(v poly.Var) bool { return s.field.Symbol(v).Kind == field.Plain }

func (s *solver) isCompound(v poly.Var) bool { return !s.isVariable(v) }
func (s *solver) isExp(v poly.Var) bool      { return s.field.Symbol(v).Op == ast.OpExp }
func (s *solver) isLn(v poly.Var) bool       { return s.field.Symbol(v).Op == ast.OpLn }

// isStep reports whether a symbol is a function that jumps, as floor does.
func (s *solver) isStep(v poly.Var) bool { return operator.Jumps(s.field.Symbol(v).Op) }

// isPolynomial reports whether p holds nothing but variables.
func (s *solver) isPolynomial(p poly.Poly) bool { return every(p.Vars(), s.isVariable) }

// variablesIn returns the variables that p depends on, within roots and functions too.
func (s *solver) variablesIn(p poly.Poly) []poly.Var {
	return slices.DeleteFunc(s.field.Closure(p.Vars()), s.isCompound)
}

// isNumber reports whether p depends on no variable, as 1 + sqrt(2) does not.
func (s *solver) isNumber(p poly.Poly) bool { return len(s.variablesIn(p)) == 0 }

// symbolsOf returns all the symbols that f depends on, in ascending order.
func (s *solver) symbolsOf(f *formula) []poly.Var {
	var symbols []poly.Var
	for _, q := range f.quantities() {
		symbols = append(symbols, q.poly.Vars()...)
	}
	return s.field.Closure(symbols)
}

// variablesOf returns the variables that f depends on, in ascending order.
func (s *solver) variablesOf(f *formula) []poly.Var {
	return slices.DeleteFunc(s.symbolsOf(f), s.isCompound)
}

// functionsOf returns the symbols such as exp(x) that f depends on. Square roots are not among them.
func (s *solver) functionsOf(f *formula) []poly.Var {
	return slices.DeleteFunc(s.symbolsOf(f), func(v poly.Var) bool { return s.field.Symbol(v).Kind != field.Opaque })
}

// hasSign returns the condition that x, where it is defined, has one of the signs.
//
// It factors x, so that the atoms are short. A factor that keeps to one side of zero, as a square
// does, matters only where it vanishes. Elsewhere x has the sign of the product of the other factors.
func (s *solver) hasSign(x poly.Frac, signs field.Signs) *formula {
	x = s.normal(x)
	if x.IsZero() {
		return constant(signs&field.Zero != 0)
	}
	if t := among(s.field.SignOf(x), signs); t != maybe {
		return constant(t == yes)
	}
	sign, product := field.Positive, poly.Int(1)
	var oneSidedZeros, otherZeros []*formula
	for i, p := range []poly.Poly{x.Num(), x.Den()} {
		isNumerator := i == 0
		content, factors := s.factors(p)
		sign = sign.Times(field.SignsOf(content.Sign()))
		for _, factor := range factors {
			known := s.knownSign(factor.Poly).Pow(factor.Exp)
			zeros := &otherZeros
			if side := known &^ field.Zero; side.Strict() {
				sign = sign.Times(side)
				zeros = &oneSidedZeros
			} else {
				product = s.field.Mul(product, factor.Poly)
			}
			if isNumerator && known&field.Zero != 0 {
				*zeros = append(*zeros, s.atom(factor.Poly, field.Zero))
			}
		}
	}
	vanishes := anyOf(oneSidedZeros...)
	switch {
	case signs == field.Zero:
		return anyOf(vanishes, anyOf(otherZeros...))
	case signs == field.NonZero:
		return anyOf(vanishes, anyOf(otherZeros...)).not()
	case signs&field.Zero != 0:
		return anyOf(vanishes, s.atom(product, signs.Times(sign)))
	}
	return allOf(vanishes.not(), s.atom(product, signs.Times(sign)))
}

// haveSign returns, for each of xs, the condition that it has one of the signs.
func (s *solver) haveSign(xs []poly.Frac, signs field.Signs) []*formula {
	return mapSlice(xs, func(x poly.Frac) *formula { return s.hasSign(x, signs) })
}

// factoringEffort bounds the work of splitting one polynomial of an atom.
const factoringEffort = 40 * budget.Millisecond

// factors splits p, or takes it for its own only factor if that is too dear.
func (s *solver) factors(p poly.Poly) (content *big.Int, factors []poly.Factor) {
	if err := s.meter.Try(factoringEffort, func() { content, factors = s.field.Factor(p) }); err != nil {
		content, p = p.Primitive()
		factors = []poly.Factor{{Poly: p, Exp: 1}}
	}
	return content, factors
}

// knownSign returns the signs that p may have, as far as that is known without a proof.
func (s *solver) knownSign(p poly.Poly) field.Signs {
	if !p.IsConst() && s.isNumber(p) {
		return s.numberSign(p, nil)
	}
	return s.field.Sign(p)
}

// atom returns the condition that p has one of the signs, which is a constant if the sign is known.
func (s *solver) atom(p poly.Poly, signs field.Signs) *formula {
	if t := among(s.knownSign(p), signs); t != maybe {
		return constant(t == yes)
	}
	return s.rawAtom(p, signs)
}

// rawAtom is atom without a look at what is known. All multiples of a polynomial share one quantity.
func (s *solver) rawAtom(p poly.Poly, signs field.Signs) *formula {
	content, p := p.Primitive()
	key := p.Key()
	if s.quantities[key] == nil {
		s.quantities[key] = &quantity{poly: p}
	}
	return atomOn(s.quantities[key], signs.Times(field.SignsOf(content.Sign())))
}

// comparison returns, as an expression, the condition that p has one of the signs.
func (s *solver) comparison(p poly.Poly, signs field.Signs) *ast.Expr {
	return signs.Compare(s.expr(p.Frac()), ast.Int(0))
}

// expr writes x in the variables alone, so that it can be read again with other values for them.
func (s *solver) expr(x poly.Frac) *ast.Expr {
	sum := func(p poly.Poly) *ast.Expr {
		s.meter.Spend(budget.Microsecond.Times(p.Len()))
		return balancedSum(mapSlice(p.Terms(), func(term poly.Term) *ast.Expr {
			product := ast.Number(new(big.Rat).SetInt(term.Coef))
			for _, power := range term.Powers {
				product = ast.Mul(product, ast.Pow(s.symbolExpr(power.Var), ast.Int(int64(power.Exp))))
			}
			return product
		}))
	}
	return ast.Div(sum(x.Num()), sum(x.Den()))
}

// balancedSum adds in halves, so that reading a long sum takes no quadratic time.
func balancedSum(terms []*ast.Expr) *ast.Expr {
	switch len(terms) {
	case 0:
		return ast.Int(0)
	case 1:
		return terms[0]
	}
	half := len(terms) / 2
	return ast.New(ast.OpAdd, balancedSum(terms[:half]), balancedSum(terms[half:]))
}

// symbolExpr returns what a symbol stands for, in the variables alone.
func (s *solver) symbolExpr(v poly.Var) *ast.Expr {
	if s.symbolExprs[v] == nil {
		switch symbol := s.field.Symbol(v); symbol.Kind {
		case field.Plain:
			s.symbolExprs[v] = ast.Name(symbol.Name)
		case field.Alias:
			s.symbolExprs[v] = s.expr(symbol.Def)
		default:
			s.symbolExprs[v] = ast.New(symbol.Op, mapSlice(symbol.Args, s.expr)...)
		}
	}
	return s.symbolExprs[v]
}
