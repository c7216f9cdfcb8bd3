package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestSlurm runs testdata/slurm against the private Slurm that .ci/slurm starts, and never against a real cluster.
func TestSlurm(t *testing.T) {
	if os.Getenv("EPIC_TEST_SLURM") == "" || os.Getenv("SLURM_CONF") == "" {
		t.Skip("there is no Slurm for tests; run: .ci/slurm go test ./cmd/epic -run Slurm")
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/slurm",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SLURM_CONF", os.Getenv("SLURM_CONF"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scriptExits},
	})
}
