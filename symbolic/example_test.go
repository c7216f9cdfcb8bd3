package symbolic_test

import (
	"context"
	"fmt"
	"log"

	"epic/ast"
	"epic/dsl"
	"epic/symbolic"
)

func ExampleSimplify() {
	texts := []string{"(a^2 - b^2)/(a - b)", "x/(1 + x) + 1/(1 + x)", "exp(a + t)/exp(t)", "sqrt(a)^2*a + a^2*b"}
	for _, text := range texts {
		e, err := dsl.ParseExpr(text)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(symbolic.Simplify(e))
	}
	// Output:
	// a + b
	// 1
	// exp(a)
	// a^2*(1 + b)
}

func ExampleDiff() {
	e, err := dsl.ParseExpr("beta*S*I - gamma*I")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(symbolic.Diff(e, "I"))
	// Output: beta*S - gamma
}

func ExampleJacobian() {
	model, _, err := dsl.Parse("decay.epi", "dx/dt = -a*x; dy/dt = a*x - b*y")
	if err != nil {
		log.Fatal(err)
	}
	for _, entry := range symbolic.Jacobian(model) {
		fmt.Println(entry.Row, entry.Column, entry.Expr)
	}
	// Output:
	// 0 0 -a
	// 1 0 a
	// 1 1 -b
}

func ExampleSubstitute() {
	rate, err := dsl.ParseExpr("beta*S*I - gamma*I")
	if err != nil {
		log.Fatal(err)
	}
	threshold := ast.Div(ast.Name("gamma"), ast.Name("beta"))
	fmt.Println(symbolic.Substitute(rate, map[string]*ast.Expr{"S": threshold}))
	// Output: 0
}

func ExampleEvaluate() {
	model, _, err := dsl.Parse("sis.epi", "dI/dt = beta*S*I - I/4; S = 1 - I; beta = 1/2")
	if err != nil {
		log.Fatal(err)
	}
	rate := model.Compartments[0].Rate
	fmt.Println(symbolic.Evaluate(model, rate, map[string]float64{"I": 0.25}))
	fmt.Println(symbolic.Evaluate(model, rate, nil))
	// Output:
	// 0.03125 <nil>
	// 0 there is no value for I
}

const sirWithBirths = `
	dS/dt = mu - beta*S*I - mu*S
	dI/dt = beta*S*I - (gamma + mu)*I
	beta = 0.6; gamma = 0.19; mu = 0.01`

func ExampleR0() {
	model, _, err := dsl.Parse("sir.epi", sirWithBirths)
	if err != nil {
		log.Fatal(err)
	}
	r0, err := symbolic.R0(context.Background(), model)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r0.Formula, "=", r0.Value)
	withMasks, err := symbolic.Evaluate(model, r0.Formula, map[string]float64{"beta": 0.15})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("with masks: %.2f\n", withMasks)
	// Output:
	// beta/(gamma + mu) = 3
	// with masks: 0.75
}

func ExampleEquilibria() {
	model, _, err := dsl.Parse("logistic.epi", "dx/dt = r*x*(1 - x/K) - h*x")
	if err != nil {
		log.Fatal(err)
	}
	equilibria, complete, err := symbolic.Equilibria(context.Background(), model)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range equilibria {
		fmt.Println(symbolic.Simplify(e.Point[0]), "exists if", e.FeasibleIf, "and is then stable if", e.StableIf)
	}
	fmt.Println("no others:", complete)
	// Output:
	// 0 exists if true and is then stable if r/h < 1
	// K*(1 - h/r) exists if r/h > 1 and is then stable if true
	// no others: true
}
