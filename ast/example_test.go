package ast_test

import (
	"fmt"
	"log"

	"epic/ast"
	"epic/dsl"
)

func ExampleSubstitute() {
	rate := ast.Mul(ast.Mul(ast.Name("beta"), ast.Name("S")), ast.Name("I"))
	closed := ast.Substitute(rate, map[string]*ast.Expr{"S": ast.Sub(ast.Name("N"), ast.Name("I"))})
	fmt.Println(closed, ast.Names(closed))
	// Output: beta*(N - I)*I [beta N I]
}

func ExampleModel() {
	model, _, err := dsl.Parse("sis.epi", "S -> I : beta*S*I; I -> S : gamma*I; assume gamma < 1")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.CompartmentNames())
	fmt.Println(model.Compartments[model.CompartmentIndex("I")].Rate)
	fmt.Println(model.Parameters[model.ParameterIndex("gamma")].Range.Floats())
	// Output:
	// [S I]
	// beta*S*I - gamma*I
	// 0 1
}

func ExampleModel_Inliner() {
	model, _, _ := dsl.Parse("m.epi", "S -> I : force*S; force = beta*I/N; N = S(0) + I(0); S(0) = 99")
	fmt.Println(model.Inliner()(model.Compartments[1].Rate))
	// Output: beta*I/(99 + I(0))*S
}
