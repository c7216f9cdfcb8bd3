package solution

import (
	"maps"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Solution gives compartments as functions of t, from the initial values.
type Solution struct {
	// Formulas are in the parameters, t and published abbreviations; nil where none was found.
	Formulas []*ast.Expr
	// IsLogistic marks the compartments whose own equation was not linear.
	IsLogistic map[int]bool
	// Conditions on the parameters say when the formulas hold. They do at the model's values.
	Conditions []*ast.Expr
	// Until is when, at the model's values, a formula blows up or the base of a power in it reaches 0; or +Inf.
	Until float64
	// Gap is why a linear compartment may have no formula.
	Gap error
}

const (
	// maxNonlinear is the most compartments of a nonlinear model that is tried. A larger one hardly ever
	// comes down to one equation.
	maxNonlinear = 12
	// maxAttempts bounds the attempts, each of which fixes one more parameter whose value is special.
	maxAttempts = 12
)

// A solver is one attempt, with some parameters fixed and some compartments empty.
type solver struct {
	system   *exact.System
	field    *field.Field
	notation exact.Notation
	fixed    exact.Point   // the parameters that earlier attempts found to be special
	sample   *field.Sample // at the model's values
	t        poly.Var
	start    []poly.Frac // the initial values
	rates    []poly.Frac
	// found has its formulas and conditions unpublished.
	found Solution
	// special, unless it is the zero polynomial, is a factor that the formulas would divide by and that
	// vanishes at the model's values. It ends the attempt.
	special poly.Poly
}

// Find solves the model with the given compartments empty from the start. It returns nil if it
// found nothing that changes with time.
func Find(system *exact.System, notation exact.Notation, empty []int) *Solution {
	if system.Model.Discrete || system.Delayed || len(system.Model.Events) > 0 {
		return nil
	}
	if len(system.States) > maxNonlinear && slices.ContainsFunc(system.Changes, system.IsNonlinear) {
		return nil
	}
	fixed := exact.Point{}
	sample, _ := system.Sample()
	for range maxAttempts {
		s := &solver{system: system, field: system.Field, notation: notation, fixed: fixed, sample: sample}
		s.found = Solution{
			Formulas:   make([]*ast.Expr, len(system.States)),
			IsLogistic: map[int]bool{},
			Until:      math.Inf(1),
		}
		if !s.read(empty) {
			return nil
		}
		if !s.metSpecialCase() {
			s.solveScalars()
		}
		if !s.metSpecialCase() {
			// An eighth of the work is kept for publishing the formulas found so far.
			s.found.Gap = s.field.Meter.Try(s.field.Meter.Left()/8*7, s.solveLinear)
		}
		if !s.metSpecialCase() {
			return s.publish()
		}
		if !s.fixParameter() {
			return nil
		}
	}
	return nil
}

// reader reads the model with the parameters fixed, the given compartments replaced, and the totals
// written out in the initial values.
func (s *solver) reader(at exact.Point) *field.Reader {
	f, r := s.field, s.system.PlainReader(s.fixed)
	for _, c := range s.system.Conserved {
		if c.IsParameter() || s.start == nil {
			continue
		}
		var total poly.Frac
		for i, weight := range c.Weights {
			total = f.Plus(total, f.Times(poly.Const(weight).Frac(), s.start[i]))
		}
		r.Values[c.Name] = total
	}
	for v, x := range at {
		r.Values[f.Symbol(v).Name] = x
	}
	return r
}

// read sets the initial values and the rates, in which what starts empty and stays so is 0. It returns
// false if one is undefined, or if a compartment that is to be empty does not stay so.
func (s *solver) read(empty []int) bool {
	r := s.reader(nil)
	t, _ := r.Read(ast.New(ast.OpTime)) // a leaf always has a symbol
	s.t, _ = field.AsVar(t)
	start, err := s.system.Start(r)
	if err != nil {
		return false
	}
	s.start = start
	for _, i := range empty {
		s.start[i] = poly.Frac{}
	}
	// Those that start empty are all taken to stay so. Each round drops the ones whose rate says otherwise.
	staysEmpty := slices.DeleteFunc(s.system.All(), func(i int) bool { return !s.start[i].IsZero() })
	for count := -1; count != len(staysEmpty); {
		if !s.readRates(staysEmpty) {
			return false
		}
		count = len(staysEmpty)
		staysEmpty = slices.DeleteFunc(staysEmpty, func(i int) bool { return !s.rates[i].IsZero() })
	}
	for _, i := range staysEmpty {
		s.found.Formulas[i] = ast.Int(0)
	}
	// A term that the values switch off, as a perfect drug does infection, may leave a simpler model.
	for _, rate := range s.rates {
		for _, group := range rate.Num().Collect(s.field.IsVarying) {
			if len(group.Powers) > 0 {
				s.vanishesAtValues(group.Coef)
			}
		}
	}
	return !slices.ContainsFunc(empty, func(i int) bool { return !slices.Contains(staysEmpty, i) })
}

// readRates sets the rates with the given compartments at zero, and reports whether all are defined.
func (s *solver) readRates(zero []int) bool {
	at := exact.Point{}
	for _, i := range zero {
		at[s.system.States[i]] = poly.Frac{}
	}
	r := s.reader(at)
	s.rates = make([]poly.Frac, len(s.system.States))
	for i, change := range s.system.Changes {
		rate, err := r.Read(s.system.Fold(change))
		if err != nil {
			return false
		}
		s.rates[i] = rate
	}
	return true
}

// publish returns what was found, with the special case among its conditions, or nil if nothing depends on t.
func (s *solver) publish() *Solution {
	f, out := s.field, s.found
	if !slices.ContainsFunc(out.Formulas, func(e *ast.Expr) bool { return e != nil && ast.Has(e, ast.OpTime) }) {
		return nil
	}
	for i, e := range out.Formulas {
		if e != nil {
			out.Formulas[i] = f.Publish(e)
		}
	}
	var equalities []*ast.Expr
	for _, v := range slices.Sorted(maps.Keys(s.fixed)) {
		equalities = append(equalities, ast.New(ast.OpEq, ast.Name(f.Symbol(v).Name), f.Write(s.fixed[v])))
	}
	out.Conditions = append(equalities, out.Conditions...)
	for k, condition := range out.Conditions {
		out.Conditions[k] = f.Publish(condition)
	}
	return &out
}
