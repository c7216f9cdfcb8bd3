package stability

// This file writes the factors of a characteristic polynomial for a reader: a linear one as its root, a
// short quadratic as its two roots, and any other by named coefficients such as a1, a2 and a3.
// A factor is monic, and is given by its coefficients from the constant term up.

import (
	"slices"
	"strconv"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

const (
	// longCoefficient is the size above which a coefficient is rather written in named entries of the Jacobian.
	longCoefficient = 130
	// minNamedEntry is the size from which an entry gets a name even if it is a single term.
	minNamedEntry = 12
	// maxShortenedTerms is the most terms of a coefficient of which other forms are tried.
	maxShortenedTerms = 60
	// closedBonus is how much longer a form may be for holding no compartments.
	closedBonus = 6

	// The most work for the closed form of a coefficient, and for a polynomial in named entries.
	closeWork, entriesWork = 10 * budget.Millisecond, 200 * budget.Millisecond
)

// list adds a factor of a block's polynomial to the result, and returns it as it was written there.
func (a *analyst) list(factor []poly.Frac, block matrix.Matrix) []poly.Frac {
	s, f, degree := a.system, a.field, len(factor)-1
	k := slices.Clone(factor)
	for i := range degree {
		k[i] = a.shorterForm(k[i])
	}
	switch {
	case degree == 1:
		root := a.notation.Short(k[0].Neg())
		a.result.Eigenvalues = append(a.result.Eigenvalues, f.Show(root))
		k[0] = root.Neg()
		return k
	case degree == 2 && 2*s.Size(k[1])+s.Size(k[0]) <= shortSize: // the formula has k[1] twice
		a.listPair(k, block)
		return k
	case slices.ContainsFunc(k, func(c poly.Frac) bool { return s.Size(c) > longCoefficient }):
		_ = f.Meter.Try(entriesWork, func() { k = a.inNamedEntries(k, factor, block) })
	}
	stem := f.NextStem()
	var p Polynomial
	for i := degree - 1; i >= 0; i-- {
		if !k[i].IsZero() {
			name := f.FreshName(stem + strconv.Itoa(degree-i))
			k[i] = field.Of(f.Rename(k[i], field.Symbol{Name: name}))
		}
		p.Coefficients = append(p.Coefficients, f.Show(k[i]))
	}
	a.result.Polynomials = append(a.result.Polynomials, p)
	return k
}

// shorterForm returns x with the equilibrium's formulas in place of the compartments, unless it is
// shorter with those as symbols.
func (a *analyst) shorterForm(x poly.Frac) poly.Frac {
	if x.Len() > maxShortenedTerms {
		return x
	}
	best := a.notation.Best(x)
	if !a.field.Varies(x) {
		return best
	}
	_ = a.field.Meter.Try(closeWork, func() {
		closed := a.closedForm(x)
		if !a.holdsRoot(closed) && a.system.Size(a.notation.Best(closed)) <= a.system.Size(best)+closedBonus {
			best = a.notation.Best(closed)
		}
	})
	return best
}

// listPair adds the roots of a quadratic. If it is the polynomial of the block ((a, b), (c, d)), its
// discriminant is written (a - d)^2 + 4*b*c, unless that is longer.
func (a *analyst) listPair(k []poly.Frac, block matrix.Matrix) {
	f := a.field
	radicand := field.Join(f.Write(f.Times(k[1], k[1])), f.Write(f.Times(field.Int(-4), k[0])))
	if len(block) == 2 {
		gap := a.shorterForm(f.Minus(block[0][0], block[1][1]))
		coupling := a.shorterForm(f.Times(block[0][1], block[1][0]))
		other := field.Join(f.Write(f.Times(gap, gap)), f.Write(f.Times(field.Int(4), coupling)))
		if field.Size(other) <= field.Size(radicand) {
			radicand = other
		}
	}
	pair := Pair{Sum: f.Show(k[1].Neg()), Radicand: f.Publish(radicand)}
	if pair.Sum.IsInt(0) {
		pair.Square = f.Show(k[0].Neg())
	}
	a.result.Pairs = append(a.result.Pairs, pair)
}

// inNamedEntries returns k, which is a written form of the factor, with each long coefficient in names
// for the entries of the block if that is shorter.
func (a *analyst) inNamedEntries(k, factor []poly.Frac, block matrix.Matrix) []poly.Frac {
	s, f := a.system, a.field
	short := f.CharPoly(a.withNamedEntries(block))
	if len(factor) < len(short) {
		// The block's other factors must be divided out. They are short, if they were found at all.
		others := matrix.Quotient(f, f.CharPoly(block), factor)
		for i := range others {
			others[i] = a.notation.Best(f.Expand(others[i]))
		}
		short = matrix.Quotient(f, short, others)
	}
	k = slices.Clone(k)
	for i, c := range short {
		c = f.Tidy(c)
		if s.Size(k[i]) > shortSize && s.Size(c) < s.Size(k[i]) {
			k[i] = c
		}
	}
	return k
}

// withNamedEntries returns a block with a name for each long entry. Entries that differ only in sign
// share one, and a name stands for something positive where that is known.
func (a *analyst) withNamedEntries(block matrix.Matrix) matrix.Matrix {
	f := a.field
	named := matrix.NewMatrix(len(block))
	names := map[string]poly.Frac{} // by the key of what each stands for
	for i, row := range block {
		for j, entry := range row {
			if entry.Num().Len() < 2 && a.system.Size(entry) < minNamedEntry {
				named[i][j] = entry
				continue
			}
			sign := field.Int(1)
			if _, known := names[entry.Neg().Key()]; known || f.SignOf(entry).Within(field.NonPositive) {
				sign, entry = sign.Neg(), entry.Neg()
			}
			if _, known := names[entry.Key()]; !known {
				symbol := field.Symbol{Stem: a.notation.EntryStem()}
				names[entry.Key()] = field.Of(f.Rename(a.notation.Best(entry), symbol))
			}
			named[i][j] = f.Times(sign, names[entry.Key()])
		}
	}
	return named
}
