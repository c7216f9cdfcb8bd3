package check_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"epic/internal/analysis/check"
)

// A reaction moves individuals at a whole rate constant times one or two compartments.
type reaction struct {
	from, to int
	constant int
	factors  []int
}

// A network is a closed model of mass action. Its rates are quadratic, so central differences are
// exact, and at a point of whole numbers so is all arithmetic. Nothing here uses the code under test.
type network struct {
	names     []string
	reactions []reaction
	point     []int
}

func newNetwork(random *rand.Rand) network {
	n := network{names: [][]string{{"S", "I"}, {"S", "I", "R"}, {"x", "y", "w"}, {"A", "B", "C", "D"}}[random.IntN(4)]}
	size := len(n.names)
	for from := range size { // a ring, so that the total is the only conserved sum
		n.point = append(n.point, 1+random.IntN(6))
		n.reactions = append(n.reactions, reaction{from, (from + 1) % size, 1 + random.IntN(5), []int{from}})
	}
	for range 1 + random.IntN(3) {
		from := random.IntN(size)
		to := (from + 1 + random.IntN(size-1)) % size
		n.reactions = append(n.reactions, reaction{from, to, 1 + random.IntN(5), []int{from, random.IntN(size)}})
	}
	return n
}

func (n network) text() string {
	var b strings.Builder
	for k, r := range n.reactions {
		fmt.Fprintf(&b, "c%d = %d\n%s -> %s : c%[1]d", k, r.constant, n.names[r.from], n.names[r.to])
		for _, i := range r.factors {
			b.WriteString("*" + n.names[i])
		}
		b.WriteString("\n")
	}
	return b.String()
}

func (n network) rates(state []int) []int {
	rates := make([]int, len(state))
	for _, r := range n.reactions {
		flow := r.constant
		for _, i := range r.factors {
			flow *= state[i]
		}
		rates[r.from] -= flow
		rates[r.to] += flow
	}
	return rates
}

// jacobian takes central differences. If a compartment is removed, it takes up each step, so that the total stays.
func (n network) jacobian(removed int) [][]int {
	var m [][]int
	for i := range n.names {
		var row []int
		for j := range n.names {
			up, down := slices.Clone(n.point), slices.Clone(n.point)
			up[j], down[j] = up[j]+1, down[j]-1
			if removed >= 0 {
				up[removed], down[removed] = up[removed]-1, down[removed]+1
			}
			if j != removed {
				row = append(row, (n.rates(up)[i]-n.rates(down)[i])/2)
			}
		}
		if i != removed {
			m = append(m, row)
		}
	}
	return m
}

func dense(m [][]int, shift float64) *mat.Dense {
	d := mat.NewDense(len(m), len(m), nil)
	d.Apply(func(i, j int, _ float64) float64 {
		if i == j {
			return float64(m[i][j]) - shift
		}
		return float64(m[i][j])
	}, d)
	return d
}

// characteristic writes det(m - z*I) by Lagrange's formula, from its values at whole numbers.
func characteristic(m [][]int) string {
	var terms []string
	for k := range len(m) + 1 {
		term := fmt.Sprintf("(%.0f)", math.Round(mat.Det(dense(m, float64(k)))))
		for other := range len(m) + 1 {
			if other != k {
				term += fmt.Sprintf("*(z - %d)/(%d)", other, k-other)
			}
		}
		terms = append(terms, term)
	}
	return strings.Join(terms, " + ")
}

func eigenvalueList(m [][]int, shift float64) string {
	var eigen mat.Eigen
	eigen.Factorize(dense(m, -shift), mat.EigenNone)
	var values []string
	for _, z := range eigen.Values(nil) {
		if math.Abs(imag(z)) < 1e-4 {
			values = append(values, fmt.Sprintf("%.2f", real(z)))
		} else if imag(z) > 0 {
			values = append(values, fmt.Sprintf("%.2f ± %.2fi", real(z), imag(z)))
		}
	}
	return strings.Join(values, ", ")
}

func written(m [][]int, format string, scale int, open, between, rows, end string) string {
	var lines []string
	for _, row := range m {
		var entries []string
		for _, x := range row {
			entries = append(entries, fmt.Sprintf(format, x*scale))
		}
		lines = append(lines, strings.Join(entries, between))
	}
	return open + strings.Join(lines, rows) + end
}

// notations returns the claim that the Jacobian is m in each notation, with a definition for the named one.
func notations(m [][]int, name string) (definition string, claims []string) {
	lists := written(m, "%d", 1, "[[", ", ", "], [", "]]")
	claims = []string{
		"jacobian = " + lists, lists + " = jacobian", "J = Matrix(" + lists + ")", "jacobian = " + name,
		"jacobian = " + written(m, "%d", 1, "{{", ", ", "}, {", "}}"),
		"jacobian = (1/3)*" + written(m, "%d", 3, "[[", ", ", "], [", "]]"),
		"jacobian = -" + written(m, "%d", -2, "[[", ", ", "], [", "]]/2"),
		"jacobian ≈ " + written(m, "%d.00", 1, "[[", ", ", "], [", "]]"),
	}
	if len(m) > 1 {
		claims = append(claims,
			"jacobian = "+written(m, "%d", 1, "[", ", ", "; ", "]"),
			"jacobian = "+written(m, "%d", 1, "[", " ", "; ", "]"),
			"jacobian = "+written(m, "%d", 1, "[ ", "   ", " ]\n  [ ", " ]"))
	}
	return name + " = " + lists + "\n", claims
}

// derivation returns claims that are true if slip is 0, and else each off by it in one place.
func (n network) derivation(random *rand.Rand, slip int) string {
	var coordinates, tuple []string
	for i, name := range n.names {
		coordinates = append(coordinates, fmt.Sprintf("%s = %d", name, n.point[i]))
		tuple = append(tuple, fmt.Sprint(n.point[i]))
	}
	text := "point P: " + strings.Join(coordinates, ", ") + "\npoint Q* = (" + strings.Join(tuple, ", ") + ")\n"
	places := []string{"P", "Q*", strings.Join(coordinates, ", "), "(" + strings.Join(tuple, ", ") + ")"}
	claim := func(without, format string, args ...any) {
		place := places[random.IntN(len(places))]
		text += fmt.Sprintf("claim at %s%s with values: %s\n", place, without, fmt.Sprintf(format, args...))
	}
	for k, removed := range []int{-1, random.IntN(len(n.names))} {
		m, names, without := n.jacobian(removed), n.names, ""
		if removed >= 0 {
			names, without = slices.Delete(slices.Clone(names), removed, removed+1), " without "+names[removed]
		}
		i, j := random.IntN(len(m)), random.IntN(len(m))
		claim(without, "jacobian[%d, %d] = %d", i+1, j+1, m[i][j]+slip)
		claim(without, "J[%s, %s] = %d", names[i], names[j], m[i][j]+slip)
		claim(without, "∂(d%s/dt)/∂%s = %d", names[i], names[j], m[i][j]+slip)
		claim(without, "tr(J) = %.0f", mat.Trace(dense(m, 0))+float64(slip))
		claim(without, "det = %.0f", math.Round(mat.Det(dense(m, 0)))+float64(slip))
		claim("", "det(jacobian - z*I) = %s + %d", characteristic(m), slip)
		claim("", "charpoly(z) = %s + %d", characteristic(m), slip)
		claim("", "eigenvalues ~ %s", eigenvalueList(m, float64(slip)))
		m[i][i] += slip // which changes the trace, and so is wrong whichever compartment is removed
		definition, claims := notations(m, fmt.Sprint("M", k))
		text += definition
		for _, c := range claims {
			claim("", "%s", c)
		}
	}
	claim("", "d%s/dt = %d", n.names[0], n.rates(n.point)[0]+slip)
	return text + fmt.Sprintf("claim conserved(%s + %d*%s)\n", strings.Join(n.names, " + "), slip, n.names[0])
}

func TestGeneratedDerivations(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 13))
			n := newNetwork(random)
			for slip, want := range []check.Verdict{check.Proved, check.Refuted} {
				text := n.text() + n.derivation(random, slip)
				d, problems := load(t, "", text).Derivation()
				judgements, err := check.Verdicts(t.Context(), d, limit)
				if err != nil || len(problems) > 0 {
					t.Fatal(err, problems)
				}
				if len(judgements) != strings.Count(text, "claim ") {
					t.Fatalf("%d verdicts on\n%s", len(judgements), text)
				}
				for _, j := range judgements {
					if j.Verdict != want || j.Vacuous {
						t.Errorf("%s: %s (%v), want %s in\n%s", j.Claim.Text, j.Verdict, j.Reason, want, n.text())
					}
				}
			}
		})
	}
}
