package integrate

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
)

// With a rate such as if(I > 50, low, high), both branches may push the state
// towards the threshold. It then slides along it, at the mixture of the two
// rates that keeps it there (Filippov's solution).

const (
	// After this many flips in next to no time, rounding is what flips the switch.
	quickFlips = 6
	// After this many, events pile up without end.
	endlessFlips = 10_000
)

// A surface is a threshold that the state slides along.
type surface struct {
	lead  *code.Instr // the switch that defines it
	sign  float64     // makes its height rise from the near side to the far one
	level float64     // its height when sliding began
	flips []flip
	idle  bool // it does not attract, and is only held because rounding flips it

	offset float64   // see [switches.offset]
	share  float64   // of the near side in the mixture; outside 0 to 1 the state leaves
	rates  []float64 // what the near side adds to the rates
	climbs []float64 // and to the rate at which each surface's height changes
	climb  float64   // that rate on the far side of all
}

// A flip is a switch with its values on the two sides. The far one is held.
type flip struct {
	reg       code.Reg
	near, far float64
}

type sliding struct {
	surfaces []surface
	slopes   []float64
	base     []float64

	width, lastFlip float64
	quick           int
	eventful        bool // an event is among the quick flips, so rounding is not their cause
	warned          bool
}

// height applies value to the operands of the lead: it is positive where a comparison holds.
func (f *surface) height(value func(code.Reg) float64) float64 {
	if args := f.lead.Args; len(args) == 2 {
		return f.sign * (value(args[1]) - value(args[0]))
	}
	return f.sign * value(f.lead.Args[0])
}

func (w *switches) value(r code.Reg) float64 { return *w.r.dynamics.Reg(r) }
func (w *switches) slope(r code.Reg) float64 { return w.slopes[r] }

// settle starts or ends sliding after the switches have been updated.
func (w *switches) settle(fired bool) error {
	if len(w.moving.regs) == 0 {
		return nil
	}
	var f surface
	for i := range w.all {
		in := &w.all[i]
		if now := w.value(in.Dst); w.isMoving[in.Dst] && math.Abs(now-w.before[i]) > 0 {
			if f.flips = append(f.flips, flip{in.Dst, w.before[i], now}); f.lead == nil {
				f.lead, f.sign = in, math.Copysign(1, now-w.before[i])
			}
		}
	}
	t := w.r.step.T0
	if f.lead == nil && !fired || t == 0 {
		return nil
	}
	if w.quick++; t-w.lastFlip > 1e-7*w.width+64*instant(t) {
		w.quick, w.eventful = 0, false
	}
	w.eventful = w.eventful || fired
	if w.lastFlip = t; w.quick > endlessFlips {
		return w.r.fail(ast.Pos{}, "events or switches follow each other without end at %s", When(t))
	}
	if !fired {
		w.trySliding(f)
	}
	return nil
}

func (w *switches) trySliding(f surface) {
	n := len(w.r.row)
	if w.slopes == nil {
		w.slopes, w.base = make([]float64, len(w.pinned)), make([]float64, n)
	}
	f.level, f.rates = f.height(w.value), make([]float64, n)
	w.surfaces = append(w.surfaces, f)
	w.evalSliding()
	last := len(w.surfaces) - 1
	added := &w.surfaces[last]
	attracts := 1e-9 < added.share && added.share < 1
	if added.idle = !attracts; !w.reached(added) || !attracts && (w.quick < quickFlips || w.eventful) {
		w.surfaces = w.surfaces[:last]
		return
	}
	for _, flip := range f.flips {
		w.pinned[flip.reg] = true
	}
	if t := w.r.step.T0; attracts && !w.warned {
		w.warned = true
		w.r.warn(t, f.lead.Source.Pos(), "from %s the state is held at the threshold of %s, by a mixture of the rates on its two sides",
			When(t), code.Quote(f.lead.Source))
	}
}

// reached reports whether the state is at the threshold, which it need not be if a jump has flipped the switch.
func (w *switches) reached(f *surface) bool {
	distance := f.level
	if len(f.lead.Args) == 1 { // floor or ceil
		distance -= math.Round(distance)
	}
	speed := math.Abs(f.climb) + math.Abs(f.climbs[len(f.climbs)-1])
	return math.Abs(distance) <= 1e-9*(math.Abs(w.value(f.lead.Args[0]))+w.width*speed)+speed*instant(w.r.step.T0)
}

// offset returns how far the state has risen from a surface, or 0 if the solver's error may account for that.
func (w *switches) offset(f *surface) float64 {
	rise, size := f.height(w.value)-f.level, math.Abs(w.value(f.lead.Args[0]))
	if math.Abs(rise) <= 10*w.r.options.RelTol*max(size, relaxedShare*w.r.control.unit) {
		return 0
	}
	return rise
}

// probe evaluates the rates and the slope of every register, with the switches as they are.
func (w *switches) probe() {
	w.r.evalGuarded()
	w.r.dynamics.Tangent(w.r.dynamics.Out[:len(w.r.row)], w.slopes)
}

// evalSliding evaluates the mixed rates.
func (w *switches) evalSliding() {
	m, rates := w.r.dynamics, w.r.field.Rate
	w.probe()
	copy(w.base, rates)
	for j := range w.surfaces {
		f := &w.surfaces[j]
		f.climb, f.share, f.offset = f.height(w.slope), 0, w.offset(f)
	}
	for j := range w.surfaces {
		f := &w.surfaces[j]
		for _, flip := range f.flips {
			*m.Reg(flip.reg) = flip.near
		}
		w.probe()
		for i, rate := range rates {
			f.rates[i] = rate - w.base[i]
		}
		f.climbs = f.climbs[:0]
		for k := range w.surfaces {
			f.climbs = append(f.climbs, w.surfaces[k].height(w.slope)-w.surfaces[k].climb)
		}
		for _, flip := range f.flips {
			*m.Reg(flip.reg) = flip.far
		}
	}
	w.balance()
	copy(rates, w.base)
	for j := range w.surfaces {
		share := w.surfaces[j].weight()
		for i, added := range w.surfaces[j].rates {
			rates[i] += share * added
		}
	}
}

func (f *surface) weight() float64 { return min(max(f.share, 0), 1) }

// release ends the sliding along surfaces that no longer hold the state, and reports whether there were any.
// Idle ones are held until a step has been taken.
func (w *switches) release(stepped bool) bool {
	if len(w.surfaces) == 0 {
		return false
	}
	w.r.load(w.r.step.T0, w.r.step.Y0)
	w.evalSliding()
	return w.leave(func(f *surface) bool { return (stepped || !f.idle) && (f.offset != 0 || !(0 < f.share && f.share < 1)) })
}

// jolt ends the sliding along surfaces from which an event has moved the state.
func (w *switches) jolt() {
	if len(w.surfaces) == 0 {
		return
	}
	w.r.dynamics.RunHeld()
	w.leave(func(f *surface) bool { return w.offset(f) != 0 })
}

func (w *switches) leave(gone func(*surface) bool) bool {
	count := len(w.surfaces)
	w.surfaces = slices.DeleteFunc(w.surfaces, func(f surface) bool {
		if !gone(&f) {
			return false
		}
		for _, flip := range f.flips {
			w.pinned[flip.reg] = false
		}
		return true
	})
	return len(w.surfaces) < count
}
