package tutor

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxEntries is the most wrong entries that are explained.
const maxEntries = 12

func (t *tutor) readMatrix(m decide.Matrix, spell bool) ([][]poly.Frac, bool) {
	values := make([][]poly.Frac, len(m))
	for i, row := range m {
		for _, entry := range row {
			if spell {
				entry = t.Spell(entry)
			}
			x, ok := t.algebra.Read(entry)
			if !ok {
				return nil, false
			}
			values[i] = append(values[i], x)
		}
	}
	return values, true
}

func (t *tutor) jacobian(rows []*ast.Expr) {
	names := t.Structure.Names(t.Structure.All())
	var claimed decide.Matrix
	for _, row := range rows {
		claimed = append(claimed, row.Args())
	}
	if len(claimed) != len(names) || len(claimed[0]) != len(names) {
		t.Add(Say("wrong", fmt.Sprintf("this is %d by %d, but the Jacobian has a row and a column for each of %s", len(claimed), len(claimed[0]), strings.Join(names, ", "))))
		return
	}
	want, ok := t.readMatrix(t.Jacobian(false), false)
	value, defined := t.readMatrix(claimed, true)
	if !ok || !defined {
		return
	}
	if t.rearranged(claimed, value, want) {
		return
	}
	var written [][]*ast.Expr
	if t.Claim.At == "" && t.Claim.Given == nil && !t.Claim.WithValues {
		t.optional(func() { written, _ = t.System().WrittenJacobian() })
	}
	right, wrong := make(decide.Matrix, len(names)), 0
	for i := range claimed {
		right[i] = slices.Clone(claimed[i])
		for j := range claimed {
			if t.algebra.Equal(value[i][j], want[i][j]) {
				continue
			}
			if right[i][j] = t.show(want[i][j]); written != nil {
				right[i][j] = shortest(right[i][j], t.System().Field.Inline(written[i][j]))
			}
			if wrong++; wrong <= maxEntries {
				m := mismatch{claimed[i][j], value[i][j], want[i][j], t.Model.Compartments[i].Rate, names[j]}
				right[i][j] = t.entry(fmt.Sprintf("row %d, column %d (%s by %s)", i+1, j+1, names[i], names[j]), m, right[i][j])
			}
		}
	}
	if wrong > maxEntries {
		t.Add(Say("entry", fmt.Sprintf("%d more are wrong", wrong-maxEntries)))
	}
	t.Correct = right.Expr()
}

// entry explains one wrong entry, and returns the right one in the form that it showed.
func (t *tutor) entry(place string, m mismatch, right *ast.Expr) *ast.Expr {
	slip, mended := t.diagnose(m)
	if mended != nil && field.Size(mended) <= 2*field.Size(right) {
		right = mended
	}
	t.Remarks = append(t.Remarks, Say("entry", place), Say("claimed", "%s", m.claimed), Say(Right, "%s", right))
	if !m.value.IsZero() && !m.want.IsZero() {
		t.Add(Say("off by", "%s", t.show(t.algebra.Minus(m.value, m.want))))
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
			t.Add(Say(slipLabel, "it is transposed: a row belongs to a rate, and a column to what it is differentiated by"))
		}
		if !slices.IsSorted(order) {
			t.Add(Say(slipLabel, fmt.Sprintf("the compartments are in the order %s; the model has %s",
				strings.Join(t.Structure.Names(order), ", "), strings.Join(t.Structure.Names(t.Structure.All()), ", "))))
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
