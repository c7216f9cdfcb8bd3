package poly

import (
	"slices"

	"epic/internal/symbolic/budget"
)

// This file is the school algorithms for polynomials in one variable modulo a prime, and the images of
// sparse polynomials among them. The degrees are small, so nothing faster would pay. The methods of field
// charge no meter; their callers do.

// A modPoly is a dense polynomial in one variable over a field, lowest power first.
// Its last coefficient is not zero.
type modPoly []uint64

func (a modPoly) degree() int { return len(a) - 1 }

// trim drops the leading zeros.
func (a modPoly) trim() modPoly {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// poly returns a as a polynomial in v, with coefficients of least magnitude.
func (f field) poly(a modPoly, v Var) Poly {
	d := make(dense, len(a))
	for i, c := range a {
		d[i] = f.signed(c)
	}
	return d.poly(v)
}

// addScaled adds c*b to the start of a, in place.
func (f field) addScaled(a []uint64, c uint64, b []uint64) {
	if c == 0 {
		return
	}
	a = a[:len(b)]
	for i, x := range b {
		a[i] = f.add(a[i], f.mul(c, x))
	}
}

// scale multiplies a by c in place.
func (f field) scale(a modPoly, c uint64) modPoly {
	for i, x := range a {
		a[i] = f.mul(c, x)
	}
	return a
}

func (f field) dot(a, b []uint64) uint64 {
	var sum uint64
	for i, x := range a {
		sum = f.add(sum, f.mul(x, b[i]))
	}
	return sum
}

// monic returns a copy of a, which is not zero, with a leading coefficient of 1.
func (f field) monic(a modPoly) modPoly { return f.scale(slices.Clone(a), f.inv(a[a.degree()])) }

func (f field) eval(a modPoly, x uint64) uint64 {
	var sum uint64
	for _, c := range slices.Backward(a) {
		sum = f.add(f.mul(sum, x), c)
	}
	return sum
}

func (f field) derivative(a modPoly) modPoly {
	d := make(modPoly, max(0, a.degree()))
	for i := range d {
		d[i] = f.mul(a[i+1], uint64(i+1)%f.p)
	}
	return d.trim()
}

// subProduct returns c - a*b, and overwrites c.
func (f field) subProduct(c, a, b modPoly) modPoly {
	if len(a) == 0 || len(b) == 0 {
		return c
	}
	c = append(c, make(modPoly, max(0, len(a)+len(b)-1-len(c)))...)
	for i, x := range a {
		f.addScaled(c[i:], f.sub(0, x), b)
	}
	return c.trim()
}

func (f field) product(a, b modPoly) modPoly {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	c := make(modPoly, len(a)+len(b)-1)
	for i, x := range a {
		f.addScaled(c[i:], x, b)
	}
	return c
}

// divide returns the quotient and remainder of a by a monic b, in the memory of a.
func (f field) divide(a, b modPoly) (quotient, remainder modPoly) {
	n := b.degree()
	if len(a) <= n {
		return nil, a
	}
	for i := a.degree(); i >= n; i-- {
		f.addScaled(a[i-n:], f.sub(0, a[i]), b[:n])
	}
	return a[n:], a[:n:n].trim()
}

// quotient returns the quotient of a by a monic b.
func (f field) quotient(a, b modPoly) modPoly {
	q, _ := f.divide(slices.Clone(a), b)
	return q
}

// mulRem returns a*b modulo a monic m.
func (f field) mulRem(a, b, m modPoly) modPoly {
	_, rest := f.divide(f.product(a, b), m)
	return rest
}

// powRem returns a^n modulo a monic m.
func (f field) powRem(a modPoly, n uint64, m modPoly) modPoly {
	if n == 0 {
		return modPoly{1}
	}
	power := f.powRem(a, n/2, m)
	power = f.mulRem(power, power, m)
	if n%2 == 1 {
		power = f.mulRem(power, a, m)
	}
	return power
}

// gcd returns some multiple of the gcd by Euclid's algorithm, and overwrites a and b. An inverse costs as
// much as a hundred products, so it cross-multiplies unless the quotient is long.
func (f field) gcd(a, b modPoly) modPoly {
	const longQuotient = 8
	for len(b) > 1 {
		if len(a) > len(b)+longQuotient {
			_, a = f.divide(a, f.monic(b))
		}
		for len(a) >= len(b) {
			top := f.sub(0, a[a.degree()])
			f.addScaled(f.scale(a, b[b.degree()])[len(a)-len(b):], top, b)
			a = a.trim()
		}
		a, b = b, a
	}
	if len(b) == 1 {
		return b
	}
	return a
}

// monicGCD returns the gcd of a and b, which are not both zero.
func (f field) monicGCD(a, b modPoly) modPoly {
	return f.monic(f.gcd(slices.Clone(a), slices.Clone(b)))
}

func (f field) isSquareFree(a modPoly) bool {
	return f.gcd(slices.Clone(a), f.derivative(a)).degree() == 0
}

// invRem returns 1/a modulo m by the extended Euclidean algorithm, and whether that exists.
func (f field) invRem(a, m modPoly) (modPoly, bool) {
	a, m = slices.Clone(a), slices.Clone(m)
	s, t := modPoly(nil), modPoly{1} // m and a are s and t times the first a
	for len(a) > 0 {
		inverse := f.inv(a[a.degree()])
		f.scale(a, inverse)
		f.scale(t, inverse)
		if len(a) == 1 {
			return t, true
		}
		q, rest := f.divide(m, a)
		m, a = a, rest
		s, t = t, f.subProduct(s, q, t)
	}
	return nil, false
}

// images returns, for each variable v of p, the polynomial in t that p becomes at a point when v is t
// times its value there. Each term then has one value for all images, and only its power of t differs,
// so one pass yields them all. They are not trimmed.
func (r *Ring) images(f field, p Poly, degrees []Power, point func(Var) uint64) []modPoly {
	size := totalDegree(degrees) + len(degrees)
	r.spend(1, 200+10*size+p.Len()*(10*p.words()+len(degrees))+2*fieldCost*p.powerCount())
	r.Meter.Spend(budget.Memory(16 * size))
	images := make([]modPoly, len(degrees))
	powers := make([]modPoly, len(degrees)) // of each variable's value
	store := make([]uint64, 2*size)
	for i, w := range degrees {
		n, x := int(w.Exp)+1, point(w.Var)
		images[i], powers[i], store = store[:n:n], store[n:2*n], store[2*n:]
		powers[i][0] = 1
		for e := 1; e < n; e++ {
			powers[i][e] = f.mul(powers[i][e-1], x)
		}
	}
	total, places := uint64(0), make([]int, len(degrees))
	for _, t := range p.terms {
		value, i := f.reduce(t.Coef), 0
		for k, w := range t.Powers {
			for degrees[i].Var != w.Var {
				i++
			}
			places[k], value = i, f.mul(value, powers[i][w.Exp])
		}
		total = f.add(total, value)
		for k, w := range t.Powers {
			image := images[places[k]]
			image[w.Exp] = f.add(image[w.Exp], value)
		}
	}
	// The constant coefficient is from the terms without v, which are what the others leave of the total.
	for _, image := range images {
		image[0] = total
		for _, c := range image[1:] {
			image[0] = f.sub(image[0], c)
		}
	}
	return images
}

// A point gives a value to each of some variables.
type point map[Var]uint64

// image returns p, a polynomial in x, with the other variables at a point.
func (r *Ring) image(f field, p Poly, x Var, at point) modPoly {
	n := p.Degree(x)
	r.spend(1, 100+4*n+10*p.Len()*p.words()+20*p.powerCount())
	image := make(modPoly, n+1)
	for _, t := range p.terms {
		value, e := f.reduce(t.Coef), int32(0)
		for _, w := range t.Powers {
			if w.Var == x {
				e = w.Exp
			} else {
				value = f.mul(value, f.pow(at[w.Var], uint64(w.Exp)))
			}
		}
		image[e] = f.add(image[e], value)
	}
	return image.trim()
}
