package meaning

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
)

// Hosts says at which of a family of disease-free states R0 is taken.
type Hosts uint8

// The choices.
const (
	AnyHosts         Hosts = iota // R0 is a formula in the free compartments
	InitialHosts                  // at their initial values
	SusceptibleHosts              // with each population in its susceptible compartment
)

var (
	errNoFormula = errors.New("R0 has no closed form, and the signs of F and V are not settled")
	errNoState   = errors.New("the disease-free state has no formula; epic analyze gives R0 as a number")
	errLocal     = errors.New(`its formula holds only near the model's values; add "with values"`)
)

// A number is R0 in the model's names.
type number struct {
	err     error
	formula *ast.Expr
	// Without a closed form, the formula has a variable for a strain, which the conditions pin down.
	unknowns   []string
	conditions []*ast.Expr
	links      []*ast.Expr // the conditions pin it down only if these entries are positive
	// premises must hold for V to be an M-matrix, without which there is no R0.
	premises []*ast.Expr
	// restated says that the formula holds only near the model's values.
	restated bool
	free     []string
	// susceptible gives the free compartments in a wholly susceptible population, if that is defined.
	susceptible map[string]*ast.Expr
}

// number returns R0 for a claim. A parameter that is 0 switches its terms off only with values.
func (b *Book) number(withValues bool) *number {
	if b.r0[withValues] == nil {
		b.r0[withValues] = b.findNumber(withValues)
	}
	return b.r0[withValues]
}

func (s *Scope) ownNumber() *number { return s.number(s.Claim.WithValues || s.SwitchedOff) }

// SwitchesOff reports whether the model's values take terms out of the R0 that a report gives.
func (b *Book) SwitchesOff() bool {
	return len(b.Structure.Zeros()) > 0 && b.number(true).restated
}

func (b *Book) findNumber(withValues bool) *number {
	find := reproduction.FindGeneric
	if withValues {
		find = reproduction.Find
	}
	// Each search names its strains, and so needs a field of its own.
	found, err := find(exact.General(b.Meter, b.Structure))
	switch {
	case err != nil:
		return &number{err: err}
	case found.F == nil || len(found.Implicit) > 0:
		return &number{err: errNoState}
	case found.Restated && !withValues:
		return &number{err: errLocal}
	}
	n := &number{formula: ast.Int(0), free: b.Structure.Names(found.Free()), restated: found.Restated}
	if b.Structure.HasGain(structure.Growth) {
		n.premises = dieOut(found)
	}
	var strains []*ast.Expr
	for _, strain := range found.Strains {
		strains = append(strains, n.strain(found.System, strain))
	}
	if len(strains) == 1 {
		n.formula = strains[0]
	} else if len(strains) > 1 {
		n.formula = ast.New(ast.OpMax, strains...)
	}
	if whole := found.WhollySusceptible(); whole != nil {
		n.susceptible = whole.Members
	}
	return n
}

// dieOut returns the conditions, other than plain ones, that the leading minors of V are positive.
func dieOut(found *reproduction.Number) []*ast.Expr {
	f := found.System.Field
	var conditions []*ast.Expr
	for _, members := range found.V.Blocks() {
		for size := range members {
			if minor := f.Det(found.V.Part(members[:size+1])); f.SignOf(minor)&field.Negative != 0 {
				conditions = append(conditions, ast.New(ast.OpGt, f.Inline(f.Write(minor)), ast.Int(0)))
			}
		}
	}
	return conditions
}

// strain returns the formula of one strain. Without a closed form it is the x at which x*V - F is
// a singular irreducible M-matrix: its last leading minor is zero, and the others are positive.
func (n *number) strain(sys *exact.System, strain reproduction.Strain) *ast.Expr {
	f := sys.Field
	if strain.Closed {
		return f.Inline(field.Ref(strain.Symbol))
	}
	x := ast.Name(strain.Name)
	m := make(decide.Matrix, len(strain.F))
	for i := range m {
		for j := range m {
			gain, loss := strain.F[i][j], strain.V[i][j]
			if !gain.IsZero() {
				n.links = append(n.links, ast.New(ast.OpGt, f.Inline(f.Write(gain)), ast.Int(0)))
			}
			if !loss.IsZero() && i != j {
				n.links = append(n.links, ast.New(ast.OpLt, f.Inline(f.Write(loss)), ast.Int(0)))
			}
			m[i] = append(m[i], ast.Sub(f.Inline(f.Write(gain)), ast.Mul(x, f.Inline(f.Write(loss)))))
		}
	}
	for size := 1; size <= len(m); size++ {
		leading := make(decide.Matrix, size)
		for i := range leading {
			leading[i] = m[i][:size]
		}
		minor := decide.Coefficients(leading)[0]
		if size == len(m) {
			n.conditions = append(n.conditions, Equals(minor, ast.Int(0)))
		} else {
			n.conditions = append(n.conditions, ast.New(ast.OpGt, minor, ast.Int(0)))
		}
	}
	n.unknowns = append(n.unknowns, strain.Name)
	return x
}

// FreeHosts returns the compartments that R0 is a formula in, as the disease-free states form a family.
func (b *Book) FreeHosts(claim derivation.Claim) []string { return b.number(claim.WithValues).free }

// HasSusceptibleHosts reports whether it is clear what a wholly susceptible population is.
func (b *Book) HasSusceptibleHosts(claim derivation.Claim) bool {
	return b.number(claim.WithValues).susceptible != nil
}

// WrittenR0 returns R0 in the names that a claim may use, or nil if it has no formula.
func (s *Scope) WrittenR0() *ast.Expr {
	if n := s.ownNumber(); n.err == nil && len(n.unknowns) == 0 {
		return s.withHosts(n.formula)
	}
	return nil
}

func (s *Scope) reproductionNumber() *ast.Expr {
	if s.movingR0 {
		return ast.Name(movedR0)
	}
	n := s.ownNumber()
	if n.err != nil {
		return s.fail("R0 is not known: %w", n.err)
	}
	if len(n.premises) > 0 {
		premise := s.withHosts(ast.And(n.premises...))
		s.defined = append(s.defined, ast.New(ast.OpDiv, ast.Int(1), ast.New(ast.OpIf, premise, ast.Int(1), ast.Int(0))))
		s.caution("there is an R0 only where " + premise.String())
	}
	if s.SwitchedOff {
		s.caution("R0 is taken without the terms in " + strings.Join(s.Structure.Zeros(), ", ") + ", which the model's values switch off")
	}
	if len(n.unknowns) > 0 && len(s.conditions) == 0 {
		s.links = s.inline(s.withHosts(ast.And(n.links...)))
		for _, name := range n.unknowns {
			s.variable(decide.Variable{Name: name, Range: field.Positive.Range(), Dependent: true})
		}
		for _, condition := range n.conditions {
			s.conditions = append(s.conditions, s.inline(s.withHosts(condition)))
		}
	}
	return s.withHosts(n.formula)
}

// withHosts puts in the free compartments as the reading says, and the totals that have no name.
func (s *Scope) withHosts(e *ast.Expr) *ast.Expr {
	hosts, totals := map[string]*ast.Expr{}, map[string]*ast.Expr{}
	n := s.ownNumber()
	for _, name := range n.free {
		// A population without a size has only its start to go by.
		if s.Hosts == SusceptibleHosts && n.susceptible != nil && !ast.Equal(n.susceptible[name], ast.Name(name)) {
			hosts[name] = s.startOf(n.susceptible[name])
		} else if s.Hosts != AnyHosts {
			hosts[name] = s.startOf(ast.Named(ast.OpInitial, name))
		}
	}
	for _, c := range s.Structure.Conserved {
		if c.IsParameter() || s.isTotal(c.Name) {
			continue
		}
		totals[c.Name] = c.Sum
		if start := c.Start(s.Model); s.Claim.WithValues && start != nil && !s.fixes(c.Sum) {
			totals[c.Name] = s.startOf(start)
		}
	}
	return ast.Substitute(ast.Substitute(e, hosts), totals)
}
