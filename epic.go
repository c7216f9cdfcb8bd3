package epic

import (
	"context"
	"fmt"
	"slices"

	"epic/ast"
	"epic/dsl"
	"epic/internal/analysis/simulate"
	"epic/internal/operator"
)

// Load reads a model from an .epi or SBML file. Each text of set replaces a value, as "beta=1/7"
// and "H(0)=98" do. [dsl.Load] also reads several files as one, and returns the warnings.
func Load(path string, set ...string) (*ast.Model, error) {
	m, _, err := dsl.Load([]string{path}, set...)
	return m, err
}

// Parse is Load for the text of a model.
func Parse(text string, set ...string) (*ast.Model, error) {
	m, _, err := dsl.Parse("model", text, set...)
	return m, err
}

// A Row is the state of a model at one time, in the order of its compartments.
type Row struct {
	T     float64
	State []float64
}

// Simulate follows a model from t = 0, and returns a row at each multiple of every and the last at
// until. If the run fails, the rows so far come with the error.
func Simulate(ctx context.Context, m *ast.Model, until, every float64) ([]Row, error) {
	areFinite := operator.Finite(until) && operator.Finite(every)
	if !areFinite || until < 0 || every <= 0 {
		return nil, fmt.Errorf("cannot simulate until %v with a row every %v", until, every)
	}
	var rows []Row
	request := simulate.Request{Until: until, Every: every}
	_, err := simulate.Run(ctx, m, request, func(t float64, state []float64) error {
		rows = append(rows, Row{t, slices.Clone(state)})
		return nil
	})
	return rows, err
}
