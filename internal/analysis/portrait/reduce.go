package portrait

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
	// fixed are the compartments that the kept ones need and that conserved sums give.
	fixed []Quantity
	// ranges are those of the fixed compartments.
	ranges []ast.Range
}

// A reducer finds the compartments whose rates follow from their own values.
type reducer struct {
	model *ast.Model
	rates []*ast.Expr // with the definitions written out
	start []float64
	sums  []structure.Conserved
}

// mostTried bounds how many compartments are tried as partners.
const mostTried = 12

func newReducer(m *ast.Model, sums []structure.Conserved) (*reducer, error) {
	r := &reducer{model: m}
	inline := m.Inliner()
	for _, c := range m.Compartments {
		r.rates = append(r.rates, inline(c.Rate))
	}
	f, err := code.NewFunction(m)
	if err != nil {
		return nil, err
	}
	if r.start = f.Initial; r.obstacle() == "" {
		r.sums = sums
	}
	return r, nil
}

// obstacle says why the present state does not settle what happens next, or is "".
func (r *reducer) obstacle() string {
	all := ast.New(ast.OpList, r.rates...)
	switch {
	case ast.Has(all, ast.OpDelay):
		return "the rates depend on the past"
	case len(r.model.Events) > 0:
		return "events change the model as it runs"
	}
	return ""
}

// weights returns w such that compartment j less the sum of w times the kept ones is conserved.
// It eliminates all other compartments from the conserved sums.
func (r *reducer) weights(j int, kept []int) ([]*big.Rat, bool) {
	rows := make([][]*big.Rat, len(r.sums))
	for k, sum := range r.sums {
		for _, w := range sum.Weights {
			rows[k] = append(rows[k], new(big.Rat).SetInt(w))
		}
	}
	// take removes a row that holds compartment i, and clears i from the others.
	take := func(i int) []*big.Rat {
		k := slices.IndexFunc(rows, func(row []*big.Rat) bool { return row[i].Sign() != 0 })
		if k < 0 {
			return nil
		}
		pivot := rows[k]
		rows = slices.Delete(rows, k, k+1)
		for _, row := range rows {
			ratio := new(big.Rat).Quo(row[i], pivot[i])
			for column := 0; column < len(row) && ratio.Sign() != 0; column++ {
				row[column].Sub(row[column], new(big.Rat).Mul(ratio, pivot[column]))
			}
		}
		return pivot
	}
	for i := range r.rates {
		if i != j && !slices.Contains(kept, i) {
			take(i)
		}
	}
	sum := take(j)
	if sum == nil {
		return nil, false
	}
	weights := make([]*big.Rat, len(kept))
	for k, i := range kept {
		weights[k] = new(big.Rat).Quo(sum[i], new(big.Rat).Neg(sum[j]))
	}
	return weights, true
}

// reduce returns the closed model of the kept compartments, or else those that it would need too.
func (r *reducer) reduce(kept ...int) (_ *reduction, needs []string) {
	m, needed := r.model, map[string]bool{}
	for _, i := range kept {
		for _, name := range ast.Names(r.rates[i]) {
			needed[name] = true
		}
	}
	result := &reduction{model: &ast.Model{Files: m.Files, Discrete: m.Discrete, Parameters: m.Parameters}}
	values, index := map[string]*ast.Expr{}, map[string]int{}
	for j, c := range m.Compartments {
		if index[c.Name] = j; slices.Contains(kept, j) || !needed[c.Name] {
			continue
		}
		weights, ok := r.weights(j, kept)
		if !ok {
			needs = append(needs, c.Name)
			continue
		}
		values[c.Name] = r.fromTotal(j, kept, weights)
		result.fixed, result.ranges = append(result.fixed, Quantity{c.Name, values[c.Name]}), append(result.ranges, c.Range)
	}
	if needs != nil {
		return nil, needs
	}
	for _, i := range kept {
		c := m.Compartments[i]
		c.Initial = number(r.start[i])
		c.Rate = ast.Rewrite(ast.Substitute(r.rates[i], values), func(e *ast.Expr) *ast.Expr {
			if e.Op() == ast.OpInitial {
				return number(r.start[index[e.Name()]])
			}
			return e
		})
		result.model.Compartments = append(result.model.Compartments, c)
	}
	return result, nil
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

// smallestTied returns, of a compartment and those that follow from it alone, the one that starts
// smallest. Of S and I with a constant sum, that is I, whose changes show best.
func (r *reducer) smallestTied(i int) int {
	smallest := i
	for j := range min(len(r.rates), mostTried) {
		if w, tied := r.weights(j, []int{i}); j != i && tied && w[0].Sign() != 0 && r.start[j] < r.start[smallest] {
			smallest = j
		}
	}
	return smallest
}

// choose returns the compartments of the most telling portrait: one, if the others follow from
// it; else a pair that is closed; else the first and the one that acts on it. Given is that of an
// axis that the user has chosen, or -1.
func (r *reducer) choose(given int) []int {
	n, first := len(r.rates), given
	if given < 0 {
		first = r.smallestTied(0)
	}
	if n == 1 {
		return []int{0}
	}
	if _, tied := r.weights(1-min(first, 1), []int{first}); n == 2 && tied {
		return []int{first}
	}
	var partners []int // those that the first one's rate names, as written and then in full, and then any
	for _, name := range append(ast.Names(r.model.Compartments[first].Rate), ast.Names(r.rates[first])...) {
		partners = append(partners, r.model.CompartmentIndex(name))
	}
	for j := range min(n, mostTried) {
		partners = append(partners, j)
	}
	partners = slices.DeleteFunc(partners, func(j int) bool { return j < 0 || j == first })
	for _, j := range partners[:min(len(partners), 3*mostTried)] {
		if _, tied := r.weights(j, []int{first}); !tied {
			if closed, _ := r.reduce(first, j); closed != nil {
				return []int{first, r.smallestTied(j)}
			}
		}
	}
	return []int{first, partners[0]}
}
