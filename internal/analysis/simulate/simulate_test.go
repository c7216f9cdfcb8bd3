package simulate

import (
	"math"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

func TestSpacing(t *testing.T) {
	for _, c := range []struct{ until, step, want float64 }{{365, 0, 1}, {1000, 0, 10}, {50, 0, 0.1}, {50, 2, 2}, {365, 0.3, 0.9}} {
		options := integrate.Options{Step: c.step}
		if c.step > 0 {
			options.Method = integrate.RK4
		}
		if got := rowSpacing(&ast.Model{}, c.until, options); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestRateOfADefinition(t *testing.T) {
	m := modeltest.Model(t, "x' = -k; k = 2*x; y = t*x^2; x(0) = 1")
	request := Request{Until: 1, Every: 0.5, Show: []*ast.Expr{ast.Named(ast.OpRate, "y")}}
	rows := 0
	_, err := Run(t.Context(), m, request, func(at float64, row []float64) error {
		if rows++; !(math.Abs(row[0]-(1-4*at)*math.Exp(-4*at)) < 1e-7) {
			t.Errorf("dy/dt = %v at t = %v", row[0], at)
		}
		return nil
	})
	if err != nil || rows != 3 {
		t.Errorf("got %d rows, %v", rows, err)
	}
}
