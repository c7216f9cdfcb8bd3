package compose

import (
	"fmt"
	"math"
	"strings"
)

// This file draws the parts of a model. Each adds its flows and parameters, and returns in closed form what it
// contributes to R0. The ranges of the values keep every population positive and every run short.

const (
	// population is the number of hosts at the start, and firstCases those of them who are infectious.
	population = 1000
	firstCases = 2
)

// hosts describes the host population at the state where R0 is taken.
type hosts struct {
	// size is N there, and susceptible the number of hosts weighted by how easily they are infected.
	size, susceptible float64
	// death is the rate per head there, and deathRate its formula, or "" if nobody dies.
	death     float64
	deathRate string
	// leaky says that the vaccinated V can be infected too, at the share eps.
	leaky bool
}

// drawHosts draws births, deaths and vaccination.
func (m *Model) drawHosts() hosts {
	m.host("S", population-firstCases)
	births := m.pick("closed", "balanced births", "recruitment", "logistic births", "Ricker births",
		"saturating births", "crowding", "juveniles")
	if births == "closed" {
		m.Closed, m.Balanced = true, true
		return hosts{size: population, susceptible: population - firstCases}
	}
	mu := m.parameter("mu", 0.01, 0.05)
	h := hosts{death: mu, deathRate: "mu"}
	fertility := func() (float64, float64) { return m.parameter("r", 2*mu, 5*mu), m.scaledParameter("K", 1, 500, 2000) }
	// In each case the size is the N at which births equal deaths.
	switch births {
	case "balanced births":
		m.Balanced, h.size = true, population
		m.flow("", "S", "mu*N")
	case "recruitment":
		h.size = m.scaledParameter("Lambda", 1, 500*mu, 2000*mu) / mu
		m.flow("", "S", "Lambda")
	case "logistic births":
		r := m.parameter("r", 2*mu, 5*mu)
		h.size = m.scaledParameter("K", 1, 1200, 3000) * (1 - mu/r)
		m.flow("", "S", "r*N*(1 - N/K)")
	case "Ricker births":
		r, k := fertility()
		h.size = k * math.Log(r/mu)
		m.flow("", "S", "r*N*exp(-N/K)")
	case "saturating births":
		r, k := fertility()
		h.size = k * (r/mu - 1)
		m.flow("", "S", "r*N/(1 + N/K)")
	case "crowding":
		r := m.parameter("r", 2*mu, 5*mu)
		h.size, h.death, h.deathRate = (r-mu)/m.scaledParameter("c", -1, mu/1000, 3*mu/1000), r, "(mu + c*N)"
		m.flow("", "S", "r*N")
	case "juveniles":
		r, k := fertility()
		growing := m.parameter("g", 4*mu, 10*mu)
		h.size = k * (r*growing/(mu*(growing+mu)) - 1)
		m.compartment("J", 100)
		m.flow("", "J", "r*N/(1 + N/K)")
		m.flow("J", "S", "g*J")
		m.flow("J", "", "mu*J")
	}
	h.susceptible = h.size
	if m.has("vaccination", 0.25) {
		m.addVaccination(&h)
	}
	return h
}

// addVaccination moves hosts between S and V. At rest, the share nu/(nu + omega + death) of them is in V.
func (m *Model) addVaccination(h *hosts) {
	rate, waning := m.parameter("nu", 0.005, 0.05), m.parameter("omega", 0.005, 0.05)
	m.host("V", 0)
	m.flow("S", "V", "nu*S")
	m.flow("V", "S", "omega*V")
	vaccinated := h.size * rate / (rate + waning + h.death)
	h.susceptible -= vaccinated
	h.leaky = m.has("leaky vaccine", 0.5)
	if h.leaky {
		h.susceptible += m.parameter("eps", 0.1, 0.5) * vaccinated
	}
}

// addDeaths lets every host die at the same rate per head.
func (m *Model) addDeaths(h hosts) {
	for _, name := range m.Hosts {
		if h.deathRate != "" {
			m.flow(name, "", "%s*%s", h.deathRate, name)
		}
	}
}

// A course is where an infection begins, and how infectious it is as a whole.
type course struct {
	entry string
	// infectious is the formula of the weighted number of the infectious.
	infectious string
	// duration is the time that a new case is expected to add to that number.
	duration float64
}

// stage adds a compartment of infected hosts.
func (m *Model) stage(name string, start float64) {
	m.host(name, start)
	m.Infected = append(m.Infected, name)
}

// drawCourse draws the stages of an infection, from its beginning to recovery.
func (m *Model) drawCourse(h hosts) course {
	c := course{entry: "I", infectious: "I"}
	m.stage("I", firstCases)
	recovered := "S"
	immunity := m.pick("no immunity", "lasting immunity", "waning immunity")
	if immunity != "no immunity" || m.Closed {
		recovered = "R"
		m.host("R", 0)
		if immunity == "waning immunity" && !m.Closed {
			m.parameter("xi", 0.005, 0.05)
			m.flow("R", "S", "xi*R")
		}
	}
	exit := h.death + m.parameter("gamma", 0.1, 0.5) + m.drawExits(recovered)
	m.flow("I", recovered, "gamma*I")
	c.duration = 1 / exit
	if m.has("isolation", 0.25) {
		isolation := m.parameter("delta", 0.05, 0.3)
		isolated := m.parameter("theta", 0.1, 0.5) / (m.parameter("rho", 0.1, 0.3) + h.death)
		m.stage("Q", 0)
		m.flow("I", "Q", "delta*I")
		m.flow("Q", recovered, "rho*Q")
		// A case stays 1/(exit + delta) in I, and goes on to Q with delta times that as its chance.
		c.infectious, c.duration = "I + theta*Q", (1+isolation*isolated)/(exit+isolation)
	}
	if m.has("latency", 0.5) {
		m.addLatency(&c, h, recovered)
	}
	if strings.Contains(c.infectious, "+") {
		c.infectious = "(" + c.infectious + ")"
	}
	return c
}

// drawExits draws further ways out of I, and returns their rate per head while cases are few.
func (m *Model) drawExits(recovered string) float64 {
	exit := 0.0
	if !m.Balanced && m.has("deaths from the disease", 0.4) {
		exit += m.parameter("alpha", 0.002, 0.02)
		m.flow("I", "", "alpha*I")
	}
	if !m.has("treatment", 0.3) {
		return exit
	}
	exit += m.parameter("tau", 0.05, 0.3)
	m.scaledParameter("B", 1, 20, 200)
	// Each of these is tau*I to first order.
	formulas := map[string]string{
		"saturating": "tau*I/(1 + I/B)",
		"capped":     "min(tau*I, B)",
		"guarded":    "if(I > 0, tau*I*B/(B + I), 0)",
	}
	m.flow("I", recovered, "%s", formulas[m.pick("saturating", "capped", "guarded")])
	return exit
}

// addLatency puts a stage E first, which the share sigma/(sigma + death) of cases survives. Of these, the share
// 1 - p may go on to a silent stage A in place of I.
func (m *Model) addLatency(c *course, h hosts, recovered string) {
	sigma := m.parameter("sigma", 0.1, 0.6)
	m.stage("E", 0)
	c.entry = "E"
	if m.has("silent cases", 0.4) {
		p := m.parameter("p", 0.3, 0.8)
		silent := m.parameter("eta", 0.2, 0.8) / (m.parameter("kappa", 0.1, 0.4) + h.death)
		m.stage("A", 0)
		m.flow("E", "I", "p*sigma*E")
		m.flow("E", "A", "(1 - p)*sigma*E")
		m.flow("A", recovered, "kappa*A")
		c.infectious, c.duration = c.infectious+" + eta*A", p*c.duration+(1-p)*silent
	} else {
		m.flow("E", "I", "sigma*E")
	}
	c.duration *= sigma / (sigma + h.death)
}

// drawRoute draws how the infection passes, and sets R0.
func (m *Model) drawRoute(h hosts, c course) {
	m.Transmission, m.Power = "beta", 1
	// The force of infection is beta times exposure, and a case causes beta*yield new ones.
	var exposure string
	var yield float64
	switch m.pick("direct", "direct", "water", "vector") {
	case "direct":
		exposure, yield = c.infectious, c.duration
	case "water":
		exposure, yield = "W", c.duration*m.addWater(c)
	case "vector":
		m.Power = 2 // a generation of hosts and one of vectors
		exposure, yield = "Z", c.duration*m.addVectors(h, c)
	}
	yield *= h.susceptible
	incidence, perHead := m.drawIncidence(exposure)
	if perHead {
		yield /= h.size
	} else {
		m.units["beta"] = -1
	}
	m.R0 = math.Pow(m.parameter("beta", 0.4/yield, 5/yield)*yield, 1/m.Power)
	m.flow("S", c.entry, incidence, "S")
	if h.leaky {
		m.flow("V", c.entry, "eps*"+incidence, "V")
	}
}

// drawIncidence returns a format of the incidence among some susceptible, and whether N divides it.
func (m *Model) drawIncidence(exposure string) (format string, perHead bool) {
	switch m.pick("mass action", "standard incidence", "standard incidence", "saturating incidence", "caution") {
	case "mass action":
		return "beta*%s*" + exposure, false
	case "saturating incidence":
		m.scaledParameter("M", 1, 100, 1000)
		return fmt.Sprintf("beta*%%s*%s/(1 + %[1]s/M)", exposure), false
	case "caution":
		m.scaledParameter("M", 1, 500, 2000)
		return "beta*exp(-I/M)*%s*" + exposure + "/N", true
	}
	return "beta*%s*" + exposure + "/N", true
}

// addWater returns the time in the water that the bacteria of one unit of infectious time add up to.
func (m *Model) addWater(c course) float64 {
	m.compartment("W", 0)
	m.Infected = append(m.Infected, "W")
	m.flow("", "W", "shed*%s", c.infectious)
	m.flow("W", "", "decay*W")
	return m.parameter("shed", 0.2, 2) / m.parameter("decay", 0.2, 1)
}

// addVectors returns the time as infectious vectors that one unit of infectious time of a host leads to.
func (m *Model) addVectors(h hosts, c course) float64 {
	m.compartment("X", 3000)
	m.compartment("Z", 0)
	m.Infected = append(m.Infected, "Z")
	death := m.parameter("d", 0.05, 0.2)
	adults, entry, survival := []string{"X", "Z"}, "Z", 1.0
	if m.has("incubation in the vector", 0.3) {
		incubation := m.parameter("q", 0.1, 0.3)
		m.compartment("Y", 0)
		m.Infected = append(m.Infected, "Y")
		m.flow("Y", "Z", "q*Y")
		adults, entry, survival = append(adults, "Y"), "Y", incubation/(incubation+death)
	}
	for _, name := range adults {
		m.flow(name, "", "d*%s", name)
	}
	vectors := m.drawVectorBirths("("+strings.Join(adults, " + ")+")", death)
	m.flow("X", entry, "bite*X*%s/N", c.infectious)
	return m.parameter("bite", 0.05, 0.4) * vectors / h.size * survival / death
}

// drawVectorBirths returns the number of adult vectors without the infection.
func (m *Model) drawVectorBirths(adults string, death float64) float64 {
	births := m.pick("emerging vectors", "logistic vectors", "larvae")
	if births == "emerging vectors" {
		m.flow("", "X", "Pi")
		return m.scaledParameter("Pi", 1, 2000*death, 5000*death) / death
	}
	eggs, room := m.parameter("f", 3*death, 10*death), m.scaledParameter("C", 1, 4000, 8000)
	if births == "logistic vectors" {
		m.flow("", "X", "f*%s*(1 - %[1]s/C)", adults)
		return room * (1 - death/eggs)
	}
	hatching, larvalDeath := m.parameter("h", 0.1, 0.2), m.parameter("dL", 0.02, 0.1)
	m.compartment("L", 1000)
	m.flow("", "L", "f*%s*(1 - L/C)", adults)
	m.flow("L", "X", "h*L")
	m.flow("L", "", "dL*L")
	larvae := room * (1 - death*(hatching+larvalDeath)/(eggs*hatching))
	return larvae * hatching / death
}
