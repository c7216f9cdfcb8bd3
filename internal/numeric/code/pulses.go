package code

import (
	"math"
	"math/big"

	"epic/ast"
	"epic/internal/operator"
)

// An adaptive method can step right over a smooth pulse such as exp(-100*(t - 50)^2), if all its stages miss it.
// So the compiler adds switches that nothing reads, and that flip in the middle of each such pulse. An integrator
// stops at every flip, and then its error control sees the pulse.

// pulseSwitches returns those switches. A bell or a ramp is centred where the operand of its square, exp, tanh or
// the like is 0. If that operand holds a wave, as in cos(t)^100, the pulses are at the wave's extremes.
func (g *graph) pulseSwitches() []*node {
	var switches []*node
	searched := map[*node]bool{}
	var markWaves func(*node)
	markWaves = func(n *node) {
		if n == nil || n.varies != timed || searched[n] {
			return
		}
		searched[n] = true
		if operator.Of(n.op).Shape == operator.Wave { // floor(angle/(pi/2)) flips at each extreme and zero
			rightAngle := g.number(new(big.Rat).SetFloat64(math.Pi/2), nil)
			quarters := g.apply(ast.OpDiv, n.source, n.args[0], rightAngle)
			switches = append(switches, g.apply(ast.OpFloor, n.source, quarters))
		}
		for _, arg := range n.args {
			markWaves(arg)
		}
	}
	for _, n := range g.order {
		operand := pulseOperand(n)
		if operand == nil || operand.varies != timed {
			continue
		}
		markWaves(operand)
		if operand.op != ast.OpName { // t itself is 0 at the start, where a step begins anyway
			switches = append(switches, g.apply(ast.OpLt, n.source, operand, g.integer(0)))
		}
	}
	return switches
}

// pulseOperand returns the operand about whose zero n may be a bell or a ramp, or nil.
func pulseOperand(n *node) *node {
	isSquare := n.op == ast.OpMul && n.args[0] == n.args[1]
	if isSquare || n.op == ast.OpPow || operator.Of(n.op).MakesPulses {
		return n.args[0]
	}
	return nil
}
