package steady

import (
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
)

// The reasons that the member of a family cannot be told.
var (
	errNoBalance = errors.New("the equilibria form a family, and no conserved quantity was found that tells its members apart")
	errNoHistory = errors.New("a conserved total needs initial values")
)

// WithTotals returns a model without delays or conserved sums. Its equilibria are those of st's model at
// which each balance has the value that the initial history gives it, and each counter is 0.
//
// A balance makes one rate redundant, which is replaced by "total - sum". A counter's is replaced by minus
// the counter. So the result has the right equilibria, but not their stability.
func WithTotals(st *structure.Structure, balances []Balance) (*ast.Model, error) {
	for _, b := range balances {
		switch {
		case !b.Known:
			return nil, errNoBalance
		case !b.totalIsParameter() && !st.Model.HasInitialValues():
			return nil, errNoHistory
		}
	}
	return withTotals(st, balances), nil
}

// totalIsParameter reports whether the total comes from a parameter, and not from the initial values.
func (b Balance) totalIsParameter() bool {
	return b.Naming == structure.ByIncidence && len(b.Transit) == 0
}

// withTotals is [WithTotals] without its tests. A missing initial value counts as 0.
func withTotals(st *structure.Structure, balances []Balance) *ast.Model {
	m, changes := st.Model, slices.Clone(st.Changes)
	inline := m.Inliner()
	start := map[string]*ast.Expr{}
	for _, c := range m.Compartments {
		start[c.Name] = ast.Int(0)
		if c.Initial != nil {
			start[c.Name] = inline(c.Initial)
		}
	}
	for _, i := range st.Counters {
		changes[i] = ast.Neg(ast.Name(m.Compartments[i].Name))
	}
	for _, b := range balances {
		total := b.Total()
		if !b.totalIsParameter() {
			total = ast.Substitute(b.AtRest(), start)
		}
		changes[b.Removed] = ast.Sub(total, b.AtRest())
	}
	return structure.WithChanges(m, changes)
}
