package code

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/operator"
)

// forOperators compiles each operator on numbers for an integrator, and runs it at several states.
func forOperators(t *testing.T, check func(t *testing.T, op ast.Op, f *Frame, m *Machine)) {
	layout := NewLayout(testModel)
	for _, op := range operator.All() {
		isLogic := op == ast.OpIf || op.IsCondition() && !op.IsComparison()
		if isLogic {
			continue
		}
		t.Run(op.String(), func(t *testing.T) {
			operands := []*ast.Expr{ast.Name("x"), ast.Name("y")}[:operator.Of(op).Operands]
			p, err := layout.CompileHeld(ast.New(op, operands...))
			if err != nil {
				t.Fatal(err)
			}
			f := layout.NewFrame()
			m := f.Bind(p)
			for x := -6.937; x < 7; x += 0.31 {
				f.Set(0, []float64{x, 1.7})
				m.Run()
				if operator.Finite(m.Out[0]) {
					check(t, op, f, m)
				}
			}
		})
	}
}

func tableValue(op ast.Op, x, y float64) float64 {
	if f := operator.Unary(op); f != nil {
		return f(x)
	}
	return operator.Binary(op)(x, y)
}

func TestEveryOperatorOfTheTableHasItsValue(t *testing.T) {
	forOperators(t, func(t *testing.T, op ast.Op, f *Frame, m *Machine) {
		if want := tableValue(op, f.State[0], f.State[1]); m.Out[0] != want {
			t.Fatalf("at %v it is %v, want %v", f.State, m.Out[0], want)
		}
	})
}

// A kink or jump that the compiler does not know would be left in the program, where no integrator can hold it.
func TestEveryKinkAndJumpBecomesASwitch(t *testing.T) {
	forOperators(t, func(t *testing.T, _ ast.Op, _ *Frame, m *Machine) {
		for _, in := range m.program.Body {
			continuity := operator.Of(in.Op).Continuity
			isHeld := in.Switch && continuity == operator.Stepped
			if continuity != operator.Smooth && !isHeld {
				t.Fatalf("%v is left in the program", in.Op)
			}
		}
	})
}

func TestEveryOperatorOfTheTableIsEnclosed(t *testing.T) {
	forOperators(t, func(t *testing.T, op ast.Op, f *Frame, m *Machine) {
		x, y := f.State[0], f.State[1]
		e := m.Enclose()
		e.State[0], e.State[1] = Interval{x, x + 1}, Interval{y, y + 0.5}
		e.Run(make([]bool, m.Registers()))
		bounds := e.Reg(m.Output(0))
		for share := 0.0; share <= 1; share += 0.125 {
			if value := tableValue(op, x+share, y+share/2); value < bounds.Lo || value > bounds.Hi {
				t.Fatalf("from %v it reaches %v, outside %v", x, value, bounds)
			}
		}
	})
}

func TestEveryOperatorOfTheTableHasItsTangent(t *testing.T) {
	forOperators(t, func(t *testing.T, op ast.Op, f *Frame, m *Machine) {
		const h = 1e-7
		x, y := f.State[0], f.State[1]
		slopes := make([]float64, m.Registers())
		m.Tangent([]float64{2, -3}, slopes)
		want := (tableValue(op, x+2*h, y-3*h) - tableValue(op, x-2*h, y+3*h)) / (2 * h)
		if got := slopes[m.Output(0)]; !(math.Abs(got-want) < 1e-4*(1+math.Abs(want))) {
			t.Fatalf("at %v its slope is %v, want %v", x, got, want)
		}
	})
}

// runAt runs one expression with x and y as given.
func runAt(t *testing.T, e *ast.Expr, x, y float64) *Machine {
	t.Helper()
	layout := NewLayout(testModel)
	p, err := layout.Compile(e)
	if err != nil {
		t.Fatal(err)
	}
	f := layout.NewFrame()
	m := f.Bind(p)
	f.Set(0, []float64{x, y})
	m.Run()
	return m
}

func TestBlameFindsTheFirstTermWithoutAValue(t *testing.T) {
	x, y := ast.Name("x"), ast.Name("y")
	root, quotient := ast.New(ast.OpSqrt, y), ast.Div(y, x)
	for e, want := range map[*ast.Expr]string{
		ast.Add(x, ast.Mul(ast.Int(2), root)):                      "sqrt(y) takes sqrt of -1",
		ast.New(ast.OpExp, ast.Neg(quotient)):                      "y/x divides by zero, because x is 0",
		ast.Pow(y, ast.Number(big.NewRat(1, 2))):                   "raises -1 to the power 0.5",
		ast.New(ast.OpIf, ast.New(ast.OpGt, y, x), root, quotient): "y/x divides by zero",
	} {
		m := runAt(t, e, 0, -1)
		if got := m.Blame(m.Output(0)).Error(); !strings.Contains(got, want) {
			t.Errorf("%v: got %q, want %q", e, got, want)
		}
	}
}

func TestTheNoiseOfADifferenceIsThatOfItsTerms(t *testing.T) {
	m := runAt(t, ast.Sub(ast.Name("x"), ast.Name("y")), 1e6, 1e6)
	noise := make([]float64, m.Registers())
	m.Noise(noise)
	// Each term has its own rounding, and that of the sum.
	if got, want := noise[m.Output(0)], 4e6*roundoff; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
