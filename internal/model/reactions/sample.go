package reactions

import (
	"hash/fnv"
	"math"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// A Sample evaluates a model's expressions at arbitrary positive values, with some compartments empty.
// What is zero there is zero for a reason in the formula, and not by a coincidence of the user's values.
//
// Each value follows from a name, so the order of the equations plays no part. Parameters are below
// one half and compartments far smaller, which makes 1 - p - q and N - I positive, as they are meant to be.
// Where nobody is present nothing happens, so 0/0 is 0.
type Sample struct {
	// State holds the compartments. It must not change once a value has been asked for.
	State []float64

	model *sampledModel
	seed  uint64
	known map[*ast.Expr]float64
}

// sampledModel is what the samples of one model share.
type sampledModel struct {
	meter       *budget.Meter
	index       map[string]int
	definitions map[string]*ast.Expr
	ranges      map[string]ast.Range
}

const (
	// cancellation is the share of its terms below which a sum counts as zero. It allows for some
	// thousands of roundings, and a true difference of arbitrary values is almost never as small.
	cancellation = 1e-12
	// sparsePopulation is about what all compartments of a sample add up to.
	sparsePopulation = 0.02
	// A parameter lies from leastShare to leastShare + shareSpread of the way into its range. So two
	// shares add up to less than 1, and any of them is more than all compartments together.
	leastShare, shareSpread = 0.05, 0.4
)

// NewSample returns a sample of m in which no compartment is empty. It charges meter.
func NewSample(meter *budget.Meter, m *ast.Model, seed uint64) *Sample {
	shared := &sampledModel{
		meter: meter, index: map[string]int{}, definitions: map[string]*ast.Expr{}, ranges: map[string]ast.Range{},
	}
	for _, d := range m.Definitions {
		shared.definitions[d.Name] = d.Expr
	}
	for _, p := range m.Parameters {
		shared.ranges[p.Name] = p.Range
	}
	s := &Sample{model: shared, seed: seed}
	for i, c := range m.Compartments {
		shared.index[c.Name] = i
		s.State = append(s.State, (0.5+s.Draw(c.Name))*sparsePopulation/float64(len(m.Compartments)))
	}
	return s
}

// Draw returns the sample's number between 0 and 1 for a name.
func (s *Sample) Draw(name string) float64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // a hash never fails to write
	return float64(field.Scramble(hash.Sum64()^field.Scramble(s.seed))>>11) / (1 << 53)
}

// With returns the sample with the same parameters, at another state.
func (s *Sample) With(state []float64) *Sample {
	return &Sample{State: state, model: s.model, seed: s.seed}
}

// Without returns the sample with some compartments empty.
func (s *Sample) Without(empty ...int) *Sample {
	state := append([]float64(nil), s.State...)
	for _, i := range empty {
		state[i] = 0
	}
	return s.With(state)
}

// Value returns e at the sample. A delayed value is the present one.
func (s *Sample) Value(e *ast.Expr) float64 {
	x, known := s.known[e]
	if !known {
		s.model.meter.Spend(100)
		x = s.compute(e)
		if s.known == nil {
			s.known = map[*ast.Expr]float64{}
		}
		s.known[e] = x
	}
	return x
}

func (s *Sample) compute(e *ast.Expr) float64 {
	switch op := e.Op(); op {
	case ast.OpNumber:
		x, _ := e.Value().Float64()
		return x
	case ast.OpName, ast.OpDelay:
		return s.name(e.Name())
	case ast.OpPi:
		return math.Pi
	case ast.OpIf:
		return s.choice(e)
	default:
		if unary := operator.Unary(op); unary != nil {
			return unary(s.Value(e.Arg(0)))
		}
		if operator.Binary(op) == nil {
			return s.Draw(e.String()) // t, or an initial value
		}
	}
	x := s.Value(e.Arg(0))
	for _, arg := range e.Args()[1:] {
		x = applyBinary(e.Op(), x, s.Value(arg))
	}
	return x
}

// applyBinary applies an operator so that zeros survive: 0 times or over anything is 0, even where floating
// point gives NaN, and so is a sum that cancels but for rounding.
func applyBinary(op ast.Op, a, b float64) float64 {
	x := operator.Binary(op)(a, b)
	isSum := op == ast.OpAdd || op == ast.OpSub
	switch {
	case op == ast.OpMul && (a == 0 || b == 0):
		return 0
	case op == ast.OpDiv && a == 0:
		return 0
	case isSum && math.Abs(x) < cancellation*math.Abs(a):
		return 0
	}
	return x
}

// name returns the value of a compartment, definition or parameter. A parameter is positive if its range allows.
func (s *Sample) name(name string) float64 {
	if i, ok := s.model.index[name]; ok {
		return s.State[i]
	}
	if body, ok := s.model.definitions[name]; ok {
		return s.Value(body)
	}
	share := leastShare + shareSpread*s.Draw(name)
	switch lo, hi := s.model.ranges[name].Floats(); {
	case hi <= 0 && math.IsInf(lo, 0):
		return hi - share
	case hi <= 0:
		return lo + share*(hi-lo)
	default:
		lo = max(lo, 0)
		return lo + share*min(hi-lo, 1)
	}
}

// choice takes one branch of an if where the condition compares with zero, as a guard does or as any
// does once its compartment is empty. Other conditions may go either way, so it blends the branches:
// the result is zero only if both are.
func (s *Sample) choice(e *ast.Expr) float64 {
	condition, then, otherwise := e.Arg(0), s.Value(e.Arg(1)), s.Value(e.Arg(2))
	if condition.Op().IsComparison() {
		left, right := s.Value(condition.Arg(0)), s.Value(condition.Arg(1))
		if left == 0 || right == 0 {
			sign := field.SignsOf(int(operator.Truth(left > right) - operator.Truth(left < right)))
			if sign&field.SignsFor(condition.Op()) != 0 {
				return then
			}
			return otherwise
		}
	}
	const blend = 1 / math.E // With an irrational weight, no two branches of a model cancel.
	return blend*then + (1-blend)*otherwise
}
