package compose

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Style is a way to write a model that does not change its meaning. The zero value writes flows
// in the order drawn, with the usual names.
type Style struct {
	// Seed, unless it is 0, shuffles the statements and terms.
	Seed uint64
	// Renamed gives every compartment and parameter a name that says nothing.
	Renamed bool
	// Equations writes a rate for each compartment. Gathered also writes its linear losses as one term.
	Equations, Gathered bool
	// FixedTotal writes N as a number where the number of hosts is constant.
	FixedTotal bool
	// Proportions divides every compartment by the number of hosts at the start.
	Proportions bool
	// Counter adds a count of all infections.
	Counter bool
	// ZeroTerm adds a flow times a parameter that is 0.
	ZeroTerm ZeroTerm
}

// A ZeroTerm is a flow that is written but switched off.
type ZeroTerm int

// The flows that may be switched off. A model without R gets culling in place of vaccination.
const (
	NoZeroTerm ZeroTerm = iota
	ZeroImports
	ZeroVaccination
	ZeroCulling
)

// DrawStyle returns a random style.
func DrawStyle(rng *rand.Rand) Style {
	coin := func() bool { return rng.IntN(2) == 0 }
	return Style{
		Seed: rng.Uint64(), Renamed: coin(), Equations: coin(), Gathered: coin(), FixedTotal: coin(),
		Proportions: coin(), Counter: coin(), ZeroTerm: ZeroTerm(max(0, rng.IntN(6)-2)), // none in half of the styles
	}
}

var identifier = regexp.MustCompile(`[A-Za-z_]\w*`)

// Name returns what a compartment or parameter is called in a style.
func (m *Model) Name(style Style, name string) string {
	if !style.Renamed {
		return name
	}
	for prefix, names := range map[string][]string{"x": m.Compartments, "u": m.Parameters} {
		if k := slices.Index(names, name); k >= 0 {
			order := rand.New(rand.NewPCG(style.Seed, 0)).Perm(len(names))
			return fmt.Sprint(prefix, "_", order[k])
		}
	}
	return name
}

// Unit returns the number of individuals for which 1 stands in a style.
func (s Style) Unit() float64 {
	if s.Proportions {
		return population
	}
	return 1
}

// Scaled returns a value of a parameter in the units of a style.
func (m *Model) Scaled(style Style, parameter string, value float64) float64 {
	return value / math.Pow(style.Unit(), float64(m.units[parameter]))
}

// Text returns the model in the model language.
func (m *Model) Text(style Style) string {
	rng := rand.New(rand.NewPCG(style.Seed, 1))
	shuffle := func(texts []string) {
		if style.Seed != 0 {
			rng.Shuffle(len(texts), func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
		}
	}
	flows := append(slices.Clone(m.Flows), m.extraFlows(style)...)
	var lines []string
	if style.Equations {
		lines = equations(flows, style.Gathered, shuffle)
	} else {
		for _, f := range flows {
			lines = append(lines, fmt.Sprintf("%s -> %s : %s", f.From, f.To, f.Rate))
		}
	}
	if slices.Contains(identifier.FindAllString(strings.Join(lines, " "), -1), "N") {
		lines = append(lines, "N = "+m.total(style))
	}
	lines = append(lines, m.values(style)...)
	shuffle(lines)
	rename := func(name string) string { return m.Name(style, name) }
	return identifier.ReplaceAllStringFunc(strings.Join(lines, "\n")+"\n", rename)
}

// total returns the right side of N.
func (m *Model) total(style Style) string {
	if style.FixedTotal && m.Balanced {
		return decimal(population / style.Unit())
	}
	return strings.Join(m.Hosts, " + ")
}

// values returns the statements that give the parameters and the initial values.
func (m *Model) values(style Style) []string {
	var lines []string
	for _, name := range m.Parameters {
		lines = append(lines, name+" = "+decimal(m.Scaled(style, name, m.Values[name])))
	}
	for _, name := range m.Compartments {
		lines = append(lines, name+"(0) = "+decimal(m.Start[name]/style.Unit()))
	}
	if style.ZeroTerm != NoZeroTerm {
		lines = append(lines, "off = 0")
	}
	if style.Counter {
		lines = append(lines, "cases(0) = 0")
	}
	return lines
}

// decimal writes x without the noise of floating point.
func decimal(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// extraFlows returns those that a style adds.
func (m *Model) extraFlows(style Style) []Flow {
	infection := m.Flows[slices.IndexFunc(m.Flows, func(f Flow) bool { return f.From == "S" && m.IsInfected(f.To) })]
	var flows []Flow
	if style.Counter {
		flows = append(flows, Flow{"", "cases", infection.Rate})
	}
	switch {
	case style.ZeroTerm == ZeroImports:
		flows = append(flows, Flow{"S", infection.To, "off*S"})
	case style.ZeroTerm == ZeroVaccination && slices.Contains(m.Hosts, "R"):
		flows = append(flows, Flow{"S", "R", "off*S"})
	case style.ZeroTerm != NoZeroTerm:
		flows = append(flows, Flow{"I", "", "off*I"})
	}
	return flows
}

// equations adds up the flows of each compartment.
func equations(flows []Flow, gathered bool, shuffle func([]string)) []string {
	var order []string
	terms, lossRates := map[string][]string{}, map[string][]string{}
	for _, f := range flows {
		order = append(order, f.From, f.To)
		terms[f.To] = append(terms[f.To], " + "+f.Rate)
		if rate, linear := strings.CutSuffix(f.Rate, "*"+f.From); linear && gathered {
			lossRates[f.From] = append(lossRates[f.From], rate)
		} else {
			terms[f.From] = append(terms[f.From], " - "+f.Rate)
		}
	}
	var lines []string
	for k, name := range order {
		if name == "" || slices.Index(order, name) < k {
			continue
		}
		if len(lossRates[name]) > 0 {
			terms[name] = append(terms[name], fmt.Sprintf(" - (%s)*%s", strings.Join(lossRates[name], " + "), name))
		}
		shuffle(terms[name])
		lines = append(lines, name+"' ="+strings.TrimPrefix(strings.Join(terms[name], ""), " +"))
	}
	return lines
}
