package tutor

// This file explains a wrong matrix: its shape, a transpose or another order, or else each wrong entry.

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/poly"
)

// A matrixClaim says that the Jacobian, or another matrix, is a claimed one.
type matrixClaim struct {
	subject    decide.Matrix // It is spelled out.
	claimed    decide.Matrix // It is as it was written.
	isJacobian bool
	names      []string // These are the compartments of the Jacobian.
}

// place names an entry.
func (c matrixClaim) place(i, j int) string {
	if c.isJacobian {
		return fmt.Sprintf("row %d, column %d (%s by %s)", i+1, j+1, c.names[i], c.names[j])
	}
	return fmt.Sprintf("row %d, column %d", i+1, j+1)
}

func (t *tutor) explainMatrices(part *ast.Expr) {
	c := matrixClaim{
		subject:    t.scope.SpellEntries(part.Arg(0)),
		claimed:    t.scope.Entries(part.Arg(1)),
		isJacobian: part.Arg(0).IsWord("jacobian"),
		names:      t.env.Structure.Names(t.scope.System.Rows()),
	}
	if len(c.claimed) != len(c.subject) || len(c.claimed[0]) != len(c.subject[0]) {
		t.explainShape(c)
		return
	}
	if part.Op() == ast.OpAbout {
		t.explainRoundedEntries(c)
		return
	}
	want, hasWant := t.readMatrix(c.subject)
	value, hasValue := t.readMatrix(t.scope.SpellEntries(part.Arg(1)))
	if !hasWant || !hasValue {
		return
	}
	if part.Arg(1).Op() != ast.OpList { // The entries are products and sums that nobody wrote.
		c.claimed = decide.NewMatrix(len(value), len(value[0]), func(i, j int) *ast.Expr { return t.show(value[i][j]) })
	}
	if !c.isJacobian || !t.explainOrder(c, value, want) {
		t.explainEntries(c, value, want)
	}
}

func (t *tutor) readMatrix(spelled decide.Matrix) ([][]poly.Frac, bool) {
	values := make([][]poly.Frac, len(spelled))
	for i, row := range spelled {
		for _, entry := range row {
			x, ok := t.algebra.Read(entry)
			if !ok {
				return nil, false
			}
			values[i] = append(values[i], x)
		}
	}
	return values, true
}

func (t *tutor) explainShape(c matrixClaim) {
	rows, columns := len(c.claimed), len(c.claimed[0])
	shape := fmt.Sprintf("this is %d by %d", rows, columns)
	if !c.isJacobian {
		t.say(Wrong, fmt.Sprintf("%s, but the other side is %d by %d", shape, len(c.subject), len(c.subject[0])))
		return
	}
	t.say(Wrong, shape+", but the Jacobian has a row and a column for each of "+strings.Join(c.names, ", "))
	if looksReduced := rows == columns && rows < len(c.names); looksReduced && len(t.env.Structure.Conserved) == 0 {
		t.say(Wrong, "no sum of compartments is conserved, so none of them follows from the others")
	}
}

// explainEntries explains each wrong entry, and gives the claimed matrix with those put right.
func (t *tutor) explainEntries(c matrixClaim, value, want [][]poly.Frac) {
	// The Jacobian that analyze prints keeps the grouping of the rates, which may be shorter.
	var printed [][]*ast.Expr
	isFull := len(c.names) == len(t.env.Model.Compartments) && len(t.scope.Reading.Held) == 0
	if c.isJacobian && isFull && t.isGeneral() {
		t.optional(func() { printed, _ = t.env.ExactSystem().WrittenJacobian() })
	}
	wrong := 0
	corrected := decide.NewMatrix(len(value), len(value[0]), func(i, j int) *ast.Expr {
		if t.algebra.Equal(value[i][j], want[i][j]) {
			return c.claimed[i][j]
		}
		right := t.show(want[i][j])
		if printed != nil {
			right = shortest(right, t.env.ExactSystem().Field.Inline(printed[i][j]))
		}
		wrong++
		if wrong > maxListed {
			return right
		}
		m := mismatch{claimed: c.claimed[i][j], value: value[i][j], want: want[i][j]}
		if c.isJacobian {
			m.rate, m.x = t.env.Compartment(c.names[i]).Rate, c.names[j]
		}
		return t.explainEntry(c.place(i, j), m, right)
	})
	if wrong > maxListed {
		t.say("entry", fmt.Sprintf("%d more are wrong", wrong-maxListed))
	}
	t.lesson.Correct = corrected.Expr()
}

// explainEntry explains one wrong entry, and returns the right one in the form that it showed.
func (t *tutor) explainEntry(place string, m mismatch, right *ast.Expr) *ast.Expr {
	slip, mended := t.diagnose(m)
	if mended != nil && isNearlyAsShort(mended, right) {
		right = mended
	}
	t.listEntry(place, m.claimed, Say(Right, "%s", right))
	if !m.hasZeroSide() {
		t.say("off by", "%s", t.show(t.algebra.Field.Minus(m.value, m.want)))
	}
	// Several entries may have the same slip, and each is told of it.
	t.lesson.Remarks = append(t.lesson.Remarks, slip...)
	return right
}

func (t *tutor) listEntry(place string, claimed *ast.Expr, right Remark) {
	t.lesson.Remarks = append(t.lesson.Remarks, Say("entry", place), Say("claimed", "%s", claimed), right)
}

// explainRoundedEntries gives the value of each entry that does not round to the claimed numeral. With
// free variables, that is only its value at the counterexample, and no correction.
func (t *tutor) explainRoundedEntries(c matrixClaim) {
	isFixed := len(t.witness.Assignments()) == 0
	label := "but is"
	if isFixed {
		label = Right
	}
	corrected := decide.NewMatrix(len(c.claimed), len(c.claimed[0]), func(i, j int) *ast.Expr {
		numeral := c.claimed[i][j]
		n, ok := t.witness.Value(c.subject[i][j])
		if !ok || !t.fails(meaning.RoundsTo(c.subject[i][j], numeral)) {
			return numeral
		}
		right := digitsLike(numeral, n)
		t.listEntry(c.place(i, j), numeral, Say(label, "%s", right))
		return right
	})
	if isFixed {
		t.lesson.Correct = corrected.Expr()
	}
}

// explainOrder reports whether the entries of a Jacobian are right, but transposed or in another order, and says so.
func (t *tutor) explainOrder(c matrixClaim, value, want [][]poly.Frac) bool {
	n := len(value)
	for _, transposed := range []bool{true, false} {
		at := func(i, j int) (int, int) {
			if transposed {
				return j, i
			}
			return i, j
		}
		var order []int
		t.optional(func() {
			order = findOrder(nil, n, func(i, j, k, l int) bool {
				i, j = at(i, j)
				return t.algebra.Equal(value[i][j], want[k][l])
			})
		})
		if order == nil {
			continue
		}
		if transposed {
			t.say(Slip, "it is transposed: a row belongs to a rate, and a column to what it is differentiated by")
		}
		if !slices.IsSorted(order) {
			var ordered []string
			for _, k := range order {
				ordered = append(ordered, c.names[k])
			}
			t.say(Slip, "the compartments are in the order "+strings.Join(ordered, ", ")+
				"; the model has "+strings.Join(c.names, ", "))
		}
		t.lesson.Correct = decide.NewMatrix(n, n, func(k, l int) *ast.Expr {
			i, j := at(slices.Index(order, k), slices.Index(order, l))
			return c.claimed[i][j]
		}).Expr()
		t.say(Right, "%s", t.lesson.Correct)
		return true
	}
	return false
}

// findOrder extends order, by backtracking, to one of n compartments in which each claimed entry
// (i, j) is the same as the right entry (order[i], order[j]). It returns nil if there is none.
func findOrder(order []int, n int, same func(i, j, k, l int) bool) []int {
	i := len(order)
	if i == n {
		return order
	}
	for k := range n {
		fits := !slices.Contains(order, k) && same(i, i, k, k)
		for j := 0; j < i && fits; j++ {
			fits = same(i, j, k, order[j]) && same(j, i, order[j], k)
		}
		if !fits {
			continue
		}
		if whole := findOrder(append(slices.Clip(order), k), n, same); whole != nil {
			return whole
		}
	}
	return nil
}
