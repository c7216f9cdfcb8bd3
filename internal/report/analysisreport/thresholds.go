package analysisreport

// This file words the section on thresholds and time scales: the value of each parameter at which a reproduction
// number crosses 1, its elasticity (∂ ln R/∂ ln p), the share that must be immune, and how fast things grow or swing.

import (
	"cmp"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/operator"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

// The most characters of a formula that is shown beside its value. The JSON has all.
const (
	maxJointFormula      = 100
	maxGrowthFormula     = 100
	maxCriticalFormula   = 60
	maxElasticityFormula = 24
	// Without a value to give instead, a formula may be this many times as long.
	valuelessFactor = 3
	// maxExactDecimal is the most characters of a value that is written as an exact decimal.
	maxExactDecimal = 7
)

func (r reporter) thresholds() document.Section {
	t := r.analysis.Thresholds
	rows := withRow(nil, r.effective.shown("R0")+" < 1 if", inequalities(t.Joint, maxJointFormula)...)
	strains := t.Strains
	if len(strains) > maxStrains { // Of many, only the one that sets R0 is described.
		byValue := func(a, b threshold.Strain) int { return cmp.Compare(size(a.Value), size(b.Value)) }
		strains = []threshold.Strain{slices.MaxFunc(strains, byValue)}
	}
	isJoint := func(s threshold.Sensitivity) bool {
		return slices.ContainsFunc(t.Joint, func(joint threshold.Sensitivity) bool { return joint.Name == s.Name })
	}
	for _, strain := range strains {
		name := r.effective.shown(strain.Name)
		own := slices.DeleteFunc(slices.Clone(strain.Sensitivities), isJoint)
		rows = withRow(rows, name+" < 1 if", inequalities(own, maxCriticalFormula)...)
		rows = withRow(rows, name+" = 1 at", crossings(strain.Sensitivities)...)
		rows = append(rows, r.withoutThreshold(name, strain))
		rows = withRow(rows, "elasticities", elasticities(strain.Sensitivities)...)
	}
	if t.Gap != nil {
		rows = withRow(rows, "critical values", document.Text("not found: %s", reason(t.Gap)))
	}
	rows = withRow(rows, "herd immunity", r.herdImmunity()...)
	rows = withRow(rows, "early growth", r.growth()...)
	rows = withRow(rows, "oscillations", abridged(r.oscillations())...)
	if len(strains) == 0 {
		return r.section(document.Text("Time scales"), rows)
	}
	return r.section(document.Text("Thresholds and time scales (one parameter changes at a time)"), rows)
}

// size returns the absolute value of a number, or 0 if it is unknown.
func size(n *exact.Number) float64 {
	if n == nil {
		return 0
	}
	return math.Abs(n.Float)
}

// shortFormula returns the formula of q, or nil if it has none within the limit.
func shortFormula(q threshold.Quantity, limit int) *ast.Expr {
	if q.Value == nil {
		limit *= valuelessFactor
	}
	if q.Formula == nil || len(q.Formula.String()) > limit {
		return nil
	}
	return q.Formula
}

// trailingValue returns " = 0.25" or " ≈ 0.4603" to follow the formula of q, unless that is a number itself.
func trailingValue(q threshold.Quantity) document.Line {
	isNumber := func(e *ast.Expr) bool { return e != nil && e.Op() == ast.OpNumber }
	if q.Value == nil || isNumber(q.Formula) {
		return nil
	}
	if isNumber(q.Value.Exact) {
		x := q.Value.Exact.Value()
		if digits, ends := x.FloatPrec(); ends && len(x.FloatString(digits)) <= maxExactDecimal {
			return document.Text(" = %s", x.FloatString(digits))
		}
	}
	return document.Text(" ≈ %s", rounded(q.Value.Float))
}

// quantityLine returns "formula ≈ value", or as much of that as is known and short, which may be nothing.
func quantityLine(q threshold.Quantity, limit int) document.Line {
	if short := shortFormula(q, limit); short != nil {
		return document.Math(short).Then(trailingValue(q))
	}
	if q.Value == nil {
		return nil
	}
	return document.Text("%s", rounded(q.Value.Float))
}

// relationLine does the same for "name < formula ≈ value".
func relationLine(name string, op ast.Op, q threshold.Quantity, limit int) document.Line {
	switch short := shortFormula(q, limit); {
	case short != nil:
		return document.Math(ast.New(op, ast.Name(name), short)).Then(trailingValue(q))
	case q.Value == nil:
		return nil
	case op == ast.OpEq:
		return symbol(name).Then(trailingValue(threshold.Quantity{Value: q.Value}))
	}
	return symbol(name).Text(" %s %s", op, rounded(q.Value.Float))
}

// isOneSided reports whether the number is below 1 on one known side of a parameter's only critical value.
func isOneSided(s threshold.Sensitivity) bool {
	return len(s.Critical) == 1 && s.Critical[0].Safe != threshold.Unknown
}

// inequalities lists the conditions on single parameters that bring a number below 1.
func inequalities(sensitivities []threshold.Sensitivity, limit int) []document.Line {
	var lines []document.Line
	for _, s := range sensitivities {
		if !isOneSided(s) {
			continue
		}
		op := ast.OpLt
		if s.Critical[0].Safe == threshold.Above {
			op = ast.OpGt
		}
		if line := relationLine(s.Name, op, s.Critical[0].Quantity, limit); line != nil {
			lines = append(lines, line)
		}
	}
	return abridged(alternatives(lines))
}

// crossings lists the critical values that no single inequality describes.
func crossings(sensitivities []threshold.Sensitivity) []document.Line {
	var lines []document.Line
	for _, s := range sensitivities {
		if isOneSided(s) {
			continue
		}
		for _, c := range s.Critical {
			if line := relationLine(s.Name, ast.OpEq, c.Quantity, maxCriticalFormula); line != nil {
				lines = append(lines, line)
			}
		}
	}
	return abridged(alternatives(lines))
}

// withoutThreshold names the parameters that cannot take a strain's number across 1 within their ranges.
func (r reporter) withoutThreshold(number string, strain threshold.Strain) document.Row {
	m := r.analysis.Model
	var parameters []string
	for _, s := range strain.Sensitivities {
		if !s.Complete || len(s.Critical) > 0 {
			continue
		}
		parameter := s.Name
		if k := m.ParameterIndex(s.Name); k >= 0 {
			parameter = cmp.Or(rangeLine(m.Parameters[k]).String(), s.Name)
		}
		parameters = append(parameters, parameter)
	}
	if parameters == nil {
		return document.Row{}
	}
	if strain.Value == nil || strain.Value.Float == 1 {
		return document.Row{Label: "no threshold", Lines: []document.Line{document.Text("in %s", series(parameters))}}
	}
	label := number + " stays < 1"
	if strain.Value.Float > 1 {
		label = number + " stays > 1"
	}
	return document.Row{Label: label, Lines: []document.Line{document.Text("for any %s", list(parameters))}}
}

// elasticities come by falling size. They are compared in single precision, so that those which differ only by
// rounding keep the order of the parameters.
func elasticities(sensitivities []threshold.Sensitivity) []document.Line {
	sensitivities = slices.Clone(sensitivities)
	slices.SortStableFunc(sensitivities, func(a, b threshold.Sensitivity) int {
		return cmp.Compare(float32(size(b.Elasticity.Value)), float32(size(a.Elasticity.Value)))
	})
	var lines []document.Line
	for _, s := range sensitivities {
		if line := quantityLine(s.Elasticity, maxElasticityFormula); line != nil {
			lines = append(lines, symbol(s.Name).Text(": ").Then(line))
		}
	}
	return abridged(packed(lines))
}

func (r reporter) herdImmunity() []document.Line {
	r0 := r.analysis.R0
	if r0 == nil || r0.Herd == nil {
		return nil
	}
	// The formula is written as words, which are not renamed, since its R0 is never the effective number.
	line := document.Text("a share of %s", r0.Herd.Formula).Then(trailingValue(*r0.Herd))
	// A power of R0 comes from a cycle through hosts and vectors, of which only one kind is made immune.
	if len(r0.Infected) > 1 && ast.Has(r0.Herd.Formula, ast.OpPow) {
		line = line.Text(" of the hosts")
	}
	return []document.Line{line.Text(" must be immune")}
}

// growth gives the rate at which a few infected multiply, and the time in which they double or halve.
func (r reporter) growth() []document.Line {
	a, g := r.analysis, r.analysis.Thresholds.Growth
	if g == nil {
		return nil
	}
	rate := quantityLine(g.Quantity, maxGrowthFormula)
	if rate == nil {
		return nil
	}
	line := document.Text("rate ").Then(rate)
	if a.Model.Discrete {
		line = document.Text("factor per step ").Then(rate)
	}
	switch {
	case a.R0 != nil && a.R0.Basis == reproduction.InProportions:
		line = line.Text(" of the infected share")
	case a.R0 != nil && a.R0.AtStart != nil:
		line = line.Text(" at the state of R0, not at the start")
	}
	switch doubling := g.DoublingTime(); {
	case !operator.Finite(doubling) || doubling == 0:
		return []document.Line{line}
	case doubling > 0:
		return packed([]document.Line{line, document.Text("doubling time %s", rounded(doubling))})
	default:
		return packed([]document.Line{line, document.Text("halving time %s", rounded(-doubling))})
	}
}

// oscillations describes those near each state, unless steady growth away from the state would hide them.
func (r reporter) oscillations() (lines []document.Line) {
	a := r.analysis
	for k, o := range a.Thresholds.Oscillations {
		if o == nil {
			continue
		}
		state := a.AtValues.States[k]
		staysNear := state.Stability == matrix.Stable || state.Kind == matrix.Centre
		isOutrun := a.Delayed && o.Rate > 0 && imag(state.Eigenvalues[0]) == 0
		if isOutrun || o.Rate <= 0 && !staysNear {
			continue
		}
		line := document.Text("near %s: period %s", a.StateName(k), rounded(o.Period))
		switch {
		case o.Rate < 0:
			line = line.Text(", damping time %s (to shrink by a factor e)", rounded(o.DampingTime()))
		case o.Rate > 0:
			line = line.Text(", growing by a factor e in %s", rounded(-o.DampingTime()))
		}
		lines = append(lines, line)
	}
	return lines
}
