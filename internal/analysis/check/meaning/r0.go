package meaning

// This file gives the word R0 its meaning: the spectral radius of F*V^-1, as package reproduction finds
// it. F holds the new infections, and V the other changes of the infected compartments.

import (
	"errors"
	"strings"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/dsl/derivation"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Hosts says at which of a family of disease-free states R0 is taken.
type Hosts uint8

// The choices.
const (
	AnyHosts         Hosts = iota // R0 is a formula in the free compartments.
	InitialHosts                  // They have their initial values.
	SusceptibleHosts              // Each population is in its susceptible compartment.
)

var (
	errNoFormula = errors.New("R0 has no closed form, and the signs of F and V are not settled")
	errNoState   = errors.New("the disease-free state has no formula; epic analyze gives R0 as a number")
	errLocal     = errors.New(`its formula holds only near the model's values; add "with values"`)
)

// An r0Formula is R0 in the model's names.
type r0Formula struct {
	err  error
	expr *ast.Expr
	// premises must hold for V to be an M-matrix, without which there is no R0.
	premises []*ast.Expr
	// isLocal says that the formula holds only near the model's values.
	isLocal bool

	// For a strain without a closed form the formula holds an unknown, which the conditions pin down.
	// They do so only if the entries of F and V have the signs that irreducibility asks for.
	unknowns    []string
	conditions  []*ast.Expr
	irreducible []*ast.Expr

	// free are the compartments that the disease-free states leave free.
	free []string
	// susceptible gives them in a wholly susceptible population, if that is defined.
	susceptible map[string]*ast.Expr
}

// r0Use is what one scope has taken on by using R0.
type r0Use struct {
	// isMoving says that a derivative by R0 is under way.
	isMoving bool
	// conditions are those of the formula, written out.
	conditions []*ast.Expr
	// irreducible has still to be proved, unless it is nil.
	irreducible *ast.Expr
}

// r0Formula returns R0 for a claim. A parameter that is 0 switches its terms off only with values.
func (env *Environment) r0Formula(withValues bool) *r0Formula {
	if env.r0[withValues] == nil {
		env.r0[withValues] = env.findR0(withValues)
	}
	return env.r0[withValues]
}

func (s *Scope) r0Formula() *r0Formula {
	return s.Env.r0Formula(s.Claim.WithValues || s.Reading.SwitchedOff)
}

// SwitchesOff reports whether the model's values take terms out of the R0 that a report gives.
func (env *Environment) SwitchesOff() bool {
	return len(env.Structure.Zeros()) > 0 && env.r0Formula(true).isLocal
}

// FreeHosts returns the compartments that R0 is a formula in, as the disease-free states form a family.
func (env *Environment) FreeHosts(claim derivation.Claim) []string {
	return env.r0Formula(claim.WithValues).free
}

// HasSusceptibleHosts reports whether it is clear what a wholly susceptible population is.
func (env *Environment) HasSusceptibleHosts(claim derivation.Claim) bool {
	return env.r0Formula(claim.WithValues).susceptible != nil
}

func (env *Environment) findR0(withValues bool) *r0Formula {
	find := reproduction.FindGeneric
	if withValues {
		find = reproduction.Find
	}
	// Each search names its strains, and so needs a field of its own.
	found, err := find(exact.General(env.Meter, env.Structure))
	switch {
	case err != nil:
		return &r0Formula{err: err}
	case found.F == nil || len(found.Implicit) > 0:
		return &r0Formula{err: errNoState}
	case found.Restated && !withValues:
		return &r0Formula{err: errLocal}
	}
	r0 := &r0Formula{expr: ast.Int(0), free: env.Structure.Names(found.Free()), isLocal: found.Restated}
	if env.Structure.HasGain(structure.Growth) {
		r0.premises = positiveMinors(found)
	}
	var strains []*ast.Expr
	for _, strain := range found.Strains {
		strains = append(strains, r0.addStrain(found.System.Field, strain))
	}
	if len(strains) == 1 {
		r0.expr = strains[0]
	} else if len(strains) > 1 {
		r0.expr = ast.New(ast.OpMax, strains...)
	}
	if whole := found.WhollySusceptible(); whole != nil {
		r0.susceptible = whole.Members
	}
	return r0
}

// inModelNames writes x without the abbreviations of its field.
func inModelNames(f *field.Field, x poly.Frac) *ast.Expr { return f.Inline(f.Write(x)) }

// positiveMinors returns the conditions, other than plain ones, that the leading minors of V are positive.
func positiveMinors(found *reproduction.Number) []*ast.Expr {
	f := found.System.Field
	var conditions []*ast.Expr
	for _, members := range found.V.Blocks() {
		for last := range members {
			if minor := f.Det(found.V.Part(members[:last+1])); f.SignOf(minor)&field.Negative != 0 {
				conditions = append(conditions, ast.New(ast.OpGt, inModelNames(f, minor), ast.Int(0)))
			}
		}
	}
	return conditions
}

// addStrain returns the formula of one strain. Without a closed form it is the x at which x*V - F is
// a singular irreducible M-matrix: its last leading minor is zero, and the others are positive.
func (r0 *r0Formula) addStrain(f *field.Field, strain reproduction.Strain) *ast.Expr {
	if strain.Closed {
		return f.Inline(field.Ref(strain.Symbol))
	}
	x, n := ast.Name(strain.Name), len(strain.F)
	m := decide.NewMatrix(n, n, func(i, j int) *ast.Expr {
		gain, loss := strain.F[i][j], strain.V[i][j]
		if !gain.IsZero() {
			r0.irreducible = append(r0.irreducible, ast.New(ast.OpGt, inModelNames(f, gain), ast.Int(0)))
		}
		if !loss.IsZero() && i != j {
			r0.irreducible = append(r0.irreducible, ast.New(ast.OpLt, inModelNames(f, loss), ast.Int(0)))
		}
		return ast.Sub(inModelNames(f, gain), ast.Mul(x, inModelNames(f, loss)))
	})
	for size := 1; size <= n; size++ {
		leading := decide.NewMatrix(size, size, func(i, j int) *ast.Expr { return m[i][j] })
		comparison := ast.OpGt
		if size == n {
			comparison = ast.OpEq
		}
		// The constant coefficient of F - x*V is the determinant of x*V - F.
		r0.conditions = append(r0.conditions, ast.New(comparison, decide.Coefficients(leading)[0], ast.Int(0)))
	}
	r0.unknowns = append(r0.unknowns, strain.Name)
	return x
}

// WrittenR0 returns R0 in the names that a claim may use, or nil if it has no formula.
func (s *Scope) WrittenR0() *ast.Expr {
	if r0 := s.r0Formula(); r0.err == nil && len(r0.unknowns) == 0 {
		return s.withHosts(r0.expr)
	}
	return nil
}

// reproductionNumber returns R0, and adds to the scope what its formula rests on.
func (s *Scope) reproductionNumber() *ast.Expr {
	if s.r0.isMoving {
		return ast.Name(movedR0)
	}
	r0 := s.r0Formula()
	if r0.err != nil {
		return s.Notes.fail("R0 is not known: %w", r0.err)
	}
	if len(r0.premises) > 0 {
		premise := s.withHosts(ast.And(r0.premises...))
		s.calculus.requireNonZero(ast.New(ast.OpIf, premise, ast.Int(1), ast.Int(0)))
		s.Notes.caution("there is an R0 only where " + premise.String())
	}
	if s.Reading.SwitchedOff {
		zeros := strings.Join(s.Env.Structure.Zeros(), ", ")
		s.Notes.caution("R0 is taken without the terms in " + zeros + ", which the model's values switch off")
	}
	if len(r0.unknowns) > 0 && len(s.r0.conditions) == 0 {
		s.r0.irreducible = s.Env.inline(s.withHosts(ast.And(r0.irreducible...)))
		for _, name := range r0.unknowns {
			s.variables.declare(decide.Variable{Name: name, Range: field.Positive.Range(), Dependent: true})
		}
		for _, condition := range r0.conditions {
			s.r0.conditions = append(s.r0.conditions, s.Env.inline(s.withHosts(condition)))
		}
	}
	return s.withHosts(r0.expr)
}

// r0Conditions returns, spelled out, what pins down an R0 without a closed form, if the scope has used one.
func (s *Scope) r0Conditions() []*ast.Expr {
	if s.r0.irreducible != nil {
		if !s.variables.proves(s.Point.apply(s.r0.irreducible)) {
			s.Notes.fail("%w", errNoFormula)
		}
		s.r0.irreducible = nil
	}
	return s.Point.applyToEach(s.r0.conditions)
}

// withHosts puts in the free compartments as the reading says, and the totals that have no name.
func (s *Scope) withHosts(e *ast.Expr) *ast.Expr {
	env, r0 := s.Env, s.r0Formula()
	hosts := map[string]*ast.Expr{}
	for _, name := range r0.free {
		// A population without a size has only its start to go by.
		hasSize := r0.susceptible != nil && !ast.Equal(r0.susceptible[name], ast.Name(name))
		if s.Reading.Hosts == SusceptibleHosts && hasSize {
			hosts[name] = env.atStart(r0.susceptible[name])
		} else if s.Reading.Hosts != AnyHosts {
			hosts[name] = env.atStart(ast.Named(ast.OpInitial, name))
		}
	}
	totals := map[string]*ast.Expr{}
	for _, c := range env.Structure.Conserved {
		if c.IsParameter() || env.isTotal(c.Name) {
			continue
		}
		totals[c.Name] = c.Sum
		if start := c.Start(env.Model); s.Claim.WithValues && start != nil && !s.Point.givesAll(c.Sum) {
			totals[c.Name] = env.atStart(start)
		}
	}
	return ast.Substitute(ast.Substitute(e, hosts), totals)
}
