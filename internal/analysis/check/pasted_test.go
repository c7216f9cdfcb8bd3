package check_test

import (
	"fmt"
	"io/fs"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/examples"
	"epic/internal/analysis/check"
	"epic/internal/dsl/derivation"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/interval"
)

// maxPasted is the most compartments of an example whose analysis is pasted back.
const maxPasted = 8

// eachAnalysis runs a test on the analysis of each example, with its abbreviations and totals as definitions.
func eachAnalysis(t *testing.T, test func(t *testing.T, example string, a *findings.Analysis, definitions string)) {
	names, _ := fs.Glob(examples.FS, "*.epi")
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			if strings.HasSuffix(name, "_derivation.epi") {
				return
			}
			t.Parallel()
			m := load(t, name, "").Model
			if len(m.Compartments) > maxPasted {
				return
			}
			a, err := analyze.Run(t.Context(), m, analyze.DefaultBudget)
			if err != nil {
				t.Fatal(err)
			}
			var definitions strings.Builder
			for _, c := range a.Conserved {
				isDefined := slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == c.Name })
				if !c.IsParameter() && !isDefined {
					fmt.Fprintf(&definitions, "%s = %s\n", c.Name, c.Sum)
				}
			}
			roots := rootNames(a)
			for _, name := range roots {
				fmt.Fprintf(&definitions, "assume %s real\n", name)
			}
			for _, d := range a.Where[len(m.Definitions):] {
				fmt.Fprintf(&definitions, "%s = %s\n", d.Name, d.Expr)
			}
			test(t, name, a, definitions.String())
		})
	}
}

// rootNames returns those of the roots that are no compartments.
func rootNames(a *findings.Analysis) []string {
	var names []string
	for _, e := range a.General.Equilibria {
		if e.Root != nil && !slices.Contains(names, e.Root.Name) &&
			a.Model.CompartmentIndex(e.Root.Name) < 0 {
			names = append(names, e.Root.Name)
		}
	}
	return names
}

func list(items []*ast.Expr) *ast.Expr { return ast.New(ast.OpList, items...) }

func matrix(rows [][]*ast.Expr) *ast.Expr {
	var lists []*ast.Expr
	for _, row := range rows {
		lists = append(lists, list(row))
	}
	return list(lists)
}

// pointText returns a point without the compartments that stay free, or "" if all do.
func pointText(m *ast.Model, name string, point []*ast.Expr) string {
	var coordinates []string
	for i, x := range point {
		if x.String() != m.Compartments[i].Name {
			coordinates = append(coordinates, fmt.Sprintf("%s = %s", m.Compartments[i].Name, x))
		}
	}
	if len(coordinates) == 0 {
		return ""
	}
	return fmt.Sprintf("point %s: %s\n", name, strings.Join(coordinates, ", "))
}

// pasted returns what an analysis says as claims. Those that must be proved end in "# proved".
func pasted(a *findings.Analysis) string {
	var b strings.Builder
	fmt.Fprintf(&b, "claim jacobian = %s # proved\n", matrix(a.Jacobian))
	for _, c := range a.Conserved {
		fmt.Fprintf(&b, "claim conserved(%s) # proved\n", c.Sum)
	}
	if a.R0 != nil && a.R0.Formula != nil {
		fmt.Fprintf(&b, "claim R0 = %s # proved\n", a.R0.Formula)
	}
	var names []string
	for k, e := range a.General.Equilibria {
		name := fmt.Sprint("P", k)
		context, point := "claim at "+name+" given true", pointText(a.Model, name, e.Point)
		b.WriteString(point)
		if point == "" {
			context = "claim given true"
		} else if e.Root == nil {
			names = append(names, name)
		}
		if e.Root != nil {
			sum := ast.Int(0)
			for _, k := range e.Root.Coefficients {
				sum = ast.Add(ast.Mul(sum, ast.Name(e.Root.Name)), k)
			}
			context += fmt.Sprintf(" and %s = 0", sum)
		}
		fmt.Fprintf(&b, "%s: equilibrium # proved\n%s: feasible iff %s\n", context, context, e.FeasibleIf)
		if s := e.Stability; s.Condition != nil && len(e.Free) == 0 {
			fmt.Fprintf(&b, "%s and feasible and (%s): stable iff %s\n", context, e.FeasibleIf, s.Condition)
		}
		if s := e.Stability; len(s.Eigenvalues) == len(a.Model.Compartments)-len(a.Conserved) {
			fmt.Fprintf(&b, "%s: eigenvalues = %s\n", context, list(s.Eigenvalues))
		}
	}
	if a.General.Gap == nil && len(names) > 0 && len(names) == len(a.General.Equilibria) {
		fmt.Fprintf(&b, "claim equilibria = [%s] # proved\n", strings.Join(names, ", "))
	}
	return b.String()
}

// TestAnalysisPastedBack gives each analysis to both checks, since it takes as long as they do.
func TestAnalysisPastedBack(t *testing.T) {
	eachAnalysis(t, func(t *testing.T, example string, a *findings.Analysis, definitions string) {
		checkIsNotRefuted(t, example, definitions+pasted(a))
		for _, j := range verdicts(t, example, definitions+mutated(t, a, load(t, example, definitions).Model)) {
			if j.Verdict != check.Refuted {
				t.Errorf("with a slip, %s: %s %v", j.Claim.Text, j.Verdict, j.Reason)
			}
		}
	})
}

func checkIsNotRefuted(t *testing.T, example, text string) {
	d, problems := load(t, example, text).Derivation()
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	lines := strings.Split(text, "\n")
	var sure, hard []derivation.Claim
	for _, claim := range d.Claims {
		if strings.HasSuffix(lines[claim.Pos.Line-1], "# proved") {
			sure = append(sure, claim)
		} else {
			hard = append(hard, claim)
		}
	}
	judgeOnly := func(claims []derivation.Claim, work budget.Work) []check.Judgement {
		d.Claims = claims
		judgements, err := check.Verdicts(t.Context(), d, work)
		if err != nil {
			t.Fatal(err)
		}
		return judgements
	}
	for _, j := range judgeOnly(sure, limit) {
		if j.Verdict != check.Proved || j.Vacuous {
			t.Errorf("%s: %s %v %v", j.Claim.Text, j.Verdict, j.Reason, j.Counterexample)
		}
	}
	// These may stay open, and one that does spends its whole budget.
	for _, j := range judgeOnly(hard, limit/8) {
		if j.Verdict != check.Proved && j.Verdict != check.Open {
			t.Errorf("%s: %s %v", j.Claim.Text, j.Verdict, j.Counterexample)
		}
	}
}

// mutate changes one sign, factor or name of e.
func mutate(random *rand.Rand, e *ast.Expr, names []string) *ast.Expr {
	if args := slices.Clone(e.Args()); len(args) > 0 && e.Op() != ast.OpPow && random.IntN(4) > 0 {
		i := random.IntN(len(args))
		args[i] = mutate(random, args[i], names)
		return ast.Named(e.Op(), e.Name(), args...)
	}
	name := ast.Name(names[random.IntN(len(names))])
	return []*ast.Expr{ast.Neg(e), ast.Mul(ast.Int(2), e), ast.Mul(name, e), name}[random.IntN(4)]
}

// differ reports whether bounds show two expressions to be unequal at some values in range.
func differ(t *testing.T, m *ast.Model, a, b *ast.Expr) (unequal bool) {
	values := map[string]*ast.Expr{}
	for i, p := range m.Parameters {
		values[p.Name] = ast.Number(big.NewRat(int64(7+3*i), 101))
	}
	for i, c := range m.Compartments {
		values[c.Name] = ast.Number(big.NewRat(int64(11+5*i), 97))
	}
	meter := budget.New(t.Context(), budget.Second)
	_ = meter.Try(budget.Second, func() {
		unequal, _ = interval.Holds(meter, ast.Substitute(m.Inliner()(ast.New(ast.OpNe, a, b)), values), nil, 128)
	})
	return unequal
}

// mutated returns claims on the Jacobian and on the equilibria of an analysis, each with one slip put in.
// The model m has the definitions that these use.
func mutated(t *testing.T, a *findings.Analysis, m *ast.Model) string {
	random := rand.New(rand.NewPCG(5, 6))
	var names []string
	for _, p := range a.Model.Parameters {
		names = append(names, p.Name)
	}
	text, all := "", a.General.Equilibria
	for k := 0; k < 3 && len(names) > 0; k++ {
		i, j := random.IntN(len(a.Jacobian)), random.IntN(len(a.Jacobian))
		rows := slices.Clone(a.Jacobian)
		rows[i] = slices.Clone(rows[i])
		rows[i][j] = mutate(random, rows[i][j], names)
		if differ(t, m, rows[i][j], a.Jacobian[i][j]) {
			text += fmt.Sprintf("claim jacobian = %s\n", matrix(rows))
		}
		var points []string
		for n, e := range all {
			point, hasSlip := slices.Clone(e.Point), n == k%len(all)
			if hasSlip {
				point[i] = mutate(random, point[i], names)
			}
			isPlain := e.Root == nil && len(e.Free) == 0
			if !isPlain || hasSlip && !differ(t, m, point[i], e.Point[i]) {
				break
			}
			points = append(points, fmt.Sprintf("P%d_%d", k, n))
			text += pointText(m, points[n], point)
		}
		if len(points) > 0 && len(points) == len(all) {
			text += fmt.Sprintf("claim equilibria = [%s]\n", strings.Join(points, ", "))
		}
	}
	return text
}
