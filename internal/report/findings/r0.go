package findings

import (
	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
)

// R0 is the basic reproduction number: the spectral radius of F*V^-1, where F holds the new
// infections and V the other transitions among the infected compartments.
type R0 struct {
	Infected []int
	// Invader says that they are no disease, and Doubtful are others that could be read as infected.
	Invader  bool
	Doubtful []int
	// HasHosts says that the susceptible have compartments of their own.
	HasHosts bool
	// Present are the compartments that are not empty in the state at which R0 is taken.
	Present []int

	Strains []Strain
	F, V    [][]*ast.Expr // nil if R0 was found only as a number
	Formula *ast.Expr     // nil without a closed form
	Value   *exact.Number // nil without values

	Choices
	// Free are the compartments in the formulas, which stand for their initial values. There are
	// some where the disease-free states form a family.
	Free []int
	// Susceptible is nil unless there are free compartments, and each population has one that is susceptible.
	Susceptible *Susceptible
	// AtStart is the number at the initial values, where those are not the state at which R0 is taken.
	AtStart *exact.Number
	// BirthsInV is R0 if infected births do not count as new infections, where that differs.
	BirthsInV *exact.Number
	// Herd is the share that must be immune to bring R0 below 1, if R0 is not known to be so already.
	Herd *threshold.Quantity
}

// Choices are what a reader must know of how R0 was taken.
type Choices struct {
	Basis             reproduction.Basis
	Dilution          *exact.Number // the population's rate of growth, if it is known and R0 is that of proportions
	Unstable, Extinct bool          // as in [reproduction.Reading]
	// Counted is the last kind of gain in F. GrowthInV says that the infected also multiply by a term of V.
	Counted   structure.Kind
	GrowthInV bool
	// Restated says that the formulas hold only near the model's values. Zeros are the parameters that
	// they leave out.
	Restated bool
	Zeros    []string
	Implicit []Implicit
	// Unstarted are susceptible compartments that are empty only for want of an initial value.
	Unstarted []int
}

// An Implicit is a name for a disease-free value that has no formula.
type Implicit struct {
	Compartment int
	Name        string
}

// A Strain is a set of infected compartments with a reproduction number of its own.
type Strain struct {
	Name         string
	Compartments []int
	Formula      *ast.Expr // nil without a closed form
	Value        *exact.Number
}

// Susceptible is the reproduction number of a wholly susceptible population.
type Susceptible struct {
	// Sizes are what the susceptible compartments are taken to be.
	Sizes   []ast.Definition
	Strains []Strain
	Value   *exact.Number
}

// Formula returns the largest of the strains' formulas, or nil if one has none.
func (s *Susceptible) Formula() *ast.Expr {
	var formulas []*ast.Expr
	for _, strain := range s.Strains {
		if strain.Formula == nil {
			return nil
		}
		formulas = append(formulas, strain.Formula)
	}
	if len(formulas) == 1 {
		return formulas[0]
	}
	return ast.New(ast.OpMax, formulas...)
}

// Thresholds say how R0 depends on the parameters, and how fast things change near the equilibria.
type Thresholds struct {
	Growth *threshold.Growth // nil if it is not known
	// Strains are those of R0, or none if Gap is set.
	Strains []threshold.Strain
	Gap     error
	// Joint are the critical values that bring several strains below 1 together.
	Joint []threshold.Sensitivity
	// Oscillations has an entry for each state at the values, which is nil where there is none.
	Oscillations []*threshold.Oscillation
}

// Leading returns the index of the strain whose number is R0, and whose elasticities are therefore
// those of R0. It is -1 at a tie, or if a value is missing.
func (t Thresholds) Leading() int {
	leading, largest := -1, 0.0
	for k, strain := range t.Strains {
		switch {
		case strain.Value == nil:
			return -1
		case strain.Value.Float == largest:
			leading = -1
		case strain.Value.Float > largest:
			leading, largest = k, strain.Value.Float
		}
	}
	return leading
}
