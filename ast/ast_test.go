package ast_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/internal/modeltest"
)

// value works out an expression in x at x = 7/3, and is nil after a division by zero.
func value(e *ast.Expr) *big.Rat {
	var args []*big.Rat
	for _, arg := range e.Args() {
		args = append(args, value(arg))
	}
	result := new(big.Rat)
	switch op := e.Op(); {
	case slices.Contains(args, nil), op == ast.OpDiv && args[1].Sign() == 0:
		return nil
	case op == ast.OpName:
		return big.NewRat(7, 3)
	case op == ast.OpNumber:
		return e.Value()
	case op == ast.OpNeg:
		return result.Neg(args[0])
	case op == ast.OpAdd:
		return result.Add(args[0], args[1])
	case op == ast.OpSub:
		return result.Sub(args[0], args[1])
	case op == ast.OpMul:
		return result.Mul(args[0], args[1])
	case op == ast.OpDiv:
		return result.Quo(args[0], args[1])
	}
	result.SetInt64(1)
	for range args[1].Num().Int64() {
		result.Mul(result, args[0])
	}
	return result
}

// draw returns a random expression twice: as it is, and made with the tidying builders.
func draw(t *rapid.T, depth int) (plain, tidy *ast.Expr) {
	choice := rapid.IntRange(0, min(depth*8+1, 7)).Draw(t, "kind")
	switch choice {
	case 0:
		return ast.Name("x"), ast.Name("x")
	case 1:
		n := ast.Number(big.NewRat(rapid.Int64Range(-3, 3).Draw(t, "n"), rapid.Int64Range(1, 2).Draw(t, "d")))
		return n, n
	}
	a, tidyA := draw(t, depth-1)
	switch choice {
	case 2:
		return ast.New(ast.OpNeg, a), ast.Neg(tidyA)
	case 3:
		n := ast.Int(rapid.Int64Range(0, 3).Draw(t, "power"))
		return ast.New(ast.OpPow, a, n), ast.Pow(tidyA, n)
	}
	b, tidyB := draw(t, depth-1)
	op := []ast.Op{ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv}[choice-4]
	build := []func(a, b *ast.Expr) *ast.Expr{ast.Add, ast.Sub, ast.Mul, ast.Div}[choice-4]
	return ast.New(op, a, b), build(tidyA, tidyB)
}

func TestPrintingAndTidyingKeepTheValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain, tidy := draw(t, 4)
		want := value(plain)
		for _, e := range []*ast.Expr{tidy, modeltest.Expr(t, plain.String()), modeltest.Expr(t, tidy.String())} {
			if got := value(e); want != nil && (got == nil || got.Cmp(want) != 0) {
				t.Fatalf("%s is %v, but %s is %v", plain, want, e, got)
			}
		}
	})
}

func TestPrintsAsTyped(t *testing.T) {
	for _, text := range []string{
		"a - (b - c)", "a/(b*c)", "-x^2", "(-x)^2", "(a^b)^c", "a*(-b)", "0.50*1e-3", "min(a, b, t)",
		"if(not (a < b), 1, 0)", "(a < b or a > 1) and b != 2", "(a < b and true) or false",
	} {
		if got := modeltest.Expr(t, text).String(); got != text {
			t.Errorf("%s prints as %s", text, got)
		}
	}
}

func TestEqual(t *testing.T) {
	for other, want := range map[string]bool{
		" a+0.50": true, "0.5 + a": false, "b + 0.5": false, "a - 0.5": false, "a + 0.6": false,
	} {
		if ast.Equal(modeltest.Expr(t, "a + .5"), modeltest.Expr(t, other)) != want {
			t.Errorf("a + .5 equals %s: want %v", other, want)
		}
	}
}

func TestSharedPartsAreVisitedOnce(t *testing.T) {
	e := ast.Name("x")
	for range 100 {
		e = ast.New(ast.OpMul, e, e)
	}
	e = ast.Substitute(e, map[string]*ast.Expr{"x": ast.New(ast.OpTime)})
	visits := 0
	ast.Walk(e, func(*ast.Expr) bool { visits++; return true })
	if visits != 101 || !ast.Has(e, ast.OpTime) || ast.Names(e) != nil {
		t.Errorf("%d visits, and the names %v", visits, ast.Names(e))
	}
}

func TestRange(t *testing.T) {
	r := ast.Range{Lo: big.NewRat(0, 1), Hi: big.NewRat(1, 1), HiOpen: true}
	for halves, want := range map[int64]bool{-1: false, 0: true, 1: true, 2: false, 3: false} {
		if r.Contains(big.NewRat(halves, 2)) != want {
			t.Errorf("[0, 1) contains %d/2: want %v", halves, want)
		}
	}
}
