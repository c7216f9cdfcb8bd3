package meaning

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
)

// A Reading chooses among the meanings that the language allows a claim. The zero one is the plainest.
type Reading struct {
	Hosts Hosts
	// SwitchedOff takes R0 without the terms that the model's values switch off.
	SwitchedOff bool
	// Flipped takes charpoly(z) for det(J - z*I).
	Flipped bool
	// Removed are compartments that a Jacobian or a characteristic polynomial leaves out, besides
	// those that the claim names.
	Removed []int
	// Held are conserved sums, by their place in the structure, that the Jacobian takes for constants.
	Held []int
	// OnTotals takes only states whose conserved sums are the parameters that they start at.
	OnTotals bool
	// Partial holds the compartments constant in a derivative by t.
	Partial bool
}

// A Scope is the context of one claim.
type Scope struct {
	*Book
	Claim derivation.Claim
	Reading
	// Err says why something that was spelled out has no meaning that can be judged.
	Err error
	// Cautions say what was taken for granted.
	Cautions []string
	// Completed are the coordinates that the point leaves to conserved totals.
	Completed []ast.Definition

	point       derivation.Point
	coordinates map[string]*ast.Expr // written out, but still in terms of each other
	values      map[string]*ast.Expr // of parameters and totals
	placed      map[string]*ast.Expr
	implicit    map[string]bool // the coordinates that depend on themselves
	extra       []decide.Variable
	conditions  []*ast.Expr
	links       *ast.Expr // what must hold for the conditions to pin R0 down
	defined     []*ast.Expr
	jacobians   map[string]decide.Matrix // by the sums that are held
	reduced     *reduction               // of the system that the claim names
	stated      *reduction               // the same with what the reading removes
	sums        []sum                    // those whose totals have a name, and that the states keep to
	movingR0    bool                     // a derivative by R0 is under way
	steady      bool                     // whether delayed values equal present ones
}

// Scope returns the context of a claim.
func (b *Book) Scope(claim derivation.Claim, reading Reading) *Scope {
	return b.ScopeAt(claim.At, claim, reading)
}

// ScopeAt is Scope with another point in place of the claim's.
func (b *Book) ScopeAt(point derivation.Point, claim derivation.Claim, reading Reading) *Scope {
	s := &Scope{
		point: point, Book: b, Claim: claim, Reading: reading,
		coordinates: map[string]*ast.Expr{}, values: map[string]*ast.Expr{}, placed: map[string]*ast.Expr{}, implicit: map[string]bool{},
	}
	s.steady = claim.Given != nil && slices.ContainsFunc(ast.Conjuncts(claim.Given), func(e *ast.Expr) bool { return e.IsWord("equilibrium") })
	for _, p := range slices.Concat(b.Model.Parameters, b.Symbols) {
		if claim.WithValues && p.Value != nil {
			s.values[p.Name] = p.Value
		}
	}
	for _, name := range claim.Fresh {
		s.variable(decide.Variable{Name: name})
	}
	s.jacobians = map[string]decide.Matrix{}
	s.findReductions()
	for _, c := range point.Coordinates {
		s.coordinates[c.Name] = s.expand(c.Expr)
	}
	s.completePoint()
	for _, c := range b.totals {
		if start := c.Start(b.Model); s.fixes(c.Sum) && !s.pointUses(c.Name) {
			s.values[c.Name] = c.Sum
		} else if claim.WithValues && start != nil {
			s.values[c.Name] = s.startOf(start)
		}
	}
	for _, c := range s.point.Coordinates {
		s.implicit[c.Name] = s.reaches(c.Name, c.Name, map[string]bool{})
	}
	return s
}

// startOf writes out an expression in initial values.
func (s *Scope) startOf(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(s.inline(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpInitial && s.Model.HasInitialValues() {
			return ast.Int(0)
		}
		return node
	})
}

// Gives reports whether the point gives a compartment.
func (s *Scope) Gives(compartment string) bool { return s.coordinates[compartment] != nil }

// fixes reports whether the point gives every compartment of a sum.
func (s *Scope) fixes(sum *ast.Expr) bool { return len(s.missing(sum)) == 0 }

// missing returns the compartments of a sum that the point does not give.
func (s *Scope) missing(sum *ast.Expr) []string { return slices.DeleteFunc(ast.Names(sum), s.Gives) }

// completePoint gives the point each compartment that it leaves to a conserved total.
func (s *Scope) completePoint() {
	if s.point.ByOrder {
		s.caution("the values of the point are taken for " + strings.Join(s.Model.CompartmentNames()[:len(s.point.Coordinates)], ", "))
	}
	for more := len(s.coordinates) > 0; more; {
		more = false
		for _, c := range s.sums {
			missing := s.missing(c.sum)
			if len(missing) != 1 || len(ast.Names(c.sum)) == 1 || s.pointUses(missing[0]) {
				continue
			}
			i, _ := s.Structure.Index(missing[0])
			last := ast.Definition{Name: missing[0], Expr: s.solveFor(c, i)}
			s.point.Coordinates = append(slices.Clip(s.point.Coordinates), last)
			s.coordinates[last.Name], more = s.inline(last.Expr), true
			s.Completed = append(s.Completed, last)
		}
	}
}

// solveFor returns a compartment as what the others of a sum leave of its total.
func (s *Scope) solveFor(c sum, member int) *ast.Expr {
	rest := c.total
	for i, weight := range c.weights {
		if i != member {
			rest = ast.Sub(rest, ast.Mul(ast.Number(weight), ast.Name(s.Model.Compartments[i].Name)))
		}
	}
	return ast.Div(rest, ast.Number(c.weights[member]))
}

func (s *Scope) pointUses(name string) bool {
	for _, e := range s.coordinates {
		if s.Mentions(e, name) {
			return true
		}
	}
	return false
}

func (s *Scope) reaches(from, to string, seen map[string]bool) bool {
	e := cmp.Or(s.coordinates[from], s.values[from])
	if e == nil || seen[from] || s.implicit[from] {
		return false
	}
	seen[from] = true
	return slices.ContainsFunc(ast.Names(e), func(name string) bool { return name == to || s.reaches(name, to, seen) })
}

// Spell returns an expression or a condition of the claim in free variables alone.
// A comparison with a side that is not real is false. Only equations that stand alone are left undefined there.
func (s *Scope) Spell(e *ast.Expr) *ast.Expr { return onlyReal(s.place(s.expand(e)), true) }

func onlyReal(e *ast.Expr, alone bool) *ast.Expr {
	switch op := e.Op(); {
	case op == ast.OpAnd || op == ast.OpOr || op == ast.OpNot || op == ast.OpIff:
		args := make([]*ast.Expr, len(e.Args()))
		for i, arg := range e.Args() {
			args[i] = onlyReal(arg, alone && op == ast.OpAnd)
		}
		return ast.New(op, args...)
	case op.IsComparison() && (op != ast.OpEq || !alone) && decide.MayBeUnreal(e):
		return decide.Real(e)
	}
	return e
}

// asideEffort bounds the work on a question that only chooses how to spell something.
const asideEffort = 100 * budget.Millisecond

// proves reports whether a condition, spelled out, is quickly shown for all values in their ranges.
func (s *Scope) proves(goal *ast.Expr) (proved bool) {
	_ = s.Meter.Try(min(asideEffort, s.Meter.Left()/2), func() {
		proved = decide.Decide(s.Meter, decide.Problem{Variables: s.variables(), Given: ast.And(), Goal: goal}).Holds()
	})
	return proved
}

// place puts in the point and the values.
func (s *Scope) place(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		s.Meter.Spend(100)
		switch node.Op() {
		case ast.OpName:
			return s.placeName(node)
		case ast.OpTime:
			return s.variable(decide.Variable{Name: "t", Range: field.NonNegative.Range(), Whole: s.Model.Discrete})
		case ast.OpInitial:
			return s.variable(decide.Variable{Name: node.String(), Range: s.rangeOf(node.Name())})
		case ast.OpDelay:
			return s.placeDelay(node)
		default:
			return node
		}
	})
}

func (s *Scope) placeName(node *ast.Expr) *ast.Expr {
	name := node.Name()
	value := cmp.Or(s.coordinates[name], s.values[name])
	if value == nil || s.implicit[name] {
		return node
	}
	if s.placed[name] == nil {
		s.placed[name] = s.place(value)
	}
	return s.placed[name]
}

// placeDelay takes an earlier value from the point if that says it, and else for a free variable.
func (s *Scope) placeDelay(node *ast.Expr) *ast.Expr {
	now := s.placeName(ast.Name(node.Name()))
	switch {
	case s.steady:
		return now
	case !slices.ContainsFunc(ast.Names(now), func(name string) bool { _, is := s.Structure.Index(name); return is }):
		return ast.Substitute(now, map[string]*ast.Expr{"t": ast.Sub(ast.Name("t"), node.Arg(0))})
	}
	return s.variable(decide.Variable{Name: node.String(), Range: s.rangeOf(node.Name()), State: true})
}

func (s *Scope) rangeOf(compartment string) ast.Range {
	i, _ := s.Structure.Index(compartment)
	return s.Model.Compartments[i].Range
}

func (s *Scope) variable(v decide.Variable) *ast.Expr {
	if !slices.ContainsFunc(s.extra, func(other decide.Variable) bool { return other.Name == v.Name }) {
		s.extra = append(s.extra, v)
	}
	return ast.Name(v.Name)
}

func (s *Scope) fail(format string, args ...any) *ast.Expr {
	s.Err = cmp.Or(s.Err, fmt.Errorf(format, args...))
	return ast.Int(0)
}

func (s *Scope) caution(text string) {
	if !slices.Contains(s.Cautions, text) {
		s.Cautions = append(s.Cautions, text)
	}
}

// Problem asks whether goal holds in the claim's context, wherever the other conditions divide
// by no zero. All of them must have been spelled out.
func (s *Scope) Problem(goal *ast.Expr, others ...*ast.Expr) decide.Problem {
	var given []*ast.Expr
	if s.Claim.Given != nil {
		given = append(given, s.Spell(s.Claim.Given))
	}
	for _, assumption := range slices.Concat(s.Model.Assumptions, s.Assumptions) {
		if !s.constrainsPoint(assumption) {
			given = append(given, s.Spell(assumption))
		}
	}
	for _, c := range s.point.Coordinates {
		if s.implicit[c.Name] {
			given = append(given, Equals(ast.Name(c.Name), s.place(s.coordinates[c.Name])))
		}
	}
	var defined []*ast.Expr
	for _, other := range others {
		defined = append(defined, decide.Real(other))
	}
	for _, e := range s.defined {
		if e = s.place(s.inline(e)); !decide.IsEquations(goal) && decide.MayBeUnreal(e) {
			e = decide.Real(Equals(e, e))
		}
		defined = append(defined, e)
	}
	if s.links != nil {
		links := s.place(s.links)
		if !decide.Decide(s.Meter, decide.Problem{Variables: s.variables(), Given: ast.And(), Goal: links}).Holds() {
			s.fail("%w", errNoFormula)
		}
		s.links = nil
	}
	for _, e := range s.conditions {
		given = append(given, s.place(e))
	}
	used := ast.Names(ast.New(ast.OpList, slices.Concat(given, defined, []*ast.Expr{goal})...))
	for _, c := range s.sums {
		// Without a free member, the total would only say that the point is feasible.
		if (c.isDefined || s.OnTotals || len(s.stated.removed) > 0) && slices.ContainsFunc(s.missing(c.sum), func(name string) bool { return slices.Contains(used, name) }) {
			given = append(given, s.place(Equals(c.total, c.sum)))
			if s.OnTotals && !c.isDefined {
				s.caution("this is for states with " + Equals(c.sum, c.total).String())
			}
		}
	}
	given = append(given, s.startingTotals(used)...)
	return decide.Problem{Variables: s.variables(), Given: ast.And(given...), Goal: goal, Defined: defined, Discrete: s.Model.Discrete}
}

// startingTotals returns, spelled out, that each conserved sum is what it was at the start, if the
// claim speaks of both.
func (s *Scope) startingTotals(used []string) []*ast.Expr {
	written := slices.DeleteFunc([]*ast.Expr{s.Claim.Statement, s.Claim.Given}, func(e *ast.Expr) bool { return e == nil })
	for _, c := range s.point.Coordinates {
		written = append(written, c.Expr)
	}
	var ties []*ast.Expr
	for _, c := range s.conservedSums() {
		starts, speaks := map[string]*ast.Expr{}, false
		for _, name := range ast.Names(c.sum) {
			starts[name] = ast.Named(ast.OpInitial, name)
		}
		ast.Walk(ast.New(ast.OpList, written...), func(e *ast.Expr) bool {
			speaks = speaks || e.Op() == ast.OpInitial && starts[e.Name()] != nil
			return !speaks
		})
		start := s.startOf(ast.Substitute(c.sum, starts))
		switch {
		case !speaks:
		case c.isDefined && s.values[c.total.Name()] == nil:
			ties = append(ties, s.place(Equals(c.total, start)))
		case slices.ContainsFunc(s.missing(c.sum), func(name string) bool { return slices.Contains(used, name) }):
			ties = append(ties, s.place(Equals(c.sum, start)))
		}
	}
	return ties
}

// FixedTotals returns the equations of the named totals whose compartments the point gives, which it may break.
func (s *Scope) FixedTotals() []*ast.Expr {
	var equations []*ast.Expr
	for _, c := range s.sums {
		if s.fixes(c.sum) {
			equations = append(equations, Equals(c.sum, c.total))
		}
	}
	return equations
}

// constrainsPoint reports whether an assumption is part of what feasible means at the point.
func (s *Scope) constrainsPoint(assumption *ast.Expr) bool {
	return slices.ContainsFunc(ast.Names(s.inline(assumption)), s.Gives)
}

func (s *Scope) variables() []decide.Variable {
	var all []decide.Variable
	for _, p := range slices.Concat(s.Model.Parameters, s.Symbols) {
		all = append(all, decide.Variable{Name: p.Name, Range: p.Range, Usual: s.usual(p.Value)})
	}
	for _, c := range s.totals {
		all = append(all, decide.Variable{Name: c.Name, Range: s.totalRange(c), Dependent: true})
	}
	for _, c := range s.Model.Compartments {
		v := decide.Variable{Name: c.Name, Range: c.Range, State: true}
		if s.implicit[c.Name] {
			v.Range = ast.Range{}
		}
		all = append(all, v)
	}
	return append(all, s.extra...)
}

func (s *Scope) usual(value *ast.Expr) float64 {
	if value == nil {
		return 0
	}
	x, err := interval.Eval(s.Meter, value, nil, 64)
	if err != nil {
		return 0
	}
	usual, _ := x.Mid().Float64()
	return usual
}

func (s *Scope) totalRange(c structure.Conserved) ast.Range {
	if !c.Positive() || slices.ContainsFunc(ast.Names(c.Sum), func(name string) bool { return field.SignsIn(s.rangeOf(name))&field.Negative != 0 }) {
		return ast.Range{}
	}
	return ast.Range{Lo: new(big.Rat), LoOpen: true}
}

// Totals returns the named sums whose compartments the point gives in terms of the total, so that
// they might add up to something else.
func (s *Scope) Totals() []structure.Conserved {
	return slices.DeleteFunc(slices.Clone(s.totals), func(c structure.Conserved) bool { return !s.fixes(c.Sum) || !s.pointUses(c.Name) })
}

// RealConditions returns, as they were written, the conditions under which e and the point are real.
func (s *Scope) RealConditions(e *ast.Expr) []*ast.Expr {
	var conditions []*ast.Expr
	seen := map[string]bool{}
	var visit func(*ast.Expr) bool
	follow := func(name string) {
		if seen[name] {
			return
		}
		seen[name] = true
		if i := slices.IndexFunc(s.point.Coordinates, func(c ast.Definition) bool { return c.Name == name }); i >= 0 {
			ast.Walk(s.point.Coordinates[i].Expr, visit)
		} else if s.bodies[name] != nil {
			ast.Walk(s.bodies[name], visit)
		}
	}
	visit = func(node *ast.Expr) bool {
		if c := operator.RealWhere(node); c != nil && !slices.ContainsFunc(conditions, func(other *ast.Expr) bool { return ast.Equal(c, other) }) {
			conditions = append(conditions, c)
		}
		if node.Op() == ast.OpName {
			follow(node.Name())
		} else if node.Op() == ast.OpWord || node.Op() == ast.OpRate {
			for _, c := range s.point.Coordinates {
				follow(c.Name)
			}
		}
		return true
	}
	if IsList(e, "eigenvalues") { // these may be complex
		e = e.Arg(0)
	}
	ast.Walk(e, visit)
	return conditions
}
