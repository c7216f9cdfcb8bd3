package reproduction

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/graph"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// This file finds a closed form of the spectral radius of F*V^-1. The infected first split into strains,
// the diagonal blocks of F - V, and R0 is the largest of their numbers. For one strain, there is a formula
// in three cases:
//
//   - F has rank one, as when all infections begin in one compartment. The number is then the trace.
//   - The characteristic polynomial is z^p - c, apart from roots at 0, as when the infection goes round a
//     cycle of p kinds of host. The number is the pth root of c.
//   - It is a quadratic, apart from roots at 0, as with two groups that mix. The number is its larger root.

// A Strain is a set of infected compartments that feed each other, with its own reproduction number.
type Strain struct {
	Compartments []int // in the model
	Name         string
	F, V         matrix.Matrix // nil like those of the number
	// Closed says whether there is a formula, and so whether the fields below are set.
	Closed bool
	// Symbol is the number. Threshold is its power Power, which is an abbreviation if any is.
	Symbol, Threshold poly.Var
	Power             int
}

// typicalR0 is the usual value of a reproduction number. It is above 1, so that formulas are written with
// R0 - 1, as at an endemic state.
const typicalR0 = 2.5

// findStrains sets Strains, and Formula if each has a closed form.
func (n *Number) findStrains() {
	s, f := n.System, n.System.Field
	n.Strains = n.splitIntoStrains()
	var numbers []*ast.Expr
	for k := range n.Strains {
		st := &n.Strains[k]
		st.Name = "R0"
		if len(n.Strains) > 1 {
			st.Name = "R_" + plainName(s.Model.Compartments[st.Compartments[0]].Name)
		}
		if st.F != nil {
			// Without a closed form in time, the matrix and the number remain.
			_ = f.Meter.Try(f.Meter.Left()/2, func() { st.solve(s) })
		}
		if st.Closed {
			st.Name = f.Symbol(st.Symbol).Name
			numbers = append(numbers, ast.Name(st.Name))
		}
	}
	if len(numbers) < len(n.Strains) {
		return
	}
	switch len(numbers) {
	case 0:
		n.Formula = ast.Int(0)
	case 1:
		n.Formula = numbers[0]
	default:
		n.Formula = ast.New(ast.OpMax, numbers...)
	}
}

// plainName spells an indexed compartment without brackets.
func plainName(compartment string) string {
	return strings.NewReplacer("[", "", "]", "", ",", "_", " ", "").Replace(compartment)
}

// statesAtInfection returns the rows of m that are not zero: the states at which infection begins.
func statesAtInfection(m matrix.Matrix) []int {
	var rows []int
	for i, row := range m {
		if slices.ContainsFunc(row, func(x poly.Frac) bool { return !x.IsZero() }) {
			rows = append(rows, i)
		}
	}
	return rows
}

// maxStatesAtInfection is the most for which a closed form is sought, unless F has rank one. With more, the
// characteristic polynomial is dear, and hardly ever of a kind that has one.
const maxStatesAtInfection = 6

// splitIntoStrains returns the sets of infected compartments that feed each other and have new infections.
// It goes by the formulas of F and V if there are any, and else by their values.
func (n *Number) splitIntoStrains() []Strain {
	infected := n.Reading.Structure.Infected
	size := len(infected)
	feeds := make(graph.Graph, size)
	for i := range size {
		for j := range size {
			linked := n.Reading.F[i*size+j] != 0 || n.Reading.V[i*size+j] != 0
			if n.F != nil {
				linked = !n.F[i][j].IsZero() || !n.V[i][j].IsZero()
			}
			if linked {
				feeds.Link(j, i)
			}
		}
	}
	var strains []Strain
	for _, block := range feeds.Components() {
		var st Strain
		for _, k := range block {
			st.Compartments = append(st.Compartments, infected[k])
		}
		hasInfections := n.Reading.Strain(st.Compartments) > 0
		if n.F != nil {
			st.F, st.V = n.F.Part(block), n.V.Part(block)
			hasInfections = len(statesAtInfection(st.F)) > 0
		}
		if hasInfections {
			strains = append(strains, st)
		}
	}
	return strains
}

// solve finds a closed form from the next-generation matrix, restricted to the states at infection. That
// has all its eigenvalues but zeros (Diekmann, Heesterbeek and Roberts 2010).
func (st *Strain) solve(s *exact.System) {
	f, rows := s.Field, statesAtInfection(st.F)
	if len(rows) > maxStatesAtInfection && !hasRankOne(f, st.F, rows) {
		return
	}
	times, ok := st.sojournTimes(f, rows)
	if !ok {
		return
	}
	rankOne := hasRankOne(f, st.F, rows)
	next := matrix.NewMatrix(len(rows))
	var trace poly.Frac
	for a, i := range rows {
		for b := range rows {
			if rankOne && a != b {
				continue // Only the trace is needed.
			}
			for j := range times {
				next[a][b] = f.Plus(next[a][b], f.Times(st.F[i][j], times[j][b]))
			}
		}
		trace = f.Plus(trace, next[a][a])
	}
	if rankOne {
		st.name(s, trace, 1)
		return
	}
	coefs := f.CharPoly(next)
	var powers []int // those with a coefficient
	for power, c := range coefs {
		if !f.IsZero(c.Num()) {
			powers = append(powers, power)
		}
	}
	lowest := powers[0]
	degree := len(rows) - lowest // without the roots at 0
	switch {
	case len(powers) == 2:
		st.name(s, coefs[lowest].Neg(), degree)
	case len(powers) == 3 && degree == 2:
		st.nameLargerRoot(s, next, coefs[lowest:])
	}
}

// hasRankOne reports whether the given rows of m are multiples of each other.
func hasRankOne(f *field.Field, m matrix.Matrix, rows []int) bool {
	first := m[rows[0]]
	pivot := slices.IndexFunc(first, func(x poly.Frac) bool { return !x.IsZero() })
	for _, i := range rows[1:] {
		for j := range m[i] {
			if !f.Same(f.Times(m[i][j], first[pivot]), f.Times(first[j], m[i][pivot])) {
				return false
			}
		}
	}
	return true
}

// sojournTimes returns the given columns of V^-1, or false if V is singular. Each holds the mean time that
// a case which begins in that compartment spends in every one.
func (st *Strain) sojournTimes(f *field.Field, columns []int) (matrix.Matrix, bool) {
	f.Meter.Spend(budget.Work(len(st.V)*len(st.V)) * budget.Microsecond)
	units := make(matrix.Matrix, len(st.V))
	for i := range units {
		units[i] = make([]poly.Frac, len(columns))
	}
	for k, i := range columns {
		units[i][k] = field.Int(1)
	}
	return f.Solve(st.V, units)
}

// name makes the strain's number the given root of x, and gives it a symbol. That is the user's own, if a
// definition is this number.
func (st *Strain) name(s *exact.System, x poly.Frac, power int) {
	f := s.Field
	x = f.Tidy(x)
	formula := root(f.Write(x), power)
	name := definedAs(s, x)
	if name == "" || power > 1 {
		name = f.FreshName(st.Name)
	}
	switch v, isUsers := f.Lookup(name); {
	case isUsers:
		st.Symbol, st.Threshold = v, v
	case power == 1:
		st.Symbol = f.Abbreviate(x, field.Symbol{Name: name, Expr: formula, Typical: typicalR0})
		st.Threshold = st.Symbol
	default:
		// Algebra cannot look into a root, so conditions use a second symbol, for its power.
		exponent := poly.Rat(big.NewRat(1, int64(power)))
		st.Symbol = f.Declare(field.Symbol{
			Kind: field.Opaque, Op: ast.OpPow, Args: []poly.Frac{x, exponent},
			Name: name, Expr: formula, Range: field.NonNegative.Range(),
		})
		raised := ast.Pow(ast.Name(name), ast.Int(int64(power)))
		st.Threshold = f.Rename(x, field.Symbol{Expr: raised, Typical: typicalR0})
	}
	st.Closed, st.Power = true, power
}

// root returns the n-th root of e.
func root(e *ast.Expr, n int) *ast.Expr {
	switch n {
	case 1:
		return e
	case 2:
		return ast.New(ast.OpSqrt, e)
	}
	return ast.Pow(e, ast.Number(big.NewRat(1, int64(n))))
}

// definedAs returns the user's name for a reproduction number, or "". It is that of a definition which
// begins with R, equals x, and has a symbol.
func definedAs(s *exact.System, x poly.Frac) string {
	for _, d := range s.Model.Definitions {
		if !s.IsConstant(d.Expr) || !strings.HasPrefix(d.Name, "R") {
			continue
		}
		if value, err := s.Reader(nil).Read(ast.Name(d.Name)); err == nil && s.Field.Same(value, x) {
			if v, ok := s.Field.Lookup(d.Name); ok && value.Equal(field.Of(v)) {
				return d.Name
			}
		}
	}
	return ""
}

// nameLargerRoot makes the strain's number the larger root of z^2 - trace*z + det, whose coefficients are
// given from the lowest up: (trace + sqrt(trace^2 - 4*det))/2.
func (st *Strain) nameLargerRoot(s *exact.System, next matrix.Matrix, coefs []poly.Frac) {
	f := s.Field
	trace, det := f.Tidy(coefs[1].Neg()), f.Tidy(coefs[0])
	// Groups that are alike make the discriminant a square.
	if root, ok := f.ExactRoot(f.Minus(f.Times(trace, trace), f.Times(field.Int(4), det))); ok {
		st.name(s, f.Over(f.Plus(trace, root), field.Int(2)), 1)
		return
	}
	sum := f.Write(trace)
	radicand := field.Join(f.Write(f.Times(trace, trace)), f.Write(f.Times(field.Int(-4), det)))
	if len(next) == 2 {
		sum, radicand = writeByEntries(f, next)
	}
	// The symbol needs the quadratic without denominators, and with a positive leading coefficient.
	scale := f.Mul(trace.Den(), det.Den())
	if !f.Sign(scale).Strict() {
		scale = f.Mul(scale, scale)
	} else if f.Sign(scale) == field.Negative {
		scale = scale.Neg()
	}
	cleared := []poly.Poly{f.Times(det, scale.Frac()).Num(), f.Times(trace, scale.Frac()).Num().Neg(), scale}
	st.Symbol = f.LargerRoot(cleared, func() field.Symbol {
		return field.Symbol{
			Name:    f.FreshName(st.Name),
			Expr:    ast.Div(field.Join(sum, ast.New(ast.OpSqrt, radicand)), ast.Int(2)),
			Range:   field.NonNegative.Range(),
			Typical: typicalR0,
		}
	})
	st.Threshold, st.Closed, st.Power = st.Symbol, true, 1
}

// shortEntry is the size, by [field.Size], below which an entry is written out. A product of two names is below it.
const shortEntry = 8

// writeByEntries writes the trace and discriminant of a matrix with two rows as papers do: K11 + K22, and
// (K11 - K22)^2 + 4*K12*K21.
func writeByEntries(f *field.Field, next matrix.Matrix) (trace, discriminant *ast.Expr) {
	stem := f.FreshStem("K", "G", "M")
	entry := func(i, j int) *ast.Expr {
		x := f.Tidy(next[i][j])
		if field.Size(f.Write(x)) < shortEntry {
			return f.Write(x)
		}
		name := f.FreshName(stem + strconv.Itoa(i+1) + strconv.Itoa(j+1))
		return field.Ref(f.Abbreviate(x, field.Symbol{Name: name}))
	}
	a, b, c, d := entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)
	return field.Join(a, d), ast.Add(ast.Pow(ast.Sub(a, d), ast.Int(2)), ast.Mul(ast.Mul(ast.Int(4), b), c))
}
