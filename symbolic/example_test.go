package symbolic_test

import (
	"fmt"
	"log"

	"epic/dsl"
	"epic/symbolic"
)

func ExampleSimplify() {
	for _, text := range []string{"(a^2 - b^2)/(a - b)", "x/(1 + x) + 1/(1 + x)", "exp(a + t)/exp(t)", "sqrt(a)^2*a + a^2*b"} {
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
