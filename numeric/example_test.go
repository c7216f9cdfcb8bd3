package numeric_test

import (
	"context"
	"fmt"
	"log"

	"epic/dsl"
	"epic/numeric"
)

func Example() {
	model, _, err := dsl.Parse("decay.epi", "dV/dt = -c*V; c = 1; V(0) = 1000")
	if err != nil {
		log.Fatal(err)
	}
	system, err := numeric.Compile(model)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range []float64{1, 2} {
		options := numeric.Options{Parameters: map[string]float64{"c": c}}
		states, err := system.Run(context.Background(), []float64{0, 1, 2}, options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.3f\n", states)
	}
	// Output:
	// [[1000.000] [367.879] [135.335]]
	// [[1000.000] [135.335] [18.316]]
}

func compileSIR() *numeric.System {
	model, _, err := dsl.Parse("sir.epi", "dS/dt = -beta*S*I; dI/dt = beta*S*I - gamma*I; beta = 2; gamma = 1")
	if err != nil {
		log.Fatal(err)
	}
	system, err := numeric.Compile(model)
	if err != nil {
		log.Fatal(err)
	}
	return system
}

func ExampleSystem_Rates() {
	rates, err := compileSIR().Rates(map[string]float64{"beta": 4})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]float64, 2)
	rates(0, []float64{0.75, 0.25}, out)
	fmt.Println(out)
	// Output: [-0.75 0.5]
}

func ExampleSystem_Jacobian() {
	jacobian, err := compileSIR().Jacobian(nil)
	if err != nil {
		log.Fatal(err)
	}
	out := make([]float64, 2*2)
	jacobian(0, []float64{0.75, 0.25}, out)
	fmt.Println(out[:2])
	fmt.Println(out[2:])
	// Output:
	// [-0.5 -1.5]
	// [0.5 0.5]
}

func ExampleSystem_RK4() {
	model, _, err := dsl.Parse("growth.epi", "dx/dt = x; x(0) = 1")
	if err != nil {
		log.Fatal(err)
	}
	system, err := numeric.Compile(model)
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range []float64{1, 0.5, 0.01} {
		states, err := system.RK4(context.Background(), step, []float64{1}, numeric.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.6f with a step of %g\n", states[0][0], step)
	}
	// Output:
	// 2.708333 with a step of 1
	// 2.717346 with a step of 0.5
	// 2.718282 with a step of 0.01
}
