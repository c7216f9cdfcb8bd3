package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// An Environment says what the names of one derivation stand for.
//
// A total is a definition such as N = S + I + R whose sum is conserved. It has two meanings. A claim
// takes it for a constant. The rates take it for the sum, since a Jacobian must differentiate it. So
// in the rates it goes by another name, and only that name has a body.
type Environment struct {
	Derivation *derivation.Derivation
	Model      *ast.Model
	Structure  *structure.Structure
	Meter      *budget.Meter

	totals  []structure.Conserved
	rates   []*ast.Expr          // These are the model's, with the totals renamed.
	bodies  map[string]*ast.Expr // These are of the definitions.
	inRates map[string]bool      // The rates hold these names, directly or through definitions.

	// These are worked out when they are first needed.
	inlined    map[string]*ast.Expr
	system     *exact.System
	r0         map[bool]*r0Formula     // The key says whether values are put in.
	withoutDef map[string]*Environment // The key is the definition that has become a parameter.
}

// NewEnvironment prepares a derivation.
func NewEnvironment(meter *budget.Meter, d *derivation.Derivation) *Environment {
	env := &Environment{
		Derivation: d, Model: d.Model, Structure: structure.Of(meter, d.Model), Meter: meter,
		bodies: map[string]*ast.Expr{}, inRates: map[string]bool{}, inlined: map[string]*ast.Expr{},
		r0: map[bool]*r0Formula{}, withoutDef: map[string]*Environment{},
	}
	for _, c := range env.Structure.Conserved {
		if env.Structure.Definitions[c.Name] != nil {
			env.totals = append(env.totals, c)
		}
	}
	partOfRates := func(e *ast.Expr) *ast.Expr {
		for _, name := range ast.Names(e) {
			env.inRates[name] = true
		}
		return env.totalsAsSums(e)
	}
	for _, c := range d.Model.Compartments {
		env.rates = append(env.rates, partOfRates(c.Rate))
	}
	// A definition uses only earlier ones, so going backwards finds all that the rates hold.
	for _, def := range slices.Backward(d.Model.Definitions) {
		switch {
		case env.isTotal(def.Name):
			env.bodies[nameAsSum(def.Name)] = partOfRates(def.Expr)
		case env.inRates[def.Name]:
			env.bodies[def.Name] = partOfRates(def.Expr)
		default:
			env.bodies[def.Name] = def.Expr
		}
	}
	return env
}

// nameAsSum returns the name of a total in the rates, which no user can write.
func nameAsSum(total string) string { return total + " in the rates" }

func (env *Environment) isTotal(name string) bool {
	return slices.ContainsFunc(env.totals, func(c structure.Conserved) bool { return c.Name == name })
}

// totalsAsSums renames each total in e, so that inline writes it out as its sum.
func (env *Environment) totalsAsSums(e *ast.Expr) *ast.Expr {
	names := map[string]*ast.Expr{}
	for _, c := range env.totals {
		names[c.Name] = ast.Name(nameAsSum(c.Name))
	}
	return ast.Substitute(e, names)
}

// nodeCost is charged for each node of an expression that is rewritten.
const nodeCost budget.Work = 100

// inline writes out the definitions and the initial values in e.
func (env *Environment) inline(e *ast.Expr) *ast.Expr { return env.inlineWith(e, "", env.inlined) }

// inlineExcept is inline, but leaves one name standing.
func (env *Environment) inlineExcept(e *ast.Expr, kept string) *ast.Expr {
	return env.inlineWith(e, kept, map[string]*ast.Expr{})
}

// inlineWith is inlineExcept with a memory of the definitions that are written out already.
func (env *Environment) inlineWith(e *ast.Expr, kept string, known map[string]*ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		env.Meter.Spend(nodeCost)
		name := node.Name()
		switch {
		case node.Op() == ast.OpInitial && env.Compartment(name).Initial != nil:
			return env.inlineWith(env.Compartment(name).Initial, kept, known)
		case node.Op() != ast.OpName || env.bodies[name] == nil:
			return node
		case name == kept || name == nameAsSum(kept):
			return ast.Name(kept)
		case known[name] == nil:
			known[name] = env.inlineWith(env.bodies[name], kept, known)
		}
		return known[name]
	})
}

// rate returns that of compartment i, written out. In discrete time it is the next value.
func (env *Environment) rate(i int) *ast.Expr { return env.inline(env.rates[i]) }

// atStart writes out an expression in initial values. If the model gives some, the others are 0.
func (env *Environment) atStart(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(env.inline(e), func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpInitial && env.Model.HasInitialValues() {
			return ast.Int(0)
		}
		return node
	})
}

// Compartment returns the one with a name, which must be that of a compartment.
func (env *Environment) Compartment(name string) ast.Compartment {
	return env.Model.Compartments[env.indexOf(name)]
}

func (env *Environment) indexOf(compartment string) int {
	i, _ := env.Structure.Index(compartment)
	return i
}

func (env *Environment) nameOf(i int) string { return env.Model.Compartments[i].Name }

// IsCompartment reports whether a name is that of a compartment.
func (env *Environment) IsCompartment(name string) bool {
	_, found := env.Structure.Index(name)
	return found
}

// Parameters returns those of the model, and then the symbols that only points and claims use.
func (env *Environment) Parameters() []ast.Parameter {
	return slices.Concat(env.Model.Parameters, env.Derivation.Symbols)
}

// Assumptions returns those of the model and those of the derivation.
func (env *Environment) Assumptions() []*ast.Expr {
	return slices.Concat(env.Model.Assumptions, env.Derivation.Assumptions)
}

// InRates reports whether the rates hold a name, directly or through definitions.
func (env *Environment) InRates(name string) bool { return env.inRates[name] }

// Mentions reports whether e, which may be nil, uses a name directly or through definitions.
func (env *Environment) Mentions(e *ast.Expr, name string) bool {
	return e != nil && slices.Contains(ast.Names(env.inline(e)), name)
}

// DependsOnState reports whether a condition or an expression may differ from one state or time to another.
func (env *Environment) DependsOnState(e *ast.Expr) (depends bool) {
	ast.Walk(e, func(node *ast.Expr) bool {
		switch op := node.Op(); {
		case node.IsWord("conserved") || node.IsWord("R0"):
			return false // These are about the whole model.
		case op == ast.OpName && env.bodies[node.Name()] != nil:
			depends = depends || env.DependsOnState(env.bodies[node.Name()])
		case op == ast.OpWord || op == ast.OpRate || op == ast.OpTime:
			depends = true
		case op != ast.OpInitial && env.IsCompartment(node.Name()):
			depends = true
		}
		return !depends
	})
	return depends
}

// ExactSystem returns the model with every parameter a symbol.
func (env *Environment) ExactSystem() *exact.System {
	if env.system == nil {
		env.system = exact.General(env.Meter, env.Structure)
	}
	return env.system
}

// withParameter returns the environment of the model in which a constant definition is a parameter.
// That has the value of the definition, and is positive if the definition is never negative.
func (env *Environment) withParameter(name string) *Environment {
	if env.withoutDef[name] != nil {
		return env.withoutDef[name]
	}
	body := env.inline(ast.Name(name))
	values := map[string]*ast.Expr{}
	for _, p := range env.Model.Parameters {
		if p.Value != nil {
			values[p.Name] = p.Value
		}
	}
	parameter := ast.Parameter{Name: name}
	if value := ast.Substitute(body, values); len(ast.Names(value)) == 0 && !ast.Has(value, ast.OpInitial) {
		parameter.Value = value
	}
	if env.Scope(derivation.Claim{}, Reading{}).variables.isAlways(ast.New(ast.OpGe, body, ast.Int(0))) {
		parameter.Range = field.Positive.Range()
	}
	d, m := *env.Derivation, *env.Model
	m.Parameters = append(slices.Clip(m.Parameters), parameter)
	isReplaced := func(def ast.Definition) bool { return def.Name == name }
	m.Definitions = slices.DeleteFunc(slices.Clone(m.Definitions), isReplaced)
	d.Model = &m
	env.withoutDef[name] = NewEnvironment(env.Meter, &d)
	return env.withoutDef[name]
}
