package code

import (
	"slices"

	"epic/ast"
	"epic/internal/numeric/wide"
)

// While a frame is wide, its machines interpret their bodies in [wide.Number], so that no term
// underflows. Each register still gets the nearest float64, which is all that most readers need.
// A value that a float64 cannot hold is also kept in a parallel slice, unfit, whose other places are 0.

// SetWide turns wide arithmetic on or off. While it is on, the state must be set by [Frame.SetState].
func (f *Frame) SetWide(on bool) {
	if on && f.unfit == nil {
		f.unfit = make([]wide.Number, len(f.inputs))
	}
	clear(f.unfit)
	f.isWide = on
}

// SetState sets compartment i of a wide frame.
func (f *Frame) SetState(i int, x wide.Number) { store(x, &f.State[i], &f.unfit[firstStateReg+i]) }

// WideState returns compartment i of a wide frame.
func (f *Frame) WideState(i int) wide.Number { return load(f.State[i], f.unfit[firstStateReg+i]) }

func store(x wide.Number, rounded *float64, unfit *wide.Number) {
	*rounded, *unfit = x.Float(), wide.Number{}
	if !x.Fits() {
		*unfit = x
	}
}

func load(rounded float64, unfit wide.Number) wide.Number {
	if unfit.IsZero() {
		return wide.From(rounded)
	}
	return unfit
}

// Wide returns a register after a run on a wide frame.
func (m *Machine) Wide(r Reg) wide.Number {
	f := m.frame
	own := int(r) - len(f.inputs)
	if own < 0 {
		return load(f.inputs[r], f.unfit[r])
	}
	return load(m.own[own], m.unfit[own])
}

// WideOutput returns output i after a run on a wide frame.
func (m *Machine) WideOutput(i int) wide.Number { return m.Wide(m.Output(i)) }

// operandsFit reports whether the registers that an instruction reads hold their values in full.
func (m *Machine) operandsFit(in *Instr) bool {
	return !slices.ContainsFunc(in.Operands(), func(r Reg) bool { return !m.Wide(r).Fits() })
}

// runWide runs the body, except for the switches if they are held, and for the registers that are pinned.
func (m *Machine) runWide(held bool, pinned []bool) {
	if m.unfit == nil {
		m.unfit = make([]wide.Number, len(m.own))
	}
	for i := range m.program.Body {
		in := &m.program.Body[i]
		if held && in.Switch || pinned != nil && pinned[in.Dst] {
			continue
		}
		own := int(in.Dst) - len(m.frame.inputs)
		store(m.wideValue(in), &m.own[own], &m.unfit[own])
	}
}

func (m *Machine) wideValue(in *Instr) wide.Number {
	if in.Op == ast.OpAdd {
		return m.wideSum(in.Terms)
	}
	a := m.Wide(in.Args[0])
	if len(in.Args) == 1 {
		return wide.Unary(in.Op, a)
	}
	b := m.Wide(in.Args[1])
	switch in.Op {
	case ast.OpIf:
		switch a.Float() {
		case 1:
			return b
		case 0:
			return m.Wide(in.Args[2])
		}
		return a // a condition that is NaN
	case ast.OpDelay:
		if m.frame.WidePast == nil || b.IsZero() {
			return a
		}
		return m.frame.WidePast(m.delayed(in), b.Float())
	}
	return wide.Binary(in.Op, a, b)
}

func (m *Machine) wideSum(terms []Term) (sum wide.Number) {
	for _, term := range terms {
		product := m.Wide(term.Factors[0])
		for _, r := range term.Factors[1:] {
			product = product.Mul(m.Wide(r))
		}
		if term.Negative {
			product = product.Neg()
		}
		sum = sum.Add(product)
	}
	return sum
}
