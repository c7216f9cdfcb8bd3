package analysisreport

import (
	"cmp"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/operator"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

// Limits that keep the thresholds short. The JSON has all.
const (
	maxCriticalFormula   = 60 // characters
	maxElasticityFormula = 24
	maxStrains           = 3
)

func (r reporter) thresholds() document.Section {
	t := r.Thresholds
	var rows document.Rows
	add := func(label string, lines []document.Line) {
		rows = append(rows, document.Row{Label: label, Lines: lines})
	}
	add(r.shownName("R0")+" < 1 if", conditions(t.Joint, 100))
	strains := t.Strains
	if len(strains) > maxStrains {
		strains = []threshold.Strain{slices.MaxFunc(strains, func(a, b threshold.Strain) int {
			return cmp.Compare(absoluteValue(threshold.Quantity{Value: a.Value}), absoluteValue(threshold.Quantity{Value: b.Value}))
		})}
	}
	for _, strain := range strains {
		strain.Name = r.shownName(strain.Name)
		own := slices.DeleteFunc(slices.Clone(strain.Sensitivities), func(l threshold.Sensitivity) bool {
			return slices.ContainsFunc(t.Joint, func(joint threshold.Sensitivity) bool { return joint.Name == l.Name })
		})
		add(strain.Name+" < 1 if", conditions(own, maxCriticalFormula))
		add(strain.Name+" = 1 at", crossings(strain))
		add(r.powerlessLevers(strain))
		add("elasticities", elasticities(strain.Sensitivities))
	}
	if t.Gap != nil {
		add("critical values", []document.Line{document.Text("not found: %s", reason(t.Gap))})
	}
	add("herd immunity", r.herdImmunity())
	add("early growth", r.growth())
	add("oscillations", abridged(r.oscillations()))
	if len(strains) == 0 {
		return r.section(document.Text("Time scales"), rows)
	}
	return r.section(document.Text("Thresholds and time scales (one parameter changes at a time)"), rows)
}

func absoluteValue(q threshold.Quantity) float64 {
	if q.Value == nil {
		return 0
	}
	return math.Abs(q.Value.Float)
}

// shortFormula returns the formula of q, or nil if that is long and there is a value to give instead.
func shortFormula(q threshold.Quantity, limit int) *ast.Expr {
	if q.Formula == nil || q.Value != nil && len(q.Formula.String()) > limit || len(q.Formula.String()) > 3*limit {
		return nil
	}
	return q.Formula
}

// trailingValue returns " = 0.25" or " ≈ 0.4603" to follow the formula of q.
func trailingValue(q threshold.Quantity) document.Line {
	if q.Value == nil || q.Formula != nil && q.Formula.Op() == ast.OpNumber {
		return nil
	}
	if exact := q.Value.Exact; exact != nil && exact.Op() == ast.OpNumber {
		if digits, ends := exact.Value().FloatPrec(); ends && len(exact.Value().FloatString(digits)) <= 7 {
			return document.Text(" = %s", exact.Value().FloatString(digits))
		}
	}
	return document.Text(" ≈ %s", rounded(q.Value.Float))
}

// related returns "name < formula ≈ value" or as much of it as is known and short, which may be nothing.
func related(name string, op ast.Op, q threshold.Quantity, limit int) document.Line {
	if formula := shortFormula(q, limit); formula != nil {
		return document.Math(ast.New(op, ast.Name(name), formula)).Then(trailingValue(q))
	}
	if q.Value == nil {
		return nil
	}
	if op == ast.OpEq {
		return document.Math(ast.Name(name)).Then(trailingValue(threshold.Quantity{Value: q.Value}))
	}
	return document.Math(ast.Name(name)).Text(" %s %s", op, rounded(q.Value.Float))
}

func isOneSided(l threshold.Sensitivity) bool {
	return len(l.Critical) == 1 && l.Critical[0].Safe != threshold.Unknown
}

func conditions(levers []threshold.Sensitivity, limit int) (lines []document.Line) {
	for _, l := range levers {
		if !isOneSided(l) {
			continue
		}
		op := ast.OpLt
		if l.Critical[0].Safe == threshold.Above {
			op = ast.OpGt
		}
		if line := related(l.Name, op, l.Critical[0].Quantity, limit); line != nil {
			lines = append(lines, line)
		}
	}
	return abridged(alternatives(lines))
}

// alternatives puts short conditions on one line, with "or" between them.
func alternatives(lines []document.Line) (out []document.Line) {
	for _, line := range lines {
		switch last := len(out) - 1; {
		case last < 0:
			out = append(out, line)
		case len(out[last].String())+len(line.String())+5 <= room:
			out[last] = out[last].Text(", or ").Then(line)
		default:
			out = append(out, document.Text("or ").Then(line))
		}
	}
	return out
}

// crossings lists the critical values that no single inequality describes.
func crossings(strain threshold.Strain) (lines []document.Line) {
	for _, l := range strain.Sensitivities {
		for _, c := range l.Critical {
			if line := related(l.Name, ast.OpEq, c.Quantity, maxCriticalFormula); line != nil && !isOneSided(l) {
				lines = append(lines, line)
			}
		}
	}
	return abridged(alternatives(lines))
}

// powerlessLevers names the levers that cannot take the number across 1.
func (r reporter) powerlessLevers(strain threshold.Strain) (label string, lines []document.Line) {
	var names []string
	for _, l := range strain.Sensitivities {
		if !l.Complete || len(l.Critical) > 0 {
			continue
		}
		name := l.Name
		if k := r.Model.ParameterIndex(name); k >= 0 && narrowed(r.Model.Parameters[k]) != nil {
			name = narrowed(r.Model.Parameters[k]).String()
		}
		names = append(names, name)
	}
	switch {
	case names == nil:
		return "", nil
	case strain.Value == nil || strain.Value.Float == 1:
		return "no threshold", []document.Line{document.Text("in %s", series(names))}
	case strain.Value.Float > 1:
		label = strain.Name + " stays > 1"
	default:
		label = strain.Name + " stays < 1"
	}
	return label, []document.Line{document.Text("for any %s", list(names))}
}

// elasticities come by falling size.
func elasticities(levers []threshold.Sensitivity) (lines []document.Line) {
	levers = slices.Clone(levers)
	slices.SortStableFunc(levers, func(a, b threshold.Sensitivity) int {
		return cmp.Compare(float32(absoluteValue(b.Elasticity)), float32(absoluteValue(a.Elasticity)))
	})
	for _, l := range levers {
		name := document.Math(ast.Name(l.Name)).Text(": ")
		if formula := shortFormula(l.Elasticity, maxElasticityFormula); formula != nil {
			lines = append(lines, name.Math(formula).Then(trailingValue(l.Elasticity)))
		} else if l.Elasticity.Value != nil {
			lines = append(lines, name.Text("%s", rounded(l.Elasticity.Value.Float)))
		}
	}
	return abridged(packed(lines))
}

func (r reporter) herdImmunity() []document.Line {
	if r.R0 == nil || r.R0.Herd == nil {
		return nil
	}
	// The formula is spelled apart, since its R0 is never the effective number.
	herd := *r.R0.Herd
	line := document.Text("a share of %s", herd.Formula).Then(trailingValue(herd))
	if len(r.R0.Infected) > 1 && ast.Has(herd.Formula, ast.OpPow) {
		line = line.Text(" of the hosts")
	}
	return []document.Line{line.Text(" must be immune")}
}

func (r reporter) growth() []document.Line {
	g := r.Thresholds.Growth
	if g == nil {
		return nil
	}
	line := document.Text("rate ")
	if r.Model.Discrete {
		line = document.Text("factor per step ")
	}
	if formula := shortFormula(g.Quantity, 100); formula != nil {
		line = line.Math(formula).Then(trailingValue(g.Quantity))
	} else if g.Value != nil {
		line = line.Text("%s", rounded(g.Value.Float))
	} else {
		return nil
	}
	switch {
	case r.R0 == nil:
	case r.R0.Basis == reproduction.InProportions:
		line = line.Text(" of the infected share")
	case r.R0.AtStart != nil:
		line = line.Text(" at the state of R0, not at the start")
	}
	var time document.Line
	switch doubling := g.DoublingTime(); {
	case !operator.Finite(doubling) || doubling == 0:
		return []document.Line{line}
	case doubling > 0:
		time = document.Text("doubling time %s", rounded(doubling))
	default:
		time = document.Text("halving time %s", rounded(-doubling))
	}
	return packed([]document.Line{line, time})
}

func (r reporter) oscillations() (lines []document.Line) {
	for k, o := range r.Thresholds.Oscillations {
		if o == nil {
			continue
		}
		state := r.AtValues.States[k]
		line := document.Text("near %s: period %s", r.StateName(k), rounded(o.Period))
		switch {
		case o.Rate <= 0 && state.Stability != matrix.Stable && state.Kind != matrix.Centre:
			continue
		case r.Delayed && o.Rate > 0 && imag(state.Eigenvalues[0]) == 0:
			continue // steady growth outruns it
		case o.Rate < 0:
			line = line.Text(", damping time %s (to shrink by a factor e)", rounded(o.DampingTime()))
		case o.Rate > 0:
			line = line.Text(", growing by a factor e in %s", rounded(-o.DampingTime()))
		}
		lines = append(lines, line)
	}
	return lines
}
