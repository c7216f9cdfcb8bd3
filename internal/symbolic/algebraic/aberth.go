package algebraic

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"epic/internal/symbolic/budget"
)

// valueBits is the relative accuracy to which each part of an eigenvalue is found.
const valueBits = 70

// A fuzzy polynomial has real coefficients, lowest power first, that are known within bounds.
// The leading one is known to many digits.
type fuzzy struct {
	coefs []*big.Float
	doubt []float64 // log2 of a bound on each one's error
	prec  uint      // the precision to work at
}

// symmetry says which reflections, beside that in the real axis, are known to map a polynomial's roots to its roots.
type symmetry struct{ imaginaryAxis, unitCircle bool }

// An eigenvalue is a root whose place is certain.
type eigenvalue struct {
	value  complex128 // each part has its true sign
	circle int        // the sign of its magnitude less 1
}

// A guess approximates a root.
type guess struct {
	re, im       *big.Float
	near         wide    // the same, rounded
	value, slope wide    // of the polynomial
	noise        float64 // log2 of a bound on the error of value
	stale        bool    // value, slope and noise are not yet those of this point
}

// A rootFinder improves guesses at all the roots of a polynomial at once (Aberth 1973),
// until a disc around each one proves where its root lies. That needs simple roots.
type rootFinder struct {
	meter *budget.Meter
	symmetry
	p       fuzzy
	guesses []*guess
}

// start takes as guesses those of the hints that are nearest to distinct roots of p.
// It moves them apart and off the axes, which the iteration could never leave.
func (f *rootFinder) start(p fuzzy, hints []wide) {
	f.p = p
	all := make([]*guess, len(hints))
	for i, hint := range hints {
		all[i] = &guess{re: new(big.Float).SetPrec(p.prec), im: new(big.Float).SetPrec(p.prec)}
		all[i].move(hint.mul(newWide(1+cmplx.Rect(0x1p-40, float64(i+1)), 0)))
		f.evaluate(all[i])
	}
	if f.guesses = all; len(all) == len(p.coefs)-1 {
		return
	}
	f.meter.Spend(budget.Work(100).Times(len(all) * len(all)))
	newton := func(g *guess) float64 { return g.value.log2() - g.slope.log2() }
	slices.SortStableFunc(all, func(g, h *guess) int { return cmp.Compare(newton(g), newton(h)) })
	var distinct, repeated []*guess
	for _, g := range all {
		reach := min(newton(g)+1.5, g.near.log2()-8)
		if slices.ContainsFunc(distinct, func(h *guess) bool { return g.minus(h).log2() < reach }) {
			repeated = append(repeated, g)
		} else {
			distinct = append(distinct, g)
		}
	}
	f.guesses = append(distinct, repeated...)[:len(p.coefs)-1]
}

// sharpen replaces the polynomial by a more accurate one.
func (f *rootFinder) sharpen(p fuzzy) {
	f.p = p
	for _, g := range f.guesses {
		g.re.SetPrec(p.prec)
		g.im.SetPrec(p.prec)
		g.stale = true
	}
}

// run returns the roots, or false if they need more sweeps or a more accurate polynomial.
func (f *rootFinder) run(sweeps int) ([]eigenvalue, bool) {
	roots := make([]eigenvalue, len(f.guesses))
	for range sweeps {
		certain, moved := true, false
		var unsettled []*guess
		for i, radius := range f.radii() {
			var ok bool
			if roots[i], ok = f.place(f.guesses[i], radius); !ok {
				unsettled, certain = append(unsettled, f.guesses[i]), false
			}
		}
		for _, g := range unsettled {
			moved = f.step(g) || moved
		}
		if !moved {
			return roots, certain
		}
	}
	return nil, false
}

func (g *guess) move(by wide) {
	re, im := by.parts()
	g.re.Add(g.re, re)
	g.im.Add(g.im, im)
	g.near, g.stale = wideOf(g.re, g.im), true
}

// minus returns g - h to at least 30 bits.
func (g *guess) minus(h *guess) wide {
	if d := g.near.sub(h.near); !d.isZero() && d.exp > g.near.exp-20 {
		return d
	}
	var re, im big.Float
	return wideOf(re.SetPrec(53).Sub(g.re, h.re), im.SetPrec(53).Sub(g.im, h.im))
}

// evaluate is Horner's rule, in which a term suffers less than 4 roundings' error for each degree.
func (f *rootFinder) evaluate(g *guess) {
	prec, n := f.p.prec, len(f.p.coefs)
	f.meter.Spend(2000 + (700 + 8*budget.Product(int(prec), int(prec))).Times(n))
	var store [7]big.Float
	for i := range store {
		store[i].SetPrec(prec)
	}
	re, im, slopeRe, slopeIm, s, t, u := &store[0], &store[1], &store[2], &store[3], &store[4], &store[5], &store[6]
	mulAdd := func(re, im, plusRe, plusIm *big.Float) {
		u.Sub(s.Mul(re, g.re), t.Mul(im, g.im))
		s.Mul(re, g.im)
		t.Mul(im, g.re)
		re.Add(u, plusRe)
		im.Add(u.Add(s, t), plusIm)
	}
	var zero big.Float
	largest, size, rounding := math.Inf(-1), g.near.log2(), math.Log2(float64(8*n))-float64(prec)
	for k, c := range slices.Backward(f.p.coefs) {
		mulAdd(slopeRe, slopeIm, re, im)
		mulAdd(re, im, c, &zero)
		doubt := f.p.doubt[k]
		if c.Sign() != 0 {
			doubt = max(doubt, float64(c.MantExp(nil))+rounding)
		}
		if k > 0 {
			doubt += float64(k) * size
		}
		largest = max(largest, doubt)
	}
	g.value, g.slope, g.noise, g.stale = wideOf(re, im), wideOf(slopeRe, slopeIm), largest+math.Log2(float64(2*n)), false
}

// step moves g by Newton's method on the polynomial divided by the other guesses' factors.
// It reports false if the value at g is lost in its error.
func (f *rootFinder) step(g *guess) bool {
	if g.value.log2() <= g.noise {
		return false
	}
	f.meter.Spend(1500 + budget.Work(150).Times(len(f.guesses)))
	pull := wide{}.sub(g.slope.mul(g.value.inv()))
	for _, h := range f.guesses {
		if h == g {
			continue
		}
		if d := g.minus(h); !d.isZero() {
			pull = pull.add(d.inv())
		}
	}
	if pull.isZero() {
		return false
	}
	g.move(pull.inv())
	return true
}

// radii returns log2 of the radius of a disc around each guess that holds exactly one root and
// is far from the others, or +Inf. The discs of n times Weierstrass's correction hold all
// roots, and k of them that meet no others hold k (Braess and Hadeler 1973).
func (f *rootFinder) radii() []float64 {
	n := len(f.guesses)
	f.meter.Spend(budget.Work(80).Times(n * n))
	radii, distances := make([]float64, n), make([]float64, n*n)
	lead := log2(f.p.coefs[n])
	for i, g := range f.guesses {
		if g.stale {
			f.evaluate(g)
		}
		// One bit is for the sum of value and noise, and one for the rounding of these logarithms.
		radii[i] = max(g.value.log2(), g.noise) + 2 + math.Log2(float64(n)) - lead
		for j, h := range f.guesses[:i] {
			d := g.minus(h).log2()
			distances[i*n+j], radii[i], radii[j] = d, radii[i]-d, radii[j]-d
		}
	}
	for i, g := range f.guesses {
		radii[i] = max(radii[i], g.near.log2()+4-float64(f.p.prec))
	}
	isolated := slices.Clone(radii)
	for i := range n {
		for j := range i {
			if !(distances[i*n+j] > max(radii[i], radii[j])+6) {
				isolated[i], isolated[j] = math.Inf(1), math.Inf(1)
			}
		}
	}
	return isolated
}

// place locates the one root within 2^radius of g. If the disc is at a mirror, the root's image
// is too near to be in another disc. Where the image is a root, the root is then on the mirror.
func (f *rootFinder) place(g *guess, radius float64) (eigenvalue, bool) {
	size := g.near.log2()
	if !(radius < size-valueBits-1) {
		return eigenvalue{}, false
	}
	f.meter.Spend(2000 + 2*budget.Product(int(f.p.prec), int(f.p.prec)))
	part := func(x *big.Float, mirrored bool) (float64, bool) {
		if distance := log2(x); distance <= radius+valueBits {
			return 0, mirrored && distance <= radius
		}
		return toFloat(x), true
	}
	re, reKnown := part(g.re, f.imaginaryAxis)
	im, imKnown := part(g.im, true)
	root := eigenvalue{value: complex(re, im)}
	excess := new(big.Float).Mul(g.re, g.re)
	excess.Sub(excess.Add(excess, new(big.Float).Mul(g.im, g.im)), big.NewFloat(1))
	if log2(excess) > radius+2+max(0, size) {
		root.circle = excess.Sign()
	}
	return root, reKnown && imKnown && (root.circle != 0 || f.unitCircle)
}
