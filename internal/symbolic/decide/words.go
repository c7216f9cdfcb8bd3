package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// A Spectral is a property of the eigenvalues of a matrix, as the model language defines it.
type Spectral string

// The properties.
const (
	Stable   Spectral = "stable"
	Unstable Spectral = "unstable"
	Node     Spectral = "node"
	Saddle   Spectral = "saddle"
	Spiral   Spectral = "spiral"
	Centre   Spectral = "centre"
)

// Spectrals are the properties: those of stability, and then the kinds.
var Spectrals = []Spectral{Stable, Unstable, Node, Saddle, Spiral, Centre}

// The names of the other words that a problem may hold.
const (
	wordReal        = "real"
	wordDefined     = "defined"
	wordCoefficient = "coefficient"
	wordParity      = "parity" // (-1)^n
)

// A Matrix is a square list of rows.
type Matrix [][]*ast.Expr

// Expr returns m as a list of lists.
func (m Matrix) Expr() *ast.Expr {
	return ast.New(ast.OpList, each(m, func(row []*ast.Expr) *ast.Expr { return ast.New(ast.OpList, row...) })...)
}

// Map returns m with each entry changed.
func (m Matrix) Map(change func(*ast.Expr) *ast.Expr) Matrix {
	return each(m, func(row []*ast.Expr) []*ast.Expr { return each(row, change) })
}

// MatrixOf undoes Expr.
func MatrixOf(list *ast.Expr) Matrix { return each(list.Args(), (*ast.Expr).Args) }

// Of returns the condition that m has the property.
func (s Spectral) Of(m Matrix) *ast.Expr { return ast.Named(ast.OpWord, string(s), m.Expr()) }

// Real returns a condition that is false, and not undefined, where a root or a logarithm in the
// given one is not real.
func Real(condition *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, wordReal, condition) }

// MayBeUnreal reports whether e holds a root, a logarithm or the like.
func MayBeUnreal(e *ast.Expr) (may bool) {
	ast.Walk(e, func(node *ast.Expr) bool {
		may = may || operator.RealWhere(node) != nil
		return !may
	})
	return may
}

// IsEquations reports whether a condition is no more than equations that "and" joins.
func IsEquations(e *ast.Expr) bool {
	return !slices.ContainsFunc(ast.Conjuncts(e), func(part *ast.Expr) bool { return part.Op() != ast.OpEq && part.Op() != ast.OpTrue })
}

// Defined returns a condition that is false wherever the given one is undefined.
func Defined(condition *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, wordDefined, condition) }

// Coefficients returns those of det(z*I - m), from the constant one up.
func Coefficients(m Matrix) []*ast.Expr {
	list := m.Expr()
	k := make([]*ast.Expr, len(m)+1)
	for power := range m {
		k[power] = ast.Named(ast.OpWord, wordCoefficient, list, ast.Int(int64(power)))
	}
	k[len(m)] = ast.Int(1)
	return k
}

// Arithmetic returns e with sums and products in place of the coefficients of matrices.
func Arithmetic(e *ast.Expr) *ast.Expr {
	known := map[*ast.Expr][]*ast.Expr{}
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if !node.IsWord(wordCoefficient) {
			return node
		}
		if known[node.Arg(0)] == nil {
			known[node.Arg(0)] = leverrier(MatrixOf(node.Arg(0)))
		}
		return known[node.Arg(0)][node.Arg(1).Value().Num().Int64()]
	})
}

// leverrier is the Faddeev-LeVerrier recurrence: M = A*(M + c*I), c = -trace(M)/k.
func leverrier(a Matrix) []*ast.Expr {
	n := len(a)
	k := make([]*ast.Expr, n+1)
	k[n] = ast.Int(1)
	m := a
	for step := 1; step <= n; step++ {
		trace := ast.Int(0)
		for i := range n {
			trace = ast.Add(trace, m[i][i])
		}
		c := ast.Neg(ast.Div(trace, ast.Int(int64(step))))
		k[n-step] = c
		next := make(Matrix, n)
		for i := 0; i < n && step < n; i++ {
			for j := range n {
				sum := ast.Mul(a[i][j], c)
				for l := range n {
					sum = ast.Add(sum, ast.Mul(a[i][l], m[l][j]))
				}
				next[i] = append(next[i], sum)
			}
		}
		m = next
	}
	return k
}

// Within returns the condition that x lies in r.
func Within(x *ast.Expr, r ast.Range) *ast.Expr {
	var sides []*ast.Expr
	if r.Lo != nil {
		sides = append(sides, ast.New(pick(r.LoOpen, ast.OpGt, ast.OpGe), x, ast.Number(r.Lo)))
	}
	if r.Hi != nil {
		sides = append(sides, ast.New(pick(r.HiOpen, ast.OpLt, ast.OpLe), x, ast.Number(r.Hi)))
	}
	return ast.And(sides...)
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func difference(comparison *ast.Expr) *ast.Expr {
	return ast.New(ast.OpSub, comparison.Arg(0), comparison.Arg(1))
}

func isInequality(op ast.Op) bool { return op.IsComparison() && op != ast.OpEq && op != ast.OpNe }
