package solution

import (
	"math"
	"math/big"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// atTime returns e with the given time in place of t.
func atTime(e, time *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime {
			return time
		}
		return node
	})
}

// accept keeps formulas for some compartments if, as they are written and together with those found
// before, they are proved to start at the initial values and to satisfy the model's equations.
func (s *solver) accept(formulas map[int]*ast.Expr) bool {
	f, plain := s.f, s.reader(nil)
	point := exact.Point{}
	for _, i := range s.All() {
		if formulas[i] == nil {
			continue
		}
		for _, j := range s.Uses(s.Changes[i]) {
			formula := formulas[j]
			if formula == nil {
				formula = s.found.Formulas[j]
			}
			if _, known := point[s.States[j]]; formula != nil && !known {
				var err error
				if point[s.States[j]], err = plain.Read(f.Inline(formula)); err != nil {
					return false
				}
			}
		}
	}
	along := s.reader(point)
	isSame := func(e *ast.Expr, want poly.Frac) bool {
		x, err := plain.Read(e)
		return err == nil && (x.Equal(want) || f.IsZero(f.Minus(x, want).Num()))
	}
	for _, i := range s.All() {
		if formulas[i] == nil {
			continue
		}
		formula := f.Inline(formulas[i])
		rate, err := along.Read(s.Fold(s.Changes[i]))
		if err != nil || !isSame(diff.Diff(formula, "t"), rate) || !isSame(atTime(formula, ast.Int(0)), s.start[i]) {
			return false
		}
	}
	for i, formula := range formulas {
		s.found.Formulas[i] = formula
	}
	return true
}

// The check of formulas with powers of powers, which the field cannot cancel.
const (
	checkBits      = 160
	checkTolerance = 1e-30
	checkSamples   = 12
	checksNeeded   = 3
)

// holdsAtSamples reports whether a formula for compartment i starts right and satisfies the scalar
// equation with the given rate, to 30 digits, for several sets of parameters and times.
func (s *solver) holdsAtSamples(i int, formula *ast.Expr, rate poly.Frac) bool {
	f := s.f
	formula = f.Inline(formula)
	sides := [][2]*ast.Expr{
		{atTime(formula, ast.Int(0)), f.Inline(f.Write(s.start[i]))},
		{diff.Diff(formula, "t"), ast.Substitute(f.Inline(f.Write(rate)), map[string]*ast.Expr{s.Model.Compartments[i].Name: formula})},
	}
	passed := 0
	for n := 0; n < checkSamples && passed < checksNeeded; n++ {
		draw := func(leaf *ast.Expr) (interval.Interval, bool) {
			v, ok := f.Lookup(leaf.String())
			if !ok {
				return interval.Interval{}, false
			}
			x := field.Draw(f.Symbol(v).Range, v, 4*n)
			if v == s.t {
				x = math.Abs(x) / 64
			}
			exact := new(big.Rat).SetFloat64(x)
			return interval.Interval{Lo: exact, Hi: exact}, true
		}
		defined := true
		for _, side := range sides {
			size, err := interval.Eval(f.Meter, side[1], draw, checkBits)
			miss, missErr := interval.Eval(f.Meter, ast.New(ast.OpSub, side[0], side[1]), draw, checkBits)
			if defined = defined && err == nil && missErr == nil; !defined {
				break
			}
			scale, _ := size.Mid().Float64()
			if off, _ := miss.Mid().Float64(); math.Abs(off) > checkTolerance*math.Abs(scale) {
				return false
			}
		}
		if defined {
			passed++
		}
	}
	return passed == checksNeeded
}
