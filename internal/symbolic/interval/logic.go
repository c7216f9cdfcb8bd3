package interval

import "epic/ast"

// truthOf encloses a condition: 1 if it always holds, 0 if it never does, and otherwise both.
func truthOf(always, never bool) Interval {
	switch {
	case always:
		return whole(1)
	case never:
		return whole(0)
	}
	return hull(whole(0), whole(1))
}

// compare encloses the truth of a comparison.
func compare(op ast.Op, x, y Interval) Interval {
	most, least := x.Hi.Cmp(y.Lo), x.Lo.Cmp(y.Hi) // the range of the sign of x - y
	equal, apart := most == 0 && least == 0, most < 0 || least > 0
	switch op {
	case ast.OpLt:
		return truthOf(most < 0, least >= 0)
	case ast.OpLe:
		return truthOf(most <= 0, least > 0)
	case ast.OpGt:
		return truthOf(least > 0, most <= 0)
	case ast.OpGe:
		return truthOf(least >= 0, most < 0)
	case ast.OpEq:
		return truthOf(equal, apart)
	}
	return truthOf(apart, equal)
}

// connect evaluates "and" or "or". The right side is left alone if the left one decides.
func (v *evaluator) connect(op ast.Op, left, right *ast.Expr) (Interval, error) {
	x, err := v.eval(left)
	if err != nil {
		return Interval{}, err
	}
	isKnown, isFalse := x.bounds.IsExact(), x.bounds.isZero()
	if isKnown && isFalse == (op == ast.OpAnd) {
		return x.bounds, nil
	}
	y, err := v.eval(right)
	switch {
	case err != nil && isKnown:
		return Interval{}, err
	case err != nil: // the right side may not be reached
		return Interval{}, errUndecided
	case op == ast.OpAnd:
		return minimum(x.bounds, y.bounds), nil
	}
	return maximum(x.bounds, y.bounds), nil
}

// choose evaluates "if". Where the condition is not decided, the result spans both branches.
func (v *evaluator) choose(cond, then, otherwise *ast.Expr) (Interval, error) {
	truth, err := v.eval(cond)
	if err != nil {
		return Interval{}, err
	}
	if truth.bounds.IsExact() {
		taken := then
		if truth.bounds.isZero() {
			taken = otherwise
		}
		x, err := v.eval(taken)
		return x.bounds, err
	}
	x, thenErr := v.eval(then)
	y, otherwiseErr := v.eval(otherwise)
	if thenErr != nil || otherwiseErr != nil {
		return Interval{}, errUndecided
	}
	return hull(x.bounds, y.bounds), nil
}
