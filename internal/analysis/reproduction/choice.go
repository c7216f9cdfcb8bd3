package reproduction

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"epic/ast"
	"epic/internal/analysis/system"
	"epic/internal/model/structure"
	"epic/internal/numeric/roots"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/prove"
)

// A Choice gives R0 over wide ranges of values. Unlike a [Recipe], it picks the
// disease-free state anew for each, and checks that the theory applies there.
type Choice struct {
	// Exprs are in the model's parameters and initial values.
	Exprs   []*ast.Expr
	options []option // the most likely first
	// implicit says that there are other disease-free states, without formulas.
	implicit bool
}

// A slot is a range of Exprs.
type slot struct{ from, to int }

func (s slot) of(values []float64) []float64 { return values[s.from:s.to] }

// An option is a disease-free state.
type option struct {
	feasible, jacobian, transitions, ingredients slot
	recipe                                       Recipe
	err                                          error // why it has no R0
	hosts                                        bool
	score                                        int
}

// errInfeasible is the reason that there is no R0 at some values.
var errInfeasible = errors.New("no disease-free equilibrium is known to be feasible at these values")

// NewChoice returns the choice for a model, or the reason that it has no R0. The
// initial values of the free compartments may be any, whatever the model says of them.
func NewChoice(ctx context.Context, model *ast.Model, free ...string) (*Choice, error) {
	m, starts := withFreeStarts(model, free)
	var c Choice
	var err error
	meter := budget.New(ctx, 10*budget.Second)
	if spent := meter.Try(budget.Unlimited, func() { err = c.build(system.General(meter, structure.Of(meter, m))) }); spent != nil {
		return nil, spent
	}
	for i, e := range c.Exprs {
		c.Exprs[i] = ast.Substitute(e, starts)
	}
	return &c, err
}

// withFreeStarts makes some initial values parameters, so that no total is taken for
// the sum that they have in the model. It returns the initial value of each new name too.
func withFreeStarts(model *ast.Model, free []string) (*ast.Model, map[string]*ast.Expr) {
	m, starts := *model, map[string]*ast.Expr{}
	m.Compartments, m.Parameters = slices.Clone(m.Compartments), slices.Clone(m.Parameters)
	for i, c := range m.Compartments {
		if name := "start of " + c.Name; slices.Contains(free, c.Name) {
			m.Parameters = append(m.Parameters, ast.Parameter{Name: name, Range: c.Range})
			m.Compartments[i].Initial, starts[name] = ast.Name(name), ast.Named(ast.OpInitial, c.Name)
		}
	}
	return &m, starts
}

func (c *Choice) build(s *system.System) error {
	usual, err := Find(s)
	if errors.Is(err, ErrNoInfection) || errors.Is(err, ErrTimed) || errors.Is(err, ErrNoState) {
		return err
	}
	states, conditions := c.search(s, nil)
	if len(states) == 0 {
		states, conditions = c.search(s, s.Tallies())
	}
	for k, state := range states {
		o := option{score: attraction(s, state, conditions[k]), feasible: c.add(s, feasibility(s, conditions[k]))}
		o.hosts = slices.ContainsFunc(s.All(), func(i int) bool { return !state.Point[s.States[i]].IsZero() })
		n := usual
		if len(states) > 1 || c.implicit {
			if jacobian, err := amongUninfected(s, state); err == nil {
				o.jacobian = c.add(s, written(s, jacobian)...)
			} else if !o.hosts {
				continue // an empty population under standard incidence
			}
			n, o.err = numberAt(s, state)
		} else {
			o.err = err
		}
		if o.err == nil {
			o.recipe, o.transitions = n.Recipe(s), c.add(s, written(s, n.V)...)
			o.ingredients = slot{len(c.Exprs), len(c.Exprs) + len(o.recipe.Exprs)}
			c.Exprs = append(c.Exprs, o.recipe.Exprs...)
		}
		c.options = append(c.options, o)
	}
	if !slices.ContainsFunc(c.options, func(o option) bool { return o.err == nil }) {
		return cmp.Or(err, ErrNoState)
	}
	slices.SortStableFunc(c.options, func(a, b option) int { return cmp.Compare(b.rank(), a.rank()) })
	return nil
}

// search returns the disease-free states, in which the ignored compartments may go on growing.
func (c *Choice) search(s *system.System, ignored []int) ([]system.Branch, [][]prove.Atom) {
	branches, _, err := s.Solve(system.Search{Empty: s.Infected, Ignored: ignored})
	if err != nil {
		return nil, nil
	}
	c.implicit = slices.ContainsFunc(branches, func(b system.Branch) bool {
		if b.HasRoot() {
			b, _, _ = s.WithNamedRoot(b)
		}
		return b.HasRoot()
	})
	return candidates(s, branches, ignored)
}

func (o option) rank() int {
	if o.hosts {
		return o.score + 8*samples
	}
	return o.score
}

func (c *Choice) add(s *system.System, exprs ...*ast.Expr) slot {
	inValues(s, exprs)
	c.Exprs = append(c.Exprs, exprs...)
	return slot{len(c.Exprs) - len(exprs), len(c.Exprs)}
}

func feasibility(s *system.System, atoms []prove.Atom) *ast.Expr {
	var conditions []*ast.Expr
	for _, a := range atoms {
		if !s.Prover.Impossible(append(slices.Clone(s.Given), a.Not())...) {
			conditions = append(conditions, a.Signs.Compare(s.Field.Write(a.Poly.Frac()), ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}

func written(s *system.System, m system.Matrix) []*ast.Expr {
	var exprs []*ast.Expr
	for _, x := range slices.Concat(m...) {
		exprs = append(exprs, s.Field.Write(x))
	}
	return exprs
}

// Value returns R0 from the values of Exprs, or NaN and the reason that there is none.
func (c *Choice) Value(values []float64) (float64, error) {
	var chosen *option
	for i := range c.options {
		o := &c.options[i]
		if o.feasible.of(values)[0] != 1 {
			continue
		}
		if decays(o.jacobian.of(values), -1, true) {
			chosen = o
			break
		}
		if chosen == nil && !c.implicit {
			chosen = o
		}
	}
	switch {
	case chosen == nil:
		return math.NaN(), errInfeasible
	case chosen.err != nil:
		return math.NaN(), chosen.err
	case !decays(chosen.transitions.of(values), 1, false):
		return math.NaN(), ErrNoExit
	}
	return chosen.recipe.Value(chosen.ingredients.of(values)), nil
}

// decays reports whether x' = -sign*A*x is stable, for a matrix given row by row.
// A zero real part counts as stable if marginal is true.
func decays(a []float64, sign float64, marginal bool) bool {
	n := int(math.Sqrt(float64(len(a))))
	var small [64]float64
	scratch := append(small[:0], a...)
	for i := range scratch {
		scratch[i] *= sign
	}
	if isMMatrix(n, scratch) {
		return true
	}
	values, err := roots.Eigenvalues(n, slices.Clone(a))
	if err != nil {
		return false
	}
	rounding := 1e-12 * max(cmplx.Abs(values[0]), cmplx.Abs(values[n-1]))
	slowest := min(sign*real(values[0]), sign*real(values[n-1]))
	return slowest > rounding || marginal && slowest >= -rounding
}

// isMMatrix reports whether a has no positive entry off its diagonal and only positive
// pivots, which proves without eigenvalues that they lie to the right. It overwrites a.
func isMMatrix(n int, a []float64) bool {
	for i, x := range a {
		if i%(n+1) != 0 && !(x <= 0) {
			return false
		}
	}
	for k := range n {
		if !(a[k*n+k] > 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			for j := k + 1; j < n && a[i*n+k] != 0; j++ {
				a[i*n+j] -= a[i*n+k] / a[k*n+k] * a[k*n+j]
			}
		}
	}
	return true
}
