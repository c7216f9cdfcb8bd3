// Package meaning spells out what a claim says. It replaces the words of the language, the
// definitions and the point by expressions in free variables, which package decide can judge.
package meaning

import (
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

// A Book holds what the claims of one derivation share. Its methods, and those of its scopes,
// must run inside the meter's Try.
type Book struct {
	*derivation.Derivation
	Meter     *budget.Meter
	Structure *structure.Structure

	// bodies are those of the definitions. A total has none: a claim takes it for a constant, while
	// the rates know it as the sum that it is, by the name that inRates gives it.
	bodies  map[string]*ast.Expr
	inlined map[string]*ast.Expr
	totals  []structure.Conserved // those that a definition names
	rates   []*ast.Expr
	system  *exact.System
	inUse   map[string]bool  // the names that the rates hold, directly or through definitions
	r0      map[bool]*number // by whether values are put in
	freed   map[string]*Book
}

// NewBook prepares a derivation.
func NewBook(meter *budget.Meter, d *derivation.Derivation) *Book {
	b := &Book{Derivation: d, Meter: meter, Structure: structure.Of(meter, d.Model), bodies: map[string]*ast.Expr{}, inlined: map[string]*ast.Expr{}}
	b.r0, b.freed = map[bool]*number{}, map[string]*Book{}
	for _, c := range b.Structure.Conserved {
		if b.Structure.Definitions[c.Name] != nil {
			b.totals = append(b.totals, c)
		}
	}
	used := map[string]bool{}
	b.inUse = used
	use := func(e *ast.Expr) *ast.Expr {
		for _, name := range ast.Names(e) {
			used[name] = true
		}
		return b.summed(e)
	}
	for _, c := range d.Model.Compartments {
		b.rates = append(b.rates, use(c.Rate))
	}
	for _, def := range slices.Backward(d.Model.Definitions) {
		switch {
		case b.isTotal(def.Name):
			b.bodies[inRates(def.Name)] = use(def.Expr)
		case used[def.Name]:
			b.bodies[def.Name] = use(def.Expr)
		default:
			b.bodies[def.Name] = def.Expr
		}
	}
	return b
}

// inRates is a name that no user can write.
func inRates(total string) string { return total + " in the rates" }

func (b *Book) isTotal(name string) bool {
	return slices.ContainsFunc(b.totals, func(c structure.Conserved) bool { return c.Name == name })
}

// summed returns e with each total as the sum of its compartments.
func (b *Book) summed(e *ast.Expr) *ast.Expr {
	names := map[string]*ast.Expr{}
	for _, c := range b.totals {
		names[c.Name] = ast.Name(inRates(c.Name))
	}
	return ast.Substitute(e, names)
}

// inline writes out the definitions and the initial values in e.
func (b *Book) inline(e *ast.Expr) *ast.Expr { return b.inlineExcept(e, "", b.inlined) }

func (b *Book) inlineExcept(e *ast.Expr, kept string, known map[string]*ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		b.Meter.Spend(100)
		name := node.Name()
		switch i, _ := b.Structure.Index(name); {
		case node.Op() == ast.OpInitial && b.Model.Compartments[i].Initial != nil:
			return b.inlineExcept(b.Model.Compartments[i].Initial, kept, known)
		case node.Op() != ast.OpName || b.bodies[name] == nil:
			return node
		case name == kept || name == inRates(kept):
			return ast.Name(kept)
		case known[name] == nil:
			known[name] = b.inlineExcept(b.bodies[name], kept, known)
		}
		return known[name]
	})
}

// System returns the model with every parameter a symbol.
func (b *Book) System() *exact.System {
	if b.system == nil {
		b.system = exact.General(b.Meter, b.Structure)
	}
	return b.system
}

// freeing returns the book of the model in which a constant definition is a parameter.
func (b *Book) freeing(name string) *Book {
	if b.freed[name] != nil {
		return b.freed[name]
	}
	d, m := *b.Derivation, *b.Model
	body := b.inline(ast.Name(name))
	free, values := ast.Parameter{Name: name}, map[string]*ast.Expr{}
	for _, p := range m.Parameters {
		if p.Value != nil {
			values[p.Name] = p.Value
		}
	}
	if value := ast.Substitute(body, values); len(ast.Names(value)) == 0 && !ast.Has(value, ast.OpInitial) {
		free.Value = value
	}
	general := b.Scope(derivation.Claim{}, Reading{})
	if general.proves(ast.New(ast.OpGe, body, ast.Int(0))) {
		free.Range = field.Positive.Range()
	}
	m.Parameters = append(slices.Clip(m.Parameters), free)
	m.Definitions = slices.DeleteFunc(slices.Clone(m.Definitions), func(def ast.Definition) bool { return def.Name == name })
	d.Model = &m
	freed := NewBook(b.Meter, &d)
	b.freed[name] = freed
	return freed
}

// InRates reports whether the rates hold a name, directly or through definitions.
func (b *Book) InRates(name string) bool { return b.inUse[name] }

// Mentions reports whether e uses a name, directly or through definitions.
func (b *Book) Mentions(e *ast.Expr, name string) bool {
	return e != nil && slices.Contains(ast.Names(b.inline(e)), name)
}

// HasWord reports whether e, which may be nil, holds the word.
func HasWord(e *ast.Expr, word string) bool {
	found := false
	if e != nil {
		ast.Walk(e, func(node *ast.Expr) bool {
			found = found || node.IsWord(word)
			return !found
		})
	}
	return found
}

// HasEntry reports whether e holds an entry of the Jacobian.
func HasEntry(e *ast.Expr) (found bool) {
	ast.Walk(e, func(node *ast.Expr) bool {
		_, _, isEntry := derivation.AsEntry(node)
		found = found || isEntry
		return !found
	})
	return found
}

// HasSpectral reports whether e holds a word about eigenvalues, such as stable.
func HasSpectral(e *ast.Expr) bool {
	return slices.ContainsFunc(decide.Spectrals, func(word decide.Spectral) bool { return HasWord(e, string(word)) })
}

// Word returns a word without arguments.
func Word(word string) *ast.Expr { return ast.Named(ast.OpWord, word) }

// IsList reports whether e compares the word with a list or a matrix.
func IsList(e *ast.Expr, word string) bool {
	return (e.Op() == ast.OpEq || e.Op() == ast.OpAbout) && e.Arg(0).IsWord(word)
}

// Equals returns the condition a = b.
func Equals(a, b *ast.Expr) *ast.Expr { return ast.New(ast.OpEq, a, b) }
