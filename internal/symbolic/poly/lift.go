package poly

import (
	"math/bits"
	"slices"
)

// This file recovers a factor of a multivariate polynomial from its image in one variable x. Gcds and
// factoring both rest on it. It is sparse Hensel lifting (Zippel 1979; Chen and Monagan 2020), whose work
// follows the number of terms of the factor and not that of all possible monomials.
//
// Modulo a prime, the other variables are restored one at a time. To restore y:
//
//  1. The variables that are already restored are set to the sth powers of random numbers, for s = 1, 2, ...
//     Each such probe leaves a problem in x and y alone.
//  2. Each of those is solved by Hensel lifting, as a power series in y.
//  3. The monomials in the restored variables are assumed to be those of the factor so far. Their
//     coefficients then follow from the probes by linear equations.
//
// The results modulo several primes give the integer coefficients. The assumption in step 3 can fail at an
// unlucky point, so lifting proves nothing, and the caller checks each candidate.

// A lifting is the task of recovering one factor.
type lifting struct {
	whole      Poly                // the polynomial that the factor divides
	x          Var                 // the main variable
	at         point               // where the other variables are in the image
	lead       Poly                // divides whole's leading coefficient in x; the factor's divides it
	image      func(field) modPoly // some multiple of the factor's image
	accept     func(Poly) bool     // judges a candidate, which is primitive in x
	firstField int                 // the index of the first prime to use
}

// randomPoint draws each value from limit numbers. It leaves out 0 and 1, at which terms vanish or merge.
func (r *Ring) randomPoint(vars []Power, limit uint64) point {
	at := make(point, len(vars))
	for _, w := range vars {
		at[w.Var] = 2 + r.random.Uint64N(limit)
	}
	return at
}

// mainVariable picks from vars the one in which p has the simplest leading coefficient,
// because the lifted factor comes multiplied by part of that.
func (r *Ring) mainVariable(p Poly, vars []Power) Var {
	r.scan(p)
	degrees, counts := p.degrees(), map[Var]int{}
	for _, t := range p.terms {
		for _, w := range t.Powers {
			if exponent(degrees, w.Var) == int(w.Exp) {
				counts[w.Var]++
			}
		}
	}
	return slices.MinFunc(vars, func(v, w Power) int {
		if counts[v.Var] != counts[w.Var] {
			return counts[v.Var] - counts[w.Var]
		}
		return int(w.Exp - v.Exp)
	}).Var
}

// canLift reports whether the image is coprime to its cofactor.
func (r *Ring) canLift(job lifting) bool {
	f := r.field(job.firstField)
	g, whole := job.image(f), r.image(f, job.whole, job.x, job.at)
	r.spend(len(whole)*len(whole), 4*fieldCost)
	return len(g) > 0 && f.gcd(f.quotient(whole, f.monic(g)), g).degree() == 0
}

// lift reports whether it found a candidate that was accepted. It takes more primes until the coefficients
// settle, or until the modulus passes Mignotte's bound on those of any factor.
func (r *Ring) lift(job lifting) bool {
	const margin = 12 // Coefficients that stay this many bits below the modulus have probably settled.
	degrees := job.whole.degrees()
	mignotte := job.whole.bitLen() + bits.Len(uint(job.whole.Len())) + totalDegree(degrees)
	known := newCongruence()
	for i := job.firstField; known.modulus.BitLen() <= mignotte+margin+1; i++ {
		f := r.field(i)
		image, ok := r.liftModulo(f, job, degrees)
		if !ok {
			return false
		}
		known = r.addResidue(known, f, image)
		hasSettled := known.value.bitLen()+margin < known.modulus.BitLen()
		if hasSettled && job.accept(r.primitiveIn(known.value, job.x)) {
			return true
		}
	}
	return false
}

// A probeTerm is a term whose value at probe s is weight*ratio^s, apart from its powers of x and y. The
// weight holds its coefficient and the variables that are not yet restored. The ratio is its monomial in
// the restored ones, at their random numbers.
type probeTerm struct {
	weight, ratio uint64
	x, y          int // the exponents of the main variable and of the one being restored
	powers        []Power
}

// liftModulo returns the factor modulo a prime, scaled to have job.lead as its leading coefficient in x.
func (r *Ring) liftModulo(f field, job lifting, degrees []Power) (Poly, bool) {
	start, lead := job.image(f), r.image(f, job.lead, job.x, job.at)
	r.spend(len(start)*exponent(degrees, job.x), 2*fieldCost)
	if len(start) < 2 || len(lead) == 0 {
		return Poly{}, false
	}
	start = f.scale(f.monic(start), lead[0])
	if len(degrees) == 1 {
		return f.poly(start, job.x), true
	}
	s := stage{field: f, whole: r.probeTerms(f, job.whole, job), lead: r.probeTerms(f, job.lead, job)}
	s.wholeDegree, s.factorDegree = exponent(degrees, job.x), start.degree()
	for e, c := range start {
		if c != 0 {
			s.factor = append(s.factor, probeTerm{weight: c, ratio: 1, x: e})
		}
	}
	for _, y := range degrees {
		if y.Var != job.x && !r.restoreVariable(&s, y, job.at[y.Var]) {
			return Poly{}, false
		}
	}
	r.spend(len(s.factor), 400)
	terms := make([]Term, len(s.factor))
	for i, t := range s.factor {
		terms[i] = Term{f.signed(t.weight), t.powers}
		if t.x > 0 {
			terms[i].Powers = appendProduct(nil, t.powers, []Power{{job.x, int32(t.x)}}, 1)
		}
	}
	return sumTerms(terms), true
}

// probeTerms returns the terms of p while no variable is restored.
func (r *Ring) probeTerms(f field, p Poly, job lifting) []probeTerm {
	r.spend(1, p.Len()*(30+10*p.words())+20*p.powerCount())
	terms := make([]probeTerm, p.Len())
	for i, t := range p.terms {
		terms[i] = probeTerm{weight: f.reduce(t.Coef), ratio: 1, x: exponent(t.Powers, job.x), powers: t.Powers}
		for _, w := range t.Powers {
			if w.Var != job.x {
				terms[i].weight = f.mul(terms[i].weight, f.pow(job.at[w.Var], uint64(w.Exp)))
			}
		}
	}
	return terms
}

// A stage is the state of a lifting modulo one prime.
type stage struct {
	field
	whole, lead, factor       []probeTerm
	wholeDegree, factorDegree int // in the main variable
}

// restoreVariable makes the factor, so far known where y has the given value, a polynomial in y as well.
// The exponent of y is its degree in the whole polynomial.
func (r *Ring) restoreVariable(s *stage, y Power, value uint64) bool {
	n, size := int(y.Exp), len(s.whole)+len(s.lead)+len(s.factor)
	r.spend(size+n, 40)
	inverses := s.powers(s.inv(value), n)
	ratios := s.powers(r.randomUnit(s.field), n)

	// The value of y leaves the weights, since y is now a variable.
	for _, terms := range [][]probeTerm{s.whole, s.lead} {
		for i := range terms {
			terms[i].y = exponent(terms[i].powers, y.Var)
			terms[i].weight = s.mul(terms[i].weight, inverses[terms[i].y])
		}
	}
	// The terms with one power of x share a system of equations, and the largest sets the number of probes.
	columns, count := make([][]probeTerm, s.factorDegree+1), 0
	for _, t := range s.factor {
		columns[t.x] = append(columns[t.x], t)
		count = max(count, len(columns[t.x]))
	}
	r.reserve(count, (n+2)*(s.wholeDegree+1))
	whole, lead := s.newProber(s.whole, n, s.wholeDegree), s.newProber(s.lead, n, 0)
	factor, probes := s.newProber(s.factor, 0, s.factorDegree), make([]grid, count)
	for i := range probes {
		r.spend(size, fieldCost)
		probe, ok := r.liftBivariate(s.field, whole(), lead(), factor()[0], value)
		if !ok {
			return false
		}
		probes[i] = probe
	}
	s.factor = nil
	for _, column := range columns {
		if !r.interpolate(s, column, probes, y.Var) {
			return false
		}
	}
	// From now on y is one of the restored variables, and so a part of the ratios.
	for _, terms := range [][]probeTerm{s.whole, s.lead, s.factor} {
		for i := range terms {
			terms[i].ratio, terms[i].y = s.mul(terms[i].ratio, ratios[terms[i].y]), 0
		}
	}
	return true
}

// A grid is a dense polynomial in y and x, indexed by their exponents in that order.
type grid []modPoly

func newGrid(rows, columns int) grid {
	g, store := make(grid, rows), make([]uint64, rows*columns)
	for i := range g {
		g[i] = store[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return g
}

// newProber returns a function that yields the sum of terms at the first probe, the second, and so on.
func (f field) newProber(terms []probeTerm, degreeY, degreeX int) func() grid {
	values := make([]uint64, len(terms))
	for i, t := range terms {
		values[i] = t.weight
	}
	return func() grid {
		g := newGrid(degreeY+1, degreeX+1)
		for i := range terms {
			t := &terms[i]
			values[i] = f.mul(values[i], t.ratio)
			g[t.y][t.x] = f.add(g[t.y][t.x], values[i])
		}
		return g
	}
}

// translate replaces y by y + c in place.
func (f field) translate(g grid, c uint64) grid {
	for i := range len(g) - 1 {
		for k := len(g) - 2; k >= i; k-- {
			f.addScaled(g[k], c, g[k+1])
		}
	}
	return g
}

// liftBivariate returns the factor g of whole that has the given leading coefficient in x, and that is
// start where y is value. It writes g and its cofactor h as series in y - value. The coefficient of the
// kth power in g*h gives
//
//	g[k]*h[0] + g[0]*h[k] = whole[k] - (g[1]*h[k-1] + ... + g[k-1]*h[1]),
//
// up to a constant, and modulo g[0] that can be solved for g[k] because h[0] is coprime to g[0].
func (r *Ring) liftBivariate(f field, whole, lead grid, start modPoly, value uint64) (grid, bool) {
	n, m, width := len(whole), start.degree(), len(whole[0])
	r.spend(n*width, fieldCost*(n*(m+3)/2+4*m))
	r.spend(m+2, inverseCost+100*n)
	if start[m] == 0 || m >= width {
		return nil, false
	}
	// One power more than whole has shows whether the series ends.
	whole = append(f.translate(whole, value), nil)
	lead = append(f.translate(lead, value), modPoly{0})
	scale := f.inv(start[m])
	monic := f.scale(slices.Clone(start), scale)
	// The product of g and h is whole times start's leading coefficient.
	g, h := newGrid(n+1, m+1), make(grid, n+1)
	copy(g[0], start)
	h[0], _ = f.divide(whole[0].trim(), monic)
	inverse, ok := f.invRem(h[0], monic)
	if !ok {
		return nil, false
	}
	for k := 1; k <= n; k++ {
		gap := f.scale(whole[k], start[m]).trim()
		for i := 1; i < k; i++ {
			gap = f.subProduct(gap, g[i].trim(), h[k-i])
		}
		copy(g[k], f.mulRem(gap, inverse, monic))
		f.addScaled(g[k], lead[k][0], monic)
		h[k], _ = f.divide(f.subProduct(gap, g[k].trim(), h[0]), monic)
		f.scale(h[k], scale)
	}
	if len(g[n].trim()) > 0 {
		return nil, false // The series does not end, so the image had this factor only by chance.
	}
	for len(g[len(g)-1].trim()) == 0 {
		g = g[:len(g)-1]
	}
	return f.translate(g, f.sub(0, value)), true
}

// interpolate adds to the factor the terms that stem from a column of terms with one power of x.
//
// For each power of y, probe s gives the sum of weight*ratio^s over the column, which is a transposed
// Vandermonde system for the weights. Let the master polynomial have all the ratios as its roots. Its
// quotient by z - ratio vanishes at the other ratios, so its coefficients combine the probes into a
// multiple of that one weight (Zippel 1990).
func (r *Ring) interpolate(s *stage, column []probeTerm, probes []grid, y Var) bool {
	n := len(column)
	if n == 0 {
		return true
	}
	values := newGrid(len(probes[0]), n)
	r.spend(n, inverseCost+(len(values)+3)*(fieldCost*n+50))
	master := modPoly{1}
	for i, t := range column {
		master = s.product(modPoly{s.sub(0, t.ratio), 1}, master)
		for e := range min(len(values), len(probes[i])) {
			values[e][i] = probes[i][e][t.x]
		}
	}
	others := make(modPoly, n) // the master polynomial over z - ratio
	for _, t := range column {
		carry := uint64(0)
		for i := n - 1; i >= 0; i-- {
			carry = s.add(master[i+1], s.mul(carry, t.ratio))
			others[i] = carry
		}
		scale := s.inv(s.mul(s.eval(others, t.ratio), t.ratio))
		if scale == 0 {
			return false // Two terms have the same ratio.
		}
		for e, row := range values {
			next := probeTerm{weight: s.mul(s.dot(others, row), scale), ratio: t.ratio, x: t.x, y: e, powers: t.powers}
			if next.weight == 0 {
				continue
			}
			if e > 0 {
				next.powers = append(slices.Clip(t.powers), Power{y, int32(e)})
			}
			s.factor = append(s.factor, next)
		}
	}
	return true
}
