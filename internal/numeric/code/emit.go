package code

import (
	"slices"

	"epic/ast"
)

// An emitter writes a graph out as instructions. A sum or product that is used
// only once is fused into its user.
type emitter struct {
	*graph
	program *Program
}

func (g *graph) compile(exprs []*ast.Expr) (*Program, error) {
	roots := make([]*node, len(exprs))
	for i, e := range exprs {
		roots[i] = g.lower(e)
	}
	if g.err != nil {
		return nil, g.err
	}
	var marks []*node
	if g.mode == held {
		marks = g.landmarks()
	}
	g.countUses(slices.Concat(roots, marks))

	first := g.layout.Inputs()
	p := &Program{Layout: g.layout, FirstOutput: Reg(first), Outputs: len(roots), Registers: first + len(roots)}
	em := emitter{g, p}
	for i, root := range roots {
		em.output(root, p.FirstOutput+Reg(i), exprs[i])
	}
	for _, mark := range marks {
		p.Landmarks = append(p.Landmarks, em.reg(mark))
	}
	for _, pair := range g.equalities {
		left, right := pair[0].args[0], pair[0].args[1]
		p.Equalities = append(p.Equalities, Equality{
			Left: em.reg(left), Right: em.reg(right), Below: em.reg(pair[0]), Above: em.reg(pair[1]),
			Jumps: left.jumps || right.jumps,
		})
	}
	return p, nil
}

func (g *graph) countUses(roots []*node) {
	for _, root := range roots {
		root.uses++
	}
	for _, n := range slices.Backward(g.order) {
		for _, arg := range n.args {
			if arg != nil && n.uses > 0 {
				arg.uses++
				if n.op == ast.OpAdd || n.op == ast.OpSub {
					arg.sums++
				}
				arg.literal = arg.literal || n.literal || isJump(n.op)
			}
		}
	}
}

func (em emitter) fresh() Reg {
	em.program.Registers++
	return Reg(em.program.Registers - 1)
}

func (em emitter) add(p pace, in Instr) {
	if p == constant {
		em.program.Prologue = append(em.program.Prologue, in)
	} else {
		em.program.Body = append(em.program.Body, in)
	}
}

func (em emitter) output(n *node, dst Reg, source *ast.Expr) {
	if !n.placed {
		em.place(n, dst)
		return
	}
	em.add(n.pace, Instr{Op: ast.OpAdd, Dst: dst, Terms: []Term{{Factors: []Reg{n.reg}}}, Source: source})
}

func (em emitter) reg(n *node) Reg {
	if !n.placed {
		em.place(n, em.fresh())
	}
	return n.reg
}

func (em emitter) place(n *node, dst Reg) {
	in := Instr{Op: n.op, Dst: dst, Switch: em.isSwitch(n), Source: n.source}
	n.reg, n.placed = dst, true
	switch {
	case n.op == ast.OpNumber:
		value, _ := n.exact.Float64()
		em.program.Numbers = append(em.program.Numbers, Number{dst, value, n.source})
		return
	case n.op == ast.OpAdd || n.op == ast.OpSub:
		in.Op, in.Terms = ast.OpAdd, em.terms(n)
	case isProduct(n):
		in.Op, in.Terms = ast.OpAdd, []Term{em.product(n)}
	default:
		for _, arg := range n.args {
			if arg != nil {
				in.Args = append(in.Args, em.reg(arg))
			}
		}
	}
	em.add(n.pace, in)
}

func fusible(part, whole *node) bool {
	return part.uses == 1 && !part.placed && (part.pace == constant) == (whole.pace == constant)
}

// terms flattens a sum along its left side only, which keeps its rounding.
func (em emitter) terms(sum *node) []Term {
	var terms []Term
	if left := sum.args[0]; fusible(left, sum) && (left.op == ast.OpAdd || left.op == ast.OpSub) {
		terms = em.terms(left)
	} else {
		terms = []Term{em.term(left, sum)}
	}
	last := em.term(sum.args[1], sum)
	last.Negative = last.Negative != (sum.op == ast.OpSub)
	return append(terms, last)
}

// term also repeats a short product in each sum that shares it, as a flow is
// shared by its two ends: multiplying again costs less than an instruction.
func (em emitter) term(n, sum *node) Term {
	if isProduct(n) && (fusible(n, sum) ||
		!n.placed && n.pace != constant && n.uses == n.sums && len(em.product(n).Factors) <= widest) {
		return em.product(n)
	}
	return Term{Factors: []Reg{em.reg(n)}}
}

func mayReorder(n *node) bool { return !n.literal && n.pace != constant }

// isProduct includes beta*S*I/N, where the division can move into the prologue.
func isProduct(n *node) bool {
	if n.op == ast.OpDiv {
		return mayReorder(n) && n.args[1].pace == constant && hasCoefficient(n.args[0], n)
	}
	return n.op == ast.OpMul || n.op == ast.OpNeg
}

func hasCoefficient(n, whole *node) bool {
	switch {
	case n == nil:
		return false
	case n.pace == constant:
		return true
	case !fusible(n, whole):
		return false
	case n.op == ast.OpDiv:
		return isProduct(n)
	}
	return isProduct(n) && (hasCoefficient(n.args[1], whole) || hasCoefficient(n.args[0], whole))
}

// product flattens a product, and gathers its constant factors into one.
func (em emitter) product(whole *node) Term {
	if whole.term != nil {
		return *whole.term
	}
	var term Term
	var coefficient *node
	var open, factor func(n *node)
	factor = func(n *node) {
		switch {
		case fusible(n, whole) && isProduct(n):
			open(n)
		case n.pace != constant || !mayReorder(whole):
			term.Factors = append(term.Factors, em.reg(n))
		case coefficient == nil:
			coefficient = n
		default:
			coefficient = em.apply(ast.OpMul, whole.source, coefficient, n)
		}
	}
	open = func(n *node) {
		factor(n.args[0])
		switch {
		case n.op == ast.OpNeg:
			term.Negative = !term.Negative
		case n.op == ast.OpDiv:
			coefficient = em.apply(ast.OpDiv, n.source, coefficient, n.args[1])
		case mayReorder(whole):
			factor(n.args[1])
		default:
			term.Factors = append(term.Factors, em.reg(n.args[1]))
		}
	}
	open(whole)
	if coefficient != nil {
		term.Factors = slices.Insert(term.Factors, 0, em.reg(coefficient))
	}
	whole.term = &term
	return term
}
