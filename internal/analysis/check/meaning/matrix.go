package meaning

// This file works out the matrices of a claim, such as F*inv(V) or jacobian - z*I, entry by entry.

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

func diagonal(n int, k *ast.Expr) decide.Matrix {
	return decide.NewMatrix(n, n, func(i, j int) *ast.Expr {
		if i == j {
			return k
		}
		return ast.Int(0)
	})
}

func plus(a, b decide.Matrix) decide.Matrix {
	return decide.NewMatrix(len(a), len(a[0]), func(i, j int) *ast.Expr { return ast.Add(a[i][j], b[i][j]) })
}

func sameShape(a, b decide.Matrix) bool { return len(a) == len(b) && len(a[0]) == len(b[0]) }

// determinant takes that of m from its characteristic polynomial, whose constant term is det(-m).
func determinant(m decide.Matrix) *ast.Expr {
	if len(m)%2 == 1 {
		return ast.Neg(decide.Coefficients(m)[0])
	}
	return decide.Coefficients(m)[0]
}

// minor returns m without one row and one column.
func minor(m decide.Matrix, row, column int) decide.Matrix {
	rest := slices.Delete(slices.Clone(m), row, row+1)
	for i := range rest {
		rest[i] = slices.Delete(slices.Clone(rest[i]), column, column+1)
	}
	return rest
}

// inverse divides the cofactors by the determinant.
func inverse(m decide.Matrix) decide.Matrix {
	whole := determinant(m)
	return decide.NewMatrix(len(m), len(m), func(i, j int) *ast.Expr {
		cofactor := determinant(minor(m, j, i))
		if (i+j)%2 == 1 {
			cofactor = ast.Neg(cofactor)
		}
		return ast.Div(cofactor, whole)
	})
}

// An operand is a matrix, or a scalar. A scalar stands for that multiple of an identity of any size.
type operand struct {
	rows   decide.Matrix // They are nil for a scalar.
	scalar *ast.Expr
}

// sized returns the rows of x, which as a scalar has n of them.
func (x operand) sized(n int) decide.Matrix {
	if x.rows == nil {
		return diagonal(n, x.scalar)
	}
	return x.rows
}

func (x operand) times(k *ast.Expr) operand {
	if x.rows == nil {
		return operand{scalar: ast.Mul(k, x.scalar)}
	}
	return operand{rows: x.rows.Map(func(e *ast.Expr) *ast.Expr { return ast.Mul(k, e) })}
}

// A matrixReader writes out the matrices of a claim, with one meaning for the word jacobian.
type matrixReader struct {
	scope    *Scope
	jacobian func() decide.Matrix
}

func (s *Scope) namedMatrices() matrixReader  { return matrixReader{s, s.System.namedJacobian} }
func (s *Scope) statedMatrices() matrixReader { return matrixReader{s, s.System.statedJacobian} }

// pointerBytes is the memory for one entry of a minor. The n^2 minors of an inverse have about n^4.
const pointerBytes = 8

func (r matrixReader) read(e *ast.Expr) operand {
	s := r.scope
	if !derivation.IsMatrix(e) {
		return operand{scalar: s.expand(e)}
	}
	arg := func(i int) operand { return r.read(e.Arg(i)) }
	switch op := e.Op(); {
	case op == ast.OpList:
		return operand{rows: decide.MatrixOf(e).Map(s.expand)}
	case e.IsWord("jacobian"):
		return operand{rows: r.jacobian()}
	case e.IsWord("identity"):
		return operand{scalar: ast.Int(1)}
	case e.IsWord("transpose"):
		m := r.rows(e.Arg(0))
		return operand{rows: decide.NewMatrix(len(m[0]), len(m), func(i, j int) *ast.Expr { return m[j][i] })}
	case op == ast.OpPow && e.Arg(1).IsInt(2):
		return r.product(arg(0), arg(0))
	case op == ast.OpPow || e.IsWord("inverse"): // The parser allows no other power than 2 and -1.
		m := r.square(e.Arg(0))
		s.Env.Meter.Hold(len(m)*len(m)*len(m)*len(m), pointerBytes)
		return operand{rows: inverse(m)}
	case op == ast.OpNeg:
		return arg(0).times(ast.Int(-1))
	case op == ast.OpDiv:
		return arg(0).times(ast.Div(ast.Int(1), s.expand(e.Arg(1))))
	case op == ast.OpMul:
		return r.product(arg(0), arg(1))
	case op == ast.OpSub:
		return r.sum(arg(0), arg(1).times(ast.Int(-1)))
	}
	return r.sum(arg(0), arg(1))
}

// rows reads a matrix. An identity that stands alone has the size of the Jacobian.
func (r matrixReader) rows(e *ast.Expr) decide.Matrix {
	return r.read(e).sized(len(r.scope.System.Rows()))
}

func (r matrixReader) square(e *ast.Expr) decide.Matrix {
	m := r.rows(e)
	if len(m) != len(m[0]) {
		r.scope.Notes.fail("a square matrix is needed, but this one is %d by %d", len(m), len(m[0]))
		return diagonal(1, ast.Int(1))
	}
	return m
}

func (r matrixReader) sum(a, b operand) operand {
	if a.rows == nil && b.rows == nil {
		return operand{scalar: ast.Add(a.scalar, b.scalar)}
	}
	x, y := a.sized(len(b.rows)), b.sized(len(a.rows))
	if !sameShape(x, y) {
		r.scope.Notes.fail("a %d by %d matrix is added to a %d by %d one", len(y), len(y[0]), len(x), len(x[0]))
		return a
	}
	return operand{rows: plus(x, y)}
}

func (r matrixReader) product(a, b operand) operand {
	switch {
	case a.rows == nil:
		return b.times(a.scalar)
	case b.rows == nil:
		return a.times(b.scalar)
	case len(a.rows[0]) != len(b.rows):
		r.scope.Notes.fail("a matrix with %d columns is multiplied by one with %d rows", len(a.rows[0]), len(b.rows))
		return a
	}
	return operand{rows: decide.NewMatrix(len(a.rows), len(b.rows[0]), func(i, j int) *ast.Expr {
		r.scope.Env.Meter.Spend(entryCost.Times(len(b.rows)))
		sum := ast.Int(0)
		for k, row := range b.rows {
			sum = ast.Add(sum, ast.Mul(a.rows[i][k], row[j]))
		}
		return sum
	})}
}

// Entries returns those of a matrix of a claim: as they were written if they were, and else written out.
func (s *Scope) Entries(e *ast.Expr) decide.Matrix {
	if e.Op() == ast.OpList {
		return decide.MatrixOf(e)
	}
	return s.statedMatrices().rows(e)
}

// SpellEntries returns the entries of a matrix of a claim, spelled out.
func (s *Scope) SpellEntries(e *ast.Expr) decide.Matrix {
	return s.statedMatrices().rows(e).Map(s.Point.inlineAndApply)
}

// compareMatrices returns the condition that two matrices have one shape, and agree in each entry.
func (s *Scope) compareMatrices(e *ast.Expr) *ast.Expr {
	a, b := s.statedMatrices().read(e.Arg(0)), s.statedMatrices().read(e.Arg(1))
	left, right := a.sized(max(len(b.rows), 1)), b.sized(max(len(a.rows), 1))
	if !sameShape(left, right) {
		return field.Truth(false)
	}
	agree := Equals
	if e.Op() == ast.OpAbout {
		agree = RoundsTo
	}
	var conditions []*ast.Expr
	for i, row := range left {
		for j, entry := range row {
			conditions = append(conditions, agree(entry, right[i][j]))
		}
	}
	return ast.And(conditions...)
}

// numberOfMatrix returns what a word makes of a matrix: its determinant, trace or radius, or an entry.
func (s *Scope) numberOfMatrix(e *ast.Expr) *ast.Expr {
	named := s.namedMatrices()
	switch {
	case IsCharacteristic(e):
		return determinant(s.statedMatrices().square(e.Arg(0)))
	case e.IsWord("det"):
		return determinant(named.square(e.Arg(0)))
	case e.IsWord("trace"):
		return named.square(e.Arg(0)).Trace()
	case e.IsWord("radius"):
		return s.spectralRadius(named.square(e.Arg(0)))
	}
	m := named.rows(e.Arg(0))
	i, j := e.Arg(1).Value().Num().Int64(), e.Arg(2).Value().Num().Int64()
	hasRow, hasColumn := 1 <= i && i <= int64(len(m)), 1 <= j && j <= int64(len(m[0]))
	if !hasRow || !hasColumn {
		return s.Notes.fail("a %d by %d matrix has no entry %d, %d", len(m), len(m[0]), i, j)
	}
	return m[i-1][j-1]
}

// spectralRadius returns the largest size of an eigenvalue of a matrix with at most two that are not 0.
// Those are the roots of z^2 - trace*z + product, where product is the next coefficient of the
// characteristic polynomial.
func (s *Scope) spectralRadius(m decide.Matrix) *ast.Expr {
	// These are the coefficients times z, so that a matrix with one row has a product too.
	k, n := append([]*ast.Expr{ast.Int(0)}, decide.Coefficients(m)...), len(m)
	if slices.ContainsFunc(k[:n-1], func(e *ast.Expr) bool { return !s.variables.isZero(e) }) {
		return s.Notes.fail("a spectral radius is worked out only where at most two eigenvalues are not 0")
	}
	trace, product := m.Trace(), k[n-1]
	if s.variables.isZero(product) {
		return ast.New(ast.OpAbs, trace)
	}
	discriminant := ast.Sub(ast.Mul(trace, trace), ast.Mul(ast.Int(4), product))
	ifReal := ast.Div(ast.Add(ast.New(ast.OpAbs, trace), ast.New(ast.OpSqrt, discriminant)), ast.Int(2))
	ifComplex := ast.New(ast.OpSqrt, product)
	return ast.New(ast.OpIf, ast.New(ast.OpGe, discriminant, ast.Int(0)), ifReal, ifComplex)
}
