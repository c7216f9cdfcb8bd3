package structure

import (
	"slices"
	"strings"

	"epic/ast"
)

// This file gives the structure of a model at values that switch terms off. That can differ from the
// general one: with a rate of imported cases of 0, the infected become a siphon and there is an R0.

// Zeros returns the parameters of the rates whose value is 0, other than the varied ones.
func (s *Structure) Zeros() []string {
	var zeros []string
	for _, name := range s.RateParameters() {
		value := s.Model.Parameters[s.Model.ParameterIndex(name)].Value
		if value != nil && s.scheme.Sample.Value(value) == 0 && !slices.Contains(s.varied, name) {
			zeros = append(zeros, name)
		}
	}
	return zeros
}

// RateParameters returns the parameters on which the rates depend.
func (s *Structure) RateParameters() []string {
	names := ast.Names(s.Model.Inliner()(ast.New(ast.OpList, s.Changes...)))
	return slices.DeleteFunc(names, func(name string) bool {
		_, isCompartment := s.index[name]
		return isCompartment
	})
}

// AtValues returns the structure without the terms that the model's values switch off, since a rate
// that is 0 moves nobody. That is s itself if there are none.
func (s *Structure) AtValues() *Structure { return s.WithZeros(s.Zeros()) }

// WithZeros returns the structure of the model in which some parameters are 0.
func (s *Structure) WithZeros(zeros []string) *Structure {
	if len(zeros) == 0 {
		return s
	}
	key := strings.Join(zeros, " ")
	if s.withZeros[key] == nil {
		m := WithZeros(s.Model, zeros)
		pruned := Of(s.meter, m, s.varied...)
		if infected := s.withInactiveStrains(pruned); !slices.Equal(infected, pruned.Infected) {
			m.Infected = s.Names(infected)
			pruned = Of(s.meter, m, s.varied...)
			pruned.Invader = s.Invader
		}
		s.withZeros[key] = pruned
	}
	return s.withZeros[key]
}

// withInactiveStrains returns the infected of a pruned structure, together with the strains of s that
// zeros keep from multiplying. A disease whose transmission rate is 0 is still the disease.
func (s *Structure) withInactiveStrains(pruned *Structure) []int {
	if len(s.Infected) == 0 {
		return pruned.Infected
	}
	general := s.setOf(s.Infected...)
	if len(pruned.Infected) > 0 && !general.hasAny(pruned.Infected) {
		// With the disease switched off, its hosts may have been taken for it. Only another disease counts.
		if isDisease := len(pruned.Susceptible) > 0 && !pruned.Invader; isDisease {
			return pruned.Infected
		}
		return s.Infected
	}
	infected := s.setOf(pruned.Infected...)
	hasNewInfections := func(i int) bool { return !s.NewInfections(i, Birth).IsInt(0) }
	for _, strain := range s.causeGraph(general, nil).Components() {
		if slices.ContainsFunc(strain, hasNewInfections) && !infected.hasAny(strain) {
			infected.add(strain)
		}
	}
	return infected.members()
}

// WithZeros returns m with 0 in place of some names, and without what they multiply.
func WithZeros(m *ast.Model, zeros []string) *ast.Model {
	return rewritten(m, Pruner(m, zeros))
}

// Pruner returns a function that puts 0 in place of some names of m, and drops what they multiply.
func Pruner(m *ast.Model, zeros []string) func(*ast.Expr) *ast.Expr {
	isZero := map[string]bool{}
	for _, name := range zeros {
		isZero[name] = true
	}
	prune := func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
			if node.Op() == ast.OpName && isZero[node.Name()] {
				return ast.Int(0)
			}
			return withoutZeroOperand(node)
		})
	}
	for _, d := range m.Definitions {
		isZero[d.Name] = prune(WithoutDelays(d.Expr)).IsInt(0)
	}
	return prune
}

// withoutZeroOperand simplifies a node that has an operand of 0. The constructors of ast do most of that.
func withoutZeroOperand(e *ast.Expr) *ast.Expr {
	if !slices.ContainsFunc(e.Args(), func(arg *ast.Expr) bool { return arg.IsInt(0) }) {
		return e
	}
	switch e.Op() {
	case ast.OpNeg:
		return ast.Int(0)
	case ast.OpAdd:
		return ast.Add(e.Arg(0), e.Arg(1))
	case ast.OpSub:
		return ast.Sub(e.Arg(0), e.Arg(1))
	case ast.OpMul:
		return ast.Mul(e.Arg(0), e.Arg(1))
	case ast.OpDiv:
		return ast.Div(e.Arg(0), e.Arg(1))
	case ast.OpPow:
		return ast.Pow(e.Arg(0), e.Arg(1))
	case ast.OpExp:
		return ast.Int(1)
	case ast.OpDelay:
		return ast.Name(e.Name())
	default:
		return e
	}
}
