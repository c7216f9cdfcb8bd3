package invariant

// Any constant multiple of an invariant is one too. This file chooses the multiple that reads best, and writes it.

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxScales is how many of the first weights are each tried as 1.
const maxScales = 2

// assemble returns the weighted sum of the candidates. It is scaled so that one of the first weights is 1,
// unless that is longer than with the denominators cleared, or divides by something that may be zero.
func (s search) assemble(candidates []candidate, weights []poly.Frac) exact.FirstIntegral {
	f, common := s.field, poly.Int(1)
	var scales []poly.Frac
	for _, w := range weights {
		if !w.IsZero() {
			common = s.commonMultiple(common, w.Den())
			scales = append(scales, w.Inv())
		}
	}
	clearing := common.Frac()
	first := f.Over(clearing, scales[0]).Num() // the first weight, which should be positive
	if f.PrefersNegative(first) || first.Len() == 1 && first.LeadSign() < 0 {
		clearing = clearing.Neg()
	}
	best := s.scaled(candidates, weights, clearing)
	toBeat := field.Size(best.Formula) + 1
	for _, scale := range scales[:min(len(scales), maxScales)] {
		h := s.scaled(candidates, weights, scale)
		mayBeUndefined := slices.ContainsFunc(weights, func(w poly.Frac) bool {
			return !f.Sign(f.Times(w, scale).Den()).Strict()
		})
		if size := field.Size(h.Formula); size < toBeat && !mayBeUndefined {
			best, toBeat = h, size
		}
	}
	return best
}

// A term is a weight times a power of a compartment, or times the sum of the compartments that share it.
type term struct{ weight, sum poly.Frac }

// scaled returns the sum of the candidates, each times its weight and the scale.
func (s search) scaled(candidates []candidate, weights []poly.Frac, scale poly.Frac) exact.FirstIntegral {
	f := s.field
	h := exact.FirstIntegral{Formula: ast.Int(0)}
	var terms []term
	for k, c := range candidates {
		weight := f.Times(weights[k], scale)
		same := slices.IndexFunc(terms, func(t term) bool { return t.weight.Equal(weight) })
		switch {
		case weight.IsZero():
		case c.isLog:
			h.Logs = append(h.Logs, exact.Logarithm{Weight: weight, Of: s.withPositiveSign(c.of)})
		case same >= 0 && c.of.Den().IsConst():
			terms[same].sum = f.Plus(terms[same].sum, c.of)
		default:
			terms = append(terms, term{weight: weight, sum: c.of})
		}
	}
	for _, t := range terms {
		h.Rational = f.Plus(h.Rational, f.Times(t.weight, t.sum))
		if t.sum.Den().IsConst() {
			h.Formula = field.Join(h.Formula, ast.Mul(f.Write(t.weight), f.Write(t.sum)))
		} else {
			h.Formula = field.Join(h.Formula, f.Write(f.Times(t.weight, t.sum)))
		}
	}
	for _, l := range h.Logs {
		h.Formula = field.Join(h.Formula, ast.Mul(f.Write(l.Weight), ast.New(ast.OpLn, f.Write(l.Of))))
	}
	return h
}

// withPositiveSign returns x or -x, whose logarithms change alike: the one that is positive at the start, or
// failing that where the compartments are empty.
func (s search) withPositiveSign(x poly.Frac) poly.Frac {
	f := s.field
	if f.SignOf(x).Within(field.NonNegative) {
		return x
	}
	if value, ok := s.system.Value(f.Write(x)); ok && value.Float != 0 {
		if value.Float < 0 {
			return x.Neg()
		}
		return x
	}
	groups := x.Num().Collect(f.IsVarying)
	if constant := groups[len(groups)-1].Coef; constant.LeadSign() < 0 {
		return x.Neg()
	}
	return x
}
