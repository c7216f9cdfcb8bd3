package reactions

import (
	"encoding/binary"
	"math/big"
	"slices"

	"epic/ast"
)

// This file takes expressions apart into sums of products, and puts them together again. Unlike the
// polynomials of the algebra, these terms keep the user's factors as they are, brackets and names included,
// since their form says what the modeller meant and a diagram should show it.

// A term is a number times factors, which keep the order in which they were written.
type term struct {
	number  *big.Rat
	factors []factor
}

// A factor is an expression that multiplies a term, or divides it.
type factor struct {
	expr  *ast.Expr
	below bool // it divides
}

func one() term { return term{number: big.NewRat(1, 1)} }

func (t term) times(u term) term {
	return term{new(big.Rat).Mul(t.number, u.number), slices.Concat(t.factors, u.factors)}
}

func (t term) negated() term { return term{new(big.Rat).Neg(t.number), t.factors} }

func (t term) isLoss() bool { return t.number.Sign() < 0 }

func (t term) isGain() bool { return t.number.Sign() > 0 }

func (t term) isZero() bool { return t.number.Sign() == 0 }

func (t term) isOne() bool { return len(t.factors) == 0 && t.number.Cmp(big.NewRat(1, 1)) == 0 }

// maxDecimals is the most digits after the point with which a number is written as a decimal.
const maxDecimals = 11

// expr writes a term, with its number as a decimal if that is exact and short.
func (t term) expr() *ast.Expr {
	size := new(big.Rat).Abs(t.number)
	e := ast.Number(size)
	if digits, exact := size.FloatPrec(); exact && 0 < digits && digits <= maxDecimals {
		e = ast.Literal(size, size.FloatString(digits))
	}
	for _, f := range t.factors {
		if f.below {
			e = ast.Div(e, f.expr)
		} else {
			e = ast.Mul(e, f.expr)
		}
	}
	if t.isLoss() {
		return ast.Neg(e)
	}
	return e
}

// Shared subexpressions can stand for exponentially many terms, so splitting stops at these sizes.
const (
	maxTerms   = 1000
	maxFactors = 40
)

// An algebra takes the expressions of one model apart.
type algebra struct {
	compartments map[string]bool
	definitions  map[string]*ast.Expr
	shareNames   map[string]bool // names whose range lies between 0 and 1, or that a rate subtracts from 1

	// These remember the results of id and dependsOnState.
	ids            map[*ast.Expr]int
	shapes         map[shape]int
	stateDependent map[*ast.Expr]bool
}

func newAlgebra(m *ast.Model) *algebra {
	a := &algebra{
		compartments: map[string]bool{}, definitions: map[string]*ast.Expr{}, shareNames: map[string]bool{},
		ids: map[*ast.Expr]int{}, shapes: map[shape]int{}, stateDependent: map[*ast.Expr]bool{},
	}
	rates := make([]*ast.Expr, len(m.Compartments))
	for i, c := range m.Compartments {
		a.compartments[c.Name], rates[i] = true, c.Rate
	}
	for _, d := range m.Definitions {
		a.definitions[d.Name] = d.Expr
	}
	for _, p := range m.Parameters {
		r := p.Range
		a.shareNames[p.Name] = r.Lo != nil && r.Lo.Sign() >= 0 && r.Hi != nil && r.Hi.Cmp(big.NewRat(1, 1)) <= 0
	}
	ast.Walk(ast.New(ast.OpList, rates...), func(e *ast.Expr) bool {
		if isComplement(e) && e.Arg(1).Op() == ast.OpName && !a.dependsOnState(e) {
			a.shareNames[e.Arg(1).Name()] = true
		}
		return true
	})
	return a
}

// isComplement reports whether e has the form 1 - p, 1 - p - q, ...
func isComplement(e *ast.Expr) bool {
	return e.Op() == ast.OpSub && (e.Arg(0).IsInt(1) || isComplement(e.Arg(0)))
}

// isSurvival reports whether e has the form exp(-mu*tau), the chance to outlast a time.
func (a *algebra) isSurvival(e *ast.Expr) bool {
	return e.Op() == ast.OpExp && a.product(e.Arg(0)).isLoss()
}

// isCompartment reports whether e is a compartment, now or at an earlier time.
func (a *algebra) isCompartment(e *ast.Expr) bool {
	return e.Op() != ast.OpInitial && a.compartments[e.Name()]
}

// dependsOnState reports whether e depends on a compartment, also through definitions.
func (a *algebra) dependsOnState(e *ast.Expr) bool {
	depends, known := a.stateDependent[e]
	if known {
		return depends
	}
	if body := a.body(e); body != nil {
		depends = a.dependsOnState(body)
	} else {
		depends = a.isCompartment(e) || slices.ContainsFunc(e.Args(), a.dependsOnState)
	}
	a.stateDependent[e] = depends
	return depends
}

// varies reports whether a term depends on a compartment.
func (a *algebra) varies(t term) bool {
	return slices.ContainsFunc(t.factors, func(f factor) bool { return a.dependsOnState(f.expr) })
}

// writtenOut returns what a defined name stands for, and any other expression as it is.
func (a *algebra) writtenOut(e *ast.Expr) *ast.Expr {
	for a.body(e) != nil {
		e = a.body(e)
	}
	return e
}

// body returns what e is defined as, or nil.
func (a *algebra) body(e *ast.Expr) *ast.Expr {
	if e.Op() != ast.OpName {
		return nil
	}
	return a.definitions[e.Name()]
}

// A shape is a node with its operands replaced by their ids.
type shape struct {
	op                    ast.Op
	name, value, operands string
}

// id returns a number that is the same for expressions that differ at most in the order of two operands.
func (a *algebra) id(e *ast.Expr) int {
	s := shape{op: e.Op(), name: e.Name()}
	if s.op == ast.OpName {
		return a.intern(s)
	}
	if id, known := a.ids[e]; known {
		return id
	}
	operands := make([]int, len(e.Args()))
	for i, arg := range e.Args() {
		operands[i] = a.id(arg)
	}
	if s.op == ast.OpAdd || s.op == ast.OpMul {
		slices.Sort(operands)
	}
	s.operands = pack(operands)
	if s.op == ast.OpNumber {
		s.value = e.Value().String()
	}
	a.ids[e] = a.intern(s)
	return a.ids[e]
}

// intern returns the id of a shape. Ids start at 1, so that they can take a sign.
func (a *algebra) intern(s shape) int {
	id, known := a.shapes[s]
	if !known {
		id = len(a.shapes) + 1
		a.shapes[s] = id
	}
	return id
}

// pack makes a list of ids into a key for a map.
func pack(ids []int) string {
	var packed []byte
	for _, id := range ids {
		packed = binary.AppendVarint(packed, int64(id))
	}
	return string(packed)
}

// signedID is the id of a factor, negative if it divides.
func (a *algebra) signedID(f factor) int {
	if f.below {
		return -a.id(f.expr)
	}
	return a.id(f.expr)
}

// key is the same for equal products of factors.
func (a *algebra) key(factors []factor) string {
	ids := make([]int, len(factors))
	for i, f := range factors {
		ids[i] = a.signedID(f)
	}
	slices.Sort(ids)
	return pack(ids)
}

// without removes some factors from a list, and reports whether all were there.
func (a *algebra) without(factors, some []factor) ([]factor, bool) {
	rest := slices.Clone(factors)
	for _, f := range some {
		i := slices.IndexFunc(rest, func(g factor) bool { return a.signedID(f) == a.signedID(g) })
		if i < 0 {
			return nil, false
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return rest, true
}

// product splits e into factors.
func (a *algebra) product(e *ast.Expr) term {
	t, allowance := one(), maxFactors
	var split func(e *ast.Expr, below bool)
	split = func(e *ast.Expr, below bool) {
		allowance--
		switch op := e.Op(); {
		case allowance > 0 && op == ast.OpNeg:
			t.number.Neg(t.number)
			split(e.Arg(0), below)
		case allowance > 0 && (op == ast.OpMul || op == ast.OpDiv):
			split(e.Arg(0), below)
			split(e.Arg(1), below != (op == ast.OpDiv))
		case op == ast.OpNumber && !below:
			t.number.Mul(t.number, e.Value())
		default:
			t.factors = append(t.factors, factor{e, below})
		}
	}
	split(e, false)
	return t
}

// sum splits e into terms, without multiplying anything out.
func (a *algebra) sum(e *ast.Expr) []term {
	var terms []term
	allowance := maxTerms
	var split func(e *ast.Expr, sign term)
	split = func(e *ast.Expr, sign term) {
		allowance--
		switch op := e.Op(); {
		case allowance > 0 && op == ast.OpNeg:
			split(e.Arg(0), sign.negated())
		case allowance > 0 && op == ast.OpAdd:
			split(e.Arg(0), sign)
			split(e.Arg(1), sign)
		case allowance > 0 && op == ast.OpSub:
			split(e.Arg(0), sign)
			split(e.Arg(1), sign.negated())
		default:
			if t := sign.times(a.product(e)); !t.isZero() {
				terms = append(terms, t)
			}
		}
	}
	split(e, one())
	return terms
}

func isSum(e *ast.Expr) bool { return e.Op() == ast.OpAdd || e.Op() == ast.OpSub }

// distribute multiplies out factor i of t, taking it to be the sum e.
func (a *algebra) distribute(t term, i int, e *ast.Expr) []term {
	before, after := term{t.number, t.factors[:i]}, term{big.NewRat(1, 1), t.factors[i+1:]}
	parts := a.sum(e)
	for k, part := range parts {
		parts[k] = before.times(part).times(after)
	}
	return parts
}

// combineLike adds up the terms that differ only in their number, and drops those that cancel.
func (a *algebra) combineLike(terms []term) []term {
	if len(terms) == 1 && !terms[0].isZero() {
		return terms
	}
	var combined []term
	place := map[string]int{}
	for _, t := range terms {
		key := a.key(t.factors)
		if k, seen := place[key]; seen {
			combined[k].number = new(big.Rat).Add(combined[k].number, t.number)
		} else {
			place[key] = len(combined)
			combined = append(combined, t)
		}
	}
	return slices.DeleteFunc(combined, term.isZero)
}

// collect multiplies out the sums among the factors of some terms, as far as that stays small,
// and adds up like terms.
func (a *algebra) collect(terms []term) []term {
	isBracket := func(f factor) bool { return !f.below && isSum(f.expr) }
	var plain []term
	allowance := maxTerms
	for queue := slices.Clone(terms); len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		i := slices.IndexFunc(t.factors, isBracket)
		if i < 0 || allowance <= 0 {
			plain = append(plain, t)
			continue
		}
		parts := a.distribute(t, i, t.factors[i].expr)
		queue = append(queue, parts...)
		allowance -= len(parts) + 1
	}
	return a.combineLike(plain)
}

// complement returns one minus the sum of some terms. It is multiplied out if that makes it shorter,
// so that the complement of p and 1 - p is 0.
func (a *algebra) complement(shares []term) term {
	terms := []term{one()}
	for _, share := range shares {
		terms = append(terms, share.negated())
	}
	collected := a.collect(terms)
	if len(collected) < len(terms) {
		terms = collected
	}
	return a.product(add(terms))
}

// add writes the sum of some terms.
func add(terms []term) *ast.Expr {
	e := ast.Int(0)
	for _, t := range terms {
		e = ast.Add(e, t.expr())
	}
	return e
}

// total adds up terms, with their common factors taken out.
func (a *algebra) total(terms []term) *ast.Expr {
	if len(terms) == 1 {
		return terms[0].expr()
	}
	terms, common := slices.Clone(terms), one()
	for _, f := range terms[0].factors {
		rests := make([]term, 0, len(terms))
		for _, t := range terms {
			if rest, has := a.without(t.factors, []factor{f}); has {
				rests = append(rests, term{t.number, rest})
			}
		}
		if len(rests) == len(terms) {
			terms = rests
			common.factors = append(common.factors, f)
		}
	}
	return a.product(add(terms)).times(common).expr()
}
