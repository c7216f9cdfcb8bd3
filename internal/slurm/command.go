package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

const (
	// callLimit is far beyond the time after which Slurm's commands give up on a silent controller.
	callLimit = 5 * time.Minute
	// pipeLimit ends the wait for a process that a site's wrapper has left holding a command's output.
	pipeLimit = time.Second
)

// call runs one of Slurm's commands, and returns what it said on standard error: as warnings if it
// succeeded, and otherwise in the error.
func call(ctx context.Context, answer io.Writer, tool string, args ...string) (warnings string, err error) {
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), interferes)
	cmd.Stdout, cmd.Stderr = answer, &stderr
	cmd.WaitDelay = pipeLimit
	shieldFromTerminal(cmd)
	err = cmd.Run()
	said := strings.TrimSpace(stderr.String())
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return said, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "", fmt.Errorf("%s gave no answer in %g minutes", tool, callLimit.Minutes())
	case ctx.Err() != nil:
		return "", ctx.Err()
	case said != "":
		return "", fmt.Errorf("%s failed: %s", tool, said)
	}
	return "", fmt.Errorf("%s failed: %w", tool, err)
}

// interferes picks the variables of the environment that would hide a job from squeue or scancel,
// or keep sbatch from returning. The others, such as SBATCH_ACCOUNT, are the user's to set.
func interferes(variable string) bool {
	for _, prefix := range []string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX="} {
		if strings.HasPrefix(variable, prefix) {
			return true
		}
	}
	return false
}
