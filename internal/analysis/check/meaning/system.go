package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/phrase"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
)

// A System is the equations that a claim is about: all of the model's, or those that are left without
// some compartments. This file finds which can be left out, and jacobian.go linearises the others.
type System struct {
	env       *Environment
	notes     *Notes
	variables *variableSet
	calculus  *calculus
	reading   Reading

	// named lacks the compartments that the claim names after "without".
	named *reduction
	// stated also lacks those that the reading removes, as a matrix with fewer rows does without saying so.
	stated *reduction
	// namedSums are the sums that the states keep to, and whose totals have a name or a number.
	namedSums []sum
	// jacobians remembers those of all compartments, by the sums that are held.
	jacobians map[string]decide.Matrix
}

func newSystem(calculus *calculus, variables *variableSet, without []string, reading Reading) *System {
	sys := &System{
		env: calculus.env, notes: calculus.notes, variables: variables, calculus: calculus,
		reading: reading, jacobians: map[string]decide.Matrix{},
	}
	var removed []int
	for _, name := range without {
		removed = append(removed, sys.env.indexOf(name))
	}
	sys.named = sys.without(removed)
	if sys.named == nil {
		list := strings.Join(without, ", ")
		sys.notes.fail("no conserved sum removes %s, and the other rates depend on what is left out", list)
		sys.named = sys.without(nil)
	}
	sys.stated = sys.named
	if len(reading.Removed) > 0 {
		sys.stated = cmp.Or(sys.without(slices.Concat(sys.named.removed, reading.Removed)), sys.named)
	}
	sys.namedSums = slices.DeleteFunc(slices.Clone(sys.stated.sums), func(c sum) bool { return c.total == nil })
	if len(sys.stated.removed) > 0 {
		sys.notes.caution(sys.describe(sys.stated))
	}
	return sys
}

// Rows returns the compartments of the Jacobian in this reading.
func (sys *System) Rows() []int { return sys.stated.kept }

// without returns the system without some compartments, or nil if the others depend on them. It uses
// the relaxing sums only if the conserved ones are not enough.
func (sys *System) without(removed []int) *reduction {
	if r := sys.env.reduce(sys.env.conservedSums(), removed); sys.isClosed(r) {
		return r
	}
	if r := sys.env.reduce(sys.allSums(), removed); sys.isClosed(r) {
		return r
	}
	return nil
}

// isClosed reports whether the kept rates depend on no removed compartment that the sums leave free.
func (sys *System) isClosed(r *reduction) bool {
	for _, x := range r.removed {
		if !sys.isFree(r, x) {
			continue
		}
		for _, i := range r.kept {
			rate := structure.WithoutDelays(sys.env.rate(i))
			slope := r.chainRule(x, func(k int) *ast.Expr { return diff.Diff(rate, sys.env.nameOf(k)) })
			if !sys.variables.isZero(slope) {
				return false
			}
		}
	}
	return true
}

// isFree reports whether a removed compartment is neither given by the sums nor a mere counter.
func (sys *System) isFree(r *reduction, x int) bool {
	return r.solved[x] == nil && !sys.env.Structure.IsCounter(x)
}

// CanRemove reports whether the system is whole without some more compartments, and whether the
// sums give each of them that is no counter.
func (sys *System) CanRemove(more []int) (can, bySums bool) {
	removed := slices.Concat(sys.named.removed, more)
	if sys.without(removed) == nil {
		return false, false
	}
	r := sys.env.reduce(sys.allSums(), removed)
	return true, !slices.ContainsFunc(more, func(x int) bool { return sys.isFree(r, x) })
}

// allSums returns the conserved sums, and then those whose births balance their deaths at 1 or at a
// parameter, as mu*N does mu*(S + I + R).
func (sys *System) allSums() []sum {
	env := sys.env
	sums := env.conservedSums()
	for _, r := range env.Structure.Relaxing() {
		one, change := sum{weights: rationals(r.Weights), expr: ast.Int(0), relaxes: true}, ast.Int(0)
		for _, i := range r.Members() {
			weight := ast.Number(one.weights[i])
			one.expr = ast.Add(one.expr, ast.Mul(weight, ast.Name(env.nameOf(i))))
			change = ast.Add(change, ast.Mul(weight, env.inline(env.Structure.Changes[i])))
		}
		levels := []*ast.Expr{ast.Int(1)}
		for _, name := range ast.Names(change) {
			if env.Model.ParameterIndex(name) >= 0 {
				levels = append(levels, ast.Name(name))
			}
		}
		// The sum tends to a level if its change is rate*(level - sum).
		i := slices.IndexFunc(levels, func(level *ast.Expr) bool {
			towards := ast.Mul(env.inline(ast.Name(r.Rate)), ast.Sub(level, one.expr))
			return sys.variables.isZero(ast.Sub(change, towards))
		})
		// Where the rates hold the sum itself, taking it for a constant is a slip.
		if i >= 0 && !sys.standsInRates(one) {
			one.total = levels[i]
			sums = append(sums, one)
		}
	}
	return sums
}

// standsInRates reports whether some rate holds a sum as a whole, as beta*S*I/(S + I + R) does.
func (sys *System) standsInRates(c sum) bool {
	return slices.ContainsFunc(sys.env.Structure.All(), func(i int) bool {
		rate := sys.env.rate(i)
		return sys.replaceSum(rate, c, ast.Int(1)) != rate
	})
}

// replaceSum returns a written-out expression with a value in place of each occurrence of a sum.
func (sys *System) replaceSum(e *ast.Expr, c sum, value *ast.Expr) *ast.Expr {
	members := slices.Sorted(slices.Values(ast.Names(c.expr)))
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpAdd || ast.Has(node, ast.OpDelay) {
			return node
		}
		hasMembers := slices.Equal(slices.Sorted(slices.Values(ast.Names(node))), members)
		if hasMembers && sys.variables.isZero(ast.Sub(node, c.expr)) {
			return value
		}
		return node
	})
}

// Holdable returns the conserved sums that stand in the rates, by their place in the structure.
func (sys *System) Holdable() []int {
	var places []int
	for k, c := range sys.env.conservedSums() {
		if sys.standsInRates(c) {
			places = append(places, k)
		}
	}
	return places
}

// independent returns the claim's system without its counters, and without a compartment for each
// conserved sum that is left. Its eigenvalues are those that matter to stability.
func (sys *System) independent() *reduction {
	env := sys.env
	var preferred []int
	for _, c := range env.Structure.Conserved {
		preferred = append(preferred, c.Removed)
	}
	removed := slices.Clone(sys.named.removed)
	r := env.reduce(env.conservedSums(), removed)
	for _, x := range slices.Concat(preferred, env.Structure.Counters, env.Structure.All()) {
		canGo := r.restRowWith(x) >= 0 || env.Structure.IsCounter(x)
		if canGo && !slices.Contains(removed, x) {
			removed = append(removed, x)
			r = env.reduce(env.conservedSums(), removed)
		}
	}
	return env.reduce(sys.named.sums, removed)
}

// describe says which system a reduction is, and why it is whole.
func (sys *System) describe(r *reduction) string {
	list := func(compartments []int) string { return strings.Join(sys.env.Structure.Names(compartments), ", ") }
	var reasons []string
	for k, c := range r.sums {
		isUsed := slices.ContainsFunc(r.removed, func(x int) bool { return r.dependsOn(x, r.totalColumn(k)) })
		switch {
		case !isUsed:
		case c.relaxes:
			reasons = append(reasons, fmt.Sprintf("%s stays at %s once it is there", c.expr, c.total))
		case c.total != nil:
			reasons = append(reasons, c.equation().String())
		default:
			reasons = append(reasons, c.expr.String()+" is conserved")
		}
	}
	unsolved := slices.DeleteFunc(slices.Clone(r.removed), func(x int) bool { return r.solved[x] != nil })
	if len(unsolved) > 0 {
		reasons = append(reasons, "no other rate depends on "+list(unsolved))
	}
	return "this is about the system without " + list(r.removed) + ", as " + strings.Join(reasons, ", and ")
}

func (sys *System) noteCounters() {
	if st := sys.env.Structure; len(st.Counters) > 0 {
		sys.notes.caution(phrase.SetAside(st.Names(st.Counters)))
	}
}
