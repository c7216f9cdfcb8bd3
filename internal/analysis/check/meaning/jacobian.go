package meaning

import (
	"fmt"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
)

// holding returns a written-out expression with a value in place of each occurrence of a sum.
func (s *Scope) holding(e *ast.Expr, c sum, value *ast.Expr) *ast.Expr {
	members := ast.Names(c.sum)
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpAdd && !ast.Has(node, ast.OpDelay) && len(ast.Names(node)) == len(members) &&
			!slices.ContainsFunc(ast.Names(node), func(name string) bool { return !slices.Contains(members, name) }) && s.isZero(ast.Sub(node, c.sum)) {
			return value
		}
		return node
	})
}

// Holdable returns the conserved sums that stand in the rates, by their place in the structure.
func (s *Scope) Holdable() []int {
	var places []int
	for k, c := range s.conservedSums() {
		if slices.ContainsFunc(s.rates, func(rate *ast.Expr) bool { e := s.inline(rate); return s.holding(e, c, ast.Int(1)) != e }) {
			places = append(places, k)
		}
	}
	return places
}

// fullJacobian returns that of all compartments, with some conserved sums taken for constants.
// A derivative by a delayed value is multiplied by its [decide.Lag].
func (s *Scope) fullJacobian(held []int) decide.Matrix {
	key := fmt.Sprint(held)
	if s.jacobians[key] != nil {
		return s.jacobians[key]
	}
	sums := s.conservedSums()
	jacobian := make(decide.Matrix, len(s.rates))
	for i, rate := range s.rates {
		s.Meter.Hold(len(s.rates)*len(s.rates), 256)
		rate = s.inline(rate)
		thaw := map[string]*ast.Expr{}
		for _, k := range held {
			name := "held " + sums[k].sum.String()
			rate, thaw[name] = s.holding(rate, sums[k], ast.Name(name)), sums[k].sum
		}
		jacobian[i] = s.gradient(rate, thaw)
	}
	s.jacobians[key] = jacobian
	return jacobian
}

// gradient returns the derivatives of a rate by each compartment, with other names put back as thaw says.
func (s *Scope) gradient(rate *ast.Expr, thaw map[string]*ast.Expr) []*ast.Expr {
	row := slices.Repeat([]*ast.Expr{ast.Int(0)}, len(s.rates))
	uses := s.Structure.Uses(rate)
	rate, delayed := withNamedDelays(rate)
	for _, d := range delayed {
		thaw[d.String()] = ast.Name(d.Name())
	}
	s.thawing(thaw, func() {
		for _, j := range uses {
			row[j] = s.partial(rate, s.Model.Compartments[j].Name)
		}
		for _, d := range delayed {
			j, _ := s.Structure.Index(d.Name())
			row[j] = ast.Add(row[j], ast.Mul(s.partial(rate, d.String()), decide.Lag(d.Arg(0))))
		}
	})
	for j := range row {
		row[j] = ast.Substitute(row[j], thaw)
	}
	return row
}

// thawing runs work on expressions with names that stand for others, and puts those back in what
// it found must be defined.
func (s *Scope) thawing(thaw map[string]*ast.Expr, work func()) {
	from := len(s.defined)
	defer func() {
		for i := from; i < len(s.defined); i++ {
			s.defined[i] = ast.Substitute(s.defined[i], thaw)
		}
	}()
	work()
}

// withNamedDelays returns e with a name in place of each delayed value, which is that value as text.
func withNamedDelays(e *ast.Expr) (named *ast.Expr, delayed []*ast.Expr) {
	named = ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpDelay {
			return node
		}
		if !slices.ContainsFunc(delayed, func(d *ast.Expr) bool { return ast.Equal(d, node) }) {
			delayed = append(delayed, node)
		}
		return ast.Name(node.String())
	})
	return named, delayed
}

// withoutLags returns a Jacobian in which delayed values count as present ones.
func (s *Scope) withoutLags(m decide.Matrix) decide.Matrix {
	if !s.Structure.Delayed {
		return m
	}
	s.caution("delayed values count as present ones in the Jacobian")
	return m.Map(func(e *ast.Expr) *ast.Expr { return decide.WithLags(e, ast.Int(0)) })
}

// systemJacobian returns that of the system that the claim names.
func (s *Scope) systemJacobian() decide.Matrix {
	return s.withoutLags(s.reduced.of(s.fullJacobian(nil)))
}

// statedJacobian returns that of the reading, with its lags.
func (s *Scope) statedJacobian() decide.Matrix {
	for _, k := range s.Held {
		s.caution("the Jacobian holds " + s.Structure.Conserved[k].Sum.String() + " constant, which is conserved")
	}
	return s.stated.of(s.fullJacobian(s.Held))
}

// Jacobian returns that of the reading, spelled out.
func (s *Scope) Jacobian() decide.Matrix { return s.withoutLags(s.statedJacobian()).Map(s.place) }

// linearisation returns the Jacobian whose eigenvalues matter to stability, with its lags.
func (s *Scope) linearisation() decide.Matrix {
	r := s.independent()
	if len(r.kept) < len(s.reduced.kept) {
		s.noteCounters()
	}
	return r.of(s.fullJacobian(nil))
}

// Linearisation returns the Jacobian whose eigenvalues matter to stability, spelled out.
func (s *Scope) Linearisation() decide.Matrix { return s.linearisation().Map(s.place) }

func (s *Scope) entry(row, column string) *ast.Expr {
	names := s.Structure.Names(s.stated.kept)
	i, j := slices.Index(names, row), slices.Index(names, column)
	if i < 0 || j < 0 {
		return s.fail("the Jacobian of this system has no row %s or no column %s", row, column)
	}
	return s.withoutLags(s.statedJacobian())[i][j]
}

// characteristic returns det(z*I - J), in which a derivative by a value at t - tau has the factor exp(-tau*z).
func (s *Scope) characteristic(z *ast.Expr) *ast.Expr {
	m := s.statedJacobian().Map(func(e *ast.Expr) *ast.Expr { return decide.WithLags(e, z) })
	if s.Structure.Delayed {
		s.caution("each derivative by a value at t - tau has the factor exp(-tau*" + z.Name() + ")")
	}
	sum := ast.Int(0)
	for power, k := range decide.Coefficients(m) {
		sum = ast.Add(sum, ast.Mul(k, ast.Pow(z, ast.Int(int64(power)))))
	}
	if s.Flipped && len(m)%2 == 1 {
		s.caution("charpoly is taken as det(J - " + z.Name() + "*I)")
		return ast.Neg(sum)
	}
	return sum
}

// spectral returns the condition that the state has a property such as stable.
func (s *Scope) spectral(property decide.Spectral) *ast.Expr {
	switch {
	case s.Structure.Timed:
		s.fail("the rates depend on t, so eigenvalues say nothing about stability")
	case !s.Structure.Delayed:
	case property != decide.Stable && property != decide.Unstable:
		s.fail("with a delay there are infinitely many eigenvalues, so a state is only stable or unstable")
	default:
		// A sum that is conserved only with what is in transit cannot be removed, and leaves a root 0.
		zeros := len(steady.Balances(s.Meter, s.Structure)) - len(s.Structure.Conserved)
		if zeros > 0 {
			s.caution("the root 0 of each sum that is conserved with what is in transit is left out")
		}
		return property.Delayed(s.linearisation(), zeros)
	}
	return property.Of(s.linearisation())
}

// spectrumFor returns the matrix that a list of so many eigenvalues is about. A list may leave out
// the zeros of the conserved sums and the counters.
func (s *Scope) spectrumFor(word *ast.Expr, count int) decide.Matrix {
	if len(word.Args()) > 0 {
		return s.square(word.Arg(0), s.systemJacobian)
	}
	if count != len(s.stated.kept) && count == len(s.independent().kept) {
		return s.linearisation()
	}
	return s.statedJacobian()
}

// SpectrumFor returns, spelled out, the matrix that a claim on eigenvalues is about.
func (s *Scope) SpectrumFor(claim *ast.Expr) decide.Matrix {
	return s.spectrumFor(claim.Arg(0), len(claim.Arg(1).Args())).Map(s.expandedEntry)
}

func (s *Scope) expandedEntry(e *ast.Expr) *ast.Expr { return s.place(s.inline(e)) }

func (s *Scope) compareEigenvalues(e *ast.Expr) *ast.Expr {
	values := e.Arg(1).Args()
	m := s.spectrumFor(e.Arg(0), len(values))
	switch isDelayed := s.Structure.Delayed && len(e.Arg(0).Args()) == 0; {
	case isDelayed && e.Op() == ast.OpEq:
		return s.fail("with a delay there are infinitely many eigenvalues; claim charpoly(z) = …, or some of them with ~")
	case isDelayed:
		s.caution("with a delay there are infinitely many eigenvalues, so this says only that these are among them")
	case len(values) != len(m):
		return field.Truth(false)
	case e.Op() == ast.OpEq:
		return s.eigenvaluesEqual(m, values)
	}
	boxes := make([]decide.Box, len(values))
	for i, value := range values {
		boxes[i] = roundingBox(value)
	}
	return s.atRealPoint(decide.Near(m, boxes))
}

// roundingBox returns the numbers that round to a complex one. A part that is not written is as
// near 0 as the other is precise.
func roundingBox(value *ast.Expr) decide.Box {
	var b decide.Box
	aroundZero := func(lo, hi *big.Rat) (*big.Rat, *big.Rat) {
		half := new(big.Rat).Mul(new(big.Rat).Sub(hi, lo), big.NewRat(1, 2))
		return new(big.Rat).Neg(half), half
	}
	re, im, _ := derivation.Rounded(value)
	if re != nil {
		b.Left, b.Right = roundingBounds(re)
		b.Bottom, b.Top = aroundZero(b.Left, b.Right)
	}
	if im != nil {
		b.Bottom, b.Top = roundingBounds(im)
	}
	if re == nil {
		b.Left, b.Right = aroundZero(b.Bottom, b.Top)
	}
	return b
}

// eigenvaluesEqual compares the characteristic polynomial with the product of z - each value.
func (s *Scope) eigenvaluesEqual(m decide.Matrix, values []*ast.Expr) *ast.Expr {
	product := []complexExpr{{ast.Int(1), ast.Int(0)}}
	for _, value := range values {
		root := s.asComplex(s.expand(value))
		product = append([]complexExpr{{ast.Int(0), ast.Int(0)}}, product...)
		for power := range len(product) - 1 {
			product[power] = product[power].minus(root.times(product[power+1]))
		}
	}
	var conditions []*ast.Expr
	for power, k := range slices.Backward(decide.Coefficients(m)[:len(m)]) {
		conditions = append(conditions, Equals(k, product[power].re))
		if !product[power].im.IsInt(0) {
			conditions = append(conditions, Equals(product[power].im, ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}

// Freeze marks a part of an expression for Frozen.
func Freeze(e *ast.Expr) *ast.Expr { return ast.Named(ast.OpWord, "frozen", e) }

// Frozen returns, spelled out, the derivative by x of an expression of the model, with the marked
// parts and the named definition taken for constants. It is how a slip would have gone.
func (s *Scope) Frozen(e *ast.Expr, x, definition string) *ast.Expr {
	thaw := map[string]*ast.Expr{definition: s.inline(s.summed(ast.Name(definition)))}
	e = ast.Rewrite(structure.WithoutDelays(s.summed(e)), func(node *ast.Expr) *ast.Expr {
		if !node.IsWord("frozen") {
			return node
		}
		thaw["frozen part"] = s.inline(node.Arg(0))
		return ast.Name("frozen part")
	})
	e = s.inlineExcept(e, definition, map[string]*ast.Expr{})
	slope := diff.Diff(e, x)
	if i, isCompartment := s.Structure.Index(x); isCompartment {
		slope = s.stated.along(i, func(k int) *ast.Expr { return diff.Diff(e, s.Model.Compartments[k].Name) })
	}
	return s.place(ast.Substitute(slope, thaw))
}

// IsRegular returns, spelled out, the condition that the Jacobian of the changes can be inverted.
func (s *Scope) IsRegular() *ast.Expr {
	uncounted := s.reduce(nil, s.Structure.Counters).of(s.fullJacobian(nil))
	return ast.New(ast.OpNe, s.place(determinant(s.ofChanges(s.withoutLags(uncounted)))), ast.Int(0))
}

// ofChanges returns the Jacobian of what is zero at an equilibrium. In discrete time that is J - I.
func (s *Scope) ofChanges(jacobian decide.Matrix) decide.Matrix {
	if !s.Model.Discrete {
		return jacobian
	}
	return plus(jacobian, scalar(len(jacobian), ast.Int(-1)))
}
