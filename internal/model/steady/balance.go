package steady

// With delays, those who leave one compartment may reach the next only later. In
//
//	S' = -b*S*I + g*I(t - tau),  I' = b*S*I - g*I
//
// S + I is not constant, but S + I + the integral of g*I over the last tau is. This file finds such
// quantities. It takes the sums that are conserved once the delays are dropped, reads what is in transit
// off their delayed terms, and tests the result at random histories.

import (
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

// A Balance is a sum of compartments that is conserved once what is in transit is counted.
type Balance struct {
	structure.Conserved
	Transit []Transit
	// Known is false if the sum is conserved only at rest, or its flows could not be told apart.
	Known bool
}

// A Transit is a flow that arrives after a lag. What is under way is its integral over the last lag.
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
	if !st.Delayed {
		return withoutTransit(st.Conserved)
	}
	undelayed := structure.Of(meter, structure.WithChanges(st.Model, st.Changes))
	if len(undelayed.Conserved) <= len(st.Conserved) {
		return withoutTransit(undelayed.Conserved)
	}
	var balances []Balance
	for _, sum := range undelayed.Conserved {
		balances = append(balances, withTransit(st, sum))
	}
	return balances
}

// withoutTransit returns the balances of sums that are conserved as they stand.
func withoutTransit(sums []structure.Conserved) []Balance {
	var balances []Balance
	for _, sum := range sums {
		balances = append(balances, Balance{Conserved: sum, Known: true})
	}
	return balances
}

// withTransit takes each term of the sum's change that lies wholly one lag in the past for an arrival.
func withTransit(st *structure.Structure, sum structure.Conserved) Balance {
	var transit []Transit
	inline, change := st.Model.Inliner(), ast.Int(0)
	for i, weight := range sum.Weights {
		if weight.Sign() == 0 {
			continue
		}
		factor := ast.Number(new(big.Rat).SetInt(weight))
		change = ast.Add(change, ast.Mul(factor, st.Changes[i]))
		for _, term := range st.Terms(st.Changes[i]) {
			inlined := inline(term.Expr)
			lag := soleLag(st, inlined)
			if lag == nil {
				continue
			}
			flow := ast.Mul(factor, structure.WithoutDelays(inlined))
			if term.Negative {
				flow = ast.Neg(flow)
			}
			transit = addOrCancel(transit, Transit{Lag: lag, Flow: flow})
		}
	}
	return Balance{Conserved: sum, Transit: transit, Known: explainsChange(st, transit, change)}
}

// addOrCancel adds a flow to the list, or removes its opposite: such a pair is a move within the sum.
func addOrCancel(list []Transit, t Transit) []Transit {
	k := slices.IndexFunc(list, func(other Transit) bool {
		return ast.Equal(other.Lag, t.Lag) && ast.Equal(other.Flow, ast.Neg(t.Flow))
	})
	if k >= 0 {
		return slices.Delete(list, k, k+1)
	}
	return append(list, t)
}

// soleLag returns the lag with which every compartment in e stands, or nil if there is no such lag.
func soleLag(st *structure.Structure, e *ast.Expr) *ast.Expr {
	var lag *ast.Expr
	mixed := false
	ast.Walk(e, func(node *ast.Expr) bool {
		switch node.Op() {
		case ast.OpName:
			_, isCompartment := st.Index(node.Name())
			mixed = mixed || isCompartment
		case ast.OpDelay:
			mixed = mixed || lag != nil && !ast.Equal(lag, node.Arg(0))
			lag = node.Arg(0)
		}
		return !mixed
	})
	if mixed {
		return nil
	}
	return lag
}

// The test of a balance, in which all values lie between 0 and 1 so that most rates have a value.
const (
	balanceTrials = 20
	// balanceError is the share of its terms that rounding may leave of a sum that should be zero.
	balanceError = 1e-10
	// leastTerms stands for the size of terms that have cancelled before they could be seen.
	leastTerms = 1e-3
)

// explainsChange tests at random histories and values that the change is what arrives less what sets out.
func explainsChange(st *structure.Structure, transit []Transit, change *ast.Expr) bool {
	terms := []*ast.Expr{change}
	for _, t := range transit {
		earlier := map[string]*ast.Expr{}
		for _, c := range st.Model.Compartments {
			earlier[c.Name] = ast.Named(ast.OpDelay, c.Name, t.Lag)
		}
		terms = append(terms, t.Flow, ast.Neg(ast.Substitute(t.Flow, earlier)))
	}
	f, err := code.NewFunction(st.Model, terms...)
	if err != nil {
		return false
	}
	random := rand.New(rand.NewPCG(1, 2))
	state := make([]float64, len(st.Changes))
	tested := false
	for range balanceTrials {
		for i := range f.Parameters {
			f.Parameters[i] = 0.2 + random.Float64()/2
		}
		f.Refresh()
		// Each compartment's history is a wave of its own frequency.
		phase := random.Float64()
		f.Frame.Past = func(i int, lag float64) float64 { return 0.5 + 0.4*math.Sin(float64(i+1)*(7*phase+13*lag)) }
		for i := range state {
			state[i] = f.Frame.Past(i, 0)
		}
		sum, size := 0.0, leastTerms
		for _, term := range f.At(0, state) {
			sum += term
			size += math.Abs(term)
		}
		if !operator.Finite(sum) {
			continue
		}
		if math.Abs(sum) > balanceError*size {
			return false
		}
		tested = true
	}
	return tested
}
