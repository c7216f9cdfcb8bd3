package epic_test

import (
	"context"
	"fmt"
	"log"

	"epic"
)

func ExampleAnalyze() {
	model, err := epic.Load("examples/mrsa.epi")
	if err != nil {
		log.Fatal(err)
	}
	analysis, err := epic.Analyze(context.Background(), model)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("R0 = %v = %.3f\n", analysis.R0, analysis.R0Value)
	for _, e := range analysis.Equilibria {
		fmt.Println(e.Point, "is stable if", e.StableIf)
	}
	for _, s := range analysis.States {
		fmt.Printf("%.1f %s %s\n", s.Point, s.Stability, s.Kind)
	}
	// Output:
	// R0 = max(R_H, R_C) = 1.853
	// [0 0] is stable if R_H < 1 and R_C < 1
	// [N*(1 - 1/R_H) 0] is stable if R_H > R_C
	// [0 N*(1 - 1/R_C)] is stable if R_C > R_H
	// [0.0 0.0] unstable node
	// [100.0 0.0] unstable saddle
	// [0.0 184.1] stable node
}

func ExampleSimulate() {
	model, err := epic.Parse("dV/dt = -c*V; c = 1; V(0) = 100", "c=ln(2)")
	if err != nil {
		log.Fatal(err)
	}
	rows, err := epic.Simulate(context.Background(), model, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		fmt.Printf("%g %.3f\n", row.T, row.State[0])
	}
	// Output:
	// 0 100.000
	// 1 50.000
	// 2 25.000
	// 3 12.500
}

func ExampleCheck() {
	judgements, err := epic.Check(context.Background(), "examples/mrsa.epi", "examples/mrsa_derivation.epi")
	if err != nil {
		log.Fatal(err)
	}
	for _, j := range judgements[:2] {
		fmt.Println(j.Verdict, j.Claim)
	}
	// Output:
	// proved claim diff(dH/dt, C) = -beta_h/N*H
	// refuted claim diff(dH/dt, H) = beta_h/N*(N-C-H) - (d_h+a_h)
}
