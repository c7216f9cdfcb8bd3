package outbreak

// A first integral H has the same value all along a solution. So H(start) = H(end), with the infected at
// zero, is an equation for the final size. And if H holds only one infected compartment and one other,
// H(start) = H(peak) gives the height of the peak.

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Formula is the same expression twice: in symbols such as S(0), and with those written out.
type Formula struct{ General, Written *ast.Expr }

// A FinalSize is an equation that the compartments satisfy once the infection has died out.
type FinalSize struct {
	Compartment int // the one that it is for
	Equation    Formula
}

// A PeakSize is the largest value of an infected compartment, if that rises at first.
type PeakSize struct {
	Compartment int
	Size        Formula
	// At is the equation that says where the peak is, such as S = a/r.
	At *ast.Expr
}

// A deriver draws conclusions from first integrals. Its states have a value for each compartment.
type deriver struct {
	system *exact.System
	field  *field.Field
	// The initial state, in symbols such as S(0) and as the model gives it.
	generalStart, writtenStart []poly.Frac
	course                     *Course // nil without values
}

// Formulas returns what the first integrals say about an outbreak, at whose end the given compartments
// are empty. If there is a course, it keeps only what agrees with that.
func Formulas(s *exact.System, integrals []exact.FirstIntegral, empty []int, course *Course) ([]PeakSize, []FinalSize) {
	start, err := s.Start(s.PlainReader(nil))
	if err != nil || len(s.Model.Events) > 0 {
		return nil, nil
	}
	d := deriver{system: s, field: s.Field, writtenStart: start, generalStart: slices.Clone(start), course: course}
	for i, x := range start {
		if !x.IsZero() {
			d.generalStart[i] = s.InitialSymbol(i)
		}
	}
	var peaks []PeakSize
	var finals []FinalSize
	for _, h := range integrals {
		if peak, ok := d.peak(h); ok {
			peaks = append(peaks, peak)
		}
		if final, ok := d.finalSize(h, empty); ok {
			finals = append(finals, final)
		}
	}
	finals = d.onlyDetermined(finals)
	slices.SortStableFunc(finals, func(a, b FinalSize) int { return a.Compartment - b.Compartment })
	return peaks, finals
}

// onlyDetermined drops the equations that hold a compartment with no equation of its own, since they
// determine nothing. That may leave another compartment without one, so it is repeated.
func (d deriver) onlyDetermined(finals []FinalSize) []FinalSize {
	for count := -1; count != len(finals); {
		count = len(finals)
		hasEquation := map[int]bool{}
		for _, final := range finals {
			hasEquation[final.Compartment] = true
		}
		finals = slices.DeleteFunc(finals, func(final FinalSize) bool {
			return slices.ContainsFunc(d.namedIn(final.Equation.Written), func(i int) bool { return !hasEquation[i] })
		})
	}
	return finals
}

// finalSize equates the integral at the start and at the end.
func (d deriver) finalSize(h exact.FirstIntegral, empty []int) (FinalSize, bool) {
	f, end := d.field, d.symbolicState()
	for _, i := range empty {
		end[i] = poly.Frac{}
	}
	v, weight, ok := d.subject(h, end)
	if !ok || !f.Sign(weight.Num()).Strict() {
		return FinalSize{}, false
	}
	equation, ok := d.fromBothStarts(func(start []poly.Frac) *ast.Expr {
		logs, rest, ok := d.difference(h, start, end, weight.Inv())
		switch {
		case !ok:
			return nil
		case rest.IsZero() && logs.Op() == ast.OpSub:
			return ast.New(ast.OpEq, logs.Arg(0), logs.Arg(1))
		case len(h.Logs) == 0: // it is linear in v, and is solved for it
			return ast.New(ast.OpEq, f.Write(field.Of(v)), f.Write(f.Plus(rest, field.Of(v))))
		}
		return ast.New(ast.OpEq, logs, f.Write(rest.Neg()))
	})
	if !ok || d.course != nil && !d.agreeAtEnd(equation.Written.Arg(0), equation.Written.Arg(1)) {
		return FinalSize{}, false
	}
	return FinalSize{Compartment: slices.Index(d.system.States, v), Equation: d.publish(equation)}, true
}

// subject returns the compartment that an integral's equation is for, and its weight: the one in a
// logarithm, or without logarithms the last that is left at the end.
func (d deriver) subject(h exact.FirstIntegral, end []poly.Frac) (v poly.Var, weight poly.Frac, ok bool) {
	compartmentsIn := func(x poly.Frac) []poly.Var {
		return slices.DeleteFunc(x.Vars(), func(v poly.Var) bool { return !slices.Contains(d.system.States, v) })
	}
	for _, l := range h.Logs {
		argument, _ := d.at(l.Of, end)
		if left := compartmentsIn(argument); len(left) == 1 {
			return left[0], l.Weight, true
		}
	}
	rational, isDefined := d.at(h.Rational, end)
	left := compartmentsIn(rational)
	if !isDefined || len(h.Logs) > 0 || len(left) == 0 {
		return v, weight, false
	}
	v = left[len(left)-1]
	weight = d.field.FracDerivative(rational, v)
	return v, weight, !d.field.Varies(weight)
}

// peak takes an integral H = weight*x + g(y), in an infected compartment x and one other, y. Along the
// orbit x is then a function of y, and is largest where g'(y) = 0.
func (d deriver) peak(h exact.FirstIntegral) (PeakSize, bool) {
	s, f := d.system, d.field
	used := d.namedIn(h.Formula)
	if s.Model.Discrete || s.Timed || len(used) != 2 {
		return PeakSize{}, false
	}
	infected, other := used[0], used[1]
	if s.IsInfected(other) {
		infected, other = other, infected
	}
	if !s.IsInfected(infected) || s.IsInfected(other) {
		return PeakSize{}, false
	}
	x, y := s.States[infected], s.States[other]
	weight := f.FracDerivative(h.Rational, x)
	holdsX := func(l exact.Logarithm) bool { return l.Of.Has(x) }
	if weight.IsZero() || f.Varies(weight) || slices.ContainsFunc(h.Logs, holdsX) {
		return PeakSize{}, false
	}
	slope := f.FracDerivative(h.Rational, y) // g'
	for _, l := range h.Logs {
		slope = f.Plus(slope, f.Times(l.Weight, f.Over(f.FracDerivative(l.Of, y), l.Of)))
	}
	if k := slope.Num().Coeffs(y); len(k) != 2 || k[0].IsZero() {
		return PeakSize{}, false
	}
	// With x taken as 0 at the top, H(start) - H(top) is weight times the true x there.
	top := d.symbolicState()
	top[infected] = poly.Frac{}
	top[other] = eliminate.Isolate(f, slope.Num(), y)
	if d.course == nil && !d.isMaximum(slope, weight, y, top[other]) {
		return PeakSize{}, false
	}
	size, ok := d.fromBothStarts(func(start []poly.Frac) *ast.Expr {
		logs, rest, ok := d.difference(h, start, top, weight.Inv())
		if !ok {
			return nil
		}
		return field.Join(f.Write(rest), logs)
	})
	if !ok || d.course != nil && !d.isSimulatedPeak(size.Written, infected) {
		return PeakSize{}, false
	}
	peak := PeakSize{Compartment: infected, Size: d.publish(size)}
	peak.At = ast.New(ast.OpEq, ast.Name(f.Symbol(y).Name), f.Show(top[other]))
	return peak, true
}

// isMaximum reports whether the curve with dx/dy = -slope/weight is proved to bend down where y = top.
func (d deriver) isMaximum(slope, weight poly.Frac, y poly.Var, top poly.Frac) bool {
	f := d.field
	bend, ok := f.SubstFrac(f.Over(f.FracDerivative(slope, y), weight), y, top)
	return ok && f.SignOf(bend) == field.Positive
}

// isSimulatedPeak reports whether compartment i rose at first in the simulation, and to the given size.
func (d deriver) isSimulatedPeak(size *ast.Expr, i int) bool {
	peak := d.course.Peaks[i]
	return peak.T != 0 && d.agreeAtEnd(size, number(peak.Value))
}

// difference returns scale*(H(before) - H(after)) in two parts: that of the logarithms, written as
// weight*ln(before/after), and the rest. It returns false if H is undefined at either state.
func (d deriver) difference(
	h exact.FirstIntegral, before, after []poly.Frac, scale poly.Frac,
) (logs *ast.Expr, rest poly.Frac, ok bool) {
	f := d.field
	logs = ast.Int(0)
	for _, l := range h.Logs {
		from, _ := d.at(l.Of, before)
		to, _ := d.at(l.Of, after)
		if from.IsZero() || to.IsZero() {
			return nil, rest, false
		}
		weight := f.Write(f.Times(l.Weight, scale))
		logs = field.Join(logs, ast.Mul(weight, ast.New(ast.OpLn, f.Write(f.Over(from, to)))))
	}
	from, isDefinedBefore := d.at(h.Rational, before)
	to, isDefinedAfter := d.at(h.Rational, after)
	return logs, f.Times(f.Minus(from, to), scale), isDefinedBefore && isDefinedAfter
}

// fromBothStarts writes a formula for each form of the initial state, and returns false if either gives nil.
func (d deriver) fromBothStarts(write func(start []poly.Frac) *ast.Expr) (Formula, bool) {
	x := Formula{General: write(d.generalStart), Written: write(d.writtenStart)}
	return x, x.General != nil && x.Written != nil
}

func (d deriver) publish(x Formula) Formula {
	return Formula{General: d.field.Publish(x.General), Written: d.field.Publish(x.Written)}
}

// namedIn returns the compartments that e names itself. A total in it counts as a constant.
func (d deriver) namedIn(e *ast.Expr) (compartments []int) {
	for _, name := range ast.Names(e) {
		if i, ok := d.system.Index(name); ok {
			compartments = append(compartments, i)
		}
	}
	return compartments
}

// symbolicState returns the state in which each compartment is its own symbol.
func (d deriver) symbolicState() []poly.Frac {
	state := make([]poly.Frac, len(d.system.States))
	for i, v := range d.system.States {
		state[i] = field.Of(v)
	}
	return state
}

// at returns x at a state, and false if it is not defined there.
func (d deriver) at(x poly.Frac, state []poly.Frac) (poly.Frac, bool) {
	point := exact.Point{}
	for i, v := range d.system.States {
		point[v] = state[i]
	}
	return d.field.Substitute(x, point)
}

// A formula agrees with the simulation within these. They are far above its error, and far below that of a
// formula for another case.
const absoluteAgreement, relativeAgreement = 1e-8, 1e-6

// agreeAtEnd reports whether two formulas have the same value at the end of the simulation.
func (d deriver) agreeAtEnd(a, b *ast.Expr) bool {
	end := map[string]*ast.Expr{}
	for i, c := range d.system.Model.Compartments {
		end[c.Name] = number(d.course.Final[i])
	}
	x, hasX := d.system.Value(ast.Substitute(d.field.Inline(a), end))
	y, hasY := d.system.Value(ast.Substitute(d.field.Inline(b), end))
	return hasX && hasY && math.Abs(x.Float-y.Float) <= absoluteAgreement+relativeAgreement*math.Abs(y.Float)
}

func number(x float64) *ast.Expr { return ast.Number(new(big.Rat).SetFloat64(x)) }
