package poly

import (
	"math/big"
	"math/bits"
	"slices"
)

// This file factors a polynomial in one variable over the integers (Zassenhaus 1969):
//
//  1. It factors modulo a small prime p, first by the degrees of the factors and then within each degree.
//  2. It lifts those factors to ones modulo a power of p that exceeds the coefficients of any true factor.
//  3. Each true factor is then a product of some of them, and trial division finds which.
//
// Step 3 is exponential at worst. The degrees of the factors modulo several primes rule out most products,
// and often prove at once that the polynomial is irreducible.

// zassenhaus returns the irreducible factors of a square-free, primitive f with a positive leading coefficient.
func (r *Ring) zassenhaus(f dense) []dense {
	switch {
	case f.degree() == 1:
		return []dense{f}
	case f[0].Sign() == 0:
		return append(r.zassenhaus(f[1:]), dense{f[0], bigOne})
	case f.degree() == 2:
		return r.splitQuadratic(f)
	}
	best, possible := r.bestSplitting(f)
	if !slices.Contains(possible[1:f.degree()], true) {
		return []dense{f}
	}
	var images []modPoly
	for _, part := range best.parts {
		images = append(images, r.equalDegree(best, part)...)
	}
	// By Mignotte's bound, this many bits hold any factor scaled to f's leading coefficient.
	needed := f.poly(0).bitLen() + f.degree() + bits.Len(uint(len(f))) + 2
	moduli := primePowers(best.p, needed/(bits.Len64(best.p)-1)+1)
	z := residues{r, moduli[len(moduli)-1]}
	z.charge(0, 10)
	monic := z.mul(f, dense{new(big.Int).ModInverse(f.lead(), z.modulus)})
	return r.recombine(z, f, r.henselTree(best.field, monic, images, moduli), possible)
}

// splitQuadratic factors a*x^2 + b*x + c. If its discriminant is a square d^2, the factors are 2*a*x + b ± d.
func (r *Ring) splitQuadratic(f dense) []dense {
	n := f.poly(0).words()
	r.spend(20+bits.Len(uint(n))*4, mulCost(n, n))
	a, b, c := f[2], f[1], f[0]
	ac := new(big.Int).Mul(a, c)
	discriminant := new(big.Int).Mul(b, b)
	discriminant.Sub(discriminant, ac.Lsh(ac, 2))
	if discriminant.Sign() < 0 {
		return []dense{f}
	}
	root := new(big.Int).Sqrt(discriminant)
	if new(big.Int).Mul(root, root).Cmp(discriminant) != 0 {
		return []dense{f}
	}
	twice := new(big.Int).Lsh(a, 1)
	return []dense{
		r.primitiveDense(dense{new(big.Int).Add(b, root), twice}),
		r.primitiveDense(dense{new(big.Int).Sub(b, root), twice}),
	}
}

func (r *Ring) primitiveDense(d dense) dense {
	_, p := r.Primitive(d.poly(0))
	return r.dense(p)
}

const (
	// firstSmallPrime is where the search for primes begins. Much smaller ones often give repeated factors.
	firstSmallPrime = 101
	// primesToTry is how many factorings modulo a prime are compared before one is lifted.
	primesToTry = 7
)

// bestSplitting tries a few primes. It returns the one with the fewest
// factors, and which degrees of a true factor they all allow.
func (r *Ring) bestSplitting(f dense) (best splitting, possible []bool) {
	n, words := f.degree(), f.poly(0).words()
	possible = slices.Repeat([]bool{true}, n+1)
	mayFactor := func() bool { return slices.Contains(possible[1:n], true) }
	for p, tries := uint64(firstSmallPrime), primesToTry; tries > 0 && mayFactor(); p += 2 {
		if !isOddPrime(p) {
			continue
		}
		r.spend(n+1, 10*words+2*fieldCost*n)
		fd := newField(p)
		image := f.modulo(fd)
		if image.degree() < n || !fd.isSquareFree(image) {
			continue
		}
		tries--
		s := r.distinctDegree(fd, fd.monic(image))
		sums := make([]bool, n+1) // the degrees that some of these factors add up to
		sums[0] = true
		for _, d := range s.degrees() {
			for i := n; i >= d; i-- {
				sums[i] = sums[i] || sums[i-d]
			}
		}
		for i := range possible {
			possible[i] = possible[i] && sums[i]
		}
		if best.parts == nil || len(s.degrees()) < len(best.degrees()) {
			best = s
		}
	}
	return best, possible
}

// A splitting sorts the irreducible factors of a polynomial over a field by degree.
type splitting struct {
	field
	frobenius []modPoly // x^(p*i) modulo the polynomial
	parts     []degreePart
}

// A degreePart is a monic product of irreducible factors that all have one degree.
type degreePart struct {
	product modPoly
	degree  int
}

// degrees returns that of each irreducible factor.
func (s splitting) degrees() []int {
	var degrees []int
	for _, part := range s.parts {
		for range part.product.degree() / part.degree {
			degrees = append(degrees, part.degree)
		}
	}
	return degrees
}

// frobeniusMap returns a^p modulo the polynomial. Modulo p that is a(x^p), and so linear in a.
func (s splitting) frobeniusMap(a modPoly) modPoly {
	power := make(modPoly, len(s.frobenius))
	for i, c := range a {
		s.addScaled(power, c, s.frobenius[i])
	}
	return power.trim()
}

// distinctDegree sorts the factors of a monic, square-free a by degree. x^(p^d) - x is the product of the
// irreducibles whose degree divides d. So once those of lower degree are gone, its gcd with a has degree d's.
func (r *Ring) distinctDegree(f field, a modPoly) splitting {
	n := a.degree()
	r.reserve(n, n)
	r.spend(n+2*bits.Len64(f.p), 60+2*fieldCost*n*n)
	x := modPoly{0, 1}
	s, step := splitting{field: f, frobenius: []modPoly{{1}}}, f.powRem(x, f.p, a)
	for i := 1; i < n; i++ {
		s.frobenius = append(s.frobenius, f.mulRem(s.frobenius[i-1], step, a))
	}
	for d, power := 1, x; 2*d <= a.degree(); d++ {
		r.spend(3*fieldCost, n*n+40)
		power = s.frobeniusMap(power)
		if g := f.monicGCD(a, f.subProduct(slices.Clone(power), x, modPoly{1})); g.degree() > 0 {
			s.parts = append(s.parts, degreePart{g, d})
			a = f.quotient(a, g)
		}
	}
	if a.degree() > 0 {
		s.parts = append(s.parts, degreePart{a, a.degree()})
	}
	return s
}

// equalDegree separates the irreducible factors of a part (Cantor and Zassenhaus 1981). Modulo each factor,
// the norm of a random polynomial, which is the product of its conjugates, is a number. To the power
// (p - 1)/2 it is 1 for about half of the factors, and a gcd collects those.
func (r *Ring) equalDegree(s splitting, part degreePart) []modPoly {
	a, n := part.product, len(s.frobenius)
	for a.degree() > part.degree {
		r.spend(3*fieldCost*part.degree*n+4*fieldCost*bits.Len64(s.p)*len(a), len(a)+4)
		conjugate := make(modPoly, a.degree())
		for i := range conjugate {
			conjugate[i] = r.random.Uint64N(s.p)
		}
		conjugate = conjugate.trim()
		norm := conjugate
		for range part.degree - 1 {
			_, conjugate = s.divide(s.frobeniusMap(conjugate), a)
			norm = s.mulRem(norm, conjugate, a)
		}
		g := s.monicGCD(a, s.subProduct(s.powRem(norm, s.p/2, a), modPoly{1}, modPoly{1}))
		if g.degree() > 0 && g.degree() < a.degree() {
			rest := degreePart{s.quotient(a, g), part.degree}
			return append(r.equalDegree(s, degreePart{g, part.degree}), r.equalDegree(s, rest)...)
		}
	}
	return []modPoly{a}
}

// primePowers returns powers of p that end with p^n, each dividing the square of the one before.
func primePowers(p uint64, n int) []*big.Int {
	power := intPow(new(big.Int).SetUint64(p), n)
	if n == 1 {
		return []*big.Int{power}
	}
	return append(primePowers(p, (n+1)/2), power)
}

// henselTree lifts the monic factors of a monic f from the first modulus to the last. It lifts the product
// g of one half of them, and then treats g and f/g alike (von zur Gathen and Gerhard, Modern Computer
// Algebra, section 15.5). Each step doubles the precision, by g += (f mod g)/(f/g) modulo g.
func (r *Ring) henselTree(fd field, f dense, images []modPoly, moduli []*big.Int) []dense {
	if len(images) == 1 {
		return []dense{f}
	}
	half, left := len(images)/2, modPoly{1}
	r.spend(len(f), 4*fieldCost*len(f)+inverseCost)
	for _, image := range images[:half] {
		left = fd.product(left, image)
	}
	start, _ := fd.invRem(fd.quotient(f.modulo(fd), left), left)
	g, inverse := left.dense(), start.dense() // inverse is that of f/g modulo g
	for i := 1; i < len(moduli); i++ {
		z := residues{r, moduli[i]}
		cofactor, rest := z.divide(f, g)
		if i > 1 {
			// Newton's step, inverse *= 2 - inverse*cofactor, brings it to the precision that g has.
			y := residues{r, moduli[i-1]}
			_, product := y.divide(y.mul(inverse, y.mul(cofactor, dense{bigOne})), g)
			correction := y.mulAdd(dense{big.NewInt(2)}, -1, product, dense{bigOne})
			_, inverse = y.divide(y.mul(inverse, correction), g)
		}
		_, step := z.divide(z.mul(rest, inverse), g)
		g = z.mulAdd(g, 1, step, dense{bigOne})
	}
	h, _ := residues{r, moduli[len(moduli)-1]}.divide(f, g)
	return append(r.henselTree(fd, g, images[:half], moduli), r.henselTree(fd, h, images[half:], moduli)...)
}

// recombine finds the products of lifted factors that divide f, the smallest sets first.
func (r *Ring) recombine(z residues, f dense, lifted []dense, possible []bool) []dense {
	var factors []dense
	for size := 1; 2*size <= len(lifted); size++ {
		chosen := make([]int, size)
		for i := range chosen {
			chosen[i] = i
		}
		for more := true; more; more = nextSubset(chosen, len(lifted)) {
			g := r.candidate(z, f, lifted, chosen, possible)
			if g == nil {
				continue
			}
			if rest, ok := r.Divide(f.poly(0), g.poly(0)); ok {
				factors, f = append(factors, g), r.dense(rest)
				for _, i := range slices.Backward(chosen) {
					lifted = slices.Delete(lifted, i, i+1)
				}
				size-- // look for another of this size
				break
			}
		}
	}
	return append(factors, f)
}

// nextSubset steps through the ascending choices from n things, and reports false after the last.
func nextSubset(chosen []int, n int) bool {
	for i := len(chosen) - 1; i >= 0; i-- {
		if chosen[i] < n-len(chosen)+i {
			chosen[i]++
			for j := i + 1; j < len(chosen); j++ {
				chosen[j] = chosen[j-1] + 1
			}
			return true
		}
	}
	return false
}

// candidate returns the primitive product of the chosen factors, or nil if a cheap test rules it out: its
// degree must be possible, and its constant term must divide that of f, both scaled by f's leading coefficient.
func (r *Ring) candidate(z residues, f dense, lifted []dense, chosen []int, possible []bool) dense {
	r.spend(len(chosen), 5)
	degree := 0
	for _, i := range chosen {
		degree += lifted[i].degree()
	}
	if !possible[degree] {
		return nil
	}
	z.charge(len(chosen), len(chosen)+1)
	last := new(big.Int).Set(f.lead())
	for _, i := range chosen {
		last.Mod(last.Mul(last, lifted[i][0]), z.modulus)
	}
	if !dividesInt(z.signed(last), new(big.Int).Mul(f.lead(), f[0])) {
		return nil
	}
	product := dense{f.lead()}
	for _, i := range chosen {
		product = z.mul(product, lifted[i])
	}
	for _, c := range product {
		z.signed(c)
	}
	return r.primitiveDense(product)
}
