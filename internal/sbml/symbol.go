package sbml

import (
	"math/big"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// This file gives each identifier of the file a symbol, and each symbol a name that the model language can read.

// A symbol is a quantity with a name: a compartment's size, a species, a
// parameter, a stoichiometry or the rate of a reaction.
type symbol struct {
	name    string // in the translation
	label   string // what the file calls it in words
	element *element

	// What the file declares.
	constant bool
	boundary bool     // a species that reactions leave alone
	volume   *symbol  // for a concentration, the size that its amount is divided by
	optional bool     // written only where something uses it
	assigned *element // its initial assignment or assignment rule
	rateRule *element

	// Its formulas, each nil if it has none.
	start *ast.Expr // its value at t = 0
	rule  *ast.Expr // its value at all times
	rate  *ast.Expr // its derivative

	// What changes it.
	reacts      bool // reactions do
	flows       []*flow
	setByEvent  bool
	setBy       big.Int // bit i is set if event i does
	amount      *symbol // for a concentration in a changing volume, what is tracked instead
	keptAsState bool    // only events change it, but it needs an initial value or a past, which a parameter lacks

	dependence memo[*dependence]
	initial    memo[*ast.Expr] // its rule at t = 0
	derivative memo[*ast.Expr] // the value of rateOf
}

// A memo holds a result that may depend on others like it, and notices a cycle.
type memo[T any] struct {
	value         T
	started, done bool
}

// get returns the value, computing it on the first call. It is not ok if that computation is still under way.
func (m *memo[T]) get(compute func() T) (value T, ok bool) {
	if !m.started {
		m.started = true
		m.value = compute()
		m.done = true
	}
	return m.value, m.done
}

// ref returns the name of s as an expression.
func (s *symbol) ref() *ast.Expr { return ast.Name(s.name) }

// is reports whether s was declared by an element of the given name.
func (s *symbol) is(kind string) bool { return s.element.name == kind }

// isState reports whether s becomes a compartment of the model language.
func (s *symbol) isState() bool { return s.rate != nil || s.reacts || s.keptAsState }

// A namer hands out names that differ from each other.
type namer struct {
	taken map[string]bool
	tried map[string]int // how many numbers have been put after each wanted name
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
	isForeign := func(c rune) bool { return !isIDPart(c) }
	return text != "" && !isDigit(rune(text[0])) && !strings.ContainsFunc(text, isForeign)
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func isIDPart(c rune) bool {
	isLower, isUpper := 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z'
	isLetter := isLower || isUpper
	return c == '_' || isDigit(c) || isLetter
}

// newSymbol adds a symbol that has no global identifier, under a name like wanted.
func (r *reader) newSymbol(e *element, wanted string) *symbol {
	const roomForNumber = 10 // which fresh may put after it
	wanted = wanted[:min(len(wanted), grammar.MaxName-roomForNumber)]
	if !grammar.IsName(wanted) {
		wanted += "_"
	}
	return r.addSymbol(e, r.names.fresh(wanted))
}

// addSymbol adds a symbol under a name that is known to be free.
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
		s.constant = r.flag(e, "constant", false)
		isMereLabel := !r.level3 && s.is("speciesReference") // only Level 3 makes a stoichiometry a quantity
		s.optional = s.is("reaction") || isMereLabel || id == container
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

// lookUp returns the symbol that an attribute of e refers to, or nil after an error. kind is the element that must
// have declared it, or "" for any but a reaction.
func (r *reader) lookUp(e *element, attribute, kind string) *symbol {
	s := r.byID[e.attr(attribute)]
	isQuantity := s != nil && !s.is("reaction")
	if isQuantity && (kind == "" || s.is(kind)) {
		return s
	}
	if kind == "" {
		kind = "species, compartment or parameter"
	}
	r.fail(e, "%s=%q names no %s of this model", attribute, e.attr(attribute), kind)
	return nil
}

// placeSpecies notes whether s stands for a concentration. It does unless it has only substance units or its
// compartment has no dimensions.
func (r *reader) placeSpecies(s *symbol) {
	s.boundary = r.flag(s.element, "boundaryCondition", false)
	amountOnly := r.flag(s.element, "hasOnlySubstanceUnits", false)
	home := r.lookUp(s.element, "compartment", "compartment")
	if home == nil || amountOnly {
		return
	}
	dimensions, err := strconv.ParseFloat(home.element.attr("spatialDimensions"), 64)
	if err != nil || dimensions != 0 {
		s.volume = home
	}
}
