package portrait

// One or two compartments are closed if their rates depend on nothing else. In an SIRS model the rate of S
// depends on R, but S + I + R is conserved, so R = total - S - I closes S and I. This file writes such a
// closed model, by Gaussian elimination on the conserved sums, and chooses the compartments to show.

import (
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
)

// A reduction is a closed model of one or two of a model's compartments.
type reduction struct {
	model *ast.Model
	// fixed are the other compartments that its rates need, as conserved sums give them, and ranges are theirs.
	fixed  []Quantity
	ranges []ast.Range
}

func (r *reduction) dependsOnTime() bool {
	hasTime := func(c ast.Compartment) bool { return ast.Has(c.Rate, ast.OpTime) }
	return slices.ContainsFunc(r.model.Compartments, hasTime)
}

// A reducer finds the closed parts of a model.
type reducer struct {
	model *ast.Model
	rates []*ast.Expr // with the definitions written out
	start []float64
	sums  []structure.Conserved
	// obstacle says why the present state does not settle what happens next, or is "".
	obstacle string
}

func newReducer(m *ast.Model, sums []structure.Conserved) (*reducer, error) {
	f, err := code.NewFunction(m)
	if err != nil {
		return nil, err
	}
	r := &reducer{model: m, start: f.Initial}
	inline := m.Inliner()
	for _, c := range m.Compartments {
		r.rates = append(r.rates, inline(c.Rate))
	}
	switch {
	case ast.Has(ast.New(ast.OpList, r.rates...), ast.OpDelay):
		r.obstacle = "the rates depend on the past"
	case len(r.model.Events) > 0:
		r.obstacle = "events change the model as it runs"
	default:
		r.sums = sums
	}
	return r, nil
}

// weights returns w such that compartment j less the sum of w times the kept ones is conserved, if there is one.
func (r *reducer) weights(j int, kept []int) ([]*big.Rat, bool) {
	rows := make([][]*big.Rat, len(r.sums))
	for k, sum := range r.sums {
		for _, w := range sum.Weights {
			rows[k] = append(rows[k], new(big.Rat).SetInt(w))
		}
	}
	for i := range r.rates {
		if i != j && !slices.Contains(kept, i) {
			_, rows = eliminate(rows, i)
		}
	}
	sum, _ := eliminate(rows, j)
	if sum == nil {
		return nil, false
	}
	weights := make([]*big.Rat, len(kept))
	for k, i := range kept {
		weights[k] = new(big.Rat).Quo(sum[i], new(big.Rat).Neg(sum[j]))
	}
	return weights, true
}

// eliminate takes out the first row that has an entry in column i, or nil, and clears that column in the rest.
func eliminate(rows [][]*big.Rat, i int) (pivot []*big.Rat, rest [][]*big.Rat) {
	k := slices.IndexFunc(rows, func(row []*big.Rat) bool { return row[i].Sign() != 0 })
	if k < 0 {
		return nil, rows
	}
	pivot = rows[k]
	rest = slices.Delete(rows, k, k+1)
	for _, row := range rest {
		if row[i].Sign() == 0 {
			continue
		}
		ratio := new(big.Rat).Quo(row[i], pivot[i])
		for column, entry := range row {
			entry.Sub(entry, new(big.Rat).Mul(ratio, pivot[column]))
		}
	}
	return pivot, rest
}

// reduce returns the closed model of the kept compartments, or else those that it would need too.
func (r *reducer) reduce(kept ...int) (closed *reduction, needs []string) {
	m, used := r.model, map[string]bool{}
	for _, i := range kept {
		for _, name := range ast.Names(r.rates[i]) {
			used[name] = true
		}
	}
	closed = &reduction{model: &ast.Model{Files: m.Files, Discrete: m.Discrete, Parameters: m.Parameters}}
	formulas := map[string]*ast.Expr{}
	for j, c := range m.Compartments {
		if slices.Contains(kept, j) || !used[c.Name] {
			continue
		}
		weights, ok := r.weights(j, kept)
		if !ok {
			needs = append(needs, c.Name)
			continue
		}
		formulas[c.Name] = r.fromTotal(j, kept, weights)
		closed.fixed = append(closed.fixed, Quantity{Name: c.Name, Expr: formulas[c.Name]})
		closed.ranges = append(closed.ranges, c.Range)
	}
	if needs != nil {
		return nil, needs
	}
	for _, i := range kept {
		c := m.Compartments[i]
		c.Initial = number(r.start[i])
		c.Rate = r.withInitialValues(ast.Substitute(r.rates[i], formulas))
		closed.model.Compartments = append(closed.model.Compartments, c)
	}
	return closed, nil
}

// withInitialValues puts numbers in place of S(0) and its kin, so that a rate is the same from every start.
func (r *reducer) withInitialValues(rate *ast.Expr) *ast.Expr {
	return ast.Rewrite(rate, func(e *ast.Expr) *ast.Expr {
		if e.Op() == ast.OpInitial {
			return number(r.start[r.model.CompartmentIndex(e.Name())])
		}
		return e
	})
}

// fromTotal writes compartment j in the kept ones and the initial value of their conserved sum.
func (r *reducer) fromTotal(j int, kept []int, weights []*big.Rat) *ast.Expr {
	total := r.start[j]
	for k, i := range kept {
		w, _ := weights[k].Float64()
		total -= w * r.start[i]
	}
	e := number(total)
	for k, i := range kept {
		term := ast.Mul(ast.Number(new(big.Rat).Abs(weights[k])), ast.Name(r.model.Compartments[i].Name))
		if weights[k].Sign() < 0 {
			term = ast.Neg(term)
		}
		e = ast.Add(e, term)
	}
	return e
}

// number returns a finite x to 15 digits, which hides the rounding in a sum of decimals.
func number(x float64) *ast.Expr {
	text := big.NewFloat(math.Abs(x)).Text('g', 15)
	size, _ := new(big.Rat).SetString(text)
	if x < 0 {
		return ast.Neg(ast.Literal(size, text))
	}
	return ast.Literal(size, text)
}

// In a large model, only the first maxTried compartments are tried for an axis, and maxPartners in all.
const maxTried, maxPartners = 12, 36

// smallestTied returns, of a compartment and those that follow from it alone, the one that starts smallest.
// Of S and I with a constant sum, that is I, whose changes show best.
func (r *reducer) smallestTied(i int) int {
	smallest := i
	for j := range min(len(r.rates), maxTried) {
		w, tied := r.weights(j, []int{i})
		movesWithIt := j != i && tied && w[0].Sign() != 0
		if movesWithIt && r.start[j] < r.start[smallest] {
			smallest = j
		}
	}
	return smallest
}

// choose returns the compartments of the most telling portrait: one, if the other follows from it; else a
// pair that is closed; else the first and one that acts on it. Given is that of an axis that the user has
// chosen, or -1.
func (r *reducer) choose(given int) []int {
	first := given
	if given < 0 {
		first = r.smallestTied(0)
	}
	followsFromFirst := func(j int) bool {
		_, tied := r.weights(j, []int{first})
		return tied
	}
	if n := len(r.rates); n == 1 || n == 2 && followsFromFirst(1-first) {
		return []int{first}
	}
	partners := r.partners(first)
	for _, j := range partners {
		if followsFromFirst(j) {
			continue
		}
		if closed, _ := r.reduce(first, j); closed != nil {
			return []int{first, r.smallestTied(j)}
		}
	}
	return []int{first, partners[0]}
}

// partners returns the candidates for the axis beside compartment i: those that its rate names as it is
// written, then those that its definitions name, and then any.
func (r *reducer) partners(i int) []int {
	var partners []int
	for _, name := range append(ast.Names(r.model.Compartments[i].Rate), ast.Names(r.rates[i])...) {
		partners = append(partners, r.model.CompartmentIndex(name))
	}
	for j := range min(len(r.rates), maxTried) {
		partners = append(partners, j)
	}
	partners = slices.DeleteFunc(partners, func(j int) bool { return j < 0 || j == i })
	return partners[:min(len(partners), maxPartners)]
}
