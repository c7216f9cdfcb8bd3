package constant

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"epic/ast"
	"epic/internal/operator"
)

func fraction(num, den int64) *ast.Expr { return ast.Number(big.NewRat(num, den)) }

var (
	zero, one, two = ast.Int(0), ast.Int(1), ast.Int(2)
	rootOfTwo      = ast.New(ast.OpSqrt, two)
	undefined      = ast.New(ast.OpDiv, one, zero)
)

func TestFractionsStayExact(t *testing.T) {
	sum := ast.New(ast.OpAdd, fraction(1, 10), fraction(2, 10))
	for e, want := range map[*ast.Expr]string{
		sum:                                     "3/10",
		ast.New(ast.OpEq, sum, fraction(3, 10)): "1",
		ast.New(ast.OpPow, fraction(2, 3), ast.Int(-2)):         "9/4",
		ast.New(ast.OpMin, two, rootOfTwo, sum):                 "3/10",
		ast.New(ast.OpGt, rootOfTwo, one):                       "1",
		ast.New(ast.OpIf, ast.New(ast.OpFalse), undefined, two): "2",
		ast.New(ast.OpAnd, ast.New(ast.OpFalse), undefined):     "0",
		ast.New(ast.OpOr, ast.New(ast.OpTrue), undefined):       "1",
	} {
		got, err := new(Evaluator).Eval(e)
		if err != nil || got.Exact == nil || got.Exact.RatString() != want {
			t.Errorf("%v is %v (%v), want exactly %s", e, got, err, want)
		}
	}
}

func TestWhyThereIsNoValue(t *testing.T) {
	huge := ast.New(ast.OpExp, ast.Int(1000))
	for e, want := range map[*ast.Expr]error{
		undefined:                             errDivideByZero,
		ast.New(ast.OpMod, one, zero):         errDivideByZero,
		ast.New(ast.OpPow, zero, ast.Int(-1)): errDivideByZero,
		ast.New(ast.OpLn, zero):               errNotReal,
		ast.New(ast.OpAsin, two):              errNotReal,
		ast.Name("x"):                         ErrUnknown,
		ast.New(ast.OpTime):                   ErrUnknown,
		ast.New(ast.OpSub, huge, huge):        ErrUnknown,
		ast.New(ast.OpEq, ast.Mul(rootOfTwo, rootOfTwo), two): ErrUnknown,
	} {
		if got, err := new(Evaluator).Eval(e); !errors.Is(err, want) {
			t.Errorf("%v is %v (%v), want %v", e, got, err, want)
		}
	}
}

func TestEveryOperatorOfTheTableHasItsValue(t *testing.T) {
	for _, op := range operator.All() {
		if op == ast.OpIf || op.IsCondition() && !op.IsComparison() {
			continue
		}
		e := ast.New(op, []*ast.Expr{fraction(3, 4), fraction(1, 2)}[:operator.Of(op).Operands]...)
		got, err := new(Evaluator).Eval(e)
		if want := rounded(op, 0.75, 0.5); err != nil || got.Float() != want {
			t.Errorf("%v is %v (%v), want %v", e, got.Float(), err, want)
		}
	}
}

func TestALongPowerGoesOverToFloatingPoint(t *testing.T) {
	got, err := new(Evaluator).Eval(ast.New(ast.OpPow, fraction(1_000_001, 1_000_000), ast.Int(1_000_000)))
	if err != nil || got.Exact != nil || math.Abs(got.Float()-math.E) > 1e-5 {
		t.Errorf("got %v (%v), want about e", got, err)
	}
}

func TestIntTakesOnlyWholeNumbersOfFifteenDigits(t *testing.T) {
	for e, want := range map[*ast.Expr]bool{
		ast.Int(-7): true, ast.New(ast.OpSqrt, ast.Int(49)): true, fraction(1, 2): false, ast.Int(1e15): false,
	} {
		value, err := new(Evaluator).Eval(e)
		if n, ok := value.Int(); err != nil || ok != want || ok && n*n != 49 {
			t.Errorf("%v gives %d, %v (%v)", e, n, ok, err)
		}
	}
}
