package steady

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

// A Balance is a sum of compartments that is conserved once what is in transit is counted: if the
// flow g(x) arrives after the lag tau, that is the integral of g over the last tau.
type Balance struct {
	structure.Conserved
	Transit []Transit
	// Known is false if the sum is conserved only at rest, or its flows could not be told apart.
	Known bool
}

// A Transit is a flow that arrives after a lag.
type Transit struct{ Lag, Flow *ast.Expr }

// AtRest returns the conserved quantity for a history that is constant.
func (b Balance) AtRest() *ast.Expr {
	sum := b.Sum
	for _, t := range b.Transit {
		sum = ast.Add(sum, ast.Mul(t.Flow, t.Lag))
	}
	return sum
}

// Balances returns the sums whose change is zero for every constant history. It charges meter.
func Balances(meter *budget.Meter, st *structure.Structure) []Balance {
	sums := st.Conserved
	if st.Delayed {
		sums = structure.Of(meter, structure.WithChanges(st.Model, st.Changes)).Conserved
	}
	var balances []Balance
	for _, c := range sums {
		b := Balance{Conserved: c, Known: true}
		if len(sums) > len(st.Conserved) {
			b.findTransit(st)
		}
		balances = append(balances, b)
	}
	return balances
}

func (b *Balance) findTransit(st *structure.Structure) {
	inline, change := st.Model.Inliner(), ast.Int(0)
	for i, weight := range b.Weights {
		if weight.Sign() == 0 {
			continue
		}
		times := ast.Number(new(big.Rat).SetInt(weight))
		change = ast.Add(change, ast.Mul(times, st.Changes[i]))
		for _, term := range st.Terms(st.Changes[i]) {
			written := inline(term.Expr)
			lag := soleLag(st, written)
			if lag == nil {
				continue
			}
			flow := ast.Mul(times, structure.WithoutDelays(written))
			if term.Negative {
				flow = ast.Neg(flow)
			}
			if k := slices.IndexFunc(b.Transit, func(t Transit) bool { return ast.Equal(t.Lag, lag) && ast.Equal(t.Flow, ast.Neg(flow)) }); k >= 0 {
				b.Transit = slices.Delete(b.Transit, k, k+1)
			} else {
				b.Transit = append(b.Transit, Transit{lag, flow})
			}
		}
	}
	b.Known = b.accountsFor(st, change)
}

// soleLag returns the lag with which every compartment in e stands, or nil.
func soleLag(st *structure.Structure, e *ast.Expr) *ast.Expr {
	var lag *ast.Expr
	mixed := false
	ast.Walk(e, func(node *ast.Expr) bool {
		if _, isCompartment := st.Index(node.Name()); isCompartment && node.Op() == ast.OpName {
			mixed = true
		} else if node.Op() == ast.OpDelay {
			mixed, lag = mixed || lag != nil && !ast.Equal(lag, node.Arg(0)), node.Arg(0)
		}
		return !mixed
	})
	if mixed {
		return nil
	}
	return lag
}

// accountsFor tests at random histories and values that the sum changes by what arrives less what leaves.
func (b *Balance) accountsFor(st *structure.Structure, change *ast.Expr) bool {
	parts := []*ast.Expr{change}
	for _, t := range b.Transit {
		earlier := map[string]*ast.Expr{}
		for _, c := range st.Model.Compartments {
			earlier[c.Name] = ast.Named(ast.OpDelay, c.Name, t.Lag)
		}
		parts = append(parts, t.Flow, ast.Neg(ast.Substitute(t.Flow, earlier)))
	}
	f, err := code.NewFunction(st.Model, parts...)
	if err != nil {
		return false
	}
	random, state, passed := rand.New(rand.NewPCG(1, 2)), make([]float64, len(st.Changes)), 0
	for range 20 {
		for i := range f.Parameters {
			f.Parameters[i] = 0.2 + random.Float64()/2
		}
		f.Refresh()
		phase := random.Float64()
		f.Past = func(i int, lag float64) float64 { return 0.5 + 0.4*math.Sin(float64(i+1)*(7*phase+13*lag)) }
		for i := range state {
			state[i] = f.Past(i, 0)
		}
		sum, size := 0.0, 1e-3
		for _, x := range f.At(0, state) {
			sum, size = sum+x, size+math.Abs(x)
		}
		if operator.Finite(sum) && math.Abs(sum) > 1e-10*size {
			return false
		} else if operator.Finite(sum) {
			passed++
		}
	}
	return passed > 0
}

// The reasons that the member of a family cannot be told.
var (
	errNoBalance = errors.New("the equilibria form a family, and no conserved quantity was found that tells its members apart")
	errNoHistory = errors.New("a conserved total needs initial values")
)

// WithTotals returns a model without delays or conserved sums, whose equilibria are those of st's
// model at which each balance has the value that the initial history gives it. A counter is 0 there.
func WithTotals(st *structure.Structure, balances []Balance) (*ast.Model, error) {
	m, changes, start := st.Model, slices.Clone(st.Changes), map[string]*ast.Expr{}
	inline := m.Inliner()
	for _, c := range m.Compartments {
		if start[c.Name] = ast.Int(0); c.Initial != nil {
			start[c.Name] = inline(c.Initial)
		}
	}
	for _, i := range st.Counters {
		changes[i] = ast.Neg(ast.Name(m.Compartments[i].Name))
	}
	for _, b := range balances {
		if !b.Known {
			return nil, errNoBalance
		}
		if b.Naming == structure.ByIncidence && len(b.Transit) == 0 {
			changes[b.Removed] = ast.Sub(b.Total(), b.Sum)
			continue
		}
		if !m.HasInitialValues() {
			return nil, errNoHistory
		}
		changes[b.Removed] = ast.Sub(ast.Substitute(b.AtRest(), start), b.AtRest())
	}
	return structure.WithChanges(m, changes), nil
}
