package resolve

import (
	"errors"
	"math"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// The limits on what a model may grow to.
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
	usesName usage = 1 << iota
	usesState
	usesTime
	usesDelay
	usesChanged // a parameter that an event changes
	usesWord    // something that only claims and questions may hold

	varies = usesState | usesTime | usesChanged
)

type sort uint8

const (
	aNumber sort = iota
	aCondition
	aList // of numbers; also the words that stand for one
	aMatrix
)

// A term is a lowered expression with its measures, which are checked as it
// grows so that no later stage meets a monster. The zero term follows an error.
type term struct {
	expr  *ast.Expr
	sort  sort
	uses  usage
	nodes int32 // as it would be printed

	// With definitions written out:
	size, height int32
	degree, bits float32
}

func (t term) ok() bool { return t.expr != nil }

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
	t := leaf(number, pos, 0)
	r.spend(int(t.bits)/256, pos)
	return t
}

// halt reports a limit, after which nothing more is done.
func (r *Resolver) halt(pos ast.Pos, format string, args ...any) term {
	delete(r.reported, pos)
	r.report(source.Errorf(pos, format, args...))
	r.halted = true
	return term{}
}

// spend counts work towards MaxSteps, and reports whether to go on.
func (r *Resolver) spend(steps int, pos ast.Pos) bool {
	if r.steps += steps; r.steps > MaxSteps && !r.halted {
		r.halt(pos, "with its loops, sums and functions written out, this model passes the limit of %d terms", MaxSteps)
	}
	return !r.halted
}

// reuse returns a term that is written out once more.
func (r *Resolver) reuse(t term, pos ast.Pos) term {
	if !r.spend(int(t.nodes), pos) {
		return term{}
	}
	return t
}

func (r *Resolver) build(op ast.Op, pos ast.Pos, args ...term) term {
	return r.buildNamed(op, "", pos, args...)
}

func (r *Resolver) buildNamed(op ast.Op, name string, pos ast.Pos, args ...term) term {
	t := term{nodes: 1, size: 1}
	exprs := make([]*ast.Expr, len(args))
	for i, arg := range args {
		if !arg.ok() {
			return term{}
		}
		exprs[i] = arg.expr
		t.uses |= arg.uses
		t.nodes, t.size = min(t.nodes+arg.nodes, MaxSize+1), min(t.size+arg.size, MaxSize+1)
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
	if op == ast.OpPow && args[1].uses == 0 && r.spend(int(args[1].nodes), pos) {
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

func isUndefined(err error) bool { return err != nil && !errors.Is(err, constant.ErrUnknown) }
