package resolve

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/dsl/grammar"
	"epic/internal/dsl/source"
)

// This file lowers the arithmetic of a derivation, in which an operand may be a matrix, and the words that take a
// matrix. A number times a written-out matrix is multiplied in here. All else is only checked for its sorts, and is
// left for the checker to compute.

// arithmetic lowers an operation whose operands may be matrices.
func (r *Resolver) arithmetic(n *grammar.Node, in scope) term {
	args := r.operands(n, in)
	if slices.ContainsFunc(args, func(t term) bool { return !t.ok() }) {
		return term{}
	}
	a, b := args[0], args[len(args)-1]
	scales := n.Op == ast.OpMul || n.Op == ast.OpDiv
	switch {
	case n.Op == ast.OpNeg && a.isWrittenOut():
		return r.mapped(a, func(entry term) term { return r.build(n.Op, n.Pos, entry) })
	case scales && a.isWrittenOut() && b.sort == aNumber:
		return r.mapped(a, func(entry term) term {
			return scaled(entry, r.build(n.Op, n.Pos, entry, r.reuse(b, n.Pos)))
		})
	case n.Op == ast.OpMul && a.sort == aNumber && b.isWrittenOut():
		return r.mapped(b, func(entry term) term {
			return scaled(entry, r.build(n.Op, n.Pos, r.reuse(a, n.Pos), entry))
		})
	case a.sort == aMatrix || b.sort == aMatrix:
		if d := matrixProblem(n, a, b); d != nil {
			return r.report(d)
		}
		t := r.build(n.Op, n.Pos, args...)
		t.sort, t.uses = aMatrix, t.uses|usesWord
		return t
	}
	for i, arg := range args {
		args[i] = r.require(aNumber, arg, n.Args[i])
	}
	if n.Op == ast.OpAdd && n.Args[1].Form == grammar.EitherSign && in.eigenvalue.isSecond {
		// The second of a ± b is written a - b, and not a + (-b).
		return r.build(ast.OpSub, n.Pos, args[0], b.items()[0])
	}
	return r.build(n.Op, n.Pos, args...)
}

// matrixProblem says why the operation n is not defined on a and b, of which at least one is a matrix, or is nil.
func matrixProblem(n *grammar.Node, a, b term) *source.Diagnostic {
	isMinusOne := b.expr.Op() == ast.OpNeg && b.expr.Arg(0).IsInt(1)
	isKnownPower := a.sort == aMatrix && (b.expr.IsInt(2) || isMinusOne)
	isFactor := func(t term) bool { return t.sort == aMatrix || t.sort == aNumber }
	switch {
	case (n.Op == ast.OpAdd || n.Op == ast.OpSub) && a.sort != b.sort:
		return source.Errorf(n.Pos, "only a matrix can be added to a matrix").
			WithFix("multiply a number by I, as in jacobian - z*I")
	case n.Op == ast.OpDiv && b.sort != aNumber:
		return source.Errorf(n.Args[1].Pos, "only a number can divide a matrix").WithFix("write F*inv(V)")
	case n.Op == ast.OpPow && !isKnownPower:
		return source.Errorf(n.Args[1].Pos, "a matrix can only have the power -1 or 2")
	case !isFactor(a) || !isFactor(b):
		return source.Errorf(n.Pos, "a matrix can only be multiplied by a number or a matrix").
			WithFix("write a column as [a; b]")
	}
	return nil
}

// scaled returns the product of an entry and a factor, or the entry if that is 0.
func scaled(entry, product term) term {
	if entry.expr.IsInt(0) && product.ok() {
		return entry
	}
	return product
}

// operands lowers the operands of arithmetic. I is usually the infected, so it is the identity only where it is
// added to a matrix. The other operand is therefore lowered first.
func (r *Resolver) operands(n *grammar.Node, in scope) []term {
	args := make([]term, len(n.Args))
	isSum := n.Op == ast.OpAdd || n.Op == ast.OpSub
	for i := len(args) - 1; isSum && i >= 0; i-- {
		factor, mayBeIdentity := r.timesIdentity(n.Args[i])
		if !mayBeIdentity {
			continue
		}
		other := r.operand(n.Args[1-i], in)
		args[1-i] = other
		if other.sort == aMatrix {
			args[i] = r.build(ast.OpMul, n.Pos, r.number(factor, in), r.buildWord("identity", aMatrix, n.Pos))
			args[i].sort = aMatrix
		} else if other.ok() {
			args[i] = r.operand(n.Args[i], in)
		}
		return args
	}
	for i, arg := range n.Args {
		args[i] = r.operand(arg, in)
	}
	return args
}

// mayBeIdentity recognises the spellings of the identity: I, Id, identity, I2, eye(2) and IdentityMatrix[2].
func (r *Resolver) mayBeIdentity(n *grammar.Node) bool {
	if n.Form == grammar.Call || n.Indices != nil {
		return n.Text == "eye" || n.Text == "IdentityMatrix"
	}
	if n.Form != grammar.Name {
		return false
	}
	size, startsWithI := strings.CutPrefix(n.Text, "I")
	isSized := startsWithI && strings.Trim(size, "_0123456789₂₃₄") == "" && r.symbols[n.Text] == nil
	return isSized || slices.Contains([]string{"I", "Id", "identity"}, n.Text)
}

// timesIdentity returns the z of what may be z*I, I*z, zI or I.
func (r *Resolver) timesIdentity(n *grammar.Node) (factor *grammar.Node, ok bool) {
	switch joined, endsInI := strings.CutSuffix(n.Text, "I"); {
	case r.mayBeIdentity(n):
		one, _ := grammar.Numeral("1", n.Pos)
		return one, true
	case n.Is(ast.OpMul) && r.mayBeIdentity(n.Args[1]):
		return n.Args[0], true
	case n.Is(ast.OpMul) && r.mayBeIdentity(n.Args[0]):
		return n.Args[1], true
	case endsInI && n.IsPlainName() && r.symbols[n.Text] == nil:
		return &grammar.Node{Form: grammar.Name, Text: joined, Pos: n.Pos}, true
	}
	return nil, false
}

// mathematicaWords take their arguments in square brackets.
var mathematicaWords = []string{"D", "Det", "Tr", "Inverse", "Transpose", "Eigenvalues"}

// matrixName lowers the name of a whole list or matrix, or an entry of a matrix that is not written out.
func (r *Resolver) matrixName(n *grammar.Node, in scope) (t term, isOfMatrix bool) {
	if !in.isOfDerivation() {
		return term{}, false
	}
	s := r.symbols[n.Text]
	switch {
	case n.Indices == nil && s == nil && r.arrays[n.Text] != nil:
		t = r.array(n, in)
		return t, t.ok()
	case n.Indices == nil:
		return term{}, false
	case in.mode == inClaim && !r.hasName(n.Text) && slices.Contains(mathematicaWords, n.Text):
		return r.call(&grammar.Node{Form: grammar.Call, Text: n.Text, Args: n.Indices, Pos: n.Pos}, in), true
	case r.isJacobian(n.Text, in):
		return r.entry(r.buildWord("jacobian", aMatrix, n.Pos), n, in), true
	case s != nil && r.definesMatrix(s, in):
		return r.entry(r.reference(s, n.Pos, in), n, in), true
	}
	return term{}, false
}

// definesMatrix reports whether s is defined as a matrix. It lowers the formula to find out, unless that is under way.
func (r *Resolver) definesMatrix(s *symbol, in scope) bool {
	if s.kind != assigned || s.formula.started && !s.formula.done {
		return false
	}
	return r.lowerFormula(s.formula, in.mode).sort == aMatrix
}

// matrixWords are the words that take a matrix, with the sort of their result.
var matrixWords = map[string]sort{
	"trace": aNumber, "det": aNumber, "radius": aNumber,
	"inverse": aMatrix, "transpose": aMatrix, "eigenvalues": aList,
}

// matrixCall lowers a word whose argument is a matrix, or a matrix that is taken at a point.
func (r *Resolver) matrixCall(n *grammar.Node, in scope) (t term, isOfMatrix bool) {
	if !in.isOfDerivation() || n.Indices != nil || r.functions[n.Text] != nil {
		return term{}, false
	}
	if in.claim != nil && r.isMatrixName(n.Text, in) {
		return r.matrixAt(n, in), true
	}
	word := plainWord(n.Text)
	result, isWord := matrixWords[word]
	if !isWord || len(n.Args) != 1 {
		return term{}, false
	}
	switch matrix := r.lower(n.Args[0], in); {
	case !matrix.ok():
		return matrix, true
	case matrix.sort != aMatrix && (r.symbols[n.Text] != nil || word == "radius"):
		return term{}, false // such as rho(1 - p)
	case matrix.sort != aMatrix:
		return r.report(source.Errorf(n.Args[0].Pos, "%s needs a matrix", n.Text).
			WithFix("write %[1]s(jacobian), or %[1]s([a, b; c, d])", n.Text)), true
	case matrix.expr.IsWord("jacobian") && result != aMatrix && word != "radius":
		return r.buildWord(word, result, n.Pos), true // det(jacobian) is the same as the bare word det
	default:
		return r.buildWord(word, result, n.Pos, matrix), true
	}
}
