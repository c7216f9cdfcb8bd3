package dsl_test

import (
	"fmt"
	"log"

	"epic/ast"
	"epic/dsl"
)

func ExampleLoad() {
	model, _, err := dsl.Load([]string{"../examples/sis.epi"}, "nu=1/7")
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range model.Compartments {
		fmt.Printf("d%s/dt = %s\n", c.Name, c.Rate)
	}
	for _, p := range model.Parameters {
		fmt.Println(p.Name, "=", p.Value)
	}
	// Output:
	// dS/dt = -beta*S*I + nu*I
	// dI/dt = beta*S*I - nu*I
	// beta = 0.0005
	// nu = 1/7
}

func ExampleParse() {
	_, _, err := dsl.Parse("sis.epi", "dI/dt = beta I\nbeta = 0,4")
	fmt.Println(err)
	// Output:
	// sis.epi:1:14: an operator is missing between "beta" and "I"
	//     dI/dt = beta I
	//                  ^
	//     fix: write beta*I
	// sis.epi:2:9: a number cannot hold a comma
	//     beta = 0,4
	//             ^
	//     fix: write 0.4
}

func ExampleParseExpr() {
	e, err := dsl.ParseExpr("β·S²/(1 + t)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e, ast.Names(e))
	// Output: β*S^2/(1 + t) [β S]
}

func ExampleFormat() {
	model, _, err := dsl.Parse("stages.epi", "for i in 1..2: I[i] -> I[i+1] : k*I[i]; k = 1/3")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(dsl.Format(model))
	// Output:
	// I[1] -> I[2] : k*I[1]
	// I[2] -> I[3] : k*I[2]
	//
	// k = 1/3
}
