package sbml

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/source"
)

// A writer builds the SBML for one model. Each compartment becomes a species
// that is counted by amount, in one SBML compartment of size 1.
type writer struct {
	model     *ast.Model
	ids       map[string]string // by name
	names     namer
	container string // the id of the one SBML compartment
	species   map[string]bool
	jumps     map[string]bool           // what events change
	inline    func(*ast.Expr) *ast.Expr // writes out the model's definitions
	starts    map[string]string         // the parameters that hold initial values, by compartment

	// The lists to which any formula may add.
	annotation, parameters, assignments, rules *element

	terms   int                // written so far, against maxTerms
	problem *source.Diagnostic // the first error
}

// Write returns m as SBML Level 3 Version 2, under the given title. The
// statements, which state assumptions and infections, go into an annotation.
func Write(m *ast.Model, title string, statements []string) (string, *source.Diagnostic) {
	if m.Discrete {
		return "",
			source.Errorf(m.Compartments[0].Pos,
				"SBML has no difference equations, so a model in discrete time cannot be written in it")
	}
	w := newWriter(m)
	species := w.listOfSpecies()
	w.addParameters()
	for _, d := range m.Definitions {
		w.parameters.add(w.named("parameter", d.Name, "constant", "false"))
		w.rules.add(tag("assignmentRule", "variable", w.ids[d.Name]).add(w.math(d.Expr, d.Pos)))
	}
	w.addRateRules()
	reactions, events := w.listOfReactions(), w.listOfEvents()
	if w.problem != nil {
		return "", w.problem
	}
	for _, statement := range statements {
		w.annotation.add(tag("statement").withText(strings.TrimSpace(statement)))
	}
	container := tag("compartment", "id", w.container, "spatialDimensions", "3", "size", "1", "constant", "true")
	model := tag("model", "id", w.names.fresh(asID(title)), "name", oneLine(title)).add(
		tag("annotation").add(w.annotation),
		tag("listOfCompartments").add(container),
		species.unlessEmpty(), w.parameters.unlessEmpty(), w.assignments.unlessEmpty(), w.rules.unlessEmpty(),
		reactions.unlessEmpty(), events.unlessEmpty())
	var b strings.Builder
	b.WriteString(strings.TrimSpace(xml.Header))
	tag("sbml", "xmlns", coreNamespace, "level", "3", "version", "2").add(model).print(&b, "\n")
	return b.String() + "\n", nil
}

// newWriter gives each name of m its id. The names that are ids already get theirs first, so that they keep them.
func newWriter(m *ast.Model) *writer {
	w := &writer{
		model: m, ids: map[string]string{}, names: newNamer(), inline: m.Inliner(),
		species: map[string]bool{}, jumps: map[string]bool{}, starts: map[string]string{},
		parameters: tag("listOfParameters"), assignments: tag("listOfInitialAssignments"), rules: tag("listOfRules"),
	}
	var names []string
	for _, c := range m.Compartments {
		names, w.species[c.Name] = append(names, c.Name), true
	}
	for _, p := range m.Parameters {
		names = append(names, p.Name)
	}
	for _, d := range m.Definitions {
		names = append(names, d.Name)
	}
	for _, e := range m.Events {
		for _, c := range e.Changes {
			w.jumps[c.Name] = true
		}
	}
	for _, name := range names {
		if isID(name) {
			w.ids[name] = w.names.fresh(name)
		}
	}
	w.container = w.names.fresh("population")
	w.annotation = tag("model", "xmlns", epicNamespace, "container", w.container)
	for _, name := range names {
		if !isID(name) {
			w.ids[name] = w.names.fresh(asID(name))
			w.annotation.add(tag("name", "id", w.ids[name]).withText(name))
		}
	}
	return w
}

// asID respells a name in ASCII: S[2] as S_2, and βH as betaH.
func asID(name string) string {
	greek := strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho " +
		"sigma sigma tau upsilon phi chi psi omega")
	var id strings.Builder
	for _, c := range strings.TrimSuffix(name, "]") {
		switch {
		case isIDPart(c):
			id.WriteRune(c)
		case 'α' <= c && c <= 'ω':
			id.WriteString(greek[c-'α'])
		case 'Α' <= c && c <= 'Ω':
			id.WriteString(strings.ToUpper(greek[c-'Α'][:1]) + greek[c-'Α'][1:])
		case '₀' <= c && c <= '₉':
			id.WriteRune(c - '₀' + '0')
		default:
			id.WriteByte('_')
		}
	}
	if !isID(id.String()) {
		return "_" + id.String()
	}
	return id.String()
}

// named returns the element that declares a name of the model.
func (w *writer) named(kind, name string, attrs ...string) *element {
	return tag(kind, append([]string{"id", w.ids[name], "name", name}, attrs...)...)
}

// value returns the attribute for a plain number, and gives any other value an initial assignment.
func (w *writer) value(name string, e *ast.Expr, pos ast.Pos) string {
	if e == nil {
		return ""
	}
	if text, ok := w.decimal(e, pos); ok {
		return text
	}
	// An initial assignment sees each species at its initial value.
	e = ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpInitial {
			return ast.Name(node.Name())
		}
		return node
	})
	w.assignments.add(tag("initialAssignment", "symbol", w.ids[name]).add(w.math(e, pos)))
	return ""
}

func (w *writer) listOfSpecies() *element {
	list := tag("listOfSpecies")
	for _, c := range w.model.Compartments {
		amount := w.value(c.Name, c.Initial, c.Pos)
		list.add(w.named("species", c.Name, "compartment", w.container, "initialAmount", amount,
			"hasOnlySubstanceUnits", "true", "boundaryCondition", "false", "constant", "false"))
	}
	return list
}

func (w *writer) addParameters() {
	for _, p := range w.model.Parameters {
		w.parameters.add(w.named("parameter", p.Name,
			"value", w.value(p.Name, p.Value, p.Pos), "constant", strconv.FormatBool(!w.jumps[p.Name])))
	}
}

// start returns the id of a constant that holds the initial value of a compartment.
func (w *writer) start(name string) string {
	if w.starts[name] == "" {
		id := w.names.fresh(w.ids[name] + "_0")
		w.starts[name] = id
		w.parameters.add(tag("parameter", "id", id, "name", name+"(0)", "constant", "true"))
		w.assignments.add(tag("initialAssignment", "symbol", id).add(inMath(identifier(w.ids[name]))))
	}
	return w.starts[name]
}

// addRateRules writes the equations of the compartments that have no flows.
func (w *writer) addRateRules() {
	flowing := map[string]bool{}
	for _, f := range w.model.Flows {
		flowing[f.From], flowing[f.To] = true, true
	}
	for _, c := range w.model.Compartments {
		if !flowing[c.Name] {
			w.rules.add(tag("rateRule", "variable", w.ids[c.Name]).add(w.math(c.Rate, c.Pos)))
		}
	}
}

// listOfReactions writes each flow as a reaction with at most one reactant and one product.
func (w *writer) listOfReactions() *element {
	list := tag("listOfReactions")
	side := func(kind, name string) *element {
		if name == "" {
			return nil
		}
		reference := tag("speciesReference", "species", w.ids[name], "stoichiometry", "1", "constant", "true")
		return tag(kind).add(reference)
	}
	for _, f := range w.model.Flows {
		id := w.ids[f.From] + "_to_" + w.ids[f.To]
		if f.From == "" {
			id = "into_" + w.ids[f.To]
		} else if f.To == "" {
			id = "out_of_" + w.ids[f.From]
		}
		list.add(tag("reaction", "id", w.names.fresh(id), "reversible", "false").add(
			side("listOfReactants", f.From), side("listOfProducts", f.To), w.modifiers(f),
			tag("kineticLaw").add(w.math(f.Rate, f.Pos))))
	}
	return list
}

// modifiers lists the other species in the rate of a flow, as SBML demands.
func (w *writer) modifiers(f ast.Flow) *element {
	var names []string
	ast.Walk(f.Rate, func(e *ast.Expr) bool {
		name := e.Name()
		isSpecies := e.Op() != ast.OpInitial && w.species[name]
		if isSpecies && name != f.From && name != f.To {
			names = append(names, name)
		}
		return true
	})
	slices.Sort(names)
	list := tag("listOfModifiers")
	for _, name := range slices.Compact(names) {
		list.add(tag("modifierSpeciesReference", "species", w.ids[name]))
	}
	return list.unlessEmpty()
}

// fail keeps the first error.
func (w *writer) fail(pos ast.Pos, format string, args ...any) {
	if w.problem == nil {
		w.problem = source.Errorf(pos, format, args...)
	}
}
