package algebraic

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file has three ways to the characteristic polynomial of a matrix of functions at a root: rounded
// with error bounds, which is cheap and mostly enough; exact where the entries are rational; and exact
// in the number field of the root.

// inexactCharPoly returns the characteristic polynomial of a matrix without a row of zeros, given
// its entries with relative errors below 2^-bits. If rounding moves each row by the share
// d of a bound on its length, then by Hadamard's inequality it moves a minor of k rows by less
// than 2*k*d times the product of their bounds. The code allows d = 4*2^-bits, since the entries are
// rounded once more here, which gives the factor 8*k.
func (r *Root) inexactCharPoly(entries [][]*big.Float, bits int) inexactPoly {
	n := len(entries)
	rounded := make([][]poly.Frac, n) // the matrix over 2^lowest, in integers
	lengths := make([]float64, n)     // log2 of a bound on the length of each row
	lowest := math.MaxInt
	for _, row := range entries {
		lowest = min(lowest, topExponent(row)-bits)
	}
	for i, row := range entries {
		top := topExponent(row)
		r.ring.Meter.Spend((400 + budget.Product(top-lowest, 0)).Times(n))
		rounded[i], lengths[i] = make([]poly.Frac, n), float64(top)+math.Log2(float64(n))/2
		for j, x := range row {
			whole, _ := new(big.Float).SetMantExp(x, -lowest).Int(nil)
			rounded[i][j] = poly.Const(whole).Frac()
		}
	}
	slices.Sort(lengths)
	p := inexactPoly{coefs: make([]*big.Float, n+1), logError: make([]float64, n+1), prec: uint(bits)}
	coefs := r.ring.CharPoly(rounded)
	// The coefficient of z^(n-k) is a sum of minors of k rows. minors is log2 of their number, n choose k,
	// times the product of the k greatest lengths.
	minors := 0.0
	p.coefs[n], p.logError[n] = big.NewFloat(1), math.Inf(-1)
	for k := 1; k <= n; k++ {
		minors += lengths[n-k] + math.Log2(float64(n-k+1)/float64(k))
		c := new(big.Float).SetPrec(p.prec).SetInt(coefs[n-k].Num().Constant())
		p.coefs[n-k] = c.SetMantExp(c, k*lowest)
		p.logError[n-k] = minors + math.Log2(float64(8*k)) - float64(bits)
	}
	return p
}

// rationalCharPoly returns a multiple of the characteristic polynomial of a matrix whose entries are rational at r.
func (r *Root) rationalCharPoly(block [][]Ratio) poly.Poly {
	m := make([][]poly.Frac, len(block))
	for i, row := range block {
		m[i] = make([]poly.Frac, len(row))
		for j, f := range row {
			if len(f.Num) > 0 {
				m[i][j] = poly.Rat(r.rational(f))
			}
		}
	}
	var p Poly
	for _, c := range r.ring.CharPoly(m) {
		x, _ := c.Rat()
		p = append(p, x)
	}
	q, _ := p.cleared(r.ring.Meter)
	return q.sparse(eigenVar)
}

// A clearedRow is a row of polynomials over one denominator, which is not zero at the root.
type clearedRow struct {
	entries []integers
	den     integers
}

// charPoly returns a multiple of the characteristic polynomial at an irrational r. With each row over
// its denominator, det(z*dens - entries) is a polynomial in the root, found by interpolation.
func (r *Root) charPoly(block [][]Ratio) poly.Poly {
	n, degree := len(block), 0
	rows := make([]clearedRow, n)
	for i, row := range block {
		rows[i] = r.clearRow(row)
		longest := len(rows[i].den)
		for _, p := range rows[i].entries {
			longest = max(longest, len(p))
		}
		degree += longest - 1
	}
	var nodes []int64
	values := make([]integers, n+1)
	for x := int64(-degree / 2); len(nodes) <= degree; x++ {
		if coefs, ok := r.charPolyAt(rows, big.NewInt(x)); ok {
			nodes = append(nodes, x)
			for k, c := range coefs {
				values[k] = append(values[k], c)
			}
		}
	}
	coefs := make([]poly.Poly, n+1)
	for k := range coefs {
		coefs[k] = interpolate(r.ring.Meter, nodes, values[k]).sparse(rootVar)
	}
	return r.reduce(r.ring.FromCoeffs(eigenVar, coefs))
}

// clearRow puts a row over the least common multiple of its denominators.
func (r *Root) clearRow(row []Ratio) clearedRow {
	fracs, den := make([]poly.Frac, len(row)), poly.Int(1)
	for j, f := range row {
		if r.Sign(f) == 0 {
			continue
		}
		fracs[j] = f.frac(r.ring)
		// Where that is cheap, the entry is first reduced by the root's minimal polynomial.
		if r.bracket.p.degree() <= smallField {
			fracs[j], _ = r.ring.AtRoot(fracs[j].Num(), fracs[j].Den(), r.minimal)
		}
		// lcm(a, b) is a times the numerator of b/a in lowest terms.
		den = r.ring.Mul(den, r.ring.Quo(fracs[j].Den(), den).Num())
	}
	cleared := clearedRow{den: integersOf(den)}
	for _, f := range fracs {
		cofactor, _ := r.ring.Divide(den, f.Den())
		cleared.entries = append(cleared.entries, integersOf(r.ring.Mul(f.Num(), cofactor)))
	}
	return cleared
}

// charPolyAt returns det(z*dens - entries) with x in place of the root, or false if a denominator is 0 there.
func (r *Root) charPolyAt(rows []clearedRow, x *big.Int) (integers, bool) {
	at := func(p integers) poly.Poly { return poly.Const(p.atDyadic(r.ring.Meter, x, 0)) }
	m, dens := make([][]poly.Poly, len(rows)), make([]poly.Poly, len(rows))
	for i, row := range rows {
		dens[i] = at(row.den)
		if dens[i].IsZero() {
			return nil, false
		}
		for _, p := range row.entries {
			m[i] = append(m[i], at(p))
		}
	}
	return integersOf(r.ring.Pencil(m, dens, eigenVar)), true
}

// interpolate returns the polynomial that takes the values at the nodes, by Newton's divided differences.
// It must have integer coefficients, which makes those differences integers too.
func interpolate(m *budget.Meter, nodes []int64, values integers) integers {
	p, n := values.clone(), len(nodes)
	m.Spend(budget.Work(60 + p.bitLen()/12).Times(n * n))
	small, term := new(big.Int), new(big.Int)
	for k := 1; k < n; k++ {
		for i := n - 1; i >= k; i-- {
			p[i].Quo(term.Sub(p[i], p[i-1]), small.SetInt64(nodes[i]-nodes[i-k]))
		}
	}
	// Multiply out Newton's form, p[0] + (x - nodes[0])*(p[1] + (x - nodes[1])*(...)), from the inside.
	for k := n - 2; k >= 0; k-- {
		for i := k; i < n-1; i++ {
			p[i].Sub(p[i], term.Mul(p[i+1], small.SetInt64(nodes[k])))
		}
	}
	return p
}
