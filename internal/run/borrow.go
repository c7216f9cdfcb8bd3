package run

// A student who copies a formula from the report of analyze also copies its abbreviations, such as R_H
// or k1, which the model does not define. This file finds their definitions in the analysis's glossary,
// so that check can read them as one more file.

import (
	"context"
	"slices"
	"strings"
	"sync"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/report/analysisreport"
	"epic/internal/run/analyze"
)

// glossaries keeps the names that the analysis of each model prints, so that a whole class costs one
// analysis. The zero value is ready for use.
type glossaries struct {
	mutex   sync.Mutex
	byModel map[string][]ast.Definition
}

func (g *glossaries) of(ctx context.Context, m *ast.Model) ([]ast.Definition, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	key := dsl.Format(m)
	if glossary, known := g.byModel[key]; known {
		return glossary, nil
	}
	// Another budget might give other abbreviations than those that the user has seen.
	found, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return nil, err
	}
	if g.byModel == nil {
		g.byModel = map[string][]ast.Definition{}
	}
	g.byModel[key] = analysisreport.Glossary(found)
	return g.byModel[key], nil
}

// borrow returns the definitions that the analysis has for the names that a derivation leaves
// undefined, each after those that it uses.
func (g *glossaries) borrow(ctx context.Context, program *dsl.Program) ([]ast.Definition, error) {
	undefined := program.Undefined()
	if len(undefined) == 0 {
		return nil, nil
	}
	// The student's own definitions are left out, since they would change which names the analysis prints.
	glossary, err := g.of(ctx, program.WithoutWorking())
	if err != nil {
		return nil, err
	}
	b := borrower{program: program, glossary: glossary, spellings: map[string]*ast.Expr{}}
	for _, name := range undefined {
		b.spell(name)
	}
	return b.borrowed, nil
}

// A borrower walks a glossary depth first, from the names that a derivation needs.
type borrower struct {
	program   *dsl.Program
	glossary  []ast.Definition
	spellings map[string]*ast.Expr // what to write for each name that has been visited
	borrowed  []ast.Definition
}

// spell returns what to write for a name of the glossary, or nil for any other name. That is the name
// itself, which is then borrowed. But if the user's files give the name a meaning of their own, it is
// the analysis's formula for it.
func (b *borrower) spell(name string) *ast.Expr {
	if spelling := b.spellings[name]; spelling != nil {
		return spelling
	}
	i := slices.IndexFunc(b.glossary, func(d ast.Definition) bool { return d.Name == name })
	if i < 0 {
		return nil
	}
	b.spellings[name] = ast.Name(name)
	formula := b.glossary[i].Expr // nil for the root of a polynomial
	if formula != nil {
		formula = b.respell(formula)
	}
	isTaken := b.program.Takes(name) || slices.Contains(derivation.NamesOfR0, name)
	switch {
	case !isTaken:
		b.borrowed = append(b.borrowed, ast.Definition{Name: name, Expr: formula})
	case formula != nil:
		b.spellings[name] = formula
	}
	return b.spellings[name]
}

// respell returns a formula with each name of the glossary in it spelled.
func (b *borrower) respell(formula *ast.Expr) *ast.Expr {
	used := map[string]*ast.Expr{}
	for _, name := range ast.Names(formula) {
		if spelling := b.spell(name); spelling != nil {
			used[name] = spelling
		}
	}
	return ast.Substitute(formula, used)
}

// asFile writes borrowed names in the model language. One without a formula is any real number.
// If the files use pi for a name of their own, the circle's constant is spelled as acos(-1).
func asFile(borrowed []ast.Definition, piIsTaken bool) dsl.File {
	var text strings.Builder
	for _, d := range borrowed {
		if d.Expr == nil {
			text.WriteString("assume " + d.Name + " real\n")
		} else {
			text.WriteString(d.Name + " = " + grammar.Spell(d.Expr, piIsTaken) + "\n")
		}
	}
	return dsl.File{Name: "the analysis", Data: []byte(text.String())}
}
