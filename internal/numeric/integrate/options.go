package integrate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"epic/internal/operator"
)

// A Method is a way to integrate.
type Method int

// The methods.
const (
	Auto     Method = iota // Explicit, and Implicit while the model is stiff
	RK4                    // the classical method, with a fixed step
	Explicit               // Dormand-Prince, of order 8
	Implicit               // Radau IIA, of order 5
)

// MethodNames spells the methods, in the order of their values.
var MethodNames = []string{"auto", "rk4", "dop853", "radau"}

func (m Method) String() string { return MethodNames[m] }

// ParseMethod returns the method of a name in [MethodNames].
func ParseMethod(name string) (Method, error) {
	if i := slices.Index(MethodNames, strings.ToLower(name)); i >= 0 {
		return Method(i), nil
	}
	return 0, fmt.Errorf("there is no method %q; choose one of %s", name, strings.Join(MethodNames, ", "))
}

// The defaults of [Options].
const (
	DefaultRelTol     = 1e-8
	DefaultMaxSteps   = 10_000_000
	DefaultFixedSteps = 1_000_000_000 // for RK4 and discrete time, where the count is known beforehand
)

// The range of the relative tolerance. A tighter one would be lost in the rounding of a step, and under a
// looser one the estimates of the error mean little.
const tightestRelTol, loosestRelTol = 1e-14, 0.1

// Options say how to integrate. The zero value gives the defaults.
type Options struct {
	Method   Method
	Step     float64 // the step of RK4, or the longest step of another method
	RelTol   float64 // the error that one step may add to a compartment, as a share of its size
	AbsTol   float64 // if zero, errors are relative to each compartment, however small it gets
	MaxSteps int
	// Passengers is how many of the last compartments are left out of error control, and so have no say in the
	// size of steps.
	Passengers int
}

// Check reports options that make no sense.
func (o Options) Check() error {
	switch {
	case o.Method < Auto || o.Method > Implicit:
		return errors.New("there is no such method")
	case !operator.Finite(o.Step) || o.Step < 0:
		return errors.New("the step must be positive")
	case o.Method == RK4 && o.Step == 0:
		return errors.New("the method rk4 needs a step, such as --step 0.1")
	case o.RelTol != 0 && !(tightestRelTol <= o.RelTol && o.RelTol <= loosestRelTol):
		return errors.New("the relative tolerance must be between 1e-14 and 0.1")
	case !operator.Finite(o.AbsTol) || o.AbsTol < 0:
		return errors.New("the absolute tolerance must not be negative")
	case o.MaxSteps < 0:
		return errors.New("the limit on steps must be positive")
	}
	return nil
}

func (o Options) withDefaults(discrete bool) Options {
	o.RelTol = cmp.Or(o.RelTol, DefaultRelTol)
	if o.Method == RK4 || discrete {
		o.MaxSteps = cmp.Or(o.MaxSteps, DefaultFixedSteps)
	}
	o.MaxSteps = cmp.Or(o.MaxSteps, DefaultMaxSteps)
	return o
}
