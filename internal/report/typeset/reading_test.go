package typeset

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
)

var values = map[string]float64{"a": 1.3, "b": 0.7, "c": 2.1, "x": 0.45}

func expressions(depth int) *rapid.Generator[*ast.Expr] {
	leaves := rapid.SampledFrom([]*ast.Expr{
		ast.Name("a"), ast.Name("b"), ast.Name("c"), ast.Name("x"), ast.Int(1), ast.Int(2), ast.Int(-3),
		ast.Number(big.NewRat(2, 7)), ast.Number(big.NewRat(-1, 3)), ast.Literal(big.NewRat(1, 4), "2.5e-1"),
	})
	if depth == 0 {
		return leaves
	}
	inner := expressions(depth - 1)
	return rapid.Custom(func(t *rapid.T) *ast.Expr {
		switch op := rapid.SampledFrom([]ast.Op{
			ast.OpDiv, ast.OpMul, ast.OpSub, ast.OpAdd, ast.OpDiv, ast.OpMul,
			ast.OpNeg, ast.OpPow, ast.OpSqrt, ast.OpExp, ast.OpName,
		}).Draw(t, "op"); op {
		case ast.OpName:
			return leaves.Draw(t, "leaf")
		case ast.OpNeg, ast.OpSqrt, ast.OpExp:
			return ast.New(op, inner.Draw(t, "operand"))
		case ast.OpPow:
			return ast.New(op, inner.Draw(t, "base"), expressions(min(1, depth-1)).Draw(t, "exponent"))
		default:
			return ast.New(op, inner.Draw(t, "left"), inner.Draw(t, "right"))
		}
	})
}

// evaluate gives NaN wherever rounding could matter.
func evaluate(e *ast.Expr) float64 {
	var x [2]float64
	for i, arg := range e.Args() {
		x[i] = evaluate(arg)
	}
	v := map[ast.Op]float64{
		ast.OpName: values[e.Name()], ast.OpNeg: -x[0],
		ast.OpAdd: x[0] + x[1], ast.OpSub: x[0] - x[1], ast.OpMul: x[0] * x[1],
		ast.OpDiv: x[0] / x[1], ast.OpPow: math.Pow(x[0], x[1]), ast.OpSqrt: math.Sqrt(x[0]), ast.OpExp: math.Exp(x[0]),
	}[e.Op()]
	if e.Op() == ast.OpNumber {
		v, _ = e.Value().Float64()
	}
	isFragilePower := e.Op() == ast.OpPow && x[0] < 0 && e.Arg(1).Op() != ast.OpNumber
	if size := math.Abs(v); size < 1e-4 || size > 1e6 || isFragilePower {
		return math.NaN()
	}
	return v
}

// A reader computes TeX as a mathematician reads it, and panics at what could be read in two ways.
type reader struct{ tokens []string }

func read(tex string) float64 {
	tex = regexp.MustCompile(`\\(left|right|biggl|biggr|,)`).ReplaceAllString(tex, " ")
	r := reader{regexp.MustCompile(`\\mathrm\{\w+\}|\\[a-z]+|[0-9.]+|\S`).FindAllString(tex, -1)}
	return r.until("")
}

func (r *reader) peek() string {
	if len(r.tokens) == 0 {
		return ""
	}
	return r.tokens[0]
}

func (r *reader) take(token string) bool {
	found := r.peek() == token
	if found && token != "" {
		r.tokens = r.tokens[1:]
	}
	return found
}

func (r *reader) until(end string) float64 {
	sum := 0.0
	for first := true; !r.take(end); first = false {
		switch {
		case r.take("-"):
			sum -= r.term()
		case first || r.take("+"):
			sum += r.term()
		default:
			panic("unexpected " + r.peek())
		}
	}
	return sum
}

func (r *reader) term() float64 {
	ends := func() bool { return slices.Contains([]string{"", "+", "-", ")", "}", ","}, r.peek()) }
	product := r.power()
	for !ends() {
		switch {
		case r.take("/"):
			product /= r.power()
			if !ends() {
				panic("a slash before a product")
			}
		case r.take(`\cdot`) || r.take(`\times`) || !strings.ContainsAny(r.peek()[:1], "0123456789"):
			product *= r.power()
		default:
			panic("a number after a factor")
		}
	}
	return product
}

func (r *reader) power() float64 {
	base := r.atom()
	if r.take("^") {
		return math.Pow(base, r.atom())
	}
	return base
}

func (r *reader) atom() float64 {
	token := r.peek()
	r.take(token)
	switch token {
	case "(":
		return r.until(")")
	case "{":
		return r.until("}")
	case `\dfrac`:
		return r.atom() / r.atom()
	case `\sqrt`:
		return math.Sqrt(r.atom())
	case `\mathrm{e}`:
		return math.E
	case `\mathrm{exp}`:
		return math.Exp(r.atom())
	case `\mathrm{pow}`:
		r.take("(")
		return math.Pow(r.until(","), r.until(")"))
	}
	if v, err := strconv.ParseFloat(token, 64); err == nil {
		return v
	}
	if v, ok := values[token]; ok {
		return v
	}
	panic(fmt.Sprintf("unexpected %q", token))
}

func TestFormulasKeepTheirValueHoweverTheyAreCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := expressions(5).Filter(func(e *ast.Expr) bool { return !math.IsNaN(evaluate(e)) }).Draw(t, "e")
		for _, s := range []Setter{NewSetter(nil), NewSetter(nil).Flat()} {
			for _, room := range []float64{1000, 18, 12} {
				var tex []string
				for _, piece := range s.Expr(e).Pieces(room) {
					tex = append(tex, piece.TeX(LaTeX))
					if piece.Width() > room+2 {
						t.Errorf("%s is %g ems wide, in a room of %g", piece.TeX(LaTeX), piece.Width(), room)
					}
				}
				t.Log(e, "is set as", tex)
				if got, want := read(strings.Join(tex, "")), evaluate(e); !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
					t.Fatalf("it reads as %g, not %g", got, want)
				}
			}
		}
	})
}
