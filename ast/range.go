package ast

import (
	"math"
	"math/big"
)

// A Range is the interval that a name is assumed to lie in. The zero Range is the whole real line.
type Range struct {
	Lo, Hi         *big.Rat // nil where there is no bound
	LoOpen, HiOpen bool     // whether the bound itself is left out
}

// Contains reports whether x lies in r.
func (r Range) Contains(x *big.Rat) bool {
	if r.Lo != nil {
		if c := x.Cmp(r.Lo); c < 0 || c == 0 && r.LoOpen {
			return false
		}
	}
	if r.Hi != nil {
		if c := x.Cmp(r.Hi); c > 0 || c == 0 && r.HiOpen {
			return false
		}
	}
	return true
}

// Floats returns the bounds in floating point, with an infinity where there is none.
func (r Range) Floats() (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if r.Lo != nil {
		lo, _ = r.Lo.Float64()
	}
	if r.Hi != nil {
		hi, _ = r.Hi.Float64()
	}
	return lo, hi
}

// Condition returns the condition that x lies in r.
func (r Range) Condition(x *Expr) *Expr {
	var bounds []*Expr
	if r.Lo != nil {
		op := OpGe
		if r.LoOpen {
			op = OpGt
		}
		bounds = append(bounds, New(op, x, Number(r.Lo)))
	}
	if r.Hi != nil {
		op := OpLe
		if r.HiOpen {
			op = OpLt
		}
		bounds = append(bounds, New(op, x, Number(r.Hi)))
	}
	return And(bounds...)
}
