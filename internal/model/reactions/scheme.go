package reactions

import (
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A Scheme is a model's rates as gains and losses, sorted into reactions. Unlike the arrows of a
// [Network], it does not choose a partner for each term, and so does not depend on the order of
// the equations. Compartments are known by their index in the model.
type Scheme struct {
	// Gains less Losses are the change of each compartment.
	Gains, Losses [][]*Term
	Sample        *Sample
}

// A Reaction is the terms that depend on the state in the same way, such as all multiples of S*I/N.
// Their constant factors are its stoichiometry: how much each compartment gains or loses by one event.
type Reaction struct{ Gains, Losses []*Term }

// A Term is one gain or loss of a compartment.
type Term struct {
	Of       int // the compartment that gains or loses
	Loss     bool
	Rate     *ast.Expr // without the sign of a loss
	Reaction *Reaction

	// Drivers are the compartments that raise the rate, such as S and I in beta*S*I/N.
	// Needs are those among them without which it is zero.
	Drivers, Needs []int
	// Causes are the sets of drivers that make a gain zero by being empty: each need by itself,
	// and the others together, as I and A in S*(1 - exp(-I - A)). A gain from outside the model has none.
	Causes [][]int
	// Limits are the compartments that use up its free capacity, such as I in beta*(N - I)*I.
	Limits []int
	// Linear says that the rate is a constant times one compartment.
	Linear bool
	// Parameters are those that multiply it, with definitions written out.
	Parameters []string
	// Divisors are the parameters that divide it by themselves, as N in beta*S*I/N.
	Divisors []string

	size          float64 // the rate at the scheme's sample
	withoutShares float64 // the same without factors such as p, 1 - p and exp(-mu*tau)
}

// NewScheme sorts the changes of m's compartments into reactions. It charges meter.
func NewScheme(meter *budget.Meter, m *ast.Model, changes []*ast.Expr) *Scheme {
	n := len(changes)
	s := &Scheme{Gains: make([][]*Term, n), Losses: make([][]*Term, n), Sample: NewSample(meter, m, 0)}
	sp := newSplitter(meter, m, s.Sample)
	// The quotient of a term's values at two states is free of its constant factors. So that quotient,
	// to nine digits, identifies the term's reaction.
	elsewhere := s.Sample.With(NewSample(meter, m, 1).State)
	reactions := map[string]*Reaction{}
	for i, change := range changes {
		for _, part := range sp.split(m.Compartments[i].Name, change) {
			t := sp.describe(part)
			if t.size == 0 {
				continue
			}
			key := fmt.Sprintf("%v %.9g", t.Drivers, sp.varying(part, s.Sample)/sp.varying(part, elsewhere))
			if reactions[key] == nil {
				reactions[key] = &Reaction{}
			}
			t.Of, t.Reaction = i, reactions[key]
			if t.Loss {
				t.Reaction.Losses = append(t.Reaction.Losses, t)
				s.Losses[i] = append(s.Losses[i], t)
			} else {
				t.Causes = s.causes(t)
				t.Reaction.Gains = append(t.Reaction.Gains, t)
				s.Gains[i] = append(s.Gains[i], t)
			}
		}
	}
	return s
}

// causes returns the Causes of a gain whose drivers and needs are known.
func (s *Scheme) causes(t *Term) [][]int {
	var causes [][]int
	for _, i := range t.Needs {
		causes = append(causes, []int{i})
	}
	others := slices.DeleteFunc(slices.Clone(t.Drivers), func(i int) bool { return slices.Contains(t.Needs, i) })
	if len(others) > 1 && s.Sample.Without(others...).Value(t.Rate) == 0 {
		causes = append(causes, others)
	}
	return causes
}

// TakesFrom reports whether a gain [Term.Converts] a loss of one of the given compartments.
func (t *Term) TakesFrom(among []bool) bool {
	isSource := func(loss *Term) bool { return among[loss.Of] && t.Converts(loss) }
	return slices.ContainsFunc(t.Reaction.Losses, isSource)
}

// Depletes reports whether one of the given compartments, other than a gain's own, loses anything in its reaction.
func (t *Term) Depletes(among []bool) bool {
	return slices.ContainsFunc(t.Reaction.Losses, func(loss *Term) bool { return among[loss.Of] && loss.Of != t.Of })
}

// Converts reports whether a gain plainly takes in those who leave by a loss in its reaction, one
// for one: it is that loss or a share of it, or the gains of the reaction add up to the loss.
// What a predator gains from its prey, or virus from a cell, has a yield of its own instead.
func (t *Term) Converts(loss *Term) bool {
	if loss.Of == t.Of {
		return false
	}
	if agree(t.size, loss.size) || agree(t.withoutShares, loss.withoutShares) {
		return true
	}
	total := 0.0
	for _, gain := range t.Reaction.Gains {
		total += gain.size
	}
	return agree(total, loss.size)
}

// HasParametersOf reports whether t holds every parameter of another term, and so may be a part or a
// multiple of it.
func (t *Term) HasParametersOf(other *Term) bool {
	lacks := func(name string) bool { return !slices.Contains(t.Parameters, name) }
	return !slices.ContainsFunc(other.Parameters, lacks)
}

// agreement is the relative difference up to which two values at a sample are taken to have equal
// formulas. It leaves room for sums that have lost digits by cancelling.
const agreement = 1e3 * cancellation

// agree reports whether two values at a sample differ only by rounding.
func agree(a, b float64) bool { return math.Abs(a-b) <= agreement*math.Abs(b) }
