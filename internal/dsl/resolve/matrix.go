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

// list lowers a list of numbers, or a matrix, which is a list of such lists.
func (r *Resolver) list(n *grammar.Node, in scope) term {
	items := make([]term, len(n.Args))
	for i, item := range n.Args {
		if r.checkRow(item, n.Args[0]); item.Form != grammar.List {
			items[i] = r.number(item, in)
		} else if items[i] = r.lower(item, in); items[i].ok() && (items[i].sort == aMatrix || len(item.Args) == 0) {
			return r.report(source.Errorf(item.Pos, "this is no row of numbers").WithFix("write a matrix as [[1, 2], [3, 4]]"))
		}
	}
	return r.buildList(n.Pos, items)
}

func (r *Resolver) buildList(pos ast.Pos, items []term) term {
	t := r.build(ast.OpList, pos, items...)
	if t.sort = aList; len(items) > 0 && items[0].sort == aList {
		t.sort = aMatrix
	}
	return t
}

// items returns those of a list that is written out. Each has the measures of the whole.
func (t term) items() []term {
	items := make([]term, len(t.expr.Args()))
	for i, e := range t.expr.Args() {
		items[i] = t
		items[i].nodes, items[i].size = 1+t.nodes/int32(len(items)), 1+t.size/int32(len(items))
		if items[i].expr, items[i].sort = e, aNumber; e.Op() == ast.OpList {
			items[i].sort = aList
		}
	}
	return items
}

func (t term) isWrittenOut() bool { return t.ok() && t.expr.Op() == ast.OpList }

// mapped returns a list or a matrix with each number changed.
func (r *Resolver) mapped(list term, change func(term) term) term {
	if !list.isWrittenOut() {
		return change(list)
	}
	items := list.items()
	for i, item := range items {
		items[i] = r.mapped(item, change)
	}
	return r.buildList(list.expr.Pos(), items)
}

// arithmetic lowers an operation whose operands may be matrices.
func (r *Resolver) arithmetic(n *grammar.Node, in scope) term {
	args := r.operands(n, in)
	if slices.ContainsFunc(args, func(t term) bool { return !t.ok() }) {
		return term{}
	}
	a, b := args[0], args[len(args)-1]
	isMatrix := a.sort == aMatrix || b.sort == aMatrix
	switch {
	case n.Op == ast.OpNeg && a.isWrittenOut():
		return r.mapped(a, func(entry term) term { return r.build(n.Op, n.Pos, entry) })
	case (n.Op == ast.OpMul || n.Op == ast.OpDiv) && a.isWrittenOut() && b.sort == aNumber:
		return r.mapped(a, func(entry term) term { return r.scaled(entry, r.build(n.Op, n.Pos, entry, r.reuse(b, n.Pos))) })
	case n.Op == ast.OpMul && a.sort == aNumber && b.isWrittenOut():
		return r.mapped(b, func(entry term) term { return r.scaled(entry, r.build(n.Op, n.Pos, r.reuse(a, n.Pos), entry)) })
	case !isMatrix:
		for i, arg := range args {
			args[i] = r.require(aNumber, arg, n.Args[i])
		}
		if n.Op == ast.OpAdd && n.Args[1].Form == grammar.EitherSign && in.root.isSecond {
			return r.build(ast.OpSub, n.Pos, args[0], b.items()[0])
		}
		return r.build(n.Op, n.Pos, args...)
	case (n.Op == ast.OpAdd || n.Op == ast.OpSub) && a.sort != b.sort:
		return r.report(source.Errorf(n.Pos, "only a matrix can be added to a matrix").WithFix("multiply a number by I, as in jacobian - z*I"))
	case n.Op == ast.OpDiv && b.sort != aNumber:
		return r.report(source.Errorf(n.Args[1].Pos, "only a number can divide a matrix").WithFix("write F*inv(V)"))
	case n.Op == ast.OpPow && (a.sort != aMatrix || !b.expr.IsInt(2) && (b.expr.Op() != ast.OpNeg || !b.expr.Arg(0).IsInt(1))):
		return r.report(source.Errorf(n.Args[1].Pos, "a matrix can only have the power -1 or 2"))
	case a.sort != aMatrix && a.sort != aNumber || b.sort != aMatrix && b.sort != aNumber:
		return r.report(source.Errorf(n.Pos, "a matrix can only be multiplied by a number or a matrix").WithFix("write a column as [a; b]"))
	}
	t := r.build(n.Op, n.Pos, args...)
	t.sort, t.uses = aMatrix, t.uses|usesWord
	return t
}

// scaled returns the product of an entry and a factor, or the entry if that is 0.
func (r *Resolver) scaled(entry, product term) term {
	if entry.expr.IsInt(0) && product.ok() {
		return entry
	}
	return product
}

// operands lowers those of arithmetic. I is the identity where it is added to a matrix.
func (r *Resolver) operands(n *grammar.Node, in scope) []term {
	args := make([]term, len(n.Args))
	for i := len(args) - 1; i >= 0 && (n.Op == ast.OpAdd || n.Op == ast.OpSub); i-- {
		factor, mayBeIdentity := r.timesIdentity(n.Args[i])
		if !mayBeIdentity {
			continue
		}
		if args[1-i] = r.operand(n.Args[1-i], in); args[1-i].sort == aMatrix {
			args[i] = r.build(ast.OpMul, n.Pos, r.number(factor, in), r.buildWord("identity", aMatrix, n.Pos))
			args[i].sort = aMatrix
		} else if args[1-i].ok() {
			args[i] = r.operand(n.Args[i], in)
		}
		return args
	}
	for i, arg := range n.Args {
		args[i] = r.operand(arg, in)
	}
	return args
}

// timesIdentity returns the z of what may be z*I, I*z, zI or I.
func (r *Resolver) timesIdentity(n *grammar.Node) (factor *grammar.Node, ok bool) {
	isIdentity := func(n *grammar.Node) bool {
		if n.Form == grammar.Call || n.Indices != nil {
			return n.Text == "eye" || n.Text == "IdentityMatrix"
		}
		isSized := len(n.Text) > 1 && strings.Trim(n.Text[1:], "_0123456789₂₃₄") == "" && n.Text[0] == 'I' && r.symbols[n.Text] == nil
		return n.Form == grammar.Name && (n.Text == "I" || n.Text == "Id" || n.Text == "identity" || isSized)
	}
	switch joined, endsInI := strings.CutSuffix(n.Text, "I"); {
	case isIdentity(n):
		one, _ := grammar.Numeral("1", n.Pos)
		return one, true
	case n.Is(ast.OpMul) && isIdentity(n.Args[1]):
		return n.Args[0], true
	case n.Is(ast.OpMul) && isIdentity(n.Args[0]):
		return n.Args[1], true
	case endsInI && n.IsName(n.Text) && r.symbols[n.Text] == nil:
		return &grammar.Node{Form: grammar.Name, Text: joined, Pos: n.Pos}, true
	}
	return nil, false
}

// isJacobian reports whether a name is a spelling of the word, which the files have not taken.
func (r *Resolver) isJacobian(name string, in scope) bool {
	isWord := in.mode == inClaim && plainWord(name) == "jacobian" || name == "jacobian"
	return isWord && r.symbols[name] == nil && r.arrays[name] == nil && r.functions[name] == nil
}

// mathematicaWords take their arguments in square brackets.
var mathematicaWords = []string{"D", "Det", "Tr", "Inverse", "Transpose", "Eigenvalues"}

// matrixName lowers the name of a whole list or matrix, or an entry of a matrix that is not written out.
func (r *Resolver) matrixName(n *grammar.Node, in scope) (t term, isOfMatrix bool) {
	s := r.symbols[n.Text]
	switch {
	case !in.isOfDerivation():
	case n.Indices == nil && s == nil && r.arrays[n.Text] != nil:
		t = r.array(n, in)
		return t, t.ok()
	case n.Indices == nil:
	case in.mode == inClaim && s == nil && r.arrays[n.Text] == nil && slices.Contains(mathematicaWords, n.Text):
		return r.call(&grammar.Node{Form: grammar.Call, Text: n.Text, Args: n.Indices, Pos: n.Pos}, in), true
	case r.isJacobian(n.Text, in):
		return r.entry(r.buildWord("jacobian", aMatrix, n.Pos), n, in), true
	case s != nil && s.kind == assigned && s.formula.done && s.formula.result.sort == aMatrix,
		s != nil && s.kind == assigned && !s.formula.started && r.force(s.formula, in.mode).sort == aMatrix:
		return r.entry(r.reference(s, n.Pos, in), n, in), true
	}
	return term{}, false
}

// array returns the members of an indexed name as a list or a matrix, if they run from 1 without a gap.
func (r *Resolver) array(n *grammar.Node, in scope) term {
	members := r.arrays[n.Text]
	// What no rate uses is the author's working, so a member's number or formula stands in its place.
	isWorking := !slices.ContainsFunc(members, func(s *symbol) bool { return s.inDynamics })
	found := 0
	run := func(prefix string) (items []term) {
		for i := 1; r.declared(prefix + strconv.Itoa(i) + "]"); i++ {
			s := r.symbols[prefix+strconv.Itoa(i)+"]"]
			item := r.reference(s, n.Pos, in)
			if isWorking && item.ok() {
				item = r.reuse(s.formula.result, n.Pos)
			}
			items, found = append(items, item), found+1
		}
		return items
	}
	items := run(n.Text + "[")
	for i := 1; r.declared(n.Text + "[" + strconv.Itoa(i) + ",1]"); i++ {
		row := run(n.Text + "[" + strconv.Itoa(i) + ",")
		if items = append(items, r.buildList(n.Pos, row)); found != i*len(row) {
			return term{}
		}
	}
	if found != len(members) {
		return term{}
	}
	return r.buildList(n.Pos, items)
}

func (r *Resolver) entry(matrix term, n *grammar.Node, in scope) term {
	if len(n.Indices) != 2 {
		return r.report(source.Errorf(n.Pos, "an entry of a matrix has a row and a column").WithFix("write %s[1, 2]", n.Text))
	}
	if matrix.ok() && matrix.expr.IsWord("jacobian") {
		row, rowOK := r.rowName(n.Indices[0], in)
		column, columnOK := r.rowName(n.Indices[1], in)
		if !rowOK || !columnOK {
			return term{}
		}
		return leaf(derivation.Entry(row, column), n.Pos, usesName|usesState|usesWord)
	}
	args := []term{matrix}
	for _, index := range n.Indices {
		i, ok := r.whole(index, in)
		if !ok {
			return term{}
		}
		args = append(args, leaf(ast.Int(i), index.Pos, 0))
	}
	return r.buildWord("entry", aNumber, n.Pos, args...)
}

// rowName returns the compartment of a row or column of the Jacobian, which is given by its name or its number.
func (r *Resolver) rowName(index *grammar.Node, in scope) (string, bool) {
	var names []string
	for _, c := range r.compartments {
		if in.claim == nil || !slices.Contains(in.claim.Without, c.name) {
			names = append(names, c.name)
		}
	}
	if index.Form == grammar.Name && in.find(index.Text) == nil {
		name, ok := r.spell(index, in)
		switch s := r.symbols[name]; {
		case !ok || slices.Contains(names, name):
			return name, ok
		case s == nil || s.kind != assigned:
			r.report(source.Errorf(index.Pos, "the Jacobian has no row or column for %s", name).WithFix("choose from %s", strings.Join(names[:min(len(names), maxChoices)], ", ")))
			return "", false
		}
	}
	i, ok := r.whole(index, in)
	if ok && 1 <= i && i <= int64(len(names)) {
		return names[i-1], true
	} else if ok {
		r.report(source.Errorf(index.Pos, "the rows and columns of the Jacobian run from 1 to %d", len(names)))
	}
	return "", false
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
	result, isWord := map[string]sort{
		"trace": aNumber, "det": aNumber, "radius": aNumber, "inverse": aMatrix, "transpose": aMatrix, "eigenvalues": aList,
	}[word]
	if !isWord || len(n.Args) != 1 {
		return term{}, false
	}
	switch matrix := r.lower(n.Args[0], in); {
	case !matrix.ok():
		return matrix, true
	case matrix.sort != aMatrix && (r.symbols[n.Text] != nil || word == "radius"):
		return term{}, false // such as rho(1 - p)
	case matrix.sort != aMatrix:
		return r.report(source.Errorf(n.Args[0].Pos, "%s needs a matrix", n.Text).WithFix("write %[1]s(jacobian), or %[1]s([a, b; c, d])", n.Text)), true
	case matrix.expr.IsWord("jacobian") && result != aMatrix && word != "radius":
		return r.buildWord(word, result, n.Pos), true
	default:
		return r.buildWord(word, result, n.Pos, matrix), true
	}
}

func (r *Resolver) isMatrixName(name string, in scope) bool {
	s := r.symbols[name]
	return r.isJacobian(name, in) || s == nil && r.declared(name+"[1,1]") || s != nil && s.kind == assigned && s.formula.result.sort == aMatrix
}

// isGeneral recognises the arguments of J(S, I), which name no point.
func (r *Resolver) isGeneral(args []*grammar.Node) bool {
	for i, arg := range args {
		if i >= len(r.compartments) || !arg.IsName(r.compartments[i].name) && !arg.IsName(r.compartments[i].name+grammar.Star) {
			return false
		}
	}
	return true
}

// placeOfJacobian returns the point of the first J(E0) or J(N, 0) in a statement, or nil.
func (r *Resolver) placeOfJacobian(statement *grammar.Node, in scope) (chains []grammar.Chain) {
	statement.Walk(func(n *grammar.Node) {
		if chains == nil && n.Form == grammar.Call && r.isMatrixName(n.Text, in) && !r.isGeneral(n.Args) {
			chains = placeOf(n)
		}
	})
	return chains
}

func placeOf(call *grammar.Node) []grammar.Chain {
	if len(call.Args) == 1 {
		return []grammar.Chain{{call.Args[0]}}
	}
	return []grammar.Chain{{{Form: grammar.List, Args: call.Args, Pos: call.Pos}}}
}

// matrixAt lowers J(E0), which must be at the point of its claim.
func (r *Resolver) matrixAt(n *grammar.Node, in scope) term {
	if !r.isGeneral(n.Args) {
		same := len(n.Args) == 1 && n.Args[0].IsName(in.claim.At.Name)
		if len(n.Args) > 1 {
			same = slices.EqualFunc(r.coordinates(placeOf(n), in).Coordinates, in.claim.At.Coordinates, func(a, b ast.Definition) bool {
				return a.Name == b.Name && ast.Equal(a.Expr, b.Expr)
			})
		}
		if !same {
			return r.report(source.Errorf(n.Args[0].Pos, "a claim is about one point, and this is another").
				WithFix("make a claim for each point; for an entry, write %s[1, 2]", n.Text))
		}
	}
	return r.name(&grammar.Node{Form: grammar.Name, Text: n.Text, Pos: n.Pos}, in)
}
