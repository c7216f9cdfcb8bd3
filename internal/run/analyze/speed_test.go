package analyze_test

import (
	"context"
	"testing"

	"epic/dsl"
	"epic/internal/run/analyze"
)

func BenchmarkRun(b *testing.B) {
	for _, name := range []string{"mrsa", "hiv", "covid", "tb_treatment"} {
		m, _, err := dsl.Load([]string{"../../../examples/" + name + ".epi"})
		if err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := analyze.Run(context.Background(), m, analyze.DefaultBudget); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
