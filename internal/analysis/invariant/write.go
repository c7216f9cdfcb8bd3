package invariant

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// assemble scales the weights so that the invariant is shortest, and defined at the model's values.
func (s search) assemble(candidates []candidate, weights []poly.Frac) Invariant {
	f, common := s.Field, poly.Int(1)
	var scales []poly.Frac
	for _, w := range weights {
		if !w.IsZero() {
			common = f.Mul(common, f.Quo(w.Den(), common).Num())
			scales = append(scales, w.Inv())
		}
	}
	// Without denominators it is defined for all values. Its first weight should be positive.
	whole := common.Frac()
	if lead := f.Over(whole, scales[0]).Num(); f.PrefersNegative(lead) || lead.Len() == 1 && lead.LeadSign() < 0 {
		whole = whole.Neg()
	}
	best := s.scaled(candidates, weights, whole)
	lowest := field.Size(best.Formula) + 1
	for _, scale := range scales[:min(len(scales), 2)] {
		h := s.scaled(candidates, weights, scale)
		divides := slices.ContainsFunc(weights, func(w poly.Frac) bool { return !f.Sign(f.Times(w, scale).Den()).Strict() })
		if size := field.Size(h.Formula); size < lowest && !divides {
			best, lowest = h, size
		}
	}
	return best
}

func (s search) scaled(candidates []candidate, weights []poly.Frac, scale poly.Frac) (h Invariant) {
	f := s.Field
	h.Formula = ast.Int(0)
	var sums []Log // the compartments and powers that share a weight
	for k, c := range candidates {
		weight := f.Times(weights[k], scale)
		switch same := slices.IndexFunc(sums, func(l Log) bool { return l.Weight.Equal(weight) }); {
		case weight.IsZero():
		case c.isLog:
			h.Logs = append(h.Logs, Log{weight, s.positive(c.of)})
		case same >= 0 && c.of.Den().IsConst():
			sums[same].Of = f.Plus(sums[same].Of, c.of)
		default:
			sums = append(sums, Log{weight, c.of})
		}
	}
	for _, sum := range sums {
		h.Plain = f.Plus(h.Plain, f.Times(sum.Weight, sum.Of))
		if sum.Of.Den().IsConst() {
			h.Formula = field.Join(h.Formula, ast.Mul(f.Write(sum.Weight), f.Write(sum.Of)))
		} else {
			h.Formula = field.Join(h.Formula, f.Write(f.Times(sum.Weight, sum.Of)))
		}
	}
	for _, l := range h.Logs {
		h.Formula = field.Join(h.Formula, ast.Mul(f.Write(l.Weight), ast.New(ast.OpLn, f.Write(l.Of))))
	}
	return h
}

// positive returns x or -x, whose logarithms change alike: the one that is positive at the start, or
// failing that where the compartments are empty.
func (s search) positive(x poly.Frac) poly.Frac {
	f := s.Field
	if f.SignOf(x).Within(field.NonNegative) {
		return x
	}
	if value, ok := s.Value(f.Write(x)); ok && value.Float != 0 {
		if value.Float < 0 {
			return x.Neg()
		}
		return x
	}
	if groups := x.Num().Collect(f.IsVarying); groups[len(groups)-1].Coef.LeadSign() < 0 {
		return x.Neg()
	}
	return x
}
