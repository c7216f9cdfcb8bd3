package epic_test

import (
	"errors"
	"strings"
	"testing"

	"epic"
)

func TestReports(t *testing.T) {
	model, err := epic.Parse("dx/dt = a - x")
	if err != nil {
		t.Fatal(err)
	}
	analysis, err := epic.Analyze(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	var text, data strings.Builder
	if err := errors.Join(analysis.WriteText(&text), analysis.WriteJSON(&data)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(text.String(), "x = a\n") || !strings.Contains(data.String(), `"x": "a"`) {
		t.Errorf("the equilibrium is missing from\n%s\n%s", &text, &data)
	}
}
