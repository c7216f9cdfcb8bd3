package ast

import "slices"

// A Model is a system of compartments with all its names resolved: every
// OpName in it is one of its compartments, parameters or definitions.
// Treat it as read-only.
type Model struct {
	Files []string // the files that it was read from

	// Discrete says that each Rate is the next value, X(t+1), and no derivative.
	Discrete bool

	Compartments []Compartment // in order of first appearance
	Parameters   []Parameter   // in order of first appearance
	Definitions  []Definition  // each after those that it uses
	Flows        []Flow        // as written; they are already part of the rates
	Events       []Event

	// Assumptions are the assumed conditions that no Range can hold, such as beta > gamma.
	Assumptions []*Expr

	Infected   []string // the stated infected compartments, if any
	Infections []*Expr  // the stated new-infection terms, if any
}

// A Compartment is a state variable.
type Compartment struct {
	Name    string
	Rate    *Expr
	Initial *Expr // free of compartments and t; nil if none was given
	Range   Range
	Pos     Pos // of its equation or first flow
}

// A Parameter is a constant that stays a symbol in formulas.
type Parameter struct {
	Name  string
	Value *Expr // free of names; nil if none was given
	Range Range
	Pos   Pos // of its value, or else of its first use
}

// A Definition names an expression.
type Definition struct {
	Name string
	Expr *Expr
	Pos  Pos
}

// A Flow moves Rate from one compartment to another. From or To is "" for the outside.
type Flow struct {
	From, To string
	Rate     *Expr
	Pos      Pos
}

// An Event changes compartments or parameters. Exactly one of When and Every is set.
type Event struct {
	When  *Expr // fires each time this condition turns true
	Every *Expr // fires at each positive multiple of this constant
	// Changes are made at once: each value is computed from the state before the event.
	Changes []Change
	Pos     Pos
}

// A Change gives a compartment or parameter a new value.
type Change struct {
	Name  string
	Value *Expr
}

// CompartmentNames returns the names of the compartments, in their order.
func (m *Model) CompartmentNames() []string {
	names := make([]string, len(m.Compartments))
	for i, c := range m.Compartments {
		names[i] = c.Name
	}
	return names
}

// CompartmentIndex returns the index of the named compartment, or -1.
func (m *Model) CompartmentIndex(name string) int {
	return slices.IndexFunc(m.Compartments, func(c Compartment) bool { return c.Name == name })
}

// ParameterIndex returns the index of the named parameter, or -1.
func (m *Model) ParameterIndex(name string) int {
	return slices.IndexFunc(m.Parameters, func(p Parameter) bool { return p.Name == name })
}

// HasInitialValues reports whether the model gives any initial value. Those that it leaves out are then 0.
func (m *Model) HasInitialValues() bool {
	return slices.ContainsFunc(m.Compartments, func(c Compartment) bool { return c.Initial != nil })
}

// Inliner returns a function that writes out the model's definitions and
// initial values in an expression. A missing initial value stays an OpInitial.
// The results share their parts, so they stay as small as the model.
func (m *Model) Inliner() func(*Expr) *Expr {
	// Both maps are keyed by how a reference prints: "force" or "S(0)".
	bodies := make(map[string]*Expr, len(m.Definitions))
	for _, d := range m.Definitions {
		bodies[d.Name] = d.Expr
	}
	for _, c := range m.Compartments {
		if c.Initial != nil {
			bodies[c.Name+"(0)"] = c.Initial
		}
	}
	inlined := map[string]*Expr{}
	var inline func(*Expr) *Expr
	inline = func(e *Expr) *Expr {
		return Rewrite(e, func(node *Expr) *Expr {
			if node.op != OpName && node.op != OpInitial {
				return node
			}
			key := node.String()
			body, ok := bodies[key]
			if !ok {
				return node
			}
			if inlined[key] == nil {
				inlined[key] = inline(body)
			}
			return inlined[key]
		})
	}
	return inline
}
