package decide

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A search looks for a counterexample in one region.
type search struct {
	*region
	vars    []poly.Var // those that the failure depends on
	guess   *guess
	random  *rand.Rand
	tries   int
	doubts  int         // exact evaluations that floating point could not spare
	closest []candidate // the samples nearest to failing, the nearest first
}

type candidate struct {
	values    []float64
	shortfall float64
}

const (
	keptSamples = 8
	// confirmEffort bounds the exact evaluation at one point.
	confirmEffort = 300 * budget.Millisecond
)

func newSearch(r *region) *search {
	return &search{region: r, vars: r.variablesOf(r.failure), guess: r.newGuess(), random: rand.New(rand.NewPCG(1, 2))}
}

func (u *universe) variable(v poly.Var) Variable {
	if int(v) < len(u.Variables) {
		return u.Variables[v]
	}
	return Variable{}
}

// place maps a positive size into the range of v.
func (s *search) place(v poly.Var, size float64) float64 {
	lo, hi := s.variable(v).Range.Floats()
	switch {
	case s.variable(v).Whole:
		return math.Round(size)
	case !math.IsInf(lo, 0) && !math.IsInf(hi, 0):
		return lo + (hi-lo)*pick(size <= 1, size/2, 1-rounded(0.5/size, 1))
	case !math.IsInf(lo, 0):
		return lo + size
	case !math.IsInf(hi, 0):
		return hi - size
	}
	return pick(s.random.IntN(2) == 0, size, -size)
}

func rounded(x float64, digits int) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return y
}

// decimal returns the short decimal that x stands for.
func decimal(x float64) *big.Rat {
	r, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', 13, 64))
	return pick(ok, r, new(big.Rat))
}

// draw returns sample n. The first ones are small whole numbers, and later ones spread over ever
// more decades, or stay near the usual values, or lie on the ends of ranges.
func (s *search) draw(n int) []float64 {
	s.Meter.Spend(budget.Work(150).Times(len(s.vars) + 1))
	decades := []int{1, 2, 3, 1, 5, 2, 9, 3}[n%8]
	if n%64 == 63 {
		decades = 40
	}
	return each(s.vars, func(v poly.Var) float64 {
		variable := s.variable(v)
		lo, hi := variable.Range.Floats()
		size := float64(1+s.random.IntN(9)) * math.Pow10(s.random.IntN(2*decades)-decades)
		switch {
		case n < 24:
			return s.place(v, float64(1+s.random.IntN(1+(n+3)/4)))
		case n >= 64 && n%3 == 0 && !variable.Range.LoOpen && variable.Range.Lo != nil && s.random.IntN(2) == 0:
			return lo
		case n >= 64 && n%3 == 0 && !variable.Range.HiOpen && variable.Range.Hi != nil && s.random.IntN(2) == 0:
			return hi
		case n%5 == 4 && variable.Usual != 0 && (n == 24 || s.random.IntN(3) > 0):
			return variable.Usual
		}
		return s.place(v, size)
	})
}

// nearUsual returns the usual values, each changed by a factor of about 2. A threshold is seldom far from them.
func (s *search) nearUsual() []float64 {
	return each(s.vars, func(v poly.Var) float64 {
		variable := s.variable(v)
		x := variable.Usual * math.Exp(0.7*s.random.NormFloat64())
		if x == 0 || variable.Whole || !variable.Range.Contains(decimal(rounded(x, 4))) {
			return s.place(v, 0.5)
		}
		return x
	})
}

// sample tries the samples from first up to last.
func (s *search) sample(first, last int) *Witness {
	for n := first; n < last && (n == 0 || len(s.vars) > 0); n++ {
		values := s.draw(n)
		if w := s.try(values); w != nil {
			return w
		}
		s.remember(candidate{values, s.guess.set(s.vars, values).shortfall(s.failure)})
	}
	return nil
}

func (s *search) remember(c candidate) {
	i := slices.IndexFunc(s.closest, func(other candidate) bool { return c.shortfall < other.shortfall })
	s.closest = slices.Insert(s.closest, pick(i < 0, len(s.closest), i), c)
	s.closest = s.closest[:min(len(s.closest), keptSamples)]
}

// try checks a sample exactly if floating point does not rule it out.
func (s *search) try(values []float64) *Witness {
	s.tries++
	switch s.failure.truth(s.guess.set(s.vars, values).sign) {
	case no:
		return nil
	case maybe:
		if s.doubts++; s.doubts > 40+s.tries/20 {
			return nil
		}
	default:
	}
	return s.confirm(s.pointAt(values))
}

// pointAt also gives the variables that do not matter a simple value.
func (s *search) pointAt(values []float64) point {
	p := point{values: map[poly.Var]*big.Rat{}}
	for i, v := range s.Variables {
		if s.bound[v.Name] == nil {
			p.values[poly.Var(i)] = simpleValues(v)[0]
		}
	}
	for i, v := range s.vars {
		p.values[v] = decimal(values[i])
	}
	return p
}

// confirm returns p if both the formula and the claim as it was written fail there.
func (s *search) confirm(p point) (w *Witness) {
	for v, x := range p.values {
		if !s.variable(v).Range.Contains(x) {
			return nil
		}
	}
	// A point that is too dear to judge is no counterexample.
	_ = s.Meter.Try(confirmEffort, func() {
		if ev := s.at(p); ev.meets(s.failure) != no && ev.refutes() == yes {
			w = &Witness{ev: ev}
		}
	})
	return w
}

// climb walks from the closest samples in the direction of failure.
func (s *search) climb(steps int) *Witness {
	for k := 0; k < len(s.closest) && len(s.vars) > 0; k++ {
		here := s.closest[k]
		for step := 0; step < steps && here.shortfall > 0; step++ {
			s.tries++
			next := candidate{values: s.nudge(here.values)}
			if next.shortfall = s.guess.set(s.vars, next.values).shortfall(s.failure); next.shortfall < here.shortfall {
				here = next
			}
		}
		if w := s.try(here.values); w != nil {
			return w
		}
		s.closest[k] = here
	}
	return nil
}

func (s *search) nudge(from []float64) []float64 {
	s.Meter.Spend(budget.Microsecond)
	values := slices.Clone(from)
	reach := math.Pow10(-s.random.IntN(6) / 2 * (1 + s.random.IntN(2)))
	for range 1 + s.random.IntN(3) {
		i := s.random.IntN(len(values))
		lo, hi := s.variable(s.vars[i]).Range.Floats()
		x := rounded(values[i]*math.Exp(reach*s.random.NormFloat64()), 7)
		if lo < x && x < hi && math.Abs(math.Log10(math.Abs(x))) < 12 && !s.variable(s.vars[i]).Whole {
			values[i] = x
		}
	}
	return values
}

// simpleValues returns round values for v, the simplest first.
func simpleValues(v Variable) []*big.Rat {
	var values []*big.Rat
	for _, x := range []float64{1, 2, 0.5, 3, 4, 5, 10, 0.1, 0.2, -1, -2, 0, 20, 100, 0.01, 1000, 0.001} {
		r := decimal(x)
		atEnd := v.Range.Hi != nil && r.Cmp(v.Range.Hi) == 0
		if v.Range.Contains(r) && !atEnd && (r.IsInt() || !v.Whole) {
			values = append(values, r)
		}
	}
	switch r := v.Range; {
	case len(values) > 0:
		return values
	case r.Hi == nil:
		return []*big.Rat{new(big.Rat).Add(r.Lo, big.NewRat(1, 1))}
	case r.Lo == nil:
		return []*big.Rat{new(big.Rat).Sub(r.Hi, big.NewRat(1, 1))}
	}
	sum := new(big.Rat).Add(v.Range.Lo, v.Range.Hi)
	return []*big.Rat{sum.Quo(sum, big.NewRat(2, 1))}
}

func (s *search) floats(p point) []float64 {
	return each(s.vars, func(v poly.Var) float64 {
		x := p.values[v]
		if x == nil {
			x, _ = p.irrational.root.Bounds(60)
		}
		f, _ := x.Float64()
		return f
	})
}

// simplify moves one value after another to a rounder one, as long as the claim still fails.
func (s *search) simplify(w *Witness) *Witness {
	// If the work runs out, the witness stays as simple as it has become.
	_ = s.Meter.Try(60*budget.Millisecond, func() {
		for range 2 {
			for _, v := range s.vars {
				if x := w.ev.values[v]; x != nil && w.rounded == "" {
					w = s.simplifyOne(w, v, x)
				}
			}
		}
	})
	return w
}

func (s *search) simplifyOne(w *Witness, v poly.Var, x *big.Rat) *Witness {
	near, _ := x.Float64()
	options := append(simpleValues(s.variable(v)), decimal(rounded(near, 1)), decimal(rounded(near, 2)), decimal(rounded(near, 4)))
	for _, option := range options {
		if option.Cmp(x) == 0 {
			break
		}
		p := point{maps.Clone(w.ev.values), w.ev.irrational}
		p.values[v] = option
		// Only a clear failure will do, so that a witness does not move onto a boundary.
		if s.failure.truth(s.guess.set(s.vars, s.floats(p)).sign) >= s.failure.truth(s.guess.set(s.vars, s.floats(w.ev.point)).sign) {
			if simpler := s.confirm(p); simpler != nil {
				return simpler
			}
		}
	}
	return w
}
