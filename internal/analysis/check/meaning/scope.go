package meaning

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/derivation"
	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
)

// A Reading chooses among the meanings that the language allows a word.
type Reading struct {
	Hosts Hosts
	// Flipped takes charpoly(z) for det(J - z*I).
	Flipped bool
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

	point       derivation.Point
	coordinates map[string]*ast.Expr // written out, but still in terms of each other
	values      map[string]*ast.Expr // of parameters and totals
	placed      map[string]*ast.Expr
	implicit    map[string]bool // the coordinates that depend on themselves
	extra       []decide.Variable
	conditions  []*ast.Expr
	links       *ast.Expr // what must hold for the conditions to pin R0 down
	defined     []*ast.Expr
	jacobian    decide.Matrix
	steady      bool // whether delayed values equal present ones
}

// Scope returns the context of a claim.
func (b *Book) Scope(claim derivation.Claim, reading Reading) *Scope {
	return b.ScopeAt(b.Point(claim.At), claim, reading)
}

// ScopeAt is Scope with another point in place of the claim's.
func (b *Book) ScopeAt(point derivation.Point, claim derivation.Claim, reading Reading) *Scope {
	s := &Scope{
		point: point, Book: b, Claim: claim, Reading: reading,
		coordinates: map[string]*ast.Expr{}, values: map[string]*ast.Expr{}, placed: map[string]*ast.Expr{}, implicit: map[string]bool{},
	}
	s.steady = claim.Given != nil && slices.ContainsFunc(ast.Conjuncts(claim.Given), func(e *ast.Expr) bool { return decide.IsWord(e, "equilibrium") })
	for _, p := range slices.Concat(b.Model.Parameters, b.Symbols) {
		if claim.WithValues && p.Value != nil {
			s.values[p.Name] = p.Value
		}
	}
	for _, c := range point.Coordinates {
		s.coordinates[c.Name] = s.expand(c.Expr)
	}
	for _, c := range b.totals {
		if start := c.Start(b.Model); s.fixes(c) && !s.pointUses(c.Name) {
			s.values[c.Name] = c.Sum
		} else if claim.WithValues && start != nil {
			s.values[c.Name] = s.startOf(start)
		}
	}
	for _, c := range point.Coordinates {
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
func (s *Scope) fixes(c structure.Conserved) bool {
	return !slices.ContainsFunc(ast.Names(c.Sum), func(name string) bool { return !s.Gives(name) })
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
func (s *Scope) Spell(e *ast.Expr) *ast.Expr { return s.place(s.expand(e)) }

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

// Problem asks whether goal holds in the claim's context, wherever the other expressions are
// defined too. All of them must have been spelled out.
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
	defined := slices.Clone(others)
	for _, e := range s.defined {
		defined = append(defined, s.place(s.inline(e)))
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
	for _, c := range s.totals {
		isUsed := func(name string) bool { return slices.Contains(used, name) }
		if !s.fixes(c) && (isUsed(c.Name) || slices.ContainsFunc(ast.Names(c.Sum), isUsed)) {
			given = append(given, s.place(Equals(ast.Name(c.Name), c.Sum)))
		}
	}
	return decide.Problem{Variables: s.variables(), Given: ast.And(given...), Goal: goal, Defined: defined, Discrete: s.Model.Discrete}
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
	return slices.DeleteFunc(slices.Clone(s.totals), func(c structure.Conserved) bool { return !s.fixes(c) || !s.pointUses(c.Name) })
}
