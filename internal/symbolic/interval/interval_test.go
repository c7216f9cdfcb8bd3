package interval

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	epic "epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

func meter() *budget.Meter { return budget.New(context.Background(), 10*budget.Second) }

var operators = map[token.Token]epic.Op{
	token.ADD: epic.OpAdd, token.SUB: epic.OpSub, token.MUL: epic.OpMul, token.QUO: epic.OpDiv,
	token.EQL: epic.OpEq, token.NEQ: epic.OpNe, token.LSS: epic.OpLt, token.LEQ: epic.OpLe,
	token.GTR: epic.OpGt, token.GEQ: epic.OpGe, token.LAND: epic.OpAnd, token.LOR: epic.OpOr,
}

// parse reads Go syntax, with pow(a, b), pick for if, and iff(a, b).
func parse(text string) *epic.Expr {
	tree, err := parser.ParseExpr(text)
	if err != nil {
		panic(err)
	}
	return convert(tree)
}

func convert(tree ast.Expr) *epic.Expr {
	switch n := tree.(type) {
	case *ast.BasicLit:
		x, _ := new(big.Rat).SetString(n.Value)
		return epic.Number(x)
	case *ast.Ident:
		if n.Name == "pi" {
			return epic.New(epic.OpPi)
		}
		return epic.Name(n.Name)
	case *ast.ParenExpr:
		return convert(n.X)
	case *ast.UnaryExpr:
		prefixes := map[token.Token]epic.Op{token.SUB: epic.OpNeg, token.NOT: epic.OpNot}
		return epic.New(prefixes[n.Op], convert(n.X))
	case *ast.BinaryExpr:
		return epic.New(operators[n.Op], convert(n.X), convert(n.Y))
	}
	call := tree.(*ast.CallExpr)
	var args []*epic.Expr
	for _, arg := range call.Args {
		args = append(args, convert(arg))
	}
	functions := map[string]epic.Op{"pow": epic.OpPow, "pick": epic.OpIf, "iff": epic.OpIff}
	for op := epic.OpExp; op.IsFunction(); op++ {
		functions[op.String()] = op
	}
	return epic.New(functions[call.Fun.(*ast.Ident).Name], args...)
}

func with(values map[string]Interval) func(*epic.Expr) (Interval, bool) {
	return func(e *epic.Expr) (Interval, bool) {
		x, ok := values[e.Name()]
		return x, ok
	}
}

// wide gives x the values from -1 to 2.
var wide = with(map[string]Interval{"x": hull(whole(-1), whole(2))})

func TestRationalResultsAreExact(t *testing.T) {
	for text, want := range map[string]string{
		"0.1 + 0.2": "3/10", "sqrt(4/9)": "2/3", "exp(0)": "1", "ln(1)": "0", "pow(8, 1/3)": "2",
		"pow(27/8, -2/3)": "4/9", "pow(-2/3, -3)": "-27/8", "pow(0, 0)": "1", "pow(0, 0.5)": "0",
		"pow(1, sqrt(2))": "1", "pow(-1, 1e40+1)": "-1", "log10(1000)": "3", "log10(1e-70)": "-70",
		"mod(-7, 3)": "2", "mod(7.5, -2)": "-1/2", "floor(-pi)": "-4", "ceil(exp(1))": "3", "sin(pi)": "0",
		"cos(2*pi*730/365)": "1", "sin(-pi/6)": "-1/2", "cos(pi - pi/3)": "-1/2", "tan(3*pi/4)": "-1",
		"cos(0)": "1", "asin(0) + acos(1) + atan(0) + sinh(0) + tanh(0)": "0", "cosh(0) * sech(0)": "1",
		"0 * exp(x)": "0", "sqrt(0)": "0", "min(3, 5 + x, 4)": "3", "max(x, 2)": "2", "abs(-3)": "3",
		"pick(x < 3, 1, 1/0)": "1", "pick(x > 0, 5, 5)": "5", "pow(pow(12345, 77), 1/77)": "12345",
	} {
		got, err := Eval(meter(), parse(text), wide, 64)
		if err != nil || !got.IsExact() || got.Mid().RatString() != want {
			t.Errorf("%s is %v (%v), want %s", text, got, err, want)
		}
	}
}

func TestFailures(t *testing.T) {
	for want, texts := range map[error]string{
		ErrUndefined: "1/0; 0*ln(0); sqrt(x - 3); pow(-8, 1/3); pow(0, -1); pow(0, -pi); " +
			"pow(-1, pi); asin(2); tan(pi/2); mod(1, 0); 1 > 0 && 1/0 > 0",
		errUndecided: "1/x; ln(x); sqrt(x); pow(x, 0.5); pow(x, -2); pow(-1, x); pow(0, x); " +
			"acos(x); tan(x); y; exp(1e30); cosh(-1e9); pow(2, 1e30); pick(x > 0, 1/0, 1); x > 0 && 1/0 > 0; " +
			"1/(sqrt(2)*sqrt(2) - 2)",
	} {
		for text := range strings.SplitSeq(texts, ";") {
			if got, err := Eval(meter(), parse(text), wide, 64); !errors.Is(err, want) {
				t.Errorf("%s is %v (%v), want %v", text, got, err, want)
			}
		}
	}
}

func TestHolds(t *testing.T) {
	for want, texts := range map[string]string{
		"true": "x <= 2; x >= -1; x != 3; x > 0 || 1 < 2; !(x > 2); exp(1e-30) > 1; " +
			"sqrt(2) == sqrt(2); iff(1 > 2, x > 5); exp(-1e30) < 1e-999; tanh(1e30) > 0.99; " +
			"pow(0.999, 1e9) < 1e-999; sin(x) <= 1; mod(x, 1) >= 0; sin(1e-200) > 0",
		"false": "x > 2; x == 3; x > 0 && 1 > 2; -1 > 0 && ln(-1) > 1; " +
			"0.1 + 0.2 != 0.3; pow(x, 2) < 0; pi < pi",
		"undecided": "x < 2; x == 0; x != 2; !(x > 0); sqrt(2)*sqrt(2) == 2; " +
			"iff(x > 0, x > 1); x > 0 || 1 > 2",
	} {
		for text := range strings.SplitSeq(texts, ";") {
			holds, err := Holds(meter(), parse(text), wide, 128)
			got := fmt.Sprint(holds)
			if errors.Is(err, errUndecided) {
				got = "undecided"
			} else if err != nil {
				got = err.Error()
			}
			if got != want {
				t.Errorf("%s is %v (%v), want %s", text, holds, err, want)
			}
		}
	}
}

// Both sides of each identity take different paths, so at 1000 bits they agree only if both are right.
func TestIdentitiesAtHighPrecision(t *testing.T) {
	limit := powerOfTwo(-980)
	for text := range strings.SplitSeq("exp(ln(7/3)) - 7/3; ln(exp(-40)) + 40; "+
		"4*atan(1/2) + 4*atan(1/3) - pi; 6*asin(1/2) - pi; 3*acos(-1/2) - 2*pi; acos(-1) - 2*asin(1); "+
		"pow(sin(1e22), 2) + pow(cos(1e22), 2) - 1; tan(atan(-9)) + 9; sin(pi/4) - sqrt(1/2); "+
		"pow(pow(5, 1/7), 7) - 5; pow(10, log10(3)) - 3; cosh(0.3) + sinh(0.3) - exp(0.3); "+
		"tanh(-3) - sinh(-3)*sech(3); pow(1 + 1e-9, 1e9) - exp(1e9*ln(1 + 1e-9)); pow(2, -2.5) - 1/sqrt(32)", ";") {
		got, err := Eval(meter(), parse(text), nil, 1000)
		if err != nil || got.Lo.Sign() > 0 || got.Hi.Sign() < 0 || got.abs().Hi.Cmp(limit) > 0 {
			t.Errorf("%s is not tightly around 0 (%v)", text, err)
		}
	}
}

// floatCases returns expressions in x and y with their values in floating point. Every operator on numbers in the
// table is among them, so this package cannot lack one.
func floatCases() map[*epic.Expr]func(x, y float64) float64 {
	cases := map[*epic.Expr]func(x, y float64) float64{
		parse("pow(x, 3)"):  func(x, _ float64) float64 { return x * x * x },
		parse("pow(x, -2)"): func(x, _ float64) float64 { return 1 / (x * x) },
		parse("x*y - x/y"):  func(x, y float64) float64 { return x*y - x/y },
	}
	for _, op := range operator.All() {
		f := operator.Binary(op)
		switch {
		case op == epic.OpIf || op.IsCondition() && !op.IsComparison():
			continue
		case op == epic.OpMod: // the table rounds the product, which can cost it most of its digits
			f = func(x, y float64) float64 { return math.FMA(-y, math.Floor(x/y), x) }
		case f == nil:
			f = func(x, _ float64) float64 { return operator.Unary(op)(x) }
		}
		cases[epic.New(op, []*epic.Expr{epic.Name("x"), epic.Name("y")}[:operator.Of(op).Operands]...)] = f
	}
	return cases
}

func TestAgreesWithFloats(t *testing.T) {
	for e, f := range floatCases() {
		random, text := rand.New(rand.NewPCG(1, 2)), e.String()
		draw := func() float64 { return math.Ldexp(random.Float64()*2-1, random.IntN(12)-6) }
		at := func(x float64) Interval { return Exact(new(big.Rat).SetFloat64(x)) }
		around := func(x float64) Interval { return hull(at(x-math.Abs(draw())), at(x+math.Abs(draw()))) }
		for range 100 {
			x, y := draw(), draw()
			want := f(x, y)
			point, err := Eval(meter(), e, with(map[string]Interval{"x": at(x), "y": at(y)}), 200)
			box, boxErr := Eval(meter(), e, with(map[string]Interval{"x": around(x), "y": around(y)}), 16)
			if math.IsNaN(want) {
				if !errors.Is(err, ErrUndefined) || boxErr == nil {
					t.Fatalf("%s at %g, %g gives %v and around it %v, but is undefined", text, x, y, err, boxErr)
				}
				continue
			}
			if err != nil || errors.Is(boxErr, ErrUndefined) {
				t.Fatalf("%s at %g, %g gives %v and around it %v", text, x, y, err, boxErr)
			}
			lo, _ := point.Lo.Float64()
			if hi, _ := point.Hi.Float64(); max(math.Abs(lo-want), math.Abs(hi-want)) > 1e-12*math.Abs(want) {
				t.Fatalf("%s at %g, %g is from %g to %g, want %g", text, x, y, lo, hi, want)
			}
			rough, _ := Eval(meter(), e, with(map[string]Interval{"x": at(x), "y": at(y)}), 16)
			holdsPoint := func(x Interval) bool { return within(Exact(point.Mid()), x.Lo, x.Hi) == nil }
			if !holdsPoint(rough) || boxErr == nil && !holdsPoint(box) {
				t.Fatalf("%s at %g, %g lies outside %v or %v", text, x, y, rough, box)
			}
		}
	}
}

func TestGrowthEndsWithTheBudget(t *testing.T) {
	e := parse("3/7")
	for range 60 {
		e = epic.New(epic.OpMul, e, e)
	}
	m := meter()
	if err := m.Try(20*budget.Millisecond, func() { _, _ = Eval(m, e, nil, 64) }); !errors.Is(err, budget.ErrSpent) {
		t.Errorf("got %v, want the end of the budget", err)
	}
}

func BenchmarkEval(b *testing.B) {
	for name, text := range map[string]string{
		"rational": "(0.4*1000 - 1/7)/(0.02 + 1/7) - pow(0.3, 2)", "root": "(sqrt(17/3) - 1)/(2*0.3)",
		"exp": "exp(-7.3)*ln(12.5)", "sin": "sin(100.1)",
	} {
		for _, bits := range []int{128, 2048} {
			b.Run(name+"/"+big.NewInt(int64(bits)).String(), func(b *testing.B) {
				e, m := parse(text), meter()
				for b.Loop() {
					m = meter()
					if _, err := Eval(m, e, nil, bits); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(m.Used()), "charged-ns")
			})
		}
	}
}
