package fit

import (
	"math"
	"slices"

	"epic/internal/numeric/optimize"
	"epic/internal/numeric/roots"
	"epic/internal/operator"
)

// threshold is the rise of the loss at the ends of an interval: t² variances
// for least squares (Bates and Watts, Nonlinear Regression Analysis, section
// 6.1), and for counts the quantile of χ² with one degree of freedom.
func (c *conclusion) threshold() float64 { return c.quantile * c.quantile * c.unitLoss(c.best.Value) }

// A profile is the least loss as a function of one coordinate: the variable of an unknown, or ln R0.
type profile struct {
	pin      func(target float64, start []float64) optimize.Minimum
	failed   func() bool // whether the integrator gave up at the last pin
	at, step float64     // the coordinate of the best fit, and a first step with its sign
	usual    float64     // a likely value of the coordinate
	limit    float64     // how far it may go
	lowest   optimize.Minimum
}

// end follows a profile until the loss has risen by the threshold. It returns an infinite coordinate if it never does.
func (c *conclusion) end(p *profile) float64 {
	inside, start, wall := p.at, c.best.X, math.NaN()
	p.lowest = c.best
	known := map[float64]float64{p.at: -1}
	// The root of the rise is nearly linear in the coordinate.
	excess := func(target float64) float64 {
		if value, ok := known[target]; ok {
			return value
		}
		end := p.pin(target, start)
		if end.Value > c.best.Value+c.threshold() && !slices.Equal(start, c.best.X) {
			// The last point may have pushed another unknown onto a plateau.
			if afresh := p.pin(target, c.best.X); afresh.Value < end.Value {
				end = afresh
			}
		}
		if !operator.Finite(end.Value) && p.failed() {
			wall = target
		}
		if end.Value < p.lowest.Value {
			p.lowest = end
		}
		value := math.Sqrt(min(max(end.Value-c.best.Value, 0)/c.threshold(), 1e6)) - 1
		if value < 0 {
			start = end.X
		}
		if math.Abs(value) < 1e-4 {
			value = 0
		}
		known[target] = value
		return value
	}
	for step := p.step; inside != p.limit && c.ctx.Err() == nil; step *= 1.5 {
		next := inside + step
		if (next > p.limit) == (step > 0) {
			next = p.limit
		}
		if excess(next) >= 0 {
			root, _ := roots.Brent(func(x float64) float64 { return excess(next + math.Round((x-next)/step*1e7)/1e7*step) }, inside, next)
			if math.Abs(root-wall) < 1e-3*math.Abs(step) {
				break // where the integrator gives up, the data set no limit
			}
			return root
		}
		if math.Abs(step) > 2 && math.Abs(known[next]-known[inside]) < 1e-4 && (next-p.usual)*math.Copysign(1, step) > 10 {
			break // it has levelled off, far out
		}
		inside = next
	}
	return math.Copysign(math.Inf(1), p.step)
}

func firstStep(width float64) float64 {
	if !(width < 0.5) {
		return 0.5
	}
	return max(width, 1e-12)
}

func (c *conclusion) profileOfUnknown(o *objective, j int, sign float64) *profile {
	u, x := c.unknowns[j], c.best.X[j]
	p := &profile{failed: o.failed, usual: c.firstGuess()[j], at: x, limit: c.box.Hi[j]}
	if sign < 0 {
		p.limit = c.box.Lo[j]
	}
	p.step = sign * firstStep(c.quantile*c.info.stdErr(axis(j, len(c.unknowns)))/u.slope(x))
	p.pin = func(target float64, start []float64) optimize.Minimum {
		return c.hold(o, j, target, start, c.settings(1e-5, 100, finalTolerance))
	}
	return p
}

// profileOfR0 holds ln R0 at its target by a stiff penalty.
func (c *conclusion) profileOfR0(o *objective, sign float64) *profile {
	q, _ := c.newQuantity(c.r0) // it has compiled before
	value, gradient := q(c.values)
	step := firstStep(c.quantile * c.info.stdErr(gradient) / value)
	p := &profile{failed: o.failed, at: math.Log(value), step: sign * step, limit: sign * (math.Abs(math.Log(value)) + 15)}
	fit := o.function(c.loss)
	p.pin = func(target float64, start []float64) (end optimize.Minimum) {
		end.X = start
		// A soft penalty first lets the descent follow a curved valley.
		for _, stiffness := range []float64{1e2, 1e5} {
			weight := stiffness * c.threshold() / (step * step)
			end = c.settle(func(x []float64, model *optimize.Quadratic) bool {
				value, gradient := q(c.task.values(x))
				if !(value > 0) || !fit(x, model) {
					return false
				}
				for j, u := range c.unknowns {
					gradient[j] *= u.slope(x[j]) / value
				}
				model.AddSquare(weight, math.Log(value)-target, gradient)
				return true
			}, end.X, c.box, c.settings(1e-5, 100, finalTolerance))
		}
		return end
	}
	return p
}

// profileAll replaces the intervals, and returns the lowest point that it met.
func (c *conclusion) profileAll() optimize.Minimum {
	count := len(c.unknowns)
	if r0 := c.Result.R0; r0 != nil && r0.Value > 0 && r0.StdErr != 0 {
		count++
	}
	ends, profiles := make([]float64, 2*count), make([]*profile, 2*count)
	c.each("profiling", 0, len(ends), len(ends), func(worker, i int) {
		j, sign := i/2, float64(i%2*2-1)
		if j < len(c.unknowns) {
			profiles[i] = c.profileOfUnknown(c.exact[worker], j, sign)
			ends[i] = c.unknowns[j].value(c.end(profiles[i]))
		} else {
			profiles[i] = c.profileOfR0(c.exact[worker], sign)
			ends[i] = math.Exp(c.end(profiles[i]))
		}
	})
	lowest := c.best
	for i, p := range profiles {
		e := c.Result.R0
		if i/2 < len(c.unknowns) {
			e = &c.Result.Estimates[i/2]
		}
		if e.Interval = (Interval{ends[i/2*2], ends[i/2*2+1]}); e.Status == Determined && math.IsInf(ends[i], 0) {
			e.Status = Weak
			c.warn("the profile likelihood of %s sets no limit on one side, so its standard error misleads", e.Name)
		}
		if p.lowest.Value < lowest.Value {
			lowest = p.lowest
		}
	}
	c.Result.Profiled = true
	return lowest
}
