package outbreak

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/invariant"
	"epic/internal/model/exact"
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

// A deriver draws conclusions from the invariants.
type deriver struct {
	*exact.System
	f                *field.Field
	general, written []poly.Frac // the initial values
	course           *Course     // nil without values
}

// Formulas returns what the invariants say about an outbreak, at whose end the given compartments
// are empty. If there is a course, it keeps only what agrees with that.
func Formulas(s *exact.System, invariants []invariant.Invariant, empty []int, course *Course) (peaks []PeakSize, finals []FinalSize) {
	written, err := s.Start(s.PlainReader(nil))
	if err != nil || len(s.Model.Events) > 0 {
		return nil, nil
	}
	d := deriver{System: s, f: s.Field, written: written, general: slices.Clone(written), course: course}
	for i, x := range written {
		if !x.IsZero() {
			d.general[i] = s.InitialSymbol(i)
		}
	}
	for _, h := range invariants {
		if peak, ok := d.peak(h); ok {
			peaks = append(peaks, peak)
		}
		if final, ok := d.finalSize(h, empty); ok {
			finals = append(finals, final)
		}
	}
	// An equation in a compartment that has none of its own determines nothing.
	for count := -1; count != len(finals); {
		count = len(finals)
		known := slices.Clone(finals)
		finals = slices.DeleteFunc(finals, func(final FinalSize) bool {
			return slices.ContainsFunc(d.named(final.Equation.Written), func(i int) bool {
				return !slices.ContainsFunc(known, func(other FinalSize) bool { return other.Compartment == i })
			})
		})
	}
	slices.SortStableFunc(finals, func(a, b FinalSize) int { return a.Compartment - b.Compartment })
	return peaks, finals
}

// named returns the compartments that e names itself. A total in it counts as a constant.
func (d deriver) named(e *ast.Expr) (compartments []int) {
	for _, name := range ast.Names(e) {
		if i, ok := d.Index(name); ok {
			compartments = append(compartments, i)
		}
	}
	return compartments
}

// at returns x with the given values for the compartments, and false if it is not defined there.
func (d deriver) at(x poly.Frac, values []poly.Frac) (poly.Frac, bool) {
	point := exact.Point{}
	for i, v := range d.States {
		point[v] = values[i]
	}
	return d.f.Substitute(x, point)
}

// drop returns the sum of weight*ln(before/after) over the logarithms, and the fall of the rest.
func (d deriver) drop(h invariant.Invariant, before, after []poly.Frac, scale poly.Frac) (logs *ast.Expr, rest poly.Frac, ok bool) {
	f := d.f
	logs = ast.Int(0)
	for _, l := range h.Logs {
		from, _ := d.at(l.Of, before)
		to, _ := d.at(l.Of, after)
		if from.IsZero() || to.IsZero() {
			return nil, rest, false
		}
		logs = field.Join(logs, ast.Mul(f.Write(f.Times(l.Weight, scale)), ast.New(ast.OpLn, f.Write(f.Over(from, to)))))
	}
	from, isDefined := d.at(h.Plain, before)
	to, ok := d.at(h.Plain, after)
	return logs, f.Times(f.Minus(from, to), scale), ok && isDefined
}

func (d deriver) present() []poly.Frac {
	state := make([]poly.Frac, len(d.States))
	for i, v := range d.States {
		state[i] = field.Of(v)
	}
	return state
}

// finalSize equates the invariant at the start and at the end.
func (d deriver) finalSize(h invariant.Invariant, empty []int) (final FinalSize, ok bool) {
	f, end := d.f, d.present()
	for _, i := range empty {
		end[i] = poly.Frac{}
	}
	v, weight, ok := d.subject(h, end)
	if !ok || !f.Sign(weight.Num()).Strict() {
		return final, false
	}
	equation := func(start []poly.Frac) *ast.Expr {
		logs, rest, ok := d.drop(h, start, end, weight.Inv())
		switch {
		case !ok:
			return nil
		case rest.IsZero() && logs.Op() == ast.OpSub:
			return ast.New(ast.OpEq, logs.Arg(0), logs.Arg(1))
		case len(h.Logs) == 0:
			return ast.New(ast.OpEq, f.Write(field.Of(v)), f.Write(f.Plus(rest, field.Of(v))))
		}
		return ast.New(ast.OpEq, logs, f.Write(rest.Neg()))
	}
	final = FinalSize{slices.Index(d.States, v), Formula{equation(d.general), equation(d.written)}}
	if final.Equation.General == nil || final.Equation.Written == nil {
		return final, false
	}
	if d.course != nil && !d.agree(final.Equation.Written.Arg(0), final.Equation.Written.Arg(1), d.course.Final) {
		return final, false
	}
	final.Equation = d.publish(final.Equation)
	return final, true
}

// subject returns the compartment that an invariant's equation is for, and its weight: the one in a
// logarithm, or without logarithms the last that is left at the end.
func (d deriver) subject(h invariant.Invariant, end []poly.Frac) (v poly.Var, weight poly.Frac, ok bool) {
	for _, l := range h.Logs {
		if x, _ := d.at(l.Of, end); len(d.compartmentsIn(x)) == 1 {
			return d.compartmentsIn(x)[0], l.Weight, true
		}
	}
	plain, ok := d.at(h.Plain, end)
	left := d.compartmentsIn(plain)
	if !ok || len(h.Logs) > 0 || len(left) == 0 {
		return v, weight, false
	}
	v = left[len(left)-1]
	weight = d.f.FracDerivative(plain, v)
	return v, weight, !d.f.Varies(weight)
}

func (d deriver) compartmentsIn(x poly.Frac) []poly.Var {
	return slices.DeleteFunc(x.Vars(), func(v poly.Var) bool { return !slices.Contains(d.States, v) })
}

// peak solves an invariant in one infected compartment and one other for the first, where its rate is zero.
func (d deriver) peak(h invariant.Invariant) (peak PeakSize, ok bool) {
	f, used := d.f, d.named(h.Formula)
	if len(used) != 2 || d.IsInfected(used[0]) == d.IsInfected(used[1]) || d.Model.Discrete || d.Timed {
		return peak, false
	}
	i, other := used[0], used[1]
	if d.IsInfected(other) {
		i, other = other, i
	}
	x, y := d.States[i], d.States[other]
	weight := f.FracDerivative(h.Plain, x)
	if weight.IsZero() || f.Varies(weight) || slices.ContainsFunc(h.Logs, func(l invariant.Log) bool { return l.Of.Has(x) }) {
		return peak, false
	}
	// Along the orbit x is a function of y, and is largest where the invariant's slope in y is zero.
	slope := f.FracDerivative(h.Plain, y)
	for _, l := range h.Logs {
		slope = f.Plus(slope, f.Times(l.Weight, f.Over(f.FracDerivative(l.Of, y), l.Of)))
	}
	k := slope.Num().Coeffs(y)
	if len(k) != 2 || k[0].IsZero() {
		return peak, false
	}
	top := d.present()
	top[i], top[other] = poly.Frac{}, f.Quo(k[0].Neg(), k[1])
	if d.course == nil && !d.isMaximum(slope, weight, y, top[other]) {
		return peak, false
	}
	size := func(start []poly.Frac) *ast.Expr {
		logs, rest, ok := d.drop(h, start, top, weight.Inv())
		if !ok {
			return nil
		}
		return field.Join(f.Write(rest), logs)
	}
	peak = PeakSize{Compartment: i, Size: Formula{size(d.general), size(d.written)}}
	if peak.Size.General == nil || peak.Size.Written == nil {
		return peak, false
	}
	if c := d.course; c != nil && (c.Peaks[i].T == 0 || !d.agree(peak.Size.Written, number(c.Peaks[i].Value), c.Final)) {
		return peak, false
	}
	peak.Size, peak.At = d.publish(peak.Size), ast.New(ast.OpEq, ast.Name(f.Symbol(y).Name), f.Show(top[other]))
	return peak, true
}

// isMaximum reports whether the curve with dx/dy = -slope/weight is proved to bend down where y = top.
func (d deriver) isMaximum(slope, weight poly.Frac, y poly.Var, top poly.Frac) bool {
	bend, ok := d.f.SubstFrac(d.f.Over(d.f.FracDerivative(slope, y), weight), y, top)
	return ok && d.f.SignOf(bend) == field.Positive
}

func (d deriver) publish(x Formula) Formula {
	return Formula{d.f.Publish(x.General), d.f.Publish(x.Written)}
}

// agree reports whether two formulas have the same value at a simulated state.
func (d deriver) agree(a, b *ast.Expr, state []float64) bool {
	values := map[string]*ast.Expr{}
	for i, c := range d.Model.Compartments {
		values[c.Name] = number(state[i])
	}
	x, isKnown := d.Value(ast.Substitute(d.f.Inline(a), values))
	y, ok := d.Value(ast.Substitute(d.f.Inline(b), values))
	return ok && isKnown && math.Abs(x.Float-y.Float) <= 1e-8+1e-6*math.Abs(y.Float)
}

func number(x float64) *ast.Expr { return ast.Number(new(big.Rat).SetFloat64(x)) }
