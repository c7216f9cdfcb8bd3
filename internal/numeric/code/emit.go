package code

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// The emitter writes a graph out as instructions, each after those of its operands. What is constant goes into the
// prologue, and the rest into the body.
//
// Rates are mostly sums of products, and an instruction costs more than the arithmetic in it. So a sum or product
// that is used only once gets no instruction of its own, but is fused into its user. The constant factors of a
// product are gathered into one coefficient, which the prologue computes: beta*S*I/N becomes (beta/N)*S*I. That is
// the only change to the order of operations, and it is not made where the rounding could decide a comparison.

type emitter struct {
	graph   *graph
	program *Program
}

// compile lowers the expressions and emits their program.
func (g *graph) compile(exprs []*ast.Expr) (*Program, error) {
	outputs := make([]*node, len(exprs))
	for i, e := range exprs {
		outputs[i] = g.lower(e)
	}
	if g.err != nil {
		return nil, g.err
	}
	var pulses []*node
	if g.mode == held {
		pulses = g.pulseSwitches()
	}
	g.countUses(slices.Concat(outputs, pulses))

	first := g.layout.Inputs()
	p := &Program{Layout: g.layout, FirstOutput: Reg(first), Outputs: len(outputs), Registers: first + len(outputs)}
	em := emitter{g, p}
	for i, output := range outputs {
		em.output(output, p.FirstOutput+Reg(i), exprs[i])
	}
	for _, pulse := range pulses {
		p.Pulses = append(p.Pulses, em.reg(pulse))
	}
	for _, e := range g.equalities {
		left, right := e.below.args[0], e.below.args[1]
		p.Equalities = append(p.Equalities, Equality{
			Left: em.reg(left), Right: em.reg(right), Below: em.reg(e.below), Above: em.reg(e.above),
			Jumps: left.jumps || right.jumps,
		})
	}
	return p, nil
}

// countUses tells each node how it is used. It goes from users to operands, so it leaves out dead nodes.
func (g *graph) countUses(roots []*node) {
	for _, root := range roots {
		root.uses++
	}
	for _, n := range slices.Backward(g.order) {
		for _, arg := range n.args {
			if arg == nil || n.uses == 0 {
				continue
			}
			arg.uses++
			if isSum(n) {
				arg.usesAsTerm++
			}
			arg.decidesJump = arg.decidesJump || n.decidesJump || operator.Jumps(n.op)
		}
	}
}

func (em emitter) emit(varies variability, in Instr) {
	if varies == constant {
		em.program.Prologue = append(em.program.Prologue, in)
	} else {
		em.program.Body = append(em.program.Body, in)
	}
}

// output puts n into the register of an output. If it already has another, it is copied by a sum of one term.
func (em emitter) output(n *node, dst Reg, source *ast.Expr) {
	if !n.isPlaced {
		em.place(n, dst)
		return
	}
	em.emit(n.varies, Instr{Op: ast.OpAdd, Dst: dst, Terms: []Term{{Factors: []Reg{n.reg}}}, Source: source})
}

// reg returns the register of n. The first call emits what computes it.
func (em emitter) reg(n *node) Reg {
	if !n.isPlaced {
		fresh := Reg(em.program.Registers)
		em.program.Registers++
		em.place(n, fresh)
	}
	return n.reg
}

func (em emitter) place(n *node, dst Reg) {
	in := Instr{Op: n.op, Dst: dst, Switch: em.graph.isSwitch(n), Source: n.source}
	n.reg, n.isPlaced = dst, true
	switch {
	case n.op == ast.OpNumber:
		value, _ := n.exact.Float64()
		em.program.Numbers = append(em.program.Numbers, Number{dst, value, n.source})
		return
	case isSum(n):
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
	em.emit(n.varies, in)
}

func isSum(n *node) bool { return n.op == ast.OpAdd || n.op == ast.OpSub }

// isProduct reports whether n can be one term. That includes beta*S*I/N, whose division moves into the coefficient.
func isProduct(n *node) bool {
	if n.op == ast.OpDiv {
		return mayReorder(n) && n.args[1].varies == constant && hasCoefficient(n.args[0], n)
	}
	return n.op == ast.OpMul || n.op == ast.OpNeg
}

func mayReorder(n *node) bool { return !n.decidesJump && n.varies != constant }

// hasCoefficient reports whether a constant factor comes to light when n is fused into the product whole.
func hasCoefficient(n, whole *node) bool {
	switch {
	case n == nil:
		return false
	case n.varies == constant:
		return true
	case !isFusible(n, whole):
		return false
	case n.op == ast.OpDiv:
		return isProduct(n)
	}
	return isProduct(n) && (hasCoefficient(n.args[1], whole) || hasCoefficient(n.args[0], whole))
}

// isFusible reports whether only whole needs the part, and both belong to the prologue or both to the body.
func isFusible(part, whole *node) bool {
	return part.uses == 1 && !part.isPlaced && (part.varies == constant) == (whole.varies == constant)
}

// terms flattens a sum along its left side only, which keeps its rounding.
func (em emitter) terms(sum *node) []Term {
	var terms []Term
	if left := sum.args[0]; isSum(left) && isFusible(left, sum) {
		terms = em.terms(left)
	} else {
		terms = []Term{em.term(left, sum)}
	}
	last := em.term(sum.args[1], sum)
	if sum.op == ast.OpSub {
		last.Negative = !last.Negative
	}
	return append(terms, last)
}

func (em emitter) term(n, sum *node) Term {
	if isProduct(n) && (isFusible(n, sum) || em.isWorthRepeating(n)) {
		return em.product(n)
	}
	return Term{Factors: []Reg{em.reg(n)}}
}

// isWorthRepeating reports whether a product is short and shared only by sums, as a flow is by its two ends.
// Multiplying it out in each of them then costs less than an instruction of its own.
func (em emitter) isWorthRepeating(n *node) bool {
	if n.isPlaced || n.varies == constant || n.uses != n.usesAsTerm {
		return false
	}
	return len(em.product(n).Factors) <= widest
}

// product flattens a product into one term.
func (em emitter) product(whole *node) Term {
	if whole.term == nil {
		p := productFlattener{emitter: em, whole: whole}
		p.addFactorsOf(whole)
		if p.coefficient != nil {
			p.term.Factors = slices.Insert(p.term.Factors, 0, em.reg(p.coefficient))
		}
		term := p.term
		whole.term = &term
	}
	return *whole.term
}

// A productFlattener gathers the factors of one product.
type productFlattener struct {
	emitter     emitter
	whole       *node
	term        Term  // the sign, and the factors other than the coefficient
	coefficient *node // the product of the constant factors so far, or nil
}

// addFactorsOf takes apart a product, a negation or a division by a constant.
func (p *productFlattener) addFactorsOf(n *node) {
	p.addFactor(n.args[0])
	switch {
	case n.op == ast.OpNeg:
		p.term.Negative = !p.term.Negative
	case n.op == ast.OpDiv: // isProduct has made sure that there is a coefficient
		p.coefficient = p.emitter.graph.apply(ast.OpDiv, n.source, p.coefficient, n.args[1])
	case mayReorder(p.whole):
		p.addFactor(n.args[1])
	default: // a*(b*c) keeps its brackets
		p.term.Factors = append(p.term.Factors, p.emitter.reg(n.args[1]))
	}
}

func (p *productFlattener) addFactor(n *node) {
	switch {
	case isFusible(n, p.whole) && isProduct(n):
		p.addFactorsOf(n)
	case n.varies != constant || !mayReorder(p.whole):
		p.term.Factors = append(p.term.Factors, p.emitter.reg(n))
	case p.coefficient == nil:
		p.coefficient = n
	default:
		p.coefficient = p.emitter.graph.apply(ast.OpMul, p.whole.source, p.coefficient, n)
	}
}
