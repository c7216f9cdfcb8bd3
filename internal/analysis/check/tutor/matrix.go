package tutor

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxEntries is the most wrong entries that are explained.
const maxEntries = 12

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

// matrices explains a comparison of the Jacobian, or of another matrix, with a claimed one.
func (t *tutor) matrices(part *ast.Expr) {
	subject, isJacobian := t.SpellEntries(part.Arg(0)), part.Arg(0).IsWord("jacobian")
	claimed, names := t.Entries(part.Arg(1)), t.Structure.Names(t.Rows())
	if size := fmt.Sprintf("this is %d by %d", len(claimed), len(claimed[0])); len(claimed) != len(subject) || len(claimed[0]) != len(subject[0]) {
		if isJacobian {
			t.Add(Say("wrong", size+", but the Jacobian has a row and a column for each of "+strings.Join(names, ", ")))
			if len(claimed) == len(claimed[0]) && len(claimed) < len(names) && len(t.Structure.Conserved) == 0 {
				t.Add(Say("wrong", "no sum of compartments is conserved, so none of them follows from the others"))
			}
		} else {
			t.Add(Say("wrong", fmt.Sprintf("%s, but the other side is %d by %d", size, len(subject), len(subject[0]))))
		}
		return
	}
	place := func(i, j int) string {
		if isJacobian {
			return fmt.Sprintf("row %d, column %d (%s by %s)", i+1, j+1, names[i], names[j])
		}
		return fmt.Sprintf("row %d, column %d", i+1, j+1)
	}
	if part.Op() == ast.OpAbout {
		t.roundedEntries(subject, claimed, place)
		return
	}
	want, ok := t.readMatrix(subject)
	value, defined := t.readMatrix(t.SpellEntries(part.Arg(1)))
	if !ok || !defined {
		return
	}
	if part.Arg(1).Op() != ast.OpList { // the entries are products and sums that nobody wrote
		for i, row := range value {
			for j, x := range row {
				claimed[i][j] = t.show(x)
			}
		}
	}
	if isJacobian && t.rearranged(claimed, value, want) {
		return
	}
	var written [][]*ast.Expr
	if isJacobian && len(names) == len(t.Model.Compartments) && len(t.Held) == 0 && t.Claim.At.Coordinates == nil && t.Claim.Given == nil && !t.Claim.WithValues {
		t.optional(func() { written, _ = t.System().WrittenJacobian() })
	}
	right, wrong := make(decide.Matrix, len(claimed)), 0
	for i, row := range claimed {
		right[i] = slices.Clone(row)
		for j := range row {
			if t.algebra.Equal(value[i][j], want[i][j]) {
				continue
			}
			if right[i][j] = t.show(want[i][j]); written != nil {
				right[i][j] = shortest(right[i][j], t.System().Field.Inline(written[i][j]))
			}
			m := mismatch{claimed: claimed[i][j], value: value[i][j], want: want[i][j]}
			if isJacobian {
				m.rate, m.x = t.Model.Compartments[t.Rows()[i]].Rate, names[j]
			}
			if wrong++; wrong <= maxEntries {
				right[i][j] = t.entry(place(i, j), m, right[i][j])
			}
		}
	}
	if wrong > maxEntries {
		t.Add(Say("entry", fmt.Sprintf("%d more are wrong", wrong-maxEntries)))
	}
	t.Correct = right.Expr()
}

// roundedEntries gives the value of each entry that does not round to the claimed numeral.
func (t *tutor) roundedEntries(subject, claimed decide.Matrix, place func(i, j int) string) {
	right, settled := claimed.Map(func(e *ast.Expr) *ast.Expr { return e }), len(t.witness.Assignments()) == 0
	for i, row := range claimed {
		for j, numeral := range row {
			if n, ok := t.witness.Value(subject[i][j]); ok && t.fails(meaning.RoundsTo(subject[i][j], numeral)) {
				right[i][j] = digitsLike(numeral, n)
				t.Remarks = append(t.Remarks, Say("entry", place(i, j)), Say("claimed", "%s", numeral), Say(map[bool]string{true: Right, false: "but is"}[settled], "%s", right[i][j]))
			}
		}
	}
	if settled {
		t.Correct = right.Expr()
	}
}

// entry explains one wrong entry, and returns the right one in the form that it showed.
func (t *tutor) entry(place string, m mismatch, right *ast.Expr) *ast.Expr {
	slip, mended := t.diagnose(m)
	if mended != nil && field.Size(mended) <= 2*field.Size(right) {
		right = mended
	}
	t.Remarks = append(t.Remarks, Say("entry", place), Say("claimed", "%s", m.claimed), Say(Right, "%s", right))
	if !m.value.IsZero() && !m.want.IsZero() {
		t.Add(Say("off by", "%s", t.show(t.algebra.Field.Minus(m.value, m.want))))
	}
	t.Remarks = append(t.Remarks, slip...)
	return right
}

// rearranged reports whether the entries are right, but transposed or in another order, and says so.
func (t *tutor) rearranged(claimed decide.Matrix, value, want [][]poly.Frac) bool {
	for _, transposed := range []bool{true, false} {
		at := func(i, j int) (int, int) {
			if transposed {
				return j, i
			}
			return i, j
		}
		var order []int
		t.optional(func() {
			order = findOrder(nil, len(value), func(i, j, k, l int) bool {
				i, j = at(i, j)
				return t.algebra.Equal(value[i][j], want[k][l])
			})
		})
		if order == nil {
			continue
		}
		if transposed {
			t.Add(Say(Slip, "it is transposed: a row belongs to a rate, and a column to what it is differentiated by"))
		}
		if !slices.IsSorted(order) {
			names := t.Structure.Names(t.Rows())
			var ordered []string
			for _, k := range order {
				ordered = append(ordered, names[k])
			}
			t.Add(Say(Slip, "the compartments are in the order "+strings.Join(ordered, ", ")+"; the model has "+strings.Join(names, ", ")))
		}
		right := make(decide.Matrix, len(order))
		for k := range right {
			for l := range right {
				i, j := at(slices.Index(order, k), slices.Index(order, l))
				right[k] = append(right[k], claimed[i][j])
			}
		}
		t.Correct = right.Expr()
		t.Add(Say(Right, "%s", t.Correct))
		return true
	}
	return false
}

// findOrder extends order to one of n compartments in which each claimed entry (i, j) is the same
// as the right entry (order[i], order[j]). It returns nil if there is none.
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
