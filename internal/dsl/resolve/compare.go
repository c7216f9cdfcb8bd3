package resolve

import (
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers "=" and "~" in a claim. There the sides may also be lists, matrices, or the words eigenvalues and
// equilibria. The right side of "~" must be typed digits, since they say to how many places it was rounded.

// listUsage shows how a word that stands for a list is compared.
func listUsage(word string) string {
	if word == "equilibria" {
		return "equilibria = [E0, E1]"
	}
	return word + " = [a, b]"
}

// compare lowers an "=" or a "~" in a claim, whose sides may be numbers, lists or matrices.
func (r *Resolver) compare(n *grammar.Node, in scope) term {
	if n.Op == ast.OpEq && n.Args[0].Form == grammar.List && n.Args[1].Form != grammar.List {
		n = swapped(n)
	}
	return r.compareWith(r.operand(n.Args[0], in), n, in)
}

// swapped returns a comparison with its sides exchanged.
func swapped(n *grammar.Node) *grammar.Node {
	return &grammar.Node{Form: n.Form, Op: n.Op, Args: []*grammar.Node{n.Args[1], n.Args[0]}, Pos: n.Pos}
}

// compareWith is compare with the left side lowered.
func (r *Resolver) compareWith(left term, n *grammar.Node, in scope) term {
	other := n.Args[1]
	switch {
	case !left.ok() && other.Form == grammar.List:
		return left
	case !left.ok() || left.sort == aNumber || left.sort == aCondition:
		left = r.require(aNumber, left, n.Args[0])
		return r.entrywise(n, left, r.require(aNumber, r.rightSide(n, in), other))
	case left.sort == aList && left.expr.Op() == ast.OpWord:
		return r.compareWord(left, n, in)
	}
	right := r.rightSide(n, in)
	if left.sort == aMatrix {
		right = r.asOneByOne(right, other.Pos, in)
	}
	switch {
	case !right.ok():
		return right
	case right.sort != left.sort || right.sort == aList && !right.isWrittenOut():
		return r.report(source.Errorf(other.Pos, "this does not have the shape of the other side").
			WithFix("write a matrix as [[a, b], [c, d]], and a list as [a, b]"))
	case left.sort == aList:
		return r.entrywise(n, left, right)
	case n.Op == ast.OpAbout && (!right.isWrittenOut() || !areNumerals(right.expr)):
		return r.reportUnrounded(other)
	case right.expr.IsWord("jacobian"):
		left, right = right, left
	}
	return r.build(n.Op, n.Pos, left, right)
}

// asOneByOne returns [[a]] for [a], which is how a report prints a 1 by 1 matrix, and for a bare number if the
// claim is about one compartment. It returns anything else as it is.
func (r *Resolver) asOneByOne(t term, pos ast.Pos, in scope) term {
	if t.ok() && t.sort == aNumber && len(r.compartments)-len(in.claim.Without) == 1 {
		t = r.buildList(pos, []term{t})
	}
	if t.sort == aList && t.isWrittenOut() && len(t.expr.Args()) == 1 {
		t = r.buildList(pos, []term{t})
	}
	return t
}

// rightSide lowers the right side of a comparison. After a "~", 1.3*10^-5 and 1e3*[0.0014, 1.0000] are numerals.
func (r *Resolver) rightSide(n *grammar.Node, in scope) term {
	t := r.lower(n.Args[1], in)
	if n.Op == ast.OpAbout && t.ok() {
		t.expr = ast.Rewrite(t.expr, withPowerOfTen)
	}
	return t
}

// withPowerOfTen returns the product of a numeral and a power of ten as one numeral, and anything else as it is.
func withPowerOfTen(e *ast.Expr) *ast.Expr {
	exponentOf := func(factor *ast.Expr) (int, bool) {
		if factor.Op() == ast.OpPow && factor.Arg(0).IsInt(10) {
			n, err := strconv.Atoi(factor.Arg(1).String())
			return n, err == nil
		}
		digits, exponent, _ := strings.Cut(strings.ToLower(factor.String()), "e")
		n, err := strconv.Atoi(exponent)
		return n, err == nil && (digits == "1" || digits == "1.0")
	}
	// The power may be either factor.
	for i := 0; i < 2 && e.Op() == ast.OpMul; i++ {
		numeral := e.Arg(1 - i)
		n, isPower := exponentOf(e.Arg(i))
		if !isPower || !derivation.IsNumeral(numeral) {
			continue
		}
		digits, isNegative := strings.CutPrefix(numeral.String(), "-")
		if scaled, problem := grammar.Numeral(digits+"e"+strconv.Itoa(n), e.Pos()); problem == nil {
			e = ast.Literal(scaled.Value, scaled.Text)
			if isNegative {
				e = ast.New(ast.OpNeg, e)
			}
		}
	}
	return e
}

// entrywise compares two numbers, or two lists item by item.
func (r *Resolver) entrywise(n *grammar.Node, left, right term) term {
	isNamedNumber := n.Args[1].Form == grammar.Name && right.sort == aNumber // such as an index, which has no digits
	lacksDigits := func() bool { return isNamedNumber || !areNumerals(right.expr) }
	switch {
	case n.Op == ast.OpAbout && right.ok() && lacksDigits():
		return r.reportUnrounded(n.Args[1])
	case !left.isWrittenOut():
		return r.build(n.Op, n.Pos, left, right)
	case len(left.expr.Args()) != len(right.expr.Args()):
		return r.report(source.Errorf(n.Args[1].Pos, "this list has %d items, but the other has %d",
			len(right.expr.Args()), len(left.expr.Args())))
	}
	all, others := r.build(ast.OpTrue, n.Pos), right.items()
	for i, item := range left.items() {
		if one := r.build(n.Op, n.Pos, item, others[i]); i == 0 {
			all = one
		} else {
			all = r.build(ast.OpAnd, n.Pos, all, one)
		}
	}
	return all
}

// areNumerals reports whether e is a numeral, or a list or a matrix of them.
func areNumerals(e *ast.Expr) bool {
	if e.Op() != ast.OpList {
		return derivation.IsNumeral(e)
	}
	return !slices.ContainsFunc(e.Args(), func(item *ast.Expr) bool { return !areNumerals(item) })
}

func (r *Resolver) reportUnrounded(n *grammar.Node) term {
	return r.report(source.Errorf(n.Pos, "a plain number must follow ~, since its digits say how to round").
		WithFix("write one such as 184.127, or use ="))
}

// compareWord compares the eigenvalues or the equilibria with a list.
func (r *Resolver) compareWord(word term, n *grammar.Node, in scope) term {
	name, other := word.expr.Name(), n.Args[1]
	var list term
	isList := func(item *grammar.Node) bool { return item.Form == grammar.List }
	isFlat := isList(other) && !slices.ContainsFunc(other.Args, isList)
	switch {
	case name == "equilibria" && isFlat && n.Op == ast.OpEq:
		return r.build(n.Op, n.Pos, word, r.pointList(other, in))
	case name == "equilibria" || !isFlat && other.Form != grammar.Name:
		return r.report(source.Errorf(other.Pos, "this does not have the shape of the %s", name).
			WithFix("write %s", listUsage(name)))
	case isFlat:
		list = r.eigenvalues(other, in)
	default: // a name, of a list or of the only eigenvalue
		list = r.lower(other, in)
		if list.ok() && (list.sort != aList || !list.isWrittenOut()) {
			list = r.buildList(other.Pos, []term{r.require(aNumber, list, other)})
		}
	}
	lacksDigits := func(e *ast.Expr) bool {
		_, _, ok := derivation.Rounded(e)
		return !ok
	}
	if n.Op == ast.OpAbout && list.ok() && slices.ContainsFunc(list.expr.Args(), lacksDigits) {
		return r.reportUnrounded(other)
	}
	return r.build(n.Op, n.Pos, word, list)
}

// An eigenvalue is the state of lowering one item of a list of eigenvalues. An item with ± stands for two, and is
// lowered twice.
type eigenvalue struct {
	isPair   bool // a ± has been met
	isSecond bool // this is the second time, so ± is a minus
}

// eigenvalues lowers a list in which ± and the imaginary unit may stand.
func (r *Resolver) eigenvalues(list *grammar.Node, in scope) term {
	var items []term
	for _, item := range list.Args {
		in.eigenvalue = &eigenvalue{}
		items = append(items, r.number(item, in))
		if in.eigenvalue.isPair {
			in.eigenvalue.isSecond = true
			items = append(items, r.number(item, in))
		}
	}
	return r.buildList(list.Pos, items)
}

// eitherSign lowers ±x, as x for the first of a pair of eigenvalues and as -x for the second.
func (r *Resolver) eitherSign(n *grammar.Node, in scope) term {
	if in.eigenvalue == nil {
		return r.report(source.Errorf(n.Pos, "± can only stand in a list of eigenvalues").
			WithFix("write this once with + and once with -"))
	}
	in.eigenvalue.isPair = true
	t := r.number(n.Args[0], in)
	if in.eigenvalue.isSecond {
		return r.build(ast.OpNeg, n.Pos, t)
	}
	return t
}

// isImaginary reports whether a name in an eigenvalue is the imaginary unit. SymPy and Mathematica write I.
func (r *Resolver) isImaginary(name string) bool {
	if name == "i" || name == "I" {
		return !r.hasName(name)
	}
	return name == grammar.Imaginary
}

// imaginary lowers the imaginary unit as sqrt(-1).
func (r *Resolver) imaginary(n *grammar.Node, in scope) term {
	if n.Text == grammar.Imaginary && r.symbols["i"] != nil && !in.eigenvalue.isPair {
		return r.report(source.Errorf(n.Pos, "the model has an i, so this may be imaginary or a product").
			WithFix("write 2*sqrt(-1), or a pair with ±, or 2*i"))
	}
	return r.build(ast.OpSqrt, n.Pos, leaf(ast.Int(-1), n.Pos, 0))
}
