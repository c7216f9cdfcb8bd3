package sweep

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
)

// A column such as peak(I)/N is arithmetic on pieces, each of which has its own source.
type source int

const (
	fixed        source = iota // known without a run
	final                      // an expression at the end of the run
	peakValue                  // peak(e)
	peakTime                   // peak_time(e)
	reproduction               // R0
)

// A piece is number index of those from its source.
type piece struct {
	source source
	index  int
}

// columns are the shown expressions, taken apart.
type columns struct {
	fixed, final, peaked []*ast.Expr
	pieces               []piece
	needsR0              bool
	// assembly computes the columns from parameters that stand for the pieces.
	assembly *code.Program
	uses     [][]int // the pieces of each column

	changing map[string]bool // the names whose values may change in a run
}

func splitColumns(m *ast.Model, show []*ast.Expr) (*columns, error) {
	c := &columns{changing: map[string]bool{}}
	for _, compartment := range m.Compartments {
		c.changing[compartment.Name] = true
	}
	for _, event := range m.Events {
		for _, change := range event.Changes {
			c.changing[change.Name] = true
		}
	}
	for _, d := range m.Definitions {
		c.changing[d.Name] = c.changes(d.Expr)
	}
	exprs := make([]*ast.Expr, len(show))
	for i, e := range show {
		first := len(c.pieces)
		exprs[i] = c.split(e, map[*ast.Expr]*ast.Expr{})
		c.uses = append(c.uses, nil)
		for k := first; k < len(c.pieces); k++ {
			c.uses[i] = append(c.uses[i], k)
		}
	}
	var parts ast.Model
	for k := range c.pieces {
		parts.Parameters = append(parts.Parameters, ast.Parameter{Name: pieceName(k)})
	}
	var err error
	c.assembly, err = code.NewLayout(&parts).Compile(exprs...)
	return c, err
}

func pieceName(k int) string { return fmt.Sprint("piece ", k) }

func (c *columns) changes(e *ast.Expr) bool {
	return ast.Has(e, ast.OpTime) || ast.Has(e, ast.OpRate) || ast.Has(e, ast.OpDelay) ||
		slices.ContainsFunc(ast.Names(e), func(name string) bool { return c.changing[name] })
}

// split returns e with names in place of its pieces.
func (c *columns) split(e *ast.Expr, done map[*ast.Expr]*ast.Expr) *ast.Expr {
	if done[e] != nil {
		return done[e]
	}
	var p piece
	switch plain := !ast.Has(e, ast.OpWord); {
	case plain && c.changes(e):
		p, c.final = piece{final, len(c.final)}, append(c.final, e)
	case plain:
		p, c.fixed = piece{fixed, len(c.fixed)}, append(c.fixed, e)
	case e.Op() != ast.OpWord:
		args := slices.Clone(e.Args())
		for i, arg := range args {
			args[i] = c.split(arg, done)
		}
		done[e] = ast.Named(e.Op(), e.Name(), args...).At(e.Pos())
		return done[e]
	case e.Name() == "peak":
		p = piece{peakValue, c.peak(e.Arg(0))}
	case e.Name() == "peak_time":
		p = piece{peakTime, c.peak(e.Arg(0))}
	default:
		p, c.needsR0 = piece{source: reproduction}, true
	}
	c.pieces = append(c.pieces, p)
	done[e] = ast.Name(pieceName(len(c.pieces) - 1))
	return done[e]
}

// peak returns the place of e among the expressions whose peaks are wanted.
func (c *columns) peak(e *ast.Expr) int {
	i := slices.IndexFunc(c.peaked, func(other *ast.Expr) bool { return ast.Equal(e, other) })
	if i < 0 {
		i, c.peaked = len(c.peaked), append(c.peaked, e)
	}
	return i
}

func (c *columns) needRun() bool { return len(c.final)+len(c.peaked) > 0 }
