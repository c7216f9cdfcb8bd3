package code

import (
	"math/big"

	"epic/ast"
	"epic/internal/operator"
)

// maxExactBits bounds the numbers that folding builds. Larger ones are left to floating point.
const maxExactBits = 1 << 14

func bits(x *big.Rat) int { return x.Num().BitLen() + x.Denom().BitLen() }

// fold returns the exact value of an operation on numbers, or nil if it has none of modest size.
func fold(s shape) *big.Rat {
	for _, arg := range s.args {
		if arg != nil && (arg.exact == nil || bits(arg.exact) > maxExactBits) {
			return nil
		}
	}
	a, b := s.args[0].exact, s.args[0].exact
	if s.args[1] != nil {
		b = s.args[1].exact
	}
	if s.op == ast.OpPow {
		if n := new(big.Int).Abs(b.Num()); n.BitLen() > 15 || int(n.Int64())*bits(a) > maxExactBits {
			return nil
		}
	}
	return operator.Exact(s.op, a, b)
}
