package exact

// A formula for generic parameters may fail at special values, so the equilibria at the model's own
// values are found afresh, from a system with rational numbers for parameters. An irrational constant
// such as exp(-1) is rounded to one. A caller can round both ways, and see whether that matters.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/interval"
)

// A Rounding says on which side of an irrational constant its stand-in lies.
type Rounding bool

// The roundings.
const (
	Down Rounding = false
	Up   Rounding = true
)

// roundingBits keeps the polynomials in rounded constants small, and still far finer than a float64.
const roundingBits = 80

// errNoValue is the cause of AtValues's error.
var errNoValue = errors.New("no value")

// AtValues returns the system with numbers in place of all parameters but those in keep, which
// then have any real value. Irrational constants are rounded, at about 24 digits.
func AtValues(meter *budget.Meter, st *structure.Structure, rounding Rounding, keep ...string) (*System, error) {
	missing := slices.DeleteFunc(Missing(st), func(name string) bool { return slices.Contains(keep, name) })
	if len(missing) > 0 {
		return nil, fmt.Errorf("%w for %s", errNoValue, strings.Join(missing, ", "))
	}
	s := newSystem(meter, st)
	numbers := map[string]*ast.Expr{}
	foldNode := func(node *ast.Expr) *ast.Expr {
		if value, ok := numbers[node.Name()]; ok && node.Op() == ast.OpName {
			return value
		}
		return s.computed(node, rounding)
	}
	s.fold = func(e *ast.Expr) *ast.Expr { return ast.Rewrite(structure.WithoutDelays(e), foldNode) }
	for _, p := range st.Model.Parameters {
		if p.Value == nil || slices.Contains(keep, p.Name) {
			s.declare(p.Name, ast.Range{})
		} else {
			numbers[p.Name] = s.fold(p.Value)
		}
	}
	for _, d := range st.Model.Definitions {
		if value := s.fold(d.Expr); value.Op() == ast.OpNumber {
			numbers[d.Name] = value
		}
	}
	inline := st.Model.Inliner()
	for _, c := range st.Conserved {
		start := c.Value(st.Model)
		if start == nil || slices.Contains(keep, c.Name) {
			continue
		}
		total, err := s.Reader(nil).Read(s.fold(inline(start)))
		if err != nil {
			return nil, fmt.Errorf("%w for %s: %w", errNoValue, c.Name, err)
		}
		s.totals[c.Name] = total
	}
	s.finish()
	return s, nil
}

// computed returns the number of a node whose arguments are numbers, or the side that an if takes when
// numbers decide it. Any other node comes back unchanged.
func (s *System) computed(node *ast.Expr, rounding Rounding) *ast.Expr {
	meter := s.Field.Meter
	if node.Op() == ast.OpIf {
		if holds, err := interval.Holds(meter, node.Arg(0), nil, valueBits); err == nil {
			if holds {
				return node.Arg(1)
			}
			return node.Arg(2)
		}
	}
	isNumber := func(e *ast.Expr) bool { return e.Op() == ast.OpNumber }
	isArithmetic := len(node.Args()) > 0 && !node.Op().IsCondition() && all(node.Args(), isNumber)
	if !isArithmetic && node.Op() != ast.OpPi {
		return node
	}
	x, err := interval.Eval(meter, node, nil, valueBits)
	if err != nil {
		return node
	}
	if x.IsExact() {
		return ast.Number(x.Lo)
	}
	s.Approximate = true
	mode, end := big.ToNegativeInf, x.Lo
	if rounding == Up {
		mode, end = big.ToPositiveInf, x.Hi
	}
	rounded, _ := new(big.Float).SetPrec(roundingBits).SetMode(mode).SetRat(end).Rat(nil)
	return ast.Number(rounded)
}
