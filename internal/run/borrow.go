package run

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

// glossaries keeps the names that the analysis of each model prints, so that a class shares one analysis.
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
	a, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return nil, err
	}
	if g.byModel == nil {
		g.byModel = map[string][]ast.Definition{}
	}
	g.byModel[key] = analysisreport.Glossary(a)
	return g.byModel[key], nil
}

// borrow returns the definitions that the analysis has for the names that a derivation leaves
// undefined, each after those that it uses. Where one uses a name that the files have taken for
// something of their own, it has the analysis's formula in place of that name.
func (g *glossaries) borrow(ctx context.Context, program *dsl.Program) ([]ast.Definition, error) {
	undefined := program.Undefined()
	if len(undefined) == 0 {
		return nil, nil
	}
	glossary, err := g.of(ctx, program.WithoutWorking())
	var borrowed []ast.Definition
	standsFor := map[string]*ast.Expr{}
	var resolve func(name string) *ast.Expr
	resolve = func(name string) *ast.Expr {
		i := slices.IndexFunc(glossary, func(d ast.Definition) bool { return d.Name == name })
		if i < 0 || standsFor[name] != nil {
			return standsFor[name]
		}
		standsFor[name] = ast.Name(name)
		body := glossary[i].Expr
		if body != nil {
			used := map[string]*ast.Expr{}
			for _, other := range ast.Names(body) {
				if e := resolve(other); e != nil {
					used[other] = e
				}
			}
			body = ast.Substitute(body, used)
		}
		switch isTaken := program.Takes(name) || slices.Contains(derivation.NamesOfR0, name); {
		case !isTaken:
			borrowed = append(borrowed, ast.Definition{Name: name, Expr: body})
		case body != nil:
			standsFor[name] = body
		}
		return standsFor[name]
	}
	for _, name := range undefined {
		resolve(name)
	}
	return borrowed, err
}

// asFile writes borrowed names in the model language. One without a formula is any real number.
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
