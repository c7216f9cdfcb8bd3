package sweep

// This file turns the exact ends of an axis into floating-point values. The care is for the table's sake:
// the third point of 0.1:0.8:8 should be the 0.3 that a user would type, and not 0.30000000000000004.

import (
	"math"
	"math/big"
)

const (
	// Whole numbers below exactWhole, and their sums in pairs, are exact in a float64.
	exactWhole = 1 << 52
	// logDigits is the number of digits to which the points of a logarithmic grid are rounded. That removes
	// the error of exp and log, so that the decades come out exact.
	logDigits = 13
	// 10^maxExactPower is the largest power of ten that a float64 holds exactly.
	maxExactPower = 22
)

// A scale computes the points of an axis.
type scale struct {
	list     []float64 // the points, if they were given one by one
	from, to float64
	count    int
	isLog    bool
	// Point k is (first + k*stride)/denominator, unless the denominator is 0. All three are whole numbers,
	// so only the division rounds.
	first, stride, denominator float64
}

func newScale(a Axis) scale {
	if a.List != nil {
		return scale{list: floats(a.List)}
	}
	s := scale{from: nearest(a.From), to: nearest(a.To), count: a.Count, isLog: a.Log}
	if a.Log || a.Count < 2 {
		return s
	}
	// Over a common denominator, the ends are the whole numbers from and to.
	common := new(big.Rat).SetInt(new(big.Int).Mul(a.From.Denom(), a.To.Denom()))
	from := nearest(new(big.Rat).Mul(a.From, common))
	to := nearest(new(big.Rat).Mul(a.To, common))
	unit := nearest(common)
	gaps := float64(a.Count - 1)
	if max(math.Abs(from), math.Abs(to), unit)*gaps < exactWhole {
		s.first, s.stride, s.denominator = from*gaps, to-from, unit*gaps
	}
	return s
}

func nearest(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

func floats(exact []*big.Rat) []float64 {
	values := make([]float64, len(exact))
	for i, x := range exact {
		values[i] = nearest(x)
	}
	return values
}

// point returns point k of a grid.
func (s *scale) point(k int) float64 {
	switch {
	case s.list != nil:
		return s.list[k]
	case k == 0:
		return s.from
	case k == s.count-1:
		return s.to
	case s.denominator != 0:
		return (s.first + float64(k)*s.stride) / s.denominator
	}
	x := s.at(float64(k) / float64(s.count-1))
	if s.isLog {
		return s.clamp(roundToLogDigits(x))
	}
	return x
}

// roundToLogDigits rounds x, unless it is so large or small that the rounding would itself be inexact.
func roundToLogDigits(x float64) float64 {
	places := logDigits - 1 - int(math.Floor(math.Log10(math.Abs(x))))
	if places < 0 || places > maxExactPower {
		return x
	}
	return math.Round(x*math.Pow10(places)) / math.Pow10(places)
}

// at returns the value at a share of the range, from 0 to 1.
func (s *scale) at(share float64) float64 {
	if !s.isLog {
		return s.clamp(blend(s.from, s.to, share))
	}
	logarithm := blend(math.Log(math.Abs(s.from)), math.Log(math.Abs(s.to)), share)
	return s.clamp(math.Copysign(math.Exp(logarithm), s.from))
}

// blend interpolates from a to b. The conversions forbid a fused multiply-add, which only some machines have.
func blend(a, b, share float64) float64 { return float64(a*(1-share)) + float64(b*share) }

// clamp keeps a value that has been rounded within the range, which is all that the model is known to allow.
func (s *scale) clamp(x float64) float64 { return min(max(x, min(s.from, s.to)), max(s.from, s.to)) }
