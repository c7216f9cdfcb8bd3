package solution

// No formula is returned on trust. As it is written, it must start at the initial value and satisfy its
// equation: by proof where the field can cancel all its terms, and otherwise to 30 digits at random points.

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

// atStart returns e with 0 in place of t.
func atStart(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime {
			return ast.Int(0)
		}
		return node
	})
}

func (s *solver) accept(formulas map[int]*ast.Expr) {
	for i, formula := range formulas {
		s.found.Formulas[i] = formula
	}
}

// acceptIfProved keeps formulas for some compartments if, together with those found before, they are proved
// to start at the initial values and to satisfy the model's equations.
func (s *solver) acceptIfProved(formulas map[int]*ast.Expr) bool {
	sys, f, plain := s.system, s.field, s.reader(nil)
	path, ok := s.path(plain, formulas)
	if !ok {
		return false
	}
	alongPath := s.reader(path)
	equals := func(e *ast.Expr, want poly.Frac) bool {
		x, err := plain.Read(e)
		return err == nil && (x.Equal(want) || f.IsZero(f.Minus(x, want).Num()))
	}
	for i, change := range sys.Changes {
		if formulas[i] == nil {
			continue
		}
		formula := f.Inline(formulas[i])
		rate, err := alongPath.Read(sys.Fold(change))
		if err != nil || !equals(diff.Diff(formula, "t"), rate) || !equals(atStart(formula), s.start[i]) {
			return false
		}
	}
	s.accept(formulas)
	return true
}

// path returns, as functions of t, the compartments that the equations of the new formulas use. It returns
// false if one is undefined.
func (s *solver) path(r *field.Reader, formulas map[int]*ast.Expr) (exact.Point, bool) {
	sys, path := s.system, exact.Point{}
	for i, change := range sys.Changes {
		if formulas[i] == nil {
			continue
		}
		for _, j := range sys.Uses(change) {
			formula := formulas[j]
			if formula == nil {
				formula = s.found.Formulas[j]
			}
			if _, isRead := path[sys.States[j]]; isRead || formula == nil {
				continue
			}
			x, err := r.Read(s.field.Inline(formula))
			if err != nil {
				return nil, false
			}
			path[sys.States[j]] = x
		}
	}
	return path, true
}

// The check of formulas with powers of powers, which the field cannot cancel.
const (
	// checkBits are 48 digits, which leaves 18 for cancellation before checkTolerance is reached.
	checkBits      = 160
	checkTolerance = 1e-30
	// A formula must pass at checksNeeded points. Up to checkPoints are drawn, as it may be undefined at some.
	checksNeeded, checkPoints = 3, 12
	// timeScale shrinks the times that are drawn, so that they mostly come before a formula blows up.
	timeScale = 64
)

// An identity is two expressions that should be equal.
type identity struct{ got, want *ast.Expr }

// holdsAtSamples reports whether a formula for compartment i starts right and satisfies the scalar
// equation with the given rate, for several sets of parameters and times.
func (s *solver) holdsAtSamples(i int, formula *ast.Expr, rate poly.Frac) bool {
	f := s.field
	formula = f.Inline(formula)
	along := map[string]*ast.Expr{s.system.Model.Compartments[i].Name: formula}
	identities := []identity{
		{got: atStart(formula), want: f.Inline(f.Write(s.start[i]))},
		{got: diff.Diff(formula, "t"), want: ast.Substitute(f.Inline(f.Write(rate)), along)},
	}
	passed := 0
	for n := 0; n < checkPoints && passed < checksNeeded; n++ {
		holds, isDefined := s.holdAtPoint(identities, n)
		if isDefined && !holds {
			return false
		}
		if isDefined {
			passed++
		}
	}
	return passed == checksNeeded
}

// holdAtPoint tests the identities at the n-th random point.
func (s *solver) holdAtPoint(identities []identity, n int) (hold, areDefined bool) {
	f := s.field
	draw := func(leaf *ast.Expr) (interval.Interval, bool) {
		v, ok := f.Lookup(leaf.String())
		if !ok {
			return interval.Interval{}, false
		}
		x := field.Draw(f.Symbol(v).Range, v, 4*n) // every fourth draw is of a moderate size
		if v == s.t {
			x = math.Abs(x) / timeScale
		}
		value := new(big.Rat).SetFloat64(x)
		return interval.Interval{Lo: value, Hi: value}, true
	}
	for _, id := range identities {
		want, wantErr := interval.Eval(f.Meter, id.want, draw, checkBits)
		miss, missErr := interval.Eval(f.Meter, ast.New(ast.OpSub, id.got, id.want), draw, checkBits)
		if wantErr != nil || missErr != nil {
			return false, false
		}
		size, _ := want.Mid().Float64()
		off, _ := miss.Mid().Float64()
		if math.Abs(off) > checkTolerance*math.Abs(size) {
			return false, true
		}
	}
	return true, true
}
