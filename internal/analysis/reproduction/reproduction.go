// Package reproduction finds the basic reproduction number R0, as the spectral radius of the
// next-generation matrix F*V^-1 (van den Driessche and Watmough 2002; Allen and van den Driessche
// 2008 in discrete time).
//
// The algebra is sure, but it rests on choices that depend on the values: which disease-free state
// the model goes to, and which gains must count as new infections for V to be an M-matrix. So a
// [Calculator] makes these choices in floating point first, and gives the number. [Find] then looks
// for formulas, and keeps only those that agree with that number.
package reproduction

import (
	"errors"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// The reasons that a model has no R0.
var (
	ErrNoInfection  = errors.New("no set of compartments stays empty once empty and grows by contact")
	ErrTimed        = errors.New("the rates depend on t")
	ErrNoState      = errors.New("without the infection, the model was not seen to come to rest")
	ErrNoExit       = errors.New("what grows by contact would not die out even without it")
	errUnbounded    = errors.New("without the infection the population grows for ever, and the number of new infections changes with it")
	errNotSmooth    = errors.New("the rates have no derivative at the disease-free state")
	errNotVanishing = errors.New("the rates of the infected compartments do not go to zero as those empty")
	errNegative     = errors.New("a term of new infections is negative at the disease-free state")
	// Delays leave the threshold where it is unless a delayed derivative among the infected is
	// negative (Smith, Monotone Dynamical Systems, corollary 5.5.2).
	errDelayedLoss = errors.New("the infected are removed after a delay, which the next-generation matrix cannot describe")
)

// A Number is R0 and what it was made from.
type Number struct {
	// Reading is the number at the model's values, with stand-ins for those that are missing.
	// Valued says that it does not depend on the stand-ins.
	Reading *Reading
	Valued  bool

	// System is the one of the formulas. It is the general one unless Restated, and shares its field.
	System *exact.System
	// Restated says that the formulas hold only near the model's values: they leave out the terms that
	// are zero there, and take each min, max, abs and if as it is there.
	Restated bool
	// At is the state at which R0 is taken. A compartment's own symbol stands for its initial value.
	At exact.Point
	// Implicit are the compartments whose value there has no formula, and stands in F or V under a name.
	Implicit []int
	// DiseaseFree is the equilibrium of the general system that At belongs to, if it is one.
	DiseaseFree *exact.Branch

	// F and V are the new infections and the transitions among the infected, in their order.
	// They and At are nil if no formula agrees with the reading.
	F, V    matrix.Matrix
	Strains []Strain
	// Formula is in the system's symbols, and nil if a strain has no closed form.
	Formula *ast.Expr

	calculator *Calculator
	sample     *field.Sample // the symbols at the reading's values
}

// Find returns the reproduction number of a general system, with the choices made at the model's values.
func Find(s *exact.System) (*Number, error) { return find(s, false) }

// FindGeneric is like Find, but takes a parameter whose value is 0 to have any value.
func FindGeneric(s *exact.System) (*Number, error) { return find(s, true) }

func find(s *exact.System, generic bool) (*Number, error) {
	c, err := NewCalculator(s.Field.Meter, s.Structure)
	if err != nil {
		return nil, err
	}
	values := c.Values()
	for k, x := range values {
		if generic && x == 0 {
			values[k] = math.NaN()
		}
	}
	reading, err := c.Typical(values, nil)
	if err != nil {
		return nil, err
	}
	n := &Number{Reading: reading, System: s, calculator: c}
	missing, needsStart := c.Missing(reading, values, nil)
	n.Valued = len(missing) == 0 && !needsStart
	meter := s.Field.Meter
	// Without formulas in time, the number remains.
	_ = meter.Try(meter.Left()*3/4, func() { n.findFormulas(s) })
	n.findStrains()
	return n, nil
}

// findFormulas sets At, F and V from the first state at which the matrices agree with the reading.
func (n *Number) findFormulas(general *exact.System) {
	r := n.Reading
	n.sample = r.sampleOf(general)
	var systems []*exact.System
	if slices.Equal(general.Infected, r.Structure.Infected) && !general.Timed {
		systems = append(systems, general)
	}
	if restated := n.restated(general); restated != nil {
		systems = append(systems, restated)
	}
	for _, states := range []func(*exact.System) []candidate{n.explicitStates, n.namedStates} {
		for _, s := range systems {
			for _, state := range states(s) {
				if n.accept(state) {
					n.Restated = s != general
					return
				}
			}
		}
	}
}

// restated returns the system of the reading, or nil if that is the general one.
func (n *Number) restated(general *exact.System) *exact.System {
	r := n.Reading
	rates := r.Structure.Model.Inliner()(ast.New(ast.OpList, r.Structure.Changes...))
	hasSwitch := operator.Occurs(rates, operator.HasBranches)
	if r.Structure == general.Structure && !hasSwitch {
		return nil
	}
	return general.Restate(r.Structure, r.withoutSwitches)
}

// accept takes a state for the number's, if its matrices are those of the reading.
func (n *Number) accept(c candidate) bool {
	gains, transitions, ok := split(c.system, c.point, n.Reading.Counted)
	if !ok || !allNear(gains.At(n.sample), n.Reading.F) || !allNear(transitions.At(n.sample), n.Reading.V) {
		return false
	}
	n.System, n.At, n.DiseaseFree, n.F, n.V = c.system, c.point, c.branch, gains, transitions
	used := n.symbols()
	for _, i := range c.implicit {
		if name := c.point[c.system.States[i]].Vars()[0]; slices.Contains(used, name) {
			n.Implicit = append(n.Implicit, i)
		}
	}
	return true
}

// split returns F and V, whose difference is the Jacobian of the infected compartments. It fails
// where a rate has no derivative.
func split(s *exact.System, at exact.Point, counted structure.Kind) (gains, transitions matrix.Matrix, ok bool) {
	infections := make([]*ast.Expr, len(s.States))
	for i := range infections {
		infections[i] = s.Fold(s.NewInfections(i, counted))
	}
	r := s.Reader(at)
	gains, err := s.Evaluate(r, s.Derivatives(infections), s.Infected)
	if err != nil {
		return nil, nil, false
	}
	if transitions, err = s.Jacobian(r, s.Infected); err != nil {
		return nil, nil, false
	}
	gains, transitions = gains.Part(s.Infected), transitions.Part(s.Infected)
	for i := range gains {
		for j := range gains {
			transitions[i][j] = s.Field.Tidy(s.Field.Minus(gains[i][j], transitions[i][j]))
			gains[i][j] = s.Field.Tidy(gains[i][j])
		}
	}
	return gains, transitions, true
}

// sampleOf gives a system's symbols the values of the reading, and each compartment its initial value.
func (r *Reading) sampleOf(s *exact.System) *field.Sample {
	return s.Field.At(func(v poly.Var) float64 {
		name := s.Field.Symbol(v).Name
		if i, ok := r.Structure.Index(name); ok {
			return r.Initial[i]
		}
		if k := r.Structure.Model.ParameterIndex(name); k >= 0 {
			return r.Parameters[k]
		}
		if k := slices.IndexFunc(s.Conserved, func(c structure.Conserved) bool { return c.Name == name }); k >= 0 {
			return s.Conserved[k].At(r.Initial)
		}
		return math.NaN()
	})
}

// Free returns the compartments on whose initial values the formulas depend. There are some where
// the disease-free states form a family.
func (n *Number) Free() []int {
	used := n.symbols()
	return slices.DeleteFunc(n.System.All(), func(i int) bool { return !slices.Contains(used, n.System.States[i]) })
}

// symbols returns those on which F and V depend, also through abbreviations.
func (n *Number) symbols() []poly.Var {
	var vars []poly.Var
	for _, x := range slices.Concat(slices.Concat(n.F, n.V)...) {
		if !x.IsZero() {
			vars = append(vars, x.Vars()...)
		}
	}
	slices.Sort(vars)
	return n.System.Field.Closure(slices.Compact(vars))
}

// Value returns R0 at the model's values, exactly if a formula gives that.
func (n *Number) Value() (exact.Number, bool) { return n.valueOf(n.Formula, n.Reading.Value) }

// StrainValue is Value for one strain.
func (n *Number) StrainValue(st Strain) (exact.Number, bool) {
	var formula *ast.Expr
	if st.Closed {
		formula = field.Ref(st.Symbol)
	}
	return n.valueOf(formula, n.Reading.Strain(st.Compartments))
}

func (n *Number) valueOf(formula *ast.Expr, computed float64) (exact.Number, bool) {
	if formula != nil && len(n.Implicit) == 0 {
		if value, ok := n.System.Value(formula); ok || !n.Valued {
			return value, ok
		}
	}
	return exact.Number{Float: computed}, n.Valued
}

// With returns a strain's number, found afresh in floating point, when one parameter, initial value
// or conserved total has another value. It is NaN if there is none.
func (n *Number) With(st Strain, name string, x float64) float64 {
	parameters := slices.Clone(n.Reading.Parameters)
	var initial []float64
	if k := n.Reading.Structure.Model.ParameterIndex(name); k >= 0 {
		parameters[k] = x
	}
	if i, ok := n.Reading.Structure.Index(name); ok {
		initial = slices.Clone(n.Reading.Initial)
		initial[i] = x
	}
	for _, sum := range n.System.Conserved {
		if sum.Name == name {
			initial = slices.Clone(n.Reading.Initial)
			scaleTo(initial, sum, x)
		}
	}
	r, err := n.calculator.At(parameters, initial)
	if err != nil {
		return math.NaN()
	}
	return r.Strain(st.Compartments)
}
