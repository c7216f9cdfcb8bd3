package tutor

// A derivation may be right and its model mistyped. This file lists the models that differ from one in
// a single term, for package check to try the refuted claims in.

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
)

// A Change is a model that differs from another in one term, and a remark that says so.
type Change struct {
	Model  *ast.Model
	Remark Remark
}

// Changes returns the models that a slip in typing one term could have turned into m, the likelier
// first: a term is missing, has the wrong sign or is too many, or has a wrong or a missing factor.
// A term that stands in two rates, as a flow does, is also changed in both.
func Changes(m *ast.Model, st *structure.Structure) []Change {
	c := changeList{model: m, structure: st}
	for _, x := range m.Compartments {
		var own []*ast.Expr
		for _, term := range st.Terms(x.Rate) {
			if term.Negative {
				own = append(own, ast.Neg(term.Expr))
			} else {
				own = append(own, term.Expr)
			}
		}
		c.terms = append(c.terms, own)
		c.compartments = append(c.compartments, ast.Name(x.Name))
	}
	for _, p := range m.Parameters {
		c.parameters = append(c.parameters, ast.Name(p.Name))
	}
	c.addMissingTerms()
	c.addReplacements(func(term *ast.Expr) []*ast.Expr { return []*ast.Expr{ast.Neg(term), ast.Int(0)} })
	c.addReplacements(c.withOtherFactors)
	return c.changes
}

// A changeList collects the changes to one model.
type changeList struct {
	model                    *ast.Model
	structure                *structure.Structure
	terms                    [][]*ast.Expr // These are those of each rate, with their signs.
	compartments, parameters []*ast.Expr
	changes                  []Change
}

func (c *changeList) add(m *ast.Model, text string, formulas ...*ast.Expr) {
	remark := Say("model", "the slip may be in the equations: this is right if "+text, formulas...)
	c.changes = append(c.changes, Change{m, remark})
}

// copyModel returns one whose rates can be changed. It drops the flows, which would no longer match them.
func (c *changeList) copyModel() *ast.Model {
	m := *c.model
	m.Compartments, m.Flows, m.Infections = slices.Clone(m.Compartments), nil, nil
	return &m
}

// replaced returns the model with another term in place of one in a rate, and with the other sign in a second.
func (c *changeList) replaced(term, instead *ast.Expr, rates ...int) *ast.Model {
	m := c.copyModel()
	for _, i := range rates {
		sum, place := ast.Int(0), indexOf(c.terms[i], term)
		for k, own := range c.terms[i] {
			if k == place {
				own = instead
			}
			sum = ast.Add(sum, own)
		}
		m.Compartments[i].Rate = sum
		term, instead = ast.Neg(term), ast.Neg(instead)
	}
	return m
}

func indexOf(all []*ast.Expr, e *ast.Expr) int {
	return slices.IndexFunc(all, func(other *ast.Expr) bool { return ast.Equal(other, e) })
}

// otherEnd returns the rate other than i that holds a term with the other sign, or -1.
func (c *changeList) otherEnd(i int, term *ast.Expr) int {
	for j, others := range c.terms {
		if j != i && indexOf(others, ast.Neg(term)) >= 0 {
			return j
		}
	}
	return -1
}

// addMissingTerms tries the other half of each term that stands alone, and each loss in proportion to a compartment.
func (c *changeList) addMissingTerms() {
	for i, x := range c.compartments {
		var candidates []*ast.Expr
		for j, others := range c.terms {
			for _, term := range others {
				if j != i && c.otherEnd(j, term) < 0 && !c.structure.IsConstant(term) {
					candidates = append(candidates, ast.Neg(term))
				}
			}
		}
		for _, p := range c.parameters {
			candidates = append(candidates, ast.Neg(ast.Mul(p, x)))
		}
		for _, term := range candidates {
			if indexOf(c.terms[i], term) < 0 && indexOf(c.terms[i], ast.Neg(term)) < 0 {
				m := c.copyModel()
				m.Compartments[i].Rate = ast.Add(m.Compartments[i].Rate, term)
				c.add(m, "%s also has the term %s", rateName(m, i), term)
			}
		}
	}
}

// addReplacements tries each of some options in place of each term.
func (c *changeList) addReplacements(options func(term *ast.Expr) []*ast.Expr) {
	for i, own := range c.terms {
		rate := rateName(c.model, i)
		for _, term := range own {
			j := c.otherEnd(i, term)
			for _, instead := range options(term) {
				text, formulas := "%s has %s in place of %s", []*ast.Expr{rate, instead, term}
				if instead.IsInt(0) {
					text, formulas = "%s does not have the term %s", []*ast.Expr{rate, term}
				}
				c.add(c.replaced(term, instead, i), text, formulas...)
				if j > i {
					formulas = append(slices.Clip(formulas), rateName(c.model, j))
					c.add(c.replaced(term, instead, i, j), text+", and likewise %s", formulas...)
				}
			}
		}
	}
}

// withOtherFactors returns a term with one factor left out, divided by the size of a population, or
// with one name changed for another of its kind.
func (c *changeList) withOtherFactors(term *ast.Expr) []*ast.Expr {
	var all []*ast.Expr
	for e := range edits(term, omissions) {
		all = append(all, e.whole)
	}
	if c.structure.IsNonlinear(term) {
		for _, size := range c.populationSizes() {
			all = append(all, ast.Div(term, size))
		}
	}
	for e := range edits(term, c.namesOfSameKind) {
		all = append(all, e.whole)
	}
	return all
}

func (c *changeList) namesOfSameKind(e *ast.Expr) []edit {
	var others []edit
	for _, kind := range [][]*ast.Expr{c.compartments, c.parameters} {
		own := indexOf(kind, e)
		for i, name := range kind {
			if own >= 0 && i != own {
				others = append(others, edit{whole: name})
			}
		}
	}
	return others
}

// populationSizes returns the names that may stand for one: the parameters, and the linear definitions.
func (c *changeList) populationSizes() []*ast.Expr {
	names := slices.Clone(c.parameters)
	for _, d := range c.model.Definitions {
		if !c.structure.IsConstant(d.Expr) && !c.structure.IsNonlinear(d.Expr) {
			names = append(names, ast.Name(d.Name))
		}
	}
	return names
}
