package exact

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A System is a model in a field of its own. Its methods charge the field's meter, and so must
// run inside that meter's Try.
//
// It extends the model's structure, from which it has Model, Changes, Infected, Conserved, Counters and
// the methods that ask about compartments and need no algebra, such as IsInfected, Kept and Uses.
type System struct {
	*structure.Structure
	Field  *field.Field
	Prover prove.Prover
	States []poly.Var  // one for each compartment
	Totals []poly.Frac // one for each conserved sum
	// Given are the assumptions on the parameters, as far as they are conjunctions of comparisons.
	Given []prove.Atom
	// Region are the inequalities that mark out one of the Pieces.
	Region []*ast.Expr
	// Approximate says that an irrational constant was rounded.
	Approximate bool

	// isGeneral says that the parameters are symbols, so that sums of them are worth abbreviating.
	isGeneral bool
	// fold rewrites an expression of the model in the system's own terms.
	fold func(*ast.Expr) *ast.Expr
	// terms are the folded terms of each compartment's change, with its outflows gathered into one.
	terms       [][]structure.Term
	definitions map[string]*ast.Expr // folded
	totals      map[string]poly.Frac // the Totals by name
	outflows    []poly.Var           // the symbols for sums of rates at which a compartment is left
	jacobian    [][]*ast.Expr        // the derivatives of the changes, once they were needed
	values      *evaluator
}

// A Point gives compartments values, by their symbols. The others stay symbols.
type Point map[poly.Var]poly.Frac

// Numbers returns the part of a point whose values are plain numbers.
func (p Point) Numbers() Point {
	numbers := Point{}
	for v, x := range p {
		if _, isNumber := x.Rat(); isNumber {
			numbers[v] = x
		}
	}
	return numbers
}

// proofEffort is the work that one question to the prover may take by default. An analysis asks dozens.
const proofEffort = 60 * budget.Millisecond

// newSystem returns a system without symbols. The caller declares the parameters and then calls finish.
func newSystem(meter *budget.Meter, st *structure.Structure) *System {
	f := field.New(meter)
	s := &System{
		Structure:   st,
		Field:       f,
		Prover:      prove.Prover{Field: f, Effort: proofEffort},
		fold:        structure.WithoutDelays,
		definitions: map[string]*ast.Expr{},
		totals:      map[string]poly.Frac{},
		values:      newEvaluator(meter, st),
	}
	f.Reserve("t")
	for _, d := range st.Model.Definitions {
		f.Reserve(d.Name)
	}
	return s
}

// General returns the system in which every parameter is a symbol.
func General(meter *budget.Meter, st *structure.Structure) *System {
	s := newSystem(meter, st)
	s.isGeneral = true
	for _, p := range st.Model.Parameters {
		s.declare(p.Name, p.Range)
	}
	s.finish()
	return s
}

// declare adds a constant symbol. Its value, if it has one, decides between a - b and -(b - a) in formulas.
func (s *System) declare(name string, r ast.Range) poly.Frac {
	typical, _ := s.values.number(ast.Name(name))
	return field.Of(s.Field.Declare(field.Symbol{Name: name, Range: r, Typical: typical.Float}))
}

// finish adds what follows the parameters: totals, compartments, rates and assumptions.
func (s *System) finish() {
	m := s.Model
	for _, c := range s.Conserved {
		total := s.totalOf(c)
		s.totals[c.Name] = total
		s.Totals = append(s.Totals, total)
	}
	for _, c := range m.Compartments {
		s.States = append(s.States, s.Field.Declare(field.Symbol{Name: c.Name, Range: c.Range, Varies: true}))
	}
	for _, d := range m.Definitions {
		s.definitions[d.Name] = s.fold(d.Expr)
	}
	s.gatherOutflows()
	for _, assumption := range m.Assumptions {
		if s.IsConstant(assumption) {
			s.Given = append(s.Given, s.Atoms(s.Reader(nil), assumption)...)
		}
	}
}

// totalOf returns the total of a conserved sum: a parameter, 1, its value, or else a new symbol.
func (s *System) totalOf(c structure.Conserved) poly.Frac {
	if parameter, ok := s.Field.Lookup(c.Name); ok {
		return field.Of(parameter)
	}
	if c.Naming == structure.Proportions {
		s.Field.Reserve(c.Name)
		return field.Int(1)
	}
	if value, ok := s.totals[c.Name]; ok {
		return value
	}
	return s.declare(c.Name, s.totalRange(c))
}

// totalRange takes a total to be positive, unless one of its terms can be negative.
func (s *System) totalRange(c structure.Conserved) ast.Range {
	for i, weight := range c.Weights {
		mayBeNegative := !field.SignsIn(s.Model.Compartments[i].Range).Within(field.NonNegative)
		if weight.Sign() < 0 || weight.Sign() > 0 && mayBeNegative {
			return ast.Range{}
		}
	}
	return field.Positive.Range()
}

// Atoms returns the comparisons that a condition of the model joins with "and". Other parts are left out.
func (s *System) Atoms(r *field.Reader, condition *ast.Expr) []prove.Atom {
	if condition.Op() == ast.OpAnd {
		return append(s.Atoms(r, condition.Arg(0)), s.Atoms(r, condition.Arg(1))...)
	}
	if !condition.Op().IsComparison() {
		return nil
	}
	difference, err := r.Read(s.fold(ast.New(ast.OpSub, condition.Arg(0), condition.Arg(1))))
	if err != nil {
		return nil
	}
	return []prove.Atom{s.Prover.Is(difference, field.SignsFor(condition.Op()))}
}

// Fold rewrites an expression of the model for a Reader of this system: without delays, and in a
// system at the values with numbers for parameters.
func (s *System) Fold(e *ast.Expr) *ast.Expr { return s.fold(e) }

// Reader returns a reader that turns folded expressions into quotients of polynomials at a point, with
// the totals as constants. X(0) is the initial value of X, and t is a symbol that varies.
func (s *System) Reader(at Point) *field.Reader {
	f := s.Field
	r := &field.Reader{Field: f, Values: maps.Clone(s.totals), Definitions: s.definitions}
	for v, x := range at {
		r.Values[f.Symbol(v).Name] = x
	}
	r.Leaf = func(e *ast.Expr) (poly.Frac, error) {
		if e.Op() == ast.OpInitial {
			i, ok := s.Index(e.Name())
			if !ok || s.Model.Compartments[i].Initial == nil {
				return poly.Frac{}, nil
			}
			return r.Read(s.fold(s.Model.Compartments[i].Initial))
		}
		v, ok := f.Lookup(e.String())
		if !ok {
			v = f.Declare(field.Symbol{Name: e.String(), Varies: true})
		}
		return field.Of(v), nil
	}
	if s.isGeneral {
		r.Sum = s.abbreviateConstant
	}
	return r
}

// Change returns the folded rate of compartment i, or in discrete time its change in one step.
func (s *System) Change(i int) *ast.Expr { return structure.Sum(s.terms[i]) }

// FoldedTerms returns the terms of Change.
func (s *System) FoldedTerms(i int) []structure.Term { return s.terms[i] }

// IsEquilibrium reports whether every change, but for those of counters, is proved to be zero at a point.
func (s *System) IsEquilibrium(at Point) bool {
	r := s.Reader(at)
	for i := range s.terms {
		x, err := r.Read(s.Change(i))
		if !s.IsCounter(i) && (err != nil || !s.Field.IsZero(x.Num())) {
			return false
		}
	}
	return true
}

// IsFunction reports whether v stands for something that varies and is no variable of its own, such as exp(S).
func (s *System) IsFunction(v poly.Var) bool {
	return s.Field.IsVarying(v) && s.Field.Symbol(v).Kind != field.Plain
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
