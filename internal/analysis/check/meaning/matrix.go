package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

// A factor is a matrix, or without rows a multiple of an identity of any size.
type factor struct {
	rows     decide.Matrix
	multiple *ast.Expr
}

// sized returns the rows of f, which as a multiple of the identity has n of them.
func (f factor) sized(n int) decide.Matrix {
	if f.rows == nil {
		return scalar(n, f.multiple)
	}
	return f.rows
}

func (f factor) times(k *ast.Expr) factor {
	if f.rows == nil {
		return factor{multiple: ast.Mul(k, f.multiple)}
	}
	return factor{rows: f.rows.Map(func(e *ast.Expr) *ast.Expr { return ast.Mul(k, e) })}
}

func build(rows, columns int, entry func(i, j int) *ast.Expr) decide.Matrix {
	m := make(decide.Matrix, rows)
	for i := range m {
		for j := range columns {
			m[i] = append(m[i], entry(i, j))
		}
	}
	return m
}

func scalar(n int, k *ast.Expr) decide.Matrix {
	return build(n, n, func(i, j int) *ast.Expr {
		if i == j {
			return k
		}
		return ast.Int(0)
	})
}

func plus(a, b decide.Matrix) decide.Matrix {
	return build(len(a), len(a[0]), func(i, j int) *ast.Expr { return ast.Add(a[i][j], b[i][j]) })
}

func sameShape(a, b decide.Matrix) bool { return len(a) == len(b) && len(a[0]) == len(b[0]) }

func trace(m decide.Matrix) *ast.Expr {
	sum := ast.Int(0)
	for i, row := range m {
		sum = ast.Add(sum, row[i])
	}
	return sum
}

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
	return build(len(m), len(m), func(i, j int) *ast.Expr {
		cofactor := determinant(minor(m, j, i))
		if (i+j)%2 == 1 {
			cofactor = ast.Neg(cofactor)
		}
		return ast.Div(cofactor, whole)
	})
}

// matrix writes out the entries of a matrix of a claim, with the given meaning of jacobian.
func (s *Scope) matrix(e *ast.Expr, jacobian func() decide.Matrix) factor {
	if !derivation.IsMatrix(e) {
		return factor{multiple: s.expand(e)}
	}
	operand := func(i int) factor { return s.matrix(e.Arg(i), jacobian) }
	switch op := e.Op(); {
	case op == ast.OpList:
		return factor{rows: decide.MatrixOf(e).Map(s.expand)}
	case e.IsWord("jacobian"):
		return factor{rows: jacobian()}
	case e.IsWord("identity"):
		return factor{multiple: ast.Int(1)}
	case e.IsWord("transpose"):
		m := operand(0).sized(len(s.stated.kept))
		return factor{rows: build(len(m[0]), len(m), func(i, j int) *ast.Expr { return m[j][i] })}
	case op == ast.OpPow && e.Arg(1).IsInt(2):
		return s.product(operand(0), operand(0))
	case op == ast.OpPow || e.IsWord("inverse"):
		m := s.square(e.Arg(0), jacobian)
		s.Meter.Hold(len(m)*len(m)*len(m)*len(m), 8)
		return factor{rows: inverse(m)}
	case op == ast.OpNeg:
		return operand(0).times(ast.Int(-1))
	case op == ast.OpDiv:
		return operand(0).times(ast.Div(ast.Int(1), s.expand(e.Arg(1))))
	case op == ast.OpMul:
		return s.product(operand(0), operand(1))
	case op == ast.OpSub:
		return s.sum(operand(0), operand(1).times(ast.Int(-1)))
	}
	return s.sum(operand(0), operand(1))
}

func (s *Scope) sum(a, b factor) factor {
	if a.rows == nil && b.rows == nil {
		return factor{multiple: ast.Add(a.multiple, b.multiple)}
	}
	x, y := a.sized(len(b.rows)), b.sized(len(a.rows))
	if !sameShape(x, y) {
		s.fail("a %d by %d matrix is added to a %d by %d one", len(y), len(y[0]), len(x), len(x[0]))
		return a
	}
	return factor{rows: plus(x, y)}
}

func (s *Scope) product(a, b factor) factor {
	switch {
	case a.rows == nil:
		return b.times(a.multiple)
	case b.rows == nil:
		return a.times(b.multiple)
	case len(a.rows[0]) != len(b.rows):
		s.fail("a matrix with %d columns is multiplied by one with %d rows", len(a.rows[0]), len(b.rows))
		return a
	}
	return factor{rows: build(len(a.rows), len(b.rows[0]), func(i, j int) *ast.Expr {
		s.Meter.Spend(budget.Work(200).Times(len(b.rows)))
		sum := ast.Int(0)
		for k, row := range b.rows {
			sum = ast.Add(sum, ast.Mul(a.rows[i][k], row[j]))
		}
		return sum
	})}
}

func (s *Scope) square(e *ast.Expr, jacobian func() decide.Matrix) decide.Matrix {
	m := s.matrix(e, jacobian).sized(len(s.stated.kept))
	if len(m) != len(m[0]) {
		s.fail("a square matrix is needed, but this one is %d by %d", len(m), len(m[0]))
		return scalar(1, ast.Int(1))
	}
	return m
}

func (s *Scope) plainStatedJacobian() decide.Matrix { return s.withoutLags(s.statedJacobian()) }

// Entries returns those of a matrix of a claim: as they were written if they were, and else written out.
func (s *Scope) Entries(e *ast.Expr) decide.Matrix {
	if e.Op() == ast.OpList {
		return decide.MatrixOf(e)
	}
	return s.matrix(e, s.plainStatedJacobian).sized(len(s.stated.kept))
}

// SpellEntries returns the entries of a matrix of a claim, spelled out.
func (s *Scope) SpellEntries(e *ast.Expr) decide.Matrix {
	return s.matrix(e, s.plainStatedJacobian).sized(len(s.stated.kept)).Map(s.expandedEntry)
}

func (s *Scope) compareMatrices(e *ast.Expr) *ast.Expr {
	a, b := s.matrix(e.Arg(0), s.plainStatedJacobian), s.matrix(e.Arg(1), s.plainStatedJacobian)
	left, right := a.sized(max(len(b.rows), 1)), b.sized(max(len(a.rows), 1))
	if !sameShape(left, right) {
		return field.Truth(false)
	}
	var conditions []*ast.Expr
	for i, row := range left {
		for j, entry := range row {
			if e.Op() == ast.OpAbout {
				conditions = append(conditions, RoundsTo(entry, right[i][j]))
			} else {
				conditions = append(conditions, Equals(entry, right[i][j]))
			}
		}
	}
	return ast.And(conditions...)
}

// IsCharacteristic reports whether e is a determinant such as det(jacobian - z*I).
func IsCharacteristic(e *ast.Expr) bool {
	return e.IsWord("det") && HasWord(e, "jacobian") && HasWord(e, "identity")
}

// ofMatrix returns the number that a word makes of a matrix.
func (s *Scope) ofMatrix(e *ast.Expr) *ast.Expr {
	switch {
	case IsCharacteristic(e):
		return determinant(s.square(e.Arg(0), s.plainStatedJacobian))
	case e.Name() == "det":
		return determinant(s.square(e.Arg(0), s.systemJacobian))
	case e.Name() == "trace":
		return trace(s.square(e.Arg(0), s.systemJacobian))
	case e.Name() == "radius":
		return s.spectralRadius(s.square(e.Arg(0), s.systemJacobian))
	}
	m := s.matrix(e.Arg(0), s.systemJacobian).sized(len(s.stated.kept))
	i, j := e.Arg(1).Value().Num().Int64(), e.Arg(2).Value().Num().Int64()
	if i < 1 || i > int64(len(m)) || j < 1 || j > int64(len(m[0])) {
		return s.fail("a %d by %d matrix has no entry %d, %d", len(m), len(m[0]), i, j)
	}
	return m[i-1][j-1]
}

// spectralRadius returns the largest size of an eigenvalue of a matrix with at most two that are not 0.
// Those are the roots of z^2 - trace*z + c, where c is the next coefficient of the characteristic polynomial.
func (s *Scope) spectralRadius(m decide.Matrix) *ast.Expr {
	k := append([]*ast.Expr{ast.Int(0)}, decide.Coefficients(m)...)
	n := len(m)
	if slices.ContainsFunc(k[:n-1], func(e *ast.Expr) bool { return !s.isZero(e) }) {
		return s.fail("a spectral radius is worked out only where at most two eigenvalues are not 0")
	}
	sum, product := trace(m), k[n-1]
	if s.isZero(product) {
		return ast.New(ast.OpAbs, sum)
	}
	discriminant := ast.Sub(ast.Mul(sum, sum), ast.Mul(ast.Int(4), product))
	ofReal := ast.Div(ast.Add(ast.New(ast.OpAbs, sum), ast.New(ast.OpSqrt, discriminant)), ast.Int(2))
	return ast.New(ast.OpIf, ast.New(ast.OpGe, discriminant, ast.Int(0)), ofReal, ast.New(ast.OpSqrt, product))
}
