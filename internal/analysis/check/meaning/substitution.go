package meaning

import (
	"cmp"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
)

// A Substitution puts the point of a claim, and the values of the parameters, into a written-out expression.
type Substitution struct {
	// Completed are the coordinates that the point leaves to conserved totals.
	Completed []ast.Definition

	env       *Environment
	variables *variableSet
	// written is the point as it was written, and then the completed coordinates.
	written derivation.Point
	// coordinates are written out, but still in terms of each other.
	coordinates map[string]*ast.Expr
	// values are those of parameters and totals.
	values map[string]*ast.Expr
	// implicit are the coordinates that depend on themselves, as S = N - I does if N holds S. They stay
	// variables, and become equations of the hypothesis.
	implicit map[string]bool
	// atEquilibrium says that the claim is "given equilibrium", so that delayed values equal present ones.
	atEquilibrium bool
	// applied remembers what each name comes to.
	applied map[string]*ast.Expr
}

// newSubstitution returns one that has the values. The caller adds the coordinates, and then calls complete.
func newSubstitution(variables *variableSet, point derivation.Point, claim derivation.Claim) *Substitution {
	p := &Substitution{
		env: variables.env, variables: variables, written: point,
		coordinates: map[string]*ast.Expr{}, values: map[string]*ast.Expr{},
		implicit: map[string]bool{}, applied: map[string]*ast.Expr{},
	}
	for _, condition := range ast.Conjuncts(Given(claim)) {
		p.atEquilibrium = p.atEquilibrium || condition.IsWord("equilibrium")
	}
	for _, parameter := range p.env.Parameters() {
		if claim.WithValues && parameter.Value != nil {
			p.values[parameter.Name] = parameter.Value
		}
	}
	return p
}

// complete adds what follows from the coordinates and from the sums that the states keep to.
func (p *Substitution) complete(sums []sum, withValues bool, notes *Notes) {
	if p.written.ByOrder {
		names := p.env.Model.CompartmentNames()[:len(p.written.Coordinates)]
		notes.caution("the values of the point are taken for " + strings.Join(names, ", "))
	}
	// One coordinate that a sum gives may be the last but one of another sum.
	for more := len(p.coordinates) > 0; more; {
		more = false
		for _, c := range sums {
			more = p.completeSum(c) || more
		}
	}
	for _, c := range p.env.totals {
		start := c.Start(p.env.Model)
		if p.givesAll(c.Sum) && !p.uses(c.Name) {
			p.values[c.Name] = c.Sum
		} else if withValues && start != nil {
			p.values[c.Name] = p.env.atStart(start)
		}
	}
	for _, c := range p.written.Coordinates {
		p.implicit[c.Name] = p.reaches(c.Name, c.Name, map[string]bool{})
		p.variables.unbounded[c.Name] = p.implicit[c.Name]
	}
}

// completeSum gives the point the only member of a sum that it lacks, as what the others leave of the
// total. It reports whether there was one.
func (p *Substitution) completeSum(c sum) bool {
	missing := p.missing(c.expr)
	if len(missing) != 1 || len(ast.Names(c.expr)) == 1 || p.uses(missing[0]) {
		return false
	}
	member, rest := p.env.indexOf(missing[0]), c.total
	for i, weight := range c.weights {
		if i != member {
			rest = ast.Sub(rest, ast.Mul(ast.Number(weight), ast.Name(p.env.nameOf(i))))
		}
	}
	last := ast.Definition{Name: missing[0], Expr: ast.Div(rest, ast.Number(c.weights[member]))}
	p.written.Coordinates = append(slices.Clip(p.written.Coordinates), last)
	p.coordinates[last.Name] = p.env.inline(last.Expr)
	p.Completed = append(p.Completed, last)
	return true
}

// Gives reports whether the point gives a compartment.
func (p *Substitution) Gives(compartment string) bool { return p.coordinates[compartment] != nil }

// missing returns the compartments of a sum that the point does not give.
func (p *Substitution) missing(sum *ast.Expr) []string {
	return slices.DeleteFunc(ast.Names(sum), p.Gives)
}

func (p *Substitution) givesAll(sum *ast.Expr) bool { return len(p.missing(sum)) == 0 }

// asWritten returns a coordinate as it was written, or nil if the point has none of that name.
func (p *Substitution) asWritten(name string) *ast.Expr {
	for _, c := range p.written.Coordinates {
		if c.Name == name {
			return c.Expr
		}
	}
	return nil
}

// uses reports whether some coordinate is in terms of a name.
func (p *Substitution) uses(name string) bool {
	// The map is not ranged over, since its order would change the work that is charged.
	return slices.ContainsFunc(p.written.Coordinates, func(c ast.Definition) bool {
		return p.env.Mentions(p.coordinates[c.Name], name)
	})
}

// reaches reports whether putting in for one name, again and again, comes to another.
func (p *Substitution) reaches(from, to string, seen map[string]bool) bool {
	e := cmp.Or(p.coordinates[from], p.values[from])
	if e == nil || seen[from] || p.implicit[from] {
		return false
	}
	seen[from] = true
	return slices.ContainsFunc(ast.Names(e), func(name string) bool { return name == to || p.reaches(name, to, seen) })
}

// constrains reports whether an assumption is about the point, and so is part of what feasible means there.
func (p *Substitution) constrains(assumption *ast.Expr) bool {
	return slices.ContainsFunc(ast.Names(p.env.inline(assumption)), p.Gives)
}

// Totals returns the named sums whose compartments the point gives in terms of the total, so that
// they might add up to something else.
func (p *Substitution) Totals() []structure.Conserved {
	var totals []structure.Conserved
	for _, c := range p.env.totals {
		if p.givesAll(c.Sum) && p.uses(c.Name) {
			totals = append(totals, c)
		}
	}
	return totals
}

// apply spells out a written-out expression.
func (p *Substitution) apply(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		p.env.Meter.Spend(nodeCost)
		switch node.Op() {
		case ast.OpName:
			return p.applyToName(node)
		case ast.OpTime, ast.OpInitial:
			return p.variables.forLeaf(node)
		case ast.OpDelay:
			return p.applyToDelay(node)
		default:
			return node
		}
	})
}

// applyToEach is apply for a list in which some places are nil.
func (p *Substitution) applyToEach(all []*ast.Expr) []*ast.Expr {
	spelled := make([]*ast.Expr, len(all))
	for i, e := range all {
		if e != nil {
			spelled[i] = p.apply(e)
		}
	}
	return spelled
}

// inlineAndApply spells out an expression that holds definitions, but no words.
func (p *Substitution) inlineAndApply(e *ast.Expr) *ast.Expr { return p.apply(p.env.inline(e)) }

func (p *Substitution) applyToName(node *ast.Expr) *ast.Expr {
	name := node.Name()
	value := cmp.Or(p.coordinates[name], p.values[name])
	if value == nil || p.implicit[name] {
		return node
	}
	if p.applied[name] == nil {
		p.applied[name] = p.apply(value)
	}
	return p.applied[name]
}

// applyToDelay takes an earlier value from the point if that says it, and else for a free variable.
func (p *Substitution) applyToDelay(node *ast.Expr) *ast.Expr {
	now := p.applyToName(ast.Name(node.Name()))
	switch {
	case p.atEquilibrium:
		return now
	case !slices.ContainsFunc(ast.Names(now), p.env.IsCompartment):
		return ast.Substitute(now, map[string]*ast.Expr{timeName: ast.Sub(ast.Name(timeName), node.Arg(0))})
	}
	r := p.env.Compartment(node.Name()).Range
	return p.variables.declare(decide.Variable{Name: node.String(), Range: r, State: true})
}
