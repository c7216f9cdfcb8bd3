package reproduction

import (
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Without births, any number of susceptibles is a disease-free state, and the formulas depend on the
// initial values. That is the effective number at the start. This file gives the number that textbooks
// call R0, with everybody susceptible, and the other variants that a report shows beside it.

// A Susceptible is the reproduction number of a wholly susceptible population, where the
// disease-free states form a family.
type Susceptible struct {
	// Members gives the free compartments: the size of its population for a susceptible one, and else 0.
	Members map[string]*ast.Expr
	// Reading is at that state. Valued says that it rests on no stand-in.
	Reading *Reading
	Valued  bool
}

// WhollySusceptible returns the number with each population in its one susceptible compartment. It is
// nil if R0 does not depend on the start, or if a population has several such compartments.
func (n *Number) WhollySusceptible() *Susceptible {
	s, free := n.System, n.Free()
	if len(free) == 0 {
		return nil
	}
	whole := &Susceptible{Members: map[string]*ast.Expr{}}
	state, valued := slices.Clone(n.Reading.State), true
	for _, p := range s.Populations() {
		if !slices.ContainsFunc(p.Members, func(i int) bool { return slices.Contains(free, i) }) {
			continue
		}
		if len(p.Naive) != 1 || !n.staysSusceptible(p) {
			return nil
		}
		for _, i := range p.Members {
			whole.Members[s.Model.Compartments[i].Name], state[i] = ast.Int(0), 0
		}
		// Where the size cancels, as with S/(S + R), the compartment's own name serves.
		naive := p.Naive[0]
		name := s.Model.Compartments[naive].Name
		whole.Members[name] = ast.Name(name)
		state[naive] = n.Reading.State[naive]
		if p.Size != nil {
			whole.Members[name] = p.Size
		}
		if size, ok := s.Value(whole.Members[name]); ok && p.Size != nil {
			state[naive] = size.Float
		} else {
			valued = false
		}
	}
	if slices.ContainsFunc(s.Names(free), func(name string) bool { return whole.Members[name] == nil }) {
		return nil
	}
	whole.Reading, whole.Valued = n.Reading.Elsewhere(state), valued && n.Valued
	if whole.Reading == nil {
		return nil
	}
	return whole
}

// staysSusceptible reports whether a population that starts wholly susceptible is so at the state of
// the number too, as it is not where some are vaccinated.
func (n *Number) staysSusceptible(p structure.Population) bool {
	s := n.System
	naive := s.States[p.Naive[0]]
	return !slices.ContainsFunc(p.Members, func(i int) bool {
		// What a conserved total leaves over holds the susceptible with a minus.
		slope := n.sample.Of(s.Field.FracDerivative(n.At[s.States[i]], naive))
		return i != p.Naive[0] && slope > 0
	})
}

// Formula returns the name of a strain's wholly susceptible number, and its published formula in the
// parameters, or nil. The name is the user's, if a definition is that number.
func (w *Susceptible) Formula(n *Number, st Strain) (string, *ast.Expr) {
	s, f := n.System, n.System.Field
	if !st.Closed {
		return st.Name, nil
	}
	r := s.Reader(nil)
	r.Leaf = func(e *ast.Expr) (poly.Frac, error) {
		i, _ := s.Index(e.Name())
		return s.InitialSymbol(i), nil
	}
	raised := f.Symbol(st.Symbol).Expr // the number to its Power, which is free of that root
	if st.Power > 1 {
		raised = raised.Arg(0)
	}
	x, err := r.Read(ast.Substitute(f.Inline(raised), w.Members))
	if err != nil || f.Varies(x) || f.Holds(x, field.Root) {
		return st.Name, nil
	}
	if name := definedAs(s, x); name != "" && st.Power == 1 {
		return name, s.Definitions[name]
	}
	// Multiplied out, the model's definitions may be far longer than they are by name.
	formula, asWritten := root(f.Show(f.Tidy(x)), st.Power), f.Publish(f.Symbol(st.Symbol).Expr)
	holdsState := func(name string) bool {
		v, isSymbol := f.Lookup(name)
		return isSymbol && f.IsVarying(v) && w.Members[name] == nil
	}
	if !slices.ContainsFunc(ast.Names(asWritten), holdsState) && field.Size(formula) > 2*field.Size(asWritten) {
		return st.Name, ast.Substitute(asWritten, w.Members)
	}
	return st.Name, formula
}

// mostlySusceptible is the share from which on the number at the start passes for that of a wholly
// susceptible population.
const mostlySusceptible = 0.95

// startsPartlyImmune reports whether the number is that of a population without births, of which
// a good part is not susceptible from the start.
func (r *Reading) startsPartlyImmune() bool {
	replenished := r.Structure.Replenished()
	return slices.ContainsFunc(r.Structure.Populations(), func(p structure.Population) bool {
		naive := p.Naive[0]
		keepsItsStart := !replenished[naive] && r.State[naive] == r.Start[naive]
		if len(p.Naive) != 1 || !keepsItsStart {
			return false
		}
		size := 0.0
		for _, i := range p.Members {
			size += r.Initial[i]
		}
		if p.Size != nil && (p.Size.Op() == ast.OpNumber || r.Structure.Model.ParameterIndex(p.Size.Name()) >= 0) {
			size = r.values(p.Size)[0]
		}
		return r.Start[naive] < mostlySusceptible*size
	})
}

// AtStart returns the reading at the initial state without its infection, or nil if that has none.
func (n *Number) AtStart() *Reading { return n.Reading.Elsewhere(n.Reading.Start) }

// WithBirthsInV returns R0 as those give it who do not count infected births as new infections.
// It is false if there are none, or if that choice is not open.
func (n *Number) WithBirthsInV() (exact.Number, bool) {
	other := *n.Reading
	if !n.Valued || other.Counted != structure.Birth || !other.Structure.HasGain(structure.Birth) {
		return exact.Number{}, false
	}
	other.load()
	err := other.findMatrices(structure.Contact)
	isOpen := err == nil && other.Counted == structure.Contact
	differs := other.Value > 0 && !near(other.Value, n.Reading.Value)
	return exact.Number{Float: other.Value}, isOpen && differs
}

// HerdPower returns the p for which immunising the share 1 - 1/R0^p of a wholly susceptible population
// brings R0 to 1: it is 2 where the infection goes back and forth between hosts and vectors. It is 0
// where no such rule holds: if R0 is not in proportion to the susceptible, or some are immune already.
func (n *Number) HerdPower(at *Reading) int {
	r, st := n.Reading, n.Reading.Structure
	if len(n.Strains) != 1 || st.Invader {
		return 0
	}
	onlyByContact := r.Counted == structure.Birth && !st.HasGain(structure.Birth) && !st.HasGain(structure.Release)
	if !onlyByContact {
		return 0
	}
	populations := st.Populations()
	if len(populations) == 0 {
		return 0
	}
	// The rule holds if immunising half of every population halves the number.
	halved := slices.Clone(at.State)
	for _, p := range populations {
		if !immuniseHalf(st, p, halved) {
			return 0
		}
	}
	// Without a compartment for the immune, S/(S + I) cannot show them, and R0 stays as it is.
	other := at.Elsewhere(halved)
	if other == nil || !near(other.Value, at.Value/2) {
		return 0
	}
	// A root must be one over the populations, so that immunising one of them divides its power.
	power := max(n.Strains[0].Power, 1)
	if power > 1 && power != len(populations) {
		return 0
	}
	return power
}

// immuniseHalf moves half of a population's susceptible in a state to its immune compartment, where they
// still count in its size. It fails unless the population is wholly susceptible, and recovery protects.
func immuniseHalf(st *structure.Structure, p structure.Population, state []float64) bool {
	naive := p.Naive[0]
	holdsOthers := func(i int) bool { return i != naive && state[i] > cancelled*state[naive] }
	if len(p.Naive) != 1 || slices.ContainsFunc(p.Members, holdsOthers) {
		return false
	}
	isImmune := func(i int) bool { return !st.IsInfected(i) && !slices.Contains(st.Susceptible, i) }
	isRecovered := func(i int) bool { return !st.IsInfected(i) && i != naive }
	immune := slices.IndexFunc(p.Members, isImmune)
	if immune < 0 && slices.ContainsFunc(p.Members, isRecovered) {
		return false // Those who have recovered can be infected again.
	}
	state[naive] /= 2
	if immune >= 0 {
		state[p.Members[immune]] += state[naive]
	}
	return true
}
