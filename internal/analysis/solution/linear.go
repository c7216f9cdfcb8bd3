package solution

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// Linear equations are solved by the Laplace transform, block by block from upstream.

const (
	maxBlock = 4 // compartments that feed each other
	signWork = 2 * budget.Millisecond
)

// A linear is the part of a model with x' = A*x + b(t).
type linear struct {
	*solver
	z      poly.Var // the variable of the transform
	matrix matrix.Matrix
	// inputs are the transforms of x(0) + b(t), and transforms those of the solutions.
	inputs, transforms map[int]poly.Frac
	pairs              map[string]*pair // by the key of their quadratic
}

func (s *solver) solveLinear() {
	l := linear{solver: s, z: s.f.Declare(field.Symbol{Expr: ast.Name("z")}), matrix: matrix.NewMatrix(len(s.States)),
		inputs: map[int]poly.Frac{}, transforms: map[int]poly.Frac{}, pairs: map[string]*pair{}}
	for i := range s.States {
		if s.found.Formulas[i] == nil {
			l.split(i)
		}
	}
	pending := l.matrix.Blocks()
	for s.special.IsZero() {
		k := slices.IndexFunc(pending, l.isReady)
		if k < 0 {
			return
		}
		before := len(s.found.Conditions)
		if !l.solveBlock(pending[k]) {
			s.found.Conditions = s.found.Conditions[:before]
			clear(l.pairs) // their conditions may be among those dropped
		}
		pending = slices.Delete(pending, k, k+1)
	}
}

// split fills row i of the matrix and its input, if the rate is linear with constant coefficients.
func (l *linear) split(i int) {
	f, rest := l.f, l.rates[i]
	for _, v := range rest.Vars() {
		if j := slices.Index(l.States, v); j >= 0 {
			if rest.Num().Degree(v) > 1 || rest.Den().Has(v) {
				return
			}
			if l.matrix[i][j] = f.FracDerivative(rest, v); f.Varies(l.matrix[i][j]) {
				return
			}
			rest = f.Minus(rest, f.Times(l.matrix[i][j], field.Of(v)))
		}
	}
	if forcing, ok := l.transform(rest); ok {
		l.inputs[i] = f.Plus(l.start[i], forcing)
	}
}

// transform returns that of a sum of products of powers of t, exponentials and at most one sine or cosine.
func (l *linear) transform(x poly.Frac) (poly.Frac, bool) {
	f := l.f
	var sum poly.Frac
	below := x.Den().Collect(f.IsVarying)
	if len(below) != 1 {
		return sum, false
	}
	for _, group := range x.Num().Collect(f.IsVarying) {
		term, ok := l.transformProduct(f.Quo(field.Monomial(group.Powers), field.Monomial(below[0].Powers)))
		if !ok {
			return sum, false
		}
		sum = f.Plus(sum, f.Times(f.Quo(group.Coef, below[0].Coef), term))
	}
	return sum, true
}

func (l *linear) transformProduct(x poly.Frac) (poly.Frac, bool) {
	f, z := l.f, field.Of(l.z)
	image, shift, waves := z.Inv(), poly.Frac{}, 0
	for _, v := range x.Vars() {
		symbol, power := f.Symbol(v), x.Num().Degree(v)-x.Den().Degree(v)
		if v == l.t && power > 0 {
			continue
		}
		if len(symbol.Args) != 1 {
			return image, false
		}
		rate := f.Over(symbol.Args[0], field.Of(l.t))
		switch isWave := symbol.Op == ast.OpSin || symbol.Op == ast.OpCos; {
		case f.Varies(rate):
			return image, false
		case symbol.Op == ast.OpExp:
			shift = f.Plus(shift, f.Times(field.Int(int64(power)), rate))
		case !isWave || power != 1 || waves > 0:
			return image, false
		default:
			above := rate
			if symbol.Op == ast.OpCos {
				above = z
			}
			image, waves = f.Over(above, f.Plus(f.Times(z, z), f.Times(rate, rate))), 1
		}
	}
	for range x.Num().Degree(l.t) {
		image = f.FracDerivative(image, l.z).Neg()
	}
	return f.SubstFrac(image, l.z, f.Minus(z, shift))
}

// isReady reports whether a block is linear, and all that feeds it is solved.
func (l *linear) isReady(block []int) bool {
	for _, i := range block {
		if _, isLinear := l.inputs[i]; !isLinear {
			return false
		}
		for j, entry := range l.matrix[i] {
			if _, solved := l.transforms[j]; !entry.IsZero() && !solved && !slices.Contains(block, j) {
				return false
			}
		}
	}
	return len(block) <= maxBlock
}

func (l *linear) solveBlock(block []int) bool {
	f := l.f
	pencil, sides := l.matrix.Part(block), make(matrix.Matrix, len(block))
	for a, i := range block {
		side := l.inputs[i]
		for j, entry := range l.matrix[i] {
			if !entry.IsZero() && !slices.Contains(block, j) {
				side = f.Plus(side, f.Times(entry, l.transforms[j]))
			}
		}
		sides[a] = []poly.Frac{side.Neg()}
		pencil[a][a] = f.Minus(pencil[a][a], field.Of(l.z))
	}
	solved, ok := f.Solve(pencil, sides)
	if !ok {
		return false
	}
	formulas := map[int]*ast.Expr{}
	for a, i := range block {
		if formulas[i] = l.invert(solved[a][0], l.matrix.Part(block)); formulas[i] == nil {
			return false
		}
	}
	if !l.accept(formulas) {
		return false
	}
	for a, i := range block {
		l.transforms[i] = solved[a][0]
	}
	return true
}
