package operator

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"epic/ast"
)

// apply returns op(x) or op(x, y).
func apply(op ast.Op) *ast.Expr {
	return ast.New(op, []*ast.Expr{ast.Name("x"), ast.Name("y")}[:Of(op).Operands]...)
}

// value evaluates an expression in x and y.
func value(e *ast.Expr, x, y float64) float64 {
	switch op := e.Op(); {
	case op == ast.OpNumber:
		number, _ := e.Value().Float64()
		return number
	case op == ast.OpName:
		return map[string]float64{"x": x, "y": y}[e.Name()]
	case op == ast.OpIf:
		return value(e.Arg(2-int(value(e.Arg(0), x, y))), x, y)
	case len(e.Args()) == 1:
		return Unary(op)(value(e.Arg(0), x, y))
	}
	return Binary(e.Op())(value(e.Arg(0), x, y), value(e.Arg(1), x, y))
}

// numerical returns the operators whose operands are numbers.
func numerical() []ast.Op {
	logical := []ast.Op{ast.OpIf, ast.OpAnd, ast.OpOr, ast.OpNot}
	return slices.DeleteFunc(All(), func(op ast.Op) bool { return slices.Contains(logical, op) })
}

// onQuarters visits a grid that holds every kink, jump, edge of a domain and rational pole.
func onQuarters(visit func(x, y float64)) {
	for x := -3.0; x <= 3; x += 0.25 {
		for y := -2.0; y <= 2; y += 0.25 {
			visit(x, y)
		}
	}
}

func TestEveryOperatorOfTheLanguageHasARow(t *testing.T) {
	for op := ast.OpNumber; op <= ast.OpWord; op++ {
		isArithmetic := ast.OpNeg <= op && op <= ast.OpPow
		isConnective := op == ast.OpAnd || op == ast.OpOr || op == ast.OpNot
		want := isArithmetic || isConnective || op.IsFunction() || op.IsComparison()
		row := Of(op)
		if want != (row.Operands > 0) {
			t.Errorf("operator %d, %q, has %d operands in the table", op, op, row.Operands)
		}
		if (row.Unary != nil) != (row.Operands == 1) || (row.Binary != nil) != (row.Operands == 2) {
			t.Errorf("%v has no value for its %d operands", op, row.Operands)
		}
		if want && op != ast.OpIf && !op.IsCondition() && row.Derivative == nil {
			t.Errorf("%v has no derivative", op)
		}
	}
}

func TestDerivativesMatchCentralDifferences(t *testing.T) {
	const h, dx, dy = 1e-6, 2, -3
	for _, op := range All() {
		if Of(op).Derivative == nil {
			continue
		}
		e := apply(op)
		call := Call{F: e, U: ast.Name("x"), DU: ast.Int(dx), V: ast.Name("y"), DV: ast.Int(dy)}
		derivative := Of(op).Derivative(call)
		compared := 0
		onQuarters(func(x, y float64) {
			x, y = x+0.0731, y+0.1193 // away from kinks, jumps and poles
			want := (value(e, x+h*dx, y+h*dy) - value(e, x-h*dx, y-h*dy)) / (2 * h)
			if math.IsNaN(want) {
				return
			}
			compared++
			if got := value(derivative, x, y); !(math.Abs(got-want) < 1e-6*(1+math.Abs(want))) {
				t.Fatalf("%v at %v, %v has the slope %v, want %v", e, x, y, got, want)
			}
		})
		if compared == 0 {
			t.Errorf("%v is nowhere real", e)
		}
	}
}

func TestDomainsAndPolesAreWhereTheValueIsNoNumber(t *testing.T) {
	for _, op := range numerical() {
		e := apply(op)
		realWhere, margin, divisor := RealWhere(e), DomainMargin(e), ZeroAtPoles(e)
		onQuarters(func(x, y float64) {
			outside := margin != nil && value(margin, x, y) < 0
			atPole := divisor != nil && value(divisor, x, y) == 0
			if op == ast.OpPow {
				outside, atPole = x < 0 && y != math.Floor(y), x == 0 && y < 0
			}
			got := value(e, x, y)
			if Finite(got) == (outside || atPole) {
				t.Fatalf("%v at %v, %v is %v, but outside is %v and pole is %v", e, x, y, got, outside, atPole)
			}
			if realWhere != nil && op != ast.OpPow && Truth(Finite(got)) != value(realWhere, x, y) {
				t.Fatalf("%v at %v is %v, against %v", e, x, got, realWhere)
			}
		})
	}
	if divisor := value(ZeroAtPoles(apply(ast.OpTan)), math.Pi/2, 0); math.Abs(divisor) > 1e-15 {
		t.Errorf("the divisor of tan is %v at a right angle", divisor)
	}
}

func TestOnlyWholePowersAreRealEverywhere(t *testing.T) {
	for exponent, want := range map[*ast.Expr]bool{
		ast.Int(3): true, ast.New(ast.OpNeg, ast.Int(2)): true,
		ast.Number(big.NewRat(1, 2)): false, ast.Name("n"): false,
	} {
		if condition := RealWhere(ast.New(ast.OpPow, ast.Name("x"), exponent)); (condition == nil) != want {
			t.Errorf("x^%v is real where %v", exponent, condition)
		}
	}
}

// The test looks a little to each side of each point, and names the continuity by what it finds.
func TestKinksAndJumpsAreWhereTheTableSays(t *testing.T) {
	const h = 1e-7
	for _, op := range numerical() {
		e := apply(op)
		var jumps, kinks, slopes bool
		onQuarters(func(x, y float64) {
			left, middle, right := value(e, x-h, y), value(e, x, y), value(e, x+h, y)
			if !Finite(left+middle+right) || op == ast.OpPow && x == 0 {
				return
			}
			isJump := max(math.Abs(right-middle), math.Abs(middle-left)) > 1e-3
			isKink := !isJump && math.Abs(left-2*middle+right) > 0.1*h
			isListed := slices.ContainsFunc(Breaks(e), func(gap *ast.Expr) bool { return value(gap, x, y) == 0 })
			if isListed != (isJump || isKink) {
				t.Fatalf("%v at %v, %v: jump %v, kink %v, but the breaks are %v", e, x, y, isJump, isKink, Breaks(e))
			}
			jumps, kinks, slopes = jumps || isJump, kinks || isKink, slopes || !isJump && left != right
		})
		want := Smooth
		switch {
		case jumps && slopes:
			want = Sawtooth
		case jumps:
			want = Stepped
		case kinks:
			want = Kinked
		}
		if got := Of(op).Continuity; got != want || Jumps(op) != jumps || HasBranches(op) != (want == Kinked) {
			t.Errorf("%v has the continuity %d, want %d", op, got, want)
		}
	}
}

func TestBranchesGiveTheValue(t *testing.T) {
	for _, op := range slices.DeleteFunc(numerical(), func(op ast.Op) bool { return !HasBranches(op) }) {
		e := apply(op)
		written := If(Branches(e))
		onQuarters(func(x, y float64) {
			if value(written, x, y) != value(e, x, y) {
				t.Fatalf("%v is not %v at %v, %v", e, written, x, y)
			}
		})
	}
}

// forFunctions runs a test for each function of one number.
func forFunctions(t *testing.T, test func(t *testing.T, row *Row)) {
	for _, op := range numerical() {
		if Of(op).Operands == 1 {
			t.Run(op.String(), func(t *testing.T) { test(t, Of(op)) })
		}
	}
}

func TestFactsAtZero(t *testing.T) {
	forFunctions(t, func(t *testing.T, row *Row) {
		f := row.Unary
		if isWhole := Finite(f(0)) && f(0) == math.Floor(f(0)); isWhole != (row.AtZero != nil) {
			t.Fatalf("f(0) = %v, but the table has %v", f(0), row.AtZero)
		}
		if row.AtZero != nil && row.AtZero.Cmp(new(big.Rat).SetFloat64(f(0))) != 0 {
			t.Errorf("f(0) = %v, but the table has %v", f(0), row.AtZero)
		}
		const x = 1e-3
		if want := math.Abs(f(x)-x) < x*x*x && math.Abs(f(-x)+x) < x*x*x; row.LikeIdentity != want {
			t.Errorf("f(%v) = %v, but LikeIdentity is %v", x, f(x), row.LikeIdentity)
		}
	})
}

func TestRangesAndSignsHold(t *testing.T) {
	forFunctions(t, func(t *testing.T, row *Row) {
		for x := -8.0; x <= 8; x += 0.125 {
			y := row.Unary(x)
			if !Finite(y) {
				continue
			}
			if !row.Range.Contains(new(big.Rat).SetFloat64(y)) {
				t.Fatalf("f(%v) = %v is out of range", x, y)
			}
			if row.KeepsSign && big.NewFloat(x).Sign() != big.NewFloat(y).Sign() {
				t.Fatalf("f(%v) = %v has another sign", x, y)
			}
		}
	})
}

func TestShapesAndPeriodsHold(t *testing.T) {
	forFunctions(t, func(t *testing.T, row *Row) {
		const step = 0.125
		f := row.Unary
		var rises, falls bool
		for x := -8.0; x <= 8; x += step {
			switch {
			case row.Period != 0 && math.Abs(f(x+row.Period)-f(x)) > 1e-9:
				t.Fatalf("f does not repeat after %v", x)
			case row.Shape == Wave && math.Abs(f(x)-math.Cos(x-row.Crest)) > 1e-12:
				t.Fatalf("f(%v) is not on the wave", x)
			case row.Shape == Even && f(x) != f(-x):
				t.Fatalf("f(%v) is not f(%v)", x, -x)
			}
			passesPole := row.Pole == ZeroCosine && math.Cos(x)*math.Cos(x+step) < 0
			if !passesPole && (row.Shape == Monotone || row.Shape == Even && x >= 0) {
				rises, falls = rises || f(x+step) > f(x), falls || f(x+step) < f(x)
			}
		}
		if rises && falls {
			t.Error("f both rises and falls")
		}
	})
}

func TestConditionsPassOnNaNUnlessGuarded(t *testing.T) {
	nan := math.NaN()
	for _, op := range All() {
		if op.IsComparison() && !math.IsNaN(Binary(op)(nan, 1)) {
			t.Errorf("%v hides a NaN", op)
		}
	}
	if and(0, nan) != 0 || or(1, nan) != 1 || !math.IsNaN(and(1, nan)) || !math.IsNaN(or(0, nan)) {
		t.Error("and or or does not guard as it should")
	}
}
