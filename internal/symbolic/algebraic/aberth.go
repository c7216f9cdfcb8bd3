package algebraic

import (
	"cmp"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"epic/internal/symbolic/budget"
)

// This file finds all complex roots of a polynomial whose coefficients are known only within bounds, and
// proves on which side of the imaginary axis and of the unit circle each lies. The iteration of Aberth
// (1973) improves all guesses at once, and an inclusion theorem gives a disc around each that holds one root.
//
// Errors and distances range far beyond a float64, so they are handled as their binary logarithms.

// eigenvalueBits is the relative accuracy to which each part of an eigenvalue is found.
const (
	// eigenvalueBits is the relative accuracy to which each part of an eigenvalue is found. It is enough
	// above the 53 bits of a float64 for the rounding to be right nearly always.
	eigenvalueBits = 70
	// hintNudge is the share by which each hint is moved, in a direction of its own. That is far enough
	// to part equal hints, and too little to spoil good ones.
	hintNudge = 0x1p-40
	// separationBits is log2 of how many times its radius a disc must be from the others to count as isolated.
	separationBits = 6
)

// An inexactPoly has real coefficients, lowest power first, that are known within bounds.
// The leading one is known to many digits.
type inexactPoly struct {
	coefs    []*big.Float
	logError []float64 // log2 of a bound on each one's error
	prec     uint      // the precision to work at
}

// A symmetry says which reflections, beside that in the real axis, are known to map the roots of a
// polynomial to its roots.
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
	logNoise     float64 // log2 of a bound on the error of value
	stale        bool    // the three fields above are not yet those of this point
}

// A rootFinder improves guesses at all the roots of a polynomial, until a disc around each one proves
// where its root lies. That succeeds only if the roots are simple.
type rootFinder struct {
	meter    *budget.Meter
	symmetry symmetry
	p        inexactPoly
	guesses  []*guess
}

// start makes the first guesses from hints, of which there are at least as many as roots. It moves them
// apart and off the axes, which the iteration could never leave.
func (f *rootFinder) start(p inexactPoly, hints []wide) {
	f.p = p
	f.guesses = make([]*guess, len(hints))
	for i, hint := range hints {
		g := &guess{re: new(big.Float).SetPrec(p.prec), im: new(big.Float).SetPrec(p.prec)}
		g.move(hint.mul(newWide(1+cmplx.Rect(hintNudge, float64(i+1)), 0)))
		f.evaluate(g)
		f.guesses[i] = g
	}
	if degree := len(p.coefs) - 1; len(hints) != degree {
		f.guesses = f.bestFirst(f.guesses)[:degree]
	}
}

// sharpen replaces the polynomial by a more accurate one.
func (f *rootFinder) sharpen(p inexactPoly) {
	f.p = p
	for _, g := range f.guesses {
		g.re.SetPrec(p.prec)
		g.im.SetPrec(p.prec)
		g.stale = true
	}
}

// bestFirst orders guesses by the length of their Newton step, which estimates the distance to a root.
// One that seems to aim at the same root as a better one goes to the end. This picks the hints that
// belong to a factor from those for the whole polynomial.
func (f *rootFinder) bestFirst(all []*guess) []*guess {
	f.meter.Spend(budget.Work(100).Times(len(all) * len(all)))
	logStep := func(g *guess) float64 { return g.value.log2() - g.slope.log2() }
	slices.SortStableFunc(all, func(g, h *guess) int { return cmp.Compare(logStep(g), logStep(h)) })
	var distinct, repeated []*guess
	for _, g := range all {
		// Two guesses aim at one root if they are within about three steps, and agree to 8 bits.
		reach := min(logStep(g)+1.5, g.near.log2()-8)
		if slices.ContainsFunc(distinct, func(h *guess) bool { return g.minus(h).log2() < reach }) {
			repeated = append(repeated, g)
		} else {
			distinct = append(distinct, g)
		}
	}
	return append(distinct, repeated...)
}

// run returns the roots, or false if they need more sweeps or a more accurate polynomial.
func (f *rootFinder) run(sweeps int) ([]eigenvalue, bool) {
	roots := make([]eigenvalue, len(f.guesses))
	for range sweeps {
		var unsettled []*guess
		for i, radius := range f.radii() {
			root, certain := f.place(f.guesses[i], radius)
			roots[i] = root
			if !certain {
				unsettled = append(unsettled, f.guesses[i])
			}
		}
		moved := false
		for _, g := range unsettled {
			if f.step(g) {
				moved = true
			}
		}
		if !moved {
			return roots, len(unsettled) == 0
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

// minus returns g - h to at least 30 bits. The rounded values serve unless too many of their 53 cancel.
func (g *guess) minus(h *guess) wide {
	const mayCancel = 20
	if d := g.near.sub(h.near); !d.isZero() && d.exp > g.near.exp-mayCancel {
		return d
	}
	var re, im big.Float
	return wideOf(re.SetPrec(53).Sub(g.re, h.re), im.SetPrec(53).Sub(g.im, h.im))
}

// evaluate sets the value and slope of the polynomial at g by Horner's rule, and bounds the error of the
// value. The term c*z^k has the error of c times |z|^k, and less than 4 roundings for each degree.
func (f *rootFinder) evaluate(g *guess) {
	prec, n := f.p.prec, len(f.p.coefs)
	f.meter.Spend(2000 + (700 + 8*budget.Product(int(prec), int(prec))).Times(n))
	var store [7]big.Float
	for i := range store {
		store[i].SetPrec(prec)
	}
	re, im, slopeRe, slopeIm := &store[0], &store[1], &store[2], &store[3]
	s, t, u := &store[4], &store[5], &store[6]

	// mulAdd multiplies a complex number by the guess, and adds another.
	mulAdd := func(re, im, plusRe, plusIm *big.Float) {
		u.Sub(s.Mul(re, g.re), t.Mul(im, g.im))
		s.Mul(re, g.im)
		t.Mul(im, g.re)
		re.Add(u, plusRe)
		im.Add(u.Add(s, t), plusIm)
	}
	var zero big.Float
	logSize := g.near.log2()
	logRounding := math.Log2(float64(8*n)) - float64(prec)
	largestError := math.Inf(-1)
	for k, c := range slices.Backward(f.p.coefs) {
		mulAdd(slopeRe, slopeIm, re, im)
		mulAdd(re, im, c, &zero)
		logError := f.p.logError[k]
		if c.Sign() != 0 {
			logError = max(logError, float64(c.MantExp(nil))+logRounding)
		}
		if k > 0 {
			logError += float64(k) * logSize
		}
		largestError = max(largestError, logError)
	}
	g.value, g.slope = wideOf(re, im), wideOf(slopeRe, slopeIm)
	g.logNoise = largestError + math.Log2(float64(2*n)) // Each of n terms has two kinds of error.
	g.stale = false
}

// step is Aberth's correction: Newton's method on p divided by the factors z - h of the other guesses,
//
//	g += 1/(sum of 1/(g - h) - p'(g)/p(g)).
//
// The sum keeps two guesses from going to one root. It reports false if p(g) is lost in its error.
func (f *rootFinder) step(g *guess) bool {
	if g.value.log2() <= g.logNoise {
		return false
	}
	f.meter.Spend(1500 + budget.Work(150).Times(len(f.guesses)))
	denominator := wide{}.sub(g.slope.mul(g.value.inv()))
	for _, h := range f.guesses {
		if h == g {
			continue
		}
		if d := g.minus(h); !d.isZero() {
			denominator = denominator.add(d.inv())
		}
	}
	if denominator.isZero() {
		return false
	}
	g.move(denominator.inv())
	return true
}

// radii returns, for each guess, log2 of the radius of a disc around it that holds exactly one root and
// is far from the others, or +Inf. Weierstrass's correction of a guess g is
//
//	p(g) / (leading coefficient * product of g - h over the other guesses h).
//
// The discs of n times that radius hold all roots, and k of them that meet no others hold k (Braess
// and Hadeler 1973).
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
		radii[i] = max(g.value.log2(), g.logNoise) + 2 + math.Log2(float64(n)) - lead
		for j, h := range f.guesses[:i] {
			d := g.minus(h).log2()
			distances[i*n+j] = d
			radii[i] -= d
			radii[j] -= d
		}
	}
	for i, g := range f.guesses {
		// No disc is smaller than the last few bits of its centre.
		radii[i] = max(radii[i], g.near.log2()+4-float64(f.p.prec))
	}
	isolated := slices.Clone(radii)
	for i := range n {
		for j := range i {
			if !(distances[i*n+j] > max(radii[i], radii[j])+separationBits) {
				isolated[i], isolated[j] = math.Inf(1), math.Inf(1)
			}
		}
	}
	return isolated
}

// place says where the one root within 2^radius of g lies, or false if that is not yet certain.
//
// A disc that touches an axis or the unit circle cannot show by itself that its root lies on it. But the
// mirror image of the root is then too near to be in another disc. So if a symmetry makes the image a
// root too, the two are the same, and the root is on the mirror.
func (f *rootFinder) place(g *guess, radius float64) (eigenvalue, bool) {
	size := g.near.log2()
	if !(radius < size-eigenvalueBits-1) {
		return eigenvalue{}, false
	}
	f.meter.Spend(2000 + 2*budget.Product(int(f.p.prec), int(f.p.prec)))
	part := func(x *big.Float, mirrored bool) (float64, bool) {
		if distance := log2(x); distance <= radius+eigenvalueBits {
			return 0, mirrored && distance <= radius
		}
		return toFloat(x), true
	}
	re, reKnown := part(g.re, f.symmetry.imaginaryAxis)
	im, imKnown := part(g.im, true)
	root := eigenvalue{value: complex(re, im)}

	// Within the disc, |z|^2 - 1 changes by less than 4*max(1, |z|) times the radius.
	excess := new(big.Float).Mul(g.re, g.re)
	excess.Add(excess, new(big.Float).Mul(g.im, g.im))
	excess.Sub(excess, big.NewFloat(1))
	if log2(excess) > radius+2+max(0, size) {
		root.circle = excess.Sign()
	}
	circleKnown := root.circle != 0 || f.symmetry.unitCircle
	return root, reKnown && imKnown && circleKnown
}
