package equilibria

import (
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Root is a polynomial with one equilibrium for each real root that makes the point feasible.
type Root struct {
	Name         string
	Coefficients []*ast.Expr // from the highest power down
	// Meaning is what the root is in terms of the compartments, if it is not one of them.
	Meaning *ast.Expr
	// Counts are what Descartes' rule of signs says about its positive roots.
	Counts []Count
}

// A Count gives the possible numbers of positive roots in one case.
type Count struct {
	When     *ast.Expr
	Possible []int
	// TwoIf is, for a quadratic with none or two, when it has two.
	TwoIf *ast.Expr
}

// withRoot describes a branch that rests on a root of a polynomial.
func (d describer) withRoot() []description {
	f, b := d.Field, d.branch
	equation := prove.Atom{Poly: b.Minimal, Signs: field.Zero}
	bounds := d.bounds()
	all := append(slices.Concat(slices.Concat(bounds...), d.region), equation)
	if d.Prover.Impossible(slices.Concat(d.Given, all)...) {
		return nil
	}
	k := d.coefficients()
	whole, sole := d.SolePositiveRoot(b)
	if sole && f.SignOf(k[2]) == field.Positive {
		exists, possible := d.Simplify(d.Given, []prove.Atom{{Poly: whole[0], Signs: d.signAtZero(bounds)}})
		if !possible {
			return nil
		}
		return []description{d.explicit(d.QuadraticFormula(d.nameLong(k)), exists, bounds, all)}
	}
	if len(k) == 3 && k[1].IsZero() && f.VarSigns(b.Root) == field.AnySign && len(b.Free) == 0 {
		square := d.Best(f.Over(k[0].Neg(), k[2]))
		exists, possible := d.Simplify(d.Given, []prove.Atom{d.Prover.Is(square, field.Positive)})
		if !possible {
			return nil
		}
		root := ast.New(ast.OpSqrt, f.Write(square))
		var pair []description
		for sign, formula := range []*ast.Expr{root, ast.Neg(root)} {
			side := prove.Atom{Poly: poly.Variable(b.Root), Signs: field.SignsOf(1 - 2*sign)}
			one := d.explicit(formula, exists, bounds, append(slices.Clip(all), side))
			one.Conjugate = float64(1 - 2*sign)
			pair = append(pair, one)
		}
		return pair
	}
	z := d.rootSymbol()
	if !slices.Contains(d.States, b.Root) {
		d.names[b.Root] = field.Of(z)
	}
	e := d.equilibrium(all)
	named := d.nameAll(k)
	e.Root = &Root{Name: f.Symbol(z).Name, Counts: d.counts(k, named)}
	for _, c := range slices.Backward(named) {
		e.Root.Coefficients = append(e.Root.Coefficients, f.Show(c))
	}
	if i := slices.Index(d.States, b.Root); i >= 0 {
		e.Point[i] = ast.Name(e.Root.Name)
	} else if force, ok := b.Forces[b.Root]; ok {
		e.Root.Meaning = f.Show(d.withDefinitions(force))
	}
	own := f.Symbol(b.Root).Range
	own.LoOpen = own.LoOpen || d.signAtZero(bounds) == field.Negative
	e.FeasibleIf = ast.And(own.Condition(ast.Name(e.Root.Name)), d.remaining(bounds, nil))
	return []description{d.finish(e)}
}

// signAtZero returns the signs of a quadratic at zero for which its larger root is wanted.
func (d describer) signAtZero(bounds [][]prove.Atom) field.Signs {
	if len(bounds) > len(d.States) {
		return field.Negative
	}
	return field.NonPositive
}

// rootSymbol returns the one name that the roots of all equilibria share.
func (d describer) rootSymbol() poly.Var {
	const key = "#root"
	if v, ok := d.Field.Lookup(key); ok {
		return v
	}
	v := d.Field.Declare(field.Symbol{Name: d.Field.FreshName("z"), Varies: true, Typical: 0.01})
	d.Field.AlsoName(v, key)
	return v
}

// withDefinitions puts the user's names in place of the sums of compartments in x.
func (d describer) withDefinitions(x poly.Frac) poly.Frac {
	f := d.Field
	for _, def := range d.Model.Definitions {
		if sum, err := d.Reader(nil).Read(d.Fold(def.Expr)); err == nil && f.Varies(sum) {
			name := field.Of(f.Rename(sum, field.Symbol{Expr: ast.Name(def.Name)}))
			if y := f.Times(x, f.Over(sum, name)); y.Len() < x.Len() {
				x = y
			} else if y := f.Times(x, f.Over(name, sum)); y.Len() < x.Len() {
				x = y
			}
		}
	}
	return x
}

// explicit describes the branch with a formula for its root.
func (d describer) explicit(formula *ast.Expr, exists []prove.Atom, bounds [][]prove.Atom, all []prove.Atom) description {
	f, b := d.Field, d.branch
	i := slices.Index(d.States, b.Root)
	if i < 0 {
		d.names[b.Root] = field.Of(f.Declare(field.Symbol{Kind: field.Opaque, Stem: d.ForceStem, Expr: formula, Varies: true}))
	}
	e := d.equilibrium(slices.Concat(exists, all))
	if i >= 0 {
		e.Point[i] = f.Publish(formula)
	}
	e.FeasibleIf = ast.And(d.Condition(exists), d.remaining(bounds, exists))
	return d.finish(e)
}

// remaining returns the ranges of the compartments that are not proved to follow from that of the root.
func (d describer) remaining(bounds [][]prove.Atom, exists []prove.Atom) *ast.Expr {
	b := d.branch
	bounds = slices.Clone(bounds)
	known := slices.Concat(d.Given, exists, []prove.Atom{{Poly: b.Minimal, Signs: field.Zero}})
	var conditions []*ast.Expr
	for i, c := range d.Model.Compartments {
		atoms := bounds[i]
		bounds[i] = nil
		given := slices.Concat(known, slices.Concat(bounds...))
		if !slices.ContainsFunc(atoms, func(a prove.Atom) bool { return !d.Prover.Implies(given, a) }) {
			continue
		}
		bounds[i] = atoms
		r := c.Range
		r.LoOpen = r.LoOpen || atoms[0].Signs&field.Zero == 0
		conditions = append(conditions, r.Condition(ast.Name(c.Name)))
	}
	for _, condition := range d.Region {
		conditions = append(conditions, d.Field.Publish(condition))
	}
	return ast.And(conditions...)
}

// coefficients returns those of the branch's polynomial from the constant up, scaled to be short,
// with the leading one positive if it can be.
func (d describer) coefficients() []poly.Frac {
	f, b := d.Field, d.branch
	var k []poly.Frac
	for _, c := range b.Minimal.Coeffs(b.Root) {
		k = append(k, d.Best(c.Frac()))
	}
	lead := k[len(k)-1]
	scale := field.Int(1)
	if signs := f.SignOf(lead); signs.Within(field.NonPositive) || signs == field.AnySign && f.PrefersNegative(lead.Num()) {
		scale = scale.Neg()
	}
	var common poly.Poly
	for _, c := range k {
		common = f.GCD(common, c.Num())
	}
	if f.Sign(common) == field.Positive {
		scale = f.Over(scale, common.Frac())
	}
	for i := range k {
		k[i] = d.Short(f.Times(k[i], scale))
	}
	return k
}

// nameLong names the coefficients unless a formula with them would be short.
func (d describer) nameLong(k []poly.Frac) []poly.Frac {
	if d.Size(k[0])+2*d.Size(k[1])+2*d.Size(k[2]) <= 70 {
		return k
	}
	return d.nameAll(k)
}

func (d describer) nameAll(k []poly.Frac) []poly.Frac {
	f, stem := d.Field, d.Field.NextStem()
	named := slices.Clone(k)
	for i, c := range slices.Backward(k) {
		if d.Size(c) > 9 {
			named[i] = field.Of(f.Rename(c, field.Symbol{Name: f.FreshName(stem + strconv.Itoa(i))}))
			f.Show(named[i])
		}
	}
	return named
}

// counts applies the rule of signs on each side of the threshold that the constant term sets.
func (d describer) counts(k, named []poly.Frac) []Count {
	f := d.Field
	if !f.VarSigns(d.branch.Root).Within(field.NonNegative) || len(d.branch.Free) > 0 {
		return nil
	}
	var counts []Count
	for _, side := range []field.Signs{field.Negative, field.Positive} {
		when, possible := d.Simplify(d.Given, []prove.Atom{d.Prover.Is(k[0], side)})
		if !possible {
			continue
		}
		signs := []field.Signs{side}
		for _, c := range k[1:] {
			signs = append(signs, d.Prover.Sign(c, slices.Concat(d.Given, when)))
		}
		count := Count{When: d.Condition(when), Possible: positiveRoots(signs)}
		if len(when) > 0 && field.Size(count.When) > 40 {
			count.When = side.Compare(f.Show(named[0]), ast.Int(0))
		}
		if len(k) == 3 && signs[2] == side && len(count.Possible) == 2 {
			a, b, c := f.Show(named[2]), f.Show(named[1]), f.Show(named[0])
			base := b
			if strings.HasPrefix(b.String(), "-") {
				base = f.Show(named[1].Neg())
			}
			count.TwoIf = ast.New(ast.OpGt, ast.Pow(base, ast.Int(2)), ast.Mul(ast.Mul(ast.Int(4), a), c))
			if !signs[1].Strict() {
				count.TwoIf = ast.And(side.Neg().Compare(b, ast.Int(0)), count.TwoIf)
			}
		}
		if len(count.Possible) < len(k) {
			counts = append(counts, count)
		}
	}
	return counts
}

// positiveRoots returns the numbers of positive roots, with multiplicity, that coefficients with
// the given signs allow. The first sign is strict.
func positiveRoots(signs []field.Signs) []int {
	type run struct {
		last    field.Signs
		changes int
	}
	runs := map[run]bool{{signs[0], 0}: true}
	for _, s := range signs[1:] {
		next := map[run]bool{}
		for r := range runs {
			if s&(r.last|field.Zero) != 0 {
				next[r] = true
			}
			if s&r.last.Neg() != 0 {
				next[run{r.last.Neg(), r.changes + 1}] = true
			}
		}
		runs = next
	}
	var possible []int
	for r := range runs {
		for count := r.changes; count >= 0; count -= 2 {
			possible = append(possible, count)
		}
	}
	slices.Sort(possible)
	return slices.Compact(possible)
}
