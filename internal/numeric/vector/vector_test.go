package vector_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

var values = rapid.OneOf(rapid.Float64Range(-4, 4), rapid.Float64(),
	rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, math.NaN(), math.Inf(1), math.Inf(-1), 5e-324}))

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func choose(condition bool, then, otherwise float64) float64 {
	if condition {
		return then
	}
	return otherwise
}

// TestOperations holds each operation of each kernel against its definition.
func TestOperations(t *testing.T) {
	const s = 0.3
	b := vector.NewBuilder()
	x, p, q, out, scalar := b.Reg(), b.Reg(), b.Reg(), b.Reg(), b.Factor(s)
	operations := []struct {
		name   string
		record func()
		want   func(x, p, q float64) float64
	}{
		{"spread", func() { b.Spread(scalar) }, func(_, _, _ float64) float64 { return s }},
		{"add, multiply", func() { b.Add(p).Mul(q) }, func(x, p, q float64) float64 { return (x + p) * q }},
		{"subtract, scale", func() { b.Sub(p).Scale(scalar) }, func(x, p, _ float64) float64 { return (x - p) * s }},
		{"multiply, divide", func() { b.Mul(p).Div(q) }, func(x, p, q float64) float64 { return x * p / q }},
		{"scale", func() { b.Scale(scalar) }, func(x, _, _ float64) float64 { return x * s }},
		{"add a product", func() { b.AddMul(p, q) }, func(x, p, q float64) float64 { return x + float64(p*q) }},
		{"subtract a product", func() { b.SubMul(p, q) }, func(x, p, q float64) float64 { return x - float64(p*q) }},
		{"add a multiple", func() { b.AddScaled(p, scalar) }, func(x, p, _ float64) float64 { return x + float64(p*s) }},
		{"min", func() { b.Min(p) }, func(x, p, _ float64) float64 { return choose(x < p, x, p) }},
		{"max", func() { b.Max(p) }, func(x, p, _ float64) float64 { return choose(x > p, x, p) }},
		{"abs", func() { b.Abs() }, func(x, _, _ float64) float64 { return math.Abs(x) }},
		{"sqrt", func() { b.Sqrt() }, func(x, _, _ float64) float64 { return math.Sqrt(x) }},
		{"less", func() { b.Less(p) }, func(x, p, _ float64) float64 { return choose(x < p, 1, 0) }},
		{"select", func() { b.Select(p, q) }, func(x, p, q float64) float64 { return choose(x != 0, p, q) }},
	}
	var tapes []vector.Tape
	for _, o := range operations {
		b.Load(x)
		o.record()
		tapes = append(tapes, b.Store(out).Tape())
	}
	m := b.NewMemory()
	rapid.Check(t, func(t *rapid.T) {
		m.Active = rapid.IntRange(1, vector.Width).Draw(t, "active")
		for _, r := range []vector.Reg{x, p, q} {
			copy(m.Lanes(r)[:], rapid.SliceOfN(values, m.Active, m.Active).Draw(t, "lanes"))
		}
		for _, m.Kernel = range vector.Kernels() {
			for i, o := range operations {
				m.Run(tapes[i])
				for lane, got := range m.Lanes(out)[:m.Active] {
					want := o.want(m.Lanes(x)[lane], m.Lanes(p)[lane], m.Lanes(q)[lane])
					if !same(got, want) {
						t.Fatalf("%s, %s, lane %d: got %v, want %v", m.Kernel.Name, o.name, lane, got, want)
					}
				}
			}
		}
	})
}

func drawExpr(t *rapid.T, depth int, ops []ast.Op) *ast.Expr {
	if depth == 0 {
		leaves := []*ast.Expr{ast.Name("x"), ast.Name("y"), ast.Name("x"), ast.Name("a"), ast.Int(3)}
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	operand := func() *ast.Expr {
		return drawExpr(t, rapid.IntRange(depth/2, depth).Draw(t, "depth")*(depth-1)/depth, ops)
	}
	comparison := func() *ast.Expr { return ast.New(ast.OpLe, operand(), operand()) }
	switch op := rapid.SampledFrom(ops).Draw(t, "op"); {
	case op == ast.OpIf:
		return ast.New(op, ast.New(ast.OpNot, comparison()), operand(), operand())
	case op == ast.OpAnd || op == ast.OpOr:
		return ast.New(op, comparison(), comparison())
	case operator.Of(op).Operands == 1:
		return ast.New(op, operand())
	default:
		return ast.New(op, operand(), operand())
	}
}

// A trial is a random program, on a frame and in the last lane.
type trial struct {
	frame        *code.Frame
	machine      *code.Machine
	program      *code.Program
	b            *vector.Builder
	binding      *vector.Binding
	inputs, outs []vector.Reg
}

func newTrial(t *rapid.T, ops ...ast.Op) *trial {
	return newTrialOf(t, drawExpr(t, 6, ops), drawExpr(t, 3, ops), drawExpr(t, 0, ops))
}

func newTrialOf(t *rapid.T, exprs ...*ast.Expr) *trial {
	layout := code.NewLayout(&ast.Model{
		Compartments: []ast.Compartment{{Name: "x"}, {Name: "y"}}, Parameters: []ast.Parameter{{Name: "a"}},
	})
	program, err := layout.Compile(exprs...)
	if err != nil {
		t.Fatal(err)
	}
	c := &trial{frame: layout.NewFrame(), program: program, b: vector.NewBuilder()}
	draw := rapid.Float64Range(0.1, 3)
	c.frame.State[0], c.frame.State[1], c.frame.Parameters[0] = draw.Draw(t, "x"), draw.Draw(t, "y"), draw.Draw(t, "a")
	c.machine, c.inputs, c.outs = c.frame.Bind(program), c.b.Regs(layout.Inputs()), c.b.Regs(len(exprs))
	c.machine.Run()
	c.binding = c.b.Bind(program, c.inputs)
	c.binding.Prologue()
	c.binding.Body(c.inputs[0], c.inputs[1:3], c.outs)
	return c
}

// run calls check with the last lane of the registers, for each kernel.
func (c *trial) run(regs []vector.Reg, check func(kernel string, i int, got float64)) {
	tape := c.b.Tape()
	for _, kernel := range vector.Kernels() {
		m := c.b.NewMemory()
		m.Kernel = kernel
		for r, lanes := range c.inputs {
			m.Lanes(lanes)[vector.Width-1] = *c.machine.Reg(code.Reg(r))
		}
		m.Run(tape)
		for i, r := range regs {
			check(kernel.Name, i, m.Lanes(r)[vector.Width-1])
		}
	}
}

func (c *trial) compareOutputs(t *rapid.T) {
	c.run(c.outs, func(kernel string, i int, got float64) {
		if want := c.machine.Out[i]; !same(got, want) {
			t.Fatalf("%s, output %d: got %v, want %v", kernel, i, got, want)
		}
	})
}

func TestProgramsGiveTheBitsOfClosures(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		newTrial(t, ast.OpAdd, ast.OpMul, ast.OpSub, ast.OpMul, ast.OpDiv, ast.OpNeg,
			ast.OpSqrt, ast.OpAbs, ast.OpExp, ast.OpPow, ast.OpMin, ast.OpIf).compareOutputs(t)
	})
}

func TestEveryOperatorOfTheTableGivesTheBitsOfClosures(t *testing.T) {
	for _, op := range operator.All() {
		rapid.Check(t, func(t *rapid.T) { newTrialOf(t, drawExpr(t, 1, []ast.Op{op})).compareOutputs(t) })
	}
}

func TestTangent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := newTrial(t, ast.OpAdd, ast.OpMul, ast.OpMul, ast.OpDiv)
		slopes, want := c.b.Regs(3), make([]float64, c.program.Registers)
		c.binding.Tangent([]vector.Reg{c.b.Number(2), c.b.Number(-0.5)}, slopes)
		c.machine.Tangent([]float64{2, -0.5}, want)
		c.run(slopes, func(kernel string, i int, got float64) {
			want := want[c.machine.Output(i)]
			if !(math.Abs(got-want) <= 1e-10*(math.Abs(want)+c.machine.Out[i])) {
				t.Fatalf("%s, output %d: got %v, want %v", kernel, i, got, want)
			}
		})
	})
}
