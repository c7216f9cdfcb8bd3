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
