package interval

import "math/big"

// pi is Machin's formula.
func (a arith) pi() Interval {
	return a.sub(a.scale(a.atan(big.NewRat(1, 5)), 16, 1), a.scale(a.atan(big.NewRat(1, 239)), 4, 1))
}

func (a arith) atan(x *big.Rat) Interval {
	switch {
	case x.Sign() < 0:
		return a.atan(new(big.Rat).Neg(x)).neg()
	case compareWith(x, 1, 2) <= 0:
		return a.oddSeries(x, -1, atanStep)
	case compareWith(x, 2, 1) <= 0:
		return a.add(a.scale(a.pi(), 1, 4), a.atan(a.cayley(x)))
	}
	return a.sub(a.scale(a.pi(), 1, 2), a.atan(new(big.Rat).Inv(x)))
}

// asin is 2 atan(x/(1 + sqrt(1 - x^2))).
func (a arith) asin(x *big.Rat) Interval {
	cos := a.sqrt(a.sub(whole(1), Exact(a.product(x, x))).Lo)
	return a.scale(monotone(a.over(Exact(x), a.add(whole(1), cos)), a.atan), 2, 1)
}

// acos is 2 atan(sqrt((1 - x)/(1 + x))).
func (a arith) acos(x *big.Rat) Interval {
	if compareWith(x, -1, 1) == 0 {
		return a.pi()
	}
	return a.scale(monotone(a.sqrt(new(big.Rat).Neg(a.cayley(x))), a.atan), 2, 1)
}

// A circle measures angles up to some size in right angles.
type circle struct {
	arith
	right Interval
}

func (a arith) circleFor(x Interval) circle {
	fine := a.finer(max(0, magnitude(x.Lo), magnitude(x.Hi)))
	return circle{fine, fine.scale(fine.pi(), 1, 2)}
}

// reaches reports whether x may hold a number of right angles that is rest modulo period.
func (c circle) reaches(x Interval, rest, period int64) bool {
	first, last := c.scale(c.sub(c.over(x, c.right), whole(rest)), 1, period).integers()
	return first.Cmp(last) <= 0
}

// sine returns the sine of x plus some right angles. Its slope is at most 1,
// so the doubt in the angle that is left adds no more than itself.
func (c circle) sine(x *big.Rat, rights int64) Interval {
	nearest := floor(c.sum(c.over(Exact(x), c.right).Lo, big.NewRat(1, 2)))
	left := c.sub(Exact(x), c.mul(c.right, Exact(new(big.Rat).SetInt(nearest))))
	nearest.Add(nearest, big.NewInt(rights))
	var y Interval
	if nearest.Bit(0) == 0 {
		y = c.oddSeries(left.Lo, -1, sinStep)
	} else {
		y = c.series(new(big.Rat).Neg(c.product(left.Lo, left.Lo)), cosStep)
	}
	if nearest.Bit(1) == 1 {
		y = y.neg()
	}
	return minimum(whole(1), maximum(whole(-1), c.add(y, c.sub(left, left))))
}

// sin returns the sine of x plus some right angles.
func (a arith) sin(x Interval, rights int64) Interval {
	c := a.circleFor(x)
	y := monotone(x, func(end *big.Rat) Interval { return c.sine(end, rights) })
	if x.IsExact() {
		return y
	}
	if c.reaches(x, 1-rights, 4) {
		y = hull(y, whole(1))
	}
	if c.reaches(x, 3-rights, 4) {
		y = hull(y, whole(-1))
	}
	return y
}

func (a arith) tan(x Interval) (Interval, error) {
	c := a.circleFor(x)
	low, lowErr := a.div(c.sine(x.Lo, 0), c.sine(x.Lo, 1))
	high, highErr := a.div(c.sine(x.Hi, 0), c.sine(x.Hi, 1))
	if lowErr != nil || highErr != nil || c.reaches(x, 1, 2) {
		return Interval{}, errUndecided
	}
	return hull(low, high), nil
}

// inParts returns the angle halfTurns * pi in parts of a half turn, modulo a whole turn, if that is an integer.
func (a arith) inParts(halfTurns *big.Rat, parts int64) (int64, bool) {
	if halfTurns == nil {
		return 0, false
	}
	n := a.product(halfTurns, big.NewRat(parts, 1))
	return new(big.Int).Mod(n.Num(), big.NewInt(2*parts)).Int64(), n.IsInt()
}

// sinOfAngle is sin, and exact at those multiples of pi where the result is rational (Niven's theorem).
func (a arith) sinOfAngle(x value, rights int64) Interval {
	if sixths, ok := a.inParts(x.halfTurns, 6); ok {
		sixths = (sixths + 3*rights) % 12
		sign := 1 - sixths/6*2
		switch sixths % 6 {
		case 0:
			return whole(0)
		case 1, 5:
			return Exact(big.NewRat(sign, 2))
		case 3:
			return whole(sign)
		}
	}
	return a.sin(x.Interval, rights)
}

// tanOfAngle is to tan what sinOfAngle is to sin.
func (a arith) tanOfAngle(x value) (Interval, error) {
	quarters, ok := a.inParts(x.halfTurns, 4)
	switch {
	case !ok:
		return a.tan(x.Interval)
	case quarters%4 == 2:
		return Interval{}, ErrUndefined
	}
	return whole((quarters+1)%4 - 1), nil
}
