//go:build unix

package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mock makes shell scripts the only commands on the path, so that no real Slurm can be reached.
// It returns the record of the script task.sh.
func mock(t *testing.T, scripts map[string]string) *Record {
	folder := t.TempDir()
	t.Chdir(folder)
	t.Setenv("PATH", folder)
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		must(t, os.WriteFile(tool, []byte("#!/bin/sh\n"+scripts[tool]+"\n"), 0o700))
	}
	record, err := OpenRecord(t.Context(), filepath.Join(folder, "job.id"), "task.sh")
	must(t, err)
	t.Cleanup(record.Close)
	return record
}

var array = Array{Name: "epic", Tasks: []int{1, 2, 3, 7}, LogPrefix: "100%-"}

func TestOptions(t *testing.T) {
	mock(t, nil)
	for _, option := range []string{"--wait", "-W", "-HW", "--arr=1-3", "-a1", "--wrap=ls", "--test", "--test-only"} {
		if Check([]string{option}) == nil {
			t.Errorf("%s is allowed", option)
		}
	}
	a := array
	a.Options = []string{"--quiet", "--qui", "-Q", "-HQ", "-JQa", "--array=%2", "--wait-all-nodes=1", "--qos=Q"}
	must(t, Check(a.Options))
	want := "--parsable --array=1-3,7%2 --job-name=epic --output=100%%-%a.log -H -JQa --wait-all-nodes=1 --qos=Q"
	if got := strings.Join(a.arguments(), " "); got != want {
		t.Errorf("got %s", got)
	}
}

func TestSubmitAndCancelOutliveTheContextAndIgnoreFilters(t *testing.T) {
	record := mock(t, map[string]string{
		"sbatch":  `echo "$SBATCH_WAIT$SBATCH_ACCOUNT$SBATCH_WAIT_ALL_NODES" >&2; echo Welcome; echo '12;far'`,
		"scancel": `echo "$SCANCEL_STATE$*" >cancelled`,
	})
	for name, value := range map[string]string{
		"SBATCH_WAIT": "yes", "SCANCEL_STATE": "RUNNING", "SBATCH_ACCOUNT": "lab", "SBATCH_WAIT_ALL_NODES": "1",
	} {
		t.Setenv(name, value)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	job, warnings, err := record.Submit(ctx, array)
	must(t, err)
	must(t, job.Cancel(ctx))
	if got, _ := os.ReadFile("cancelled"); string(got) != "--clusters=far 12\n" || warnings != "lab1" {
		t.Errorf("scancel got %q, and sbatch said %q", got, warnings)
	}
}

func TestLive(t *testing.T) {
	const ended = "echo 'task 12_1|COMPLETED|None|task.sh'"
	for squeue, want := range map[string]bool{
		ended: false,
		ended + "; echo 'task 12_[2-3]|PENDING|Priority|task.sh'":            true,
		`[ -n "$SQUEUE_STATES" ] || echo 'task 12_1|SUSPENDED|None|task.sh'`: true,
		"echo 'task 12|RUNNING|None|another.sh'":                             false,
		"echo 'CLUSTER: far'":                                                false,
		"echo 'Invalid job id specified' >&2; exit 1":                        false,
	} {
		record := mock(t, map[string]string{"sbatch": "echo 12", "squeue": squeue})
		t.Setenv("SQUEUE_STATES", "RUNNING")
		_, _, err := record.Submit(t.Context(), array)
		must(t, err)
		if job, err := record.Live(t.Context()); err != nil || (job != nil) != want {
			t.Errorf("%s: got %v, %v", squeue, job, err)
		}
	}
}

func TestASilentControllerDoesNotMeanThatAJobHasEnded(t *testing.T) {
	record := mock(t, map[string]string{"sbatch": "echo 12", "squeue": "echo 'Socket timed out' >&2; exit 1"})
	_, _, err := record.Submit(t.Context(), array)
	must(t, err)
	if _, err := record.Live(t.Context()); err == nil || !strings.Contains(err.Error(), "Socket timed out") {
		t.Errorf("got %v", err)
	}
}

func TestARecordHasOneHolder(t *testing.T) {
	record := mock(t, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := OpenRecord(ctx, "job.id", "task.sh"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	record.Close()
	second, err := OpenRecord(ctx, "job.id", "task.sh")
	must(t, err)
	second.Close()
}

func TestWaitTellsWhichTasksMayHaveSucceeded(t *testing.T) {
	for squeue, want := range map[string][]int{
		"echo 'task 12_1|COMPLETED||'; echo 'task 12_2|TIMEOUT||'; echo 'task 12_[3,7]|CANCELLED||'": {1},
		"echo 'Invalid job id specified' >&2; exit 1":                                                array.Tasks,
	} {
		mock(t, map[string]string{"squeue": squeue})
		job := Job{ID: "12"}
		must(t, job.Wait(t.Context(), func() bool { return false }, nil))
		got := slices.DeleteFunc(slices.Clone(array.Tasks), func(task int) bool { return !job.MayHaveSucceeded(task) })
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", squeue, got, want)
		}
	}
}
