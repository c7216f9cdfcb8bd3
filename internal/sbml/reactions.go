package sbml

import "epic/ast"

// This file turns reactions into flows. A kinetic law gives the turns of a reaction in a unit of time, and each turn
// changes the amount of a species by its stoichiometry. So a change is a flow at the rate
//
//	stoichiometry * conversion factor * law / volume
//
// where only a concentration has a volume. A loss and a gain at the same rate are one flow between two species.

// A reaction changes the amounts of species at a rate.
type reaction struct {
	symbol  *symbol // its rule is the kinetic law
	changes []*change
	flows   []*flow
}

// A change is what one turn of a reaction does to the amount of a species.
type change struct {
	species *symbol
	by      *ast.Expr
	loss    bool
}

// A flow is a statement "from -> to : rate". Either end may be nil.
type flow struct {
	from, to *symbol
	rate     *ast.Expr
}

// readReactions reads the kinetic law and the changes of each reaction.
func (r *reader) readReactions() {
	elements := r.model.child("listOfReactions").all("reaction")
	localUses := map[string]int{}
	for _, e := range elements {
		for _, p := range localParameters(e) {
			localUses[p.attr("id")]++
		}
	}
	for _, e := range elements {
		s := r.byID[e.attr("id")]
		if s.element != e {
			continue // its id was refused
		}
		if r.flag(e, "fast", false) {
			r.refuse(e, "a fast reaction (%s)", s.name)
		}
		s.rule = r.kineticLaw(e, localUses)
		r.reactions = append(r.reactions, &reaction{symbol: s, changes: r.changes(e)})
	}
}

// localParameters returns those of a reaction's kinetic law, which Levels 2 and 3 list under different names.
func localParameters(reaction *element) []*element {
	law := reaction.child("kineticLaw")
	ofLevel2 := law.child("listOfParameters").all("parameter")
	return append(ofLevel2, law.child("listOfLocalParameters").all("localParameter")...)
}

// kineticLaw returns the law of a reaction, and makes its local parameters global. One whose id is used elsewhere
// gets the reaction's id after it. localUses counts the reactions that have a local parameter of each id.
func (r *reader) kineticLaw(reaction *element, localUses map[string]int) *ast.Expr {
	local := map[string]*ast.Expr{}
	for _, p := range localParameters(reaction) {
		id := r.id(p)
		name := id
		if local[id] != nil {
			r.fail(p, "the local parameter %s is declared twice", id)
		}
		if r.names.taken[id] || localUses[id] > 1 {
			name += "_" + reaction.attr("id")
		}
		s := r.newSymbol(p, name)
		s.start = r.numberAttr(p, "value")
		local[id] = s.ref()
	}
	law := r.formula(reaction.child("kineticLaw"), local)
	if law == nil {
		r.refuse(reaction, "a reaction without a kinetic law (%s)", reaction.attr("id"))
		return placeholder()
	}
	return asNumber(law)
}

// changes nets the reactants against the products, so that S + I -> 2 I becomes S -> I.
func (r *reader) changes(reaction *element) []*change {
	var all []*change
	numeric := map[*symbol]*change{} // the change of each species by a plain number; formulas are not netted
	for _, side := range []string{"listOfReactants", "listOfProducts"} {
		for _, reference := range reaction.child(side).all("speciesReference") {
			s := r.lookUp(reference, "species", "species")
			if s == nil || s.boundary {
				continue
			}
			if s.constant || s.rule != nil || s.rate != nil {
				r.fail(reference, "%s is constant or has a rule, so no reaction may change it", s.name).
					suggest(`give it boundaryCondition="true"`)
			}
			c := &change{species: s, by: r.stoichiometry(reference), loss: side == "listOfReactants"}
			if c.by.Op() == ast.OpNeg {
				c.by, c.loss = c.by.Arg(0), !c.loss
			}
			if c.by.Op() == ast.OpNumber {
				if earlier := numeric[s]; earlier != nil {
					earlier.merge(c)
					continue
				}
				numeric[s] = c
			}
			all = append(all, c)
		}
	}
	var net []*change
	for _, c := range all {
		if !c.by.IsInt(0) {
			c.species.reacts = true
			c.by = ast.Mul(c.by, r.conversionFactor(c.species))
			net = append(net, c)
		}
	}
	return net
}

// merge adds another change by a number to this one.
func (c *change) merge(other *change) {
	if c.loss == other.loss {
		c.by = ast.Add(c.by, other.by)
	} else {
		c.by = ast.Sub(c.by, other.by)
	}
	if c.by.Value().Sign() < 0 {
		c.by, c.loss = ast.Neg(c.by), !c.loss
	}
}

// stoichiometry returns that of a reactant or product: its formula (Level 2), its name if it has an id, since
// rules may then change it, or else its number.
func (r *reader) stoichiometry(reference *element) *ast.Expr {
	s := r.byID[reference.attr("id")]
	if formula := r.formula(reference.child("stoichiometryMath"), nil); formula != nil {
		if s != nil {
			s.rule = asNumber(formula)
		}
		return asNumber(formula)
	}
	if s != nil {
		return s.ref()
	}
	return r.declaredStoichiometry(reference)
}

// declaredStoichiometry returns the number in the attribute. Level 2 has 1 as its default, and Level 3 has none.
func (r *reader) declaredStoichiometry(reference *element) *ast.Expr {
	if value := r.numberAttr(reference, "stoichiometry"); value != nil {
		return value
	}
	if r.level3 {
		r.warn(reference, "the stoichiometry of %s is not given, and is taken as 1", reference.attr("species"))
	}
	return ast.Int(1)
}

// conversionFactor returns what converts a turn of a reaction into the units of a species: its own factor, or
// else the model's, or else 1.
func (r *reader) conversionFactor(species *symbol) *ast.Expr {
	for _, e := range []*element{species.element, r.model} {
		if e.attr("conversionFactor") != "" {
			if factor := r.lookUp(e, "conversionFactor", "parameter"); factor != nil {
				return factor.ref()
			}
		}
	}
	return ast.Int(1)
}

// buildFlows writes each reaction as flows, joining a loss and a gain of the same size into one.
func (r *reader) buildFlows() {
	for _, reaction := range r.reactions {
		waiting := map[flowSize][]*flow{} // losses that have no gain yet
		for _, losses := range []bool{true, false} {
			for _, c := range reaction.changes {
				if c.loss == losses {
					r.addFlow(reaction, c, waiting)
				}
			}
		}
	}
}

// A flowSize is what two changes in one reaction must share to have the same rate.
type flowSize struct {
	by     string
	volume *symbol
}

// addFlow makes a gain the end of a waiting loss of the same size, or else gives the change a flow of its own.
func (r *reader) addFlow(reaction *reaction, c *change, waiting map[flowSize][]*flow) {
	s := c.species.tracked()
	key := flowSize{r.spell(reaction.symbol.element, c.by), s.volume}
	if losses := waiting[key]; !c.loss && len(losses) > 0 && losses[0].from != s {
		losses[0].to, waiting[key] = s, losses[1:]
		s.flows = append(s.flows, losses[0])
		return
	}
	rate := reaction.symbol.rule
	if !r.countWork(reaction.symbol.element, rate) {
		rate = placeholder()
	}
	if s.volume != nil {
		rate = divide(rate, s.volume)
	}
	f := &flow{to: s, rate: ast.Mul(c.by, rate)}
	if c.loss {
		f.from, f.to = s, nil
		waiting[key] = append(waiting[key], f)
	}
	reaction.flows = append(reaction.flows, f)
	s.flows = append(s.flows, f)
}

// divide returns e over a volume. Most kinetic laws have it as a factor, and then it cancels.
func divide(e *ast.Expr, volume *symbol) *ast.Expr {
	if rest := withoutFactor(e, volume.name); rest != nil {
		return rest
	}
	return ast.Div(e, volume.ref())
}

// withoutFactor returns e over name, or nil if name is not plainly a factor of e.
func withoutFactor(e *ast.Expr, name string) *ast.Expr {
	switch op := e.Op(); op {
	case ast.OpName:
		if e.Name() == name {
			return ast.Int(1)
		}
	case ast.OpNeg:
		if rest := withoutFactor(e.Arg(0), name); rest != nil {
			return ast.Neg(rest)
		}
	case ast.OpMul:
		if rest := withoutFactor(e.Arg(0), name); rest != nil {
			return ast.Mul(rest, e.Arg(1))
		}
		if rest := withoutFactor(e.Arg(1), name); rest != nil {
			return ast.Mul(e.Arg(0), rest)
		}
	case ast.OpDiv:
		if rest := withoutFactor(e.Arg(0), name); rest != nil {
			return ast.New(op, rest, e.Arg(1))
		}
	case ast.OpAdd, ast.OpSub:
		if a, b := withoutFactor(e.Arg(0), name), withoutFactor(e.Arg(1), name); a != nil && b != nil {
			return ast.New(op, a, b)
		}
	}
	return nil
}
