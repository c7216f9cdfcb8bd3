package main

// This file has Slurm compute the missing parts of a sweep. It writes a script that runs this same command
// for one shard, submits that as a job array, and waits. The command may be interrupted and run again at
// any time: it then waits for the job that is still alive, or submits only what is still missing.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"epic/internal/run"
	"epic/internal/slurm"
	"epic/internal/slurm/parts"
)

// The files that lie beside the parts.
const (
	scriptName = "task.sh"
	recordName = "job.id"
	logPrefix  = "task-"
)

// A clusterRun has Slurm compute the parts of a sweep.
type clusterRun struct {
	app     *app
	plan    *run.SweepPlan
	folder  parts.Folder
	place   string   // the folder as an absolute path
	script  string   // the text of each task
	options []string // of sbatch
}

// computeOnCluster returns once the folder has the parts that it was missing.
func (f *clusterFlags) computeOnCluster(
	cmd *cobra.Command, a *app, plan *run.SweepPlan, folder parts.Folder, missing []int,
) (err error) {
	r := clusterRun{app: a, plan: plan, folder: folder, options: f.sbatch}
	if r.place, err = absolute(folder.Path); err != nil {
		return err
	}
	if r.script, err = r.taskScript(cmd); err != nil {
		return err
	}
	if err := checkOutput(filepath.Join(folder.Path, recordName), folder.Inputs); err != nil {
		return err
	}
	// A job that an earlier run left may end without some parts, which then need one of their own.
	for len(missing) > 0 && err == nil {
		missing, err = r.attempt(cmd.Context(), missing)
	}
	if err != nil && !is[*exitError](err) && !errors.Is(err, context.Canceled) {
		return &exitError{exitUnfinished, err}
	}
	return err
}

// absolute keeps the user's name for the working folder where it can, since the nodes are likelier
// to know that name. A path that climbs out of the folder must start from the real one.
func absolute(path string) (string, error) {
	if filepath.IsAbs(path) || filepath.IsLocal(path) {
		return filepath.Abs(path)
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	return filepath.Join(here, path), err
}

// modelCopy returns the path from which the tasks read one of the model's files, so that the
// original may be edited while they wait. It keeps the extension, which tells the format.
func (r clusterRun) modelCopy(i int) string {
	return filepath.Join(r.folder.Path, fmt.Sprintf("model-%d-%s", i+1, filepath.Base(r.plan.Files[i].Name)))
}

// flagsNotForTasks are those that only the join needs, and those that a task is given in another form.
var flagsNotForTasks = []string{"slurm", "output", "prcc", "status", "parts", "until"}

// taskScript returns the script of a task: this command again, for one shard.
func (r clusterRun) taskScript(cmd *cobra.Command) (string, error) {
	self, noSelf := os.Executable()
	here, noHere := os.Getwd()
	if err := errors.Join(noSelf, noHere); err != nil {
		return "", err
	}
	var paths []string
	for i := range r.plan.Files {
		paths = append(paths, r.modelCopy(i))
	}
	// The end is spelled out, since a node might choose another.
	words := []string{"--parts=" + r.folder.Path, "--until=" + strconv.FormatFloat(r.plan.Until, 'g', -1, 64)}
	if r.plan.Settles {
		words = append(words, "--settle")
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(flagsNotForTasks, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			words = append(words, "--"+flag.Name+"="+value)
		}
	})
	return fmt.Sprintf(`#!/bin/sh
# One part of a sweep. "epic sweep --slurm" writes and submits this script.
cd %s || exit
exec %s sweep --shard="$SLURM_ARRAY_TASK_ID/%d" --jobs="${SLURM_CPUS_ON_NODE:-1}" \
	%s \
	-- %s
`, slurm.Quote(here), slurm.Quote(self), r.folder.Count, slurm.Quote(words...), slurm.Quote(paths...)), nil
}

// attempt waits for the sweep's live job, or else for a new one, and returns the parts still to be submitted.
func (r clusterRun) attempt(ctx context.Context, missing []int) ([]int, error) {
	record, err := slurm.OpenRecord(ctx, filepath.Join(r.folder.Path, recordName), filepath.Join(r.place, scriptName))
	if err != nil {
		return nil, err
	}
	defer record.Close()
	earlier, err := record.Live(ctx)
	if err != nil {
		return nil, err
	}
	if earlier != nil {
		record.Close()
		return r.rejoin(ctx, earlier, missing)
	}
	// The last job may have delivered more parts just before it ended.
	missing, err = r.folder.Missing(ctx, missing)
	if len(missing) == 0 {
		return nil, err
	}
	if err := r.prepare(ctx, missing); err != nil {
		return nil, err
	}
	job, err := r.submitAndWait(ctx, record, missing)
	if err != nil {
		return nil, err
	}
	missing, err = r.collect(ctx, job, missing)
	if len(missing) == 0 {
		return nil, err
	}
	return nil, r.shortfall(job, missing)
}

// rejoin waits for a job of an earlier run. Ctrl-C leaves that job alone, since its own run may still
// wait for it.
func (r clusterRun) rejoin(ctx context.Context, job *slurm.Job, missing []int) ([]int, error) {
	r.app.notef("job %s is already computing this sweep, into %s; waiting for it", job.ID, r.folder.Path)
	err := r.wait(ctx, job, missing)
	if ctx.Err() != nil {
		return nil, &exitError{exitUnfinished,
			fmt.Errorf("interrupted; job %s is of an earlier run and goes on; 'scancel %[1]s' ends it", job.ID)}
	}
	if err != nil {
		return nil, err
	}
	return r.collect(ctx, job, missing)
}

// prepare writes what the tasks read, and clears the way for what they write.
func (r clusterRun) prepare(ctx context.Context, missing []int) error {
	for i, file := range r.plan.Files {
		if err := r.app.writeBytes(ctx, r.modelCopy(i), file.Data); err != nil {
			return err
		}
	}
	if err := r.app.writeBytes(ctx, filepath.Join(r.place, scriptName), []byte(r.script)); err != nil {
		return err
	}
	return r.folder.Discard(missing)
}

// submitAndWait queues a job, and waits for it. After Ctrl-C at any point, it cancels the job.
func (r clusterRun) submitAndWait(ctx context.Context, record *slurm.Record, missing []int) (*slurm.Job, error) {
	release := holdExit()
	defer release()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	array := slurm.Array{Name: "epic", Tasks: missing, LogPrefix: filepath.Join(r.place, logPrefix), Options: r.options}
	job, warnings, err := record.Submit(ctx, array)
	record.Close()
	if warnings != "" {
		r.app.say(warnings)
	}
	if err != nil {
		return nil, err
	}
	r.app.notef("job %s computes %s of %d, into %s", job.ID, spellParts(missing), r.folder.Count, r.folder.Path)
	err = r.wait(ctx, job, missing)
	if ctx.Err() == nil {
		return job, err
	}
	outcome := fmt.Errorf("interrupted; job %s is cancelled, and its finished parts are kept", job.ID)
	if err := job.Cancel(ctx); err != nil {
		outcome = fmt.Errorf("interrupted, and job %s may still be running: %w", job.ID, err)
	}
	return nil, &exitError{exitUnfinished, outcome}
}

// wait shows the progress of a job until it has ended, or until the awaited parts are there.
func (r clusterRun) wait(ctx context.Context, job *slurm.Job, awaited []int) error {
	defer r.app.bar.wipe()
	// A part whose file is already there but bad is replaced unseen, so only the job's end tells of it.
	absent := r.folder.Absent(awaited)
	watchable := len(absent) == len(awaited)
	done := func() bool {
		absent = r.folder.Absent(absent)
		r.app.bar.show("job "+job.ID, r.folder.Count-len(absent), r.folder.Count)
		return watchable && len(absent) == 0
	}
	return job.Wait(ctx, done, func(reason string) {
		r.app.notef("job %s is pending; Slurm's reason is %s", job.ID, reason)
	})
}

// collect returns the parts that a job has not delivered, after giving a shared disk time to show them.
func (r clusterRun) collect(ctx context.Context, job *slurm.Job, awaited []int) ([]int, error) {
	late := slices.DeleteFunc(r.folder.Absent(awaited), func(part int) bool { return !job.MayHaveSucceeded(part) })
	if len(late) > 0 {
		r.app.notef("job %s has ended; waiting up to %g seconds for the disk to show %s",
			job.ID, parts.Patience.Seconds(), spellParts(late))
		if err := r.folder.Await(ctx, late); err != nil {
			return nil, err
		}
	}
	return r.folder.Missing(ctx, awaited)
}

// shortfall says which parts a job left out, and where to look for the cause.
func (r clusterRun) shortfall(job *slurm.Job, missing []int) error {
	var text strings.Builder
	fmt.Fprintf(&text, "job %s ended without %s of this sweep; ", job.ID, spellParts(missing))
	first := missing[0]
	if failure := job.Failure(first); failure != "" {
		fmt.Fprintf(&text, "task %d ended as %s, and ", first, failure)
	}
	fmt.Fprintf(&text, "%s%d.log may say why\n", filepath.Join(r.folder.Path, logPrefix), first)
	text.WriteString("Run the same command again to compute only what is missing")
	return errors.New(text.String())
}
