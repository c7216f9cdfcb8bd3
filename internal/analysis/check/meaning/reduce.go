package meaning

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
)

// A sum of compartments keeps to its total.
type sum struct {
	weights []*big.Rat
	sum     *ast.Expr
	total   *ast.Expr // nil if nothing in the model stands for it
	// isDefined says that the total is the sum by definition, and not by the initial values.
	isDefined bool
	// relaxes says that the sum is not conserved. It tends to its total, and stays there.
	relaxes bool
}

func rationals(whole []*big.Int) []*big.Rat {
	all := make([]*big.Rat, len(whole))
	for i, n := range whole {
		all[i] = new(big.Rat).SetInt(n)
	}
	return all
}

func (b *Book) conservedSums() []sum {
	var sums []sum
	for _, c := range b.Structure.Conserved {
		one := sum{weights: rationals(c.Weights), sum: c.Sum, isDefined: b.isTotal(c.Name)}
		if one.isDefined || c.IsParameter() || c.Naming == structure.Proportions {
			one.total = c.Total()
		}
		sums = append(sums, one)
	}
	return sums
}

// relaxingSums returns those whose births balance their deaths at 1 or at a parameter, as mu*N does mu*(S + I + R).
func (s *Scope) relaxingSums() []sum {
	var sums []sum
	for _, r := range s.Structure.Relaxing() {
		one, change := sum{weights: rationals(r.Weights), sum: ast.Int(0), relaxes: true}, ast.Int(0)
		for _, i := range r.Members() {
			weight := ast.Number(one.weights[i])
			one.sum = ast.Add(one.sum, ast.Mul(weight, ast.Name(s.Model.Compartments[i].Name)))
			change = ast.Add(change, ast.Mul(weight, s.inline(s.Structure.Changes[i])))
		}
		levels := []*ast.Expr{ast.Int(1)}
		for _, name := range ast.Names(change) {
			if s.Model.ParameterIndex(name) >= 0 {
				levels = append(levels, ast.Name(name))
			}
		}
		i := slices.IndexFunc(levels, func(level *ast.Expr) bool {
			return s.isZero(ast.Sub(change, ast.Mul(s.inline(ast.Name(r.Rate)), ast.Sub(level, one.sum))))
		})
		// Where the rates hold the sum itself, taking it for a constant is a slip.
		if i >= 0 && !slices.ContainsFunc(s.rates, func(rate *ast.Expr) bool { return s.holding(s.inline(rate), one, ast.Int(1)) != s.inline(rate) }) {
			one.total = levels[i]
			sums = append(sums, one)
		}
	}
	return sums
}

// isZero reports whether a written-out expression of the model is zero by algebra alone.
func (s *Scope) isZero(e *ast.Expr) bool {
	e = ast.Rewrite(structure.WithoutDelays(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime || node.Op() == ast.OpInitial {
			return s.place(node)
		}
		return node
	})
	return decide.IsIdentity(s.Meter, decide.Problem{Variables: s.variables(), Goal: Equals(e, ast.Int(0))})
}

// A reduction is a system without some of its compartments. Each of those either follows from the
// sums, or does not matter to the others.
type reduction struct {
	kept, removed []int
	sums          []sum
	// solved has a row for each compartment x that the sums give. With n compartments it says
	// x = sum over j of row[j]*compartment j + sum over k of row[n+k]*total k.
	solved map[int][]*big.Rat
	// rest are the combinations of the sums that hold no removed compartment.
	rest [][]*big.Rat
}

// reduce solves the sums for the removed compartments, the earlier ones first, by Gauss-Jordan elimination.
func (b *Book) reduce(sums []sum, removed []int) *reduction {
	n := len(b.rates)
	r := &reduction{removed: removed, sums: sums, solved: map[int][]*big.Rat{}}
	r.kept = slices.DeleteFunc(b.Structure.All(), func(i int) bool { return slices.Contains(removed, i) })
	for k, c := range sums {
		row := make([]*big.Rat, n+len(sums))
		for j := range row {
			if row[j] = new(big.Rat); j < n {
				row[j].Set(c.weights[j])
			}
		}
		row[n+k].SetInt64(-1)
		r.rest = append(r.rest, row)
	}
	for _, x := range removed {
		at := slices.IndexFunc(r.rest, func(row []*big.Rat) bool { return row[x].Sign() != 0 })
		if at < 0 {
			continue
		}
		pivot := r.rest[at]
		r.rest = slices.Delete(r.rest, at, at+1)
		scale := new(big.Rat).Neg(pivot[x])
		for _, entry := range pivot {
			entry.Quo(entry, scale)
		}
		others := slices.Clone(r.rest)
		for _, row := range r.solved {
			others = append(others, row)
		}
		for _, row := range others {
			b.Meter.Spend(budget.Work(200).Times(len(row)))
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

// along returns the derivative by what stands at a place of the solved rows, with the solved
// compartments moving too. The partial derivatives are those by each compartment.
func (r *reduction) along(place int, partial func(i int) *ast.Expr) *ast.Expr {
	total := ast.Int(0)
	if place < len(r.kept)+len(r.removed) {
		total = partial(place)
	}
	for _, x := range r.removed {
		if row := r.solved[x]; row != nil && row[place].Sign() != 0 {
			total = ast.Add(total, ast.Mul(ast.Number(row[place]), partial(x)))
		}
	}
	return total
}

// of returns the Jacobian of the reduced system, from that of the full one.
func (r *reduction) of(full decide.Matrix) decide.Matrix {
	m := make(decide.Matrix, len(r.kept))
	for a, i := range r.kept {
		for _, j := range r.kept {
			m[a] = append(m[a], r.along(j, func(k int) *ast.Expr { return full[i][k] }))
		}
	}
	return m
}

// isClosed reports whether the kept rates depend on no removed compartment that the sums leave free.
func (s *Scope) isClosed(r *reduction) bool {
	for _, x := range r.removed {
		if r.solved[x] != nil || s.Structure.IsCounter(x) {
			continue
		}
		for _, i := range r.kept {
			rate := structure.WithoutDelays(s.inline(s.rates[i]))
			if !s.isZero(r.along(x, func(k int) *ast.Expr { return diff.Diff(rate, s.Model.Compartments[k].Name) })) {
				return false
			}
		}
	}
	return true
}

// without returns the system without some compartments, or nil if the others depend on them.
func (s *Scope) without(removed []int) *reduction {
	if r := s.reduce(s.conservedSums(), removed); s.isClosed(r) {
		return r
	}
	if r := s.reduce(append(s.conservedSums(), s.relaxingSums()...), removed); s.isClosed(r) {
		return r
	}
	return nil
}

// CanRemove reports whether the system is whole without some more compartments, and whether the
// sums give each of them that is no counter.
func (s *Scope) CanRemove(more []int) (can, bySums bool) {
	removed := slices.Concat(s.reduced.removed, more)
	if s.without(removed) == nil {
		return false, false
	}
	r := s.reduce(append(s.conservedSums(), s.relaxingSums()...), removed)
	return true, !slices.ContainsFunc(more, func(x int) bool { return r.solved[x] == nil && !s.Structure.IsCounter(x) })
}

// findReductions prepares the system that the claim names, and the one of its reading.
func (s *Scope) findReductions() {
	var named []int
	for _, name := range s.Claim.Without {
		i, _ := s.Structure.Index(name)
		named = append(named, i)
	}
	if s.reduced = s.without(named); s.reduced == nil {
		s.fail("no conserved sum removes %s, and the other rates depend on what is left out", strings.Join(s.Claim.Without, ", "))
		s.reduced = s.without(nil)
	}
	if s.stated = s.reduced; len(s.Removed) > 0 {
		s.stated = cmp.Or(s.without(slices.Concat(s.reduced.removed, s.Removed)), s.reduced)
	}
	s.sums = slices.DeleteFunc(slices.Clone(s.stated.sums), func(c sum) bool { return c.total == nil })
	if len(s.stated.removed) > 0 {
		s.caution(s.describe(s.stated))
	}
}

// describe says which system a reduction is.
func (s *Scope) describe(r *reduction) string {
	var reasons []string
	n := len(s.rates)
	for k, c := range r.sums {
		if !slices.ContainsFunc(r.removed, func(x int) bool { return r.solved[x] != nil && r.solved[x][n+k].Sign() != 0 }) {
			continue
		}
		switch {
		case c.relaxes:
			reasons = append(reasons, fmt.Sprintf("%s stays at %s once it is there", c.sum, c.total))
		case c.total != nil:
			reasons = append(reasons, Equals(c.sum, c.total).String())
		default:
			reasons = append(reasons, c.sum.String()+" is conserved")
		}
	}
	if free := slices.DeleteFunc(slices.Clone(r.removed), func(x int) bool { return r.solved[x] != nil }); len(free) > 0 {
		reasons = append(reasons, "no other rate depends on "+strings.Join(s.Structure.Names(free), ", "))
	}
	return "this is about the system without " + strings.Join(s.Structure.Names(r.removed), ", ") + ", as " + strings.Join(reasons, ", and ")
}

// independent returns the claim's system without its counters, and without a compartment for each
// conserved sum that is left. Its eigenvalues are those that matter to stability.
func (s *Scope) independent() *reduction {
	removed := slices.Clone(s.reduced.removed)
	sums := s.reduced.sums
	var candidates []int
	for _, c := range s.Structure.Conserved {
		candidates = append(candidates, c.Removed)
	}
	conserved := func() *reduction { return s.reduce(s.conservedSums(), removed) }
	r := conserved()
	for _, x := range slices.Concat(candidates, s.Structure.Counters, s.Structure.All()) {
		isLeft := slices.ContainsFunc(r.rest, func(row []*big.Rat) bool { return row[x].Sign() != 0 })
		if !slices.Contains(removed, x) && (isLeft || s.Structure.IsCounter(x)) {
			removed = append(removed, x)
			r = conserved()
		}
	}
	return s.reduce(sums, removed)
}

// Rows returns the compartments of the Jacobian in this reading.
func (s *Scope) Rows() []int { return s.stated.kept }

// HasParameterTotals reports whether the OnTotals reading could differ from the plain one.
func (s *Scope) HasParameterTotals() bool {
	return slices.ContainsFunc(s.sums, func(c sum) bool { return !c.isDefined && !s.fixes(c.sum) })
}
