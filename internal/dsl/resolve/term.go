package resolve

import (
	"math"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file builds terms. Each node takes its usage and its measures from those of its operands, so the limits on a
// model are checked as it grows, without ever writing a definition out.

// The limits on what a model may grow to. They bound the time and memory of this stage and of all later ones.
const (
	MaxCompartments = 200_000
	MaxNames        = 500_000
	MaxArguments    = 100        // of a function
	MaxLoops        = 100        // within each other
	MaxSteps        = 4_000_000  // names, numbers and operations, with loops and functions written out
	MaxSize         = 10_000_000 // the same in one expression, with definitions written out too
	MaxPower        = 10_000     // of an exponent that is a number, and of the degree of an expression
	MaxDigits       = 100_000    // of a number that products and powers make
)

// A usage says what an expression depends on, directly or through definitions.
type usage uint8

const (
	usesName    usage = 1 << iota // any name; a right side without one makes a parameter
	usesState                     // a compartment
	usesTime                      // t
	usesDelay                     // a compartment at an earlier time
	usesChanged                   // a parameter that an event changes
	usesWord                      // something that only claims and flags may hold

	varies = usesState | usesTime | usesChanged
)

// A sort is the type of an expression.
type sort uint8

const (
	aNumber sort = iota
	aCondition
	aList // of numbers; also the words that stand for one
	aMatrix
)

// A term is a lowered expression, with what is known of it. The zero term follows an error.
type term struct {
	expr  *ast.Expr
	sort  sort
	uses  usage
	nodes int32 // as it would be printed

	// The measures, with definitions written out.
	size   int32   // the number of nodes
	height int32   // the longest path down to a leaf
	degree float32 // as a polynomial in its names, with a quotient counted as a product
	bits   float32 // about the length of the largest number that multiplying it out would make
}

// ok reports whether t was lowered without an error.
func (t term) ok() bool { return t.expr != nil }

// leaf returns the term of a number, a name or another expression without operands.
func leaf(e *ast.Expr, pos ast.Pos, uses usage) term {
	t := term{expr: e.At(pos), uses: uses, nodes: 1, size: 1}
	if e.Op() == ast.OpNumber {
		t.bits = float32(constant.Bits(e.Value()))
	} else {
		t.degree = 1
	}
	return t
}

// literal returns a number, which counts for more the longer it is.
func (r *Resolver) literal(number *ast.Expr, pos ast.Pos) term {
	const bitsPerStep = 256
	t := leaf(number, pos, 0)
	r.countSteps(int(t.bits)/bitsPerStep, pos)
	return t
}

// countSteps counts work towards MaxSteps, and reports whether to go on.
func (r *Resolver) countSteps(steps int, pos ast.Pos) bool {
	r.steps += steps
	if r.steps > MaxSteps && !r.halted {
		r.halt(pos, "with its loops, sums and functions written out, this model passes the limit of %d terms", MaxSteps)
	}
	return !r.halted
}

// reuse returns a term that is written out once more, and counts that towards MaxSteps.
func (r *Resolver) reuse(t term, pos ast.Pos) term {
	if !r.countSteps(int(t.nodes), pos) {
		return term{}
	}
	return t
}

// build returns the term of an operation on some terms, or the zero term if one of them is.
func (r *Resolver) build(op ast.Op, pos ast.Pos, args ...term) term {
	return r.buildNamed(op, "", pos, args...)
}

// buildNamed is build for an operation that also has a name, such as a delay or a word.
func (r *Resolver) buildNamed(op ast.Op, name string, pos ast.Pos, args ...term) term {
	t := term{nodes: 1, size: 1}
	exprs := make([]*ast.Expr, len(args))
	for i, arg := range args {
		if !arg.ok() {
			return term{}
		}
		exprs[i] = arg.expr
		t.uses |= arg.uses
		// The counts stop just past the limit, so that they cannot overflow.
		t.nodes = min(t.nodes+arg.nodes, MaxSize+1)
		t.size = min(t.size+arg.size, MaxSize+1)
		t.height = max(t.height, arg.height+1)
		if op == ast.OpMul || op == ast.OpDiv {
			t.degree, t.bits = t.degree+arg.degree, t.bits+arg.bits
		} else {
			t.degree, t.bits = max(t.degree, arg.degree), max(t.bits, arg.bits)
		}
	}
	t.expr = ast.Named(op, name, exprs...).At(pos)
	if op.IsCondition() {
		t.sort = aCondition
	}
	// A numeric exponent multiplies the degree and the length of the numbers.
	if op == ast.OpPow && args[1].uses == 0 && r.countSteps(int(args[1].nodes), pos) {
		if v, err := r.evaluator.Eval(exprs[1]); err == nil {
			power := math.Abs(v.Float())
			if power > MaxPower {
				return r.report(source.Errorf(exprs[1].Pos(), "this exponent is beyond the limit of ±%d", MaxPower))
			}
			t.degree, t.bits = args[0].degree*float32(max(power, 1)), args[0].bits*float32(max(power, 1))
		}
	}
	return r.withinLimits(t)
}

// withinLimits returns t, or reports the first of its measures that is too large.
func (r *Resolver) withinLimits(t term) term {
	const prefix = "with its definitions written out, this expression "
	switch pos := t.expr.Pos(); {
	case t.bits > MaxDigits*math.Ln10/math.Ln2:
		return r.report(source.Errorf(pos, "this makes a number with more than the limit of %d digits", MaxDigits))
	case t.degree > MaxPower:
		return r.report(source.Errorf(pos, prefix+"has a degree above the limit of %d", MaxPower))
	case t.size > MaxSize:
		return r.report(source.Errorf(pos, prefix+"has more than the limit of %d terms", MaxSize))
	case t.height > grammar.MaxHeight:
		return r.report(source.Errorf(pos, prefix+"has more than the limit of %d terms in a row", grammar.MaxHeight))
	}
	return t
}

// withMeasuresOf returns a name with the usage and the measures that it has when its body is written out.
func withMeasuresOf(name, body term) term {
	name.uses |= body.uses
	name.size, name.height, name.degree, name.bits = body.size, body.height+1, max(body.degree, 1), body.bits
	return name
}
