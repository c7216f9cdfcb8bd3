package field

import (
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A Kind says what a symbol stands for.
type Kind uint8

// The kinds of symbol.
const (
	Plain  Kind = iota // any value in its range
	Alias              // an abbreviation of Def
	Root               // the larger root of the quadratic Minimal, where that lies in its range
	Opaque             // Op applied to Args, or else whatever Expr says
)

// A Symbol describes a variable. It refers only to variables before it.
type Symbol struct {
	Kind  Kind
	Range ast.Range
	// Name is its name in formulas. With a Stem instead, it is numbered when first published.
	// With neither, Expr is written in its place.
	Name, Stem string
	Expr       *ast.Expr // what it stands for; nil to have that written from Def
	Varies     bool      // whether it depends on the state or on time
	Typical    float64   // a usual value, which decides between a - b and -(b - a); 0 if none

	Def     poly.Frac // of an Alias
	Minimal poly.Poly // of a Root, with a positive leading coefficient in the symbol itself
	Op      ast.Op    // of an Opaque symbol, or OpSqrt for a square root
	Args    []poly.Frac
}

// A Field holds symbols, and the ring in which their polynomials are computed. The methods for
// arithmetic, such as Plus, Times and Factor, are the ring's, and know nothing of what symbols stand for.
type Field struct {
	*poly.Ring

	// These are indexed by the variable.
	symbols  []*Symbol
	residues []uint64 // its value in fingerprints
	varSigns []Signs  // the signs in its range

	byName map[string]poly.Var
	byKey  map[string]poly.Var // symbols that stand for something, by what they stand for
	kinds  [Opaque + 1]bool    // whether there is a symbol of each

	// These remember the results of Expand, Sign and Write.
	expanded map[poly.Var]poly.Frac
	signs    map[string]Signs
	written  map[string]*ast.Expr

	glossary glossary
}

// New returns a field without symbols that charges m.
func New(m *budget.Meter) *Field {
	return &Field{
		Ring:     poly.NewRing(m),
		byName:   map[string]poly.Var{},
		byKey:    map[string]poly.Var{},
		expanded: map[poly.Var]poly.Frac{},
		signs:    map[string]Signs{},
		written:  map[string]*ast.Expr{},
		glossary: glossary{taken: map[string]bool{}, published: map[poly.Var]string{}},
	}
}

// Declare adds a symbol.
func (f *Field) Declare(s Symbol) poly.Var {
	v := poly.Var(len(f.symbols))
	f.symbols = append(f.symbols, &s)
	f.kinds[s.Kind] = true
	if s.Name != "" {
		f.byName[s.Name] = v
		f.Reserve(s.Name)
	}
	f.byName[placeholder(v)] = v
	f.residues = append(f.residues, f.residue(v))
	f.varSigns = append(f.varSigns, SignsIn(s.Range))
	return v
}

// placeholder is the name of a symbol that is not yet published. No user can write it.
func placeholder(v poly.Var) string { return "#" + strconv.Itoa(int(v)) }

// Symbol returns the description of v, which the caller must not change.
func (f *Field) Symbol(v poly.Var) *Symbol { return f.symbols[v] }

// Len returns the number of symbols.
func (f *Field) Len() int { return len(f.symbols) }

// Lookup finds a symbol by its name.
func (f *Field) Lookup(name string) (poly.Var, bool) {
	v, ok := f.byName[name]
	return v, ok
}

// Abbreviate returns a symbol for def, described by s. A symbol without a Name is shared with an
// earlier one for the same quotient.
func (f *Field) Abbreviate(def poly.Frac, s Symbol) poly.Var {
	key := "=" + def.Key()
	old, known := f.byKey[key]
	if known && s.Name == "" {
		return old
	}
	v := f.Rename(def, s)
	if !known {
		f.byKey[key] = v
	}
	return v
}

// Abbreviation finds the symbol that abbreviates exactly x.
func (f *Field) Abbreviation(x poly.Frac) (poly.Var, bool) {
	v, ok := f.byKey["="+x.Key()]
	return v, ok
}

// Varies reports whether x depends on the state or on time.
func (f *Field) Varies(x poly.Frac) bool {
	return slices.ContainsFunc(x.Vars(), f.IsVarying)
}

// IsVarying reports whether v depends on the state or on time.
func (f *Field) IsVarying(v poly.Var) bool { return f.symbols[v].Varies }

// isAnonymous reports whether s never gets a name, so that what it stands for is written in its place.
func (s *Symbol) isAnonymous() bool { return s.Name == "" && s.Stem == "" }

// Holds reports whether a symbol of the given kind stands in x, or in what its symbols stand for.
func (f *Field) Holds(x poly.Frac, kind Kind) bool {
	isOfKind := func(v poly.Var) bool { return f.symbols[v].Kind == kind }
	return f.kinds[kind] && slices.ContainsFunc(f.Closure(x.Vars()), isOfKind)
}

// Closure returns vars and all the variables that they refer to, in ascending order.
func (f *Field) Closure(vars []poly.Var) []poly.Var {
	seen := map[poly.Var]bool{}
	var all []poly.Var
	var visit func([]poly.Var)
	visit = func(vars []poly.Var) {
		for _, v := range vars {
			if seen[v] {
				continue
			}
			seen[v] = true
			all = append(all, v)
			s := f.symbols[v]
			visit(s.Def.Vars())
			visit(s.Minimal.Vars())
			for _, arg := range s.Args {
				visit(arg.Vars())
			}
		}
	}
	visit(vars)
	slices.Sort(all)
	return all
}

// Of returns v as a quotient.
func Of(v poly.Var) poly.Frac { return poly.Variable(v).Frac() }

// Int returns n as a quotient.
func Int(n int64) poly.Frac { return poly.Int(n).Frac() }

// AsVar returns the variable that x is, if it is one.
func AsVar(x poly.Frac) (poly.Var, bool) {
	if vars := x.Vars(); len(vars) == 1 && x.Equal(Of(vars[0])) {
		return vars[0], true
	}
	return 0, false
}

// Product returns the product of the factors with their multiplicities.
func (f *Field) Product(content *big.Int, factors []poly.Factor) poly.Poly {
	p := poly.Const(content)
	for _, factor := range factors {
		p = f.Mul(p, f.Pow(factor.Poly, factor.Exp))
	}
	return p
}

// Monomial returns the product of the powers.
func Monomial(powers []poly.Power) poly.Poly {
	return poly.FromTerms([]poly.Term{{Coef: big.NewInt(1), Powers: powers}})
}

// Rename is like Abbreviate, but always makes a new symbol, which Write does not use by itself.
func (f *Field) Rename(def poly.Frac, s Symbol) poly.Var {
	s.Kind, s.Def = Alias, def
	s.Varies = f.Varies(def)
	s.Range = f.SignOf(def).Range()
	return f.Declare(s)
}

// AlsoName lets Lookup find v by a second name, which is never shown.
func (f *Field) AlsoName(v poly.Var, name string) { f.byName[name] = v }
