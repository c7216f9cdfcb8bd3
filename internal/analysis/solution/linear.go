package solution

// The Laplace transform turns x' = A*x + b(t) into (z - A)*X = x(0) + B(z), which is only linear algebra.
// This file finds the compartments whose equations have that form, and solves for their transforms block
// by block, each after those that feed it. So a part of a model can be solved although the rest cannot.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// maxBlock is the most compartments that may feed each other. More hardly ever leave poles with a formula.
const maxBlock = 4

// A laplace solves the linear part of a model.
type laplace struct {
	solver *solver
	field  *field.Field
	z      poly.Var      // the variable of the transform
	matrix matrix.Matrix // A
	// inputs has x(0) + B(z) for each compartment whose equation is linear, and transforms has X for
	// each that is solved.
	inputs, transforms map[int]poly.Frac
	pairs              map[string]*polePair // by the key of their quadratic
}

func (s *solver) solveLinear() {
	l := laplace{
		solver:     s,
		field:      s.field,
		z:          s.field.Declare(field.Symbol{Expr: ast.Name("z")}),
		matrix:     matrix.NewMatrix(len(s.rates)),
		inputs:     map[int]poly.Frac{},
		transforms: map[int]poly.Frac{},
		pairs:      map[string]*polePair{},
	}
	for i, formula := range s.found.Formulas {
		if formula == nil {
			l.splitRate(i)
		}
	}
	pending := l.matrix.Blocks()
	for !s.metSpecialCase() {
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

// splitRate fills row i of the matrix and its input, if the rate is linear with constant coefficients.
func (l *laplace) splitRate(i int) {
	f, rest := l.field, l.solver.rates[i]
	for _, v := range rest.Vars() {
		j := slices.Index(l.solver.system.States, v)
		if j < 0 {
			continue
		}
		if rest.Num().Degree(v) > 1 || rest.Den().Has(v) {
			return
		}
		l.matrix[i][j] = f.FracDerivative(rest, v)
		if f.Varies(l.matrix[i][j]) {
			return
		}
		rest = f.Minus(rest, f.Times(l.matrix[i][j], field.Of(v)))
	}
	if forcing, ok := l.transform(rest); ok {
		l.inputs[i] = f.Plus(l.solver.start[i], forcing)
	}
}

// transform returns that of a sum of the products which transformProduct knows.
func (l *laplace) transform(x poly.Frac) (poly.Frac, bool) {
	f := l.field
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

// transformProduct returns the transform of a product of powers of t, exponentials and at most one sine or
// cosine. It starts from 1/z for 1, w/(z^2 + w^2) for sin(w*t) or z/(z^2 + w^2) for cos(w*t). Each factor t
// then takes the negative derivative, and exp(a*t) puts z - a in place of z.
func (l *laplace) transformProduct(x poly.Frac) (poly.Frac, bool) {
	f, z, t := l.field, field.Of(l.z), l.solver.t
	image, hasWave := z.Inv(), false
	var shift poly.Frac
	for _, v := range x.Vars() {
		symbol, power := f.Symbol(v), x.Num().Degree(v)-x.Den().Degree(v)
		if v == t && power > 0 {
			continue
		}
		if len(symbol.Args) != 1 {
			return image, false
		}
		rate := f.Over(symbol.Args[0], field.Of(t))
		isWave := symbol.Op == ast.OpSin || symbol.Op == ast.OpCos
		switch {
		case f.Varies(rate):
			return image, false
		case symbol.Op == ast.OpExp:
			shift = f.Plus(shift, f.Times(field.Int(int64(power)), rate))
		case !isWave || power != 1 || hasWave:
			return image, false
		default:
			above := rate
			if symbol.Op == ast.OpCos {
				above = z
			}
			image = f.Over(above, f.Plus(f.Times(z, z), f.Times(rate, rate)))
			hasWave = true
		}
	}
	for range x.Num().Degree(t) {
		image = f.FracDerivative(image, l.z).Neg()
	}
	return f.SubstFrac(image, l.z, f.Minus(z, shift))
}

// isReady reports whether a block is small and linear, and all that feeds it is solved.
func (l *laplace) isReady(block []int) bool {
	for _, i := range block {
		if _, isLinear := l.inputs[i]; !isLinear {
			return false
		}
		for j, entry := range l.matrix[i] {
			_, isSolved := l.transforms[j]
			if !entry.IsZero() && !isSolved && !slices.Contains(block, j) {
				return false
			}
		}
	}
	return len(block) <= maxBlock
}

// solveBlock solves (A - z)*X = -(inputs and inflows) for one block, and reports whether that gave formulas.
func (l *laplace) solveBlock(block []int) bool {
	f := l.field
	shifted, sides := l.matrix.Part(block), make(matrix.Matrix, len(block))
	for row, i := range block {
		side := l.inputs[i]
		for j, entry := range l.matrix[i] {
			if !entry.IsZero() && !slices.Contains(block, j) {
				side = f.Plus(side, f.Times(entry, l.transforms[j]))
			}
		}
		sides[row] = []poly.Frac{side.Neg()}
		shifted[row][row] = f.Minus(shifted[row][row], field.Of(l.z))
	}
	solved, ok := f.Solve(shifted, sides)
	if !ok {
		return false
	}
	formulas := map[int]*ast.Expr{}
	for row, i := range block {
		formulas[i] = l.invert(solved[row][0], l.matrix.Part(block))
		if formulas[i] == nil {
			return false
		}
	}
	if !l.solver.acceptIfProved(formulas) {
		return false
	}
	for row, i := range block {
		l.transforms[i] = solved[row][0]
	}
	return true
}
