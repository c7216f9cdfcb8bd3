package sbml

import (
	"math/big"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// A symbol is a quantity with a name: a compartment's size, a species, a
// parameter, a stoichiometry or the rate of a reaction.
type symbol struct {
	name    string // in the translation
	label   string // what the file calls it in words
	element *element

	fixed    bool     // declared constant
	boundary bool     // a species that reactions leave alone
	volume   *symbol  // for a concentration, the size that its amount is divided by
	amount   *symbol  // for a concentration in a changing volume, what is tracked instead
	optional bool     // written only where something uses it
	assigned *element // its initial assignment or assignment rule
	rateRule *element

	start *ast.Expr // its value at t = 0, if given
	rule  *ast.Expr // its value at all times
	rate  *ast.Expr // its derivative

	reacts bool // reactions change it
	flows  []*flow
	jumps  bool    // events change it
	held   bool    // it is a state only because events lose its initial value
	setBy  big.Int // bit i is set if event i does

	influence memo[*influence]
	initial   memo[*ast.Expr] // its rule at t = 0
	slope     memo[*ast.Expr] // the value of rateOf
}

// A memo holds a result that may depend on others like it, and notices a cycle.
type memo[T any] struct {
	value         T
	started, done bool
}

func (m *memo[T]) get(compute func() T) (value T, ok bool) {
	if !m.started {
		m.started = true
		m.value = compute()
		m.done = true
	}
	return m.value, m.done
}

func (s *symbol) ref() *ast.Expr { return ast.Name(s.name) }

func (s *symbol) is(kind string) bool { return s.element.name == kind }

// isState reports whether s becomes a compartment of the model language.
func (s *symbol) isState() bool { return s.rate != nil || s.reacts || s.held }

// A namer hands out names that differ from each other.
type namer struct {
	taken map[string]bool
	tried map[string]int
}

func newNamer() namer { return namer{map[string]bool{}, map[string]int{}} }

// fresh returns wanted, with a number after it if it is taken.
func (n namer) fresh(wanted string) string {
	name := wanted
	for n.taken[name] {
		n.tried[wanted]++
		name = wanted + "_" + strconv.Itoa(n.tried[wanted]+1)
	}
	n.taken[name] = true
	return name
}

// isID reports whether text is an identifier of SBML.
func isID(text string) bool {
	return text != "" && !isDigit(rune(text[0])) && strings.IndexFunc(text, func(c rune) bool { return !isIDPart(c) }) < 0
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func isIDPart(c rune) bool {
	return c == '_' || isDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// newSymbol adds a symbol that has no global identifier, under a name like wanted.
func (r *reader) newSymbol(e *element, wanted string) *symbol {
	const roomForNumber = 10
	wanted = wanted[:min(len(wanted), grammar.MaxName-roomForNumber)]
	if !grammar.IsName(wanted) {
		wanted += "_"
	}
	return r.addSymbol(e, r.names.fresh(wanted))
}

func (r *reader) addSymbol(e *element, name string) *symbol {
	s := &symbol{name: name, element: e}
	if label := e.attr("name"); label != name {
		s.label = label
	}
	r.symbols = append(r.symbols, s)
	r.byName[name] = s
	return s
}

// identified returns the elements whose identifiers can stand in a formula.
func (r *reader) identified() []*element {
	found := r.model.child("listOfCompartments").all("compartment")
	found = append(found, r.model.child("listOfSpecies").all("species")...)
	found = append(found, r.model.child("listOfParameters").all("parameter")...)
	for _, reaction := range r.model.child("listOfReactions").all("reaction") {
		found = append(found, reaction)
		for _, side := range []string{"listOfReactants", "listOfProducts"} {
			for _, reference := range reaction.child(side).all("speciesReference") {
				if reference.attr("id") != "" {
					found = append(found, reference)
				}
			}
		}
	}
	return found
}

// id returns the identifier of e, which must have one.
func (r *reader) id(e *element) string {
	id := e.attr("id")
	if !isID(id) {
		r.fail(e, "this <%s> needs an id of letters, digits and _, not %q", e.name, id)
	}
	return id
}

// declare makes a symbol of each identifier, which keeps its spelling wherever it can.
func (r *reader) declare() {
	elements := r.identified()
	for _, e := range elements {
		r.names.taken[e.attr("id")] = true
	}
	original, container := r.originalNames(), r.annotation().attr("container")
	for _, e := range elements {
		var s *symbol
		id := r.id(e)
		switch name := original[id]; {
		case r.byID[id] != nil:
			r.fail(e, "the id %q is already used on line %d", id, r.byID[id].element.pos.Line)
			continue
		case name != "" && !r.names.taken[name]:
			s = r.addSymbol(e, r.names.fresh(name))
		case grammar.IsName(id):
			s = r.addSymbol(e, id)
		default:
			s = r.newSymbol(e, id)
			r.warn(e, "%s cannot be a name in a model, so it is called %s", id, s.name)
		}
		s.fixed = r.flag(e, "constant", false)
		s.optional = s.is("reaction") || !r.level3 && s.is("speciesReference") || id == container
		r.byID[id] = s
	}
	for _, s := range r.symbols {
		if s.is("species") {
			r.placeSpecies(s)
		}
	}
	for _, e := range r.model.child("listOfFunctionDefinitions").all("functionDefinition") {
		r.declareFunction(e)
	}
}

// lookUp returns the symbol that an attribute of e refers to, or nil after an error.
func (r *reader) lookUp(e *element, attribute, kind string) *symbol {
	s := r.byID[e.attr(attribute)]
	if s == nil || s.is("reaction") || kind != "" && !s.is(kind) {
		if kind == "" {
			kind = "species, compartment or parameter"
		}
		r.fail(e, "%s=%q names no %s of this model", attribute, e.attr(attribute), kind)
		return nil
	}
	return s
}

func (r *reader) placeSpecies(s *symbol) {
	s.boundary = r.flag(s.element, "boundaryCondition", false)
	amountOnly := r.flag(s.element, "hasOnlySubstanceUnits", false)
	home := r.lookUp(s.element, "compartment", "compartment")
	if home == nil || amountOnly {
		return
	}
	if dimensions, err := strconv.ParseFloat(home.element.attr("spatialDimensions"), 64); err != nil || dimensions != 0 {
		s.volume = home
	}
}
