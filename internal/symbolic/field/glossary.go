package field

import (
	"strconv"
	"strings"
	"unicode"

	"epic/ast"
	"epic/internal/symbolic/poly"
)

// A glossary gives abbreviations their names as they are first shown, so that their numbers have
// no gaps and unused ones are never seen.
type glossary struct {
	taken     map[string]bool // the names that no new symbol may get
	published map[poly.Var]string
	entries   []ast.Definition
}

// Reserve keeps the field from giving name to a symbol.
func (f *Field) Reserve(name string) { f.glossary.taken[name] = true }

// FreshName reserves and returns name, with a suffix if it is taken.
func (f *Field) FreshName(name string) string {
	fresh := name
	for n := 2; f.glossary.taken[fresh]; n++ {
		fresh = name + "_" + strconv.Itoa(n)
	}
	f.Reserve(fresh)
	return fresh
}

// FreshStem returns the first of stems with which no name in use is numbered.
func (f *Field) FreshStem(stems ...string) string {
	used := map[string]bool{}
	for name := range f.glossary.taken {
		if stem := strings.TrimRightFunc(name, unicode.IsDigit); stem != name {
			used[strings.TrimSuffix(stem, "_")] = true
		}
	}
	for _, stem := range stems {
		if !used[stem] {
			return stem
		}
	}
	return stems[0]
}

// Show returns x as a formula for a reader. The abbreviations in it enter the glossary.
func (f *Field) Show(x poly.Frac) *ast.Expr { return f.Publish(f.Write(x)) }

// Publish names the abbreviations in an expression from Write, and enters them in the glossary.
func (f *Field) Publish(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpName {
			return node
		}
		v, ok := f.byName[node.Name()]
		switch {
		case !ok || f.symbols[v].Kind == Plain:
			return node
		case f.symbols[v].isAnonymous():
			return f.Publish(f.meaning(v))
		}
		return ast.Name(f.publish(v))
	})
}

// publish returns the name of v, and enters it in the glossary after the symbols that it uses.
func (f *Field) publish(v poly.Var) string {
	g := &f.glossary
	if name, ok := g.published[v]; ok {
		return name
	}
	s := f.symbols[v]
	meaning := f.Publish(f.meaning(v))
	name := s.Name
	for n := 1; name == ""; n++ {
		if numbered := s.Stem + strconv.Itoa(n); !g.taken[numbered] {
			name = numbered
		}
	}
	f.Reserve(name)
	f.byName[name] = v
	g.published[v] = name
	g.entries = append(g.entries, ast.Definition{Name: name, Expr: meaning})
	return name
}

// meaning returns what v stands for.
func (f *Field) meaning(v poly.Var) *ast.Expr {
	s := f.symbols[v]
	if s.Expr == nil {
		s.Expr = f.write(s.Def, v)
	}
	return s.Expr
}

// Glossary returns the abbreviations published so far, each after those that it uses.
func (f *Field) Glossary() []ast.Definition { return f.glossary.entries }

// Inline returns e with what each symbol stands for in its place, down to plain symbols.
func (f *Field) Inline(e *ast.Expr) *ast.Expr {
	inlined := map[poly.Var]*ast.Expr{}
	var inline func(*ast.Expr) *ast.Expr
	inline = func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
			v, ok := f.byName[node.Name()]
			if !ok || node.Op() != ast.OpName {
				return node
			}
			if f.symbols[v].Kind == Plain {
				return writer{field: f}.symbol(v)
			}
			if inlined[v] == nil {
				inlined[v] = inline(f.meaning(v))
			}
			return inlined[v]
		})
	}
	return inline(e)
}

// Ref returns a name by which a Reader finds v, whether or not v has a name of its own.
func Ref(v poly.Var) *ast.Expr { return ast.Name(placeholder(v)) }

// NextStem returns letters with which to number the coefficients of one more polynomial.
func (f *Field) NextStem() string {
	var stems []string
	for repeat := 1; repeat <= 4; repeat++ {
		for _, letter := range "abdehpqrsvw" {
			stems = append(stems, strings.Repeat(string(letter), repeat))
		}
	}
	return f.FreshStem(stems...)
}
