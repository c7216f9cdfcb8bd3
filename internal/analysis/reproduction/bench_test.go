package reproduction_test

import (
	"os"
	"testing"

	"epic/internal/analysis/reproduction"
	"epic/internal/modeltest"
)

// BenchmarkRowOfASweep measures R0 for one row of a sweep of the MRSA model.
func BenchmarkRowOfASweep(b *testing.B) {
	text, err := os.ReadFile("../../../examples/mrsa.epi")
	if err != nil {
		b.Fatal(err)
	}
	f, err := reproduction.NewFunction(b.Context(), modeltest.Model(b, string(text)), "beta_h")
	if err != nil {
		b.Fatal(err)
	}
	values := f.Values()
	b.ReportAllocs()
	for b.Loop() {
		if _, err := f.At(values, nil); err != nil {
			b.Fatal(err)
		}
	}
}
