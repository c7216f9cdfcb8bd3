package reproduction

import (
	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/diff"
)

// These number the matrices of derivatives that R0 needs. Each has a row and a column for each infected
// compartment, and is the derivative of one sum of terms in their rates.
const (
	ofChanges       = 0                                     // the whole rates, which gives F - V
	ofNewInfections = 1                                     // plus a Kind: the gains up to that kind, which may be F
	ofLosses        = ofNewInfections + int(structure.Move) // all losses
	ofDelayedLosses = ofLosses + 1                          // the losses that depend on earlier infected
	matrixCount     = ofDelayedLosses + 1
)

// A compiled is a model made ready to give R0 at many values. All its machines read the parameters and
// the state from one frame.
type compiled struct {
	structure *structure.Structure
	meter     *budget.Meter
	frame     *code.Frame

	diseaseFree *diseaseFreeFlow
	starting    *code.Machine // takes the infection out of an initial state
	changes     *code.Machine // gives the rates of the infected
	slopes      *code.Machine // gives those entries of the matrices above that are not always zero
	places      []int         // of each of those, in all the matrices laid end to end

	// These are memory that every reading reuses, since a sweep makes one for each row.
	matrices, coarseSlopes, state, pivoted, rightSide []float64
}

// compile prepares a model that has infected compartments. It charges meter.
func compile(meter *budget.Meter, st *structure.Structure) (*compiled, error) {
	n, layout := len(st.Infected), code.NewLayout(st.Model)
	c := &compiled{
		structure: st, meter: meter, frame: layout.NewFrame(),
		matrices: make([]float64, matrixCount*n*n), pivoted: make([]float64, n*n), rightSide: make([]float64, n),
	}
	var failure error
	bind := func(exprs []*ast.Expr) *code.Machine {
		program, err := layout.Compile(exprs...)
		if err != nil {
			failure = err
			return nil
		}
		meter.Spend(budget.Work(program.Registers) * budget.Microsecond)
		return c.frame.Bind(program)
	}

	var sums [matrixCount][]*ast.Expr
	for _, i := range st.Infected {
		sums[ofChanges] = append(sums[ofChanges], st.Changes[i])
		for upTo := range structure.Move {
			matrix := ofNewInfections + int(upTo)
			sums[matrix] = append(sums[matrix], st.NewInfections(i, upTo))
		}
		sums[ofLosses] = append(sums[ofLosses], st.Losses(i))
		sums[ofDelayedLosses] = append(sums[ofDelayedLosses], st.DelayedLosses(i))
	}
	var slopes []*ast.Expr
	for matrix, rates := range sums {
		for _, slope := range derivatives(st.Model, rates, st.Infected) {
			c.places = append(c.places, matrix*n*n+slope.Row*n+slope.Column)
			slopes = append(slopes, slope.Expr)
		}
	}
	c.changes = bind(sums[ofChanges])
	c.slopes = bind(slopes)
	c.starting = bind(st.HealthyStart())
	c.diseaseFree = newDiseaseFreeFlow(c, bind)
	return c, failure
}

// derivatives returns those of the rates of some compartments by the same, numbered as in that list.
// A delayed value counts as the present one.
func derivatives(m *ast.Model, rates []*ast.Expr, compartments []int) []diff.Entry {
	part := &ast.Model{Definitions: m.Definitions}
	for _, i := range compartments {
		part.Compartments = append(part.Compartments, m.Compartments[i])
	}
	return diff.Jacobian(structure.WithChanges(part, rates))
}

// run returns the outputs of one of the machines at a state, which its next run overwrites.
func (c *compiled) run(m *code.Machine, state []float64) []float64 {
	c.meter.Spend(budget.Work(50 + 20*len(m.Out)))
	c.frame.Set(0, state)
	m.Run()
	return m.Out
}

// matrix returns one of the matrices of derivatives, row by row, as [Reading.linearise] last set it.
func (c *compiled) matrix(number int) []float64 {
	size := len(c.matrices) / matrixCount
	return c.matrices[number*size : (number+1)*size]
}

// isMMatrix reports whether a matrix over the infected, given row by row, is a regular M-matrix.
func (c *compiled) isMMatrix(a []float64) bool {
	copy(c.pivoted, a)
	clear(c.rightSide)
	return spectrum.SolveMMatrix(len(c.rightSide), c.pivoted, c.rightSide)
}
