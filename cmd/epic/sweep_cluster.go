package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"epic/internal/analysis/sweep"
	"epic/internal/analysis/sweep/parts"
	"epic/internal/slurm"
)

// clusterFlags divide a sweep among machines.
type clusterFlags struct {
	shard, slurm, join, parts string
	sbatch                    []string // what follows --
}

func (f *clusterFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.slurm, "slurm", "", "submit `N` parts as a Slurm job array, wait, and join them")
	flags.StringVar(&f.shard, "shard", "", "compute only part I of N, given as `I/N` from 1/N to N/N")
	flags.StringVar(&f.parts, "parts", "", "keep the parts in `FOLDER` (default with --slurm: MODEL.parts)")
	flags.StringVar(&f.join, "join", "", "join the `N` parts that --shard has left in --parts")
}

// splitArgs checks that the flags go together, keeps sbatch's options, and returns the model's files.
func (f *clusterFlags) splitArgs(cmd *cobra.Command, args []string) ([]string, error) {
	switch ways := slices.DeleteFunc([]string{f.shard, f.slurm, f.join}, func(text string) bool { return text == "" }); {
	case len(ways) > 1:
		return nil, errors.New("give only one of --slurm, --shard and --join")
	case len(ways) == 0 && f.parts != "":
		return nil, errors.New("--parts needs --slurm, --shard or --join")
	case f.join != "" && f.parts == "":
		return nil, errors.New("--join needs the folder of the parts, as --parts FOLDER")
	case f.slurm == "":
		return args, nil
	}
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		args, f.sbatch = args[:dash], args[dash:]
	}
	return args, slurm.Check(f.sbatch)
}

// runShard computes one part: into the folder of parts if there is one, and otherwise as a table.
func (f *sweepFlags) runShard(ctx context.Context, job *sweepJob, o *sweepOutputs) error {
	first, second, _ := strings.Cut(f.shard, "/")
	part, badPart := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	switch {
	case badPart != nil || badCount != nil || part < 1 || part > count || count > sweep.MaxParts:
		return fmt.Errorf("--shard %s: write I/N, where I is from 1 to N and N is at most %d, as in 3/10", f.shard, sweep.MaxParts)
	case o.picture != nil || o.ranker != nil:
		return errors.New("a figure or --prcc needs all the rows, so ask for it with --join or --slurm, and not with --shard")
	case f.parts != "" && f.outputs != nil:
		return errors.New("with --parts, a shard writes no table; give -o to --join")
	}
	span := job.Design.Part(part, count)
	if f.parts == "" {
		return o.write(ctx, span, job.producer(ctx, span))
	}
	folder := parts.Folder{Path: f.parts, Count: count, Identity: job.identity()}
	if folder.Has(part) {
		o.note("%s is already done", folder.File(part))
		return nil
	}
	return folder.Write(ctx, part, job.producer(ctx, span))
}

// runParts joins the parts, after Slurm has computed the missing ones if it may.
func (f *sweepFlags) runParts(cmd *cobra.Command, job *sweepJob, o *sweepOutputs, paths []string) error {
	ctx, flag := cmd.Context(), "--join"
	if f.slurm != "" {
		flag = "--slurm"
	}
	count, err := wholeFlag(o.program, flag, f.slurm+f.join, 1, sweep.MaxParts)
	if err != nil {
		return err
	}
	model := filepath.Base(paths[0])
	folder := parts.Folder{Path: cmp.Or(f.parts, strings.TrimSuffix(model, filepath.Ext(model))+".parts"), Count: int(count), Identity: job.identity()}
	switch missing := folder.Missing(); {
	case missing == nil:
		if f.slurm != "" {
			o.note("all %d parts are already in %s", count, folder.Path)
		}
	case f.slurm == "":
		return &exitError{exitUnfinished, fmt.Errorf("%s lacks %s of this sweep; compute each with --shard I/%d", folder.Path, spellParts(missing), count)}
	default:
		script, err := taskScript(cmd, job, folder, paths)
		if err == nil {
			err = f.submit(ctx, o.app, folder, missing, script)
		}
		if err != nil {
			return err
		}
	}
	return o.write(ctx, sweep.Span{To: job.Design.Rows()}, func(c sweep.Consumer) error { return folder.Join(ctx, c) })
}

func spellParts(numbers []int) string {
	if len(numbers) == 1 {
		return "part " + slurm.Ranges(numbers)
	}
	return "parts " + slurm.Ranges(numbers)
}

// taskScript returns the script of a task: this command again, for one shard.
func taskScript(cmd *cobra.Command, job *sweepJob, folder parts.Folder, paths []string) (string, error) {
	self, noSelf := os.Executable()
	here, noHere := os.Getwd()
	if err := errors.Join(noSelf, noHere); err != nil {
		return "", err
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return "", fmt.Errorf("the nodes must read the model too, so it must be in a file, which %s is not", path)
		}
	}
	// The end is spelled out, since a node might choose another.
	words := []string{"--parts=" + folder.Path, "--until=" + job.untilFlag()}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"slurm", "parts", "until", "output", "prcc", "status"}, flag.Name) {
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
`, slurm.Quote(here), slurm.Quote(self), folder.Count, slurm.Quote(words...), slurm.Quote(paths...)), nil
}

// submit has Slurm compute the missing parts, and waits for them.
func (f *sweepFlags) submit(ctx context.Context, a *app, folder parts.Folder, missing []int, script string) error {
	place, err := filepath.Abs(folder.Path)
	if err == nil {
		err = os.MkdirAll(place, 0o777)
	}
	if err != nil {
		return err
	}
	array := slurm.Array{Name: "epic", Script: filepath.Join(place, "task.sh"), Tasks: missing, LogPrefix: filepath.Join(place, "task-"), Options: f.sbatch}
	if err := a.write(ctx, array.Script, func(w io.Writer) error { _, err := io.WriteString(w, script); return err }); err != nil {
		return err
	}
	for _, part := range missing { // so that a file that appears is a part that is done
		if err := os.Remove(folder.File(part)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	job, err := slurm.Submit(ctx, array)
	if err != nil {
		return &exitError{exitUnfinished, err}
	}
	a.note("job %s computes %s of %d, into %s", job.ID, spellParts(missing), folder.Count, folder.Path)
	if err := a.awaitParts(ctx, job, folder, missing); err != nil {
		return err
	}
	if missing = slices.DeleteFunc(missing, folder.Has); len(missing) > 0 {
		return &exitError{exitUnfinished, fmt.Errorf("job %s ended without %s of this sweep; %s%d.log may say why\nRun the same command again to compute only what is missing",
			job.ID, spellParts(missing), filepath.Join(folder.Path, "task-"), missing[0])}
	}
	return nil
}

func (a *app) awaitParts(ctx context.Context, job *slurm.Job, folder parts.Folder, awaited []int) error {
	show, wipe := a.progress()
	defer wipe()
	awaited = slices.Clone(awaited)
	done := func() bool {
		awaited = slices.DeleteFunc(awaited, func(part int) bool {
			_, err := os.Stat(folder.File(part))
			return err == nil
		})
		show("job "+job.ID, folder.Count-len(awaited), folder.Count)
		return len(awaited) == 0
	}
	if err := job.Wait(ctx, done); errors.Is(err, context.Canceled) {
		return &exitError{exitUnfinished, fmt.Errorf("interrupted; job %s is cancelled, and its finished parts are kept", job.ID)}
	} else if err != nil {
		return &exitError{exitUnfinished, err}
	}
	// A shared disk may show the last part a little after its task has ended.
	for tries := 0; tries < 6 && !done() && ctx.Err() == nil; tries++ {
		time.Sleep(500 * time.Millisecond)
	}
	return nil
}
