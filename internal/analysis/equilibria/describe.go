package equilibria

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/analysis/stability"
	"epic/internal/model/exact"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A description is an equilibrium, and what its stability is found from.
type description struct {
	Equilibrium
	stability.Case
	notation *notation.Notation
}

type describer struct {
	*notation.Notation
	ofStability *notation.Notation
	branch      exact.Branch
	others      []exact.Branch
	region      []prove.Atom // that the branch lies in its piece of the system
	// names stand in formulas for the unknowns that are no compartments.
	names map[poly.Var]poly.Frac
}

// describe writes a branch for a reader. It returns nothing if the branch is never feasible, and
// two equilibria for the roots ± sqrt(x).
func describe(n *notation.Notation, b exact.Branch, all []exact.Branch) []description {
	var exists []prove.Atom
	if b.HasRoot() && n.IsDiseaseFree(b) {
		b, exists, _ = n.WithNamedRoot(b)
	}
	// A disease-free state owes nothing to the infection, and is not written in its number.
	written := n
	if n.IsDiseaseFree(b) {
		written = n.WithoutNumbers()
	}
	b = shortened(written, b)
	d := describer{Notation: written, ofStability: n, branch: b, others: all, names: map[poly.Var]poly.Frac{}}
	var defined bool
	if d.region, defined = n.RegionAt(b.Point); !defined {
		return nil
	}
	if b.HasRoot() {
		return d.withRoot()
	}
	exists, possible := n.Simplify(n.Given, slices.Concat(exists, d.region, slices.Concat(d.bounds()...)))
	if !possible {
		return nil
	}
	e := d.equilibrium(exists)
	e.FeasibleIf = n.Condition(exists)
	return []description{d.finish(e)}
}

// shortened works out the point again, with each value in its best form before the next uses it.
func shortened(n *notation.Notation, b exact.Branch) exact.Branch {
	f := n.Field
	if !slices.ContainsFunc(n.States, func(v poly.Var) bool { return b.Point[v].Len() > 8 }) {
		return b
	}
	b.Point = maps.Clone(b.Point)
	values := exact.Point{}
	_ = f.Meter.Try(50*budget.Millisecond, func() {
		for _, step := range slices.Backward(b.Steps) {
			x, ok := f.Substitute(step.Value, values)
			if !ok {
				return
			}
			values[step.Var] = n.Best(x)
			if old, isCompartment := b.Point[step.Var]; isCompartment && values[step.Var].Len() < old.Len() {
				b.Point[step.Var] = values[step.Var]
			}
		}
	})
	return b
}

func (d describer) finish(e Equilibrium) description {
	return description{e, stability.Case{Branch: d.branch, Given: slices.Concat(d.Given, e.Exists)}, d.ofStability}
}

// bounds returns the conditions for each compartment to be in range. Where zero would only give
// another of the equilibria again, it is left out, so that "R0 > 1" stands for "R0 >= 1".
func (d describer) bounds() [][]prove.Atom {
	f, b := d.Field, d.branch
	bounds := d.Bounds(b)
	for i, v := range d.States {
		x := b.Point[v]
		if x.IsZero() || len(b.Free) > 0 || f.VarSigns(v) != field.NonNegative || !d.isZeroElsewhere(v) {
			continue
		}
		// A factor such as a share in [0, 1] may be zero although the equilibrium is a new one.
		_, factors := f.Factor(x.Num())
		for _, factor := range factors {
			if f.Sign(factor.Poly) == field.AnySign || b.HasRoot() && factor.Poly.Equal(poly.Variable(b.Root)) {
				bounds[i] = append(bounds[i], prove.Atom{Poly: factor.Poly, Signs: field.NonZero})
			}
		}
	}
	return d.strictened(bounds)
}

func (d describer) isZeroElsewhere(v poly.Var) bool {
	return slices.ContainsFunc(d.others, func(other exact.Branch) bool { return other.Point[v].IsZero() })
}

// strictened folds the conditions that a factor is not zero into the inequalities.
func (d describer) strictened(bounds [][]prove.Atom) [][]prove.Atom {
	f := d.Field
	nonZero := slices.DeleteFunc(slices.Concat(bounds...), func(a prove.Atom) bool { return a.Signs != field.NonZero })
	for _, v := range d.States {
		_, divisors := f.Factor(d.branch.Point[v].Den())
		for _, divisor := range divisors {
			nonZero = append(nonZero, prove.Atom{Poly: divisor.Poly, Signs: field.NonZero})
		}
	}
	isNonZero := func(p poly.Poly) bool {
		return slices.ContainsFunc(nonZero, func(a prove.Atom) bool { return a.Poly.Equal(p) })
	}
	for i, atoms := range bounds {
		atoms = slices.DeleteFunc(atoms, func(a prove.Atom) bool { return a.Signs == field.NonZero })
		for k, a := range atoms {
			content, factors := f.Factor(a.Poly)
			rest, strict := poly.Const(content), true
			for _, factor := range factors {
				if signs := f.Sign(factor.Poly) &^ field.Zero; signs.Strict() && !f.Varies(factor.Poly.Frac()) {
					a.Signs = a.Signs.Times(signs.Pow(factor.Exp))
					continue
				}
				rest, strict = f.Mul(rest, f.Pow(factor.Poly, factor.Exp)), strict && (isNonZero(factor.Poly) || f.Sign(factor.Poly).Strict())
			}
			if atoms[k] = (prove.Atom{Poly: rest, Signs: a.Signs}); strict {
				atoms[k].Signs &^= field.Zero
			}
		}
		bounds[i] = atoms
	}
	if b := d.branch; b.HasRoot() && isNonZero(poly.Variable(b.Root)) && f.VarSigns(b.Root) == field.NonNegative {
		return append(bounds, []prove.Atom{{Poly: poly.Variable(b.Root), Signs: field.Positive}})
	}
	return bounds
}

func (d describer) named(x poly.Frac) poly.Frac {
	x, _ = d.Field.Substitute(x, d.names)
	return x
}

// equilibrium writes the point. Each compartment gets its formula in the parameters alone if that
// is about as short as the one in other compartments.
func (d describer) equilibrium(exists []prove.Atom) Equilibrium {
	f, b := d.Field, d.branch
	e := Equilibrium{Point: make([]*ast.Expr, len(d.States)), Branch: b, Exists: exists}
	forms := maps.Clone(b.Point)
	plain := exact.Point{} // what is put in wherever it stands
	for _, step := range slices.Backward(b.Steps) {
		closed, isCompartment := b.Point[step.Var]
		if !isCompartment {
			closed = b.ForceValues[step.Var]
		}
		form, ok := f.Substitute(step.Value, plain)
		if form = d.Short(form); !ok || closed.IsZero() {
			form = d.Short(closed)
		} else if closed.Len() <= 4*form.Len()+8 {
			if closed = d.Best(closed); d.Size(closed) <= max(d.Size(form)+4, 24) {
				form = closed
			}
		}
		_, isNumber := form.Rat()
		if !isCompartment && d.Size(form) > 12 {
			form = field.Of(f.Rename(form, field.Symbol{Stem: d.ForceStem, Expr: f.Write(d.named(form))}))
		}
		if forms[step.Var] = form; isNumber || !isCompartment {
			plain[step.Var] = form
		}
	}
	d.useOwnRates(forms)
	for i, v := range d.States {
		e.Point[i] = f.Show(d.named(forms[v]))
		if slices.Contains(b.Free, v) {
			e.Free = append(e.Free, i)
		}
	}
	return e
}

// useOwnRates gives a compartment the formula that its own rate gives, as R = gamma*I/mu, where
// that is shorter and does not go in a circle.
func (d describer) useOwnRates(forms exact.Point) {
	f, b := d.Field, d.branch
	numbers := exact.Point{}
	for _, v := range d.States {
		if _, isNumber := forms[v].Rat(); isNumber {
			numbers[v] = forms[v]
		}
	}
	var needs func(x poly.Frac, v poly.Var) bool
	needs = func(x poly.Frac, v poly.Var) bool {
		return slices.ContainsFunc(x.Vars(), func(w poly.Var) bool {
			form, isUnknown := forms[w]
			if !isUnknown {
				return f.IsVarying(w) && f.Symbol(w).Kind != field.Plain && slices.Contains(f.Closure([]poly.Var{w}), v)
			}
			return w == v || !form.Equal(field.Of(w)) && needs(form, v)
		})
	}
	r := d.Reader(numbers)
	for i, v := range d.States {
		allowance := 0
		if f.SignOf(forms[v]) == field.AnySign && f.Varies(forms[v]) {
			allowance = 8 // for a form whose sign is plain
		}
		if d.Size(forms[v])+allowance < 20 || b.HasRoot() && v == b.Root {
			continue
		}
		rate, err := r.Read(d.Change(i))
		if err != nil || rate.Num().Degree(v) != 1 || rate.Den().Has(v) {
			continue
		}
		k := rate.Num().Coeffs(v)
		if form := f.Quo(k[0].Neg(), k[1]); f.Sign(k[1]).Strict() && !needs(form, v) &&
			(d.Size(form) < d.Size(forms[v]) || f.SignOf(form) != field.AnySign && d.Size(form) < d.Size(forms[v])+allowance) {
			forms[v] = form
		}
	}
}
