package tutor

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
	c := changer{model: m, structure: st}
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
	}
	c.addMissing()
	c.replaceEach(func(term *ast.Expr) []*ast.Expr { return []*ast.Expr{ast.Neg(term), ast.Int(0)} })
	c.replaceEach(c.refactored)
	return c.all
}

type changer struct {
	model     *ast.Model
	structure *structure.Structure
	terms     [][]*ast.Expr // of each rate, with their signs
	all       []Change
}

// with returns the model with something added to some rates.
func (c *changer) with(added map[int]*ast.Expr) *ast.Model {
	m := *c.model
	m.Compartments, m.Flows, m.Infections = slices.Clone(m.Compartments), nil, nil
	for i, e := range added {
		m.Compartments[i].Rate = ast.Add(m.Compartments[i].Rate, e)
	}
	return &m
}

// replaced returns the model with another term in place of one in a rate, and with the other sign in a second.
func (c *changer) replaced(term, instead *ast.Expr, rates ...int) *ast.Model {
	m := c.with(nil)
	for _, i := range rates {
		sum, done := ast.Int(0), false
		for _, own := range c.terms[i] {
			if !done && ast.Equal(own, term) {
				own, done = instead, true
			}
			sum = ast.Add(sum, own)
		}
		m.Compartments[i].Rate = sum
		term, instead = ast.Neg(term), ast.Neg(instead)
	}
	return m
}

func (c *changer) rate(i int) *ast.Expr {
	name := c.model.Compartments[i].Name
	if c.model.Discrete {
		return ast.Name(name + "(t+1)")
	}
	return ast.Named(ast.OpRate, name)
}

func (c *changer) add(m *ast.Model, text string, formulas ...*ast.Expr) {
	c.all = append(c.all, Change{m, Say("model", "the slip may be in the equations: this is right if "+text, formulas...)})
}

// partner returns the other rate that holds a term with the other sign, or -1.
func (c *changer) partner(i int, term *ast.Expr) int {
	for j, others := range c.terms {
		if j != i && slices.ContainsFunc(others, func(e *ast.Expr) bool { return ast.Equal(e, ast.Neg(term)) }) {
			return j
		}
	}
	return -1
}

// addMissing tries the other half of each term that stands alone, and each loss in proportion to a compartment.
func (c *changer) addMissing() {
	for i, x := range c.model.Compartments {
		var candidates []*ast.Expr
		for j, others := range c.terms {
			for _, term := range others {
				if j != i && c.partner(j, term) < 0 && !c.structure.IsConstant(term) {
					candidates = append(candidates, ast.Neg(term))
				}
			}
		}
		for _, p := range c.model.Parameters {
			candidates = append(candidates, ast.Neg(ast.Mul(ast.Name(p.Name), ast.Name(x.Name))))
		}
		for _, term := range candidates {
			if !slices.ContainsFunc(c.terms[i], func(own *ast.Expr) bool { return ast.Equal(own, term) || ast.Equal(own, ast.Neg(term)) }) {
				c.add(c.with(map[int]*ast.Expr{i: term}), "%s also has the term %s", c.rate(i), term)
			}
		}
	}
}

func (c *changer) replaceEach(options func(term *ast.Expr) []*ast.Expr) {
	for i, own := range c.terms {
		for _, term := range own {
			j := c.partner(i, term)
			for _, instead := range options(term) {
				text, formulas := "%s has %s in place of %s", []*ast.Expr{c.rate(i), instead, term}
				if instead.IsInt(0) {
					text, formulas = "%s does not have the term %s", []*ast.Expr{c.rate(i), term}
				}
				c.add(c.replaced(term, instead, i), text, formulas...)
				if j > i {
					c.add(c.replaced(term, instead, i, j), text+", and likewise %s", append(slices.Clip(formulas), c.rate(j))...)
				}
			}
		}
	}
}

// refactored returns a term with one factor left out, put in, or changed for another of its kind.
func (c *changer) refactored(term *ast.Expr) []*ast.Expr {
	var states, constants []*ast.Expr
	for _, x := range c.model.Compartments {
		states = append(states, ast.Name(x.Name))
	}
	for _, p := range c.model.Parameters {
		constants = append(constants, ast.Name(p.Name))
	}
	var all []*ast.Expr
	collect := func(v variant) bool {
		all = append(all, v.whole)
		return true
	}
	edits(term, omissions, collect)
	if c.structure.IsNonlinear(term) {
		for _, total := range c.sizes() {
			all = append(all, ast.Div(term, total))
		}
	}
	edits(term, func(e *ast.Expr) (others []variant) {
		for _, kind := range [][]*ast.Expr{states, constants} {
			if slices.ContainsFunc(kind, func(name *ast.Expr) bool { return ast.Equal(name, e) }) {
				for _, name := range kind {
					if !ast.Equal(name, e) {
						others = append(others, variant{whole: name})
					}
				}
			}
		}
		return others
	}, collect)
	return all
}

// sizes returns the names that may stand for the size of a population.
func (c *changer) sizes() []*ast.Expr {
	var names []*ast.Expr
	for _, p := range c.model.Parameters {
		names = append(names, ast.Name(p.Name))
	}
	for _, d := range c.model.Definitions {
		if !c.structure.IsConstant(d.Expr) && !c.structure.IsNonlinear(d.Expr) {
			names = append(names, ast.Name(d.Name))
		}
	}
	return names
}
