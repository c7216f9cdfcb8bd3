package decide

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

const (
	seed   = 1
	trials = 150
)

var variables = []Variable{
	{Name: "a", Range: field.Positive.Range()},
	{Name: "b", Range: field.NonNegative.Range()},
	{Name: "c"},
}

func oneOf[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

func randomExpr(r *rand.Rand, depth int) *ast.Expr {
	a, b, c := ast.Name("a"), ast.Name("b"), ast.Name("c")
	switch n := r.IntN(10); {
	case depth == 0 || n == 0:
		return oneOf(r, a, a, b, b, c, ast.Int(1), ast.Int(2))
	case n < 4:
		op := oneOf(r, ast.OpSqrt, ast.OpSqrt, ast.OpExp, ast.OpLn, ast.OpAbs, ast.OpNeg, ast.OpTanh, ast.OpCos)
		return ast.New(op, randomExpr(r, depth-1))
	case n == 4:
		base := randomExpr(r, depth-1)
		return ast.New(ast.OpPow, base, oneOf(r, ast.Int(2), ast.Int(-1), ast.Number(big.NewRat(1, 3)), c))
	}
	op := oneOf(r, ast.OpAdd, ast.OpSub, ast.OpSub, ast.OpMul, ast.OpDiv, ast.OpMax)
	return ast.New(op, randomExpr(r, depth-1), randomExpr(r, depth-1))
}

func randomCondition(r *rand.Rand, depth int) *ast.Expr {
	if depth > 0 && r.IntN(2) == 0 {
		op := oneOf(r, ast.OpOr, ast.OpOr, ast.OpAnd)
		return ast.New(op, randomCondition(r, depth-1), randomCondition(r, depth-1))
	}
	op := oneOf(r, ast.OpLt, ast.OpLe, ast.OpGe, ast.OpNe, ast.OpEq)
	return ast.New(op, randomExpr(r, 2), randomExpr(r, r.IntN(3)))
}

func decideWithin(t *testing.T, p Problem) (result Result, values map[string]*ast.Expr) {
	meter := budget.New(t.Context(), 150*budget.Millisecond)
	_ = meter.Try(budget.Unlimited, func() {
		result = Decide(meter, p)
		if result.Witness != nil {
			values = map[string]*ast.Expr{}
			for _, a := range result.Witness.Assignments() {
				values[a.Name] = cmp.Or(a.Exact, ast.Name(a.Name))
			}
		}
	})
	return result, values
}

// byBounds evaluates each comparison of a problem by bounds alone.
func byBounds(t *testing.T, p Problem, values map[string]*ast.Expr) (fails, known bool) {
	meter := budget.New(t.Context(), 20*budget.Millisecond)
	_ = meter.Try(budget.Unlimited, func() {
		claim, defined := ast.Substitute(ast.And(p.Given, ast.New(ast.OpNot, p.Goal)), values), true
		ast.Walk(claim, func(e *ast.Expr) bool {
			if e.Op().IsComparison() {
				_, err := interval.Eval(meter, e, nil, 64)
				defined = defined && err == nil
			}
			return !e.Op().IsComparison()
		})
		holds, err := interval.Holds(meter, claim, nil, 128)
		fails, known = holds, defined && err == nil
	})
	return fails, known
}

func TestVerdictsAgreeWithBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(seed, 1))
	var proved, refuted int
	for range trials {
		p := Problem{Variables: variables, Given: randomCondition(r, 1), Goal: randomCondition(r, 2)}
		result, values := decideWithin(t, p)
		if fails, known := byBounds(t, p, values); values != nil && known {
			refuted++
			if !fails {
				t.Errorf("given %s: %s is refuted at %v, where it holds", p.Given, p.Goal, values)
			}
		}
		if result.Proved {
			proved++
		}
		for k := 0; k < 150 && result.Proved; k++ {
			number := func(least int) *ast.Expr {
				return ast.Number(big.NewRat(int64(least+r.IntN(5-least)), oneOf[int64](r, 1, 1, 2, 7)))
			}
			values = map[string]*ast.Expr{"a": number(1), "b": number(0), "c": number(-4)}
			if fails, known := byBounds(t, p, values); known && fails {
				t.Errorf("given %s: %s is proved, but fails at %v", p.Given, p.Goal, values)
				break
			}
		}
	}
	if proved < trials/10 || refuted < trials/10 {
		t.Errorf("only %d proofs and %d refutations were checked", proved, refuted)
	}
}

// properties classifies a matrix by its eigenvalues in floating point. It returns false near a border.
func properties(n int, entries []float64, discrete bool) (map[Spectral]bool, bool) {
	var eigen mat.Eigen
	eigen.Factorize(mat.NewDense(n, n, entries), mat.EigenNone)
	var shrinks, grows, turns bool
	values := eigen.Values(nil)
	for i, z := range values {
		growth := real(z)
		if discrete {
			growth = cmplx.Abs(z) - 1
		}
		isRepeated := slices.ContainsFunc(values[:i], func(w complex128) bool { return cmplx.Abs(z-w) < 1e-2 })
		if math.Abs(growth) < 1e-3 || isRepeated {
			return nil, false
		}
		shrinks, grows, turns = shrinks || growth < 0, grows || growth > 0, turns || imag(z) != 0
	}
	saddle := shrinks && grows
	return map[Spectral]bool{
		Stable: !grows, Unstable: grows, Saddle: saddle, Spiral: !saddle && turns, Node: !saddle && !turns,
	}, true
}

// TestSpectralFormulas compiles each property for a matrix with a variable, and evaluates it at values of that.
func TestSpectralFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(seed, 2))
	checked := 0
	for range trials {
		n, discrete, metzler := 1+r.IntN(5), r.IntN(2) == 0, r.IntN(4) == 0
		a := big.NewRat(int64(1+r.IntN(9)), 4)
		m, entries := make(Matrix, n), []float64{}
		for k := range n * n {
			x := big.NewRat(int64(r.IntN(7)-3), 1)
			if discrete {
				x.Quo(x, big.NewRat(5, 1))
			}
			if k%(n+1) == 0 && !discrete {
				x.Sub(x, big.NewRat(3, 1))
			} else if metzler {
				x.Abs(x)
			}
			entry := ast.Number(x)
			if r.IntN(4) == 0 {
				entry, x = ast.Mul(entry, ast.Name("a")), new(big.Rat).Mul(x, a)
			}
			value, _ := x.Float64()
			m[k/n], entries = append(m[k/n], entry), append(entries, value)
		}
		want, plain := properties(n, entries, discrete)
		meter := budget.New(t.Context(), budget.Second)
		_ = meter.Try(budget.Unlimited, func() {
			c := newSolver(meter, Problem{Variables: variables[:1], Discrete: discrete}).newCompiler(nil)
			ev := c.at(point{values: map[poly.Var]*big.Rat{0: a}})
			for i := 0; i < len(Spectrals) && plain; i++ {
				got := ev.meets(c.condition(Spectrals[i].Of(m)))
				if got == -truthOf(want[Spectrals[i]]) {
					t.Errorf("%s at a = %s, discrete %v: %s should be %v",
						m.Expr(), a, discrete, Spectrals[i], want[Spectrals[i]])
				} else if got != maybe {
					checked++
				}
			}
		})
	}
	if checked < 3*trials {
		t.Errorf("only %d properties were checked", checked)
	}
}
