package interval

import "math/big"

// The circular functions and their inverses. A cosine is a sine that is one right angle further on.

// pi is Machin's formula, 16 atan(1/5) - 4 atan(1/239).
func (a arith) pi() Interval {
	return a.sub(a.scale(a.atan(big.NewRat(1, 5)), 16, 1), a.scale(a.atan(big.NewRat(1, 239)), 4, 1))
}

// atan sums its series up to 1/2. Beyond that it uses atan(x) = pi/4 + atan((x - 1)/(x + 1)) = pi/2 - atan(1/x).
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

// An angleReducer measures angles in right angles. It knows pi to as many more bits as the angles have before the
// point, since those cancel when whole right angles are taken away.
type angleReducer struct {
	fine       arith
	rightAngle Interval
}

func (a arith) reducerFor(x Interval) angleReducer {
	fine := a.finer(max(0, magnitude(x.Lo), magnitude(x.Hi)))
	return angleReducer{fine, fine.scale(fine.pi(), 1, 2)}
}

// mayHold reports whether x may hold a whole number of right angles that is rest modulo period.
func (r angleReducer) mayHold(x Interval, rest, period int64) bool {
	a := r.fine
	first, last := a.scale(a.sub(a.over(x, r.rightAngle), whole(rest)), 1, period).integers()
	return first.Cmp(last) <= 0
}

// sine returns the sine of x plus some right angles. It takes away the nearest whole number of right angles, whose
// remainder modulo 4 selects sin, cos, -sin or -cos of the rest. The series is summed at one end of the rest. The
// slope is at most 1, so the width of the rest adds no more than itself to the error.
func (r angleReducer) sine(x *big.Rat, rightAngles int64) Interval {
	a := r.fine
	nearest := floor(a.sum(a.over(Exact(x), r.rightAngle).Lo, big.NewRat(1, 2)))
	rest := a.sub(Exact(x), a.mul(r.rightAngle, Exact(new(big.Rat).SetInt(nearest))))
	quadrant := nearest.Add(nearest, big.NewInt(rightAngles))
	var y Interval
	if quadrant.Bit(0) == 0 {
		y = a.oddSeries(rest.Lo, -1, sinStep)
	} else {
		y = a.series(new(big.Rat).Neg(a.product(rest.Lo, rest.Lo)), cosStep)
	}
	if quadrant.Bit(1) == 1 {
		y = y.neg()
	}
	y = a.add(y, a.sub(rest, rest))
	return minimum(whole(1), maximum(whole(-1), y))
}

// sin returns the sine of x plus some right angles: its values at the ends, and any crest or trough between them.
func (a arith) sin(x Interval, rightAngles int64) Interval {
	r := a.reducerFor(x)
	y := monotone(x, func(end *big.Rat) Interval { return r.sine(end, rightAngles) })
	if x.IsExact() {
		return y
	}
	if r.mayHold(x, 1-rightAngles, 4) {
		y = hull(y, whole(1))
	}
	if r.mayHold(x, 3-rightAngles, 4) {
		y = hull(y, whole(-1))
	}
	return y
}

// tan rises between its poles, which are at the odd numbers of right angles.
func (a arith) tan(x Interval) (Interval, error) {
	r := a.reducerFor(x)
	low, lowErr := a.div(r.sine(x.Lo, 0), r.sine(x.Lo, 1))
	high, highErr := a.div(r.sine(x.Hi, 0), r.sine(x.Hi, 1))
	if lowErr != nil || highErr != nil || r.mayHold(x, 1, 2) {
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
func (a arith) sinOfAngle(x value, rightAngles int64) Interval {
	if sixths, ok := a.inParts(x.halfTurns, 6); ok {
		sixths = (sixths + 3*rightAngles) % 12
		sign := 1 - sixths/6*2 // -1 in the second half turn
		switch sixths % 6 {
		case 0:
			return whole(0)
		case 1, 5:
			return Exact(big.NewRat(sign, 2))
		case 3:
			return whole(sign)
		}
	}
	return a.sin(x.bounds, rightAngles)
}

// tanOfAngle is to tan what sinOfAngle is to sin.
func (a arith) tanOfAngle(x value) (Interval, error) {
	quarters, ok := a.inParts(x.halfTurns, 4)
	switch {
	case !ok:
		return a.tan(x.bounds)
	case quarters%4 == 2:
		return Interval{}, ErrUndefined
	}
	return whole((quarters+1)%4 - 1), nil // 0, 1 and -1 for 0, 1 and 3 quarters
}
