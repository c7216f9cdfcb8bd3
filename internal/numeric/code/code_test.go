package code

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"epic/ast"
)

var testModel = &ast.Model{
	Compartments: []ast.Compartment{{Name: "x"}, {Name: "y"}},
	Parameters:   []ast.Parameter{{Name: "a"}, {Name: "b"}},
}

// A sample is an expression with its value, which is worked out as it is built.
type sample struct {
	expr  *ast.Expr
	value float64
}

// randomSamples builds on earlier samples, so that the expressions share parts.
func randomSamples(random *rand.Rand, f *Frame) []sample {
	pool := []sample{
		{ast.Name("x"), f.State[0]}, {ast.Name("y"), f.State[1]}, {ast.New(ast.OpTime), *f.Time},
		{ast.Name("a"), f.Parameters[0]}, {ast.Name("b"), f.Parameters[1]}, {ast.Number(big.NewRat(7, 10)), 0.7},
	}
	for len(pool) < 30 {
		p, q := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
		of := func(op ast.Op, value float64) sample { return sample{ast.New(op, p.expr, q.expr), value} }
		u, v := p.value, q.value
		choices := []sample{
			of(ast.OpAdd, u+v), of(ast.OpSub, u-v), of(ast.OpMul, u*v), of(ast.OpDiv, u/v),
			of(ast.OpMin, min(u, v)), of(ast.OpMax, max(u, v)),
			{ast.New(ast.OpNeg, p.expr), -u}, {ast.New(ast.OpAbs, p.expr), math.Abs(u)},
			{ast.New(ast.OpSin, p.expr), math.Sin(u)}, {ast.New(ast.OpExp, p.expr), math.Exp(u)},
			{ast.New(ast.OpPow, p.expr, ast.Int(3)), u * u * u}, {ast.New(ast.OpPow, p.expr, ast.Int(-2)), 1 / (u * u)},
		}
		next := choices[random.IntN(4)]
		if random.IntN(4) == 0 {
			next = choices[random.IntN(len(choices))]
		}
		if size := math.Abs(next.value); 0.05 < size && size < 20 {
			pool = append(pool, next)
		}
	}
	return pool[len(pool)-4:]
}

// forRandomPrograms hands check machines that have just run, with their samples.
func forRandomPrograms(t *testing.T, check func(f *Frame, m *Machine, samples []sample)) {
	random, layout := rand.New(rand.NewPCG(3, 4)), NewLayout(testModel)
	for round := range 1000 {
		f := layout.NewFrame()
		for i := range f.inputs {
			f.inputs[i] = 0.5 + random.Float64()
		}
		samples := randomSamples(random, f)
		var exprs []*ast.Expr
		for _, s := range samples {
			exprs = append(exprs, s.expr)
		}
		compile := layout.Compile
		if round%2 == 1 {
			compile = layout.CompileHeld
		}
		p, err := compile(exprs...)
		if err != nil {
			t.Fatal(err)
		}
		m := f.Bind(p)
		m.Run()
		check(f, m, samples)
	}
}

func TestProgramsComputeTheirExpressions(t *testing.T) {
	forRandomPrograms(t, func(_ *Frame, m *Machine, samples []sample) {
		for i, s := range samples {
			if !(math.Abs(m.Out[i]-s.value) < 1e-10) {
				t.Fatalf("%v = %v, want %v", s.expr, m.Out[i], s.value)
			}
		}
	})
}

func TestEnclosuresHoldTheValues(t *testing.T) {
	forRandomPrograms(t, func(f *Frame, m *Machine, samples []sample) {
		e := m.Enclose()
		*e.Time = Interval{*f.Time - 0.1, *f.Time + 0.03}
		for i, x := range f.State {
			e.State[i] = Interval{x - 0.02, x + 0.2}
		}
		e.Run(make([]bool, m.program.Registers))
		for _, in := range m.program.Body {
			if bounds, x := e.Reg(in.Dst), *m.Reg(in.Dst); x < bounds.Lo || x > bounds.Hi {
				t.Fatalf("%v = %v is outside %v, in %v", in.Source, x, bounds, samples[0].expr)
			}
		}
	})
}

func TestTangentsMatchDifferences(t *testing.T) {
	forRandomPrograms(t, func(f *Frame, m *Machine, samples []sample) {
		const h = 1e-8
		slopes := make([]float64, m.program.Registers)
		m.Tangent([]float64{2, -3}, slopes)
		f.Set(*f.Time+h, []float64{f.State[0] + 2*h, f.State[1] - 3*h})
		m.RunHeld()
		for i, s := range samples {
			got, want := slopes[m.Output(i)], (m.Out[i]-s.value)/h
			if !(math.Abs(got-want) < 1e-3*(1+math.Abs(want))) {
				t.Fatalf("%v has the slope %v, want %v", s.expr, got, want)
			}
		}
	})
}

func TestNumbersAreExactUntilTheyAreUsed(t *testing.T) {
	tenths := func(n int64) *ast.Expr { return ast.Number(big.NewRat(n, 10)) }
	if got, err := constantValue(ast.New(ast.OpAdd, tenths(1), tenths(2))); got != 0.3 || err != nil {
		t.Errorf("0.1 + 0.2 = %v, %v", got, err)
	}
	if _, err := constantValue(ast.New(ast.OpTime)); err == nil {
		t.Error("t is taken for a constant")
	}
}
