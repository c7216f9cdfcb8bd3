package compose

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Model is a drawn model, with what is known about it.
type Model struct {
	// R0 is the number at the disease-free state, or at the start if there are no births.
	R0       float64
	Infected []string
	// Transmission is a parameter to which R0 to the given Power is proportional.
	Transmission string
	Power        float64
	// Closed says that hosts are neither born nor die. Balanced says that their number is constant.
	Closed, Balanced bool
	// Parts names what was drawn, for the message of a failed test.
	Parts []string

	Compartments []string
	Start        map[string]float64
	Parameters   []string
	Values       map[string]float64
	Flows        []Flow
	// Hosts are the compartments that add up to N.
	Hosts []string
	// units gives the power of the population's size in each parameter that has one.
	units map[string]int
	rng   *rand.Rand
}

// A Flow moves individuals at a total rate. From or To is empty for outside the model.
type Flow struct{ From, To, Rate string }

// Draw returns a random model whose R0 is clearly on one side of 1.
func Draw(rng *rand.Rand) *Model {
	const nearThreshold = 0.1 // of ln R0; closer to 1, a run takes too long to show which side it is on
	for {
		m := &Model{Start: map[string]float64{}, Values: map[string]float64{}, units: map[string]int{}, rng: rng}
		h := m.drawHosts()
		stages := m.drawCourse(h)
		m.drawRoute(h, stages)
		m.addDeaths(h)
		if math.Abs(math.Log(m.R0)) > nearThreshold {
			return m
		}
	}
}

// pick draws one of some parts, and notes it.
func (m *Model) pick(parts ...string) string {
	part := parts[m.rng.IntN(len(parts))]
	m.Parts = append(m.Parts, part)
	return part
}

// has draws whether the model has an optional part.
func (m *Model) has(part string, chance float64) bool {
	if m.rng.Float64() >= chance {
		return false
	}
	m.Parts = append(m.Parts, part)
	return true
}

// parameter draws a value of three digits between lo and hi, uniformly in its logarithm.
func (m *Model) parameter(name string, lo, hi float64) float64 {
	const digits = 3
	x := lo * math.Pow(hi/lo, m.rng.Float64())
	scale := math.Pow(10, digits-1-math.Floor(math.Log10(x)))
	return m.set(name, math.Round(x*scale)/scale)
}

// scaledParameter draws a parameter whose unit holds a power of the population's size, such as 1 for a capacity.
func (m *Model) scaledParameter(name string, power int, lo, hi float64) float64 {
	m.units[name] = power
	return m.parameter(name, lo, hi)
}

func (m *Model) set(name string, value float64) float64 {
	m.Parameters = append(m.Parameters, name)
	m.Values[name] = value
	return value
}

func (m *Model) compartment(name string, start float64) {
	m.Compartments = append(m.Compartments, name)
	m.Start[name] = start
}

// host adds a compartment that counts towards N.
func (m *Model) host(name string, start float64) {
	m.compartment(name, start)
	m.Hosts = append(m.Hosts, name)
}

// flow adds a flow, whose rate is the format filled in with the arguments.
func (m *Model) flow(from, to, format string, args ...any) {
	m.Flows = append(m.Flows, Flow{from, to, fmt.Sprintf(format, args...)})
}

// IsInfected reports whether a compartment is one of the infected.
func (m *Model) IsInfected(name string) bool { return slices.Contains(m.Infected, name) }

// Critical returns the value of the parameter Transmission at which R0 is 1.
func (m *Model) Critical() float64 { return m.Values[m.Transmission] / math.Pow(m.R0, m.Power) }

// String names the parts.
func (m *Model) String() string { return strings.Join(m.Parts, ", ") }
