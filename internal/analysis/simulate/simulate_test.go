package simulate

import (
	"math"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

func TestSpacing(t *testing.T) {
	for _, c := range []struct{ until, step, want float64 }{
		{365, 0, 1}, {1000, 0, 10}, {50, 0, 0.1}, {50, 2, 2}, {365, 0.3, 0.9},
	} {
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
		rows++
		if !(math.Abs(row[0]-(1-4*at)*math.Exp(-4*at)) < 1e-7) {
			t.Errorf("dy/dt = %v at t = %v", row[0], at)
		}
		return nil
	})
	if err != nil || rows != 3 {
		t.Errorf("got %d rows, %v", rows, err)
	}
}

func TestAnUndefinedColumnDrawsOneWarning(t *testing.T) {
	m := modeltest.Model(t, "x' = 1")
	request := Request{Until: 4, Every: 1, Show: []*ast.Expr{ast.Name("x"), modeltest.Expr(t, "sqrt(1.5 - x)")}}
	result, err := Run(t.Context(), m, request, func(float64, []float64) error { return nil })
	if err != nil || len(result.Warnings) != 1 {
		t.Fatalf("got %+v, %v", result, err)
	}
	if got := result.Warnings[0].Message; !strings.HasSuffix(got, "at t = 2, so column 3 holds NaN") {
		t.Errorf("the warning is %q", got)
	}
}

func TestBadTimesAreRefused(t *testing.T) {
	discrete := &ast.Model{Discrete: true}
	for _, r := range []Request{
		{Until: -1}, {Until: math.Inf(1)}, {Until: 1, Every: math.NaN()}, {Until: 1e-90},
		{Until: 1.5}, {Until: 2, Every: 0.5}, {Until: 1e11, Every: 1},
	} {
		if _, err := r.times(discrete); err == nil {
			t.Errorf("%+v is taken", r)
		}
	}
}
