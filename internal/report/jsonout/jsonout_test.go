package jsonout

import (
	"math"
	"strings"
	"testing"
)

func TestKeysKeepTheirOrderAndTheUnknownIsNull(t *testing.T) {
	report := struct {
		State      Object[*float64]
		Conditions Object[*string]
		Empty      Object[int]
	}{
		State:      Zip([]string{"S", "I", "R"}, []*float64{Number(0), Number(math.NaN()), Number(math.Inf(-1))}),
		Conditions: Zip([]string{`"b"`, "a"}, []*string{NonZero("x < 1"), NonZero("")}),
	}
	const want = `{
  "State": {
    "S": 0,
    "I": null,
    "R": null
  },
  "Conditions": {
    "\"b\"": "x < 1",
    "a": null
  },
  "Empty": {}
}
`
	var got strings.Builder
	if err := Write(&got, report); err != nil || got.String() != want {
		t.Errorf("got %v:\n%s", err, &got)
	}
}
