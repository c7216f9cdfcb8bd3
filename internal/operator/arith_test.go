package operator

import (
	"math/big"
	"testing"

	"epic/ast"
)

// On quarters, floating point rounds at most once, so both kinds of arithmetic must agree.
func TestExactAgreesWithFloatingPoint(t *testing.T) {
	compared := 0
	for op := ast.OpNeg; op <= ast.OpNot; op++ {
		for i := range 17 * 17 {
			a, b := big.NewRat(int64(i/17-8), 4), big.NewRat(int64(i%17-8), 4)
			if op == ast.OpAnd || op == ast.OpOr || op == ast.OpNot {
				a, b = ExactTruth(a.Sign() > 0), ExactTruth(b.Sign() > 0)
			}
			exact := Exact(op, a, b)
			if exact == nil {
				continue
			}
			x, _ := a.Float64()
			y, _ := b.Float64()
			var got float64
			if f := Unary(op); f != nil {
				got = f(x)
			} else {
				got = Binary(op)(x, y)
			}
			if want, _ := exact.Float64(); got != want {
				t.Errorf("%v of %v and %v is %v in floating point, and %v exactly", op, x, y, got, want)
			}
			compared++
		}
	}
	if compared < 4000 {
		t.Errorf("only %d results were exact", compared)
	}
}

func TestUndefinedResultsAreNil(t *testing.T) {
	zero, minusOne := new(big.Rat), big.NewRat(-1, 1)
	if Exact(ast.OpDiv, minusOne, zero) != nil || Exact(ast.OpMod, minusOne, zero) != nil || Exact(ast.OpPow, zero, minusOne) != nil {
		t.Error("a division by zero has a value")
	}
}
