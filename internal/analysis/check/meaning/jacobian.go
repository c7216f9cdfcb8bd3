package meaning

// A claim may speak of three Jacobians, which differ in the compartments that they leave out:
//
//   - The named one lacks those after "without". It is meant by trace and det.
//   - The stated one is that of the reading. It is meant by a matrix, an entry and a characteristic polynomial.
//   - The linearisation also lacks the counters and one member of each conserved sum, whose eigenvalues
//     are 0. It is meant by "stable" and its kin.
//
// With delays, a derivative by a value at t - tau has a lag, which is the factor exp(-tau*z).

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/model/steady"
	"epic/internal/symbolic/decide"
)

// entryBytes is about the memory that one entry of a Jacobian takes.
const entryBytes = 256

// fullJacobian returns that of all compartments with its lags, with some conserved sums taken for constants.
func (sys *System) fullJacobian(held []int) decide.Matrix {
	key := fmt.Sprint(held)
	if sys.jacobians[key] != nil {
		return sys.jacobians[key]
	}
	sums, n := sys.env.conservedSums(), len(sys.env.rates)
	jacobian := make(decide.Matrix, n)
	for i := range jacobian {
		sys.env.Meter.Hold(n*n, entryBytes)
		rate, standFor := sys.env.rate(i), map[string]*ast.Expr{}
		for _, k := range held {
			placeholder := "held " + sums[k].expr.String()
			rate = sys.replaceSum(rate, sums[k], ast.Name(placeholder))
			standFor[placeholder] = sums[k].expr
		}
		jacobian[i] = sys.calculus.gradient(rate, standFor)
	}
	sys.jacobians[key] = jacobian
	return jacobian
}

// atZeroLag returns a Jacobian in which delayed values count as present ones.
func atZeroLag(m decide.Matrix) decide.Matrix {
	return m.Map(func(e *ast.Expr) *ast.Expr { return decide.WithLags(e, ast.Int(0)) })
}

// withoutLags is atZeroLag with a note that says so.
func (sys *System) withoutLags(m decide.Matrix) decide.Matrix {
	if !sys.env.Structure.Delayed {
		return m
	}
	sys.notes.caution("delayed values count as present ones in the Jacobian")
	return atZeroLag(m)
}

func (sys *System) namedJacobian() decide.Matrix {
	return sys.withoutLags(sys.named.jacobian(sys.fullJacobian(nil)))
}

func (sys *System) statedJacobian() decide.Matrix { return sys.withoutLags(sys.statedWithLags()) }

func (sys *System) statedWithLags() decide.Matrix {
	for _, k := range sys.reading.Held {
		held := sys.env.Structure.Conserved[k].Sum
		sys.notes.caution("the Jacobian holds " + held.String() + " constant, which is conserved")
	}
	return sys.stated.jacobian(sys.fullJacobian(sys.reading.Held))
}

// linearisation returns the Jacobian whose eigenvalues matter to stability, with its lags.
func (sys *System) linearisation() decide.Matrix {
	r := sys.independent()
	if len(r.kept) < len(sys.named.kept) {
		sys.noteCounters()
	}
	return r.jacobian(sys.fullJacobian(nil))
}

// Linearisation returns the Jacobian whose eigenvalues matter to stability, spelled out.
func (s *Scope) Linearisation() decide.Matrix { return s.System.linearisation().Map(s.Point.apply) }

// entry returns that of the stated Jacobian in the row of one compartment and the column of another.
func (sys *System) entry(row, column string) *ast.Expr {
	names := sys.env.Structure.Names(sys.stated.kept)
	i, j := slices.Index(names, row), slices.Index(names, column)
	if i < 0 || j < 0 {
		return sys.notes.fail("the Jacobian of this system has no row %s or no column %s", row, column)
	}
	return sys.statedJacobian()[i][j]
}

// characteristic returns det(z*I - J), or det(J - z*I) in the Flipped reading.
func (sys *System) characteristic(z *ast.Expr) *ast.Expr {
	m := sys.statedWithLags().Map(func(e *ast.Expr) *ast.Expr { return decide.WithLags(e, z) })
	if sys.env.Structure.Delayed {
		sys.notes.caution("each derivative by a value at t - tau has the factor exp(-tau*" + z.Name() + ")")
	}
	sum := ast.Int(0)
	for power, k := range decide.Coefficients(m) {
		sum = ast.Add(sum, ast.Mul(k, ast.Pow(z, ast.Int(int64(power)))))
	}
	if sys.reading.Flipped && len(m)%2 == 1 {
		sys.notes.caution("charpoly is taken as det(J - " + z.Name() + "*I)")
		return ast.Neg(sum)
	}
	return sum
}

// hasProperty returns the condition that the state has a property such as stable.
func (sys *System) hasProperty(property decide.Spectral) *ast.Expr {
	switch st := sys.env.Structure; {
	case st.Timed:
		sys.notes.fail("the rates depend on t, so eigenvalues say nothing about stability")
	case !st.Delayed:
	case property != decide.Stable && property != decide.Unstable:
		sys.notes.fail(infinitelyMany + ", so a state is only stable or unstable")
	default:
		// A sum that is conserved only with what is in transit cannot be removed, and leaves a root 0.
		zeros := len(steady.Balances(sys.env.Meter, st)) - len(st.Conserved)
		if zeros > 0 {
			sys.notes.caution("the root 0 of each sum that is conserved with what is in transit is left out")
		}
		return property.Delayed(sys.linearisation(), zeros)
	}
	return property.Of(sys.linearisation())
}

// IsRegular returns, spelled out, the condition that the Jacobian of the changes can be inverted.
func (s *Scope) IsRegular() *ast.Expr {
	sys := s.System
	uncounted := s.Env.reduce(nil, s.Env.Structure.Counters).jacobian(sys.fullJacobian(nil))
	return ast.New(ast.OpNe, s.Point.apply(determinant(sys.ofChanges(sys.withoutLags(uncounted)))), ast.Int(0))
}

// ofChanges returns the Jacobian of what is zero at an equilibrium. In discrete time that is J - I.
func (sys *System) ofChanges(jacobian decide.Matrix) decide.Matrix {
	if !sys.env.Model.Discrete {
		return jacobian
	}
	return plus(jacobian, diagonal(len(jacobian), ast.Int(-1)))
}
