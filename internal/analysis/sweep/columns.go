package sweep

// A column such as peak(I)/N*R0 mixes values that are found in different ways. This file cuts each column
// into pieces that have one source each, and compiles the arithmetic that puts them together again. It also
// tells whether any piece needs the model to be run at all.

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
)

// A source is a way in which a piece gets its value.
type source int

const (
	fromFormula  source = iota // an expression that no run changes
	fromEnd                    // an expression at the end of the run
	fromPeak                   // peak(e)
	fromPeakTime               // peak_time(e)
	fromR0
)

// A piece is a part of a column. Its index counts in the list of [columns] that belongs to its source.
type piece struct {
	source source
	index  int
}

// columns are the shown expressions, taken apart.
type columns struct {
	fixed   []*ast.Expr // for fromFormula
	final   []*ast.Expr // for fromEnd
	peaked  []*ast.Expr // for fromPeak and fromPeakTime
	needsR0 bool

	pieces   []piece
	uses     [][]int       // the pieces of each column
	assembly *code.Program // computes the columns from parameters that stand for the pieces

	changing map[string]bool // the names whose values may change in a run
}

func splitColumns(m *ast.Model, show []*ast.Expr) (*columns, error) {
	c := &columns{uses: make([][]int, len(show))}
	c.findChanging(m)
	inPieces := make([]*ast.Expr, len(show))
	for i, e := range show {
		first := len(c.pieces)
		inPieces[i] = c.split(e, map[*ast.Expr]*ast.Expr{})
		for k := first; k < len(c.pieces); k++ {
			c.uses[i] = append(c.uses[i], k)
		}
	}
	var ofPieces ast.Model
	for k := range c.pieces {
		ofPieces.Parameters = append(ofPieces.Parameters, ast.Parameter{Name: pieceName(k)})
	}
	var err error
	c.assembly, err = code.NewLayout(&ofPieces).Compile(inPieces...)
	return c, err
}

func pieceName(k int) string { return fmt.Sprint("piece ", k) }

// findChanging marks the compartments, the parameters that events set, and the definitions that use either.
func (c *columns) findChanging(m *ast.Model) {
	c.changing = map[string]bool{}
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
}

// changes reports whether the value of e may change in a run.
func (c *columns) changes(e *ast.Expr) bool {
	usesTime := ast.Has(e, ast.OpTime) || ast.Has(e, ast.OpRate) || ast.Has(e, ast.OpDelay)
	return usesTime || slices.ContainsFunc(ast.Names(e), func(name string) bool { return c.changing[name] })
}

// split returns e with names in place of its pieces. A piece is a word such as R0, or a largest part without
// one. An expression may share its parts, so done holds the answers for those that have been seen.
func (c *columns) split(e *ast.Expr, done map[*ast.Expr]*ast.Expr) *ast.Expr {
	if done[e] != nil {
		return done[e]
	}
	if e.Op() == ast.OpWord || !ast.Has(e, ast.OpWord) {
		c.pieces = append(c.pieces, c.newPiece(e))
		done[e] = ast.Name(pieceName(len(c.pieces) - 1))
		return done[e]
	}
	args := slices.Clone(e.Args())
	for i, arg := range args {
		args[i] = c.split(arg, done)
	}
	done[e] = ast.Named(e.Op(), e.Name(), args...).At(e.Pos())
	return done[e]
}

// newPiece enters e in the list of its source.
func (c *columns) newPiece(e *ast.Expr) piece {
	isWord := e.Op() == ast.OpWord
	switch {
	case isWord && e.Name() == "peak":
		return piece{fromPeak, c.peakIndex(e.Arg(0))}
	case isWord && e.Name() == "peak_time":
		return piece{fromPeakTime, c.peakIndex(e.Arg(0))}
	case isWord:
		c.needsR0 = true
		return piece{source: fromR0}
	case c.changes(e):
		c.final = append(c.final, e)
		return piece{fromEnd, len(c.final) - 1}
	}
	c.fixed = append(c.fixed, e)
	return piece{fromFormula, len(c.fixed) - 1}
}

// peakIndex returns the place of e among the expressions whose peaks are wanted. A peak and its time share one.
func (c *columns) peakIndex(e *ast.Expr) int {
	if i := slices.IndexFunc(c.peaked, func(other *ast.Expr) bool { return ast.Equal(e, other) }); i >= 0 {
		return i
	}
	c.peaked = append(c.peaked, e)
	return len(c.peaked) - 1
}

func (c *columns) needRun() bool { return len(c.final)+len(c.peaked) > 0 }
