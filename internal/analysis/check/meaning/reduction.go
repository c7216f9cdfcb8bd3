package meaning

// Where S + I + R is constant, textbooks put N - S - I for R. This file holds the linear algebra of
// that: it solves sums of compartments for those that are removed, and applies the chain rule.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// A sum is a linear combination of the compartments that keeps to its total.
type sum struct {
	weights []*big.Rat // There is one for each compartment.
	expr    *ast.Expr
	total   *ast.Expr // It is nil if nothing in the model stands for it.
	// isDefined says that the total is the sum by definition, and not by the initial values.
	isDefined bool
	// relaxes says that the sum is not conserved. It tends to its total, and stays there.
	relaxes bool
}

func (c sum) equation() *ast.Expr { return Equals(c.expr, c.total) }

func rationals(whole []*big.Int) []*big.Rat {
	all := make([]*big.Rat, len(whole))
	for i, n := range whole {
		all[i] = new(big.Rat).SetInt(n)
	}
	return all
}

// conservedSums returns those of the structure, in its order.
func (env *Environment) conservedSums() []sum {
	var sums []sum
	for _, c := range env.Structure.Conserved {
		one := sum{weights: rationals(c.Weights), expr: c.Sum, isDefined: env.isTotal(c.Name)}
		if one.isDefined || c.IsParameter() || c.Naming == structure.Proportions {
			one.total = c.Total()
		}
		sums = append(sums, one)
	}
	return sums
}

// A reduction is a system without some of its compartments. Each of those either follows from the
// sums, or does not matter to the others.
//
// A row has a column for each compartment, and then one for the total of each sum.
type reduction struct {
	kept, removed []int
	sums          []sum
	// solved has a row for each compartment that the sums give, which is that combination of the columns.
	solved map[int][]*big.Rat
	// rest are the rows, each equal to zero, that were not used. They hold no removed compartment.
	rest [][]*big.Rat
}

// totalColumn returns the column of the total of sum k.
func (r *reduction) totalColumn(k int) int { return len(r.kept) + len(r.removed) + k }

// entryCost is charged for each product of numbers or of expressions in a matrix.
const entryCost budget.Work = 200

// reduce solves the sums for the removed compartments, the earlier ones first, by Gauss-Jordan elimination.
func (env *Environment) reduce(sums []sum, removed []int) *reduction {
	r := &reduction{removed: removed, sums: sums, solved: map[int][]*big.Rat{}}
	r.kept = slices.DeleteFunc(env.Structure.All(), func(i int) bool { return slices.Contains(removed, i) })
	n := len(env.rates)
	for k, c := range sums {
		row := make([]*big.Rat, n+len(sums))
		for j := range row {
			row[j] = new(big.Rat)
		}
		for j, weight := range c.weights {
			row[j].Set(weight)
		}
		row[n+k].SetInt64(-1)
		r.rest = append(r.rest, row)
	}
	for _, x := range removed {
		at := r.restRowWith(x)
		if at < 0 {
			continue
		}
		pivot := r.rest[at]
		r.rest = slices.Delete(r.rest, at, at+1)
		// With -1 in the column of x, the other columns add up to x.
		scale := new(big.Rat).Neg(pivot[x])
		for _, entry := range pivot {
			entry.Quo(entry, scale)
		}
		others := slices.Clone(r.rest)
		for _, row := range r.solved {
			others = append(others, row)
		}
		for _, row := range others {
			env.Meter.Spend(entryCost.Times(len(row)))
			factor := new(big.Rat).Set(row[x])
			for j, entry := range pivot {
				row[j].Add(row[j], new(big.Rat).Mul(factor, entry))
			}
		}
		pivot[x].SetInt64(0)
		r.solved[x] = pivot
	}
	return r
}

// restRowWith returns the place of the first unused row that holds compartment x, or -1.
func (r *reduction) restRowWith(x int) int {
	return slices.IndexFunc(r.rest, func(row []*big.Rat) bool { return row[x].Sign() != 0 })
}

// dependsOn reports whether the sums give compartment x in terms of what stands in a column.
func (r *reduction) dependsOn(x, column int) bool {
	return r.solved[x] != nil && r.solved[x][column].Sign() != 0
}

// chainRule returns the derivative of something by what stands in a column, with the solved
// compartments moving too. It is given the partial derivative by each compartment.
func (r *reduction) chainRule(column int, partial func(i int) *ast.Expr) *ast.Expr {
	total := ast.Int(0)
	if isCompartment := column < r.totalColumn(0); isCompartment {
		total = partial(column)
	}
	for _, x := range r.removed {
		if r.dependsOn(x, column) {
			total = ast.Add(total, ast.Mul(ast.Number(r.solved[x][column]), partial(x)))
		}
	}
	return total
}

// jacobian returns that of the reduced system, from that of the full one.
func (r *reduction) jacobian(full decide.Matrix) decide.Matrix {
	return decide.NewMatrix(len(r.kept), len(r.kept), func(row, column int) *ast.Expr {
		return r.chainRule(r.kept[column], func(k int) *ast.Expr { return full[r.kept[row]][k] })
	})
}
