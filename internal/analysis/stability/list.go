package stability

import (
	"slices"
	"strconv"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// longCoefficient is the size above which a coefficient is rather written in named entries of the Jacobian.
const longCoefficient = 130

// list adds a factor of a block's polynomial to the result, and returns it with names for its
// coefficients if they are long.
func (a *analyst) list(whole []poly.Frac, block matrix.Matrix) []poly.Frac {
	f, degree := a.Field, len(whole)-1
	k := slices.Clone(whole)
	for i := range degree {
		k[i] = a.shorter(k[i])
	}
	switch {
	case degree == 1:
		k[0] = a.Short(k[0].Neg()).Neg()
		a.result.Eigenvalues = append(a.result.Eigenvalues, f.Show(k[0].Neg()))
		return k
	case degree == 2 && 2*a.Size(k[1])+a.Size(k[0]) <= shortSize:
		a.listPair(k, block)
		return k
	case slices.ContainsFunc(k, func(c poly.Frac) bool { return a.Size(c) > longCoefficient }):
		_ = f.Meter.Try(200*budget.Millisecond, func() { k = a.inEntries(k, whole, block) })
	}
	stem := f.NextStem()
	var p Polynomial
	for i := degree - 1; i >= 0; i-- {
		if !k[i].IsZero() {
			k[i] = field.Of(f.Rename(k[i], field.Symbol{Name: f.FreshName(stem + strconv.Itoa(degree-i))}))
		}
		p.Coefficients = append(p.Coefficients, f.Show(k[i]))
	}
	a.result.Polynomials = append(a.result.Polynomials, p)
	return k
}

// shorter returns the shorter of the open and the closed form of x.
func (a *analyst) shorter(x poly.Frac) poly.Frac {
	if x.Len() > 60 {
		return x
	}
	best := a.Best(x)
	if a.Field.Varies(x) {
		_ = a.Field.Meter.Try(10*budget.Millisecond, func() {
			if closed := a.close(x); !a.holdsRoot(closed) && a.Size(a.Best(closed)) <= a.Size(best)+6 {
				best = a.Best(closed)
			}
		})
	}
	return best
}

// listPair writes the discriminant of a matrix as (a - d)^2 + 4*b*c, unless that is longer.
func (a *analyst) listPair(k []poly.Frac, block matrix.Matrix) {
	f := a.Field
	radicand := field.Join(f.Write(f.Times(k[1], k[1])), f.Write(f.Times(field.Int(-4), k[0])))
	if len(block) == 2 {
		gap, product := a.shorter(f.Minus(block[0][0], block[1][1])), a.shorter(f.Times(block[0][1], block[1][0]))
		if other := field.Join(f.Write(f.Times(gap, gap)), f.Write(f.Times(field.Int(4), product))); field.Size(other) <= field.Size(radicand) {
			radicand = other
		}
	}
	pair := Pair{Sum: f.Show(k[1].Neg()), Radicand: f.Publish(radicand)}
	if pair.Sum.IsInt(0) {
		pair.Square = f.Show(k[0].Neg())
	}
	a.result.Pairs = append(a.result.Pairs, pair)
}

// inEntries returns the coefficients k, which are those of whole, with the long ones written in
// names for the long entries of the block, if that is shorter.
func (a *analyst) inEntries(k, whole []poly.Frac, block matrix.Matrix) []poly.Frac {
	f := a.Field
	named := matrix.NewMatrix(len(block))
	names := map[string]poly.Frac{}
	for i, row := range block {
		for j, entry := range row {
			if named[i][j] = entry; entry.Num().Len() < 2 && a.Size(entry) < 12 {
				continue
			}
			sign := field.Int(1)
			if _, known := names[entry.Neg().Key()]; known || f.SignOf(entry).Within(field.NonPositive) {
				sign, entry = sign.Neg(), entry.Neg()
			}
			if _, known := names[entry.Key()]; !known {
				names[entry.Key()] = field.Of(f.Rename(a.Best(entry), field.Symbol{Stem: a.EntryStem}))
			}
			named[i][j] = f.Times(sign, names[entry.Key()])
		}
	}
	short := f.CharPoly(named)
	if len(whole) < len(short) {
		// The other factors are the quotient, whose coefficients are short if they were found at all.
		others := divide(f, f.CharPoly(block), whole)
		for i := range others {
			others[i] = a.Best(f.Expand(others[i]))
		}
		short = divide(f, short, others)
	}
	k = slices.Clone(k)
	for i, c := range short {
		if c = f.Tidy(c); a.Size(k[i]) > shortSize && a.Size(c) < a.Size(k[i]) {
			k[i] = c
		}
	}
	return k
}
