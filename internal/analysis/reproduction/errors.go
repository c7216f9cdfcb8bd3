package reproduction

import (
	"errors"
	"strings"
)

// The reasons that a model has no R0.
var (
	ErrNoInfection = errors.New("no set of compartments stays empty once empty and grows by contact")
	ErrTimed       = errors.New("the rates depend on t")
	ErrNoState     = errors.New("without the infection, the model was not seen to come to rest")
	ErrNoExit      = errors.New("what grows by contact would not die out even without it")

	errUnbounded = errors.New(
		"without the infection the population grows for ever, and the number of new infections changes with it")
	errNotSmooth    = errors.New("the rates have no derivative at the disease-free state")
	errNotVanishing = errors.New("the rates of the infected compartments do not go to zero as those empty")
	errNegative     = errors.New("a term of new infections is negative at the disease-free state")
	// Delays leave the threshold where it is unless a delayed derivative among the infected is
	// negative (Smith, Monotone Dynamical Systems, corollary 5.5.2).
	errDelayedLoss = errors.New(
		"the infected are removed after a delay, which the next-generation matrix cannot describe")
)

// ErrNoStart says that R0 depends on initial values which the model does not give.
var ErrNoStart = errors.New("it depends on the initial values, and the model gives none")

// MissingValues are the parameters without a value on which R0 depends.
type MissingValues []string

func (m MissingValues) Error() string { return "it needs a value for " + strings.Join(m, ", ") }
