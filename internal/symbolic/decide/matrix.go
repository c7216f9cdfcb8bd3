package decide

import "epic/ast"

// A Matrix is a list of rows of expressions.
type Matrix [][]*ast.Expr

// NewMatrix returns the matrix with the given entries, which it asks for row by row.
func NewMatrix(rows, columns int, entry func(i, j int) *ast.Expr) Matrix {
	m := make(Matrix, rows)
	for i := range m {
		for j := range columns {
			m[i] = append(m[i], entry(i, j))
		}
	}
	return m
}

// Expr returns m as a list of lists.
func (m Matrix) Expr() *ast.Expr {
	return ast.New(ast.OpList, mapSlice(m, func(row []*ast.Expr) *ast.Expr { return ast.New(ast.OpList, row...) })...)
}

// MatrixOf undoes [Matrix.Expr].
func MatrixOf(list *ast.Expr) Matrix { return mapSlice(list.Args(), (*ast.Expr).Args) }

// Map returns m with each entry changed.
func (m Matrix) Map(change func(*ast.Expr) *ast.Expr) Matrix {
	return mapSlice(m, func(row []*ast.Expr) []*ast.Expr { return mapSlice(row, change) })
}

// Trace returns the sum of the diagonal of a square matrix.
func (m Matrix) Trace() *ast.Expr {
	sum := ast.Int(0)
	for i, row := range m {
		sum = ast.Add(sum, row[i])
	}
	return sum
}

// Coefficients returns those of det(z*I - m), from the constant one up. They are words, which are
// worked out only after the equations of a problem have made the entries simple.
func Coefficients(m Matrix) []*ast.Expr {
	list := m.Expr()
	k := make([]*ast.Expr, len(m)+1)
	for power := range m {
		k[power] = word(wordCoefficient, list, ast.Int(int64(power)))
	}
	k[len(m)] = ast.Int(1)
	return k
}

// Arithmetic returns e with sums and products in place of the words that [Coefficients] made.
func Arithmetic(e *ast.Expr) *ast.Expr {
	known := map[*ast.Expr][]*ast.Expr{}
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if !node.IsWord(wordCoefficient) {
			return node
		}
		list := node.Arg(0)
		if known[list] == nil {
			known[list] = faddeevLeVerrier(MatrixOf(list))
		}
		return known[list][intOf(node.Arg(1))]
	})
}

// faddeevLeVerrier returns the coefficients of det(z*I - a) by a recurrence that divides only by whole
// numbers: from M = a, each step takes the coefficient c = -trace(M)/step and then M = a*(M + c*I).
func faddeevLeVerrier(a Matrix) []*ast.Expr {
	n := len(a)
	k := make([]*ast.Expr, n+1)
	k[n] = ast.Int(1)
	m := a
	for step := 1; step <= n; step++ {
		c := ast.Neg(ast.Div(m.Trace(), ast.Int(int64(step))))
		k[n-step] = c
		if step == n {
			break
		}
		m = NewMatrix(n, n, func(i, j int) *ast.Expr {
			sum := ast.Mul(a[i][j], c)
			for l := range n {
				sum = ast.Add(sum, ast.Mul(a[i][l], m[l][j]))
			}
			return sum
		})
	}
	return k
}
