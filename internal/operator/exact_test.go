package operator

import (
	"math/big"
	"testing"

	"epic/ast"
)

// On quarters, floating point rounds at most once, so both kinds of arithmetic must agree.
func TestExactAgreesWithFloatingPoint(t *testing.T) {
	compared := 0
	for _, op := range All() {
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
			want, _ := exact.Float64()
			if got := value(apply(op), x, y); got != want {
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
	for op, result := range map[ast.Op]*big.Rat{
		ast.OpDiv: Exact(ast.OpDiv, minusOne, zero),
		ast.OpMod: Exact(ast.OpMod, minusOne, zero),
		ast.OpPow: Exact(ast.OpPow, zero, minusOne),
	} {
		if result != nil {
			t.Errorf("%v divides by zero and has the value %v", op, result)
		}
	}
}
