package reproduction

import (
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/graph"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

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

// typical is above 1, so that formulas are written with R0 - 1 as at an endemic state.
const typical = 2.5

// findStrains splits the infected into the sets that feed each other. A set without new infections is none.
func (n *Number) findStrains() {
	s, f := n.System, n.System.Field
	infected := n.Reading.Structure.Infected
	size := len(infected)
	links := make(graph.Graph, size)
	for i := range size {
		for j := range size {
			gain, transition := n.Reading.F[i*size+j] != 0, n.Reading.V[i*size+j] != 0
			if n.F != nil {
				gain, transition = !n.F[i][j].IsZero(), !n.V[i][j].IsZero()
			}
			if gain || transition {
				links.Link(j, i)
			}
		}
	}
	for _, block := range links.Components() {
		var st Strain
		for _, k := range block {
			st.Compartments = append(st.Compartments, infected[k])
		}
		isStrain := n.Reading.Strain(st.Compartments) > 0
		if n.F != nil {
			st.F, st.V = n.F.Part(block), n.V.Part(block)
			isStrain = len(entries(st.F)) > 0
		}
		if isStrain {
			n.Strains = append(n.Strains, st)
		}
	}
	var numbers []*ast.Expr
	for k := range n.Strains {
		st := &n.Strains[k]
		if st.Name = "R0"; len(n.Strains) > 1 {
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
	switch {
	case len(numbers) < len(n.Strains):
	case len(numbers) == 0:
		n.Formula = ast.Int(0)
	case len(numbers) == 1:
		n.Formula = numbers[0]
	default:
		n.Formula = ast.New(ast.OpMax, numbers...)
	}
}

// plainName spells an indexed compartment without brackets.
func plainName(compartment string) string {
	return strings.NewReplacer("[", "", "]", "", ",", "_", " ", "").Replace(compartment)
}

// entries returns the rows of m that are not zero: the states at which infection begins.
func entries(m matrix.Matrix) []int {
	var rows []int
	for i, row := range m {
		if slices.ContainsFunc(row, func(x poly.Frac) bool { return !x.IsZero() }) {
			rows = append(rows, i)
		}
	}
	return rows
}

// maxEntries is the most states at infection for which a closed form is sought, unless F has rank one.
const maxEntries = 6

// solve finds a closed form from the characteristic polynomial of the next-generation matrix,
// restricted to the states at infection (Diekmann, Heesterbeek and Roberts 2010).
func (st *Strain) solve(s *exact.System) {
	f, rows := s.Field, entries(st.F)
	if len(rows) > maxEntries && !hasRankOne(f, st.F, rows) {
		return
	}
	f.Meter.Spend(budget.Work(len(st.V)*len(st.V)) * budget.Microsecond)
	starts := make(matrix.Matrix, len(st.V))
	for i := range starts {
		starts[i] = make([]poly.Frac, len(rows))
		if k := slices.Index(rows, i); k >= 0 {
			starts[i][k] = field.Int(1)
		}
	}
	stays, ok := f.Solve(st.V, starts)
	if !ok {
		return
	}
	next := matrix.NewMatrix(len(rows))
	rankOne := hasRankOne(f, st.F, rows)
	var trace poly.Frac
	for a, i := range rows {
		for b := range rows {
			for j := 0; j < len(stays) && (a == b || !rankOne); j++ {
				next[a][b] = f.Plus(next[a][b], f.Times(st.F[i][j], stays[j][b]))
			}
		}
		trace = f.Plus(trace, next[a][a])
	}
	if rankOne {
		st.name(s, trace, 1)
		return
	}
	k := f.CharPoly(next)
	var powers []int // those with a coefficient
	for power, c := range k {
		if !f.IsZero(c.Num()) {
			powers = append(powers, power)
		}
	}
	low, top := powers[0], len(rows)
	switch {
	case len(powers) == 2:
		st.name(s, k[low].Neg(), top-low)
	case len(powers) == 3 && top-low == 2:
		st.nameLargerRoot(s, next, k[low:])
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

// name makes the strain's number the given root of x.
func (st *Strain) name(s *exact.System, x poly.Frac, power int) {
	f := s.Field
	x = f.Tidy(x)
	formula := root(f.Write(x), power)
	name := definedAs(s, x)
	if name == "" || power > 1 {
		name = f.FreshName(st.Name)
	}
	if v, ok := f.Lookup(name); ok {
		st.Symbol, st.Threshold = v, v
	} else if power == 1 {
		st.Symbol = f.Abbreviate(x, field.Symbol{Name: name, Expr: formula, Typical: typical})
		st.Threshold = st.Symbol
	} else {
		st.Symbol = f.Declare(field.Symbol{Kind: field.Opaque, Op: ast.OpPow, Args: []poly.Frac{x, poly.Rat(big.NewRat(1, int64(power)))},
			Name: name, Expr: formula, Range: field.NonNegative.Range()})
		st.Threshold = f.Rename(x, field.Symbol{Expr: ast.Pow(ast.Name(name), ast.Int(int64(power))), Typical: typical})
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

// definedAs returns the user's name for a reproduction number, or "".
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

// nameLargerRoot makes the strain's number the larger root of the monic quadratic k.
func (st *Strain) nameLargerRoot(s *exact.System, next matrix.Matrix, k []poly.Frac) {
	f := s.Field
	trace, det := f.Tidy(k[1].Neg()), f.Tidy(k[0])
	// Groups that are alike make the discriminant a square.
	if root, ok := f.ExactRoot(f.Minus(f.Times(trace, trace), f.Times(field.Int(4), det))); ok {
		st.name(s, f.Over(f.Plus(trace, root), field.Int(2)), 1)
		return
	}
	sum := f.Write(trace)
	radicand := field.Join(f.Write(f.Times(trace, trace)), f.Write(f.Times(field.Int(-4), det)))
	if len(next) == 2 {
		stem := f.FreshStem("K", "G", "M")
		entry := func(i, j int) *ast.Expr {
			x := f.Tidy(next[i][j])
			if field.Size(f.Write(x)) < 8 {
				return f.Write(x)
			}
			return field.Ref(f.Abbreviate(x, field.Symbol{Name: f.FreshName(stem + string(rune('1'+i)) + string(rune('1'+j)))}))
		}
		a, b, c, d := entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)
		sum, radicand = field.Join(a, d), ast.Add(ast.Pow(ast.Sub(a, d), ast.Int(2)), ast.Mul(ast.Mul(ast.Int(4), b), c))
	}
	scale := f.Mul(trace.Den(), det.Den())
	if !f.Sign(scale).Strict() {
		scale = f.Mul(scale, scale)
	} else if f.Sign(scale) == field.Negative {
		scale = scale.Neg()
	}
	whole := []poly.Poly{f.Times(det, scale.Frac()).Num(), f.Times(trace, scale.Frac()).Num().Neg(), scale}
	st.Symbol = f.LargerRoot(whole, func() field.Symbol {
		formula := ast.Div(field.Join(sum, ast.New(ast.OpSqrt, radicand)), ast.Int(2))
		return field.Symbol{Name: f.FreshName(st.Name), Expr: formula, Range: field.NonNegative.Range(), Typical: typical}
	})
	st.Threshold, st.Closed, st.Power = st.Symbol, true, 1
}
