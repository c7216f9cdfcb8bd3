// Package exact prepares a model for exact work at its equilibria: its names become symbols, its
// conserved sums become constants, and delays are dropped.
package exact

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A System is a model in a field of its own. Its methods charge the field's meter, and so must
// run inside that meter's Try.
type System struct {
	*structure.Structure
	Field  *field.Field
	Prover prove.Prover
	States []poly.Var  // one for each compartment
	Totals []poly.Frac // one for each conserved sum
	// Given are the assumptions on the parameters, as far as they are conjunctions of comparisons.
	Given []prove.Atom
	// Region are the inequalities that mark out one of the Pieces.
	Region []*ast.Expr
	// Approximate says that an irrational constant was rounded.
	Approximate bool

	// terms are those of each change, in the system's own names, with the outflows gathered.
	terms       [][]structure.Term
	definitions map[string]*ast.Expr
	constants   map[string]poly.Frac
	// fold rewrites an expression of the model in the system's own names.
	fold       func(*ast.Expr) *ast.Expr
	abbreviate bool
	outflows   []poly.Var
	jacobian   [][]*ast.Expr
	values     *valuer
}

// A Point gives compartments values, by their symbols. The others stay symbols.
type Point map[poly.Var]poly.Frac

// proofEffort is the work that one question to the prover may take by default.
const proofEffort = 60 * budget.Millisecond

func newSystem(meter *budget.Meter, st *structure.Structure) *System {
	f := field.New(meter)
	s := &System{
		Structure: st, Field: f, Prover: prove.Prover{Field: f, Effort: proofEffort},
		definitions: map[string]*ast.Expr{}, constants: map[string]poly.Frac{},
		fold: structure.WithoutDelays, values: newValuer(meter, st),
	}
	f.Reserve("t")
	for _, d := range st.Model.Definitions {
		f.Reserve(d.Name)
	}
	return s
}

// General returns the system in which every parameter is a symbol.
func General(meter *budget.Meter, st *structure.Structure) *System {
	s := newSystem(meter, st)
	s.abbreviate = true
	for _, p := range st.Model.Parameters {
		s.declare(p.Name, p.Range)
	}
	s.finish()
	return s
}

// declare adds a constant symbol, whose value, if it has one, guides how formulas are written.
func (s *System) declare(name string, r ast.Range) poly.Frac {
	typical, _ := s.values.number(ast.Name(name))
	return field.Of(s.Field.Declare(field.Symbol{Name: name, Range: r, Typical: typical.Float}))
}

// finish adds what follows the parameters: totals without a value, compartments, rates and assumptions.
func (s *System) finish() {
	f, m := s.Field, s.Model
	for _, c := range s.Conserved {
		total, known := s.constants[c.Name]
		switch v, isSymbol := f.Lookup(c.Name); {
		case isSymbol:
			total = field.Of(v)
		case c.Naming == structure.Proportions:
			f.Reserve(c.Name)
			total = field.Int(1)
		case !known:
			total = s.declare(c.Name, s.totalRange(c))
		}
		s.constants[c.Name] = total
		s.Totals = append(s.Totals, total)
	}
	for _, c := range m.Compartments {
		s.States = append(s.States, f.Declare(field.Symbol{Name: c.Name, Range: c.Range, Varies: true}))
	}
	for _, d := range m.Definitions {
		s.definitions[d.Name] = s.fold(d.Expr)
	}
	s.gatherOutflows()
	for _, assumption := range m.Assumptions {
		if s.IsConstant(assumption) {
			s.Given = append(s.Given, s.Atoms(s.Reader(nil), assumption)...)
		}
	}
}

func (s *System) totalRange(c structure.Conserved) ast.Range {
	for i, weight := range c.Weights {
		if weight.Sign() < 0 || weight.Sign() > 0 && !field.SignsIn(s.Model.Compartments[i].Range).Within(field.NonNegative) {
			return ast.Range{}
		}
	}
	return field.Positive.Range()
}

// Atoms returns the comparisons that a condition of the model joins with "and". Other parts are left out.
func (s *System) Atoms(r *field.Reader, condition *ast.Expr) []prove.Atom {
	if condition.Op() == ast.OpAnd {
		return append(s.Atoms(r, condition.Arg(0)), s.Atoms(r, condition.Arg(1))...)
	}
	if !condition.Op().IsComparison() {
		return nil
	}
	difference, err := r.Read(s.fold(ast.New(ast.OpSub, condition.Arg(0), condition.Arg(1))))
	if err != nil {
		return nil
	}
	return []prove.Atom{s.Prover.Is(difference, field.SignsFor(condition.Op()))}
}

// Fold rewrites an expression of the model for a Reader of this system.
func (s *System) Fold(e *ast.Expr) *ast.Expr { return s.fold(e) }

// Reader returns a reader of folded expressions at a point, with the totals as constants.
func (s *System) Reader(at Point) *field.Reader {
	f := s.Field
	r := &field.Reader{Field: f, Values: maps.Clone(s.constants), Definitions: s.definitions}
	for v, x := range at {
		r.Values[f.Symbol(v).Name] = x
	}
	r.Leaf = func(e *ast.Expr) (poly.Frac, error) {
		if i, ok := s.Index(e.Name()); ok && e.Op() == ast.OpInitial && s.Model.Compartments[i].Initial != nil {
			return r.Read(s.fold(s.Model.Compartments[i].Initial))
		}
		if e.Op() == ast.OpInitial {
			return poly.Frac{}, nil
		}
		v, ok := f.Lookup(e.String())
		if !ok {
			v = f.Declare(field.Symbol{Name: e.String(), Varies: true})
		}
		return field.Of(v), nil
	}
	if s.abbreviate {
		r.Sum = s.abbreviateConstant
	}
	return r
}

// abbreviateConstant keeps a sum or a definition of parameters in one piece, as the user wrote it.
func (s *System) abbreviateConstant(e *ast.Expr, value poly.Frac) poly.Frac {
	f := s.Field
	if _, isNumber := value.Rat(); isNumber || !s.IsConstant(e) || f.Varies(value) {
		return value
	}
	if e.Op() != ast.OpName {
		if value.Num().Len() == 1 {
			return value
		}
		if v, ok := f.Abbreviation(value.Neg()); ok {
			return field.Of(v).Neg()
		}
		if _, known := f.Abbreviation(value); !known && e.Pos().Line == 0 {
			return value // the sum is not the user's, but came of differentiating
		}
		return field.Of(f.Abbreviate(value, field.Symbol{Expr: e}))
	}
	v, ok := f.Lookup(e.Name())
	if !ok {
		v = f.Abbreviate(value, field.Symbol{Name: e.Name(), Expr: s.Definitions[e.Name()]})
	}
	return field.Of(v)
}

// longOutflow is the size above which even a single sum of outflows gets a name.
const longOutflow = 20

// gatherOutflows splits the rates into terms, and makes one symbol of the rates at which each
// compartment is left. Where there are several such sums, they get names.
func (s *System) gatherOutflows() {
	f, plain := s.Field, s.Reader(nil)
	plain.Sum = nil
	type outflow struct {
		rate  poly.Frac
		terms []structure.Term // per head
		rest  []structure.Term
	}
	s.terms = make([][]structure.Term, len(s.Changes))
	outflows, distinct := make([]outflow, len(s.Changes)), map[string]bool{}
	longest := 0
	for i, change := range s.Changes {
		o, name := &outflows[i], s.Model.Compartments[i].Name
		terms := s.Terms(change)
		if last := len(terms) - 1; s.Model.Discrete && last >= 0 && isAlone(terms[last], name, true) {
			// The change of x(t+1) = x + … is the rest.
			if k := slices.IndexFunc(terms, func(t structure.Term) bool { return isAlone(t, name, false) }); k >= 0 {
				terms = slices.Delete(terms[:last], k, k+1)
			}
		}
		for _, t := range terms {
			folded := structure.Term{Expr: s.fold(t.Expr), Negative: t.Negative}
			s.terms[i] = append(s.terms[i], folded)
			if s.abbreviate && t.Negative && !s.IsNonlinear(t.Expr) && slices.Equal(s.Uses(t.Expr), []int{i}) && !ast.Has(t.Expr, ast.OpDelay) {
				each := perHead(folded.Expr, name)
				if rate, err := plain.Read(each); err == nil && !f.Varies(rate) && s.IsConstant(each) {
					o.rate, o.terms = f.Plus(o.rate, rate), append(o.terms, s.Terms(each)...)
					continue
				}
			}
			o.rest = append(o.rest, folded)
		}
		if len(o.terms) > 1 && o.rate.Num().Len() > 1 {
			distinct[o.rate.Key()] = true
			longest = max(longest, o.rate.Num().Len())
		}
	}
	stem, named := f.FreshStem("k", "K", "q", "w"), len(distinct) > 2 || len(distinct) == 2 && longest > 2
	for i, o := range outflows {
		if distinct[o.rate.Key()] {
			symbol := field.Symbol{Expr: structure.Sum(o.terms)}
			if named || field.Size(symbol.Expr) > longOutflow {
				symbol.Stem = stem
			}
			v := f.Abbreviate(o.rate, symbol)
			s.outflows = append(s.outflows, v)
			s.terms[i] = append(o.rest, structure.Term{Expr: ast.Mul(field.Ref(v), ast.Name(s.Model.Compartments[i].Name)), Negative: true})
		}
	}
}

// isAlone reports whether a term is just the named compartment, with the given sign.
func isAlone(t structure.Term, name string, negative bool) bool {
	return t.Negative == negative && t.Expr.Op() == ast.OpName && t.Expr.Name() == name
}

// perHead returns a term that is linear in the named compartment, with 1 in its place.
func perHead(term *ast.Expr, name string) *ast.Expr {
	return ast.Rewrite(term, func(node *ast.Expr) *ast.Expr {
		switch {
		case node.Op() == ast.OpName && node.Name() == name:
			return ast.Int(1)
		case node.Op() == ast.OpMul:
			return ast.Mul(node.Arg(0), node.Arg(1))
		}
		return node
	})
}

// Outflows returns the symbols for the sums of rates at which compartments are left.
func (s *System) Outflows() []poly.Var { return s.outflows }

// Change returns the folded rate of compartment i, or in discrete time its change in one step.
func (s *System) Change(i int) *ast.Expr { return structure.Sum(s.terms[i]) }

// FoldedTerms returns the terms of Change.
func (s *System) FoldedTerms(i int) []structure.Term { return s.terms[i] }

// IsEquilibrium reports whether every change, but for those of counters, is proved to be zero at a point.
func (s *System) IsEquilibrium(at Point) bool {
	r := s.Reader(at)
	for i := range s.terms {
		if x, err := r.Read(s.Change(i)); !s.IsCounter(i) && (err != nil || !s.Field.IsZero(x.Num())) {
			return false
		}
	}
	return true
}
