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
		return r.entrywise(n, r.require(aNumber, left, n.Args[0]), r.require(aNumber, r.rightSide(n, in), other))
	case left.sort == aList && left.expr.Op() == ast.OpWord:
		return r.compareWord(left, n, in)
	}
	right := r.rightSide(n, in)
	if right.ok() && right.sort == aNumber && left.sort == aMatrix && len(r.compartments)-len(in.claim.Without) == 1 {
		right = r.buildList(other.Pos, []term{right})
	}
	if right.ok() && right.sort == aList && right.isWrittenOut() && left.sort == aMatrix && len(right.expr.Args()) == 1 {
		right = r.buildList(other.Pos, []term{right}) // a 1 by 1 matrix, as a report prints it
	}
	switch {
	case !right.ok():
		return right
	case right.sort != left.sort || right.sort == aList && !right.isWrittenOut():
		return r.report(source.Errorf(other.Pos, "this does not have the shape of the other side").WithFix("write a matrix as [[a, b], [c, d]], and a list as [a, b]"))
	case left.sort == aList:
		return r.entrywise(n, left, right)
	case n.Op == ast.OpAbout && (!right.isWrittenOut() || !areNumerals(right.expr)):
		return r.reportUnrounded(other)
	case right.expr.IsWord("jacobian"):
		left, right = right, left
	}
	return r.build(n.Op, n.Pos, left, right)
}

// rightSide lowers that of a comparison. After a "~", 1.3*10^-5 and 1e3*[0.0014, 1.0000] are numerals.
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
	for i := 0; i < 2 && e.Op() == ast.OpMul; i++ {
		numeral := e.Arg(1 - i)
		n, isPower := exponentOf(e.Arg(i))
		if !isPower || !derivation.IsNumeral(numeral) {
			continue
		}
		digits, isNegative := strings.CutPrefix(numeral.String(), "-")
		if scaled, problem := grammar.Numeral(digits+"e"+strconv.Itoa(n), e.Pos()); problem == nil {
			if e = ast.Literal(scaled.Value, scaled.Text); isNegative {
				e = ast.New(ast.OpNeg, e)
			}
		}
	}
	return e
}

// entrywise compares two numbers, or two lists item by item.
func (r *Resolver) entrywise(n *grammar.Node, left, right term) term {
	switch {
	case n.Op == ast.OpAbout && right.ok() && (!areNumerals(right.expr) || n.Args[1].Form == grammar.Name && right.sort == aNumber):
		return r.reportUnrounded(n.Args[1])
	case !left.isWrittenOut():
		return r.build(n.Op, n.Pos, left, right)
	case len(left.expr.Args()) != len(right.expr.Args()):
		return r.report(source.Errorf(n.Args[1].Pos, "this list has %d items, but the other has %d", len(right.expr.Args()), len(left.expr.Args())))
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

func areNumerals(e *ast.Expr) bool {
	return derivation.IsNumeral(e) || e.Op() == ast.OpList && !slices.ContainsFunc(e.Args(), func(item *ast.Expr) bool { return !areNumerals(item) })
}

func (r *Resolver) reportUnrounded(n *grammar.Node) term {
	return r.report(source.Errorf(n.Pos, "a plain number must follow ~, since its digits say how to round").WithFix("write one such as 184.127, or use ="))
}

// compareWord compares the eigenvalues or the equilibria with a list.
func (r *Resolver) compareWord(word term, n *grammar.Node, in scope) term {
	name, other := word.expr.Name(), n.Args[1]
	var list term
	switch isFlat := other.Form == grammar.List && !slices.ContainsFunc(other.Args, func(item *grammar.Node) bool { return item.Form == grammar.List }); {
	case name == "equilibria" && isFlat && n.Op == ast.OpEq:
		return r.build(n.Op, n.Pos, word, r.pointList(other, in))
	case name == "equilibria" || !isFlat && other.Form != grammar.Name:
		return r.report(source.Errorf(other.Pos, "this does not have the shape of the %s", name).WithFix("write %s", listUsage(name)))
	case isFlat:
		list = r.eigenvalues(other, in)
	default:
		if list = r.lower(other, in); list.ok() && (list.sort != aList || !list.isWrittenOut()) {
			list = r.buildList(other.Pos, []term{r.require(aNumber, list, other)})
		}
	}
	if n.Op == ast.OpAbout && list.ok() && slices.ContainsFunc(list.expr.Args(), func(e *ast.Expr) bool { _, _, ok := derivation.Rounded(e); return !ok }) {
		return r.reportUnrounded(other)
	}
	return r.build(n.Op, n.Pos, word, list)
}

// An eigenvalue is one that is being lowered.
type eigenvalue struct {
	isSecond bool // so ± is a minus
	hasTwin  bool // a ± has been met
}

func (r *Resolver) eigenvalues(list *grammar.Node, in scope) term {
	var items []term
	for _, item := range list.Args {
		in.root = &eigenvalue{}
		if items = append(items, r.number(item, in)); in.root.hasTwin {
			in.root.isSecond = true
			items = append(items, r.number(item, in))
		}
	}
	return r.buildList(list.Pos, items)
}

func (r *Resolver) eitherSign(n *grammar.Node, in scope) term {
	if in.root == nil {
		return r.report(source.Errorf(n.Pos, "± can only stand in a list of eigenvalues").WithFix("write this once with + and once with -"))
	}
	in.root.hasTwin = true
	t := r.number(n.Args[0], in)
	if in.root.isSecond {
		return r.build(ast.OpNeg, n.Pos, t)
	}
	return t
}

// isImaginary reports whether a name in an eigenvalue is the imaginary unit. SymPy and Mathematica write I.
func (r *Resolver) isImaginary(name string) bool {
	return name == grammar.Imaginary || (name == "i" || name == "I") && r.symbols[name] == nil && r.arrays[name] == nil
}

func (r *Resolver) imaginary(n *grammar.Node, in scope) term {
	if n.Text == grammar.Imaginary && r.symbols["i"] != nil && !in.root.hasTwin {
		return r.report(source.Errorf(n.Pos, "the model has an i, so this may be imaginary or a product").WithFix("write 2*sqrt(-1), or a pair with ±, or 2*i"))
	}
	return r.build(ast.OpSqrt, n.Pos, leaf(ast.Int(-1), n.Pos, 0))
}
