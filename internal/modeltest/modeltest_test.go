package modeltest_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"epic/internal/modeltest"
)

func TestModelAppliesTheSettings(t *testing.T) {
	m := modeltest.Model(t, "dx/dt = -k*x; k = 1", "k=1/7")
	rate, value := m.Compartments[0].Rate.String(), m.Parameters[0].Value.String()
	if rate != "-k*x" || value != "1/7" {
		t.Errorf("got the rate %s with k = %s", rate, value)
	}
}

// A recorder is a test that keeps the message with which it fails.
type recorder struct{ message string }

func (*recorder) Helper() {}

func (r *recorder) Fatal(args ...any) {
	r.message = fmt.Sprint(args...)
	runtime.Goexit()
}

func TestAFaultyTextFailsTheTest(t *testing.T) {
	for place, read := range map[string]func(modeltest.T){
		"m.epi:1:11:":     func(t modeltest.T) { modeltest.Model(t, "dx/dt = k x") },
		"expression:1:3:": func(t modeltest.T) { modeltest.Expr(t, "k x") },
	} {
		var r recorder
		done := make(chan struct{})
		go func() {
			defer close(done)
			read(&r)
		}()
		<-done
		if !strings.HasPrefix(r.message, place) {
			t.Errorf("got %q, want an error at %s", r.message, place)
		}
	}
}
